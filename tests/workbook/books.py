"""Writing a workbook, and working in it as a person would: by table title, row name and header."""

from contextlib import closing
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import get_column_letter

from castig_xl.examples import EXAMPLES, example_sheets
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import read_file, read_model, read_text, sheets_of
from castig_xl.workbook import live_workbook
from castig_xl.working.results import answers_table

HERE = Path(__file__).parent
INPUT_FILL = "FFFFF9DB"


def in_numbers(path):
    """The worksheet's sheets, with a value for each of its symbols."""
    sheets = read_file(path)
    model = read_model(sheets)
    if not model.exact:
        return sheets
    algebra = Solution(model).algebra
    values = [[str(each), round(float(algebra.floats(each)), 2)] for each in algebra.samples.symbols]
    return sheets_of([*sheets[0].rows, [], ["Parameters"], ["symbol", "value"], *values])


def _workbook(sheets, case):
    return live_workbook(Solution(read_model(sheets)), sheets, case)


@cache
def _workbook_of_text(text, case):
    return _workbook(example_sheets(text) if text in EXAMPLES else read_text(text), case)


def write(source, folder, case=None):
    """The live workbook of some sheets, of a worksheet typed as text, or of the example of that name."""
    path = folder / "book.xlsx"
    path.write_bytes(_workbook_of_text(source, case) if isinstance(source, str) else _workbook(source, case))
    return path


def stored(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {sheet.title: [list(row) for row in sheet.iter_rows(values_only=True)] for sheet in book}


def table(rows, title):
    """The rows under a title, as dicts by header without its unit."""
    top = next(k for k, row in enumerate(rows) if str(row[0]).startswith(title))
    top = next(k for k in range(top + 1, len(rows)) if rows[k][1] not in ("", None))
    headers = [str(cell).split(" [")[0] for cell in rows[top]]
    body = rows[top + 1 :]
    end = next((k for k, row in enumerate(body) if all(cell in ("", None) for cell in row)), len(body))
    return [dict(zip(headers, row, strict=True)) for row in body[:end]]


def address(rows, title, row, header):
    """Of a cell on the Model sheet. `row` is a name in that row, or its place under the header."""
    top = next(k for k, cells in enumerate(rows) if cells[0] == title) + 1
    column = [str(cell).split(" [")[0] for cell in rows[top]].index(header)
    if isinstance(row, str):
        row = next(k for k, cells in enumerate(rows[top + 1 :]) if row in cells[:3])
    return f"Model!{get_column_letter(column + 1)}{top + row + 2}"


def status(sheets):
    return sheets["Summary"][1][0]


def is_live(sheets):
    return status(sheets) == "OK: every check holds."


def answers(sheets):
    return {row["Name"]: row["Value"] for row in table(sheets["Summary"], "Answers")}


def solver_answers(sheets):
    return {row[0]: row[2] for row in answers_table(Solution(read_model(sheets))).rows}


def assert_follows(values):
    """The workbook's answers are the solver's for what its Model sheet now holds."""
    assert values.errors() == []
    assert is_live(values.sheets), status(values.sheets)
    expected = solver_answers(sheets_of(values.sheets["Model"]))
    assert answers(values.sheets) == pytest.approx(expected, rel=1e-9, abs=1e-14)


def assert_same_cells(first, second, comparable=lambda text: text):
    """Numbers agree but for rounding, which is judged against the largest number in their column."""
    assert list(first) == list(second)
    for name in first:
        cells = [
            {
                (r, c): cell
                for r, row in enumerate(rows)
                for c, cell in enumerate(row)
                if cell not in ("", None)
            }
            for rows in (first[name], second[name])
        ]
        assert cells[0].keys() == cells[1].keys(), name
        largest = {}
        for (_, column), cell in cells[0].items():
            largest[column] = max(largest.get(column, 0.1), 0 if isinstance(cell, str) else abs(cell))
        for where, cell in cells[0].items():
            other = cells[1][where]
            if isinstance(cell, str) or isinstance(other, str):
                assert comparable(str(cell)) == comparable(str(other)), (name, where)
            else:
                assert abs(cell - other) <= 1e-9 * abs(cell) + 1e-11 * largest[where[1]], (
                    name,
                    where,
                    cell,
                    other,
                )


def input_numbers(path):
    """The yellow cells that hold a plain number."""
    with closing(openpyxl.load_workbook(path, read_only=True)) as book:
        return {
            f"Model!{cell.coordinate}": cell.value
            for row in book["Model"].iter_rows()
            for cell in row
            if isinstance(cell.value, int | float) and cell.fill.fgColor.rgb == INPUT_FILL
        }
