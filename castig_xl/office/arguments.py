"""What users type to name a diagram, a run of members or the subject of an influence line."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from castig_xl.api import Analysis, Name, Position
from castig_xl.errors import CastigError
from castig_xl.model.model import COMPONENTS, Model, Question
from castig_xl.reading import (
    is_blank,
    member_index,
    node_index,
    read_component,
    read_direction,
    read_position,
)
from castig_xl.reading.matching import key_of, quoted, suggestion
from castig_xl.reading.vocabulary.words import (
    MOVEMENT_PREFIX,
    REACTION_KEYS,
    USUAL_DIRECTION_BY_KEY,
    WHOLE_MOVEMENT_KEYS,
)

Members = Name | Sequence[Name | None] | None


def read_run(model: Model, members: Members) -> list[int] | None:
    """Names in a list, or in one text between commas."""
    if isinstance(members, str) and members not in model.members.index:
        members = members.replace(";", ",").split(",")
    names = [members] if members is None or isinstance(members, str | int | float) else members
    return [member_index(model, name) for name in names if not is_blank(name)] or None


def read_diagram_quantity(text: str) -> str:
    """An internal force, a global direction of movement such as "-y", or "deflection" for the resultant."""
    if key_of(text) in WHOLE_MOVEMENT_KEYS:
        return "deflection"
    with suppress(CastigError):
        direction = read_direction(MOVEMENT_PREFIX.sub("", text))
        return str(direction)
    with suppress(CastigError):
        return COMPONENTS[read_component(text)]
    raise CastigError(
        f"{quoted(text)} is not a quantity along a member. Use N, V, M, T, Vz, My, deflection (the whole "
        "movement), or a direction such as x, down or rz for the movement in it."
    )


def read_subject(
    analysis: Analysis, quantity: str, name: Name | None, direction: str | None, at: Position | None
) -> Question:
    """A row of Find by its name alone, or a quantity with its node or member."""
    model = analysis.solution.model
    if name is None:
        named = {question.name: question for question in model.questions}
        if quantity not in named:
            raise CastigError(
                f"{quoted(quantity)} is not a name in the Find table.{suggestion(quantity, named)} Give "
                "such a name, or a quantity and its node or member."
            )
        if direction is not None or at is not None:
            raise CastigError(f"{quoted(quantity)} has its direction and position in Find. Leave them blank.")
        return named[quantity]
    key = key_of(quantity)
    if key in REACTION_KEYS:
        if at is not None:
            raise CastigError("a reaction is at its node. Leave at blank.")
        return Question("", "reaction", node_index(model, name), direction=read_direction(direction or "y"))
    if key in USUAL_DIRECTION_BY_KEY:
        return analysis.point(name, direction or USUAL_DIRECTION_BY_KEY[key], None, at)
    component = None
    with suppress(CastigError):
        component = COMPONENTS[read_component(quantity)]
    if component is None:
        raise CastigError(
            f"{quoted(quantity)} has no influence line. Use reaction, deflection, rotation, N, V, M or T."
        )
    member = member_index(model, name)
    return Question("", component, member=member, at=read_position(model, at, member))


def read_deflection(
    analysis: Analysis,
    node: Name,
    direction: str,
    load_case: str | None,
    at: Position | None,
    relative_to: Name | None,
) -> Question:
    question = analysis.point(node, direction, load_case, at)
    if relative_to is None:
        return question
    return replace(question, relative_to=node_index(analysis.solution.model, relative_to))
