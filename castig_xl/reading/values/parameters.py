"""The Parameters table, and the units that parameters bring into an expression."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from castig_xl.errors import CastigError, Place
from castig_xl.model.expression import PI, Expression, symbol
from castig_xl.model.model import Model
from castig_xl.model.units import ANGLE, LENGTH, NUMBER, Dimension, Unit, times
from castig_xl.reading import input_limits
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import plain_signs
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.values.bounds import check_bounds
from castig_xl.reading.values.quantities import Quantity, Wanted, described, read_quantity, suits
from castig_xl.reading.values.unclear_numbers import refuse_unclear_difference
from castig_xl.reading.vocabulary.symbols import NOT_PARAMETERS
from castig_xl.reading.vocabulary.units import fits, parse_unit

_SYMBOL = re.compile(r"[^\W\d_]\w{0,39}")
# As in L [m] and L (m).
_WITH_UNIT = re.compile(r"(\w+)(?: ?\[| \()(.+)[])]")


class Measure(NamedTuple):
    """A value with its parameters written out. It is SI if it has a `dimension`, and bare if not.

    `unit` is one in which it, or a parameter in it, was typed.
    """

    value: Expression
    dimension: Dimension | None = None
    unit: Unit | None = None

    @property
    def has_dimension(self) -> bool:
        """It is neither bare nor a plain number."""
        return self.dimension is not None and self.dimension != NUMBER


class UnreadParameter(CastigError):
    """The fault lies in a parameter, where it has been reported."""


class Parameters(Mapping[str, Expression]):
    """Each symbol's value: SI if it was given a unit. `known` also holds those listed without a value."""

    def __init__(
        self, measures: Mapping[str, Measure] | None = None, bound: tuple[str, ...] = ("xi",)
    ) -> None:
        self.bound = frozenset(bound)  # symbols that are variables, not unknown values
        self.measures = dict(measures or {})
        self.known = set(self.measures)
        self.unread: set[str] = set()

    @staticmethod
    def of(model: Model) -> "Parameters":
        given = model.parameters
        if isinstance(given, Parameters):
            return given
        return Parameters({name: Measure(given[name]) for name in given})

    def __getitem__(self, name: str) -> Expression:
        return self.measures[name].value

    def __iter__(self) -> Iterator[str]:
        return (name for name, measure in self.measures.items() if name not in measure.value.symbols)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return name in self.measures and name not in self.measures[name].value.symbols

    def measure(self, quantity: Quantity, wanted: Wanted, default: Unit | None, typed: Cell) -> Measure:
        """A cell's value. Its own unit comes first, then its parameters', then the `default`."""
        symbols = quantity.value.symbols
        if symbols & self.unread:
            raise UnreadParameter("a parameter has no sound value. Mend it in Parameters.")
        unit = quantity.unit or default
        if quantity.value.operands and _may_be_feet_or_inches(unit, wanted):
            refuse_unclear_difference(plain_signs(str(typed)), unit.name if unit else "")
        found = Measure(quantity.value)
        if not symbols.isdisjoint(self.measures):
            found = self._written_out(quantity.value, unit, typed)
            check_bounds(found.value, str(typed))
        if found.dimension is None or found.dimension == NUMBER:
            return _in_typed_unit(found.value, quantity, default, typed)
        _refuse_two_units(quantity, found.dimension, typed)
        if suits(found.dimension, wanted):
            return found
        return self._made_up_by_symbols(found.value, unit, wanted, typed)

    def _made_up_by_symbols(
        self, value: Expression, unit: Unit | None, wanted: Wanted, typed: Cell
    ) -> Measure:
        """A symbol without a value may make up the wanted dimension, but only in SI."""
        if value.symbols - self.bound and (unit is None or unit.factor == 1):
            return Measure(value, wanted if isinstance(wanted, Dimension) else None)
        raise CastigError(
            f"with the units of its parameters, {quoted(typed)} is not {described(wanted)}. "
            "Check the expression, and give every parameter in it a value and a unit."
        )

    def _written_out(self, part: Expression, default: Unit | None, typed: Cell) -> Measure:
        """With each parameter replaced by its value, and the dimension that follows from theirs."""
        if not part.operands:
            return self.measures.get(part.name) or Measure(part)
        operands = [self._written_out(operand, default, typed) for operand in part.operands]
        value = Expression(part.kind, tuple(each.value for each in operands))
        measured = [each for each in operands if each.has_dimension]
        if not measured:
            return Measure(value)
        first = measured[0]
        if part.kind in ("+", "-"):
            assert first.dimension is not None
            terms = [_as_term(each, first.dimension, default, self.bound, typed) for each in operands]
            return first._replace(value=Expression(part.kind, tuple(terms)))
        if part.kind in ("*", "/"):
            return Measure(value, _dimension_of_product(part.kind, operands), first.unit)
        return self._function_of(value, operands, typed)

    def _function_of(self, value: Expression, operands: list[Measure], typed: Cell) -> Measure:
        """A function or a power, of operands of which one at least has a dimension."""
        base, exponent = operands[0], operands[-1]
        if value.kind == "abs":
            return base._replace(value=value)
        if value.kind == "sqrt":
            return _raised(base, 0.5, value)
        if value.kind == "^" and not exponent.has_dimension:
            if not exponent.value.symbols:
                return _raised(base, float(exponent.value.evaluate()), value)
        else:
            are_angles = all(each.dimension == ANGLE for each in operands if each.has_dimension)
            # A symbol without a value may cancel the dimension.
            if are_angles or value.symbols - self.bound:
                return Measure(value)
        raise CastigError(
            f"{quoted(typed)} takes a function or an unknown power of a quantity with a unit. "
            "Divide it by a like quantity first."
        )


