"""Arithmetic on checked inputs, in floats or in closed form, and its results in the unit asked for."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from castig_xl.errors import CastigError, ClosedFormError
from castig_xl.mechanics.algebra.floats import FLOATS, gauss
from castig_xl.mechanics.algebra.protocol import Algebra, Function
from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression
from castig_xl.model.units import ANGLE, ENERGY, LENGTH, NUMBER, STRESS, Dimension, Unit, Units
from castig_xl.reading import parse_unit, read_unit
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary.units import fits
from castig_xl.theory.dimensions import AS_ONE
from castig_xl.working.table import in_unit

if TYPE_CHECKING:
    from castig_xl.mechanics.algebra.exact.algebra import Exact

_SI_NAMES = {ENERGY: "N·m", STRESS: "Pa"}
# An integrand is sampled at so many points, and at so many neighbouring floats of each to see its rounding.
_SAMPLES, _NEIGHBOURS = 32, 7
# The size and the rounding are those that this share of the samples do not exceed. The greatest of each
# may lie beside a pole.
_TYPICAL = 0.8
# An integrand that is less than the first multiple of its rounding is raised by the second.
_NOISY, _LIFT = 2e13, 1e15
# An integral within this multiple of its rounding is zero.
_AS_ZERO = 4


class Results(dict[str, Value]):
    """Values by name. `units` holds the name of each one's unit, which is "" if it has none."""

    def __init__(self) -> None:
        super().__init__()
        self.units: dict[str, str] = {}


class Calculation:
    """In floats, unless it is given the `exact` algebra. Values are SI if the inputs have units."""

    def __init__(self, has_units: bool, exact: Exact | None = None) -> None:
        self.has_units, self._exact = has_units, exact
        self.algebra: Algebra = exact or FLOATS

    def value(self, expression: Expression, values: Mapping[str, Value] | None = None) -> Value:
        if expression.kind == "number" and self._exact is None:  # most cells of a long column
            return np.float64(expression.value)
        return self.algebra.evaluate(expression, **dict.fromkeys(AS_ONE, self.algebra.one), **(values or {}))

    def array(self, expressions: Sequence[Expression]) -> Array:
        values = self.algebra.zeros(len(expressions))
        values[:] = [self.value(expression) for expression in expressions]
        return values

    def integral(self, function: Function, low: Value, high: Value, what: str) -> Value:
        """`what` names the integrand in a refusal."""
        if self._exact is None:
            return _quadrature(function, low, high, what)
        from castig_xl.mechanics.algebra.exact.algebra import X
        from castig_xl.mechanics.algebra.exact.sampling import in_floats

        # X is positive, so a range that may not be is shifted to start at zero.
        origin = 0 if low.is_nonnegative else low
        low, high = low - origin, high - origin
        # Cancelled first, or a zero in the stiffness that the force makes up for would seem infinite.
        integrand = self._exact.tidy(function(X + origin))

        def refuse_if_infinite(sample: dict[Value, Value]) -> None:
            first, last = (in_floats(end, dict(sample)) for end in (low, high))
            _quadrature(lambda x: in_floats(integrand, sample | {X: x}), first, last, what)

        if not integrand.is_polynomial(X):
            _refuse_possible_poles(self._exact, integrand, low, high, what)
            for sample in self._exact.samples.few():
                refuse_if_infinite(sample)
        return _between_kinks(self._exact, integrand, low, high)

    def integral_of(self, integrand: Expression, variable: str, low: Value, high: Value, what: str) -> Value:
        return self.integral(lambda x: self.value(integrand, {variable: x}), low, high, what)

    def unit(self, dimension: Dimension, typed: str | None = None, si_name: str | None = None) -> Unit:
        """The unit asked for, or else that of SI."""
        if typed is None:
            if not self.has_units:
                return Unit("", Fraction(1), dimension)
            si = Units(parse_unit("m"), parse_unit("N")).of(dimension)
            return replace(si, name=si_name or _SI_NAMES.get(dimension, si.name))
        if not self.has_units and parse_unit(typed).dimension != ANGLE:
            raise CastigError(
                f"The inputs have no units, so the result cannot be given in {quoted(typed)}. "
                "Leave the unit blank, or give each input its unit, as in 10 kN."
            )
        return read_unit(typed, dimension if self.has_units else ANGLE)

    def units(self, dimensions: Iterable[Dimension], typed: str | None) -> dict[Dimension, Unit]:
        """One unit for several results: it serves those it fits, and a length serves its powers too."""
        units = {dimension: self.unit(dimension) for dimension in dimensions}
        if typed is None:
            return units
        asked = parse_unit(typed)
        served = {d: self.unit(d, typed) for d in units if fits(asked.dimension, d)}
        if self.has_units and asked.dimension == LENGTH:
            powers = (d for d in units if d != NUMBER and d == Dimension(length=d.length))
            served |= {d: Units(asked, parse_unit("N")).of(d) for d in powers}
        first = next(iter(units))
        return units | (served or {first: self.unit(first, typed)})

    def result(self, value: Value, unit: Unit | None = None) -> Value:
        """A float or, where symbols remain, a compact closed form."""
        if isinstance(value, Expression):
            value = self.value(value)
        value = self.algebra.tidy(value if unit is None else in_unit(value, unit))
        if not math.isfinite(figure := float(self.algebra.floats(value))):
            raise CastigError(
                "The result is not a finite real number. Look for a division by zero, the root of a negative "
                "number or a huge value in the input."
            )
        return value if self._exact and value.free_symbols else figure

    def results(self, named: Iterable[tuple[str, Value, Unit | None]]) -> Results:
        results = Results()
        for name, value, unit in named:
            results[name], results.units[name] = self.result(value, unit), unit.name if unit else ""
        return results


