"""How a wrong function differs from the right one, where no named mistake gives it."""

from collections.abc import Iterable, Iterator
from enum import Enum

import numpy as np

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.scheme.items import GAUSS, Item, best_multiple, size_of
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.model.arrays import Array


class Resemblance(Enum):
    """Each is what the student is told."""

    FACTOR = "This has the right form, but is too large or too small by a factor."
    TERM = "One term of this is wrong, missing or extra."
    END = "This agrees with your own earlier values at one end, but not along the segment."
    NONE = "This does not have the right form. Draw the free body, and take each load on it in turn."


def resemblance(attempt: Attempt, item: Item, row: Varying) -> Resemblance:
    reading, tolerance = attempt.readings[item], attempt.scheme.settings.tolerance
    typed, rounding = reading.value, size_of(reading.own_rounding())
    if attempt.script.is_zero(item):
        return Resemblance.NONE

    def differs_by_one_of(shapes: Iterable[Array], expected: Array) -> bool:
        smaller = size_of(typed) if item.is_zero else np.fmin(size_of(typed), size_of(expected))
        left = _beyond(typed - expected, shapes)
        return bool((left <= np.fmax(tolerance * smaller, rounding)).all(axis=1).any())

    either = item.truth, *attempt.carried_values(item)
    if any(differs_by_one_of([expected], expected) for expected in either):
        return Resemblance.FACTOR
    shapes = list(_terms_of_a_force(item, row, reading.points))
    if any(differs_by_one_of(shapes, expected) for expected in either):
        return Resemblance.TERM
    gaps = (row.extended(typed - carried, end) for carried in either[1:] for end in (row.start, row.end))
    meets = any((np.abs(gap) <= tolerance * size_of(typed)).all() for gap in gaps)
    return Resemblance.END if meets else Resemblance.NONE


def _terms_of_a_force(item: Item, row: Varying, points: Array | None) -> Iterator[Array]:
    """The shapes that one term of it may have, and that of each load's part."""
    from_the_ends = [row.x - at for at in (0, row.start, row.end, row.span)]
    for x in from_the_ends if points is None else (points, *from_the_ends):
        if row.segment.rod.curved:
            yield from (x**0, np.sin(x), np.cos(x), 1 - np.sin(x), 1 - np.cos(x))
        else:
            yield from (x**power for power in range(4))
    yield from (part.state[item] for part in (item.loads.parts if item.loads else ()))


def _beyond(error: Array, shapes: Iterable[Array]) -> Array:
    """(shapes, points, 1): the most left of an error when the best multiple of a shape is taken off."""
    error, *each = np.broadcast_arrays(error[:, :GAUSS], *(shape[:, :GAUSS] for shape in shapes))
    stacked = np.array(each)
    shares = best_multiple(error, stacked)
    return np.asarray(np.abs(error - np.nan_to_num(shares) * stacked).max(axis=2, keepdims=True))
