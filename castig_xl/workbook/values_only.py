"""The working as values, for models that cannot be live. Closed forms also get cells to try values in."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from castig_xl.errors import ClosedFormError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.expression import expression_of
from castig_xl.model.model import Question
from castig_xl.workbook.engine.live_values import Cells, Number, from_expression, value_of
from castig_xl.workbook.engine.pages import Page, Shares
from castig_xl.workbook.engine.xlsx import LONGEST_FORMULA
from castig_xl.workbook.sheets.checks.sheet import ChecksSheet
from castig_xl.working import notes, results
from castig_xl.working.deflection import deflection_working
from castig_xl.working.energy import cross_term_table, energy_working
from castig_xl.working.naming import question_phrase, question_unit
from castig_xl.working.redundants import TooManyRedundants, redundant_working
from castig_xl.working.table import Column, Table, in_unit

MOST_WORKED = 20_000  # members times deflections
MOST_CHARTED = 1000
WITHHOLDING_ROOM = 100  # characters, for the test of the status that is put round a formula
Steps = Callable[[], Iterator[Table | None]]


class ValuesOnly:
    """`notes` says what was left out. `shares` is filled in with the pages."""

    def __init__(self, solution: Solution, case: str | None) -> None:
        self.solution, self.case, model = solution, case, solution.model
        self._values = [in_unit(solution.answer(q), question_unit(model, q)) for q in model.questions]
        self.answers: list[Number | str] = [v if isinstance(v, float) else _closed(v) for v in self._values]
        self.phrases = [question_phrase(model, question) for question in model.questions]
        self.notes: list[str] = []
        self.shares: list[Shares] = []

    def pages(self, checks: ChecksSheet) -> list[Page]:
        sections: list[tuple[str, str, Steps]] = [
            ("Results", "reactions, forces and displacements", self._results),
            ("Redundants", "compatibility, by least work", self._redundants),
            ("Deflections", "deflections by unit load", self._deflections),
            ("Energy", "strain energy", self._energy),
        ]
        pages = self._trial_pages(checks)
        for name, title, steps in sections:
            page = checks.values_page(name, title)
            try:
                for table in (table for table in steps() if table and table.rows):
                    self._offer_chart(table, page.values(table))
            except (ClosedFormError, TooManyRedundants) as error:
                self.notes.append(f"Part of the working ({name}) is left out. {error}")
            if page.blocks:
                pages.append(page)
        self.notes.append(notes.checks_note(self.solution, self.case))
        return pages

    def _offer_chart(self, table: Table, columns: list[Cells]) -> None:
        for header, cells in zip(table.columns, columns, strict=True):
            if header.share and 0 < len(cells) <= MOST_CHARTED:
                self.shares.append(Shares(f"{table.title}: members' shares", columns[0], cells))

    def _results(self) -> Iterator[Table]:
        yield results.reactions_table(self.solution, self.case)
        yield results.member_forces_table(self.solution, self.case)
        if not self.solution.model.lacking:
            yield results.displacements_table(self.solution, self.case)

    def _redundants(self) -> Iterator[Table | None]:
        if self.solution.degree:
            working = redundant_working(self.solution, self.case)
            yield from (working.values_table(), working.forces_table(), working.segments_table())
            yield working.compatibility_table()

    def _deflections(self) -> Iterator[Table]:
        model = self.solution.model
        asked: list[Question] = [q for q in model.questions if q.quantity == "deflection"]
        most = MOST_WORKED // len(model.members.names)
        if len(asked) > most:
            self.notes.append(f"For their size, {len(asked) - most} of the unit-load tables are left out.")
        yield from (deflection_working(self.solution, question).table() for question in asked[:most])

    def _energy(self) -> Iterator[Table | None]:
        if self.solution.model.lacking:
            return
        yield energy_working(self.solution, self.case).table()
        yield cross_term_table(self.solution, self.case)

    def _trial_pages(self, checks: ChecksSheet) -> list[Page]:
        model = self.solution.model
        if not model.exact:
            return []
        symbols = sorted({symbol for value in self._values for symbol in value.free_symbols}, key=str)
        if not symbols:
            return []
        page = Page.of_results("Try", "the closed forms, as formulas", with_status=False)
        page.undivided = True
        page.notes(
            [
                "Type a value for each symbol. Symbols are positive, and a position lies within its member.",
                *notes.assumptions(self.solution),
            ]
        )
        page.row += 1
        self._write_trial_answers(page, self._write_symbols(page, symbols), checks)
        return [page]

    def _write_symbols(self, page: Page, symbols: list[Any]) -> dict[str, Number]:
        grid = page.table("Symbols", len(symbols))
        grid.labels("Symbol", map(str, symbols))
        samples = [float(f"{float(self.solution.algebra.floats(symbol)):.3g}") for symbol in symbols]
        cells = grid.column(Column("Value"), samples, look="input")
        for row, sample in enumerate(samples):
            page.put(cells.top + row, cells.left, sample, "input")
        return dict(zip(map(str, symbols), cells, strict=True))

    def _write_trial_answers(self, page: Page, symbols: dict[str, Number], checks: ChecksSheet) -> None:
        model = self.solution.model
        grid = page.table("Answers", len(self._values))
        grid.labels("Name", [question.name for question in model.questions])
        formulas = [checks.withheld(_evaluated(value, symbols)) for value in self._values]
        cells = grid.column(Column("Value"), formulas, keep=True)
        for row, each in enumerate(formulas):
            page.put(cells.top + row, cells.left, each, "answer")
        grid.labels("Unit", [question_unit(model, question).name or None for question in model.questions])
        grid.labels("Closed form", map(str, self._values))


def _closed(value: Any) -> float | str:
    return float(value) if value.is_Integer else str(value)


def _evaluated(value: Any, symbols: dict[str, Number]) -> Number | str:
    try:
        with np.errstate(all="ignore"):
            term = from_expression(expression_of(value), symbols)
    except KeyError:  # a function that spreadsheets lack
        return "no formula"
    usable = len(getattr(term, "text", "")) < LONGEST_FORMULA - WITHHOLDING_ROOM and np.isfinite(
        value_of(term)
    )
    return term if usable else "no formula"