def _refuse_possible_poles(exact: Exact, integrand: Value, low: Value, high: Value, what: str) -> None:
    """A divisor that reaches zero for some values of the symbols: the formula would not hold for those."""
    import sympy

    from castig_xl.mechanics.algebra.exact.algebra import X

    for power in sorted(integrand.atoms(sympy.Pow), key=str):
        if power.base.has(X) and (power.exp + 1).is_nonpositive:
            # Just inside the limits, as a stiffness is: it may fall to zero at either.
            first, last = (power.base.xreplace({X: low + (high - low) * k / 1000}) for k in (1, 999))
            if exact.samples.sign(first * last) is None:
                raise ClosedFormError(
                    f"The integral of {what} does not converge for some values of the symbols, since a "
                    "divisor can fall to zero between the limits. Write it so that it cannot (up to L, "
                    "L + b - x and not a - x), or give the symbols values."
                )


def _between_kinks(exact: Exact, integrand: Value, low: Value, high: Value) -> Value:
    """The range is split wherever abs() of a linear expression changes sign."""
    import sympy

    from castig_xl.mechanics.algebra.exact.algebra import X
    from castig_xl.mechanics.algebra.exact.calculus import definite_integral

    for kink in sorted(integrand.atoms(sympy.Abs), key=str):
        inside = kink.args[0]
        slope = inside.diff(X)
        if slope == 0 or slope.has(X):
            continue
        root = exact.tidy(X - inside / slope)
        if exact.order(root, low) > 0 and exact.order(root, high) < 0:
            return sum(_between_kinks(exact, integrand, *ends) for ends in ((low, root), (root, high)))
        sign = exact.order(inside.xreplace({X: (low + high) / 2}), 0 * low)
        return _between_kinks(exact, exact.tidy(integrand.xreplace({kink: sign * inside})), low, high)
    return definite_integral(integrand, X, low, high, exact.samples)


def _quadrature(function: Function, low: float, high: float, what: str, halvings: int = 100) -> float:
    """Where terms cancel, as in a moment that least work makes zero, the integrand is mostly rounding.

    It is then raised by a constant, against which that rounding is too small to delay convergence.
    """
    points = low + (high - low) * gauss(_SAMPLES)[0]
    nudged = points * (1 + np.arange(_NEIGHBOURS)[:, None] * np.finfo(float).eps)
    try:
        with np.errstate(all="ignore"):
            heights = function(nudged) + 0 * nudged
            # A function that dies away, over a long range, may be seen only at an end.
            if halvings and not heights.any() and np.any(np.abs(function(np.array([low, high]))) > 0):
                halves = (low, (low + high) / 2), ((low + high) / 2, high)
                return sum(_quadrature(function, *ends, what, halvings - 1) for ends in halves)
            size, noise = np.quantile([np.abs(heights[0]), np.ptp(heights, axis=0)], _TYPICAL, axis=1)
            lift = _LIFT * noise if _NOISY * noise > size else 0.0
            raised = FLOATS.running_integral(lambda x: function(x) + lift, low, high)(high)
    except CastigError:
        raise CastigError(
            f"The integral of {what} does not converge. Between its limits, look for a value that grows "
            "without bound or is not real, and for a divisor that falls to zero."
        ) from None
    area = float(raised - lift * (high - low))
    return 0.0 if abs(area) <= _AS_ZERO * noise * (high - low) else area
