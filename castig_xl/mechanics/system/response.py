"""Forces in equilibrium with a loading, and all that follows from them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from castig_xl.errors import Problem
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.member.free_strains import strain_columns
from castig_xl.mechanics.member.rod import Field, merged
from castig_xl.mechanics.member.straight import Cubics, Diagrams, basic_cubics, diagrams
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.determinacy import require_fixed, require_stiffness, undetermined
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Flags, Indices, Value
from castig_xl.model.model import N

ROUNDING = 1e-13


@dataclass(frozen=True)
class Residuals:
    """Relative residuals and the estimated relative error. All are 0 in closed form."""

    equilibrium: float = 0.0
    compatibility: float = 0.0
    error: float = 0.0


@dataclass(frozen=True, eq=False)
class Response:
    """Forces on a released structure have no `movements`. Closed forms are not yet tidied."""

    action: Action
    unknowns: Array
    movements: Array | None = None  # of the free directions
    checks: Residuals = Residuals()
    warnings: tuple[Problem, ...] = ()

    @property
    def structure(self) -> Structure:
        return self.action.structure

    @cached_property
    def basic(self) -> Array:
        return self.structure.statics.basic_forces(self.unknowns)

    @cached_property
    def local_reactions(self) -> Array:
        """(nodes, 6), in the supports' axes."""
        statics, loads = self.structure.statics, self.action.node_loads.ravel()
        reactions = self.structure.algebra.zeros(len(loads))
        reactions[statics.held_rows] = statics.held_matrix @ self.unknowns - loads[statics.held_rows]
        reactions[statics.elastic_rows] = self.unknowns[statics.elastic_unknowns]
        return self._without_rounding(reactions.reshape(-1, 6))

    @cached_property
    def reactions(self) -> Array:
        """(nodes, 6), in global axes."""
        return self._without_rounding(self._global(self.local_reactions))

    def _without_rounding(self, forces: Array) -> Array:
        """For any array whose last axis is three forces and three moments."""
        if self.structure.algebra.exact:
            return forces
        lever = np.repeat([1, self.structure.geometry.typical_length], 3)
        return np.asarray(np.where(np.abs(forces) > ROUNDING * self.force_scale * lever, forces, 0.0))

    @cached_property
    def force_scale(self) -> float:
        """The largest force about, against which rounding is judged."""
        structure, floats = self.structure, self.structure.algebra.floats
        loads = np.abs(floats(self.action.node_loads)) / np.repeat([1, structure.geometry.typical_length], 3)
        return float(np.abs(floats(self.unknowns) / structure.statics.force_lever).max(initial=loads.max()))

    @cached_property
    def local_displacements(self) -> Array:
        assert self.movements is not None
        statics = self.structure.statics
        displacements = self.action.movements.ravel().copy()
        displacements[statics.free_rows] = self.movements
        if self.structure.motions and not self.structure.algebra.exact:
            displacements = self.structure.motions.centred(displacements)
        return statics.freedoms.within_model(displacements.reshape(-1, 6))

    @cached_property
    def shape(self) -> Array:
        """`displacements`, but one of the many possible where there are free motions."""
        return self._global(self.local_displacements)

    @property
    def displacements(self) -> Array:
        """(nodes, 6), in global axes; 0 in directions that are not part of the model."""
        self.require_stiffness()
        if self.structure.motions:
            raise undetermined(self.structure, "this result")
        return self.shape

    def movement(self, nodes: Indices, axes: Indices) -> Array:
        """Of each node along its global axis."""
        self.require_stiffness()
        require_fixed(self.structure, nodes, axes)
        return np.asarray(self.shape[nodes, axes])

    def require_stiffness(self) -> None:
        """Without loads a determinate structure moves as rigid pieces, as it does for an influence line."""
        if self.structure.model.lacking and (self.action.loaded.any() or (self.action.node_loads != 0).any()):
            require_stiffness(self.structure.model, "Movements need")

    def _global(self, vectors: Array) -> Array:
        return self.structure.statics.freedoms.turned(np.arange(len(vectors)), vectors, -1)

    def field(self, member: int) -> Field:
        return merged(
            [*self.structure.rod(member).field(self.basic[member]), *self.action.span_field(member)]
        )

    def force(self, member: int, component: int, at: Value) -> Value:
        structure = self.structure
        if component == N and not (self.action.loaded[member] or structure.geometry.curved[member]):
            return self.basic[member, AXIAL]
        value = structure.rod(member).force_at(self.field(member), component, at)
        lever = structure.geometry.typical_length if component >= 3 else 1
        if not structure.algebra.exact and abs(value) < ROUNDING * self.force_scale * lever:
            return 0.0
        return value

    @cached_property
    def end_forces(self) -> Array:
        """(members, 2, 6): the internal forces just inside `from` and `to`."""
        structure = self.structure
        forces = structure.algebra.zeros((len(self.basic), 2, 6))
        if not self.action.general.all():
            plain = self.diagrams()
            values = plain.at(np.array([0.0, 1.0]))[:, 0]
            first = np.diff(plain.member, prepend=-1) != 0
            last = np.roll(first, -1)
            forces[plain.member[first], 0], forces[plain.member[last], 1] = (
                values[first, :, 0],
                values[last, :, 1],
            )
        for member in map(int, np.flatnonzero(self.action.general)):
            rod, field = structure.rod(member), self.field(member)
            forces[member] = [
                [rod.force_at(field, c, at) for c in range(6)] for at in (rod.origin, rod.length)
            ]
        return self._without_rounding(forces)

    @cached_property
    def axial(self) -> Array:
        """N at each member's `from` end."""
        if (self.action.loaded | self.structure.geometry.curved).any():
            return self.end_forces[:, 0, N]
        return self.basic[:, AXIAL]

    def _cubics(self, chosen: Flags) -> Cubics:
        members = np.flatnonzero(chosen)
        cubics = basic_cubics(members, self.basic[members], self.structure.geometry.length[members])
        if self.action.straight is None:
            return cubics
        loads = self.action.straight.cubics
        kept = chosen[loads.member]
        return Cubics.joined(cubics, Cubics(loads.member[kept], loads.start[kept], loads.coefficients[kept]))

    def diagrams(self, *others: Response) -> Diagrams:
        """For the members that are not `action.general` in this response or the others."""
        responses, structure = (self, *others), self.structure
        plain = ~np.logical_or.reduce([response.action.general for response in responses])
        cubics = (response._cubics(plain) for response in responses)
        return diagrams(structure.geometry, structure.carried, *cubics)

    def elastic_work(self, other: Response) -> Array:
        """(members, 6): ∫ force × compliance × the other's force ds, by component."""
        structure = self.structure
        general = self.action.general | other.action.general
        work = structure.algebra.zeros(structure.compliance.shape)
        if not general.all():
            work += self.diagrams(other).products(len(work)) * structure.compliance
        for member in map(int, np.flatnonzero(general)):
            rod = structure.rod(member)
            work[member] = rod.product(self.field(member), other.field(member), structure.compliance[member])
        return work

    def strain_work(self, action: Action, cause: str) -> Array:
        """Per member, the work of these forces through the strains of `action` that have this cause."""
        work = self.structure.algebra.zeros(len(self.basic))
        if not action.strained:
            return work
        columns = strain_columns(cause)
        is_strained = (action.imposed[:, list(columns.values())] != 0).any(axis=1)
        if (is_strained & ~self.action.general).any():
            plain = self.diagrams()
            # Simpson's rule is exact for cubics.
            areas = plain.at(np.array([0, 0.5, 1]))[:, 0] @ (np.array([1, 4, 1]) / 6) * plain.length[:, None]
            strains = action.uniform_strains[plain.member]
            np.add.at(work, plain.member, sum(areas[:, c] * strains[:, k] for c, k in columns.items()))
        for member in map(int, np.flatnonzero(is_strained & self.action.general)):
            work[member] = action.strain_work(member, self.field(member), cause)
        return work
