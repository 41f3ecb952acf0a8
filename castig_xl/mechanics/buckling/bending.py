"""How members bend under the couples that their thrust exerts once they slope.

Couples and slopes are (members, planes, points): about local z and, in space, about local y. As with any span
load, the couples act first on a simple span. Slopes then follow from strains by the same matrices transposed,
which is virtual work. Swings are (members, 3): about the chord's z, y and x, as couples or as rotations.
"""

from functools import cache
from typing import NamedTuple, Protocol

import numpy as np

from castig_xl.mechanics.algebra.floats import gauss
from castig_xl.mechanics.buckling.thrust import GENERAL_POINTS, PLAIN_POINTS, fitted, orthonormal
from castig_xl.mechanics.member.basic_forces import M_FROM, M_TO, MY_FROM, MY_TO
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import MY, VZ, Kind, M, T, V, member_property

# Terms in the series of a slope: few enough for the Gauss points to integrate its square.
PLAIN_TERMS, GENERAL_TERMS = 6, 12
# The share by which a taper's sampled flexibility may differ from its integral.
RESOLVED = 1e-4


class Spans(NamedTuple):
    forces: Array
    swings: Array
    deformations: Array  # (members, 6): what each basic force works through


class Bending(Protocol):
    members: Indices

    def loaded(self, couples: Array) -> Spans: ...

    def bent(self, spans: Spans, basic: Array, swings: Array) -> tuple[Array, Array]:
        """The strains that `spans.forces` work through, and the slopes."""


def bending_compliance(structure: Structure) -> Array:
    """(members, planes): 1/EI, with that of a bar which has one. 0 where it is rigid or not known."""
    model = structure.model
    compliance = structure.compliance[:, [M, MY][: 1 + model.space]]
    bars = model.members.kind == Kind.BAR
    for plane, name in enumerate(("EIz", "EIy")[: 1 + model.space]):
        compliance[bars, plane] = np.nan_to_num(1 / member_property(model, name)[bars])
    return compliance


class PlainBending:
    """Forces are series: that of M and then, where shear counts, that of V × length."""

    def __init__(self, structure: Structure, members: Indices, compressed: Flags) -> None:
        self.members = members
        table, length = structure.model.members, structure.geometry.length[members, None]
        bending = bending_compliance(structure)[members] * length
        self._planes = bending.shape[1]
        shear = structure.compliance[:, [V, VZ][: self._planes]][members] / length
        count, terms = 2 if shear.any() else 1, PLAIN_TERMS - 1
        self._of_couples, self._of_ends = (matrix[:, : terms * count] for matrix in _plain_series())
        self._flexibility = np.repeat(np.stack([bending, shear][:count], axis=2), terms, axis=2)
        # A slender tie would bow more readily than anything, and to no purpose. So pinned ones stay straight.
        pinned = (table.kind[members] == Kind.BAR) | table.hinges[members].all(axis=1)
        self._flexibility[pinned & ~compressed] = 0

    def loaded(self, couples: Array) -> Spans:
        forces = _times(couples, self._of_couples)
        swings, deformations = np.zeros((len(couples), 3)), np.zeros((len(couples), 6))
        swings[:, : self._planes] = np.einsum("mpj->mp", couples)
        turns = _times(forces * self._flexibility, self._of_ends.T)
        deformations[:, M_FROM : M_FROM + 2 * self._planes] = turns.reshape(len(turns), -1)
        return Spans(forces, swings, deformations)

    def bent(self, spans: Spans, basic: Array, swings: Array) -> tuple[Array, Array]:
        ends = basic[:, M_FROM : M_FROM + 2 * self._planes].reshape(-1, self._planes, 2)
        strains = _times(ends, self._of_ends)
        strains += spans.forces
        strains *= self._flexibility
        slopes = _times(strains, self._of_couples.T)
        slopes += swings[:, : self._planes, None]
        return strains, slopes


@cache
def _plain_series() -> tuple[Array, Array]:
    """The forces from a unit couple at each Gauss point, and from a unit moment at each end."""
    at, weights = gauss(PLAIN_POINTS)
    ends = np.stack([1 - at, at]) @ fitted(PLAIN_POINTS, PLAIN_TERMS - 1)
    beyond = weights @ orthonormal(at[:, None] + np.outer(1 - at, at), PLAIN_TERMS - 1) * (1 - at[:, None])
    shear = -orthonormal(at, PLAIN_TERMS)[:, 1:]
    return np.hstack([ends[1] - beyond, shear]), np.hstack([ends, 0 * ends])


def _times(values: Array, matrix: Array) -> Array:
    """Along the last axis, as one product and not one for each member."""
    return np.asarray(values.reshape(-1, len(matrix)) @ matrix).reshape(*values.shape[:-1], -1)


