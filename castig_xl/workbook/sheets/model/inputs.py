"""The inputs of a live workbook: each a plain number in its column's unit, or a formula on Parameters.

A cell is live exactly when the calculation has asked for it here. The guard watches all the others.
"""

from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np

from castig_xl.errors import Place
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.model import Model
from castig_xl.model.units import ANGLE, LENGTH, NUMBER, TEMPERATURE, Unit
from castig_xl.reading import Sheet, case_name, find_tables, is_blank, read_quantity
from castig_xl.reading.building.alignment import ROUNDING
from castig_xl.reading.building.loads import LOAD_QUANTITIES
from castig_xl.reading.building.members import DEGREES
from castig_xl.reading.building.positions import POSITION
from castig_xl.reading.building.properties import MEMBER_QUANTITIES
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.building.supports import SUPPORT_QUANTITIES
from castig_xl.reading.numerals import plain_signs
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.values.context import ReadingContext
from castig_xl.reading.values.parameters import Measure, Parameters
from castig_xl.reading.values.quantities import choices_of
from castig_xl.reading.values.quantity_column import Quantities
from castig_xl.workbook.engine.live_values import (
    Cells,
    LiveValue,
    Number,
    from_expression,
    reference,
    scaled,
    value_of,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.model.tables import (
    ORDER,
    ROWS_ABOVE_DATA,
    WrittenTable,
    as_typed,
    column_cells,
    in_order,
    place,
)

SPARE_LOADS = 3
MID_LENGTH = 0.5  # as xi
# An expression as typed needs no change of unit if its value is the model's to within this share.
SAME_VALUE = 1e-12
_QUANTITIES = {
    "Nodes": dict.fromkeys("xyz", Quantities(LENGTH)),
    "Members": MEMBER_QUANTITIES | {"sweep": DEGREES, "roll": DEGREES},
    "Sections": MEMBER_QUANTITIES,
    "Supports": SUPPORT_QUANTITIES | {"angle": DEGREES},
    "Loads": LOAD_QUANTITIES,
    "Combinations": {"factor": Quantities(NUMBER)},
    "Redundants": {"at": POSITION},
    "Find": {"at": POSITION},
}
Key = tuple[str, int, str]  # table, row, column


class InputRule(IntEnum):
    """What a live cell may hold."""

    NUMBER_OR_BLANK = 1
    NUMBER = 2
    POSITIVE = 3
    ANYTHING = 4


class LiveInputs:
    """`more_loads` names columns that Loads gets even if they were not typed."""

    def __init__(self, model: Model, sheets: Sequence[Sheet], page: Page, more_loads: Sequence[str]) -> None:
        self.model, self.page = model, page
        self.live: dict[Key, InputRule] = {}
        self.blocks: dict[str, WrittenTable] = {}
        self.written: list[WrittenTable] = []
        self._parameters = Parameters.of(model)
        self._units: dict[tuple[str, str], Unit] = {}
        self._rows: dict[Place, int] = {}
        # Cells that depend on parameters or on xi: as typed, and in SI with those symbols standing.
        self._forms: dict[Key, tuple[Expression, Expression]] = {}
        self._symbols: dict[str, Number] = {}
        self._typed_symbols: dict[str, LiveValue] = {}
        for title, group in groupby(in_order(find_tables(sheets)), lambda table: table.title):
            tables = list(group)
            if title not in ORDER:
                blocks = [as_typed(table, model) for table in tables]
            else:
                blocks = [self.blocks.setdefault(title, self._merged(title, tables, more_loads))]
            for block in blocks:
                place(page, block, "fixed")
                self.written.append(block)

    def _merged(self, title: str, tables: list[InputTable], more_loads: Sequence[str]) -> WrittenTable:
        block = WrittenTable(title, 0)
        for table in tables:
            part = as_typed(table, self.model)
            self._rows |= {table.place(row): block.count + row for row in range(len(table))}
            for name in part.columns:
                block.columns.setdefault(name, [None] * block.count)
            for name, cells in block.columns.items():
                cells += part.columns.get(name, [None] * part.count)
            block.count += part.count
        # A typed length only repeats the nodes, and would contradict them once one is moved.
        block.columns.pop("length", None)
        rows = Rows(tables, ReadingContext(self._parameters, False, ProblemLog()))
        rows.reading.length_unit = self.model.units.length
        if title == "Parameters":
            self._convert_parameters(block, rows)
        for name, kind in _QUANTITIES.get(title, {}).items():
            if name in block.columns:
                self._convert(block, rows, name, kind)
        if title == "Nodes":
            self._align_nodes(block)
        if title == "Loads" and more_loads:
            self._widen_loads(block, more_loads)
        if title in ("Loads", "Combinations"):
            self._spell_cases(block)
        return block

    def _convert(self, block: WrittenTable, rows: Rows, name: str, kind: Quantities) -> None:
        values = rows.values(name, kind)
        unit = self._set_unit(block, name, values.unit, kind)
        cells = block.columns[name]
        for table, start in zip(rows.tables, rows.places.starts, strict=False):
            default = rows.header_unit(table, name, kind.wanted) or kind.implied_unit(rows.reading)
            for row, cell in enumerate(table.columns.get(name, ()), start):
                if is_blank(cell) or np.isinf(values.numbers[row]):
                    continue
                if not isinstance(cells[row], str) and default == unit:
                    continue
                typed = read_quantity(
                    cell, kind.wanted, self._parameters.known, table.sheet.decimal_for(cell)
                )
                number = _rounded(values.numbers[row] / float(unit.factor))
                if not typed.value.symbols:
                    cells[row] = number
                    continue
                form = self._standing().measure(typed, kind.wanted, default, cell).value
                self._forms[block.title, row, name] = typed.value, form
                if "xi" not in form.symbols:
                    cells[row] = self._formula(typed.value, form, unit, number)
                elif default and default != unit and not typed.unit:
                    cells[row] = f"({cell}) [{default.name}]"

    def _align_nodes(self, block: WrittenTable) -> None:
        """A node that the reader put in line is written where it was put."""
        coordinates = self.model.nodes.coordinates
        for axis, name in enumerate("xyz"):
            if name not in block.columns:
                continue
            factor = float(self._units["Nodes", name].factor)
            misses = np.abs(column_cells(self.page, block, name).value[:, 0] * factor - coordinates[:, axis])
            for row in np.flatnonzero(misses > ROUNDING * np.abs(coordinates).max()).tolist():
                block.columns[name][row] = _rounded(coordinates[row, axis] / factor)
                self._forms.pop(("Nodes", row, name), None)

    def _set_unit(self, block: WrittenTable, name: str, typed: Unit | None, kind: Quantities) -> Unit:
        dimension, units = choices_of(kind.wanted)[0], self.model.units
        unit = typed if typed and typed.name != "SI" else units.of(typed.dimension if typed else dimension)
        if not typed and dimension.temperature:
            thermal = (u for u in self._units.values() if u.dimension.temperature and u.name)
            unit = Unit("K" if any(thermal) and dimension == TEMPERATURE else "", Fraction(1), dimension)
        if not typed and dimension == ANGLE:
            unit = Unit("rad", Fraction(1), ANGLE)
        self._units[block.title, name], block.units[name] = unit, unit.name
        return unit

    def _standing(self) -> Parameters:
        """The parameters with their units, but each standing for itself."""
        measures = self._parameters.measures
        return Parameters({name: Measure(symbol(name), *measures[name][1:]) for name in measures})

    def _formula(self, typed: Expression, form: Expression, unit: Unit, number: float) -> Any:
        """The expression as typed, where no unit has to be converted on the way."""
        units = {self._units["Parameters", name].factor for name in typed.symbols}
        plain = from_expression(typed, self._typed_symbols)
        if len(units) == 1 and number and abs(value_of(plain) / number - 1) < SAME_VALUE:
            return plain
        return scaled(from_expression(form, self._symbols), 1 / unit.factor)

    def _convert_parameters(self, block: WrittenTable, rows: Rows) -> None:
        names = [plain_signs(name).rstrip("=: ") for name in block.columns["symbol"]]
        block.columns["symbol"] = names
        block.columns.setdefault("value", [None] * block.count)
        typed_units = list(block.columns.setdefault("unit", [None] * block.count))
        valued = [(row, name) for row, name in enumerate(names) if name in self._parameters]
        for row, name in valued:
            self._set_parameter(block, row, name)
        # Only once all have their cells can one be a formula on the others.
        column_has_unit = bool(rows.tables[0].units.get("value"))
        for row, name in valued:
            self._derive_parameter(block, rows, row, name, has_unit=column_has_unit or bool(typed_units[row]))
        if not any(block.columns["unit"]):
            del block.columns["unit"]

    def _set_parameter(self, block: WrittenTable, row: int, name: str) -> None:
        """Write it as a plain number beside its unit."""
        value, dimension, unit = self._parameters.measures[name]
        if value.symbols:
            return
        if unit is None or unit.dimension != dimension:
            unit = self.model.units.of(dimension or NUMBER)
        number = _rounded(float(value.evaluate()) / float(unit.factor))
        block.columns["value"][row], block.columns["unit"][row] = number, unit.name or None
        self._units["Parameters", name] = unit
        # The table is the next to be placed.
        top = self.page.row + ROWS_ABOVE_DATA
        self._typed_symbols[name] = reference(self.page.name, top + row, block.position("value"), number)
        self._symbols[name] = scaled(self._typed_symbols[name], unit.factor)

    def _derive_parameter(self, block: WrittenTable, rows: Rows, row: int, name: str, has_unit: bool) -> None:
        """If it was typed in terms of other parameters, write it as a formula on their cells."""
        cell = rows.cells("value")[row]
        typed = read_quantity(cell, None, self._parameters.known, rows.tables[0].sheet.decimal_for(cell))
        if not typed.value.symbols or name not in self._symbols:
            return
        unit, values = self._units["Parameters", name], block.columns["value"]
        wanted, default = (unit.dimension, unit) if has_unit else (None, None)
        form = self._standing().measure(typed, wanted, default, cell).value
        self._forms["Parameters", row, "value"] = typed.value, form
        values[row] = self._formula(typed.value, form, unit, values[row])

    def _widen_loads(self, block: WrittenTable, names: Sequence[str]) -> None:
        for name in names:
            if name not in block.columns:
                block.columns[name] = [None] * block.count
                if name in LOAD_QUANTITIES:
                    self._set_unit(block, name, None, LOAD_QUANTITIES[name])
        order = ["case", "node", "member", "at", *(name for name in LOAD_QUANTITIES if name != "at")]
        ranked = sorted(block.columns, key=lambda name: order.index(name) if name in order else len(order))
        block.columns = {name: block.columns[name] for name in ranked}
        block.add_rows(SPARE_LOADS)

    def _spell_cases(self, block: WrittenTable) -> None:
        for column in {"case", "combination"} & block.columns.keys():
            cells = block.columns[column]
            for row, cell in enumerate(cells):
                carried_on = cells[row - 1] if column == "combination" else None
                cells[row] = case_name(self.model, cell) or carried_on

    def has(self, title: str, column: str) -> bool:
        return title in self.blocks and column in self.blocks[title].columns

    def cell(self, title: str, row: int, column: str) -> Any:
        """What is written there: a number, a formula, text or None. Looking does not make it live."""
        return self.blocks[title].columns[column][row] if self.has(title, column) else None

    def row_of(self, where: Place) -> int:
        return self._rows[where]

    def row_label(self, title: str, row: int) -> str:
        """With the number that the row has on the sheet."""
        return f"{title}, row {self.blocks[title].top + row + 1}"

    def varies(self, title: str, row: int, column: str) -> bool:
        return (title, row, column) in self._forms and "xi" in self._forms[title, row, column][1].symbols

    def typed(self, title: str, row: int, column: str, rule: InputRule | None = None) -> LiveValue:
        """The cell itself. With a `rule`, it becomes live."""
        block, cell = self.blocks[title], self.cell(title, row, column)
        if rule:
            self.live[title, row, column] = rule
        blank = 0.0 if column in _QUANTITIES.get(title, ()) else ""
        value = blank if cell is None else value_of(cell)
        return reference(self.page.name, block.top + row, block.position(column), value)

    def number(
        self, title: str, row: int, column: str, rule: InputRule | None, xi: Number = MID_LENGTH
    ) -> Number:
        """In the model's own units. A column that the table lacks gives 0."""
        if not self.has(title, column):
            return 0.0
        if not self.varies(title, row, column):
            return self.converted(self.typed(title, row, column, rule), title, column)
        self.live.pop((title, row, column), None)
        in_si = from_expression(self._forms[title, row, column][1], self._symbols | {"xi": xi})
        return scaled(in_si, 1 / self.model.units.of(self._units[title, column].dimension).factor)

    def converted(self, number: Number, title: str, column: str) -> Number:
        unit = self._units[title, column]
        return scaled(number, unit.factor / self.model.units.of(unit.dimension).factor)

    def column(self, title: str, name: str) -> Cells:
        return column_cells(self.page, self.blocks[title], name)

    def free_parameters(self) -> None:
        """Make live the parameters that no fixed cell depends on. Tapers are worked out from theirs."""
        names = self.blocks["Parameters"].columns["symbol"] if "Parameters" in self.blocks else []
        pinned = self._pinned_parameters(names)
        for row, name in enumerate(names):
            if name in self._symbols and name not in pinned:
                self.live["Parameters", row, "value"] = InputRule.NUMBER

    def _pinned_parameters(self, names: Sequence[str]) -> set[str]:
        pinned: set[str] = set()
        sources: dict[str, set[str]] = {}  # of each parameter that is a formula
        for (title, row, column), (typed, _) in self._forms.items():
            is_live_taper = title in ("Members", "Sections") and "xi" in typed.symbols and bool(self.live)
            if title == "Parameters":
                sources.setdefault(names[row], set()).update(typed.symbols)
            elif (title, row, column) not in self.live and not is_live_taper:
                pinned |= typed.symbols
        waiting = list(pinned)
        while waiting:
            for source in sources.get(waiting.pop(), set()) - pinned:
                pinned.add(source)
                waiting.append(source)
        return pinned


def _rounded(number: float) -> float:
    """Without the last digit that a change of unit disturbs."""
    return float(f"{number:.15g}")
