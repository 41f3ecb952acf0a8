"""Taking the rows under a header that hold data."""

from collections.abc import Collection, Sequence
from itertools import compress
from operator import truth

import numpy as np

from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.row_roles import RowRole, RowUnderHeaders
from castig_xl.reading.locating.rules import Rules, decide
from castig_xl.reading.locating.unit_rows import take_unit_row
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable

# A table this long was made by a program, and totals and remarks are looked for only at its end.
_LONG_TABLE = 1000
_END_OF_A_LONG_TABLE = 10
# A total without a label is the last row, and a footer may follow one.
_LAST_ROWS = 2
# A name such as AB or 12 is too short to be a total or a remark.
_LONGEST_PLAIN_NAME = 2


def take_data_rows(
    table: InputTable,
    bottom: int,
    role_of_row: Rules[RowUnderHeaders, RowRole],
    real_names: Collection[str],
    problems: ProblemLog,
) -> None:
    """Fill the table with its data, from above `bottom`. `real_names` are no labels, though they look it."""
    sheet, top = table.sheet, table.header_row + 1
    table.bottom = bottom
    while bottom > top and _is_blank_row(table, bottom - 1):
        bottom -= 1
    while top < bottom and _is_blank_row(table, top):
        top += 1
    if top < bottom and take_unit_row(table, top, problems):
        top += 1
    table.rows = range(top, bottom)
    table.columns = {name: sheet.column(position, top, bottom) for name, position in table.positions.items()}
    if dropped := _rows_without_data(table, role_of_row, real_names):
        kept = [row not in dropped for row in range(len(table))]
        table.rows = list(compress(table.rows, kept))
        table.columns = {name: list(compress(cells, kept)) for name, cells in table.columns.items()}


def _is_blank_row(table: InputTable, row: int) -> bool:
    return all(is_blank(table.sheet.cell(row, position)) for position in table.positions.values())


def _rows_without_data(
    table: InputTable,
    role_of_row: Rules[RowUnderHeaders, RowRole],
    real_names: Collection[str],
) -> set[int]:
    dropped: set[int] = set()
    last_blank = None
    for index in _rows_to_judge(table):
        filled = {name: cells[index] for name, cells in table.columns.items() if not is_blank(cells[index])}
        first = next(iter(filled.values()), None)
        row = RowUnderHeaders(table, index, filled, first, last_blank == index - 1, real_names)
        role = decide(role_of_row, row, RowRole.DATA)
        if role is RowRole.DATA:
            continue
        if role is RowRole.END:
            table.bottom = table.rows[index]
            return dropped.union(range(index, len(table)))
        if role is RowRole.BLANK:
            last_blank = index
        dropped.add(index)
    return dropped


def _rows_to_judge(table: InputTable) -> list[int]:
    """Rows that may be blank, a note or a total. The others are quickly seen to be data."""
    columns = list(table.columns.values())
    count = len(table)
    if count >= _LONG_TABLE:
        end = count - _END_OF_A_LONG_TABLE
        return _nearly_empty_rows(columns, end) + _unusual_rows(columns, end)
    begins_with_numbers = len(columns) > 1 and {*map(type, columns[0]), *map(type, columns[1])} == {float}
    if begins_with_numbers:
        return list(range(count)[-_LAST_ROWS:])
    return _unusual_rows(columns, 0)


def _nearly_empty_rows(columns: Sequence[list[Cell]], end: int) -> list[int]:
    """Those before `end` with fewer than two filled cells, counted in bulk."""
    full_columns = sum(map(all, columns[:3]))
    if full_columns >= 2:
        return []
    counts = sum(np.frombuffer(bytes(map(truth, cells)), np.uint8) for cells in columns)
    rows: list[int] = np.flatnonzero(np.asarray(counts)[:end] < 2).tolist()
    return rows


def _unusual_rows(columns: Sequence[list[Cell]], start: int) -> list[int]:
    """From `start` on: the last rows, and all but those that begin with a number or a short name."""
    first_of_last = len(columns[0]) - _LAST_ROWS
    unusual = []
    for row, cells in enumerate(zip(*(cells[start:] for cells in columns), strict=True), start):
        filled = [*filter(None, cells)]
        if len(filled) < 2 or row >= first_of_last:
            unusual.append(row)
        elif isinstance(first := filled[0], str):
            is_plain_name = len(first) <= _LONGEST_PLAIN_NAME and first.isalnum() and first.isascii()
            if not is_plain_name or is_blank(filled[1]):
                unusual.append(row)
    return unusual
