"""What a loading does to a structure before any unknown force acts: node loads and free deformations."""

from functools import cached_property, reduce
from operator import truediv

import numpy as np

from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO
from castig_xl.mechanics.member.free_strains import STRAIN_KINDS, FreeStrain, summed_strains
from castig_xl.mechanics.member.rod import Field
from castig_xl.mechanics.member.span import SimpleSpan, simple_span
from castig_xl.mechanics.member.straight import StraightSpans, straight_spans
from castig_xl.mechanics.system.mechanism_messages import mechanism_error
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Flags, Value
from castig_xl.model.expression import expression_of
from castig_xl.model.model import Kind, M, N

NEARLY_BALANCED = 0.01


class Action:
    """With `probe`, a load in a direction that is not part of the model is dropped, not refused."""

    def __init__(self, structure: Structure, loading: Loading, probe: bool = False) -> None:
        self.structure, self.loading = structure, loading
        model, algebra, statics = structure.model, structure.algebra, structure.statics
        members = model.members
        self._spans: dict[int, SimpleSpan] = {}
        self.loaded = loading.loaded(len(members.names))
        # Members that the vectorised path cannot take.
        self.general: Flags = structure.general | algebra.exact
        self.general[loading.loads.shaped_members()] = True

        shape = statics.freedoms.held.shape
        loads = loading.node_forces(algebra.zeros(shape))
        self.straight: StraightSpans | None = None
        if (plain := self.loaded & ~self.general).any():
            self.straight = spans = straight_spans(
                model, structure.geometry, structure.carried, loading, plain
            )
            np.add.at(loads, members.start[spans.members], spans.node_loads[:, 0])
            np.add.at(loads, members.end[spans.members], spans.node_loads[:, 1])
        for member in np.flatnonzero(self.loaded & self.general):
            loads[[members.start[member], members.end[member]]] += self.span(int(member)).node_loads
        loads = statics.freedoms.turned(np.arange(len(loads)), loads)
        if probe:
            loads = statics.freedoms.within_model(loads)
        else:
            statics.freedoms.refuse_stray(loads)
            _refuse_unbalanced(structure, loads)
        # Both are (nodes, 6), in node axes.
        self.node_loads: Array = loads
        self.movements = loading.support_movements(algebra.zeros(shape))
        self.free_loads: Array = loads.ravel()[statics.free_rows]
        self.settles = bool((self.movements != 0).any())
        self.strained = loading.strains_members
        # Something is deformed without a force, so U* differs from U.
        self.imposes = self.strained or self.settles

    @cached_property
    def plain_bars(self) -> Flags:
        """Uniform bars and springs whose force is the same all along, so that no integral is needed."""
        structure = self.structure
        return np.asarray((structure.model.members.kind <= Kind.SPRING) & ~structure.general & ~self.loaded)

    def span(self, member: int) -> SimpleSpan:
        if member not in self._spans:
            structure = self.structure
            frame = structure.geometry.frames(np.array([member]))[0]
            self._spans[member] = simple_span(structure.model, structure.rod(member), frame, self.loading)
        return self._spans[member]

    def span_field(self, member: int) -> Field:
        return self.span(member).field if self.loaded[member] else []

    @cached_property
    def imposed(self) -> Array:
        """For each member, the amount of each of STRAIN_KINDS."""
        zeros = self.structure.algebra.zeros((len(self.loaded), len(STRAIN_KINDS)))
        return self.loading.strain_amounts(zeros)

    @cached_property
    def uniform_strains(self) -> Array:
        """Each of `imposed` as a strain or a curvature, at mid-length."""
        properties, strains = self.structure.model.members.properties, self.imposed.copy()
        for column, kind in enumerate(STRAIN_KINDS):
            if kind.over_length:
                strains[:, column] /= self.structure.geometry.length
            if kind.needs and (acts := strains[:, column] != 0).any():
                strains[acts, column] *= reduce(truediv, (properties[name][acts] for name in kind.needs))
        return strains

    def free_strains(self, member: int) -> list[FreeStrain]:
        members = self.structure.model.members
        strains = []
        for column, (cause, component, needs, _) in enumerate(STRAIN_KINDS):
            if not self.strained or self.imposed[member, column] == 0:
                continue
            if any((member, name) in members.varying for name in needs):
                properties = (
                    members.varying.get((member, name)) or expression_of(members.properties[name][member])
                    for name in needs
                )
                shape = reduce(truediv, properties)
                strains.append(FreeStrain(cause, component, self.imposed[member, column], shape))
            else:
                strains.append(FreeStrain(cause, component, self.uniform_strains[member, column]))
        return strains

    def strain_work(self, member: int, field: Field, cause: str | None = None) -> Value:
        """The work of these internal forces through the member's free strains."""
        rod = self.structure.rod(member)
        return sum(
            (
                rod.integral(piece.forces[s.component], rod.zero + s.amount, s.shape, piece.start, piece.end)
                for s in self.free_strains(member)
                if cause in (None, s.cause)
                for piece in field
            ),
            rod.origin,
        )

    def _span_deformations(self, compliance: Array, real: bool) -> Array:
        structure = self.structure
        result = structure.algebra.zeros(compliance.shape)
        if self.straight:
            members = self.straight.members
            result[members] = self.straight.deformations(
                compliance[members], structure.geometry.length[members]
            )
        for member in map(int, np.flatnonzero(self.loaded & self.general)):
            rod, field = structure.rod(member), self.span_field(member)
            result[member] = [
                rod.product(unit, field, compliance[member], real).sum() for unit in rod.unit_fields
            ]
        return result

    @cached_property
    def deformations(self) -> Array:
        """v in the compatibility equations Bᵀu = F q + v: from span loads, free strains and settlement."""
        structure, statics = self.structure, self.structure.statics
        basic = self._span_deformations(structure.compliance, real=True)
        if self.strained:
            plain = ~structure.general
            whole = self.uniform_strains[plain] * structure.geometry.length[plain, None]
            basic[plain, AXIAL] += summed_strains(whole, N)
            basic[plain, M_FROM : M_TO + 1] += summed_strains(whole, M)[:, None] / 2
            for member in map(int, np.flatnonzero(structure.general & (self.imposed != 0).any(axis=1))):
                basic[member] += [
                    self.strain_work(member, unit) for unit in structure.rod(member).unit_fields
                ]
        result = statics.per_unknown(basic)
        if self.settles:
            movements = self.movements.ravel()
            result = result - statics.held_matrix.T @ movements[statics.held_rows]
            result[statics.elastic_unknowns] -= movements[statics.elastic_rows]
        return result

    @cached_property
    def limit_deformations(self) -> Array:
        """The span loads' deformations under `Structure.limit_compliance`."""
        structure = self.structure
        return structure.statics.per_unknown(self._span_deformations(structure.limit_compliance, real=False))


def _refuse_unbalanced(structure: Structure, node_loads: Array) -> None:
    if structure.motions is None:
        return
    motions, loads = structure.motions, structure.algebra.floats(node_loads)
    if not (driven := motions.driven(loads, structure.algebra.exact)).any():
        return
    verdict = "The loads move it."
    if not structure.algebra.exact and (share := motions.imbalance(loads, driven)) < NEARLY_BALANCED:
        verdict += f" They miss balance by only {100 * share:.2g}%, so more figures may mend that."
    raise mechanism_error(structure.model, motions.reach(), verdict)
