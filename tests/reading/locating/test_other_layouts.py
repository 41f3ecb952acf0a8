"""Supports and loads in Nodes, and properties in further tables."""

import pytest
from click.testing import CliRunner

from castig_xl.cli import castig
from castig_xl.errors import CastigError
from castig_xl.exercises.authoring.exercise import load_exercise
from castig_xl.mechanics.solution import Solution
from castig_xl.office.sizing.starting import read_for_sizing
from castig_xl.reading import Sheet, read_file, read_model, read_text, sheets_of
from tests.reading.worksheets import BARE, TABLES, assert_is_the_beam, cells, model, refusal, text

BARE_MEMBERS = "member,from,to|AB,A,B|BC,B,C"
SPREAD = "member,wy [kN/m]|BC,-2.5"
# A 3-4-5 bracket: the strut carries -8 kN and the tie 10 kN.
BRACKET = {
    "Nodes": "node,x [m],y [m],support,Fy [kN]|1,0,0,pin,|2,0,3,pin,|3,4,0,,-6",
    "Members": "member,from,to|a,1,3|b,2,3",
    "Properties": "member,E [GPa],A [mm^2]|b,200,500|a,200,400",
    "Find": "name,quantity,node,direction|y,deflection,3,down",
}
SAG = (8e3**2 * 4 / 400e-6 + 10e3**2 * 5 / 500e-6) / 200e9 / 6e3


def nodes(headers, a, b, c):
    return f"node,x [m],y [m],{headers}|A,0,0,{a}|B,4.5,0,{b}|C,9.125,0,{c}"


def sag(read):
    return -Solution(read).response().displacements[2, 1]


@pytest.mark.parametrize(
    "typed",
    [
        nodes("support,Fy [N]", "fixed,", ",-15000", "roller,"),
        nodes("Load y (kN),Fx,BC", "0,0,Fixed", "-15,0,free", "0,0,y"),
        nodes("type,Py [kN]", "fixed,", "-,-15", "roller,"),
        nodes("fix x,fix y,fix z,fix rx,fix ry,fix rz,Fy [kN]", "1,1,1,1,1,1,", "0,0,0,0,0,0,-15", ",x,,,,,"),
        nodes("ux,uy,uz,rx,ry,rz,Fy [kN]", "1,1,1,1,1,1,", "0,0,0,0,0,0,-15", "0,1,0,0,0,0,"),
        nodes("support,Fy", "fixed,", ",-15", "roller,").replace("|A", "|,,,,kN|A"),
    ],
)
@pytest.mark.parametrize("title", ["Nodes", "Nodes and loads", ""])
def test_supports_and_loads_in_nodes(typed, title):
    source = text({title: typed} | TABLES, **({} if title == "Nodes" else {"Nodes": None}), Supports=None)
    source = source.replace(TABLES["Loads"].replace("|", "\n"), SPREAD.replace("|", "\n"))
    source = source.replace(TABLES["Nodes"].replace("|", "\n"), typed.replace("|", "\n"))
    for sheets in (read_text(source), sheets_of(cells(source))):
        read = read_model(sheets)
        assert_is_the_beam(read)
        assert read.warnings == ()


def test_springs_cases_and_supports_in_both_places():
    typed = nodes("ky [N/m],case,Fx [N],M [N m]", "0,,,", "70,wind,5,3", "0,,,")
    read = model(Nodes=typed, Loads=None)
    assert dict(zip(read.supports.node.tolist(), read.supports.stiffness[:, 1], strict=True)) == {
        0: 0,
        1: 70,
        2: 0,
    }
    assert (list(read.loads.cases), read.loads.nodal.force.tolist()) == (["wind"], [[5, 0, 0, 0, 0, 3]])


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        (nodes("support,Fy [kN]", "fixd,", ",-15", "roller,"), 'Supports!D3: "fixd" is not a support'),
        (nodes("support,Fy [kN]", "fixed,", ",#REF!", "roller,"), "Loads!E4: the cell shows the error"),
        (nodes("support,Fy [kN]", "fixed,", ",-15|,,,,-4", "roller,"), "no node or member"),
        (nodes("support,Fy [kN],sense", "fixed,,", ",15,down", "roller,,"), "sign gives its sense"),
        (nodes("support,Fy [kN]", "fixed,", ",15,down", "roller,"), "does not turn the load"),
        (nodes("support,Fy [kN]", "fixed,", ",15", "roller,|down is positive"), "y is up"),
        (nodes("Rx,Ry,Mz", "1,1,1", "0,0,0", "0,1,0"), "could be a load or a support's flag"),
    ],
)
def test_faults_in_nodes_name_their_own_cells(typed, said):
    assert said in refusal(Nodes=typed, Supports=None)


def test_a_load_in_nodes_and_again_in_loads_is_in_doubt():
    assert [problem.doubt for problem in model(Nodes=nodes("Fy [N]", "", "-15000", "")).warnings] == ["copy"]
    assert not model(Nodes=nodes("Fy [N]", "", "-400", "")).warnings


