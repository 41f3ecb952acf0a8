"""Live workbooks in real Calc, with recalculation forced."""

import math
import random
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

from castig_xl.errors import CastigError
from castig_xl.reading import read_file, read_model, read_text, sheets_of
from tests.workbook import books
from tests.workbook.books import HERE, address, answers, assert_follows, stored, table, write
from tests.worksheets import random_frame, tables_to_rows

CASES = HERE.parent / "data" / "cases"
NOT_LIVE = ("spring-nonlinear", "springs-nonlinear-redundant")
OWN_MODELS = sorted((HERE / "models").glob("*.csv"))
MODELS = [
    path
    for path in (
        *OWN_MODELS,
        *sorted(CASES.glob("*.csv")),
        *sorted(CASES.with_name("pitfalls").glob("*.csv")),
    )
    if not path.stem.startswith(("refused", "unloaded-mechanism", *NOT_LIVE))
]
SHARED_FUNCTIONS = re.compile(
    "ABS|COLUMNS|COS|EXACT|IF|IFERROR|ISNUMBER|ISTEXT|LEFT|LEN|MAX|MEDIAN|MIN|MINVERSE|MMULT|PI|ROUND|"
    "ROWS|SIN|SMALL|SQRT|SUM|SUMPRODUCT|SUMSQ|TRANSPOSE"
)


def edited(calc, values, *edits):
    return calc.edit({address(values.sheets["Model"], *where): value for *where, value in edits})


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_results_are_stored_and_follow_every_input(path, calc, tmp_path):
    sheets = books.in_numbers(path)
    book = write(sheets, tmp_path)
    expected = books.solver_answers(sheets)
    read_back = read_file(book)
    assert books.solver_answers(read_back) == pytest.approx(expected, rel=1e-12, abs=1e-14)
    assert len(read_model(read_back).warnings) <= len(read_model(sheets).warnings)
    values = calc.open(book)
    books.assert_same_cells(stored(book), values.sheets)
    assert answers(values.sheets) == pytest.approx(expected, rel=1e-9, abs=1e-14)

    chance = random.Random(1)
    inputs = books.input_numbers(book)
    assert inputs
    values = calc.edit({cell: value * chance.uniform(0.9, 0.99) for cell, value in inputs.items()})
    try:
        books.solver_answers(sheets_of(values.sheets["Model"]))
    except CastigError:
        # A position at a member's end has been left behind it.
        assert books.status(values.sheets).startswith("INVALID")
    else:
        assert_follows(values)


@pytest.mark.parametrize("seed", range(4, 8))
def test_random_frames_are_live(seed, calc, tmp_path):
    tables = random_frame(seed, space=seed == 6, extras=True, nodes=4)
    tables["Find"] = [
        {"name": "sway", "quantity": "deflection", "node": "N2", "direction": "x"},
        {
            "name": "sag",
            "quantity": "deflection",
            "member": "M1",
            "at": 0.3,
            "direction": "y",
            "case": "live",
        },
        {"name": "moment", "quantity": "M", "member": "M0", "at": 0.2},
        {"name": "work", "quantity": "complementary energy"},
    ]
    values = calc.open(write(sheets_of(tables_to_rows(tables)), tmp_path))
    assert_follows(edited(calc, values, ("Members", "M0", "E", 1.5e5), ("Supports", "N1", "kx", 50)))


def test_two_bars_follow_their_closed_form(calc, tmp_path):
    values = calc.open(write(read_file(CASES / "truss-wall-crane.csv"), tmp_path))
    values = edited(
        calc, values, ("Nodes", "D", "x", 4), ("Members", "BD", "A", 600), ("Loads", "D", "Fy", -30)
    )
    # A 3-4-5 triangle: the tie carries 5P/3 and the strut 4P/3.
    sag = 30 * ((5 / 3) ** 2 * 5 / 600e-6 + (4 / 3) ** 2 * 4 / 3200e-6) / 205e6
    assert answers(values.sheets)["down"] == pytest.approx(sag, rel=1e-12)


