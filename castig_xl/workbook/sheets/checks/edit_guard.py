"""Cells that notice edits to the Model sheet, by comparing it with a hidden copy of what was written."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from castig_xl.workbook.engine.live_values import Cells, LiveValue, Number
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.model.inputs import InputRule, Key
from castig_xl.workbook.sheets.model.tables import WrittenTable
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
    offset = max(len(block.columns) for block in blocks) + COLUMNS_BESIDE + 1
    counts = []
    for block in blocks:
        for position, name in enumerate(block.columns):
            for row in range(block.count):
                where = block.top + row, position
                rule = InputRule.ANYTHING if name.startswith("#") else live.get((block.title, row, name))
                if rule:
                    model.entries[where] = model.entries[where]._replace(look="input")
                    copy.put(where[0], offset + position, float(rule))
        # The answers stand beside Find. They depend on these counts, so they must not be counted.
        width = len(block.columns) + (0 if block.title == "Find" else COLUMNS_BESIDE)
        rows = block.count + 3 + (ROWS_BELOW if block is blocks[-1] else 0)
        now, then, rules = (
            Cells(page.name, block.top - 2, left, np.zeros((rows, width))).text
            for page, left in ((model, 0), (copy, 0), (copy, offset))
        )
        unusable = (
            f"({rules}={InputRule.NUMBER_OR_BLANK})*ISTEXT({now})+({rules}={InputRule.NUMBER})*(1-ISNUMBER({now}))"
            f"+({rules}={InputRule.POSITIVE})*(1-ISNUMBER({now})*({now}>0))"
        )
        differs = f'(1-EXACT({now}&"",{then}&""))'
        # Inserting or deleting a row makes the ranges differ in size, which counts as an edit.
        same_size = f"ROWS({now})*COLUMNS({now})={rows * width}"
        counts.append(
            [
                LiveValue(f"IF({same_size},IFERROR(SUMPRODUCT({test}),1),1)", 0.0)
                for test in (f"({rules}=0)*{differs}", unusable, differs)
            ]
        )
    for (row, column), entry in model.entries.items():
        if row >= blocks[0].top - 2 and entry.content is not None:
            copy.put(row, column, entry.content)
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
    return copy, Edits(*(grid.total(column) for column in columns))
