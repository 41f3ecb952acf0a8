"""Putting a workbook together: live where it can be, and values where it cannot."""

import contextlib
from collections.abc import Sequence

import numpy as np

from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Kind, Redundant
from castig_xl.office.overview import overview
from castig_xl.reading import Sheet, find_tables
from castig_xl.reading.vocabulary.schema import FORCES, MOVEMENTS
from castig_xl.workbook.agreement import confirm
from castig_xl.workbook.calculation import LiveCalculation
from castig_xl.workbook.engine.live_values import NotLive
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.engine.xlsx import xlsx_bytes
from castig_xl.workbook.sheets.checks.sheet import ChecksSheet, Inaccurate
from castig_xl.workbook.sheets.design import design_page
from castig_xl.workbook.sheets.equilibrium.releases import choices_of_redundants
from castig_xl.workbook.sheets.influence import influence_page
from castig_xl.workbook.sheets.model.inputs import LiveInputs
from castig_xl.workbook.sheets.model.tables import as_typed, in_order, model_page, place
from castig_xl.workbook.sheets.summary import echo_on_model, summary_page
from castig_xl.workbook.values_only import ValuesOnly

MOST_UNKNOWNS = 400
MOST_LOAD_ROWS = 1000
TITLE = "Structural calculation by energy methods"


def live_workbook(solution: Solution, sheets: Sequence[Sheet], case: str | None = None) -> bytes:
    """An .xlsx file. `sheets` are those that the model was read from; `case` is the one shown in full."""
    case = solution.shown_case(case)
    # All that can refuse the model comes first.
    solution.response(case)
    for question in solution.model.questions:
        solution.answer(question)
    try:
        _check_scope(solution)
        for redundants in choices_of_redundants(solution):
            with contextlib.suppress(Inaccurate, np.linalg.LinAlgError), np.errstate(all="ignore"):
                return _with_formulas(solution, sheets, case, redundants)
        reason = "its formulas would not reproduce the solver's results to eight figures"
    except NotLive as error:
        reason = str(error)
    return _with_values(solution, sheets, case, reason)


def _check_scope(solution: Solution) -> None:
    model, unknowns = solution.model, solution.structure.statics.count
    if model.exact:
        raise NotLive("the model is in symbols (give each a value in a Parameters table for a live one)")
    if model.members.laws:
        raise NotLive("the model has nonlinear members")
    if solution.structure.motions:
        raise NotLive("the structure is free to move, so that an edit could put its loads out of balance")
    if model.lacking:
        raise NotLive("the members have no stiffness (give them one for a live workbook)")
    if unknowns > MOST_UNKNOWNS:
        raise NotLive(f"the model has {unknowns:,} unknown forces, and the live limit is {MOST_UNKNOWNS}")
    if model.loads.row_count > MOST_LOAD_ROWS:
        raise NotLive(f"the model has more than {MOST_LOAD_ROWS:,} loads, which is the live limit")


def _spare_columns(solution: Solution) -> list[str]:
    """Columns of Loads for what a checker may want to try, whether or not the worksheet had them."""
    freedoms, members = solution.structure.statics.freedoms, solution.model.members
    only_shafts = bool((members.kind == Kind.SHAFT).all())
    imposable = ("drx",) if only_shafts else ("dx", "dy", "dz")
    columns = ["node"]
    for axis, name in enumerate(FORCES):
        if freedoms.free[:, axis].any():
            columns.append(name)
    for axis, name in enumerate(MOVEMENTS):
        if name in imposable and freedoms.supported[:, axis].any():
            columns.append(name)
    if "alpha" in members.properties and not only_shafts:
        columns += ["member", "dT"]
    return columns


def _office_pages(solution: Solution, case: str | None, checks: ChecksSheet) -> list[Page]:
    found = overview(solution, case)
    lines = [line.table() for line in found.influence_lines]
    tables = [table for table in found.tables() if table not in lines]
    pages = []
    if tables:
        pages.append(design_page(tables, found.notes, checks))
    if lines:
        pages.append(influence_page(lines, checks))
    return pages


def _with_formulas(
    solution: Solution, sheets: Sequence[Sheet], case: str | None, redundants: tuple[Redundant, ...]
) -> bytes:
    inputs = LiveInputs(solution.model, sheets, model_page(), _spare_columns(solution))
    calculation = LiveCalculation(solution, inputs, case, redundants)
    confirm(calculation, case)
    inputs.free_parameters()
    checks = ChecksSheet(inputs.page, inputs.written, inputs.live, calculation.forces)
    scope = [
        "The calculation is formulas on the Model sheet. Yellow cells there are live: change them and all "
        "follows. Grey cells are not: if one is edited the answers are withheld, and castig solve on the "
        "saved file writes a new workbook."
    ]
    if fixed_because := calculation.members.fixed_because:
        scope.append(f"Coordinates and positions are not live, because {fixed_because}.")
    scope.append("The spare rows of Loads take a load on any node, in any of the yellow columns.")
    summary, answers = summary_page(
        solution, case, calculation.phrases, calculation.answers, checks, scope, calculation.energy.shares
    )
    echo_on_model(inputs.page, inputs.written, answers, checks)
    working = calculation.pages()
    for page in working:
        # Any one of them may be read or printed alone.
        page.put_status(checks.status)
    pages = [summary, inputs.page, *working, *_office_pages(solution, case, checks), checks.page]
    return xlsx_bytes([*pages, checks.original], TITLE)


def _with_values(solution: Solution, sheets: Sequence[Sheet], case: str | None, reason: str) -> bytes:
    page = model_page()
    blocks = [as_typed(table, solution.model) for table in in_order(find_tables(sheets))]
    for block in blocks:
        place(page, block, "fixed")
    checks = ChecksSheet(page, blocks, {}, None)
    values = ValuesOnly(solution, case)
    working = values.pages(checks)
    scope = [
        f"This workbook holds values, not formulas, because {reason}. Nothing on the Model sheet is live: "
        "after an edit there the answers are withheld, and castig solve on the saved file writes a new "
        "workbook.",
        *values.notes,
    ]
    summary, answers = summary_page(
        solution, case, values.phrases, values.answers, checks, scope, values.shares
    )
    echo_on_model(page, blocks, answers, checks)
    pages = [summary, page, *working, *_office_pages(solution, case, checks), checks.page]
    return xlsx_bytes([*pages, checks.original], TITLE)
