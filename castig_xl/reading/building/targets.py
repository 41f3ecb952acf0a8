"""The columns that say where a question, a redundant or a limit applies."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from castig_xl.model.arrays import Value
from castig_xl.model.model import Direction
from castig_xl.reading.building.cases import find_case
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.positions import POSITION, on_members
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.vocabulary.words import read_direction


class Target(NamedTuple):
    """One row. What is blank or unread is None, but a blank `at` is 0."""

    node: int | None
    member: int | None
    at: Value
    has_at: bool
    direction: Direction | None
    relative_to: int | None
    case: str | None


def read_targets(rows: Rows, members: MemberRows, cases: Iterable[str] = ()) -> list[Target]:
    find_node, case_names = members.nodes.index.find, list(cases)
    node: list[int | None] = rows.each("node", find_node, None, None)
    member: list[int | None] = rows.each("member", members.index.find, None, None)
    direction: list[Direction | None] = rows.each("direction", read_direction, None, None)
    warnings = rows.reading.problems.warnings
    case: list[str | None] = rows.each("case", lambda cell: find_case(cell, case_names, warnings), None, None)
    relative_to: list[int | None] = rows.each("relative to", find_node, None, None)
    typed_at = rows.values("at", POSITION)
    along = np.array([-1 if index is None else index for index in member])
    names_a_node = [index is not None for index in node]
    rows.refuse(
        typed_at.nonzero & (along < 0) & names_a_node,
        "at",
        "at is a distance along a member, and this row names a node. Name the member, or leave at blank.",
    )
    at = on_members(rows, "at", typed_at, along, typed_at.given, members).tolist()
    return list(map(Target, node, member, at, typed_at.given.tolist(), direction, relative_to, case))
