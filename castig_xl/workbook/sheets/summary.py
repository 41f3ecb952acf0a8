"""The first sheet: the answers, the drawing, the chart and what a checker must know."""

import math
from collections.abc import Sequence

from castig_xl.drawing.png import png
from castig_xl.drawing.problem import problem_scene
from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Model
from castig_xl.workbook.engine.live_values import LiveValue, Number
from castig_xl.workbook.engine.pages import STATUS_ROW, Chart, Page, Picture, Shares, digits_for
from castig_xl.workbook.engine.xlsx import CHART_ROWS, ROW_PIXELS
from castig_xl.workbook.sheets.checks.sheet import ChecksSheet
from castig_xl.workbook.sheets.model.tables import WrittenTable
from castig_xl.working import notes
from castig_xl.working.naming import question_unit
from castig_xl.working.table import Column

MOST_DRAWN = 5000
MOST_WARNINGS = 20


def sign_conventions() -> list[str]:
    return [paragraph.replace("`", '"') for paragraph in notes.SIGN_CONVENTIONS]


def add_drawing(page: Page, solution: Solution, case: str | None) -> None:
    if len(solution.model.members.names) > MOST_DRAWN:
        page.notes([f"The drawing is left out: there are more than {MOST_DRAWN:,} members."])
        return
    try:
        scene = problem_scene(solution, case)
    except CastigError as error:
        page.notes([f"The drawing is left out. {error}"])
        return
    page.pictures.append(Picture(page.row, png(scene), scene.description))
    page.row += math.ceil(scene.height / ROW_PIXELS) + 1


def summary_page(
    solution: Solution,
    case: str | None,
    phrases: Sequence[str | LiveValue],
    answers: Sequence[Number | str],
    checks: ChecksSheet,
    scope: Sequence[str],
    shares: Sequence[Shares],
) -> tuple[Page, list[tuple[LiveValue, str]]]:
    """Also gives the cell and the unit of each answer."""
    model, page = solution.model, Page.of_results("Summary", "summary")
    page.row = STATUS_ROW
    page.line(checks.status, "status")
    page.notes([notes.summary(solution)])
    warnings = solution.warnings(case, *(question.case for question in model.questions))
    page.notes((f"Warning, as written: {warning}" for warning in warnings[:MOST_WARNINGS]), "warning")
    page.row += 1
    shown = _write_answers(page, model, phrases, answers, checks) if answers else []
    page.heading("The structure and its loads, as first written")
    add_drawing(page, solution, case)
    if shares:
        title, names, values = shares[0]
        page.blocks.append(page.row)
        page.charts.append(Chart(page.row, title, names, values))
        page.row += CHART_ROWS
    page.section("Using this workbook", scope)
    assumed = [notes.units_note(solution), *notes.neglected_notes(solution), *notes.assumptions(solution)]
    page.section("Units and signs", [" ".join(assumed), *sign_conventions()])
    return page, shown


def _write_answers(
    page: Page,
    model: Model,
    phrases: Sequence[str | LiveValue],
    answers: Sequence[Number | str],
    checks: ChecksSheet,
) -> list[tuple[LiveValue, str]]:
    units = [question_unit(model, question).name for question in model.questions]
    withheld = [checks.withheld(answer) for answer in answers]
    grid = page.table("Answers", len(answers))
    grid.labels("Name", [question.name for question in model.questions])
    grid.column(Column("Quantity"), phrases)
    values = grid.column(Column("Value"), withheld, keep=True)
    # Each answer has a unit of its own, and so a format of its own.
    cells = [
        page.put(row, values.left, answer, "answer", _digits(answer))
        for row, answer in enumerate(withheld, values.top)
    ]
    grid.labels("Unit", [unit or None for unit in units])
    return list(zip(cells, units, strict=True))


def _digits(answer: LiveValue) -> str:
    return "" if isinstance(answer.value, str) else digits_for(answer.value)


def echo_on_model(
    page: Page, blocks: Sequence[WrittenTable], answers: Sequence[tuple[LiveValue, str]], checks: ChecksSheet
) -> None:
    """The status and the answers beside the inputs, in columns that the reader skips."""
    page.put_status(checks.status)
    finds = [block for block in blocks if block.title.startswith("Find")]
    remaining = iter(answers)
    for block in finds:
        left = len(block.columns)
        page.put(block.top - 1, left, "# answer", "header")
        for row, (answer, unit) in zip(range(block.top, block.top + block.count), remaining, strict=False):
            page.put(row, left, answer, "answer", _digits(answer))
            if unit:
                page.put(block.top - 1, left + 1, "# unit", "label header")
                page.put(row, left + 1, unit, "cell")
