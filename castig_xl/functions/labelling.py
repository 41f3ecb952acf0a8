"""Giving bare ranges a title and headers, so that they are a table of the worksheet format."""

import re
from collections.abc import Sequence
from itertools import chain
from typing import Any

from castig_xl.errors import CastigError, listed
from castig_xl.functions.arguments import Cell, Rows, is_single
from castig_xl.functions.results import returnable
from castig_xl.reading.cells import Sheet, is_blank, is_number
from castig_xl.reading.locating.blocks import Block, key_in
from castig_xl.reading.locating.header_meanings import columns_named
from castig_xl.reading.locating.other_forms import column_names
from castig_xl.reading.locating.support_flags import is_flag
from castig_xl.reading.locating.titles import Title
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.header_text import split_header
from castig_xl.reading.vocabulary.words import is_rigid

# A comma inside brackets, as in "Fy (kN, up)", is part of its header.
_BETWEEN_HEADERS = re.compile(r"[,;](?![^\[(]{0,60}[\])])")
_HEADER_TEXT = re.compile(r"(?i)[xyz]$|.*\[|[^\d(*/^+]*[^\W\d_]{4}(?![(*/^])")
_SKIPPED = "#"
_NODE_LOADS = frozenset([*schema.FORCES, *schema.MOVEMENTS, "F", "M"])
_MEMBER_LOADS = frozenset([*schema.INTENSITIES, *schema.END_INTENSITIES, *schema.STRAINS, "w"])
# A number cannot be a symbol, and the rows of one combination share its name.
_NEVER_NUMBERED = ("Parameters", "Combinations")
# With these columns, a table's rows are the nodes or members themselves, and not facts about some of them.
_DEFINED_BY = {"Nodes": {"x", "y", "z"}, "Members": {"from", "to"}}


def labelled(title: str, typed_headers: Rows, ranges: Sequence[Rows]) -> list[list[Any]]:
    """The title, the headers and the rows that hold anything."""
    kind, unit = _kind_of(title)
    headers = _headers_in(typed_headers)
    columns = _columns_of(ranges, len(headers))
    kept = [at for at, header in enumerate(headers) if not header.startswith(_SKIPPED)]
    if not kept:
        raise CastigError(f"Every header begins with {_SKIPPED}, so no column is left. Name one.")
    headers = [headers[at] for at in kept]
    rows = _filled_rows([columns[at] for at in kept])
    _refuse_headers_as_data(headers, rows)
    heading = [f"{kind} [{unit}]" if unit else kind]
    if name := _missing_name_column(kind, headers):
        _refuse_gap(kind, name, headers, list(rows))
        return [heading, [name, *headers], *([number, *row] for number, row in rows.items())]
    return [heading, headers, *rows.values()]


def _kind_of(title: str) -> tuple[str, str]:
    key, unit = split_header(title)
    if (kind := schema.TITLES.get(key)) in schema.COLUMNS:
        return kind, unit
    titles = listed(schema.COLUMNS, len(schema.COLUMNS))
    raise CastigError(f"{quoted(title)} is not the title of a table. The titles are {titles}.")


def _headers_in(cells: Sequence[Sequence[Cell]]) -> list[str]:
    """One text, or a cell for each."""
    typed: list[Any] = list(chain.from_iterable(cells))
    if is_single(cells) and isinstance(typed[0], str):
        typed = [header.strip() for header in _BETWEEN_HEADERS.split(typed[0])]
    elif len(cells) > 1 and len(cells[0]) > 1:
        raise CastigError('The headers must be one text, such as "x [m], y [m]", or one row of cells.')
    for number, header in enumerate(typed, 1):
        if not isinstance(header, str) or is_blank(header):
            raise CastigError(
                f"Header {number} is blank or a number. Name its column, or type {_SKIPPED} to skip it."
            )
    return typed


