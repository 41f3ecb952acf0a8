"""What other programs' columns and tables are told, and that doing as told gives the right number."""

import math

import pytest

from castig_xl.errors import CastigError
from tests.reading.doubted import SPAN, accepted, doubts, solved, withheld
from tests.reading.locating.test_passed_over import with_column
from tests.reading.worksheets import model, refusal, warnings

# A quarter circle of radius 2 about O, built in at A.
HOOK = {
    "Nodes": "node,x [m],y [m]|A,2,0|B,0,2|O,0,0",
    "Members": "member,from,to,EI [kN*m^2]|AB,A,B,100",
    "Supports": "node,type|A,fixed",
    "Loads": "node,Fy [kN]|B,-5",
    "Find": "name,quantity,node,direction|sag,deflection,B,down",
}
# A rafter of length 5 and span 4.
RAFTER = SPAN | {"Nodes": "node,x,y|A,0,0|C,4,3"}
# Two spans of 4, built in at A.
PROPPED = SPAN | {
    "Nodes": "node,x,y|A,0,0|B,4,0|C,8,0",
    "Members": "member,from,to,EI|AB,A,B,2000|BC,B,C,2000",
    "Supports": "node,type|A,fixed|C,roller",
    "Loads": "member,wy|BC,-3",
}


@pytest.mark.parametrize(
    "column",
    [
        *("centre|O", "center|0;0", "centre x [m]|0", "arc centre|O", "curved|yes", "curve|yes", "arc|90"),
        *("arc radius|2", "radius of curvature [m]|2", "radius|2", "radius [m]|2", "radius [mm]|2000"),
        *("R [m]|2", "radius|R", "geometry|arc", "shape|curved"),
    ],
)
def test_a_column_that_describes_an_arc(column):
    changed = with_column("Members", column, HOOK)
    assert "sweep" in withheld("unused", HOOK, **changed)
    chord = 2 * math.sqrt(2)
    assert accepted("unused", HOOK, **changed)["sag"] == pytest.approx(5 * 2**2 * chord / 3 / 100)
    swept = with_column("Members", "sweep|90", HOOK | changed)
    assert solved(HOOK, **swept).answers["sag"] == pytest.approx(math.pi / 4 * 5 * 2**3 / 100)


@pytest.mark.parametrize(
    "column",
    [
        *("radius [mm]|25", "radius mm|25", "radius [m]|0.05", "radius|25 mm", "radius of gyration [m]|2"),
        *("r [m]|2", "R|40", "R [kN]|40", "curved|no", "arc|0", "radius|straight", "radius|inf", "curve|b"),
        *("cost centre|O", "centre [mm]|600", "curvature|0.01", "root radius [mm]|15", "geometry|arch"),
    ],
)
def test_a_column_that_describes_no_arc(column):
    assert not doubts(model(HOOK, **with_column("Members", column, HOOK)))


@pytest.mark.parametrize(
    "members",
    [
        "member,from,to,EA [kN],radius [m]|AB,A,B,100,2",
        "member,from,to,E [GPa],I,radius|AB,A,B,200,pi*r^4/4,r",
        "from,to,EI [kN*m^2],centre x [m],centre y [m]|A,B,1,1,1|B,O,1,0,1|O,A,1,1,0",
    ],
)
def test_bars_radii_of_sections_and_midpoints_are_no_arcs(members):
    assert not doubts(model(HOOK, Members=members))


@pytest.mark.parametrize(
    "column",
    [
        *("projected|yes", "on plan|TRUE", "local|x", "perpendicular|yes", "measured|on plan"),
        *("type|projected", "what|snow on plan", "coordinate system|local", "acting|normal to roof"),
    ],
)
def test_a_column_that_gives_a_loads_axes(column):
    changed = with_column("Loads", column, RAFTER)
    assert "headed axes" in withheld("unused", RAFTER, **changed)
    assert accepted("unused", RAFTER, **changed)["R"] == pytest.approx(3 * 5 / 2)
    mended = with_column("Loads", "axes|projected", RAFTER | changed)
    assert solved(RAFTER, **mended).answers["R"] == pytest.approx(3 * 4 / 2)


