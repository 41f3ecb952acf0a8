"""Equilibrium of a student's own forces: where it fails, and which wrong forces only follow from others."""

from collections.abc import Set
from functools import cached_property

import numpy as np

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.scheme.items import Balance, Item
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array

# A singular value this much less than the largest is rounding.
_RANK = 1e-10


class Joints:
    """`balanced` are the wrong forces that meet an equation together with another."""

    def __init__(self, attempt: Attempt) -> None:
        wrong = set(attempt.wrong)
        touched = ((each, tuple(i for i in each.terms if i in wrong)) for each in attempt.scheme.balances)
        self._wrong_in = {balance: items for balance, items in touched if items}
        self._failing = [each for each, items in self._wrong_in.items() if not attempt.holds(each, items)]
        met = [each for each, items in self._wrong_in.items() if len(items) > 1 and each not in self._failing]
        self._met = [balance.terms for balance in met]
        self.balanced = dict.fromkeys(item for balance in met for item in self._wrong_in[balance])

    def failing(self, item: Item) -> list[Balance]:
        """The equations that this force does not meet, first those with the fewest other wrong forces."""
        found = (balance for balance in self._failing if item in balance.terms)
        return sorted(found, key=lambda balance: len(self._wrong_in[balance]))

    def determined_by(self, known: Set[Item]) -> tuple[list[Item], tuple[Item, ...]]:
        """The other wrong forces that the equations then fix, and the known ones that they come from."""
        is_known = np.array([item in known for item in self.balanced], dtype=bool)
        if is_known.all() or not is_known.any():
            return [], ()
        given = self._freedom[is_known]
        loose = self._freedom - self._freedom @ np.linalg.pinv(given, rcond=_RANK) @ given
        is_fixed = (np.abs(loose) < np.sqrt(_RANK)).all(axis=1) & ~is_known
        found = [item for item, fixed in zip(self.balanced, is_fixed, strict=True) if fixed]
        used = (item for terms in self._met if not terms.keys().isdisjoint(found) for item in terms)
        inputs = tuple(item for item in dict.fromkeys(used) if item in known)
        return (found, inputs) if inputs else ([], ())

    @cached_property
    def _freedom(self) -> Array:
        """Each column is a way for the balanced forces to change and still meet their equations."""
        matrix = np.array(
            [[terms[i][0, 0] if i in terms else 0.0 for i in self.balanced] for terms in self._met]
        )
        _, sizes, directions = np.linalg.svd(matrix)
        ways = directions[np.count_nonzero(sizes > _RANK * sizes[0]) :].T
        return np.where(np.abs(ways) > _RANK, ways, 0)

    @cached_property
    def order_of_solving(self) -> dict[Item, int]:
        """Reactions, and then by the method of joints: always the equation with the fewest unknowns."""
        equations: list[list[Item]] = [list(balance.terms) for balance in self._wrong_in]
        order = dict.fromkeys(
            item for terms in equations for item in terms if item.step.kind == StepKind.REACTIONS
        )
        while equations := [left for terms in equations if (left := [i for i in terms if i not in order])]:
            fewest: list[Item] = min(equations, key=len)
            order |= dict.fromkeys(fewest)
        return {item: number for number, item in enumerate(order)}
