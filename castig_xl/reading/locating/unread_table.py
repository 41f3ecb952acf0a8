"""A table that was not read: where it stands, and whether its title sets it aside."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from castig_xl.errors import Place
from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.structural_texts import (
    is_structural_heading,
    words_in,
)
from castig_xl.reading.locating.titles import (
    names_a_copy,
    names_results,
    says_only_results,
    says_results,
)
from castig_xl.reading.matching import quoted

# These bound the work on a sheet full of other things.
MOST_ROWS = 1000
MOST_COLUMNS = 30


@dataclass
class UnreadTable:
    """Cells from a row of headers down to `bottom`. With no `warning`, only a doubt is told.

    `kind` is the table whose headers it has, and `is_harmless` says that the user has set it aside.
    """

    sheet: Sheet
    title: str
    row: int
    columns: Sequence[int]
    bottom: int
    place: Place
    warning: str = ""
    kind: str | None = None
    is_harmless: bool = False

    @classmethod
    def of(cls, block: Block, place: Place, warning: str, is_harmless: bool = False) -> "UnreadTable":
        title, columns = block.title.text, list(block.header)
        return cls(
            block.sheet, title, block.row, columns, block.bottom, place, warning, block.kind, is_harmless
        )

    def cells(self, row: int) -> list[Cell]:
        return [self.sheet.cell(row, column) for column in self.columns[:MOST_COLUMNS]]

    def filled_rows(self) -> list[list[Cell]]:
        """With the headers, and without the rows that are marked as notes."""
        rows = map(self.cells, range(self.row, min(self.bottom, self.row + MOST_ROWS)))
        return [
            cells for cells in rows if not all(map(is_blank, cells)) and not str(cells[0]).startswith("# ")
        ]

    @property
    def is_set_aside(self) -> bool:
        """By #, as a copy, or as results. "Working loads" has a word for results, but is about loads."""
        title = self.title
        if self.is_harmless or title.startswith("#") or names_a_copy(title):
            return True
        if says_only_results(title) or says_results(title):
            return True
        return names_results(title) and not is_structural_heading(words_in(title))

    @property
    def phrase(self) -> str:
        if self.title:
            return f"the table {quoted(self.title)}"
        return f"the table at {Place('', self.sheet.name, self.row, self.columns[0])}"


def first_and_later(table: UnreadTable) -> Iterator[UnreadTable]:
    """Other tables may follow it unseen, each under a lone text after a blank row."""
    start, follows_blank = table, False
    bottom = table.bottom
    for row in range(table.row + 1, min(bottom, table.row + MOST_ROWS)):
        filled = [cell for cell in table.cells(row) if not is_blank(cell)]
        is_title = follows_blank and len(filled) == 1 and isinstance(filled[0], str)
        follows_blank = not filled
        if is_title and row > start.row + 1:
            start.bottom = row
            yield start
            start = under_title(table.sheet, filled[0], row, table.columns[0], bottom)
    yield start


def under_title(sheet: Sheet, title: str, row: int, left: int, bottom: int) -> UnreadTable:
    """The table under a lone text, as wide as its first row."""
    right = left + 1
    while right < left + MOST_COLUMNS and not is_blank(sheet.cell(row + 1, right + 1)):
        right += 1
    return UnreadTable(
        sheet, title, row + 1, range(left, right + 1), bottom, Place("", sheet.name, row, left)
    )
