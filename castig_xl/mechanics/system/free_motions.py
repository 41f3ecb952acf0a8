"""The ways in which a free body or a mechanism moves without strain, and what they leave unknown."""

from dataclasses import dataclass

import numpy as np

from castig_xl.model.arrays import Array, Flags, Indices

# Loads balance if their work is under this share of its terms. Typed coordinates are rounded, where
# closed forms are not.
BALANCED, EXACTLY_BALANCED = 1e-5, 1e-9
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class FreeMotions:
    """`shapes` is (motions, nodes × 6) in node axes, at typical values of any symbols.

    Each motion moves one of the `tethers` and no other. Holding those rows stops them all, and takes no
    force under loads that balance. `lever` makes a length of each row's movement.
    """

    shapes: Array
    tethers: Indices
    lever: Array

    @staticmethod
    def of(basis: Array, rows: Indices, lever: Array) -> "FreeMotions":
        """From independent motions of these rows, as lengths."""
        from scipy.linalg import qr

        pivots = qr(basis, mode="r", pivoting=True)[1][: len(basis)]
        # In this form each motion is as local as can be, so large loads elsewhere hide no small one.
        reduced = np.linalg.solve(basis[:, pivots], basis)
        shapes = np.zeros((len(basis), len(lever)))
        shapes[:, rows] = np.where(np.abs(reduced) > 100 * _ROUNDING, reduced, 0) / lever[rows]
        return FreeMotions(shapes, rows[pivots], lever)

    def reach(self) -> Array:
        """(nodes, 6): how far any of the motions moves each direction, as a length."""
        return np.asarray((np.abs(self.shapes).max(axis=0) * self.lever).reshape(-1, 6))

    def driven(self, node_loads: Array, exact: bool) -> Flags:
        """The motions on which these (nodes, 6) floats do work."""
        loads = node_loads.ravel()
        terms = np.abs(self.shapes) @ np.abs(loads)
        noise = _ROUNDING * np.abs(loads / self.lever).sum()
        return np.asarray(
            np.abs(self.shapes @ loads) > (EXACTLY_BALANCED if exact else BALANCED) * terms + noise
        )

    def imbalance(self, node_loads: Array, driven: Flags) -> float:
        """The greatest share of the loads' work that is left over."""
        work = self.shapes[driven] * node_loads.ravel()
        return float((np.abs(work.sum(axis=1)) / np.abs(work).sum(axis=1)).max())

    def centred(self, movements: Array) -> Array:
        """The least of the movements that differ from these by a free motion."""
        amounts = np.linalg.lstsq((self.shapes * self.lever).T, movements * self.lever, rcond=None)[0]
        return np.asarray(movements - amounts @ self.shapes)
