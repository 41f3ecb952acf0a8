"""Right answers, with the words and marks that people put round them."""

import pytest

from castig_xl.errors import CastigError
from castig_xl.exercises import find_exercise, read_entries, variant
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, PROPPED, drawn, marked, written

SLOPE = CANTILEVER.replace("v,deflection,A,down", "v,rotation,A,ccw")
KIPS = BRACKET.replace("[kN]", "[kip]").replace("[m]", "[ft]")


@pytest.mark.parametrize(
    ("tables", "step", "text", "verdict"),
    [
        (BRACKET, "answer:v", "6.3 mm down", "right"),
        (BRACKET, "answer:v", "6.3mm ↓", "right"),
        (BRACKET, "answer:v", "6.3 mm (downwards)", "right"),
        (BRACKET, "answer:v", "6.3 up", "wrong"),
        (BRACKET, "answer:v", "6.3 mm left", "unreadable"),
        (BRACKET, "answer:v", "v = 4.17 + 2.13 = 6.3", "right"),
        (BRACKET, "answer:v", "≈ 6.3", "right"),
        (BRACKET, "answer:v", "6,301", "right"),
        (BRACKET, "answer:v", "6,301 µm", "right"),
        (BRACKET, "answer:v", "6,901", "wrong"),
        (BRACKET, "reaction:A/x", "40 kN left", "right"),
        (BRACKET, "force:BC", "40C", "right"),
        (BRACKET, "force:BC", "40kN comp", "right"),
        (BRACKET, "force:BC", "40 T", "wrong"),
        (BEAM, "reaction:A/x", "zero", "right"),
        (BEAM, "force:AB/M1", "20X", "right"),
        (CANTILEVER, "reaction:B/rz", "wL^2/2 clockwise", "right"),
        (CANTILEVER, "reaction:B/rz", "wL^2/2 (ccw)", "wrong"),
        (CANTILEVER, "reaction:B/rz", "wL^2/2 cw", "right"),
        (CANTILEVER.replace("B,L", "B,c"), "reaction:B/y", "1 cw", "right"),
        (BRACKET, "force:BC", "40 kN in compression", "right"),
        (BRACKET, "force:BC", "40 kN (in compression)", "right"),
        (BRACKET, "force:BC", "40, in tension", "wrong"),
        (BRACKET, "answer:v", "0.248 in down", "right"),
        (BRACKET, "reaction:A/x", "40 kN to the left", "right"),
        # A minus sign beside a word that reverses it.
        (BRACKET, "reaction:A/x", "-40 kN right", "right"),
        (BRACKET, "reaction:A/x", "-40 kN left", "unreadable"),
        (BRACKET, "reaction:A/x", "(10 - 50) left", "unreadable"),
        (BRACKET, "reaction:A/x", "-10 + 50 left", "right"),
        (BEAM, "reaction:A/x", "0 left", "right"),
        (BRACKET, "answer:v", "-6.3 mm up", "unreadable"),
        (BRACKET, "answer:v", "-12.6/2 mm up", "unreadable"),
        (BRACKET, "answer:v", "-6.3 mm down", "wrong"),
        (BRACKET, "force:BC", "-40 (C)", "right"),
        (BRACKET, "force:BC", "-80/2 (C)", "right"),
        (BRACKET, "force:AC", "-50 (C)", "wrong"),
        (CANTILEVER, "reaction:B/rz", "-wL^2/2 clockwise", "unreadable"),
        (SLOPE, "answer:v", "wL^3/6EI rad", "right"),
        (SLOPE, "answer:v", "wL^3/(6EI) [rad] ccw", "right"),
        (SLOPE, "answer:v", "30wL^3/(pi EI) deg", "right"),
        (SLOPE, "answer:v", "wL^3/6EI deg", "wrong"),
        (KIPS, "force:AC", "50 k", "right"),
        (KIPS, "force:BC", "40k (C)", "right"),
        (BRACKET, "force:AC", "50 k", "unreadable"),
        (f"Parameters\nsymbol,value\nk,30\n\n{KIPS.replace('-30', '-k')}", "force:AC", "50 k", "unreadable"),
        (KIPS.replace("-30", "-3*k"), "force:AC", "5k", "right"),
    ],
)
def test_words_round_a_value(tables, step, text, verdict):
    assert marked(drawn(tables), {step: text})[step].verdict == verdict


def test_both_readings_of_a_comma_are_shown_before_marking():
    assert read_entries(drawn(BRACKET), {"answer:v": "6,301"})["answer:v"].read_as == "6.301 mm or 6301 mm"


@pytest.mark.parametrize("text", ["-R sinθ", "-R sin theta", "-R(sin²θ + cos^2 θ)sin(θ)"])
def test_the_sine_of_the_angle_needs_no_brackets(text):
    steps = marked(variant(find_exercise("arc-quarter"), 1), {"unit v:AB/M1": text})
    assert steps["unit v:AB/M1"].verdict == "right"


@pytest.mark.parametrize(
    ("text", "meant"), [("moment at B", "reaction rz at B"), ("vertical reaction at A", "reaction y at A")]
)
def test_a_reaction_is_chosen_in_words(text, meant):
    assert read_entries(drawn(PROPPED), {"choice:1": text})["choice:1"].read_as == meant


@pytest.mark.parametrize("text", ["CA", "bar AC", "force in AC"])
def test_a_bar_is_chosen_in_words(text):
    panel = variant(find_exercise("truss-braced-panel"), 1)
    assert read_entries(panel, {"choice:1": text})["choice:1"].read_as == "N in AC"


def test_steps_are_listed_in_plain_words():
    sheet = drawn(BRACKET, "steps,the bar forces; each product and the answer")
    assert {step.kind for step in sheet.steps} == {"forces", "products", "answer"}


@pytest.mark.parametrize("value", ["20..60", "20 to 60", '"10; 20"'])
def test_a_range_typed_as_a_value_is_told_where_to_go(value):
    with pytest.raises(CastigError, match="min and max"):
        written(f"Parameters\nsymbol,value\nP,{value}\n\n{BRACKET}")
