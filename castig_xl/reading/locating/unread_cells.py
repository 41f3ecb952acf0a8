"""Cells that look like a table but are in none, so that nothing is left out without a word."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, product
from operator import truth

from castig_xl.errors import Place
from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import Block, is_heading
from castig_xl.reading.locating.titles import is_signature, names_results
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary import schema

_FILLED = re.compile(b"\x01+")
_MOST_TOPS = 5000
# A header may have a title and a note above it.
_DEEPEST_HEADER = 3


def warn_of_strays(
    sheet: Sheet, blocks: list[Block], tables: Sequence[InputTable], problems: ProblemLog
) -> None:
    tops = list(islice(_texts_near_tops(sheet, blocks), _MOST_TOPS))
    if not tops:
        return
    # A stray table that reaches under another has left some of its cells as notes there.
    notes = (place for table in tables if table.sheet is sheet for place in product(table.notes, table.span))
    tops = sorted({*tops, *(place for place in islice(notes, _MOST_TOPS) if _is_text(sheet.cell(*place)))})
    among_tables = any(table.sheet is sheet for table in tables)
    names = {
        name for table in tables for column in ("node", "member") for name in table.columns.get(column, ())
    }
    seen: set[tuple[int, int]] = set()
    for (row, _), run in groupby(enumerate(tops), lambda item: (item[1][0], item[1][1] - item[0])):
        columns = [column for _, (_, column) in run]
        left, first = columns[0], sheet.cell(row, columns[0])
        is_data = among_tables and first in names and not holds_numbers([first])
        if any((above, left) in seen for above in range(row - _DEEPEST_HEADER, row)) or _is_own(
            sheet, row, left
        ):
            seen.add((row, left))
        elif _is_header(sheet, row, columns, blocks, among_tables) or (
            is_data and holds_numbers(_outside(sheet, blocks, [row], [left + 1]))
        ):
            seen.add((row, left))
            problems.warn(
                f"the cells from {quoted(first)} on look like a table, but were not read. If they are part "
                "of the model, give them a title such as Loads or Find, and its headers. "
                "If not, give them a title that begins with #.",
                Place("", sheet.name, row, left),
            )


def _texts_near_tops(sheet: Sheet, blocks: list[Block]) -> Iterator[tuple[int, int]]:
    """The row and column of each text that is outside the blocks and has few filled cells above it."""
    spans = [(block.left, block.right, block.top, block.bottom) for block in blocks]
    height = len(sheet.rows)
    for column in range(sheet.width):
        start = 0
        taken = sorted(span[2:] for span in spans if span[0] <= column <= span[1])
        for top, bottom in [*taken, (height, height)]:
            if start < top and any(cells := sheet.column(column, start, top)):
                for run in _FILLED.finditer(bytes(map(truth, cells))):
                    for index in range(*run.span())[:_DEEPEST_HEADER]:
                        if _is_text(cells[index]):
                            yield start + index, column
            start = max(start, bottom)


def _is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_blank(cell)


def _is_own(sheet: Sheet, row: int, left: int) -> bool:
    """Whether a text marks what is under it as the user's own."""
    text = sheet.cell(row, left)
    return text.startswith("#") or (is_blank(sheet.cell(row, left + 1)) and names_results(text))


def _is_header(sheet: Sheet, row: int, columns: list[int], blocks: list[Block], among_tables: bool) -> bool:
    header = [sheet.cell(row, column) for column in columns]
    if len(header) < 2 or not is_heading(header) or is_signature(header[0]) or header[0].endswith(":"):
        return False
    below = _outside(sheet, blocks, [row + 1, row + 2], columns[:10])
    known = [key for key in (schema.split_header(cell)[0] for cell in header) if key in schema.HEADER_KEYS]
    if not below:
        return False
    if not among_tables:
        return len(known) > 1 and not {"node", "joint", "member"}.isdisjoint(known)
    return any(len(key) > 1 for key in known) or (
        all(len(cell.split()) < 4 for cell in header) and (len(header) > 2 or holds_numbers(below))
    )


def _outside(sheet: Sheet, blocks: list[Block], rows: list[int], columns: list[int]) -> list[Cell]:
    """The filled cells there that are in no block."""
    return [
        cell
        for row, column in product(rows, columns)
        if not is_blank(cell := sheet.cell(row, column))
        and not any(block.holds(row, column) for block in blocks)
    ]
