"""Unread input that looks like part of the structure withholds the answer. The user's own does not."""

import pytest

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import Sheet, read_model, read_text, sheets_of
from tests.reading.worksheets import TABLES, assert_is_the_beam, cells, model, text

TRUSS = {
    "Nodes": "node,x,y|1,0,0|2,0,3|3,4,0",
    "Members": "member,from,to,EA|1,1,3,1000|2,2,3,1000",
    "Supports": "node,type|1,pin|2,pin",
    "Loads": "node,Fy|3,-6",
}


def with_column(title, column, base=TABLES):
    """`column` is a header and its cells, parted by |."""
    rows = zip(base[title].split("|"), column.split("|"), strict=True)
    return {title: "|".join(f"{row},{cell}" for row, cell in rows)}


def doubts(read):
    return [problem.doubt for problem in read.warnings if problem.doubt]


def assert_is_doubted(sheets, doubt="unused"):
    """Accepted, the model is that of the tables which were read."""
    read = read_model(sheets)
    assert doubts(read) == [doubt]
    with pytest.raises(CastigError, match=f"accept, {doubt}"):
        Solution(read).response()
    accepted = read_model([*sheets, Sheet("Options", [["accept", doubt]])])
    assert Solution(accepted).response().displacements.any()
    if doubt == "unused":
        assert_is_the_beam(accepted)
        assert all(problem.unread for problem in read.warnings if problem.doubt)


def both_hosts(source):
    return read_text(source), sheets_of(cells(source))


def columns(title, *listed):
    return [(title, column) for column in listed]


@pytest.mark.parametrize(
    ("title", "column"),
    [
        *columns("Members", "loads|udl -3|", "UDL|3|", "w [kN/m]|-3|", "q|4|4", "line load|w|", "snow|2|3"),
        *columns(
            "Members", "P [kN]|3|4", "extra|udl -3|", "other|5 kN/m|", "g1 [kN/m]|2|2", "P1|10 kN at 2 m|"
        ),
        *columns("Members", "Streckenlast|3|", "charge répartie|3|", "carga de viento|3|", "carico|3|"),
        *columns("Members", "Fy [kN]|-3|", "self weight|yes|yes", "prestress [kN]|20|", "load from roof|3|"),
        *columns("Members", "i node pin|1|0", "StartPin|TRUE|", "pinned end|j|", "pin|both|", "Gelenk|ja|"),
        *columns("Members", "release from|M|", "release to||Mz", "kr from|500|", "kr to [kNm/rad]||5"),
        *columns("Members", "moment release|yes|no", "hinge at [m]|2|", "ends|pin-pin|", "rotule|oui|"),
        *columns("Members", "connection|rigid|pinned", "end condition|FP|", "left|fixed|fixed"),
        *columns("Members", "acts|tension|", "gap [mm]|2|", "tension only|x|", "behaviour|tension-only|"),
        *columns("Members", "path y|xi*(1-xi)|", "arch rise [m]|1|", "thick arc|yes|", "nur Zug|1|"),
        *columns("Members", "|pinned|", "|udl -3|"),
        *columns("Nodes", "hinge||yes|", "type|fixed|hinge|roller", "load||20|", "P [kN]||7|"),
        *columns("Nodes", "Kraft||5|", "wind [kN]||5|", "applied moment||5|", "settlement [mm]|||4"),
        *columns("Nodes", "support|pin||roller", "support|fixed|roller|roller", "Auflager||fest|"),
        *columns("Nodes", "support||yes|", "ux|1|1|0", "fix x|1|0|1", "||roller|", "spring||200|"),
        *columns("Supports", "acts||up", "gap [mm]||3", "stiffness||500", "spring [kN/m]||40"),
        *columns("Supports", "settlement||0.01", "fix rz|1|1", "behaviour||compression only"),
        *columns("Loads", "pattern||yes", "direction||local", "support|roller|", "also|udl -7|"),
    ],
)
def test_a_structural_column(title, column):
    for sheets in both_hosts(text(**with_column(title, column))):
        assert_is_doubted(sheets)


