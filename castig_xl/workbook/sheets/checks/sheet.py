"""The Checks sheet, and the comparison of a new workbook's own results with the solver's."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from castig_xl.model.units import ANGLE, ENERGY, FORCE, LENGTH, MOMENT
from castig_xl.workbook.engine.live_values import (
    Cells,
    LiveValue,
    Number,
    choose,
    exceeds,
    formula,
    greatest,
    matrix_product,
    norm,
    quoted,
    sqrt,
    sum_of_squares,
    transposed,
    value_of,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.checks.edit_guard import guard
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.workbook.sheets.model.inputs import InputRule, Key
from castig_xl.workbook.sheets.model.tables import WrittenTable
from castig_xl.workbook.sheets.results import ResultSheets
from castig_xl.working.naming import force_dimension, movement_dimension, question_dimension
from castig_xl.working.table import Column

RESIDUAL = 1e-9
AGREEMENT = 1e-8
# A structure this much nearer to a mechanism than as written has lost too many digits.
SOFTENING = 1e6
TINY = 1e-200
PASSED = "OK"
_FAULTS = "Faults in loads, positions and sections"
_AGAIN = "Undo the edit, or run castig solve on this file."


class Inaccurate(Exception):
    """The formulas, as they stand, fail their own checks or differ from the solver."""


class CheckRow(NamedTuple):
    name: str
    measure: Number
    limit: float
    failure: str


class ChecksSheet:
    """`status` is a sentence that begins with OK if every check holds. `edited` counts the cells edited."""

    def __init__(
        self,
        model: Page,
        blocks: Sequence[WrittenTable],
        live: Mapping[Key, InputRule],
        forces: ForcesSheet | None,
    ) -> None:
        self.page = page = Page.of_results("Checks", "checks")
        count = 1 if forces is None else 5 + bool(forces.equilibrium.redundants)
        grid = page.table(
            "Checks", count, "A residual is relative to the size of the terms that it is left from."
        )
        self.original, edits = guard(model, blocks, live, page)
        self.edited = edits.any
        checks = [
            CheckRow(
                "Grey cells edited", edits.fixed, 0, f"STALE: a cell that is not live was edited. {_AGAIN}"
            )
        ]
        if forces:
            checks += [
                CheckRow(
                    "Inputs that cannot be used",
                    edits.unusable,
                    0,
                    "INVALID: an input is text, is missing or is not positive. See Checks.",
                ),
                CheckRow(
                    _FAULTS,
                    self._faults(forces),
                    0,
                    "INVALID: a load, a position or a section cannot be taken. See Checks.",
                ),
                *self._residuals(forces),
            ]
        grid.labels("Check", [check.name for check in checks])
        measures = grid.column(Column("Value"), [check.measure for check in checks], keep=True)
        limits = grid.column(Column("Limit"), [float(check.limit) for check in checks], keep=True)
        for row, check in enumerate(checks):
            for column in (measures.left, limits.left):
                where = grid.top + row, column
                page.entries[where] = page.entries[where]._replace(
                    look="cell", digits="0.0E+00" if check.limit else "0"
                )
        failed = quoted("FAILS")
        verdicts = [
            choose(exceeds(value, limit), failed, quoted(PASSED))
            for value, limit in zip(measures, limits, strict=True)
        ]
        cells = grid.column(
            Column("Verdict"),
            [formula("IFERROR", each.value, each, failed) for each in verdicts],
            look="verdict",
        )
        status = quoted(
            f"{PASSED}: every check holds." if forces else f"{PASSED}: the model is as it was written."
        )
        for check, verdict in zip(reversed(checks), reversed(list(cells)), strict=True):
            status = choose(_passes(verdict), status, quoted(check.failure))
        if not status.value.startswith(PASSED):
            raise Inaccurate
        self.status = page.put(1, 0, status, "status")

    def withheld(self, answer: Number | str) -> LiveValue:
        """The answer, unless a check fails."""
        passes = LiveValue(f'LEFT({self.status.text},2)="{PASSED}"', True)
        shown: LiveValue = choose(
            passes, quoted(answer) if isinstance(answer, str) else answer, quoted("see Checks")
        )
        return shown

    def as_written(self, what: str) -> LiveValue:
        """A status line for things that do not follow edits."""
        stale = quoted(f"STALE: the Model sheet has been edited, and {what} did not follow.")
        line: LiveValue = choose(
            exceeds(self.edited, 0.0), stale, quoted(f"{PASSED}: {what} agree with the Model sheet.")
        )
        return line

    def _faults(self, forces: ForcesSheet) -> Number:
        faults = list(forces.faults())
        if not faults:
            return 0.0
        grid = self.page.table(_FAULTS, len(faults), "Rows are those of the Model sheet.", totals=True)
        grid.labels("Fault looked for", [name for name, _ in faults])
        # A comparison would show as TRUE or FALSE, which SUM passes over.
        return grid.total(
            grid.column(Column("Found"), [choose(fault, 1.0, 0.0) for _, fault in faults], keep=True)
        )

    def _residuals(self, forces: ForcesSheet) -> list[CheckRow]:
        equilibrium, cases = forces.equilibrium, len(forces.loading.cases)
        count, rows = equilibrium.statics.count, len(equilibrium.matrix)
        loads, unknowns = equilibrium.loads.columns(0, cases), forces.unknowns
        parts = [
            matrix_product(equilibrium.matrix.rows(start, stop), unknowns) - loads.rows(start, stop)
            for start, stop in ((0, len(equilibrium.free)), (count + len(equilibrium.held), rows))
            if stop > start
        ]
        terms = {
            "Size of B⁻¹": sqrt(sum_of_squares(equilibrium.inverse)),
            "Out of balance, B q − p": norm(*parts),
            "Size of q and p": norm(unknowns, equilibrium.forces.columns(0, cases), loads),
        }
        if equilibrium.redundants:
            terms["Gaps left, Σ f (w F + e₀)"] = norm(
                matrix_product(transposed(forces.units), forces.deformations)
            )
            opening = forces.flexibility * forces.released.columns(0, cases)
            terms["Size of their terms"] = norm(forces.units) * norm(opening, forces.imposed)
        sizes = self._sizes(terms)
        softness = sizes.at(0)
        checks = [
            CheckRow(
                "Nearness to a mechanism",
                softness,
                float(f"{SOFTENING * value_of(softness):.0e}"),
                f"INVALID: the structure, or the released one, is now a mechanism. {_AGAIN}",
            ),
            CheckRow(
                "Equilibrium of the joints",
                sizes.at(1) / greatest(sizes.at(2), TINY),
                RESIDUAL,
                f"INVALID: the joints are not in equilibrium. {_AGAIN}",
            ),
        ]
        if equilibrium.redundants:
            failure = f"INVALID: the gaps at the releases do not close. {_AGAIN}"
            checks.append(
                CheckRow(
                    "Compatibility at the releases",
                    sizes.at(3) / greatest(sizes.at(4), TINY),
                    RESIDUAL,
                    failure,
                )
            )
        return checks

    def _sizes(self, terms: Mapping[str, Number]) -> Cells:
        grid = self.page.table(
            "Residuals", len(terms), "Each is the root of a sum of squares, over every case."
        )
        grid.labels("Quantity", terms)
        cells = grid.column(Column("Size"), list(terms.values()), keep=True)
        for row, term in enumerate(terms.values()):
            grid.page.put(cells.top + row, cells.left, value_of(term), "cell", "0.0E+00")
            if isinstance(term, LiveValue):
                grid.page.arrays.append((cells.rows(row, row + 1), term))
        return cells


def _passes(verdict: Number) -> LiveValue:
    assert isinstance(verdict, LiveValue)
    return LiveValue(f'{verdict.text}="{PASSED}"', verdict.value == PASSED)


def confirm(results: ResultSheets, case: str | None) -> None:
    """The formulas are a second solution. Where they and the solver differ, the workbook must not be live."""
    layout, forces = results.layout, results.forces
    solution, length = layout.solution, layout.structure.geometry.typical_length
    response = solution.response(case)
    # Rounding is judged against the largest force and deformation, those of an imposed strain included.
    levers = np.array([length if forces.axis(row) >= 3 else 1.0 for row in range(forces.count)])[:, None]
    units = np.array([layout.size(force_dimension(forces.axis(row))) for row in range(forces.count)])[:, None]
    flexibility = forces.flexibility.value
    locked = np.divide(
        forces.imposed.value, flexibility, out=np.zeros(forces.imposed.value.shape), where=flexibility > 0
    )
    force = max(solution.response(name).force_scale for name in forces.loading.cases)
    force = max(
        force, np.abs(locked * units / levers).max(), np.abs(forces.final.value[:, :1] * units / levers).max()
    )
    work = layout.size(ENERGY) / units * levers
    movement = max(
        np.abs(forces.deformations.value * work).max(),
        (force * levers / units * flexibility * work).max() * 1e-6,
    )
    floors = {FORCE: force, MOMENT: force * length, LENGTH: movement, ANGLE: movement / length}
    pairs = [
        (
            answer,
            solution.answer(question),
            question_dimension(question),
            question.quantity.endswith("energy"),
        )
        for answer, question in zip(results.answers, layout.model.questions, strict=True)
    ]
    for found, expected, dimension in (
        (results.reactions, response.reactions, force_dimension),
        (results.end_forces, response.end_forces, force_dimension),
        (results.displacements, response.displacements, movement_dimension),
    ):
        pairs += [
            (part, expected[key][k], dimension(k), False)
            for key, six in found.items()
            for k, part in enumerate(six)
        ]
    for found_value, expected_value, measure, is_energy in pairs:
        floor = force * movement if is_energy else floors[measure]
        error = abs(value_of(found_value) * layout.size(measure) - expected_value)
        if not error <= AGREEMENT * max(abs(expected_value), floor):
            raise Inaccurate
