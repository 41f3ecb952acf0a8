"""The equations of equilibrium that a student's forces and reactions should meet."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cache
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.scheme.items import Balance, Item, Reactions
from castig_xl.exercises.scheme.sample_points import SamplePoints
from castig_xl.exercises.scheme.stretches import Stretch, Uniform
from castig_xl.exercises.scheme.wrenches import couple_about, support_axis, unit_loads_about
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.mechanics.member.geometry import cross
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.free_bodies import MemberEnd, parts_pinned_at
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import Kind

# A coefficient this small is the rounding of a zero.
_ROUNDING = 1e-12


def joint_balances(
    solution: Solution, points: SamplePoints, forces: Mapping[Stretch, Item], reactions: Reactions
) -> list[Balance]:
    """The solver's own equations at the joints where only bars, springs or shafts meet."""
    statics, names = solution.structure.statics, solution.model.nodes.names
    by_unknown = _items_by_unknown(solution, forces)
    balances = []
    for node, _, terms in _joint_equations(statics.free_rows, statics.free_entries, by_unknown, points):
        balances.append(Balance(names[node], terms))
    for node, axis, terms in _joint_equations(statics.held_rows, statics.held_entries, by_unknown, points):
        if node in statics.freedoms.inclined:
            continue
        reaction = reactions.get((node, axis))
        if reaction and reaction.asked:
            balances.append(Balance(names[node], {**terms, reaction: -np.ones((1, 1))}))
        elif len(terms) > 1:
            balances.append(Balance("", terms))
    return balances


def _items_by_unknown(solution: Solution, forces: Mapping[Stretch, Item]) -> dict[int, Item]:
    """The items that are themselves unknowns of the solver: a member's only force, or a support's."""
    structure = solution.structure
    stretch_counts = Counter(stretch.member for stretch in forces)
    by_unknown = {}
    for stretch, item in forces.items():
        member = stretch.member
        if member is not None and stretch_counts[member] == 1 and structure.carried[member].sum() == 1:
            by_unknown[int(structure.statics.unknown[member].max())] = item
        elif isinstance(stretch, Uniform) and stretch.support:
            by_unknown[stretch.unknown] = item
    return by_unknown


def _joint_equations(
    rows: Indices, entries: Entries, by_unknown: Mapping[int, Item], points: SamplePoints
) -> Iterator[tuple[int, int, dict[Item, Array]]]:
    """The node, the axis and the terms of each equation that has an item for every one of its unknowns."""
    for number, row in enumerate(rows.tolist()):
        mine = (entries.rows == number) & (entries.values != 0)
        columns = entries.columns[mine].tolist()
        if columns and by_unknown.keys() >= set(columns):
            node, axis = divmod(row, 6)
            coefficients = zip(columns, entries.values[mine], strict=True)
            yield node, axis, {by_unknown[column]: points.of(value) for column, value in coefficients}


class _ReactionEquation(NamedTuple):
    """The reactions at `supports`, as a force and a moment about `pivot`, resolved along `line`."""

    supports: Set[int]
    pivot: int
    line: Array


def reaction_balances(solution: Solution, points: SamplePoints, reactions: Reactions) -> list[Balance]:
    """The equations from which a student finds reactions."""
    places = points.vectors(solution.model.nodes.coordinates)
    unit_loads = cache(lambda node, pivot: unit_loads_about(places[pivot], places[node]))
    supports = {node for node, _ in reactions}
    equations = [
        *_of_the_whole(supports),
        *_about_hinges(solution, points, supports),
        *_along_slopes(solution, points),
    ]
    balances = []
    for equation in equations:
        terms = {}
        for (node, axis), item in reactions.items():
            if node in equation.supports:
                factor = (unit_loads(node, equation.pivot)[:, None, axis] * equation.line).sum(axis=-1)
                if np.abs(factor).max() > _ROUNDING:
                    terms[item] = factor
        if terms:
            balances.append(Balance("", terms))
    return balances


def _of_the_whole(supports: Set[int]) -> Iterator[_ReactionEquation]:
    """Moments about each support. Forces are the same about any, so they are summed once."""
    forces_and_moments, moments = np.eye(6), np.eye(6)[3:]
    for number, pivot in enumerate(sorted(supports)):
        for line in forces_and_moments if number == 0 else moments:
            yield _ReactionEquation(supports, pivot, line)


def _about_hinges(
    solution: Solution, points: SamplePoints, supports: Set[int]
) -> Iterator[_ReactionEquation]:
    """Moments of either side, about a pin that has supports on both."""
    for pivot in range(len(solution.model.nodes.names)):
        for part in parts_pinned_at(solution.model.members, pivot):
            sides = supports & part.body.nodes, supports - part.body.nodes
            if not all(sides):
                continue
            axes = _turning_axes(solution, points, part.pins)
            for side in sides:
                for axis in axes:
                    yield _ReactionEquation(side, pivot, couple_about(axis))


def _turning_axes(solution: Solution, points: SamplePoints, pins: Sequence[MemberEnd]) -> list[Array]:
    """Those about which these pinned ends pass on no moment."""
    x, y, z = np.eye(3)[:, None, None]
    if not solution.model.space:
        return [z]
    # In space, a hinge still passes on a torque.
    twisted = [pin for pin in pins if solution.model.members.kind[pin.member] in (Kind.BEAM, Kind.SHAFT)]
    if not twisted:
        return [x, y, z]
    geometry = solution.structure.geometry
    tangents = points.vectors(np.array([geometry.end_tangent(pin.member, pin.end) for pin in twisted]))
    across_first = (cross(*np.broadcast_arrays(tangents[0], axis)) for axis in (x, y, z))
    return [axis for axis in across_first if np.abs((axis * tangents).sum(axis=-1)).max() < _ROUNDING]


def _along_slopes(solution: Solution, points: SamplePoints) -> Iterator[_ReactionEquation]:
    """An inclined roller exerts nothing along its slope."""
    freedoms = solution.structure.statics.freedoms
    for node in freedoms.inclined.tolist():
        for axis in np.flatnonzero(~freedoms.supported[node, :2]).tolist():
            yield _ReactionEquation({node}, node, support_axis(solution, points, node, axis))
