"""The algebra of closed forms."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import sympy

from castig_xl.mechanics.algebra.curves import Curve
from castig_xl.mechanics.algebra.exact.calculus import definite_integral
from castig_xl.mechanics.algebra.exact.compact import compact
from castig_xl.mechanics.algebra.exact.linear import ExactInverse, ExactMatrix
from castig_xl.mechanics.algebra.exact.sampling import Samples, model_samples, undecided
from castig_xl.mechanics.algebra.protocol import Entries, Function
from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression
from castig_xl.model.model import Model

X = sympy.Dummy("x", positive=True)


class Exact:
    exact = True
    one = sympy.S.One
    pi = sympy.pi

    def __init__(self, samples: Samples, stiffnesses: Collection[Any] = ()) -> None:
        self.samples, self._stiffnesses = samples, stiffnesses
        # Expressions that were taken as positive although the model does not require them to be.
        self.assumed: list[Value] = []
        self._roots: dict[Value, Value] = {}
        self._compacted: dict[Value, Value] = {}
        self._integrals: dict[tuple[Value, Value, Value], Value] = {}

    @staticmethod
    def of(model: Model) -> "Exact":
        def symbols(*arrays: Array) -> set[Any]:
            return {
                symbol for array in arrays for value in array.flat for symbol in sympy.S(value).free_symbols
            }

        stiffnesses = symbols(model.members.compliance, model.supports.stiffness) - symbols(
            model.nodes.coordinates
        )
        return Exact(model_samples(model), stiffnesses)

    def zeros(self, shape: int | tuple[int, ...]) -> Array:
        return np.full(shape, sympy.S.Zero, dtype=object)

    def sqrt(self, value: Value) -> Value:
        return _each(self._root, value)

    def _root(self, value: Value) -> Value:
        if value not in self._roots:
            square = compact(value)
            if square.has(sympy.sin, sympy.cos):
                square = _as_a_square(square)
            root, under = sympy.S.One, sympy.S.One
            for base, power in sympy.factor(square).as_powers_dict().items():
                if sympy.S(power).is_Integer and power % 2 == 0:
                    root *= self._magnitude(sympy.S(base)) ** (power // 2)
                elif sympy.S(base).is_positive:
                    root *= sympy.sqrt(base) ** power
                else:
                    under *= base**power
            self._roots[value] = root * sympy.sqrt(under)
        return self._roots[value]

    def _magnitude(self, value: Value) -> Value:
        return sympy.Abs(value) if value.has(X) else value * self.order(value, sympy.S.Zero)

    def cos(self, value: Value) -> Value:
        return _each(sympy.cos, value)

    def sin(self, value: Value) -> Value:
        return _each(sympy.sin, value)

    def atan2(self, y: Value, x: Value) -> Value:
        return sympy.atan2(y, x)

    def tidy(self, value: Value) -> Value:
        return _each(self._compact, value)

    def _compact(self, value: Value) -> Value:
        if value not in self._compacted:
            self._compacted[value] = compact(value, self._stiffnesses, self.samples.sign)
        return self._compacted[value]

    def floats(self, value: Value) -> Array:
        return np.asarray(_each(self.samples.typical, value), dtype=float)

    def order(self, first: Value, second: Value) -> int:
        if first == second:
            return 0
        sign = self.samples.sign(sympy.S(first - second))
        if sign is None:
            sign = self.samples.sign(compact(first - second))
        if sign is None:
            raise undecided(compact(first), compact(second))
        if sign and self.samples.rests_on_preference(sympy.S(first - second)):
            positive = self.tidy(sign * (first - second))
            positive = sympy.Mul(*(f for f in sympy.Mul.make_args(positive) if not f.is_positive))
            if positive not in (1, *self.assumed):
                self.assumed.append(positive)
        return sign

    def evaluate(self, expression: Expression, **values: Value) -> Value:
        return expression.exact(values)

    def integral(
        self, first: Curve, second: Curve, weight: Function | None, low: Value, high: Value
    ) -> Value:
        product = first * second
        if weight is None and product.extra is None:
            return product.integral_from(low, high)(high)
        factor = compact(weight(X)) if weight else self.one
        for end, x in ((low, low + X), (high, high - X)):
            if weight and weight(end).has(sympy.zoo):
                # The stiffness is zero at this end. Measured from it, the force's own zero cancels that.
                return self._definite(compact(product(x)) * sympy.factor(weight(x)), 0 * low, high - low)
        total = self._definite(product.extra(X) * factor, low, high) if product.extra else 0
        for term, coefficient in product.terms.items():
            total += coefficient * self._definite(Curve(self, {term: self.one})(X) * factor, low, high)
        return total

    def _definite(self, integrand: Value, low: Value, high: Value) -> Value:
        key = integrand, low, high
        if key not in self._integrals:
            self._integrals[key] = definite_integral(integrand, X, low, high, self.samples)
        return self._integrals[key]

    def running_integral(self, function: Function, low: Value, high: Value) -> Function:
        limit = sympy.Dummy("limit", positive=True)
        primitive = definite_integral(sympy.S(function(X)), X, low, limit, self.samples)
        return lambda x: primitive.xreplace({limit: x})

    def matrix(self, entries: Entries) -> ExactMatrix:
        return ExactMatrix(entries)

    def inverse(self, entries: Entries) -> ExactInverse:
        return ExactInverse(entries)


def _as_a_square(value: Value) -> Value:
    """In whichever way leaves least under a root: a chord's 2 - 2 cos θ is (2 sin θ/2)²."""
    forms = [value, sympy.trigsimp(value)]
    cosines = forms[1].atoms(sympy.cos)
    for half, sign in ((sympy.sin, -1), (sympy.cos, 1)):
        forms.append(forms[1].xreplace({c: sign * (2 * half(c.args[0] / 2) ** 2 - 1) for c in cosines}))

    def under_root(form: Value) -> int:
        return sum(sympy.count_ops(base) for base, power in form.as_powers_dict().items() if power % 2)

    return min((sympy.factor(form) for form in forms if not form.has(sympy.Float)), key=under_root)


def _each(function: Callable[[Value], Value], value: Value) -> Value:
    if isinstance(value, np.ndarray):
        return np.frompyfunc(lambda one: function(sympy.S(one)), 1, 1)(value)
    return function(sympy.S(value))
