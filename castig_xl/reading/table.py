"""One table cut from its sheet: the columns that its headers name and the rows that hold data."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from castig_xl.errors import Place, listed
from castig_xl.reading.cells import BadCell, Cell, Sheet, is_number
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.header_text import split_header

_NUMERIC = re.compile(r"\s*(?:[-+−]\s*[\w.(]|[.,]?\d)")


@dataclass(eq=False)
class InputTable:
    """`columns`, `units`, `headers` (as typed) and `positions` (sheet columns) are by column name.

    `rows` holds each data row's row in the sheet, and `notes` the lone texts that were passed over.
    `span` is its sheet columns, the user's own among them.
    `labels` begin the rows passed over as totals or remarks, and `ignored` are the unknown headers.
    """

    title: str
    sheet: Sheet
    header_row: int
    positions: dict[str, int]
    headers: dict[str, str]
    units: dict[str, str] = field(default_factory=dict)
    columns: dict[str, list[Cell]] = field(default_factory=dict)
    rows: Sequence[int] = ()
    notes: dict[int, str] = field(default_factory=dict)
    span: Sequence[int] = ()
    title_unit: str = ""
    labels: set[str] = field(default_factory=set)
    ignored: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, row: int | None = None, column: str | None = None) -> Place:
        """Of a cell, of a row, or (with no row) of a header."""
        line = self.header_row if row is None else self.rows[row]
        return Place(self.title, self.sheet.name, line, self.positions.get(column or ""))

    def holds_quantities(self, column: str) -> bool:
        """Rather than names, a list of choices or prose, in which a comma is no part of a number."""
        return self.title not in ("Exercise", "Options") and column not in (*schema.NAME_COLUMNS, "choices")

    def records(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]


def ignored_hint(tables: Iterable[InputTable]) -> str:
    """For an error about something missing, which may be under a header that is not known."""
    headers = [quoted(header) for table in tables for header in table.ignored]
    if len(headers) > 1:
        return f" The columns {listed(headers)} are not known and were not read."
    return f" The column {headers[0]} is not known and was not read." if headers else ""


def headed(
    title: str,
    sheet: Sheet,
    row: int,
    header: Mapping[int, Cell],
    names: Iterable[str | None],
    problems: ProblemLog,
) -> InputTable:
    """A table without its rows. `names` is the column that each header stands for."""
    table = InputTable(title, sheet, row, {}, {})
    for (position, cell), name in zip(header.items(), names, strict=True):
        if name is None:
            continue
        if name in table.positions:
            problems.error(
                f"{quoted(cell)} and {quoted(table.headers[name])} are both the column {name}. "
                "Keep one of them, "
                "and begin the other's header with #.",
                Place(title, sheet.name, row, position),
            )
            continue
        table.positions[name], table.headers[name] = position, str(cell)
        if unit := split_header(str(cell))[1]:
            table.units[name] = unit
    return table


def holds_numbers(cells: Iterable[Cell]) -> bool:
    return any(
        is_number(cell) or isinstance(cell, BadCell) or (isinstance(cell, str) and _NUMERIC.match(cell))
        for cell in cells
    )
