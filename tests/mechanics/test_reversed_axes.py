"""The warning for members whose axes in space are opposite to those that a plane model gives them."""

import pytest
import sympy

import castig_xl
from tests.worksheets import exact, rows_of

BALCONY = """Nodes|node,x,y|A,R,0|C,0,R|B,-R,0
Members|member,from,to,EI,GJ,sweep,roll|AC,A,C,EI,GJ,90,{roll}|CB,C,B,EI,GJ,90,{roll}
Supports|node,type|A,fixed|B,fixed
Loads|member,wz|AC,-w|CB,-w"""
CANTILEVER = """Nodes|node,x,z|A,0,0|B,{x},0|C,{x},{z}
Members|member,from,to,EI,GJ,alpha,depth,roll|AB,A,B,900,900,1e-5,1,{roll}
Supports|node,type|A,fixed
Loads|node,Fz|B,1
Loads|{load}"""
LOADS = ["member,wy,axes|AB,1,local", "member,Fy,at,axes|AB,1,1,local", "member,dT top,dT bottom|AB,5,-5"]


def reversals(analysis):
    return [warning for warning in analysis.warnings if "local z is global -z" in warning]


@pytest.mark.parametrize("values", [{}, {"R": 2, "w": 1, "EI": 900, "GJ": 700}])
@pytest.mark.parametrize(
    ("roll", "more"), [(0, ""), ("", "\nNodes|node,x,z|D,R,R\nMembers|member,from,to,EI,GJ|AD,A,D,EI,GJ")]
)
def test_arcs_that_bulge_the_other_way_are_named(values, roll, more):
    (warning,) = reversals(castig_xl.solve(rows_of(BALCONY.format(roll=roll) + more), values))
    assert "AC and CB" in warning
    assert "roll to 180" in warning


@pytest.mark.parametrize("roll", ["", 180])
def test_the_semicircular_balcony(roll):
    balcony = castig_xl.solve(rows_of(BALCONY.format(roll=roll)))
    assert balcony.warnings == []
    assert balcony.reaction("A", "rx") == exact("w*R**2")
    assert sympy.simplify(balcony.reaction("A", "ry") - exact("w*R**2*(pi/2 - 4/pi)")) == 0


@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize(
    ("x", "z", "roll", "warned"), [(-2, 0, 0, 1), (-2, 0, "", 0), (2, 0, 0, 0), (-2, 1, 0, 0)]
)
def test_local_loads_are_warned_of_in_a_flat_model_with_a_typed_roll(load, x, z, roll, warned):
    cantilever = CANTILEVER.format(x=x, z=z, roll=roll, load=load)
    assert len(reversals(castig_xl.solve(rows_of(cantilever)))) == warned


def test_a_global_load_does_not_depend_on_the_axes():
    assert not reversals(
        castig_xl.solve(rows_of(CANTILEVER.format(x=-2, z=0, roll=0, load="member,wy|AB,1")))
    )
