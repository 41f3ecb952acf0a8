"""Every exercise of the library, worked by hand with one slip planted at each step in turn."""

from operator import neg
from types import SimpleNamespace

import pytest
import sympy

from castig_xl.exercises import answer_key, find_exercise, library, mark, variant
from castig_xl.exercises.instance import instance_of
from tests.exercises.marking.by_hand import SOLUTIONS, theta, x

SYMBOLS = {name: sympy.Symbol(name, positive=True) for name in ("P", "L", "w", "EI", "EA", "R", "v")}
NAMES = [exercise.name for exercise in library()]
SEED = 1


def miscalculated(value):
    return sympy.Rational(170, 7) if value.is_zero else value * sympy.Rational(10, 7)


def handed_in(name, slips, seed=SEED):
    """The marking of the hand solution, with `slips[step]` applied to a step before it is carried on."""
    drawn = variant(find_exercise(name), seed)
    closed = "closed forms" in drawn.conventions[0]
    values = instance_of(drawn.exercise, seed).values
    data = SYMBOLS | {k: sympy.Rational(text) if closed else float(text) for k, text in values.items()}
    entries = {}

    def write(step, value):
        value = sympy.sympify(value)
        value = slips[step](value) if step in slips else value
        if not closed:
            value = sympy.expand(value.n()).n(chop=1e-11)
        entries[step] = str(value if closed else value.n(6))
        return value if closed or value.has(x, theta) else float(value)

    SOLUTIONS[name](SimpleNamespace(**data), write)
    return mark(drawn, entries)


def lost(marking):
    return [step.id for step in marking.steps if step.marks < step.out_of]


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_the_hand_solution_is_right_at_every_step(name):
    for seed in (1, 2, 3):
        marking = handed_in(name, {}, seed)
        assert {step.verdict for step in marking.steps if step.out_of} == {"right"}


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_one_slip_carried_through_costs_one_step(name):
    steps = [step for step in handed_in(name, {}).steps if step.out_of]
    slips = [(step.id, miscalculated) for step in steps]
    # The root of a negative energy would stop the student.
    slips += [(step.id, neg) for step in steps if step.entry != "0" and name != "energy-distortion"]
    secrets = [text for text in answer_key(variant(find_exercise(name), SEED)).values() if len(text) > 5]
    for step, slip in slips:
        marking = handed_in(name, {step: slip})
        assert len(lost(marking)) == 1, (step, slip)
        assert not [text for text in secrets for each in marking.steps if text in each.feedback]


def test_a_zero_that_a_slip_leads_to_is_not_trivial():
    marking = handed_in("truss-warren", {"unit v:BD": lambda value: 2 * value})
    assert "0" in [step.entry for step in marking.steps] and lost(marking) == ["unit v:BD"]


def test_a_wrong_modulus_costs_one_step_where_every_entry_depends_on_it():
    for name, step in (("spring-energy", "answer:U"), ("spring-nonlinear", "answer:u")):
        assert len(lost(handed_in(name, {step: lambda value: 2 * value}))) == 1
