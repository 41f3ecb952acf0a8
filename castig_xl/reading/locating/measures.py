"""Rough sizes from cells that have not been read yet, by which an unread column is told from its like."""

from castig_xl.errors import CastigError
from castig_xl.model.units import Dimension, Unit
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.table import InputTable
from castig_xl.reading.values.quantities import read_quantity
from castig_xl.reading.vocabulary.units import unit_or_none


def measure(cell: Cell, wanted: Dimension, unit: Unit | None) -> float | None:
    """In SI, if it is a number. `unit` serves where the cell has none."""
    if isinstance(cell, float):
        return cell * float(unit.factor if unit else 1)
    try:
        value = read_quantity(cell, wanted).in_si(unit)
        return None if value.symbols else float(value.evaluate())
    except (CastigError, ArithmeticError):
        return None


def unit_of(table: InputTable, column: str) -> Unit | None:
    text = table.units.get(column) or table.title_unit
    return unit_or_none(text) if text else None


def cell_at(table: InputTable, row: int, column: str) -> Cell:
    """None if it is blank, or there is no such column."""
    cell = table.columns[column][row] if column in table.columns else None
    return None if is_blank(cell) else cell
