"""A workbook to start from: an example's tables, and CASTIG_ formulas that solve them."""

import numpy as np

from castig_xl.examples import EXAMPLES, example_sheets
from castig_xl.hosts.spelling import Flavour
from castig_xl.hosts.starters.calls import (
    NOT_CALCULATED,
    called,
    named_range,
    put_answers,
    put_result,
    shown_call,
    size_notice,
)
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import find_tables, read_model
from castig_xl.workbook.engine.live_values import Cells, LiveValue
from castig_xl.workbook.engine.pages import STATUS_ROW, Page
from castig_xl.workbook.engine.xlsx import xlsx_bytes
from castig_xl.workbook.sheets.model.tables import (
    CHOICES,
    NAMES,
    WrittenTable,
    as_typed,
    column_cells,
    in_order,
    place,
)
from castig_xl.workbook.sheets.summary import add_drawing, sign_conventions

SPARE_ROWS = 2
HOSTS = {"excel": "Excel", "calc": "LibreOffice Calc"}
REDUNDANT_STEPS = {
    "Redundants": "CASTIG_REDUNDANTS",
    "Forces in the released structure": "CASTIG_RELEASED_TABLE",
    "Compatibility equations": "CASTIG_FLEXIBILITY",
}
HOW_TO = (
    "1. Describe your structure in the yellow cells of the Model sheet. "
    "Insert rows and columns as you need them.",
    "2. List what you want to know in its Find table. The answers appear "
    "above, and the steps on the Working sheet.",
    "3. For a checker who has installed nothing, castig solve FILE -o "
    "out.xlsx writes it all as ordinary formulas.",
    "Each table of the working is one array formula. Where arrays do not spill, "
    "select its range and press Ctrl+Shift+Enter.",
)


def add_set_up(page: Page, name: str, flavour: Flavour) -> None:
    """In plain text, which shows whatever has become of the formulas."""
    (other,) = set(HOSTS) - {flavour}
    page.heading("If a cell shows #NAME?, or does not follow an edit")
    page.notes(
        [
            f"This copy is for {HOSTS[flavour]}, and needs the add-in. Run once: castig install {flavour}",
            f"In {HOSTS[other]} you need another copy. Run once: castig install {other}",
            f"Then write that copy with: castig new {name} my-{name}.xlsx --for {other}",
            "With no add-in, castig solve on this file still gives the answers.",
        ],
        "prose",
    )
    page.row += 1


def example_page(
    name: str, sheet: str = "Model", spare_rows: int = SPARE_ROWS
) -> tuple[Page, list[WrittenTable]]:
    """The tables of an example, all as inputs, with drop-downs for the words."""
    sheets, page = example_sheets(name), Page(sheet)
    model = read_model(sheets)
    blocks = [as_typed(table, model) for table in in_order(find_tables(sheets))]
    for block in blocks:
        block.add_rows(spare_rows)
        place(page, block, "input")
        page.choices += [
            (column_cells(page, block, column), CHOICES[block.title, column])
            for column in block.columns
            if (block.title, column) in CHOICES
        ]
    return page, blocks


def starter_workbook(name: str, flavour: Flavour) -> bytes:
    solution = Solution(read_model(example_sheets(name)))
    tables, blocks = example_page(name)
    model = named_range(tables, "model")
    start = Page.of_results("Start", EXAMPLES[name])
    start.row = STATUS_ROW
    check = called(flavour, "CASTIG_CHECK", model)
    start.line(LiveValue(f'IFERROR(INDEX({check.text},1,1),"{NOT_CALCULATED}")', check.value[0][0]), "status")
    start.row += 1
    add_set_up(start, name, flavour)
    start.heading("Answers")
    answers = called(flavour, "CASTIG_FIND", model)
    start.line(shown_call(answers), "code")
    put_answers(start, answers, SPARE_ROWS)
    start.heading("The example, as first written")
    add_drawing(start, solution, None)
    start.section("How to use this workbook", HOW_TO)
    start.section("Signs", sign_conventions())
    working = Page.of_results("Working", "the working", with_status=False)
    if solution.degree:
        for title, function in REDUNDANT_STEPS.items():
            _add_table(working, title, called(flavour, function, model))
    for block in blocks:
        if block.title == "Find":
            _add_deflection(working, block, flavour, model)
    _add_table(working, "Strain energy", called(flavour, "CASTIG_ENERGY_TABLE", model))
    _add_table(working, "Units, neglected terms and checks", check)
    return xlsx_bytes([start, tables, working], EXAMPLES[name])


def _add_deflection(page: Page, find: WrittenTable, flavour: Flavour, model: LiveValue) -> None:
    """The unit-load table of the first deflection in Find, for a point that the user can change."""
    rows = ({name: cells[row] for name, cells in find.columns.items()} for row in range(find.count))
    asked = next((row for row in rows if row["quantity"] in ("deflection", "rotation", "twist")), None)
    if asked is None:
        return
    page.heading("Choose a point and a direction")
    columns = [name for name in ("node", "member", "at", "direction", "case") if asked.get(name) is not None]
    cells = {}
    for position, name in enumerate(columns):
        page.put(
            page.row, position, f"{name} [{find.units[name]}]" if name in find.units else name, "label header"
        )
        cells[name] = page.put(
            page.row + 1, position, asked[name], "input", "@" if name in NAMES else "", True
        )
    direction = Cells(page.name, page.row + 1, columns.index("direction"), np.zeros((1, 1)))
    page.choices.append((direction, CHOICES["Find", "direction"]))
    page.row += 3
    arguments = [
        cells.get("node") or cells["member"],
        cells["direction"],
        cells.get("case"),
        None,
        cells.get("at"),
    ]
    while arguments[-1] is None:
        arguments.pop()
    _add_table(
        page, "Its deflection, by unit load", called(flavour, "CASTIG_DEFLECTION_TABLE", model, *arguments)
    )


def _add_table(page: Page, title: str, result: LiveValue) -> None:
    page.heading(title)
    page.line(shown_call(result), "code")
    put_result(page, result)
    page.line(size_notice(result), "warning")
