"""Warnings of what is legal but probably not meant."""

import numpy as np

from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import Kind
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.values.context import ReadingContext

# Points nearer than this share of the model's size, or of a member's length, are at one place.
_NEAR = 1e-6
_OFF_LINE = 1e-4
# A direction whose parts are in no simple ratio, so that no two points of a grid are level along it.
_SKEW = np.array([0.7548776662, 0.5698402910, 0.3247179572])
# For nearness, a model counts as no larger than this many of its shortest member.
_MOST_SIZE = 1000
# In Pa, from a soft plastic to a little more than diamond.
_PLAUSIBLE_MODULI = {"E": (5e8, 1.3e12), "G": (2e8, 6e11)}
# Moduli whose ratio is this near to a thousand, in decades, are probably in different units.
_NEAR_A_THOUSAND = 0.05
_LEAST_RATIO = 900
# Up to this many pairs of a node and a member, all are tested.
_FEW_PAIRS = 4000
# Past that, the search tests at most so many pairs for each member, and so many besides.
_PAIRS_PER_MEMBER, _SPARE_PAIRS = 12, 100 * _FEW_PAIRS
# Its columns are twice as wide as the median of about so many members, and no narrower than this share.
_MEMBERS_SAMPLED, _NARROWEST = 500, 1e-4


def warn_of_implausible_members(members: MemberRows, reading: ReadingContext) -> None:
    for modulus in _PLAUSIBLE_MODULI:
        _warn_of_modulus(members, modulus, reading.has_units)
    _warn_of_doubled_members(members)
    if reading.exact:
        _warn_of_words_as_nodes(members)
    if not reading.exact or not np.isnan(members.nodes.points).any():
        _warn_of_coincident_nodes(members)
        _warn_of_nodes_on_members(members)
    known = {name.casefold(): name for name in reading.parameters}
    for name, place in reading.symbols.items():
        if name.casefold() in known and name not in reading.parameters.known:
            message = (
                f"{name} has no value, though {known[name.casefold()]} has. Letter case matters in symbols."
            )
            reading.problems.warn(message, place)


def _warn_of_modulus(members: MemberRows, name: str, has_units: bool) -> None:
    rows, (least, most) = members.rows, _PLAUSIBLE_MODULI[name]
    if name not in rows.present or members.properties.values[name].symbolic:
        return
    moduli = members.properties.values[name].array(False, np.nan)
    lowest, highest = np.fmin.reduce(moduli), np.fmax.reduce(moduli)
    if has_units and (lowest < least or highest > most):
        rows.warn(
            (moduli < least) | (moduli > most),
            name,
            lambda row: (
                f"the modulus {name} is {moduli[row] / 1e9:.4g} GPa, which is unusual for a "
                "structural material. Check that it is not off by a thousand."
            ),
        )
    elif not has_units and highest > _LEAST_RATIO * lowest:
        ratios = moduli / (np.nanmedian(moduli) if rows.count > 2 else highest)
        rows.warn(
            np.abs(np.abs(np.log10(ratios)) - 3) < _NEAR_A_THOUSAND,
            name,
            lambda _: (
                f"the modulus {name} differs from that of other members by a factor of a thousand. "
                "Check that all are in one unit."
            ),
        )


def _warn_of_doubled_members(members: MemberRows) -> None:
    start, end = members.start, members.end
    pairs = np.minimum(start, end) * len(members.nodes.points) + np.maximum(start, end)
    ordered = np.sort(pairs)
    if not (ordered[1:] == ordered[:-1]).any():
        return
    straight = np.flatnonzero((members.kind != Kind.SPRING) & ~members.sweep.nonzero)
    doubled = np.zeros(len(pairs), bool)
    doubled[straight] = True
    _, firsts = np.unique(pairs[straight] * len(Kind) + members.kind[straight], return_index=True)
    doubled[straight[firsts]] = False
    members.rows.warn(
        doubled,
        None,
        lambda row: f"member {members.names[row]} joins the same nodes as an earlier one, and both act.",
    )


def _warn_of_words_as_nodes(members: MemberRows) -> None:
    """Rows of other words under Nodes pass for nodes with symbols as coordinates."""
    nodes = members.nodes
    unused = np.isnan(nodes.points.sum(axis=1))
    unused[members.start] = unused[members.end] = False
    nodes.rows.warn(
        unused,
        None,
        lambda row: (
            f"this row is read as node {nodes.index.names[row]}, at which no member ends. "
            "If it is not part of Nodes, put a title above it."
        ),
    )


