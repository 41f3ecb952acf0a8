"""Entries as people type them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from castig_xl.exercises import mark, read_entries
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, PROPPED, drawn, marked, not_right


@pytest.mark.parametrize(
    ("tables", "step", "entry"),
    [
        *(
            (BRACKET, "answer:v", text)
            for text in ("6,3 mm", "0.63cm", "6.3e-3 m", "0.248 in", "63/10", "δ = 6.3")
        ),
        *(
            (BRACKET, "force:BC", text)
            for text in ("−40", "-4e4 N", "-40,000 N", "40 (C)", "40 kN C", "-4×10^4 N")
        ),
        *((BRACKET, "unit v:AC", text) for text in ("5/3", "1,67", "=5/3", " 1.667\u00a0", "sqrt(25)/3")),
        *((BEAM, "force:AB/M2", text) for text in ("60-10x", "10(6 − x) kN-m", "M(x) = 20x - 30(x-2)")),
        *(
            (CANTILEVER, "answer:v", text)
            for text in (
                "wL^4/8EI",
                "w*L**4/(8*E*I)",
                "wL⁴/(8 E I)",
                "0.125wL^4/EI",
                "L^4w/8IE",
                "(1/8) w L^4/EI",
            )
        ),
    ],
)
def test_equivalent_entries_are_right(tables, step, entry):
    assert marked(drawn(tables), {step: entry})[step].verdict == "right"


@pytest.mark.parametrize(
    "entry", ["wL^3/8EI", "wL^4/8E", "wL^4/8*EI", "100wL^4/801EI", "wL^4/8EI+1", "0.125"]
)
def test_other_closed_forms_are_wrong(entry):
    assert marked(drawn(CANTILEVER), {"answer:v": entry})["answer:v"].verdict == "wrong"


@pytest.mark.parametrize(
    ("entry", "read_as"),
    [
        ("wL^4/8EI", "w·L^4/(8·EI)"),
        ("wL^4/8*EI", "w·L^4·EI/8"),
        ("-(w-L)^2", "-(w - L)^2"),
        ("w-(L+1)", "w - (L + 1)"),
    ],
)
def test_the_student_sees_how_it_was_read(entry, read_as):
    assert read_entries(drawn(CANTILEVER), {"answer:v": entry})["answer:v"].read_as == read_as


@pytest.mark.parametrize("symbol", ["m", "N", "kN", "t"])
def test_a_symbol_is_never_a_unit(symbol):
    tables = CANTILEVER.replace("B,L", f"B,{symbol}").replace("v,deflection,A,down", "R,reaction,B,up")
    tables = tables.replace("-w", "-2")
    assert marked(drawn(tables), {"answer:R": f"2 {symbol}"})["answer:R"].verdict == "right"


# With P = 40 kN and L = 3 m, M = -40x and the tip moves 360/EI.
END_LOAD = CANTILEVER.replace("member,wy\nAB,-w", "node,Fy\nA,-P")
OVER_EI = "P,kN,40|L,m,3|EI,kN*m^2"
NO_VALUES = "P,kN|L,m|EI,N*mm^2"


def end_load(parameters):
    tables = END_LOAD if "EI" in parameters else END_LOAD.replace("to,EI", "to,EI [kN*m^2]")
    return drawn(f"Parameters|symbol,unit,value|{parameters}||{tables}".replace("|", "\n"))


@pytest.mark.parametrize(
    ("parameters", "step", "entry", "verdict"),
    [
        (OVER_EI, "answer:v", "360/EI", "right"),
        (OVER_EI, "answer:v", "360000/EI mm", "right"),
        (OVER_EI, "answer:v", "PL^3/3EI", "right"),
        (OVER_EI, "answer:v", "PL^3/3000EI", "wrong"),
        (OVER_EI, "answer:v", "360000/EI", "wrong"),
        (OVER_EI, "answer:v", "9P/EI", "right"),
        (OVER_EI, "force:AB/M1", "-Px", "right"),
        (OVER_EI, "reaction:B/y", "P", "right"),
        ("P,kN|L,m,3|EI,kN*m^2,2000", "reaction:B/y", "P", "right"),
        ("P,kN|L,m,3|EI,kN*m^2,2000", "reaction:B/y", "P/1000", "wrong"),
        ("P,kN|L,m,3|EI,kN*m^2,2000", "answer:v", "0.0045P m", "right"),
        (NO_VALUES, "answer:v", "PL^3/3EI", "right"),
        (NO_VALUES, "answer:v", "10^9 PL^3/3EI m", "right"),
        (NO_VALUES, "answer:v", "PL^3/2EI", "wrong"),
        # Only its column tells the unit of this EI.
        ("P,kN,40|L,m,3", "answer:v", "360/EI", "right"),
        ("P,kN,40|L,m,3", "answer:v", "PL^3/3EI", "right"),
        ("P,kN,40|L,m,3", "answer:v", "PL^3/3000EI", "wrong"),
    ],
)
def test_symbols_that_have_units(parameters, step, entry, verdict):
    steps = marked(end_load(parameters), {step: entry})
    assert steps.pop(step).verdict == verdict and not not_right(steps)


def test_the_sheet_gives_the_units_of_its_symbols():
    assert "Take EI in kN*m^2." in end_load(OVER_EI).conventions[0]


def test_x_and_a_unit_of_length():
    assert marked(drawn(BEAM), {"unit v:AB/M1": "2x/3 m"})["unit v:AB/M1"].verdict == "right"


@pytest.mark.parametrize(
    "entry",
    [
        *(
            "6.3 kN",
            "about six",
            "6.3 mn m",
            "6,300,1",
            "6..3",
            "#REF!",
            "1/0",
            "1e999",
            "9^9^9^9",
            "nan",
            "(" * 5000,
        ),
        *(
            "__import__('os').getcwd()",
            "().__class__",
            "exp(exp(exp(9)))",
            "sqrt(-1)",
            "1" * 2000,
            "2L",
            "6.3 or 7",
        ),
    ],
)
def test_an_unreadable_entry_is_told_apart_from_a_wrong_one(entry):
    assert read_entries(drawn(BRACKET), {"answer:v": entry})["answer:v"].problem
    marking = mark(drawn(BRACKET), {"answer:v": entry})
    assert marking.unreadable and marking.score == 0


def test_other_entries_settle_a_lone_comma():
    entries = {"unit v:AC": "1,667", "product v:AC": "4.167"}
    steps = marked(
        drawn(BRACKET), entries | {"answer:v": "6,3", "unit v:BC": "-1,33", "product v:BC": "2,13"}
    )
    assert {step.verdict for step in steps.values()} == {"right"}


PIECES = [
    *"0123456789+-*/^().,= xwLQ",
    "EI",
    "sqrt(",
    "log(",
    "e99",
    "^99",
    " mm",
    " kN",
    "M in AB at ",
    "\0",
    "é",
    *"<>[]{}_$'X",
    "<x-2>",
    "\\frac",
    "RA",
    "sin ",
]


@pytest.mark.slow
@settings(max_examples=80, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=7).map("".join), min_size=14, max_size=14))
def test_any_text_gets_a_marking(texts):
    for tables in (BEAM, PROPPED):
        exercise = drawn(tables)
        assert (
            0
            <= mark(exercise, dict(zip((step.id for step in exercise.steps), texts, strict=False))).score
            < 1
        )
