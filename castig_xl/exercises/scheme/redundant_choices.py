"""A student's own choice of redundants."""

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.scheme.sample_points import SamplePoints
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import COMPONENTS, MY, Direction, Kind, M, Redundant
from castig_xl.model.units import LENGTH
from castig_xl.reading import member_index, read_component, read_quantity
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.values.parameters import Parameters
from castig_xl.working.naming import redundant_name

_CUT = re.compile(r"(?i)(\w{1,6}) in (.+?) at (.+?)(?: from (.+))?")
_REACTION_WORDS = {
    "x": ("H", "horizontal reaction at"),
    "y": ("R", "V", "vertical reaction at"),
    "rz": ("M", "moment at", "moment reaction at"),
    "rx": ("T", "torque at"),
}


def possible_reactions(solution: Solution) -> list[tuple[int, int]]:
    """The nodes and axes along which a member can push on a support."""
    statics = solution.structure.statics
    entries = statics.held_entries
    rows = {*statics.held_rows[entries.rows[entries.values != 0]].tolist(), *statics.elastic_rows.tolist()}
    return [divmod(row, 6) for row in sorted(rows)]


def options(solution: Solution) -> dict[str, Redundant]:
    """Every reaction and every force at a member's end, whether or not it can be released."""
    structure, members = solution.structure, solution.model.members
    found = [Redundant(node, Direction(axis)) for node, axis in possible_reactions(solution)]
    for member, component in np.argwhere(structure.carried).tolist():
        bends = component in (M, MY)
        for end in (0, 1) if bends else (0,):
            if not (bends and members.hinges[member, end]):
                at = structure.geometry.length[member] * end
                found.append(Redundant(member=member, component=component, at=at))
    return {redundant_name(solution, each): each for each in (*solution.released().redundants, *found)}


def chosen_redundant(
    solution: Solution, parameters: Parameters, points: SamplePoints, text: str
) -> Redundant:
    """An option in full or for short (By, RB, MA, BD), or a cut such as "M in AB at 2 m"."""
    listed = options(solution)
    if text in listed:
        return listed[text]
    model, cut = solution.model, _CUT.fullmatch(text[:200])
    # Letter case tells the distance a from the node A.
    distances = {*points.values, *parameters.known} - set(model.nodes.names)
    if cut and (cut[3] in distances or key_of(text) not in map(key_of, listed)):
        member = member_index(model, cut[2])
        start = model.nodes.names[model.members.start[member]]
        if cut[4] not in (None, start):
            raise CastigError(f"measure the distance to the cut from {start}.")
        at = _position(solution, parameters, points, member, cut[3])
        return Redundant(member=member, component=read_component(cut[1]), at=at)
    for spellings in (lambda name, _: [name], lambda _, redundant: _short_names(solution, redundant)):
        matches = [r for name, r in listed.items() if key_of(text) in map(key_of, spellings(name, r))]
        if len(matches) == 1 and "-" not in text[:1] and " -" not in text:
            return matches[0]
    raise CastigError(
        f"{quoted(text)} is not a force to release. Name one as in {quoted(next(iter(listed)))}."
    )


def _position(
    solution: Solution, parameters: Parameters, points: SamplePoints, member: int, text: str
) -> Value:
    """Found in numbers, so that a student's text never reaches the exact algebra."""
    length, unit = solution.structure.geometry.length[member], solution.model.units.of(LENGTH)
    quantity = read_quantity(text, LENGTH, {*points.values, *parameters.known})
    distance = parameters.measure(quantity, LENGTH, unit, text).value
    if distance.symbols <= points.values.keys():
        shares = distance.evaluate(points.values) / points.of(length)
        if ((shares >= 0) & (shares <= 1 + 1e-9)).all():
            if not solution.model.exact:
                return length * min(float(shares[0, 0]), 1.0)
            share = Fraction(float(shares[0, 0])).limit_denominator(100)
            if np.allclose(shares, float(share), rtol=1e-9):
                return length * share.numerator / share.denominator
    raise CastigError(f"{quoted(text)} is not a distance along the member, as a simple part of its length.")


def _short_names(solution: Solution, redundant: Redundant) -> list[str]:
    model = solution.model
    if redundant.member is not None:
        name = model.members.names[redundant.member]
        if model.members.kind[redundant.member] == Kind.BEAM:
            return _joint_names(solution, redundant)
        ends = (model.members.end[redundant.member], model.members.start[redundant.member])
        names = name, "".join(model.nodes.names[node] for node in ends)
        kinds = "", "F", COMPONENTS[redundant.component], "bar", "member", "force in", "force in bar"
        return [f"{word} {each}" for word in kinds for each in names]
    assert redundant.node is not None and redundant.direction is not None
    node, way = model.nodes.names[redundant.node], str(redundant.direction)
    words = (*_REACTION_WORDS.get(way, ()), "reaction at")
    return [f"{node} {way}", f"R {node} {way}", *(f"{word} {node}" for word in words)]


def _joint_names(solution: Solution, redundant: Redundant) -> list[str]:
    """MB, where one beam runs on into the next at B, so that the moment there has one sign."""
    members, member = solution.model.members, redundant.member
    if redundant.component != M or redundant.at == 0:
        return []
    node = int(members.end[member])
    if (members.end == node).sum() != 1 or (members.start == node).sum() != 1:
        return []
    return [f"{word} {solution.model.nodes.names[node]}" for word in ("M", "M at", "moment at", "hinge at")]


def choice_id(number: int) -> str:
    return f"choice:{number + 1}"


def completed_choice(solution: Solution, chosen: Sequence[Redundant | None]) -> tuple[Redundant, ...]:
    """A blank stands for the suggested redundant. Refuses a set that leaves a mechanism."""
    suggested = solution.released().redundants
    redundants = tuple(own or usual for own, usual in zip(chosen, suggested, strict=True))
    try:
        solution.released(redundants)
    except CastigError:
        raise CastigError(
            "Releasing these forces together does not leave a stable, determinate structure. Choose again."
        ) from None
    return redundants