def _warn_of_coincident_nodes(members: MemberRows) -> None:
    """Points at one place are neighbours, or nearly, in the order of their distance along a skew line."""
    nodes, points = members.nodes, members.nodes.points
    along = points @ _SKEW
    ordered = np.sort(along)
    near = _NEAR * min(ordered[-1] - ordered[0], _MOST_SIZE * np.fmin.reduce(members.lengths.numbers))
    close = (ordered[1:] - ordered[:-1] <= 2 * near).nonzero()[0]
    if not len(close):
        return
    order = np.argsort(along, kind="stable")
    first, second = order[close], order[close + 1]
    same = np.abs(points[first] - points[second]).max(axis=1) <= near
    twin = np.full(len(points), -1)
    twin[np.maximum(first, second)[same]] = np.minimum(first, second)[same]
    names = nodes.index.names
    nodes.rows.warn(
        twin >= 0,
        None,
        lambda row: (
            f"nodes {names[twin[row]]} and {names[row]} are coincident, at the same point, but are not "
            "joined. "
            "Use one node if they should be."
        ),
    )


def _warn_of_nodes_on_members(members: MemberRows) -> None:
    points = members.nodes.points
    if len(points) * len(members.start) <= _FEW_PAIRS:
        member, node = np.divmod(np.arange(len(points) * len(members.start)), len(points))
    else:
        member, node = _pairs_to_test(points, members.start, members.end)
    origins = points.take(members.start[member], axis=0)
    spans, offsets = points.take(members.end[member], axis=0) - origins, points.take(node, axis=0) - origins
    squared = np.einsum("ij,ij->i", spans, spans)
    share = np.einsum("ij,ij->i", spans, offsets) / squared
    aside = np.einsum("ij,ij->i", offsets, offsets) / squared - share * share
    on = ((aside < _OFF_LINE**2) & (np.abs(share - 0.5) < 0.5 - _OFF_LINE)).nonzero()[0]
    if not len(on):
        return
    on = on[(members.kind[member[on]] != Kind.SPRING) & ~members.sweep.nonzero[member[on]]]
    passed = np.full(len(members.start), -1)
    passed[member[on]] = node[on]
    members.rows.warn(
        passed >= 0,
        None,
        lambda row: (
            f"node {members.nodes.index.names[passed[row]]} lies on member {members.names[row]} but is not "
            "joined to it. Split the member there if it should be."
        ),
    )


def _pairs_to_test(points: Array, start: Indices, end: Indices) -> tuple[Indices, Indices]:
    """Members, and nodes near enough to lie on them, in time about in proportion to the model's size."""
    extents = [np.ptp(points[:, axis]) for axis in range(3)]
    axes = [axis for axis in np.argsort(extents)[::-1].tolist() if extents[axis] > 0]
    # No node lies on a member that spans neighbouring grid lines, which settles a regular model.
    member = np.arange(len(start))
    for axis in axes:
        lines, rank = np.unique(points[:, axis], return_inverse=True)
        if len(lines) == len(points) and len(axes) > 1:
            break
        member = member[np.abs(rank[start[member]] - rank[end[member]]) != 1]
    if not len(member):
        return member, member
    places = (points[:, axes] - points[:, axes].min(axis=0)) / extents[axes[0]]
    member, node = _pairs_in_columns(places, start, end, member)
    apart = (node != start[member]) & (node != end[member])
    return member[apart], node[apart]


def _pairs_in_columns(
    places: Array, start: Indices, end: Indices, member: Indices
) -> tuple[Indices, Indices]:
    """Sort the nodes into columns along the first axis, and search those that a member's box reaches.

    `places` are coordinates from 0 to at most 1.
    """
    first, last = places[start[member]], places[end[member]]
    margin = _OFF_LINE * np.abs(last - first).max(axis=1, keepdims=True)
    low, high = np.minimum(first, last) - margin, np.maximum(first, last) + margin
    width = max(2 * float(np.median(margin[:: len(member) // _MEMBERS_SAMPLED + 1])) / _OFF_LINE, _NARROWEST)
    # A node's key is its column's, plus its place along the column. The factor keeps the columns apart.
    strides = 4.0 * (2 + 1 // width) ** np.arange(places.shape[1] - 1)
    corner = low[:, 1:].clip(0) // width
    counts = (high[:, 1:] // width - corner + 1).astype(np.intp)
    budget = _PAIRS_PER_MEMBER * len(start) + _SPARE_PAIRS
    # One search for each column that each member reaches.
    owner, step = _ranges(counts.prod(axis=1), budget)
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
    found, step = _ranges(np.searchsorted(keys[order], base[by_key] + high[owner, 0]) - begin, budget)
    return member[owner[found]], order[begin[found] + step]


def _ranges(counts: Indices, budget: int) -> tuple[Indices, Indices]:
    """Each index with each of range(its count). Past the budget, the longest ranges are left out."""
    if counts.sum() > budget:
        ordered = np.sort(counts)
        counts = np.where(counts < ordered[np.searchsorted(ordered.cumsum(), budget)], counts, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
