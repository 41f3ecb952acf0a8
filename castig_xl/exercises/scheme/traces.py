"""From the errors in some forces back to the one stray force and couple that would cause them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.scheme.items import GAUSS
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.exercises.scheme.wrenches import force_along
from castig_xl.model.arrays import Array

# A load whose effect is this much less than the largest is rounding, and leaves no trace.
_NO_TRACE = 1e-10


class Trace(NamedTuple):
    """A force in which a load shows. `way` is 1 if the load acts beyond its member's `to`, or else -1."""

    stretch: Stretch
    way: int


def unit_effects(traces: Iterable[Trace], node: int) -> Array:
    """(points, x, 6): each force in turn, under a unit force or couple along each axis at this node."""
    effects = []
    for stretch, way in traces:
        if isinstance(stretch, Varying):
            effects.append(way * stretch.effects(node)[:, :GAUSS])
        else:
            line = stretch.solution.structure.geometry.x[np.array([stretch.member])]
            effects.append(way * force_along(stretch.points.vectors(line)[0]))
    return end_to_end(effects)


def least_load(effects: Array) -> Array:
    """(points, 6, x): turns errors into the least load that explains them, given its `unit_effects`."""
    return np.asarray(np.linalg.pinv(effects, rcond=_NO_TRACE))


def end_to_end(blocks: Sequence[Array]) -> Array:
    """Joined along x, though some may have one row for all the points."""
    rows = max(map(len, blocks))
    return np.concatenate(
        [block if len(block) == rows else np.repeat(block, rows, axis=0) for block in blocks], axis=1
    )
