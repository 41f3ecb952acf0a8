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

from castig_xl.model.model import MY, VZ, M, N, T, V
from castig_xl.model.units import LENGTH
from castig_xl.workbook.engine.live_values import (
    LiveValue,
    Number,
    absolute,
    dot,
    exceeds,
    smallest,
    total,
    value_of,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.loading.sheet import LoadingSheet
from castig_xl.workbook.sheets.loading.spans import POINT_DEGREE
from castig_xl.workbook.sheets.loading.strains import strains_in
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.working.table import Column

SIMPSON_POINTS, ARC_POINTS, TAPER_POINTS = 3, 17, 33
# By the degree of a force's diagram, the points that are exact for the product of two such.
POLYNOMIAL_POINTS = (1, SIMPSON_POINTS, 5, 5)
# The rule's error is about the square of the last terms that it resolves. This keeps eight figures.
LARGEST_TAIL = 5e-5
TAIL_DECIMALS = 8  # keep the formula of that test short
# Fixed marks that agree to this many decimals are one.
MARK_DECIMALS = 13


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

    @property
    def is_sampled(self) -> bool:
        """Whether the force can vary along it."""
        return self.count > 1

    def samples(self) -> Iterator[tuple[float, Number]]:
        """For each station, how far along the segment it lies, from 0 to 1, and its length ds."""
        length = self.end - self.start
        for point, (share, weight) in enumerate(rule(self.count)):
            if self.count == SIMPSON_POINTS:
                # Spelt as the textbooks have it.
                yield share, length * (1.0, 4.0, 1.0)[point] / 6
            else:
                yield share, length * weight

    def position(self, share: float) -> Number:
        return self.end if share == 1 else self.start + share * (self.end - self.start)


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


def is_too_steep(flexibilities: Sequence[Number]) -> LiveValue:
    """Whether a taper has outrun its stations, by the last two terms of its Legendre series."""
    count = len(flexibilities)
    places = np.array([2 * place - 1 for place, _ in rule(count)])
    last_terms = (Legendre.basis(degree)(places).round(TAIL_DECIMALS) for degree in (count - 2, count - 1))
    tails = (dot(term.tolist(), flexibilities) for term in last_terms)
    return exceeds(total(map(absolute, tails)), LARGEST_TAIL * total(flexibilities))


def station_runs(
    members: MembersSheet, loading: LoadingSheet, page: Page, with_rigid: bool
) -> list[StationRun]:
    """With `with_rigid`, also for the forces that store no energy."""
    found: list[StationRun] = []
    first = 0
    for member, edges in enumerate(_segment_edges(members, loading, page)):
        for component in _components(members, loading, member, with_rigid):
            count = _points(members, loading, member, component)
            for start, end in pairwise(edges):
                found.append(StationRun(member, component, start, end, first, count))
                first += count
    return found


def _components(members: MembersSheet, loading: LoadingSheet, member: int, with_rigid: bool) -> Iterator[int]:
    structure = members.structure
    for component in (M, MY, T, N, V, VZ):
        if not structure.carried[member, component]:
            continue
        is_flexible = structure.compliance[member, component] != 0
        is_strained = any(strains_in(loading.shown, member, component))
        if is_flexible or is_strained or (with_rigid and structure.rigid[member, component]):
            yield component


def _points(members: MembersSheet, loading: LoadingSheet, member: int, component: int) -> int:
    model = members.model
    is_arc = members.structure.geometry.curved[member]
    is_tapered = any(tapered == member for tapered, _ in (*model.members.tapers, *model.members.varying))
    has_shaped_load = members.tabulated[member] and not is_arc
    if is_tapered or has_shaped_load:
        return TAPER_POINTS
    if is_arc:
        return ARC_POINTS
    moment_degree = max((load.degree for load in loading.span_loads.get(member, ())), default=POINT_DEGREE)
    return POLYNOMIAL_POINTS[moment_degree if component in (M, MY) else moment_degree - 1]


def _marks(loading: LoadingSheet, member: int) -> list[Number]:
    marks = [mark for load in loading.span_loads.get(member, ()) for mark in load.marks()]
    if any(isinstance(mark, LiveValue) for mark in marks):
        return marks
    return list({round(value_of(mark), MARK_DECIMALS) for mark in marks})


def _segment_edges(members: MembersSheet, loading: LoadingSheet, page: Page) -> list[list[Number]]:
    marks = [_marks(loading, member) for member in range(members.count)]
    if any(marks):
        marks = _write_in_order(members, page, marks)
    return [[0.0, *own, length] for own, length in zip(marks, members.length, strict=True)]


def _write_in_order(members: MembersSheet, page: Page, marks: list[list[Number]]) -> list[list[Number]]:
    """Each member's marks are sorted by formula, so loads may be moved past one another."""
    owners: list[str] = []
    extents: list[tuple[int, int]] = []  # of each member's rows
    for name, own in zip(members.names, marks, strict=True):
        extents.append((len(owners), len(owners) + len(own)))
        owners += [name] * len(own)
    note = (
        "Members are integrated in segments between these points. Where two coincide, a segment has no "
        "length."
    )
    grid = page.table("Points at which a load starts, ends or acts", len(owners), note)
    grid.labels("Member", owners)
    unit = members.unit(LENGTH)
    listed = grid.column(Column("Position", unit), [mark for own in marks for mark in own])
    ranked = [
        smallest(listed.rows(start, stop), float(rank))
        for start, stop in extents
        for rank in range(1, stop - start + 1)
    ]
    ordered = list(grid.column(Column("In order", unit), ranked))
    return [ordered[start:stop] for start, stop in extents]
