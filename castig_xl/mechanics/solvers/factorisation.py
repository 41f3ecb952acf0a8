"""One factorisation of the stiffness matrix: dense, banded or dissected, whichever suits its shape."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Indices

Solve = Callable[[Array], Array]
WIDEST_BAND = 260
# Times equations^(2/3). A cube's first cut is 1.8, and much more means that members ignore the geometry.
LARGEST_CUT = 6


def factorise(stiffness: Any, structure: Structure) -> Solve | None:
    """None where the matrix is not positive definite in floats."""
    if not stiffness.shape[0]:
        return lambda loads: loads
    if isinstance(stiffness, np.ndarray):
        return _dense(stiffness)
    # The blocks are too small to gain from threads, and on a busy machine threads cost tenfold.
    with _blas().limit(limits=1, user_api="blas"):
        rank, reach = _narrow_order(structure)
        per_node = stiffness.shape[0] / len(rank)
        if reach * per_node <= WIDEST_BAND:
            return _banded(stiffness, _positions(structure, rank))
        return _dissected(stiffness, structure, per_node)


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  # its library must be loaded to be found
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _dense(stiffness: Array) -> Solve | None:
    # NumPy alone, so that a small model does not wait for SciPy to load.
    try:
        inverse_root = np.linalg.inv(np.linalg.cholesky(stiffness))
    except np.linalg.LinAlgError:
        return None
    return lambda loads: inverse_root.T @ (inverse_root @ loads)


def _positions(structure: Structure, rank: Indices) -> Indices:
    """A new number for each equation, from one for each node."""
    return _inverse(np.argsort(rank[structure.statics.free_rows // 6], kind="stable"))


def _inverse(order: Indices) -> Indices:
    position = np.empty(len(order), dtype=np.intp)
    position[order] = np.arange(len(order))
    return position


def _lower(stiffness: Any, position: Indices) -> tuple[Array, Indices, Indices]:
    by_rows, compact = stiffness.tocsr(), position.astype(np.int32)
    rows: Array = np.repeat(compact, np.diff(by_rows.indptr))
    columns: Array = compact.take(by_rows.indices)
    lower = np.flatnonzero(rows >= columns)
    return by_rows.data[lower], rows[lower], columns[lower]


def _banded(stiffness: Any, position: Indices) -> Solve | None:
    from scipy.linalg.lapack import dpbtrf, dpbtrs

    values, rows, columns = _lower(stiffness, position)
    depth = rows - columns
    band = np.zeros((int(depth.max(initial=0)) + 1, len(position)), order="F")
    band[depth, columns] = values
    root, failed = dpbtrf(band, lower=1, overwrite_ab=1)
    order = _inverse(position)
    return None if failed else lambda loads: dpbtrs(root, loads[order], lower=1)[0][position]


def _dissected(stiffness: Any, structure: Structure, per_node: float) -> Solve | None:
    from scipy.sparse import csc_array

    from castig_xl.mechanics.solvers.cholesky import LEAF_EQUATIONS, cholesky
    from castig_xl.mechanics.solvers.elimination_order import dissected

    members, coordinates = structure.model.members, structure.model.nodes.coordinates
    groups = dissected(coordinates, members.start, members.end, int(LEAF_EQUATIONS / max(per_node, 1)))
    equations = structure.statics.freedoms.free.sum(axis=1)
    sizes = [(int(equations[nodes].sum()), children) for nodes, children in groups]
    if max(sizes)[0] > LARGEST_CUT * stiffness.shape[0] ** (2 / 3):
        return _general(stiffness)
    if not (stiffness.diagonal() > 0).all():
        return None
    position = _positions(structure, _inverse(np.concatenate([nodes for nodes, _ in groups])))
    order = _inverse(position)
    # A unit diagonal keeps the factor within the range of single precision, whatever the units.
    scale = stiffness.diagonal()[order] ** -0.5
    values, rows, columns = _lower(stiffness, position)
    lower = csc_array((values * scale[rows] * scale[columns], (rows, columns)), shape=stiffness.shape)
    del values, rows, columns
    factor = cholesky(lower, sizes)
    if factor is None:
        return None

    def solve(loads: Array) -> Array:
        with _blas().limit(limits=1, user_api="blas"):
            return np.asarray((scale * factor.solve(scale * loads[order]))[position])

    return solve


def _general(stiffness: Any) -> Solve | None:
    from scipy.sparse.linalg import splu

    try:
        factors = splu(stiffness.tocsc(), "COLAMD", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    solve: Solve = factors.solve
    return solve


def _narrow_order(structure: Structure) -> tuple[Indices, int]:
    """The numbering of nodes with the narrowest band, and its width in nodes."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    members, coordinates = structure.model.members, structure.model.nodes.coordinates
    count = len(coordinates)
    ends = np.concatenate([members.start, members.end]), np.concatenate([members.end, members.start])
    graph = csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(count, count))
    by_extent = np.argsort(np.ptp(coordinates, axis=0), kind="stable")
    orders = [reverse_cuthill_mckee(graph, symmetric_mode=True), np.lexsort(coordinates.T[by_extent])]
    ranks = [_inverse(order) for order in orders]
    widths = [int(np.abs(rank[members.start] - rank[members.end]).max()) for rank in ranks]
    return ranks[int(np.argmin(widths))], min(widths)
