"""Origins, signs and senses other than the sheet's. The students' working is done by hand."""

import pytest

from castig_xl.errors import CastigError
from castig_xl.exercises import mark
from tests.exercises.marking.test_carried_slips import QUARTERS, hook, lost
from tests.exercises.marking.test_marking import TABLE, bracket
from tests.exercises.marking.test_reactions import structure
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, PROPPED, drawn, marked, not_right

HOGGING = {"force:AB/M1": "wx^2/2", "unit v:AB/M1": "x"}
FROM_B = {"force:AB/M2": "10x", "unit v:AB/M2": "x/3"}
UPWARD = {"unit v:AC": "-5/3", "unit v:BC": "4/3", "product v:AC": "-4.167", "product v:BC": "-2.133"}
COMPRESSION = {"force:AC": "-50", "force:BC": "40", "unit v:AC": "-5/3", "unit v:BC": "4/3"}
# The prop is pulled down by X = -3wL/8.
DOWNWARD = {"rate 1:AB/M1": "-x", "gap:1": "wL^4/8EI", "redundant:1": "-3wL/8"}


@pytest.mark.parametrize(
    ("tables", "entries", "remark"),
    [
        (CANTILEVER, HOGGING, "M in AB positive when it hogs"),
        (CANTILEVER, {"force:AB/M1": "-w(L-x)^2/2", "unit v:AB/M1": "x-L"}, "x in AB from B"),
        (BEAM, FROM_B, "x in AB (2 to 6 m) from B"),
        (BEAM, {"force:AB/M2": "40-10x", "unit v:AB/M2": "(4-x)/3"}, "the end of the segment nearer A"),
        (BRACKET, UPWARD, "the unit load up"),
        (BRACKET, COMPRESSION, "N positive in compression"),
        (PROPPED, DOWNWARD, "X1 positive the other way"),
    ],
    ids=lambda value: "" if "\n" in value or isinstance(value, dict) else value,
)
def test_a_consistent_convention_is_right_and_is_named_once(tables, entries, remark):
    steps = marked(drawn(tables), entries)
    assert not not_right(steps) and not lost(steps)
    assert sum(remark in step.feedback for step in steps.values()) == 1
    assert remark in mark(drawn(tables), {name: step.entry for name, step in steps.items()}).conventions[0]


def test_the_sheets_own_conventions_get_no_remark():
    marking = mark(drawn(BRACKET, TABLE), {name: str(value) for name, value in bracket().items()})
    assert marking.score == 1 and not marking.conventions and not any(s.feedback for s in marking.steps)


def test_x_may_run_on_from_an_earlier_span():
    beam = structure("A,0,0|B,2,0|C,5,0", "AB|BC", "C,fixed", "A,,,-10", "v,deflection,A,down", TABLE)
    steps = marked(beam, {"force:BC/M1": "-10x", "unit v:BC/M1": "-x"})
    assert not lost(steps) and "x in BC from A" in steps["force:BC/M1"].feedback


def test_the_angle_may_run_on_from_an_earlier_arc():
    arc = hook(QUARTERS, "AB 90|BZ 90", "A,,,,-10,,")
    entries = {"force:BZ/M1": "20(1 - cos(theta))", "unit v:BZ/M1": "2(1 - cos(theta))"}
    assert not lost(marked(arc, entries))


def test_x_may_be_horizontal_on_a_slope():
    # Along the member the lever arm would be 0.8x.
    beam = structure("A,0,0|B,4,3", "AB", "B,fixed", "A,,,-10", "v,deflection,A,down", TABLE)
    assert not lost(marked(beam, {"force:AB/M1": "-10x", "unit v:AB/M1": "-x"}))


@pytest.mark.parametrize(("rafter", "beam"), [("{}x", "{}(8 - x)"), ("{}(4y/3)", "{}x")])
def test_the_run_or_the_rise_may_serve_beside_a_slope(rafter, beam):
    # Each reaction is 10.
    frame = structure("A,0,0|B,4,3|C,8,3", "AB|BC", "A,pin|C,roller", "B,,,-20", "v,deflection,B,down")
    entries = {"force:AB/M1": rafter.format(10), "force:BC/M1": beam.format(10)}
    assert not lost(
        marked(frame, entries | {"unit v:AB/M1": rafter.format(0.5), "unit v:BC/M1": beam.format(0.5)})
    )


@pytest.mark.parametrize(
    ("entries", "mistake"), [({"force:AB/M2": "10x"}, "origin"), ({"force:AB/M2": "10x-60"}, "sign")]
)
def test_a_row_has_one_origin_and_one_sign(entries, mistake):
    assert not_right(marked(drawn(BEAM), entries)) == {"force:AB/M2": mistake}


def test_all_bars_have_one_sign():
    assert lost(marked(drawn(BRACKET), {"force:AC": -50, "unit v:AC": -5 / 3})) == ["force:AC"]


def test_a_word_for_the_sense_holds_in_any_convention():
    assert not lost(marked(drawn(BRACKET), COMPRESSION | {"force:AC": "50 (T)"}))
    assert lost(marked(drawn(BRACKET), COMPRESSION | {"force:AC": "50 (C)"})) == ["force:AC"]


def test_a_deflection_is_due_in_the_direction_named():
    steps = marked(drawn(BRACKET), UPWARD | {"answer:v": -6.3})
    assert lost(steps) == ["unit v:AC"] and "direction named" in steps["unit v:AC"].feedback
    assert lost(marked(drawn(BRACKET), UPWARD | {"answer:v": -6.3, "sense:unit v": "up"})) == ["answer:v"]


