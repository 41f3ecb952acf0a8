"""Three figures at each line are enough, and the allowance is no wider than their rounding."""

import pytest

from tests.exercises.marking.test_marking import TABLE
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, drawn, marked, not_right

# Pulled to the right, the products are 4.1667 and -4.0533 mm, whose sum is 0.11333 mm.
CANCELLING = BRACKET.replace("node,Fy [kN]\nC,-30", "node,Fx [kN],Fy [kN]\nC,116,-30")
ROUNDED = {"force:AC": "50.0", "force:BC": "76.0", "unit v:AC": "1.67", "unit v:BC": "-1.33"}
ROUNDED |= {"product v:AC": "4.18", "product v:BC": "-4.04"}


@pytest.mark.parametrize("answer", ["0.14", "0.132", "0.113"])
def test_a_sum_that_nearly_cancels_is_right_from_rounded_terms_or_full_ones(answer):
    assert not not_right(marked(drawn(CANCELLING, TABLE), ROUNDED | {"answer:v": answer}))


def test_terms_given_to_six_figures_allow_no_such_error():
    assert not_right(marked(drawn(CANCELLING, TABLE), {"answer:v": "0.12"})) == {"answer:v": "wrong"}


def test_terms_that_have_no_boxes_are_rounded_too():
    assert not not_right(marked(drawn(CANCELLING, "steps,answer"), {"answer:v": "0.14"}))
    assert not_right(marked(drawn(CANCELLING, "steps,answer"), {"answer:v": "0.2"}))


@pytest.mark.parametrize("steps", [TABLE, "steps,answer"])
def test_where_nothing_cancels_the_tolerance_stands(steps):
    verdicts = [marked(drawn(BRACKET, steps), {"answer:v": v})["answer:v"].verdict for v in ("6.36", "6.38")]
    assert verdicts == ["right", "wrong"]


def test_a_tight_tolerance_calls_for_more_figures():
    tight = drawn(CANCELLING, "steps,answer", "tolerance,0.01%")
    assert [marked(tight, {"answer:v": v})["answer:v"].verdict for v in ("0.1134", "0.12")] == [
        "right",
        "wrong",
    ]


@pytest.mark.parametrize(
    ("entry", "verdict"), [("300wL^4/EI", "right"), ("300.1wL^4/EI", "right"), ("2400wL^4/8EI", "wrong")]
)
def test_a_coefficient_may_be_rounded_but_a_fraction_may_not(entry, verdict):
    # w(7L)⁴/8EI is 2401wL⁴/8EI.
    assert (
        marked(drawn(CANTILEVER.replace("B,L", "B,7L")), {"answer:v": entry})["answer:v"].verdict == verdict
    )


# M = 20x - 30(x - 2) and m = M/30 from 2 to 6 m. The integral is 480 - 640 + 231.1 kN·m³.
FROM_A = {"force:AB/M2": "20x - 30(x - 2)", "unit v:AB/M2": "0.667x - (x - 2)"}


@pytest.mark.parametrize(
    ("entry", "verdict"), [("7.11", "right"), ("7.13", "right"), ("7.4", "wrong"), ("6.8", "wrong")]
)
def test_an_integral_is_allowed_only_what_rounding_its_terms_does(entry, verdict):
    assert marked(drawn(BEAM), FROM_A | {"product v:AB/M2": entry})["product v:AB/M2"].verdict == verdict