@pytest.mark.parametrize(
    ("title", "column"),
    [
        *columns("Members", "cost|3|4", "weight|3|4", "weight [kN/m]|0.4|0.3", "material|steel|cable"),
        *columns("Members", "rise|0|1", "force [kN]|3|-4", "N [kN]|3|-4", "nature|tension|"),
        *columns("Members", "capacity [kN]|3|4", "buckling load|3|4", "load capacity [kN/m]|30|40"),
        *columns("Members", "pin diameter|20|20", "pin [mm]|20|20", "pin|M20|M24", "pin colour|red|"),
        *columns("Members", "utilisation|0.4|0.9", "comments|pinned|udl -3", "# udl|3|3", "w [mm]|80|90"),
        *columns("Members", "fy [MPa]|355|355", "Fy|50|50", "W [cm3]|500|90", "EA over L [kN/m]|5|6"),
        *columns("Members", "udl|0|0", "pinned|no|no", "hinge at||", "acts|-|-", "loads|none|none"),
        *columns("Members", "udl||2.5", "connection|rigid|welded", "purpose|supports the roof|tie beam"),
        *columns("Members", "last checked|May|June", "load case|dead|live", "tension [kN]|4|0"),
        *columns("Members", "|fixed to the wall by bolts|", "status|ok|Load 1", "mass [kg/m]|42|20"),
        *columns("Nodes", "support|fixed||roller", "support|yes|no|yes", "type|support|joint|support"),
        *columns("Nodes", "load [kN]||15|", "Ry [kN]|9||4", "reaction [kN]|9||4", "M [kNm]|9|3|0"),
        *columns("Nodes", "uy|0|-0.02|0", "fix y|1|0|1", "level|1|1|2", "joint type|rigid|rigid|rigid"),
        *columns("Nodes", "distance to support|0|4.5|0", "dx|0|1|1", "deflection [mm]|0|3|0"),
        *columns("Supports", "bearing|fixed|fixed", "supplier|Acme|Acme", "reaction [kN]|9|4"),
        *columns("Supports", "support name|wall|pier", "capacity [kN]|90|40"),
        *columns("Loads", "type|point|udl", "load type|dead|live", "pattern|no|no", "origin|Load 1|wind"),
        *columns("Loads", "shown|point 15 kN|udl 2.5 kN/m"),
        *columns("Find", "support|pin", "load|dead"),
    ],
)
def test_a_column_of_the_users_own(title, column):
    for sheets in both_hosts(text(**with_column(title, column))):
        read = read_model(sheets)
        assert_is_the_beam(read)
        assert not doubts(read)
        assert all(problem.unread for problem in read.warnings)


@pytest.mark.parametrize(
    ("title", "column"),
    [
        *columns("Members", "ends|pinned|pinned", "i node pin|1|1"),
        *columns("Nodes", "joint type|pin|pin|pin", "type|pinned|pinned|pinned", "hinge|||yes"),
    ],
)
def test_pins_change_nothing_in_a_truss(title, column):
    read = model(TRUSS, **with_column(title, column, TRUSS))
    assert (doubts(read), read.supports.node.tolist()) == ([], [0, 1])


def test_a_coordinate_under_no_header_or_an_unknown_one():
    for header in ("", "height"):
        source = text(TRUSS, Nodes=f"node,x,{header}|1,0,0|2,1,3|3,4,0")
        assert doubts(read_model(sheets_of(cells(source)))) == ["unused"]


def placings(block):
    """First, after each table, beside them, and on a sheet of its own."""
    rows = cells(block.replace("|", "\n"))
    titles = list(TABLES)
    for count in range(len(titles) + 1):
        before, after = (
            {title: TABLES[title] for title in part} for part in (titles[:count], titles[count:])
        )
        yield sheets_of(
            [*(cells(text(before)) if before else []), [], *rows, [], *(cells(text(after)) if after else [])]
        )
    padded = [[*row, *[None] * (9 - len(row))] for row in cells()]
    yield sheets_of([[*row, *more] for row, more in zip(padded, rows + [[]] * len(padded), strict=False)])
    yield [*read_text(text()), Sheet("Sheet2", rows)]


