"""The equations of equilibrium that a student's forces and reactions should meet."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from castig_xl.exercises.scheme.free_bodies import joined_to, members_at, support_axis
from castig_xl.exercises.scheme.items import Balance, Item
from castig_xl.exercises.scheme.sample_points import SamplePoints
from castig_xl.exercises.scheme.stretches import Stretch, Uniform, unit_loads_at
from castig_xl.mechanics.member.geometry import cross
from castig_xl.mechanics.solution import Solution
from castig_xl.model.structure import Array, Kind

Reactions = Mapping[tuple[int, int], Item]  # by node and global axis


def joint_balances(
    solution: Solution, points: SamplePoints, forces: Mapping[Stretch, Item], reactions: Reactions
) -> list[Balance]:
    """The solver's own equations at the joints where only bars, springs or shafts meet."""
    structure = solution.structure
    statics, by_unknown = structure.statics, {}
    for stretch, item in forces.items():
        member = stretch.member
        alone = sum(other.member == member for other in forces) == 1
        if member is not None and alone and structure.carried[member].sum() == 1:
            by_unknown[int(statics.unknown[member].max())] = item
        elif isinstance(stretch, Uniform) and stretch.support:
            by_unknown[stretch.unknown] = item
    balances = []
    for rows, entries in (
        (statics.free_rows, statics.free_entries),
        (statics.held_rows, statics.held_entries),
    ):
        for number, row in enumerate(rows.tolist()):
            node, mine = row // 6, (entries.rows == number) & (entries.values != 0)
            columns = entries.columns[mine].tolist()
            if not columns or not by_unknown.keys() >= set(columns):
                continue
            terms = {by_unknown[c]: points.of(v) for c, v in zip(columns, entries.values[mine], strict=True)}
            joint = solution.model.nodes.names[node]
            if rows is statics.held_rows:
                if node in statics.freedoms.inclined:
                    continue
                if (reaction := reactions.get((node, row % 6))) and reaction.asked:
                    terms[reaction] = -np.ones((1, 1))
                else:
                    joint = ""
            if joint or len(terms) > 1:
                balances.append(Balance(joint, terms))
    return balances


def reaction_balances(solution: Solution, points: SamplePoints, reactions: Reactions) -> list[Balance]:
    """The equations from which a student finds reactions."""
    places = points.vectors(solution.model.nodes.coordinates)
    wrenches = cache(lambda node, pivot: unit_loads_at(places[node] - places[pivot]))
    balances = []
    for nodes, pivot, line in _free_bodies(solution, points, {node for node, _ in reactions}):
        terms = {
            item: (wrenches(node, pivot)[:, None, axis] * line).sum(axis=-1)
            for (node, axis), item in reactions.items()
            if node in nodes
        }
        terms = {item: factor for item, factor in terms.items() if np.abs(factor).max() > 1e-12}
        balances += [Balance("", terms)] if terms else []
    return balances


def _free_bodies(
    solution: Solution, points: SamplePoints, supports: set[int]
) -> Iterator[tuple[set[int], int, Array]]:
    """For each equation: whose reactions are in it, its pivot, and its share of each force and moment."""
    for number, pivot in enumerate(sorted(supports)):
        yield from ((supports, pivot, line) for line in np.eye(6)[3 if number else 0 :])
    for pivot in range(len(solution.model.nodes.names)):
        for part, axes in _hinged_parts(solution, points, pivot):
            for side in (supports & part, supports - part) if supports & part and supports - part else ():
                yield from ((side, pivot, np.concatenate([0 * axis, axis], axis=-1)) for axis in axes)
    freedoms = solution.structure.statics.freedoms
    for node in freedoms.inclined.tolist():
        # An inclined roller exerts nothing along its slope.
        for axis in np.flatnonzero(~freedoms.supported[node, :2]).tolist():
            yield {node}, node, support_axis(solution, points, node, axis)


def _hinged_parts(
    solution: Solution, points: SamplePoints, pivot: int
) -> Iterator[tuple[set[int], list[Array]]]:
    """The nodes of each part that only a pin here joins to the rest, and the axes it may turn about."""
    members, meeting = solution.model.members, members_at(solution, pivot)
    ends = {member: int(members.end[member] == pivot) for member in meeting}
    far = {member: int((members.start if end else members.end)[member]) for member, end in ends.items()}
    pinned = {m for m, end in ends.items() if members.kind[m] != Kind.BEAM or members.hinges[m, end]}
    for part in dict.fromkeys(frozenset(joined_to(solution, far[m], ends.keys())) for m in sorted(pinned)):
        joining = [member for member in meeting if far[member] in part]
        if not pinned.issuperset(joining):
            continue
        axes = list(np.eye(3)[0 if solution.model.space else 2 :, None, None])
        # In space, a hinge still passes on a torque.
        twisted = [m for m in joining if solution.model.space and members.kind[m] in (Kind.BEAM, Kind.SHAFT)]
        tangents = [solution.structure.geometry.end_tangent(member, ends[member]) for member in twisted]
        if tangents:
            lines = points.vectors(np.array(tangents))
            across = (cross(*np.broadcast_arrays(lines[0], axis)) for axis in axes)
            axes = [axis for axis in across if np.abs((axis * lines).sum(axis=-1)).max() < 1e-12]
        yield set(part), axes
