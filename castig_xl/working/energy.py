"""The working for energy: per member and term, and between cases."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from castig_xl.errors import MechanismError
from castig_xl.mechanics.energy import mutual_energy
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import TERMS, Question
from castig_xl.model.units import ENERGY, FORCE, Unit
from castig_xl.working.bars import BarColumns, plain_bars
from castig_xl.working.naming import case_phrase
from castig_xl.working.table import Column, Table, in_unit, share_of

MOST_CASES = 8


class _Details(NamedTuple):
    """The columns between a member's name and its energy."""

    columns: list[Column]
    rows: list[list[Value]]
    totals: list[Value]


@dataclass(frozen=True)
class EnergyWorking:
    """Tidied SI values. `terms` is (members, 4) in the order of TERMS."""

    solution: Solution
    case: str | None
    terms: Array
    members: Array
    springs: tuple[tuple[str, Value], ...]
    term_totals: Array
    total: Value

    def table(self, unit: Unit | None = None) -> Table:
        solution, model = self.solution, self.solution.model
        unit = unit or model.units.of(ENERGY)
        present = [k for k in range(len(TERMS)) if (self.terms[:, k] != 0).any()]
        is_truss = plain_bars(solution.response(self.case)).all()
        with solution.guarded():
            details = self._bar_details() if is_truss else self._term_details(present, unit)
            member_stars, spring_stars, total_star = self._complementary()

        def row(name: str, detail: list[Value], star: Value, energy: Value) -> list[Value]:
            return [name, *detail, in_unit(star, unit), in_unit(energy, unit), share_of(energy, self.total)]

        rows = list(map(row, model.members.names, details.rows, member_stars, self.members))
        blanks: list[Value] = [None] * len(details.columns)
        for (name, energy), star in zip(self.springs, spring_stars, strict=True):
            rows.append(row(name, blanks, star, energy))
        lone = f" ({TERMS[present[0]]})" if len(present) == 1 else ""
        energies = [Column("U*", unit.name), Column("U", unit.name), Column("Share", share=True)]
        return Table.of(
            f"Strain energy{lone}{case_phrase(model, self.case)}",
            [Column("Member"), *details.columns, *energies],
            rows,
            [row("Total", details.totals, total_star, self.total)],
            term_shares(dict(zip(TERMS, self.term_totals, strict=True)), solution),
        )

    def _bar_details(self) -> _Details:
        """F, L, A and E."""
        solution, unit = self.solution, self.solution.model.units.of(FORCE)
        bars, forces = BarColumns(solution), solution.algebra.tidy(solution.response(self.case).axial)
        columns = [Column("F", unit.name), *bars.columns]
        rows = [[in_unit(force, unit), *bars.cells(member)] for member, force in enumerate(forces)]
        return _Details(columns, rows, [None] * len(columns))

    def _term_details(self, present: list[int], unit: Unit) -> _Details:
        shown = present if len(present) > 1 else []  # a lone term is the total
        rows = [[in_unit(value, unit) for value in row] for row in self.terms[:, shown]]
        totals = [in_unit(value, unit) for value in self.term_totals[shown]]
        return _Details([Column(TERMS[k], unit.name) for k in shown], rows, totals)

    def _complementary(self) -> tuple[Iterable[Value], list[Value], Value]:
        """U* of each member, of each spring and of the whole. Only a nonlinear model shows it."""
        solution = self.solution
        if not solution.model.members.laws:
            return [None] * len(self.members), [None] * len(self.springs), None
        members = solution.algebra.tidy(solution.energies(self.case).complementary)
        whole = solution.answer(Question("", "complementary energy", case=self.case))
        return members, [energy for _, energy in self.springs], whole


def term_shares(totals: dict[str, Value], solution: Solution) -> list[str]:
    """How the other terms compare with bending, which says whether they could have been neglected."""
    bending = totals.get("bending", 0)
    others = {
        term: value for term, value in totals.items() if term in TERMS and term != "bending" and value != 0
    }
    if bending == 0 or not others:
        return []
    with solution.guarded():
        ratios = {term: solution.algebra.tidy(value / bending) for term, value in others.items()}
    texts = (f"{t} {f'{100 * r:.3g}%' if isinstance(r, float) else r}" for t, r in ratios.items())
    return [f"As a fraction of the bending term: {'; '.join(texts)}."]


def energy_working(solution: Solution, case: str | None = None) -> EnergyWorking:
    with solution.guarded():
        energies, tidy = solution.energies(case), solution.algebra.tidy
        terms = tidy(energies.terms)
        names = [spring.name for spring in solution.structure.each_spring()]
        springs = tuple(zip(names, tidy(energies.springs), strict=True))
        total = solution.answer(Question("", "energy", case=case))
        return EnergyWorking(
            solution, case, terms, tidy(terms.sum(axis=1)), springs, tidy(terms.sum(axis=0)), total
        )


def cross_term_table(solution: Solution, case: str | None = None) -> Table | None:
    """Why the energies of separate cases do not add. None unless a linear model has several acting."""
    model, loads = solution.model, solution.structure.loads
    factors = solution.response(case).action.loading.factors
    acting = np.flatnonzero(factors != 0).tolist()
    if model.members.laws or not 1 < len(acting) <= MOST_CASES:
        return None
    unit, names = model.units.of(ENERGY), [name or "(no case)" for name in loads.cases]
    try:
        responses = {k: solution.share(loads.cases[k]) for k in acting}
    except MechanismError:
        return None  # the cases balance only together
    labelled = [(f"{names[k]} alone", k, k) for k in acting]
    labelled += [(f"cross term of {names[i]} and {names[j]}", i, j) for i, j in combinations(acting, 2)]
    total = solution.answer(Question("", "energy", case=case))
    rows = []
    for label, i, j in labelled:
        with solution.guarded():
            value = mutual_energy(responses[i], responses[j]) * factors[i] * factors[j]
        if i == j:
            value = value / 2
        rows.append([label, in_unit(value, unit), share_of(value, total)])
    return Table.of(
        f"Energies of separate cases{case_phrase(model, case)}",
        [Column("Loads"), Column("U", unit.name), Column("Share", share=True)],
        rows,
        [["Together", in_unit(total, unit), share_of(total, total)]],
        ["Energy is quadratic in the loads, so the cases' energies add up only with their cross terms."],
    )