class GeneralBending:
    """Forces are the six components at each Gauss point, in one row for each member."""

    def __init__(self, structure: Structure, members: Indices) -> None:
        self.members, self._planes = members, 1 + structure.model.space
        sampled = (_sampled(structure, member) for member in members.tolist())
        self._of_basic, self._of_couples, self._swings, self._flexibility = map(
            np.array, zip(*sampled, strict=True)
        )

    def loaded(self, couples: Array) -> Spans:
        flat = couples.reshape(len(couples), -1)
        forces = np.einsum("mc,mcf->mf", flat, self._of_couples)
        deformations = np.einsum("mbf,mf->mb", self._of_basic, forces * self._flexibility)
        return Spans(forces, np.einsum("mc,mcs->ms", flat, self._swings), deformations)

    def bent(self, spans: Spans, basic: Array, swings: Array) -> tuple[Array, Array]:
        strains = (spans.forces + np.einsum("mb,mbf->mf", basic, self._of_basic)) * self._flexibility
        slopes = np.einsum("mcf,mf->mc", self._of_couples, strains)
        slopes += np.einsum("mcs,ms->mc", self._swings, swings)
        return strains, slopes.reshape(len(slopes), self._planes, -1)


def can_be_sampled(structure: Structure, member: int) -> bool:
    """Not so a very steep taper, or an arc in space whose hinge frees it to swing about its chord."""
    rod, model = structure.rod(member), structure.model
    if rod.curved and model.space and model.members.hinges[member].any():
        return False
    if not rod.tapers:
        return True
    x, flexibility = gauss(GENERAL_POINTS)[0] * rod.span, _flexibility(structure, member)
    for basic in (M_FROM, M_TO, MY_FROM, MY_TO):
        if structure.statics.unknown[member, basic] >= 0:
            field = rod.unit_fields[basic]
            sampled = (np.array([force(x) for force in field[0].forces]) ** 2 * flexibility).sum()
            if (
                abs(rod.product(field, field, structure.compliance[member]).sum() - sampled)
                > RESOLVED * sampled
            ):
                return False
    return True


def _flexibility(structure: Structure, member: int) -> Array:
    """(6, points): compliance × ds."""
    rod, (at, weights) = structure.rod(member), gauss(GENERAL_POINTS)
    compliance = np.repeat(structure.compliance[member][:, None], GENERAL_POINTS, axis=1)
    for component, taper in rod.tapers.items():
        compliance[component] = rod.along(taper)(at * rod.span)
    return np.asarray(compliance * weights * rod.length)


def _sampled(structure: Structure, member: int) -> tuple[Array, Array, Array, Array]:
    """The forces of unit basic forces and of unit couples, the latter's swings, and `_flexibility`."""
    rod, (at, weights) = structure.rod(member), gauss(GENERAL_POINTS)
    x = at * rod.span
    of_basic = np.array([[force(x) for force in field[0].forces] for field in rod.unit_fields])
    of_basic *= rod.senses[:, None]  # into the right-handed axes of the couples
    cos, sin = rod.cos(x), rod.sin(x)
    # Each couple is spread smoothly: (couple, point) is its intensity per unit of xi.
    series = orthonormal(at, GENERAL_TERMS)
    spread = series @ series.T
    about_z, about_y, about_x = np.array([spread, spread * cos, -spread * sin]) @ _running_integral()
    forces, swings = np.zeros((2, GENERAL_POINTS, 6, GENERAL_POINTS)), np.zeros((2, GENERAL_POINTS, 3))
    forces[0, :, M], swings[0, :, 0] = -about_z, spread @ weights
    forces[1, :, T], forces[1, :, MY] = -about_x * cos - about_y * sin, about_x * sin - about_y * cos
    swings[1, :, 1], swings[1, :, 2] = spread @ (weights * cos), -spread @ (weights * sin)
    forces[0, :, V] = forces[1, :, VZ] = -spread / rod.length
    # The simple span's reactions bring the moments at `to` back to zero.
    forces += np.tensordot(swings[..., :2], of_basic[[M_TO, MY_TO]], axes=1)
    count = (1 + structure.model.space) * GENERAL_POINTS
    return (
        of_basic.reshape(6, -1),
        forces.reshape(2 * GENERAL_POINTS, -1)[:count],
        swings.reshape(-1, 3)[:count],
        _flexibility(structure, member).ravel(),
    )


@cache
def _running_integral() -> Array:
    """Values at the Gauss points, times this, are their integrals from 0 up to each."""
    at, weights = gauss(GENERAL_POINTS)
    before = weights @ orthonormal(np.outer(at, at), GENERAL_POINTS) * at[:, None]
    return np.asarray(fitted(GENERAL_POINTS, GENERAL_POINTS) @ before.T)
