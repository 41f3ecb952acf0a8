"""A row of units under the headers."""

from castig_xl.model.units import FORCE
from castig_xl.reading.cells import is_blank, tidy
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.declaring import keys
from castig_xl.reading.vocabulary.layout_words import NO_UNIT
from castig_xl.reading.vocabulary.units import unit_or_none

_LABEL_KEYS = keys(schema.UNIT.name, schema.UNIT.synonyms)
# Under these, m or N is a name or a word.
_COLUMNS_WITHOUT_UNITS = (*schema.SUBJECT_COLUMNS, "name", "case", "type")


def take_unit_row(table: InputTable, row: int, problems: ProblemLog) -> bool:
    """Give the table the units in this row, if it is a row of units."""
    units = _units_in(table, row)
    if units is None:
        return False
    for name, unit in units.items():
        in_header = table.units.setdefault(name, unit)
        if not _are_same_unit(in_header, unit):
            problems.error(
                f"the header says {quoted(in_header)} and the cell under it {quoted(unit)}. Keep one unit.",
                table.place(None, name),
            )
    cells = (table.sheet.cell(row, position) for position in table.positions.values())
    return bool(units) or any(str(cell).strip() in NO_UNIT for cell in cells)


def _units_in(table: InputTable, row: int) -> dict[str, str] | None:
    """By column, or None if the row holds anything else."""
    units = {}
    first = min(table.positions.values())
    for name, position in table.positions.items():
        cell = table.sheet.cell(row, position)
        # A header merged over both rows stands in each.
        if is_blank(cell) or cell == table.headers[name]:
            continue
        if not isinstance(cell, str):
            return None
        text = tidy(cell)
        unit = _without_brackets(text)
        if is_blank(unit) or (position == first and key_of(unit) in _LABEL_KEYS):
            continue
        # Square brackets mark a unit even if it is misspelt.
        is_unit = name not in _COLUMNS_WITHOUT_UNITS and (text[0] == "[" or unit_or_none(unit, FORCE))
        if not is_unit:
            return None
        units[name] = unit
    return units


def _without_brackets(text: str) -> str:
    return text[1:-1].strip() if text[0] + text[-1] in ("[]", "()") else text


def _are_same_unit(first: str, second: str) -> bool:
    one, other = unit_or_none(first, FORCE), unit_or_none(second, FORCE)
    return first == second or bool(one and other and one.factor == other.factor)
