"""The hand solutions in the sheet's own conventions, unrounded."""

import pytest

from castig_xl.exercises import answer_key
from tests.exercises.simulation.pen import Student
from tests.exercises.simulation.problem import problem
from tests.exercises.simulation.simulation import NAMES, SEEDS, lost


def slipped(name, step, factor):
    posed = problem(name, 1)
    return posed.marked(Student(instead={step: factor * posed.solution.written[step]}))


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_the_hand_solution_is_right_at_every_step_with_either_redundant(name):
    for seed in SEEDS:
        posed = problem(name, seed)
        for redundant in (None, *posed.solution.other_redundants):
            marking = posed.marked(Student(redundant=redundant))
            assert {step.verdict for step in marking.steps if step.out_of} == {"right"}


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_feedback_on_a_slip_gives_away_no_value(name):
    posed = problem(name, 1)
    key = answer_key(posed.variant)
    secrets = [key[step] for step in posed.marks if len(key[step]) > 5]
    for step in posed.marks:
        feedback = " ".join(each.feedback for each in slipped(name, step, 2).steps)
        assert not [text for text in secrets if text in feedback]


def test_a_zero_that_a_slip_leads_to_is_not_trivial():
    marking = slipped("truss-warren", "unit v:BD", 2)
    assert "0" in [step.entry for step in marking.steps] and lost(marking) == ["unit v:BD"]


def test_a_wrong_modulus_costs_one_step_where_every_entry_depends_on_it():
    for name, step in (("spring-energy", "answer:U"), ("spring-nonlinear", "answer:u")):
        assert len(lost(slipped(name, step, 2))) == 1
