"""The Model sheet: the worksheet's tables, stacked, so that the workbook reads back as the same model."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.model.model import DIRECTIONS, Model
from castig_xl.reading import Cell, is_blank, member_index, node_index, read_quantity, text_of
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.schema import NAME_COLUMNS
from castig_xl.workbook.engine.live_values import Cells, value_of
from castig_xl.workbook.engine.pages import LONG_TABLE, Page

MOST_ROWS = 1_048_000  # a little under what a sheet holds
ROWS_ABOVE_DATA = 2  # of a table: its title and its header
ORDER = (
    "Parameters",
    "Nodes",
    "Members",
    "Sections",
    "Supports",
    "Loads",
    "Combinations",
    "Redundants",
    "Find",
)
NAMES = (*NAME_COLUMNS, "symbol", "section")
_SENSES = ("up", "down", "left", "right", "ccw", "cw")
CHOICES: dict[tuple[str, str], Sequence[str]] = {
    ("Members", "type"): ("bar", "beam", "shaft", "spring"),
    ("Members", "section"): ("rect", "circle", "tube", "box", "I"),
    ("Members", "hinge"): ("from", "to", "both"),
    ("Supports", "type"): ("pin", "roller", "fixed", "x", "y", "x rz", "y rz"),
    ("Loads", "axes"): ("global", "local", "projected"),
    ("Redundants", "direction"): DIRECTIONS,
    ("Find", "direction"): (*_SENSES, *DIRECTIONS, *(f"-{name}" for name in DIRECTIONS)),
    ("Find", "quantity"): ("deflection", "rotation", "twist", "reaction", "N", "V", "M", "T", "energy"),
}


@dataclass
class WrittenTable:
    """A table as it is written. `top` is the sheet row of its first row of data."""

    title: str
    count: int
    columns: dict[str, list[Any]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    top: int = 0

    def add_rows(self, count: int) -> None:
        self.count += count
        for cells in self.columns.values():
            cells += [None] * count

    def position(self, name: str) -> int:
        return list(self.columns).index(name)


def model_page() -> Page:
    """The second row is kept for a status line."""
    page = Page("Model")
    page.line("Model", "title")
    page.row += 2
    return page


def in_order(tables: Iterable[InputTable]) -> list[InputTable]:
    """A table that outruns a printed page goes last, where its header can be repeated."""
    filled = [table for table in tables if len(table)]
    long = [table for table in filled if len(table) > LONG_TABLE and table.title != "Parameters"]
    last = max(long, key=len).title if long else None
    places = {title: place for place, title in enumerate(ORDER)}
    return sorted(filled, key=lambda table: (table.title == last, places.get(table.title, len(ORDER))))


def as_typed(table: InputTable, model: Model) -> WrittenTable:
    """The table with its numerals made numbers and its names made text, and with the user's own columns."""
    title = f"{table.title} [{table.title_unit}]" if table.title_unit else table.title
    block = WrittenTable(title, len(table), units=dict(table.units))
    if table.title == "Members" and "member" not in table.columns:
        nodes = (_names(table, end, model) for end in ("from", "to"))
        block.columns["member"] = [f"{start}-{end}" for start, end in zip(*nodes, strict=True)]
    for name, cells in table.columns.items():
        if name in NAMES:
            block.columns[name] = _names(table, name, model)
        elif table.holds_quantities(name):
            block.columns[name] = [table.sheet.settled(_plain(cell, table)) for cell in cells]
        else:
            block.columns[name] = [_plain(cell, table) for cell in cells]
    if table.title != "Exercise":
        block.columns.update(_own_columns(table))
    return block


def _own_columns(table: InputTable) -> Iterator[tuple[str, list[Any]]]:
    """Those that the reader did not use, each under a header that tells it to pass them over."""
    for position in table.span:
        header = table.sheet.cell(table.header_row, position)
        if position not in (*table.positions.values(), *table.lent.values()) and not is_blank(header):
            cells = [_plain(table.sheet.cell(row, position), table) for row in table.rows]
            yield f"# {str(header).lstrip('# ')}", cells


def _names(table: InputTable, column: str, model: Model) -> list[str | None]:
    """As the model spells them: a spreadsheet may have made a date of the member 1-2."""

    def name(cell: Cell) -> str:
        if column == "member":
            return model.members.names[member_index(model, cell)]
        if column in ("node", "from", "to", "relative to"):
            return model.nodes.names[node_index(model, cell)]
        return text_of(cell)

    return [None if is_blank(cell) else name(cell) for cell in table.columns[column]]


def _plain(cell: Cell, table: InputTable) -> float | str | None:
    if is_blank(cell):
        return None
    if isinstance(cell, str) and (cell.strip()[-1] not in "0123456789." or "/" in cell):
        return cell
    try:
        value, unit = read_quantity(cell, None, (), table.sheet.decimal_for(cell))
    except CastigError:
        return str(cell)
    is_decimal = value.kind == "number" and not unit and Fraction(str(float(value.value))) == value.value
    return float(value.value) if is_decimal else str(cell)


def place(page: Page, block: WrittenTable, look: str) -> None:
    if page.row + block.count > MOST_ROWS:
        raise CastigError("The model has more rows than a sheet can hold. Use --json for its results.")
    page.heading(block.title)
    block.top = page.row + 1
    if block.count > LONG_TABLE:
        page.long_header = page.row
    for position, (name, cells) in enumerate(block.columns.items()):
        wordy = name in NAMES or (not block.units.get(name) and any(isinstance(cell, str) for cell in cells))
        header = f"{name} [{block.units[name]}]" if block.units.get(name) else name
        page.put(page.row, position, header, "label header" if wordy else "header")
        for row, cell in enumerate(cells, block.top):
            page.put(row, position, cell, look, "@" if name in NAMES else "", wordy)
    page.row = block.top + block.count + 1


def column_cells(page: Page, block: WrittenTable, name: str) -> Cells:
    """A column of names or of numbers, in which a blank is "" or 0."""
    cells = block.columns[name]
    if name in NAMES:
        values = np.array([cell or "" for cell in cells], dtype=object)
    else:
        values = np.array([0.0 if isinstance(cell, str | None) else value_of(cell) for cell in cells])
    return Cells(page.name, block.top, block.position(name), values[:, None])
