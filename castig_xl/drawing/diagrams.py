"""Diagrams of axial force, shear, torque and bending moment, with their key values."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from castig_xl.drawing.canvas import direction
from castig_xl.drawing.lettering import figure_text, quantity_text, value_label
from castig_xl.drawing.sample import sample_solution
from castig_xl.drawing.scene import GREY, LOAD, PALE, RESULT, Points, Scene
from castig_xl.drawing.shares import colour_members
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.view import View
from castig_xl.errors import ClosedFormError, OverBudgetError, listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Indices, Value
from castig_xl.model.model import COMPONENTS, MY, VZ, M, N, T, V
from castig_xl.working.bars import plain_bars
from castig_xl.working.naming import force_dimension
from castig_xl.working.ordinates import Ordinates, ordinates
from castig_xl.working.segments import Segment, segments
from castig_xl.working.table import in_unit

NAMES = {N: "Axial force", V: "Shear force", VZ: "Shear force", T: "Torque", M: "Bending moment"}
NAMES[MY] = NAMES[M]
MOST_LABELLED = 30  # members; past this only the extremes are written
LONGEST_VALUE = 26  # characters; a longer value is left to the tables
MOST_OPERATIONS = 150  # in an untidied force that could still come out short enough for a label
SAMPLE_NOTE = "The shape is for typical values of the symbols."
_ROUNDING = 1e-10  # a force that is this share of the largest is zero
_COLOUR_OF_SIGN = {1: RESULT, -1: LOAD, 0: GREY}
# The largest value, in pixels: on a straight line of members, and at most on a frame.
_BEAM_HEIGHT, _FRAME_HEIGHT = 50, 56
# On a frame it is also kept within these shares, or the diagrams of neighbours would overlap.
_SHARE_OF_MEMBER, _SHARE_OF_EXTENT = 0.24, 0.17
_MOST_UNCROWDED = 8  # members; among more, a value that finds no room is left out


@dataclass(frozen=True)
class _KeyValue:
    """`inward` points from the value's place into the stretch that it belongs to: +1, −1 or 0."""

    member: int
    fraction: float
    value: Value
    inward: int = 0


def force_scenes(solution: Solution, case: str | None = None) -> list[Scene]:
    """One for each internal force that is not zero throughout."""
    sample, scenes = sample_solution(solution), []
    response = sample.response(case)
    with solution.guarded():
        if plain_bars(response).all():
            return [_bar_forces(solution, case)] if response.axial.any() else []
        view = View.of(solution, None)
        for component in (c for c in (N, V, VZ, T, M, MY) if sample.structure.carried[:, c].any()):
            found = ordinates(sample, COMPONENTS[component], case, divisions=24 if view.detailed else 1)
            lever = view.geometry.typical_length if component >= 3 else 1
            if np.abs(found.values).max() > _ROUNDING * response.force_scale * lever:
                scenes.append(_Diagram(view, case, component, found).scene())
    return scenes


def _title(solution: Solution, component: int) -> str:
    unit = solution.model.units.of(force_dimension(component)).name
    return f"{NAMES[component]} {COMPONENTS[component]}" + (f" [{unit}]" if unit else "")


