"""What a hand solution is set out from, drawn over the problem: origins, signs, unit loads, redundants."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from castig_xl.drawing import glyphs
from castig_xl.drawing.actions import draw_among_loads
from castig_xl.drawing.canvas import direction, dot
from castig_xl.drawing.lettering import symbol_text
from castig_xl.drawing.releases import draw_cuts, draw_dummy, draw_reactions
from castig_xl.drawing.scene import RESULT, Label, Points
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.view import View
from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Question, Redundant
from castig_xl.working.naming import question_phrase, redundant_name

# In pixels.
_FIBRE_GAP, _FIBRE_INSET = 7, 14  # from the member, and from its ends
_PLUS_GAP, _PLUS_ARM = 9, 3.5
_ARROW_LENGTH, _LETTER_GAP = 38, 9
_ARROW_GAPS = (18, 26, 35, 42, 49, 62)
_INK_OF_A_LINE, _COST_UNDER_TAIL = 2.5, 12
_COST_OF_A_PIXEL, _COST_OF_OTHER_SIDE = 0.22, 5.0  # where a cell of ink under the arrow costs 1


class Origin(NamedTuple):
    """`variable` is "" where only the sign matters. A member that `bends` has its positive side marked."""

    member: int
    variable: str
    bends: bool


@dataclass(frozen=True)
class SettingOut:
    """Each unit load and each redundant comes after its label."""

    origins: Sequence[Origin] = ()
    unit_loads: Sequence[tuple[str, Question]] = ()
    redundants: Sequence[tuple[str, Redundant]] = ()

    def draw(self, sketch: Sketch) -> None:
        """After the real loads, which have the first claim to room."""
        symbols, redundants = [symbol_text(x) for x, _ in self.redundants], [r for _, r in self.redundants]
        draw_cuts(sketch, redundants, symbols)
        draw_reactions(sketch, redundants, symbols, draw_among_loads)
        for label, question in self.unit_loads:
            draw_dummy(sketch, question, _lettered(label), draw_among_loads)
        for places in [_draw_fibre(sketch, origin.member) for origin in self.origins if origin.bends]:
            _draw_plus(sketch, places)
        for origin in self.origins:
            if origin.variable:
                _draw_origin(sketch, origin.member, symbol_text(origin.variable))

    def legend(self, solution: Solution) -> Iterator[str]:
        """For a sighted reader."""
        if variables := dict.fromkeys(symbol_text(each.variable) for each in self.origins if each.variable):
            yield f"{' or '.join(variables)} is measured from the tail of its arrow."
        if any(origin.bends for origin in self.origins):
            yield "Positive M stretches the dashed side (+)."
        if dummies := dict.fromkeys(_lettered(label.split()[0]) for label, _ in self.unit_loads):
            one = len(self.unit_loads) == 1
            yield f"{listed(dummies)} {'is the' if one else 'marks each'} unit load."
        yield from self._redundants_in_words(solution)

    def spoken(self, view: View) -> Iterator[str]:
        """For the text alternative."""
        model = view.solution.model
        for member, variable, bends in self.origins:
            start = model.nodes.names[model.members.start[member]]
            facts = [f"{symbol_text(variable)} runs from {start}"] if variable else []
            facts += [f"positive M stretches the {_side_words(view, member)}"] if bends else []
            yield f"In {model.members.names[member]}, {listed(facts)}."
        for label, question in self.unit_loads:
            dummy = _lettered(label.split()[0])
            yield f"A unit load {dummy} acts for the {question_phrase(model, question)}."
        yield from self._redundants_in_words(view.solution)

    def _redundants_in_words(self, solution: Solution) -> Iterator[str]:
        named = [f"{symbol_text(x)} is {redundant_name(solution, each)}" for x, each in self.redundants]
        if named:
            yield f"Redundant{'s' if len(named) > 1 else ''}: {'; '.join(named)}."


def _lettered(label: str) -> str:
    return re.sub(r"\w+", lambda name: symbol_text(name[0]), label)


def _positive_sides(view: View, member: int, fractions: np.ndarray) -> Points:
    """The page directions of the face that a positive M stretches, which is local -y."""
    sides = -(view.frames(np.array([member]), fractions)[0, :, 1] @ view.axes)
    return np.asarray(np.exp(1j * np.angle(sides)))


def _side_words(view: View, member: int) -> str:
    if view.geometry.curved[member]:
        return "inside" if view.model.members.sweep[member] < 0 else "outside"
    side = _positive_sides(view, member, np.array([0.5]))[0]
    if abs(side.imag) > 0.5:
        return "underside" if side.imag < 0 else "top"
    return "right side" if side.real > 0 else "left side"


def _length(view: View, member: int) -> float:
    """On the page."""
    return max(float(np.abs(np.diff(view.path(member, np.linspace(0, 1, 25)))).sum()), 1.0)


def _half_width(sketch: Sketch, member: int) -> float:
    return 12 * sketch.view.symbol_size if sketch.is_solid(member) else 0.0


def _draw_fibre(sketch: Sketch, member: int) -> Points:
    """A dashed line along the positive side. Returns the places for its plus sign, the best first."""
    view = sketch.view
    inset = min(_FIBRE_INSET / _length(view, member), 0.2)
    fractions = np.linspace(inset, 1 - inset, 25)
    sides = _positive_sides(view, member, fractions)
    fibre = view.path(member, fractions) + sides * (_FIBRE_GAP + _half_width(sketch, member))
    sketch.lines(fibre, RESULT, 1.1, dashed=True)
    return np.asarray((fibre + sides * _PLUS_GAP)[[19, 17, 21, 15, 12, 23, 8, 4]])


def _draw_plus(sketch: Sketch, places: Points) -> None:
    place = min(places, key=lambda at: round(sketch.ink_under(at + np.array([0, 4, -4]))))
    sketch.lines(place + _PLUS_ARM * np.array([[-1, 1], [-1j, 1j]]), RESULT, 1.6)
    sketch.keep_clear(place, 2 * _PLUS_ARM)


def _draw_origin(sketch: Sketch, member: int, variable: str) -> None:
    """An arrow beside the start of the member, as near to it as there is room."""
    view = sketch.view
    fractions = np.linspace(0, min(_ARROW_LENGTH / _length(view, member), 0.55), 13)
    path, sides = view.path(member, fractions), _positive_sides(view, member, fractions)

    def letter_place(line: Points) -> complex:
        return complex(line[-1] + direction(line[-1] - line[-2]) * _LETTER_GAP)

    node = int(view.model.members.start[member])
    obstacles = [*sketch.standing[node], *((side, np.inf) for side in view.leaving(node))]

    def cost(offset: float) -> tuple[bool, float]:
        line, side = path + sides * offset, sides[0] * np.sign(offset)
        blocked = any(dot(way, side) > 0.9 and abs(offset) < reach + 5 for way, reach in obstacles)
        # Its tail may stand on the shaft of a load through the origin, but not on its head.
        ink = _COST_UNDER_TAIL * max(sketch.ink_under(line[:1]) - _INK_OF_A_LINE, 0)
        ink += sketch.ink_under(line[2:]) + 2 * sketch.ink_under(
            letter_place(line) + np.array([-3j, 1.5j, 6j])
        )
        return blocked, ink + _COST_OF_A_PIXEL * abs(offset) + _COST_OF_OTHER_SIDE * (offset < 0)

    gaps = (gap + _half_width(sketch, member) for gap in _ARROW_GAPS)
    offset = min((way * gap for gap in gaps for way in (1, -1)), key=cost)
    line, outward = path + sides * offset, sides[0] * np.sign(offset)
    sketch.lines([line[0] - outward * 5, line[0] + outward * 5], RESULT, 1.6)
    glyphs.curved_arrow(sketch, line, RESULT, 1.3)
    sketch.text(Label(variable, letter_place(line) + 1.5j, RESULT, 16, italic=True))
