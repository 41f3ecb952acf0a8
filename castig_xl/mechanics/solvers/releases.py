"""The redundants: those that the user names, completed as a textbook would."""

import numpy as np

from castig_xl.errors import CastigError, MechanismError
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.mechanics.solvers.stability import free_motion, scaled, self_stresses, spread_over_nodes
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.mechanism_messages import moving_nodes
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import COMPONENTS, DIRECTIONS, MY, VZ, Direction, Kind, M, N, Redundant, T, V

# A release must reach the states of self-stress at least this well, beside the best, or it leaves nearly a
# mechanism.
SOUND_RELEASE = 1e-3
INDEPENDENT = 1e-8  # the least singular value of releases that do not repeat one another


def release_entries(structure: Structure, redundants: tuple[Redundant, ...]) -> Entries:
    """C, such that the redundants are C q + `release_offsets`."""
    statics, algebra = structure.statics, structure.algebra
    parts = [(np.zeros(0, dtype=np.intp), np.zeros(0, dtype=np.intp), algebra.zeros(0))]
    for row, redundant in enumerate(redundants):
        if redundant.member is not None:
            rod, basic = structure.rod(redundant.member), algebra.zeros(statics.unknown.shape)
            basic[redundant.member] = [
                rod.force_at(f, redundant.component, redundant.at) for f in rod.unit_fields
            ]
            weights = statics.per_unknown(basic)
            columns = np.flatnonzero(weights != 0)
            values = weights[columns]
        else:
            assert redundant.node is not None and redundant.direction is not None
            equation = _equation(redundant)
            held = statics.held_entries.taking(np.flatnonzero(statics.held_rows == equation))
            spring = statics.elastic_unknowns[statics.elastic_rows == equation]
            columns = np.concatenate([held.columns, spring])
            values = np.concatenate([held.values, algebra.zeros(len(spring)) + 1]) * redundant.direction.sign
        parts.append((np.full(len(columns), row), columns, values))
    return Entries.joined(parts, (len(redundants), statics.count))


def _equation(redundant: Redundant) -> int:
    """The row of a reaction among the (nodes × 6) equations; -1 for an internal force."""
    if redundant.node is None or redundant.direction is None:
        return -1
    return 6 * redundant.node + redundant.direction.axis


def release_offset(action: Action, redundant: Redundant) -> Value:
    """The part of a redundant that comes straight from the loads."""
    structure = action.structure
    if redundant.member is not None:
        field = action.span_field(redundant.member)
        return structure.rod(redundant.member).force_at(field, redundant.component, redundant.at)
    assert redundant.node is not None and redundant.direction is not None
    where = redundant.node, redundant.direction.axis
    if not structure.statics.freedoms.held[where]:
        return 0 * structure.algebra.one  # an elastic support's reaction is itself an unknown
    return -action.node_loads[where] * redundant.direction.sign


def is_moment(redundant: Redundant) -> bool:
    return (redundant.direction.axis if redundant.direction else redundant.component) >= 3


def _levers(structure: Structure, redundants: tuple[Redundant, ...]) -> Array:
    return np.array([structure.geometry.typical_length if is_moment(r) else 1.0 for r in redundants])


def check_redundants(structure: Structure, redundants: tuple[Redundant, ...]) -> None:
    """Refuse releases that do not exist, or that leave a mechanism."""
    statics = structure.statics
    for redundant in redundants:
        _refuse_absent(structure, redundant)

    def motion_after(count: int) -> Array | None:
        entries = statics.free_entries.above(release_entries(structure, redundants[:count]))
        levers = np.concatenate([statics.row_lever, _levers(structure, redundants[:count])])
        return free_motion(scaled(structure, entries, levers))

    if not redundants or motion_after(len(redundants)) is None:
        return
    for count, redundant in enumerate(redundants, 1):
        if (motion := motion_after(count)) is not None:
            equations = np.array([*statics.free_rows, *map(_equation, redundants[:count])])
            free, rows = motion[equations >= 0], equations[equations >= 0]
            moved = spread_over_nodes(structure, free, rows)
            moves = np.abs(moved).max() > 1e-6
            what = f" in which {moving_nodes(structure.model, moved)[1]} can move" if moves else ""
            fixing = "statics and the redundants above it fix" if count > 1 else "statics alone fixes"
            raise MechanismError(
                f"releasing this force leaves a mechanism{what}: {fixing} its value. The degree of "
                f"indeterminacy is {statics.degree}. Choose another redundant, or remove this one.",
                redundant.place,
            )


