"""Whether each entry earns its marks, and what the student is told of it."""

from collections.abc import Hashable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from castig_xl.errors import listed
from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.diagnosis import likely_mistakes
from castig_xl.exercises.marking.effortless_entries import EffortlessEntries
from castig_xl.exercises.marking.follow_through import FollowThrough, Reason
from castig_xl.exercises.marking.joints import Joints
from castig_xl.exercises.scheme.items import Item, truth_of
from castig_xl.exercises.scheme.mistakes import HABITS, Slip
from castig_xl.exercises.steps import StepKind

RIGHT, FOLLOWS, WRONG, BLANK, UNREADABLE = "right", "follow-through", "wrong", "blank", "unreadable"
MOST_SLIPS_UNAIDED = 3
# The method itself writes these with the dummy load in them.
_MAY_HOLD_DUMMY = (StepKind.FORCES, StepKind.REACTIONS, StepKind.RELEASED)
_BY_CONVENTION = (StepKind.FORCES, StepKind.UNIT_FORCES, StepKind.RELEASED)


class Verdict(NamedTuple):
    verdict: str
    earns: bool = False
    feedback: str = ""
    mistake: str = ""


class Judge:
    """To be asked about the steps in order."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._joints = attempt, Joints(attempt)
        self._follow_through = FollowThrough(attempt, self._joints)
        self._effortless = effortless = EffortlessEntries(attempt, self._follow_through)
        self._mistakes = cache(
            lambda item: [] if effortless.is_trivial(item) else likely_mistakes(attempt, item)
        )
        self._habits: dict[Hashable, Item] = {}
        self._column_habits: dict[str, Hashable] = {}

    def verdict(self, item: Item) -> Verdict:
        attempt, entry = self._attempt, self._attempt.entries.get(item)
        if entry is None:
            return Verdict(BLANK)
        if entry.reading.problem:
            return Verdict(UNREADABLE, feedback=entry.reading.problem)
        if item.step.kind == StepKind.CHOICE:
            return Verdict(RIGHT, True)
        if item in attempt.right:
            found = Verdict(RIGHT, True)
            if self._effortless.is_lucky(item):
                found = Verdict(RIGHT, False, "This earns its marks once other steps show some working.")
        else:
            found = self._not_right(item)
        if found.earns and entry.holds_dummy and item.step.kind not in _MAY_HOLD_DUMMY:
            return self._charged(item, [Slip("dummy", item.truth)])
        return found

    def _not_right(self, item: Item) -> Verdict:
        if reason := self._follow_through.reasons.get(item):
            return self._followed(item, reason)
        found = self._charged(item, self._mistakes(item))
        joint = self._joints.out_of_balance(item) if item.step.kind != StepKind.REACTIONS else ""
        if joint and not found.earns:
            feedback = f"{found.feedback} With your forces, joint {joint} is not in equilibrium."
            return found._replace(feedback=feedback, mistake=found.mistake or "equilibrium")
        return found

    def _followed(self, item: Item, reason: Reason) -> Verdict:
        effortless = self._effortless
        if (
            effortless.is_trivial(item)
            or effortless.are_trivial(reason.inputs)
            or self._is_bare_copy(item, reason.inputs)
        ):
            return Verdict(
                WRONG, feedback="This rests on zeros or other trivial values, which earn nothing later."
            )
        if self._is_invented:
            return Verdict(
                WRONG, feedback="This follows from your earlier values, but none of those is right."
            )
        if reason.balanced:
            return Verdict(
                FOLLOWS, True, "Right, given your own earlier forces: it is in equilibrium with them."
            )
        sources = dict.fromkeys(self._attempt.entered(reason.inputs))
        wrong = [source.step.label for source in sources if source not in self._attempt.right]
        return Verdict(
            FOLLOWS, True, f"Right, given your own earlier values{f': {listed(wrong, 3)}' * bool(wrong)}."
        )

    def _is_bare_copy(self, item: Item, sources: Sequence[Item]) -> bool:
        """Of a wrong value that no mistake explains, on a sheet with nothing else to show."""
        copied = (
            source for source in self._attempt.entered(sources) if self._effortless.is_copy(item, source)
        )
        return not self._effortless.earnest and any(
            self._is_bare_copy(source, reason.inputs)
            if (reason := self._follow_through.reasons.get(source))
            else not (self._mistakes(source) or source in self._effortless.worked_on)
            for source in copied
        )

    @cached_property
    def _is_astray(self) -> bool:
        """Nothing is right, and no one slip explains that."""
        if any(item.step.kind != StepKind.DEGREE for item in self._effortless.earnest):
            return False
        return (
            len({self._habit(item, self._mistakes(item)) or item for item in self._follow_through.slips}) > 1
        )

    @cached_property
    def _is_invented(self) -> bool:
        """Astray by too many errors for slips, or as a whole solution multiplied by some number."""
        attempt = self._attempt
        worked = [item for item in attempt.wrong if item.step.kind != StepKind.DEGREE]
        return self._is_astray and (
            len(self._follow_through.slips) > MOST_SLIPS_UNAIDED
            or attempt.common_factor(worked, truth_of) is not None
        )

    def _habit(self, item: Item, slips: list[Slip]) -> Hashable:
        """The same for entries that repeat one slip; None for a slip of its own."""
        if item.step.kind == StepKind.TYPED:
            return None
        if item.column not in self._column_habits:
            self._column_habits[item.column] = self._column_habit(item)
        shared = None if item.is_zero else self._column_habits[item.column]
        return shared or _named_habit(item, slips)

    def _column_habit(self, item: Item) -> Hashable:
        """A whole column out by one factor, as from a wrong E or the opposite sign convention."""
        attempt = self._attempt
        column = [other for other in attempt.scheme.asked if other.column == item.column]
        if any(other in attempt.typed and self._effortless.is_trivial(other) for other in column):
            return None
        for expected in (truth_of, attempt.worked):
            if (factor := attempt.common_factor(column, expected)) is not None:
                opposite = item.step.kind in _BY_CONVENTION and np.allclose(factor, -1, rtol=0.01)
                named = (_named_habit(other, self._mistakes(other)) for other in column if not other.is_zero)
                return ("convention",) if opposite else next(filter(None, named), item.column)
        return None

    def _charged(self, item: Item, slips: list[Slip]) -> Verdict:
        code, habit = slips[0].code if slips else "", self._habit(item, slips)
        first = self._habits.setdefault(habit, item) if habit else item
        if first is not item and not (self._is_astray or self._is_bare_copy(item, [first])):
            return Verdict(FOLLOWS, True, f"The same slip as in {first.step.label}, charged only once.", code)
        feedback = " Or else: ".join(slip.feedback for slip in slips[:2]) or "This is not right."
        return Verdict(WRONG, False, feedback, code)


def _named_habit(item: Item, slips: list[Slip]) -> Hashable:
    if not slips or slips[0].code not in HABITS:
        return None
    return slips[0].code, slips[0].factor, None if slips[0].code == "dummy" else item.step.kind