@pytest.mark.parametrize(
    "block",
    [
        "Hinges|member,end|AB,to",
        "Releases|member,release|AB,to",
        "Ends|member,left,right|AB,rigid,pinned",
        "Springs|node,stiffness|B,500",
        "Axles|case,load,offset|truck,50,0|truck,80,3",
        "Axles|load,offset|50,0|80,3",
        "Constraints|node,dof|B,y",
        "Lasten|Knoten,Kraft|B,-7",
        "Gelenke|Stab,Ende|AB,rechts",
        "Cargas|nudo,valor|B,-7",
        "Point forces|position [m],value [kN]|2,-7",
        "Prescribed displacements|node,ux,uy|C,0,-0.01",
        "Nodal forces|node,horizontal,vertical|B,0,-7",
        "Props|node,type|B,roller",
        "Bracing|member,from,to,EA [kN]|AC,A,C,5",
        "Working loads|node,Fy [kN]|B,-7",
        "Cables|member,behaviour|BC,tension only",
    ],
)
def test_a_structural_table(block):
    for sheets in placings(block):
        assert_is_doubted(sheets)


@pytest.mark.parametrize(
    "block",
    [
        "Member Forces|Element,Force (N),Stress (Pa),Nature|AB,-8,-1,Compression|BC,10,2,Tension",
        "Member forces|member,Fx,Fy,Mz|AB,0,9,18|BC,0,4,2",
        "Element forces [kN]|bar,N|AB,3|BC,4",
        "Reactions|node,Fx,Fy|A,0,9|C,0,4",
        "Support Reactions|node,Rx,Ry,Mz|A,0,9,3|C,0,4,0",
        "Support reactions|Support,Force|A,9|C,4",
        "Displacements|node,dx,dy|B,0,-0.01",
        "Nodal Displacements|node,ux,uy|B,0,-0.01",
        "Table 4: Stresses|member,A,stress|AB,5,120",
        "Member Forces - ULS|Element,Force|AB,3",
        "Results|node,force [kN]|A,9",
        "# Hinges|member,end|AB,to",
    ],
)
def test_results_are_passed_over_silently(block):
    for sheets in placings(block):
        read = read_model(sheets)
        assert_is_the_beam(read)
        assert read.warnings == ()


@pytest.mark.parametrize(
    "block",
    [
        "Costs|member,price|AB,30|BC,20",
        "Take-down|item,load [kN/m2]|screed,1.2|slab,4",
        "Schedule|member,from,to,mass|AB,A,B,190|BC,B,C,80",
        "Design|member,A,design load [kN],capacity [kN]|AB,7,30,90",
        "Virtual work|member,F,f,L,EA|AB,1,2,3,4",
        "Lengths|member,L,A,E|AB,4,3,2",
        "Comparison|node,other program [kN]|B,9",
        "Materials|bar,d,count|H1,16,40",
        "Pins|node,diameter|A,20",
        "Bolts|member,d,count|AB,20,4",
        "Materials|id,E,rho|steel,200,7850",
        "Stock|Bar,Mass (kg),Price,Shop|AB,3,4,here|BC,3,4,there",
        "Questions|what,where|sag,B|lift,C",
        "Questions|1,How far does B sag?|2,And C?",
    ],
)
def test_a_table_of_the_users_own_gets_one_warning_at_most(block):
    for sheets in placings(block):
        read = read_model(sheets)
        assert_is_the_beam(read)
        assert not doubts(read)
        assert len(read.warnings) <= 1, str(read.warnings)


def test_a_table_mistaken_for_loads_gets_one_error():
    with pytest.raises(CastigError, match="CASTIG_TABLE") as caught:
        model(Loads=None, Gusts="node,Fv,speed,height|B,1,30,4|C,2,31,4")
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize("title", ["Member Loads", "Member forces", "Nodal Forces", "Applied forces"])
def test_titles_near_to_those_of_results_are_loads(title):
    assert_is_the_beam(model(Loads=None, **{title: TABLES["Loads"]}))


def test_axles_are_no_rows_of_the_table_above():
    source = text(Find="name,quantity,case|U,energy,").replace(
        "Loads", "Axles\ncase,load,offset\ncrane,60,0\n\nLoads"
    )
    assert doubts(read_model(read_text(source))) == ["unused"]


@pytest.mark.parametrize("block", ["Hinges|B", "Tension only|member|BC", "Wind|B,5", "Props|B,roller"])
def test_a_list_without_headers(block):
    assert_is_doubted([*read_text(text()), Sheet("Sheet2", cells(block.replace("|", "\n")))])
    with pytest.raises(CastigError):
        Solution(model(Find=f"{TABLES['Find']}||{block}")).response()


