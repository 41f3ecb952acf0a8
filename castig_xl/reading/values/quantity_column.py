"""Reading one table's column of quantities: all at once if they are plain numbers, or else cell by cell."""

import re
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError, Place
from castig_xl.model.expression import Expression
from castig_xl.model.units import Dimension, Unit
from castig_xl.reading.cells import Cell
from castig_xl.reading.matching import quoted
from castig_xl.reading.table import InputTable
from castig_xl.reading.values.angles import are_usual_radians, degrees_under_a_function, is_in_radians
from castig_xl.reading.values.columns import MIDDLE, STAND_IN, Values, exact_value, plain_numbers
from castig_xl.reading.values.context import ReadingContext
from castig_xl.reading.values.expressions import split_name
from castig_xl.reading.values.parameters import Measure
from castig_xl.reading.values.quantities import Quantity, Wanted, choices_of, finite, read_quantity, suits
from castig_xl.reading.values.symbol_uses import Use
from castig_xl.reading.vocabulary.symbols import USUAL_PRODUCTS
from castig_xl.reading.vocabulary.units import LETTERS_LIKE_UNITS, parse_unit
from castig_xl.reading.vocabulary.words import INFINITY, is_rigid

_CELL_REFERENCE = re.compile(r"\s*=.*\b[A-Z]{1,2}\$?\d")
_NUMBER_AND_LETTER = re.compile(rf"\s*[-+−]?[\d.,]+(\s*)([{LETTERS_LIKE_UNITS}])\s*")


class Quantities(NamedTuple):
    """What a column of quantities accepts.

    `along` lets them vary with xi. `degrees` is for angles that are in degrees unless told,
    and `position` for lengths that are then in the unit of Nodes.
    """

    wanted: Wanted
    along: bool = False
    rigid: bool = False
    degrees: bool = False
    position: bool = False

    def implied_unit(self, reading: ReadingContext) -> Unit | None:
        """That of a value with no unit, under a header with none."""
        if self.degrees:
            return parse_unit("deg")
        return reading.length_unit if self.position else None


class CellValue(NamedTuple):
    """One row of `Values`."""

    number: float
    form: Expression | None = None
    symbolic: bool = False


BLANK_VALUE, UNREAD_VALUE = CellValue(np.nan), CellValue(STAND_IN)


