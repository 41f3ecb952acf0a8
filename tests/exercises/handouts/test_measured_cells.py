"""Given values are numbers in a workbook, so that a student's formulas can use them."""

import io

import openpyxl
import pytest

from castig_xl.exercises import answer_key
from castig_xl.exercises.handouts.grading import grade
from castig_xl.exercises.handouts.measured_cells import measured_cell
from castig_xl.exercises.handouts.workbook import worksheet_bytes
from tests.exercises.samples import BEAM, drawn

STEEL = "Parameters\nsymbol,value,unit\nI,140,10^6 mm^4\n\n" + BEAM.replace(
    "EI [kN*m^2]\nAB,A,B,10000", "E [GPa],I\nAB,A,B,200,I"
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("140 × 10⁶ mm⁴", (140e6, '0,," × 10⁶ mm⁴"')),
        ("-2.5 kN", (-2.5, '0.0" kN"')),
        ("12 × 10⁻⁶", (12e-6, '##0E+0""')),
        ("3 bays", None),
        ("3L", None),
    ],
)
def test_a_value_keeps_its_look(text, expected):
    assert measured_cell(text) == expected


def saved(book):
    book.save(content := io.BytesIO())
    return grade(content.getvalue(), "sheet.xlsx")


@pytest.mark.parametrize(("value", "is_changed"), [(140e6, False), ("140 × 10⁶ mm⁴", False), (150e6, True)])
def test_a_given_value_is_a_number_and_a_change_to_it_is_noticed(value, is_changed):
    beam = drawn(STEEL)
    book = openpyxl.load_workbook(io.BytesIO(worksheet_bytes(beam, answer_key(beam))))
    cell = [cell for row in book.active.iter_rows() for cell in row if cell.value == 140e6][-1]
    cell.value = value
    assert ["data was changed" in notice for notice in saved(book).notices] == [True] * is_changed


@pytest.mark.parametrize(
    ("typed", "is_noticed"), [("Dee Copy", True), ("ada good", False), ("Good, A.", False)]
)
def test_another_name_on_an_issued_sheet_is_noticed(typed, is_noticed):
    book = openpyxl.load_workbook(io.BytesIO(worksheet_bytes(drawn(STEEL), student="Ada Good")))
    book.active["C2"] = typed
    assert [typed in notice for notice in saved(book).notices] == [True] * is_noticed
