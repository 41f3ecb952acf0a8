"""Which redundants a live workbook releases."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import qr

from castig_xl.mechanics.member.basic_forces import M_TO, MY_TO
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.solvers.releases import is_moment
from castig_xl.mechanics.solvers.stability import self_stresses
from castig_xl.model.model import Direction, Redundant
from castig_xl.workbook.sheets.members.sheet import BASIC_COMPONENTS

# The flexibility matrix loses digits as the square of this ratio of a force to the redundant that causes it.
MOST_AMPLIFICATION = 100


def choices_of_redundants(solution: Solution) -> Iterator[tuple[Redundant, ...]]:
    """The user's or the textbook's choice, unless it leaves nearly a mechanism; then the steadiest one."""
    released, structure = solution.released(), solution.structure
    can_choose = bool(solution.degree) and not structure.geometry.curved.any()
    if not can_choose or solution.model.redundants or _amplification(solution) < MOST_AMPLIFICATION:
        yield released.redundants
    if can_choose:
        pivots = qr(self_stresses(structure).T, mode="r", pivoting=True)[1]
        yield tuple(_as_redundant(solution, unknown) for unknown in sorted(pivots[: solution.degree]))


def _amplification(solution: Solution) -> float:
    """The largest ratio of a force to the redundant that causes it, with moments taken as forces."""
    released, structure = solution.released(), solution.structure
    ratios = []
    for redundant, unit in zip(released.redundants, released.unit_responses, strict=True):
        largest = float(np.abs(unit.unknowns / structure.statics.force_lever).max())
        ratios.append(largest * structure.geometry.typical_length if is_moment(redundant) else largest)
    return max(ratios)


def _as_redundant(solution: Solution, unknown: int) -> Redundant:
    statics = solution.structure.statics
    for member, basic in np.argwhere(statics.unknown == unknown).tolist():
        at = solution.structure.geometry.length[member] if basic in (M_TO, MY_TO) else 0.0
        return Redundant(member=member, component=BASIC_COMPONENTS[basic], at=float(at))
    node, axis = statics.elastic_direction(unknown)
    return Redundant(node, Direction(axis))
