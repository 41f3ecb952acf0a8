"""The algebra of floats."""

import itertools
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, legendre

from castig_xl.errors import CastigError
from castig_xl.mechanics.algebra.curves import Curve
from castig_xl.mechanics.algebra.panels import halved_panels
from castig_xl.mechanics.algebra.protocol import Entries, Function, Matrix
from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression

# Below this many entries SciPy's sparse bookkeeping costs more than the arithmetic.
DENSE_ENTRIES = 20_000
SAME_POSITION = 1e-10
PANEL_DEGREE = 24
# An integral diverges if it takes this many trial panels, or one this narrow beside the whole range.
MOST_TRIALS, NARROWEST = 2000, 1e-40
# The tail of a panel's series, beside the integral. Halving cannot improve on the rounding in the function
# itself, so once the panels are many the loose bound serves.
TIGHT, LOOSE, MANY_PANELS = 1e-14, 1e-10, 200


class Floats:
    exact = False
    one = 1.0
    pi = np.pi

    def zeros(self, shape: int | tuple[int, ...]) -> Array:
        return np.zeros(shape)

    def sqrt(self, value: Value) -> Value:
        return np.sqrt(value)

    def cos(self, value: Value) -> Value:
        return np.cos(value)

    def sin(self, value: Value) -> Value:
        return np.sin(value)

    def atan2(self, y: Value, x: Value) -> Value:
        return np.arctan2(y, x)

    def tidy(self, value: Value) -> Value:
        return value + 0.0 if isinstance(value, np.ndarray) else float(value) + 0.0  # + 0.0 turns -0 into 0

    def floats(self, value: Value) -> Array:
        return np.asarray(value, dtype=float)

    def order(self, first: Value, second: Value) -> int:
        if abs(first - second) <= SAME_POSITION * max(abs(first), abs(second)):
            return 0
        return 1 if first > second else -1

    def evaluate(self, expression: Expression, **values: Value) -> Value:
        return expression.evaluate(values)

    def integral(
        self, first: Curve, second: Curve, weight: Function | None, low: Value, high: Value
    ) -> float:
        if weight is None and first.extra is None and second.extra is None:
            points, weights = gauss(32)
            x = low + (high - low) * points
            return float((high - low) * (weights @ (first(x) * second(x))))
        # Where a force's terms cancel, what is left is rounding, and no number of panels resolves it.
        terms = [sum(abs(c) * high**power for (power, _), c in f.terms.items()) for f in (first, second)]
        scale = 0.01 * terms[0] * terms[1] * (high - low) * (abs(weight((low + high) / 2)) if weight else 1)
        panels = _antiderivatives(
            lambda x: first(x) * second(x) * (weight(x) if weight else 1), low, high, scale
        )
        return float(sum(panel(panel.domain[1]) for panel in panels))

    def running_integral(self, function: Function, low: Value, high: Value) -> Function:
        panels = _antiderivatives(function, low, high)
        return lambda x: sum(panel(np.clip(x, *panel.domain)) for panel in panels)

    def matrix(self, entries: Entries) -> Matrix:
        height, width = entries.shape
        if max(height, width) ** 2 > DENSE_ENTRIES:
            return sparse(entries)
        flat = np.bincount(entries.rows * width + entries.columns, entries.values, height * width)
        return flat.reshape(height, width).astype(float, copy=False)

    def inverse(self, entries: Entries) -> "SparseInverse":
        return SparseInverse(entries)


class SparseInverse:
    def __init__(self, entries: Entries) -> None:
        from scipy.sparse.linalg import splu

        self._factors = splu(sparse(entries).tocsc()) if entries.shape[0] else None

    def solve(self, vector: Array) -> Array:
        return np.asarray(self._factors.solve(vector)) if self._factors else vector

    def solve_transposed(self, vector: Array) -> Array:
        return np.asarray(self._factors.solve(vector, "T")) if self._factors else vector


def sparse(entries: Entries) -> Any:
    from scipy.sparse import csr_array

    places = (entries.rows.astype(np.int32, copy=False), entries.columns.astype(np.int32, copy=False))
    return csr_array((entries.values, places), shape=entries.shape)


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss points and weights on 0..1."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _antiderivatives(function: Function, low: float, high: float, total: float = 0.0) -> list[Chebyshev]:
    """On panels that are each right to rounding, or to the rounding of `total`."""
    trials = itertools.count(1)

    def settle(start: float, end: float, settled: int) -> Chebyshev | None:
        nonlocal total
        series = Chebyshev.interpolate(lambda x: function(x) + 0 * x, PANEL_DEGREE, (start, end))
        size = np.abs(series.coef) * (end - start)
        if (
            next(trials) >= MOST_TRIALS
            or not np.isfinite(size).all()
            or end - start < NARROWEST * (high - low)
        ):
            raise _divergence()
        total = max(total, size.max())
        tolerance = TIGHT if settled < MANY_PANELS else LOOSE
        if size[-3:].max() <= tolerance * total:
            return series.integ(lbnd=start)
        if not start < (start + end) / 2 < end:
            raise _divergence()
        return None

    return halved_panels([float(low), float(high)], settle) if high > low else []


def _divergence() -> CastigError:
    return CastigError(
        "An integral along a member does not converge: a load grows without bound or a stiffness falls "
        "to zero. Check the expressions in xi over the whole of 0 to 1."
    )


FLOATS = Floats()
