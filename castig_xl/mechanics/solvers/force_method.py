"""The force method: a released structure, its flexibility matrix and the compatibility equations.

It gives the working in both algebras, and in closed form it gives the answers too.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from castig_xl.errors import ClosedFormError
from castig_xl.mechanics.algebra.protocol import Entries, Matrix
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solvers.least_work import rigid_conflict
from castig_xl.mechanics.solvers.releases import is_moment, release_entries, release_offset
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.laws import elongation
from castig_xl.mechanics.system.response import ROUNDING, Response
from castig_xl.mechanics.system.structure import Blocks, Structure, block_entries
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import Redundant


class ReleasedStructure:
    """`redundants` must be sound, and as many as the degree."""

    def __init__(self, structure: Structure, redundants: tuple[Redundant, ...]) -> None:
        self.structure, self.redundants = structure, redundants
        self._algebra, self._statics = structure.algebra, structure.statics
        releases = release_entries(structure, redundants)
        self._releases = self._algebra.matrix(releases)
        self._inverse = self._algebra.inverse(self._statics.free_entries.above(releases))

    def _offsets(self, action: Action) -> Array:
        return np.asarray(
            self._algebra.zeros(len(self.redundants)) + [release_offset(action, r) for r in self.redundants]
        )

    def _solved(self, loads: Array, redundants: Array) -> Array:
        forces = self._inverse.solve(np.concatenate([loads, redundants]))
        if not self._algebra.exact:
            size = np.abs(forces / self._statics.force_lever)
            forces[size < ROUNDING * size.max(initial=0)] = 0
        return forces

    def carrying(self, action: Action) -> Response:
        """The forces under these loads with every redundant zero."""
        return Response(action, self._solved(action.free_loads, -self._offsets(action)))

    @cached_property
    def unit_responses(self) -> list[Response]:
        """The forces under each redundant at 1, with no load."""
        loads, algebra = self.structure.loads, self._algebra
        unloaded = Action(self.structure, Loading(loads, algebra.zeros(len(loads.cases))))
        units = np.eye(len(self.redundants), dtype=int) * algebra.one
        return [Response(unloaded, self._solved(unloaded.free_loads, unit)) for unit in units]

    def values_in(self, response: Response) -> Array:
        return np.asarray(self._releases @ response.unknowns + self._offsets(response.action))

    @cached_property
    def _states(self) -> Matrix:
        """(redundants, unknowns): each row is a state of self-stress."""
        rows = [response.unknowns for response in self.unit_responses]
        return self._algebra.matrix(_entries(np.array(rows).reshape(len(rows), self._statics.count)))

    def _member_matrix(self, blocks: list[Blocks]) -> Matrix:
        return self._algebra.matrix(block_entries(blocks, self._statics.count))

    @cached_property
    def _members(self) -> Matrix:
        return self._member_matrix(self.structure.flexibility)

    def _flexibility_with(self, members: Matrix) -> Array:
        rows = [self._states @ (members @ response.unknowns) for response in self.unit_responses]
        return np.array(rows).reshape(len(rows), len(rows))

    @cached_property
    def flexibility(self) -> Array:
        """The movement at each release under each unit redundant."""
        return self._flexibility_with(self._members)

    def gaps(self, released: Response) -> Array:
        """The gap at each release under the loads alone, net of any movement imposed there."""
        return np.asarray(self._states @ (self._members @ released.unknowns + released.action.deformations))

    def respond(self, action: Action, linear: bool = False) -> Response:
        """Solve by least work. With `linear`, the laws of nonlinear members are left out."""
        structure, algebra = self.structure, self._algebra
        released = self.carrying(action)
        forces = released.unknowns
        laws = () if linear else structure.nonlinear
        unknowns = self._statics.unknown[structure.nonlinear, AXIAL]
        for member, unknown in zip(structure.nonlinear, unknowns, strict=True):
            if any(abs(algebra.floats(unit.unknowns[unknown])) > 1e-12 for unit in self.unit_responses):
                raise ClosedFormError(
                    f"member {structure.model.members.names[member]} is nonlinear and its force is "
                    "statically indeterminate, which has no closed form. Give every symbol a value in a "
                    "Parameters table, and it will be solved by iteration.",
                    structure.model.members.places[member],
                )
        if self.redundants:
            forces = forces + self._states.T @ self._redundants(released)
        deformations = self._members @ forces + action.deformations
        for member, unknown in zip(laws, unknowns, strict=False):
            deformations[unknown] += elongation(structure, int(member), algebra.tidy(forces[unknown]))
        # The transposed equations are the unit-load method for every direction at once.
        movements = self._inverse.solve_transposed(deformations)[: len(self._statics.free_rows)]
        return replace(released, unknowns=forces, movements=movements)

    @cached_property
    def _elastic(self) -> Indices:
        """As many redundants as the flexibility matrix has rank; the rest depend on rigid terms."""
        if not self.structure.rigid.any():
            return np.arange(len(self.redundants))
        # Rank is a matter of which terms are flexible, not of how flexible: weigh them all alike.
        structure, floats = self.structure, self._algebra.floats
        states = np.array([floats(response.unknowns) for response in self.unit_responses])
        lever, strained = structure.statics.force_lever, []
        for block in structure.flexibility:
            for unknowns, values in zip(block.unknowns, floats(block.values), strict=True):
                own = np.sqrt(np.abs(values.diagonal()))
                own[own == 0] = 1
                sizes, modes = np.linalg.eigh(values / np.outer(own, own))
                modes = modes[:, sizes > 1e-12] * (own * lever[unknowns])[:, None]
                strained.append(
                    (states[:, unknowns] / lever[unknowns]) @ (modes / np.linalg.norm(modes, axis=0))
                )
        length = structure.geometry.typical_length
        left = np.hstack(strained) * np.array([[length if is_moment(r) else 1.0] for r in self.redundants])
        chosen = []
        while (size := np.linalg.norm(left, axis=1)).max() > 1e-9:
            chosen.append(best := int(size.argmax()))
            left = left - np.outer(left @ left[best], left[best] / size[best] ** 2)
        return np.array(sorted(chosen), dtype=np.intp)

    @property
    def rests_on_rigid_terms(self) -> bool:
        """Whether the flexibility matrix is singular, so that some force is a limit."""
        return len(self._elastic) < len(self.redundants)

    def _redundants(self, released: Response) -> Array:
        algebra, elastic = self._algebra, self._elastic
        gaps, values = self.gaps(released), algebra.zeros(len(self.redundants))
        core = algebra.inverse(_entries(self.flexibility[np.ix_(elastic, elastic)]))
        values[elastic] = core.solve(-gaps[elastic])
        if not self.rests_on_rigid_terms:
            return values
        # Each row of `idle` combines the redundants into a self-stress that strains nothing flexible.
        rest = np.setdiff1d(np.arange(len(values)), elastic)
        idle = algebra.zeros((len(rest), len(values)))
        for row, k in enumerate(rest):
            idle[row, k], idle[row, elastic] = algebra.one, core.solve(-self.flexibility[elastic, k])
        for combination in idle:
            stress = algebra.floats(self._states.T @ combination)
            work = stress * algebra.floats(released.action.deformations)
            # In floats too, since an identity between sines can hide a zero from the algebra.
            if algebra.tidy(combination @ gaps) != 0 and abs(work.sum()) > 1e-10 * np.abs(work).sum():
                raise rigid_conflict(released.action, np.abs(stress))
        members = self._member_matrix(self.structure.limit_flexibility)
        forces = released.unknowns + self._states.T @ values
        pull = self._states @ (members @ forces + released.action.limit_deformations)
        limit = idle @ self._flexibility_with(members) @ idle.T
        return np.asarray(values + algebra.inverse(_entries(limit)).solve(-(idle @ pull)) @ idle)


def _entries(matrix: Array) -> Entries:
    rows, columns = np.nonzero(matrix != 0)
    return Entries(rows, columns, matrix[rows, columns], (matrix.shape[0], matrix.shape[1]))