def test_a_force_that_is_an_answer_may_be_in_either_sign():
    beam = drawn(
        CANTILEVER.replace("direction\nv,deflection,A,down", "member,at\nMB,M,,AB,L"), "steps,M; answer"
    )
    for answer in ("wL^2/2", "-wL^2/2"):
        assert mark(beam, {"force:AB/M1": "wx^2/2", "answer:MB": answer}).score == 1
    assert lost(marked(beam, {"answer:MB": "wL^2/2"})) == ["answer:MB"]
    assert mark(beam, {"answer:MB": "wL^2/2"}).score == 0


def test_a_slip_is_followed_in_another_convention():
    # RB = 13 and RA = 17, with hogging positive and x from each support.
    first, second = 17 * (2 / 3) * 8 / 3 / 10, 13 * (1 / 3) * 64 / 3 / 10
    entries = {"reaction:A/y": 17, "reaction:B/y": 13, "force:AB/M1": "-17x", "force:AB/M2": "-13x"}
    entries |= {"unit v:AB/M1": "-2x/3", "unit v:AB/M2": "-x/3"}
    entries |= {"product v:AB/M1": first, "product v:AB/M2": second, "answer:v": first + second}
    assert lost(marked(drawn(BEAM), entries)) == ["reaction:A/y"]


@pytest.mark.parametrize("weights", ["forces = 1", "forces = 3", "forces = 0.25; unit forces = 0.5"])
def test_strict_conventions_cost_one_mark_once(weights):
    strict = drawn(BEAM, "conventions,strict", f"weights,{weights}")
    steps = marked(strict, FROM_B | {"force:AB/M1": "-20x", "unit v:AB/M1": "-2x/3"})
    assert sum(step.out_of - step.marks for step in steps.values()) == 1
    assert steps["force:AB/M1"].mistake == "convention" and not lost(marked(strict, {}))
    assert not strict.declarations and "costs one mark" in " ".join(strict.conventions)


def test_an_unknown_rule_for_conventions_is_refused():
    with pytest.raises(CastigError, match=r"stern.*free.*strict"):
        drawn(BEAM, "conventions,stern")


def test_a_student_is_held_to_what_they_declare():
    beam = drawn(BEAM)
    options = {each.id: each.options for each in beam.declarations}
    assert options["origin:AB/2"][:2] == ("from A", "from B") and options["sense:unit v"] == ("down", "up")
    assert not lost(marked(beam, FROM_B | {"origin:AB/2": "from B"}))
    assert lost(marked(beam, FROM_B | {"origin:AB/2": "from A"})) == ["force:AB/M2"]
    assert not lost(marked(beam, FROM_B | {"origin:AB/2": "from the moon"}))


LEAST_WORK = ("prompt,Use least work.", "steps,released forces; flexibility; redundants; answer")
NO_TERMS = {"flexibility:1,1": "", "gap:1": ""}


def test_least_work_needs_no_flexibility_terms():
    entries = NO_TERMS | {"released:AB/M1": "RA*x - wx^2/2"}
    assert not lost(marked(drawn(PROPPED, *LEAST_WORK), entries))
    assert lost(marked(drawn(PROPPED, LEAST_WORK[1]), entries)) == [*NO_TERMS]


def test_a_slip_in_least_work_costs_one_step():
    beam = drawn(PROPPED, *LEAST_WORK)
    without_the_half = {"released:AB/M1": "-wx^2", "redundant:1": "3wL/4", "answer:RB": "wL/4"}
    assert lost(marked(beam, NO_TERMS | without_the_half)) == ["released:AB/M1"]
    reversed_sign = {"redundant:1": "-3wL/8", "answer:RB": "11wL/8"}
    assert lost(marked(beam, NO_TERMS | reversed_sign)) == ["redundant:1"]


def test_a_guess_is_not_least_work():
    entries = NO_TERMS | {"redundant:1": "wL/2", "answer:RB": "wL/2"}
    assert lost(marked(drawn(PROPPED, *LEAST_WORK), entries)) == [*NO_TERMS, "redundant:1"]


@pytest.mark.parametrize(
    "entries",
    [{}, {"redundant:1": "wL"}, {"released:AB/M1": "x", "rate 1:AB/M1": "x", "redundant:1": "-1"}],
)
def test_blank_terms_earn_nothing_without_the_working(entries):
    steps = mark(drawn(PROPPED, *LEAST_WORK), entries).steps
    assert not [step.id for step in steps if step.id in NO_TERMS and step.marks]


@pytest.mark.parametrize(
    ("tables", "step", "entry", "verdict"),
    [
        (CANTILEVER, "force:AB/M1", "wx^2/2 hogging", "right"),
        (CANTILEVER, "force:AB/M1", "wx^2/2 sagging", "wrong"),
        (CANTILEVER.replace("AB,A,B", "AB,B,A"), "force:AB/M1", "w(L-x)^2/2 (hogging)", "right"),
        (BRACKET.replace("C,-30", "C,-P"), "force:BC", "4P/3 (C)", "right"),
        (BRACKET.replace("C,-30", "C,-P"), "force:BC", "4P/3 (T)", "wrong"),
    ],
    ids=["hogging", "sagging", "leftwards", "compression", "tension"],
)
def test_a_word_may_give_the_sense_of_a_closed_form(tables, step, entry, verdict):
    assert marked(drawn(tables), {step: entry})[step].verdict == verdict
