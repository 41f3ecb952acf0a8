"""Limited quantities as functions of the bar areas, with exact gradients, without rebuilding the model.

The solver's own equations, Z (q, u) = (v, p) as in `MixedSystem`, keep B as the areas change. Each
limited quantity is a row G times (q, u), plus a constant. Z is symmetric, so Z⁻¹Gᵀ is its unit-load solution.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from castig_xl.mechanics.algebra.floats import FLOATS
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.solvers.mixed_system import MixedSystem
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import block_entries
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import Kind, N, member_property
from castig_xl.office.reciprocity import cut_for, dislocation
from castig_xl.office.sizing.limits import Allowed, LimitChecks, check
from castig_xl.office.sizing.variables import Variables
from castig_xl.office.weight import gravity, weight_alone, weight_on_nodes

MOST_DENSE = 130  # equations, up to which a dense solve is quicker
NEARLY_RIGID = 1e-10  # a rigid term gets this much of the least flexibility, so that Z is regular


@dataclass(frozen=True)
class _Rows:
    """value = (G x + constant) / (the area of `variable`, unless -1) + offset, for (rows, cases)."""

    matrix: Entries
    variable: Indices
    constant: Array
    offset: Array
    upper: Array
    lower: Array  # a magnitude

    def above(self, other: _Rows) -> _Rows:
        names = ("variable", "constant", "offset", "upper", "lower")
        joined = (np.concatenate([getattr(self, name), getattr(other, name)]) for name in names)
        return _Rows(self.matrix.above(other.matrix), *joined)


class Reanalysis:
    """Starts with rows for nodes' movements and bars' stresses. Others are added as they come to matter."""

    def __init__(self, solution: Solution, allowed: Allowed, variables: Variables) -> None:
        self.variables, self._allowed = variables, allowed
        structure, model = solution.structure, solution.model
        statics, bars = structure.statics, variables.members
        self._count, self.size = statics.count, statics.count + len(statics.free_rows)
        self.unknowns = statics.unknown[bars, AXIAL]
        self._variable = np.full(len(model.members.names), -1)
        self._variable[bars] = variables.owner
        area = model.members.properties["A"][bars]
        self.stretch = structure.compliance[bars, N] * structure.geometry.length[bars] * area  # L/E

        # Each case without self-weight; and self-weight, whose deformations do not depend on the area.
        loadings = (Loading.of_case(model.loads, case, FLOATS) for case in allowed.cases)
        actions = [Action(structure, loading) for loading in loadings]
        self.gravity = np.array([gravity(structure, case) for case in allowed.cases])
        self._given = np.array([np.concatenate([a.deformations, a.free_loads]) for a in actions]).T
        self.span_stretch = np.array([self._span_stretch(action)[bars] * area for action in actions]).T
        self._given[self.unknowns] -= self.span_stretch / area[:, None]
        self.weight: Any = None
        weight = weight_alone(structure) if self.gravity.any() else None
        if weight:
            self.weight = self._weight_loads(weight.action, area)
            rest = np.concatenate([weight.action.deformations, weight.action.free_loads]) - self.weight @ area
            self._given += np.outer(rest, self.gravity)
        self._prepare(solution)
        self._set_rows(self._node_rows(solution).above(self._bar_rows(solution, actions, weight)))

    @staticmethod
    def _span_stretch(action: Action) -> Array:
        spans = Response(action, np.zeros(action.structure.statics.count))
        if not action.loaded.any():
            return np.zeros(len(action.loaded))
        unloaded = Action(action.structure, replace(action.loading, factors=0 * action.loading.factors))
        return spans.elastic_work(Response(unloaded, np.ones(len(spans.unknowns))))[:, N]

    def _weight_loads(self, action: Action, area: Array) -> Any:
        """(equations, bars): the node loads per unit of each bar's area."""
        structure, bars = action.structure, self.variables.members
        members, statics = structure.model.members, structure.statics
        nodes = np.stack([members.start[bars], members.end[bars]], axis=1).ravel()
        loads = statics.freedoms.turned(
            nodes, (weight_on_nodes(action)[bars] / area[:, None, None]).reshape(-1, 6)
        )
        every = Entries(
            (6 * nodes[:, None] + np.arange(6)).ravel(),
            np.repeat(np.arange(len(bars)), 12),
            loads.ravel(),
            (statics.freedoms.held.size, len(bars)),
        ).taking(statics.free_rows)
        return FLOATS.matrix(
            Entries(every.rows + self._count, every.columns, every.values, (self.size, len(bars)))
        )

    def _prepare(self, solution: Solution) -> None:
        structure, statics = solution.structure, solution.structure.statics
        flexibility = block_entries(structure.flexibility, self._count)
        self._mixed = MixedSystem(statics, flexibility)
        self._flexibility = values = flexibility.values.copy()
        if structure.rigid.any():
            as_movement = statics.force_lever[flexibility.rows] ** 2
            own = (flexibility.rows == flexibility.columns) & (values > 0)
            least = (values * as_movement)[own].min()
            limit = block_entries(structure.limit_flexibility, self._count).values
            values += NEARLY_RIGID * least * limit / ((limit * as_movement).max() or 1)
        slot = np.zeros(self._count, dtype=np.intp)
        slot[flexibility.rows] = np.arange(len(values))
        self._slots = slot[self.unknowns]

    def factorised(self, flexibility: Array) -> Callable[[Array], Array]:
        """With these flexibilities of the sized bars."""
        values = self._flexibility.copy()
        values[self._slots] = flexibility
        geometric_mean = np.exp(np.log(flexibility).mean())
        return self._mixed.factorised(values, geometric_mean, dense=self.size <= MOST_DENSE)

    def _node_rows(self, solution: Solution) -> _Rows:
        statics, allowed = solution.structure.statics, self._allowed
        limit = allowed.size[allowed.nodes.reshape(len(allowed.cases), -1)[:, statics.free_rows]].T
        self._turned = [*statics.freedoms.inclined, *(node for node, _ in statics.freedoms.skew)]
        chosen = np.flatnonzero(
            np.isfinite(limit).any(axis=1) & ~np.isin(statics.free_rows // 6, self._turned)
        )
        zeros = np.zeros(limit[chosen].shape)
        matrix = self._picking(chosen + self._count, np.ones(len(chosen)))
        return _Rows(matrix, np.full(len(chosen), -1), zeros, zeros, limit[chosen], limit[chosen])

    def _bar_rows(self, solution: Solution, actions: list[Action], weight: Response | None) -> _Rows:
        """The stress at `from` in each uniform bar, and at `to` as well in one that is loaded along it."""
        structure, allowed, area = solution.structure, self._allowed, member_property(solution.model, "A")
        self._plain = (solution.model.members.kind == Kind.BAR) & ~structure.general & np.isfinite(area)
        limited = self._plain & (allowed.stress >= 0).any(axis=(0, 2))
        loaded = np.logical_or.reduce([action.loaded for action in actions]) | (weight is not None)
        member, end = np.nonzero(np.stack([limited, limited & loaded], axis=1))
        per = np.where(self._variable[member] < 0, 1 / area[member], 1)
        spans = [
            Response(action, np.zeros(self._count)).end_forces[member, end, N] * per for action in actions
        ]
        own = weight.end_forces[member, end, N] / area[member] if weight else np.zeros(len(member))
        upper, lower = allowed.size[allowed.stress[:, member]].T
        matrix = self._picking(structure.statics.unknown[member, AXIAL], per)
        return _Rows(
            matrix, self._variable[member], np.array(spans).T, np.outer(own, self.gravity), upper, lower
        )

    def _picking(self, columns: Indices, factors: Array) -> Entries:
        return Entries(np.arange(len(columns)), columns, factors, (len(columns), self.size))

    def _set_rows(self, rows: _Rows) -> None:
        self.rows, self.matrix = rows, FLOATS.matrix(rows.matrix)

    def lacks(self, solution: Solution, checks: LimitChecks) -> Flags:
        """Which entries had no row from the start."""
        drifts = np.array([limit.relative_to is not None for limit in solution.model.limits])[checks.limit]
        at_node = drifts | np.isin(checks.node, self._turned)
        return np.asarray(
            np.where(checks.node >= 0, at_node, (checks.axis >= 0) | ~self._plain[checks.member])
        )

    @classmethod
    def near(cls, solution: Solution, allowed: Allowed, variables: Variables) -> Reanalysis:
        """With a row too for each other quantity that is not far from its limit in this design."""
        system, checks = cls(solution, allowed, variables), check(solution, allowed)
        close = checks.ratio > 0.2 * min(checks.worst, 1)
        system.add(solution, checks, np.flatnonzero(system.lacks(solution, checks) & close))
        return system

    def add(self, solution: Solution, checks: LimitChecks, entries: Indices) -> None:
        """A row for each entry, whose constant makes it agree with the solver on this design."""
        structure, model, allowed = solution.structure, solution.model, self._allowed
        for k in entries:
            row, member, case = np.zeros(self.size), checks.member[k], checks.case[k]
            for part, question in checks.questions(model, k):
                if cut := cut_for(question):
                    row[: self._count] += (
                        checks.senses[k, part] * checks.factors[k, part] * dislocation(structure, cut)
                    )
                else:
                    action = solution.unit_action(question)
                    row += np.concatenate([action.deformations, action.free_loads])
            response = solution.response(allowed.cases[case])
            assert response.movements is not None
            constant = checks.value[k] - row @ np.concatenate([response.unknowns, response.movements])
            variable = self._variable[member] if checks.axis[k] < 0 else -1
            times = 1 / checks.factors[k, 0] if variable >= 0 else 1
            bounds = np.full((2, 1, len(allowed.cases)), np.inf)
            bounds[slice(None) if checks.axis[k] >= 0 else int(checks.value[k] < 0), 0, case] = allowed.size[
                checks.limit[k]
            ]
            used, zeros = np.flatnonzero(row), np.zeros(bounds[0].shape)
            matrix = Entries(0 * used, used, row[used] * times, (1, self.size))
            self.rows = self.rows.above(
                _Rows(matrix, np.array([variable]), zeros + constant * times, zeros, *bounds)
            )
        self._set_rows(self.rows)

    def at(self, areas: Array) -> AnalysedDesign:
        return AnalysedDesign(self, areas)

    def loads(self, bars: Array) -> Array:
        """(equations, cases): the right-hand side, given each sized bar's area."""
        right = self._given.copy()
        right[self.unknowns] += self.span_stretch / bars[:, None]
        if self.weight is not None:
            right += np.outer(self.weight @ bars, self.gravity)
        return right


class AnalysedDesign:
    """One design. `ratios` is flat: rows times cases."""

    def __init__(self, system: Reanalysis, areas: Array) -> None:
        self._system, rows = system, system.rows
        self._bars = bars = areas[system.variables.owner]
        self._solve = system.factorised(system.stretch / bars)
        solved = self._solve(system.loads(bars))
        self._elongations = (system.stretch[:, None] * solved[system.unknowns] + system.span_stretch) / bars[
            :, None
        ]
        per_area = 1 / np.append(areas, 1)[rows.variable, None]
        varying = (system.matrix @ solved + rows.constant) * per_area
        value = varying + rows.offset
        per_limit = np.where(value > 0, 1 / rows.upper, -1 / rows.lower)
        self.ratios: Array = (value * per_limit).ravel()
        self.worst = float(self.ratios.max(initial=0))
        self.variable: Indices = np.repeat(rows.variable, len(system.gravity))  # whose stress each ratio is
        self._per_row, self._own = (per_area * per_limit).ravel(), (varying * per_limit).ravel()

    def gradients(self, entries: Indices) -> Array:
        """(entries, variables): ∂ratio/∂ log A."""
        system = self._system
        row, case = np.divmod(entries, len(system.gravity))
        rows, which = np.unique(row, return_inverse=True)
        picked = system.matrix[rows]
        unit = self._solve((picked if isinstance(picked, np.ndarray) else picked.toarray()).T)
        rates = self._rates(unit[:, which], case).T * self._per_row[entries, None]
        own = np.flatnonzero(self.variable[entries] >= 0)
        rates[own, self.variable[entries[own]]] -= self._own[entries[own]]
        return np.asarray(rates)

    def redistribution(self, weights: Array) -> Array:
        """Σ weights × ∂ratio/∂ log A through the change of forces alone, from one unit load a case."""
        system, cases = self._system, len(self._system.gravity)
        unit = self._solve(system.matrix.T @ (weights * self._per_row).reshape(-1, cases))
        return np.asarray(self._rates(unit, np.arange(cases)).sum(axis=1))

    def _rates(self, unit: Array, case: Indices) -> Array:
        system = self._system
        rates = -unit[system.unknowns] * self._elongations[:, case]
        if system.weight is not None:
            rates += (system.weight.T @ unit) * self._bars[:, None] * system.gravity[case]
        return system.variables.summed(rates)
