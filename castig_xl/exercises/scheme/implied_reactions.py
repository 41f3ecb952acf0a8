"""The reactions that a column of forces implies, where those reactions have no boxes of their own."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain

import numpy as np

from castig_xl.exercises.scheme.items import GAUSS, Item, Rule, sum_of_rules
from castig_xl.exercises.scheme.sample_points import ZERO, SamplePoints
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.exercises.scheme.traces import Trace, end_to_end, least_load, unit_effects
from castig_xl.exercises.scheme.wrenches import support_axis
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.free_bodies import MemberEnd, ends_at, run_of_beams
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array
from castig_xl.model.model import Redundant
from castig_xl.working.results import supported_directions

# A force along a member shows only in the moments of those after it.
MOST_MEMBERS = 3
# The share of the work that some members may leave unexplained, and still be said to settle it.
_SETTLED = 1e-8

# The traces of a reaction in each member in turn, from the support outwards.
_Branch = Sequence[Sequence[Trace]]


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
        self._last: dict[Trace, tuple[Array | None, Array]] = {}  # every reaction asks about the same entry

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
        leaving = ends_at(self._solution.model.members, node)
        branches = [branch for end in leaving if (branch := list(self._branch(end)))]
        free = np.ones(6, dtype=bool)
        held = supported_directions(self._solution)[node] if len(branches) == 1 else free
        return [
            sum_of_rules([self._in_branch(branch, node, movement, axes) for branch in branches])
            for axes in (free, held)
        ]

    def _branch(self, first: MemberEnd) -> Iterator[list[Trace]]:
        """The forces that reach the near end of each member, from a support as far as a fork."""
        for near in run_of_beams(self._solution.model.members, first, MOST_MEMBERS):
            way = 1 if near.end else -1
            own = [stretch for stretch in self._forces if stretch.member == near.member]
            if traces := [Trace(s, way) for s in own if not isinstance(s, Varying) or near.node in s.ends]:
                yield traces

    def _in_branch(self, branch: _Branch, node: int, movement: Array, axes: Array) -> Rule:
        traces = list(chain.from_iterable(branch))
        weights = cache(partial(_weights, branch, node, movement, axes))

        def compute(*values: Array) -> Array:
            errors = [self._near_the_support(*pair) for pair in zip(traces, values, strict=True)]
            seen = end_to_end(errors)[:, : weights().shape[-1], None]
            return np.asarray((weights() @ seen)[..., 0])

        return Rule([self._forces[trace.stretch] for trace in traces], compute)

    def _near_the_support(self, trace: Trace, value: Array) -> Array:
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


def _weights(branch: _Branch, node: int, movement: Array, axes: Array) -> Array:
    """From the errors in the fewest members that settle the work; failing that, in the first alone."""
    wanted = movement * axes
    traces: list[Trace] = []
    found = []
    for in_next_member in branch:
        traces += in_next_member
        effects = unit_effects(traces, node) * axes
        found.append(wanted @ least_load(effects))
        if np.abs(found[-1] @ effects - wanted).max() <= _SETTLED * np.abs(wanted).max():
            return np.asarray(found[-1])
    return np.asarray(found[0])
