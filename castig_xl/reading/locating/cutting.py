"""From a block of a sheet to its table."""

from collections.abc import Collection, Iterator, Sequence

from castig_xl.errors import listed
from castig_xl.reading.cells import is_blank
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.model_outline import name_in
from castig_xl.reading.matching import key_of
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import COMBINATIONS_HINT, InputTable, headed, ignored_hint
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.header_text import split_header
from castig_xl.reading.vocabulary.other_headers import SETTING_VALUE_KEYS
from castig_xl.reading.vocabulary.units import unit_or_none


def table_without_rows(
    block: Block, names: Sequence[str | None], neighbours: list[Block], problems: ProblemLog
) -> InputTable:
    """`names` is the column that each header stands for."""
    assert block.kind
    table = headed(block.kind, block.sheet, block.row, block.header, names, problems)
    table.span = range(block.left, block.right + 1)
    if block.title.plain:
        table.title_unit = split_header(block.title.text)[1]
    if block.kind == "Parameters":
        _take_unheaded_units(table, block, neighbours)
    return table


def refuse_missing_columns(table: InputTable, meant: Collection[str | None], problems: ProblemLog) -> None:
    """`meant` includes the columns whose headers are misspelt, which have been reported."""
    if missing := [name for name in schema.REQUIRED[table.title] if name not in meant]:
        remedy = COMBINATIONS_HINT if table.title == "Combinations" else "Add it to the header row."
        problems.error(
            f"there is no column {listed(missing)}. {remedy}{ignored_hint([table])}", table.place()
        )


def labels_that_are_names(tables: list[InputTable]) -> set[str]:
    """Total does not mark a totals row where a member, or a node of one, is called that.

    Nor are words the headers of another table where they name its nodes and members.
    """
    labels = {label for table in tables for label in table.labels if not label.startswith("# ")}
    names: set[str] = set()
    for table in tables:
        if labels and table.title == "Members":
            for column in ("member", "from", "to"):
                names |= labels.intersection(table.columns.get(column, ()))
    if mentions := {name for table in tables for name in table.mentions}:
        known = {name for table in tables for name in _words_defined(table)}
        names |= {name for name in mentions if name_in(name) in known}
    return names


def _words_defined(table: InputTable) -> Iterator[str]:
    """The names in Nodes or Members that are no numbers."""
    if table.title not in ("Nodes", "Members"):
        return
    columns = table.columns
    for column in ("node", "member", "from", "to"):
        yield from map(name_in, set(filter(str.__instancecheck__, columns.get(column, ()))))
    if "member" not in columns and {"from", "to"} <= columns.keys():
        ends = zip(columns["from"], columns["to"], strict=True)
        yield from (f"{name_in(start)}-{name_in(end)}" for start, end in ends if isinstance(start, str))


def record_value_spans(table: InputTable) -> None:
    """Tell the sheet where the table's values are, since those alone show its decimal mark."""
    if not table.rows or table.title in ("Exercise", "Options"):
        return
    name_positions = set(map(table.positions.get, schema.NAME_COLUMNS))
    positions = {*table.span, *table.positions.values()} - name_positions
    table.sheet.value_spans.update((position, table.rows[0], table.rows[-1] + 1) for position in positions)


def _take_unheaded_units(table: InputTable, block: Block, neighbours: list[Block]) -> None:
    """The units in the cells after the values, as in L, 6000, mm."""
    if "value" not in table.positions or "unit" in table.positions:
        return
    position = table.positions["value"] + 1
    if position in block.header or any(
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


def exercise_table(block: Block) -> InputTable:
    """Free text in two columns. A value that runs on into further cells is joined with commas."""
    sheet, left = block.sheet, block.left
    table = InputTable(
        "Exercise", sheet, block.row, {"key": left, "value": left + 1}, {"key": "key", "value": "value"}
    )
    rows: list[int] = []
    keys, values = [], []
    for row in range(block.row + 1, block.bottom):
        key, parts = sheet.cell(row, left), [sheet.cell(row, left + 1)]
        if (is_blank(key) and is_blank(parts[0])) or (
            not rows and key_of(str(parts[0])) in SETTING_VALUE_KEYS
        ):
            continue
        while sheet.delimiter and not is_blank(more := sheet.cell(row, left + 1 + len(parts))):
            parts.append(more)
        rows.append(row)
        keys.append(key)
        values.append(parts[0] if len(parts) == 1 else ", ".join(map(str, parts)))
    table.rows, table.columns = rows, {"key": keys, "value": values}
    return table
