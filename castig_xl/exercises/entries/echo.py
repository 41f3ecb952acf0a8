"""An expression as it was understood, to show to the student who typed it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite, prod

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.entries.symbols import Reading, Symbols
from castig_xl.exercises.steps import capital
from castig_xl.model.expression import MACAULAY, Expression, constant
from castig_xl.model.units import Unit
from castig_xl.working.table import number_text

# How tightly each form holds together. It is bracketed where its place needs a tighter one.
_SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(5)
_FIGURES = 10  # more than a student types
_ECHOED_FIGURES = 7
_LIKENESS_FIGURES = 9  # numbers that agree so far are copies of one another


@dataclass(frozen=True)
class Interpretation:
    """How an entry was understood, or else the `problem` with it.

    `expression` and `unit` are what it came to, for typesetting: a single number, if it has no symbols left.
    A choice of redundant has no `expression`, nor has an entry that is read as one thing "or" another.
    A Macaulay bracket is a node of the kind MACAULAY, whose operands are its inside and its power.
    """

    read_as: str = ""
    problem: str = ""
    expression: Expression | None = None
    unit: str = ""


def refusal(error: CastigError) -> Interpretation:
    return Interpretation(problem=capital(str(error)))


def echo_of(
    expression: Expression, unit: Unit, reading: Reading, symbols: Symbols
) -> tuple[Interpretation, str]:
    """With a text that is the same for copies of the entry, whatever their signs and units."""
    letters = set() if symbols.closed else expression.symbols - {reading.coordinate, symbols.dummy}
    result = expression
    if letters:
        numbers = {name: float(np.ravel(reading.numbers[name])[0]) for name in letters}
        result = _product([constant(reading.factor / float(unit.factor)), _folded(expression, numbers)])
    if result.symbols:
        result = _rounded(result) if letters else result
        shown = written(result)
        likeness = shown.removeprefix("-")
    else:
        number = float(result.evaluate())
        shown = written(result) if symbols.closed else number_text(number, _ECHOED_FIGURES)
        result = result if symbols.closed else _rounded(result)
        likeness = number_text(abs(number), _LIKENESS_FIGURES)
    unit_name = re.sub(r" ?\* ?", "·", re.sub(r" ?(?:\*\*|\^)", "^", unit.name))
    shown = f"{written(expression)} = {shown}" if letters else shown
    text = ", ".join([f"{shown} {unit_name}".strip(), *_remarks(expression, reading, symbols)])
    return Interpretation(text, expression=result, unit=unit_name), likeness


def _remarks(expression: Expression, reading: Reading, symbols: Symbols) -> Iterator[str]:
    if (system := reading.system) and system.force and system.length:
        yield f"working in {system.force.name} and {system.length.name}"
    for name in sorted(expression.symbols & symbols.redundants.keys()):
        if not np.any(symbols.redundants[name]):
            yield f"with {name} ({symbols.released[name]}) = 0".replace("**", "^")


def written(expression: Expression, within: int = _SUM) -> str:
    """With every product and every bracket that settles how it was understood."""
    text, binding = _operation(expression) if expression.operands else _atom(expression)
    return f"({text})" if binding < within else text


def _atom(expression: Expression) -> tuple[str, int]:
    if expression.kind != "number":
        return expression.name or "π", _ATOM
    return number_text(float(expression.value), _FIGURES), _ATOM if expression.value >= 0 else _SIGNED


def _operation(expression: Expression) -> tuple[str, int]:
    kind, (first, *rest) = expression.kind, expression.operands
    if kind in "+-":
        terms = [written(part, _SIGNED) for part in expression.operands]
        return f" {kind} ".join(terms).replace("+ -", "- "), _SUM
    if kind == "*" and first.value == Fraction(-1):
        return "-" + "·".join(written(part, _PRODUCT) for part in rest), _SIGNED
    if kind in "*/":
        factors = [written(first, _SIGNED), *(written(part, _POWER) for part in rest)]
        return ("·" if kind == "*" else "/").join(factors), _PRODUCT
    if kind == "^":
        return "^".join(written(part, _ATOM) for part in expression.operands), _POWER
    if kind == MACAULAY:
        bracket, power = f"⟨{written(first)}⟩", written(rest[0], _ATOM)
        return (bracket, _ATOM) if power == "1" else (f"{bracket}^{power}", _POWER)
    return f"{kind}({written(first)})", _ATOM


def _rounded(expression: Expression) -> Expression:
    """With each part that has no symbols as one number, to a few figures."""
    if not expression.symbols:
        return _number(float(number_text(float(expression.evaluate()), _ECHOED_FIGURES)), expression)
    if not expression.operands:
        return expression
    return Expression(expression.kind, tuple(map(_rounded, expression.operands)))


def _number(value: float, otherwise: Expression) -> Expression:
    return constant(value) if isfinite(value) else otherwise


def _folded(part: Expression, numbers: Mapping[str, float]) -> Expression:
    """With these symbols put in, and the numbers in each term multiplied together."""
    if part.symbols <= numbers.keys():
        return _number(float(part.evaluate(numbers)), part)
    operands = [_folded(operand, numbers) for operand in part.operands]
    if part.kind == "/" and operands[1].value:
        return _product([constant(1 / operands[1].value), operands[0]])
    if part.kind == "*":
        return _product(operands)
    if part.kind == "+":
        operands = [term for term in operands if term != constant(0)] or [constant(0)]
        return operands[0] if len(operands) == 1 else Expression("+", tuple(operands))
    return Expression(part.kind, tuple(operands)) if operands else part


def _product(parts: Sequence[Expression]) -> Expression:
    factors = [factor for part in parts for factor in (part.operands if part.kind == "*" else [part])]
    others = [factor for factor in factors if factor.kind != "number"]
    size = prod(float(factor.value) for factor in factors if factor.kind == "number")
    if not isfinite(size):
        return Expression("*", tuple(factors))
    if size == 0 or not others:
        return constant(size)
    factors = others if size == 1 else [constant(size), *others]
    return factors[0] if len(factors) == 1 else Expression("*", tuple(factors))
