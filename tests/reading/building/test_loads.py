"""Loads given as a size and a direction, and loads that vary along a member."""

import pytest

from castig_xl.reading import read_model, read_text, sheets_of
from tests.reading.worksheets import BARE, TABLES, assert_is_the_beam, cells, model, refusal, text, warnings


@pytest.mark.parametrize(
    "loads",
    [
        "node,member,P [kN],w [kN/m],direction|B,,15,,down|,BC,,2.5,down",
        "node,member,force,UDL,dir|B,,-15 kN,,y|,BC,,2.5e3 N/m,-y",
        "node,W [N],direction|B,1.5e+4,down||Loads|member,load [kN/m],sense|BC,+2.5,Down",
        "node,member,P [kN],w [kN/m],direction|B,,10+5,,down|,BC,,3-0.5,down",
    ],
)
@pytest.mark.parametrize("host", [read_text, lambda source: sheets_of(cells(source))])
def test_a_size_and_a_direction(loads, host):
    read = read_model(host(text(Loads=loads)))
    assert_is_the_beam(read)
    assert not read.warnings


def test_moments():
    assert model(BARE, Loads="node,Fx,Fy,M|B,1,2,3").loads.nodal.force.tolist() == [[1, 2, 0, 0, 0, 3]]
    read = model(BARE, Loads="node,P,M,direction|B,,3,cw|C,2,,left")
    assert read.loads.nodal.force.tolist() == [[0, 0, 0, 0, 0, -3], [-2, 0, 0, 0, 0, 0]]


@pytest.mark.parametrize(
    ("loads", "said"),
    [
        ("member,w [kN/m]|AB,4", 'Head the column "wy [kN/m]" and type downward loads as negative'),
        ("member,UDL|AB,w", 'Head the column "wy"'),
        ("node,P (kN)|B,4", 'Head the column "Fy [kN]"'),
        ("member,load [kN/m]|AB,4", '"wy [kN/m]"'),
        ("node,P [kN],direction|B,-4,down", "both the sign"),
        ("node,P [kN],direction|B,(4),down", "both the sign"),
        ("node,P [kN],direction|B,4,", "no direction"),
        ("node,P [kN],direction|B,4,cw", "along an axis"),
        ("node,P [kN],direction|B,#REF!,down", "#REF!"),
        ("node,M [kNm],direction|B,4,down", "about an axis"),
        ("node,type,value,direction|B,moment,4,z", "which way"),
        ("node,Fz [kN],M [kNm]|B,1,4", "needs an axis"),
    ],
)
def test_unclear_loads_are_refused_with_what_to_write(loads, said):
    assert said in refusal(Loads=loads)


def test_an_untitled_load_without_a_direction_is_refused():
    assert "which way" in refusal(Loads=None, Find=TABLES["Find"] + "||member,w|AB,4")


@pytest.mark.parametrize(("load", "warned"), [("-w*x/L", True), ("-w*xi", False)])
def test_x_in_a_distributed_load_is_warned_of(load, warned):
    assert ("is a constant" in warnings(model(BARE, Loads=f"member,wy|AB,{load}"))) == warned
