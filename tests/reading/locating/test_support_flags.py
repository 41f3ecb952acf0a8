"""Supports given as a column of flags for each direction."""

import pytest

from castig_xl.reading import read_model, read_text, sheets_of
from tests.reading.worksheets import BARE, cells, model, refusal, text


@pytest.mark.parametrize(
    ("supports", "fixed_end"),
    [
        ("node,ux,uy,rz|A,1,1,1|C,0,1,0", [0, 1, 5]),
        ("node,ux,uy,uz,rx,ry,rz|A,1,1,1,1,1,1|C,,1,,,,", [0, 1, 2, 3, 4, 5]),
        ("node,x,y,rz|A,x,x,X|C,,x,-", [0, 1, 5]),
        ("Joint,Rx,Ry|A,TRUE,TRUE|C,FALSE,TRUE", [0, 1]),
        ("node,Rx,Ry,Rz|A,1,1,0|C,0,1,0", [0, 1]),
        ("node,Rx,Ry,Mz|A,yes,yes,yes|C,no,yes,no", [0, 1, 5]),
        ("node,Rx,Ry,Rz,Mx|A,1,1,1,1|C,0,1,0,0", [0, 1, 2, 3]),
        ("node,Fix X,Fix Y,θ|A,fixed,fixed,fixed|C,free,fixed,free", [0, 1, 5]),
        ("node,dx,dy|A,WAHR,WAHR|B,,|C,FALSCH,WAHR", [0, 1]),
    ],
)
@pytest.mark.parametrize("host", [read_text, lambda source: sheets_of(cells(source))])
def test_supports_as_flags(supports, fixed_end, host):
    read = read_model(host(text(Supports=supports)))
    assert read.supports.node.tolist() == [0, 2]
    assert [held.nonzero()[0].tolist() for held in read.supports.held] == [fixed_end, [1]]
    assert not read.warnings


def test_flags_as_booleans_without_a_title():
    flags = [[], ["node", "ux", "uy"], ["A", True, True], ["C", False, True]]
    read = read_model(sheets_of(cells(text(Supports=None)) + flags))
    assert read.supports.held[:, :2].tolist() == [[True, True], [False, True]]


def test_flags_beside_a_spring():
    read = model(BARE, Supports="node,ux,uy,ky|A,1,1,|B,0,0,7")
    assert (read.supports.stiffness[:, 1].tolist(), read.warnings) == ([0, 7], ())


@pytest.mark.parametrize(
    ("supports", "said"),
    [
        ("node,Rx,Ry,Rz|A,1,1,1", "uz for the movement, or Mz for the rotation"),
        ("node,rx|A,1", "ux for the movement"),
        ("node,ux,uy|A,0,0|C,,0", "0 means free"),
        ("node,ux,uy|A,1,-0.01", "a settlement in Loads"),
        ("node,ux,uy|A,F,R", "Type 1 for held"),
        ("node,ux,uy|A,1,#REF!", "#REF!"),
    ],
)
def test_unclear_flags_are_refused(supports, said):
    assert said in refusal(Supports=supports)


def test_flags_that_may_be_the_other_way_round_are_warned_of():
    assert "holds nothing" in str(model(Supports="node,ux,uy|A,0,0|C,1,0").warnings[0])


def flag_doubts(**changed):
    return [str(problem) for problem in model(**changed).warnings if problem.doubt == "flags"]


@pytest.mark.parametrize(
    ("supports", "said"),
    [
        ("node,dof_x,dof_y|A,1,1|C,0,1", "dof_x"),
        ("node,x dof,y dof|A,TRUE,TRUE|C,,TRUE", "x dof"),
        ("node,free x,free y,free rz|A,0,0,1|C,1,0,1", "free x"),
        ("node,ux,uy|A,0,0|C,1,0", "other way round"),
        ("node,x,y,rz|A,0,0,0|C,1,0,1", "other way round"),
    ],
)
def test_flags_in_which_one_may_mean_free_are_in_doubt(supports, said):
    (doubt,) = flag_doubts(Supports=supports)
    assert said in doubt


def test_flags_that_hold_every_loaded_node_are_in_doubt():
    assert flag_doubts(Supports="node,ux,uy|A,0,0|B,1,1|C,1,0", Loads="node,Fy [kN]|B,-1")
    in_nodes = "node,x [m],ux,uy|A,0,0,0|B,4,1,1|C,9,1,0"
    assert flag_doubts(Nodes=in_nodes, Supports=None, Loads="node,Fy [kN]|B,-1")


@pytest.mark.parametrize(
    "supports",
    [
        "node,fix x,fix y|A,0,0|C,1,0",
        "node,restraint x,restraint y|A,1,1|C,0,1",
        "node,dof x,dof y|A,fixed,fixed|C,free,fixed",
        "node,ux,uy|A,1,1|B,0,0|C,0,1",
        "node,ux,uy,uz|A,1,1,0|B,0,0,0|C,0,1,0",
        "node,ux,uy|A,1,0|B,0,0|C,1,0",
    ],
)
def test_plain_flags_raise_no_doubt(supports):
    assert not flag_doubts(Supports=supports)
