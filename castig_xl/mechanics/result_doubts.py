"""Doubts that only the results can show, and that withhold the results of one case alone."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import ClosedFormError, Problem, listed
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import Model, N, Proviso

# Compression under this share of the largest force may come from the rounding of typed coordinates.
NEGLIGIBLE = 1e-5
# Thrust, as a multiple of the load: where redundant rigid members lock, and where any thrust is suspect.
LOCKING_THRUST, HUGE_THRUST = 50, 2000


def doubts_on(response: Response, case: str | None) -> list[Problem]:
    """With warnings where it cannot be told whether a doubt stands."""
    found = list(_rigid_thrust(response))
    for proviso in response.structure.model.provisos:
        if case in proviso.cases:
            found.append(proviso.problem)
        if len(proviso.compressed):
            found += _compression(response, case, proviso)
    return found


def _compression(response: Response, case: str | None, proviso: Proviso) -> Iterator[Problem]:
    model, members = response.structure.model, np.asarray(proviso.compressed)
    signs = _least_signs(response, members)
    for chosen, verb, doubt in (
        (signs < 0, "comes", proviso.problem.doubt),
        (np.isnan(signs), "may come", ""),
    ):
        if not chosen.any():
            continue
        first, *others = np.flatnonzero(chosen).tolist()
        names = model.members.names
        message = f"member {names[members[first]]} {verb} out in compression{_under(model, case)}, "
        also = f" The same holds for {listed(names[members[k]] for k in others)}." if others else ""
        place = proviso.places[first] if proviso.places else proviso.problem.place
        yield Problem(message + proviso.problem.message + also, place, doubt)


def _under(model: Model, case: str | None) -> str:
    if case is None:
        return " under all loads together" if len(model.loads.cases) > 1 else ""
    return f" under {case}"


def _least_signs(response: Response, members: Indices) -> Array:
    """-1 where either end is in compression, and NaN where that depends on the values of symbols."""
    varies = response.action.loaded[members].any()
    forces = response.end_forces[members, :, N] if varies else response.basic[members, AXIAL, None]
    algebra = response.structure.algebra
    if not algebra.exact:
        return np.where(forces.min(axis=1) < -NEGLIGIBLE * response.force_scale, -1.0, 1.0)
    signs = np.full(len(members), np.nan)
    for row, ends in enumerate(forces):
        with suppress(ClosedFormError):
            signs[row] = min(algebra.order(algebra.tidy(force), 0 * algebra.one) for force in ends)
    return signs


def _rigid_thrust(response: Response) -> Iterator[Problem]:
    structure, action = response.structure, response.action
    if structure.algebra.exact or not structure.rigid[:, N].any() or action.imposes:
        return
    thrust = np.abs(response.basic[:, AXIAL]) * structure.rigid[:, N]
    load = (np.abs(action.node_loads) / np.repeat([1, structure.geometry.typical_length], 3)).sum()
    worst = int(thrust.argmax())
    # In a determinate structure the thrust is that of statics, whatever the members' areas.
    locks = structure.statics.degree > 0
    if not load or thrust[worst] <= (LOCKING_THRUST if locks else HUGE_THRUST) * load:
        return
    members = structure.model.members
    message = (
        f"member {members.names[worst]} carries {thrust[worst] / load:.3g} times the total load, because "
        "members that are rigid along their length are held almost in line. Give them an area A, or put "
        "their nodes exactly in line."
    )
    yield Problem(message, members.places[worst], Doubt.KINK if locks else "")
