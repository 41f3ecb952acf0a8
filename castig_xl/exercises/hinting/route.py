"""An order in which statics gives the reactions and the bar forces, one equation at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from castig_xl.exercises.hinting.equations import (
    ROUNDING,
    Equation,
    about_hinges,
    of_joints,
    of_sections,
    of_the_whole,
)
from castig_xl.exercises.hinting.layout import Layout, Unknown


@dataclass(frozen=True)
class Move:
    """One equation gives one unknown, or two give two together. `known` are the others in them."""

    equations: tuple[Equation, ...]
    found: tuple[Unknown, ...]
    known: tuple[Unknown, ...]


class Route:
    """`moves` is in the order of working, and lacks whatever these free bodies leave open."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.moves: dict[Unknown, Move] = {}
        self._joint: int | None = None
        joints = list(of_joints(layout))
        held = {unknown.node for unknown in layout.unknowns if unknown.member is None}
        # As far as it goes without the reactions, as from the tip of a cantilever.
        free = [equation for equation in joints if equation.joint not in held]
        while self._take(self._at_a_joint(free, whole_only=True)):
            pass
        outer = _simplest_first(*of_the_whole(layout), *about_hinges(layout, through_links=False))
        while self._take(self._single(outer)):
            pass
        while self._take(self._at_a_joint(joints) or self._single(outer) or self._pair(outer)):
            pass
        # A section is taken only where the method of joints stops.
        if layout.links and len(self.moves) < len(layout.unknowns):
            wider = _simplest_first(*outer, *about_hinges(layout, through_links=True), *of_sections(layout))
            while self._take(self._at_a_joint(joints) or self._single(wider) or self._pair(wider)):
                pass

    def _open(self, equation: Equation) -> tuple[Unknown, ...]:
        return tuple(unknown for unknown in equation.terms if unknown not in self.moves)

    def _take(self, equations: Sequence[Equation]) -> bool:
        if not equations:
            return False
        known = dict.fromkeys(u for equation in equations for u in equation.terms if u in self.moves)
        move = Move(tuple(equations), self._open(equations[0]), tuple(known))
        self.moves |= dict.fromkeys(move.found, move)
        self._joint = equations[0].joint
        return True

    def _single(self, equations: Sequence[Equation]) -> list[Equation]:
        return next(([equation] for equation in equations if len(self._open(equation)) == 1), [])

    def _pair(self, equations: Sequence[Equation]) -> list[Equation]:
        alike: dict[tuple[Unknown, ...], list[Equation]] = {}
        for equation in equations:
            if len(both := self._open(equation)) == 2:
                alike.setdefault(both, []).append(equation)
        for (a, b), group in alike.items():
            for one, other in combinations(group, 2):
                if abs(one.terms[a] * other.terms[b] - one.terms[b] * other.terms[a]) > ROUNDING:
                    return [one, other]
        return []

    def _at_a_joint(self, equations: Sequence[Equation], whole_only: bool = False) -> list[Equation]:
        """Finish one joint before the next. Prefer one that can be solved whole, and from few others."""
        meeting: dict[int | None, set[Unknown]] = {}
        for equation in equations:
            meeting.setdefault(equation.joint, set()).update(equation.terms)
        most = 3 if self.layout.model.space else 2

        def effort(equation: Equation) -> tuple[bool, bool, int]:
            unknowns = meeting[equation.joint]
            known = unknowns & self.moves.keys()
            links = sum(unknown.member is not None for unknown in known)
            return len(unknowns) - len(known) > most, equation.joint != self._joint, links

        ready = sorted((equation for equation in equations if len(self._open(equation)) == 1), key=effort)
        return [] if whole_only and ready and effort(ready[0])[0] else ready[:1]

    def before(self, unknown: Unknown) -> Iterator[Move]:
        """The moves on which this one rests, in order."""
        needed, unvisited = set(), list(self.moves[unknown].known)
        while unvisited:
            if (earlier := unvisited.pop()) not in needed:
                needed.add(earlier)
                unvisited += self.moves[earlier].known
        return (move for found, move in self.moves.items() if found in needed)


def _simplest_first(*equations: Equation) -> list[Equation]:
    return sorted(equations, key=lambda equation: len(equation.terms))
