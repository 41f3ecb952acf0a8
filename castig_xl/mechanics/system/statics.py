"""The equilibrium equations B q = p, between unknown forces q and node loads p.

The unknowns are each member's basic forces, and then the force in each elastic support.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from castig_xl.errors import MechanismError
from castig_xl.mechanics.algebra.protocol import Algebra, Entries, Matrix
from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.mechanics.member.geometry import Geometry
from castig_xl.mechanics.system.freedoms import Freedoms
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import Kind, Model


@dataclass(frozen=True)
class Share:
    """Each of these unknowns, times `factor`, is part of one basic force of its member."""

    basic: int
    members: Indices
    unknowns: Indices
    factor: Array | None = None


class Statics:
    """The `tethers` of a mechanism are rows that get no equation: its loads meet those by themselves."""

    def __init__(self, model: Model, geometry: Geometry, algebra: Algebra, tethers: Indices | None) -> None:
        self._model, self._geometry, self._algebra = model, geometry, algebra
        self.freedoms = freedoms = Freedoms(model, geometry, algebra)
        if tethers is not None:
            freedoms.free.flat[tethers] = False
        active = _active_forces(model)
        # The unknown that each basic force is, or -1.
        self.unknown: Indices = np.full(active.shape, -1)
        self.shares: list[Share] = []
        count = 0
        for basic in np.flatnonzero(active.any(axis=0)):
            members = np.flatnonzero(active[:, basic])
            self.unknown[members, basic] = numbers = np.arange(count, count + len(members))
            self.shares += self._shares(int(basic), members, numbers)
            count += len(members)
        # Rows of the (nodes × 6) equations.
        self.free_rows = np.flatnonzero(freedoms.free)
        self.held_rows = np.flatnonzero(freedoms.held)
        self.elastic_rows = np.flatnonzero(freedoms.elastic)
        self.elastic_unknowns = np.arange(count, count + len(self.elastic_rows))
        self.count = count + len(self.elastic_unknowns)
        self.degree = self.count - len(self.free_rows)
        every = self._entries()
        self.free_entries, self.held_entries = every.taking(self.free_rows), every.taking(self.held_rows)
        self.free_matrix = algebra.matrix(self.free_entries)
        # Dividing by these makes forces of all unknowns and all equations.
        length = geometry.typical_length
        self.force_lever = np.full(self.count, length)
        self.force_lever[: active[:, AXIAL].sum()] = 1
        self.force_lever[self.elastic_unknowns[self.elastic_rows % 6 < 3]] = 1
        self.row_lever = np.where(self.free_rows % 6 < 3, 1, length)

    @cached_property
    def held_matrix(self) -> Matrix:
        return self._algebra.matrix(self.held_entries)

    @cached_property
    def unknown_of_row(self) -> dict[int, int]:
        """For each equation whose direction is elastic, the unknown that is its reaction."""
        return dict(zip(self.elastic_rows.tolist(), self.elastic_unknowns.tolist(), strict=True))

    def elastic_direction(self, unknown: int) -> tuple[int, int]:
        """The node and axis of the elastic support whose reaction this unknown is."""
        return divmod(int(self.elastic_rows[unknown - self.elastic_unknowns[0]]), 6)

    def basic_forces(self, unknowns: Array) -> Array:
        """(members, 6) from the unknowns."""
        forces = self._algebra.zeros(self.unknown.shape)
        for share in self.shares:
            values = unknowns[share.unknowns]
            forces[share.members, share.basic] = values if share.factor is None else values * share.factor
        return forces

    def per_unknown(self, deformations: Array) -> Array:
        """The transpose of `basic_forces`: what each unknown does work through."""
        result = self._algebra.zeros(self.count)
        for share in self.shares:
            values = deformations[share.members, share.basic]
            result[share.unknowns] += values if share.factor is None else values * share.factor
        return result

    def _shares(self, basic: int, members: Indices, unknowns: Indices) -> list[Share]:
        hinges = self._model.members.hinges[members]
        if basic != TORQUE or not (bent := self._geometry.curved[members] & hinges.any(axis=1)).any():
            return [Share(basic, members, unknowns)]
        # At a hinge of an arc in space the moment lies along the tangent, not along the chord.
        half = self._model.members.sweep[members] / 2
        cos, sin = self._algebra.cos(half), self._algebra.sin(half)
        for member in members[bent & hinges.all(axis=1) & (np.abs(self._algebra.floats(cos)) < 1e-9)]:
            raise MechanismError(
                f"The structure is a mechanism: member {self._model.members.names[member]}, a half circle "
                "hinged at both ends, can swing about its chord. Remove one hinge.",
                self._model.members.places[member],
            )
        first, last = bent & hinges[:, 0], bent & hinges[:, 1]
        return [
            Share(TORQUE, members[~bent], unknowns[~bent]),
            Share(TORQUE, members[bent], unknowns[bent], cos[bent]),
            Share(MY_FROM, members[first], unknowns[first], -sin[first]),
            Share(MY_TO, members[last], unknowns[last], sin[last]),
        ]

    def _entries(self) -> Entries:
        members, space = self._model.members, self._model.space
        one = self._algebra.one
        parts = [(self.elastic_rows, self.elastic_unknowns, np.full(len(self.elastic_unknowns), -one))]
        for share in self.shares:
            for end, first, vectors in self._end_actions(share.basic, share.members):
                nodes = (members.end if end else members.start)[share.members]
                scaled = vectors if share.factor is None else vectors * share.factor[:, None]
                turned = self.freedoms.turned(nodes, scaled)
                axes = (0, 1, 2) if space else (2,) if first else (0, 1)
                for axis in axes:
                    acts = np.flatnonzero(turned[:, axis] != 0)
                    parts.append((6 * nodes[acts] + (first + axis), share.unknowns[acts], turned[acts, axis]))
        return Entries.joined(parts, (self.freedoms.held.size, self.count))

    def _end_actions(self, basic: int, members: Indices) -> list[tuple[int, int, Array]]:
        """The node loads that a unit basic force balances: (end, 0 for force or 3 for moment, vectors)."""
        geometry = self._geometry
        if basic in (AXIAL, TORQUE):
            x, first = geometry.x.take(members, axis=0), 0 if basic == AXIAL else 3
            return [(0, first, -x), (1, first, x)]
        y, z = geometry.y.take(members, axis=0), geometry.z.take(members, axis=0)
        about, across = (z, y) if basic in (M_FROM, M_TO) else (y, -z)
        shear = across / geometry.chord[members][:, None]
        if basic in (M_FROM, MY_FROM):
            return [(0, 0, -shear), (1, 0, shear), (0, 3, -about)]
        return [(0, 0, shear), (1, 0, -shear), (1, 3, about)]


def _active_forces(model: Model) -> Flags:
    members = model.members
    beams = members.kind == Kind.BEAM
    active = np.zeros((len(beams), 6), dtype=bool)
    active[:, AXIAL] = members.kind != Kind.SHAFT
    active[:, M_FROM : M_TO + 1] = beams[:, None] & ~members.hinges
    if model.space:
        active[:, TORQUE] = beams | (members.kind == Kind.SHAFT)
        active[:, MY_FROM:] = active[:, M_FROM : M_TO + 1]
    return active


def carried_components(model: Model) -> Flags:
    """(members, 6): which internal forces each member has, in the order of COMPONENTS."""
    beam = [True] * 6 if model.space else [True, True, False, False, False, True]
    axial, torsion = np.arange(6) == 0, np.arange(6) == 3
    by_kind = {Kind.BAR: axial, Kind.SPRING: axial, Kind.SHAFT: torsion, Kind.BEAM: beam}
    return np.asarray(np.array([by_kind[kind] for kind in Kind])[model.members.kind])
