"""Tables as people lay them out."""

import datetime
from decimal import Decimal
from itertools import zip_longest

import numpy as np
import pytest

from castig_xl.errors import CastigError
from castig_xl.reading import Sheet, find_tables, headed_table, read_model, read_text, sheets_of
from tests.reading.worksheets import BARE, TABLES, assert_is_the_beam, cells, model, refusal, text

BLOCKS = [cells(text({title: body})) for title, body in TABLES.items()]
CLEAN = text()


def side_by_side(blocks, gap):
    widths = [max(map(len, block)) + gap for block in blocks]
    return [
        [cell for part, width in zip(parts, widths, strict=True) for cell in [*part, *[None] * width][:width]]
        for parts in zip_longest(*blocks, fillvalue=[])
    ]


def spaced(rows):
    return [[part for cell in row for part in (cell, None)] for row in rows]


LAYOUTS = {
    "stacked": cells(),
    "no blank rows": [row for row in cells() if row],
    "no titles": [row for row in cells() if len(row) != 1],
    "no titles or blank rows": [row for row in cells() if len(row) > 1],
    "reversed": [row for block in reversed(BLOCKS) for row in block],
    "side by side": side_by_side(BLOCKS, 1),
    "touching": side_by_side(BLOCKS, 0),
    "side by side, no titles": side_by_side([block[1:] for block in BLOCKS], 1),
    "two by two": side_by_side(BLOCKS[:2], 2) + side_by_side(BLOCKS[2:], 1),
    "staggered": side_by_side([[[]] * shift + block for shift, block in enumerate(BLOCKS)], 1),
    "offset": [[], [], *([None, None, *row] for row in cells())],
    "indented under titles": [row if len(row) == 1 else [None, *row] for row in cells()],
    "every other row empty": [part for row in cells() for part in (row, [])],
    "every other column empty": spaced(cells()),
    "far down": [[]] * 700 + cells(),
    "notes beside": [[*row, *[None] * (7 - len(row)), "see the drawing", 3.0] for row in cells()],
    "notes on the left": [["step one", None, *row] for row in cells()],
    "heading": [
        ["Deflection of a beam"],
        ["Project:", "Hall 4"],
        ["Date:", datetime.date(2025, 1, 2)],
        [],
        *cells(),
    ],
    "heading on untitled tables": [["Loads on the roof beam"], *(row for row in cells() if len(row) != 1)],
    "blanks as empty text": [["" if cell is None else cell for cell in row] for row in cells()],
    "currency": [
        [Decimal(str(cell)) if isinstance(cell, float) else cell for cell in row] for row in cells()
    ],
    "array": np.array(side_by_side(BLOCKS, 1), dtype=object),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    read = read_model(sheets_of(LAYOUTS[name]))
    assert_is_the_beam(read)
    assert read.warnings == ()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Nodes\n", "NODES:\n"),
        ("Loads\n", "Loads,kN\n"),
        ("Loads\n", "Unit load\n"),
        ("Find\n", "Results wanted\n"),
        ("C,9.125,0", "C,9.125,0\n\nNote,origin at the wall"),
        ("C,9.125,0", "C,9.125,0\nSource: survey,2024"),
        ("C,9.125,0", "C,9.125,0\n\nAll sizes in m, to centre lines"),
        ("C,roller", "C,roller\nBearings by others, see drawing 4"),
        ("B,4.5,0", "B,4 1/2,0\n---,---,---"),
        (",1200", ",1200\n,,,,,6580.5"),
        ("B,down", "B,down\nEnd"),
        ("B,down", "B,down\nPrepared by J Smith, 3 May"),
        ("A [mm^2]", "Area A (mm2)"),
        ("E [GPa]", "Young's modulus E [GPa]"),
        ("Nodes\n", "1. Joints\n"),
        ("Nodes\n", "Nodes\nAll at centre lines\n"),
        ("Nodes\n", "Nodes,(at centre lines)\n"),
        ("Loads\n", "Table 4: Applied loads\n"),
        ("Loads\n", "Laods\n"),
        ("node,x [m],y [m]", "Joint,X (m),Y in m"),
        ("node,x [m],y [m]", "ID,x/m,y_m"),
        ("x [m],y [m]", "x,y\n,m,[m]"),
        ("Nodes\nnode,x [m],y [m]", "Nodes (m)\nnode,x,y"),
        ("Fy [N],wy [kN/m]", "Fy,wy\n-,-,N,kN/m"),
        ("member,from,to", "Element,Node I,Node J"),
        ("member,from,to", "name,start,end"),
        ("member,from,to", "member,i,j"),
        ("A [mm^2]", "Area (mm²)"),
        ("A,fixed", "Ａ,Encastré"),
        ("A,fixed", "a , Built-in "),
        ("C,roller", "C,y"),
        ("B,4.5,0", "B,4500 mm,0\nThe right-hand span"),
        ("C,9.125,0", "C,9.125,0\n\nAll dimensions in metres."),
        ("C,9.125,0", "C,9.125,0\n# D,12,0"),
        (",-2.5", ",-2.5\nTotal,,-15000,-2.5"),
        (",1200", ",1200\nTotal,,,,,6580.5"),
        ("B,,-15000,", "B,-,-15000,–"),
        ("B,,-15000,", "B,,-15000,0"),
        ("B,,-15000,", "B,,-15000,\n,,0,0"),
        (",-2.5", ",-2.5\n\nChecked by:,J. Smith"),
        (",-2.5", ",-2.5\n\nResults\nmax moment,3.2"),
        (
            "node,member,Fy [N],wy [kN/m]\nB,,-15000,\n,BC,,-2.5",
            "node,Fy [N]\nB,-15000\n\nmember,wy [kN/m]\nBC,-2.5",
        ),
        (
            "node,member,Fy [N],wy [kN/m]\nB,,-15000,\n,BC,,-2.5",
            "node,Fy [kN]\nB,-15\nLoads\nmember,wy [N/m]\nBC,-2500",
        ),
        ("wy [kN/m]\nB,,-15000,", "wy [kN/m],note,#check\nB,,-15000,,loads,4"),
        ("Find\n", "# Reactions\nnode,Fy\nA,3\n\nFind\n"),
        ("Find\n", "Redundants\n\nParameters\nsymbol,value\n\nFind\n"),
        ("Nodes\n", "Exercise\ntitle,Loads\nprompt,Find the deflection\nsteps,reactions\n\nNodes\n"),
    ],
)
def test_ways_of_typing(old, new):
    assert old in CLEAN
    read = read_model(read_text(CLEAN.replace(old, new)))
    assert_is_the_beam(read)
    assert read.warnings == ()


