"""Hints for reactions, bar forces and the forces at a cut, under any one set of loads."""

from collections.abc import Set
from dataclasses import dataclass
from typing import NamedTuple

from castig_xl.exercises.hinting.applied import Applied, on_body
from castig_xl.exercises.hinting.equations import Cut
from castig_xl.exercises.hinting.layout import Layout, Unknown, joined
from castig_xl.exercises.hinting.route import Move, Route
from castig_xl.exercises.steps import capital
from castig_xl.mechanics.system.free_bodies import body_around
from castig_xl.model.model import DIRECTIONS

MOST_NAMED = 7
_AT_A_CUT = (
    "Resolve along the member at the cut.",
    "Resolve across the member at the cut.",
    "Resolve across the member at the cut, along its local z.",
    "Take moments about the member's own axis at the cut.",
    "Take moments about the cut, for bending about the member's local y.",
    "Take moments about the cut.",
)
# It is worded alike where nothing acts, which would otherwise be told that its force is zero.
_DRAW_EVERYTHING = "Draw on it every load and reaction that acts on that side of the cut."
_LEFT_OPEN = (
    "Write the equations of equilibrium that hold it. If they leave it open, write the forces in terms of "
    "redundants, and find those by least work."
)


class _Side(NamedTuple):
    node: int
    loads: list[str]
    unknowns: list[Unknown]

    @property
    def effort(self) -> tuple[bool, int]:
        """A free end needs no reactions."""
        return bool(self.unknowns), len(self.loads) + len(self.unknowns)


@dataclass(frozen=True)
class Statics:
    route: Route
    loads: list[Applied]

    @property
    def layout(self) -> Layout:
        return self.route.layout

    def reaction(self, node: int, axis: int) -> list[str]:
        """Along a global axis."""
        layout = self.layout
        if node in layout.inclined and axis < 2:
            own = [u for u in layout.unknowns if u.member is None and u.node == node and u.axis < 2]
            hints = [f"Find {joined(map(layout.name, own))}, and take the {DIRECTIONS[axis]} component."]
            return [*hints, *self.unknown(own[0])] if own else ["Resolve your redundant along this axis."]
        if Unknown(None, node, axis) not in layout.unknowns:
            return [
                f"Take the support at {layout.nodes[node]} as a free body, and resolve in this direction."
            ]
        return self.unknown(Unknown(None, node, axis))

    def unknown(self, unknown: Unknown) -> list[str]:
        if (move := self.route.moves.get(unknown)) is None:
            return [_LEFT_OPEN]
        if len(move.equations) > 1:
            first, second = (f"{equation.body}. {capital(equation.way)}." for equation in move.equations)
            both = joined(map(self.layout.name, move.found))
            hints = [f"{first} That equation holds {both}.", f"{second} Solve the two equations together."]
            return hints + self._known(move)
        [equation] = move.equations
        loads = on_body(self.layout, self.loads, equation.nodes, equation.cuts)
        carries = f" It carries {joined(loads)}." if 0 < len(loads) <= MOST_NAMED else ""
        body = f"{self._order(unknown)}{equation.body}.{carries}"
        there = ["Include the redundant there, if it acts in this column."] if equation.at_a_release else []
        return [body, " ".join([f"{capital(equation.way)}.", *there, *self._known(move)])]

    def _known(self, move: Move) -> list[str]:
        names = self.layout.names(move.known)
        return [f"By then you know {joined(names)}."] if names else []

    def _order(self, unknown: Unknown) -> str:
        """The way to a joint."""
        if (joint := self.route.moves[unknown].equations[0].joint) is None:
            return ""
        reactions, sections, joints = False, [], []
        for move in self.route.before(unknown):
            if (earlier := move.equations[0].joint) is not None:
                joints += [self.layout.model.nodes.names[earlier]] if earlier != joint else []
            else:
                sections += [found for found in move.found if found.member is not None]
                reactions |= any(found.member is None for found in move.found)
        names = list(dict.fromkeys(joints))
        stages = ["find the reactions"] if reactions else []
        stages += [f"find {name} by a section" for name in self.layout.names(dict.fromkeys(sections))]
        stages += [f"solve joint{'s' * (len(names) > 1)} {joined(names)}"] if names else []
        return f"First {', then '.join(stages)}. " if stages else ""

    def cut(self, member: int, component: int, at: float, where: str) -> list[str]:
        """`at` is a distance along the member, and `where` says so in words."""
        layout, name = self.layout, self.layout.member_names[member]
        sides = self._sides(member, at)
        if not sides:
            again = "where you released it" if layout.releases else "at a hinge, or where you take redundants"
            return [
                f"{name} is part of a closed loop, so one cut frees nothing. Cut it {where}, and cut the "
                f"loop again {again}.",
                f"Take the piece between the cuts, with the forces on both its ends. {_AT_A_CUT[component]}",
            ]
        side = min(sides, key=lambda each: each.effort)
        links = [layout.member_names[u.member] for u in side.unknowns if u.member is not None]
        also = f", cut {joined(links)} too" if links else ""
        acting = [*layout.names(side.unknowns), *side.loads]
        carries = f"It carries {joined(acting)}." if 0 < len(acting) <= MOST_NAMED else _DRAW_EVERYTHING
        hints = [
            f"Cut {name} {where}{also}, and take the side towards {layout.nodes[side.node]} as a free body.",
            f"{carries} {_AT_A_CUT[component]}",
        ]
        if layout.solution.structure.geometry.curved[member]:
            hints.append(
                "On an arc, write each lever arm and direction from the radius and the angle turned."
            )
        if any(unknown not in self.route.moves for unknown in side.unknowns):
            hints.append("Where equilibrium leaves one of those forces open, find it first by least work.")
        return hints

    def _sides(self, member: int, at: float) -> list[_Side]:
        """Links are cut too if they must be. There are no sides to a loop of beams."""
        layout = self.layout
        released = {link for link in layout.links if Unknown(link) in layout.released}
        for cut in (released, layout.links):
            behind, ahead = (
                body_around(layout.members, node, {*cut, member}).nodes for node in layout.ends(member)
            )
            if behind != ahead:
                return [self._side(member, at, behind, False), self._side(member, at, ahead, True)]
        return []

    def _side(self, member: int, at: float, nodes: Set[int], ahead: bool) -> _Side:
        layout = self.layout
        loads = on_body(layout, self.loads, nodes, [Cut(member, at, ahead)])
        unknowns = [u for u in layout.unknowns if u.member != member and layout.touches(u, nodes)]
        return _Side(layout.ends(member)[ahead], loads, unknowns)
