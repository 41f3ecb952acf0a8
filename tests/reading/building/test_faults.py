"""Bad input is refused by name, and what is probably not meant is warned of."""

import numpy as np
import pytest

from castig_xl.reading import read_model, sheets_of
from tests.reading.worksheets import BARE, TABLES, model, refusal

SYMBOLIC = BARE | {"Nodes": "node,x|A,0|B,L|C,2L"}


def members(columns, values):
    return {"Members": f"member,from,to,{columns}|AB,A,B,{values}"}


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        (
            {"Members": "member,from,to,EI|AB,A,D,1"},
            'Members!C9: node "D" is not in Nodes. Did you mean "C"?',
        ),
        ({"Members": "member,from,to,EI|AB,A,,1"}, "needs both its nodes"),
        ({"Members": "member,form,to,EI|AB,A,B,1"}, 'Did you mean "from"'),
        ({"Members": "member,from,to,EI|AB,A,B,1|AB,B,C,1"}, 'Members!A10: duplicate member "AB"'),
        ({"Members": "member,from,to,EI|AB,A,A,1"}, "zero length"),
        ({"Members": None}, "no Members table"),
        ({"Nodes": "node,x|A,0|B,4|1,5|1.0,6|C,7"}, 'duplicate node "1"'),
        ({"Nodes": "node,x|A,0|B,4|C,4"}, "zero length"),
        ({"Nodes": "node,x|A,0|B,a+b|C,b+a"}, "zero length"),
        ({"Nodes": "node,x,y|A,0,0|B,,4|C,4,4"}, "has no x"),
        ({"Nodes": "node,x|A,0|B,xi|C,4"}, "cannot vary"),
        (members("EI", "-1"), "negative"),
        (members("EI", "-EI"), "negative"),
        (members("EI", "0"), "zero"),
        (members("EA,EI", "1,0"), "zero"),
        (members("type,EI,A,E", "beam,1,0,1"), "zero"),
        (members("E", "1"), "no axial stiffness"),
        (members("type,EA", "beam,1"), "no bending stiffness"),
        (members("type,EA", "shaft,1"), "no torsion stiffness"),
        (members("type,EA", "spring,1"), "k or a law"),
        (members("type,EI", "baem,1"), 'Did you mean "beam"'),
        (members("EA,GJ", "1,1"), "do not show its type"),
        (members("E,A,EA", "2,3,7"), "not E times A"),
        (members("EI,nu", "1,0.7"), "nu must be"),
        (members("EI", "1-2*xi"), "not positive"),
        (members("EI", "(xi-0.3)^2"), "not positive"),
        (members("EI", "EI*(1/2-xi)"), "not positive"),
        (members("E,section,b", "1,rect,1"), "needs b and h"),
        (members("E,section,d,t", "1,tube,1,0.6"), "too thick"),
        (members("E,section,d", "1,cirle,1"), '"circle"'),
        (members("EI,sweep", "1,360"), "less than 360"),
        (members("EA,sweep", "1,90"), "only a beam"),
        (members("EI,roll", "1,90"), "plane model"),
        (members("EI,length", "1,4.2"), "4 apart"),
        (members("EI,hnge", "1,to"), 'Did you mean "hinge"'),
        (members("law", "3"), "not a law"),
        (members("law", "-F^3"), "rise"),
        (members("law", "F+1"), "rise"),
        (members("EI,law", "1,F^2"), "type"),
        ({"Loads": "node,Fz|B,1"}, "in a space model has no torsion stiffness"),
        ({"Supports": "node,type|A,fixed|A,pin"}, "duplicate support"),
        ({"Supports": "node,type|A,"}, "no type"),
        ({"Supports": "node,type|A,roller x"}, "more than one"),
        ({"Supports": "node,ky|A,-1"}, "negative"),
        ({"Supports": "node,type,krz|A,fixed,0"}, "krz is 0"),
        ({"Loads": "member,at,Fy|AB,4.01,1"}, "off member AB, which is 4 long"),
        ({"Loads": "member,at,Fy|AB,-1,1"}, "off member"),
        ({"Loads": "member,Fy|AB,1"}, "needs a position"),
        ({"Loads": "member,wy,start,end|AB,1,3,2"}, "beyond its start"),
        ({"Loads": "member,wy,end|AB,1,5"}, "off member"),
        ({"Loads": "member,wy,at|AB,1,2"}, "start and end"),
        ({"Loads": "node,wy|B,1"}, "acts on a member"),
        ({"Loads": "node,member,Fy|B,AB,1"}, "both a node and a member"),
        ({"Loads": "node,dy|B,1"}, "no support holds node B in y"),
        ({"Loads": "member,dT|AB,1"}, "needs alpha"),
        ({"Loads": "self weight|1"}, "density"),
        (members("EI,alpha", "1,1") | {"Loads": "member,dT top|AB,1"}, "needs depth"),
        ({"Loads": "member,wy|AB,sqrt(0.75-xi)"}, "no finite value"),
        ({"Loads": "case,node,Fy|a,B,1", "Combinations": "combination,case,factor|c,b,1"}, "not a case"),
        ({"Loads": "case,node,Fy|a,B,1", "Combinations": "combination,case,factor|a,a,1"}, "also a case"),
        (
            {"Loads": "case,node,Fy|a,B,1", "Combinations": "combination,case,factor|c,d,1|d,c,1"},
            "includes itself",
        ),
        ({"Find": "name,quantity,node|y,deflection,B"}, "needs a direction"),
        ({"Find": "name,quantity,node,direction|y,reaction,B,y"}, "no support"),
        ({"Find": "name,quantity,member,direction|y,deflection,AB,y"}, "needs a position"),
        ({"Find": "name,quantity|U,energy|U,energy"}, "also the name"),
        ({"Find": "name,quantity,node|M,M,B"}, "in a member"),
        ({"Loads": "node,Fy|B,10 down"}, "by the sign"),
        (members("EI,Aera", "1,1"), 'Did you mean "A"'),
        ({"Nodes": "node,x,yy|A,0,0|B,4,0|C,5,3"}, 'Did you mean "y"'),
        ({"Find": "quantity,member|-M,AB"}, "not a quantity"),
        (
            {"Loads": "case,node,Fy|a,B,1", "Combinations": "combination,case,factor|c,a,1|with wind|,a,2"},
            "no case",
        ),
        ({"Redundants": "node,direction|A,"}, "takes a direction"),
        ({"Limits": "quantity,limit|stress,-1"}, "positive"),
        ({"Parameters": "symbol,value|a,2b|b,a"}, "depends on itself"),
        ({"Parameters": "symbol,value|a,1|a,2"}, "twice"),
        ({"Parameters": "symbol,value|pi,3"}, "cannot be a parameter"),
        (members("EI", "1/a") | {"Parameters": "symbol,value|a,0"}, "divides by zero"),
        ({"Loads": "node,Fy [kN]|B,1"}, "the column x has no unit"),
    ],
)
def test_faults(changed, said):
    assert said in refusal(BARE, **changed)


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Loads": "node,Fy|B,1"}, "the column Fy has no unit"),
        ({"Loads": "node,Fy|B,1 kN|C,2"}, "Loads!B20: the column Fy has no unit"),
        ({"Loads": "node,Fy [kN/m]|B,1"}, "must be a force"),
        ({"Loads": "node,Fy [kNN]|B,1"}, 'Did you mean "kN"'),
        ({"Loads": "node,Fy [kN]|B,100 kg"}, "must be a force"),
        ({"Loads": "node,Fy [kN]|B,P*a", "Parameters": "symbol,value|P,1 kN|a,2 m"}, "is not a force"),
        ({"Loads": "node,Fy|B,P+a", "Parameters": "symbol,value|P,1 kN|a,2 m"}, "adds terms"),
        ({"Loads": "node,Fy|B,P", "Parameters": "symbol,value|P,1"}, "has no unit"),
        ({"Loads": "node,Fy|B,P kN", "Parameters": "symbol,value|P,1 kN"}, "Remove one"),
        ({"Loads": "node,Fy [kN]|B,P", "Parameters": "symbol,value|P,5 kNN"}, "not a known unit"),
    ],
)
def test_faults_in_units(changed, said):
    assert said in refusal(TABLES, **changed)


