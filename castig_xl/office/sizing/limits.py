"""A design measured against its Limits table, in every case, at the exact worst point of each member."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from itertools import product

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.along_members import AlongMembers
from castig_xl.mechanics.system.freedoms import IN_PLANE
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import (
    COMPONENTS,
    DIRECTIONS,
    MY,
    Direction,
    Kind,
    M,
    Model,
    N,
    Question,
    member_property,
)
from castig_xl.working.along import along_members

STRESSING = (N, M, MY)
# A ratio up to this meets its limit.
MET = 1 + 1e-6
# A choice of sections cannot be nudged, so only rounding is forgiven it.
PASSES = 1 + 1e-9


def design_cases(model: Model) -> list[str]:
    return [*model.loads.cases, *model.loads.combinations]


def stress_factors(area: Array, iz: Array, iy: Array, depth: Array, width: Array) -> Array:
    """The stress at the outermost fibre per unit of each of STRESSING, along a new last axis."""
    return np.stack(np.broadcast_arrays(1 / area, depth / (2 * iz), width / (2 * iy)), axis=-1)


STRESS_PROPERTIES = ("A", "Iz", "Iy", "depth", "width")


class Allowed:
    """The tightest row of Limits on each quantity in each case, or -1. `size[-1]` is infinite."""

    def __init__(self, model: Model) -> None:
        if not model.limits:
            raise CastigError(
                "There is no Limits table. Add one with the headers quantity and limit, "
                "and rows such as deflection, 20 mm and stress, 150 MPa."
            )
        members, cases = model.members, design_cases(model)
        self.cases, self.size = cases, np.array([*(float(limit.limit) for limit in model.limits), np.inf])
        self.nodes = np.full((len(cases), len(model.nodes.names), 6), -1)
        self.along = np.full((len(cases), len(members.names), 6), -1)
        self.stress = np.full((len(cases), len(members.names), 2), -1)  # in tension, in compression
        self.drifts: list[tuple[int, int, int, int]] = []  # (row, case, node, axis)
        self.drifts_along: list[tuple[int, int, Indices, int]] = []  # (row, case, members, axis)
        # The loosest first, so that a tighter row overwrites it.
        for row in np.argsort(-self.size[:-1], kind="stable").tolist():
            limit = model.limits[row]
            acting = np.arange(len(cases)) if limit.case is None else np.array([cases.index(limit.case)])
            if limit.quantity == "deflection":
                self._limit_deflection(model, row, acting)
            else:
                self._limit_stress(model, row, acting)

    def _limit_stress(self, model: Model, row: int, cases: Indices) -> None:
        limit, members = model.limits[row], model.members
        stressed = np.isin(members.kind, (Kind.BAR, Kind.BEAM))
        if limit.member is None:
            has_size = (members.compliance != 0).any(axis=1) | ~np.isnan(member_property(model, "A"))
            chosen = np.flatnonzero(stressed & has_size)
        elif stressed[limit.member]:
            chosen = np.array([limit.member])
        else:
            raise CastigError(
                f"member {members.names[limit.member]} has no direct stress. Name a bar or a beam.",
                limit.place,
            )
        sides = np.flatnonzero([limit.quantity != "compression", limit.quantity != "tension"])
        self.stress[np.ix_(cases, chosen, sides)] = row

    def _limit_deflection(self, model: Model, row: int, cases: Indices) -> None:
        limit = model.limits[row]
        axes = np.array([limit.direction.axis] if limit.direction else range(3 if model.space else 2))
        if not model.space and not IN_PLANE[axes[0]]:
            raise CastigError(
                f"the model is plane, so nothing moves in {limit.direction}. Use x, y or rz.", limit.place
            )
        nodes, spans = np.arange(len(model.nodes.names)), np.flatnonzero(model.members.kind == Kind.BEAM)
        if limit.node is not None:
            nodes, spans = np.array([limit.node]), spans[:0]
        elif limit.member is not None:
            nodes, spans = nodes[:0], np.array([limit.member])
        if limit.relative_to is None:
            self.nodes[np.ix_(cases, nodes, axes)] = row
            self.along[np.ix_(cases, spans, axes)] = row
            return
        self.drifts += product([row], cases, nodes, axes)
        if len(spans):
            self.drifts_along += product([row], cases, [spans], axes)


@dataclass(frozen=True)
class LimitChecks:
    """One entry for each limited quantity in each case. An index that does not apply is -1.

    A stress has no axis. Its `value` is positive in tension, and is the sum of `forces` times the section's
    `factors`: they are the STRESSING forces there, times their `senses`.
    """

    limit: Indices
    case: Indices
    node: Indices
    member: Indices
    axis: Indices
    at: Array
    value: Array
    ratio: Array
    forces: Array
    senses: Array
    factors: Array

    @property
    def worst(self) -> float:
        return float(self.ratio.max(initial=0))

    def questions(self, model: Model, k: int) -> list[tuple[int, Question]]:
        """What entry k is made of: a deflection (0), or each force by its place in STRESSING."""
        node, member, at = int(self.node[k]), int(self.member[k]), float(self.at[k])
        if self.axis[k] < 0:
            parts = np.flatnonzero(self.senses[k])
            return [
                (int(part), Question("", COMPONENTS[STRESSING[part]], member=member, at=at)) for part in parts
            ]
        direction, limit = Direction(int(self.axis[k])), model.limits[self.limit[k]]
        asked = Question("", "deflection", None, member, at, direction, limit.relative_to, place=limit.place)
        return [(0, asked if node < 0 else replace(asked, node=node, member=None, at=0))]


def check(solution: Solution, allowed: Allowed) -> LimitChecks:
    """Every limited quantity in every case."""
    properties = (member_property(solution.model, name) for name in STRESS_PROPERTIES)
    factors = np.nan_to_num(stress_factors(*properties))
    found: list[LimitChecks] = []
    for case in range(len(allowed.cases)):
        found += _at_nodes(solution, allowed, case)
        found += _along_members(solution, allowed, case)
        found += _in_sections(solution, allowed, case, factors)
    columns = ([getattr(part, field.name) for part in found] for field in fields(LimitChecks))
    return LimitChecks(*map(np.concatenate, columns))


def _entries(
    allowed: Allowed,
    limit: Indices,
    case: int,
    value: Array,
    node: Indices | int = -1,
    member: Indices | int = -1,
    axis: Indices | int = -1,
    at: Array | float = 0.0,
) -> LimitChecks:
    """One for each value, with no forces yet."""
    count, ratio = len(limit), np.abs(value) / allowed.size[limit]
    cases, nodes, members, axes, places = (np.full(count, each) for each in (case, node, member, axis, at))
    none = np.zeros((count, len(STRESSING)))
    return LimitChecks(limit, cases, nodes, members, axes, places, value, ratio, none, none, none)


def _at_nodes(solution: Solution, allowed: Allowed, case: int) -> Iterator[LimitChecks]:
    """Movements, and then movements relative to another node."""
    moved = solution.response(allowed.cases[case]).movement
    nodes, axes = np.nonzero(allowed.nodes[case] >= 0)
    yield _entries(allowed, allowed.nodes[case, nodes, axes], case, moved(nodes, axes), nodes, axis=axes)
    if drifts := [drift for drift in allowed.drifts if drift[1] == case]:
        rows, _, nodes, axes = np.array(drifts).T
        bases = np.array([solution.model.limits[row].relative_to for row in rows])
        yield _entries(allowed, rows, case, moved(nodes, axes) - moved(bases, axes), nodes, axis=axes)


def _along_members(solution: Solution, allowed: Allowed, case: int) -> Iterator[LimitChecks]:
    """Each member's largest movement relative to a node, and then its largest outright."""
    name = allowed.cases[case]
    for row, drift_case, members, axis in allowed.drifts_along:
        if drift_case != case:
            continue
        node = solution.model.limits[row].relative_to
        (base,) = solution.response(name).movement(np.array([node]), np.array([axis]))
        value, at = along_members(solution, name).profile(DIRECTIONS[axis]).range.less(float(base)).largest
        rows = np.full(len(members), row)
        yield _entries(allowed, rows, case, value[members], member=members, axis=axis, at=at[members])
    for axis in np.flatnonzero((allowed.along[case] >= 0).any(axis=0)).tolist():
        members = np.flatnonzero(allowed.along[case, :, axis] >= 0)
        value, at = along_members(solution, name).profile(DIRECTIONS[axis]).range.largest
        rows = allowed.along[case, members, axis]
        yield _entries(allowed, rows, case, value[members], member=members, axis=axis, at=at[members])


