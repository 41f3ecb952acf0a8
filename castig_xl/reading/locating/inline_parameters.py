"""A parameter typed in one cell, as L = 6 m."""

import re
from collections.abc import Iterable

from castig_xl.errors import CastigError, Place
from castig_xl.reading.cells import Cell, Sheet, is_blank, tidy
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.values.quantities import read_quantity

_DEFINITION = re.compile(r"([^\W\d_]\w{0,39}) ?:?= ?([^=]{1,200}?)(?: \([^\W\d_]{4}[\w ]*\))?")
_MENTION = re.compile(r"(?<![\w*/^+-])([^\W\d_]\w{0,39})\s{0,3}:?=\s{0,3}(?=[-+−.]?\d)")
_ARITHMETIC = re.compile(r"[\d*/+-]")
_WORDS = re.compile(r"[\w)] (?=[\w(])")


def definition(cell: Cell) -> tuple[str, str] | None:
    """The symbol and its value. L = span of the beam is only a note."""
    found = _DEFINITION.fullmatch(tidy(cell)) if isinstance(cell, str) and "=" in cell else None
    if not found or not _ARITHMETIC.search(found[2]):
        return None
    try:
        value, unit = read_quantity(found[2])
        is_prose = bool(value.symbols) and len(_WORDS.findall(found[2])) > bool(unit)
    except CastigError:
        is_prose = not holds_numbers([found[2]])
    return None if is_prose else (found[1], found[2])


def split_definitions(table: InputTable) -> None:
    """Give each its symbol and value. One that repeats a symbol of the table stays a note."""
    if "symbol" not in table.columns:
        return
    records = dict(zip(table.rows, table.records(), strict=True))
    symbols = {str(symbol).strip() for symbol in table.columns["symbol"]}
    lone = {row: record["symbol"] for row, record in records.items() if is_blank(record.get("value"))}
    found = {row: parts for row, cell in (lone | table.notes).items() if (parts := definition(cell))}
    for row, (symbol, value) in found.items():
        if row in records or symbol not in symbols:
            records[row] = records.get(row, {}) | {"symbol": symbol, "value": value}
            table.notes.pop(row, None)
    if found:
        table.positions.setdefault("value", table.positions["symbol"])
        table.rows = sorted(records)
        table.columns = {name: [records[row].get(name) for row in table.rows] for name in table.positions}


def warn_of_unread_values(sheets: Iterable[Sheet], symbols: Iterable[str], problems: ProblemLog) -> None:
    """Of each symbol without a value that a cell somewhere else seems to give one."""
    left = set(symbols)
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows):
            for column, cell in enumerate(cells):
                if not isinstance(cell, str) or "=" not in cell or cell.startswith("#"):
                    continue
                # As in L =, 6 and L, =, 6.
                text = f"{sheet.cell(row, column - 1)} =" if cell.strip() == "=" else cell[:1000].strip()
                text += f" {sheet.cell(row, column + 1)}" if text.endswith("=") else ""
                for name in sorted(left.intersection(_MENTION.findall(text))):
                    left.remove(name)
                    problems.warn(
                        f"{quoted(text)} is read as a note, so {name} stays a symbol. "
                        f"To give {name} a value, put it in Parameters, under the headers symbol and value.",
                        Place("", sheet.name, row, column),
                    )
