"""Input that could pass for something else: it gives the right value, or is refused."""

import io
import itertools
import random

import numpy as np
import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.units import FORCE, LENGTH
from castig_xl.reading import read_bytes, read_model, read_quantity, read_text, sheets_of
from castig_xl.workbook import live_workbook
from tests.reading.worksheets import BARE, TABLES, assert_is_the_beam, cells, model, refusal, text


def edited(*pairs):
    source = text()
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    return read_model(read_text(source))


def warnings(read):
    return " ".join(map(str, read.warnings))


@pytest.mark.parametrize(
    ("typed", "wanted", "si"),
    [
        ("5 m + 1000 mm", LENGTH, 6),
        ("2 kN - 300 N", FORCE, 1700),
        ("12*sin(30°)", LENGTH, 6),
        ("12*cos(60 deg) m", LENGTH, 6),
        ("6 M", LENGTH, 6),
        ("1-1/4 in", LENGTH, 0.03175),
        ("1 - 1/4", LENGTH, 0.75),
        ("2·10^3 mm", LENGTH, 2),
        ("2·10³", LENGTH, 2000),
        ("2·3·4", LENGTH, 24),
        ("30·4/6", LENGTH, 20),
        ("2·10**2", LENGTH, 200),
        ("0.5·8", LENGTH, 4),
        ("- 3 feet 6 inches", LENGTH, -1.0668),
    ],
)
def test_units_within_a_cell(typed, wanted, si):
    assert read_quantity(typed, wanted).in_si().evaluate() == pytest.approx(si)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("12 m/2", "unit m inside"),
        ("2*(300mm)", "unit mm inside"),
        ("45×10-6", "45e-6"),
        ("2.1x105", "2.1e5"),
        ("-1.5D+04", r"-1.5e\+04"),
        ("50%", "does not fit"),
        ("05/03/2026", "is a date"),
        ("3-May", "is a date"),
        ("45.10^6", "may mean times"),
        ("2·5", "Type 2.5"),
        ("8·82 mm", "Type 8.82"),
        ("2·1×10^5", "Type 2.1"),
        ("L*0·5", "Type 0.5"),
        ("1/2π", "how much the / divides by"),
    ],
)
def test_unclear_lengths_are_refused(typed, cause):
    with pytest.raises(CastigError, match=cause):
        read_quantity(typed, LENGTH)


@pytest.mark.parametrize(
    "pairs",
    [
        ("member,from,to", "Elem,From joint,End 2"),
        ("I [mm^4]", "Ixx [mm4]"),
        ("I [mm^4]", "I [mm4 x 10^6]", "84500000", "84.5", "12500000", "12.5"),
        ("Fy [N]", "Y load (N)"),
        (",-2.5", ",-2.5\n\nChecked by,JS\nDate,2024-05-01"),
        (",-2.5", ",-2.5\n,Total,-15000,-2.5"),
        ("B,4.5", "B,a + 1 m", "Find", "Parameters\nsymbol,value\na,3500 mm\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\nsymbol,value\na,4500,mm\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\nsymbol,value\na [mm],4500\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\na,4500 mm\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\nParameter,Symbol,Value,Unit\nSpan,a,4500,mm\n\nFind"),
    ],
)
def test_ordinary_ways_of_typing(pairs):
    read = edited(*pairs)
    assert_is_the_beam(read)
    assert not read.warnings


@pytest.mark.parametrize(
    ("old", "new"),
    [*itertools.product(["A", "B", "BC"], ["Total", "Sum", "Loads", "Members", "Find", "Date"])],
)
def test_names_that_look_like_labels_or_titles(old, new):
    assert_is_the_beam(read_model(sheets_of([[new if c == old else c for c in row] for row in cells()])))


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
        ({"Nodes": "node,x [ft]|A,0|B,L|C,2L", "Loads": "member,Fy [N],at|AB,1,L/2"}, "has no unit"),
        ({"Loads": "node,Fy [kN],Mz|B,P,P*a"}, "has no unit"),
    ],
)
def test_refusals_name_the_cause(changed, said):
    assert said in refusal(**changed)


def test_a_bare_parameter_under_two_units_is_warned_of():
    read = model(Loads="node,Fx [kN],Fy [N]|B,P,P", Parameters="symbol,value|P,2")
    assert read.loads.nodal.force[0, :2].tolist() == [2000, 2]
    assert "P is in N here, but in kN" in warnings(read)


def test_a_law_beside_a_stiffness_is_warned_of():
    assert "EA is not used" in warnings(model(BARE, Members="member,from,to,EA,law|AB,A,B,5,F^2|BC,B,C,5,"))


@pytest.mark.parametrize(
    ("taper", "hinges"),
    [("9*(1-xi)", [False, True]), ("EI*xi^2", [True, False]), ("9*(1.001-xi)", [False, False])],
)
def test_a_beam_that_tapers_to_nothing_takes_no_moment_there(taper, hinges):
    assert model(BARE, Members=f"member,from,to,EI|AB,A,B,{taper}").members.hinges.tolist() == [hinges]