def test_joint_types_are_no_supports():
    for typed in (nodes("type", "pin", "pin", "pin"), nodes("type", "fixed", "hinge", "roller")):
        read = model(Nodes=typed, Supports=None)
        assert (len(read.supports.node), read.warnings[0].doubt) == (0, "unused")


@pytest.mark.parametrize(
    "more",
    [
        {"Properties": "member,E [GPa],I [mm^4],A [mm^2]|BC,200,12500000,1200|ab,200,84500000,5380.5"},
        {"Steelwork": "element,E [GPa],Iz [mm^4],A [mm^2],#|BC,200,125e5,1200,|AB,200,845e5,5380.5,"},
        {
            "Materials": "bar,E [GPa]|AB,200|BC,200",
            "Sections": "member,I [cm^4],A [mm^2]|AB,8450,5380.5",
            "Areas": "member,I [mm^4],A [mm^2],E [MPa]|BC,12500000,12 cm^2,200000",
        },
        {"Members 2": "member,E [GPa],Ix [cm^4],Iy [cm4],A [mm2]|AB,200,8450,60,5380.5|BC,200,1250,9,1200"},
    ],
)
def test_properties_in_further_tables(more):
    source = text(Members=BARE_MEMBERS, **more)
    apart = [Sheet(title, cells(body.replace("|", "\n"))) for title, body in more.items()]
    for sheets in (
        read_text(source),
        sheets_of(cells(source)),
        [*apart, *read_text(text(Members=BARE_MEMBERS))],
    ):
        read = read_model(sheets)
        assert_is_the_beam(read)
        assert read.warnings == ()


@pytest.mark.parametrize(
    ("properties", "said"),
    [
        ("member,EI|AB,5|CB,5", 'A19: member "CB" is not in Members'),
        ("member,EI|AB,5|BC,5|AB,6", 'B20: EI of member "AB" is given otherwise in Members!B18'),
        ("member,EI|AB,5|BC,-5", "B19: EI is negative"),
        ("member,EI [m]|AB,5|BC,5", "Members!B17"),
    ],
)
def test_faults_in_properties_name_their_own_cells(properties, said):
    assert said in refusal(BARE, Members=BARE_MEMBERS, Supports="node,type|A,fixed", Properties=properties)


def test_a_property_in_members_and_in_a_further_table():
    assert_is_the_beam(model(Materials="member,E [MPa]|AB,200000"))
    assert "given otherwise" in refusal(Materials="member,E [MPa]|AB,70000")


@pytest.mark.parametrize("title", ["Members", "Sections"])
def test_ix_beside_iy_is_the_strong_axis(title):
    tables = {"Members": "member,from,to,E,A,Ixx,Iyy|AB,A,B,2,1,50,7|BC,B,C,2,1,50,7"}
    if title == "Sections":
        tables = {"Members": "member,from,to,section|AB,A,B,S|BC,B,C,S", title: "name,EA,EIx,EIy|S,2,100,14"}
    properties = model(BARE, **tables).members.properties
    assert (properties["EIz"][0], properties["EIy"][0]) == (100, 14)


def test_ix_beside_iy_and_iz_is_not_read():
    with pytest.raises(CastigError, match='"Ix" is not a column'):
        model(BARE, Members="member,from,to,E,Ix,Iy,Iz|AB,A,B,2,1,50,7")


def run(*arguments):
    result = CliRunner().invoke(castig, [*map(str, arguments)])
    assert result.exit_code == 0, result.output


def test_a_live_workbook_reads_back(tmp_path):
    (source := tmp_path / "bracket.csv").write_text(text(BRACKET))
    run("solve", source, "-o", tmp_path / "live.xlsx")
    sheets = read_file(tmp_path / "live.xlsx")
    assert not any("holds values" in str(cell) for sheet in sheets for row in sheet.rows for cell in row)
    read = read_model(sheets)
    assert (sag(read), read.warnings) == (pytest.approx(SAG), ())


def test_an_exercise_keeps_them_in_its_portable_form():
    portable = load_exercise(text(BRACKET, Exercise="title,A bracket").encode(), "bracket.csv").portable()
    assert sag(read_model(read_text(portable))) == pytest.approx(SAG)


@pytest.mark.parametrize("areas", ["b,200,500|a,200,400", "b,200,|a,200,"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_sizing_writes_areas_where_they_were_typed(areas, suffix, tmp_path):
    tables = {"Properties": f"member,E [GPa],A [mm^2]|{areas}", "Limits": "quantity,limit|stress,100 MPa"}
    (source := tmp_path / "bracket.csv").write_text(text(BRACKET, **tables))
    assert read_for_sizing(read_file(source)).members.properties["A"].all()
    run("size", source, "-o", target := tmp_path / f"sized.{suffix}")
    rows = [[str(cell) for cell in row if cell not in (None, "")] for row in read_file(target)[0].rows]
    assert ["member", "from", "to"] in rows
    assert read_model(read_file(target)).members.properties["A"] == pytest.approx([80e-6, 100e-6], rel=1e-3)
