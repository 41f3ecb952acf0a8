"""A position with no unit is in the unit of Nodes."""

import pytest

from tests.reading.doubted import solved
from tests.reading.worksheets import model, refusal

FOOT = 0.3048
IN_FEET = {
    "Nodes": "node,x [ft]|A,0|B,20",
    "Members": "member,from,to,E [ksi],I [in^4]|AB,A,B,29000,204",
    "Supports": "node,type|A,pin|B,roller",
    "Loads": "member,Fy [kip],at|AB,-8,5",
    "Parameters": "symbol,value|a,5|b,60 in",
}


@pytest.mark.parametrize("at", ["5", "10/2", "a", "2*a-5", "b", "b/5+4", "60 in"])
def test_in_loads_find_and_calls(at):
    analysis = solved(
        IN_FEET, Loads=f"member,Fy [kip],at|AB,-8,{at}", Find=f"name,quantity,member,at|M,M,AB,{at}"
    )
    peak = 8 * 5 * 15 / 20
    assert (analysis.answers["M"], analysis.force("AB", "M", at)) == pytest.approx((peak, peak))
    assert analysis.solution.model.warnings == ()


def test_the_bounds_of_a_load_and_a_redundant():
    read = model(
        IN_FEET,
        Supports="node,type|A,fixed|B,roller",
        Loads="member,wy [klf],start,end|AB,-1,4,12",
        Redundants="member,quantity,at|AB,M,7",
    )
    spread = read.loads.spread
    assert (spread.start[0], spread.end[0], read.redundants[0].at) == pytest.approx(
        (4 * FOOT, 12 * FOOT, 7 * FOOT)
    )


def test_a_symbol_means_the_same_as_in_nodes():
    analysis = solved(IN_FEET, Nodes="node,x [ft]|A,0|B,L", Loads="member,Fy [N],at|AB,-8,L/4")
    assert analysis.reaction("A", "up") == pytest.approx(6)


def test_the_header_of_nodes_decides_over_a_cell():
    assert model(IN_FEET, Nodes="node,x [ft]|A,0|B,240 in").loads.point.at[0] == pytest.approx(5 * FOOT)


@pytest.mark.parametrize("nodes", ["node,x [m],y [mm]|A,0,0|B,6,300", "node,x|A,200 mm|B,6 m"])
def test_nodes_in_two_units_lend_neither(nodes):
    assert "the column at has no unit" in refusal(IN_FEET, Nodes=nodes)


def test_other_lengths_still_need_their_unit():
    assert "the column dy has no unit" in refusal(IN_FEET, Loads="node,dy|B,-0.5")
