"""The filled cells of a row, with the forms that merged cells leave made plain."""

from itertools import zip_longest

from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import RowCells, are_words, key_in, keys_in
from castig_xl.reading.locating.header_meanings import known_by_headers
from castig_xl.reading.locating.structural_rows import may_be_structural
from castig_xl.reading.locating.structural_texts import words_in
from castig_xl.reading.locating.support_flags import is_nothing, says_yes
from castig_xl.reading.locating.titles import may_be_title
from castig_xl.reading.vocabulary.other_headers import GROUP_KEYS, SURE_KEYS
from castig_xl.reading.vocabulary.schema import HEADER_KEYS, KNOWN_KEYS

# More columns than a table of any use has.
_WIDEST_TIER = 40


class FilledRows(dict[int, RowCells]):
    """By row, each worked out when it is first asked for. A row off the sheet is empty.

    A title repeated across a row stands once, and headers in two tiers stand in the lower:

        Node,Coordinates,       is read as
        ,x,y                                    Node,x,y
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._upper_tiers: dict[int, RowCells] = {}

    def __missing__(self, row: int) -> RowCells:
        cells = self._sheet.rows[row] if 0 <= row < len(self._sheet.rows) else ()
        filled = {
            column: cell for column, cell in enumerate(cells) if cell is not None and not is_blank(cell)
        }
        for column, cell in list(filled.items()):
            if column and cell == cells[column - 1] and may_be_title(cell):
                del filled[column]
        for column in self._upper_tier(row):
            filled.pop(column, None)
        if lowered := self._upper_tier(row - 1):
            filled = dict(sorted((lowered | filled).items()))
        self[row] = filled
        return filled

    def _upper_tier(self, row: int) -> RowCells:
        """The cells of a row that are the upper of two tiers of headers."""
        if row not in self._upper_tiers:
            rows = self._sheet.rows
            pairs = zip_longest(rows[row], rows[row + 1]) if 0 <= row < len(rows) - 1 else ()
            tier: RowCells = {}
            for column, (cell, below) in enumerate(pairs):
                # The first header is merged down over both tiers.
                if isinstance(cell, str) and below in (None, "", cell) and key_in(cell) in SURE_KEYS:
                    tier |= _upper_tier_from(self._sheet, row, column)
            self._upper_tiers[row] = tier
        return self._upper_tiers[row]


def _upper_tier_from(sheet: Sheet, row: int, left: int) -> RowCells:
    """The upper cells, if the two rows together give a table's headers and the upper only group them."""
    if not is_blank(sheet.cell(row, left - 1)):
        return {}
    upper: RowCells = {}
    header: RowCells = {}
    for column in range(left, left + _WIDEST_TIER):
        above, below = sheet.cell(row, column), sheet.cell(row + 1, column)
        if is_blank(above) and is_blank(below):
            break
        header[column] = above if is_blank(below) else below
        if not is_blank(above):
            upper[column] = above
    if not are_words(header.values()) or not known_by_headers(keys_in(header)):
        return {}
    return upper if _are_groups(upper, header) else {}


def _are_groups(upper: RowCells, header: RowCells) -> bool:
    """Whether the upper cells that are not in `header` are no headers themselves."""
    if all(_is_note_under(upper.get(at), cell) for at, cell in header.items() if cell != upper.get(at)):
        return False
    groups = {key_in(cell) for column, cell in upper.items() if cell != header[column]}
    return bool(groups) and HEADER_KEYS.isdisjoint(groups - GROUP_KEYS)


def _is_note_under(above: Cell, below: Cell) -> bool:
    """As "$" is under cost, and "y or n" under pinned. The upper cell is then the header."""
    if not isinstance(above, str) or not isinstance(below, str):
        return False
    if key_in(above) in GROUP_KEYS:
        return False
    if _offers_yes_or_no(below):
        return True
    if key_in(below) in KNOWN_KEYS:
        return False
    if above.startswith("#") or not any(map(str.isalpha, below)):
        return True
    return may_be_structural([above]) and not may_be_structural([below])


def _offers_yes_or_no(text: str) -> bool:
    """Otherwise y/n would be y, in newtons."""
    words = words_in(text)
    return any(map(says_yes, words)) and any(map(is_nothing, words))
