"""Nodes that touch a member or another node without being joined to it."""

import numpy as np
import pytest

from castig_xl.mechanics.solution import Solution
from castig_xl.reading import read_model, sheets_of
from castig_xl.reading.building.layout import layouts_of
from tests.reading.doubted import SPAN, accepted, doubts, solved, withheld
from tests.reading.worksheets import model, warnings

THREE_SUPPORTS = "node,type|A,pin|B,roller|C,roller"
ARCH = "member,from,to,EI,sweep|AC,A,C,2000,-180"


@pytest.mark.parametrize("middle", ["4,0", "0.5,0", "2.67,0.03"])
def test_a_member_that_passes_over_a_support(middle):
    changed = {"Nodes": f"node,x,y|A,0,0|B,{middle}|C,8,0", "Supports": THREE_SUPPORTS}
    said = withheld("unjoined", **changed)
    assert "node B lies on member AC" in said
    assert "from A to B and from B to C" in said
    assert accepted("unjoined", **changed)["R"] == pytest.approx(12)


@pytest.mark.parametrize(
    "changed",
    [
        {"Nodes": "node,x,y|A,0,0|B,6.83,2.83|C,8,0", "Members": ARCH},
        {"Nodes": "node,x,y|A,0,0|B,R,R|C,2R,0", "Members": ARCH},
        {"Nodes": "node,x,y|A,0,0|B,L,0|C,2L,0"},
        {"Nodes": "node,x,y|A,0,0|B,a,0|C,a+b,0"},
        {"Nodes": "node,x,y|A,0,0|B,a,0|C,L,0"},
        {"Nodes": "node,x,y|A,0,0|B,L,0|C,a,0"},
    ],
)
def test_on_an_arc_or_in_symbols(changed):
    assert "node B lies on member AC" in withheld("unjoined", **changed, Supports=THREE_SUPPORTS)


@pytest.mark.parametrize("place", ["8,0", "8.01,0"])
def test_a_support_on_a_second_node_at_the_end_of_a_member(place):
    said = withheld(
        "unjoined", Nodes=f"node,x,y|A,0,0|C,8,0|B,{place}", Supports="node,type|A,fixed|B,roller"
    )
    assert "Move the support to C" in said


@pytest.mark.parametrize(
    "changed",
    [
        {"Nodes": "node,x,y|A,0,0|B,9,0|C,8,0"},
        {"Nodes": "node,x,y|A,0,0|B,4,0.5|C,8,0"},
        {"Nodes": "node,x,y|A,0,0|B,4,0|C,8,0", "Members": ARCH},
        {"Nodes": "node,x,y|A,0,0|B,4,-4|C,8,0", "Members": ARCH},
        {"Nodes": "node,x,y|A,0,0|B,a,h|C,L,0"},
    ],
)
def test_a_support_away_from_every_member_is_only_warned_of(changed):
    read = model(SPAN, **changed, Supports=THREE_SUPPORTS)
    assert not doubts(read)
    assert "no member ends at node B" in warnings(read)


def frame(nodes, members, supports="A,fixed"):
    """Each member is named by its nodes, and may be followed by its type and its sweep."""
    rows = (f"{row[:2]},{row[0]},{row[1]},9,9{row[2:]}" for row in members.split())
    return {
        "Nodes": "node,x,y|" + nodes.replace(" ", "|"),
        "Members": "member,from,to,EA,EI,type,sweep|" + "|".join(rows),
        "Supports": "node,type|" + supports.replace(" ", "|"),
    }


@pytest.mark.parametrize(
    "tables",
    [
        frame("A,0,0 C,8,0 B,4,0 D,4,-3", "AC DB", "A,fixed D,fixed"),
        frame("A,0,0 C,2L,0 B,L,0 D,L,-h", "AC DB", "A,fixed D,fixed"),
        frame("A,0,0 C,9,7 B,3,2.33 D,3,0", "AC,bar AD,bar DB,bar DC,bar"),
        frame("A,0,0 C,8,0 B,4,0 D,2,2 E,6,2", "AC,bar AD,bar DB,bar BE,bar EC,bar DE,bar"),
        frame("A,0,0 C,8,0 B,4,4 D,4,0", "AC,beam,-180 AD DC DB,bar"),
        frame("A,0,0 C,8,0 B,4,0 D,4,-3 E,4,3", "AC DB BE", "A,fixed D,fixed"),
    ],
    ids=["post", "in symbols", "rounded", "web members", "hanger of an arch", "through a column"],
)
def test_members_that_end_on_an_unsplit_member(tables):
    (doubt,) = model(tables).warnings
    assert doubt.doubt == "unjoined"
    assert "node B lies on member AC" in doubt.message


@pytest.mark.parametrize(
    "tables",
    [
        frame("A,0,0 B,4,0 C,4,0 D,8,0", "AB CD", "A,fixed D,fixed"),
        frame("A,0,0 B,0,h C,0,h D,L,h", "AB CD", "A,fixed D,fixed"),
        frame("A,0,0 B,4,0 C,4,0 D,8,0", "AB CD", "A,pin B,roller D,fixed"),
        frame("A,0,0 B,0,3 C,0,3 D,0,6 E,4,6 F,4,3", "AB BD DE EF CF"),
    ],
)
def test_two_nodes_that_part_a_structure(tables):
    assert "nodes B and C are coincident" in withheld("unjoined", tables)