@pytest.mark.parametrize(
    "remark", ["# C,P", "Measured on site,not from the drawing", "Checked by:,Ann", "==,=="]
)
def test_loads_under_a_subheading_and_a_remark_are_not_lost(remark):
    read = model(TRUSS, Loads=f"node,Fy|3,-6||Wind loads|{remark}|3,-1")
    assert (read.loads.nodal.force.sum(), doubts(read)) == (
        (-7, []) if remark[0] in "#=" else (-6, ["unused"])
    )


def test_subheadings_over_rows_of_symbols_in_every_table():
    read = model(
        TRUSS,
        Nodes="node,x,y|left,0,0|right,L,0||Upper|top,span,rise|apex,L,H",
        Members="member,from,to,EA|low,left,right,EA||Roof|bar,left,top,EA|post,top,apex,EA",
        Supports="node,type|left,pin||Props|Right,roller|apex,pin",
        Loads="member,wx|low,1||Wind loads|Bar,wind|post,wind",
    )
    assert (len(read.members.names), len(read.supports.node), len(read.loads.spread.member)) == (3, 3, 3)


@pytest.mark.parametrize("column", [",Fx|,|,5|,", "Fyy||5|", "dy|||-0.01"])
def test_loads_in_nodes_that_are_not_read(column):
    assert_is_doubted(read_text(text(**with_column("Nodes", column))))


@pytest.mark.parametrize("above", ["Members", "Supports", "Loads", "Find"])
def test_a_table_of_unknown_words_gets_one_error(above):
    with pytest.raises(CastigError, match="CASTIG_TABLE") as caught:
        model(**{above: TABLES[above] + "||Timber|no,E,G|1,9,1|2,8,1|3,7,1"})
    assert len(caught.value.problems) == 1


def test_a_table_after_another_that_was_not_read():
    assert_is_doubted(read_text(text(Notes="drawn to scale", Gelenke="Stab,Ende|AB,rechts")))


@pytest.mark.parametrize("block", ["Loads|node,Fx [kN]|B,15", "Supports|node,type|B,roller"])
def test_hidden_tables(block):
    rows = cells(block.replace("|", "\n"))
    assert_is_doubted([*read_text(text()), Sheet("More", rows, hidden=True)])
    for copy in (Sheet("Loads_old", rows, hidden=True), Sheet("Monday", cells() + rows, hidden=True)):
        assert not doubts(read_model([*read_text(text()), copy]))


def test_loads_that_are_added_though_named_as_a_copy():
    assert_is_doubted(read_text(text(**{"Old loads": "node,Fy [kN]|B,-1"})), "copy")
    assert_is_doubted([*read_text(text()), Sheet("Loads (2)", cells("node,Fy [kN]\nB,-1"))], "copy")


@pytest.mark.parametrize(
    ("title", "row"),
    [
        *columns(
            "Loads", "self weight", "plus self weight", "udl 3 kN/m on AB", "B 10 kN down", "Eigengewicht"
        ),
        *columns("Supports", "B roller", "roller at B", "B:,pinned"),
        *columns("Members", "hinge at B"),
    ],
)
def test_data_typed_as_a_note(title, row):
    assert_is_doubted(read_text(text(**{title: f"{TABLES[title]}|{row}"})))


@pytest.mark.parametrize(
    ("title", "row"),
    [
        *columns("Loads", "self weight ignored", "# B 10 kN", "15 kN at B", "no load at C", "Wind loads"),
        *columns("Loads", "Total load 26.6 kN", "udl = 2.5 kN/m"),
        *columns("Supports", "roller at C", "B is not supported", "A fixed"),
    ],
)
def test_a_true_note(title, row):
    assert model(**{title: f"{TABLES[title]}|{row}"}).warnings == ()


def test_rows_under_a_subheading_that_name_the_model_are_data():
    nodes = Sheet("Nodes", cells("node,x,y\nleft,0,0\nright,4,0\ntop,4,3"))
    members = Sheet("Members", cells("member,from,to,EA\nlow,left,right,EA\n\nRoof\nrafter,left,top,EA"))
    assert list(read_model([nodes, members]).members.names) == ["low", "rafter"]
