"""From a seed to the values of the parameters.

Issued seeds depend on every rule here, so none may change. There is no floating point and no
library's generator: a draw is SHA-256 of the seed, the attempt and the parameter's name.
"""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from castig_xl.errors import CastigError, Problem
from castig_xl.model.expression import Expression
from castig_xl.model.units import Unit
from castig_xl.reading import Cell, InputTable, Quantity, is_blank, parse_unit, read_quantity, text_of
from castig_xl.reading.cells import is_number
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import plain_signs

FEWEST_STEPS = 8
_SEVERAL = re.compile(r";|\.\.|…| to ")


def drawn_number(*keys: object) -> int:
    return int.from_bytes(hashlib.sha256("\n".join(map(str, keys)).encode()).digest(), "big")


@dataclass(frozen=True)
class Parameter:
    """Either `choices` (one, if it is fixed; none, if it stays a symbol) or a range of `count` values."""

    symbol: str
    unit: str
    choices: tuple[str, ...] = ()
    first: Fraction = Fraction(0)
    step: Fraction = Fraction(0)
    count: int = 0

    @property
    def varies(self) -> bool:
        return max(self.count, len(self.choices)) > 1

    def draw(self, seed: int, attempt: int) -> str:
        """The value as it would be typed, without `unit`."""
        number = drawn_number(seed, attempt, self.symbol)
        if self.count:
            return decimal_text(self.first + self.step * (number % self.count))
        return self.choices[number % len(self.choices)] if self.choices else ""


def decimal_text(value: Fraction) -> str:
    decimal = Decimal(value.numerator) / value.denominator
    if Fraction(decimal) != value:
        return str(value)
    decimal = decimal.normalize()
    return f"{decimal:f}" if -5 < decimal.adjusted() < 7 else f"{decimal:e}".replace("+", "")


def round_step(width: Fraction) -> Fraction:
    """The largest of 1, 2 or 5 times a power of ten that cuts a range into enough steps."""
    power = Fraction(10) ** (len(str(width.numerator)) - len(str(width.denominator)))
    steps: Iterator[Fraction] = (digit * power / 10**down for down in range(4) for digit in (5, 2, 1))
    return next(step for step in steps if step * FEWEST_STEPS <= width)


def read_ranges(tables: Sequence[InputTable]) -> tuple[Parameter, ...]:
    parameters, problems = [], []
    for table in tables:
        for row, record in enumerate(table.records()):
            try:
                parameters.append(_parameter(table, record))
            except CastigError as error:
                problems.append(Problem(str(error), table.place(row)))
    if problems:
        raise CastigError(problems)
    return tuple(parameters)


def _parameter(table: InputTable, record: dict[str, Cell]) -> Parameter:
    symbol = plain_signs(text_of(record.get("symbol"))).rstrip("=: ")
    cells = {name: cell for name, cell in record.items() if not is_blank(cell)}
    headed = (table.units[name] for name in ("value", "min", "max", "choices") if name in table.units)
    unit = text_of(cells.get("unit")).strip("[]") or next(headed, "")
    ranged = cells.keys() & {"min", "max", "step"}
    if "choices" in cells:
        if ranged:
            raise CastigError(f"{symbol} has both a range and choices. Keep one of them.")
        choices = _choices(cells["choices"], table.sheet.decimal)
        return Parameter(symbol, unit, tuple(_plain(choice, table) for choice in choices))
    if ranged:
        return _ranged(symbol, unit, cells, table)
    return _fixed(symbol, unit, cells.get("value"), table)


def _fixed(symbol: str, unit: str, value: Cell, table: InputTable) -> Parameter:
    """Without a value, it stays a symbol."""
    if value is None:
        return Parameter(symbol, unit)
    if _SEVERAL.search(text_of(value)):
        raise CastigError(
            f"{symbol} has more than one value. Put a range in columns min and max, or a list in choices."
        )
    return Parameter(symbol, unit, (_plain(value, table),))


def _ranged(symbol: str, unit: str, cells: dict[str, Cell], table: InputTable) -> Parameter:
    """Without `unit`, the range takes the first that any of its cells has."""
    if "min" not in cells or "max" not in cells:
        raise CastigError(f"the range of {symbol} needs both min and max. Give the other.")
    typed: dict[str, Quantity] = {
        name: read_quantity(cells[name], decimal=table.sheet.decimal_for(cells[name]))
        for name in ("min", "max", "step", "value")
        if name in cells
    }
    own = parse_unit(unit) if unit else next((q.unit for q in typed.values() if q.unit), None)
    if own and not unit:
        unit = own.name

    def number(name: str) -> Fraction:
        return _in_own_unit(typed[name].value, typed[name].unit, own, cells[name])

    low, high = number("min"), number("max")
    step = number("step") if "step" in cells else None
    first, step = _first_and_step(symbol, low, high, step)
    return Parameter(symbol, unit, (), first, step, count=floor((high - first) / step) + 1)


def _first_and_step(
    symbol: str, low: Fraction, high: Fraction, step: Fraction | None
) -> tuple[Fraction, Fraction]:
    """A range with no step of its own takes round values."""
    if low > high or (step is not None and step <= 0):
        raise CastigError(f"the range of {symbol} is empty. Make max larger than min, and step positive.")
    if step is not None:
        return low, step
    if low == high:
        return low, Fraction(1)
    step = round_step(high - low)
    return ceil(low / step) * step, step


def _in_own_unit(value: Expression, unit: Unit | None, own: Unit | None, typed: Cell) -> Fraction:
    if value.symbols:
        raise CastigError(
            f"{quoted(typed)} cannot bound a range. Type a number, and any relation as require."
        )
    number: Fraction = value.value if value.kind == "number" else Fraction(f"{value.evaluate():.12g}")
    if isinstance(typed, float):
        number = Fraction(f"{typed:.15g}")  # a spreadsheet's 0.1 + 0.2
    if unit is None or own is None:
        return number
    if unit.dimension != own.dimension:
        raise CastigError(f"{quoted(typed)} does not have a unit like {own.name}. Use one kind of unit.")
    return number * unit.factor / own.factor


def _choices(cell: Cell, decimal: str) -> list[Cell]:
    if is_number(cell):
        return [cell]
    text = text_of(cell)
    separator = next((mark for mark in (";", "|", ", ") if mark in text), None)
    if separator is None and re.fullmatch(r"[-\d.,]+( [-\d.,]+)+", text):
        separator = " "
    if separator is None and re.fullmatch(r"-?\d+,\d+", text) and decimal != ".":
        raise CastigError(f"{quoted(text)} could be one choice or two. Put ; between choices.")
    choices = [choice.strip() for choice in text.split(separator or ",") if choice.strip()]
    if not choices:
        raise CastigError("there are no choices here. Type them as 10; 15; 20.")
    return choices


def _plain(cell: Cell, table: InputTable) -> str:
    """A number in one spelling, so that it means the same on any sheet; anything else as typed."""
    text = text_of(cell) if is_number(cell) else cell
    quantity = read_quantity(text, decimal="" if is_number(cell) else table.sheet.decimal_for(cell))
    if quantity.value.kind != "number":
        return text_of(cell)
    return f"{decimal_text(quantity.value.value)} {quantity.unit.name if quantity.unit else ''}".strip()