class QuantityColumn:
    """`start` is the number of the table's first row, among the rows of all tables with its title."""

    def __init__(
        self,
        table: InputTable,
        start: int,
        name: str,
        kind: Quantities,
        header_unit: Unit | None,
        reading: ReadingContext,
    ) -> None:
        self._table, self._start, self._name, self._kind, self._reading = table, start, name, kind, reading
        self._default_unit = header_unit or kind.implied_unit(reading)
        self._degrees_are_implied = kind.degrees and header_unit is None
        self._first_unit = self._default_unit
        self._has_worded_cell = False  # one with a unit or an expression
        self.has_rigid = False

    def read_at_once(self) -> Values | None:
        """None unless the model is numeric and the column holds only numbers and blanks."""
        table, name, unit, reading = self._table, self._name, self._default_unit, self._reading
        numbers = None if reading.exact else plain_numbers(table.columns[name], table.sheet)
        if numbers is None:
            return None
        if unit is None:
            values = Values(numbers)
            if values.nonzero.any():
                reading.note_no_unit(self._kind.wanted, name, table.place(None, name))
            return values
        values = Values(numbers * float(unit.factor), unit=unit)
        self._doubt_numbers_in_radians(values)
        if values.given.any():
            reading.note_unit(self._kind.wanted, table.place(None, name))
            reading.units_by_table.setdefault(table.title, []).append(unit)
        return values

    def gathered(self, cells: list[CellValue]) -> Values:
        """The column, from what `read_cell` gave for each row."""
        values = Values(
            np.array([cell.number for cell in cells]),
            {row: cell.form for row, cell in enumerate(cells, self._start) if cell.form},
            {row for row, cell in enumerate(cells, self._start) if cell.symbolic},
            self._first_unit,
        )
        if not self._has_worded_cell:
            self._doubt_numbers_in_radians(values)
        return values

    def read_cell(self, cell: Cell, row: int) -> CellValue:
        if self._kind.rigid and isinstance(cell, str) and (is_rigid(cell) or cell.strip() == INFINITY):
            self.has_rigid = True
            return CellValue(np.inf)
        place = self._table.place(row - self._start, self._name)
        if isinstance(cell, float) and self._reading.exact:
            cell = float(f"{cell:.15g}")  # as the spreadsheet shows it: 0.1 + 0.2 is 3/10
        return self._value_of(self._measure(cell, place), cell, place)

    def _measure(self, cell: Cell, place: Place) -> Measure:
        reading, wanted, default = self._reading, self._kind.wanted, self._default_unit
        if isinstance(cell, str) and _CELL_REFERENCE.match(cell):
            raise CastigError(f"{quoted(cell)} is a formula saved as text. Type its value instead.")
        quantity = read_quantity(cell, wanted, reading.parameters.known, self._table.sheet.decimal_for(cell))
        measure = reading.parameters.measure(quantity, wanted, default, cell)
        self._has_worded_cell |= bool(quantity.unit) or quantity.value.kind != "number"
        if isinstance(cell, str):
            self._doubt_angles(cell, quantity, measure.value, place)
            self._warn_of_letter_as_unit(cell, quantity, place)
            self._warn_of_product(cell, place)
        if quantity.value.symbols:
            unit = quantity.unit or default
            reading.uses.note(Use(str(cell), quantity.value, wanted, unit, self._kind.along, place))
        return measure

    def _value_of(self, measure: Measure, cell: Cell, place: Place) -> CellValue:
        reading, value = self._reading, measure.value
        symbols = value.symbols
        varies, free = "xi" in symbols, symbols - {"xi"}
        if varies and not self._kind.along:
            raise CastigError(f"{self._name} cannot vary along a member. Remove xi.")
        if free:
            reading.meet_symbols(free, value, place)
            number = 0.0 if exact_value(value) == 0 else STAND_IN
        else:
            number = finite(value.substitute(MIDDLE), cell)
        if measure.dimension is not None:
            self._note_unit(measure.dimension, measure.unit, place)
        elif number or varies:  # zero needs no unit
            reading.note_no_unit(self._kind.wanted, self._name, place, symbolic=bool(free))
        form = value if varies or reading.exact else None
        return CellValue(number, form, symbolic=bool(free and number))

    def _note_unit(self, dimension: Dimension, unit: Unit | None, place: Place) -> None:
        wanted = self._kind.wanted
        self._reading.note_unit(wanted, place)
        if len(choices_of(wanted)) > 1:
            unit = self._one_kind(dimension, unit)
        if unit and suits(unit.dimension, wanted):
            self._first_unit = self._first_unit or unit
            self._reading.units_by_table.setdefault(self._table.title, []).append(unit)

    def _one_kind(self, dimension: Dimension, unit: Unit | None) -> Unit:
        """Densities are weights or masses, and the unit must show which."""
        if self._first_unit and self._first_unit.dimension != dimension:
            raise CastigError("this column mixes weights and masses. Use one kind of unit throughout.")
        return unit if unit and unit.dimension == dimension else Unit("SI", Fraction(1), dimension)

    def _doubt_angles(self, cell: str, quantity: Quantity, written_out: Expression, place: Place) -> None:
        doubt, parameters = self._reading.problems.doubt, self._reading.parameters
        in_degrees = self._kind.degrees and not quantity.unit and self._default_unit == parse_unit("deg")
        if in_degrees and quantity.value.kind != "number" and is_in_radians(quantity.value, parameters):
            message = f"{quoted(cell)} is read as degrees. Type rad after it if it is in radians."
            doubt(Doubt.ANGLE, message, place)
        if written_out.operands and (angle := degrees_under_a_function(written_out, parameters)):
            doubt(
                Doubt.ANGLE,
                f"the angle {angle:g} in {quoted(cell)} is read as radians. "
                f"For degrees, type {angle:g}° or multiply by pi/180.",
                place,
            )

    def _doubt_numbers_in_radians(self, values: Values) -> None:
        if not self._degrees_are_implied or not values.nonzero.any():
            return
        typed = np.degrees(values.numbers[np.abs(values.numbers) > 0])
        if are_usual_radians(typed):
            self._reading.problems.doubt(
                Doubt.ANGLE,
                f"{typed[0]:g} is read as degrees, but looks like radians. "
                f"Head the column {self._name} [rad] or {self._name} [deg].",
                self._table.place(None, self._name),
            )

    def _warn_of_letter_as_unit(self, cell: str, quantity: Quantity, place: Place) -> None:
        """As the k of 10 k."""
        warn, known = self._reading.problems.warn, self._reading.parameters.known
        lettered = _NUMBER_AND_LETTER.fullmatch(cell)
        if not lettered or quantity.unit:
            return
        space, letter = lettered.groups()
        if letter not in known and (space or self._default_unit):
            warn(
                f"in {quoted(cell)}, {letter} is not a unit that fits here, so it is read as a symbol.", place
            )

    def _warn_of_product(self, cell: str, place: Place) -> None:
        word, known = cell.strip().lstrip("-+"), self._reading.parameters.known
        if word not in known and word not in USUAL_PRODUCTS and (parts := split_name(word, known)):
            self._reading.problems.warn(
                f"{quoted(word)} is not a parameter, so it is read as {'*'.join(parts)}.", place
            )
