"""The working for energy: per member and term, and between cases."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from castig_xl.mechanics.energy import support_work
from castig_xl.mechanics.loading import case_factors
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.structure import DIRECTIONS, TERMS, Array, Question, Value
from castig_xl.model.units import ENERGY, FORCE, Unit
from castig_xl.working.bars import BarColumns, plain_bars
from castig_xl.working.naming import case_phrase
from castig_xl.working.table import Column, Table, in_unit, share_of

MOST_CASES = 8


@dataclass(frozen=True)
class EnergyWorking:
    """Tidied SI values. `terms` is (members, 4) in the order of TERMS."""

    solution: Solution
    case: str | None
    terms: Array
    members: Array
    supports: tuple[tuple[str, Value], ...]
    term_totals: Array
    total: Value

    def table(self, unit: Unit | None = None) -> Table:
        solution, model = self.solution, self.solution.model
        unit = unit or model.units.of(ENERGY)
        response, force = solution.response(self.case), model.units.of(FORCE)
        counted = [k for k in range(len(TERMS)) if (self.terms[:, k] != 0).any()]
        lone = f" ({TERMS[counted[0]]})" if len(counted) == 1 else ""
        counted = counted if len(counted) > 1 else []  # a lone term is the total
        truss = plain_bars(solution, response).all()
        with solution.guarded():
            if truss:
                bars, forces = BarColumns(solution), solution.algebra.tidy(response.axial)
                columns = [Column("F", force.name), *bars.columns]
                details = [[in_unit(forces[m], force), *bars.cells(m)] for m in range(len(forces))]
                sums: list[Value] = [None] * len(columns)
            else:
                columns = [Column(TERMS[k], unit.name) for k in counted]
                details = [[in_unit(value, unit) for value in row] for row in self.terms[:, counted]]
                sums = [in_unit(value, unit) for value in self.term_totals[counted]]
            laws = model.members.laws
            complements = solution.algebra.tidy(solution.energies(self.case).complementary) if laws else None
            complement = (
                solution.answer(Question("", "complementary energy", case=self.case)) if laws else None
            )

        def row(name: str, detail: list[Value], star: Value, energy: Value) -> list[Value]:
            return [name, *detail, in_unit(star, unit), in_unit(energy, unit), share_of(energy, self.total)]

        rows = [
            row(name, details[m], None if complements is None else complements[m], self.members[m])
            for m, name in enumerate(model.members.names)
        ]
        rows += [
            row(name, [None] * len(columns), value if laws else None, value) for name, value in self.supports
        ]
        return Table.of(
            f"Strain energy{lone}{case_phrase(model, self.case)}",
            [
                Column("Member"),
                *columns,
                Column("U*", unit.name),
                Column("U", unit.name),
                Column("Share", share=True),
            ],
            rows,
            [row("Total", sums, complement, self.total)],
            term_shares(dict(zip(TERMS, self.term_totals, strict=True)), solution),
        )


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


def spring_names(solution: Solution) -> list[str]:
    names = solution.model.nodes.names
    return [
        f"support {names[row // 6]} ({DIRECTIONS[row % 6]})"
        for row in solution.structure.statics.spring_rows.tolist()
    ]


def energy_working(solution: Solution, case: str | None = None) -> EnergyWorking:
    with solution.guarded():
        energies, tidy = solution.energies(case), solution.algebra.tidy
        terms = tidy(energies.terms)
        supports = tuple(zip(spring_names(solution), tidy(energies.supports), strict=True))
        total = solution.answer(Question("", "energy", case=case))
        return EnergyWorking(
            solution, case, terms, tidy(terms.sum(axis=1)), supports, tidy(terms.sum(axis=0)), total
        )


def mutual_energy(solution: Solution, first: Response, second: Response) -> Value:
    """Σ ∫ F₁ F₂ / stiffness: the cross term of two loadings, and twice the energy of one with itself."""
    with solution.guarded():
        return solution.algebra.tidy(first.elastic_work(second).sum() + support_work(first, second).sum())


def cross_term_table(solution: Solution, case: str | None = None) -> Table | None:
    """Why the energies of separate cases do not add. None unless a linear model has several acting."""
    model, loads = solution.model, solution.structure.loads
    factors = case_factors(loads, case, solution.algebra)
    acting = np.flatnonzero(factors != 0).tolist()
    if model.members.laws or not 1 < len(acting) <= MOST_CASES:
        return None
    unit, names = model.units.of(ENERGY), [name or "(no case)" for name in loads.cases]
    responses = {k: solution.response(loads.cases[k]) for k in acting}
    labelled = [(f"{names[k]} alone", k, k) for k in acting]
    labelled += [(f"cross term of {names[i]} and {names[j]}", i, j) for i, j in combinations(acting, 2)]
    total = solution.answer(Question("", "energy", case=case))
    rows = []
    for label, i, j in labelled:
        value = (
            mutual_energy(solution, responses[i], responses[j]) * factors[i] * factors[j] / (1 + int(i == j))
        )
        rows.append([label, in_unit(value, unit), share_of(value, total)])
    return Table.of(
        f"Energies of separate cases{case_phrase(model, case)}",
        [Column("Loads"), Column("U", unit.name), Column("Share", share=True)],
        rows,
        [["Together", in_unit(total, unit), share_of(total, total)]],
        ["Energy is quadratic in the loads, so the cases' energies add up only with their cross terms."],
    )