def test_blank_cells_and_spare_rows_take_loads(calc, tmp_path):
    before = calc.open(write("indeterminate-truss", tmp_path))
    after = edited(
        calc,
        before,
        ("Loads", 0, "Fx", 17),
        ("Loads", 1, "node", "F"),
        ("Loads", 2, "case", "slip"),
        *[("Loads", 5, header, value) for header, value in (("case", "load"), ("node", "A"), ("dy", -0.004))],
        *[("Loads", 6, header, value) for header, value in (("case", "heat"), ("member", "CE"), ("dT", -15))],
    )
    assert_follows(after)
    assert all(
        answers(after.sheets)[name] != pytest.approx(value) for name, value in answers(before.sheets).items()
    )


def test_a_load_can_pass_the_point_asked_for(calc, tmp_path):
    values = calc.open(write("continuous-beam", tmp_path))
    edits = ("Loads", "live", "at", 6.5), ("Loads", "live", "wy", -7), ("Find", "sag", "at", 2.5)
    values = edited(calc, values, *edits, ("Loads", 4, "node", "C"), ("Loads", 4, "dy", -0.01))
    # Without a case, the settlement would be in no combination.
    assert books.status(values.sheets).startswith("INVALID")
    values = edited(calc, values, ("Loads", 4, "case", "dead"))
    assert_follows(values)
    assert table(values.sheets["Summary"], "Answers")[0]["Quantity"].startswith(
        "deflection of BC at 2.5 m from B"
    )


def tower(levels):
    """A braced square tower: four joints a level."""
    corners = [(0, 0), (3, 0), (3, 3), (0, 3)]
    lean = [0.02 * level**1.5 for level in range(levels)]
    nodes = [
        [f"{n}.{k}", x + lean[n], 2.5 * n, z] for n in range(levels) for k, (x, z) in enumerate(corners, 1)
    ]
    pairs = []
    for n in range(1, levels):
        for k in range(1, 5):
            turn = k % 4 + 1
            pairs += [
                ((n - 1, k), (n, k)),
                ((n, k), (n, turn)),
                ((n - 1, k), (n, turn)),
                ((n - 1, turn), (n, k)),
            ]
        pairs += [((n, 1), (n, 3)), ((n, 2), (n, 4))]
    members = [[f"m{k}", *(f"{n}.{c}" for n, c in pair), 2e5 + 1e3 * k] for k, pair in enumerate(pairs)]
    top = nodes[-1][0]
    return sheets_of(
        [
            *(["Nodes"], ["node", "x", "y", "z"], *nodes, []),
            *(["Members"], ["member", "from", "to", "EA"], *members, []),
            *(["Supports"], ["node", "type"], *([node[0], "pin"] for node in nodes[:4]), []),
            *(["Loads"], ["node", "Fx", "Fy"], [top, 10, -40], []),
            *(["Find"], ["name", "quantity", "node", "member", "direction"]),
            *(["sway", "deflection", top, None, "x"], ["leg", "N", None, "m0"]),
        ]
    )


def test_a_space_truss_of_52_joints_is_live(calc, tmp_path):
    before = calc.open(write(tower(13), tmp_path))
    after = edited(
        calc, before, ("Nodes", "7.2", "z", -0.6), ("Members", "m4", "EA", 9e4), ("Loads", 0, "Fz", 6)
    )
    assert_follows(after)
    assert answers(after.sheets)["sway"] != pytest.approx(answers(before.sheets)["sway"])


@pytest.mark.slow
@pytest.mark.parametrize("levels", [5, 25], ids=["live", "values"])
def test_a_long_table_ends_its_sheet_and_repeats_its_header_in_print(levels, tmp_path):
    book = openpyxl.load_workbook(write(tower(levels), tmp_path), data_only=True)
    repeating = {sheet.title: sheet for sheet in book if sheet.print_title_rows}
    assert {"Model", "Results", "Deflections", "Energy", "Design"} <= set(repeating)
    for sheet in repeating.values():
        header = int(sheet.print_title_rows.rpartition("$")[2])
        dark = [cell.row for cell in sheet["A"] if cell.fill.fgColor.rgb == "FF1F3A5F"]
        assert header == dark[-1] < sheet.max_row - 40, sheet.title
    assert [book["Results_2"][cell].value[:2] for cell in ("A1", "A2")] == ["Ca", "OK"]
    assert not book["Original"].print_area


