"""Formatting that changes what a cell says: raised text, percentages, hidden sheets and merged cells."""

import io

import numpy as np
import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from castig_xl.errors import CastigError
from castig_xl.reading import read_bytes, read_model
from tests.reading.worksheets import BARE, TABLES, assert_is_the_beam, cells, text, warnings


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