def _may_be_feet_or_inches(unit: Unit | None, wanted: Wanted) -> bool:
    if unit is None:
        return wanted == LENGTH
    return unit.name in ("ft", "in")


def _in_typed_unit(value: Expression, quantity: Quantity, default: Unit | None, typed: Cell) -> Measure:
    """The value of a cell to which no parameter brings a dimension."""
    unit = quantity.unit or default
    if unit is None:
        return Measure(value)
    if default and unit.factor != default.factor and _ends_in_a_number(quantity.value):
        raise CastigError(
            f"in {quoted(typed)} it is not clear whether {unit.name} is the unit of every term. "
            f"Give all terms in {default.name}, without a unit."
        )
    return Measure(Quantity(value, unit).in_si(), unit.dimension, unit)


def _refuse_two_units(quantity: Quantity, dimension: Dimension, typed: Cell) -> None:
    """Where parameters bring a dimension, a typed unit can serve only a last term, as in L + 200 mm."""
    if quantity.unit is None:
        return
    if not (_ends_in_a_number(quantity.value) and fits(dimension, quantity.unit.dimension)):
        raise CastigError(f"{quoted(typed)} has a unit, and so has a parameter in it. Remove one of them.")


def _dimension_of_product(kind: str, operands: list[Measure]) -> Dimension:
    power = 1 if kind == "*" else -1
    dimension = operands[0].dimension or NUMBER
    for each in operands[1:]:
        dimension = times(dimension, each.dimension or NUMBER, power)
    return dimension


def _raised(base: Measure, power: float, value: Expression) -> Measure:
    assert base.dimension is not None
    # Rounded, so that the cube of a cube root has the dimension that it began with.
    powers: list[Any] = [round(each * power, 9) for each in base.dimension]
    return Measure(value, Dimension(*powers), base.unit)


def _as_term(
    term: Measure, dimension: Dimension, default: Unit | None, bound: frozenset[str], typed: Cell
) -> Expression:
    """One term of a sum whose other terms have a dimension."""
    value = term.value
    is_open = bool(value.symbols - bound)
    if term.dimension is not None and term.dimension != NUMBER:
        if fits(term.dimension, dimension) or is_open:
            return value
    elif (dimension == ANGLE and mentions_pi(value)) or (not value.symbols and value.evaluate() == 0):
        return value
    elif default and fits(default.dimension, dimension):
        return Quantity(value, default).in_si()
    elif is_open:
        return value
    raise CastigError(
        f"{quoted(typed)} adds terms that do not have the same kind of unit. "
        "Give each term its unit in Parameters."
    )


def _ends_in_a_number(value: Expression) -> bool:
    """As L + 1 does."""
    return value.kind == "+" and bool(value.symbols) and not value.operands[-1].symbols


def mentions_pi(value: Expression) -> bool:
    return value == PI or value.kind in ("asin", "acos", "atan") or any(map(mentions_pi, value.operands))


class _Definition(NamedTuple):
    cell: Cell
    unit: Cell = None
    decimal: str = ""
    place: Place = Place("Parameters")


def read_parameters(
    tables: list[InputTable], overrides: Mapping[str, Cell], problems: ProblemLog
) -> Parameters:
    parameters = Parameters()
    entries = _entries(tables, problems)
    for name, cell in overrides.items():
        entries[name] = entries.get(name, _Definition(None))._replace(cell=cell, decimal="")
    parameters.known = set(entries)

    def resolve(name: str, path: tuple[str, ...]) -> None:
        if name in parameters.measures or name in parameters.unread or name not in entries:
            return
        cell, unit_cell, decimal, place = entries[name]
        try:
            if name in path or len(path) > input_limits.EXPRESSION_DEPTH:
                raise CastigError(
                    f"{name} depends on itself, or on too long a chain of parameters. Give it a plain value."
                )
            unit = None if is_blank(unit_cell) else parse_unit(text_of(unit_cell).strip("[]"))
            quantity = (
                Quantity(symbol(name))
                if is_blank(cell)
                else read_quantity(cell, None, parameters.known, decimal)
            )
            if quantity.value == symbol(name):
                if unit:
                    parameters.measures[name] = Measure(quantity.in_si(unit), unit.dimension, unit)
                return
            for other in sorted(quantity.value.symbols):
                resolve(other, (*path, name))
            parameters.measures[name] = parameters.measure(
                quantity, unit.dimension if unit else None, unit, cell
            )
        except CastigError as error:
            parameters.unread.add(name)
            if not isinstance(error, UnreadParameter):
                problems.error(str(error), place)

    for name in entries:
        resolve(name, ())
    return parameters


def _entries(tables: list[InputTable], problems: ProblemLog) -> dict[str, _Definition]:
    entries: dict[str, _Definition] = {}
    for table in tables:
        for row, record in enumerate(table.records()):
            try:
                name = plain_signs(text_of(record.get("symbol"))).rstrip("=: ")
                own_unit = None
                if bracketed := _WITH_UNIT.fullmatch(name):
                    name, own_unit = bracketed.groups()
                if not _SYMBOL.fullmatch(name) or name in NOT_PARAMETERS:
                    raise CastigError(
                        f"{quoted(name)} cannot be a parameter. Use a letter and then letters or digits, "
                        "other than pi, xi or a function's name."
                    )
                if name in entries:
                    raise CastigError(f"{name} is given twice, first in {entries[name].place}. Keep one.")
            except CastigError as error:
                problems.error(str(error), table.place(row, "symbol"))
                continue
            cell, unit = record.get("value"), record.get("unit")
            if is_blank(unit):
                unit = own_unit or table.units.get("value")
            entries[name] = _Definition(cell, unit, table.sheet.decimal_for(cell), table.place(row, "value"))
    return entries
