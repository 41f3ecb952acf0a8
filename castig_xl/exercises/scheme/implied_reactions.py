"""The reactions that a column of forces implies, where those reactions have no boxes of their own."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.scheme.free_bodies import members_at, support_axis
from castig_xl.exercises.scheme.items import GAUSS, Item, Rule, sum_of_rules
from castig_xl.exercises.scheme.sample_points import ZERO, SamplePoints
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.structure import Array, Kind, Redundant
from castig_xl.working.results import supported_directions

# A force along a member shows only in the moments of those after it.
MOST_MEMBERS = 3


class _Trace(NamedTuple):
    """A force in which a reaction shows. `way` is 1 if the support lies beyond its member's `to`."""

    stretch: Stretch
    way: int
    distance: int  # in members


class ImpliedReactions:
    """Every rule here gives only an error: how far the student's own reaction is from the true one.

    The rules come in pairs. The first is for members worked towards the support, whose errors may amount
    to any force and couple there. The second is for those worked from it, with only what it can exert.
    """

    def __init__(
        self,
        solution: Solution,
        points: SamplePoints,
        forces: Mapping[Stretch, Item],
        releases: Sequence[Redundant],
    ) -> None:
        self._solution, self._points, self._forces = solution, points, forces
        self._released = {(each.node, each.direction.axis) for each in releases if each.direction}
        self._last: dict[_Trace, tuple[Array | None, Array]] = {}  # every reaction asks about the same entry

    def errors(self, node: int, axis: int) -> list[Rule]:
        """In the reaction along a global axis."""
        if (node, axis) in self._released and node not in self._solution.structure.statics.freedoms.inclined:
            return [Rule((), ZERO.copy)] * 2
        return self._work(node, np.eye(6)[None, None, axis])

    def settlement(self, loaded: Response, node: int, axis: int) -> list[Rule]:
        """In the term −R·Δ of a support that moves along one of its own axes."""
        if (node, axis) in self._released:
            return []
        size = self._points.of(-loaded.action.movements[node, axis])[..., None]
        return self._work(node, size * support_axis(self._solution, self._points, node, axis))

    def settlements(self, loaded: Response) -> list[Rule]:
        """In the sum of all such terms."""
        each = (
            self.settlement(loaded, *where) for where in np.argwhere(loaded.action.movements != 0).tolist()
        )
        return [sum_of_rules(rules) for rules in zip(*filter(None, each), strict=True)]

    def _work(self, node: int, movement: Array) -> list[Rule]:
        """Of the reaction's error through a movement, which is (points, 1, 6)."""
        for stretch, item in self._forces.items():
            if stretch.support and stretch.support[0] == node:
                share = movement[..., stretch.support[1]]
                if share.any() and np.count_nonzero(movement[0]) == 1:
                    return [Rule([item], partial(_error, item, share))] * 2
        branches = [list(self._branch(node, member)) for member in members_at(self._solution, node)]
        branches = [branch for branch in branches if branch]
        free = np.ones(6, dtype=bool)
        held = supported_directions(self._solution)[node] if len(branches) == 1 else free
        return [
            sum_of_rules([self._in_branch(branch, node, movement, axes) for branch in branches])
            for axes in (free, held)
        ]

    def _branch(self, node: int, member: int) -> Iterator[_Trace]:
        """From a support along one beam after another, as far as a fork."""
        members = self._solution.model.members
        for distance in range(MOST_MEMBERS):
            way = 1 if members.end[member] == node else -1
            for stretch in self._forces:
                if stretch.member == member and (not isinstance(stretch, Varying) or node in stretch.ends):
                    yield _Trace(stretch, way, distance)
            node = int((members.start if way > 0 else members.end)[member])
            onward = [other for other in members_at(self._solution, node) if other != member]
            if len(onward) != 1 or (members.kind[[member, *onward]] != Kind.BEAM).any():
                return
            member = onward[0]

    def _in_branch(self, branch: Sequence[_Trace], node: int, movement: Array, axes: Array) -> Rule:
        weights = cache(partial(_weights, branch, node, movement, axes))

        def compute(*values: Array) -> Array:
            errors = [self._near_the_support(*pair) for pair in zip(branch, values, strict=True)]
            seen = _joined(errors)[:, : weights().shape[-1], None]
            return np.asarray((weights() @ seen)[..., 0])

        return Rule([self._forces[trace.stretch] for trace in branch], compute)

    def _near_the_support(self, trace: _Trace, value: Array) -> Array:
        """The error in a force, without any that is in the loads along it."""
        stretch, truth = trace.stretch, self._forces[trace.stretch].truth
        if not isinstance(stretch, Varying) or value is truth:
            return np.asarray(value - truth)[:, :GAUSS]
        last, error = self._last.get(trace, (None, ZERO))
        if last is not value:
            error = stretch.at_its_end(value - truth, trace.way)
            self._last[trace] = value, error
        return error


def _error(item: Item, share: Array, value: Array) -> Array:
    return np.asarray((value - item.truth) * share)


def _joined(blocks: Sequence[Array]) -> Array:
    """Side by side, though some may have one row for all the points."""
    rows = max(map(len, blocks))
    return np.concatenate([np.broadcast_to(block, (rows, *block.shape[1:])) for block in blocks], axis=1)


def _effects(trace: _Trace, node: int) -> Array:
    """(points, x, 6): the force under a unit reaction along each axis."""
    stretch = trace.stretch
    if isinstance(stretch, Varying):
        return trace.way * stretch.effects(node)[:, :GAUSS]
    along = stretch.points.vectors(stretch.solution.structure.geometry.x[np.array([stretch.member])])[0]
    return np.asarray(trace.way * np.concatenate([along, 0 * along], axis=-1))


def _weights(branch: Sequence[_Trace], node: int, movement: Array, axes: Array) -> Array:
    """From the errors in the fewest members that settle the work; failing that, in the first alone."""
    wanted, found = movement * axes, []
    for distance in dict.fromkeys(trace.distance for trace in branch):
        seen = _joined([_effects(trace, node) for trace in branch if trace.distance <= distance]) * axes
        found.append(wanted @ np.linalg.pinv(seen, rcond=1e-10))
        if np.abs(found[-1] @ seen - wanted).max() <= 1e-8 * np.abs(wanted).max():
            return np.asarray(found[-1])
    return np.asarray(found[0])
