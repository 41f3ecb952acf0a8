"""Which rows under a header hold data, and which are units, blanks, notes or totals."""

import math
import re
from collections.abc import Collection
from itertools import compress
from operator import truth

import numpy as np

from castig_xl.model.units import FORCE
from castig_xl.reading.cells import Cell, is_blank, tidy
from castig_xl.reading.locating.titles import is_signature
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.units import unit_or_none

_LONG = 1000
_TOTAL = re.compile(r"\W*(?:(?:grand |sub-?)?totals?|sums?|summe|[Σ∑])(?:\W.*)?", re.IGNORECASE)
_WORD = re.compile(r"\s*[^\W\d_]{3}")
_PROSE = re.compile(r"\s*[^\W\d_]{2,} \w")
_LABEL = re.compile(r"(?i)((?:notes?|source|comments?|remarks?|\w+ by))(?::|\s*$|(?<= by) )")
_RULE = re.compile(r"[-=_*~`.: ]+")
_CLOSING_TITLES = frozenset(
    ["results", "result", "output", "answers", "notes", "summary", "checks", "calculations"]
)
_NAME_COLUMNS = ("node", "member", "from", "to", "symbol", "combination", "quantity")
_DATA_WORD = re.compile(
    r"(?i)\s*(?:pin|fix|roll|encas|clamp|built|hinge|defl|displ|react|rot|slope|twist|energ|stress|"
    r"strain|compl|bending|shear|axial|normal|angle|fully)"
)


def fill(table: InputTable, bottom: int, problems: ProblemLog, names: Collection[str] = ()) -> None:
    """Take the data rows between the header and `bottom`. `names` are no labels, though they look it."""
    sheet, top = table.sheet, table.header_row + 1
    positions = table.positions.values()
    while bottom > top and all(is_blank(sheet.cell(bottom - 1, position)) for position in positions):
        bottom -= 1
    while top < bottom and all(is_blank(sheet.cell(top, position)) for position in positions):
        top += 1
    if top < bottom and _take_unit_row(table, top, problems):
        top += 1
    table.rows = range(top, bottom)
    table.columns = {name: sheet.column(position, top, bottom) for name, position in table.positions.items()}
    if dropped := _rows_without_data(table, names, problems):
        kept = [row not in dropped for row in range(len(table))]
        table.rows = list(compress(table.rows, kept))
        table.columns = {name: list(compress(cells, kept)) for name, cells in table.columns.items()}


def _take_unit_row(table: InputTable, row: int, problems: ProblemLog) -> bool:
    units = {}
    first = min(table.positions.values())
    for name, position in table.positions.items():
        cell = table.sheet.cell(row, position)
        # A header merged over both rows stands in each.
        if is_blank(cell) or cell == table.headers[name]:
            continue
        if not isinstance(cell, str):
            return False
        text = tidy(cell)
        bracketed = text[0] + text[-1] in ("[]", "()")
        unit = text[1:-1].strip() if bracketed else text
        if is_blank(unit) or (position == first and key_of(unit) in ("unit", "units")):
            continue
        if name in (*_NAME_COLUMNS, "name", "case", "type") or not (
            text[0] == "[" or unit_or_none(unit, FORCE)
        ):
            return False
        units[name] = unit
    for name, unit in units.items():
        typed = table.units.setdefault(name, unit)
        one, other = unit_or_none(typed, FORCE), unit_or_none(unit, FORCE)
        if typed != unit and not (one and other and one.factor == other.factor):
            message = f"the header says {quoted(typed)} and the cell under it {quoted(unit)}. Keep one unit."
            problems.error(message, table.place(None, name))
    marks = [table.sheet.cell(row, position) for position in table.positions.values()]
    return bool(units) or any(str(mark).strip() in ("[-]", "(-)") for mark in marks)


def _doubtful_rows(table: InputTable) -> list[int]:
    """Rows that may be blank, a note or a total. In a long table, a total is looked for only at the end."""
    columns = list(table.columns.values())
    count = len(table)
    tail = 0 if count < _LONG else count - 10
    if not tail and len(columns) > 1 and {*map(type, columns[0]), *map(type, columns[1])} == {float}:
        return list(range(count)[-2:])
    doubtful = []
    for row, cells in enumerate(zip(*(cells[tail:] for cells in columns), strict=True), tail):
        filled = [*filter(None, cells)]
        if (
            len(filled) < 2
            or row >= count - 2
            or (
                isinstance(filled[0], str)
                and not (
                    filled[0].isalnum()
                    and len(filled[0]) < 3
                    and filled[0].isascii()
                    and not is_blank(filled[1])
                )
            )
        ):
            doubtful.append(row)
    if not tail or sum(map(all, columns[:3])) >= 2:
        return doubtful
    counts = sum(np.frombuffer(bytes(map(truth, cells)), np.uint8) for cells in columns)
    return np.flatnonzero(np.asarray(counts)[:tail] < 2).tolist() + doubtful


