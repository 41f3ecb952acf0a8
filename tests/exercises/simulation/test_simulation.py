"""Simulated students work every exercise of the library, and each must get a mark that can be defended."""

from dataclasses import replace

import pytest

from tests.exercises.simulation.conventions import Conventions
from tests.exercises.simulation.pen import Rounding, Student
from tests.exercises.simulation.problem import problem
from tests.exercises.simulation.simulation import NAMES, every_outcome

MOST_SHOWN = 3


def assert_fair(group, name):
    found = every_outcome([name], [group])
    failures = [outcome.failure for outcome in found if outcome.failure]
    assert found
    if failures:
        heading = f"{len(failures)} of {len(found)} scripts were marked unfairly."
        pytest.fail("\n\n".join([heading, *failures[:MOST_SHOWN]]), pytrace=False)


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_right_working_scores_full_marks_in_any_convention_and_rounded(name):
    assert_fair("right", name)


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_one_slip_costs_only_its_step(name):
    assert_fair("slips", name)


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_ignoring_the_loads_or_inventing_forces_earns_only_what_is_right(name):
    if problem(name, 1).columns:
        assert_fair("bluffs", name)
    else:
        assert not every_outcome([name], ["bluffs"])


def test_a_student_works_from_the_tip_with_hogging_positive_and_the_unit_load_down():
    """Seed 1 has L = 20 ft, a = 5 ft, w = 1.75 kip/ft, P = 7 kip and I = 510 in⁴."""
    conventions = Conventions({"BC/1": "C"}, ("BC/M1", "unit load v"))
    entries = problem("beam-overhang-us", 1).worked_by(Student(conventions, Rounding.WRITTEN)).entries(False)
    assert [entries[f"{column}:BC/M1"] for column in ("force", "unit v")] == ["7*x", "x"]
    assert entries["unit v:AB/M1"] == "-0.25*x"
    # P·a³/3EI is 0.0341 in, downwards, and the tip rises by (w·L³·a/24 − P·a²·(L + a)/3)/EI.
    assert (entries["product v:BC/M1"], entries["answer:v"]) == ("0.0341", "0.17")


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_the_students_reach_the_same_answers_in_any_convention(name):
    posed = problem(name, 1)
    for conventions in posed.conventions[:: 1 + len(posed.conventions) // 10]:
        written = posed.worked_by(Student(replace(conventions, answers_in_own_sign=False))).written
        for step in posed.marks:
            if step.startswith(("answer", "reaction", "typed")):
                assert float(written[step]) == pytest.approx(float(posed.solution.written[step]))
