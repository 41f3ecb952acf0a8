"""The structure itself on a canvas: members, joints, supports and names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from castig_xl.drawing import glyphs
from castig_xl.drawing.canvas import Canvas, direction
from castig_xl.drawing.lettering import (
    clipped,
    figure_text,
    formula_line,
    is_symbolic,
    quantity_text,
    value_label,
)
from castig_xl.drawing.scene import GREY, INK, PALE, STEEL, Label
from castig_xl.drawing.view import View, clearance, clearest
from castig_xl.model.arrays import Flags, Value
from castig_xl.model.model import DIRECTIONS, Kind, M, N, T
from castig_xl.model.units import FORCE_PER_LENGTH, MOMENT, Units

MOST_NAMED = 60  # nodes or members; more names would hide the structure
_MOST_NAMED_IN_RESULTS = 20  # nodes, where values need the room
MOST_BESIDE = 15  # members; among more, a bar's label goes on it
MOST_SUPPORTS = 400  # so that a file's size is bounded
_MOST_EXPLAINED = 12  # supports, each with a note of what it holds
_WALL, _SHAFT_WALL = 19, 26  # half widths in pixels; a shaft is drawn thick
_ROOM_FOR_PIN = 40  # degrees from the nearest member
SQUARE_SIDES = (-1j, -1 + 0j, 1 + 0j, 1j)
ALL_SIDES = tuple(complex(side) for side in np.exp(1j * np.radians([90, 135, 45, 180, 0, 270, 225, 315])))


class Sketch(Canvas):
    """Remembers which sides of each node are taken, so that what is drawn next can keep clear."""

    def __init__(self, view: View) -> None:
        super().__init__()
        self.view = view
        self._taken: dict[int, list[complex]] = defaultdict(list)
        # How far a support reaches from its node, by the side it is on.
        self.standing: dict[int, list[tuple[complex, float]]] = defaultdict(list)

    def taken(self, node: int) -> list[complex]:
        if node not in self._taken:
            self._taken[node] = self.view.leaving(node)
        return self._taken[node]

    def structure(self, held: Flags | None = None, elastic: Flags | None = None, values: bool = True) -> None:
        """`held` and `elastic` are (nodes, 6), where they differ from the model's."""
        self.members()
        self.supports(held, elastic, values)
        self.joints(held)

    def outline(
        self, colour: str = INK, width: float | None = None, dashed: bool = False, chosen: Flags | None = None
    ) -> None:
        """Members as plain lines, in a few shapes however many there are."""
        view = self.view
        chosen = np.ones(len(view.shift), dtype=bool) if chosen is None else chosen
        width = width or (1.6 if view.detailed else 0.6)
        for some, count in ((~view.geometry.curved, 2), (view.geometry.curved, 33)):
            paths = view.paths(np.flatnonzero(chosen & some), np.linspace(0, 1, count))
            self.lines(paths, colour, width, dashed=dashed and view.detailed)

    def members(self) -> None:
        view = self.view
        if not view.detailed:
            self.outline()
            return
        for member, kind in enumerate(view.model.members.kind):
            if self.is_solid(member):
                self._solid(member)
            else:
                thickness = self._thickness(member, np.zeros(1))[0] if kind == Kind.BEAM else 0
                self.member(member, INK, max(5 * thickness * view.symbol_size, 2.2 * view.symbol_size**0.5))

    def member(self, member: int, colour: str, width: float) -> None:
        view, members = self.view, self.view.model.members
        path = view.path(member, np.linspace(0, 1, 41 if view.geometry.curved[member] else 2))
        if view.shift[member]:
            ends = view.nodes[[members.start[member], members.end[member]]]
            self.lines(np.stack([ends, path[[0, -1]]], axis=1), INK, 2.2)
        if members.kind[member] == Kind.SPRING:
            self.spring(path[0], path[-1], colour)
        else:
            self.lines(path, colour, width)

    def spring(self, start: complex, end: complex, colour: str) -> None:
        self.lines(glyphs.zigzag(start, end), colour, 1.7)

    def _thickness(self, member: int, fractions: np.ndarray) -> np.ndarray:
        """Relative to the stiffest of its kind, as the size of a solid section would be."""
        members = self.view.model.members
        kind = members.kind[member]
        component, power = {Kind.SHAFT: (T, 0.25), Kind.BEAM: (M, 1 / 3)}.get(kind, (N, 0.5))
        alike = members.compliance[members.kind == kind, component]
        own = members.compliance[member, component] + 0 * fractions
        if taper := members.tapers.get((member, component)):
            own = taper.evaluate({"xi": fractions}) + 0 * fractions
        least = min(alike[alike > 0].min(initial=np.inf), own[own > 0].min(initial=np.inf))
        with np.errstate(all="ignore"):
            sizes = np.nan_to_num((least / own) ** power, nan=0.3)
            slimmest = (least / max(alike.max(), own.max())) ** power
            if self.view.solution.model.exact and 0.6 < slimmest < 0.999:  # typical values differ little
                sizes = sizes ** (np.log(0.6) / np.log(slimmest))
        return np.asarray(np.clip(sizes, 0.3, 1))

    def is_solid(self, member: int) -> bool:
        """Whether it is drawn with its thickness."""
        members = self.view.model.members
        tapered = any((member, component) in members.tapers for component in (N, T, M))
        return self.view.detailed and bool(members.kind[member] == Kind.SHAFT or tapered)

    def _solid(self, member: int) -> None:
        fractions = np.linspace(0, 1, 41 if self.view.solution.structure.general[member] else 2)
        path = self.view.path(member, fractions)
        across = np.exp(1j * np.angle(np.gradient(path))) * 1j
        half = across * self._thickness(member, fractions) * 12 * self.view.symbol_size
        self.lines(np.concatenate([path + half, (path - half)[::-1]]), INK, 1.3, STEEL)
        spine = self.view.path(member, np.linspace(0, 1, 90))
        self.reserve(spine - 8 * across[0], spine + 8 * across[0])

    def joints(self, held: Flags | None = None) -> None:
        view, members = self.view, self.view.model.members
        if not view.detailed:
            return
        held = view.solution.structure.statics.freedoms.held if held is None else held
        ends = np.stack([members.start, members.end], axis=1)
        stiff = (members.kind >= Kind.SHAFT)[:, None] & ~members.hinges
        radius = 1.4 + 2.4 * view.symbol_size
        for node, point in enumerate(view.nodes):
            here = ends == node
            rigid = int((stiff & here).sum())
            hinged = np.argwhere(here & members.hinges & (members.kind == Kind.BEAM)[:, None])
            if not rigid or (rigid == 1 and len(hinged) and not held[node, 3:].any()):
                self.circle(point, radius)
                continue
            in_line = rigid == 2 and clearance(-view.leaving(node)[0], view.leaving(node)[1:]) < 5
            if in_line and not any(map(self.is_solid, np.flatnonzero(here.any(axis=1)).tolist())):
                self.circle(point, radius - 0.6, INK, INK)
            for member, end in hinged:
                inward = view.tangent(member, end) * (-1 if end else 1)
                self.circle(point + inward * (radius + 4), radius)

    def names(self, members: bool = True) -> None:
        """A member called after its two nodes needs no name."""
        view, model = self.view, self.view.model
        names = model.nodes.names
        for node, name in enumerate(
            names if len(names) <= (MOST_NAMED if members else _MOST_NAMED_IN_RESULTS) else ()
        ):
            label = Label(clipped(name, 20), size=14 if view.symbol_size > 0.7 else 11, bold=True)
            side = clearest(ALL_SIDES, self.taken(node), 85)
            self.label(label, view.nodes[node], side, 7, optional=len(names) > 26)
        for member, name in enumerate(model.members.names if len(model.members.names) <= MOST_NAMED else ()):
            start, end = names[model.members.start[member]], names[model.members.end[member]]
            if members and name.replace("-", "") not in (start + end, end + start):
                self.beside(
                    member, Label(clipped(name, 20), colour=GREY, size=12, bold=True), len(names) > 12
                )

    def beside(self, member: int, label: Label, optional: bool = False, opposite: bool = False) -> None:
        """Below or to the right, where there is room; or else `opposite` to that."""
        view = self.view
        members = view.model.members
        middles = (view.nodes[members.start] + view.nodes[members.end]) / 2 + view.shift
        crossed = (np.abs(middles - middles[member]) < 12).sum() > 1
        tangled = crossed or len(members.names) > MOST_BESIDE or view.model.space
        if members.kind[member] == Kind.BAR and tangled:
            off_centre = [0.3, 0.7, 0.38, 0.62, 0.22, 0.78]
            fractions = np.array(off_centre if crossed else [0.5, *off_centre])
            small = replace(label, text=clipped(label.text), size=label.size - 1)
            if self.tag(small, list(view.path(member, fractions))):
                return
        across = view.tangent(member, 0.5) * 1j
        side = across if across.imag < -1e-6 or (across.imag < 1e-6 and across.real > 0) else -across
        side = view.shift[member] or (-side if opposite else side)
        wide = view.model.members.kind[member] == Kind.SPRING or self.is_solid(member)
        self.label(
            label, list(view.path(member, [0.5, 0.36, 0.64, 0.25, 0.75])), side, 14 if wide else 5, optional
        )

    def supports(self, held: Flags | None = None, elastic: Flags | None = None, values: bool = True) -> None:
        view = self.view
        freedoms, supports = view.solution.structure.statics.freedoms, view.solution.model.supports
        held, elastic = (
            freedoms.held if held is None else held,
            freedoms.elastic if elastic is None else elastic,
        )
        for row in range(0, len(supports.node), len(supports.node) // MOST_SUPPORTS + 1):
            node = int(supports.node[row])
            if held[node].any():
                self._held(node, held[node], values and len(supports.node) <= _MOST_EXPLAINED)
            for axis in map(int, np.flatnonzero(elastic[node])):
                self._elastic(node, axis, supports.stiffness[row, axis] if values else None)
            if values and supports.angle[row] != 0 and view.detailed:
                self._note(node, f"turned {angle_text(supports.angle[row])}")

    def _note(self, node: int, text: str) -> None:
        side, reach = (self.standing[node] or [(-1j, 0)])[0]
        self.label(Label(text, colour=GREY, size=11), self.view.nodes[node] + side * reach, side, 3)

    def _stand(self, node: int, side: complex, reach: float) -> None:
        self.taken(node).append(side)
        self.standing[node].append((side, reach))

    def _held(self, node: int, held: Flags, explained: bool) -> None:
        model = self.view.model
        if (model.members.kind == Kind.SHAFT).all():
            if self._stops_a_twist(node, held):
                self._wall(node, _SHAFT_WALL)
            return
        moves, turns = (held[:3], held[3:]) if model.space else (held[:2], held[5:])
        if moves.all() and turns.all():
            self._wall(node, _WALL)
            return
        plain = self._partly_held(node, moves, turns)
        if not plain:
            self._clamp(node)
        # In space, a sign does not show which way a support is free.
        if explained and (not plain or (model.space and not moves.all())):
            self._note(node, "holds " + " ".join(DIRECTIONS[axis] for axis in np.flatnonzero(held)))

    def _partly_held(self, node: int, moves: Flags, turns: Flags) -> bool:
        """A pin, a slider, a roller or some links. False if that sign leaves out a rotation that is held."""
        axes, taken = self.view.support_axes(node), self.taken(node)
        lines = [direction(axes[axis]) for axis in np.flatnonzero(moves)]
        if moves.all():
            room = 180 if _hanging(taken) else _ROOM_FOR_PIN
            self._pin(node, clearest(self._square_sides(node), taken, room), rolling=False)
        elif len(lines) == 1 and turns.all():
            self._slider(node, clearest([-lines[0], lines[0]], taken))
            return True
        elif len(lines) == 1:
            self._pin(node, clearest([-lines[0], lines[0]], taken, _ROOM_FOR_PIN), rolling=True)
        else:
            for line in lines:
                self._link(node, clearest([-line, line], taken))
        return not turns.any()

    def _stops_a_twist(self, node: int, held: Flags) -> bool:
        members = self.view.model.members
        shafts = self.view.geometry.x[(members.start == node) | (members.end == node)]
        return bool(np.abs(shafts[:, held[3:]]).max(initial=0) >= 1e-9)

    def _square_sides(self, node: int) -> Sequence[complex]:
        """In a plane, they turn with an inclined support."""
        if self.view.model.space:
            return SQUARE_SIDES
        return [side * direction(self.view.support_axes(node)[0]) for side in SQUARE_SIDES]

    def _wall(self, node: int, half_width: float) -> None:
        size, taken = self.view.symbol_size, self.taken(node)
        side = -direction(taken[0]) if len(taken) == 1 else clearest(self._square_sides(node), taken, 180)
        glyphs.ground(self, complex(self.view.nodes[node]), side, half_width * size)
        self._stand(node, side, 8 * size)
        taken += [side * 1j, side * -1j]

    def _slider(self, node: int, side: complex) -> None:
        size, point = self.view.symbol_size, complex(self.view.nodes[node])
        self.lines([point - side * 15j * size, point + side * 15j * size], INK, 2.4)
        self._rollers(node, side, 1.2)

    def _link(self, node: int, side: complex) -> None:
        size, point = self.view.symbol_size, complex(self.view.nodes[node])
        self.lines([point, point + side * 22 * size], INK, 1.4)
        glyphs.ground(self, point + side * 25 * size, side, 9 * size)
        self.circle(point + side * 22 * size, 2.6 * size)
        self._stand(node, side, 30 * size)

    def _clamp(self, node: int) -> None:
        """A black square, for a node that cannot turn."""
        corners = 6.5 * self.view.symbol_size * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        self.lines(complex(self.view.nodes[node]) + corners, INK, 1.2, INK)

    def _pin(self, node: int, side: complex, rolling: bool) -> None:
        size, point = self.view.symbol_size, complex(self.view.nodes[node])
        height = (15 if rolling else 19) * size
        self.lines(point + side * np.array([0, height + 10j * size, height - 10j * size]), INK, 1.3, STEEL)
        if rolling:
            self._rollers(node, side, height)
        else:
            glyphs.ground(self, point + side * height, side, 16 * size)
            self._stand(node, side, height + 7 * size)

    def _rollers(self, node: int, side: complex, depth: float) -> None:
        size, point = self.view.symbol_size, complex(self.view.nodes[node])
        for offset in (-6j, 6j):
            self.circle(point + side * (depth + (3.2 + offset) * size), 2.7 * size)
        glyphs.ground(self, point + side * (depth + 6.6 * size), side, 16 * size)
        self._stand(node, side, depth + 14 * size)

    def _elastic(self, node: int, axis: int, stiffness: Value) -> None:
        view, size = self.view, self.view.symbol_size
        point = complex(view.nodes[node])
        if axis < 3:
            line = direction(view.support_axes(node)[axis])
            side = clearest([-line, line], self.taken(node))
            end = point + side * 44 * size
            self.lines(glyphs.zigzag(point, end), INK, 1.4)
            glyphs.ground(self, end, side, 12 * size)
            self._stand(node, side, 51 * size)
            anchor, toward = (point + end) / 2, side * 1j
        else:
            side = clearest([1 + 0j, -1 + 0j, *ALL_SIDES], self.taken(node), 80)
            turn = np.linspace(-4.5 * np.pi, 0, 60)
            coil = point + side * size * (27 + (12 + 0.8 * turn) * np.exp(1j * turn))
            self.lines([point, *coil], INK, 1.1)
            glyphs.ground(self, coil[-1] + side * size, side, 9 * size)
            self._stand(node, side, 46 * size)
            anchor, toward = point + side * 40 * size, side
        if stiffness is not None and view.detailed:
            text = _stiffness_text(stiffness, axis, view.model.units)
            self.label(value_label(text, stiffness, GREY, 12), anchor, toward, 11)

    def backdrop(self) -> None:
        """The structure as the faint ground of a picture of results."""
        self.outline(PALE, dashed=True)
        self.supports(values=False)

    def triad(self) -> None:
        """The global axes, for a space model."""
        view = self.view
        if not view.model.space or (view.model.members.kind == Kind.SHAFT).all():
            return
        self.place_labels()
        origin = self.bounds()[0] + complex(-38, 22)
        for name, axis in zip("xyz", view.axes, strict=True):
            glyphs.arrow(self, origin, origin + 28 * axis, GREY, 1)
            self.text(Label(name, origin + 28 * axis + 8 * direction(axis), GREY, 12, italic=True))


def _stiffness_text(stiffness: Value, axis: int, units: Units) -> str:
    if axis < 3:
        text = quantity_text(stiffness, units.of(FORCE_PER_LENGTH))
        return text if is_symbolic(stiffness) else f"k = {text}"
    text = f"k{DIRECTIONS[axis]} = {quantity_text(stiffness, units.of(MOMENT))}"
    return f"{text}/rad" if units.given else text


def _hanging(leaving: list[complex]) -> bool:
    return all(side.imag < -0.5 for side in leaving)


def angle_text(radians: Value) -> str:
    return formula_line(radians) if is_symbolic(radians) else f"{figure_text(np.degrees(float(radians)))}°"
