"""Supports as flags, loads as a size and a direction, parameters in one cell, and stray tables."""

import pytest

from castig_xl.reading import Sheet, read_bytes, read_model, read_text, sheets_of
from tests.reading.worksheets import BARE, TABLES, assert_is_the_beam, cells, model, refusal, text

SPAN = {"Nodes": "node,x [m]|A,0|B,L|C,9.125"}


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


@pytest.mark.parametrize(
    "parameters",
    [
        "symbol,value|L = 4.5 m",
        "symbol,value|a,1.5 m|L=3*a",
        "symbol,value,unit|L = 4500,,mm",
        "L = 4.5 m",
        "a = 1500 mm|L = a + 3 m",
        "a = 1500 mm|L = 3a (left span)",
        "symbol,value|L,4.5 m|L = span of the beam|L = 4.5 m",
    ],
)
def test_a_parameter_in_one_cell(parameters):
    read = model(**SPAN, Parameters=parameters)
    assert_is_the_beam(read)
    assert not read.warnings


@pytest.mark.parametrize(
    "elsewhere",
    ["L = 4.5 m\n\n", "Take L=4.5 m and more\n\n", ",,,,,,,,L =,4.5\n", "L,=,4.5\n\n", "Given\nL = 4.5\n\n"],
)
def test_a_value_outside_parameters_is_warned_of(elsewhere):
    read = read_model(read_text(elsewhere + text(**SPAN)))
    assert read.exact
    assert "so L stays a symbol" in " ".join(map(str, read.warnings))


def test_a_table_that_begins_far_down_beside_a_long_one():
    rows = [["node", "x"], *([float(i), float(i)] for i in range(900))]
    for row, part in enumerate([["quantity", "node", "direction"], ["deflection", 1.0, "x"]], 300):
        rows[row] += part
    members = Sheet("M", [["from", "to", "EA"], *([float(i), i + 1.0, 1.0] for i in range(899))])
    assert len(read_model([Sheet("N", rows), members]).questions) == 1


def test_a_spoilt_table_on_a_sheet_of_its_own_is_warned_of():
    other = Sheet("Sheet2", [["name", "what", "node", "sense"], ["y", "deflection", "B", "y"]])
    assert "look like a table" in str(read_model([*read_text(text(Find=None)), other]).warnings[0])


@pytest.mark.parametrize("title", ["# prices", "Results"])
def test_a_block_marked_as_the_users_own_is_passed_over(title):
    assert not read_model(read_text(f"{title}\nitem,price\nbolt,3\nnut,1\n\n{text()}")).warnings


def test_words_that_pass_for_a_node_are_warned_of():
    assert "read as node D" in str(model(Nodes=TABLES["Nodes"] + "|D,see,plan").warnings[0])


def test_displacements_kept_on_another_sheet_are_not_loads():
    other = Sheet("Sheet2", [["node", "ux", "uy"], ["B", 0.001, -0.02]])
    assert_is_the_beam(read_model([*read_text(text()), other]))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Nodes\nnode,x [m],y [m]", "Nodes\nNode,Coordinates,\n,x [m],y [m]"),
        ("Nodes\nnode,x [m],y [m]", "Node,Coordinates,\nNode,x [m],y [m]"),
        ("node,x [m],y [m]", ",Coordinates,\nNode,x [m],y [m]"),
        (
            "member,from,to,E [GPa],I [mm^4],A [mm^2]",
            "Member,Nodes,,E [GPa],Properties,\n,from,to,,I [mm^4],A [mm^2]",
        ),
        ("Loads\n", "Loads,Loads,Loads,Loads\n"),
        (
            "Loads\nnode,member,Fy [N],wy [kN/m]\nB,,-15000,\n,BC,",
            ",,Loads\nFy [N],member,node,wy [kN/m]\n-15000,,B,\n,BC,",
        ),
        ("node,x", "#,x"),
        ("node,x", "Pt,x"),
        ("node,type", "Support,Type"),
        ("node,type", "Location,Boundary condition"),
        ("member,from,to", "Span,Left node,Right node"),
        ("I [mm^4]", "2nd moment of area (mm4)"),
        ("B,down", "B,↓"),
        ("B,down", "B,down\x00"),
        ("Nodes\n", "Title,Roof beam\nUnits,kN and m\n\nNodes\n"),
    ],
)
def test_headers_and_words_as_people_type_them(old, new):
    assert old in text()
    read = read_model(read_text(text().replace(old, new)))
    assert_is_the_beam(read)
    assert not read.warnings


@pytest.mark.parametrize(
    ("name", "page"),
    [("王小明", "gbk"), ("김민준", "cp949"), ("山田太郎", "cp932"), ("Пётр Ильин", "cp1251")],
)
def test_names_in_a_code_page(name, page, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "ascii")
    assert read_bytes(f"name,id\n{name},1\n".encode(page))[0].rows[1][0] == name


@pytest.mark.parametrize(
    "wide",
    [
        {"Supports": "node,ux,uy,uz,rx,ry,rz|A,1,1,1,1,1,1|C,0,1,0,0,0,0"},
        {"Loads": "node,member,P [N],w [kN/m],direction,note|B,,15000,,down|,BC,,2.5,down"},
    ],
)
def test_headers_that_run_on_under_a_table_beside(wide):
    nodes, members = TABLES["Nodes"].split("|"), ["Members", *TABLES["Members"].split("|")]
    beside = "".join(f"{left},{right}\n" for left, right in zip(nodes, members, strict=True))
    rest = {title: body for title, body in TABLES.items() if title not in ("Nodes", "Members", *wide)}
    read = read_model(read_text(beside + text(wide | rest)))
    assert_is_the_beam(read)
    assert not read.warnings


def test_a_parameter_in_one_cell_is_not_the_title_of_the_next_table():
    assert_is_the_beam(model(**SPAN, Find=None, Parameters="a = 1 m|L = 4.5*a||" + TABLES["Find"]))
