"""Results that are sound arithmetic but probably not what the user meant."""

import numpy as np

from castig_xl.errors import Problem, listed
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.model import Kind

LARGE = 0.1  # a slope in radians, or a movement as a fraction of the member's length
_OPPOSITE = 1e-9 - 1  # a direction cosine


def implausible_results(response: Response) -> list[Problem]:
    if response.structure.algebra.exact:
        return []
    return _large_deflection(response)


def reversed_axes(structure: Structure) -> list[Problem]:
    """In space, a member that runs towards -x has local y and z opposite to those it has in a plane.

    Where all nodes have z = 0, that is so only if its roll is typed.
    """
    model, geometry, floats = structure.model, structure.geometry, structure.algebra.floats
    if not model.space:
        return []
    members = model.members
    affected = geometry.curved.copy()
    # One who drew in three dimensions expects the axes of space for loads.
    if not np.any(model.nodes.coordinates[:, 2] != 0):
        affected[model.loads.members_in_local_axes()] = True
    chosen = np.flatnonzero(affected & np.asarray(members.roll == 0, dtype=bool))
    chosen = chosen[floats(geometry.z[chosen, 2]) < _OPPOSITE]
    if not len(chosen):
        return []
    names = listed(members.names[member] for member in chosen.tolist())
    message = (
        f"this is a space model, so local z is global -z in {names}, drawn towards -x. There a sweep, a "
        "local load and a temperature gradient act the opposite way to those of a plane model. For the "
        "plane model's sense, set roll to 180."
    )
    return [Problem(message, members.places[int(chosen[0])])]


def _large_deflection(response: Response) -> list[Problem]:
    structure, moved = response.structure, response.shape
    members, geometry = structure.model.members, structure.geometry
    start, end = moved[members.start], moved[members.end]
    size = np.linalg.norm(end[:, :3] - start[:, :3], axis=1) / geometry.length
    # The coordinates of a spring are a convention, and a shaft may twist far within the theory.
    size[np.isin(members.kind, (Kind.SPRING, Kind.SHAFT))] = 0
    beams = members.kind == Kind.BEAM
    for hinged, node in zip(members.hinges.T, (start, end), strict=True):
        slope = np.linalg.norm(np.cross(node[:, 3:], geometry.x), axis=1)
        size = np.maximum(size, slope * (beams & ~hinged))
    if (spans := response.action.straight) is not None:
        # A loaded span may sag far between ends that barely move.
        bending = spans.deformations(structure.compliance[spans.members], geometry.length[spans.members])
        size[spans.members] = np.maximum(size[spans.members], np.abs(bending[:, 2:]).max(axis=1) / 5)
    worst = int(size.argmax())
    if size[worst] <= LARGE:
        return []
    message = (
        f"member {members.names[worst]} deflects by {size[worst]:.0%} of its length, too large for the "
        "small-deflection theory behind these results. Check the loads, the stiffnesses and their units."
    )
    return [Problem(message, members.places[worst])]
