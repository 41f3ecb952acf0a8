"""A quick search for the few rows of a sheet that may hold a title or a header."""

import re

from castig_xl.reading.cells import Sheet
from castig_xl.reading.vocabulary import schema

# Every title, and at least one header of every table, begins with one of these words.
_LANDMARK = re.compile(
    r"[\W\d_]{0,6}(?:node|nodal|joint|point|coord|member|element|bars|beams|from|start|support|"
    r"restraint|bound|"
    r"load|settle|comb|param|variab|symbol|redund|find|question|quantity|limit|section|catalog|exercise|self|"
    r"x\b|[fmw][xyz]\b)(?![ _-]?\d)",
    re.IGNORECASE,
)
_LINE_WITHOUT_FINAL_DIGIT = re.compile(r"\n(?<!\d\n)")
_STRETCH = 256


def landmark_rows(sheet: Sheet) -> set[int]:
    """Rows that may hold a title or a header. Long stretches of plain data are passed over in bulk."""
    found: set[int] = set()
    for top in range(0, len(sheet.rows), _STRETCH):
        bottom = min(top + _STRETCH, len(sheet.rows))
        if top and _is_plain_data(sheet, top, bottom):
            continue
        for column in range(sheet.width):
            cells = sheet.column(column, top, bottom)
            texts = filter(_LANDMARK.match, filter(str.__instancecheck__, set(cells)))
            if words := set(filter(schema.is_known, texts)):
                found.update(row for row, cell in enumerate(cells, top) if cell in words)
    return found


def _is_plain_data(sheet: Sheet, top: int, bottom: int) -> bool:
    """Whether, in each run of filled columns, the first holds only numbers or numbered names."""
    in_run = False
    for column in range(sheet.width):
        cells = sheet.column(column, top, bottom)
        if not any(cells):
            in_run = False
        # Where the first cell is blank, a table may begin further down.
        elif not in_run or (not cells[0] and isinstance(next(filter(None, cells)), str)):
            in_run = True
            try:
                if not isinstance(cells[0], str):
                    sum(cells)
                elif _LINE_WITHOUT_FINAL_DIGIT.search("\n".join(cells) + "\n"):
                    return False
            except (TypeError, ArithmeticError):
                return False
        elif cells[-1] is None or cells[-1] == "":
            in_run = False
    return True
