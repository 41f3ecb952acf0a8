"""The Supports table."""

import numpy as np

from castig_xl.errors import listed
from castig_xl.model.arrays import Array, Flags
from castig_xl.model.model import DIRECTIONS, Supports
from castig_xl.model.units import FORCE_PER_LENGTH, MOMENT
from castig_xl.reading.building.members import DEGREES
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.values.columns import filled
from castig_xl.reading.values.names import BLANK, NameIndex
from castig_xl.reading.values.quantity_column import Quantities
from castig_xl.reading.vocabulary.schema import SPRINGS
from castig_xl.reading.vocabulary.words import PINNED, reaction_as_rotation, read_held, read_question

SUPPORT_QUANTITIES = {
    name: Quantities(FORCE_PER_LENGTH if axis < 3 else MOMENT, rigid=True)
    for axis, name in enumerate(SPRINGS)
}
_BITS = 1 << np.arange(6)


def read_supports(rows: Rows, nodes: NameIndex) -> Supports:
    node = rows.references("node", nodes)
    rows.refuse(node == BLANK, "node", "the support has no node. Name one.")
    held, stiffness = _restraints(rows)
    for place, note in rows.notes():
        if note in nodes:
            rows.reading.problems.error(f"the support at {note} has no type. Give it one.", place)
    angle = rows.values("angle", DEGREES).array(rows.reading.exact)
    every_row = Supports(node, held, stiffness, angle, rows.places)
    chosen = _one_row_a_node(rows, every_row, nodes).nonzero()[0]
    return Supports(node[chosen], held[chosen], stiffness[chosen], angle[chosen], rows.places_of(chosen))


def _restraints(rows: Rows) -> tuple[Flags, Array]:
    """What each row holds, and its springs. A stiffness overrides the type in its direction."""
    exact = rows.reading.exact
    types = rows.codes("type", read_held)
    held = (np.maximum(types, 0)[:, None] & _BITS) > 0
    stiffness = filled((rows.count, 6), exact)
    unsaid, as_typed = types == BLANK, held.copy()
    for name, values in rows.given_values(SUPPORT_QUANTITIES).items():
        axis = SPRINGS.index(name)
        negative = [row for row in values.symbolic if values.exact(row).is_negative]
        rows.refuse(
            [*np.flatnonzero(values.numbers < 0).tolist(), *negative],
            name,
            f"{name} is negative. Make it positive.",
        )
        rows.refuse(
            held[:, axis] & (values.numbers == 0),
            name,
            f"{name} is 0, but the type holds {DIRECTIONS[axis]}. Leave {name} blank to hold it, "
            "or list only the held directions as the type.",
        )
        held[:, axis] = np.where(values.nonzero, np.isinf(values.numbers), held[:, axis])
        stiffness[:, axis] = values.array(exact)
        unsaid &= ~values.given
    rows.refuse(
        unsaid,
        "type",
        "the support has no type. Give one such as fixed, pin or roller, or a stiffness." + rows.ignored_hint,
    )
    # A spring beside a type that holds one direction, as a roller does, can mean nothing else.
    _warn_of_loosened(rows, as_typed & ~held & (as_typed.sum(axis=1) > 1)[:, None])
    return held, stiffness


def _warn_of_loosened(rows: Rows, loosened: Flags) -> None:
    def message(row: int) -> str:
        axes = np.flatnonzero(loosened[row]).tolist()
        directions, springs = (listed(names[axis] for axis in axes) for names in (DIRECTIONS, SPRINGS))
        return (
            f"the type holds {directions}, but a stiffness overrides it, so the support is elastic there. To "
            f"hold it, leave {springs} blank. For a spring, list only the held directions as the type."
        )

    first_axis = int(loosened.argmax()) % 6 if loosened.any() else 0
    rows.warn(np.asarray(loosened.any(axis=1)), SPRINGS[first_axis], message)


def _one_row_a_node(rows: Rows, supports: Supports, nodes: NameIndex) -> Flags:
    """The rows to keep: each node's first that acts, to which its later ones are added in place."""
    node, held, stiffness, angle = supports.node, supports.held, supports.stiffness, supports.angle
    acts = held | (stiffness != 0)
    kept: Flags = acts.any(axis=1) & (node >= 0)
    if len(set(node.tolist())) == rows.count:
        return kept
    first: dict[int, int] = {}
    for row in np.flatnonzero(kept).tolist():
        earlier = first.setdefault(int(node[row]), row)
        if earlier == row:
            continue
        if (acts[earlier] & acts[row]).any() or angle[earlier] != angle[row]:
            name, place = nodes.names[node[row]], rows.places[earlier]
            message = f"duplicate support: node {name} is also held in {place}. Join the two rows."
            rows.refuse([row], "node", message)
        held[earlier] |= held[row]
        acts[earlier] |= acts[row]
        stiffness[earlier] += stiffness[row]
        kept[row] = False
    return kept


def refuse_reactions_as_rotations(supports: Rows, questions: Rows) -> None:
    """In a structure that lies and is loaded in the plane."""
    for row, cell in enumerate(supports.cells("type")):
        fault = reaction_as_rotation(cell)
        if fault and row not in supports.failed and not read_held(cell) & PINNED:
            supports.fail(row, "type", fault)
    quantities = questions.cells("quantity")
    for row, cell in enumerate(questions.cells("direction")):
        fault = reaction_as_rotation(cell)
        if fault and row not in questions.failed and read_question(quantities[row]) == "reaction":
            questions.fail(row, "direction", fault)
