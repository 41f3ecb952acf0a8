"""The Find, Redundants and Limits tables."""

from collections.abc import Iterable

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.model.structure import COMPONENTS, Direction, Kind, Limit, Question, Redundant, Supports
from castig_xl.model.units import ANGLE, LENGTH, STRESS
from castig_xl.reading.building.cases import find_case
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.positions import POSITION, on_members
from castig_xl.reading.building.rows import Quantities, Rows
from castig_xl.reading.cells import text_of
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary.words import read_component, read_direction, read_limited, read_question

_OUT_OF_PLANE = (2, 3, 4)


class _Fault(CastigError):
    """A fault in one column of the row being read."""

    def __init__(self, column: str | None, message: str) -> None:
        super().__init__(message)
        self.column = column


class _Targets:
    """The columns that say where a question, a redundant or a limit applies."""

    def __init__(self, rows: Rows, members: MemberRows, cases: Iterable[str] = ()) -> None:
        nodes, names = members.nodes.index, list(cases)
        self.node: list[int | None] = rows.each("node", nodes.find, None, None)
        self.member: list[int | None] = rows.each("member", members.index.find, None, None)
        self.direction: list[Direction | None] = rows.each("direction", read_direction, None, None)
        self.case: list[str | None] = rows.each("case", lambda cell: find_case(cell, names), None, None)
        self.relative: list[int | None] = rows.each("relative to", nodes.find, None, None)
        at = rows.values("at", POSITION)
        self.has_at = at.given
        member = np.array([-1 if index is None else index for index in self.member])
        rows.refuse(
            at.nonzero & (member < 0) & [node is not None for node in self.node],
            "at",
            "at is a distance along a member, and this row names a node. Name the member, or leave at blank.",
        )
        self.at = on_members(rows, "at", at, member, at.given, members).tolist()


def read_questions(
    rows: Rows, members: MemberRows, supports: Supports | None, cases: Iterable[str]
) -> tuple[Question, ...]:
    """`supports` is None if that table has faults."""
    if not rows.count:
        return ()
    targets = _Targets(rows, members, cases)
    quantities = rows.each("quantity", read_question, "", "")
    names = rows.each("name", text_of, "", "")
    relative = targets.relative
    supported = None if supports is None else set(supports.node.tolist())
    questions: dict[str, Question] = {}
    for row, quantity in enumerate(quantities):
        node, member, direction = targets.node[row], targets.member[row], targets.direction[row]
        if row in rows.failed:
            continue
        try:
            if quantity in ("rotation", "twist"):
                quantity, direction = "deflection", _turning(quantity, direction, node, member, members)
            _check_question(quantity, node, member, direction, bool(targets.has_at[row]), relative[row])
            if quantity.endswith("energy") and targets.at[row] != 0:
                raise _Fault("at", "energy is that of a whole member. Leave at blank, or split the member.")
            if quantity == "reaction" and supported is not None and node not in supported:
                raise _Fault(
                    "node", "this node has no support, and so no reaction. Name a node from Supports."
                )
            where = (
                members.nodes.index.names[node]
                if node is not None
                else ""
                if member is None
                else members.names[member]
            )
            name = names[row] or " ".join(
                filter(None, [quantity, where, str(direction or ""), targets.case[row]])
            )
            if name in questions:
                raise _Fault(
                    "name", f"{quoted(name)} is also the name in {questions[name].place}. Rename one of them."
                )
        except _Fault as fault:
            rows.fail(row, fault.column, str(fault))
            continue
        questions[name] = Question(
            name,
            quantity,
            node,
            member,
            targets.at[row],
            direction,
            relative[row],
            targets.case[row],
            rows.places[row],
        )
    return tuple(questions.values())


def _check_question(
    quantity: str,
    node: int | None,
    member: int | None,
    direction: Direction | None,
    has_at: bool,
    relative: int | None,
) -> None:
    if not quantity:
        raise _Fault(
            "quantity", "no quantity is given. Use one such as deflection, reaction, N, M or energy."
        )
    if relative is not None and quantity != "deflection":
        raise _Fault("relative to", "only a deflection can be relative to a node. Leave this blank.")
    if quantity in ("deflection", "reaction"):
        if node is None and (member is None or quantity == "reaction"):
            raise _Fault("node", f"a {quantity} needs a node. Name one.")
        if node is not None and member is not None:
            raise _Fault("member", "the question has both a node and a member. Keep one of them.")
        if member is not None and not has_at:
            raise _Fault("at", "a deflection on a member needs a position. Give at, or name a node.")
        if direction is None:
            raise _Fault("direction", f"a {quantity} needs a direction. Give one such as x, y, rz or down.")
        return
    if quantity in COMPONENTS and member is None:
        raise _Fault("member", f"{quantity} is a force in a member. Name one.")
    if node is not None:
        raise _Fault(
            "node",
            f"{quantity} belongs to a member, not a node. Leave the node blank, and give member and at.",
        )
    if direction is not None:
        raise _Fault("direction", f"{quantity} has a sign convention of its own. Leave the direction blank.")


