"""Equilibrium of a student's own forces: where it fails, and which wrong forces only follow from others."""

from collections.abc import Set
from functools import cached_property

import numpy as np

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.scheme.items import Balance, Item
from castig_xl.exercises.steps import StepKind


class Joints:
    """`balanced` are the wrong forces that meet an equation together with another."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._wrong = attempt, set(attempt.wrong)
        touched = [balance for balance in attempt.scheme.balances if self._wrong & balance.terms.keys()]
        self._holds = [(balance, self._is_met(balance)) for balance in touched]
        self._met = [b.terms for b, holds in self._holds if holds and len(self._wrong & b.terms.keys()) > 1]
        self.balanced = dict.fromkeys(item for terms in self._met for item in terms if item in self._wrong)

    def _is_met(self, balance: Balance) -> bool:
        attempt, terms = self._attempt, balance.terms.items()
        typed = [(item, factor) for item, factor in terms if item in attempt.typed]
        left = sum(factor * (attempt.typed[item] - item.truth)[:, :1] for item, factor in typed)
        wrong = ((attempt.typed[item], item.truth, factor) for item, factor in typed if item in self._wrong)
        sizes = [np.abs(factor) * np.fmax(abs(own), abs(true) / 100)[:, :1] for own, true, factor in wrong]
        largest = np.max(np.broadcast_arrays(*sizes), axis=0)
        return bool((np.abs(left) <= attempt.scheme.settings.tolerance * largest).all())

    def out_of_balance(self, item: Item) -> str:
        """The joint to look at first, or "" if the force balances at both its ends."""
        failing = [
            balance for balance, holds in self._holds if not holds and balance.joint and item in balance.terms
        ]
        return (
            min(failing, key=lambda balance: len(self._wrong & balance.terms.keys())).joint if failing else ""
        )

    def determined_by(self, known: Set[Item]) -> tuple[list[Item], tuple[Item, ...]]:
        """The other wrong forces that the equations then fix, and the known ones that they come from."""
        unknown = [item for item in self.balanced if item not in known]
        if len(unknown) in (0, len(self.balanced)):
            return [], ()
        matrix = np.array([[terms[i][0, 0] if i in terms else 0.0 for i in unknown] for terms in self._met])
        free = np.abs(1 - np.diag(np.linalg.pinv(matrix, rcond=1e-10) @ matrix)) > 1e-10
        found = [item for item, loose in zip(unknown, free, strict=True) if not loose]
        used = (item for terms in self._met if not terms.keys().isdisjoint(found) for item in terms)
        inputs = tuple(item for item in dict.fromkeys(used) if item in known)
        return (found, inputs) if inputs else ([], ())

    @cached_property
    def order_of_solving(self) -> dict[Item, int]:
        """Reactions, and then by the method of joints: always the equation with the fewest unknowns."""
        equations: list[list[Item]] = [list(balance.terms) for balance, _ in self._holds]
        order = dict.fromkeys(
            item for terms in equations for item in terms if item.step.kind == StepKind.REACTIONS
        )
        while equations := [left for terms in equations if (left := [i for i in terms if i not in order])]:
            fewest: list[Item] = min(equations, key=len)
            order |= dict.fromkeys(fewest)
        return {item: number for number, item in enumerate(order)}
