"""Mechanisms and states of self-stress, from the equilibrium equations alone."""

from typing import Any

import numpy as np

from castig_xl.errors import MechanismError, listed
from castig_xl.mechanics.algebra.floats import sparse
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.mechanics.solvers.factorisation import factorise
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import DIRECTIONS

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
    """A motion u with Bᵀu = 0, mixing all that there are, by inverse iteration."""
    rows, columns = matrix.shape
    if not rows:
        return None
    factors = _augmented(matrix, NO_STRAIN / 10, NO_STRAIN / 10)
    motion = _any_motion(rows)
    for _ in range(4):
        motion = factors.solve(np.concatenate([np.zeros(columns), motion]))[columns:]
        motion /= np.linalg.norm(motion)
    return motion if np.linalg.norm(matrix.T @ motion) < NO_STRAIN else None


def _large_free_motion(matrix: Any, structure: Structure) -> Array | None:
    """Filter the straining parts out of a motion, using B Bᵀ. That is quick, and decides all clear cases."""
    from scipy.sparse import eye_array

    solve = factorise(matrix @ matrix.T + 1e-13 * eye_array(matrix.shape[0]), structure)
    if solve is None:
        return free_motion(matrix)
    motion = _any_motion(matrix.shape[0])
    for _ in range(12):
        motion = motion - solve(matrix @ (matrix.T @ motion))
        if (size := np.linalg.norm(motion)) < 1e-9:
            return None
        if np.linalg.norm(matrix.T @ motion) < 1e-3 * NO_STRAIN * size:
            return motion
    return free_motion(matrix)


def _any_motion(count: int) -> Array:
    return np.random.default_rng(0).standard_normal(count)


def moving_nodes(structure: Structure, motion: Array, rows: Indices) -> tuple[int, str]:
    """The first node that moves, and a phrase that names them with their directions."""
    every = np.zeros(structure.statics.freedoms.held.shape)
    every.ravel()[rows] = motion
    moving = np.abs(every) > 1e-6 * np.abs(every).max()
    nodes = np.flatnonzero(moving.any(axis=1))
    nodes = nodes[np.argsort(~moving[nodes, :3].any(axis=1), kind="stable")]
    names = structure.model.nodes.names
    phrases = [
        f"{names[n]} ({', '.join(DIRECTIONS[a] for a in np.flatnonzero(moving[n]))})" for n in nodes[:12]
    ]
    return int(nodes[0]), listed(phrases + [""] * (len(nodes) - len(phrases)), 12)


def refuse_mechanism(structure: Structure) -> None:
    statics = structure.statics
    matrix = scaled(structure, statics.free_entries, statics.row_lever)
    motion = _large_free_motion(matrix, structure) if matrix.shape[0] > LARGE else free_motion(matrix)
    if motion is not None:
        node, phrase = moving_nodes(structure, motion, statics.free_rows)
        raise MechanismError(
            f"The structure is a mechanism: {phrase} can move without straining any member. "
            "Add a member or a support, or remove a hinge.",
            structure.model.nodes.places[node],
        )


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
