"""Warnings where the theory stops, and none short of that."""

import pytest

import castig_xl
from tests.worksheets import rows_of


def warnings(text):
    return castig_xl.solve(rows_of(text)).warnings


def hook(headers, values, radius=1, load="-1"):
    return f"""Nodes|node,x,y|A,0,0|B,{radius},{radius}
        Members|member,from,to,sweep,{headers}|AB,A,B,90,{values}
        Supports|node,type|A,fixed
        Loads|node,Fy|B,{load}"""


@pytest.mark.parametrize(
    ("headers", "values", "is_estimate"),
    [
        ("EI,depth", "1e6,0.25", False),
        ("EI,depth", "1e6,0.1+0.15*xi", False),
        ("E,section,b,h", "1e9,rect,2,0.25", False),
        ("E,section,d", "1e9,circle,0.25", False),
        ("E,I,A", "1e9,0.25^3/12,0.25", True),
        ("EI,EA", "1e9*0.25^3/12,1e9*0.25", True),
    ],
)
def test_an_arc_of_four_depths_is_thick(headers, values, is_estimate):
    (warning,) = warnings(hook(headers, values))
    assert "arc AB is only 4 times its depth" in warning
    assert ("rectangle" in warning) == is_estimate


@pytest.mark.parametrize(
    ("headers", "values"), [("EI,depth", "1e6,0.2"), ("EI", "1e6"), ("E,I,A,depth", "1e9,1,1,0.1")]
)
def test_an_arc_of_five_depths_or_of_no_known_depth_is_not(headers, values):
    assert warnings(hook(headers, values)) == []


@pytest.mark.parametrize(
    ("headers", "values", "is_thick"),
    [
        ("E,section,b,h", "E,rect,b,R/2", True),
        ("E,I,A", "E,b*R^3/96,b*R/2", True),
        ("E,section,b,h", "E,rect,b,h", False),
        ("EI", "EI", False),
    ],
)
def test_in_symbols_an_arc_is_thick_if_the_ratio_is_a_number(headers, values, is_thick):
    found = warnings(hook(headers, values, "R", "-P"))
    assert ["only 2 times its depth" in warning for warning in found] == [True] * is_thick


@pytest.mark.parametrize(
    ("end", "column", "sweep", "said"),
    [
        ("L,0", "sweep [rad]", "theta", "between 0° and 180°"),
        ("L,0", "sweep", "-theta", "between 0° and 180°"),
        ("R*sin(theta),R-R*cos(theta)", "sweep [rad]", "theta", "between 0° and 90°"),
        ("2*R*sin(theta),0", "sweep [rad]", "2*theta", "between 0° and 180°"),
    ],
)
def test_the_range_of_a_symbolic_sweep_is_said(end, column, sweep, said):
    (warning,) = warnings(
        f"""Nodes|node,x,y|A,0,0|B,{end}
        Members|member,from,to,EI,{column}|AB,A,B,EI,{sweep}
        Supports|node,type|A,fixed
        Loads|node,Mz|B,M"""
    )
    assert "arc AB" in warning and said in warning


def cantilever(support):
    return f"""Nodes|node,x|A,0|B,1
        Members|from,to,EI|A,B,1000
        Supports|node,type,ky,krz|{support}
        Loads|node,Fy|B,-1"""


def test_a_stiffness_that_loosens_a_fixed_support_is_pointed_out():
    analysis = castig_xl.solve(rows_of(cantilever("A,fixed,,500")))
    (warning,) = analysis.warnings
    assert warning.startswith("Supports!D") and "holds rz" in warning and "leave krz blank" in warning
    assert analysis.deflection("B", "down") == pytest.approx(1 / 3000 + 1 / 500)


@pytest.mark.parametrize(
    "support", ["A,pin,,500", "A,x y,,500", "A,fixed,rigid,", "A,fixed,,|B,,500,", "A,fixed,,|B,roller,500,"]
)
def test_a_spring_that_can_mean_nothing_else_is_not(support):
    assert warnings(cantilever(support)) == []


def bent(column, value, far_end="|C,fixed"):
    return f"""Nodes|node,x,y|A,0,0|B,1,0|C,1,1
        Members|member,from,to,EI,{column}|AB,A,B,1000,{value}|BC,B,C,1000,{value}
        Supports|node,type|A,fixed{far_end}
        Loads|node,Fz|B,-1"""


@pytest.mark.parametrize("load", ["-1", "-P"])
def test_neglected_torsion_in_a_grillage_is_rigid(load):
    (warning,) = warnings(bent("neglect", "torsion").replace("B,-1", f"B,{load}"))
    assert "rigid in torsion" in warning and "AB and BC" in warning


def test_the_remedy_gives_the_grillage_of_the_books():
    # Two cantilevers share the load.
    analysis = castig_xl.solve(rows_of(bent("GJ", "0.001")))
    assert analysis.deflection("B", "-z") == pytest.approx(0.5 / 3000, rel=1e-5)
    assert analysis.warnings == []


def test_torsion_that_is_typed_rigid_or_fixed_by_statics_or_absent_gets_no_word():
    assert warnings(bent("GJ", "rigid")) == []
    assert warnings(bent("neglect", "torsion", far_end="").replace("B,-1", "C,-1")) == []
    assert warnings(bent("neglect", "torsion").replace("C,1,1", "C,2,0")) == []
