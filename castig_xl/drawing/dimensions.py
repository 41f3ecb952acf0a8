"""Chains of dimensions below and beside a structure."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from castig_xl.drawing.lettering import clipped, is_symbolic, label_size, quantity_text, value_label
from castig_xl.drawing.scene import GREY, PALE, Label
from castig_xl.drawing.sketch import MOST_NAMED, Sketch, angle_text
from castig_xl.drawing.view import View
from castig_xl.model.arrays import Value
from castig_xl.model.model import Kind, N
from castig_xl.model.units import FORCE_PER_LENGTH, LENGTH

MOST_STATIONS = 16  # in one chain; with more, only the whole length is given
_FEW_MEMBERS = 12  # among more, a detail that finds no room is left out
Station = tuple[int, Value]  # a member, and a distance along it


def _has_chains(view: View) -> bool:
    """Only where the page shows true x and y."""
    return bool(view.axes[0] == 1 and view.axes[1] == 1j)


def places_every_node(view: View) -> bool:
    """Whether the names and dimensions that are drawn fix the shape, with no table of coordinates."""
    members, coordinates = view.model.members, view.model.nodes.coordinates
    if len(coordinates) > MOST_STATIONS:
        return False
    if (members.kind == Kind.SPRING).all():  # no lengths are drawn, and in line none matter
        return bool(np.count_nonzero(np.ptp(coordinates, axis=0)) == 1)
    if _has_chains(view):
        return True
    square = (np.abs(view.geometry.x).max(axis=1) > 1 - 1e-9) & ~view.geometry.curved
    return len(members.names) <= _FEW_MEMBERS and bool((square & (members.kind != Kind.SPRING)).all())


def _draw_details(sketch: Sketch, stations: Sequence[Station]) -> None:
    """What the chains cannot give: arcs, springs, lengths in space, and positions along curves."""
    view, solution = sketch.view, sketch.view.solution
    geometry, members = solution.structure.geometry, solution.model.members
    few = len(members.names) <= _FEW_MEMBERS
    for member in range(len(members.names)) if len(members.names) <= MOST_NAMED else ():
        details = []
        if geometry.curved[member]:
            sweep = members.sweep[member] * int(np.sign(view.model.members.sweep[member]))
            radius = geometry.radius[member]
            details.append((f"radius {_length_text(view, radius)}, {angle_text(sweep)}", radius))
        elif members.kind[member] == Kind.SPRING and (compliance := members.compliance[member, N]) != 0:
            text = quantity_text(1 / compliance, view.model.units.of(FORCE_PER_LENGTH))
            details.append((text if is_symbolic(compliance) else f"k = {text}", compliance))
        elif few and not _has_chains(view) and np.abs(view.geometry.x[member]).max() > 1 - 1e-9:
            details.append((_length_text(view, geometry.length[member]), geometry.length[member]))
        origin = clipped(solution.model.nodes.names[members.start[member]], 8)
        distances = dict.fromkeys(at for m, at in stations if m == member and not _chained(view, m))
        details += [(f"load at {_length_text(view, at)} from {origin}", at) for at in distances]
        for text, value in details:
            # Loads between springs are drawn above them.
            above = members.kind[member] == Kind.SPRING and len(members.names) == 1
            sketch.beside(member, value_label(text, value, GREY, 12), not few, above)


def _chained(view: View, member: int) -> bool:
    return _has_chains(view) and not view.geometry.curved[member]


def _length_text(view: View, length: Value) -> str:
    return quantity_text(view.solution.algebra.tidy(length), view.model.units.of(LENGTH))


def draw_dimensions(sketch: Sketch, stations: Sequence[Station]) -> None:
    view, solution = sketch.view, sketch.view.solution
    _draw_details(sketch, stations)
    if not _has_chains(view) or (view.model.members.kind == Kind.SPRING).all():
        return
    typed = solution.model.nodes.coordinates
    members, along = solution.model.members, solution.structure.geometry.x
    loaded = [typed[members.start[m]] + along[m] * at for m, at in stations if _chained(view, m)]
    points = np.vstack([typed, *loaded])
    values = solution.algebra.floats(points)
    page = view.page(values)
    sketch.place_labels()
    low, high = sketch.bounds()
    for axis, position in enumerate((page.real, page.imag)):
        # A sloping member's loads are placed by x alone.
        steep = [abs(view.geometry.x[m, 1]) > 0.9 for m, _ in stations if _chained(view, m)]
        wanted = np.flatnonzero([True] * len(typed) + [flag == bool(axis) for flag in steep])
        order = wanted[np.unique(np.round(position[wanted], 3) + 0.0, return_index=True)[1]]
        if len(order) > MOST_STATIONS:
            order = order[[0, -1]]
        if len(order) > 1:
            steps = (points[b, axis] - points[a, axis] for a, b in pairwise(order))
            labels = [value_label(_length_text(view, step), step, GREY, 12) for step in steps]
            if axis:
                _chain(sketch, high.real + 18 + 1j * position[order], 1, labels)
            else:
                _chain(sketch, position[order] + 1j * (low.imag - 16), -1j, labels)


def _chain(sketch: Sketch, marks: np.ndarray, outward: complex, labels: list[Label]) -> None:
    sketch.lines(np.stack([marks - outward * 11, marks + outward * 4], axis=1), PALE, 0.8)
    sketch.lines(marks[[0, -1]], GREY, 0.8)
    sketch.lines(np.stack([marks - (3 + 3j), marks + (3 + 3j)], axis=1), GREY, 1.2)
    for (start, end), label in zip(pairwise(marks), labels, strict=True):
        if outward == -1j and label_size(label).real > abs(end - start):
            label = replace(label, size=10)
        sketch.label(label, (start + end) / 2, outward, 4)
