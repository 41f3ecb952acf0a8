"""A model made ready to solve: its geometry, equilibrium equations and flexibilities."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from castig_xl.errors import ClosedFormError
from castig_xl.mechanics.algebra.protocol import Algebra, Entries, given
from castig_xl.mechanics.loading import with_self_weight
from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.mechanics.member.geometry import Geometry
from castig_xl.mechanics.member.rod import Rod
from castig_xl.mechanics.system.energy_parts import Spring, SpringPart, Springs, spring_parts
from castig_xl.mechanics.system.free_motions import FreeMotions
from castig_xl.mechanics.system.statics import Statics, carried_components
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import MY, VZ, Kind, M, Model, N, T, V, member_property

# Rigid terms stiffen together as those of a member with this ratio of length to radius of gyration.
SLENDERNESS = 100


@dataclass(frozen=True)
class Blocks:
    """Equal-sized diagonal blocks of the flexibility matrix."""

    unknowns: Indices  # (blocks, size)
    values: Array  # (blocks, size, size)


def block_entries(blocks: Iterable[Blocks], count: int) -> Entries:
    parts = []
    for block in blocks:
        size = block.unknowns.shape[1]
        parts.append((np.repeat(block.unknowns, size, axis=1), np.tile(block.unknowns, size), block.values))
    return Entries.joined(parts, (count, count))


def with_own_flexibility(blocks: Iterable[Blocks], extra: Array) -> list[Blocks]:
    """`extra` has one value for each unknown, which is added on the diagonal."""
    added = []
    for block in blocks:
        diagonal = np.eye(block.unknowns.shape[1], dtype=int)
        added.append(Blocks(block.unknowns, block.values + extra[block.unknowns][..., None] * diagonal))
    return added


class Structure:
    """`motions` are those of a free body or an accepted mechanism."""

    def __init__(self, model: Model, algebra: Algebra, motions: FreeMotions | None = None) -> None:
        self.model, self.algebra, self.motions = model, algebra, motions
        members = model.members
        self.geometry = geometry = Geometry(model, algebra)
        self.statics = Statics(model, geometry, algebra, motions.tethers if motions else None)
        self.loads = with_self_weight(model, algebra)
        self.carried = carried_components(model)
        self.compliance: Array = members.compliance * self.carried.astype(np.int8)  # per unit length
        springs = members.kind == Kind.SPRING
        self.compliance[springs, N] /= geometry.length[springs]
        # Members whose flexibility has no ready formula.
        self.general: Flags = geometry.curved.copy()
        self.general[[member for member, _ in (*members.tapers, *members.varying)]] = True
        self.nonlinear: Indices = np.array(sorted(members.laws), dtype=np.intp)
        self.rigid = self._rigid_terms()
        self._rods: dict[int, Rod] = {}

    def rod(self, member: int) -> Rod:
        if member not in self._rods:
            self._rods[member] = Rod(self.model, self.geometry, self.algebra, member, self.carried[member])
        return self._rods[member]

    def _rigid_terms(self) -> Flags:
        """(members, 6): the terms without energy that can leave a basic force without flexibility."""
        rigid: Flags = self.carried & np.asarray(self.compliance == 0, dtype=bool)
        rigid[:, V : VZ + 1] = False
        rigid[self.nonlinear] = False
        rigid[self.geometry.curved & ~rigid[:, M], N] = False  # an arc yields to thrust by bending
        return rigid

    @cached_property
    def limit_compliance(self) -> Array:
        """The proportions in which rigid terms stiffen, which settle forces that only they determine."""
        longest = self.geometry.length[self.algebra.floats(self.geometry.length).argmax()]
        proportions = self.algebra.zeros(6) + SLENDERNESS**2 / longest**2
        proportions[N] = self.algebra.one
        limit: Array = self.rigid.astype(np.int8) * proportions
        # Stiffnesses that were typed and then neglected keep their ratios.
        for component, name in ((N, "EA"), (T, "GJ"), (MY, "EIy"), (M, "EIz")):
            typed = member_property(self.model, name)[self.rigid[:, component]]
            if len(typed) and given(typed).all():
                limit[self.rigid[:, component], component] *= (
                    typed[self.algebra.floats(typed).argmin()] / typed
                )
        return limit

    @cached_property
    def flexibility(self) -> list[Blocks]:
        return self._with_springs(self._blocks(self.compliance, real=True))

    @cached_property
    def limit_flexibility(self) -> list[Blocks]:
        """Block for block like `flexibility`."""
        return self._blocks(self.limit_compliance, real=False)

    @cached_property
    def springs(self) -> dict[SpringPart, Springs]:
        return {part: part.find(self) for part in spring_parts()}

    def each_spring(self) -> list[Spring]:
        return [spring for part in self.springs for spring in part.each(self)]

    def _with_springs(self, blocks: list[Blocks]) -> list[Blocks]:
        acting = [springs for springs in self.springs.values() if len(springs.unknown)]
        if not acting:
            return blocks
        extra = self.algebra.zeros(self.statics.count)
        for springs in acting:
            np.add.at(extra, springs.unknown, springs.flexibility)
        return with_own_flexibility(blocks, extra)

    def _blocks(self, compliance: Array, real: bool) -> list[Blocks]:
        """The members' flexibilities. An elastic support's unknown gets a block of zero."""
        statics, length = self.statics, self.geometry.length
        active = (statics.unknown >= 0) & ~self.general[:, None]
        singles = [(statics.elastic_unknowns, self.algebra.zeros(len(statics.elastic_unknowns)))]
        for basic, component in ((AXIAL, N), (TORQUE, T)):
            chosen = active[:, basic]
            singles.append((statics.unknown[chosen, basic], compliance[chosen, component] * length[chosen]))
        blocks = []
        for bending, shear, first, last in ((M, V, M_FROM, M_TO), (MY, VZ, MY_FROM, MY_TO)):
            members = np.flatnonzero(active[:, first] | active[:, last])
            if not len(members):
                continue
            bend = compliance[members, bending] * length[members]
            slide = compliance[members, shear] / length[members]
            own, shared = bend / 3 + slide, bend / 6 - slide
            unknowns = statics.unknown[members, first : last + 1]
            both = unknowns.min(axis=1) >= 0  # neither end is hinged
            singles.append((unknowns[~both].max(axis=1), own[~both]))
            pairs = np.stack([own, shared, shared, own], axis=1).reshape(-1, 2, 2)
            blocks.append(Blocks(unknowns[both], pairs[both]))
        unknowns, values = (np.concatenate(column) for column in zip(*singles, strict=True))
        blocks.append(Blocks(unknowns[:, None], values[:, None, None]))
        return blocks + [self._rod_block(int(m), compliance[m], real) for m in np.flatnonzero(self.general)]

    def _rod_block(self, member: int, compliance: Array, real: bool) -> Blocks:
        rod, statics = self.rod(member), self.statics
        active = np.flatnonzero(statics.unknown[member] >= 0)
        fields = [rod.unit_fields[basic] for basic in active]
        if rod.curved and TORQUE in active and self.model.members.hinges[member].any():
            unit = self.algebra.zeros(statics.count)
            unit[statics.unknown[member, TORQUE]] = self.algebra.one
            fields[active.tolist().index(TORQUE)] = rod.field(statics.basic_forces(unit)[member])
        values = self.algebra.zeros((len(active), len(active)))
        try:
            for i, j in zip(*np.triu_indices(len(active)), strict=True):
                values[i, j] = values[j, i] = rod.product(fields[i], fields[j], compliance, real).sum()
        except ClosedFormError as error:
            raise ClosedFormError(str(error), self.model.members.places[member]) from None
        return Blocks(statics.unknown[member, active][None], values[None])

    def unknown_owner(self, unknown: int) -> str:
        """The name of the member or elastic support that an unknown belongs to."""
        for member in np.flatnonzero((self.statics.unknown == unknown).any(axis=1)):
            return self.model.members.names[int(member)]
        node, _ = self.statics.elastic_direction(unknown)
        return self.model.nodes.names[node]
