"""The shape of a structure and what holds it, in floats, with some forces released."""

from collections.abc import Iterable, Set
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.scheme.redundant_choices import possible_reactions
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import DIRECTIONS, Kind, Redundant

_WAYS = ("horizontal reaction", "vertical reaction", "reaction along z")


class Unknown(NamedTuple):
    """The force in a bar or spring, or else a reaction along one of its support's own axes."""

    member: int | None = None
    node: int = 0
    axis: int = 0


def unknown_of(redundant: Redundant) -> Unknown:
    if redundant.node is None or redundant.direction is None:
        return Unknown(redundant.member)
    return Unknown(None, redundant.node, redundant.direction.axis)


class Layout:
    """`links` are the bars and springs. `unknowns` are the reactions and then the links, less any released.

    A closed form takes typical values of its symbols. Lengths are scaled so that the structure spans one.
    """

    def __init__(self, solution: Solution, releases: tuple[Redundant, ...]) -> None:
        self.solution, self.releases, self.model = solution, releases, solution.model
        self.members = self.model.members
        self.nodes = [spoken("node", name) for name in self.model.nodes.names]
        self.member_names = [spoken("member", name) for name in self.members.names]
        places = solution.algebra.floats(self.model.nodes.coordinates)
        self.size = float(np.ptp(places, axis=0).max()) or 1.0
        self.places: Array = (places - places[0]) / self.size
        self.links = frozenset(np.flatnonzero(np.isin(self.members.kind, (Kind.BAR, Kind.SPRING))).tolist())
        self.inclined = frozenset(solution.structure.statics.freedoms.inclined.tolist())
        reactions = [Unknown(None, node, axis) for node, axis in self._reactions()]
        self.released = [unknown_of(release) for release in releases]
        every = (*reactions, *map(Unknown, sorted(self.links)))
        self.unknowns = [unknown for unknown in every if unknown not in self.released]
        self.supports = sorted({reaction.node for reaction in reactions})
        # What each unknown exerts, as a force and a moment about the origin; a link, on its `from`.
        self._wrenches = np.array([self._wrench(unknown) for unknown in self.unknowns]).reshape(-1, 6)

    def _reactions(self) -> list[tuple[int, int]]:
        """A pin holds both ways even where its only bar lies along one of them."""
        held = self.solution.structure.statics.freedoms.supported[:, : 3 if self.model.space else 2]
        pinned = {node for link in self.links for node in self.ends(link)}
        pins = ((node, axis) for node, axis in np.argwhere(held).tolist() if node in pinned)
        return sorted({*possible_reactions(self.solution), *pins})

    def number(self, value: Value) -> float:
        return float(self.solution.algebra.floats(value))

    def ends(self, member: int) -> tuple[int, int]:
        return int(self.members.start[member]), int(self.members.end[member])

    def chord(self, member: int) -> Array:
        start, end = self.ends(member)
        return np.asarray(self.places[end] - self.places[start])

    def line_of(self, unknown: Unknown) -> Array:
        """Its direction, of unit length."""
        return np.asarray(self._wrenches[self.unknowns.index(unknown), :3])

    def acting_on(self, body: Set[int]) -> Array:
        """(unknowns, 6): what each exerts on the free body of these nodes."""
        return np.asarray(self._wrenches * np.array([self._sense(u, body) for u in self.unknowns])[:, None])

    def touches(self, unknown: Unknown, body: Set[int]) -> bool:
        return self._sense(unknown, body) != 0

    def _sense(self, unknown: Unknown, body: Set[int]) -> int:
        if unknown.member is None:
            return int(unknown.node in body)
        start, end = self.ends(unknown.member)
        return (start in body) - (end in body)

    def _wrench(self, unknown: Unknown) -> Array:
        if unknown.member is None:
            node, own = unknown.node, self.solution.algebra.zeros((1, 6))
            own[0, unknown.axis] = self.solution.algebra.one
            turned = self.solution.structure.statics.freedoms.turned(np.array([node]), own, -1)
            force, couple = self.solution.algebra.floats(turned).reshape(2, 3)
        else:
            node, chord = self.ends(unknown.member)[0], self.chord(unknown.member)
            force, couple = chord / np.linalg.norm(chord), np.zeros(3)
        return np.concatenate([force, couple + np.cross(self.places[node], force)])

    def name(self, unknown: Unknown) -> str:
        if unknown.member is not None:
            return f"the force in {self.member_names[unknown.member]}"
        if unknown.axis >= 3:
            about = f" about {DIRECTIONS[unknown.axis - 3]}" if self.model.space else ""
            return f"the moment reaction{about} at {self.nodes[unknown.node]}"
        way = _WAYS[unknown.axis]
        if unknown.node in self.inclined and unknown.axis < 2:
            way = f"reaction {('along', 'normal to')[unknown.axis]} the slope"
        return f"the {way} at {self.nodes[unknown.node]}"

    def names(self, unknowns: Iterable[Unknown]) -> list[str]:
        """With the reactions of one support together, and all the links together."""
        supports: dict[int, list[Unknown]] = {}
        links = []
        for unknown in unknowns:
            if unknown.member is None:
                supports.setdefault(unknown.node, []).append(unknown)
            else:
                links.append(self.member_names[unknown.member])
        names = [
            self.name(own[0]) if len(own) == 1 else f"the reactions at {self.nodes[node]}"
            for node, own in supports.items()
        ]
        return names + ([f"the force{'s' * (len(links) > 1)} in {joined(links)}"] if links else [])


def spoken(kind: str, name: str) -> str:
    """A bare number, as in "the length of 5", would be taken for a value."""
    return f"{kind} {name}" if name[:1].isdigit() else name


def joined(names: Iterable[str]) -> str:
    """In full, since a count of the rest would put a number in a hint."""
    *most, last = list(names) or [""]
    if any(" and " in name for name in most):
        return f"{', '.join(most)}, and {last}"
    return f"{', '.join(most)} and {last}" if most else last
