"""The deflected shape, along the members' true curves."""

from typing import NamedTuple

import numpy as np

from castig_xl.drawing.diagrams import SAMPLE_NOTE, member_runs
from castig_xl.drawing.lettering import figure_text, quantity_text
from castig_xl.drawing.sample import sample_solution
from castig_xl.drawing.scene import RESULT, Label, Points, Scene
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.view import View
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import Kind
from castig_xl.model.units import ANGLE, LENGTH
from castig_xl.working.along import along_members
from castig_xl.working.ordinates import ordinates_of

MOST_CURVED = 1500  # members; past this, each is too short on the page to show its curve
_DIVISIONS, _FEW_DIVISIONS = 24, 4  # of a member: in a detailed picture, and in a plain one
# The largest movement is drawn as this share of the picture, but no more than so many pixels.
_SHARE_OF_EXTENT, _LARGEST_MOVEMENT = 0.09, 44
_ROUNDING = 1e-14  # of a typical length


class _Movements(NamedTuple):
    """For each of some points: its member, its place on the page, and how it moves along x, y and z."""

    member: Indices
    rest: Points
    moved: Array


def deflected_scene(solution: Solution, case: str | None = None) -> Scene | None:
    """None if nothing moves. A model of shafts alone gets its angle of twist."""
    sample, view = sample_solution(solution), View.of(solution)
    members, sketch = view.model.members, Sketch(view)
    twists = bool((members.kind == Kind.SHAFT).all())
    curved = twists or len(members.names) <= MOST_CURVED
    member, rest, moved = (
        _along_curves(sample, view, case, twists) if curved else _at_ends(sample, view, case)
    )
    sizes = np.linalg.norm(moved, axis=1)
    peak = int(sizes.argmax())
    if not sizes[peak] > _ROUNDING * view.geometry.typical_length:
        return None
    height = min(_SHARE_OF_EXTENT * view.extent, _LARGEST_MOVEMENT)
    if twists:
        steps = (moved * view.geometry.x[member]).sum(axis=1) * (view.geometry.y[member] @ view.axes)
    else:
        steps = moved @ view.axes
    points = rest + steps * height / sizes[peak]
    sketch.backdrop()
    if curved:
        _draw_curves(sketch, member, points)
    else:
        sketch.lines(points.reshape(-1, 2), RESULT, 0.6)
    title = "Angle of twist" if twists else "Deflected shape"
    if solution.model.exact:
        description, note = f"{title}, for typical values of the symbols.", SAMPLE_NOTE
    elif solution.structure.motions:
        description = f"{title}, in one of the positions that its free motion allows."
        note = "The structure is free to move, and is drawn where it has moved least."
    else:
        largest = quantity_text(float(sizes[peak]), view.model.units.of(ANGLE if twists else LENGTH))
        sketch.circle(points[peak], 3, RESULT, RESULT)
        sketch.label(Label(largest, colour=RESULT), points[peak], steps[peak], 6)
        description = f"{title}. The largest movement is {largest}, in member {members.names[member[peak]]}."
        note = _scale_note(height / sizes[peak] / view.scale, twists)
    sketch.names(members=False)
    sketch.triad()
    return sketch.scene(title, description, note)


def _along_curves(sample: Solution, view: View, case: str | None, twists: bool) -> _Movements:
    along = along_members(sample, case)
    profiles = [along.outline(name) for name in (("rx", "ry", "rz") if twists else ("x", "y", "z"))]
    found = ordinates_of(sample, profiles, None, _DIVISIONS if view.detailed else _FEW_DIVISIONS)
    return _Movements(found.member, view.page(found.points) + view.shift[found.member], found.values)


def _at_ends(sample: Solution, view: View, case: str | None) -> _Movements:
    members = view.model.members
    ends = np.stack([members.start, members.end], axis=1).ravel()
    return _Movements(np.arange(len(ends)) // 2, view.nodes[ends], sample.response(case).shape[ends, :3])


def _draw_curves(sketch: Sketch, member: Indices, points: Points) -> None:
    view = sketch.view
    for run in member_runs(member):
        if shift := view.shift[member[run.start]]:
            sketch.lines(points[run][[0, -1], None] - np.array([0, shift]), RESULT, 1.7)
        if view.model.members.kind[member[run.start]] == Kind.SPRING:
            sketch.spring(points[run][0], points[run][-1], RESULT)
        else:
            sketch.lines(points[run], RESULT, 2.2 * view.symbol_size if view.detailed else 0.7)


def _scale_note(times: float, twists: bool) -> str:
    if twists:
        return "The largest is marked."
    return f"Movements are drawn {figure_text(times, 2)} times their size, and the largest is marked."
