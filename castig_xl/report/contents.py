"""The sections of a report in order, each within its share of the time."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from castig_xl.budget import time_limit
from castig_xl.drawing.deflected import deflected_scene
from castig_xl.drawing.diagrams import force_scenes
from castig_xl.drawing.problem import problem_scene
from castig_xl.errors import ClosedFormError, OverBudgetError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import Kind
from castig_xl.report import mathml as m
from castig_xl.report import phrases
from castig_xl.report.deflection import deflection_blocks
from castig_xl.report.design import design_blocks
from castig_xl.report.energy import (
    cross_term_blocks,
    energy_blocks,
    energy_function_blocks,
    law_blocks,
)
from castig_xl.report.givens import given_blocks
from castig_xl.report.markup import Block, Heading, bullets, equations, figures, paragraph
from castig_xl.report.redundants import redundant_blocks
from castig_xl.report.tabular import MOST_ROWS, table_html
from castig_xl.working import notes, results
from castig_xl.working.naming import question_unit
from castig_xl.working.redundants import TooManyRedundants
from castig_xl.working.table import Column, Table

SECONDS = 30.0
LEAST_SECONDS = 0.3  # for any part, so that quick ones still come after slow ones
MOST_DERIVATIONS = 12
MOST_WORKED_MEMBERS = 2000
MOST_WARNINGS = 30
_SMALL_MOVEMENTS = "Members are elastic and movements are small. Buckling and yielding are not checked."
Part = Callable[[], Iterable[Block]]


class Contents:
    """Input that is unsound raises. Working that cannot be given is replaced by the reason."""

    def __init__(self, solution: Solution, case: str | None, seconds: float) -> None:
        self._solution, self._case = solution, case
        self._deadline = time.monotonic() + seconds
        self._failed = False
        self._remarks: list[str] = []
        self._reasons: set[str] = set()

    def blocks(self) -> Iterator[Block]:
        solution, case = self._solution, self._case
        unsolved = self._bounded("The solution", self._solve)
        solved = not self._failed
        answers = self._answers() if solved else None
        yield paragraph(notes.summary(solution), " ", notes.units_note(solution), kind="summary")
        yield from self._bounded("The list of warnings", partial(self._warnings, solved))
        yield Heading("The problem")
        yield from self._bounded("The drawing", lambda: [figures(problem_scene(solution, case))])
        yield from unsolved
        if answers:
            yield Heading("Answers")
            yield table_html(answers)
        yield Heading("Members and their properties")
        yield from self._bounded("The table of members", partial(given_blocks, solution, case))
        if solved:
            yield from self._working()
        yield Heading("Conventions, assumptions and checks")
        checks = [notes.checks_note(solution, case)] if solved else []
        yield bullets(
            [
                *notes.SIGN_CONVENTIONS,
                _SMALL_MOVEMENTS,
                *notes.neglected_notes(solution),
                *checks,
                *self._remarks,
            ]
        )
        if assumed := getattr(solution.algebra, "assumed", ()):
            yield paragraph("The closed forms take for granted that", kind="lead")
            yield equations(*(m.chain(m.expression(value), m.number(0), sign=">") for value in assumed))

    def _bounded(self, what: str, part: Part) -> list[Block]:
        blocks: list[Block] = []
        self._failed = True
        try:
            with time_limit(self._allowance()):
                for block in part():
                    blocks.append(block)
        except (ClosedFormError, TooManyRedundants) as error:
            rest = f"The rest of {what[0].lower()}{what[1:]}" if any(blocks) else what
            lead = "" if isinstance(error, TooManyRedundants) else f"{rest} is left out. "
            return [*blocks, paragraph(lead, self._reason(error), kind="omitted")]
        self._failed = False
        return blocks

    def _allowance(self) -> float:
        return max((self._deadline - time.monotonic()) / 3, LEAST_SECONDS)

    def _reason(self, error: Exception) -> str:
        if not isinstance(error, OverBudgetError):
            said = str(error) in self._reasons
            self._reasons.add(str(error))
            return "The reason is the one given above." if said else str(error)
        if self._solution.model.exact:
            return "Its algebra takes too long. Give some symbols values in a Parameters table."
        return "It takes too long for a model of this size."

    def _solve(self) -> list[Block]:
        self._solution.response(self._case)
        return []

    def _answers(self) -> Table | None:
        model = self._solution.model
        rows: list[list[Value]] = []
        slow = False
        for question in model.questions[:MOST_ROWS]:
            cell = "Not found: the time for the report ran out."
            try:
                with time_limit(self._allowance()):
                    if not (slow and time.monotonic() > self._deadline):
                        cell = m.typeset(
                            phrases.with_decimal(
                                self._solution.answer(question), question_unit(model, question)
                            )
                        )
            except ClosedFormError as error:
                cell, slow = f"Not found. {self._reason(error)}", True
            rows.append([question.name, phrases.asked(model, question), cell])
        more = []
        if len(rows) < len(model.questions):
            more.append(f"The first {MOST_ROWS} of {len(model.questions):,} are shown.")
        columns = [Column("Name"), Column("Quantity"), Column("Answer")]
        return Table.of("What is asked for", columns, rows, (), more) if rows else None

    def _warnings(self, solved: bool) -> list[Block]:
        solution, model = self._solution, self._solution.model
        cases = dict.fromkeys([self._case, *(question.case for question in model.questions)])
        found = solution.warnings(*cases) if solved else list(model.warnings)
        lines = [f"Warning: {warning}" for warning in found[:MOST_WARNINGS]]
        if len(found) > MOST_WARNINGS:
            lines.append(f"There are {len(found) - MOST_WARNINGS} more warnings.")
        return [bullets(lines, "warnings")]

    def _working(self) -> Iterator[Block]:
        solution, case, model = self._solution, self._case, self._solution.model
        if solution.degree:
            yield Heading("Redundants, by least work")
            yield from self._bounded(
                "The working for the redundants", partial(redundant_blocks, solution, case)
            )
        yield Heading("Reactions and internal forces")
        yield from self._table("The table of reactions", results.reactions_table)
        yield from self._bounded("The set of diagrams", lambda: [figures(*force_scenes(solution, case))])
        worked = len(model.members.names) <= MOST_WORKED_MEMBERS
        if worked:
            yield from self._table("The table of member forces", results.member_forces_table)
        if not model.lacking:
            yield from self._movements_and_energy(worked)
        yield from self._bounded(
            "The material for design", partial(design_blocks, solution, case, self._remarks)
        )

    def _movements_and_energy(self, worked: bool) -> Iterator[Block]:
        solution, case, model = self._solution, self._case, self._solution.model
        deflections = [question for question in model.questions if question.quantity == "deflection"]
        for question in deflections[:MOST_DERIVATIONS] if worked else ():
            phrase = phrases.asked(model, question)
            yield Heading(phrase[0].upper() + phrase[1:] + (f" ({question.name})" if question.name else ""))
            yield from self._bounded("The derivation", partial(deflection_blocks, solution, question, case))
        if worked and len(deflections) > MOST_DERIVATIONS:
            yield paragraph(
                f"Only the first {MOST_DERIVATIONS} deflections are worked through.", kind="omitted"
            )
        yield Heading("Displacements")
        yield from self._bounded("The deflected shape", lambda: [figures(deflected_scene(solution, case))])
        if worked:
            yield from self._table("The table of displacements", results.displacements_table)
            yield Heading("Strain energy")
            yield from self._bounded("The working for the energy", partial(energy_blocks, solution, case))
            yield from self._bounded(
                "The energy as a function of the loads", partial(energy_function_blocks, solution, case)
            )
            yield from self._bounded("The table of cross terms", partial(cross_term_blocks, solution, case))
            yield from self._bounded("The working for U*", partial(law_blocks, solution, case))
        else:
            yield paragraph(
                f"Past {MOST_WORKED_MEMBERS:,} members, the working and the tables of members and nodes are "
                "left out. A workbook or the JSON output has the results in full.",
                kind="omitted",
            )

    def _table(self, what: str, build: Callable[[Solution, str | None], Table]) -> list[Block]:
        kinds = self._solution.model.members.kind
        in_line = bool((kinds == Kind.SHAFT).all() or (kinds == Kind.SPRING).all())

        def blocks() -> list[Block]:
            table = build(self._solution, self._case)
            return [table_html(_cleaned(table, in_line))] if table.rows else []

        return self._bounded(what, blocks)


def _cleaned(table: Table, in_line: bool) -> Table:
    """With 0 for what is only rounding. Shafts or springs `in_line` need no columns of zeros."""
    largest: dict[str, float] = {}
    for row in table.rows:
        for cell, column in zip(row, table.columns, strict=True):
            if isinstance(cell, float):
                largest[column.unit] = max(largest.get(column.unit, 0), abs(cell))
    columns = []
    for column, cells in zip(table.columns, zip(*table.rows, strict=True), strict=False):
        kept = [0.0 if isinstance(c, float) and abs(c) < 1e-12 * largest[column.unit] else c for c in cells]
        columns.append([None] * len(kept) if in_line and all(c is None or c == 0 for c in kept) else kept)
    return Table.of(table.title, table.columns, zip(*columns, strict=True), (), table.notes)
