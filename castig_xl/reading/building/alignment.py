"""Nodes that miss a line or a plane by next to nothing, where missing it would make another structure.

A z of a micron would make a space model of a plane one, and the least kink would lock a line of members
that cannot stretch. Elsewhere a node stays where it was typed, since results follow it smoothly.
"""

from collections.abc import Callable, Iterator

import numpy as np

from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import Kind, Supports
from castig_xl.reading.building.layout import connected_parts
from castig_xl.reading.building.members import MemberRows

# As shares of the structure's extent: a miss that is not meant, and one that is only rounding.
IN_LINE, ROUNDING = 1e-5, 1e-12
# A member that would turn or stretch by more than this is a small feature, and was meant.
_MOST_CHANGE = 1e-3
_Z = 2

Move = Callable[[Array], None]  # changes coordinates in place, be they floats or closed forms


def put_in_line(members: MemberRows, supports: Supports) -> None:
    """Moves the nodes of `members`. Where a coordinate has a symbol, nothing is known to be small."""
    points = members.nodes.points
    if members.rows.failed or not len(points) or np.isnan(points).any():
        return
    alignment = _Alignment(members)
    for axis in range(3):
        alignment.flatten(axis)
    unstretchable = members.unstretchable()
    for axis in range(3):
        alignment.square_up(axis, unstretchable | (members.kind == Kind.SHAFT))
    alignment.straighten(unstretchable, supports)
    if alignment.has_moved:
        members.lengths.measure()


class _Alignment:
    def __init__(self, members: MemberRows) -> None:
        self._nodes, self._points = members.nodes, members.nodes.points
        self._start, self._end = members.start, members.end
        self._lengths = members.lengths.numbers
        # A node at which no member ends says nothing of the structure's size.
        joined = np.zeros(len(self._points), dtype=bool)
        joined[self._start] = joined[self._end] = True
        self._extent = max(float(np.ptp(values[joined])) for values in self._points.T)
        self.has_moved = False

    def flatten(self, axis: int) -> None:
        """The whole structure, if it hardly extends along this axis."""
        values, most = self._points[:, axis], IN_LINE * self._extent

        def to_zero(coordinates: Array) -> None:
            coordinates[:, axis] *= 0

        if axis == _Z and 0 < np.abs(values).max() < most:
            self._make(to_zero)
        elif 0 < np.ptp(values) < most:
            self._level(axis, np.zeros(len(values), dtype=np.intp))

    def square_up(self, axis: int, chosen: Flags) -> None:
        """Each connected set of these members that hardly extends along this axis."""
        start, end = self._start[chosen], self._end[chosen]
        misses = np.abs(self._points[end, axis] - self._points[start, axis])
        near = misses < np.minimum(IN_LINE * self._extent, _MOST_CHANGE * self._lengths[chosen])
        if (misses[near] > ROUNDING * self._extent).any():
            parts = connected_parts(len(self._points), start[near], end[near])
            self._level(axis, np.unique(parts, return_inverse=True)[1])

    def _level(self, axis: int, sets: Indices) -> None:
        """The nodes of each set take the coordinate of its median one, unless they are spread too far."""
        values = self._points[:, axis]
        order, counts = np.lexsort((values, sets)), np.bincount(sets)
        first = np.cumsum(counts) - counts
        spreads = values[order[first + counts - 1]] - values[order[first]]
        medians = order[first + (counts - 1) // 2]
        sources = np.where(spreads[sets] < IN_LINE * self._extent, medians[sets], np.arange(len(sets)))

        def to_medians(coordinates: Array) -> None:
            coordinates[:, axis] = coordinates[sources, axis]

        self._make(to_medians)

    def straighten(self, chosen: Flags, supports: Supports) -> None:
        """Each sloping line of these members that runs from one pin to another."""
        start, end = self._start[chosen], self._end[chosen]
        runs = self._points[end] - self._points[start]
        sloping = np.count_nonzero(runs, axis=1) > 1
        if not sloping.any():
            return
        axes = np.flatnonzero(runs[sloping].any(axis=0))
        pins = supports.node[supports.held[:, axes].sum(axis=1) > 1]
        for line in _Lines(self._points, start[sloping], end[sloping]).between(set(pins.tolist())):
            self._onto_chord(line)

    def _onto_chord(self, line: list[int]) -> None:
        inner = line[1:-1]

        def misses(coordinates: Array) -> Array:
            chord, offsets = (
                coordinates[line[-1]] - coordinates[line[0]],
                coordinates[inner] - coordinates[line[0]],
            )
            return np.asarray(offsets - np.outer(offsets @ chord / (chord @ chord), chord))

        def onto_chord(coordinates: Array) -> None:
            coordinates[inner] -= misses(coordinates)

        if ROUNDING < np.abs(misses(self._points)).max() / self._extent < IN_LINE and self._make(onto_chord):
            names = self._nodes.nodes.names
            self._nodes.rows.reading.problems.warn(
                f"the members from {names[line[0]]} to {names[line[-1]]} are almost in line, and are taken "
                "as straight: having no area, they would lock at the least kink. Give them an area A to "
                "keep it.",
                self._nodes.nodes.places[inner[0]],
            )

    def _make(self, move: Move) -> bool:
        """Unless it would spoil a small feature."""
        moved = self._points.copy()
        move(moved)
        steps = moved - self._points
        changes = np.linalg.norm(steps[self._end] - steps[self._start], axis=1)
        if (changes > _MOST_CHANGE * self._lengths).any():
            return False
        self._points[:], self.has_moved = moved, True
        if self._nodes.rows.reading.exact:
            move(self._nodes.nodes.coordinates)
        return True


class _Lines:
    """Follows members from node to node for as long as they keep their direction."""

    def __init__(self, points: Array, start: Indices, end: Indices) -> None:
        near, far = np.concatenate([start, end]), np.concatenate([end, start])
        order = np.argsort(near)
        self._points, self._near, self._far = points, near[order], far[order]

    def between(self, pins: set[int]) -> Iterator[list[int]]:
        """The nodes of each line of two or more members that has a pin at either end, and none inside."""
        for pin in sorted(pins.intersection(self._near.tolist())):
            for neighbour, direction in zip(*self._leaving(pin), strict=True):
                line = [pin, int(neighbour)]
                while line[-1] not in pins and (onward := self._onward(line[-1], direction)) is not None:
                    line.append(onward)
                if len(line) > 2 and line[-1] in pins and line[-1] > pin:
                    yield line

    def _leaving(self, node: int) -> tuple[Indices, Array]:
        """Its neighbours, and the direction of each."""
        first, last = np.searchsorted(self._near, [node, node + 1])
        runs = self._points[self._far[first:last]] - self._points[node]
        return self._far[first:last], runs / np.linalg.norm(runs, axis=1, keepdims=True)

    def _onward(self, node: int, direction: Array) -> int | None:
        neighbours, directions = self._leaving(node)
        ahead = neighbours[np.linalg.norm(directions - direction, axis=1) < 2 * _MOST_CHANGE]
        return int(ahead[0]) if len(ahead) else None
