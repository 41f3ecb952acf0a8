"""An expression tree that evaluates in floats without SymPy, and exactly with it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

# Each function's name here, in NumPy and in SymPy.
FUNCTIONS = {
    "sqrt": ("sqrt", "sqrt"),
    "log": ("log", "log"),
    "exp": ("exp", "exp"),
    "sin": ("sin", "sin"),
    "cos": ("cos", "cos"),
    "tan": ("tan", "tan"),
    "asin": ("arcsin", "asin"),
    "acos": ("arccos", "acos"),
    "atan": ("arctan", "atan"),
    "sinh": ("sinh", "sinh"),
    "cosh": ("cosh", "cosh"),
    "tanh": ("tanh", "tanh"),
    "abs": ("abs", "Abs"),
}
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
# ⟨inside⟩^power, with those two operands. Only students' entries have it, and it has no exact form.
MACAULAY = "macaulay"
# The kinds whose second operand is an exponent.
POWERS = ("^", MACAULAY)


@dataclass(frozen=True)
class Expression:
    """`kind` is "number", "symbol", "pi", an operator (applied left to right), a function or MACAULAY."""

    kind: str
    operands: tuple[Expression, ...] = ()
    value: Fraction = Fraction(0)
    name: str = ""

    @property
    def symbols(self) -> frozenset[str]:
        if self.kind == "symbol":
            return frozenset([self.name])
        return frozenset().union(*(operand.symbols for operand in self.operands))

    def substitute(self, values: Mapping[str, Operand]) -> Expression:
        if self.kind == "symbol":
            return constant(values[self.name]) if self.name in values else self
        if not self.operands:
            return self
        return Expression(self.kind, tuple(operand.substitute(values) for operand in self.operands))

    def evaluate(self, values: Mapping[str, Any] | None = None) -> Any:
        """The value in floats or arrays. Overflow and domain faults give inf or NaN: check the result."""
        with np.errstate(all="ignore"):
            return self._in_floats(values or {})

    def _in_floats(self, values: Mapping[str, Any]) -> Any:
        if self.kind == "number":
            return np.float64(self.value)
        if self.kind == "symbol":
            return np.float64(1) * values[self.name]
        if self.kind == "pi":
            return np.float64(np.pi)
        operands = [operand._in_floats(values) for operand in self.operands]
        if self.kind in OPERATORS:
            return reduce(OPERATORS[self.kind], operands)
        if self.kind == MACAULAY:
            inside, power = operands
            # A negative power stands for a load at one point, and is zero elsewhere.
            return np.where((inside > 0) & (power >= 0), inside**power, 0 * inside * power + 0)
        return getattr(np, FUNCTIONS[self.kind][0])(operands[0])

    def exact(self, values: Mapping[str, Any] | None = None) -> Any:
        """The SymPy expression. Symbols without an entry in `values` are positive reals."""
        import sympy

        if self.kind == "number":
            return sympy.Rational(self.value.numerator, self.value.denominator)
        if self.kind == "symbol":
            return values[self.name] if values and self.name in values else exact_symbol(self.name)
        if self.kind == "pi":
            return sympy.pi
        operands = [operand.exact(values) for operand in self.operands]
        if self.kind in OPERATORS:
            return reduce(OPERATORS[self.kind], operands)
        return getattr(sympy, FUNCTIONS[self.kind][1])(operands[0])

    def __add__(self, other: Operand) -> Expression:
        return Expression("+", (self, constant(other)))

    def __radd__(self, other: Operand) -> Expression:
        return constant(other) + self

    def __sub__(self, other: Operand) -> Expression:
        return Expression("-", (self, constant(other)))

    def __rsub__(self, other: Operand) -> Expression:
        return constant(other) - self

    def __mul__(self, other: Operand) -> Expression:
        return Expression("*", (self, constant(other)))

    def __rmul__(self, other: Operand) -> Expression:
        return constant(other) * self

    def __truediv__(self, other: Operand) -> Expression:
        return Expression("/", (self, constant(other)))

    def __rtruediv__(self, other: Operand) -> Expression:
        return constant(other) / self

    def __pow__(self, other: Operand) -> Expression:
        return Expression("^", (self, constant(other)))

    def __neg__(self) -> Expression:
        return constant(-1) * self


Operand = Expression | Fraction | float | int
PI = Expression("pi")


def constant(value: Operand) -> Expression:
    """A float counts as the decimal that prints it: 0.6 is 3/5."""
    if isinstance(value, Expression):
        return value
    return Expression("number", value=Fraction(str(value)) if isinstance(value, float) else Fraction(value))


def symbol(name: str) -> Expression:
    return Expression("symbol", name=name)


def exact_symbol(name: str) -> Any:
    import sympy

    return sympy.Symbol(name, positive=True)


def expression_of(value: Any) -> Expression:
    """A float, or a SymPy expression that `Expression.exact` could have given, as a tree."""
    if isinstance(value, float | int):
        return constant(float(value))
    if value.is_Rational:
        return constant(Fraction(value.p, value.q))
    if value.is_Symbol:
        return symbol(value.name)
    if value.is_NumberSymbol:
        return PI if str(value) == "pi" else Expression("exp", (constant(1),))
    kinds = {"Add": "+", "Mul": "*", "Pow": "^"} | {exact: name for name, (_, exact) in FUNCTIONS.items()}
    return Expression(kinds[type(value).__name__], tuple(map(expression_of, value.args)))
