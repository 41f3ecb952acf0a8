"""The released structure with its redundants, and the structure under a dummy load."""

from collections.abc import Callable, Sequence

import numpy as np

from castig_xl.drawing import glyphs
from castig_xl.drawing.actions import Spot, draw_action
from castig_xl.drawing.lettering import symbol_text
from castig_xl.drawing.loads import LoadPainter
from castig_xl.drawing.scene import DUMMY, WHITE, Label, Scene
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.view import View
from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import COMPONENTS, Kind, M, N, Question, Redundant, V
from castig_xl.working.deflection import DeflectionWorking
from castig_xl.working.naming import question_phrase, redundant_name
from castig_xl.working.redundants import RedundantWorking

Painter = Callable[[Sketch, Spot, complex, int, float, Label], None]
# Where a member with one force is cut, as a fraction of its length: clear of a coil, and of a crossing.
_CUT_IN_SPRING, _CUT_IN_BAR = 0.18, 0.35
_CLEAR_OF_JOINT = 22  # pixels


def released_scene(working: RedundantWorking) -> Scene:
    symbols = [symbol_text(symbol) for symbol, _ in working.symbols]
    with working.solution.guarded():
        sketch = _released(working.solution, working.redundants, symbols)
        loads = LoadPainter(sketch, working.case)
        loads.draw()
        draw_reactions(sketch, working.redundants, symbols)
    sketch.names()
    sketch.triad()
    spoken = listed((f"{x} for the {name}" for x, name in zip(symbols, working.names, strict=True)), 12)
    title = "The released structure, with the loads and the redundants"
    return sketch.scene(title, f"{title}: {spoken}.", "Each redundant is drawn in its positive sense.")


def dummy_scene(working: DeflectionWorking) -> Scene:
    solution, question, dummy = working.solution, working.question, symbol_text(working.dummy[0])
    with solution.guarded():
        sketch = _released(solution, working.releases, [""] * len(working.releases))
    draw_dummy(sketch, question, dummy)
    sketch.names()
    sketch.triad()
    structure = "released structure" if working.releases else "structure"
    title = f"The dummy load {dummy} on the {structure}"
    description = f"{title}, for the {question_phrase(solution.model, question)}."
    if working.releases:
        description += f" Released: {listed(redundant_name(solution, r) for r in working.releases)}."
    return sketch.scene(title, description, "The real loads act too, and are not drawn.")


def draw_dummy(sketch: Sketch, question: Question, symbol: str, draw: Painter = draw_action) -> None:
    assert question.direction is not None
    axis, sign = question.direction.axis, question.direction.sign
    spot = Spot(question.node)
    if question.node is None and question.member is not None:
        spot = Spot(None, question.member, _fraction(sketch.view, question.member, question.at))
    vector = sketch.view.axes[axis % 3]
    draw(sketch, spot, vector, axis, sign, _symbol(symbol))
    if question.relative_to is not None:
        draw(sketch, Spot(question.relative_to), vector, axis, -sign, _symbol(symbol))


def draw_reactions(
    sketch: Sketch, redundants: Sequence[Redundant], symbols: Sequence[str], draw: Painter = draw_action
) -> None:
    """Those of the redundants that are reactions."""
    for redundant, symbol in zip(redundants, symbols, strict=True):
        if redundant.node is not None and redundant.direction is not None:
            axis, sign = redundant.direction.axis, redundant.direction.sign
            vector = sketch.view.support_axes(redundant.node)[axis % 3]
            draw(sketch, Spot(redundant.node), vector, axis, sign, _symbol(symbol))


def draw_cuts(sketch: Sketch, redundants: Sequence[Redundant], symbols: Sequence[str]) -> None:
    """A cut or a hinge for each of the redundants that is inside a member."""
    cuts: dict[tuple[int, float], dict[int, str]] = {}
    for redundant, symbol in zip(redundants, symbols, strict=True):
        if redundant.member is not None:
            fraction = _place_of_cut(sketch.view, redundant.member, redundant.at)
            cuts.setdefault((redundant.member, fraction), {})[redundant.component] = symbol
    for (member, fraction), forces in cuts.items():
        _cut(sketch, member, fraction, forces)


def _symbol(text: str) -> Label:
    return Label(text, colour=DUMMY, size=16, italic=True)


def _fraction(view: View, member: int, at: Value) -> float:
    return float(view.solution.algebra.floats(at) / view.geometry.length[member])


def _released(solution: Solution, redundants: Sequence[Redundant], symbols: Sequence[str]) -> Sketch:
    """Supports without their released directions, and a cut or a hinge for each internal release."""
    sketch, freedoms = Sketch(View.of(solution)), solution.structure.statics.freedoms
    held, elastic = freedoms.held.copy(), freedoms.elastic.copy()
    for redundant in redundants:
        if redundant.member is None and redundant.direction is not None:
            held[redundant.node, redundant.direction.axis] = False
            elastic[redundant.node, redundant.direction.axis] = False
    sketch.structure(held, elastic, values=False)
    draw_cuts(sketch, redundants, symbols)
    return sketch


def _place_of_cut(view: View, member: int, at: Value) -> float:
    same_throughout = view.solution.structure.carried[member].sum() == 1 and at == 0
    if not same_throughout:
        return _fraction(view, member, at)
    return _CUT_IN_SPRING if view.model.members.kind[member] == Kind.SPRING else _CUT_IN_BAR


def _cut(sketch: Sketch, member: int, fraction: float, forces: dict[int, str]) -> None:
    view = sketch.view
    # Just inside the member, so that it is plain which of those at a joint is released.
    clear = min(_CLEAR_OF_JOINT / (view.geometry.length[member] * view.scale), 0.3)
    fraction = float(np.clip(fraction, clear, 1 - clear))
    point, along = view.point(member, fraction), view.tangent(member, fraction)
    if set(forces) == {M}:
        sketch.circle(point, 4, DUMMY)
    else:
        sketch.lines(point + along * np.array([-4 - 13j, 4 - 13j, 4 + 13j, -4 + 13j]), None, 0, WHITE)
        sketch.lines(point + along * np.array([[-4 - 7j, -4 + 7j], [4 - 7j, 4 + 7j]]), DUMMY, 1.6)
    if not any(forces.values()):
        return
    plain = len(forces) == 1 and set(forces) <= ({N} if view.model.space else {N, V, M})
    for face in (-1, 1) if plain else ():
        edge = point + along * face * 6
        if M in forces:
            glyphs.couple(sketch, point, along * face, -face, DUMMY, 15, 62)
        elif N in forces:
            glyphs.arrow(sketch, edge + along * (22 * face + 10j), edge + along * 10j, DUMMY, 1.5)
        else:
            edge += along * face * 4
            glyphs.arrow(sketch, edge - along * 14j * face, edge + along * 14j * face, DUMMY, 1.5)
    text = ", ".join(x if plain else f"{x} = {COMPONENTS[c]}" for c, x in forces.items())
    sketch.label(_symbol(text), point, along * 1j, 16)
