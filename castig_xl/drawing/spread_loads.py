"""Distributed loads: a band of arrows across a member, a row of arrows along it, or rings of torque."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from castig_xl.drawing import glyphs
from castig_xl.drawing.actions import Spot, sense_words
from castig_xl.drawing.canvas import dot
from castig_xl.drawing.dimensions import Station
from castig_xl.drawing.lettering import quantity_text
from castig_xl.drawing.load_labels import LoadLabels
from castig_xl.drawing.scene import Points
from castig_xl.drawing.sketch import Sketch
from castig_xl.model.arrays import Array
from castig_xl.model.expression import expression_of
from castig_xl.model.loads import INTENSITY_COUNT, TORQUE_INTENSITY, Axes, SpreadLoad
from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT, Unit

# In pixels.
BAND = 28  # the height of the largest distributed load
_ARROW_SPACING = 20
_SHORTEST_ARROW = 4  # any shorter is all head
_ABOVE_LINE, _ABOVE_SOLID, _ABOVE_BAND = 3, 12, 22  # under a band; the last has room for a label
_BESIDE_LINE, _BESIDE_SOLID = 10, 19  # from a member to the arrows along it
_ABOVE_RINGS = 21  # to their label

_POINTS_PER_ARROW = 3  # so that a curved outline looks smooth
_POINTS_PER_RING = 9
_LEAST_HEIGHT = 0.55  # of BAND, so that a small load still has room for arrows
_NEARLY_ALONG = 0.2  # the sine of the angle to its member below which a band would be too flat to read
_LABEL_PLACES = (0.5, 0.3, 0.7, 0.15, 0.85)  # along the load, best first


@dataclass(frozen=True, eq=False)
class _Intensity:
    """One column of a load, at `fractions` of its member. `load` is in floats, and `typed` is for labels."""

    load: SpreadLoad
    typed: SpreadLoad
    column: int
    fractions: Array
    values: Array

    @property
    def is_torque(self) -> bool:
        return self.column == TORQUE_INTENSITY

    @property
    def peak(self) -> float:
        return float(np.abs(self.values).max())

    @property
    def shares(self) -> Array:
        return self.values / self.peak

    @property
    def sign(self) -> float:
        """Of the peak."""
        return float(np.sign(self.values[np.abs(self.values).argmax()]))


class _Band(NamedTuple):
    """From `start` to `end` of a member's length, it reaches `top` pixels out on `side`."""

    start: float
    end: float
    side: complex
    top: float