def test_the_results_sheet_follows_too(calc, tmp_path):
    values = calc.open(write(SPRINGS, tmp_path))
    values = edited(
        calc, values, ("Members", "b", "k", 40), ("Loads", 1, "node", "A"), ("Loads", 1, "dx", 0.5)
    )
    rows = values.sheets["Results"]
    assert [row["x"] for row in table(rows, "Displacements")] == pytest.approx(
        [0.5, 0.5 + 8 / 10, 0.5 + 8 / 10 + 8 / 40]
    )
    assert [row["N"] for row in table(rows, "Member forces")] == pytest.approx([8, 8])
    assert table(rows, "Reactions")[0]["x"] == pytest.approx(-8)


SPRINGS = """Nodes\nnode,x\nA,0\nB,1\nC,2\n
Members\nmember,from,to,k\na,A,B,10\nb,B,C,20\n
Supports\nnode,type\nA,pin\n
Loads\nnode,Fx\nC,8\n"""


@pytest.mark.parametrize(
    ("example", "edits", "verdict"),
    [
        ("arc", [("Nodes", "B", "y", 5)], "STALE"),
        ("arc", [("Members", "AB", "sweep", -80)], "STALE"),
        ("truss", [("Members", "AB", "to", "G")], "STALE"),
        ("truss", [("Supports", "E", "type", "pin")], "STALE"),
        ("truss", [("Members", 13, "member", "new")], "STALE"),
        ("truss", [("Find", "sag", "direction", "up")], "STALE"),
        ("truss", [("Loads", "B", "Fy", "-60 kN")], "INVALID"),
        ("truss", [("Members", "AB", "A", -1500)], "INVALID"),
        ("truss", [("Members", "AB", "A", None)], "INVALID"),
        ("truss", [("Loads", "B", "node", "b")], "INVALID"),
        ("truss", [("Loads", "B", "dy", 0.01)], "INVALID"),
        ("truss", [("Nodes", "G", "y", 0), ("Nodes", "F", "y", 0), ("Nodes", "F", "x", 3)], "INVALID"),
        ("continuous-beam", [("Loads", 4, "member", "AB"), ("Loads", 4, "wy", -5)], "STALE"),
        ("continuous-beam", [("Loads", 4, "member", "AB"), ("Loads", 4, "Fy", -5)], "INVALID"),
        ("continuous-beam", [("Loads", "live", "at", 9)], "INVALID"),
        ("continuous-beam", [("Loads", "live", "case", "snow")], "INVALID"),
        ("closed-form", [("Loads", "AB", "wy", "-2*w")], "STALE"),
    ],
)
def test_an_edit_that_cannot_be_followed_withholds_the_answers(example, edits, verdict, calc, tmp_path):
    values = calc.open(write(example, tmp_path))
    assert books.status(values.sheets).startswith("OK")
    values = edited(calc, values, *edits)
    assert books.status(values.sheets).startswith(verdict)
    assert set(answers(values.sheets).values()) == {"see Checks"}


def test_a_line_of_springs_notices_being_bent(calc, tmp_path):
    values = calc.open(write(SPRINGS.replace("node,x\n", "node,x,y\n"), tmp_path))
    assert "not in equilibrium" in books.status(edited(calc, values, ("Nodes", "B", "y", 0.2)).sheets)


def test_values_beside_live_sheets_say_when_they_are_stale(calc, tmp_path):
    values = calc.open(write("continuous-beam", tmp_path))
    assert [values[f"{sheet}!A2"][:3] for sheet in ("Design", "Influence")] == ["OK:"] * 2
    values = edited(calc, values, ("Members", "AB", "I", 9000))
    assert [values[f"{sheet}!A2"][:6] for sheet in ("Design", "Influence")] == ["STALE:"] * 2
    assert books.is_live(values.sheets)


def test_a_closed_form_can_be_tried_with_numbers(calc, tmp_path):
    book = write("closed-form", tmp_path)
    values = calc.open(book)
    books.assert_same_cells(stored(book), values.sheets)
    assert answers(values.sheets)["prop"] == "3*L*w/8"
    rows = [row[0] for row in values.sheets["Try"]]
    values = calc.edit(
        {f"Try!B{rows.index(name) + 1}": x for name, x in zip("EILw", (2, 5, 4, 3), strict=True)}
    )
    tried = {row["Name"]: row["Value"] for row in table(values.sheets["Try"], "Answers")}
    assert (tried["prop"], tried["sag"]) == pytest.approx((3 * 4 * 3 / 8, 3 * 4**4 / (192 * 2 * 5)))


