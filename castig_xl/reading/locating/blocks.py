"""A header row on a sheet, with its title and its extent."""

from collections.abc import Iterable
from dataclasses import dataclass

from castig_xl.errors import Place
from castig_xl.reading.cells import BadCell, Cell, Sheet
from castig_xl.reading.locating.titles import Title
from castig_xl.reading.vocabulary.header_text import split_header

# Some cells of one row, by sheet column, from left to right.
RowCells = dict[int, Cell]


@dataclass(eq=False)
class Block:
    """A header row, with the rows below it up to, but without, `bottom`.

    `kind` is None if it is of no known table, and `titled` says that its title gave the kind.
    `keys` are its headers as they are compared. One that `adds_properties` has more columns of Members.
    """

    sheet: Sheet
    row: int
    header: RowCells
    title: Title
    kind: str | None = None
    titled: bool = False
    keys: tuple[str, ...] = ()
    bottom: int = 0
    adds_properties: bool = False

    @property
    def left(self) -> int:
        return next(iter(self.header))

    @property
    def right(self) -> int:
        return next(reversed(self.header))

    @property
    def top(self) -> int:
        """The row of its title. What stands above a lone header is more likely another table's row."""
        captioned = self.title.row >= 0 and (self.titled or len(self.header) > 1)
        return self.title.row if captioned else self.row

    @property
    def place(self) -> Place:
        return Place(self.kind or "", self.sheet.name, self.row, self.left)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row < self.bottom and self.left <= column <= self.right

    def overlaps(self, other: "Block") -> bool:
        return self.left <= other.right and other.left <= self.right


def key_in(cell: Cell) -> str:
    return split_header(cell)[0] if isinstance(cell, str) else ""


def keys_in(header: RowCells) -> tuple[str, ...]:
    return tuple(map(key_in, header.values()))


def are_words(cells: Iterable[Cell]) -> bool:
    """As headers are. An error cell counts too, so that a fault in one header does not hide the rest."""
    return all(
        isinstance(cell, BadCell) or (isinstance(cell, str) and cell.lstrip()[0] not in "0123456789-−+.")
        for cell in cells
    )
