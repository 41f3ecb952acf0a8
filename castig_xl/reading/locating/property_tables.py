"""Properties in further tables keyed by `member`, joined to Members as more of its columns."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from castig_xl.errors import CastigError
from castig_xl.reading.cells import Cell, is_blank, is_date, is_number, text_of
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.header_meanings import columns_named
from castig_xl.reading.locating.structural_texts import words_in
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, Source
from castig_xl.reading.values.names import NameIndex, Names
from castig_xl.reading.values.quantities import read_quantity
from castig_xl.reading.vocabulary import other_headers, schema
from castig_xl.reading.vocabulary.units import unit_or_none

_SIZES = frozenset(["A", "I", "Iy", "Iz", "J", "section"])
_STIFFNESSES = frozenset(["EA", "EI", "EIy", "EIz", "GJ", "k", "law"])
# Single letters such as d, f and t head too much else to show properties by themselves.
_TELLING = (_SIZES | _STIFFNESSES | {"E", "nu", "alpha", "density", "GA"}) - {"section"}


def may_hold_properties(block: Block) -> bool:
    """Whether it has `member` and a property, but neither ends nor loads."""
    names = set(columns_named("Members", block.keys))
    if not any(schema.COLUMNS["Members"].get(key) == "member" for key in block.keys):
        return False
    has_loads = any(
        schema.COLUMNS["Loads"].get(key) in schema.LOAD_COLUMNS or key in other_headers.PLAIN_LOAD_KEYS
        for key in block.keys
    )
    has_other_title = block.title.kind == "Loads" or (
        block.title.plain and block.title.kind not in ("Members", "Sections")
    )
    if has_loads or has_other_title or not names.isdisjoint(("from", "to")):
        return False
    return not names.isdisjoint(schema.PROPERTY_COLUMNS | _STIFFNESSES)


def is_meant_as_properties(block: Block, members: Sequence[Block], has_sections: bool) -> bool:
    """A schedule or a hand calculation has properties too. So its title must say that it is none, or all
    its headers be new properties, or Members lack a stiffness without it."""
    if block.title.plain or not all(_gives_stiffness(each, has_sections) for each in members):
        return True
    title = set(words_in(block.title.text))
    if title and title <= other_headers.PROPERTY_TITLE_WORDS:
        return not _TELLING.isdisjoint(columns_named("Members", block.keys))
    given = {name for each in members for name in columns_named("Members", each.keys)}
    if "EA" in given:
        given |= {"E", "A"}
    added = {
        name
        for key, name in zip(block.keys, columns_named("Members", block.keys), strict=True)
        if key != "#" and key not in other_headers.NOTE_KEYS and name != "member"
    }
    return added <= _TELLING and added.isdisjoint(given)


def _gives_stiffness(members: Block, has_sections: bool) -> bool:
    names = set(columns_named("Members", members.keys))
    has_factors = not names.isdisjoint(("E", "G")) and not names.isdisjoint(_SIZES)
    return has_factors or not names.isdisjoint(_STIFFNESSES) or (has_sections and "section" in names)


class _Row(NamedTuple):
    members: InputTable
    row: int


def join_properties(members: Sequence[InputTable], parts: Sequence[InputTable], problems: ProblemLog) -> None:
    """Fill the blanks of Members from the further tables, which become its `parts`."""
    rows = [_Row(table, row) for table in members for row in range(len(table))]
    index = NameIndex(Names([name for table in members for name in _names(table)]), "member")
    for part in parts:
        members[0].parts.append(part)
        for row, cell in enumerate(part.columns["member"]):
            try:
                target = rows[index.find(_name(cell))]
            except CastigError as error:
                problems.error(str(error), part.place(row, "member"))
                continue
            for column in part.columns:
                if column != "member":
                    _take(target, column, Source(part, row), problems)
    for table in members:
        for column in table.sources:
            _gather(table, column)


def _name(cell: Cell) -> str:
    """A fault in a name is refused where Members is read."""
    try:
        return text_of(cell)
    except CastigError:
        return str(cell)


def _names(members: InputTable) -> list[str]:
    if "member" in members.columns:
        return list(map(_name, members.columns["member"]))
    ends = zip(members.columns["from"], members.columns["to"], strict=True)
    return [f"{_name(start)}-{_name(end)}" for start, end in ends]


def _take(target: _Row, column: str, new: Source, problems: ProblemLog) -> None:
    table, row = target
    old = table.source(row, column)
    if column not in old.table.columns or is_blank(old.cell(column)):
        if column not in old.table.columns or not is_blank(new.cell(column)):
            table.sources.setdefault(column, {})[row] = new
    elif not is_blank(new.cell(column)) and not _are_same(old, new, column):
        problems.error(
            f"{column} of member {quoted(_name(new.table.columns['member'][new.row]))} is given otherwise in "
            f"{table.place(row, column)}. Keep one of them, or begin this header with # if the column is "
            "your own.",
            new.table.place(new.row, column),
        )


def _are_same(first: Source, second: Source, column: str) -> bool:
    one, other = _with_unit(first, column), _with_unit(second, column)
    if str(one).casefold() == str(other).casefold():
        return True
    try:
        return math.isclose(_in_si(one), _in_si(other))
    except CastigError:
        return False


def _in_si(cell: Cell) -> float:
    value, unit = read_quantity(cell)
    return math.nan if value.symbols else float(value.evaluate()) * float(unit.factor if unit else 1)


def _with_unit(source: Source, column: str) -> Cell:
    """The cell, spelt so that it needs neither its header nor its sheet."""
    table = source.table
    cell, unit = table.sheet.settled(source.cell(column)), table.units.get(column, "")
    if is_blank(cell) or is_date(cell) or not unit_or_none(unit):
        return cell
    try:
        has_own_unit = read_quantity(cell).unit is not None
    except CastigError:
        return cell
    return cell if has_own_unit else f"{cell!r} [{unit}]" if is_number(cell) else f"({cell}) [{unit}]"


def _gather(members: InputTable, column: str) -> None:
    """A column has one unit, so where its tables differ each cell takes its own along."""
    sources = [members.source(row, column) for row in range(len(members))]
    tables = list(dict.fromkeys(source.table for source in sources if column in source.table.columns))
    units = {table.units.get(column, "") for table in tables}
    cells: list[Cell] = []
    for source in sources:
        if column not in source.table.columns:
            cells.append(None)
        elif len(units) > 1:
            cells.append(_with_unit(source, column))
        else:
            cells.append(source.table.sheet.settled(source.cell(column)))
    members.columns[column] = cells
    members.headers.setdefault(column, tables[0].headers[column])
    members.units.pop(column, None)
    if len(units) == 1 and (unit := units.pop()):
        members.units[column] = unit