def test_accepted_they_stay_apart():
    tables = frame("A,0,0 B,4,0 C,4,0 D,8,0", "AB CD", "A,fixed D,fixed")
    assert accepted("unjoined", tables, Loads="node,Fy|B,-5", Find=SPAN["Find"])["R"] == pytest.approx(5)


SOUND = {
    "crossed diagonals": frame("A,0,0 B,4,0 C,4,4 D,0,4 E,2,2", "AB BC CD DA AC BE ED"),
    "crossed bars": frame("A,0,2 B,2,0 C,4,2 D,2,4 E,2,2", "AB BC CD DA AC,bar BE,bar ED,bar"),
    "a bar over two others": frame("A,0,0 B,4,0 C,8,0 D,4,3", "AB BC AC,bar BD"),
    "an arc over two others": frame("A,0,0 B,4,4 C,8,0", "AB,beam,-90 BC,beam,-90 AC,beam,-180"),
    "bars in a line": frame("A,0,0 B,1,0 C,2,0 D,3,0", "AC,bar BD,bar CD,bar"),
    "a split ring": frame("A,0,0 B,0,2 C,0,0", "AB,beam,180 BC,beam,180"),
    "diagonals with a node each": frame("A,0,0 B,4,0 C,4,4 D,0,4 E,2,2 F,2,2", "AB BC CD AE EC BF FD"),
    "a split ring with lugs": frame("A,0,0 B,0,2 C,0,0 D,1,-1", "AB,beam,180 BC,beam,180 AD"),
    "spare nodes": frame("A,0,0 B,4,0 C,2,0 D,4,0", "AB"),
    "a tied arch": frame("A,0,0 B,4,4 C,8,0 D,4,0", "AB,beam,-90 BC,beam,-90 AC,bar"),
    "a shallow truss": frame("A,0,0 B,50,0.4 C,100,0", "AB,bar BC,bar AC,bar"),
    "a deck on short links": frame("A,0,0 C,20,0 D,0,0.1 B,10,0.1 E,20,0.1", "AC AD DB BE EC"),
    "a bracket beside a joint": frame("A,0,0 C,10,0 B,9.95,0.05 D,9.95,2", "AC CB BD"),
    "two simple spans": frame("A,0,0 B,4,0 C,4,0 D,8,0", "AB CD", "A,pin B,roller C,pin D,roller"),
    "two cantilevers in one place": frame("A,0,0 B,4,0 C,0,0 D,4,0", "AB CD", "A,fixed C,fixed"),
    "a gap": frame("A,0,0 B,1000,0 C,1000.5,0 D,2000,0", "AB CD", "A,fixed D,fixed"),
    "sizes in no order": frame("A,0,0 B,a,0 C,L,0 D,L,-h", "AB AD DC"),
}


@pytest.mark.parametrize("name", SOUND)
def test_sound_structures_raise_no_doubt(name):
    assert doubts(model(SOUND[name])) == []


def test_springs_side_by_side():
    answers = solved(
        Nodes="node,x|A,0|B,1|C,2",
        Members="member,from,to,k|AB,A,B,2|BC,B,C,2|AC,A,C,3",
        Supports="node,type|A,x",
        Loads="node,Fx|C,8",
        Find="name,quantity,node,direction|u,deflection,C,x",
    ).answers
    assert answers["u"] == pytest.approx(8 / (3 + 1))


@pytest.mark.parametrize("end", ["4,1,0", "-4,1,0", "3,1,2", "0,4,0", "-1,-2,-3"])
@pytest.mark.parametrize("roll", ["", "0", "40"])
@pytest.mark.parametrize("sweep", [70, -250])
def test_an_arc_lies_where_the_solver_has_it(end, roll, sweep):
    read = model(
        {"Nodes": f"node,x,y,z|A,0,0,0|B,{end}", "Supports": "node,type|A,fixed", "Loads": "node,Fz|B,1"},
        Members=f"member,from,to,EI,GJ,sweep,roll|AB,A,B,1,1,{sweep},{roll}",
    )
    (layout,) = layouts_of(read.nodes.coordinates, read.members)
    first, last = layout.point_at(np.zeros(2, int), np.array([0, 1e-7]))
    tangent = Solution(read).structure.geometry.end_tangent(0, 0)
    assert first == pytest.approx([0, 0, 0], abs=1e-12)
    assert (last - first) / (1e-7 * layout.lengths[0]) == pytest.approx(tangent, abs=1e-5)


@pytest.mark.parametrize("stray", [(10.5, 7), (10.5, 7.005), (29, 29), (29.004, 29)])
def test_an_idle_support_is_found_in_a_large_grid(stray):
    number = np.arange(900).reshape(30, 30)
    ends = [
        *zip(number[:-1].flat, number[1:].flat, strict=True),
        *zip(number[:, :-1].flat, number[:, 1:].flat, strict=True),
    ]
    rows = [["member", "from", "to", "EI"], *([i, int(a), int(b), 1] for i, (a, b) in enumerate(ends))]
    rows += [["node", "x", "y"], *([i, *divmod(i, 30)] for i in range(900)), [900, *stray]]
    rows += [[900 + i, -5, i] for i in range(1, 5)]
    rows += [["node", "type"], *([i, "fixed"] for i in (0, *range(900, 905)))]
    (doubt,) = doubts(read_model(sheets_of(rows)))
    assert "node 900 lies" in doubt