def _turning(
    quantity: str, direction: Direction | None, node: int | None, member: int | None, members: MemberRows
) -> Direction:
    """The direction of a rotation. Blank is rz, or for a twist (or on a shaft) the member's axis."""
    if direction is not None:
        # A twist in x is one about x, but a slope in y or down may mean anything.
        if direction.axis == 2 or (direction.axis < 3 and quantity == "twist"):
            return Direction(direction.axis + 3, direction.sign)
        if direction.axis < 3:
            raise _Fault("direction", f"a {quantity} is about an axis. Use rx, ry, rz, cw or ccw.")
        return direction
    near = (
        np.flatnonzero((members.start == node) | (members.end == node))
        if member is None
        else np.array([member])
    )
    shafts = near[members.kind[near] == Kind.SHAFT]
    if not len(near) or (quantity == "rotation" and len(shafts) < len(near)):
        return Direction(5)
    near = shafts if len(shafts) else near
    if members.sweep.nonzero[near].any():
        raise _Fault("direction", "the axis of an arc turns along it. Give rx, ry or rz.")
    coordinates = members.nodes.nodes.coordinates
    spans = coordinates[members.end[near]] - coordinates[members.start[near]]
    axes = np.flatnonzero((spans != 0).any(axis=0))
    if len(axes) != 1:
        raise _Fault(
            "direction",
            "the members here do not lie along one global axis. Draw them along one, or give rx, ry or rz "
            "for a component of the rotation.",
        )
    return Direction(3 + int(axes[0]))


def leave_the_plane(questions: Iterable[Question]) -> bool:
    return any(
        question.quantity in ("T", "Vz", "My")
        or (question.direction and question.direction.axis in _OUT_OF_PLANE)
        for question in questions
    )


def read_redundants(rows: Rows, members: MemberRows) -> tuple[Redundant, ...]:
    if not rows.count:
        return ()
    targets = _Targets(rows, members)
    components: list[int | None] = rows.each("quantity", _redundant_component, None, None)
    redundants = []
    for row, component in enumerate(components):
        node, member, direction = targets.node[row], targets.member[row], targets.direction[row]
        if (node is None) == (member is None):
            rows.refuse(
                [row],
                None,
                "a redundant is a reaction (node and direction) or a force (member). Give one of them.",
            )
        elif (node is None) != (direction is None) or (node is not None and component is not None):
            rows.refuse(
                [row],
                "direction",
                "a reaction takes a direction, and a member's force a quantity. Give just that.",
            )
        if component is None:
            component = COMPONENTS.index(
                "T" if member is not None and members.kind[member] == Kind.SHAFT else "N"
            )
        redundants.append(Redundant(node, direction, member, component, targets.at[row], rows.places[row]))
    return tuple(redundants)


def _redundant_component(cell: object) -> int | None:
    return None if text_of(cell).lower() == "reaction" else read_component(cell)


def read_limits(rows: Rows, members: MemberRows, cases: Iterable[str]) -> tuple[Limit, ...]:
    if not rows.count:
        return ()
    targets = _Targets(rows, members, cases)
    quantities = rows.each("quantity", read_limited, "", "")
    wanted = [
        STRESS if quantity != "deflection" else ANGLE if direction and direction.axis >= 3 else LENGTH
        for quantity, direction in zip(quantities, targets.direction, strict=True)
    ]
    limits: dict[int, Limit] = {}
    for dimension in dict.fromkeys(wanted):
        chosen = [row for row, each in enumerate(wanted) if each == dimension and quantities[row]]
        values = rows.values_in(chosen, "limit", Quantities(dimension))
        bounds = values.array(rows.reading.exact).tolist()
        for row in chosen:
            node, member, direction = targets.node[row], targets.member[row], targets.direction[row]
            relative = targets.relative[row]
            if not values.numbers[row] > 0:
                rows.refuse([row], "limit", "the limit must be a positive magnitude. Type one.")
            elif dimension == STRESS and (node, direction, relative) != (None, None, None):
                rows.refuse(
                    [row], "node", "a stress limit applies to members. Leave node and direction blank."
                )
            elif node is not None and member is not None:
                rows.refuse([row], "member", "the limit has both a node and a member. Keep one of them.")
            case, place = targets.case[row], rows.places[row]
            limits[row] = Limit(quantities[row], bounds[row], node, member, direction, case, place, relative)
    unsaid = [row for row, quantity in enumerate(quantities) if not quantity]
    rows.refuse(unsaid, "quantity", "no quantity is given. Use deflection or stress.")
    return tuple(limits[row] for row in sorted(limits))
