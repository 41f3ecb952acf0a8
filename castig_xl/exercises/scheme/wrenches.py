"""A force and a couple together, as six components along the last axis of an array."""

import numpy as np

from castig_xl.exercises.scheme.sample_points import SamplePoints
from castig_xl.mechanics.member.geometry import cross
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array


def unit_loads_about(pivot: Array, place: Array) -> Array:
    """(points, 6, 6): each unit force and couple at `place`, as a force and a moment about `pivot`."""
    force, couple = np.hsplit(np.eye(6), 2)
    force, arm = np.broadcast_arrays(force, place - pivot)
    return np.concatenate([force, couple + cross(arm, force)], axis=-1)


def force_along(line: Array) -> Array:
    return np.concatenate([line, 0 * line], axis=-1)


def couple_about(line: Array) -> Array:
    return np.concatenate([0 * line, line], axis=-1)


def support_axis(solution: Solution, points: SamplePoints, node: int, axis: int) -> Array:
    """(points, 1, 6): one of a support's own axes, in global ones."""
    own = solution.algebra.zeros((1, 6))
    own[0, axis] = solution.algebra.one
    turned = solution.structure.statics.freedoms.turned(np.array([node]), own, -1)
    return np.concatenate(list(points.vectors(turned.reshape(2, 3))), axis=-1)
