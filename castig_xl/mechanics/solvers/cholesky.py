"""Cholesky by nested dissection, for structures too broad for a band.

The structure is cut in two by a plane of nodes, each half likewise, and so on. Eliminating the halves
before the cut confines all the arithmetic to small dense blocks (fronts), which LAPACK does quickly.

A large factor is worked out in double precision but kept in single. Rounding the factor, unlike rounding
the matrix, costs only the square root of the condition number, which the caller's refinement wins back.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.linalg.blas import dsyrk, dtpsv, dtrsm, stpsv
from scipy.linalg.lapack import dpotrf, dtrttp

from castig_xl.model.arrays import Array, Indices

LEAF_EQUATIONS = 120
MOST_RUNS = 24
MOST_DOUBLES = 40_000_000
# With a softer mode than this, refinement from single precision gains less than a figure a step.
SOFTEST_FOR_SINGLE = 1e-11


@dataclass(frozen=True)
class _Front:
    """Columns `first` to `last` of the factor, which have entries in the rows `below` too."""

    first: int
    last: int
    below: Indices
    children: int

    @property
    def entries(self) -> int:
        size = self.last - self.first
        return size * (size + 1) // 2 + size * len(self.below)


class Factor:
    """For each front, a packed triangle and the block below it."""

    def __init__(self, precision: type) -> None:
        self.precision = precision
        self.parts: list[tuple[slice, Indices, Array, Array]] = []

    def solve(self, loads: Array) -> Array:
        size = float(np.abs(loads).max()) or 1.0
        values: Array = (loads / size).astype(self.precision)
        substitute = dtpsv if self.precision is np.float64 else stpsv
        for own, below, triangle, block in self.parts:
            values[own] = substitute(block.shape[1], triangle, values[own], lower=1)
            values[below] -= block @ values[own]
        for own, below, triangle, block in reversed(self.parts):
            rest = values[own] - values[below] @ block
            values[own] = substitute(len(rest), triangle, rest, lower=1, trans=1)
        return np.multiply(values, size, dtype=float)


def cholesky(lower: Any, sizes: list[tuple[int, int]]) -> Factor | None:
    """`lower` is the lower triangle by columns, in order and with a unit diagonal.

    `sizes` are each group's equations and children. None where the matrix is not positive definite.
    """
    fronts = _fronts(lower, sizes)
    if sum(front.entries for front in fronts) > MOST_DOUBLES:
        factor = _eliminated(lower, fronts, np.float32)
        if factor is None:
            return None
        mode = factor.solve(np.sin(np.arange(1, lower.shape[0] + 1.0) ** 2))
        if 2 * (mode @ (lower @ mode)) / (mode @ mode) - 1 > SOFTEST_FOR_SINGLE:
            return factor
        del factor
    return _eliminated(lower, fronts, np.float64)


def _fronts(lower: Any, sizes: list[tuple[int, int]]) -> list[_Front]:
    fronts, waiting, last = [], list[Indices](), 0
    for size, children in sizes:
        first, last = last, last + size
        own = lower.indices[lower.indptr[first] : lower.indptr[last]]
        rows = np.concatenate([own, *(waiting.pop() for _ in range(children))], dtype=np.intp)
        waiting.append(np.unique(rows[rows >= last]))
        fronts.append(_Front(first, last, waiting[-1], children))
    return fronts


def _eliminated(lower: Any, fronts: list[_Front], precision: type) -> Factor | None:
    factor = Factor(precision)
    waiting: list[tuple[Indices, Array]] = []
    slot = np.zeros(lower.shape[0], dtype=np.intp)
    heights = np.diff(lower.indptr)
    for front in fronts:
        own, below, size = slice(front.first, front.last), front.below, front.last - front.first
        slot[own], slot[below] = np.arange(size), size + np.arange(len(below))
        # The front's own columns, and what is left for its parent: apart, since that outlives them.
        panel = np.zeros((size + len(below), size), order="F")
        update = np.zeros((len(below), len(below)), order="F")
        given = slice(lower.indptr[front.first], lower.indptr[front.last])
        panel[slot[lower.indices[given]], np.repeat(np.arange(size), heights[own])] = lower.data[given]
        for _ in range(front.children):
            rows, child = waiting.pop()
            _add(panel, update, slot[rows], child)
            del child  # near the root, each of these arrays is hundreds of megabytes
        if size:
            triangle, failed = dpotrf(panel[:size], lower=1, clean=0, overwrite_a=1)
            if failed:
                return None
            block = panel[size:].copy(order="F")
            del panel
            if len(below):
                block = dtrsm(1.0, triangle, block, side=1, lower=1, trans_a=1, overwrite_b=1)
                update = dsyrk(-1.0, block, 1.0, update, lower=1, overwrite_c=1)
            packed = dtrttp(triangle, "L")[0].astype(precision, copy=False)
            factor.parts.append((own, below, packed, block.astype(precision, copy=False)))
            del triangle, block
        waiting.append((below, update))
    return factor


def _add(panel: Array, update: Array, slots: Indices, child: Array) -> None:
    """Add the lower triangle of `child` at these rising rows and columns, by slices where it can."""
    if not len(slots):
        return
    size = panel.shape[1]
    breaks = np.flatnonzero((np.diff(slots) != 1) | (slots[1:] == size)) + 1
    runs = [(a, b, int(slots[a])) for a, b in pairwise([0, *breaks.tolist(), len(slots)])]
    for k, (left, right, column) in enumerate(runs):
        target, shift = (panel, 0) if column < size else (update, size)
        into, added = target[:, column - shift : column - shift + right - left], child[:, left:right]
        if len(runs) > MOST_RUNS:
            into[slots[left:] - shift] += added[left:]
            continue
        for top, bottom, row in runs[k:]:
            into[row - shift : row - shift + bottom - top] += added[top:bottom]
