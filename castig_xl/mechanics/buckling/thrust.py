"""The compression along members, as weights with which to integrate it against a slope squared."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from castig_xl.mechanics.algebra.floats import gauss
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.member.straight import POWERS
from castig_xl.mechanics.system.response import ROUNDING, Response
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import Kind, N

PLAIN_POINTS, GENERAL_POINTS = 11, 24


class Thrust(NamedTuple):
    """∫ -N f ds = Σ weights × f at the Gauss points, for any f of a degree below their number."""

    members: Indices
    weights: Array  # (members, points)
    least: Array  # the least compression along each member


def orthonormal(at: Array, count: int) -> Array:
    """Legendre's polynomials, scaled to be orthonormal on 0..1, along a new last axis."""
    return np.asarray(legendre.legvander(2 * at - 1, count - 1) * np.sqrt(2 * np.arange(count) + 1))


@cache
def fitted(points: int, count: int) -> Array:
    """(points, count): values at the Gauss points, times this, are their series in `orthonormal`."""
    at, weights = gauss(points)
    return np.asarray(weights[:, None] * orthonormal(at, count))


def plain_thrust(response: Response) -> Thrust:
    """Of the straight uniform members under point and linear loads."""
    action, length = response.action, response.structure.geometry.length
    at, weights = gauss(PLAIN_POINTS)
    least = -response.basic[:, AXIAL]
    lumped = (least * length)[:, None] * weights
    if action.straight is not None and action.straight.cubics.coefficients[:, N].any():
        diagrams = response.diagrams()
        member, reach = diagrams.member, diagrams.length[:, None]
        thrust = -(diagrams.coefficients[:, 0, N] * reach**POWERS) @ at ** POWERS[:, None]
        parts = thrust * reach * weights
        cut = np.bincount(member)[member] > 1
        fractions = (diagrams.start[cut, None] + reach[cut] * at) / length[member[cut], None]
        parts[cut] = _at_gauss_points(parts[cut], fractions)
        first = np.flatnonzero(np.diff(member, prepend=-1))
        lumped[member[first]] = np.add.reduceat(parts, first)
        least[member[first]] = np.minimum.reduceat(thrust.min(axis=1), first)
    # A spring's coordinates are a convention, so its thrust is not held against it.
    lumped[(response.structure.model.members.kind == Kind.SPRING) & (least > 0)] = 0
    members = np.flatnonzero(~action.general)
    return Thrust(members, lumped[members], least[members])


def general_thrust(response: Response) -> Thrust:
    """Of arcs, tapers and members with loads in xi."""
    members = np.flatnonzero(response.action.general)
    at, weights = gauss(GENERAL_POINTS)
    lumped, least = np.zeros((len(members), GENERAL_POINTS)), np.full(len(members), np.inf)
    for row, member in enumerate(members.tolist()):
        rod = response.structure.rod(member)
        for (piece,) in rod.segments(response.field(member)):
            reach = piece.end - piece.start
            x = piece.start + reach * at
            thrust = -piece.forces[N](x)
            thrust *= np.abs(thrust) > ROUNDING * response.force_scale
            lumped[row] += _at_gauss_points(thrust * reach * rod.scale * weights, x / rod.span)
            least[row] = min(least[row], thrust.min())
    return Thrust(members, lumped, least)


def _at_gauss_points(weights: Array, fractions: Array) -> Array:
    """Weights at these fractions of a member, moved by interpolation to as many Gauss points."""
    count = weights.shape[-1]
    moments = (weights[..., None] * orthonormal(fractions, count)).sum(axis=-2)
    return np.asarray(moments @ fitted(count, count).T)
