"""Distances along members."""

from typing import Any

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.units import LENGTH, Unit
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.nodes import NodeRows
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.cells import Percentage, text_of
from castig_xl.reading.values.columns import Values
from castig_xl.reading.values.quantity_column import Quantities
from castig_xl.reading.vocabulary.words import PLACES_ON_A_MEMBER

POSITION = Quantities(LENGTH, position=True)
# A position this near an end, as a share of the length, is at that end.
ROUNDING = 1e-5
# Rounding just inside the far end would put a load there on the wrong side of a question.
_AT_THE_FAR_END = 1 - 1e-12


def unit_of_positions(nodes: NodeRows) -> Unit | None:
    """That of Nodes. If their headers, or else their cells, are in several units, there is none."""
    rows = nodes.rows
    headed = [
        rows.header_unit(table, name, LENGTH)
        for table in rows.tables
        for name in table.columns.keys() & set("xyz")
    ]
    units = list(filter(None, headed)) or rows.reading.units_by_table.get("Nodes", [])
    return nodes.unit if len({unit.factor for unit in units}) == 1 else None


def off_member(name: str, length: Any, unit: Unit | None) -> str:
    if isinstance(length, float):
        length = f"{length / float(unit.factor if unit else 1):.8g} {unit.name if unit else ''}".strip()
    return (
        f"this position is off member {name}, which is {length} long. "
        "Give a distance from its from node, between 0 and that."
    )


def exactly_on(at: Any, length: Any) -> Any:
    """A closed-form position, moved to an end that it rounds to. None if it is surely off the member."""
    share = (at / length).factor()
    if share.is_number and share.is_real:
        if not -ROUNDING <= share <= 1 + ROUNDING:
            return None
        if share < 0:
            return 0 * at
        return length if share > 1 else at
    return None if at.is_negative or (at - length).is_positive else at


def on_members(
    rows: Rows,
    column: str,
    values: Values,
    member: Indices,
    used: Flags,
    members: MemberRows,
    blank: float = 0.0,
) -> Array:
    """A column of positions, each checked against the member of its row."""
    exact, unit = rows.reading.exact, values.unit or members.nodes.unit
    at = values.array(exact, blank)
    used = used & values.given & (member >= 0)
    if not used.any():
        return at
    _refuse_percentages(rows, column, used)
    _warn_of_places_in_words(rows, column, values, used)
    _doubt_nodes_as_positions(rows, column, [row for row in values.symbolic if used[row]], members)
    if not exact:
        lengths = members.lengths.numbers[member.clip(0)]
        off = used & ((at < -ROUNDING * lengths) | (at > (1 + ROUNDING) * lengths))
        rows.refuse(
            off, column, lambda row: off_member(members.names[member[row]], float(lengths[row]), unit)
        )
        return np.where(used & (at > _AT_THE_FAR_END * lengths), lengths, np.maximum(at, 0))
    for row in np.flatnonzero(used).tolist():
        if row in rows.failed or member[row] in members.rows.failed or members.nodes.rows.failed:
            continue
        length = members.lengths.exact(member[row])
        position = exactly_on(at[row], length)
        if position is None:
            shown = float(length) if length.is_number else length
            rows.fail(row, column, off_member(members.names[member[row]], shown, unit))
        else:
            at[row] = position
    return at


def _refuse_percentages(rows: Rows, column: str, used: Flags) -> None:
    cells = enumerate(rows.cells(column))
    rows.refuse(
        [row for row, cell in cells if isinstance(cell, Percentage) and cell and used[row]],
        column,
        "a position is a distance from the from node, not a percentage. Type the distance as a number.",
    )


def _doubt_nodes_as_positions(rows: Rows, column: str, symbolic: list[int], members: MemberRows) -> None:
    """Unless the nodes have symbols too, when a node L may well stand at a distance L."""
    if not symbolic or np.isnan(members.nodes.points).any():
        return
    cells, nodes = rows.cells(column), set(members.nodes.index.names) - rows.reading.parameters.known
    named = np.zeros(rows.count, bool)
    named[symbolic] = [text_of(cells[row]) in nodes for row in symbolic]
    rows.doubt(
        Doubt.SYMBOL,
        named,
        column,
        lambda row: (
            f"{text_of(cells[row])} is read as a symbol, not as the node. "
            "Type the distance from the member's from node."
        ),
    )


def _warn_of_places_in_words(rows: Rows, column: str, values: Values, used: Flags) -> None:
    in_words = np.zeros(rows.count, bool)
    for row in values.symbolic:
        in_words[row] = any(name.lower() in PLACES_ON_A_MEMBER for name in values.form(row).symbols)
    rows.warn(
        in_words & used,
        column,
        lambda _: (
            "this word is read as a symbol, not as a place. Type the distance from the from node; "
            "CASTIG_EXTREMES finds the largest values."
        ),
    )