@pytest.mark.parametrize(
    ("members", "said"),
    [
        ("EI|AB,A,B,(1-xi)^3", "tapers to zero"),
        ("EI|AB,A,B,sqrt(1-xi)", "tapers to zero"),
        ("E,section,b,h|AB,A,B,1,rect,1-xi,1", "put axial under neglect"),
    ],
)
def test_other_tapers_to_nothing_are_refused(members, said):
    assert said in refusal(BARE, Members=f"member,from,to,{members}")


def side_by_side(titled, drops, note=False):
    grid, left = {}, 0
    for (title, body), drop in zip(TABLES.items(), drops, strict=True):
        rows = [[title]] * titled + [["as drawn"]] * note + cells(body.replace("|", "\n"))
        for row, values in enumerate(rows, drop):
            grid |= {(row, column): cell for column, cell in enumerate(values, left)}
        left += len(rows[-1])
    return read_model(sheets_of([[grid.get((row, column)) for column in range(left)] for row in range(12)]))


@pytest.mark.parametrize("seed", range(40))
def test_touching_tables_at_different_heights(seed):
    read = side_by_side(True, random.Random(seed).choices(range(4), k=5), note=seed % 2)
    assert_is_the_beam(read)
    assert not read.warnings


def test_touching_tables_without_titles():
    assert_is_the_beam(side_by_side(False, [0] * 5))


def workbook(source=None):
    book = openpyxl.Workbook()
    for row in cells(source):
        book.active.append(row)
    return book


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return read_model(read_bytes(stream.getvalue()))


def test_a_raised_exponent_is_an_exponent():
    book = workbook()
    book.active["D9"] = CellRichText("2×10", TextBlock(InlineFont(vertAlign="superscript"), "2"))
    assert_is_the_beam(saved(book))


def test_a_position_shown_as_a_percentage_is_refused():
    book = workbook(text(Loads="member,Fy [N],at [m]|AB,1,0.5"))
    book.active["B19"].number_format = "0%"
    np.testing.assert_allclose(saved(book).loads.point.force[0, 1], 1)
    book.active["C19"].number_format = "0.0%"
    with pytest.raises(CastigError, match=r"C19.*not a percentage"):
        saved(book)


def test_a_hidden_table_counts_unless_another_is_shown():
    book = workbook()
    book.copy_worksheet(book.active).sheet_state = "hidden"
    assert_is_the_beam(saved(book))
    assert "hidden sheet" in warnings(saved(book))

    book = workbook(text(Loads=None))
    sheet = book.create_sheet("Loads")
    sheet.sheet_state = "hidden"
    for row in cells(TABLES["Loads"].replace("|", "\n")):
        sheet.append(row)
    assert_is_the_beam(saved(book))
    sheet.sheet_state = "visible"
    book.copy_worksheet(sheet).title = "Loads (2)"
    assert "looks like a copy" in warnings(saved(book))


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Loads": "node,Fx|B,20 kN|B,500 N"}, "F in a law takes its unit from Loads, which has N and kN"),
        ({"Loads": "node,Fx [kN],Fy [N]|B,2,5"}, "from Loads, which has N and kN"),
        ({"Nodes": "node,x|A,0|B,2 m|C,3000 mm"}, "from Nodes, which has m and mm"),
    ],
)
def test_a_law_does_not_pick_between_units(changed, said):
    assert said in refusal(**{"Members": "member,from,to,law|AB,A,B,F^2|BC,B,C,F^2", "Loads": None} | changed)


def test_the_twist_of_an_arc_is_not_taken_about_its_chord():
    members = "member,from,to,EI,GJ,sweep|AB,A,B,1,1,180"
    assert "axis of an arc" in refusal(BARE, Members=members, Find="quantity,node|twist,B")


def test_a_position_in_limits_does_not_begin_a_table_of_redundants():
    read = model(Limits="quantity,limit,member,at [m]|deflection,20 mm,BC,1")
    assert (read.redundants, read.limits[0].member) == ((), 1)
    assert '"at [m]" is not known' in warnings(read)


@pytest.mark.parametrize(("at", "warned"), [("max", True), ("Mid", True), ("a", False)])
def test_a_place_in_words_is_warned_of(at, warned):
    assert ("not as a place" in warnings(model(BARE, Find=f"quantity,member,at|M,AB,{at}"))) == warned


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


