"""Forces and displacements solved together: Z (q, u) = (v, p), where Z = [[−F, Bᵀ], [B, 0]].

It is slower than the stiffness matrix, but needs no F⁻¹, and so survives great contrasts of stiffness.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from castig_xl.mechanics.algebra.floats import FLOATS, sparse
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.mechanics.system.statics import Statics
from castig_xl.model.arrays import Array

Solve = Callable[[Array], Array]


class MixedSystem:
    """The places of F's entries are fixed. Their values may differ from one factorisation to the next."""

    def __init__(self, statics: Statics, flexibility: Entries) -> None:
        self._statics, equilibrium = statics, statics.free_entries
        self.size = statics.count + len(statics.free_rows)
        below = equilibrium.rows + statics.count
        parts = [
            (flexibility.rows, flexibility.columns, flexibility.values),
            (below, equilibrium.columns, equilibrium.values),
            (equilibrium.columns, below, equilibrium.values),
        ]
        self._entries = Entries.joined(parts, (self.size, self.size))

    def factorised(self, flexibility: Array, typical: float, dense: bool = False) -> Solve:
        """With these values of F, scaled so that a flexibility of `typical` becomes 1.

        The result takes one right-hand side, or a column for each. A singular sparse Z raises RuntimeError.
        """
        statics, entries, root = self._statics, self._entries, np.sqrt(typical)
        scale = np.concatenate([statics.force_lever / root, root / statics.row_lever])
        values = entries.values.copy()
        values[: len(flexibility)] = -flexibility
        scaled = replace(entries, values=values * scale[entries.rows] * scale[entries.columns])
        solve = _dense_solver(scaled) if dense else _sparse_solver(scaled)

        def solve_unscaled(right: Array) -> Array:
            by_row = scale if right.ndim == 1 else scale[:, None]
            return np.asarray(by_row * solve(by_row * right))

        return solve_unscaled


def _dense_solver(entries: Entries) -> Solve:
    matrix = FLOATS.matrix(entries)
    return lambda right: np.linalg.solve(matrix, right)


def _sparse_solver(entries: Entries) -> Solve:
    from scipy.sparse.linalg import splu

    matrix = sparse(entries).tocsc()
    matrix.eliminate_zeros()
    solve: Solve = splu(matrix).solve
    return solve
