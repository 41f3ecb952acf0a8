"""Which deflections can be asked for: only those in a direction that is part of the model."""

from castig_xl.errors import CastigError
from castig_xl.mechanics.system.freedoms import IN_PLANE, Freedoms
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.model import DIRECTIONS, Model, Question


def check_deflection(structure: Structure, question: Question) -> None:
    assert question.direction is not None
    axis = question.direction.axis
    for node in _nodes_that_must_move(structure, question, axis):
        if not _can_move(structure.statics.freedoms, node, axis):
            raise CastigError(_why_not(structure.model, node, axis), question.place)


def _leaves_the_plane(model: Model, axis: int) -> bool:
    return not model.space and not IN_PLANE[axis]


def _nodes_that_must_move(structure: Structure, question: Question, axis: int) -> list[int]:
    named = [node for node in (question.node, question.relative_to) if node is not None]
    if question.node is not None or question.member is None:
        return named
    members, member = structure.model.members, question.member
    start, end = int(members.start[member]), int(members.end[member])
    if _leaves_the_plane(structure.model, axis):
        return [*named, start]
    # A point on a bar, a spring or a shaft goes where the member's ends take it.
    if axis < 3 and structure.carried[member].sum() == 1:
        return [*named, start, end]
    return named


def _can_move(freedoms: Freedoms, node: int, axis: int) -> bool:
    first = axis - axis % 3  # of the translations or of the rotations
    if freedoms.in_model[node, axis] or (node, first) in freedoms.skew:
        return True
    # An inclined support's axes are turned about z, so either of its x and y has a part in both.
    is_turned = node in freedoms.inclined and axis % 3 < 2
    return is_turned and bool(freedoms.in_model[node, first : first + 2].any())


def _why_not(model: Model, node: int, axis: int) -> str:
    name, direction = model.nodes.names[node], DIRECTIONS[axis]
    if _leaves_the_plane(model, axis):
        return f"the model is plane, so {direction} is not part of it. Ask for x, y or rz."
    if axis >= 3:
        return (
            f"node {name} is a pin joint about {direction[1]}, with no rotation of its own. "
            "Ask for the rotation of one of its members, with `member` and `at`."
        )
    return f"no member acts on node {name} in {direction}. Ask where one does."
