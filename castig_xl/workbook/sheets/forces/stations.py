"""Where the integrands are sampled, so that every ∫ F f ds / stiffness becomes a weighted sum.

The rules are Lobatto's, which include both ends and the middle. Three points is Simpson's rule. Five are
exact for the product of two cubics, and the longer ones take arcs and tapers to rounding error.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import Legendre

from castig_xl.model.structure import MY, VZ, Kind, M, N, T, V
from castig_xl.model.units import LENGTH
from castig_xl.workbook.engine.live_values import (
    LiveValue,
    Number,
    absolute,
    dot,
    exceeds,
    is_zero,
    smallest,
    total,
    value_of,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.loading.sheet import LoadingSheet
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.working.table import Column

ARC_POINTS, TAPER_POINTS = 17, 33
# The rule's error is about the square of the last terms that it resolves. This keeps eight figures.
LARGEST_TAIL = 5e-5


@dataclass(frozen=True)
class StationRun:
    """One internal force along one segment of a member. Its stations are `count` rows from `first`."""

    member: int
    component: int
    start: Number
    end: Number
    first: int
    count: int

    @property
    def rows(self) -> range:
        return range(self.first, self.first + self.count)


@cache
def rule(count: int) -> list[tuple[float, float]]:
    """Places from 0 to 1, each with its weight."""
    if count == 1:
        return [(0.5, 1.0)]
    polynomial = Legendre.basis(count - 1)
    inner = polynomial.deriv().roots().real
    inner -= polynomial.deriv()(inner) / polynomial.deriv(2)(inner)
    places = np.array([-1, *((inner - inner[::-1]) / 2), 1])
    weights = 1 / (count * (count - 1) * polynomial(places) ** 2)
    return list(zip(((places + 1) / 2).tolist(), weights.tolist(), strict=True))


def weight_of(count: int, point: int, length: Number) -> Number:
    if count == 3:
        return length * (4.0 if point == 1 else 1.0) / 6
    return length * rule(count)[point][1]


def is_too_steep(flexibilities: Sequence[Number]) -> LiveValue:
    """Whether a taper has outrun its stations, by the last two terms of its Legendre series."""
    count = len(flexibilities)
    places = np.array([2 * place - 1 for place, _ in rule(count)])
    tails = (dot(Legendre.basis(k)(places).round(8).tolist(), flexibilities) for k in (count - 2, count - 1))
    return exceeds(total(map(absolute, tails)), LARGEST_TAIL * total(flexibilities))


def stretches(layout: MembersSheet, loading: LoadingSheet, page: Page, with_rigid: bool) -> list[StationRun]:
    """With `with_rigid`, also for the forces that store no energy."""
    found: list[StationRun] = []
    first = 0
    for member, edges in enumerate(_segment_edges(layout, loading, page)):
        for component in _components(layout, loading, member, with_rigid):
            count = _points(layout, loading, member, component)
            for start, end in pairwise(edges):
                found.append(StationRun(member, component, start, end, first, count))
                first += count
    return found


def _components(layout: MembersSheet, loading: LoadingSheet, member: int, with_rigid: bool) -> Iterator[int]:
    structure = layout.structure
    strains = next(iter(loading.cases.values())).strains.get(member, [0.0] * 3)
    strained = {N: not is_zero(strains[0] + strains[2]), M: not is_zero(strains[1])}
    for component in (M, MY, T, N, V, VZ):
        stores = structure.compliance[member, component] != 0 or strained.get(component)
        if structure.carried[member, component] and (
            stores or (with_rigid and structure.rigid[member, component])
        ):
            yield component


def _points(layout: MembersSheet, loading: LoadingSheet, member: int, component: int) -> int:
    structure = layout.structure
    shaped = layout.tabulated[member] and not structure.geometry.curved[member]
    if shaped or any(
        tapered == member for tapered, _ in (*layout.model.members.tapers, *layout.model.members.varying)
    ):
        return TAPER_POINTS
    if layout.tabulated[member]:
        return ARC_POINTS
    degree = max((load.degree for load in loading.span_loads.get(member, ())), default=1)
    return (1, 3, 5, 5)[degree if component in (M, MY) else degree - 1]


def _segment_edges(layout: MembersSheet, loading: LoadingSheet, page: Page) -> list[Sequence[Number]]:
    """The marks are sorted by formula, so loads may be moved past one another."""
    marks: list[list[Number]] = []
    for member in range(layout.count):
        own = [mark for load in loading.span_loads.get(member, ()) for mark in load.marks]
        marks.append(
            own
            if any(isinstance(mark, LiveValue) for mark in own)
            else [*{round(value_of(m), 13) for m in own}]
        )
    owners = [member for member, own in enumerate(marks) for _ in own]
    edges: list[Sequence[Number]] = [[0.0, length] for length in layout.length]
    if not owners:
        return edges
    unit, names = layout.unit(LENGTH), layout.model.members.names
    note = (
        "Members are integrated in segments between these points. Where two coincide, a segment has no "
        "length."
    )
    grid = page.table("Points at which a load starts, ends or acts", len(owners), note)
    grid.labels("Member", [names[member] for member in owners])
    listed = grid.column(Column("Position", unit), [mark for own in marks for mark in own])
    ranked = []
    for row, member in enumerate(owners):
        first = owners.index(member)
        ranked.append(smallest(listed.rows(first, first + len(marks[member])), float(row - first + 1)))
    ordered = grid.column(Column("In order", unit), ranked)
    for member in dict.fromkeys(owners):
        first = owners.index(member)
        edges[member] = [0.0, *ordered.rows(first, first + len(marks[member])), layout.length[member]]
    return edges


def is_spring(layout: MembersSheet, member: int) -> bool:
    return bool(layout.model.members.kind[member] == Kind.SPRING)