@pytest.mark.parametrize(
    ("base", "column"),
    [
        *((RAFTER, each) for each in ("projected|no", "duration|normal", "origin|local", "direction|y")),
        *((RAFTER, each) for each in ("drawing|shown on plan", "basis|not projected", "system|global")),
        *((SPAN, each) for each in ("projected|yes", "acting|perpendicular")),
    ],
)
def test_a_column_that_changes_no_loads_axes(base, column):
    assert not doubts(model(base, **with_column("Loads", column, base)))


def test_flags_of_axes_as_numbers_and_a_direction_that_the_header_denies():
    assert "headed axes" in refusal(RAFTER, Loads="member,wy,projected|AC,-3,1")
    assert "Fx or wx" in withheld("unused", RAFTER, Loads="member,wy,direction|AC,3,x")


@pytest.mark.parametrize("title", ["Moments", "Joint moments", "Couples", "Concentrated moments"])
def test_a_table_of_moments_beside_other_loads(title):
    # The force at A has the moment's digits, and is not what it repeats.
    changed = {"Loads": "node,member,Fy,wy|,AC,,-3|A,,-16,", title: "node,M|A,16"}
    assert "under Mz" in withheld("unused", **changed)
    assert accepted("unused", **changed)["R"] == pytest.approx(12 + 16)
    changed["Loads"] = "node,member,Mz,wy|,AC,,-3|A,,16,"
    assert solved(**changed).answers["R"] == pytest.approx(12 + 16 / 8)


@pytest.mark.parametrize(
    "title",
    ["Bending moments", "Support moments", "Fixed end moments", "Moments (results)", "Calculated moments"],
)
def test_a_table_of_moments_that_are_results(title):
    assert not doubts(model(SPAN, **{title: "node,M|A,16"}))


@pytest.mark.parametrize(
    "changed",
    [
        {"Members": "member,node i,node j,EI,End i,End j|AB,A,B,2000,rigid,pinned|BC,B,C,2000,rigid,rigid"},
        {"Members": "member,node i,node j,EI,End i,End j|AB,A,B,2000,fixed,hinge|BC,B,C,2000,fixed,fixed"},
        {"Supports": PROPPED["Supports"] + "||Hinges|node|B"},
        {"Supports": PROPPED["Supports"] + "||Internal hinges|B"},
        {"Members": "member,from,to,EI,End 1,End 2|AB,A,B,2000,,pin|BC,B,C,2000,,"},
        {"Members": "member,from,to,EI,i,j|AB,A,B,2000,rigid,pinned|BC,B,C,2000,rigid,rigid"},
        {"Hinges": "node,type|B,hinge"},
        {"Member releases": "member,i,j|AB,rigid,pinned"},
        {"Member releases": "member,i,j|AB,0,1"},
        {"Releases": "member,start,end|AB,,Mz"},
    ],
)
def test_hinges_typed_another_way_get_one_remedy(changed):
    said = withheld("unused", PROPPED, **changed)
    assert "from, to or both in a column of Members headed hinge" in said
    assert "\n" not in said
    # With a hinge at B, half of the load on BC goes to A.
    members = "member,from,to,EI,hinge|AB,A,B,2000,to|BC,B,C,2000,"
    assert solved(PROPPED, Members=members).answers["R"] == pytest.approx(6)


def test_releases_do_not_displace_members_that_have_no_title():
    said = withheld(
        "unused", PROPPED, Members=None, Steel=PROPPED["Members"], **{"Member releases": "member,i,j|AB,,M"}
    )
    assert "headed hinge" in said


def test_hinges_of_members_that_have_no_stiffness():
    said = refusal(PROPPED, Members="from,to|A,B|B,C", Loads="node,Fy|B,-1|Z,1", Hinges="node|B")
    assert "headed hinge" in said


