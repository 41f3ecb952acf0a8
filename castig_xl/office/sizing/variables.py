"""What sizing may change: one size for each group of members, or for each member outside a group."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import Model, member_property
from castig_xl.office.weight import has_density

# Told of each analysis: the design's weight in SI, and its worst ratio to a limit.
Progress = Callable[[float, float], None]


@dataclass(frozen=True)
class Variables:
    members: Indices  # those that are sized
    owner: Indices  # the variable of each of them
    names: list[str]
    least: Array  # area, per variable: 0 and infinity where the worksheet gives none
    most: Array

    def summed(self, values: Array) -> Array:
        """From (sized members, ...) to (variables, ...)."""
        if len(self.names) == len(self.members):
            return values
        order = np.argsort(self.owner, kind="stable")
        return np.asarray(
            np.add.reduceat(values[order], np.flatnonzero(np.diff(self.owner[order], prepend=-1)))
        )


def uniform_and_elastic(model: Model, own_modulus: bool = True) -> Flags:
    """Members whose section can be changed: not tapered, not rigid throughout, and with a modulus."""
    members = model.members
    able = (members.compliance != 0).any(axis=1) & (
        np.isfinite(member_property(model, "E")) | (not own_modulus)
    )
    able[[member for member, _ in (*members.tapers, *members.varying)]] = False
    return np.asarray(able)


def variables_of(model: Model, sized: Flags) -> Variables:
    members, chosen = model.members, np.flatnonzero(sized)
    groups = members.groups or [""] * len(members.names)
    numbers: dict[str | int, int] = {}
    owner = np.array(
        [numbers.setdefault(groups[m] or m, len(numbers)) for m in chosen.tolist()], dtype=np.intp
    )
    for member in (m for m, group in enumerate(groups) if group in numbers and not sized[m]):
        raise CastigError(
            f"member {members.names[member]} cannot be sized, but others in its group {groups[member]} can. "
            "Take it out of the group.",
            members.places[member],
        )
    names = [key if isinstance(key, str) else members.names[key] for key in numbers]
    least, most = np.zeros(len(names)), np.full(len(names), np.inf)
    with np.errstate(invalid="ignore"):
        np.fmax.at(least, owner, member_property(model, "A min")[chosen])
        np.fmin.at(most, owner, member_property(model, "A max")[chosen])
    for variable in np.flatnonzero(least > most).tolist():
        raise CastigError(
            f"in group {names[variable]}, one member's A min is above another's A max. Mend one of them.",
            members.places[chosen[owner == variable][0]],
        )
    return Variables(chosen, owner, names, least, most)


def densities(structure: Structure, members: Indices) -> Array:
    """1 in a model without any, whose volume is then what is saved."""
    model = structure.model
    if not has_density(model):
        return np.ones(len(members))
    density = member_property(model, "density")[members]
    for member in members[np.isnan(density)]:
        raise CastigError(
            f"member {model.members.names[member]} has no density, though others have. Give it one.",
            model.members.places[member],
        )
    return density


def with_sections(
    model: Model, members: Indices, properties: Mapping[str, Array], compliance: Array
) -> Model:
    """The model with these members' properties and compliances replaced."""
    changed, flexible = dict(model.members.properties), model.members.compliance.copy()
    for name, values in properties.items():
        changed[name] = member_property(model, name).copy()
        changed[name][members] = values
    flexible[members] = compliance
    return replace(model, members=replace(model.members, properties=changed, compliance=flexible))


def with_areas(model: Model, bars: Indices, areas: Array) -> Model:
    stiffness = areas * model.members.properties["E"][bars]
    return with_sections(model, bars, {"A": areas, "EA": stiffness}, np.eye(6)[0] / stiffness[:, None])
