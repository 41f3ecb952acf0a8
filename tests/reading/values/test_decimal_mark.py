"""Whether a comma or a point is the decimal mark of a worksheet."""

import pytest

from castig_xl.mechanics.solution import Solution
from castig_xl.reading import read_bytes, read_model, read_text
from castig_xl.workbook import live_workbook
from tests.reading.worksheets import BARE, text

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
