"""Mechanisms and states of self-stress, from the equilibrium equations alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from castig_xl.mechanics.algebra.floats import sparse
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.mechanics.solvers.factorisation import factorise
from castig_xl.mechanics.system.mechanism_messages import mechanism_error
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Indices

# A unit motion that strains members by less than this is a mechanism.
NO_STRAIN = 1e-10
LARGE = 1000  # equations


def scaled(structure: Structure, entries: Entries, row_lever: Array) -> Any:
    """As a sparse matrix of pure numbers, so that rank does not depend on units."""
    values = structure.algebra.floats(entries.values)
    values = values * structure.statics.force_lever[entries.columns] / row_lever[entries.rows]
    return sparse(Entries(entries.rows, entries.columns, values, entries.shape))


def _augmented(matrix: Any, above: float, below: float) -> Any:
    """LU of [[above, Bᵀ], [B, -below]], which unlike B Bᵀ does not square the condition number."""
    from scipy.sparse import block_array, eye_array
    from scipy.sparse.linalg import splu

    rows, columns = matrix.shape
    blocks = [[above * eye_array(columns), matrix.T], [matrix, -below * eye_array(rows)]]
    return splu(block_array(blocks, format="csc"))


def free_motion(matrix: Any) -> Array | None:
    """A motion u with Bᵀu = 0, mixing all that there are."""
    return next(_by_inverse_iteration(matrix, _Found(matrix.shape[0])), None)


def free_motions_of(structure: Structure) -> Iterator[Array]:
    """Orthonormal motions of the free rows, as lengths, that strain nothing. Each mixes all that are left."""
    statics = structure.statics
    matrix = scaled(structure, statics.free_entries, statics.row_lever)
    found = _Found(matrix.shape[0])
    if matrix.shape[0] > LARGE:
        return _by_filtering(matrix, structure, found)
    return _by_inverse_iteration(matrix, found)


class _Found:
    """The motions so far."""

    def __init__(self, rows: int) -> None:
        self._motions, self._random = np.zeros((0, rows)), np.random.default_rng(0)

    @property
    def may_grow(self) -> bool:
        return len(self._motions) < self._motions.shape[1]

    def any_other(self) -> Array:
        return self.apart(self._random.standard_normal(self._motions.shape[1]))

    def apart(self, motion: Array) -> Array:
        return np.asarray(motion - (self._motions @ motion) @ self._motions)

    def add(self, motion: Array) -> Array:
        self._motions = np.vstack([self._motions, motion / np.linalg.norm(motion)])
        return np.asarray(self._motions[-1])


def _by_inverse_iteration(matrix: Any, found: _Found) -> Iterator[Array]:
    if not found.may_grow:
        return
    columns = matrix.shape[1]
    factors = _augmented(matrix, NO_STRAIN / 10, NO_STRAIN / 10)
    while found.may_grow:
        motion = found.any_other()
        for _ in range(4):
            solved = factors.solve(np.concatenate([np.zeros(columns), motion]))[columns:]
            # Twice, since rounding brings back the known motions, which the solve then magnifies.
            motion = found.apart(found.apart(solved))
            motion /= np.linalg.norm(motion)
        if not np.linalg.norm(matrix.T @ motion) < NO_STRAIN:
            return
        yield found.add(motion)


def _by_filtering(matrix: Any, structure: Structure, found: _Found) -> Iterator[Array]:
    """Filter the straining parts out of a motion, using B Bᵀ. That is quick, and decides all clear cases."""
    from scipy.sparse import eye_array

    solve = factorise(matrix @ matrix.T + 1e-13 * eye_array(matrix.shape[0]), structure)
    while solve is not None:
        motion = found.any_other()
        for _ in range(12):
            motion = found.apart(motion - solve(matrix @ (matrix.T @ motion)))
            if (size := np.linalg.norm(motion)) < 1e-9:
                return
            if np.linalg.norm(matrix.T @ motion) < 1e-3 * NO_STRAIN * size:
                yield found.add(motion)
                break
        else:
            break
    yield from _by_inverse_iteration(matrix, found)


def spread_over_nodes(structure: Structure, motion: Array, rows: Indices) -> Array:
    every = np.zeros(structure.statics.freedoms.held.shape)
    every.ravel()[rows] = motion
    return every


def refuse_mechanism(structure: Structure) -> None:
    if (motion := next(free_motions_of(structure), None)) is not None:
        moved = spread_over_nodes(structure, motion, structure.statics.free_rows)
        raise mechanism_error(structure.model, moved, "")


def self_stresses(structure: Structure) -> Array:
    """(unknowns, degree): an orthonormal basis of the scaled forces that need no load."""
    statics = structure.statics
    basis = np.random.default_rng(0).standard_normal((statics.count, statics.degree))
    if len(statics.free_rows):
        factors = _augmented(scaled(structure, statics.free_entries, statics.row_lever), 1e-6, 0)
        for _ in range(2):
            padded = np.vstack([basis, np.zeros((len(statics.free_rows), statics.degree))])
            basis = np.linalg.qr(factors.solve(padded)[: statics.count])[0]
    return np.asarray(np.linalg.qr(basis)[0])
