"""From a block of a sheet to its table."""

from collections.abc import Collection, Sequence

from castig_xl.errors import listed
from castig_xl.model.structure import DIRECTIONS
from castig_xl.reading.cells import is_blank
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.data_rows import fill
from castig_xl.reading.locating.directed_loads import fold_directions, refuse_downward_positive, with_sizes
from castig_xl.reading.locating.header_rows import columns_named, near_column
from castig_xl.reading.locating.inline_parameters import split_definitions
from castig_xl.reading.locating.support_flags import flagged_directions, fold_flags
from castig_xl.reading.locating.unheaded_columns import check_unheaded
from castig_xl.reading.locating.unknown_headers import judge_header
from castig_xl.reading.matching import key_of
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, headed, ignored_hint
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.units import unit_or_none


def cut_table(
    block: Block, neighbours: list[Block], problems: ProblemLog, real_names: Collection[str] = ()
) -> InputTable:
    assert block.kind
    if block.kind == "Exercise":
        return _exercise(block)
    names = _column_names(block.kind, block)
    table = headed(block.kind, block.sheet, block.row, block.header, names, problems)
    table.span = range(block.left, block.right + 1)
    if block.title.plain:
        table.title_unit = schema.split_header(block.title.text)[1]
    if table.positions:
        if block.kind == "Parameters":
            _take_unheaded_units(table, block, neighbours)
        fill(table, block.bottom, problems, real_names)
        _rewrite_other_forms(table, problems)
    meant = set()
    for (position, cell), key, name in zip(block.header.items(), block.keys, names, strict=True):
        if name is None:
            meant.add(judge_header(table, position, cell, key, block.bottom, problems))
    missing = [
        name for name in schema.REQUIRED.get(block.kind, ()) if name not in names and name not in meant
    ]
    if missing:
        problems.error(
            f"there is no column {listed(missing)}. Add it to the header row.{ignored_hint([table])}",
            table.place(),
        )
    check_unheaded(table, block, neighbours, problems)
    if block.kind == "Loads":
        refuse_downward_positive(table, block.title.text, problems)
    return table


def _column_names(kind: str, block: Block) -> Sequence[str | None]:
    names = columns_named(kind, block.keys)
    if kind == "Loads" and None in names:
        return with_sizes(list(block.header.values()), block.keys, names)
    if kind == "Supports" and "type" not in names:
        names = tuple(name or flag for name, flag in zip(names, flagged_directions(block.keys), strict=True))
    return _with_names_first(kind, block.keys, names)


def _with_names_first(kind: str, keys: tuple[str, ...], names: Sequence[str | None]) -> Sequence[str | None]:
    """Where no header says node or member, the names are in the first column, whatever it is called."""
    wanted = schema.NAME_COLUMN.get(kind)
    is_spare = names[0] in names[1:] if names[0] else not near_column(kind, keys[0])
    is_named = wanted == "node" or (wanted == "member" and keys[0] in ("span", "segment", "mbr", "mem"))
    return [wanted, *names[1:]] if is_spare and is_named and wanted not in names else names


def _rewrite_other_forms(table: InputTable, problems: ProblemLog) -> None:
    """So that all later steps meet one form of each table."""
    if table.title == "Parameters":
        split_definitions(table)
    elif table.title == "Loads" and "direction" in table.columns:
        fold_directions(table, problems)
    elif table.title == "Supports" and not table.columns.keys().isdisjoint(DIRECTIONS):
        fold_flags(table, problems)


def _take_unheaded_units(table: InputTable, block: Block, neighbours: list[Block]) -> None:
    """The units in the cells after the values, as in L, 6000, mm."""
    position = table.positions.get("value", -2) + 1
    if position < 0 or "unit" in table.positions or position in block.header:
        return
    if any(
        other.left == position and other.row < block.bottom and block.row < other.bottom
        for other in neighbours
    ):
        return
    values, units = (table.sheet.column(at, block.row + 1, block.bottom) for at in (position - 1, position))
    if any(
        isinstance(unit, str) and unit_or_none(unit.strip(" []")) and not is_blank(value)
        for value, unit in zip(values, units, strict=True)
    ):
        table.positions["unit"], table.headers["unit"] = position, "unit"


def _exercise(block: Block) -> InputTable:
    """Free text in two columns. A value that runs on into further cells is joined with commas."""
    sheet, left = block.sheet, block.left
    table = InputTable(
        "Exercise", sheet, block.row, {"key": left, "value": left + 1}, {"key": "key", "value": "value"}
    )
    rows: list[int] = []
    keys, values = [], []
    for row in range(block.row + 1, block.bottom):
        key, parts = sheet.cell(row, left), [sheet.cell(row, left + 1)]
        if (is_blank(key) and is_blank(parts[0])) or (not rows and key_of(str(parts[0])) == "value"):
            continue
        while sheet.delimiter and not is_blank(more := sheet.cell(row, left + 1 + len(parts))):
            parts.append(more)
        rows.append(row)
        keys.append(key)
        values.append(parts[0] if len(parts) == 1 else ", ".join(map(str, parts)))
    table.rows, table.columns = rows, {"key": keys, "value": values}
    return table
