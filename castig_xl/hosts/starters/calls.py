"""Calls of the CASTIG_ functions in cells, stored with what they give."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from castig_xl.errors import column_letters
from castig_xl.functions import cell_functions
from castig_xl.hosts.spelling import Flavour, call, literal
from castig_xl.workbook.engine.live_values import Cells, LiveValue, value_of
from castig_xl.workbook.engine.pages import PERCENT, Page, column_digits, digits_for

SPARE_ROWS, SPARE_COLUMNS = 200, 12
LONGEST_LABEL = 32
NOT_CALCULATED = (
    "Not calculated afresh: this copy is for another spreadsheet, the add-in is missing, or Model shows an "
    "error."
)


def called(flavour: Flavour, name: str, *arguments: Any) -> LiveValue:
    """An argument is a value, a list of rows, None to leave it out, or a Term for a cell or a range."""
    spelt = (each.text if isinstance(each, LiveValue) else literal(each) for each in arguments)
    return LiveValue(call(flavour, name, *spelt), cell_functions()[name](*map(value_of, arguments)))


def shown_call(result: LiveValue) -> str:
    """As a person types it, which is without the prefix that Calc's files need."""
    return "=" + re.sub(r"\b[A-Z][a-z]+!", "", result.text[result.text.index("CASTIG_") :])


def named_range(page: Page, name: str) -> LiveValue:
    """Name the tables of a page, with room for more rows and columns."""
    width = max(column for _, column in page.entries) + 1
    rows = [[None] * width for _ in range(page.row)]
    for (row, column), entry in page.entries.items():
        rows[row][column] = entry.content
    page.names[name] = f"$A$1:${column_letters(width + SPARE_COLUMNS)}${page.row + SPARE_ROWS}"
    return LiveValue(name, rows)


def put_result(page: Page, result: LiveValue) -> None:
    """A single value, or a table as one array formula over its full range."""
    if not isinstance(result.value, list):
        digits = "" if isinstance(result.value, str) else column_digits([result.value], among_text=True)[0]
        page.put(page.row, 0, result, "result" if isinstance(result.value, str) else "answer", digits)
        page.row += 1
        return
    rows: Sequence[Sequence[Any]] = result.value
    headed = _is_header(rows)
    for k, (header, *body) in enumerate(zip(*([[""] * len(rows[0])] * (not headed)), *rows, strict=True)):
        wordy = any(isinstance(cell, str) and cell for cell in body)
        numbers = [0.0 if isinstance(cell, str) else cell for cell in body]
        formats = column_digits(numbers, among_text=wordy or (not headed and isinstance(rows[0][0], str)))
        if headed:
            page.put(page.row, k, header, "label header" if wordy else "header")
        for row, (cell, digits) in enumerate(zip(body, formats, strict=True), headed):
            look = "text" if len(rows[0]) == 1 and wordy else "total" if rows[row][0] == "Total" else "cell"
            if not k and len(str(cell)) > LONGEST_LABEL and look == "cell":
                look = "wrapped"
            page.put(page.row + row, k, cell, look, PERCENT if header == "Share" else digits, wordy)
    page.arrays.append((Cells(page.name, page.row, 0, np.array(rows, dtype=object)), result))
    page.row += len(rows)


def _is_header(rows: Sequence[Sequence[Any]]) -> bool:
    """Whether the first row is words over numbers. Over closed forms, its capital letter shows it."""
    first = rows[0]
    if len(rows) < 2 or len(first) < 2 or not all(isinstance(cell, str) for cell in first):
        return False
    return (first[0].istitle() and len(first[0]) > 3) or any(not isinstance(cell, str) for cell in rows[1])


def put_answers(page: Page, result: LiveValue, spare_rows: int) -> None:
    """Cell by cell, so that questions can be added and removed with no array formula to resize."""
    width = len(result.value[0])
    rows = [*result.value, *[[""] * width] * spare_rows]
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            part = LiveValue(f'IFERROR(INDEX({result.text},{row},{column + 1}),"")', cell)
            look = "answer" if column == 1 else "cell"
            page.put(page.row, column, part, look, "" if isinstance(cell, str) else digits_for(cell))
        page.row += 1
    more = f"There are more answers: enter {shown_call(result)} where there is room for them."
    # Calc works out a formula whose stored result is empty, even where it trusts the others.
    notice = f'IFERROR(IF(ROWS({result.text})>{len(rows)},"{more}",""),"{NOT_CALCULATED}")'
    page.line(LiveValue(notice, ""), "warning")


def size_notice(result: LiveValue) -> LiveValue:
    """An array formula keeps its size when its table does not, and would otherwise cut it short unseen."""
    rows, columns = len(result.value), len(result.value[0])
    size = f'ROWS({result.text})&" rows by "&COLUMNS({result.text})&" columns"'
    notice = f'"This table is now "&{size}&". Delete it and enter its formula again over that range."'
    return LiveValue(
        f'IFERROR(IF({size}="{rows} rows by {columns} columns","",{notice}),"{NOT_CALCULATED}")', ""
    )
