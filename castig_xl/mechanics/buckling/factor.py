"""The least of two upper bounds on the buckling factor, and the warning when it is low."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from castig_xl.errors import CastigError, Problem
from castig_xl.mechanics.buckling.bending import bending_compliance, can_be_sampled
from castig_xl.mechanics.buckling.rayleigh import NO_BOUND, Bound, rayleigh_bound
from castig_xl.mechanics.buckling.thrust import Thrust, general_thrust, plain_thrust
from castig_xl.mechanics.solvers.least_work import LeastWorkSolver
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array
from castig_xl.model.model import Kind, Model

# Below this factor, thrust magnifies bending by over a tenth.
SAFE_FACTOR = 10
# Euler's load in units of EI/L², with no, one and two ends pinned and the others clamped.
EULER = np.array([4 * np.pi**2, 4.493409457909064**2, np.pi**2])
ALONG = np.linspace(0, 1, 65)


def buckling_bound(response: Response, solver: LeastWorkSolver | None) -> Bound:
    """Without a linear `solver`, only members' own Euler loads count."""
    structure = response.structure
    if structure.algebra.exact or structure.model.lacking:
        return NO_BOUND
    compliance = bending_compliance(structure)
    if not (compliance.any() or (structure.model.members.kind == Kind.BEAM).any()):
        return NO_BOUND
    thrusts = plain, general = plain_thrust(response), general_thrust(response)
    if not any((thrust.weights > 0).any() for thrust in thrusts):
        return NO_BOUND
    with np.errstate(all="ignore"):
        bounds = [_euler_bound(structure, compliance, thrusts)]
        if solver and _has_trial_shapes(structure, general):
            # The loads have been solved, and a trial shape that cannot be is no reason to refuse them.
            with suppress(CastigError, np.linalg.LinAlgError):
                bounds.append(rayleigh_bound(solver, plain, general))
    return min((bound for bound in bounds if bound.factor > 0), default=NO_BOUND)


def _has_trial_shapes(structure: Structure, general: Thrust) -> bool:
    """Those of a free body or a mechanism would lean on supports that it does not have."""
    members = general.members.tolist()
    return not structure.motions and all(can_be_sampled(structure, member) for member in members)


def _euler_bound(structure: Structure, compliance: Array, thrusts: tuple[Thrust, ...]) -> Bound:
    """Each straight member under its least thrust, with its ends held as firmly as they can be."""
    members, geometry = structure.model.members, structure.geometry
    least = np.zeros(len(compliance))
    for thrust in thrusts:
        least[thrust.members] = thrust.least
    pins = np.where(members.kind == Kind.BEAM, members.hinges.sum(axis=1), 2)
    weak = _at_stiffest(structure.model, compliance).max(axis=1)
    share = least * ~geometry.curved * weak * geometry.length**2 / EULER[pins]
    worst = int(share.argmax())
    return Bound(1 / float(share[worst]), worst) if share[worst] > 0 else NO_BOUND


def _at_stiffest(model: Model, compliance: Array) -> Array:
    least = compliance.copy()
    names = ("EIz", "EIy")[: least.shape[1]]
    for (member, name), stiffness in model.members.varying.items():
        if name in names and least[member, names.index(name)]:
            least[member, names.index(name)] = 1 / np.nanmax(stiffness.evaluate({"xi": ALONG}))
    return least


def buckling_warnings(model: Model, bounds: Mapping[str | None, Bound]) -> list[Problem]:
    """One warning, for the case that is nearest to buckling."""
    case, (factor, member) = min(bounds.items(), key=lambda item: item[1].factor)
    if factor >= SAFE_FACTOR:
        return []
    name, loads = model.members.names[member], _loads_of(model, case)
    if factor <= 1:
        cause = (
            f"the structure buckles under {loads}, chiefly in member {name}: they are at least "
            f"{1 / factor:.3g} times its Euler load (a buckling factor of at most {factor:.3g}). These "
            "results leave buckling out."
        )
    else:
        cause = (
            f"the buckling factor under {loads} is at most {factor:.3g}, and member {name} is the chief to "
            f"give way. Below {SAFE_FACTOR}, thrust adds markedly to bending, which these results leave out."
        )
    return [
        Problem(f"{cause} Stiffen or brace the member, or reduce the loads.", model.members.places[member])
    ]


def _loads_of(model: Model, case: str | None) -> str:
    if case:
        return f'the loads of "{case}"'
    if len(model.loads.cases) < 2:
        return "these loads"
    return "all loads together" if case is None else "the loads that have no case"
