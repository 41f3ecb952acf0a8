"""Loads on a sketch, each with its value. An arrow shows the sense, so a label gives only the size."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from castig_xl.drawing import glyphs
from castig_xl.drawing.canvas import direction, dot, some_of
from castig_xl.drawing.lettering import quantity_text
from castig_xl.drawing.scene import LOAD, Label, Points
from castig_xl.drawing.sketch import ALL_SIDES, Sketch
from castig_xl.drawing.view import clearance, clearest
from castig_xl.mechanics.loading import case_factors
from castig_xl.model.expression import expression_of
from castig_xl.model.loads import Axes
from castig_xl.model.structure import Array, Kind, Value
from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT, TEMPERATURE, Unit
from castig_xl.working.naming import force_dimension, movement_dimension

MOST_LABELS = 30
FEW_LABELS = 6
MOST_ARROWS = 1000
BAND = 28  # the height of the largest distributed load


@dataclass(frozen=True)
class Spot:
    """A node, or a point a fraction of the way along a member."""

    node: int | None = None
    member: int = 0
    fraction: float = 0.0


def draw_action(
    sketch: Sketch,
    spot: Spot,
    vector: complex,
    axis: int,
    sign: float,
    label: Label,
    length: float = 48,
    dashed: bool = False,
) -> None:
    """A force or moment in the direction `axis`, whose positive sense on the page is `vector`."""
    view, colour = sketch.view, label.colour
    if spot.node is None:
        point, tangent = view.point(spot.member, spot.fraction), view.tangent(spot.member, spot.fraction)
        members, taken, standing = [tangent, -tangent], [tangent, -tangent], []
    else:
        point, members = complex(view.nodes[spot.node]), view.leaving(spot.node)
        taken, standing = sketch.taken(spot.node), sketch.standing[spot.node]
    along, size = direction(vector * sign), max(view.symbol_size, 0.5)
    if axis >= 3 and not view.model.space:
        side = clearest(ALL_SIDES, taken, 90)
        anchor = glyphs.couple(sketch, point, side, sign, colour, 22 * size, dashed=dashed)
    elif axis >= 3 and min(clearance(along, members), clearance(-along, members)) < 3:
        anchor, side = glyphs.ring(sketch, point, along, colour), 1j
    else:
        side = clearest([-along, along], taken, 32)
        if dashed:  # a settlement is drawn beyond its support
            side = next((at for at, _ in standing if abs(dot(at, along)) > 0.99), side)
            side = along if dot(side, along) > 0 else -along
        start = 5.0
        if clearance(side, members) >= 12:
            start += max((reach for at, reach in standing if dot(at, side) > 0.9), default=0)
        else:  # members lie on both sides, so the arrow runs beside them
            side, point = along, point + 13 * (along * 1j if (along * 1j).imag >= 0 else along * -1j)
        near, anchor = point + side * start, point + side * (start + length * size)
        tail, tip = (near, anchor) if side == along else (anchor, near)
        glyphs.arrow(sketch, tail, tip, colour, 2 * size, double=axis >= 3, dashed=dashed)
    taken.append(side)
    if label.text:
        sketch.label(label, anchor, side, 4)


class LoadPainter:
    """Draws the loads of one case, and keeps in `notes` what no arrow can show."""

    def __init__(self, sketch: Sketch, case: str | None, colour: str = LOAD) -> None:
        self._sketch, self._view, self._colour = sketch, sketch.view, colour
        solution = sketch.view.solution
        self._typed, self._loads = solution.model.loads, sketch.view.model.loads
        self._factors = case_factors(self._typed, case, solution.algebra)
        self._weights = solution.algebra.floats(self._factors)
        self._several = np.count_nonzero(self._weights) > 1
        self._bands: dict[int, list[tuple[float, float, complex, float]]] = defaultdict(list)
        self._labelled: set[str] = set()
        tables = (self._loads.nodal, self._loads.point, self._loads.spread, self._loads.strain)
        count = sum(np.count_nonzero(self._weights[table.case]) for table in tables)
        self._crowded = count > (MOST_LABELS if self._view.detailed else FEW_LABELS)
        self.notes: list[str] = []
        self.spoken: list[str] = []
        # Where loads start, stop or act along members: (member, distance as typed).
        self.stations: list[tuple[int, Value]] = []

    def draw(self) -> None:
        self._spread()
        self._concentrated()
        self._strains()
        if self._loads.self_weight @ self._weights:
            self.notes.append("Self-weight acts on every member.")
            self.spoken.append("self-weight")
        if self._crowded:
            self.notes.append("Only some of the loads are labelled.")

    def _rows(self, cases: Array) -> list[int]:
        rows = np.flatnonzero(self._weights[cases])
        if len(rows) > MOST_ARROWS:
            self.notes.append(f"{MOST_ARROWS} of {len(rows)} loads of one kind are drawn.")
        return [int(row) for row in rows[some_of(len(rows), MOST_ARROWS)]]

    def _text(self, value: Value, case: int, unit: Unit, sign: float = 1) -> str:
        text = quantity_text(value * self._factors[case] * int(sign), unit)
        return self._with_case(text, case)

    def _with_case(self, text: str, case: int) -> str:
        name = self._loads.cases[case]
        return f"{text} ({name})" if self._several and name else text

    def _label(self, text: str, place: str) -> Label:
        """In a crowd, each value is written once, and only the first few are."""
        self.spoken.append(f"{text} {place}")
        if self._crowded and (text in self._labelled or len(self._labelled) >= FEW_LABELS):
            text = ""
        self._labelled.add(text)
        italic = self._view.solution.model.exact and not self._view.model.units.given
        return Label(text, colour=self._colour, size=15 if italic else 13, italic=italic)

    def _concentrated(self) -> None:
        view, nodal, point = self._view, self._loads.nodal, self._loads.point
        found: dict[tuple[Spot, complex, int, float, bool], list[str]] = defaultdict(list)

        def add(
            spot: Spot, axes: Points, case: int, values: Array, typed: Array, moves: bool = False
        ) -> None:
            for axis in map(int, np.flatnonzero(values)):
                sign = float(np.sign(values[axis] * self._weights[case]))
                dimension = (movement_dimension if moves else force_dimension)(axis)
                text = self._text(typed[axis], case, view.model.units.of(dimension), sign)
                found[spot, complex(axes[axis % 3]), axis, sign, moves].append(text)

        for row in self._rows(nodal.case):
            spot, case = Spot(node := int(nodal.node[row])), nodal.case[row]
            add(spot, view.axes, case, nodal.force[row], self._typed.nodal.force[row])
            if nodal.movement[row].any():
                typed = self._typed.nodal.movement[row]
                add(spot, view.support_axes(node), case, nodal.movement[row], typed, moves=True)
        for row in self._rows(point.case):
            member = int(point.member[row])
            spot = Spot(None, member, float(point.at[row] / view.geometry.length[member]))
            axes = view.local_axes(member, spot.fraction) if point.axes[row] == Axes.LOCAL else view.axes
            add(spot, axes, point.case[row], point.force[row], self._typed.point.force[row])
            self.stations.append((member, self._typed.point.at[row]))
        for (spot, vector, axis, sign, moves), texts in found.items():
            model = view.model
            place = f"on {model.members.names[spot.member]}"
            place = place if spot.node is None else f"at {model.nodes.names[spot.node]}"
            text = ("moves " if moves else "") + " + ".join(texts)
            label = self._label(text, f"{_sense(vector, axis, sign, model.space)} {place}")
            length = 30 if moves else max(48, self._band_over(spot, -direction(vector * sign)) + 26)
            draw_action(self._sketch, spot, vector, axis, sign, label, length, dashed=moves)
        if any(axis >= 3 for _, _, axis, _, _ in found) and view.model.space:
            shafts = (view.model.members.kind == Kind.SHAFT).all()
            ring = "Each ring passes in front of its member."
            self.notes.append(
                ring if shafts else f"A double arrow is a moment, by the right-hand rule. {ring}"
            )

    def _band_over(self, spot: Spot, side: complex) -> float:
        members, places = self._view.model.members, [(spot.member, spot.fraction)]
        if spot.node is not None:
            ends = ((m, end) for m in self._bands for end in (0, 1))
            places = [(m, end) for m, end in ends if (members.start, members.end)[end][m] == spot.node]
        return max((self._band_height(m, at - 1e-6, at + 1e-6, side) for m, at in places), default=0)

    def _band_height(self, member: int, low: float, high: float, side: complex) -> float:
        bands = self._bands.get(member, ())
        return max(
            (top for a, b, at, top in bands if a < high and low < b and dot(at, side) > 0.5), default=0
        )

    def _spread(self) -> None:
        view, spread = self._view, self._loads.spread
        profiles = []
        for row in self._rows(spread.case):
            member = int(spread.member[row])
            length = view.geometry.length[member]
            low, high = spread.start[row] / length, np.fmin(spread.end[row], length) / length
            count = max(round((high - low) * length * view.scale / 20), 2)
            fractions = np.linspace(low, high, 3 * count + 1)
            for column in range(4):
                values = np.linspace(spread.first[row, column], spread.last[row, column], len(fractions))
                if shape := spread.shapes.get((row, column)):
                    values = values + np.nan_to_num(shape.evaluate({"xi": fractions}), posinf=0, neginf=0)
                if values.any() and high > low:
                    profiles.append((row, column, fractions, values * self._weights[spread.case[row]]))
            typed = self._typed.spread
            ends = ((typed.start[row], low), (typed.end[row], high))
            self.stations += [(member, at) for at, fraction in ends if 1e-9 < fraction < 1 - 1e-9]
        largest = max((np.abs(values).max() for _, column, _, values in profiles if column < 3), default=1)
        for row, column, fractions, values in profiles:
            peak = np.abs(values).max()
            height = BAND * view.symbol_size * max(peak / largest, 0.55)
            self._profile(row, column, fractions, values / peak, height)

    def _profile(self, row: int, column: int, fractions: Array, values: Array, height: float) -> None:
        view, sketch, spread, colour = self._view, self._sketch, self._loads.spread, self._colour
        member, sign = int(spread.member[row]), np.sign(values[np.abs(values).argmax()])
        path = view.path(member, fractions)
        frames = view.frames(np.array([member]), fractions)[0] @ view.axes
        local = spread.axes[row] == Axes.LOCAL or column == 3
        vectors = frames[:, column % 3] if local else np.full(len(path), view.axes[column])
        vectors, tangents = np.exp(1j * np.angle(vectors)), np.exp(1j * np.angle(frames[:, 0]))
        middle = len(path) // 2
        if column == 3:
            for k in range(4, len(path) - 3, 9):
                if values[k]:
                    glyphs.ring(
                        sketch, path[k], vectors[k] * np.sign(values[k]), colour, 16 + 4 * abs(values[k])
                    )
            side, tops = 1j, path + 21j
        elif np.abs((vectors / tangents).imag).max() < 0.2:
            side = tangents[middle] * 1j * (1 if tangents[middle].real > -1e-6 else -1)
            tops = path + tangents * side / tangents[middle] * (19 if sketch.is_solid(member) else 10)
            for k in range(0, len(path) - 3, 3):
                tail, tip = (tops[k], tops[k + 2])[
                    :: 1 if dot(vectors[k] * values[k + 1], tangents[k]) > 0 else -1
                ]
                glyphs.arrow(sketch, tail, tip, colour, 1)
        else:
            side = -vectors[middle] * sign
            below = self._band_height(member, fractions[0], fractions[-1], side)
            lift = below + (22 if below else 12 if sketch.is_solid(member) else 3) + 0 * fractions
            if spread.axes[row] == Axes.PROJECTED:
                depth = (path * np.conj(side)).real
                lift += depth.max() - depth
                self.notes.append("A load drawn on a straight base is per length projected onto that base.")
            feet = path - vectors * sign * lift
            tops = feet - vectors * values * height
            self._bands[member].append((fractions[0], fractions[-1], side, lift.min() + height))
            sketch.lines(np.concatenate([tops, feet[::-1]]), None, 0, colour, 0.07)
            sketch.lines(tops, colour, 1.2)
            sketch.reserve(tops, feet)
            if below or spread.axes[row] == Axes.PROJECTED:
                sketch.lines(feet, colour, 0.6)
            for top, foot in zip(tops[::3], feet[::3], strict=True):
                if abs(top - foot) > 4 and view.detailed:
                    glyphs.arrow(sketch, top, foot, colour, 1)
        self._profile_labels(row, column, sign, tops, complex(side), complex(vectors[middle]))

    def _profile_labels(
        self, row: int, column: int, sign: float, tops: Points, side: complex, vector: complex
    ) -> None:
        typed, model = self._typed.spread, self._view.model
        case, unit = typed.case[row], model.units.of(FORCE if column == 3 else FORCE_PER_LENGTH)
        if column == 3 and model.units.given:
            unit = replace(unit, name=f"{model.units.of(MOMENT).name}/{model.units.of(LENGTH).name}")
        first, last = typed.first[row, column], typed.last[row, column]
        inside = [tops[round(at * (len(tops) - 1))] for at in (0.5, 0.3, 0.7, 0.15, 0.85)]
        if shape := typed.shapes.get((row, column)):
            size = (shape * expression_of(self._factors[case]) * int(sign)).exact()
            text = self._with_case(quantity_text(size, unit), case)
            texts = [(text, inside)]
            self.notes.append("ξ runs from 0 to 1 along its member.")
        elif first == last:
            texts = [(self._text(first, case, unit, sign), inside)]
        else:
            ends = ((first, tops[0]), (last, tops[-1]))
            signs = np.sign([self._loads.spread.first[row, column], self._loads.spread.last[row, column]])
            texts = [
                (self._text(value, case, unit, own * np.sign(self._weights[case])), [top])
                for (value, top), own in zip(ends, signs, strict=True)
                if own
            ]
        sense = _sense(vector, 3 if column == 3 else column, sign, model.space)
        for text, anchors in texts:
            label = self._label(text, f"distributed {sense} on {model.members.names[typed.member[row]]}")
            if label.text:
                self._sketch.label(label, anchors, side, 3)

    def _strains(self) -> None:
        strain = self._typed.strain
        for row in self._rows(strain.case):
            member = int(strain.member[row])
            mean, half = strain.temperature[row], strain.gradient[row] / 2
            warmth = {"ΔT top = ": mean - half, "ΔT bottom = ": mean + half} if half != 0 else {"ΔT = ": mean}
            for name, value in (*warmth.items(), ("misfit ", strain.misfit[row])):
                if value != 0:
                    text = name + self._text(
                        value,
                        strain.case[row],
                        self._view.model.units.of(TEMPERATURE if name in warmth else LENGTH),
                    )
                    label = self._label(text, f"on {self._view.model.members.names[member]}")
                    if label.text and half != 0 and name in warmth:
                        side = self._view.local_axes(member, 0.5)[1] * (1 if "top" in name else -1)
                        self._sketch.label(label, list(self._view.path(member, [0.5, 0.3, 0.7])), side, 7)
                    elif label.text:
                        self._sketch.beside(member, label)


def _sense(vector: complex, axis: int, sign: float, space: bool) -> str:
    """In words, for the text alternative."""
    if axis >= 3:
        return "as a moment" if space else "counter-clockwise" if sign > 0 else "clockwise"
    words = {1: "to the right", 1j: "upward", -1: "to the left", -1j: "downward"}
    along = direction(vector * sign)
    return next((word for side, word in words.items() if abs(along - side) < 1e-6), "at an angle")