def test_rigid_ends_and_a_second_table_of_pinned_members_are_sound():
    ends = "member,node i,node j,EI,End i,End j|AC,A,C,2000,rigid,fixed"
    assert solved(Members=ends).answers["R"] == pytest.approx(12)
    read = model(
        PROPPED,
        Members=None,
        **{"Beam members": PROPPED["Members"], "Pinned members": "member,i,j,EA|AC,A,C,9"},
    )
    assert len(read.members.names) == 3


def test_a_misspelt_hinge_is_told_what_to_type_before_how_to_drop_it():
    said = refusal(PROPPED, **with_column("Members", "hinge j|yes|", PROPPED))
    assert said.index("from, to or both") < said.index("#")


def test_a_settlement_in_supports():
    supports = "node,type,settlement|A,fixed,|C,roller,0.01"
    assert "in Loads, under node and dy" in withheld("unused", Supports=supports)
    answers = solved(Supports=supports, Loads="node,dy|C,-0.01").answers
    assert answers["R"] == pytest.approx(3 * 2000 * 0.01 / 8**3)


@pytest.mark.parametrize(
    ("word", "remedy"),
    [
        *(
            (word, "remove those that would go slack")
            for word in ("tension only", "Cable", "compression-only")
        ),
        *((word, "sweep") for word in ("arc", "curved")),
    ],
)
def test_types_that_are_typed_otherwise(word, remedy):
    said = refusal(SPAN, Members=f"member,from,to,type,EA|AC,A,C,{word},5")
    assert remedy in said
    assert "Did you mean" not in said


def test_point_loads_with_a_direction_are_no_supports():
    table = "joint,P,direction|A,5,down"
    assert solved(**{"Point Loads": table}).answers["R"] == pytest.approx(12 + 5)
    said = withheld("unused", Crane=table)
    assert "in Loads" in said
    assert "Supports" not in said


@pytest.mark.parametrize(
    ("changed", "remedies"),
    [
        ({"Supports": "node,type,kr|A,pin,5|C,roller,"}, ['"krz"']),
        ({"Loads": "member,w1,w2|AC,-3,0"}, ['"wy"', '"wy end"']),
        ({"Loads": "node,Torque [kNm]|C,1"}, ["under Mx"]),
        ({"Loads": "node,member,torque|C,,1"}, ["under Mx"]),
        ({"Loads": "node,T [kNm]|C,1"}, ["Mx"]),
    ],
)
def test_headers_lead_to_their_columns(changed, remedies):
    with pytest.raises(CastigError) as caught:
        model(SPAN, **changed)
    assert all(remedy in each.message for remedy, each in zip(remedies, caught.value.problems, strict=True))


STEEL = HOOK | {"Members": "member,from,to,E [GPa],A [cm2],I [cm4]|AB,A,B,210,53.8,8356"}


@pytest.mark.parametrize("column", ["G [kg/m]|42.2", "G [kgf/m]|42.2", "W (lb/ft)|28", "G [kN/m]|0.414"])
def test_a_catalogues_weight_is_the_users_own(column):
    assert solved(STEEL, **with_column("Members", column, STEEL)).answers == solved(STEEL).answers


@pytest.mark.parametrize(
    "column", ["w (lb/ft)|28", "W (lb/ft)|-28", "W (lb/ft)|900", "G [kN/m]|4", "W (klf)|1.2"]
)
def test_a_load_under_such_a_header_is_doubted(column):
    assert "in Loads" in withheld("unused", STEEL, **with_column("Members", column, STEEL))


def test_a_sections_name_beside_its_properties():
    said = warnings(model(STEEL, **with_column("Members", "section|IPE 300", STEEL)))
    assert "the properties typed in this row are used" in said


@pytest.mark.parametrize("first", ["name", "combination"])
def test_an_unknown_combination_leads_to_the_table_that_was_not_read(first):
    said = refusal(
        SPAN,
        Loads="case,member,wy|dead,AC,-3|live,AC,-1",
        Combinations=f"{first},dead,live|ULS,1.35,1.5",
        Find="name,quantity,node,direction,case|R,reaction,A,up,ULS",
    )
    assert "the headers combination, case and factor" in said.splitlines()[0]