def test_zero_needs_no_unit():
    assert model(Loads="node,Fx,Fy [kN]|B,0,1").loads.nodal.force[0, :2].tolist() == [0, 1000]


@pytest.mark.parametrize("at", ["2L", "L+a", "-a"])
def test_a_symbolic_position_that_is_surely_off(at):
    assert "off member" in refusal(SYMBOLIC, Loads=f"member,at,Fy|AB,{at},1")


def test_all_faults_at_once_and_each_once():
    said = refusal(
        BARE,
        Nodes="node,x,y|A,0,0|B,#REF!,0|C,4,3",
        Members="member,from,to,EI|AB,A,B,-1|BC,B,Z,10",
        Supports="node,type|A,fxed",
        Loads="member,node,at,Fy,dy|AB,,99,1,|,A,,,1|,Q,,1,",
    )
    places = [line.partition(":")[0] for line in said.splitlines()]
    assert places == ["Nodes!B4", "Members!D9", "Members!C10", "Supports!B14", "Loads!B20"]


@pytest.mark.parametrize(
    ("base", "changed", "said"),
    [
        (BARE, {"Nodes": "node,x,y|A,0,0|B,4,0|C,4,3|D,4,3"}, "nodes C and D are coincident"),
        (BARE, {"Nodes": "node,x,y|A,0,0|B,4,0|C,4,3|D,1,0"}, "node D lies on member AB"),
        (BARE, {"Members": "member,from,to,EI|AB,A,B,1|BA,B,A,1"}, "same nodes"),
        (BARE, {"Members": "member,from,to,E,I|AB,A,B,200,1|BC,B,C,210000,1"}, "thousand"),
        (TABLES, {"Members": "member,from,to,E [MPa],I [m^4]|AB,A,B,200,1|BC,B,C,200,1"}, "0.2 GPa"),
        (TABLES, {"Members": "member,from,to,E [GPa],I [m^4]|AB,A,B,2e5,1|BC,B,C,200,1"}, "thousand"),
        (BARE, members("EI,sweep", "1,pi/2"), "read as degrees"),
        (TABLES, {"Loads": "node,Fy [kN]|B,15 t"}, "read as a symbol"),
        (BARE, members("EI,shear factor", "1,1.2"), "there is no GA"),
        (BARE, members("EI", "l") | {"Parameters": "symbol,value|L,2"}, "Letter case"),
        (TABLES, {"Loads": "node,Fy|B,P"}, "metres and newtons"),
    ],
)
def test_slips(base, changed, said):
    (warning,) = model(base, **changed).warnings
    assert said in warning.message


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(30, 30, 1), (10, 9, 8), (900, 1, 1)])
@pytest.mark.parametrize("jitter", [0, 0.4])
def test_a_node_on_a_member_is_found_in_a_large_model(shape, jitter):
    draw = np.random.default_rng(2)
    number = np.arange(np.prod(shape)).reshape(shape)
    points = np.argwhere(number >= 0) + jitter * draw.random((number.size, 3)) * (np.array(shape) > 1)
    ends = np.concatenate(
        [np.stack([np.delete(number, -1, a).ravel(), np.delete(number, 0, a).ravel()], 1) for a in range(3)]
    )
    rows = [["member", "from", "to", "EA"], *([i, *pair, 1] for i, pair in enumerate(ends.tolist()))]
    rows += [["node", "x", "y", "z"], *([i, *point] for i, point in enumerate(points.tolist()))]
    assert read_model(sheets_of(rows)).warnings == ()
    for member in draw.integers(len(ends), size=10):
        stray = np.array([0.3, 0.7]) @ points[ends[member]]
        (warning,) = read_model(sheets_of([*rows, [5000, *stray.tolist()]])).warnings
        assert f"node 5000 lies on member {member} " in warning.message


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Loads": "node,-Fy [N]|B,5"}, '"-Fy [N]" is not a column'),
        ({"Loads": "node,Fy ↓ [N]|B,5"}, "is not a column"),
        ({"Loads": "node,Fy [N],direction|B,5,down"}, "sign gives its sense"),
        ({"Loads": "member,wy [t/m]|AB,5"}, 'Loads!B18: the unit "t/m" does not fit'),
        (
            {"Members": "member,from,to,E [GPa],size [mm2]|AB,A,B,200,5"},
            'The column "size [mm2]" is not known',
        ),
        ({"Supports": "node,how|A,fixed"}, 'The column "how" is not known'),
        ({"Nodes": "node,x [mm]|A,0|B,a + 1 m|C,9000", "Parameters": "symbol,value|a,3500"}, "not clear"),
        ({"Nodes": "node,x [m]|A,0|B,L|C,2L", "Loads": "member,Fy [N],at [mm]|AB,1,L/2"}, "L is in mm here"),
        ({"Loads": "node,Fy [kN],Mz|B,P,P*a"}, "has no unit"),
    ],
)
def test_refusals_name_the_cause(changed, said):
    assert said in refusal(**changed)


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Loads": "node,member,w,direction,dy|,AB,4,down|A,,,down,0.01"}, "would not turn this row's dy"),
        (
            {"Loads": "member,w,direction,self weight|AB,1,down|,,x,1"},
            "would not turn this row's self weight",
        ),
        ({"Loads": "self weight,start,end|1,0,3"}, "bound only a distributed load"),
        ({"Find": "quantity,node,at,direction|deflection,A,3,down"}, "this row names a node"),
        ({"Find": "quantity,member,at|energy,AB,3"}, "that of a whole member"),
        ({"Redundants": "node,direction,at|A,y,2"}, "this row names a node"),
        ({"Supports": "node,type,dy|A,fixed,0.01"}, "belongs in Loads"),
        ({"Supports": "node,type,uy|A,fixed,1"}, "under type alone"),
    ],
)
def test_a_cell_that_cannot_apply_is_not_passed_over(changed, said):
    assert said in refusal(BARE, **changed)
