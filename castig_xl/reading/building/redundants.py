"""The Redundants table."""

from castig_xl.model.model import Kind, N, Redundant, T
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.building.targets import Target, read_targets
from castig_xl.reading.vocabulary.words import (
    read_released,
)


def read_redundants(rows: Rows, members: MemberRows) -> tuple[Redundant, ...]:
    if not rows.count:
        return ()
    targets = read_targets(rows, members)
    components = rows.each("quantity", read_released, None, None)
    redundants = []
    for row, (target, component) in enumerate(zip(targets, components, strict=True)):
        _check_redundant(rows, row, target, component)
        if component is None:
            is_shaft = target.member is not None and members.kind[target.member] == Kind.SHAFT
            component = T if is_shaft else N
        redundants.append(
            Redundant(target.node, target.direction, target.member, component, target.at, rows.places[row])
        )
    return tuple(redundants)


def _check_redundant(rows: Rows, row: int, target: Target, component: int | None) -> None:
    is_reaction, is_force = target.node is not None, target.member is not None
    has_direction = target.direction is not None
    if is_reaction == is_force:
        rows.refuse(
            [row],
            None,
            "a redundant is a reaction (node and direction) or a force (member). Give one of them.",
        )
    elif is_reaction != has_direction or (is_reaction and component is not None):
        rows.refuse(
            [row],
            "direction",
            "a reaction takes a direction, and a member's force a quantity. Give just that.",
        )
