"""Filled-in sheets, each with the range of a fair mark. The ranges are model-labelled."""

import json
from pathlib import Path

import pytest

from castig_xl.exercises.handouts.grading import grade

FOLDER = Path(__file__).with_name("scripts")
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


def graded(name):
    return grade((FOLDER / f"{name}.csv").read_bytes(), f"{name}.csv")


@pytest.mark.parametrize("name", EXPECTED)
def test_the_mark_is_fair(name):
    low, high = EXPECTED[name]["score"]
    sheet = graded(name)
    assert low <= sheet.marking.score <= high and not sheet.notices


@pytest.mark.parametrize(
    ("name", "first", "load"),
    [
        ("frame-forgot-H", "force:BC/M1", "horizontal load H on B"),
        ("warren-forgot-H-in-moments", "reaction:A/y", "horizontal load H on D"),
    ],
)
def test_the_first_wrong_step_names_the_load_left_out(name, first, load):
    marking = graded(name).marking
    (wrong,) = (step for step in marking.steps if step.verdict == "wrong")
    assert marking.first_wrong == wrong.id == first and load in wrong.feedback