def _in_sections(solution: Solution, allowed: Allowed, case: int, factors: Array) -> Iterator[LimitChecks]:
    """The greatest tension and then the greatest compression, in members that have any."""
    limited = (allowed.stress[case] >= 0).any(axis=1)
    if not limited.any():
        return
    for side, (value, at, forces, senses) in enumerate(_stresses(solution, allowed.cases[case], limited)):
        is_of_this_side = value > 0 if side == 0 else value < 0
        members = np.flatnonzero((allowed.stress[case, :, side] >= 0) & is_of_this_side)
        rows = allowed.stress[case, members, side]
        entries = _entries(allowed, rows, case, value[members], member=members, at=at[members])
        yield replace(entries, forces=forces[members], senses=senses[members], factors=factors[members])


def _stresses(solution: Solution, case: str, limited: Array) -> list[tuple[Array, Array, Array, Array]]:
    """The greatest and the least fibre stress in each member: (value, position, forces, senses)."""
    response, carried = solution.response(case), solution.structure.carried[:, STRESSING]
    count, area = len(limited), member_property(solution.model, "A")
    if not (carried[:, 1] | response.action.loaded | response.action.general | np.isnan(area))[limited].any():
        senses = np.tile([1.0, 0, 0], (count, 1))
        return [(response.axial / area, np.zeros(count), senses * response.axial[:, None], senses)] * 2
    along, every = along_members(solution, case), np.arange(count)
    fibres = _fibre_stresses(along, limited)
    corners = np.array(
        list(product([1], *([1, -1] if bends else [0] for bends in carried[:, 1:].max(axis=0))))
    )
    profiles = [
        along.profile_of([np.einsum("k,pkn->pn", corner, each)[:, None] for each in fibres])
        for corner in corners
    ]
    ranges = np.array([[r.greatest, r.greatest_at, r.least, r.least_at] for r in (p.range for p in profiles)])
    sides = []
    for row, sign in ((0, 1), (2, -1)):
        corner = (sign * ranges[:, row]).argmax(axis=0)
        value, at, senses = (
            ranges[corner, row, every],
            ranges[corner, row + 1, every],
            corners[corner] * carried,
        )
        past = np.array([profile.at(every, at, at >= 0) for profile in profiles])[corner, every]
        after = np.abs(past - value) <= 1e-9 * np.abs(value)
        forces = np.stack([along.profile(COMPONENTS[c]).at(every, at, after) for c in STRESSING], axis=1)
        sides.append((value, at, forces * senses, senses))
    return sides


