"""How the force at a cut follows by statics from the reactions, or from the segments beside it."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.scheme.items import Item, Reactions, Rule
from castig_xl.exercises.scheme.sample_points import ZERO
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.exercises.scheme.traces import Trace, end_to_end, least_load, unit_effects
from castig_xl.mechanics.system.free_bodies import FreeBody, sides_of_cut
from castig_xl.model.arrays import Array
from castig_xl.model.model import M
from castig_xl.working.results import supported_directions

# Each support that might balance a wrong reaction adds a rule, and too many would explain any error.
MOST_SUPPORTS = 3


def free_body_rules(stretch: Varying, item: Item, reactions: Reactions) -> list[Rule]:
    """From the reactions on either side of the cut; none where the member closes a loop."""
    behind, ahead = sides_of_cut(stretch.solution.model.members, stretch.segment.member)
    if behind == ahead:
        return []

    def rule(sign: int, body: FreeBody) -> Rule:
        side = [(node, axis) for node, axis in reactions if node in body.nodes]

        def compute(*values: Array) -> Array:
            change = ZERO
            for value, (node, axis) in zip(values, side, strict=True):
                change = change + (value - reactions[node, axis].truth) * stretch.effects(node)[..., axis]
            return np.asarray(item.truth + sign * change)

        return Rule([reactions[where] for where in side], compute)

    return sorted((rule(-1, behind), rule(1, ahead)), key=lambda each: len(each.inputs))


def from_a_free_end(stretch: Varying) -> float:
    """How many nodes lie between a member and a free end, from which working usually starts."""
    held = supported_directions(stretch.solution)
    sides = sides_of_cut(stretch.solution.model.members, stretch.segment.member)
    return min((len(side.nodes) for side in sides if not held[list(side.nodes)].any()), default=np.inf)


class _Leg(NamedTuple):
    """The forces of one segment, worked towards its member's `to` (1) or `from` (-1)."""

    stretches: Sequence[Varying]
    way: int


class Neighbours:
    """The segments of one column of forces, and how an error in one passes to the next, either way."""

    def __init__(self, forces: Mapping[Stretch, Item]) -> None:
        self._forces = forces
        self._segments: dict[tuple[int, int], list[Varying]] = {}
        self._meeting: dict[int, list[_Leg]] = {}
        for stretch in forces:
            if isinstance(stretch, Varying):
                self._segments.setdefault((stretch.segment.member, stretch.number), []).append(stretch)
        for stretches in self._segments.values():
            for node, way in stretches[0].ends.items():
                self._meeting.setdefault(node, []).append(_Leg(stretches, way))

    def rules(self, target: Varying) -> Iterator[Rule]:
        beside = self._segments[target.segment.member, target.number]
        for moment in (other for other in beside if other.axis == M != target.axis):
            yield self._as_a_load([_Leg([moment], 1)], target, 1)
        supports = np.flatnonzero(supported_directions(target.solution).any(axis=1)).tolist()
        for way in (1, -1):
            for leg in self._before(target, way):
                for source in leg.stretches:
                    if source.axis == target.axis and (shift := _shift_in_line(source, target)) is not None:
                        yield self._continued(source, target, shift)
                    yield self._as_a_load([_Leg([source], leg.way)], target, way)
                if len(leg.stretches) > 1:
                    yield self._as_a_load([leg], target, way)
                # An axial force shows only in the member before the last.
                if len(earlier := self._before(leg.stretches[0], leg.way)) == 1:
                    yield self._as_a_load([*earlier, leg], target, way)
                for support in supports if 1 < len(supports) <= MOST_SUPPORTS else ():
                    yield self._as_a_load([leg], target, way, support)

    def _before(self, stretch: Varying, way: int) -> list[_Leg]:
        """The segments from which working that runs this way reaches it."""
        member = stretch.segment.member
        if within := self._segments.get((member, stretch.number - way)):
            return [_Leg(within, way)]
        legs = (leg for node, end in stretch.ends.items() if end != way for leg in self._meeting[node])
        return [leg for leg in legs if leg.stretches[0].member != member]

    def _continued(self, source: Varying, target: Varying, shift: Array) -> Rule:
        """The same wrong terms, written again."""
        earlier, item = self._forces[source], self._forces[target]
        return Rule(
            [earlier], lambda value: item.truth + source.continued(value - earlier.truth, target.x + shift)
        )

    def _as_a_load(self, legs: Sequence[_Leg], target: Varying, way: int, support: int | None = None) -> Rule:
        """The errors in the legs are those of one force and couple, which go on to act on the target.

        With `support`, the force is a wrong reaction, and the target is worked from the one that balances it.
        """
        sources = [(stretch, leg.way) for leg in legs for stretch in leg.stretches]
        inputs = [self._forces[stretch] for stretch, _ in sources]
        traces = [Trace(stretch, towards) for stretch, towards in sources]
        transfer = cache(partial(_transfer, traces, target, way, support))

        def compute(*values: Array) -> Array:
            errors = [
                stretch.at_its_end(value - item.truth, towards if support is None else -towards)
                for (stretch, towards), item, value in zip(sources, inputs, values, strict=True)
            ]
            carried = transfer() @ end_to_end(errors)[..., None]
            return np.asarray(self._forces[target].truth + carried[..., 0])

        return Rule(inputs, compute)


def _transfer(traces: Sequence[Trace], target: Varying, way: int, support: int | None) -> Array:
    """From errors at the traces' Gauss points to the target's, through the least load that explains them."""
    first = traces[0].stretch
    # About a point on its axis, so that a force which leaves no trace in a straight member is taken as zero.
    centre = int(first.solution.model.members.start[first.member])
    load = least_load(unit_effects(traces, centre))
    if support is None:
        return np.asarray(way * target.effects(centre) @ load)
    return np.asarray(way * target.effects(support)[..., :3] @ load[:, :3])


def _shift_in_line(source: Varying, target: Varying) -> Array | None:
    """How much further x runs from the origin of `source`, if the two are of one member or one line."""
    if source.member == target.member:
        return ZERO
    if source.segment.rod.curved or target.segment.rod.curved:
        return None
    if not np.allclose(source.frame, target.frame):
        return None
    members = source.solution.model.members
    return source.span if members.end[source.member] == members.start[target.member] else -target.span