@pytest.mark.parametrize("recase", [str.upper, str.lower])
def test_any_letter_case(recase):
    assert_is_the_beam(read_model(read_text(recase(CLEAN))))


def test_sheets_named_after_tables_among_others():
    others = [
        Sheet("Club", [["Members"], ["name", "phone"], ["Ann", "123"]]),
        Sheet("# old", cells()),
        Sheet("Out", [["Castig results"], *cells()]),
        Sheet("Results", [["node", "Fx", "Fy"], ["A", 1.0, 2.0]]),
        Sheet("Costs", [["item", "x", "price"], ["bolt", 2.0, 0.5]]),
        Sheet("Empty", []),
        Sheet("Take-down", [["Loads"], ["item", "kN/m2"], ["screed", 1.2]]),
    ]
    assert_is_the_beam(read_model([*others, *(Sheet(block[0][0], block[1:]) for block in BLOCKS)]))


@pytest.mark.parametrize(
    ("loads", "cause"),
    [
        ("node,Fyy [kN]|B,-1", 'Did you mean "Fy"'),
        ("node,Fv|B,P", "Did you mean"),
        ("node,P [kN]|B,-1", "Fy [kN]"),
        ("node,P|B,W", "which way"),
        ("node,weight|B,-P", "heads values"),
        ("node,Fy [kN]|B,-1,5", "no header"),
        ("nod,Fy [kN]|B,-1", 'Did you mean "node"'),
        ("node,Fy [kN],Fy [N]|B,-1,2", "both the column"),
        ("node,Fy [kN]|B,#REF!", "#REF!"),
        ("node,Fy [kN]|#N/A,", "#N/A"),
        ("node,#REF!|B,1", "#REF!"),
        ("node,Fy [kN]|,-1", "no node or member"),
        ("node,Fy [kN]|,-P", "no node or member"),
        ("node,Fy [kN]|B,-1||Wind|node,Fx [kN]|B,2", "Title it Loads"),
        ("node,Fy [kN]|B,-1||node,P|B,2", "which way"),
        ("B,-1|C,-2", "Loads"),
        ("node,Fy [kN]|B,=B2*2", "formula saved as text"),
    ],
)
def test_a_load_is_never_lost(loads, cause):
    assert cause in refusal(Loads=loads)


