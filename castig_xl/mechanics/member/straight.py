"""The vectorised path, in floats, for straight uniform members under point and linear loads.

Each load starts a cubic in the distance past it, as in Macaulay's method. `span` and `rod` give the
same results one member at a time.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import comb

import numpy as np

from castig_xl.mechanics.algebra.floats import SAME_POSITION, gauss
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.mechanics.member.geometry import Geometry
from castig_xl.mechanics.member.span import refuse_uncarried
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.loads import Axes
from castig_xl.model.model import MY, VZ, M, Model, N, T, V

POWERS = np.arange(4)


@dataclass(frozen=True)
class Cubics:
    """From `start` on its member, each row adds Σ coefficients[component, k] (x - start)^k."""

    member: Indices
    start: Array
    coefficients: Array  # (rows, 6, 4)

    @staticmethod
    def joined(*parts: Cubics) -> Cubics:
        return Cubics(
            np.concatenate([part.member for part in parts]),
            np.concatenate([part.start for part in parts]),
            np.concatenate([part.coefficients for part in parts]),
        )


@dataclass(frozen=True)
class StraightSpans:
    """What `span.SimpleSpan` holds, for many members."""

    members: Indices
    cubics: Cubics
    node_loads: Array  # (members, 2, 6)
    area: Array  # (members, 6): ∫ force dx
    moment: Array  # (members, 6): ∫ force × x/L dx

    def deformations(self, compliance: Array, length: Array) -> Array:
        """(members, 6): the movement that each basic force works through."""
        area, moment = self.area * compliance, self.moment * compliance
        result = np.empty_like(area)
        result[:, AXIAL], result[:, TORQUE] = area[:, N], area[:, T]
        for bending, shear, first, last in ((M, V, M_FROM, M_TO), (MY, VZ, MY_FROM, MY_TO)):
            result[:, last] = moment[:, bending] + area[:, shear] / length
            result[:, first] = area[:, bending] - result[:, last]
        return result


def straight_spans(
    model: Model, geometry: Geometry, carried: Flags, loading: Loading, chosen: Flags
) -> StraightSpans:
    parts = [build(model, geometry, carried, loading, chosen) for build in (_point_cubics, _spread_cubics)]
    cubics = Cubics.joined(*(cubics for part in parts for cubics in part))
    members = np.flatnonzero(chosen)
    owner = (np.cumsum(chosen) - 1)[cubics.member]
    length = geometry.length[members]
    reach = (length[owner] - cubics.start)[:, None]
    powers = reach**POWERS
    integrals = powers * reach / (POWERS + 1)
    moments = (integrals * cubics.start[:, None] + powers * reach**2 / (POWERS + 2)) / length[owner, None]
    per_row = cubics.coefficients @ np.stack([powers, integrals, moments], axis=2)
    slots = (18 * owner[:, None] + np.arange(18)).ravel()
    sums: Array = np.bincount(slots, per_row.ravel(), 18 * len(members)).reshape(-1, 6, 3)
    at_end, area, moment = sums[..., 0], sums[..., 1], sums[..., 2]

    # The shear at `from` that brings both end moments to zero.
    support = np.zeros((len(members), 6, 4))
    for bending, shear in ((M, V), (MY, VZ)):
        support[:, shear, 0] = support[:, bending, 1] = -at_end[:, bending] / length
        area[:, shear] -= at_end[:, bending]
        area[:, bending] -= at_end[:, bending] * length / 2
        moment[:, bending] -= at_end[:, bending] * length / 3
    local = np.zeros((len(members), 4, 3))
    local[:, 0, 1], local[:, 0, 2] = -support[:, V, 0], support[:, VZ, 0]
    local[:, 2] = at_end[:, :3] * [-1, 1, -1] - local[:, 0]
    local[:, 3, 0] = -at_end[:, T]
    node_loads = (local @ geometry.frames(members)).reshape(-1, 2, 6)
    cubics = Cubics.joined(cubics, Cubics(members, np.zeros(len(members)), support))
    return StraightSpans(members, cubics, node_loads, area, moment)


def _point_cubics(
    model: Model, geometry: Geometry, carried: Flags, loading: Loading, chosen: Flags
) -> list[Cubics]:
    point = loading.loads.point
    rows = loading.point_rows[chosen[point.member[loading.point_rows]]]
    if not len(rows):
        return []
    member = point.member[rows]
    load = (point.force[rows] * loading.factors[point.case[rows], None]).reshape(-1, 2, 3)
    turned = load @ geometry.frames(member).transpose(0, 2, 1)
    local = load * geometry.senses[member].reshape(-1, 2, 3)
    load = np.where((point.axes[rows] == Axes.LOCAL)[:, None, None], local, turned)
    for row, component in _uncarried(model, carried, member, load[:, 0], load[:, 1]):
        refuse_uncarried(model, member[row], component, point.places[rows[row]])
    coefficients = np.zeros((len(rows), 6, 4))
    coefficients[:, :, 0] = load.reshape(-1, 6) * [-1, 1, -1, -1, -1, -1]
    coefficients[:, M, 1], coefficients[:, MY, 1] = coefficients[:, V, 0], coefficients[:, VZ, 0]
    return [Cubics(member, point.at[rows], coefficients)]


def _spread_cubics(
    model: Model, geometry: Geometry, carried: Flags, loading: Loading, chosen: Flags
) -> list[Cubics]:
    spread = loading.loads.spread
    rows = loading.spread_rows[chosen[spread.member[loading.spread_rows]]]
    if not len(rows):
        return []
    member, start = spread.member[rows], spread.start[rows]
    length = geometry.length[member]
    end = np.fmin(spread.end[rows], length)
    factor = loading.factors[spread.case[rows]] * (end > start)
    ends = np.stack([spread.first[rows], spread.last[rows]], axis=1) * factor[:, None, None]
    frames, axes = geometry.frames(member), spread.axes[rows]
    if (projected := axes == Axes.PROJECTED).any():
        ends[projected, :, :3] *= np.hypot(frames[projected, 1], frames[projected, 2])[:, None]
    turned = ends[..., :3] @ frames.transpose(0, 2, 1)
    local = ends[..., :3] * geometry.senses[member, None, :3]
    ends[..., :3] = np.where((axes == Axes.LOCAL)[:, None, None], local, turned)
    size = np.abs(ends[:, 0]) + np.abs(ends[:, 1])
    for row, component in _uncarried(model, carried, member, size[:, :3], size[:, 3:]):
        refuse_uncarried(model, member[row], component, spread.places[rows[row]])
    slope = (ends[:, 1] - ends[:, 0]) / np.where(end > start, end - start, 1)[:, None]
    short = end < length
    return [
        Cubics(member, start, _ramp(ends[:, 0], slope)),
        Cubics(member[short], end[short], -_ramp(ends[short, 1], slope[short])),
    ]


def _ramp(intensity: Array, slope: Array) -> Array:
    coefficients = np.zeros((len(slope), 6, 4))
    signs = np.array([-1, 1, -1, -1])
    coefficients[:, :4, 1], coefficients[:, :4, 2] = intensity * signs, slope * signs / 2
    coefficients[:, M, 1:] = coefficients[:, V, :3] / POWERS[1:]
    coefficients[:, MY, 1:] = coefficients[:, VZ, :3] / POWERS[1:]
    return coefficients


def _uncarried(
    model: Model, carried: Flags, member: Indices, force: Array, couple: Array
) -> list[tuple[int, int]]:
    """The first (row, component) that pushes along a shaft or a nonlinear bar, or twists a bar."""
    for component, vector in ((N, force), (T, couple)):
        unable = ~carried[member, component]
        if model.members.laws:
            unable |= np.isin(member, list(model.members.laws))
        if vector[unable, 0].any():
            for row in np.flatnonzero(unable & (np.abs(vector[:, 0]) > 1e-9 * np.abs(vector).max(axis=1))):
                return [(int(row), component)]
    return []


def basic_cubics(members: Indices, basic: Array, length: Array) -> Cubics:
    """The forces along unloaded members with these basic forces."""
    coefficients = np.zeros((len(members), 6, 4))
    coefficients[:, N, 0], coefficients[:, T, 0] = basic[:, AXIAL], basic[:, TORQUE]
    for bending, shear, first, last in ((M, V, M_FROM, M_TO), (MY, VZ, MY_FROM, MY_TO)):
        coefficients[:, bending, 0] = basic[:, first]
        coefficients[:, bending, 1] = coefficients[:, shear, 0] = (basic[:, last] - basic[:, first]) / length
    return Cubics(members, np.zeros(len(members)), coefficients)


@dataclass(frozen=True)
class Diagrams:
    """Force diagrams of several responses on shared segments, sorted by member and position."""

    member: Indices
    start: Array
    length: Array
    coefficients: Array  # (segments, responses, 6, 4), in powers of the distance past `start`

    def at(self, fractions: Array) -> Array:
        """(segments, responses, 6, fractions): the forces at these fractions of every segment."""
        powers = (self.length[:, None] * fractions)[:, None, :] ** POWERS[:, None]
        return np.asarray(self.coefficients @ powers[:, None])

    def products(self, count: int) -> Array:
        """(count members, 6): ∫ first × last dx. Four Gauss points are exact for two cubics."""
        points, weights = gauss(4)
        values = self.at(points)
        totals = np.zeros((count, 6))
        np.add.at(totals, self.member, (values[:, 0] * values[:, -1]) @ weights * self.length[:, None])
        return totals


def diagrams(geometry: Geometry, carried: Flags, *responses: Cubics) -> Diagrams:
    lengths = geometry.length
    every = Cubics.joined(*responses)
    source = np.repeat(np.arange(len(responses)), [len(cubics.member) for cubics in responses])
    order = np.lexsort((every.start, every.member))
    member, start = every.member[order], every.start[order]
    new_member = np.diff(member, prepend=-1) != 0
    new = new_member | (np.diff(start, prepend=0) > SAME_POSITION * start)
    coefficients = np.zeros((new.sum(), len(responses), 6, 4))
    np.add.at(coefficients, (np.cumsum(new) - 1, source[order]), every.coefficients[order])
    member, start, first = member[new], start[new], new_member[new]
    last = np.roll(first, -1)
    length = np.where(last, lengths[member], np.roll(start, -1)) - start
    reached = np.flatnonzero(first & ~last)
    while len(reached):
        coefficients[reached + 1] += shifted(coefficients[reached], length[reached])
        reached = reached[~last[reached + 1]] + 1
    coefficients *= (carried * geometry.senses)[member][:, None, :, None]
    real = length > SAME_POSITION * lengths[member]
    return Diagrams(member[real], start[real], length[real], coefficients[real])


def shifted(coefficients: Array, distance: Array) -> Array:
    """The same cubics about origins moved on by `distance`."""
    binomials = np.array([[comb(k, j) for j in POWERS] for k in POWERS])
    shift = binomials * distance[:, None, None] ** np.maximum(POWERS[:, None] - POWERS, 0)
    return np.asarray(coefficients @ shift[:, None])
