"""The dimension of a typed expression, whose units travel in it as marks that count as 1."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import NUMBER, Dimension, times
from castig_xl.reading.values.quantities import Quantity

Known = Mapping[str, Dimension | None]

# No typed name can hold a bracket.
MARKS = {
    "[m]": Dimension(length=1),
    "[N]": Dimension(force=1),
    "[K]": Dimension(temperature=1),
    "[s]": Dimension(time=1),
}
AS_ONE = dict.fromkeys(MARKS, 1)


class Mismatch(Exception):
    """Unlike quantities are added, or a function is given more than a plain number."""


def marked(quantity: Quantity) -> Expression:
    """The value in SI, times the marks of its unit. An angle is a plain number of radians."""
    value = quantity.in_si()
    for name, base in MARKS.items():
        if quantity.unit and (power := quantity.unit.dimension[base.index(1)]):
            value *= symbol(name) ** power
    return value


def dimension_of(expression: Expression, known: Known) -> Dimension | None:
    """None fits anything: it is the dimension of zero, and of a symbol that is `known` as None."""
    kind = expression.kind
    if kind == "symbol":
        return MARKS.get(expression.name) or known.get(expression.name, NUMBER)
    if not expression.operands:
        return None if kind == "number" and not expression.value else NUMBER
    parts = [dimension_of(operand, known) for operand in expression.operands]
    if kind in ("+", "-", "abs"):
        return _common(parts)
    definite = [part for part in parts if part is not None]
    if kind in ("*", "/", "sqrt", "^") and len(definite) < len(parts):
        return None
    return _of_operation(expression, definite)


def _common(terms: list[Dimension | None]) -> Dimension | None:
    definite = [term for term in terms if term is not None]
    if len(set(definite)) > 1:
        raise Mismatch
    return definite[0] if definite else None


def _of_operation(expression: Expression, parts: list[Dimension]) -> Dimension:
    """Of a product, a power or a function, from the dimensions of its operands."""
    kind = expression.kind
    if kind in ("*", "/"):
        product = parts[0]
        for part in parts[1:]:
            product = times(product, part, 1 if kind == "*" else -1)
        return product
    if set(parts) <= {NUMBER}:
        return NUMBER
    if kind == "sqrt":
        return _raised(parts[0], 0.5)
    if kind == "^" and not expression.operands[1].symbols:
        return _raised(parts[0], float(expression.operands[1].evaluate()))
    raise Mismatch


def _raised(base: Dimension, exponent: float) -> Dimension:
    # As a simple fraction, so that the cube of a cube root has the dimension that it began with.
    power: Any = Fraction(exponent).limit_denominator(1000)
    return times(NUMBER, base, power)
