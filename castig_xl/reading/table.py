"""One table cut from its sheet: the columns that its headers name and the rows that hold data."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from castig_xl.errors import Place, listed
from castig_xl.reading.cells import BadCell, Cell, Sheet, is_number
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.header_text import split_header

_NUMERIC = re.compile(r"\s*(?:[-+−]\s*[\w.(]|[.,]?\d)")
COMBINATIONS_HINT = "Combinations needs the headers combination, case and factor, and a row for each factor."


class Source(NamedTuple):
    """The table, and the row of it, in which a cell was typed."""

    table: "InputTable"
    row: int

    def cell(self, column: str) -> Cell:
        return self.table.columns[column][self.row]


@dataclass(eq=False)
class InputTable:
    """`columns`, `units`, `headers` (as typed) and `positions` (sheet columns) are by column name.

    `rows` holds each data row's row in the sheet, and `notes` the lone texts that were passed over.
    `span` is its sheet columns, the user's own among them, and `bottom` the row at which it ends.
    `labels` begin the rows passed over as totals or `remarks`, and `ignored` are the unknown headers.
    `mentions` are the names in rows that may be another table's headers, and it `ends_unsurely` at such a row
    if nothing else shows that.

    Nodes may have `lent` sheet columns to a table of supports or loads, which begins at its `first_column`.
    Members may have `parts`, further tables of properties, which are the `sources` of some of its cells.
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
    remarks: dict[int, str] = field(default_factory=dict)
    ignored: dict[int, str] = field(default_factory=dict)
    bottom: int = 0
    lent: dict[str, int] = field(default_factory=dict)
    mentions: set[str] = field(default_factory=set)
    ends_unsurely: bool = False
    first_column: int | None = None
    parts: list["InputTable"] = field(default_factory=list)
    sources: dict[str, dict[int, Source]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def holds_signed_loads(self) -> bool:
        return self.title == "Loads" or not self.lent.keys().isdisjoint(schema.FORCES)

    def place(self, row: int | None = None, column: str | None = None) -> Place:
        """Of a cell, of a row, or (with no row) of a header."""
        if column in self.sources:
            if row is None and column not in self.positions:
                return next(iter(self.sources[column].values())).table.place(None, column)
            if row in self.sources[column]:
                part, part_row = self.sources[column][row]
                return part.place(part_row, column)
        line = self.header_row if row is None else self.rows[row]
        return Place(self.title, self.sheet.name, line, self.positions.get(column or "", self.first_column))

    def sheet_place(self, position: int, line: int | None = None) -> Place:
        """By sheet column and row. With no row, of the header."""
        return Place(self.title, self.sheet.name, self.header_row if line is None else line, position)

    def source(self, row: int, column: str) -> Source:
        return self.sources.get(column, {}).get(row) or Source(self, row)

    def holds_quantities(self, column: str) -> bool:
        """Rather than names, a list of choices or prose, in which a comma is no part of a number."""
        return self.title not in ("Exercise", "Options") and column not in (*schema.NAME_COLUMNS, "choices")

    def records(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]


def with_parts(tables: Iterable[InputTable]) -> Iterator[InputTable]:
    """Every table as it stands on its sheet."""
    for table in tables:
        yield table
        yield from table.parts


def ignored_hint(tables: Iterable[InputTable]) -> str:
    """For an error about something missing, which may be under a header that is not known."""
    headers = [quoted(header) for table in with_parts(tables) for header in table.ignored.values()]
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
            is_end = title == "Members" and name in ("from", "to")
            hinges = "Pinned ends are typed as from, to or both, under hinge. " if is_end else ""
            problems.error(
                f"{quoted(cell)} and {quoted(table.headers[name])} are both the column {name}. {hinges}"
                "Keep one of them, and begin the other's header with #.",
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
