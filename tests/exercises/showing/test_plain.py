"""Numbers and formulas in plain text."""

import pytest

import castig_xl
from castig_xl.exercises import answer_key, mark
from castig_xl.exercises.showing import plain
from tests.exercises.samples import drawn, ranged

CANTILEVER = """Nodes
node,x [m]
A,0
B,4

Members
member,from,to,E [GPa],I
AB,A,B,200,I

Supports
node,type
A,fixed

Loads
node,Fy [kN]
B,-10

Find
name,quantity,node,direction
v,deflection,B,down
"""
TIP = 10e3 * 4**3 / (3 * 200e9 * 350e-6)  # PL³/3EI, in m
SCALED_UNITS = ["10^6 mm^4", "×10⁶ mm⁴", "1e6 mm^4", "10⁶ mm⁴"]


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("3.5e8", "350 × 10⁶"),
        ("-1.2e-5", "-12 × 10⁻⁶"),
        ("2e11", "200 × 10⁹"),
        ("1250000", "1.25 × 10⁶"),
        ("29000", "29000"),
        ("2e3", "2000"),
        ("0.0025", "0.0025"),
        ("0", "0"),
    ],
)
def test_a_power_of_ten_is_a_multiple_of_three(typed, shown):
    assert plain.number(typed) == shown


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("3*L**2*w/8", "3L²·w/8"),
        ("L**(3/2)", "L^(3/2)"),
        ("x^2.5", "x^2.5"),
        ("0 to pi/2 at theta", "0 to π/2 at θ"),
        ("x/2e7", "x/(20 × 10⁶)"),
        ("∂U*/∂P of the pin", "∂U*/∂P of the pin"),
    ],
)
def test_a_formula_is_written_as_in_a_book(typed, shown):
    assert plain.formula(typed) == shown


def test_an_authors_words_change_only_in_their_powers():
    assert plain.prose("Take I = 3.5e8 mm^4 and a**2 + b**2.") == "Take I = 350 × 10⁶ mm⁴ and a² + b²."
    assert plain.prose("It is **not** 2*pi at node N2e5.") == "It is **not** 2*pi at node N2e5."


@pytest.mark.parametrize("unit", SCALED_UNITS)
@pytest.mark.parametrize("values", [",,,350", "350,350,10,"])
def test_a_parameter_of_an_exercise_may_have_a_scaled_unit(unit, values):
    sheet = drawn(ranged(f"I,{unit},{values}", CANTILEVER), ",I = {I}.")
    assert sheet.prompt.endswith("I = 350 × 10⁶ mm⁴.")
    assert float(answer_key(sheet)["answer:v"]) == pytest.approx(1000 * TIP, rel=1e-5)


@pytest.mark.parametrize("unit", SCALED_UNITS)
@pytest.mark.parametrize("rows", ["symbol,value,unit\nI,350,{}", "symbol,value\nI,350 {}"])
def test_so_may_that_of_a_worksheet(tmp_path, unit, rows):
    path = tmp_path / "beam.csv"
    path.write_text(f"Parameters\n{rows.format(unit)}\n\n{CANTILEVER}", encoding="utf-8")
    assert castig_xl.solve(path).deflection("B", "down") == pytest.approx(TIP)


def test_a_key_with_large_coefficients_is_still_right_as_it_is_shown():
    in_newtons = CANTILEVER.replace("[kN]", "[N]").replace("B,-10", "B,-3e7")
    sheet = drawn(ranged("I,m^4,,,,2", in_newtons), "steps,forces; answer")
    key = {step: plain.typable(text) for step, text in answer_key(sheet).items()}
    assert key["force:AB/M1"] == "-120 × 10⁶ + 30 × 10⁶*x"
    assert mark(sheet, key).score == 1
