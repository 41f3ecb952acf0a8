"""Sparse matrices of closed forms, and their solution in polynomial rings."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np
import sympy

from castig_xl.mechanics.algebra.exact.rational import Ratio, Ring
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.model.arrays import Array, Value


class ExactMatrix:
    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self.rows: list[dict[int, Value]] = [defaultdict(int) for _ in range(entries.shape[0])]
        for row, column, value in zip(entries.rows, entries.columns, entries.values, strict=True):
            if value != 0:
                self.rows[row][int(column)] += value

    @cached_property
    def T(self) -> ExactMatrix:
        entries = self.entries
        return ExactMatrix(Entries(entries.columns, entries.rows, entries.values, entries.shape[::-1]))

    def __matmul__(self, vector: Array) -> Array:
        result = np.empty(len(self.rows), dtype=object)
        # Before it multiplies by zero SymPy proves the other factor finite, which can take seconds.
        result[:] = [
            sympy.Add(*(value * vector[k] for k, value in row.items() if vector[k] != 0)) for row in self.rows
        ]
        return result


class ExactInverse:
    """Roots and logarithms count as independent symbols here. That is safe for a regular matrix: every
    denominator that survives cancellation divides its determinant, which is not zero."""

    def __init__(self, entries: Entries) -> None:
        self._matrix = ExactMatrix(entries)

    @cached_property
    def _inverse(self) -> ExactMatrix:
        rows = self._matrix.rows
        ring = Ring(value for row in rows for value in row.values())

        def reduced(value: Value) -> Ratio:
            ratio = ring.ratio(value)
            return ring.cancelled(Ratio(ratio.numerator.rem(ring.relations), ratio.denominator))

        ratios = [{k: r for k, value in row.items() if (r := reduced(value)).numerator} for row in rows]
        triples = _eliminated(ring, ratios)
        values = np.empty(len(triples), dtype=object)
        values[:] = [ring.fraction(r.numerator, r.denominator) for _, _, r in triples]
        first, second = (np.array([triple[k] for triple in triples], dtype=np.intp) for k in (0, 1))
        return ExactMatrix(Entries(first, second, values, (len(rows), len(rows))))

    def solve(self, vector: Array) -> Array:
        return self._inverse @ vector

    def solve_transposed(self, vector: Array) -> Array:
        return self._inverse.T @ vector


def _eliminated(ring: Ring, matrix: list[dict[int, Ratio]]) -> list[tuple[int, int, Ratio]]:
    """The inverse by Gauss-Jordan elimination, taking the simplest pivot of the sparsest row first."""
    size = len(matrix)
    rows = [{**row, size + k: ring.ratio(1)} for k, row in enumerate(matrix)]
    waiting, pivots = set(range(size)), {}
    while waiting:
        *_, row, column = min(
            (len(ratio.numerator), sum(k < size for k in rows[r]), r, c)
            for r in waiting
            for c, ratio in rows[r].items()
            if c < size
        )
        waiting.remove(row)
        pivots[row] = column
        reciprocal = ring.raised(rows[row].pop(column), -1)
        rows[row] = {k: ring.cancelled(ring.times(ratio, reciprocal)) for k, ratio in rows[row].items()}
        for other in rows:
            if (multiple := other.pop(column, None)) is not None:
                negated = Ratio(-multiple.numerator, multiple.denominator)
                for k, ratio in rows[row].items():
                    other[k] = ring.total([ring.times(negated, ratio), *([other[k]] if k in other else [])])
                    if not other[k].numerator:
                        del other[k]
    return [(pivots[r], k - size, ratio) for r, row in enumerate(rows) for k, ratio in row.items()]
