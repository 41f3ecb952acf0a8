"""Cells beside a table's values that have no header, and so are not read."""

import re

from castig_xl.errors import Place
from castig_xl.model.units import Unit
from castig_xl.reading.cells import is_blank, text_of
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.passed_over import PassedOver
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary.layout_words import NEGATIVE_SENSES, SENSE_ENDINGS
from castig_xl.reading.vocabulary.units import unit_or_none

_TURNED_BY = {
    sense + ending: loads for sense, loads in NEGATIVE_SENSES.items() for ending in ("", "s", *SENSE_ENDINGS)
}
_POSITIVE = re.compile(r"\+?[0.,]*[1-9]")


def check_unheaded(
    table: InputTable, block: Block, neighbours: list[Block], passed_over: PassedOver, problems: ProblemLog
) -> None:
    """Numbers under no header are a load that would be lost, or a row split at a decimal comma."""
    sheet = table.sheet
    if not table.rows:
        return
    for position in range(block.left, min(block.right + 2, sheet.width)):
        if position in block.header:
            continue
        top, bottom = table.rows[0], table.rows[-1] + 1
        cells = sheet.column(position, top, bottom)
        if not any(cells) or any(other.left == position and other.row < bottom for other in neighbours):
            continue
        if position not in table.positions.values():
            _check_words(table, position, problems)
        row = next((row for row in table.rows if holds_numbers([cells[row - top]])), None)
        if row is None or not _refuse_number(table, table.sheet_place(position, row), problems):
            passed_over.report_unheaded(table, position, row)


def _refuse_number(table: InputTable, place: Place, problems: ProblemLog) -> bool:
    """Gives whether it did."""
    if table.sheet.delimiter == ",":
        problems.error(
            "this number is under no header. Give its column one, or if a comma split a number in two, "
            "type the number without it.",
            place,
        )
    elif table.title == "Loads":
        problems.error(
            "this number is under no header. Give its column one, beginning with # if it is no load.", place
        )
    else:
        return False
    return True


def _check_words(table: InputTable, position: int, problems: ProblemLog) -> None:
    """A unit or a sense, typed in the cell after the value that it would change."""
    name = next((name for name, at in table.positions.items() if at == position - 1), "")
    own = unit_or_none(table.units[name]) if table.units.get(name) else None
    for row in table.rows:
        word = table.sheet.cell(row, position)
        if not isinstance(word, str) or is_blank(word):
            continue
        place = Place(table.title, table.sheet.name, row, position)
        if own and holds_numbers([table.sheet.cell(row, position - 1)]) and _is_other_unit(word, own):
            problems.error(
                f"{quoted(word)} is under no header, and the column before it is in {own.name}. "
                "Type the unit in the same cell as its number.",
                place,
            )
            return
        if table.holds_signed_loads and "direction" not in table.positions and _is_unturned(table, row, word):
            problems.error(
                f"{quoted(word)} is under no header, and does not turn the load. Make the load negative.",
                place,
            )
            return


def _is_other_unit(word: str, own: Unit) -> bool:
    unit = unit_or_none(word.strip(" []()"), own.dimension)
    return unit is not None and unit.dimension == own.dimension and unit.factor != own.factor


def _is_unturned(table: InputTable, row: int, word: str) -> bool:
    names = _TURNED_BY.get(key_of(word), ())
    positions = table.positions | table.lent
    loads = (table.sheet.cell(row, positions[name]) for name in names if name in positions)
    return any(_POSITIVE.match(text_of(load)) for load in loads)
