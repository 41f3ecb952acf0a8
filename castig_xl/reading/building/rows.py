"""The rows of all tables with one title, read a column at a time."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from castig_xl.errors import CastigError, Place
from castig_xl.model.expression import Expression
from castig_xl.model.structure import Flags, Indices
from castig_xl.model.units import Dimension, Unit
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.table import InputTable, ignored_hint
from castig_xl.reading.values.columns import (
    MIDDLE,
    STAND_IN,
    ReadingContext,
    Values,
    exact_value,
    plain_numbers,
)
from castig_xl.reading.values.expressions import split_name
from castig_xl.reading.values.names import BLANK, UNREAD, NameIndex, Names, are_plain, numbered
from castig_xl.reading.values.parameters import UnreadParameter, mentions_pi
from castig_xl.reading.values.quantities import (
    Quantity,
    Wanted,
    choices_of,
    finite,
    read_quantity,
    read_unit,
    suits,
)
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.units import parse_unit, unit_or_none

Item = TypeVar("Item")

_RIGID = frozenset(["rigid", "∞"])
_CELL_REFERENCE = re.compile(r"\s*=.*\b[A-Z]{1,2}\$?\d")
_LETTER_LIKE_A_UNIT = re.compile(r"\s*[-+−]?[\d.,]+(\s*)([tTkKmMN])\s*")
_PRODUCTS = frozenset(["EA", "AE", "EI", "EIy", "EIz", "GJ", "GA"])


class Quantities(NamedTuple):
    """What a column of quantities accepts. `degrees` is for angles that are in degrees unless told."""

    wanted: Wanted
    along: bool = False
    rigid: bool = False
    degrees: bool = False


class _Entry(NamedTuple):
    number: float
    form: Expression | None = None
    symbolic: bool = False


class Places(Sequence[Place]):
    """The places of some rows, made on demand."""

    def __init__(self, tables: list[InputTable], rows: Sequence[int] | Indices) -> None:
        self.tables, self.rows = tables, rows
        self.starts = list(accumulate(map(len, tables), initial=0))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Places(self.tables, self.rows[index])
        return self.of(int(self.rows[index]))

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

    def places_of(self, rows: Indices) -> Places:
        return Places(self.tables, rows)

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
        found = rows.nonzero()[0]
        if len(found):
            more = f" The same holds in {len(found) - 1:,} more of the rows." if len(found) > 1 else ""
            self.reading.problems.warn(message(int(found[0])) + more, self.places.of(int(found[0]), column))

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
        if not uniform and bool in set(map(type, cells)):
            cells = [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]
        last = start + len(cells) - 1
        firsts = (
            {cells[0]: start}
            if uniform
            else dict(zip(reversed(cells), range(last, start - 1, -1), strict=True))
        )
        items: dict[Cell, Item] = {}
        faults: dict[Cell, CastigError] = {}
        for cell, row in sorted(firsts.items(), key=lambda pair: pair[1]):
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
        cells, reading = table.columns[name], self.reading
        unit = self.header_unit(table, name, kind.wanted) or (parse_unit("deg") if kind.degrees else None)
        numbers = None if reading.exact else plain_numbers(cells, table.sheet)
        if numbers is not None:
            values = Values(numbers * float(unit.factor) if unit else numbers, unit=unit)
            if unit and values.given.any():
                reading.note_unit(kind.wanted, table.place(None, name))
                reading.units_by_table.setdefault(table.title, []).append(unit)
            elif not unit and values.nonzero.any():
                reading.note_no_unit(kind.wanted, name, table.place(None, name))
            return values
        units = [unit] if unit else []

        def read(cell: Cell, row: int) -> _Entry:
            return self._entry(cell, table, row - start, name, kind, unit, units)

        entries = self._each(cells, start, name, read, _Entry(np.nan), _Entry(STAND_IN))
        return Values(
            np.array([entry.number for entry in entries]),
            {row: entry.form for row, entry in enumerate(entries, start) if entry.form},
            {row for row, entry in enumerate(entries, start) if entry.symbolic},
            units[0] if units else None,
        )

    def _entry(
        self,
        cell: Cell,
        table: InputTable,
        row: int,
        name: str,
        kind: Quantities,
        unit: Unit | None,
        units: list[Unit],
    ) -> _Entry:
        reading, place = self.reading, table.place(row, name)
        if isinstance(cell, str):
            if kind.rigid and cell.strip().lower() in _RIGID:
                self.has_rigid = True
                return _Entry(np.inf)
            if _CELL_REFERENCE.match(cell):
                raise CastigError(f"{quoted(cell)} is a formula saved as text. Type its value instead.")
        elif isinstance(cell, float) and reading.exact:
            cell = float(f"{cell:.15g}")  # as the spreadsheet shows it: 0.1 + 0.2 is 3/10
        known = reading.parameters.known
        quantity = read_quantity(cell, kind.wanted, known, table.sheet.decimal_for(cell))
        value, dimension, typed_unit = reading.parameters.measure(quantity, kind.wanted, unit, cell)
        if isinstance(cell, str):
            self._warn_of_doubts(cell, quantity, kind, unit, place)
            if value.operands and (angle := _angle_like_degrees(value)):
                message = (
                    f"the angle {angle} in {quoted(cell)} is read as radians. For degrees, type {angle}°."
                )
                reading.problems.warn(message, place)
        if quantity.value.symbols:
            reading.note_symbols(quantity.value, kind.wanted, quantity.unit or unit, place)
        along = "xi" in value.symbols
        if along and not kind.along:
            raise CastigError(f"{name} cannot vary along a member. Remove xi.")
        if free := value.symbols - {"xi"}:
            reading.meet_symbols(free, value, place)
            number = 0.0 if exact_value(value) == 0 else STAND_IN
        else:
            number = finite(value.substitute(MIDDLE), cell)
        if dimension is not None:
            reading.note_unit(kind.wanted, place)
            if len(choices_of(kind.wanted)) > 1:
                typed_unit = self._one_kind(dimension, typed_unit, units)
            if typed_unit and suits(typed_unit.dimension, kind.wanted):
                units.append(typed_unit)
                reading.units_by_table.setdefault(table.title, []).append(typed_unit)
        elif number or along:
            reading.note_no_unit(kind.wanted, name, place, bool(free))
        return _Entry(number, value if along or reading.exact else None, bool(free and number))

    def _one_kind(self, dimension: Dimension, unit: Unit | None, earlier: list[Unit]) -> Unit:
        """Densities are weights or masses, and the unit must show which."""
        if earlier and earlier[0].dimension != dimension:
            raise CastigError("this column mixes weights and masses. Use one kind of unit throughout.")
        return unit if unit and unit.dimension == dimension else Unit("SI", Fraction(1), dimension)

    def _warn_of_doubts(
        self, cell: str, quantity: Quantity, kind: Quantities, unit: Unit | None, place: Place
    ) -> None:
        warn, known = self.reading.problems.warn, self.reading.parameters.known
        if kind.degrees and unit == parse_unit("deg") and not quantity.unit and mentions_pi(quantity.value):
            warn(f"{quoted(cell)} is read as degrees. Type rad after it if it is in radians.", place)
        if kind.along and "x" in quantity.value.symbols and "x" not in known:
            warn(f"x in {quoted(cell)} is a constant. To vary it along the member, write x/L as xi.", place)
        letter = _LETTER_LIKE_A_UNIT.fullmatch(cell)
        if letter and letter[2] not in known and not quantity.unit and (letter[1] or unit):
            warn(
                f"in {quoted(cell)}, {letter[2]} is not a unit that fits here, so it is read as a symbol.",
                place,
            )
        word = cell.strip().lstrip("-+")
        if word not in known and word not in _PRODUCTS and (parts := split_name(word, known)):
            warn(f"{quoted(word)} is not a parameter, so it is read as {'*'.join(parts)}.", place)


def _angle_like_degrees(value: Expression) -> str:
    """A plain number, of more than a turn in radians, under sin, cos or tan."""
    if value.kind in ("sin", "cos", "tan") and (angle := value.operands[0]).kind == "number":
        return f"{float(angle.value):g}" if abs(angle.value) > 2 * np.pi else ""
    return next(filter(None, map(_angle_like_degrees, value.operands)), "")
