"""The names of nodes and members, turned into text only when text is asked for."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from operator import is_
from typing import Any

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.model.arrays import Array, Indices
from castig_xl.reading.cells import Cell, floats_of, is_date, text_of
from castig_xl.reading.matching import quoted, suggestion

BLANK, UNREAD = -1, -2
# Up to this many names, a dictionary is as quick as an array.
_MANY = 300
# An array by number may have this many unused places: so many for each name, and so many besides.
_GAPS_PER_NAME, _GAPS = 20, 100_000
# Larger numbers are checked a cell at a time, since hosts hand over their errors as such numbers.
_LARGEST_PLAIN = 1e9
_WHOLE_LINES = re.compile(r"(?:(?:(?:0|[1-9][0-9]{0,7})(?:\.0{1,2})?)?\n)*+")
_WHOLE = re.compile("0|[1-9][0-9]{0,11}")


def numbered(cells: list[Cell]) -> list[Cell]:
    """Many whole numbers written as text (7 or 7.0) as floats, which are quicker to look up."""
    if len(cells) <= _MANY or not isinstance(cells[0], str):
        return cells
    try:
        if not _WHOLE_LINES.fullmatch("\n".join(cells) + "\n"):
            return cells
        if all(cells):
            return list(map(float, cells))
        return [float(cell) if cell else None for cell in cells]
    except (TypeError, ValueError):  # a cell is not text, or holds two lines
        return cells


def are_plain(cells: list[Cell]) -> bool:
    """Whether the cells are sound names that are the same name only if they are equal."""
    if isinstance(cells[0], str):
        try:
            joined = "".join(cells)
        except TypeError:
            return False
        if not (all(cells) and joined.isascii() and joined.encode().translate(None, b"_-").isalnum()):
            return False
        return "-" not in joined or ("-" not in cells and "--" not in cells)
    numbers = floats_of(cells)
    return numbers is not None and bool(np.abs(numbers).max() < _LARGEST_PLAIN)


class Names(Sequence[str]):
    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells

    @cached_property
    def _texts(self) -> list[str]:
        cells = self.cells
        if not cells or isinstance(cells[0], str):
            return cells
        whole = list(map(int, cells))
        return list(map(str, whole) if whole == cells else map(_text, cells))

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, index: Any) -> Any:
        return self._texts[index] if isinstance(index, slice) else _text(self.cells[index])

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __repr__(self) -> str:
        return f"Names({self._texts!r})"


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if cell == int(cell) else repr(float(cell))


class NameIndex(Mapping[str, int]):
    """From name to row. `aliases` holds cells that stand for a name, such as the date that 1-2 became."""

    def __init__(self, names: Names, what: str) -> None:
        self.names, self.what = names, what
        self.aliases: dict[Cell, int] = {}

    @cached_property
    def by_cell(self) -> dict[Cell, int]:
        return dict(zip(self.names.cells, range(len(self.names)), strict=True))

    @cached_property
    def _by_text(self) -> dict[str, int]:
        cells = self.names.cells
        if cells and isinstance(cells[0], str):
            return self.by_cell
        return dict(zip(self.names, range(len(cells)), strict=True))

    @cached_property
    def _by_loose_text(self) -> dict[str, int | None]:
        rows: dict[str, int | None] = {}
        for row, name in enumerate(self.names):
            rows[_loose(name)] = None if _loose(name) in rows else row
        return rows

    @cached_property
    def _by_number(self) -> Indices | None:
        """Where many names are small whole numbers: the row of each number, or UNREAD. It ends with BLANK."""
        cells = self.names.cells
        numbers = floats_of(cells) if len(cells) > _MANY and not isinstance(cells[0], str) else None
        if numbers is None or numbers.min() < 0 or numbers.max() > _GAPS_PER_NAME * len(cells) + _GAPS:
            return None
        whole = numbers.astype(np.intp)
        rows = np.full(whole.max() + 2, UNREAD)
        rows[whole], rows[-1] = np.arange(len(whole)), BLANK
        return rows if (whole == numbers).all() else None

    @property
    def has_duplicates(self) -> bool:
        if self._by_number is not None:
            return bool(np.count_nonzero(self._by_number >= 0) < len(self))
        return len(self.by_cell if self.what == "node" else set(self.names.cells)) < len(self)

    def find_all(self, cells: list[Cell]) -> Indices | None:
        """The row of each cell, or BLANK, if every cell is empty or is written just as a name is."""
        if self._by_number is not None:
            cells = numbered(cells)
            numbers = floats_of(cells)
            if numbers is not None:
                return _rows_of_numbers(self._by_number, numbers, cells)
        by_cell = self.by_cell
        # TRUE equals 1 as a key, but is no name; and "" is there only as a fault.
        if "" in by_cell or ((1 in by_cell or 0 in by_cell) and bool in set(map(type, cells))):
            return None
        try:
            return np.fromiter(map(by_cell.__getitem__, cells), np.intp, len(cells))
        except KeyError:
            rows = np.fromiter(map(by_cell.get, cells, repeat(BLANK)), np.intp, len(cells))
            return rows if np.count_nonzero(rows == BLANK) == cells.count(None) + cells.count("") else None

    def __getitem__(self, name: str) -> int:
        table = self._by_number
        if table is None:
            return self._by_text[name]
        if not (
            isinstance(name, str)
            and _WHOLE.fullmatch(name)
            and int(name) < len(table)
            and table[int(name)] >= 0
        ):
            raise KeyError(name)
        return int(table[int(name)])

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def find(self, cell: Cell) -> int:
        """The row that a cell names. Case and spacing count only where they tell two names apart."""
        if is_date(cell) and cell in self.aliases:
            return self.aliases[cell]
        name = text_of(cell)
        if not name:
            raise CastigError(f"no {self.what} is given. Name one from {self.what.title()}s.")
        row = self.get(name)
        if row is None:
            row = self._by_loose_text.get(_loose(name))
        if row is None:
            hint = suggestion(name, self.names) or " Add it there, or mend the name."
            raise CastigError(f"{self.what} {quoted(name)} is not in {self.what.title()}s.{hint}")
        return row


def _rows_of_numbers(by_number: Indices, numbers: Array, cells: list[Cell]) -> Indices | None:
    blank = np.isnan(numbers)
    whole = np.where(blank, -1, numbers.clip(0, len(by_number) - 2)).astype(np.intp)
    rows: Indices = by_number[whole]
    found = np.count_nonzero((whole == numbers) & (rows >= 0))
    # A cell that holds NaN is no blank.
    blanks = sum(map(is_, cells, repeat(None))) if blank.any() else 0
    return rows if found + blanks == len(cells) else None


def _loose(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().replace(" ", "")