def _bar_forces(solution: Solution, case: str | None) -> Scene:
    sketch = Sketch(view := View.of(solution))
    forces, names = sample_solution(solution).response(case).axial, solution.model.members.names
    unit, title = solution.model.units.of(force_dimension(N)), _title(solution, N)
    if len(names) > 2 * MOST_LABELLED:
        return _coloured(sketch, N, forces)
    typed = solution.algebra.tidy(solution.response(case).axial)
    signs = np.where(np.abs(forces) > _ROUNDING * np.abs(forces).max(), np.sign(forces), 0)
    texts = [
        quantity_text(force, unit, named=False) if on else "0" for force, on in zip(typed, signs, strict=True)
    ]
    colours = [_COLOUR_OF_SIGN[sign] for sign in signs]
    for member, colour in enumerate(colours):
        width = 1.4 + 3 * abs(forces[member]) / np.abs(forces).max()
        sketch.member(member, colour if signs[member] else PALE, width * view.symbol_size)
    sketch.supports(values=False)
    sketch.joints()
    for member, colour in enumerate(colours):
        if len(texts[member]) <= LONGEST_VALUE:
            sketch.beside(
                member, value_label(texts[member], typed[member], colour), len(names) > MOST_LABELLED
            )
    sketch.names(members=False)
    spoken = listed((f"{name} {text}" for name, text in zip(names, texts, strict=True)), 24)
    note = "Tension is positive and blue; compression is negative and red."
    if solution.model.exact:
        note += " The colours are for typical values of the symbols."
    return sketch.scene(title, f"{title} in each member: {spoken}.", note)


def _coloured(sketch: Sketch, component: int, values: Array) -> Scene:
    """For members too many for a diagram each."""
    solution = sketch.view.solution
    unit, title = solution.model.units.of(force_dimension(component)), _title(solution, component)
    colour_members(sketch, values, lambda value: figure_text(in_unit(value, unit), 3))
    least, greatest = (figure_text(in_unit(float(value), unit)) for value in (values.min(), values.max()))
    note = f"Each member is coloured by its largest value; these run from {least} to {greatest}."
    if solution.model.exact:
        note += " They are for typical values of the symbols."
    return sketch.scene(title, f"{title}. {note}", note)


def member_runs(member: Indices) -> list[slice]:
    """The ordinates of each member in turn."""
    starts = np.flatnonzero(np.diff(member, prepend=-1))
    return [slice(a, b) for a, b in zip(starts, [*starts[1:], len(member)], strict=True)]


