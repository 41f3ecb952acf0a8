"""One force, moment or movement at a point of a sketch."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from castig_xl.drawing import glyphs
from castig_xl.drawing.canvas import direction, dot
from castig_xl.drawing.scene import Label
from castig_xl.drawing.sketch import ALL_SIDES, Sketch
from castig_xl.drawing.view import clearance, clearest

# In pixels, at the full size of symbols.
ARROW_LENGTH = 48
_COUPLE_RADIUS = 22
_GAP = 5.0  # between an arrow and its point
_BESIDE = 13  # between an arrow and the member that it runs beside
_SHORT_ARROW, _WIDER_RADII, _RING_SHIFTS = 34, (26, 34), (0, 22, -22)  # for one that is drawn among loads
_COST_OF_BESIDE = 14  # as much as crossing a line or two
_LEAST_SIZE = 0.5  # supports may shrink further, but an arrow must still show its sense
_SHORT_SPREAD = 55  # degrees either side of the middle of a couple's arc
# In degrees, from the nearest member.
_IN_LINE = 3  # a moment about such a line is a torque
_OVERLAPPING = 12  # an arrow so near would lie on the member
_ROOM_FOR_ARROW, _ROOM_FOR_COUPLE = 32, 90
_WORDS = {1: "to the right", 1j: "upward", -1: "to the left", -1j: "downward"}


@dataclass(frozen=True)
class Spot:
    """A node, or a point a fraction of the way along a member."""

    node: int | None = None
    member: int = 0
    fraction: float = 0.0


class _Surroundings(NamedTuple):
    """The sides of a point that members leave by, that anything has taken, and that supports stand on."""

    point: complex
    members: list[complex]
    taken: list[complex]
    standing: list[tuple[complex, float]]


def draw_action(
    sketch: Sketch,
    spot: Spot,
    vector: complex,
    axis: int,
    sign: float,
    label: Label,
    length: float = ARROW_LENGTH,
    dashed: bool = False,
) -> None:
    """A force or moment in the direction `axis`, whose positive sense on the page is `vector`."""
    around, colour = _surroundings(sketch, spot), label.colour
    along, size = direction(vector * sign), max(sketch.view.symbol_size, _LEAST_SIZE)
    turns = axis >= 3
    if turns and not sketch.view.model.space:
        side = clearest(ALL_SIDES, around.taken, _ROOM_FOR_COUPLE)
        anchor = glyphs.couple(sketch, around.point, side, sign, colour, _COUPLE_RADIUS * size, dashed=dashed)
    elif turns and min(clearance(along, around.members), clearance(-along, around.members)) < _IN_LINE:
        anchor, side = glyphs.ring(sketch, around.point, along, colour), 1j
    else:
        point, side, start = _place_for_arrow(around, along, settles=dashed)
        near, anchor = point + side * start, point + side * (start + length * size)
        tail, tip = (near, anchor) if side == along else (anchor, near)
        glyphs.arrow(sketch, tail, tip, colour, 2 * size, double=turns, dashed=dashed)
    around.taken.append(side)
    if label.text:
        sketch.label(label, anchor, side, gap=4)


def draw_among_loads(
    sketch: Sketch, spot: Spot, vector: complex, axis: int, sign: float, label: Label
) -> None:
    """As `draw_action`, but wherever it hides least of what is drawn already."""
    around, colour = _surroundings(sketch, spot), label.colour
    along, size = direction(vector * sign), max(sketch.view.symbol_size, _LEAST_SIZE)
    if axis >= 3 and not sketch.view.model.space:
        arc = np.exp(1j * np.radians(np.linspace(-_SHORT_SPREAD, _SHORT_SPREAD, 11)))
        side, radius = min(
            ((side, radius * size) for radius in _WIDER_RADII for side in ALL_SIDES),
            key=lambda place: sketch.ink_under(around.point + place[0] * place[1] * arc) + place[1] / 4,
        )
        anchor = glyphs.couple(sketch, around.point, side, sign, colour, radius, _SHORT_SPREAD)
        for end in arc[[0, -1]]:
            sketch.keep_clear(around.point + side * radius * end, 8)
    elif axis >= 3 and min(clearance(way, around.members) for way in (along, -along)) < _IN_LINE:
        across = along * 1j * np.linspace(-26, 26, 11)
        centres = (around.point + along * shift for shift in _RING_SHIFTS)
        centre = min(centres, key=lambda at: sketch.ink_under(at + across) + abs(at - around.point) / 4)
        anchor, side = glyphs.ring(sketch, centre, along, colour), direction(centre - around.point)
    else:
        near, anchor = _clearest_arrow(sketch, around, along, _SHORT_ARROW * size)
        side = direction(anchor - near)
        tail, tip = (near, anchor) if dot(side, along) > 0 else (anchor, near)
        glyphs.arrow(sketch, tail, tip, colour, 2 * size, double=axis >= 3)
        sketch.keep_clear(tip - along * 3, 8)
    around.taken.append(side)
    sketch.label(label, anchor, side, gap=3)


def _clearest_arrow(
    sketch: Sketch, around: _Surroundings, along: complex, length: float
) -> tuple[complex, complex]:
    """Its nearer and further ends: on its line of action, beyond any support, or else just beside it."""
    places = []
    for side in (-along, along):
        support = max((reach for at, reach in around.standing if dot(at, side) > 0.9), default=0)
        for aside in (0, _BESIDE, -_BESIDE):
            near = around.point + side * (_GAP + support + aside * 1j)
            ink = sketch.ink_under(near + side * np.linspace(6, length + 10, 13))
            places.append((ink + _COST_OF_BESIDE * bool(aside), near, near + side * length))
    return min(places, key=lambda place: place[0])[1:]


def _surroundings(sketch: Sketch, spot: Spot) -> _Surroundings:
    view, node = sketch.view, spot.node
    if node is not None:
        return _Surroundings(
            complex(view.nodes[node]), view.leaving(node), sketch.taken(node), sketch.standing[node]
        )
    tangent = view.tangent(spot.member, spot.fraction)
    return _Surroundings(view.point(spot.member, spot.fraction), [tangent, -tangent], [tangent, -tangent], [])


def _place_for_arrow(around: _Surroundings, along: complex, settles: bool) -> tuple[complex, complex, float]:
    """A point on its line, the side of that point on which it lies, and how far out it starts."""
    side = clearest([-along, along], around.taken, _ROOM_FOR_ARROW)
    if settles:  # a settlement is drawn beyond its support
        side = next((at for at, _ in around.standing if abs(dot(at, along)) > 0.99), side)
        side = along if dot(side, along) > 0 else -along
    if clearance(side, around.members) >= _OVERLAPPING:
        support = max((reach for at, reach in around.standing if dot(at, side) > 0.9), default=0)
        return around.point, side, _GAP + support
    # Members lie on both sides, so the arrow runs beside them.
    above = along * 1j if (along * 1j).imag >= 0 else along * -1j
    return around.point + _BESIDE * above, along, _GAP


def sense_words(vector: complex, axis: int, sign: float, space: bool) -> str:
    """For the text alternative."""
    if axis >= 3 and space:
        return "as a moment"
    if axis >= 3:
        return "counter-clockwise" if sign > 0 else "clockwise"
    along = direction(vector * sign)
    return next((word for side, word in _WORDS.items() if abs(along - side) < 1e-6), "at an angle")
