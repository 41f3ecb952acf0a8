"""The Deflections sheet: a unit-load table for each deflection in Find, and the movement of every joint."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from castig_xl.model.model import DIRECTIONS, Question
from castig_xl.model.units import LENGTH
from castig_xl.workbook.engine.live_values import (
    Cells,
    LiveValue,
    Number,
    Vector,
    blank_if_zero,
    matrix_product,
    product_over,
    share_of,
    total,
    transposed,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.equilibrium.sheet import levers
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.workbook.sheets.members.sheet import STIFFNESSES
from castig_xl.working.naming import question_unit
from castig_xl.working.table import Column

# A deflection this many powers of ten below the largest in its case is only rounding.
ROUNDING_DIGITS = 11
_MIXED_STIFFNESS = "S"


class Deflection(NamedTuple):
    """Below `rounding`, the answer is zero and has no shares."""

    answer: Number
    by_member: list[Number]
    rounding: float


class DeflectionsSheet:
    """`titles` and `found` are by the number of the question.

    A line of a table sums some rows of the Forces sheet: a run of stations, or one restraint.
    """

    def __init__(self, forces: ForcesSheet, titles: Mapping[int, str | LiveValue]) -> None:
        self._forces, self._members, self._loading = forces, forces.members, forces.loading
        self.page = Page.of_results("Deflections", "deflections by unit load")
        self.found: dict[int, Deflection] = {}
        for column, index in enumerate(self._loading.unit_loads, len(self._loading.cases)):
            question = self._members.model.questions[index]
            self.found[index] = self._write_deflection(question, titles[index], forces.final.column(column))
        self._free_movements = self._write_every_joint()

    def movement(self, node: int) -> Vector:
        """In global axes, in the case shown."""
        members, imposed = self._members, self._loading.shown.movements[node]
        local = [self._free_movements.get(6 * node + axis, part) for axis, part in enumerate(imposed)]
        return members.turned(node, members.within_model(node, local), -1)

    def _write_deflection(self, question: Question, title: str | LiveValue, virtual: Cells) -> Deflection:
        forces, members = self._forces, self._members
        case = self._loading.case_index(question.case)
        real, imposed = forces.final.column(case), forces.imposed.column(case)
        lines = [run.rows for run in forces.runs]
        lines += [restraint.rows for restraint in forces.working_restraints(case)]
        note = (
            "f = ∂F/∂Q is the force under a unit load Q. e₀ is what "
            "temperature, misfit or settlement imposes."
        )
        grid = self.page.table(title, len(lines), note, totals=True)
        grid.labels("Member", [forces.owners[rows.start] for rows in lines])
        grid.labels("Force", [forces.force_names[rows.start] for rows in lines])
        self._write_extents(grid)
        stiffness = self._stiffness_symbol()
        grid.column(
            members.stiffness_headers.get(stiffness, Column(f"Stiffness {_MIXED_STIFFNESS}")),
            [blank_if_zero(forces.stiffnesses.at(_middle(rows))) for rows in lines],
        )
        self._write_force(grid, "F", real, lines)
        self._write_force(grid, "f", virtual, lines)

        unit = question_unit(members.model, question).name
        elastic = _write_work(
            grid, Column(self._elastic_header(stiffness), unit), lines, real, virtual, forces.flexibility
        )
        free = _write_work(grid, Column("f e₀", unit), lines, virtual, imposed)
        sums = grid.column(
            Column("Sum", unit), [a + b for a, b in zip(elastic, free, strict=True)], keep=True
        )
        grid.total(elastic)
        grid.total(free)
        answer, rounding = grid.total(sums), self._rounding(question)
        grid.column(Column("Share", share=True), [share_of(part, answer, rounding) for part in sums])
        return Deflection(answer, self._by_member(sums), rounding)

    def _write_extents(self, grid: Grid) -> None:
        runs, unit = self._forces.runs, self._members.unit(LENGTH)
        blanks = [None] * (grid.rows - len(runs))
        ends = [*(run.end for run in runs), *blanks]
        if self._forces.is_sampled:
            grid.column(Column("From x", unit), [*(run.start for run in runs), *blanks])
            grid.column(Column("To x", unit), ends)
        else:
            grid.column(Column("L", unit), ends)

    def _stiffness_symbol(self) -> str:
        """EA, EI or the like, if every member's line has the same."""
        symbols = {
            "k" if self._members.is_spring(run.member) else STIFFNESSES[run.component]
            for run in self._forces.runs
        }
        return symbols.pop() if len(symbols) == 1 else _MIXED_STIFFNESS

    def _elastic_header(self, stiffness: str) -> str:
        if self._forces.is_sampled:
            return f"∫ F f ds / {stiffness}"
        if stiffness == "k":
            return "F f / k"
        return f"F f L / {stiffness}"

    def _write_force(self, grid: Grid, letter: str, values: Cells, lines: Sequence[range]) -> None:
        """A force that does not vary along its line is shown only at the middle."""
        middles = [values.at(_middle(rows)) for rows in lines]
        if not self._forces.is_sampled:
            grid.column(Column(letter), middles)
            return
        starts = [values.at(rows[0]) if len(rows) > 1 else None for rows in lines]
        ends = [values.at(rows[-1]) if len(rows) > 1 else None for rows in lines]
        grid.column(Column(f"{letter} start"), starts)
        grid.column(Column(f"{letter} middle"), middles)
        grid.column(Column(f"{letter} end"), ends)

    def _by_member(self, sums: Cells) -> list[Number]:
        parts: list[list[Number]] = [[] for _ in self._members.names]
        for line, run in enumerate(self._forces.runs):
            parts[run.member].append(sums.at(line))
        return [total(own) for own in parts]

    def _rounding(self, question: Question) -> float:
        """A power of ten, in the unit shown."""
        assert question.direction is not None
        members = self._members
        lever = levers(range(len(DIRECTIONS)), members.structure.geometry.typical_length)
        reach = np.abs(members.solution.response(question.case).displacements * lever).max()
        size = reach / lever[question.direction.axis] / float(question_unit(members.model, question).factor)
        return float(10 ** np.floor(np.log10(size) - ROUNDING_DIGITS)) if size else 0.0

    def _write_every_joint(self) -> dict[int, Number]:
        """The unit-load method for every direction at once: the equilibrium equations, transposed.

        Gives the movement for each free row of those equations.
        """
        equilibrium = self._forces.equilibrium
        note = "v is the deformation through which each unknown force works. The movements are u = (B⁻¹)ᵀ v"
        note += ", and at a release u is the gap, which is 0." if equilibrium.redundants else "."
        grid = self.page.table(
            self._loading.shown.titled("Every joint at once"), len(equilibrium.names), note
        )
        grid.labels("Force", [name.header for name in equilibrium.names])
        deformations = grid.column(Column("v"), self._deformations_of_unknowns(), keep=True)
        grid.labels("Direction", [*map(equilibrium.direction_name, equilibrium.free), *equilibrium.symbols])
        solved = grid.array([Column("u")], matrix_product(transposed(equilibrium.inverse), deformations))
        return {equation: solved.at(k) for k, equation in enumerate(equilibrium.free)}

    def _deformations_of_unknowns(self) -> list[Number]:
        """Each row's deformation counts towards an unknown as much as that unknown does to its force."""
        forces, equilibrium = self._forces, self._forces.equilibrium
        of_rows = list(forces.deformations.column(0))
        of_unknowns: list[Number] = [0.0] * len(equilibrium.names)
        for row, (run, _, xi, _) in enumerate(forces.stations):
            for unknown, share in self._members.coefficients(run.member, run.component, xi).items():
                of_unknowns[unknown] += share * of_rows[row]
        for restraint in forces.restraints:
            if restraint.unknown is not None:
                of_unknowns[restraint.unknown] += of_rows[restraint.row]
            else:
                assert restraint.reaction is not None
                for unknown, share in enumerate(equilibrium.reaction_coefficients(restraint.reaction)):
                    of_unknowns[unknown] += share * of_rows[restraint.row]
        return of_unknowns


def _middle(rows: range) -> int:
    return rows[len(rows) // 2]


def _write_work(grid: Grid, header: Column, lines: Sequence[range], *factors: Cells) -> Cells:
    return grid.column(header, [blank_if_zero(product_over(rows, *factors)) for rows in lines])
