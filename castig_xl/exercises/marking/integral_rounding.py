"""How far an integral may be out because its terms were rounded on paper, where the sheet has no box."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from castig_xl.exercises.scheme.items import GAUSS, Item
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.model.arrays import Array
from castig_xl.model.units import LENGTH

# Where the terms are over this many times their sum, three figures of each leave none in it.
MOST_CANCELLATION = 30
_HALVES_EITHER_WAY = (1 - 1e-9, 1 + 1e-9)


def rounding_of_terms(
    item: Item, row: Varying, forces: Sequence[Item], parts: Sequence[Array], points: Array, figures: int
) -> Array:
    """As a share of the integral. `parts` has each force's terms, in the coordinate at `points`."""
    pairs = list(product(range(len(parts[0])), range(len(parts[1]))))
    terms = np.hstack([row.works(parts[0][j], parts[1][k])[:, :1] for j, k in pairs])
    whole = np.abs(terms.sum(axis=1, keepdims=True))
    worst = 10.0 ** (1 - figures) / 2
    most = worst * np.fmin(np.abs(terms).sum(axis=1, keepdims=True) / whole - 1, MOST_CANCELLATION)
    if len(terms) > 1 or row.segment.rod.curved or row.compliance is None:
        return np.asarray(most)  # the figures of the terms are not known
    by_power = np.bincount([j + k for j, k in pairs], terms[0])
    ways = terms[0], by_power, _at_both_limits(by_power, row, points)
    errors = [
        abs((_rounded(way / unit * half, figures) * unit - way).sum())
        for way in ways
        for half in _HALVES_EITHER_WAY
        for unit in _working_units(item, row, forces)
    ]
    # The sum is rounded once more before it is divided by the stiffness, and so is the stiffness.
    return np.asarray(np.fmin(most, np.nan_to_num(max(errors) / whole) + worst))


def _at_both_limits(by_power: Array, row: Varying, points: Array) -> Array:
    limits = row.extended(points[:, :GAUSS], np.hstack([row.start, row.end]), 1)[0]
    low, high = np.sort(limits)[:, None] ** np.arange(1, len(by_power) + 1)
    return np.concatenate([by_power * high / (high - low), -by_power * low / (high - low)])


def _working_units(item: Item, row: Varying, forces: Sequence[Item]) -> Iterator[float]:
    """The size of 1 in the box's unit, and in those of the forces before dividing by the stiffness."""
    assert row.compliance is not None
    first, second = (float(force.unit.factor) for force in forces)
    yield float(item.unit.factor)
    yield first * second * float(row.solution.model.units.of(LENGTH).factor) * row.compliance.item(0)


def _rounded(values: Array, figures: int) -> Array:
    return np.array([float(f"{value:.{figures}g}") for value in values])
