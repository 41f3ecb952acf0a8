"""Whether a row under a table's headers is data, a blank, a total or a note."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto

from castig_xl.reading.cells import Cell, is_blank, tidy
from castig_xl.reading.locating.titles import (
    is_title_block_label,
)
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary import layout_words
from castig_xl.reading.vocabulary.declaring import any_of
from castig_xl.reading.vocabulary.layout_words import BY
from castig_xl.reading.vocabulary.schema import LOAD_COLUMNS, SUBJECT_COLUMNS

_TOTAL = re.compile(rf"(?i)\W*{any_of(layout_words.TOTALS)}(?:\W.*)?")
# "Source" alone, "Source: a book" or "Drawn by Ann".
_NOTE_LABEL = re.compile(rf"(?i)({any_of(layout_words.NOTE_LABELS)}|\w+ {BY})(?::|\s*$|(?<= {BY}) )")
DATA_WORD = re.compile(rf"(?i)\s*{any_of(layout_words.DATA_STEMS)}")
LONG_WORD = re.compile(r"\s*[^\W\d_]{3}")
_PROSE = re.compile(r"\s*[^\W\d_]{2,} \w")
_BETWEEN_NAMES = re.compile(rf"(?i)(?:[\s,;&/+]|\b{any_of(layout_words.IN_LISTS)}\b)+")
_LONGEST_LISTED = 2
_RULED_LINE = re.compile(r"[-=_*~`.: ]+")
# As #REF!, #NAME?, #N/A and #### do.
_ERROR_ENDINGS = ("!", "?", "N/A", "##")
# A cell alone in one of these columns is a whole row.
_SUFFICIENT_COLUMNS = (("Redundants", "member"), ("Find", "quantity"), ("Combinations", "combination"))
# A value, as "angle of twist" or "2 kN m", has no more words than this.
_MOST_WORDS_IN_A_VALUE = 3
# A name or a symbol has no more words than this, and if all letters no more than this many.
_MOST_WORDS_IN_A_NAME = 2
_MOST_LETTERS_IN_A_NAME = 3
# A sentence in a CSV file is cut at its commas, into no more cells than this.
_MOST_CELLS_IN_A_NOTE = 3
# Loads that cancel leave rounding in their sum.
_ROUNDING_IN_A_SUM = 1e-9


class RowRole(Enum):
    DATA = auto()
    BLANK = auto()
    REMARK = auto()
    # This row and all below it are no part of the table.
    END = auto()


@dataclass(slots=True)
class RowUnderHeaders:
    table: InputTable
    index: int
    # The cells that are not blank, by column, and the first of them.
    filled: dict[str, Cell]
    first: Cell
    follows_blank: bool
    real_names: Collection[str]

    def labelled(self, label: str) -> RowRole:
        """A remark, unless the model has a member or a node of that name."""
        if label in self.real_names:
            return RowRole.DATA
        self.table.labels.add(label)
        self.table.remarks[self.table.rows[self.index]] = " ".join(map(str, self.filled.values()))
        return RowRole.REMARK


def blank_row_or_ruled_line(row: RowUnderHeaders) -> RowRole | None:
    """It is passed over, and the table goes on below it.

    node,x
    A,0
    ===,===

    B,4
    => Nodes(node, x) 2
    """
    for cell in row.filled.values():
        if not isinstance(cell, str) or not _RULED_LINE.fullmatch(cell):
            return None
    return RowRole.BLANK


def total_without_a_label(row: RowUnderHeaders) -> RowRole | None:
    """A last row of numbers that belong to no member, or that are the sums of the loads above.

    node,Fy
    A,-1
    B,-2
    ,-3
    => Loads(node, Fy) 2
    """
    table, filled = row.table, row.filled
    if row.index != len(table.rows) - 1 or not filled.keys().isdisjoint((*SUBJECT_COLUMNS, "self weight")):
        return None
    if table.title == "Members" and all(holds_numbers([cell]) for cell in filled.values()):
        return RowRole.REMARK
    if table.title == "Loads" and _end_in_their_sums([table.columns[name] for name in filled]):
        return RowRole.REMARK
    return None


def _end_in_their_sums(columns: list[list[Cell]]) -> bool:
    try:
        numbers = [[float(cell) for cell in cells if not is_blank(cell)] for cells in columns]
    except (TypeError, ValueError, OverflowError):
        return False
    # Two equal loads are not a load and its total.
    if all(len(column) <= 2 for column in numbers):
        return False
    return all(math.isclose(sum(above), last, abs_tol=_ROUNDING_IN_A_SUM) for *above, last in numbers)


def total_with_a_label(row: RowUnderHeaders) -> RowRole | None:
    """Total or Sum, first in the row or in place of a name, where the rest of the row names nothing.

    node,Fy
    A,-1
    Total,-1
    => Loads(node, Fy) 1
    """
    if len(row.filled) < 2:
        return None
    for name, cell in row.filled.items():
        may_be_label = isinstance(cell, str) and (cell is row.first or name in SUBJECT_COLUMNS)
        if may_be_label and _TOTAL.fullmatch(cell) and _can_be_total(row, name):
            return row.labelled(str(cell))
    return None


def _can_be_total(row: RowUnderHeaders, labelled_column: str) -> bool:
    filled = row.filled
    if row.table.title == "Members":
        # Under from and to, a totals row has nothing or the same count.
        if "from" not in filled or "to" not in filled:
            return True
        return labelled_column == "member" and filled["from"] == filled["to"]
    if row.table.title in ("Combinations", "Parameters"):
        return False
    return not any(name in SUBJECT_COLUMNS for name in filled if name != labelled_column)


def struck_out_or_signed(row: RowUnderHeaders) -> RowRole | None:
    """A row that begins with # and a space, or a label such as "Checked by:" with one cell beside it.

    node,x
    A,0
    # B,4
    Checked by:,Ann
    => Nodes(node, x) 1
    """
    first = row.first
    if len(row.filled) < 2 or not isinstance(first, str):
        return None
    if first.startswith("# "):
        return row.labelled(first)
    if len(row.filled) > 2:
        return None
    (column, _), (_, second) = row.filled.items()
    is_label = first.rstrip().endswith(":") and not holds_numbers([str(second)])
    is_footer = column in ("node", "member") and is_title_block_label(first)
    return row.labelled(first) if is_label or is_footer else None


def note_across_cells(row: RowUnderHeaders) -> RowRole | None:
    """A sentence that its commas have spread over cells, or a label such as Source with its text.

    node,x
    A,0
    Measured on site,not from the drawing
    => Nodes(node, x) 1
    """
    if not 1 < len(row.filled) <= _MOST_CELLS_IN_A_NOTE or not isinstance(row.first, str):
        return None
    first, *others = row.filled.values()
    label = _NOTE_LABEL.match(first)
    is_sentence = len(first.split()) > _MOST_WORDS_IN_A_NAME and not _lists_names(first)
    if not (label or is_sentence) or any(DATA_WORD.match(str(cell)) for cell in others):
        return None
    # A load case may have any name.
    if label and first.rstrip() != label[1] and next(iter(row.table.columns)) != "case":
        return row.labelled(first)
    if all(isinstance(cell, str) and _PROSE.match(cell) for cell in others):
        return row.labelled(first)
    return None


def _lists_names(text: str) -> bool:
    """As "B and C" and "N1, N2, N3" do. Such a row is data, and is refused for its name."""
    return all(len(word) <= _LONGEST_LISTED or not word.isalpha() for word in _BETWEEN_NAMES.split(text))


def lone_note(row: RowUnderHeaders) -> RowRole | None:
    """A lone text, unless it is an error or could be a row that is complete or was left unfinished.

    node,x
    A,0
    upper floor
    B,4
    => Nodes(node, x) 2
    """
    if len(row.filled) != 1 or not isinstance(row.first, str):
        return None
    table = row.table
    if not _is_note(table.title, next(iter(row.filled)), row.first):
        return None
    table.notes[table.rows[row.index]] = tidy(row.first)
    return RowRole.REMARK


def _is_note(kind: str, column: str, text: str) -> bool:
    if text.startswith("#"):
        return not text.rstrip().endswith(_ERROR_ENDINGS)
    if (kind, column) == ("Find", "name"):
        return True
    words = len(text.split())
    may_be_value = holds_numbers([text]) or (kind, column) in _SUFFICIENT_COLUMNS
    if may_be_value and words <= _MOST_WORDS_IN_A_VALUE:
        return False
    if column in LOAD_COLUMNS:
        return words > _MOST_WORDS_IN_A_NAME and bool(LONG_WORD.match(text))
    return words > 1 or _is_no_name(column, text)


def _is_no_name(column: str, word: str) -> bool:
    if _TOTAL.fullmatch(word) or word.rstrip().endswith(":"):
        return True
    return column != "symbol" and len(word) > _MOST_LETTERS_IN_A_NAME and word.isalpha()