def test_loads_in_another_table_are_refused():
    assert "belongs in Loads" in refusal(BARE, Members="member,from,to,EI,wy|AB,A,B,10,-1|BC,B,C,10,")


def test_own_columns_and_blocks_get_a_warning():
    read = model(Supports="node,type,supplier|A,fixed,Acme|C,roller,||Bearings|maker,price|Acme,12")
    assert_is_the_beam(read)
    assert ["supplier" in str(warning) or "Bearings" in str(warning) for warning in read.warnings] == [
        True,
        True,
    ]


def test_names_that_are_also_headers():
    read = model(
        BARE,
        Nodes="node,x,y|start,0,0|end,4,0|x,4,3|load,5,5",
        Members="member,from,to,EI|beam,start,end,EI|member,end,x,EI|bar,x,load,EI",
        Supports="node,type|start,fixed|x,x",
        Redundants="member|beam",
        Find="name,quantity,node,direction|total,energy,,|x,deflection,x,x",
    )
    assert list(read.members.names) == ["beam", "member", "bar"]
    assert (len(read.supports.node), len(read.redundants), len(read.questions)) == (2, 1, 2)


@pytest.mark.slow
@pytest.mark.parametrize("name", [float, "N{}".format, "Träger {} a".format, str, "{}.0".format])
@pytest.mark.parametrize("titles", [True, False])
def test_long_tables(name, titles):
    """Long tables take quicker paths, which must find the same tables, gaps and faults."""
    count = 1536
    order = np.random.default_rng(1).permutation(count).tolist()
    blocks = {
        "Nodes": [["node", "x"], *([name(i), float(i)] for i in order)],
        "Members": [
            ["member", "from", "to", "EA"],
            *([name(i), name(i - 1), name(i), i + 0.5] for i in range(1, count)),
        ],
        "Supports": [["node", "type"], *([name(i), "roller"] for i in order)],
        "Loads": [
            ["node", "member", "Fx", "wx"],
            *([name(i), None, 1.0, None] for i in order),
            [None, name(7), None, 2.0],
        ],
    }
    blocks["Members"][700:700] = [[], ["the second half"]]
    blocks["Loads"].append(["Total", None, 1536.0, None])
    rows = [row for title, block in blocks.items() for row in [[title]] * titles + block]
    read = read_model(sheets_of(rows))
    x = read.nodes.coordinates[:, 0]
    assert x[read.members.end].tolist() == (x[read.members.start] + 1).tolist() == list(range(1, count))
    assert (read.loads.nodal.force.sum(), read.loads.spread.member.tolist()) == (count, [6])
    assert (len(read.supports.node), read.warnings) == (count, ())
    assert read.members.index[read.members.names[900]] == 900
    for column, fault in [
        (1, name(count)),
        (1, True),
        (1, 0.5),
        (3, "#N/A"),
        (3, True),
        (3, -2146826281),
        (0, name(3)),
        (2, np.nan),
    ]:
        broken = [list(row) for row in rows]
        broken[2500][column] = fault
        with pytest.raises(CastigError) as caught:
            read_model(sheets_of(broken))
        assert [(problem.place.row, problem.place.column) for problem in caught.value.problems] == [
            (2500, column)
        ]


