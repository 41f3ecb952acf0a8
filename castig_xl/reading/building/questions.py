"""The Find table."""

from collections.abc import Iterable

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.model.arrays import Indices
from castig_xl.model.model import COMPONENTS, Direction, Kind, Question, Supports
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.building.targets import Target, read_targets
from castig_xl.reading.cells import text_of
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary.words import read_question

_Z, _RX, _RY, _RZ = 2, 3, 4, 5  # in DIRECTIONS
_OUT_OF_PLANE_AXES = (_Z, _RX, _RY)
_OUT_OF_PLANE_FORCES = ("T", "Vz", "My")


class _ColumnFault(CastigError):
    """A fault in one column of the row being read."""

    def __init__(self, column: str | None, message: str) -> None:
        super().__init__(message)
        self.column = column


def read_questions(
    rows: Rows, members: MemberRows, supports: Supports | None, cases: Iterable[str]
) -> tuple[Question, ...]:
    """`supports` is None if that table has faults."""
    if not rows.count:
        return ()
    targets = read_targets(rows, members, cases)
    quantities = rows.each("quantity", read_question, "", "")
    names = rows.each("name", text_of, "", "")
    supported = None if supports is None else set(supports.node.tolist())
    questions: dict[str, Question] = {}
    for row, (quantity, target) in enumerate(zip(quantities, targets, strict=True)):
        if row in rows.failed:
            continue
        try:
            if quantity in ("rotation", "twist"):
                target = target._replace(direction=_turning(quantity, target, members))
                quantity = "deflection"
            _check_question(quantity, target, supported)
            name = names[row] or _default_name(quantity, target, members)
            if name in questions:
                raise _ColumnFault(
                    "name", f"{quoted(name)} is also the name in {questions[name].place}. Rename one of them."
                )
        except _ColumnFault as fault:
            rows.fail(row, fault.column, str(fault))
            continue
        questions[name] = Question(
            name,
            quantity,
            target.node,
            target.member,
            target.at,
            target.direction,
            target.relative_to,
            target.case,
            rows.places[row],
        )
    return tuple(questions.values())


def _default_name(quantity: str, target: Target, members: MemberRows) -> str:
    """As in "deflection B -y dead"."""
    words = [quantity]
    if target.node is not None:
        words.append(members.nodes.index.names[target.node])
    elif target.member is not None:
        words.append(members.names[target.member])
    if target.direction:
        words.append(str(target.direction))
    if target.case:
        words.append(target.case)
    return " ".join(word for word in words if word)


def _check_question(quantity: str, target: Target, supported: set[int] | None) -> None:
    if not quantity:
        raise _ColumnFault(
            "quantity", "no quantity is given. Use one such as deflection, reaction, N, M or energy."
        )
    if target.relative_to is not None and quantity != "deflection":
        raise _ColumnFault("relative to", "only a deflection can be relative to a node. Leave this blank.")
    if quantity in ("deflection", "reaction"):
        _check_point_and_direction(quantity, target)
    else:
        _check_force_or_energy(quantity, target)
    if quantity == "reaction" and supported is not None and target.node not in supported:
        raise _ColumnFault("node", "this node has no support, and so no reaction. Name a node from Supports.")


def _check_point_and_direction(quantity: str, target: Target) -> None:
    at_node, on_member = target.node is not None, target.member is not None
    if not at_node and (not on_member or quantity == "reaction"):
        raise _ColumnFault("node", f"a {quantity} needs a node. Name one.")
    if at_node and on_member:
        raise _ColumnFault("member", "the question has both a node and a member. Keep one of them.")
    if on_member and not target.has_at:
        raise _ColumnFault("at", "a deflection on a member needs a position. Give at, or name a node.")
    if target.direction is None:
        raise _ColumnFault("direction", f"a {quantity} needs a direction. Give one such as x, y, rz or down.")


def _check_force_or_energy(quantity: str, target: Target) -> None:
    if quantity in COMPONENTS and target.member is None:
        raise _ColumnFault("member", f"{quantity} is a force in a member. Name one.")
    if target.node is not None:
        raise _ColumnFault(
            "node",
            f"{quantity} belongs to a member, not a node. Leave the node blank, and give member and at.",
        )
    if target.direction is not None:
        raise _ColumnFault(
            "direction", f"{quantity} has a sign convention of its own. Leave the direction blank."
        )
    if quantity.endswith("energy") and target.at != 0:
        raise _ColumnFault("at", "energy is that of a whole member. Leave at blank, or split the member.")


def _turning(quantity: str, target: Target, members: MemberRows) -> Direction:
    """The direction of a rotation. Blank is rz, or for a twist (or on a shaft) the member's axis."""
    if target.direction is not None:
        return _about(target.direction, quantity)
    if target.member is None:
        near = np.flatnonzero((members.start == target.node) | (members.end == target.node))
    else:
        near = np.array([target.member])
    shafts = near[members.kind[near] == Kind.SHAFT]
    if not len(near) or (quantity == "rotation" and len(shafts) < len(near)):
        return Direction(_RZ, by_view=True)
    return _about_common_axis(shafts if len(shafts) else near, members)


def _about(direction: Direction, quantity: str) -> Direction:
    if direction.axis >= _RX:
        return direction
    # A twist in x is one about x, but a slope in y or down may mean anything.
    if direction.axis == _Z or quantity == "twist":
        return Direction(_RX + direction.axis, direction.sign)
    raise _ColumnFault("direction", f"a {quantity} is about an axis. Use rx, ry, rz, cw or ccw.")


def _about_common_axis(near: Indices, members: MemberRows) -> Direction:
    if members.sweep.nonzero[near].any():
        raise _ColumnFault("direction", "the axis of an arc turns along it. Give rx, ry or rz.")
    coordinates = members.nodes.nodes.coordinates
    spans = coordinates[members.end[near]] - coordinates[members.start[near]]
    axes = np.flatnonzero((spans != 0).any(axis=0))
    if len(axes) != 1:
        raise _ColumnFault(
            "direction",
            "the members here do not lie along one global axis. Draw them along one, or give rx, ry or rz "
            "for a component of the rotation.",
        )
    return Direction(_RX + int(axes[0]))


def leave_the_plane(questions: Iterable[Question]) -> bool:
    return any(
        question.quantity in _OUT_OF_PLANE_FORCES
        or (question.direction and question.direction.axis in _OUT_OF_PLANE_AXES)
        for question in questions
    )