class SpreadPainter:
    """Remembers the bands, so that other loads can stand clear. `stations` are where loads start or stop."""

    def __init__(self, sketch: Sketch, labels: LoadLabels) -> None:
        self._sketch, self._view, self._labels, self._colour = sketch, sketch.view, labels, labels.colour
        self._bands: dict[int, list[_Band]] = defaultdict(list)
        self.stations: list[Station] = []

    def draw(self) -> None:
        view = self._view
        intensities: list[_Intensity] = []
        for row in self._labels.rows(view.model.loads.spread):
            load, typed = view.model.loads.spread.row(row), view.solution.model.loads.spread.row(row)
            length = view.geometry.length[load.member]
            low = load.start / length
            high = 1.0 if load.end is None else min(load.end, length) / length
            if high > low:
                intensities += self._intensities(load, typed, low, high)
            for at, fraction in ((typed.start, low), (typed.end, high)):
                if 1e-9 < fraction < 1 - 1e-9:
                    self.stations.append((load.member, at))
        largest = max((each.peak for each in intensities if not each.is_torque), default=1)
        for each in intensities:
            self._draw_intensity(each, BAND * view.symbol_size * max(each.peak / largest, _LEAST_HEIGHT))

    def height_over(self, spot: Spot, side: complex) -> float:
        """How far out the bands reach on one side of a point."""
        members, places = self._view.model.members, [(spot.member, spot.fraction)]
        if spot.node is not None:
            places = [(member, 0) for member in self._bands if members.start[member] == spot.node]
            places += [(member, 1) for member in self._bands if members.end[member] == spot.node]
        return max((self._height(member, at - 1e-6, at + 1e-6, side) for member, at in places), default=0)

    def _height(self, member: int, low: float, high: float, side: complex) -> float:
        overlapping = (band for band in self._bands.get(member, ()) if band.start < high and low < band.end)
        return max((band.top for band in overlapping if dot(band.side, side) > 0.5), default=0)

    def _intensities(
        self, load: SpreadLoad, typed: SpreadLoad, low: float, high: float
    ) -> Iterator[_Intensity]:
        pixels = (high - low) * self._view.geometry.length[load.member] * self._view.scale
        spaces = max(round(pixels / _ARROW_SPACING), 2)
        fractions = np.linspace(low, high, _POINTS_PER_ARROW * spaces + 1)
        for column in range(INTENSITY_COUNT):
            values = np.linspace(load.first[column], load.last[column], len(fractions))
            if shape := load.shapes.get(column):
                values = values + np.nan_to_num(shape.evaluate({"xi": fractions}), posinf=0, neginf=0)
            if values.any():
                yield _Intensity(load, typed, column, fractions, values * self._labels.weights[load.case])

    def _draw_intensity(self, intensity: _Intensity, height: float) -> None:
        path = self._view.path(intensity.load.member, intensity.fractions)
        vectors, tangents = self._directions(intensity)
        if intensity.is_torque:
            tops, side = self._rings(intensity, path, vectors)
        elif np.abs((vectors / tangents).imag).max() < _NEARLY_ALONG:
            tops, side = self._arrows_along(intensity, path, vectors, tangents)
        else:
            tops, side = self._band(intensity, path, vectors, height)
        model = self._view.model
        sense = sense_words(complex(_middle(vectors)), intensity.column, intensity.sign, model.space)
        place = f"distributed {sense} on {model.members.names[intensity.load.member]}"
        for text, anchors in self._texts(intensity, tops):
            label = self._labels.label(text, place)
            if label.text:
                self._sketch.label(label, anchors, complex(side), gap=3)

    def _directions(self, intensity: _Intensity) -> tuple[Points, Points]:
        """On the page, at each point: the load's positive sense, and the member's tangent."""
        view, load = self._view, intensity.load
        frames = view.frames(np.array([load.member]), intensity.fractions)[0] @ view.axes
        if intensity.is_torque:
            vectors = frames[:, 0]
        elif load.axes == Axes.LOCAL:
            vectors = frames[:, intensity.column] * view.geometry.senses[load.member, intensity.column]
        else:
            vectors = np.full(len(frames), view.axes[intensity.column])
        return np.exp(1j * np.angle(vectors)), np.exp(1j * np.angle(frames[:, 0]))

    # Each way of drawing returns its outer edge and the side that it is on, for the labels.

    def _rings(self, intensity: _Intensity, path: Points, vectors: Points) -> tuple[Points, complex]:
        shares = intensity.shares
        for k in range(_POINTS_PER_RING // 2, len(path) - _POINTS_PER_ARROW, _POINTS_PER_RING):
            if shares[k]:
                radius = 16 + 4 * abs(shares[k])
                glyphs.ring(self._sketch, path[k], vectors[k] * np.sign(shares[k]), self._colour, radius)
        return path + _ABOVE_RINGS * 1j, 1j

    def _arrows_along(
        self, intensity: _Intensity, path: Points, vectors: Points, tangents: Points
    ) -> tuple[Points, complex]:
        tangent, shares = _middle(tangents), intensity.shares
        side = tangent * 1j * (1 if tangent.real > -1e-6 else -1)  # the upper one
        gap = _BESIDE_SOLID if self._sketch.is_solid(intensity.load.member) else _BESIDE_LINE
        tops = path + tangents * side / tangent * gap
        for k in range(0, len(path) - _POINTS_PER_ARROW, _POINTS_PER_ARROW):
            forward = dot(vectors[k] * shares[k + 1], tangents[k]) > 0
            tail, tip = (tops[k], tops[k + 2]) if forward else (tops[k + 2], tops[k])
            glyphs.arrow(self._sketch, tail, tip, self._colour, width=1)
        return tops, side

    def _band(
        self, intensity: _Intensity, path: Points, vectors: Points, height: float
    ) -> tuple[Points, complex]:
        sketch, colour, member = self._sketch, self._colour, intensity.load.member
        start, end = intensity.fractions[[0, -1]]
        side = -_middle(vectors) * intensity.sign
        below = self._height(member, start, end, side)
        gap = _ABOVE_SOLID if sketch.is_solid(member) else _ABOVE_LINE
        lift = np.full(len(path), below + _ABOVE_BAND if below else gap, dtype=float)
        projected = intensity.load.axes == Axes.PROJECTED
        if projected:
            depth = (path * np.conj(side)).real
            lift += depth.max() - depth
            self._labels.notes.append(
                "A load drawn on a straight base is per length projected onto that base."
            )
        feet = path - vectors * intensity.sign * lift
        tops = feet - vectors * intensity.shares * height
        self._bands[member].append(_Band(start, end, side, lift.min() + height))
        sketch.lines(np.concatenate([tops, feet[::-1]]), None, width=0, fill=colour, opacity=0.07)
        sketch.lines(tops, colour, width=1.2)
        sketch.reserve(tops, feet)
        if below or projected:
            sketch.lines(feet, colour, width=0.6)
        for top, foot in zip(tops[::_POINTS_PER_ARROW], feet[::_POINTS_PER_ARROW], strict=True):
            if abs(top - foot) > _SHORTEST_ARROW and self._view.detailed:
                glyphs.arrow(sketch, top, foot, colour, width=1)
        return tops, side

    def _texts(self, intensity: _Intensity, tops: Points) -> list[tuple[str, list[complex]]]:
        """One for the whole load, or one for each end that is not zero; each with its possible places."""
        labels, load, typed, column = self._labels, intensity.load, intensity.typed, intensity.column
        unit = self._unit(intensity)
        inside = [tops[round(at * (len(tops) - 1))] for at in _LABEL_PLACES]
        if shape := typed.shapes.get(column):
            size = (shape * expression_of(labels.factors[load.case]) * int(intensity.sign)).exact()
            labels.notes.append("ξ runs from 0 to 1 along its member.")
            return [(labels.with_case(quantity_text(size, unit), load.case), inside)]
        if typed.first[column] == typed.last[column]:
            return [(labels.text(typed.first[column], load.case, unit, intensity.sign), inside)]
        texts = []
        for shown, number, top in ((typed.first, load.first, tops[0]), (typed.last, load.last, tops[-1])):
            if number[column]:
                sign = np.sign(number[column]) * np.sign(labels.weights[load.case])
                texts.append((labels.text(shown[column], load.case, unit, sign), [top]))
        return texts

    def _unit(self, intensity: _Intensity) -> Unit:
        units = self._view.model.units
        if not intensity.is_torque:
            return units.of(FORCE_PER_LENGTH)
        if not units.given:
            return units.of(FORCE)
        return replace(units.of(FORCE), name=f"{units.of(MOMENT).name}/{units.of(LENGTH).name}")


def _middle(points: Points) -> np.complex128:
    return np.complex128(points[len(points) // 2])
