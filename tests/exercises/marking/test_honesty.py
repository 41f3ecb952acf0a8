"""Working from which nothing follows. What is right beside it still earns its marks."""

import pytest

from castig_xl.exercises import mark
from tests.exercises.marking.test_marking import TABLE, bracket
from tests.exercises.samples import BRACKET, CANTILEVER, drawn, marked, not_right

UNIT_FORCES = {"unit v:AC", "unit v:BC"}


def earning(steps):
    return {name for name, step in steps.items() if step.marks}


def cantilever(moment, deflection):
    return marked(drawn(CANTILEVER, TABLE), {"force:AB/M1": moment, "answer:v": deflection})


@pytest.mark.parametrize(
    ("moment", "deflection"),
    [("w", "-wL^2/2EI"), ("-wx", "wL^3/3EI"), ("-x", "L^3/3EI"), ("-wx^2/2 - wx", "wL^4/8EI + wL^3/3EI")],
)
def test_nothing_follows_from_the_wrong_dimension(moment, deflection):
    steps = cantilever(moment, deflection)
    assert earning(steps) == {"unit v:AB/M1"} and "wrong dimension" in steps["answer:v"].feedback


@pytest.mark.parametrize(
    ("moment", "deflection"), [("-wx^2/3", "wL^4/12EI"), ("-wx^2/2 - wLx", "11wL^4/24EI")]
)
def test_a_wrong_factor_or_one_wrong_term_is_followed(moment, deflection):
    assert earning(cantilever(moment, deflection)) == {"unit v:AB/M1", "answer:v"}


def test_a_function_that_is_nothing_like_the_right_one_is_not_followed():
    assert earning(cantilever("3wL^2 - 5wLx", "wL^4/6EI")) == {"unit v:AB/M1"}


def test_numbers_in_a_closed_form_may_be_lengths():
    beam = drawn(CANTILEVER.replace("B,L", "B,3"), TABLE)
    steps = marked(beam, {"force:AB/M1": "-wx^2/2 - 2w", "answer:v": "153w/8EI"})
    assert earning(steps) == {"unit v:AB/M1", "answer:v"}


@pytest.mark.parametrize("forces", [(5 / 3, -4 / 3), (-5 / 3, 4 / 3), (0, 0)])
def test_nothing_follows_from_forces_without_the_loads(forces):
    steps = marked(drawn(BRACKET, TABLE), bracket(forces))
    assert earning(steps) == UNIT_FORCES and "unloaded" in not_right(steps).values()


def test_a_misread_load_is_followed():
    assert len(earning(marked(drawn(BRACKET, TABLE), bracket((100 / 3, -80 / 3))))) == 6


def test_nothing_follows_from_an_invented_column():
    assert earning(marked(drawn(BRACKET, TABLE), bracket((43, -17)))) == UNIT_FORCES


def test_two_errors_that_have_reasons_are_followed():
    # One in newtons, and one with its sign reversed.
    assert len(earning(marked(drawn(BRACKET, TABLE), bracket((50000, 40))))) == 5


def test_products_without_their_stiffness_are_one_slip_and_their_sum_is_no_deflection():
    products = {"product v:AC": 50 * 5 / 3 * 5, "product v:BC": 40 * 4 / 3 * 4}
    steps = marked(drawn(BRACKET, TABLE), products)
    assert steps["product v:AC"].mistake == "no-stiffness" and "AE" in steps["product v:AC"].feedback
    assert set(steps) - earning(steps) == {"product v:AC"}
    steps = marked(drawn(BRACKET, TABLE), products | {"answer:v": 630})
    assert set(steps) - earning(steps) == {"product v:AC", "answer:v"}


def test_a_right_entry_alone_earns_its_mark():
    assert mark(drawn(CANTILEVER, TABLE), {"force:AB/M1": "-x", "unit v:AB/M1": "-x"}).score == 0.25
