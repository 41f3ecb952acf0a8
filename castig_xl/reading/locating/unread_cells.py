"""Cells that look like a table but are in none, so that nothing is left out without a word."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice, product
from operator import truth

from castig_xl.errors import Place
from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import Block, are_words, key_in
from castig_xl.reading.locating.passed_over import PassedOver
from castig_xl.reading.locating.rules import Rules, decide
from castig_xl.reading.locating.structural_texts import is_structural_heading, words_in
from castig_xl.reading.locating.titles import is_title_block_label, names_a_copy, names_results
from castig_xl.reading.locating.unread_table import UnreadTable, under_title
from castig_xl.reading.matching import quoted
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary.other_headers import STRUCTURE_KEYS
from castig_xl.reading.vocabulary.schema import HEADER_KEYS

_FILLED = re.compile(b"\x01+")
# These bound the search on a sheet full of other work.
_MOST_ROWS = 30
_MOST_TEXTS = 5000
_MOST_COLUMNS = 10
# A header may have a title and a note above it.
_DEEPEST_HEADER = 3
# A cell with more words is prose.
_MOST_WORDS_IN_A_HEADER = 3


class Likeness(Enum):
    TABLE = auto()
    # Nothing is said of these, or of the cells under them.
    USERS_OWN = auto()
    NOTE = auto()


@dataclass(slots=True)
class UnreadTexts:
    """Neighbouring texts in one row, at or near the top of some cells that are in no block."""

    sheet: Sheet
    blocks: list[Block]
    row: int
    columns: list[int]
    # Whether a table was read from their sheet, and the names of the model's nodes and members.
    are_among_tables: bool
    model_names: set[Cell]

    @property
    def texts(self) -> list[str]:
        return [self.sheet.cell(self.row, column) for column in self.columns]

    @property
    def first(self) -> str:
        text: str = self.sheet.cell(self.row, self.columns[0])
        return text

    @property
    def known_keys(self) -> list[str]:
        return [key for key in map(key_in, self.texts) if key in HEADER_KEYS]

    @property
    def cells_below(self) -> list[Cell]:
        return self.unread_in([self.row + 1, self.row + 2], self.columns[:_MOST_COLUMNS])

    @property
    def is_in_a_block(self) -> bool:
        return not self.unread_in([self.row], self.columns[:1])

    @property
    def may_be_headers(self) -> bool:
        """Several words with something under them, and not a label with its text."""
        if len(self.columns) < 2 or not are_words(self.texts):
            return False
        is_label = is_title_block_label(self.first) or self.first.endswith(":")
        return not is_label and bool(self.cells_below)

    def unread_in(self, rows: list[int], columns: list[int]) -> list[Cell]:
        """The filled cells there that are in no block."""
        return [
            cell
            for row, column in product(rows, columns)
            if not is_blank(cell := self.sheet.cell(row, column))
            and not any(block.holds(row, column) for block in self.blocks)
        ]


def marked_or_results(unread: UnreadTexts) -> Likeness | None:
    """A text that begins with #, or a title of results, marks what is under it as the user's own.

    node,x,,,# costs
    A,0,,,item,price
    ,,,,steel,900
    => Nodes(node, x) 1
    """
    stands_alone = is_blank(unread.sheet.cell(unread.row, unread.columns[0] + 1))
    if unread.first.startswith("#") or (stands_alone and names_results(unread.first)):
        return Likeness.USERS_OWN
    return None


def headers_beside_the_model(unread: UnreadTexts) -> Likeness | None:
    """On a sheet with tables: a known header, or short words that are several or stand over numbers.

    node,x,,,where,push
    A,0,,,top,5
    => Nodes(node, x) 1; warning "look like a table"
    """
    if not unread.are_among_tables or not unread.may_be_headers:
        return None
    # A single letter is a header of some table, and of much else.
    if any(len(key) > 1 for key in unread.known_keys):
        return Likeness.TABLE
    are_short = all(len(text.split()) <= _MOST_WORDS_IN_A_HEADER for text in unread.texts)
    if are_short and (len(unread.columns) > 2 or holds_numbers(unread.cells_below)):
        return Likeness.TABLE
    return None


def our_headers_among_other_work(unread: UnreadTexts) -> Likeness | None:
    """On any other sheet, it takes two known headers, of which one is node or member.

    depth,node
    4,A
    => warning "look like a table"
    """
    if unread.are_among_tables or not unread.may_be_headers:
        return None
    known = unread.known_keys
    return Likeness.TABLE if len(known) > 1 and not STRUCTURE_KEYS.isdisjoint(known) else None


def name_beside_a_number(unread: UnreadTexts) -> Likeness | None:
    """A node or a member with a number beside it may be a load without headers.

    node,x,,,A,-5
    A,0
    => Nodes(node, x) 1; warning "look like a table"
    """
    name = unread.first
    if not unread.are_among_tables or name not in unread.model_names or holds_numbers([name]):
        return None
    beside = unread.unread_in([unread.row], [unread.columns[0] + 1])
    return Likeness.TABLE if holds_numbers(beside) else None


def report_unread_cells(
    sheet: Sheet,
    blocks: list[Block],
    tables: Sequence[InputTable],
    likeness: Rules[UnreadTexts, Likeness],
    passed_over: PassedOver,
) -> None:
    """Each group of cells that looks like a table but was not read, and any other that looks structural."""
    places = set(islice(_texts_near_tops(sheet, blocks), _MOST_TEXTS))
    if not places:
        return
    tables_here = [table for table in tables if table.sheet is sheet]
    places.update(_notes_in(sheet, tables_here))
    names = _names_in(tables)
    # The first cell of each run that needs no further word, nor do the runs close under it.
    settled: set[tuple[int, int]] = set()
    for row, columns in _runs(places):
        left = columns[0]
        is_under_settled = any((above, left) in settled for above in range(row - _DEEPEST_HEADER, row))
        is_seen = (sheet, row, left) in passed_over.headers_seen
        if is_under_settled or is_seen:
            settled.add((row, left))
            continue
        unread = UnreadTexts(sheet, blocks, row, columns, bool(tables_here), names)
        looks_like = decide(likeness, unread, otherwise=Likeness.NOTE)
        table = _table_to_judge(unread, looks_like)
        is_doubted = table is not None and passed_over.report_table(table)
        if is_doubted or looks_like is not Likeness.NOTE:
            settled.add((row, left))


def _names_in(tables: Sequence[InputTable]) -> set[Cell]:
    columns = (table.columns.get(column, ()) for table in tables for column in ("node", "member"))
    return {name for names in columns for name in names}


def _table_to_judge(unread: UnreadTexts, looks_like: Likeness) -> UnreadTable | None:
    """What seems a note may still be the top of a table or of a list that looks structural."""
    if looks_like is Likeness.TABLE:
        return _table_from(unread, looks_like)
    if looks_like is Likeness.USERS_OWN or unread.is_in_a_block:
        return None
    if len(unread.columns) > 1:
        return _table_from(unread, looks_like)
    return _list_under(unread) if _heads_a_list(unread) else None


def _heads_a_list(unread: UnreadTexts) -> bool:
    """A lone text such as Hinges, over names that have no second header beside them."""
    if not is_structural_heading(words_in(unread.first)):
        return False
    beside = unread.sheet.cell(unread.row + 1, unread.columns[0] + 1)
    return bool(unread.cells_below) and not _is_text(beside) and not names_a_copy(unread.sheet.name)


def _list_under(unread: UnreadTexts) -> UnreadTable:
    bottom = unread.row + 1
    while bottom < unread.row + _MOST_ROWS and unread.unread_in([bottom], unread.columns):
        bottom += 1
    return under_title(unread.sheet, unread.first, unread.row, unread.columns[0], bottom)


def _table_from(unread: UnreadTexts, looks_like: Likeness) -> UnreadTable:
    """Down to the first blank row, under the lone text above or else the name of the sheet."""
    sheet, row, left = unread.sheet, unread.row, unread.columns[0]
    columns = list(unread.columns)
    while len(columns) < _MOST_COLUMNS and unread.unread_in([row], [columns[-1] + 1]):
        columns.append(columns[-1] + 1)
    bottom = row + 1
    while bottom < row + _MOST_ROWS and unread.unread_in([bottom], columns[:2]):
        bottom += 1
    above = unread.unread_in([row - 1], columns) or unread.unread_in([row - 2], columns)
    title = str(above[0]) if len(above) == 1 else "" if unread.are_among_tables else sheet.name
    table = UnreadTable(sheet, title, row, columns, bottom, Place("", sheet.name, row, left))
    table.is_harmless = names_a_copy(sheet.name) or (
        not unread.are_among_tables and names_results(sheet.name)
    )
    if looks_like is Likeness.TABLE:
        table.warning = (
            f"the cells from {quoted(unread.first)} on look like a table, but were not read. If they are "
            "part of the model, give them a title such as Loads or Find, and its headers, or label them "
            "with CASTIG_TABLE. If not, give them a title that begins with #."
        )
    return table


def _texts_near_tops(sheet: Sheet, blocks: list[Block]) -> Iterator[tuple[int, int]]:
    """The row and column of each text that is outside the blocks and has few filled cells above it."""
    spans = [(block.left, block.right, block.top, block.bottom) for block in blocks]
    height = len(sheet.rows)
    for column in range(sheet.width):
        start = 0
        taken = sorted((top, bottom) for left, right, top, bottom in spans if left <= column <= right)
        for top, bottom in [*taken, (height, height)]:
            if start < top and any(cells := sheet.column(column, start, top)):
                yield from ((start + index, column) for index in _first_texts(cells))
            start = max(start, bottom)


def _first_texts(cells: list[Cell]) -> Iterator[int]:
    """Where a text is among the first few of a stretch of filled cells."""
    for stretch in _FILLED.finditer(bytes(map(truth, cells))):
        for index in range(*stretch.span())[:_DEEPEST_HEADER]:
            if _is_text(cells[index]):
                yield index


def _notes_in(sheet: Sheet, tables: Iterable[InputTable]) -> list[tuple[int, int]]:
    """An unread table that reaches under another has left some of its cells as notes there."""
    places = (place for table in tables for place in product(table.notes, table.span))
    return [place for place in islice(places, _MOST_TEXTS) if _is_text(sheet.cell(*place))]


def _runs(places: set[tuple[int, int]]) -> Iterator[tuple[int, list[int]]]:
    """The row and the columns of each run of neighbours, in reading order."""
    for row, left in sorted(places):
        if (row, left - 1) in places:
            continue
        columns = [left]
        while (row, columns[-1] + 1) in places:
            columns.append(columns[-1] + 1)
        yield row, columns


def _is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_blank(cell)