def _refuse_absent(structure: Structure, redundant: Redundant) -> None:
    model, member, node, direction = structure.model, redundant.member, redundant.node, redundant.direction
    if member is not None:
        if not structure.carried[member, redundant.component]:
            raise CastigError(
                f"member {model.members.names[member]} carries no {COMPONENTS[redundant.component]}, so that "
                "cannot be a redundant. Name a force that it does carry.",
                redundant.place,
            )
    elif node is not None and direction and not structure.statics.freedoms.supported[node, direction.axis]:
        raise CastigError(
            f"node {model.nodes.names[node]} has no reaction in {DIRECTIONS[direction.axis]} to "
            "release. Name a direction that its support holds.",
            redundant.place,
        )


def completed(
    structure: Structure, chosen: tuple[Redundant, ...], inside: bool = False
) -> tuple[Redundant, ...]:
    """Sound releases, followed by as many more as make the structure determinate.

    With `inside`, members' forces are released in place of rigid supports. Each such redundant then
    strains few members, as in the three-moment equation, and the algebra stays small.
    """
    statics = structure.statics
    if len(chosen) == statics.degree:
        return chosen
    stresses = self_stresses(structure)
    reactions = _reactions_to_release(structure)
    if inside:
        reactions = [r for r in reactions if _equation(r) in statics.elastic_rows]
    listed = (*chosen, *reactions)
    members, basics = _forces_to_release(structure)
    reach = scaled(structure, release_entries(structure, listed), _levers(structure, listed)) @ stresses
    reach = np.vstack([reach, stresses[statics.unknown[members, basics]]])
    picked: list[int] = []
    for step in range(statics.degree):
        size = np.linalg.norm(reach, axis=1)
        # The user's own, and then the first sound one in order of preference.
        pick = step if step < len(chosen) else int(np.argmax(size > SOUND_RELEASE * size.max()))
        picked.append(pick)
        reach = reach - np.outer(reach @ reach[pick], reach[pick] / size[pick] ** 2)
    outer = [listed[k] for k in picked[len(chosen) :] if k < len(listed)]
    inner = sorted((members[k - len(listed)], basics[k - len(listed)]) for k in picked if k >= len(listed))
    outer.sort(key=lambda r: (r.node, r.direction.axis if r.direction else 0))
    return (*chosen, *outer, *_internal(structure, (*chosen, *outer), inner, stresses))


def _reactions_to_release(structure: Structure) -> list[Redundant]:
    """Props before pins before fixed ends; inner supports before outer; the last listed first."""
    freedoms, nodes = structure.statics.freedoms, structure.model.supports.node
    acting = freedoms.supported[nodes]
    points = structure.algebra.floats(structure.model.nodes.coordinates[nodes])
    along = points[:, np.ptp(points, axis=0).argmax()] if len(nodes) else points[:, 0]
    outermost = (along == along.min(initial=np.inf)) | (along == along.max(initial=-np.inf))
    order = np.lexsort((-np.arange(len(nodes)), outermost, freedoms.held[nodes].sum(axis=1)))
    axes = (5, 4, 3, 0, 2, 1)
    return [Redundant(int(nodes[k]), Direction(axis)) for k in order for axis in axes if acting[k, axis]]


def _forces_to_release(structure: Structure) -> tuple[Array, Array]:
    """(members, basic forces): bars, then moments and torques, then the thrust of beams."""
    members, basics = np.nonzero(structure.statics.unknown >= 0)
    beam = structure.model.members.kind[members] == Kind.BEAM
    order = np.lexsort((-members, np.where(beam, np.where(basics == AXIAL, 2, 1), 0)))
    return members[order], basics[order]


def _internal(
    structure: Structure, before: tuple[Redundant, ...], picks: list[tuple[int, int]], stresses: Array
) -> list[Redundant]:
    """Basic forces as the internal forces that a reader would name."""
    names = {AXIAL: N, TORQUE: T, M_FROM: M, M_TO: M, MY_FROM: MY, MY_TO: MY}
    length, curved = structure.geometry.length, structure.geometry.curved
    straight = [
        Redundant(member=int(m), component=names[basic], at=length[m] * (1 if basic in (M_TO, MY_TO) else 0))
        for m, basic in picks
        if not curved[m]
    ]
    # An arc's basic forces lie along its chord, so cut it and take those section forces that serve.
    cuts = [
        Redundant(member=int(m), component=component, at=length[m] * end)
        for group in ((M, MY, T), (N, V, VZ))
        for m in dict.fromkeys(m for m, _ in picks if curved[m])
        for end in (0, 1)
        for component in group
        if structure.carried[m, component]
    ]
    kept = list(straight)
    for cut in cuts:
        trial = (*before, *kept, cut)
        if len(kept) < len(picks):
            reach = scaled(structure, release_entries(structure, trial), _levers(structure, trial)) @ stresses
            if np.linalg.svd(reach, compute_uv=False)[-1] > INDEPENDENT:
                kept.append(cut)
    return kept