def test_names_stay_text(calc, tmp_path):
    text = SPRINGS.replace("A", "=1+1").replace("B", "*").replace("C", '"Model!""c"')
    find = "\nFind\nname,quantity,member,at,direction\n=SUM(1),deflection,b,0.5,x\n"
    book = write(text.replace("\na,", "\n@a,") + find, tmp_path)
    cells = [cell for sheet in openpyxl.load_workbook(book) for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "=SUM(1)")} == {"s"}
    values = calc.open(book)
    books.assert_same_cells(stored(book), values.sheets)
    assert answers(values.sheets) == {"=SUM(1)": pytest.approx(0.8 + 0.2)}


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [HERE / "models" / f"{name}.csv" for name in ("loaded-arch", "space-frame", "mixed-frame")],
    ids=lambda path: path.stem,
)
def test_only_shared_functions_are_used(path, tmp_path):
    book = openpyxl.load_workbook(write(read_file(path), tmp_path))
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f")
    formulas = (re.sub(r'"[^"]*"', "", getattr(cell.value, "text", cell.value)) for cell in cells)
    used = {name for formula in formulas for name in re.findall(r"([\w.]+)\(", formula)}
    assert {"MINVERSE", "MMULT"} <= used
    assert [name for name in used if not SHARED_FUNCTIONS.fullmatch(name)] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheets", "reason"),
    [
        (tower(25), "the live limit is 400"),
        (read_file(CASES / "springs-nonlinear-redundant.csv"), "nonlinear"),
    ],
    ids=["large", "nonlinear"],
)
def test_what_cannot_be_live_is_values_and_says_so(sheets, reason, tmp_path):
    book = write(sheets, tmp_path)
    cells = stored(book)
    summary = " ".join(str(row[0]) for row in cells["Summary"])
    assert "holds values, not formulas" in summary and reason in summary
    assert answers(cells) == pytest.approx(books.solver_answers(sheets))
    assert books.solver_answers(read_file(book)) == pytest.approx(answers(cells))


@pytest.mark.slow
def test_the_case_asked_for_is_the_one_shown(tmp_path):
    cells = stored(write("continuous-beam", tmp_path, "ultimate"))
    reactions = table(cells["Results"], "Reactions: ultimate")
    assert sum(row["y"] for row in reactions) == pytest.approx(1.35 * 18 * 19 + 1.5 * 80)


def test_a_model_without_loads_or_questions_gives_a_workbook(tmp_path):
    assert books.is_live(stored(write(read_text(SPRINGS.partition("Loads")[0]), tmp_path)))


@pytest.mark.slow
def test_a_workbook_of_a_workbook_is_the_same(tmp_path):
    first = write(read_file(HERE / "models" / "mixed-frame.csv"), tmp_path)
    cells, sheets = stored(first), read_file(first)
    again = stored(write(sheets, tmp_path))
    assert answers(again) == pytest.approx(answers(cells))
    assert [row[0] for row in again["Model"]] == [row[0] for row in cells["Model"]]
    assert table(again["Model"], "Find")[0].keys() == table(cells["Model"], "Find")[0].keys()
    assert table(again["Model"], "Nodes")[0]["# note"] == "left foot"


def test_tables_that_touch_keep_only_their_own_columns(tmp_path):
    text = """Nodes,,Members,,,,,Supports
node,x,member,from,to,k,note,node,type
A,0,a,A,B,10,soft,A,pin
B,1"""
    rows = stored(write(text, tmp_path))["Model"]
    headers = [[cell for cell in row if cell] for row in rows if row[0] in ("node", "member")]
    assert headers[:2] == [["node", "x"], ["member", "from", "to", "k", "# note"]]


def test_control_characters_in_names_leave_the_file_sound(tmp_path):
    find = [
        ["Find"],
        ["name", "quantity", "member", "at", "direction"],
        ["d\x02", "deflection", "b\x01", 0.5, "x"],
    ]
    rows = [["b\x01" if cell == "b" else cell for cell in row] for row in read_text(SPRINGS)[0].rows]
    with zipfile.ZipFile(write(sheets_of([*rows, [], *find]), tmp_path)) as package:
        parts = [name for name in package.namelist() if name.endswith(".xml")]
        assert all(ElementTree.fromstring(package.read(name)).tag for name in parts)
    assert "xl/charts/chart1.xml" in parts


