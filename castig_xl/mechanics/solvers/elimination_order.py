"""The order of elimination for nested dissection: both halves of a structure, then the nodes between."""

import numpy as np

from castig_xl.model.arrays import Array, Flags, Indices

# A frame's diagonal planes pass through fewer of its joints than its floors do.
_PLANE = [(1, 0, 0), (0, 1, 0), (1, 1, 0), (1, -1, 0)]
_SPACE = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1), (1, 1, -1), (1, -1, 1), (1, -1, -1)]
NEAR, FAR, CUT = range(3)


def dissected(coordinates: Array, start: Indices, end: Indices, leaf: int) -> list[tuple[Indices, int]]:
    """Groups of nodes in order of elimination, each with its number of child groups."""
    groups: list[tuple[Indices, int]] = []
    heights = _heights(coordinates, start, end)
    slot = np.zeros(len(coordinates), dtype=np.intp)

    def split(nodes: Indices, start: Indices, end: Indices) -> None:
        if len(nodes) <= leaf:
            groups.append((nodes, 0))
            return
        slot[nodes] = np.arange(len(nodes))
        first, last = slot[start], slot[end]
        parts = _parts(heights[:, nodes], first, last)
        edges = np.where(parts[first] == parts[last], parts[first], CUT)
        for half in (NEAR, FAR):
            split(nodes[parts == half], start[edges == half], end[edges == half])
        groups.append((nodes[parts == CUT], 2))

    # Sorted nodes keep each cut in geometric order, so that neighbours' rows come in long runs.
    split(np.lexsort(coordinates.T), start, end)
    return groups


def _heights(coordinates: Array, start: Indices, end: Indices) -> Array:
    """(directions, nodes): how many bays and storeys along each direction the nodes lie."""
    runs = np.abs(coordinates[start] - coordinates[end]).T
    bays = [np.median(run[run > 1e-6 * runs.max()]) if run.max() > 1e-6 * runs.max() else 1 for run in runs]
    directions = np.array(_SPACE if runs[2].any() else _PLANE)
    return np.asarray(np.round(directions @ (coordinates / bays).T, 3))


def _parts(heights: Array, first: Indices, last: Indices) -> Indices:
    """NEAR, FAR or CUT for each node, by the plane that cuts fewest for the balance that it gives."""
    count = heights.shape[1]
    far = heights >= np.partition(heights, count // 2)[:, count // 2, None]
    far = far[far.sum(axis=1) < 0.8 * count]
    if not len(far):
        far = np.arange(count)[None] >= count // 2
    cuts = _far_ends(far, first, last)
    cut, beyond = cuts.sum(axis=1), far.sum(axis=1)
    best = np.argmin(cut / np.maximum((beyond - cut) * (count - beyond), 1))
    # Either side's ends of the crossing members will do. For a wheel, one side's are few and include the hub.
    other = _far_ends(~far[best, None], first, last)[0]
    return np.where(other if 2 * other.sum() < cut[best] else cuts[best], CUT, far[best])


def _far_ends(far: Flags, first: Indices, last: Indices) -> Flags:
    """For each row of `far`, the far nodes that a member joins to a near one."""
    begins_far = far[:, first]
    row, member = np.nonzero(begins_far != far[:, last])
    ends = np.zeros_like(far)
    ends[row, np.where(begins_far[row, member], first[member], last[member])] = True
    return ends
