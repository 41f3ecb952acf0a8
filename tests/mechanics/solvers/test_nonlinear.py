"""Nonlinear elastic bars and springs."""

import math

import pytest
from scipy.optimize import brentq

import castig_xl
from castig_xl import CastigError, ClosedFormError
from tests.worksheets import rows_of

PAIR = "Nodes|node,x|A,0|B,100|C,200\nMembers|member,from,to,type,law,k|1,A,B,spring,{},|2,B,C,spring,,{}\n"
PAIR += "Supports|node,type|A,fixed|C,fixed\n"
THREE_BARS = """Nodes|node,x,y|A,-300,400|B,0,400|C,300,400|D,0,0
Members|member,from,to,type,law|1,A,D,bar,5*F^{0}|2,B,D,bar,4*F^{0}|3,C,D,bar,5*F^{0}
Supports|node,type|A,pin|B,pin|C,pin
Loads|node,Fy|D,{1}"""


@pytest.mark.parametrize("power", [0.3, 0.5, 1, 2, 3, 7])
@pytest.mark.parametrize("load", [-2, 0.003, 4000])
def test_three_bars_with_a_power_law(power, load):
    # The sloping bars strain 0.8² as much as the upright one.
    middle = -load / (1 + 1.6 * 0.64 ** (1 / power))
    analysis = castig_xl.solve(rows_of(THREE_BARS.format(power, load)))
    stretch = math.copysign(4 * abs(middle) ** power, middle)
    assert analysis.force("2") == pytest.approx(middle, rel=1e-9)
    assert analysis.deflection("D", "down") == pytest.approx(stretch, rel=1e-9)
    assert analysis.deflection_table("D", "down").footer[0][-1] == pytest.approx(stretch, rel=1e-9)
    assert analysis.complementary_energy() == pytest.approx(-load * stretch / (power + 1), rel=1e-8)
    assert analysis.energy() == pytest.approx(-load * stretch * power / (power + 1), rel=1e-8)


@pytest.mark.parametrize(
    ("law", "function"),
    [
        ("F/(10-F)", lambda f: f / (10 - f)),
        ("-log(1-F/10)", lambda f: -math.log(1 - f / 10)),
        ("exp(F)-1", math.expm1),
    ],
)
def test_a_law_with_a_limit_shares_a_load_beyond_it(law, function):
    force = brentq(lambda f: f + 20 * function(f) - 50, 0, 9.999, xtol=1e-14)
    assert castig_xl.solve(rows_of(PAIR.format(law, 20) + "Loads|node,Fx|B,50")).force("1") == pytest.approx(
        force
    )


def test_combinations_are_solved_and_not_superposed():
    loads = "Loads|case,node,Fx|a,B,1.5\nCombinations|combination,case,factor|four,a,4"
    analysis = castig_xl.solve(rows_of(PAIR.format("F^3", 0.5) + loads))
    assert [analysis.deflection("B", "x", case) for case in ("a", "four")] == pytest.approx([1, 8])


def test_a_misfit_alone_and_no_load_at_all():
    assert castig_xl.solve(rows_of(PAIR.format("F^3", 0.5) + "Loads|member,misfit|2,12")).force(
        "1"
    ) == pytest.approx(-2)
    assert castig_xl.solve(rows_of(PAIR.format("F^3", 0.5))).deflection("B", "x") == 0


def test_a_member_that_carries_nothing():
    text = "Nodes|node,x,y|A,0,0|B,100,0|C,100,100\n"
    text += "Members|member,from,to,type,law|1,A,B,bar,F^3|2,B,C,bar,F^3\n"
    analysis = castig_xl.solve(rows_of(text + "Supports|node,type|A,pin|C,pin\nLoads|node,Fx|B,2"))
    assert [analysis.deflection("B", axis) for axis in "xy"] == pytest.approx([8, 0])


def test_a_load_that_the_law_cannot_carry():
    text = "Nodes|node,x|A,0|B,1\nMembers|member,from,to,type,law|S,A,B,spring,F/(10-F)\n"
    text += "Supports|node,type|A,pin\n"
    with pytest.raises(CastigError, match="member S would have to carry more than 10"):
        castig_xl.solve(rows_of(text + "Loads|node,Fx|B,11")).to_json()


def test_indeterminate_and_symbolic_asks_for_values():
    with pytest.raises(ClosedFormError, match="Parameters"):
        castig_xl.solve(rows_of(PAIR.format("F^3", "k") + "Loads|node,Fx|B,P")).to_json()
