"""What an unread column of one of the model's tables may be, given the columns that were read."""

from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.curved_members import describes_arcs
from castig_xl.reading.locating.load_axes import contradicts_loads, gives_other_axes
from castig_xl.reading.locating.looks_structural import topic_of_column
from castig_xl.reading.locating.model_outline import ModelOutline, name_in
from castig_xl.reading.locating.structural_texts import (
    parted_header,
    topic_of_heading,
    words_in,
)
from castig_xl.reading.locating.support_flags import is_flag, is_nothing
from castig_xl.reading.locating.unread_column import UnreadColumn
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.structural_words import Topic


def cells_under(table: InputTable, position: int) -> list[Cell]:
    """One for each row of the table."""
    top = table.rows[0]
    cells = table.sheet.column(position, top, table.rows[-1] + 1)
    return cells if len(cells) == len(table) else [cells[row - top] for row in table.rows]


def topic_by_table(
    table: InputTable, position: int, header: str, cells: list[Cell], outline: ModelOutline
) -> Topic | None:
    """Of a column that could stand in only one table: a coordinate, more flags, or arcs."""
    if table.title == "Nodes" and _is_missing_coordinate(table, position, header, cells):
        return Topic.SHAPE
    if table.title == "Supports" and not header and _are_more_flags(table, cells):
        return Topic.SUPPORTS
    if table.title == "Members" and describes_arcs(table, header, cells, outline):
        return Topic.ARCS
    return None


def topic_in_loads(table: InputTable, header: str, cells: list[Cell], outline: ModelOutline) -> Topic | None:
    """Numbers there are refused already, and words mostly describe the load in their row."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    if gives_other_axes(table, header, cells, outline):
        return Topic.AXES
    if contradicts_loads(table, header, cells):
        return Topic.DIRECTION
    topic = topic_of_column(UnreadColumn("Loads", header, cells, subjects_of(table)), outline)
    is_label = topic is Topic.LOADS and not topic_of_heading(words_in(header), "Loads")
    return None if is_label and not any(any(map(str.isdigit, text)) for text in texts) else topic


def subjects_of(table: InputTable) -> list[Cell]:
    """The node or the member of each row."""
    columns = table.columns
    if table.title == "Members" and "member" not in columns and {"from", "to"} <= columns.keys():
        return [
            f"{name_in(start)}-{name_in(end)}"
            for start, end in zip(columns["from"], columns["to"], strict=True)
        ]
    nodes, members = (columns.get(name) or [None] * len(table) for name in ("node", "member"))
    if "node" not in columns or "member" not in columns:
        return nodes if "node" in columns else members
    return [member if is_blank(node) else node for node, member in zip(nodes, members, strict=True)]


def _is_missing_coordinate(nodes: InputTable, position: int, header: str, cells: list[Cell]) -> bool:
    """Numbers in most rows: next to the last coordinate under no header, or heights where there is no y."""
    given = [nodes.positions[axis] for axis in "xyz" if axis in nodes.positions]
    if header:
        may_be = len(given) == 1 and not known.HEIGHTS.isdisjoint(parted_header(header)[0])
    else:
        may_be = 0 < len(given) < len("xyz") and abs(position - max(given)) == 1
    if not may_be:
        return False
    numbers = [cell for cell in cells if holds_numbers([cell])]
    is_full = 2 * len(numbers) >= len(cells) or len(given) == 1
    return is_full and not all(map(is_nothing, numbers)) and len(set(cells)) > 1


def _are_more_flags(supports: InputTable, cells: list[Cell]) -> bool:
    has_flags = not supports.positions.keys().isdisjoint(DIRECTIONS)
    return has_flags and all(map(is_flag, cells)) and not all(map(is_nothing, cells))
