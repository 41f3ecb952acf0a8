"""A student's own choice of redundants."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.scheme.sample_points import SamplePoints
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import COMPONENTS, MY, Direction, Kind, M, N, Redundant
from castig_xl.model.units import LENGTH
from castig_xl.reading import member_index, read_component, read_quantity
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.values.parameters import Parameters
from castig_xl.reading.vocabulary.exercises import (
    ANY_REACTION_LETTER,
    ANY_REACTION_PHRASE,
    BAR_LETTER,
    BAR_PHRASES,
    JOINT_MOMENT_PHRASES,
    NOT_REDUNDANT_LETTERS,
    REACTION_LETTERS,
    REACTION_PHRASES,
    REDUNDANT_LETTERS,
    REDUNDANT_WORD_KEYS,
)
from castig_xl.working.naming import free_symbol, redundant_name

_CUT = re.compile(r"(?i)(\w{1,6}) in (.+?) at (.+?)(?: from (.+))?")
_LONE_CAPITAL = re.compile(r"(?<![\w{])[A-Z](?![\w}])")


def possible_reactions(solution: Solution) -> list[tuple[int, int]]:
    """The nodes and axes along which a member can push on a support."""
    statics = solution.structure.statics
    entries = statics.held_entries
    rows = {*statics.held_rows[entries.rows[entries.values != 0]].tolist(), *statics.elastic_rows.tolist()}
    return [divmod(row, 6) for row in sorted(rows)]


def options(solution: Solution) -> dict[str, Redundant]:
    """The suggested redundants, and then every other force, whether or not it can be released."""
    forces = (*solution.released().redundants, *_every_force(solution))
    return {redundant_name(solution, each): each for each in forces}


def _every_force(solution: Solution) -> list[Redundant]:
    """Every reaction, and every force at a member's end."""
    structure, members = solution.structure, solution.model.members
    found = [Redundant(node, Direction(axis)) for node, axis in possible_reactions(solution)]
    for member, component in np.argwhere(structure.carried).tolist():
        bends = component in (M, MY)
        for end in (0, 1) if bends else (0,):
            if not (bends and members.hinges[member, end]):
                at = structure.geometry.length[member] * end
                found.append(Redundant(member=member, component=component, at=at))
    return found


def chosen_redundant(
    solution: Solution, parameters: Parameters, points: SamplePoints, text: str
) -> Redundant:
    """An option in full or for short (By, RB, MA, BD), a name in Find, or a cut such as "M in AB at 2 m"."""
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
    in_full = list(listed.items())
    for_short = [
        (name, force)
        for force in listed.values()
        for name in {*map(key_of, (*_short_symbols(solution, force), *_phrases(solution, force)))}
    ]
    for spellings in (in_full, for_short, list(_forces_in_find(solution).items())):
        matches = [force for name, force in spellings if key_of(name) == key_of(text)]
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


def _letters(solution: Solution, force: Redundant) -> tuple[str, ...]:
    """Those of its kind, as H is of a horizontal reaction."""
    if force.member is None:
        return REACTION_LETTERS.get(str(force.direction), ())
    is_beam = solution.model.members.kind[force.member] == Kind.BEAM
    return (COMPONENTS[force.component],) if is_beam else (BAR_LETTER, COMPONENTS[force.component])


def _places(solution: Solution, force: Redundant) -> list[str]:
    """The names that say where a force is: its node, or its bar either way round."""
    model, member = solution.model, force.member
    members, nodes = model.members, model.nodes.names
    if member is None:
        assert force.node is not None
        return [nodes[force.node]]
    node = int(members.end[member])
    if members.kind[member] != Kind.BEAM:
        return [members.names[member], nodes[node] + nodes[members.start[member]]]
    # MB, where one beam runs on into the next at B, so that the moment there has one sign.
    runs_on = (members.end == node).sum() == 1 and (members.start == node).sum() == 1
    at_end = force.at - solution.structure.geometry.length[member] == 0
    return [nodes[node]] if force.component == M and at_end and runs_on else []


