"""Cells that notice edits to the Model sheet, by comparing it with a hidden copy of what was written."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from castig_xl.workbook.engine.live_values import Cells, LiveValue, Number
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.model.inputs import InputRule, Key
from castig_xl.workbook.sheets.model.tables import ROWS_ABOVE_DATA, WrittenTable
from castig_xl.working.table import Column

# A new column or table typed this near the others is noticed.
COLUMNS_BESIDE, ROWS_BELOW = 3, 40


class Edits(NamedTuple):
    """Counts of cells: edited though not live, live but unusable, and edited at all."""

    fixed: Number
    unusable: Number
    any: Number


def guard(
    model: Page, blocks: Sequence[WrittenTable], live: Mapping[Key, InputRule], checks: Page
) -> tuple[Page, Edits]:
    """Style the live cells as inputs, and count the edits table by table on `checks`. Gives the copy too."""
    copy = Page.of_results("Original", "the inputs as they were written")
    copy.hidden = True
    # The copy also holds each live cell's rule, this many columns to the right of that cell.
    offset = max(len(block.columns) for block in blocks) + COLUMNS_BESIDE + 1
    counts = []
    for block in blocks:
        for row, column, rule in _live_cells(block, live):
            model.entries[row, column] = model.entries[row, column]._replace(look="input")
            copy.put(row, offset + column, float(rule))
        counts.append(_edits_in(block, model, copy, offset, is_last=block is blocks[-1]))
    for (row, column), entry in model.entries.items():
        if row >= blocks[0].top - ROWS_ABOVE_DATA and entry.content is not None:
            copy.put(row, column, entry.content)
    return copy, _write_counts(checks, blocks, counts)


def _live_cells(block: WrittenTable, live: Mapping[Key, InputRule]) -> Iterator[tuple[int, int, InputRule]]:
    """By their rows and columns on the sheet. The user's own columns may hold anything."""
    for column, name in enumerate(block.columns):
        for row in range(block.count):
            rule = InputRule.ANYTHING if name.startswith("#") else live.get((block.title, row, name))
            if rule:
                yield block.top + row, column, rule


def _edits_in(block: WrittenTable, model: Page, copy: Page, offset: int, is_last: bool) -> Edits:
    """From the table's title to the blank row under it."""
    rows, width = ROWS_ABOVE_DATA + block.count + 1, len(block.columns)
    if is_last:
        rows += ROWS_BELOW
    # The answers stand beside Find. They depend on these counts, so they must not be counted.
    if block.title != "Find":
        width += COLUMNS_BESIDE

    def address(page: Page, left: int) -> str:
        return Cells(page.name, block.top - ROWS_ABOVE_DATA, left, np.zeros((rows, width))).text

    now, then, rules = address(model, 0), address(copy, 0), address(copy, offset)

    def count(test: str) -> LiveValue:
        # Inserting or deleting a row makes the ranges differ in size, which counts as an edit.
        same_size = f"ROWS({now})*COLUMNS({now})={rows * width}"
        return LiveValue(f"IF({same_size},IFERROR(SUMPRODUCT({test}),1),1)", 0.0)

    differs = f'(1-EXACT({now}&"",{then}&""))'
    breaches = {
        InputRule.NUMBER_OR_BLANK: f"ISTEXT({now})",
        InputRule.NUMBER: f"(1-ISNUMBER({now}))",
        InputRule.POSITIVE: f"(1-ISNUMBER({now})*({now}>0))",
    }
    unusable = "+".join(f"({rules}={rule})*{breach}" for rule, breach in breaches.items())
    return Edits(fixed=count(f"({rules}=0)*{differs}"), unusable=count(unusable), any=count(differs))


def _write_counts(checks: Page, blocks: Sequence[WrittenTable], counts: Sequence[Edits]) -> Edits:
    """Gives their totals."""
    grid = checks.table(
        "Edits to the Model sheet",
        len(blocks),
        "Cells are counted against a hidden copy. A new or deleted row or "
        "column counts as a grey cell edited.",
        totals=True,
    )
    grid.labels("Table", [block.title for block in blocks])
    headers = ("Grey cells edited", "Inputs that cannot be used", "Cells edited in all")
    columns = [
        grid.column(Column(header), cells)
        for header, cells in zip(headers, zip(*counts, strict=True), strict=True)
    ]
    return Edits(*(grid.total(column) for column in columns))
