"""The Parameters table, and the units that parameters bring into an expression."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from castig_xl.errors import CastigError, Place
from castig_xl.model.expression import FUNCTIONS, PI, Expression, symbol
from castig_xl.model.structure import Model
from castig_xl.model.units import ANGLE, LENGTH, NUMBER, Dimension, Unit, times
from castig_xl.reading import input_limits
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import plain_signs
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.values.expressions import check_bounds
from castig_xl.reading.values.quantities import Quantity, Wanted, described, read_quantity, suits
from castig_xl.reading.values.unclear_numbers import refuse_unclear_difference
from castig_xl.reading.vocabulary.units import fits, parse_unit

_SYMBOL = re.compile(r"[^\W\d_]\w{0,39}")
_WITH_UNIT = re.compile(r"(\w+)(?: ?\[| \()(.+)[])]")


class Measure(NamedTuple):
    """A value with its parameters written out. It is SI if it has a `dimension`, and bare if not.

    `unit` is one in which it, or a parameter in it, was typed.
    """

    value: Expression
    dimension: Dimension | None = None
    unit: Unit | None = None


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
        return (
            given
            if isinstance(given, Parameters)
            else Parameters({name: Measure(given[name]) for name in given})
        )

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
        if quantity.value.operands and (unit.name in ("ft", "in") if unit else wanted == LENGTH):
            refuse_unclear_difference(plain_signs(str(typed)), unit.name if unit else "")
        found = Measure(quantity.value)
        if not symbols.isdisjoint(self.measures):
            found = self._written_out(quantity.value, unit, typed)
            check_bounds(found.value, str(typed))
        if found.dimension in (None, NUMBER):
            if unit and default and unit.factor != default.factor and _ends_in_a_number(quantity.value):
                raise CastigError(
                    f"in {quoted(typed)} it is not clear whether {unit.name} is the unit of every term. "
                    f"Give all terms in {default.name}, without a unit."
                )
            if unit is None:
                return Measure(found.value)
            return Measure(Quantity(found.value, unit).in_si(), unit.dimension, unit)
        assert found.dimension is not None
        adds_a_like_term = (
            quantity.unit
            and _ends_in_a_number(quantity.value)
            and fits(found.dimension, quantity.unit.dimension)
        )
        if quantity.unit and not adds_a_like_term:
            raise CastigError(
                f"{quoted(typed)} has a unit, and so has a parameter in it. Remove one of them."
            )
        if suits(found.dimension, wanted):
            return found
        # A symbol without a value may make up the dimension, but only in SI.
        if found.value.symbols - self.bound and (unit is None or unit.factor == 1):
            return Measure(found.value, wanted if isinstance(wanted, Dimension) else None)
        raise CastigError(
            f"with the units of its parameters, {quoted(typed)} is not {described(wanted)}. "
            "Check the expression, and give every parameter in it a value and a unit."
        )

    def _written_out(self, part: Expression, default: Unit | None, typed: Cell) -> Measure:
        if not part.operands:
            return self.measures.get(part.name) or Measure(part)
        inner = [self._written_out(operand, default, typed) for operand in part.operands]
        value = Expression(part.kind, tuple(each.value for each in inner))
        measured = [each for each in inner if each.dimension not in (None, NUMBER)]
        if not measured:
            return Measure(value)
        first = measured[0]
        assert first.dimension is not None
        if part.kind in ("+", "-"):
            terms = tuple(_as_term(each, first.dimension, default, self.bound, typed) for each in inner)
            return first._replace(value=Expression(part.kind, terms))
        if part.kind in ("*", "/"):
            dimension = NUMBER
            for index, each in enumerate(inner):
                dimension = times(
                    dimension, each.dimension or NUMBER, -1 if index and part.kind == "/" else 1
                )
            return Measure(value, dimension, first.unit)
        if part.kind == "abs":
            return first._replace(value=value)
        if part.kind == "sqrt" or (part.kind == "^" and len(measured) == 1 and first is inner[0]):
            if part.kind == "sqrt" or not inner[1].value.symbols:
                power = 0.5 if part.kind == "sqrt" else float(inner[1].value.evaluate())
                raised: list[Any] = [round(base * power, 9) for base in first.dimension]
                return Measure(value, Dimension(*raised), first.unit)
        elif all(each.dimension == ANGLE for each in measured) or value.symbols - self.bound:
            return Measure(value)
        raise CastigError(
            f"{quoted(typed)} takes a function or an unknown power of a quantity with a unit. "
            "Divide it by a like quantity first."
        )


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


class _Entry(NamedTuple):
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
        entries[name] = entries.get(name, _Entry(None))._replace(cell=cell, decimal="")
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


def _entries(tables: list[InputTable], problems: ProblemLog) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    for table in tables:
        for row, record in enumerate(table.records()):
            try:
                name = plain_signs(text_of(record.get("symbol"))).rstrip("=: ")
                own_unit = None
                if bracketed := _WITH_UNIT.fullmatch(name):
                    name, own_unit = bracketed.groups()
                if not _SYMBOL.fullmatch(name) or name in ("pi", "π", "xi", "ξ", *FUNCTIONS):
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
            unit = own_unit or table.units.get("value") if is_blank(unit) else unit
            entries[name] = _Entry(cell, unit, table.sheet.decimal_for(cell), table.place(row, "value"))
    return entries
