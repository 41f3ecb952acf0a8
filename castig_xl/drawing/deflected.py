"""The deflected shape, along the members' true curves."""

import numpy as np

from castig_xl.drawing.diagrams import SAMPLE_NOTE, member_runs
from castig_xl.drawing.lettering import figure_text, quantity_text
from castig_xl.drawing.sample import sample_solution
from castig_xl.drawing.scene import RESULT, Label, Scene
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.view import View
from castig_xl.mechanics.solution import Solution
from castig_xl.model.structure import Kind
from castig_xl.model.units import ANGLE, LENGTH
from castig_xl.working.along import along_members
from castig_xl.working.ordinates import ordinates_of

MOST_CURVED = 1500  # members; past this, each is too short on the page to show its curve


def deflected_scene(solution: Solution, case: str | None = None) -> Scene | None:
    """None if nothing moves. A model of shafts alone gets its angle of twist."""
    sample, view = sample_solution(solution), View.of(solution)
    members, sketch = view.model.members, Sketch(view)
    twists = bool((members.kind == Kind.SHAFT).all())
    if curved := twists or len(members.names) <= MOST_CURVED:
        along = along_members(sample, case)
        profiles = [along.profile("r" * twists + axis) for axis in "xyz"]
        found = ordinates_of(sample, profiles, None, 24 if view.detailed else 4)
        member, moved = found.member, found.values
        rest = view.page(found.points) + view.shift[member]
    else:
        ends = np.stack([members.start, members.end], axis=1).ravel()
        member, moved, rest = (
            np.arange(len(ends)) // 2,
            sample.response(case).displacements[ends, :3],
            view.nodes[ends],
        )
    sizes = np.linalg.norm(moved, axis=1)
    peak = int(sizes.argmax())
    if not sizes[peak] > 1e-14 * view.geometry.typical_length:
        return None
    height = min(0.09 * view.extent, 44)
    if twists:
        steps = (moved * view.geometry.x[member]).sum(axis=1) * (view.geometry.y[member] @ view.axes)
    else:
        steps = moved @ view.axes
    points = rest + steps * height / sizes[peak]
    sketch.backdrop()
    if curved:
        for run in member_runs(member):
            if shift := view.shift[member[run.start]]:
                sketch.lines(points[run][[0, -1], None] - np.array([0, shift]), RESULT, 1.7)
            if members.kind[member[run.start]] == Kind.SPRING:
                sketch.spring(points[run][0], points[run][-1], RESULT)
            else:
                sketch.lines(points[run], RESULT, 2.2 * view.symbol_size if view.detailed else 0.7)
    else:
        sketch.lines(points.reshape(-1, 2), RESULT, 0.6)
    title, where = "Angle of twist" if twists else "Deflected shape", members.names[member[peak]]
    if solution.model.exact:
        description, note = f"{title}, for typical values of the symbols.", SAMPLE_NOTE
    else:
        largest = quantity_text(float(sizes[peak]), view.model.units.of(ANGLE if twists else LENGTH))
        sketch.circle(points[peak], 3, RESULT, RESULT)
        sketch.label(Label(largest, colour=RESULT), points[peak], steps[peak], 6)
        description = f"{title}. The largest movement is {largest}, in member {where}."
        times = figure_text(height / sizes[peak] / view.scale, 2)
        note = (
            "The largest is marked."
            if twists
            else f"Movements are drawn {times} times their size, and the largest is marked."
        )
    sketch.names(members=False)
    sketch.triad()
    return sketch.scene(title, description, note)
