"""Collects shapes, then finds each label a place clear of them. Points here have y up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from castig_xl.drawing.lettering import clipped, label_size
from castig_xl.drawing.scene import INK, PALE, WHITE, Circle, Label, Lines, Points, Scene, Shape
from castig_xl.model.arrays import Indices

CELL = 2  # pixels to a side, in the grid that records where there is ink
REACH = 1200  # pixels either side of the origin within which collisions are tracked
MARGIN = 8
MOST_LINES = 25_000  # in one shape, so that a file's size is bounded
# The places tried for a label: turned from the side asked for, and moved so many pixels further out.
_TURNS = np.exp(1j * np.radians([0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180]))
_GAPS = (0, 6, 14, 26, 44, 70, 110)
_TAKEN = 1000.0  # the ink of a label, where a line's is 1, so that labels avoid each other above all
# What a place costs: for each pixel further out, each radian turned, each later anchor, and the ink under it.
_GAP_COST, _TURN_COST, _RANK_COST, _INK_COST = 0.35, 1.2, 0.8, 2.4
_MOST_OPTIONAL_COST = 22  # an optional label that costs more is left out
_LEADER_GAP = 20  # pixels; a label further out is joined to its anchor by a line


@dataclass(frozen=True)
class _Request:
    label: Label
    anchors: Sequence[complex]
    side: complex
    gap: float
    optional: bool


class Canvas:
    def __init__(self) -> None:
        self._shapes: list[Shape] = []
        self._requests: list[_Request] = []
        self._ink = np.zeros((2 * REACH // CELL,) * 2, dtype=np.float32)

    def lines(
        self,
        points: Points | Sequence[complex],
        colour: str | None = INK,
        width: float = 1.2,
        fill: str | None = None,
        opacity: float = 1.0,
        dashed: bool = False,
    ) -> None:
        """One polyline, or an array of (lines, points)."""
        drawn = np.atleast_2d(np.asarray(points, dtype=complex))
        if drawn.size and np.isfinite(drawn).all():
            drawn = drawn[some_of(len(drawn), MOST_LINES)]
            self._shapes.append(Lines(drawn, colour, width, fill, opacity, dashed))
            if colour:
                self._mark(drawn, width, 0.4 if colour == PALE else 1.0)

    def circle(self, centre: complex, radius: float, colour: str = INK, fill: str = WHITE) -> None:
        self._shapes.append(Circle(complex(centre), radius, colour, fill))
        self._ink[_cells(centre, 2 * radius * (1 + 1j))] += 1

    def reserve(self, first: Points, second: Points) -> None:
        """Keeps labels off the area between two lines."""
        self._mark(np.stack([first, second], axis=1), 6, 0.3)

    def keep_clear(self, centre: complex, size: float) -> None:
        """Of a square, as if it were solid."""
        self._ink[_cells(centre, size * (1 + 1j))] += 1

    def ink_under(self, points: Points) -> float:
        """How much a line through these points would cover or touch."""
        return float(sum(np.minimum(self._ink[_cells(point, 8 + 8j)], 1).sum() for point in points)) / 4

    def text(self, label: Label) -> None:
        """At exactly its own centre."""
        label = replace(label, text=clipped(label.text, 110))
        self._shapes.append(label)
        self._ink[_cells(label.centre, label_size(label))] += _TAKEN

    def label(
        self,
        label: Label,
        anchors: complex | Sequence[complex],
        side: complex = 1j,
        gap: float = 5,
        optional: bool = False,
    ) -> None:
        """Beside one of the anchors, for choice the first and on `side`. Placed when all else is drawn."""
        places = [complex(anchor) for anchor in np.atleast_1d(np.asarray(anchors))]
        label = replace(label, text=clipped(label.text))
        self._requests.append(_Request(label, places, direction(side), gap, optional))

    def tag(self, label: Label, places: Sequence[complex]) -> bool:
        """On a white ground, over the clearest of the places. False if other labels have them all."""
        size = label_size(label)
        costs = [
            self._ink[_cells(place, size + 4 + 4j)].sum() + 0.5 * rank for rank, place in enumerate(places)
        ]
        if min(costs) < _TAKEN:
            centre = places[int(np.argmin(costs))]
            corners = np.array([size, -size.conjugate(), -size, size.conjugate()]) / 2
            self.lines(centre + corners, None, 0, WHITE)
            self.text(replace(label, centre=centre))
        return bool(min(costs) < _TAKEN)

    def place_labels(self) -> None:
        for request in sorted(self._requests, key=lambda request: request.optional):
            self._place(request)
        self._requests.clear()

    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of what has been drawn."""
        corners: list[complex] = []
        for shape in self._shapes:
            if isinstance(shape, Lines):
                corners += box_around(shape.points)
            else:
                half = label_size(shape) / 2 if isinstance(shape, Label) else shape.radius * (1 + 1j)
                corners += [shape.centre - half, shape.centre + half]
        return box_around(np.array(corners or [0j]))

    def scene(self, title: str, description: str, note: str = "") -> Scene:
        self.place_labels()
        low, high = self.bounds()
        corner = complex(low.real - MARGIN, high.imag + MARGIN)
        shapes = [
            replace(shape, points=np.conj(shape.points - corner))
            if isinstance(shape, Lines)
            else replace(shape, centre=(shape.centre - corner).conjugate())
            for shape in sorted(self._shapes, key=lambda shape: isinstance(shape, Label))
        ]
        size = high - low + (2 * MARGIN + 1) * (1 + 1j)
        return Scene(title, description, int(size.real), int(size.imag), tuple(shapes), note)

    def _mark(self, lines: Points, width: float, weight: float) -> None:
        start, run = lines[:, :-1].ravel(), np.diff(lines).ravel()
        counts = np.minimum(np.abs(run) // CELL, REACH).astype(int) + 1
        owner = np.repeat(np.arange(len(run)), counts)
        along = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]) / counts[owner]
        points = start[owner] + run[owner] * along
        across = np.exp(1j * np.angle(run))[owner] * 1j
        for offset in np.linspace(-width / 2, width / 2, int(width // CELL) + 1):
            moved = (points + across * offset + REACH * (1 + 1j)) / CELL
            cells = tuple(np.clip(x.astype(int), 0, len(self._ink) - 1) for x in (moved.real, moved.imag))
            self._ink[cells] = np.maximum(self._ink[cells], weight)

    def _place(self, request: _Request) -> None:
        size = label_size(request.label)
        best = (np.inf, 0j, 0j, 0j)
        for extra in _GAPS[: 3 if request.optional else None]:
            for rank, anchor in enumerate(request.anchors):
                for turn in _TURNS:
                    cost = extra * _GAP_COST + abs(np.angle(turn)) * _TURN_COST + rank * _RANK_COST
                    if cost >= best[0]:
                        break
                    side = request.side * turn
                    edge = anchor + side * (request.gap + extra)
                    # The box touches the ray at a corner, or at the middle of a side when square to it.
                    slide = complex(*np.clip([2 * side.real, 2 * side.imag], -1, 1))
                    centre = edge + complex(slide.real * size.real, slide.imag * size.imag) / 2
                    cost += _INK_COST * float(self._ink[_cells(centre, size)].sum()) ** 0.5
                    if cost < best[0]:
                        best = (cost, centre, anchor, edge)
        cost, centre, anchor, edge = best
        if request.optional and cost > _MOST_OPTIONAL_COST:
            return
        if abs(edge - anchor) > request.gap + _LEADER_GAP:
            self.lines([anchor, edge], PALE, 0.8)
        self.text(replace(request.label, centre=centre))


def _cells(centre: complex, size: complex) -> tuple[slice, slice]:
    low, high = ((centre + sign * size / 2 + REACH * (1 + 1j)) / CELL for sign in (-1, 1))
    return (
        slice(max(int(low.real), 0), max(int(high.real) + 1, 0)),
        slice(max(int(low.imag), 0), max(int(high.imag) + 1, 0)),
    )


def some_of(count: int, most: int) -> Indices:
    """Every index, or an even scatter of them. A regular stride would alias with a regular structure."""
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def box_around(points: Points) -> tuple[complex, complex]:
    x, y = points.real, points.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def direction(vector: complex) -> complex:
    """Of length 1; up, for no vector at all."""
    return complex(vector / abs(vector)) if abs(vector) > 1e-12 else 1j


def dot(first: complex, second: complex) -> float:
    return float((first * np.conj(second)).real)
