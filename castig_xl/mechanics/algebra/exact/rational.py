"""Expressions as ratios of polynomials, which is far quicker than SymPy's general simplification.

Whatever is not a sum, product or whole power (a symbol, π, a root, a logarithm) is a generator of the
polynomial ring. Denominators stay factored, so adding needs no greatest common divisor.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from heapq import heappop, heappush
from math import lcm, prod
from typing import Any

import sympy
from sympy.polys.rings import PolyRing

from castig_xl.errors import ClosedFormError
from castig_xl.mechanics.algebra.exact.spelling import denested, is_surd, respelt
from castig_xl.model.arrays import Value

Polynomial = Any


@dataclass(frozen=True)
class Ratio:
    numerator: Polynomial
    denominator: Counter[Polynomial]  # irreducible factor, or whole number, to its power


class Ring:
    """A polynomial ring over the integers in which all of `expressions` are ratios."""

    def __init__(self, expressions: Iterable[Value]) -> None:
        self._orders: dict[Value, int] = {}  # base to the root of it that is the generator
        seen: set[Value] = set()
        for expression in expressions:
            self._gather(sympy.S(expression), seen)
        self._respelt = respelt([base for base in self._orders if not base.is_Atom and not base.is_Add])
        for function, form in self._respelt.items():
            if self._orders[function] == 1:
                del self._orders[function]
            self._gather(form, seen)
        nested = [
            base for base, order in self._orders.items() if order == 2 and base.is_Add and is_surd(base)
        ]
        self._denested = denested(nested)
        for radicand, form in self._denested.items():
            del self._orders[radicand]
            self._gather(form, seen)
        # Roots come first and outer ones before inner, so that lex order reduces their powers.
        bases = sorted(self._orders, key=lambda b: (self._orders[b] == 1, -b.count_ops(), str(b)))
        self.generators = [sympy.Pow(base, sympy.Rational(1, self._orders[base])) for base in bases]
        self.ring = PolyRing([sympy.Symbol(f"g{k}") for k in range(len(bases) or 1)], sympy.ZZ)
        self._generator_of = dict(zip(bases, self.ring.gens, strict=False))
        self._ratios: dict[Value, Ratio] = {}
        self._expressions: dict[Polynomial, Value] = {}
        self._factors: dict[Polynomial, tuple[int, Counter[Polynomial]]] = {}

    def _gather(self, expression: Value, seen: set[Value]) -> None:
        if expression.is_Rational or expression in seen:
            return
        seen.add(expression)
        if expression.is_Add or expression.is_Mul:
            for part in expression.args:
                self._gather(part, seen)
        elif expression.is_Pow and expression.exp.is_Integer:
            self._gather(expression.base, seen)
        elif expression.is_Pow and expression.exp.is_Rational:
            for base, _ in _root_bases(expression.base):
                self._orders[base] = lcm(self._orders.get(base, 1), expression.exp.q)
                self._gather(base, seen)
        elif expression.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            raise ClosedFormError("A value is infinite or undefined. Look for a zero length or stiffness.")
        else:
            self._orders.setdefault(expression, 1)

    def ratio(self, expression: Value) -> Ratio:
        expression = sympy.S(expression)
        if expression not in self._ratios:
            self._ratios[expression] = self._converted(expression)
        return self._ratios[expression]

    def _converted(self, expression: Value) -> Ratio:
        if expression in self._respelt:
            return self.ratio(self._respelt[expression])
        if expression.is_Rational:
            return Ratio(self.ring(expression.p), self._primes(expression.q))
        if expression.is_Add:
            return self.total([self.ratio(part) for part in expression.args])
        if expression.is_Mul:
            return reduce(self.times, map(self.ratio, expression.args))
        if expression.is_Pow and expression.exp.is_Integer:
            return self.raised(self.ratio(expression.base), int(expression.exp))
        base, exponent = expression.args if expression.is_Pow else (expression, sympy.S.One)
        if not exponent.is_Rational:
            base, exponent = expression, sympy.S.One
        roots = (self._power(part, power * exponent) for part, power in _root_bases(base))
        return reduce(self.times, roots)

    def _power(self, base: Value, exponent: Value) -> Ratio:
        if base in self._denested:
            return self.raised(self.ratio(self._denested[base]), int(2 * exponent))
        return self.raised(Ratio(self._generator_of[base], Counter()), int(exponent * self._orders[base]))

    def times(self, first: Ratio, second: Ratio) -> Ratio:
        return Ratio(first.numerator * second.numerator, first.denominator + second.denominator)

    def raised(self, ratio: Ratio, power: int) -> Ratio:
        if power < 0:
            if not ratio.numerator:
                raise ClosedFormError("A value divides by zero. Look for a zero length or stiffness.")
            number, factors = self.factored(ratio.numerator)
            above = self.product(ratio.denominator) * (1 if number > 0 else -1)
            ratio = Ratio(above, factors + self._primes(abs(number)))
        power = abs(power)
        return Ratio(ratio.numerator**power, Counter({f: n * power for f, n in ratio.denominator.items()}))

    def _primes(self, number: int) -> Counter[Polynomial]:
        return Counter({self.ring(p): power for p, power in _small_factors(number, 100).items()})

    def divided(self, ratio: Ratio, divisor: Polynomial, power: int) -> Ratio:
        return self.times(ratio, self.raised(Ratio(divisor, Counter()), -power))

    def product(self, factors: Counter[Polynomial]) -> Polynomial:
        return prod((factor**power for factor, power in factors.items()), start=self.ring.one)

    def total(self, ratios: list[Ratio]) -> Ratio:
        common: Counter[Polynomial] = Counter()
        for ratio in ratios:
            common |= ratio.denominator
        numerators = (ratio.numerator * self.product(common - ratio.denominator) for ratio in ratios)
        return self.cancelled(Ratio(sum(numerators, self.ring.zero), common))

    def cancelled(self, ratio: Ratio) -> Ratio:
        numerator, left = ratio.numerator, Counter(ratio.denominator)
        if not numerator:
            return Ratio(numerator, Counter())
        for factor in ratio.denominator:
            while left[factor] and (quotient := _quotient(numerator, factor)) is not None:
                numerator, left[factor] = quotient, left[factor] - 1
        return Ratio(numerator, +left)

    def factored(self, polynomial: Polynomial) -> tuple[int, Counter[Polynomial]]:
        """A whole number, and irreducible factors that each have a positive lead."""
        if polynomial not in self._factors:
            lowest = [min(powers) for powers in zip(*polynomial, strict=True)]
            factors = Counter({g: n for g, n in zip(self.ring.gens, lowest, strict=True) if n})
            rest = polynomial.quo_term((tuple(lowest), sympy.ZZ(1)))
            for factor, power in self._irreducibles(rest):
                primitive = factor.primitive()[1]
                factors[primitive if primitive.LC > 0 else -primitive] += power
            number = int(polynomial.LC // prod(f.LC**n for f, n in factors.items()))
            self._factors[polynomial] = number, factors
        return self._factors[polynomial]

    def _irreducibles(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        """Most polynomials here are irreducible, which is far quicker to show than to find by factoring."""
        degrees = polynomial.degrees()
        if not any(degrees):
            return []
        degree, variable = min((degree, k) for k, degree in enumerate(degrees) if degree)
        # A factor without this variable divides every coefficient, and so the shortest.
        coefficients = (polynomial.coeff_wrt(variable, power) for power in range(degree + 1))
        shared = []
        for factor, power in self.factored(min(filter(None, coefficients), key=len))[1].items():
            for _ in range(power):
                if (quotient := _quotient(polynomial, factor)) is None:
                    break
                polynomial = quotient
                shared.append((factor, 1))
        if degree == 1 or _irreducible_at_a_point(polynomial, variable):
            return [*shared, (polynomial, 1)]
        used = [
            symbol for symbol, power in zip(self.ring.symbols, polynomial.degrees(), strict=True) if power
        ]
        _, factors = polynomial.set_ring(PolyRing(used, sympy.ZZ)).factor_list()
        return [*shared, *((factor.set_ring(self.ring), power) for factor, power in factors)]

    @cached_property
    def relations(self) -> list[Polynomial]:
        """Polynomials that are zero because some generators are roots, or a sine and a cosine."""
        found = []
        for base, order in self._orders.items():
            compound = base.is_Rational or base.is_Add
            if order > 1 and compound and not (inner := self.ratio(base)).denominator:
                found.append(self._generator_of[base] ** order - inner.numerator)
        for cosine in (base for base, order in self._orders.items() if base.func == sympy.cos and order == 1):
            if self._orders.get(sine := sympy.sin(cosine.args[0])) == 1:
                found.append(self._generator_of[cosine] ** 2 + self._generator_of[sine] ** 2 - 1)
        return found

    def expression(self, polynomial: Polynomial) -> Value:
        if polynomial not in self._expressions:
            self._expressions[polynomial] = polynomial.as_expr(*self.generators)
        return self._expressions[polynomial]

    def fraction(self, numerator: Polynomial, denominator: Counter[Polynomial]) -> Value:
        below = (self.expression(factor) ** -power for factor, power in denominator.items())
        return sympy.Mul(self.expression(numerator), *below)


def _root_bases(base: Value) -> list[tuple[Value, int]]:
    """√6 is √2 √3, and √(4a + 4b) is 2√(a + b), or the ring would not know them for the same."""
    if base.is_Rational and base > 0:
        primes = _small_factors(base.p, 10_000)
        primes.subtract(_small_factors(base.q, 10_000))
        return [(sympy.Integer(prime), power) for prime, power in primes.items()]
    content, rest = base.as_content_primitive() if base.is_Add else (1, base)
    return [(base, 1)] if content == 1 else [*_root_bases(content), (rest, 1)]


def _small_factors(number: int, limit: int) -> Counter[int]:
    """Primes under the limit, and what is left.

    SymPy's factorint with a limit depends on its cache, so two calls may disagree.
    """
    factors: Counter[int] = Counter()
    for prime in _primes_under(limit):
        if prime * prime > number:
            break
        while number % prime == 0:
            number //= prime
            factors[prime] += 1
    if number > 1:
        root, power = (number > limit**2 and sympy.perfect_power(number, factor=False)) or (number, 1)
        factors[int(root)] += power
    return factors


@cache
def _primes_under(limit: int) -> list[int]:
    return list(sympy.primerange(limit))


def _irreducible_at_a_point(polynomial: Polynomial, variable: int) -> bool:
    """Factors in this variable would survive giving the others values, so long as the degree does."""
    point = _point(polynomial)
    powers = range(polynomial.degree(variable), -1, -1)
    image = [_at(polynomial.coeff_wrt(variable, power), point) for power in powers]
    return bool(image[0]) and bool(sympy.Poly(image, sympy.Dummy()).is_irreducible)


def _point(polynomial: Polynomial) -> list[int]:
    return [3 + 2 * k * k for k in range(polynomial.ring.ngens)]


def _quotient(polynomial: Polynomial, factor: Polynomial) -> Polynomial | None:
    """The exact quotient, giving up at the first term that does not divide."""
    ring = polynomial.ring
    if len(factor) == 1:
        lead, number = factor.LT
        divides = all(
            c % number == 0 and ring.monomial_div(m, lead) is not None for m, c in polynomial.items()
        )
        return polynomial.quo_term(factor.LT) if divides else None
    # Both are whole at a point, so one value must divide the other: a quick way to say no.
    point = _point(polynomial)
    divisor = _at(factor, point)
    if divisor and _at(polynomial, point) % divisor:
        return None
    return _long_division(polynomial, factor)


def _long_division(polynomial: Polynomial, factor: Polynomial) -> Polynomial | None:
    """From the lowest term up, with a heap: SymPy's own searches all that is left at every step."""
    ring, left, quotient = polynomial.ring, dict(polynomial), {}
    (lowest, number), *others = sorted(factor.items())
    highest, waiting = polynomial.degrees(), sorted(left)
    while waiting:
        monomial = heappop(waiting)
        if not (coefficient := left.pop(monomial)):
            continue
        step = ring.monomial_div(monomial, lowest)
        if step is None or coefficient % number or ring.monomial_div(highest, monomial) is None:
            return None
        quotient[step] = times = coefficient // number
        for term, value in others:
            product = ring.monomial_mul(step, term)
            if product not in left:
                heappush(waiting, product)
            left[product] = left.get(product, 0) - times * value
    return ring.from_dict(quotient)


def _at(polynomial: Polynomial, point: list[int]) -> int:
    return sum(int(c) * prod(map(pow, point, monomial)) for monomial, c in polynomial.items())
