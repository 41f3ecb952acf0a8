"""The examples and the lists in docs/exercises.md."""

import re

import pytest

from castig_xl.exercises import (
    MISTAKES,
    answer_key,
    check_exercise,
    find_exercise,
    library,
    load_exercise,
    mark,
    variant,
)
from tests.docs.pages import TEXTS, blocks, code_spans, sections, tables
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, drawn, marked

PAGE = TEXTS["exercises.md"]
SECTIONS = sections("exercises.md") | sections("marking.md")
# 3 m long, with 40 kN at its tip, which drops by PL³/3EI = 360/EI.
TIP_LOAD = "Parameters\nsymbol,value,unit\nL,3,m\nP,40,kN\nEI,,kN*m^2\n\n" + CANTILEVER.replace(
    "member,wy\nAB,-w", "node,Fy\nA,-P"
).replace("node,x", "node,x [m]")


@pytest.fixture(scope="module")
def bracket():
    _, text = blocks(PAGE, "csv")[0]
    return variant(load_exercise(text.encode(), "bracket.csv"), 9)


def marked_in_order(question, entries):
    return mark(question, dict(zip(answer_key(question), entries, strict=True)))


def verdict_in_box(question, box, entry):
    step = next(step for step in mark(question, {}).steps if step.label.startswith(box))
    return marked(question, {step.id: entry.strip("`")})[step.id].verdict


def test_the_examples_are_sound_exercises():
    examples = re.findall(r"```csv\n(.*?)```", PAGE, re.S)
    checks = [check_exercise(load_exercise(text.encode(), "example.csv"), 10) for text in examples]
    assert [(check.errors, check.warnings) for check in checks] == [((), ())] * 2


def test_every_exercise_and_mistake_is_listed():
    assert not [exercise.name for exercise in library() if f"`{exercise.name}`" not in PAGE]
    assert not [code for code in MISTAKES if f"`{code}`" not in SECTIONS["Feedback"]]


def test_the_marked_sheet(bracket):
    _, *rows = tables(SECTIONS["Examples"])[0]
    marking = marked_in_order(bracket, [entry.strip("`") for _, _, entry, _, _ in rows])
    assert [(step.label, step.verdict, f"{step.marks:g}") for step in marking.steps] == [
        (box, verdict, marks) for box, _, _, verdict, marks in rows
    ]
    assert f"earns {marking.marks:g} of {marking.out_of:g} marks" in SECTIONS["Examples"]


def test_the_key_of_the_marked_sheet(bracket):
    _, *rows = tables(SECTIONS["Examples"])[0]
    keys = [key for _, key, *_ in rows]
    # N n L/EA in mm, for P = 30 kN and h = 3 m.
    tie, strut = 50 * 5 / 3 * 5 / 160, 40 * 4 / 3 * 4 / 320
    by_hand = [50, -40, 5 / 3, -4 / 3, tie, strut, tie + strut]
    assert [float(key.split()[0]) for key in keys] == pytest.approx(by_hand, rel=5e-4)
    assert marked_in_order(bracket, keys).score == 1


@pytest.mark.parametrize(("box", "entry", "verdict"), tables(SECTIONS["Numbers"])[0][1:])
def test_a_number(bracket, box, entry, verdict):
    assert verdict_in_box(bracket, box, entry) == verdict


@pytest.mark.parametrize(("box", "entry", "verdict"), tables(SECTIONS["Functions and closed forms"])[0][1:])
def test_a_closed_form(box, entry, verdict):
    assert verdict_in_box(variant(find_exercise("cantilever-end-load"), 1), box, entry) == verdict


UPLIFT = BEAM.replace("AB,2,-30", "AB,2,9")  # RA = −6 kN


@pytest.mark.parametrize(
    ("worksheet", "step", "entry", "verdict"),
    [
        (UPLIFT, "reaction:A/y", "-6 kN up", "right"),
        (UPLIFT, "reaction:A/y", "6 kN down", "right"),
        (UPLIFT, "reaction:A/y", "-6 kN down", "unreadable"),
        (UPLIFT, "reaction:A/y", "(3 - 9) kN down", "unreadable"),
        (BRACKET, "force:BC", "-40 (C)", "right"),
        (BEAM.replace("Fy [kN]", "Fy [kip]").replace("-30", "-21.3"), "reaction:A/y", "14.2 k", "right"),
        (BEAM.replace("-30", "-3.9765"), "reaction:A/y", "2,651", "right"),
        (BEAM.replace("-30", "-3976.5"), "reaction:A/y", "2,651", "right"),
        (TIP_LOAD, "answer:v", "360/EI", "right"),
        (TIP_LOAD, "answer:v", "PL^3/3EI", "right"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_rare_entry(worksheet, step, entry, verdict):
    assert entry in code_spans(SECTIONS["Numbers"] + SECTIONS["Functions and closed forms"])
    assert marked(drawn(worksheet), {step: entry})[step].verdict == verdict


@pytest.mark.parametrize(("student", "entries", "marks"), tables(SECTIONS["Examples"])[1][1:])
def test_follow_through(bracket, student, entries, marks):
    marking = marked_in_order(bracket, entries.strip("`").split("; "))
    assert marking.marks == int(marks)
    if student == "halves both products":
        first_wrong = next(step for step in marking.steps if step.verdict == "wrong")
        assert f"> {first_wrong.feedback}\n" in SECTIONS["Feedback"]


def test_a_wrong_stiffness_earns_half_the_marks():
    spring = variant(find_exercise("spring-energy"), 1)
    entries = {step: str(1.5 * float(key)) for step, key in answer_key(spring).items()}
    assert mark(spring, entries).score == 0.5
