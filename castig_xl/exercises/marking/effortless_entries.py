"""Entries that took no work: zeros, ones, and one value typed all over the sheet."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.follow_through import FollowThrough
from castig_xl.exercises.scheme.items import GAUSS, Item, size_of


class EffortlessEntries:
    """`earnest` are the right entries that filling every box with one value would not have given."""

    def __init__(self, attempt: Attempt, follow_through: FollowThrough) -> None:
        self._attempt, self._reasons = attempt, follow_through.reasons
        self._taints: dict[Item, bool] = {}
        meant: dict[str, set[str]] = {}
        for item in follow_through.slips:
            share = size_of(item.truth)[0, 0] / size_of(attempt.typed[item])[0, 0]
            meant.setdefault(self._likeness(item), set()).add(f"{share:.3g}")
        # Typed wrongly in several steps that have nothing in common.
        self._fillers = {likeness for likeness, shares in meant.items() if len(shares) > 1}
        self.earnest = {
            item
            for item in attempt.right
            if not (self._is_zero(item) or self._likeness(item) in self._fillers)
        }
        right, wrong = (Counter(item.step.kind for item in items) for items in (self.earnest, attempt.wrong))
        self._sound_kinds = {kind for kind in right if right[kind] >= wrong[kind]}

    def _is_zero(self, item: Item) -> bool:
        return not self._attempt.typed[item][:, :GAUSS].any()

    def _likeness(self, item: Item) -> str:
        return self._attempt.entries[item].likeness

    @cached_property
    def worked_on(self) -> set[Item]:
        """Wrong forces from which statics leads to some other value, as from a thrust to a vertical force."""
        return {
            source
            for item, reason in self._reasons.items()
            if reason.balanced and not self.is_trivial(item)
            for source in reason.inputs
            if not (self.is_copy(item, source) or self.is_trivial(source))
        }

    def is_lucky(self, item: Item) -> bool:
        """Right, but only as a zero, or as a value that was typed all over the sheet."""
        if item in self.earnest or item.step.kind in self._sound_kinds:
            return False
        if all(other.is_zero for other in self._attempt.scheme.asked if other.step.marks):
            return False
        working = self.earnest or self.worked_on
        return not working or sum(self.is_copy(item, other) for other in self._attempt.wrong) > 1

    def is_trivial(self, item: Item) -> bool:
        """A zero, a 1 or a repeated value, typed to make the later steps easy. Working may give one too."""
        worked_out = item in self._reasons and bool(self.earnest)
        if self._is_zero(item):
            return not (item.is_zero or worked_out)
        if item.step.kind in self._sound_kinds or item in self.earnest:
            return False
        if self._likeness(item) in self._fillers:
            return True
        return self._likeness(item) == "1" and not worked_out and self._attempt.error(item, -item.truth) > 1

    def _is_tainted(self, item: Item) -> bool:
        if item not in self._taints:
            self._taints[item] = False
            if item not in self._attempt.right:
                source = self._reasons.get(item) or next(iter(item.rules), None)
                own = item in self._attempt.typed and self.is_trivial(item)
                self._taints[item] = own or (source is not None and self.are_trivial(source.inputs))
        return self._taints[item]

    def are_trivial(self, inputs: Sequence[Item]) -> bool:
        """Whether a third of these are trivial, or come from what is."""
        counted = [item for item in inputs if not item.is_zero]
        return 3 * sum(map(self._is_tainted, counted)) >= max(len(counted), 1)

    def is_copy(self, item: Item, other: Item) -> bool:
        return self._likeness(item) == self._likeness(other)
