"""The pieces that a cut or a pin leaves."""

import pytest

from castig_xl.mechanics.system.free_bodies import ends_at, parts_pinned_at, run_of_beams, sides_of_cut
from castig_xl.reading import read_model, sheets_of
from tests.worksheets import rows_of

# A portal A-B-C-D-E with a hinge at its crown C, and a bracket D-F. CB is typed against the others.
PORTAL = """Nodes|node,x,y|A,0,0|B,0,3|C,2,3|D,4,3|E,4,0|F,5,3
Members|member,from,to,EI,EA,hinge|AB,A,B,1,1,|CB,C,B,1,1,from|CD,C,D,1,1,|DE,D,E,1,1,|DF,D,F,1,1,{more}
Supports|node,type|A,pin|E,pin
Loads|node,Fy|F,-1"""
TRIANGLE = """Nodes|node,x,y|A,0,0|B,4,0|C,0,3
Members|member,from,to,{stiffness}|AB,A,B,1|BC,B,C,1|CA,C,A,1
Supports|node,type|A,pin|B,roller
Loads|node,Fx|C,1"""


def model_of(text):
    return read_model(sheets_of(rows_of(text)))


def portal(more=""):
    return model_of(PORTAL.format(more=more))


def named(model, body):
    nodes = "".join(sorted(model.nodes.names[node] for node in body.nodes))
    return nodes, sorted(model.members.names[member] for member in body.members)


def sides(model, member):
    return [named(model, side) for side in sides_of_cut(model.members, model.members.index[member])]


def pinned_parts(model, node):
    return [
        (named(model, part.body), [model.members.names[pin.member] for pin in part.pins])
        for part in parts_pinned_at(model.members, model.nodes.index[node])
    ]


def run_from(model, node):
    first = ends_at(model.members, model.nodes.index[node])[0]
    return [(model.members.names[near.member], near.end) for near in run_of_beams(model.members, first, 4)]


def test_a_cut_leaves_the_side_of_from_and_then_that_of_to():
    assert sides(portal(), "CB") == [("CDEF", ["CD", "DE", "DF"]), ("AB", ["AB"])]


def test_beyond_a_cut_at_a_free_end_there_is_only_the_node():
    assert sides(portal(), "DF")[1] == ("F", [])


def test_a_cut_in_a_loop_leaves_one_piece():
    tied = portal("|AE,A,E,1,1,")
    assert sides(tied, "CD") == [("ABCDEF", ["AB", "AE", "CB", "DE", "DF"])] * 2


def test_a_hinge_frees_only_the_part_whose_end_is_pinned():
    assert pinned_parts(portal(), "C") == [(("AB", ["AB"]), ["CB"])]
    assert pinned_parts(portal(), "D") == []


def test_a_hinge_frees_nothing_that_reaches_the_joint_rigidly_by_another_way():
    assert pinned_parts(portal("|AE,A,E,1,1,"), "C") == []


def test_a_part_may_hang_on_several_bars():
    truss = model_of(TRIANGLE.format(stiffness="EA"))
    assert pinned_parts(truss, "C") == [(("AB", ["AB"]), ["BC", "CA"])]


def test_a_run_of_beams_stops_at_a_fork():
    assert run_from(portal(), "A") == [("AB", 0), ("CB", 1), ("CD", 0)]


@pytest.mark.parametrize(("stiffness", "members"), [("EI", ["AB", "BC", "CA", "AB"]), ("EA", ["AB"])])
def test_a_run_goes_round_a_ring_as_far_as_asked_but_not_on_from_a_bar(stiffness, members):
    ring = model_of(TRIANGLE.format(stiffness=stiffness))
    assert [name for name, _ in run_from(ring, "A")] == members
