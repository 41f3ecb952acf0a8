"""Near pairs of unread input: one that may change the structure, and one that only looks so."""

import pytest

from castig_xl import udfs
from castig_xl.errors import CastigError
from castig_xl.reading import read_model
from tests.reading.locating.test_passed_over import (
    TRUSS,
    assert_is_doubted,
    both_hosts,
    doubts,
    placings,
    with_column,
)
from tests.reading.worksheets import TABLES, cells, model, text

CANTILEVER = {
    "Nodes": "node,x|A,0|B,3",
    "Members": "member,from,to,EI|AB,A,B,90",
    "Supports": "node,type|A,fixed",
    "Find": "name,quantity,node,direction|sag,deflection,B,down",
}
LOADED = CANTILEVER | {"Loads": "case,member,wy|G,AB,-2|Q,AB,-5"}
SIMPLE = LOADED | {"Supports": "node,type|A,pin|B,roller"}


def doubts_with(column, base=TABLES, title="Members"):
    return doubts(model(base, **with_column(title, column, base)))


@pytest.mark.parametrize(
    "column",
    [
        *("loads|uniform 7|", "loads|point -9 at 1|", "load|rho*g*A|", "loads||udl 2.5; point 9 at 1"),
        *("load/m|7|", "wstart|7|", "P|9|", "torque|4|", "total load|30|", "unit load|7|"),
        *("live load||2.5", "horizontal load||2.5", "extra load||2.5", "load type,value|,|udl,7"),
        *("load type|UDL|", "load [kg/m]|70|", "ultimate load [kN/m]|7|"),
        *("end fixity|0|1", "end fixity|0.5|1", "rigid start|no|yes", "fixed end|FALSE|TRUE", "kr to|0|"),
        *("moment connection|no|yes", "pin-ended|yes|", "pinjointed|x|", "jpin|1|0", "RelJ|1|0"),
        *("truss|TRUE|FALSE", "connection|simple|rigid", "support|roller|", "supported|yes|"),
        *("takes compression|no|yes", "compression|yes|no", "tension|yes|no", "is cable|TRUE|", "Seil|ja|"),
    ],
)
def test_a_column_of_members_that_matters(column):
    for sheets in both_hosts(text(**with_column("Members", column))):
        assert_is_doubted(sheets)


@pytest.mark.parametrize(
    "column",
    [
        *("loads|see drawing|", "load type||UDL", "load type|D|W", "vertical load||2.5", "dead load||2.5"),
        *("self weight [kg]|190|44", "load [kg]|190|44", "load %|60|40", "governing load|D|W"),
        *("ultimate load [kN]|90|40", "squash load|90|40", "working load|60|20", "P,V,M|3,4,5|6,7,8"),
        *("torque [kN m]|3|4", "bolt torque|90|90", "service temperature|20|20", "weld gap|2|2"),
        *("lateral restraint|yes|no", "supports|slab|roof", "left support|A|B", "rel|0.4|0.6"),
        *("end fixity|1|1", "rigid start|yes|yes", "rigid|no|no", "rigid end [m]|0|0", "kr to|-|"),
        *("fixed end moment|0|4", "takes compression|yes|yes", "tension|4|0"),
        *("cable|no|no", "truss|1|2"),
    ],
)
def test_a_column_of_members_that_does_not(column):
    assert not doubts_with(column)


@pytest.mark.parametrize("column", ["P [kN]|8|-10", "unit load|1.3|-1.7", "truss|yes|yes", "end fixity|0|0"])
def test_on_bars_these_say_nothing_new(column):
    assert not doubts_with(column, TRUSS)


def test_a_pin_where_the_beam_turns_freely_anyway():
    assert not doubts_with("connection|simple", SIMPLE)
    assert not doubts_with("fixed start,fixed end|TRUE,FALSE", LOADED)
    assert doubts_with("fixed start,fixed end|FALSE,TRUE", LOADED) == ["unused"]
    assert doubts_with("end fixity|0", LOADED) == ["unused"]


@pytest.mark.parametrize(
    ("column", "is_reminder"),
    [
        *((column, True) for column in ("dead load|2", "live load|5", "total load|7", "total load|21")),
        *((column, False) for column in ("live load|2", "snow|5", "total load|8", "lateral load|5")),
    ],
)
def test_a_reminder_is_of_the_same_case_and_direction(column, is_reminder):
    assert doubts_with(column, LOADED) == ([] if is_reminder else ["unused"])


def test_a_second_load_of_the_same_size_at_a_node():
    assert doubts(model(TRUSS, Loads=None, Nodes="node,x,y,Fy,Fy2|1,0,0,,|2,0,3,,|3,4,0,-6,-6")) == ["unused"]
    assert doubts(model(TRUSS, Wind="node,H|3,6")) == ["unused"]
    assert doubts_with("horizontal load|||6", TRUSS, "Nodes") == ["unused"]
    assert not doubts_with("vertical load|||6", TRUSS, "Nodes")


def test_what_supports_bear_is_no_load():
    assert not doubts_with("bearing pressure [kPa]|150|150", title="Supports")
    assert not doubts_with("soil pressure|150|150", title="Supports")
    assert doubts_with("soil pressure|150|150") == ["unused"]
    assert not doubts(model(**{"Bearing schedule": "node,type,load [kN]|A,fixed,50|C,sliding,50"}))


def test_a_title_that_says_results():
    for sheets in placings("Member loads (results)|member,load [kN]|AB,3"):
        assert not doubts(read_model(sheets))


@pytest.mark.parametrize("header", ["w", "UDL"])
def test_intensities_under_member_forces_are_loads(header):
    with pytest.raises(CastigError, match="does not say which way"):
        model(CANTILEVER, **{"Member Forces": f"member,{header}|AB,-3"})


def test_any_words_under_loads_count_if_there_are_no_others():
    assert doubts_with("loads|triangular", CANTILEVER) == ["unused"]


UNKNOWN_NUMBERS = [
    with_column("Members", "belasting|3", CANTILEVER),
    with_column("Members", "max load|3", CANTILEVER),
    with_column("Nodes", "kuorma||3", CANTILEVER),
    {"Krachten": "knoop,grootte|B,3"},
]


@pytest.mark.parametrize("changed", UNKNOWN_NUMBERS)
def test_the_zeros_of_a_model_with_no_loads_are_withheld(changed):
    source = text(CANTILEVER, **changed)
    assert "has no loads" in str(udfs.CASTIG_DEFLECTION(cells(source), "B", "y"))
    accepted = cells(f"{source}\nOptions\naccept,unused")
    assert udfs.CASTIG_DEFLECTION(accepted, "B", "y") == 0


@pytest.mark.parametrize("changed", [*UNKNOWN_NUMBERS, with_column("Members", "cost|3", CANTILEVER)])
def test_what_needs_no_loads_is_still_given(changed):
    rows, tip = cells(text(CANTILEVER, **changed)), 3**3 / (3 * 90)
    assert udfs.CASTIG_INDETERMINACY(rows) == 0
    assert udfs.CASTIG_FLEXIBILITY_MATRIX(rows, [["B", "y"]])[-1][-1] == pytest.approx(tip)
    assert udfs.CASTIG_INFLUENCE(rows, "deflection", "B", "down")[-1][-1] == pytest.approx(tip)


@pytest.mark.parametrize("column", ["cost|3", "weight|3", "# belasting|3", "kleur|rood", "belasting|0"])
def test_zeros_beside_the_users_own_column_are_given(column):
    rows = cells(text(CANTILEVER, **with_column("Members", column, CANTILEVER)))
    assert udfs.CASTIG_DEFLECTION(rows, "B", "y") == 0
