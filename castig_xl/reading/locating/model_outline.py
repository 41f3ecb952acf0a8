"""What the tables that were read say, roughly, so that what was not read can be compared with it.

Each part is worked out only if it is asked for, since most worksheets leave nothing unread.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from castig_xl.errors import CastigError
from castig_xl.model.model import Kind
from castig_xl.model.units import LENGTH, Unit
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.locating.measures import cell_at, measure, unit_of
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.schema import FORCES, LOAD_COLUMNS, MOVEMENTS, SPRINGS, TEMPERATURES
from castig_xl.reading.vocabulary.structural_words import LoadForm
from castig_xl.reading.vocabulary.words import read_held, read_kind

_NUMERAL = re.compile(r"(?<![\w^])\d+(?:[.,]\d+)?")
_MOST_DIGITS = 30
_MAY_GIVE_BENDING = ("I", "Iy", "Iz", "EI", "EIy", "EIz", "section")
_SHOW_A_TYPE = ("type", "E", "G", "EA", "GJ", "k", "law", *_MAY_GIVE_BENDING)
_COLUMNS_OF_FORMS = {
    LoadForm.MOVEMENT: MOVEMENTS,
    LoadForm.MOMENT: (*FORCES[3:], "torque"),
    LoadForm.TEMPERATURE: TEMPERATURES,
    LoadForm.MISFIT: ("misfit",),
}
_FORMS = {name: form for form, names in _COLUMNS_OF_FORMS.items() for name in names}
Record = dict[str, Cell]


class Member(NamedTuple):
    ends: tuple[str, str]
    may_bend: bool
    has_hinge: bool
    is_arc: bool
    # With no type and no stiffness, it may turn out to be a bar or a beam.
    is_untyped: bool


class Load(NamedTuple):
    """One cell of Loads. `axis` is that of a force, unless the row gives it other axes."""

    cell: Cell
    form: LoadForm | None
    axis: str
    case: str
    is_spread: bool


def name_in(cell: Cell) -> str:
    """As names are compared here: loosely, and with no fault refused."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    try:
        return text_of(cell).casefold().replace(" ", "")
    except CastigError:
        return str(cell)


def held_by(cell: Cell) -> int | None:
    """One bit for each direction, if the cell names a support."""
    try:
        return None if is_blank(cell) else read_held(cell)
    except CastigError:
        return None


def _text_in(cell: Cell) -> str:
    return cell.casefold() if isinstance(cell, str) else name_in(cell)


def number_in(cell: Cell) -> float | None:
    """The first one, without its sign."""
    numeral = _NUMERAL.search(_text_in(cell))
    return float(numeral[0][:_MOST_DIGITS].replace(",", ".")) if numeral else None


def size_in(cell: Cell) -> str:
    """The digits of a load, in a form that is the same in kN as in N, or else its symbol. Zero has none."""
    size = number_in(cell)
    if size is None:
        return _text_in(cell).strip("+-− ")
    digits, power = f"{size:.5e}".split("e")
    return f"{digits}e{int(power) % 3}" if size else ""


