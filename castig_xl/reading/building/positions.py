"""Distances along members."""

from typing import Any

import numpy as np

from castig_xl.model.structure import Array, Flags, Indices
from castig_xl.model.units import LENGTH, Unit
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.rows import Quantities, Rows
from castig_xl.reading.cells import Percentage
from castig_xl.reading.values.columns import Values

POSITION = Quantities(LENGTH)
# A position this near an end, as a share of the length, is at that end.
ROUNDING = 1e-6
_PLACES_IN_WORDS = ("max", "min", "mid", "middle", "midspan", "centre", "center", "start", "end", "tip")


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
        return 0 * at if share < 0 else length if share > 1 else at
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
    rows.refuse(
        [
            row
            for row, cell in enumerate(rows.cells(column))
            if isinstance(cell, Percentage) and cell and used[row]
        ],
        column,
        "a position is a distance from the from node, not a percentage. Type the distance as a number.",
    )
    in_words = np.zeros(rows.count, bool)
    for row in values.symbolic:
        in_words[row] = any(name.lower() in _PLACES_IN_WORDS for name in values.form(row).symbols)
    rows.warn(
        in_words & used,
        column,
        lambda _: (
            "this word is read as a symbol, not as a place. Type the distance from the from node; "
            "CASTIG_EXTREMES finds the largest values."
        ),
    )
    lengths = members.lengths[member.clip(0)]
    if not exact:
        off = used & ((at < -ROUNDING * lengths) | (at > (1 + ROUNDING) * lengths))
        rows.refuse(
            off, column, lambda row: off_member(members.names[member[row]], float(lengths[row]), unit)
        )
        # Rounding just inside the far end would put a load there on the wrong side of a question.
        return np.where(used & (at > (1 - 1e-12) * lengths), lengths, np.maximum(at, 0))
    for row in np.flatnonzero(used).tolist():
        if row in rows.failed or member[row] in members.rows.failed or members.nodes.rows.failed:
            continue
        length = members.exact_length(member[row])
        position = exactly_on(at[row], length)
        if position is None:
            rows.fail(
                row,
                column,
                off_member(members.names[member[row]], float(length) if length.is_number else length, unit),
            )
        else:
            at[row] = position
    return at
