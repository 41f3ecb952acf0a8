"""The Checks sheet, whose verdicts make the status line that every sheet shows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from castig_xl.doubts import Doubt
from castig_xl.mechanics.result_doubts import NEGLIGIBLE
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
    total,
    transposed,
    value_of,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.checks.edit_guard import guard
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.workbook.sheets.forces.stations import StationRun
from castig_xl.workbook.sheets.model.inputs import InputRule, Key
from castig_xl.workbook.sheets.model.tables import WrittenTable
from castig_xl.working.table import Column

RESIDUAL = 1e-9  # the most that rounding leaves, as a share of the terms
# A structure this much nearer to a mechanism than as written has lost too many digits.
SOFTENING = 1e6
TINY = 1e-200  # stands in for a divisor of 0, as under no load
# Edits, inputs, faults, nearness to a mechanism and equilibrium. Redundants and ties add one each.
LIVE_CHECKS = 5
PASSED = "OK"
_FAULTS = "Faults in loads, positions and sections"
_TIES = "Ties in compression"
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
        # This table comes first, but is filled in from those below it.
        note = "A residual is relative to the size of the terms that it is left from."
        grid = page.table("Checks", _check_count(forces), note)
        self.original, edits = guard(model, blocks, live, page)
        self.edited = edits.any
        stale = f"STALE: a cell that is not live was edited. {_AGAIN}"
        checks = [CheckRow("Grey cells edited", edits.fixed, 0, stale)]
        if forces:
            unusable = "INVALID: an input is text, is missing or is not positive. See Checks."
            faulty = "INVALID: a load, a position or a section cannot be taken. See Checks."
            checks.append(CheckRow("Inputs that cannot be used", edits.unusable, 0, unusable))
            checks.append(CheckRow(_FAULTS, self._faults(forces), 0, faulty))
            checks += self._residuals(forces)
            checks += self._ties(forces)
        verdicts = _write_verdicts(grid, checks)

        status = quoted(
            f"{PASSED}: every check holds." if forces else f"{PASSED}: the model is as it was written."
        )
        # From the inside out, so that the first check to fail is the one that speaks.
        for check, verdict in zip(reversed(checks), reversed(verdicts), strict=True):
            status = choose(_passes(verdict), status, quoted(check.failure))
        if not status.value.startswith(PASSED):
            raise Inaccurate
        self.status = page.put_status(status)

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

    def values_page(self, name: str, title: str) -> Page:
        """A sheet that does not follow edits, and says so once there has been one."""
        page = Page.of_results(name, f"{title} (values, not live)")
        page.put_status(self.as_written("the values on this sheet"))
        return page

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

    def _ties(self, forces: ForcesSheet) -> list[CheckRow]:
        """The doubt that withholds the solver's answers withholds these too, should an edit raise it."""
        if not (runs := _runs_of_ties(forces)):
            return []
        grid = self.page.table(_TIES, len(runs), "In any of the cases worked out here.", totals=True)
        grid.labels("Tie", [forces.members.names[run.member] for run in runs])
        cases = [forces.final.column(case) for case in range(len(forces.loading.cases))]
        found = [
            total(
                choose(exceeds(-case.at(row), NEGLIGIBLE * sqrt(sum_of_squares(case))), 1.0, 0.0)
                for case in cases
                for row in {run.rows[0], run.rows[-1]}
            )
            for run in runs
        ]
        count = grid.total(grid.column(Column("Found"), found, keep=True))
        return [CheckRow(_TIES, count, 0, f"IN DOUBT: a tie is now in compression. See Checks. {_AGAIN}")]

    def _residuals(self, forces: ForcesSheet) -> list[CheckRow]:
        softness, out_of_balance, size_of_forces, *of_gaps = self._write_sizes(_residual_terms(forces))
        checks = [
            CheckRow(
                "Nearness to a mechanism",
                softness,
                float(f"{SOFTENING * value_of(softness):.0e}"),
                f"INVALID: the structure, or the released one, is now a mechanism. {_AGAIN}",
            ),
            CheckRow(
                "Equilibrium of the joints",
                out_of_balance / greatest(size_of_forces, TINY),
                RESIDUAL,
                f"INVALID: the joints are not in equilibrium. {_AGAIN}",
            ),
        ]
        if forces.redundants:
            gaps_left, size_of_terms = of_gaps
            checks.append(
                CheckRow(
                    "Compatibility at the releases",
                    gaps_left / greatest(size_of_terms, TINY),
                    RESIDUAL,
                    f"INVALID: the gaps at the releases do not close. {_AGAIN}",
                )
            )
        return checks

    def _write_sizes(self, terms: Mapping[str, Number]) -> Cells:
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


def _check_count(forces: ForcesSheet | None) -> int:
    if forces is None:
        return 1
    return LIVE_CHECKS + bool(forces.redundants) + bool(_runs_of_ties(forces))


def _runs_of_ties(forces: ForcesSheet) -> list[StationRun]:
    model = forces.members.model
    if Doubt.TIE in model.accepted:
        return []
    ties = {
        member for each in model.provisos if each.problem.doubt == Doubt.TIE for member in each.compressed
    }
    return [run for run in forces.runs if run.member in ties]


def _residual_terms(forces: ForcesSheet) -> dict[str, Number]:
    equilibrium, cases = forces.equilibrium, len(forces.loading.cases)
    loads, released_unknowns = equilibrium.loads.columns(0, cases), equilibrium.forces.columns(0, cases)
    terms = {
        "Size of B⁻¹": sqrt(sum_of_squares(equilibrium.inverse)),
        "Out of balance, B q − p": norm(*equilibrium.out_of_balance(forces.unknowns)),
        "Size of q and p": norm(forces.unknowns, released_unknowns, loads),
    }
    if forces.redundants:
        released = forces.redundants.released
        opening = forces.flexibility * released.loaded.columns(0, cases)
        terms["Gaps left, Σ f (w F + e₀)"] = norm(
            matrix_product(transposed(released.units), forces.deformations)
        )
        terms["Size of their terms"] = norm(released.units) * norm(opening, forces.imposed)
    return terms


def _write_verdicts(grid: Grid, checks: Sequence[CheckRow]) -> list[Number]:
    grid.labels("Check", [check.name for check in checks])
    measures = grid.column(Column("Value"), [check.measure for check in checks], keep=True)
    limits = grid.column(Column("Limit"), [float(check.limit) for check in checks], keep=True)
    entries = grid.page.entries
    for row, check in enumerate(checks, grid.top):
        # A check whose limit is 0 counts things.
        digits = "0.0E+00" if check.limit else "0"
        for column in (measures.left, limits.left):
            entries[row, column] = entries[row, column]._replace(look="cell", digits=digits)
    failed, verdicts = quoted("FAILS"), []
    for measure, limit in zip(measures, limits, strict=True):
        verdict = choose(exceeds(measure, limit), failed, quoted(PASSED))
        verdicts.append(formula("IFERROR", verdict.value, verdict, failed))
    return list(grid.column(Column("Verdict"), verdicts, look="verdict"))


def _passes(verdict: Number) -> LiveValue:
    assert isinstance(verdict, LiveValue)
    return LiveValue(f'{verdict.text}="{PASSED}"', verdict.value == PASSED)
