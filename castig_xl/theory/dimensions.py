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
    definite = [part for part in parts if part is not None]
    if kind in ("+", "-", "abs"):
        if len(set(definite)) > 1:
            raise Mismatch
        return definite[0] if definite else None
    if kind in ("*", "/", "sqrt", "^") and len(definite) < len(parts):
        return None
    if kind in ("*", "/"):
        product = definite[0]
        for part in definite[1:]:
            product = times(product, part, 1 if kind == "*" else -1)
        return product
    if set(definite) <= {NUMBER}:
        return NUMBER
    if kind == "sqrt" or (kind == "^" and not expression.operands[1].symbols):
        exponent = 0.5 if kind == "sqrt" else float(expression.operands[1].evaluate())
        power: Any = Fraction(exponent).limit_denominator(1000)
        return times(NUMBER, definite[0], power)
    raise Mismatch
