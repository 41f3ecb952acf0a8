"""Functions along a member, kept in the form in which a hand calculation writes them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import mul

from castig_xl.mechanics.algebra.protocol import Algebra, Function
from castig_xl.model.arrays import Value
from castig_xl.model.expression import OPERATORS, Expression

Term = tuple[int, int]  # (k, n): x^k cos(nx) for n >= 0, and x^k sin(-nx) for n < 0
HIGHEST_POWER = 8


@dataclass(frozen=True, eq=False)
class Curve:
    """A sum of powers of x times sines and cosines, plus `extra` for whatever is not of that form."""

    algebra: Algebra
    terms: dict[Term, Value]
    extra: Function | None = None

    __array_ufunc__ = None  # so that a NumPy scalar times a curve is a curve

    @staticmethod
    def of(algebra: Algebra, terms: Iterable[tuple[Term, Value]], extra: Function | None = None) -> Curve:
        collected: dict[Term, Value] = {}
        for term, coefficient in terms:
            collected[term] = collected[term] + coefficient if term in collected else coefficient
        return Curve(algebra, {term: value for term, value in collected.items() if value != 0}, extra)

    @staticmethod
    def polynomial(algebra: Algebra, *coefficients: Value) -> Curve:
        return Curve.of(algebra, (((k, 0), algebra.one * value) for k, value in enumerate(coefficients)))

    def __bool__(self) -> bool:
        return bool(self.terms) or self.extra is not None

    def __call__(self, x: Value) -> Value:
        x = self.algebra.one * x
        total = self.extra(x) if self.extra else 0 * x
        for (power, harmonic), coefficient in self.terms.items():
            value = coefficient * x**power
            if harmonic:
                value = value * (self.algebra.cos if harmonic > 0 else self.algebra.sin)(abs(harmonic) * x)
            total = total + value
        return total

    def __add__(self, other: Curve | Value) -> Curve:
        if not isinstance(other, Curve):
            other = Curve.polynomial(self.algebra, other)
        if not (self and other):
            return self or other
        first, second = self.extra, other.extra
        extra = (lambda x: first(x) + second(x)) if first and second else first or second
        return Curve.of(self.algebra, [*self.terms.items(), *other.terms.items()], extra)

    def __neg__(self) -> Curve:
        return self * -1

    def __sub__(self, other: Curve | Value) -> Curve:
        return self + -other

    def __mul__(self, other: Curve | Value) -> Curve:
        if not self:
            return self
        if not isinstance(other, Curve):
            extra = self.extra
            scaled = (lambda x: extra(x) * other) if extra and other != 0 else None
            return Curve.of(
                self.algebra, ((term, value * other) for term, value in self.terms.items()), scaled
            )
        if not other:
            return other
        if self.extra or other.extra:
            return Curve(self.algebra, {}, lambda x: self(x) * other(x))
        products = (
            ((k + j, harmonic), a * b * halves / 2)
            for (k, n), a in self.terms.items()
            for (j, m), b in other.terms.items()
            for harmonic, halves in _product_to_sum(n, m)
        )
        return Curve.of(self.algebra, products)

    def integral_from(self, low: Value, high: Value) -> Curve:
        """The integral from `low` to x, good for x up to `high`."""
        terms = (part for term, value in self.terms.items() for part in _antiderivative(term, value))
        primitive = Curve.of(self.algebra, terms)
        extra = self.algebra.running_integral(self.extra, low, high) if self.extra else None
        return Curve(self.algebra, (primitive - primitive(low)).terms, extra)

    def tidied(self) -> Curve:
        terms = ((term, self.algebra.tidy(value)) for term, value in self.terms.items())
        return Curve.of(self.algebra, terms, self.extra)


def curve_of(expression: Expression, xi: Curve) -> Curve:
    """An expression in `xi` as a curve: a polynomial where it is one."""
    algebra = xi.algebra
    if "xi" not in expression.symbols:
        return Curve.polynomial(algebra, algebra.evaluate(expression))
    if expression.kind == "symbol":
        return xi
    curve = _by_operator(expression, xi)
    if curve is None:
        return Curve(algebra, {}, lambda x: algebra.evaluate(expression, xi=xi(x)))
    return curve


def _by_operator(expression: Expression, xi: Curve) -> Curve | None:
    """From its operands' curves. None if its operator does not keep a polynomial one."""
    first, *rest = expression.operands
    if expression.kind in ("+", "-", "*"):
        combined: Curve = reduce(OPERATORS[expression.kind], (curve_of(p, xi) for p in expression.operands))
        return combined
    if expression.kind == "/" and not any("xi" in part.symbols for part in rest):
        scaled: Curve = curve_of(first, xi) * (1 / reduce(mul, map(xi.algebra.evaluate, rest)))
        return scaled
    if expression.kind == "^" and len(rest) == 1 and not rest[0].symbols:
        return _whole_power(first, float(rest[0].evaluate()), xi)
    return None


def _whole_power(base: Expression, power: float, xi: Curve) -> Curve | None:
    if not (power.is_integer() and 1 <= power <= HIGHEST_POWER):
        return None
    product: Curve = reduce(mul, [curve_of(base, xi)] * int(power))
    return product if all(k <= HIGHEST_POWER for k, _ in product.terms) else None


def _product_to_sum(n: int, m: int) -> list[tuple[int, int]]:
    """The product of two harmonics, as (harmonic, number of halves)."""
    if n == 0 or m == 0:
        return [(n + m, 2)]
    if n * m > 0:
        return [(abs(n - m), 1), (abs(n + m), 1 if n > 0 else -1)]
    sine, cosine = -min(n, m), max(n, m)
    gap = sine - cosine
    return [(-sine - cosine, 1)] + ([(-abs(gap), 1 if gap > 0 else -1)] if gap else [])


def _antiderivative(term: Term, coefficient: Value) -> list[tuple[Term, Value]]:
    power, harmonic = term
    if harmonic == 0:
        return [((power + 1, 0), coefficient / (power + 1))]
    leading = coefficient / harmonic  # by parts; the sign of `harmonic` gives ∫ sin = -cos
    rest = _antiderivative((power - 1, -harmonic), -power * leading) if power else []
    return [((power, -harmonic), leading), *rest]
