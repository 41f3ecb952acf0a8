"""What members weigh, and the part that their weight plays in a result."""

from dataclasses import replace

import numpy as np

from castig_xl.mechanics.algebra.protocol import given
from castig_xl.mechanics.loading import case_factors, own_weight
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import Model, member_property
from castig_xl.model.units import FORCE, Dimension, Unit, times

VOLUME = Dimension(length=3)


def member_weights(structure: Structure) -> list[Value]:
    """density × A × L, or None where either is lacking. Volumes, in a model without densities."""
    model, length = structure.model, structure.geometry.length
    area, density = member_property(model, "A"), member_property(model, "density")
    if not has_density(model):
        density = structure.algebra.zeros(len(length)) + structure.algebra.one
    known = given(area) & given(density)
    weights = np.full(len(length), None)
    weights[known] = density[known] * area[known] * length[known]
    for (member, name), shape in model.members.varying.items():
        if name == "A" and known[member]:
            rod = structure.rod(member)
            weights[member] = density[member] * rod.integral(
                rod.zero + 1, rod.zero + 1, shape, rod.origin, rod.span
            )
    return list(weights)


def has_density(model: Model) -> bool:
    return bool(given(member_property(model, "density")).any())


def weight_unit(model: Model) -> Unit:
    """Of `member_weights`: a force, a mass where the density is one, or a volume."""
    if not has_density(model):
        return model.units.of(VOLUME)
    density = model.units.columns.get("density")
    if density and density.dimension.time:
        return replace(model.units.of(Dimension()), name="kg", dimension=times(density.dimension, VOLUME))
    return model.units.of(FORCE)


def gravity(structure: Structure, case: str | None) -> Value:
    """The multiple of density × A that acts in a case or a combination."""
    loads = structure.model.loads
    return (loads.self_weight * case_factors(loads, case, structure.algebra)).sum()


def weight_alone(structure: Structure) -> Response:
    """The members carrying density × A to their nodes as simple spans, with no other force."""
    algebra = structure.algebra
    action = Action(structure, own_weight(structure.model, algebra), probe=True)
    return Response(action, algebra.zeros(structure.statics.count))


def weight_on_nodes(action: Action) -> Array:
    """(members, 2, 6): what each member's span loads put on its two nodes, in global axes."""
    loads = action.structure.algebra.zeros((len(action.loaded), 2, 6))
    if action.straight:
        loads[action.straight.members] = action.straight.node_loads
    for member in np.flatnonzero(action.loaded & action.general):
        loads[member] = action.span(int(member)).node_loads
    return loads


def weight_work(weight: Response, unit: Response) -> Array:
    """Per member, the work of its own weight through the deflected shape of `unit`."""
    members = unit.structure.model.members
    moved = unit.displacements[np.stack([members.start, members.end], axis=1)]
    return np.asarray(
        (weight_on_nodes(weight.action) * moved).sum(axis=(1, 2)) + weight.elastic_work(unit).sum(axis=1)
    )
