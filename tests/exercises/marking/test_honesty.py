"""Working from which nothing follows. What is right beside it still earns its marks."""

import pytest

from castig_xl.exercises import find_exercise, mark, variant
from tests.exercises.marking.test_carried_slips import lost
from tests.exercises.marking.test_marking import TABLE, bracket
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, PROPPED, drawn, marked, not_right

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


@pytest.mark.parametrize("factor", [2, -3.7, 1000])
def test_a_multiple_of_the_unit_forces_has_no_loads_in_it(factor):
    # Seed 7 has panels of 4 m by 3 m, chords of 2500 mm² and webs of 1200 mm², and two loads.
    web = 13**0.5
    rates = {
        "AB": 1 / 3,
        "BC": 1 / 3,
        "DE": -2 / 3,
        "AD": -web / 6,
        "BD": web / 6,
        "BE": web / 6,
        "CE": -web / 6,
    }
    entries = {f"force:{bar}": factor * rate for bar, rate in rates.items()}
    for bar, rate in rates.items():
        entries[f"product v:{bar}"] = factor * rate**2 * (4 / 500 if bar in ("AB", "BC", "DE") else web / 240)
    entries["answer:v"] = sum(value for name, value in entries.items() if name.startswith("product"))
    assert set(lost(marked(variant(find_exercise("truss-warren"), 7), entries))) == set(entries)


def test_the_real_forces_are_no_unit_forces():
    steps = marked(drawn(BRACKET, TABLE), bracket(rates=(50, -40)))
    assert earning(steps) == {"force:AC", "force:BC"}


def test_two_known_slips_in_a_column_of_two_are_followed():
    # Seed 7: a = 2, h = 3, w = 10. The ½ is missing from the arm and so from the column, which also lacks H.
    entries = {"force:AB/M1": "-10x^2", "force:BC/M1": "-40", "product v:AB/M1": 2.5, "product v:BC/M1": 7.5}
    steps = marked(variant(find_exercise("frame-bracket"), 7), entries | {"answer:v": 10})
    assert [steps[name].mistake for name in lost(steps)] == ["half-missing", "load"]


def test_two_wrong_integrals_are_followed():
    entries = {
        "flexibility:1,1": "L^3/5EI",
        "gap:1": "-wL^4/7EI",
        "redundant:1": "5wL/7",
        "answer:RB": "2wL/7",
    }
    steps = marked(drawn(PROPPED, "steps,released forces; flexibility; redundants; answer"), entries)
    assert lost(steps) == ["flexibility:1,1", "gap:1"]


def test_a_moment_that_agrees_with_the_students_own_reaction_is_followed():
    # A load that rises to w at the wall, taken to fall instead.
    beam = drawn(CANTILEVER.replace("AB,-w", "AB,-w*xi"))
    entries = {"reaction:B/rz": "-wL^2/3", "force:AB/M1": "-wx^2/2 + wx^3/6L", "answer:v": "11wL^4/120EI"}
    assert lost(marked(beam, entries)) == ["reaction:B/rz", "force:AB/M1"]


def test_a_second_slip_on_a_long_sheet_with_nothing_right_costs_one_more_step():
    # The reactions are swapped, in both columns. The second product should then be 28.4 mm.
    entries = {"reaction:A/y": 10, "reaction:B/y": 20, "force:AB/M1": "10x", "force:AB/M2": "20(6 - x)"}
    entries |= {"unit v:AB/M1": "x/3", "unit v:AB/M2": "2(6 - x)/3", "product v:AB/M1": 8 / 9}
    steps = marked(drawn(BEAM), entries | {"product v:AB/M2": 33, "answer:v": 33 + 8 / 9})
    assert lost(steps) == ["reaction:A/y", "product v:AB/M2"]
