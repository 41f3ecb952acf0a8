"""What the limited quantities would become with other sections, from the unit-load sums of one design.

Each member's term is scaled by its change of compliance, and each stress by its change of section. That is
exact for a determinate structure under fixed loads, and right to first order otherwise.
"""

from contextlib import suppress

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Indices
from castig_xl.office.reciprocity import reciprocal_response
from castig_xl.office.sizing.catalogue import SectionChoices
from castig_xl.office.sizing.limits import Allowed, LimitChecks
from castig_xl.office.weight import gravity, weight_alone, weight_work

MOST_DEFLECTIONS, MOST_STRESSES = 40, 24


class Forecast:
    """A ratio in `now` changes by `changes[ratio, variable, section]`, summed over the variables.

    `alone[variable, section]` is the worst of the variable's other stresses, with the forces as they are.
    """

    def __init__(
        self,
        options: SectionChoices,
        allowed: Allowed,
        solution: Solution,
        checks: LimitChecks,
        choice: Indices,
    ) -> None:
        self._options, self._solution, self._checks, self._choice = options, solution, checks, choice
        variables = options.variables
        row_of = np.full(len(options.model.members.names) + 1, -1)
        row_of[variables.members] = np.arange(len(variables.members))
        row = np.where(checks.axis < 0, row_of[checks.member], -1)
        per_limit = np.sign(checks.value) / allowed.size[checks.limit]
        fixed_forces = (
            np.einsum("ksc,kc->ks", options.stress_factors[row], checks.forces) * per_limit[:, None]
        )

        self._weight = weight_alone(solution.structure) if options.model.loads.self_weight.any() else None
        order = np.argsort(-checks.ratio, kind="stable")
        order = order[checks.ratio[order] > 1e-3 * checks.worst]
        stresses = order[checks.axis[order] < 0][: MOST_STRESSES if solution.degree or self._weight else 0]
        coupled = np.concatenate([order[checks.axis[order] >= 0][:MOST_DEFLECTIONS], stresses])
        self.now, self.changes = checks.ratio[coupled], np.zeros((len(coupled), *options.open.shape))
        for change, k in zip(self.changes, coupled, strict=True):
            change += self._redistribution(k, allowed.cases[checks.case[k]]) * per_limit[k]
            if row[k] >= 0:
                own = variables.owner[row[k]]
                change[own] = (
                    fixed_forces[k] * np.maximum(1 + change[own] / checks.ratio[k], 0.2) - checks.ratio[k]
                )
        row[coupled] = -1
        self.alone = np.zeros(options.open.shape)
        np.maximum.at(self.alone, variables.owner[row[row >= 0]], np.nan_to_num(fixed_forces[row >= 0]))
        self.changes = np.nan_to_num(self.changes)

    def _redistribution(self, k: int, case: str) -> Array:
        """(variables, sections): the change in entry k's deflection, or in its stress through the forces."""
        options, solution, checks = self._options, self._solution, self._checks
        members, choice = options.variables.members, self._choice
        work, carried = np.zeros((len(members), 6)), np.zeros(len(members))
        for part, question in checks.questions(solution.model, k):
            factor = checks.senses[k, part] * checks.factors[k, part] if checks.axis[k] < 0 else 1.0
            with suppress(CastigError):  # the forecast only guides the search
                unit = reciprocal_response(solution, question)
                work += factor * solution.response(case).elastic_work(unit)[members]
                if self._weight:
                    carried += (
                        factor * gravity(solution.structure, case) * weight_work(self._weight, unit)[members]
                    )
        compliance, weights = (
            options.of_members(each, choice) for each in (options.compliance, options.member_weights)
        )
        per_compliance = work / np.where(compliance > 0, compliance, 1)
        change = np.einsum("msc,mc->ms", options.compliance, per_compliance) - work.sum(axis=1, keepdims=True)
        change += (carried / np.where(weights > 0, weights, 1))[:, None] * (
            options.member_weights - weights[:, None]
        )
        return options.variables.summed(change)

    def worst(self, variables: Indices, sections: Indices) -> Array:
        """For each row, the worst ratio when these variables take these sections."""
        ratios = self.now[:, None] + sum(
            self.changes[:, v, s] for v, s in zip(variables.T, sections.T, strict=True)
        )
        return np.asarray(
            np.maximum(ratios.max(axis=0, initial=0), self.alone[variables, sections].max(axis=1))
        )
