"""One slip that is made again and again, such as a missing ½ in every row, is still one slip."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache

import numpy as np

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.scheme.items import GAUSS, Item, Values, best_multiple, truth_of
from castig_xl.exercises.scheme.mistakes import HABITS, Slip
from castig_xl.exercises.scheme.sample_points import ZERO
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array

Mistakes = Callable[[Item], list[Slip]]
# These are made in the statics, and so run on from the reactions to the forces and the unit forces.
_ACROSS_KINDS = ("dummy", "load", "trigonometry")


def repeats(attempt: Attempt, slips: Sequence[Item], mistakes: Mistakes) -> dict[Item, Item]:
    """From each slip that only repeats an earlier one, to that one."""

    @cache
    def of_column(name: str) -> Hashable:
        """A whole column out by one factor, as from a wrong E."""
        column = [item for item in attempt.scheme.asked if item.column == name and not item.is_zero]
        if not any(_share_a_factor(attempt, column, meant) for meant in (truth_of, attempt.worked)):
            return None
        return next((habit for item in column for habit in _named(item, mistakes(item))), name)

    first: dict[Hashable, Item] = {}
    found = {}
    for item in (item for item in slips if item.step.kind != StepKind.TYPED):
        shared = None if item.is_zero else of_column(item.column)
        habits = [shared] if shared else _named(item, mistakes(item))
        if earlier := next((first[habit] for habit in habits if habit in first), None):
            found[item] = earlier
        else:
            first |= dict.fromkeys(habits, item)
    return found


def _named(item: Item, slips: list[Slip]) -> list[Hashable]:
    return [
        (slip.code, slip.factor, slip.cause, None if slip.code in _ACROSS_KINDS else item.step.kind)
        for slip in slips
        if slip.code in HABITS
    ]


def _share_a_factor(attempt: Attempt, items: Sequence[Item], expected: Values) -> bool:
    if len(items) < 2 or any(item not in attempt.explanations for item in items):
        return False
    factor = common_factor(attempt, items, expected)
    return bool(factor.all()) and all(attempt.error(item, factor * expected(item)) <= 1 for item in items)


def common_factor(attempt: Attempt, items: Sequence[Item], expected: Values) -> Array:
    """The middle one of those by which the entries differ from these values."""
    factors = []
    for item in items:
        typed, meant = np.broadcast_arrays(attempt.typed[item][:, :GAUSS], expected(item)[:, :GAUSS])
        if meant.any():
            factors.append(best_multiple(typed, meant))
    return np.asarray(np.median(np.broadcast_arrays(*factors or [ZERO]), axis=0))
