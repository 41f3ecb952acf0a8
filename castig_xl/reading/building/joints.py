"""Nodes that touch a member or another node, and are not joined to it."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import Kind, Members, Supports
from castig_xl.reading.building.layout import Layout, connected_parts, dots, layouts_of, sizes
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.nearness import REACH, coincident, members_that_may_pass_a_node, near_pairs

# A node within this share of a member's length from its line, or from its end, is exactly there.
_EXACTLY = 1e-4
# As shares of a length: a miss too small to be chance, and one that three typed figures may leave.
_NO_CHANCE, _ROUNDED = 1e-6, 1.5e-3
_DIVISIONS = (3, 4, 6, 8, 9)  # halves, thirds and quarters, in twelfths
# Directions that differ by less than this, in radians, are the same.
_SAME_DIRECTION = 2 * REACH
# The way that a member leaves a node is judged at this share of its length.
_FIRST_STEP = 0.1

Pairs = tuple[Indices, Indices]


def check_joints(rows: MemberRows, members: Members, supports: Supports) -> None:
    if layouts := layouts_of(rows.nodes.nodes.coordinates, members):
        joints = _Joints(rows, supports, layouts)
        joints.check_idle_supports()
        joints.check_nodes_on_members()
        joints.check_coincident_nodes()


class _Joints:
    """With symbols there are several `layouts`, and only doubts are raised."""

    def __init__(self, members: MemberRows, supports: Supports, layouts: list[Layout]) -> None:
        self._members, self._supports, self._layouts = members, supports, layouts
        self._nodes, self._names = members.nodes.rows, members.nodes.index.names
        self._is_numeric = not np.isnan(members.nodes.points).any()
        self._used = layouts[0].members_at > 0
        self._supported = np.zeros(len(self._used), bool)
        self._supported[supports.node] = True
        self._doubted = np.zeros(len(self._used), bool)  # nodes of which a warning would say no more

    def _in_every_layout(self, find: Callable[[Layout], Pairs]) -> Pairs:
        if len(self._layouts) == 1:
            return find(self._layouts[0])
        count = len(self._used)
        found = (first * count + second for first, second in map(find, self._layouts))
        first, second = np.divmod(reduce(np.intersect1d, found), count)
        return first, second

    def check_idle_supports(self) -> None:
        idle = np.flatnonzero(self._supported & ~self._used)
        if not len(idle):
            return
        names, problems = self._names, self._nodes.reading.problems
        # A support at a under a span L is on it in just one layout.
        for layout in self._layouts:
            member, node, share = _on_members(layout, np.arange(len(layout.start)), idle)
            fresh = ~self._doubted[node]
            at_end = fresh & (np.abs(share - 0.5) > 0.5 - REACH)
            ends = np.where(share < 0.5, layout.start[member], layout.end[member])
            twin = _lookup(len(names), node[at_end], ends[at_end])
            self._doubt_supports_beside_ends(twin, _lookup(len(names), node[at_end], member[at_end]))
            within = fresh & (twin[node] < 0)
            self._doubt_passing(member[within], node[within], "so its support holds nothing")
            self._doubted[node] = True
        for row in np.flatnonzero(~(self._used | self._doubted)[self._supports.node])[:1].tolist():
            name = names[self._supports.node[row]]
            message = f"no member ends at node {name}, so its support holds nothing."
            problems.warn(message, self._supports.places[row])

    def _doubt_supports_beside_ends(self, twin: Indices, member: Indices) -> None:
        names = self._names
        self._nodes.doubt(
            Doubt.UNJOINED,
            twin >= 0,
            None,
            lambda row: (
                f"node {names[row]} lies where member {self._members.names[member[row]]} ends at node "
                f"{names[twin[row]]}, but is not joined to it, so its support holds nothing. "
                f"Move the support to {names[twin[row]]}, or end the member at {names[row]}."
            ),
        )

    def _doubt_passing(self, member: Indices, node: Indices, effect: str) -> None:
        members, names = self._members, self._names
        passed = _lookup(members.rows.count, member, node)
        self._doubted[node] = True

        def message(row: int) -> str:
            name, start, end = names[passed[row]], names[members.start[row]], names[members.end[row]]
            sweeps = ", and share its sweep between them" if members.sweep.nonzero[row] else ""
            return (
                f"node {name} lies on member {members.names[row]} but is not joined to it, {effect}. "
                f"Split the member in two, from {start} to {name} and from {name} to {end}{sweeps}."
            )

        members.rows.doubt(Doubt.UNJOINED, passed >= 0, None, message)

    def check_nodes_on_members(self) -> None:
        members = self._members
        within = {layout: _within_members(layout, members.kind) for layout in self._layouts}
        if not all(len(member) for member, _ in within.values()):
            return
        member, node = self._in_every_layout(lambda each: _meant_to_join(each, members.kind, *within[each]))
        self._doubt_passing(member, node, "so no force passes between them")
        if not self._is_numeric:
            return
        layout = self._layouts[0]
        member, node = within[layout]
        is_exact = sizes(layout.aside(member, layout.points[node])) < _EXACTLY * layout.lengths[member]
        left = is_exact & ~self._doubted[node] & ~layout.curved[member]
        passed = _lookup(members.rows.count, member[left], node[left])
        members.rows.warn(
            passed >= 0,
            None,
            lambda row: (
                f"node {self._names[passed[row]]} lies on member {members.names[row]} but is not "
                "joined to it. Split the member there if it should be."
            ),
        )

    def check_coincident_nodes(self) -> None:
        count, names = len(self._used), self._names
        first, second = self._in_every_layout(lambda layout: coincident(layout, np.arange(count)))
        if not len(first):
            return
        earlier, later = self._in_every_layout(lambda layout: coincident(layout, np.flatnonzero(self._used)))
        parted = _meant_as_one(self._layouts[0], earlier, later, self._supported)
        other = _lookup(count, later[parted], earlier[parted])
        self._nodes.doubt(
            Doubt.UNJOINED,
            other >= 0,
            None,
            lambda row: (
                f"nodes {names[other[row]]} and {names[row]} are coincident, at the same point, but are not "
                "joined, so no force passes between them. Use one node for both, with a hinge in "
                "Members if no moment passes."
            ),
        )
        left = ~self._doubted[first] & ~self._doubted[second] & (other[second] < 0) & self._is_numeric
        twin = _lookup(count, second[left], first[left])
        self._nodes.warn(
            twin >= 0,
            None,
            lambda row: (
                f"nodes {names[twin[row]]} and {names[row]} are coincident, at the same point, but are not "
                "joined. Use one node if they should be."
            ),
        )


def _lookup(count: int, keys: Indices, values: Indices) -> Indices:
    """The first value for each key, and -1 where there is none."""
    found = np.full(count, -1)
    found[keys[::-1]] = values[::-1]
    return found


def _on_members(layout: Layout, members: Indices, nodes: Indices) -> tuple[Indices, Indices, Array]:
    """Each member and node that is within its REACH, and the share of its length at which they meet."""
    member, node = near_pairs(layout, members, nodes)
    points = layout.points.take(node, axis=0)
    share = layout.nearest_share(member, points).clip(0, 1)
    on = sizes(points - layout.point_at(member, share)) <= REACH * layout.lengths[member]
    return member[on], node[on], share[on]


def _within_members(layout: Layout, kind: Indices) -> Pairs:
    """Away from their ends. The line of a spring is only a convention."""
    members = members_that_may_pass_a_node(layout)
    members = members[kind[members] != Kind.SPRING]
    if not len(members):
        return members, members
    member, node, share = _on_members(layout, members, np.arange(len(layout.points)))
    within = np.abs(share - 0.5) < 0.5 - _EXACTLY
    return member[within], node[within]


def _steps_from(layout: Layout, nodes: Indices) -> tuple[Indices, Indices, Array]:
    """For each member that ends at one of the nodes: an index into them, the member, and its first step."""
    owner, member, end = layout.ends_at(nodes)
    return owner, member, layout.point_at(member, np.abs(end - _FIRST_STEP)) - layout.points[nodes[owner]]


def _meant_to_join(layout: Layout, kind: Indices, member: Indices, node: Indices) -> Pairs:
    """Of nodes within members, those whose own members stop there, or cross it as a column does a beam.

    If one of them runs along the member, that was laid over the node on purpose. So are crossed diagonals.
    """
    points = layout.points[node]
    gap = layout.aside(member, points)
    pair, own, step = _steps_from(layout, node)

    def for_all(flags: Flags) -> Flags:
        return np.asarray(np.bincount(pair[~flags], minlength=len(node)) == 0)

    across = layout.aside(member[pair], points[pair] + step) - gap[pair]
    sine = sizes(across) / sizes(step)
    leaves = sine > _SAME_DIRECTION
    # A short link, or a fine mesh, shows that the gap is no rounding.
    touches = sizes(gap)[pair] <= REACH * layout.lengths[own]
    side = across / np.where(leaves, sizes(across), 1)[:, None]
    mean_side = np.zeros((len(node), 3))
    np.add.at(mean_side, pair, side)
    stops = for_all(dots(side, mean_side[pair]) > _SAME_DIRECTION)
    is_square_beam = (kind[own] == Kind.BEAM) & (sine > np.cos(_SAME_DIRECTION))
    along_an_axis = (
        np.abs(layout.spans[member]).max(axis=1) > np.cos(_SAME_DIRECTION) * layout.lengths[member]
    )
    frames = (kind[member] == Kind.BEAM) & along_an_axis & ~for_all(~is_square_beam)
    is_upright = np.abs(step).max(axis=1) > (1 - _NO_CHANCE) * sizes(step)
    aimed = _is_no_chance(layout, member, points, ~for_all(~is_upright))
    meant = (layout.members_at[node] > 0) & for_all(leaves & touches) & (stops | frames) & aimed
    return member[meant], node[meant]


def _is_no_chance(layout: Layout, member: Indices, points: Array, has_upright: Flags) -> Flags:
    """Some node of any large model is near a member. It must be on it, or near it and placed by design."""
    miss = sizes(layout.aside(member, points)) / layout.lengths[member]
    twelfths = 12 * layout.nearest_share(member, points)
    whole = twelfths.round()
    is_at_a_division = np.isin(whole, _DIVISIONS) & (np.abs(twelfths - whole) < 12 * _ROUNDED)
    return np.asarray((miss < _NO_CHANCE) | ((miss < _ROUNDED) & (has_upright | is_at_a_division)))


def _meant_as_one(layout: Layout, first: Indices, second: Indices, supported: Flags) -> Flags:
    """Of coincident nodes, those in separate pieces, and those where members butt against a straight run.

    Two structures in one place share a supported point, or have members that leave a point in one direction.
    """
    part = connected_parts(len(layout.points), layout.start, layout.end)
    one, other = part[first], part[second]
    pieces = np.minimum(one, other) * len(part) + np.maximum(one, other)
    overlaid = (supported[first] & supported[second]) | _leave_in_line(layout, first, second, 1)
    butts = _leave_in_line(layout, first, first, -1) != _leave_in_line(layout, second, second, -1)
    return np.where(one == other, butts & ~overlaid, ~np.isin(pieces, pieces[overlaid]))


def _leave_in_line(layout: Layout, first: Indices, second: Indices, sense: int) -> Flags:
    """Whether a member leaves each first node as one leaves the second, or the opposite way for -1."""
    pair, _, step = _steps_from(layout, first)
    index, _, other_step = _steps_from(layout, second[pair])
    cosine = dots(step[index], other_step) / (sizes(step[index]) * sizes(other_step))
    found = np.zeros(len(first), bool)
    found[pair[index[sense * cosine > np.cos(_SAME_DIRECTION)]]] = True
    return found