class _Diagram:
    def __init__(self, view: View, case: str | None, component: int, found: Ordinates) -> None:
        self._view, self._case, self._component, self._found = view, case, component, found
        self._fractions = found.at / view.geometry.length[found.member]
        self._peak = float(np.abs(found.values).max())
        typical = float(np.median(view.geometry.length)) * view.scale
        in_line = np.ptp(view.nodes.imag) < 1 and not view.geometry.curved.any()
        on_a_frame = min(_SHARE_OF_MEMBER * typical, _SHARE_OF_EXTENT * view.extent, _FRAME_HEIGHT)
        self._height = _BEAM_HEIGHT if in_line else on_a_frame

    def _places(self, members: Indices, fractions: Array) -> tuple[Points, Points]:
        """Points on members, and the step on the page for the largest positive value."""
        view, component = self._view, self._component
        axis = view.frames(members, fractions[:, None])[:, 0, 2 if component in (VZ, MY) else 1] @ view.axes
        axis = axis * view.geometry.senses[members, component]
        step = np.exp(1j * np.angle(axis)) * self._height * (-1 if component == M else 1)
        return view.paths(members, fractions[:, None])[:, 0], step

    def scene(self) -> Scene:
        view, found, component = self._view, self._found, self._component
        sketch, runs = Sketch(view), member_runs(found.member)
        if not view.detailed:
            largest = np.array([run.start + np.abs(found.values[run]).argmax() for run in runs])
            return _coloured(sketch, component, found.values[largest])
        feet, step = self._places(found.member, self._fractions)
        tops = feet + step * found.values / self._peak
        for run in runs:
            if np.abs(found.values[run]).max() > 1e-9 * self._peak:
                sketch.lines(np.concatenate([tops[run], feet[run][::-1]]), RESULT, 1.4, RESULT, 0.14)
                sketch.reserve(tops[run], feet[run])
        sketch.outline()
        spoken = self._write(sketch)
        sketch.names(members=False)
        sketch.triad()
        title = _title(view.solution, component)
        notes = ["Drawn on the side in tension."] if component in (M, MY) else []
        if view.solution.model.exact:
            notes.append(SAMPLE_NOTE)
        return sketch.scene(
            title, f"{title}. Key values: {listed(spoken, 16) or 'see the tables'}.", " ".join(notes)
        )

    def _write(self, sketch: Sketch) -> list[str]:
        view, solution = self._view, self._view.solution
        unit = solution.model.units.of(force_dimension(self._component))
        written: list[tuple[str, complex]] = []
        spoken, last = [], None
        for key in self._key_values():
            size, text = (
                float(solution.algebra.floats(key.value)),
                quantity_text(key.value, unit, named=False),
            )
            (foot,), (step,) = self._places(np.array([key.member]), np.array([key.fraction]))
            top = complex(foot + step * size / self._peak)
            known = any(text == other and abs(top - place) < 3 for other, place in written)
            known |= key.inward == 0 and (key.member, text) == last
            last = (key.member, text)
            if abs(size) < 1e-6 * self._peak or known or len(text) > LONGEST_VALUE:
                continue
            written.append((text, top))
            side = direction(step * np.sign(size)) + 0.4 * key.inward * view.tangent(key.member, key.fraction)
            crowded = len(solution.model.members.names) > _MOST_UNCROWDED and abs(size) < self._peak * 0.999
            sketch.label(value_label(text, key.value, RESULT, 12), top, side, 3, optional=crowded)
            spoken.append(f"{text} in {solution.model.members.names[key.member]}")
        return spoken

    def _key_values(self) -> Iterator[_KeyValue]:
        solution, found, fractions = self._view.solution, self._found, self._fractions
        values, exact = found.values, solution.model.exact
        unknowns = solution.response(self._case).unknowns if exact else ()
        if any(force.count_ops() > MOST_OPERATIONS for force in unknowns):
            return
        if len(solution.model.members.names) > MOST_LABELLED // (3 if solution.model.space else 1):
            for k in () if exact else (values.argmin(), values.argmax()):
                yield _KeyValue(found.member[k], fractions[k], float(values[k]))
            return
        for member in map(int, np.flatnonzero(solution.structure.carried[:, self._component])):
            try:
                cut = segments(solution, solution.response(self._case), (), [member], neglected=True)
                for segment in cut:
                    yield from _along(segment) if segment.component == self._component else ()
            except OverBudgetError:
                raise
            except ClosedFormError:
                continue  # its loads have no known order, so its values hold for the sample alone
        rise = np.diff(values)
        inside = (np.diff(found.member) == 0) & (np.diff(found.at) != 0) & (np.abs(rise) > 1e-12 * self._peak)
        for k in () if exact else np.flatnonzero(inside[:-1] & inside[1:] & (rise[:-1] * rise[1:] < 0)) + 1:
            yield _KeyValue(found.member[k], fractions[k], float(values[k]))


def _along(segment: Segment) -> Iterator[_KeyValue]:
    """A segment's ends, or its middle if it is level; in closed form, also the vertex of a parabola."""
    algebra, force = segment.solution.algebra, segment.force
    places = [(segment.start, 1), (segment.end, -1)]
    if force.extra is None and set(force.terms) <= {(0, 0)}:
        places = [((segment.start + segment.end) / 2, 0)]
    elif algebra.exact and force.extra is None and set(force.terms) - {(0, 0), (1, 0)} == {(2, 0)}:
        vertex = algebra.tidy(-force.terms.get((1, 0), 0) / (2 * force.terms[2, 0]))
        if algebra.floats(segment.start) < algebra.floats(vertex) < algebra.floats(segment.end):
            places.append((vertex, 0))
    elif algebra.exact and segment.rod.curved:
        places.append(((segment.start + segment.end) / 2, 0))
    for x, inward in places:
        value = algebra.tidy(force(x)) if algebra.exact else float(force(x))
        yield _KeyValue(segment.member, float(algebra.floats(x / segment.rod.span)), value, inward)