class ModelOutline:
    def __init__(self, tables: Sequence[InputTable]) -> None:
        self._tables = tables

    def _records(self, title: str) -> Iterator[Record]:
        return (record for table in self._tables if table.title == title for record in table.records())

    @cached_property
    def nodes(self) -> set[str]:
        return {name_in(record.get("node")) for record in self._records("Nodes")} - {""}

    @cached_property
    def _node_rows(self) -> dict[str, tuple[InputTable, int]]:
        tables = (table for table in self._tables if table.title == "Nodes")
        return {
            name_in(cell): (table, row)
            for table in tables
            for row, cell in enumerate(table.columns.get("node", ()))
        }

    @cached_property
    def length_unit(self) -> Unit | None:
        return next((unit_of(table, "x") for table in self._tables if table.title == "Nodes"), None)

    def coordinates(self, node: str) -> list[Cell]:
        """As typed, with 0 for a blank."""
        table, row = self._node_rows.get(node, (None, 0))
        return [(cell_at(table, row, axis) if table else None) or 0.0 for axis in "xyz"]

    def has_name(self, name: str) -> bool:
        return name in self.nodes or name in self.members

    def point(self, node: str) -> list[float] | None:
        """In SI, if all its coordinates are numbers."""
        if node not in self._node_rows:
            return None
        unit = self.length_unit
        sizes = [measure(cell, LENGTH, unit) for cell in self.coordinates(node)]
        return None if None in sizes else [size or 0.0 for size in sizes]

    @cached_property
    def members(self) -> dict[str, Member]:
        members = {}
        for record in self._records("Members"):
            ends = name_in(record.get("from")), name_in(record.get("to"))
            member = Member(
                ends,
                may_bend(record),
                has_hinge=not is_blank(record.get("hinge")),
                is_arc=bool(record.get("sweep")),
                is_untyped=is_untyped(record),
            )
            members[name_in(record.get("member")) or "-".join(ends)] = member
        return members

    @cached_property
    def members_at(self) -> dict[str, list[Member]]:
        meeting = defaultdict(list)
        for member in self.members.values():
            for end in member.ends:
                meeting[end].append(member)
        return dict(meeting)

    @cached_property
    def supports(self) -> dict[str, int]:
        """By node, a bit for each direction that is held or on a spring."""
        acting: dict[str, int] = defaultdict(int)
        for record in self._records("Supports"):
            springs = sum(1 << axis for axis, name in enumerate(SPRINGS) if size_in(record.get(name)))
            acting[name_in(record.get("node"))] |= (held_by(record.get("type")) or 0) | springs
        return dict(acting)

    @cached_property
    def support_sizes(self) -> set[tuple[str, str]]:
        """Each node with the size of each of its springs."""
        records = self._records("Supports")
        return {(name_in(each.get("node")), size_in(each.get(name))) for each in records for name in SPRINGS}

    @cached_property
    def has_loads(self) -> bool:
        return any(table.title == "Loads" and len(table) for table in self._tables)

    @cached_property
    def loads(self) -> dict[str, list[Load]]:
        """By node or member, and under "" all of them."""
        loads: dict[str, list[Load]] = defaultdict(list)
        for record in self._records("Loads"):
            own = [_load(record, name) for name in LOAD_COLUMNS.intersection(record) if size_in(record[name])]
            for subject in {"", name_in(record.get("node")), name_in(record.get("member"))}:
                loads[subject] += own
        return dict(loads)

    @cached_property
    def has_self_weight(self) -> bool:
        return any(size_in(record.get("self weight")) for record in self._records("Loads"))

    @cached_property
    def pushes(self) -> set[tuple[str, int]]:
        """The node and the direction of each force or moment. A load of any other kind has no node."""
        return {
            (name_in(record.get("node")), FORCES.index(name)) if name in FORCES else ("", 0)
            for record in self._records("Loads")
            for name in LOAD_COLUMNS.intersection(record)
            if size_in(record[name])
        }


def _load(record: Record, name: str) -> Load:
    is_spread, case = name.startswith("w"), record.get("case")
    has_axis = (is_spread or name in FORCES[:3]) and is_blank(record.get("axes"))
    return Load(
        record[name],
        _FORMS.get(name),
        name[1] if has_axis else "",
        "" if is_blank(case) else str(case),
        is_spread,
    )


def is_untyped(record: Record) -> bool:
    return not any(map(record.get, _SHOW_A_TYPE))


def may_bend(record: Record) -> bool:
    if not is_blank(record.get("type")):
        with suppress(CastigError):
            return read_kind(record["type"]) == Kind.BEAM
    return any(name in record and not is_blank(record[name]) for name in _MAY_GIVE_BENDING)