@pytest.mark.parametrize(("load", "warned"), [("-w*x/L", True), ("-w*xi", False)])
def test_x_in_a_distributed_load_is_warned_of(load, warned):
    assert ("is a constant" in warnings(model(BARE, Loads=f"member,wy|AB,{load}"))) == warned


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Find": "quantity,node,direction|reaction,C,Ry"}, "For the force, type y"),
        ({"Supports": "node,type|A,fixed|C,Ry"}, "For the force, type y"),
        ({"Nodes": "node,x [in]|A,0|B,1-1/4|C,9"}, "1 1/4 for a mixed number"),
        ({"Nodes": "node,x [m]|A,0|B,6-1/2 ft|C,9"}, "6 1/2 for a mixed number"),
        ({"Nodes": "node,x [ft]|A,0|B,20-6|C,30"}, "feet and inches"),
        ({"Parameters": "symbol,value,unit|L,20-6,ft"}, "feet and inches"),
        ({"Loads": "node,Fx [N],Fy [N]|B,-5,10,down"}, "does not turn the load"),
        ({"Loads": None, "Loads (positive loads act downward)": "node,Fy [N]|B,20"}, "but y is up"),
        ({"Supports": "node,u,v,theta|A,1,1,1|C,0,1,0"}, '"u" holds flags'),
        ({"Nodes": "node,x [m]|A,0|B,4500,mm|C,9.125"}, "the column before it is in m"),
        ({"Loads": "node,Fy [N]|B,20,down"}, "does not turn the load"),
        ({"Loads": None, "Loads (downward positive)": "node,Fy [N]|B,20"}, "but y is up"),
        ({"Members": "member,from,to,E [GPa],Iy [cm4]|AB,A,B,1,1|BC,B,C,1,1"}, "Iy is for bending out of"),
    ],
)
def test_other_conventions_are_refused(changed, said):
    assert said in refusal(**changed)


@pytest.mark.parametrize(
    "changed",
    [
        {"Loads": "type,node,member,Fy [N],wy [kN/m]|point,B,,-15000,|UDL,,BC,,-2.5"},
        {"Loads": "S.No.,node,member,Fy [N],wy [kN/m]|1,B,,-15000,|2,,BC,,-2.5"},
        {"Loads": "node,member,Fy [N],wy [kN/m]|B,,-15000,|,BC,,-2.5,down"},
        {"Loads": "node,member,Fy [N],wy [kN/m]|B,,-150x100,|,BC,,-0.5 x 5,kN/m"},
        {"Loads": "node,member,Fy [N],wy [kN/m]|B,,(15000),,down|,BC,,-2.5,downwind"},
        {"Loads": None, "Loads (up positive down negative)": TABLES["Loads"]},
        {"Loads": None, "Loads (-ve down +ve up)": TABLES["Loads"]},
        {"Nodes": "node,x [m]|A,0|B,5-1/2|C,9.125"},
        {"Supports": "node,ux,uy,uz,rx,ry,rz,pier|A,1,1,1,1,1,1,1|C,0,1,0,0,0,0,2"},
        {"Nodes": "node,x [m],y [m],z [m]|A,0,0,0|B,4.5,0,1.8E-16|C,9.125,0,0"},
    ],
)
def test_other_habits_are_read(changed):
    read = model(**changed)
    assert_is_the_beam(read)
    assert not read.space


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Loads (old)": "node,Fy [N]|B,-5"}, "are added to the others"),
        ({"Loads": "node,Fy [N]|B,-40*cos(60)"}, "type 60°"),
        ({"Members": "member,from,to,EI [kNm2],EIz [kNm2]|AB,A,B,45,4|BC,B,C,45,"}, "this is not used"),
    ],
)
def test_other_slips_are_warned_of(changed, said):
    assert said in warnings(model(**changed))


IN_GERMAN = text(BARE, Loads="node,Fy|B,-2.125*P").replace(",", ";").replace(".", ",")


@pytest.mark.parametrize("heading", ["1.1 Geometry", "Rev;1.2"])
def test_a_heading_does_not_settle_the_decimal_mark(heading):
    read = read_model(read_text(f"{heading}\n\n{IN_GERMAN}".replace("*P", "")))
    assert read.loads.nodal.force[0, 1] == -2.125


@pytest.mark.parametrize("typed", ["2,125", "2,250"])
def test_a_written_workbook_keeps_the_decimal_mark_of_its_expressions(typed):
    sheets = read_text(IN_GERMAN.replace("2,125", typed).replace("C;4;3", "C;4;3,5"))
    again = read_model(read_bytes(live_workbook(Solution(read_model(sheets)), sheets, None)))
    assert str(again.loads.nodal.force[0, 1]) == {"2,125": "-17*P/8", "2,250": "-9*P/4"}[typed]


def test_a_load_merged_down_acts_in_each_row():
    book = openpyxl.Workbook()
    for row in cells(text(BARE, Loads="member,node,Fx,Fy,wy|AB,,,,-4|BC")):
        book.active.append(row)
    book.active.merge_cells(f"E{book.active.max_row - 1}:E{book.active.max_row}")
    book.save(saved := io.BytesIO())
    assert read_model(read_bytes(saved.getvalue())).loads.spread.first[:, 1].tolist() == [-4, -4]


def test_a_row_merged_to_double_height_beside_another_table_counts_once():
    book = openpyxl.Workbook()
    for row in cells(text(BARE)):
        book.active.append(row)
    for address, cell in {"G1": "Loads", "G2": "node", "H2": "Fy", "G3": "B", "H3": -4}.items():
        book.active[address] = cell
    book.active.merge_cells("G3:G4")
    book.active.merge_cells("H3:H4")
    book.save(saved := io.BytesIO())
    assert read_model(read_bytes(saved.getvalue())).loads.nodal.force[:, 1].tolist() == [-4]
