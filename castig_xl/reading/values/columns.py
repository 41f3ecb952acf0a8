"""A column of quantities in SI, as floats and (where floats will not do) as expressions."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import repeat
from operator import is_
from typing import Any

import numpy as np

from castig_xl.errors import CastigError, Place
from castig_xl.model.expression import Expression, constant
from castig_xl.model.structure import Array, Flags
from castig_xl.model.units import ANGLE, NUMBER, Unit
from castig_xl.reading import input_limits
from castig_xl.reading.cells import ERROR_CODES, Cell, Percentage, Sheet, floats_of
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.values.parameters import Parameters
from castig_xl.reading.values.quantities import Wanted, choices_of, described

# In `Values.numbers`, for a value that has symbols in it or could not be read.
STAND_IN = 1.0
MIDDLE = {"xi": constant(0.5)}


class SymbolFound(Exception):
    """A symbol has no value, so the model must be read again as a closed form."""


@dataclass
class Values:
    """`numbers` is NaN for a blank and infinite for `rigid`, and is taken at xi = 1/2.

    `forms` holds the rows that are in `xi` and, in a closed-form model, every finite row.
    `symbolic` holds those of them that have other symbols. `unit` is the first that was typed.
    """

    numbers: Array
    forms: dict[int, Expression] = field(default_factory=dict)
    symbolic: set[int] = field(default_factory=set)
    unit: Unit | None = None

    @cached_property
    def given(self) -> Flags:
        return np.asarray(self.numbers == self.numbers)

    @cached_property
    def nonzero(self) -> Flags:
        flags = np.abs(self.numbers) > 0
        for row, form in self.forms.items():
            flags[row] |= "xi" in form.symbols
        return np.asarray(flags)

    def form(self, row: int) -> Expression:
        return self.forms.get(row) or constant(float(self.numbers[row]))

    def exact(self, row: int) -> Any:
        return exact_value(self.form(row).substitute(MIDDLE))

    def array(self, exact: bool, blank: float = 0.0) -> Array:
        """As the model holds it. A rigid value counts as a blank."""
        finite = np.isfinite(self.numbers)
        if not exact:
            return np.where(finite, self.numbers, blank)
        values = filled(len(finite), True, blank)
        for row in np.flatnonzero(finite).tolist():
            values[row] = self.exact(row)
        return values


@lru_cache(maxsize=4096)
def exact_value(form: Expression) -> Any:
    return form.exact()


def filled(shape: int | tuple[int, ...], exact: bool, value: float = 0.0) -> Array:
    if exact:
        return np.full(shape, value if value != value else exact_value(constant(value)), dtype=object)
    return np.full(shape, value) if value else np.zeros(shape)


def plain_numbers(cells: list[Cell], sheet: Sheet) -> Array | None:
    """The floats of a column that holds only ordinary numbers and blanks, at C speed."""
    numbers = floats_of(cells)
    if numbers is None:
        numbers = _from_texts(cells, sheet)
    if numbers is None:
        return None
    sizes = np.abs(numbers)
    others = len(cells) - np.count_nonzero(
        (sizes <= input_limits.LARGEST) & ((sizes >= 1 / input_limits.LARGEST) | (sizes == 0))
    )
    if others:
        others -= sum(map(is_, cells, repeat(None)))
    if (others and others != cells.count("")) or np.count_nonzero(
        (numbers < ERROR_CODES.stop) & (numbers >= ERROR_CODES.start)
    ):
        return None
    return numbers


def _from_texts(cells: list[Cell], sheet: Sheet) -> Array | None:
    kinds = set(map(type, cells))
    if not kinds <= {float, Percentage, int, str, type(None)}:
        return None
    texts = "".join(cells if kinds == {str} else filter(str.__instancecheck__, cells))
    if "_" in texts or ("." in texts and sheet.delimiter and sheet.decimal in (",", ";")):
        return None
    empty: Callable[[Cell, Cell], Cell] = {"": np.nan, None: np.nan}.get
    try:
        return np.fromiter(map(float, map(empty, cells, cells)), float, len(cells))
    except (ValueError, OverflowError):
        return None


class ReadingContext:
    """What every table's reader shares: the mode, the parameters, and which columns have units."""

    def __init__(self, parameters: Parameters, exact: bool, problems: ProblemLog) -> None:
        self.parameters, self.exact, self.problems = parameters, exact, problems
        self.symbols: dict[str, Place] = {}
        self.units_by_table: dict[str, list[Unit]] = {}
        self._with_unit: dict[bool, Place] = {}
        self._without_unit: dict[tuple[str, str, bool], tuple[Wanted, Place]] = {}
        self._scaled_symbols: dict[str, tuple[Unit, Place]] = {}
        self._bare_symbols: dict[str, Place] = {}
        self._symbol_units: dict[tuple[str, Wanted], tuple[Unit, Place]] = {}

    def note_unit(self, wanted: Wanted, place: Place) -> None:
        if wanted not in (NUMBER, ANGLE):
            self._with_unit.setdefault(_is_thermal(wanted), place)

    def note_no_unit(self, wanted: Wanted, name: str, place: Place, symbolic: bool = False) -> None:
        if wanted not in (NUMBER, ANGLE):
            self._without_unit.setdefault((place.table, name, symbolic), (wanted, place))

    def note_symbols(self, typed: Expression, wanted: Wanted, unit: Unit | None, place: Place) -> None:
        """A symbol without a unit of its own takes its column's, and must not get two different ones."""
        measures = self.parameters.measures
        names = sorted(typed.symbols - {"xi"})
        if wanted in (NUMBER, ANGLE) or any(name in measures and measures[name].dimension for name in names):
            return
        for name in names:
            is_free = name not in measures or bool(measures[name].value.symbols)
            if unit is None:
                if is_free and not _is_thermal(wanted):
                    self._bare_symbols.setdefault(name, place)
                continue
            if unit.factor != 1:
                self._scaled_symbols.setdefault(name, (unit, place))
            if not _is_proportional(typed):
                continue
            other, where = self._symbol_units.setdefault((name, wanted), (unit, place))
            if other.factor != unit.factor:
                (self.problems.error if is_free else self.problems.warn)(
                    f"{name} is in {unit.name} here, but in {other.name} at {where}. "
                    f"Give {name} its unit in Parameters, or use one unit for both.",
                    place,
                )

    @property
    def has_units(self) -> bool:
        return False in self._with_unit

    def check_units(self) -> None:
        """Temperatures only meet alpha, so the two may go without units together."""
        for name, place in self._bare_symbols.items():
            if name in self._scaled_symbols:
                unit, where = self._scaled_symbols[name]
                self.problems.error(
                    f"this column has no unit, though {name} is under {unit.name} at {where}. "
                    "Put a unit in its header.",
                    place,
                )
        for (_, name, symbolic), (wanted, place) in self._without_unit.items():
            other = self._with_unit.get(_is_thermal(wanted))
            if other and symbolic:
                self.problems.warn(
                    f"the column {name} has no unit, so its symbols stand for values in metres and newtons.",
                    place,
                )
            elif other:
                self.problems.error(
                    f"the column {name} has no unit, though {other} has one. It is {described(wanted)}: "
                    f"put the unit in the header, as in {name} [unit], or after the number.",
                    place,
                )

    def meet_symbols(self, symbols: frozenset[str], value: Expression, place: Place) -> None:
        if not self.exact:
            raise SymbolFound
        for name in symbols:
            self.symbols.setdefault(name, place)
        import sympy

        if exact_value(value).has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I):
            raise CastigError("the expression has no finite real value. Mend it.")


def sample_values(value: Expression) -> dict[str, float]:
    """A different positive number for each symbol."""
    return {name: 1 + 0.37 * index for index, name in enumerate(sorted(value.symbols))}


def _is_proportional(value: Expression) -> bool:
    """Whether doubling the symbols doubles the value, as in L/2 or a + b."""
    sizes = sample_values(value)
    once, twice = (
        value.evaluate({name: scale * size for name, size in sizes.items()} | {"xi": 0.3}) for scale in (1, 2)
    )
    return bool(once) and math.isclose(twice, 2 * float(once))


def _is_thermal(wanted: Wanted) -> bool:
    return bool(choices_of(wanted)[0].temperature)
