"""What things are called in the working, and the units in which they are shown."""

from collections.abc import Iterator
from itertools import count

from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import COMPONENTS, DIRECTIONS, Direction, Kind, Model, Question, Redundant
from castig_xl.model.units import ANGLE, ENERGY, FORCE, LENGTH, MOMENT, Dimension, Unit
from castig_xl.working.table import in_unit, number_text

_SENSES = {("y", 1): "up", ("y", -1): "down", ("x", 1): "right", ("x", -1): "left"}
_SENSES |= {("rz", 1): "ccw", ("rz", -1): "cw"}


def force_dimension(axis: int) -> Dimension:
    """Of a direction's load or reaction, or of an internal force: both have moments last."""
    return MOMENT if axis >= 3 else FORCE


def movement_dimension(axis: int) -> Dimension:
    return ANGLE if axis >= 3 else LENGTH


def question_dimension(question: Question) -> Dimension:
    if question.quantity in COMPONENTS:
        return force_dimension(COMPONENTS.index(question.quantity))
    if question.direction is None:
        return ENERGY
    measure = movement_dimension if question.quantity == "deflection" else force_dimension
    return measure(question.direction.axis)


def question_unit(model: Model, question: Question) -> Unit:
    return model.units.of(question_dimension(question))


def redundant_axis(redundant: Redundant) -> int:
    return redundant.direction.axis if redundant.direction else redundant.component


def value_text(value: Value, unit: Unit) -> str:
    """An SI value in a sentence."""
    shown = in_unit(value, unit)
    return f"{number_text(shown) if isinstance(shown, float) else shown} {unit.name}".strip()


def case_phrase(model: Model, case: str | None) -> str:
    if case is None:
        return ", all loads together" if len(model.loads.cases) > 1 else ""
    return f", {'combination' if case in model.loads.combinations else 'case'} {case}"


def point_phrase(model: Model, member: int, at: Value) -> str:
    members = model.members
    distance = value_text(at, model.units.of(LENGTH))
    return f"{members.names[member]} at {distance} from {model.nodes.names[members.start[member]]}"


def question_phrase(model: Model, question: Question) -> str:
    """Such as "deflection of E, down"."""
    if question.quantity in COMPONENTS:
        text = _force_phrase(model, question)
    elif question.direction is None:
        what = "strain energy" if question.quantity == "energy" else question.quantity
        whose = "the structure" if question.member is None else model.members.names[question.member]
        text = f"{what} of {whose}"
    else:
        text = _directed_phrase(model, question, question.direction)
    return text + case_phrase(model, question.case)


def _force_phrase(model: Model, question: Question) -> str:
    member = question.member
    assert member is not None
    # Only in a beam does one usually ask where.
    is_whole = question.at == 0 and model.members.kind[member] != Kind.BEAM
    where = model.members.names[member] if is_whole else point_phrase(model, member, question.at)
    return f"{question.quantity} in {where}"


def _directed_phrase(model: Model, question: Question, direction: Direction) -> str:
    """Of a reaction or a deflection."""
    nodes = model.nodes.names
    if question.node is not None:
        where = nodes[question.node]
    else:
        where = point_phrase(model, question.member or 0, question.at)
    if question.quantity == "reaction":
        text = f"reaction at {where}"
    else:
        text = f"{'rotation' if direction.axis >= 3 else 'deflection'} of {where}"
    if question.relative_to is not None:
        text += f" relative to {nodes[question.relative_to]}"
    return f"{text}, {direction_word(direction)}"


def direction_word(direction: Direction) -> str:
    return _SENSES.get((DIRECTIONS[direction.axis], direction.sign), str(direction))


def redundant_name(solution: Solution, redundant: Redundant) -> str:
    """Such as "reaction y at B", "N in BD" or "M in AB at B"."""
    model, member = solution.model, redundant.member
    if member is None:
        assert redundant.node is not None
        turned = " (support's axes)" if redundant.node in solution.structure.statics.freedoms.inclined else ""
        return f"reaction {redundant.direction} at {model.nodes.names[redundant.node]}{turned}"
    members, force = model.members, COMPONENTS[redundant.component]
    if redundant.at == 0 and solution.structure.carried[member].sum() == 1:
        return f"{force} in {members.names[member]}"
    for at, node in (
        (0, members.start[member]),
        (solution.structure.geometry.length[member], members.end[member]),
    ):
        if redundant.at - at == 0:
            return f"{force} in {members.names[member]} at {model.nodes.names[node]}"
    return f"{force} in {point_phrase(model, member, redundant.at)}"


def _taken(solution: Solution) -> set[str]:
    samples = getattr(solution.algebra, "samples", None)
    return {str(symbol) for symbol in samples.symbols} if samples else set()


def free_symbol(solution: Solution, *wanted: str) -> str:
    """The first of these names that the model does not use: a dummy load is always its own symbol."""
    taken = _taken(solution)
    return next(
        name for name in (*wanted, *(f"{wanted[0]}{k}" for k in range(len(taken) + 1))) if name not in taken
    )


def numbered_symbols(solution: Solution, letter: str) -> Iterator[str]:
    """X1, X2, ..., with the letter doubled while the model has symbols like them."""
    taken = _taken(solution)
    while any(name.startswith(letter) and name[len(letter) :].isdigit() for name in taken):
        letter += letter[0]
    return (f"{letter}{k}" for k in count(1))
