"""Finding the nodes that are near members or each other, in time about in proportion to the model's size."""

import numpy as np

from castig_xl.model.arrays import Array, Indices
from castig_xl.reading.building.layout import Layout, ranges

# Points nearer than this share of the model's size are at one place.
_SAME_PLACE = 1e-6
# For that, a model counts as no larger than this many of its shortest member.
_MOST_SIZE = 1000
# A direction whose parts are in no simple ratio, so that no two points of a grid are level along it.
_SKEW = np.array([0.7548776662, 0.5698402910, 0.3247179572])
# A node within this share of a member's length lies on it, since typed coordinates are rounded.
REACH = 0.01
# Up to this many pairs of a node and a member, all are tested.
_FEW_PAIRS = 4000
# Past that, the search tests at most so many pairs for each member, and so many besides.
_PAIRS_PER_MEMBER, _SPARE_PAIRS = 12, 100 * _FEW_PAIRS
# Its columns are twice as wide as the median of about so many members, and no narrower than this share.
_MEMBERS_SAMPLED, _NARROWEST = 500, 1e-4


def coincident(layout: Layout, nodes: Indices) -> tuple[Indices, Indices]:
    """Pairs of the nodes that are at one place, the earlier first.

    Such points are neighbours, or nearly, in the order of their distance along a skew line.
    """
    points = layout.points.take(nodes, axis=0)
    along = points @ _SKEW
    ordered = np.sort(along)
    near = _SAME_PLACE * min(ordered[-1] - ordered[0], _MOST_SIZE * layout.lengths.min())
    close = (ordered[1:] - ordered[:-1] <= 2 * near).nonzero()[0]
    if not len(close):
        return close, close
    order = np.argsort(along, kind="stable")
    first, second = order[close], order[close + 1]
    same = np.abs(points[first] - points[second]).max(axis=1) <= near
    return nodes[np.minimum(first, second)[same]], nodes[np.maximum(first, second)[same]]


def members_that_may_pass_a_node(layout: Layout) -> Indices:
    """No node lies within a member that spans neighbouring grid lines, which settles a regular model."""
    member = np.arange(len(layout.start))
    if len(member) * len(layout.points) <= _FEW_PAIRS:
        return member
    axes = _axes_by_extent(layout.points)
    for axis in axes:
        lines, rank = np.unique(layout.points[:, axis], return_inverse=True)
        if len(lines) == len(layout.points) and len(axes) > 1:
            break
        steps = np.abs(rank[layout.start[member]] - rank[layout.end[member]])
        # Lines that it barely crosses may differ only by rounding.
        crosses = (np.abs(layout.spans[:, axis]) > 10 * REACH * layout.chords) & ~layout.curved
        member = member[(steps != 1) | ~crosses[member]]
    return member


def near_pairs(layout: Layout, members: Indices, nodes: Indices) -> tuple[Indices, Indices]:
    """Each of the members with each of the nodes, other than its own, that may be within its REACH."""
    if len(members) * len(nodes) <= _FEW_PAIRS:
        member, node = np.repeat(members, len(nodes)), np.tile(nodes, len(members))
    else:
        points, axes = layout.points, _axes_by_extent(layout.points)
        scale = np.ptp(points[:, axes[0]])
        places = (points[:, axes] - points[:, axes].min(axis=0)) / scale
        first, last = (places.take(ends[members], axis=0) for ends in (layout.start, layout.end))
        margin = (REACH * layout.lengths[members] + layout.bulges(members))[:, None] / scale
        low, high = np.minimum(first, last) - margin, np.maximum(first, last) + margin
        budget = _PAIRS_PER_MEMBER * len(layout.start) + _SPARE_PAIRS
        box, point = _points_in_boxes(places[nodes], low.clip(0, 1), high.clip(0, 1 + REACH), budget)
        member, node = members[box], nodes[point]
    apart = (node != layout.start[member]) & (node != layout.end[member])
    return member[apart], node[apart]


def _axes_by_extent(points: Array) -> list[int]:
    extents = [np.ptp(points[:, axis]) for axis in range(3)]
    return [axis for axis in np.argsort(extents)[::-1].tolist() if extents[axis] > 0]


def _points_in_boxes(places: Array, low: Array, high: Array, budget: int) -> tuple[Indices, Indices]:
    """Sort the points into columns along the first axis, and search those that a box reaches.

    Coordinates are from 0 to about 1.
    """
    sampled = (high - low)[:: len(low) // _MEMBERS_SAMPLED + 1]
    width = max(2 * float(np.median(sampled.max(axis=1))), _NARROWEST)
    # A point's key is its column's, plus its place along the column. The factor keeps the columns apart.
    strides = 4.0 * (2 + 1 // width) ** np.arange(places.shape[1] - 1)
    corner = low[:, 1:] // width
    counts = (high[:, 1:].clip(0, 1) // width - corner + 1).astype(np.intp)
    # One search for each column that each box reaches.
    owner, step = _ranges_within(counts.prod(axis=1), budget)
    base = corner[owner] @ strides
    for axis, stride in enumerate(strides):
        step, offset = np.divmod(step, counts[owner, axis])
        base += offset * stride
    keys = (places[:, 1:] // width) @ strides + places[:, 0]
    order = np.argsort(keys)
    lows = base + low[owner, 0]
    by_key = np.argsort(lows)
    owner = owner[by_key]
    begin = np.searchsorted(keys[order], lows[by_key])
    stop = np.searchsorted(keys[order], base[by_key] + high[owner, 0])
    found, step = _ranges_within(stop - begin, budget)
    return owner[found], order[begin[found] + step]


def _ranges_within(counts: Indices, budget: int) -> tuple[Indices, Indices]:
    """Past the budget, the longest ranges are left out."""
    if counts.sum() > budget:
        ordered = np.sort(counts)
        counts = np.where(counts < ordered[np.searchsorted(ordered.cumsum(), budget)], counts, 0)
    return ranges(counts)