def _is_remark(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(
        _TOTAL.fullmatch(cell) or cell.rstrip().endswith(":") or cell[:2] == "# "
    )


def _rows_without_data(table: InputTable, names: Collection[str], problems: ProblemLog) -> set[int]:
    """Blank rows, notes, totals, and all from the start of some other block."""
    dropped: set[int] = set()
    last_blank = -2
    for row in _doubtful_rows(table):
        filled = {name: cells[row] for name, cells in table.columns.items() if not is_blank(cells[row])}
        name, first = next(iter(filled.items()), ("", None))
        if not filled or all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in filled.values()):
            last_blank = row
            dropped.add(row)
        elif row == len(table) - 1 and _is_unlabelled_total(table, filled):
            dropped.add(row)
        elif len(filled) > 1:
            label = _label(table, filled)
            if label and label not in names:
                dropped.add(row)
                table.labels.add(label)
        elif (
            isinstance(first, str)
            and last_blank == row - 1
            and _starts_other_block(table, row, first, problems)
        ):
            return dropped.union(range(row, len(table)))
        elif isinstance(first, str) and _is_note(table, name, first):
            dropped.add(row)
            table.notes[table.rows[row]] = tidy(first)
    return dropped


def _label(table: InputTable, filled: dict[str, Cell]) -> str | None:
    """What shows a row to be a total, struck out with "# ", or a note such as "Checked by:" and a name."""
    cells = list(filled.values())
    first = cells[0]
    for name, cell in filled.items():
        is_label = isinstance(cell, str) and (cell is first or name in _NAME_COLUMNS)
        if is_label and _TOTAL.fullmatch(cell) and _can_be_total(table, filled, name):
            return str(cell)
    if not isinstance(first, str):
        return None
    signed = first.rstrip().endswith(":") and len(cells) == 2 and not holds_numbers([str(cells[1])])
    footer = next(iter(filled)) in ("node", "member") and len(cells) == 2 and is_signature(first)
    return first if first[:2] == "# " or signed or footer or _is_split_note(table, cells) else None


def _can_be_total(table: InputTable, filled: dict[str, Cell], labelled: str) -> bool:
    if table.title == "Members":
        # Under from and to, a totals row has nothing or the same count.
        return not ("from" in filled and "to" in filled) or (
            labelled == "member" and filled["from"] == filled["to"]
        )
    others = [other for other in filled if other != labelled and other in _NAME_COLUMNS]
    return not others and table.title not in ("Combinations", "Parameters")


def _is_split_note(table: InputTable, cells: list[Cell]) -> bool:
    """A sentence that its commas have spread over cells, or a label such as Source with its text."""
    first, *others = cells
    if not isinstance(first, str) or len(others) > 2 or any(_DATA_WORD.match(str(cell)) for cell in others):
        return False
    labelled = _LABEL.match(first)
    if labelled and first.rstrip() != labelled[1] and next(iter(table.columns)) != "case":
        return True
    return bool(labelled or len(first.split()) > 2) and all(
        isinstance(cell, str) and _PROSE.match(cell) for cell in others
    )


def _is_unlabelled_total(table: InputTable, filled: dict[str, Cell]) -> bool:
    """A last row of numbers that belong to no member, or that are the sums of the loads above."""
    if table.title not in ("Members", "Loads") or any(
        name in filled for name in (*_NAME_COLUMNS, "self weight")
    ):
        return False
    if table.title == "Members":
        return all(holds_numbers([cell]) for cell in filled.values())
    try:
        columns = [[float(cell) for cell in table.columns[name] if not is_blank(cell)] for name in filled]
    except (TypeError, ValueError, OverflowError):
        return False
    return max(map(len, columns)) > 2 and all(
        math.isclose(sum(above), total, abs_tol=1e-9) for *above, total in columns
    )


def _is_note(table: InputTable, name: str, text: str) -> bool:
    """A lone text, unless it is an error or could be a row that is complete or was left unfinished."""
    if text.startswith("#"):
        return not text.rstrip().endswith(("!", "?", "N/A", "##"))
    if (table.title, name) == ("Find", "name"):
        return True
    words = len(text.split())
    if holds_numbers([text]) and words < 4:
        return False
    if (table.title, name) in (
        ("Redundants", "member"),
        ("Find", "quantity"),
        ("Combinations", "combination"),
    ):
        return words > 3
    if name in schema.LOAD_COLUMNS:
        return words > 2 and bool(_WORD.match(text))
    return words > 1 or _is_remark(text) or (len(text) > 3 and text.isalpha() and name != "symbol")


def _starts_other_block(table: InputTable, row: int, title: str, problems: ProblemLog) -> bool:
    """A lone text above a row of words that name nothing else on the sheet."""
    if key_of(title) in _CLOSING_TITLES:
        return True
    below = [cells[row + 1] for cells in table.columns.values() if row + 1 < len(cells)]
    words = [cell for cell in below if not is_blank(cell)]
    if len(words) < 2 or not all(isinstance(word, str) and _WORD.match(word) for word in words):
        return False
    if any(_DATA_WORD.match(word) for word in words[1:2]) and table.title in ("Supports", "Find", "Limits"):
        return False
    if table.title == "Parameters" or any(table.sheet.text_counts[word] > 1 for word in words[:2]):
        return False
    if not title.startswith("#"):
        problems.warn(
            f"the block under {quoted(title)} is not part of {table.title}, and was not read.",
            table.place(row),
        )
    return True
