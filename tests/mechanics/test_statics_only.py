"""With no stiffness typed, a determinate structure gives its reactions and forces, and nothing else."""

import pytest

import castig_xl
from castig_xl import CastigError
from tests.worksheets import exact, rows_of

TRUSS = """Nodes|node,x,y|A,0,0|B,0,3|C,4,0
Members|member,from,to|AC,A,C|BC,B,C
Supports|node,type|A,{0}|B,{0}
Loads|node,Fy|C,-6"""
BEAM = "Nodes|node,x|A,0|C,2|B,6\nMembers|member,from,to|AC,A,C|CB,C,B\nSupports|node,type|A,{}|B,{}"
FRAME = "Nodes|node,x,y|A,0,0|B,0,3|C,4,3\nMembers|member,from,to|AB,A,B|BC,B,C\nLoads|node,Fx|B,8"


def solved(text):
    return castig_xl.solve(rows_of(text))


@pytest.mark.parametrize("support", ["pin", "fixed"])
def test_a_truss(support):
    truss = solved(TRUSS.format(support))
    assert truss.to_json()["axial"] == pytest.approx({"AC": -8, "BC": 10})
    assert truss.to_json()["displacements"] == {}
    assert any("taken as bars" in note for note in truss.notes)


def test_members_that_must_bend_are_beams():
    beam = solved(BEAM.format("pin", "roller") + "\nLoads|node,Fy|C,-P")
    assert beam.force("CB", "M") == exact("4*P/3")
    assert any("taken as beams" in note for note in beam.notes)
    spread = solved(BEAM.format("pin", "roller") + "\nLoads|member,wy|AC,-3|CB,-3")
    assert spread.force("CB", "M", 1) == pytest.approx(3 * 6**2 / 8)
    assert solved(FRAME + "\nSupports|node,type|A,fixed").reaction("A", "ccw") == pytest.approx(24)


def test_an_open_chain_stands_only_as_a_frame():
    assert solved(FRAME + "\nSupports|node,type|A,pin|C,roller").force("BC", "M") == pytest.approx(24)


def test_a_truss_that_lacks_a_diagonal_is_not_taken_for_a_frame():
    panel = FRAME.replace("C,4,3", "C,4,3|D,4,0").replace("BC,B,C", "BC,B,C|CD,C,D|AD,A,D")
    with pytest.raises(CastigError, match="taken as bars: type beam"):
        solved(panel + "\nSupports|node,type|A,pin|D,roller")


def test_an_indeterminate_structure_needs_its_stiffnesses():
    with pytest.raises(CastigError, match=r"(?s)Members row 9: beam AC has no bending stiff.*indeterminate"):
        solved(BEAM.format("fixed", "roller") + "\nLoads|node,Fy|C,-1")


def test_so_do_movements_and_energy():
    truss = solved(TRUSS.format("pin"))
    for ask in (
        lambda: truss.deflection("C", "down"),
        lambda: truss.deflection_at("AC", 1, "x"),
        lambda: truss.deflection_table("C", "down"),
        lambda: truss.flexibility_matrix([("C", "y")]),
        truss.energy,
        truss.energy_table,
    ):
        with pytest.raises(CastigError, match="member AC has no axial stiffness"):
            ask()


def test_one_stiffness_shows_that_the_others_were_forgotten():
    with pytest.raises(CastigError, match="member BC has no axial stiffness"):
        solved(TRUSS.format("pin").replace("to|AC,A,C", "to,EA|AC,A,C,5"))