def test_tables_for_other_parts():
    source = text(
        Exercise="key,value|title,A beam|steps,reactions,answer", Parameters="symbol,min,max,unit|P,1,5,kN"
    )
    tables = {table.title: table for table in find_tables(read_text(source))}
    assert tables["Exercise"].columns == {"key": ["title", "steps"], "value": ["A beam", "reactions, answer"]}
    assert tables["Parameters"].records() == [{"symbol": "P", "min": "1", "max": "5", "unit": "kN"}]
    assert (tables["Members"].units["E"], str(tables["Members"].place(1, "to"))) == ("GPa", "Members!C10")


def test_a_class_list():
    sheets = read_text("Class of 2025\n\nStudent ID;Full name;Room\n7;Müller, Jörg;2\n;;\n8;李明;3\n")
    table = headed_table(sheets, {"name": ["full name"], "id": ["student id"]}, ["name"])
    assert table.records() == [{"id": "7", "name": "Müller, Jörg"}, {"id": "8", "name": "李明"}]
    assert headed_table(sheets, {"email": []}) is None


@pytest.mark.parametrize(
    "rows", [None, 3.0, "Nodes", [], [[]], [1.0, None], [[["Nodes"]]], [*cells(), [{}, 1.0]]]
)
def test_ranges_that_are_no_model(rows):
    with pytest.raises(CastigError):
        read_model(sheets_of(rows))


def test_a_load_that_reads_like_a_header():
    read = model(
        BARE, Members="member,from,to,EA,alpha|AB,A,B,1,1|bar,B,C,1,1", Loads="member,dT|AB,1|bar,dT"
    )
    assert read.loads.strain.member.tolist() == [0, 1]


def test_titles_written_as_comments():
    assert_is_the_beam(read_model(read_text(text({f"# {title}": body for title, body in TABLES.items()}))))
    read = read_model(read_text(CLEAN.replace("Loads", "# Loads")))
    assert (len(read.loads.nodal.node), "was not read" in read.warnings[0].message) == (0, True)


def test_a_title_over_the_last_column_of_a_table_with_a_column_of_the_users_own():
    members = ",,,,Members\n# cost,EI,to,from,member\n85,10,B,A,AB\n97,20,C,B,BC\n\n"
    read = read_model(read_text(members + text(BARE, Members=None)))
    assert (list(read.members.names), read.warnings) == (["AB", "BC"], ())
    assert read.members.compliance[:, 5].tolist() == pytest.approx([1 / 10, 1 / 20])


def test_an_unlabelled_row_of_sums():
    assert model(BARE, Loads="node,Fy|B,1|C,2|,3").loads.nodal.force.sum() == 3
    assert "no node or member" in refusal(BARE, Loads="node,Fy|B,1|C,2|,4")


def test_long_names_are_not_taken_for_notes():
    read = model(
        Nodes="node,x [m]|foot of the wall,0|Note,4",
        Members="member,from,to,EA [N]|held by wall,foot of the wall,Note,1",
        Supports="node,type|foot of the wall,built in",
        Loads="case,node,Fx [N]|caused by wind,Note,1|Note: dead,Note,2",
        Find="name,quantity|all that is stored,strain energy",
    )
    assert (len(read.supports.node), read.loads.nodal.force.sum(), len(read.questions)) == (1, 3, 1)


@pytest.mark.parametrize("title", ["Sections", "Catalogue", "catalog"])
def test_sections_are_found_under_every_spelling_of_their_title(title):
    read = model(BARE, Members="member,from,to,E,section|AB,A,B,5,S|BC,B,C,5,S", **{title: "name,A,I|S,3,4"})
    assert read.members.compliance[0, [0, 5]].tolist() == pytest.approx([1 / 15, 1 / 20])


def test_headers_with_a_gap_under_the_word_exercise_are_no_crash():
    with pytest.raises(CastigError):
        read_model(read_text("a,Exercise\n,node,,x\n"))