def _columns_of(ranges: Sequence[Rows], wanted: int) -> list[list[Any]]:
    """A single cell gives a column of one, however tall the others are."""
    heights = {number: len(rows) for number, rows in enumerate(ranges, 1) if not is_single(rows)}
    if len(set(heights.values())) > 1:
        sizes = listed(f"range {number} has {height}" for number, height in heights.items())
        raise CastigError(
            f"The ranges differ in their number of rows: {sizes}. Select the same rows in each."
        )
    columns = [
        [row[at] if at < len(row) else None for row in rows]
        for rows in ranges
        for at in range(max(map(len, rows)))
    ]
    if len(columns) != wanted:
        raise CastigError(
            f"The number of headers is {wanted}, but the number of columns is {len(columns)}. "
            f"Give each column one header, or {_SKIPPED} to skip it."
        )
    return columns


def _filled_rows(columns: list[list[Any]]) -> dict[int, list[Any]]:
    """By their number in the range. A single cell stands in every row that has anything else."""
    height = max(map(len, columns))
    own = [cells for cells in columns if len(cells) == height]
    return {
        row + 1: [_handed_on(cells[row if len(cells) == height else 0]) for cells in columns]
        for row in range(height)
        if not all(is_blank(cells[row]) for cells in own)
    }


def _handed_on(cell: Any) -> Any:
    """A ticked box, as for a support's flag, is TRUE."""
    return str(cell).upper() if isinstance(cell, bool) else returnable(cell)


def _refuse_headers_as_data(headers: list[str], rows: dict[int, list[Any]]) -> None:
    """They would pass for symbols, and put every row's number out by one."""
    if len(rows) < 2:
        return
    first, *others = rows.values()
    if list(map(key_in, first)) == list(map(key_in, headers)):
        raise CastigError("The first row of the range repeats the headers. Select only the rows under them.")
    columns = (cells for cells in zip(first, *others, strict=True) if not all(map(is_flag, cells)))
    over_numbers = [cell for cell, *under in columns if not is_blank(cell) and any(map(is_number, under))]
    if over_numbers and all(isinstance(cell, str) and _is_like_a_header(cell) for cell in over_numbers):
        raise CastigError(
            f"The first row of the range, with {quoted(over_numbers[0])}, looks like headers. "
            "Select only the rows under them."
        )


def _is_like_a_header(text: str) -> bool:
    """A word or a unit in brackets, where a value would be a number or a short symbol."""
    return bool(_HEADER_TEXT.match(text)) and not is_rigid(text)


def _meanings(kind: str, headers: list[str]) -> Sequence[str | None]:
    """The column that each header stands for, when it follows a column of names."""
    header = dict(enumerate([schema.KINDS[kind].name_column or "node", *headers]))
    block = Block(Sheet("", []), 0, header, Title(), kind, keys=tuple(map(key_in, header.values())))
    return column_names(block)[1:]


def _missing_name_column(kind: str, headers: list[str]) -> str | None:
    keys = tuple(map(key_in, headers))
    named = columns_named(kind, keys)
    name = schema.KINDS[kind].name_column
    if kind == "Loads" and "node" not in named and "member" not in named:
        name = _what_is_loaded(set(_meanings(kind, headers)))
    if name is None or name in named or kind in _NEVER_NUMBERED:
        return None
    if _meanings(kind, headers)[0] is None and keys[0] not in schema.HEADER_KEYS:
        raise CastigError(
            f"{quoted(headers[0])} is not a header of {kind}. "
            f"Type {name} if its column holds the names, or {_SKIPPED} to skip it."
        )
    return name


def _what_is_loaded(columns: set[str | None]) -> str | None:
    on_nodes, on_members = columns & _NODE_LOADS, columns & _MEMBER_LOADS
    if "at" in columns:
        return "member"
    if on_nodes and on_members:
        raise CastigError(
            "Some of these loads act on nodes and some on members, and a row cannot be both. "
            "Give each kind a CASTIG_TABLE of its own."
        )
    if on_members:
        return "member"
    return "node" if on_nodes else None


def _refuse_gap(kind: str, name: str, headers: list[str], numbers: list[int]) -> None:
    gap = next((count for count, number in enumerate(numbers, 1) if number != count), None)
    if gap and not _DEFINED_BY.get(kind, set()).isdisjoint(_meanings(kind, headers)):
        raise CastigError(
            f"Row {gap} of the range is blank, so the next {name} could be number {gap} or "
            f"{numbers[gap - 1]}. Remove the blank row, or add a column of names headed {name}."
        )