def _fibre_stresses(along: AlongMembers, limited: Array) -> list[Array]:
    """For each part, (pieces, 3, points): N/A, M c/Iz and My c/Iy."""
    model, found = along.structure.model, []
    for part in along.parts:
        member = part.pieces.member
        xi = part.pieces.positions() / along.structure.geometry.length[member, None]
        sizes = {name: member_property(model, name)[member, None] + 0 * xi for name in STRESS_PROPERTIES}
        for (tapered, name), shape in model.members.varying.items():
            if name in sizes and (rows := member == tapered).any():
                sizes[name][rows] = shape.evaluate({"xi": xi[rows]})
        factors, forces = stress_factors(*sizes.values()).transpose(0, 2, 1), part.forces[:, STRESSING]
        noise = np.array([along.profile(COMPONENTS[c]).noise for c in STRESSING])[:, None]
        for piece, force, _ in np.argwhere(
            np.isnan(factors) & (np.abs(forces) > 1e3 * noise) & limited[member, None, None]
        )[:1]:
            raise CastigError(
                f"the stress in member {model.members.names[member[piece]]} needs its "
                f"{('area A', 'I and depth', 'Iy and width')[force]}. Give that, or a section shape, or "
                "name the members in each stress limit.",
                model.members.places[member[piece]],
            )
        found.append(forces * np.nan_to_num(factors))
    return found