def _short_symbols(solution: Solution, force: Redundant) -> list[str]:
    places = _places(solution, force)
    lettered = [letter + place for letter in _letters(solution, force) for place in places]
    if force.member is None:
        along = f"{places[0]}{force.direction}"
        if sum(node == force.node for node, _ in possible_reactions(solution)) == 1:
            lettered.append(ANY_REACTION_LETTER + places[0])
        return [*lettered, along, ANY_REACTION_LETTER + along]
    return lettered if solution.model.members.kind[force.member] == Kind.BEAM else [*lettered, *places]


def _phrases(solution: Solution, force: Redundant) -> list[str]:
    phrases: Sequence[str] = (*REACTION_PHRASES.get(str(force.direction), ()), ANY_REACTION_PHRASE)
    if force.member is not None:
        is_beam = solution.model.members.kind[force.member] == Kind.BEAM
        phrases = JOINT_MOMENT_PHRASES if is_beam else BAR_PHRASES
    return [f"{phrase} {place}" for phrase in phrases for place in _places(solution, force)]


def _forces_in_find(solution: Solution) -> dict[str, Redundant]:
    found = {}
    for question in (question for question in solution.model.questions if question.name):
        if question.quantity == "reaction" and question.direction:
            found[question.name] = Redundant(question.node, Direction(question.direction.axis))
        elif question.quantity in COMPONENTS and question.member is not None:
            component = COMPONENTS.index(question.quantity)
            at = 0 if component == N else question.at
            found[question.name] = Redundant(member=question.member, component=component, at=at)
    return found


def symbols_of_force(solution: Solution, force: Redundant) -> list[str]:
    """Such as RB, By or NBD, and its name in Find."""
    in_find = [name for name, asked in _forces_in_find(solution).items() if asked == force]
    return [*_short_symbols(solution, force), *in_find]


@lru_cache(maxsize=256)
def force_symbols(solution: Solution) -> dict[str, Redundant]:
    """Every force that has a symbol, by each of them."""
    short = {name: force for force in _every_force(solution) for name in _short_symbols(solution, force)}
    return _forces_in_find(solution) | short


def redundant_symbols(solution: Solution, chosen: Mapping[str, Redundant], prompt: str) -> dict[str, str]:
    """From each way to write one of the `chosen` redundants, to its own symbol, such as X1."""
    found = {own: own for own in chosen}
    for own, force in chosen.items():
        found |= dict.fromkeys(symbols_of_force(solution, force), own)
    letters = [(letter, own) for own, force in chosen.items() for letter in _letters(solution, force)]
    if len(chosen) == 1:
        letters += [(letter, own) for own in chosen for letter in _free_letters(solution, prompt)]
    for letter, own in letters:
        if all(other == own for same, other in letters if same == letter):
            found.setdefault(letter, own)
    return found


def _free_letters(solution: Solution, prompt: str) -> list[str]:
    """Those that a lone redundant may have, whatever its kind: X, R, or one that the prompt brings in."""
    model = solution.model
    taken = {*model.nodes.names, *model.members.names, *NOT_REDUNDANT_LETTERS, *model.parameters}
    taken |= {question.name for question in model.questions}
    letters = (*REDUNDANT_LETTERS, *_LONE_CAPITAL.findall(prompt))
    return [letter for letter in letters if letter not in taken and free_symbol(solution, letter) == letter]


def lettered_redundant(
    solution: Solution, suggested: Mapping[str, Redundant], number: int, prompt: str, text: str
) -> Redundant | None:
    """What a letter alone chooses in a box: the suggestion if it is of that kind, or else the only one."""
    name = REDUNDANT_WORD_KEYS.get(key_of(text), key_of(text).upper())
    if "-" in text:
        return None
    if named := suggested.get(name) or _forces_in_find(solution).get(name):
        return named
    usual = list(suggested.values())[number]
    alike = [force for force in options(solution).values() if name in _letters(solution, force)]
    if usual in alike:
        return usual
    likeliest = [force for force in alike if force.member is None] or alike
    if len(likeliest) == 1:
        return likeliest[0]
    return usual if name in _free_letters(solution, prompt) else None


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
