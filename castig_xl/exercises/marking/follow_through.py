"""Which of a student's wrong entries are slips, and which only follow from those."""

from typing import NamedTuple

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.joints import Joints
from castig_xl.exercises.scheme.items import Item

# Suspects tried for each slip, times the wrong entries. All are tried on a sheet of the usual size.
MOST_WORK = 200


class Reason(NamedTuple):
    """The values from which an entry follows, by a rule or else by being in equilibrium with them."""

    inputs: tuple[Item, ...]
    balanced: bool = False


_Settled = dict[Item, Reason | None]  # None for a slip


class FollowThrough:
    """Statics can be worked in either direction, so two entries may each follow from the other.

    Then one of them must be a slip: that which explains the most.
    """

    def __init__(self, attempt: Attempt, joints: Joints) -> None:
        self._attempt, self._joints = attempt, joints
        self._ways = attempt.explanations
        unexplained = (item for item, ways in self._ways.items() if not ways and item not in joints.balanced)
        settled = self._with_consequences(dict.fromkeys(unexplained))
        while len(settled) < len(self._ways):
            settled = self._with_one_more_slip(settled)
        self.reasons = {item: reason for item, reason in settled.items() if reason}
        self.slips = [item for item in attempt.wrong if item not in self.reasons]

    def _with_one_more_slip(self, settled: _Settled) -> _Settled:
        best = settled
        for item in self._suspects(settled)[: max(1, MOST_WORK // len(self._ways))]:
            best = max(best, self._with_consequences(settled | {item: None}), key=len)
            if len(best) == len(self._ways):
                break
        return best

    def _waiting(self, inputs: tuple[Item, ...], settled: _Settled) -> list[Item]:
        return [item for item in inputs if item in self._ways and item not in settled]

    def _with_consequences(self, settled: _Settled) -> _Settled:
        count = -1
        while count < (count := len(settled)):
            for item, ways in self._ways.items():
                for inputs in ways:
                    if item not in settled and not self._waiting(inputs, settled):
                        settled[item] = Reason(inputs)
            if count == len(settled):
                found, inputs = self._joints.determined_by(settled.keys())
                settled |= dict.fromkeys(found, Reason(inputs, balanced=True))
        return settled

    def _suspects(self, settled: _Settled) -> list[Item]:
        """The likeliest first, without those that only wait for an earlier column."""
        attempt, order = self._attempt, self._joints.order_of_solving

        def waits(item: Item) -> bool:
            awaited = (self._waiting(inputs, settled) for inputs in self._ways[item])
            return any(all(other.column != item.column for other in others) for others in awaited)

        def rank(item: Item) -> tuple[bool, float, int]:
            return attempt.error(item, -item.truth) > 1, item.lateness, order.get(item, 0)

        unsettled = [item for item in self._ways if item not in settled]
        return sorted([item for item in unsettled if not waits(item)] or unsettled, key=rank)
