"""Laws, cases and notes of which a part would be passed over."""

import pytest

from castig_xl.errors import CastigError
from tests.reading.doubted import SPAN, accepted, doubts, solved, withheld
from tests.reading.worksheets import model, warnings


def spring(law, force):
    return {
        "Nodes": "node,x|A,0|B,1",
        "Members": f"member,from,to,law|AB,A,B,{law}",
        "Supports": "node,type|A,x",
        "Loads": f"node,Fx|B,{force}",
        "Find": "name,quantity,node,direction|u,deflection,B,x",
    }


@pytest.mark.parametrize(
    "law", ["(3*F-abs(F))/20", "(F+abs(F))/20", "(3*F-sqrt(F^2))/20", "(3*F-(F*F)^0.5)/20"]
)
def test_a_law_with_its_own_branch_is_doubted_only_in_compression(law):
    assert "member AB comes out in compression" in withheld("unused", spring(law, -4))
    assert accepted("unused", spring(law, -4))["u"] == pytest.approx(-0.4)
    assert solved(spring(law, 4)).answers["u"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("law", "shortening"),
    [
        ("F*abs(F)/10", 1.6),
        ("abs(F)^1.5/10", 0.8),
        ("F/10+F^2/10", 2),
        ("F/10+(F-3+abs(F-3))/2", 1.4),
        ("F/10+(2*F+abs(F-3)-abs(F+3))/2", 1.4),
    ],
)
def test_a_law_that_is_meant_to_be_mirrored(law, shortening):
    assert solved(spring(law, -4)).answers["u"] == pytest.approx(-shortening)


def reaction_in(case):
    return f"name,quantity,node,direction,case|R,reaction,A,up,{case}"


def test_a_load_in_no_combination_withholds_only_the_combinations():
    tables = SPAN | {
        "Loads": "case,member,wy|,AC,-3|live,AC,-1",
        "Combinations": "combination,case,factor|ULS,live,1.5",
    }
    assert "Loads!A17: this load has a blank case" in withheld("unused", tables, Find=reaction_in("ULS"))
    assert accepted("unused", tables, Find=reaction_in("ULS"))["R"] == pytest.approx(6)
    analysis = solved(tables)
    assert (analysis.answers["R"], analysis.reaction("A", "up", "live")) == pytest.approx((16, 4))


def test_a_case_typed_only_at_the_head_of_its_loads():
    tables = SPAN | {"Loads": "case,member,wy|Dead,AC,-3|,AC,-2|live,AC,-1"}
    assert "it is not in Dead" in withheld("unused", tables, Find=reaction_in("dead"))
    assert accepted("unused", tables, Find=reaction_in("dead"))["R"] == pytest.approx(12)
    analysis = solved(tables)
    assert (analysis.answers["R"], analysis.reaction("A", "up", "live")) == pytest.approx((24, 4))
    with pytest.raises(CastigError, match="blank case"):
        analysis.reaction("A", "up", "dead")


@pytest.mark.parametrize(
    "loads", ["dead,AC,-1|dead,AC,-2|,AC,-5", ",AC,-5|dead,AC,-3|,AC,-5", "dead,AC,-3|,AC,0"]
)
def test_other_blank_cases_are_no_doubt(loads):
    assert solved(Loads=f"case,member,wy|{loads}", Find=reaction_in("dead")).answers["R"] == pytest.approx(12)


def test_self_weight_that_is_only_named():
    loads = "member,wy|AC,-3|Self weight"
    assert "read as a note" in withheld("unused", Loads=loads)
    assert accepted("unused", Loads=loads)["R"] == pytest.approx(12)
    heavy = "member,from,to,EI,A,density|AC,A,C,2000,1,1"
    assert "read as a note" in withheld("unused", Members=heavy, Loads="member,wy|Self weight|AC,-3")


@pytest.mark.parametrize("loads", ["Self weight|AC,-1|Imposed|AC,-2", "AC,-3|# Self weight"])
def test_self_weight_as_a_heading_or_a_comment(loads):
    assert solved(Loads=f"member,wy|{loads}").answers["R"] == pytest.approx(12)


def test_self_weight_that_is_taken_away_again_is_warned_of():
    read = model(SPAN, Members="member,from,to,EI,A,density|AC,A,C,2000,1,1", Loads="self weight|1|-0.1")
    assert "act upward" in warnings(read)
    assert not doubts(read)


def with_cases(first, second):
    return {
        "Loads": f"case,member,wy|{first},AC,-3|{second},AC,-1",
        "Combinations": f"combination,case,factor|ULS,{first},1.5",
        "Find": "name,quantity,node,direction,case|R,reaction,A,up,ULS",
    }


@pytest.mark.parametrize("slip", ["live.", "lve", "lvie", "liive", "ｌｉｖｅ", "li ve"])
def test_a_misspelt_case_that_a_combination_would_miss(slip):
    assert 'Did you mean "live"' in withheld("unused", **with_cases("live", slip))
    assert accepted("unused", **with_cases("live", slip))["R"] == pytest.approx(18)


@pytest.mark.parametrize(
    "names",
    [
        *("W+ W-", "live1 live2", "windx windy", "wind winds", "Ta TA", "1.1 11", "snow slow", "DL LL"),
        *("Wind_LR Wind_RL", "WindNS WindSN", "Live_I Live_II"),
    ],
)
def test_cases_that_differ_on_purpose(names):
    assert solved(**with_cases(*names.split())).answers["R"] == pytest.approx(18)
