"""The rows of all tables with one title, read a column at a time."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, chain
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError, Place
from castig_xl.model.arrays import Flags, Indices
from castig_xl.model.units import Unit
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.table import InputTable, ignored_hint
from castig_xl.reading.values.columns import Values
from castig_xl.reading.values.context import ReadingContext
from castig_xl.reading.values.names import BLANK, UNREAD, NameIndex, Names, are_plain, numbered
from castig_xl.reading.values.parameters import UnreadParameter
from castig_xl.reading.values.quantities import (
    Wanted,
    choices_of,
    read_unit,
    suits,
)
from castig_xl.reading.values.quantity_column import BLANK_VALUE, UNREAD_VALUE, Quantities, QuantityColumn
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.units import unit_or_none

Item = TypeVar("Item")


class Places(Sequence[Place]):
    """The places of some rows, or of their cells in one column, made on demand."""

    def __init__(
        self, tables: list[InputTable], rows: Sequence[int] | Indices, column: str | None = None
    ) -> None:
        self.tables, self.rows, self.column = tables, rows, column
        self.starts = list(accumulate(map(len, tables), initial=0))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Places(self.tables, self.rows[index], self.column)
        return self.of(int(self.rows[index]), self.column)

    def of(self, row: int, column: str | None = None) -> Place:
        part = bisect_right(self.starts, row) - 1
        return self.tables[part].place(row - self.starts[part], column)


class Rows:
    def __init__(self, tables: list[InputTable], reading: ReadingContext) -> None:
        self._all_tables = tables
        self.tables = [table for table in tables if len(table)]
        self.reading = reading
        self.count = sum(map(len, self.tables))
        self.places = Places(self.tables, range(self.count))
        self.present = {name for table in self.tables for name in table.columns}
        # Rows with a fault. Checks that depend on their values are silent on them.
        self.failed: set[int] = set()
        self.has_rigid = False

    def places_of(self, rows: Indices, column: str | None = None) -> Places:
        return Places(self.tables, rows, column)

    def fail(self, row: int, column: str | None, message: str) -> None:
        self.failed.add(row)
        self.reading.problems.error(message, self.places.of(row, column))

    def refuse(
        self, rows: Flags | Iterable[int], column: str | None, message: str | Callable[[int], str]
    ) -> None:
        """Fail each of the rows that has no fault yet."""
        for row in rows.nonzero()[0].tolist() if isinstance(rows, np.ndarray) else rows:
            if row not in self.failed:
                self.fail(row, column, message if isinstance(message, str) else message(row))

    def warn(self, rows: Flags, column: str | None, message: Callable[[int], str]) -> None:
        """One warning, at the first of the rows."""
        if rows.any():
            self.reading.problems.warn(*self._of_first(rows, column, message))

    def doubt(self, doubt: Doubt, rows: Flags, column: str | None, message: Callable[[int], str]) -> None:
        if rows.any():
            self.reading.problems.doubt(doubt, *self._of_first(rows, column, message))

    def _of_first(self, rows: Flags, column: str | None, message: Callable[[int], str]) -> tuple[str, Place]:
        first, *others = rows.nonzero()[0].tolist()
        more = f" The same holds in {len(others):,} more of the rows." if others else ""
        return message(first) + more, self.places.of(first, column)

    @property
    def ignored_hint(self) -> str:
        return ignored_hint(self.tables)

    def notes(self) -> Iterator[tuple[Place, str]]:
        for table in self._all_tables:
            for row, note in table.notes.items():
                yield Place(table.title, table.sheet.name, row), note

    def cells(self, name: str) -> list[Cell]:
        parts = [table.columns.get(name) or [None] * len(table) for table in self.tables]
        return parts[0] if len(parts) == 1 else list(chain.from_iterable(parts))

    def each(self, name: str, read: Callable[[Cell], Item], blank: Item, unread: Item) -> list[Item]:
        """Every cell of a column through `read`, which sees each distinct cell once."""
        if name not in self.present:
            return [blank] * self.count
        return self._each(self.cells(name), 0, name, lambda cell, _: read(cell), blank, unread)

    def _each(
        self,
        cells: list[Cell],
        start: int,
        name: str,
        read: Callable[[Cell, int], Item],
        blank: Item,
        unread: Item,
    ) -> list[Item]:
        """`read` is also given the first row that holds the cell."""
        uniform = isinstance(cells[0], str) and cells[0] == cells[-1] and cells.count(cells[0]) == len(cells)
        # As a key, TRUE would be the same cell as 1.
        if not uniform and bool in set(map(type, cells)):
            cells = [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]
        firsts = {cells[0]: start} if uniform else _first_rows(cells, start)
        items: dict[Cell, Item] = {}
        faults: dict[Cell, CastigError] = {}
        for cell, row in firsts.items():
            try:
                items[cell] = blank if is_blank(cell) else read(cell, row)
            except CastigError as error:
                items[cell], faults[cell] = unread, error
                self._fault(row, name, error)
        if faults:
            for row, cell in enumerate(cells, start):
                if cell in faults:
                    self._fault(row, name, faults[cell])
        return [items[cells[0]]] * len(cells) if uniform else list(map(items.__getitem__, cells))

    def _fault(self, row: int, name: str, error: CastigError) -> None:
        if isinstance(error, UnreadParameter):
            self.failed.add(row)
        else:
            self.fail(row, name, str(error))

    def codes(self, name: str, read: Callable[[Cell], int], blank: int = BLANK) -> Indices:
        if name not in self.present:
            return np.full(self.count, blank)
        codes = self.each(name, read, blank, UNREAD)
        if codes.count(codes[0]) == self.count:
            return np.full(self.count, codes[0])
        return np.fromiter(codes, np.intp, self.count)

    def references(self, name: str, index: NameIndex) -> Indices:
        """The row in `index` that each cell names, or BLANK, or UNREAD."""
        found = index.find_all(self.cells(name)) if name in self.present else None
        return self.codes(name, index.find) if found is None else found

    def names(self, what: str, cells: list[Cell], column: str) -> NameIndex:
        """The names that a column defines. Each must be given, and only once."""
        cells = numbered(cells)
        if cells and not are_plain(cells):
            cells = self._each(cells, 0, column, lambda cell, _: text_of(cell), "", "")
            if not all(cells):
                unnamed = [row for row, cell in enumerate(cells) if not cell]
                self.refuse(unnamed, column, f"the {what} has no name. Give it one.")
        index = NameIndex(Names(cells), what)
        if index.has_duplicates:
            first: dict[Cell, int] = {}
            for row, cell in enumerate(cells):
                if first.setdefault(cell, row) != row and cell != "":
                    name, earlier = quoted(index.names[row]), self.places.of(first[cell], column)
                    self.fail(
                        row,
                        column,
                        f"duplicate {what} {name}: it is also at {earlier}. Rename or remove one.",
                    )
        return index

    def values(self, name: str, kind: Quantities) -> Values:
        if name not in self.present:
            return Values(np.full(self.count, np.nan))
        parts = [
            self._values(table, start, name, kind)
            for table, start in zip(self.tables, self.places.starts, strict=False)
        ]
        if len(parts) == 1:
            return parts[0]
        return Values(
            np.concatenate([part.numbers for part in parts]),
            {row: form for part in parts for row, form in part.forms.items()},
            {row for part in parts for row in part.symbolic},
            next((part.unit for part in parts if part.unit), None),
        )

    def values_in(self, chosen: list[int], name: str, kind: Quantities) -> Values:
        """Some rows of a column whose rows differ in dimension. The header's unit serves those it fits."""
        wanted, tables = set(chosen), []
        for table, start in zip(self.tables, self.places.starts, strict=False):
            cells = [
                cell if row in wanted else None for row, cell in enumerate(table.columns.get(name, ()), start)
            ]
            unit = unit_or_none(table.units.get(name, "m"))
            units = {} if unit and not suits(unit.dimension, kind.wanted) else table.units
            tables.append(replace(table, columns={name: cells} if cells else {}, units=units))
        some = Rows(tables, self.reading)
        some.failed = self.failed
        return some.values(name, kind)

    def given_values(self, kinds: dict[str, Quantities]) -> dict[str, Values]:
        """Those of the columns that the tables have."""
        return {name: self.values(name, kind) for name, kind in kinds.items() if name in self.present}

    def header_unit(self, table: InputTable, name: str, wanted: Wanted) -> Unit | None:
        text = table.units.get(name)
        if not text:
            unit = unit_or_none(table.title_unit) if table.title_unit else None
            return unit if unit and suits(unit.dimension, wanted) else None
        # As in "Area (A)".
        if schema.COLUMNS[table.title].get(key_of(text)) == name and not unit_or_none(text):
            return None
        try:
            return read_unit(text, wanted)
        except CastigError as error:
            self.reading.problems.error(str(error), table.place(None, name))
            start = self.places.starts[self.tables.index(table)]
            self.failed.update(range(start, start + len(table)))
            return Unit("", Fraction(1), choices_of(wanted)[0])

    def _values(self, table: InputTable, start: int, name: str, kind: Quantities) -> Values:
        if name not in table.columns:
            return Values(np.full(len(table), np.nan))
        unit = self.header_unit(table, name, kind.wanted)
        column = QuantityColumn(table, start, name, kind, unit, self.reading)
        if values := column.read_at_once():
            return values
        cells = self._each(table.columns[name], start, name, column.read_cell, BLANK_VALUE, UNREAD_VALUE)
        self.has_rigid |= column.has_rigid
        return column.gathered(cells)


def _first_rows(cells: list[Cell], start: int) -> dict[Cell, int]:
    """The first row that holds each cell, in the order of the rows."""
    # Taken backwards, so that the first row is written last, with no Python code run for each cell.
    rows_backwards = range(start + len(cells) - 1, start - 1, -1)
    firsts = dict(zip(reversed(cells), rows_backwards, strict=True))
    return dict(sorted(firsts.items(), key=itemgetter(1)))