SHAFT = """Nodes\nnode,x\nA,0\nB,400\nC,900\n
Members\nmember,from,to,type,E,nu,section,d,t
tube,A,B,shaft,2e5,0.3,tube,50,5\ncone,B,C,shaft,2e5,0.3,circle,big+(small-big)*xi,\n
Supports\nnode,type\nA,fixed\n
Loads\nnode,Mx\nC,1e5\n
Parameters\nsymbol,value\nbig,60\nsmall,40\n
Find\nname,quantity,node\nturn,twist,C\n"""


@pytest.mark.parametrize(
    ("edits", "fault"),
    [
        ([("Members", "tube", "t", 26)], "walls are too thick"),
        ([("Members", "tube", "nu", 0.51)], "nu is not"),
        ([("Members", "cone", "nu", -1.5)], "nu is not"),
        ([("Parameters", "small", "value", 1)], "too steep"),
        ([("Parameters", "small", "value", -40), ("Parameters", "big", "value", -60)], "not positive"),
    ],
)
def test_an_impossible_section_withholds_the_answers(edits, fault, calc, tmp_path):
    values = edited(calc, calc.open(write(SHAFT, tmp_path)), *edits)
    assert answers(values.sheets) == {"turn": "see Checks"}
    assert any(fault in str(row[0]) and row[1] == 1 for row in values.sheets["Checks"])


def test_sections_may_be_edited_up_to_their_limits(calc, tmp_path):
    edits = ("Members", "tube", "t", 25), ("Members", "tube", "nu", 0.5), ("Parameters", "small", "value", 6)
    values = edited(calc, calc.open(write(SHAFT, tmp_path)), *edits)
    solid = 400 / 50**4 * 3 / 2e5
    cone = 500 * (1 / 6**3 - 1 / 60**3) / (3 * (60 - 6)) * 2.6 / 2e5
    assert answers(values.sheets)["turn"] == pytest.approx(1e5 * 32 / math.pi * (solid + cone), rel=1e-9)


def test_every_sheet_says_when_its_numbers_are_stale(calc, tmp_path):
    values = calc.open(write("indeterminate-truss", tmp_path))
    after = edited(calc, values, ("Supports", "A", "type", "roller"))
    for name in values.sheets.keys() - {"Original"}:
        assert values[f"{name}!A2"].startswith("OK"), name
        assert after[f"{name}!A2"].startswith("STALE"), name


def test_a_deflection_that_is_zero_has_no_shares(tmp_path):
    """The middle of a span does not turn under a load that is even about it."""
    text = """Nodes\nnode,x\nA,0\nB,1.7\nC,3.1\nD,6.2\n
Members\nmember,from,to,EI\nAB,A,B,937\nBC,B,C,937\nCD,C,D,937\n
Supports\nnode,type\nA,pin\nD,roller\n\nLoads\nmember,wy\nAB,-1.3\nBC,-1.3\nCD,-1.3\n
Find\nname,quantity,node\nturn,rotation,C\n"""
    lines = table(stored(write(text, tmp_path))["Deflections"], "turn")
    assert [line["Share"] for line in lines[:3]] == [0, 0, 0]


def test_an_edit_that_compresses_a_tie_withholds_the_answers(calc, tmp_path):
    text = (
        "Nodes\nnode,x,y\nA,0,3\nB,0,0\nC,4,0\n\nMembers\nmember,from,to,EA,type\nAC,A,C,100,tie\n"
        "BC,B,C,100,bar\n\nSupports\nnode,type\nA,pin\nB,pin\n\nLoads\nnode,Fy\nC,-3\n\n"
        "Find\nname,quantity,member\npull,N,AC\n"
    )
    values = edited(calc, calc.open(write(text, tmp_path)), ("Loads", 0, "Fy", -6))
    assert answers(values.sheets)["pull"] == pytest.approx(10)
    values = edited(calc, values, ("Loads", 0, "Fy", 6))
    assert books.status(values.sheets).startswith("IN DOUBT: a tie")
    assert answers(values.sheets)["pull"] == "see Checks"
