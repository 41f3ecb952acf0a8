"""Whether each entry of an attempt earns its marks, and what the student is told of it."""

from functools import cache, cached_property, partial
from math import fsum
from typing import NamedTuple

from castig_xl.errors import listed
from castig_xl.exercises.authoring.settings import STRICT
from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.diagnosis import likely_mistakes
from castig_xl.exercises.marking.follow_through import FollowThrough, Reason
from castig_xl.exercises.marking.habits import repeats
from castig_xl.exercises.marking.honesty import Flaw, Honesty
from castig_xl.exercises.marking.joints import Joints
from castig_xl.exercises.marking.resemblance import resemblance
from castig_xl.exercises.scheme.conventions import Convention
from castig_xl.exercises.scheme.items import Item
from castig_xl.exercises.scheme.mistakes import Slip
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.steps import StepKind

RIGHT, FOLLOWS, WRONG, BLANK, UNREADABLE = "right", "follow-through", "wrong", "blank", "unreadable"
STRICT_CHARGE = 1.0
_STRICT = "This exercise asks for the sheet's origins and signs. Using others costs one mark."
_MORE_OF_THE_CHARGE = "Part of the one mark for using other origins or signs is taken here."
# The method itself writes these with the dummy load in them.
_MAY_HOLD_DUMMY = (StepKind.FORCES, StepKind.REACTIONS, StepKind.RELEASED)
_FLAW_CODES = {Flaw.DIMENSION: "dimension", Flaw.UNLOADED: "unloaded"}


class Verdict(NamedTuple):
    verdict: str
    marks: float = 0.0
    feedback: str = ""
    mistake: str = ""


class Judge:
    """`slips` are the wrong entries that follow from no other, in the order of working."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self._joints = attempt, Joints(attempt)
        follow_through = FollowThrough(attempt, self._joints)
        self.slips, self._reasons = follow_through.slips, follow_through.reasons
        self._mistakes = cache(partial(likely_mistakes, attempt, self._joints))

    @cached_property
    def _with_dummy(self) -> list[Item]:
        attempt = self.attempt
        typed = (item for item in attempt.scheme.asked if item in attempt.typed)
        return [i for i in typed if attempt.entries[i].holds_dummy and i.step.kind not in _MAY_HOLD_DUMMY]

    @cached_property
    def _repeats(self) -> dict[Item, Item]:
        return repeats(self.attempt, self.slips, self._mistakes)

    @cached_property
    def _honesty(self) -> Honesty:
        return Honesty(self.attempt, self.slips, self._repeats, self._mistakes)

    @property
    def flaws(self) -> dict[Item, Flaw]:
        return self._honesty.flaws

    @cached_property
    def unexplained(self) -> int:
        """The slips, and the right entries that do not come from the wrong ones before them."""
        attempt = self.attempt
        changed = (item for item in attempt.right if attempt.worked(item) is not item.truth)
        lucky = [item for item in changed if not attempt.right.issuperset(attempt.script.sources(item))]
        return len(self.slips) + sum(not attempt.comes_from_its_inputs(item) for item in lucky)

    @cached_property
    def verdicts(self) -> dict[Item, Verdict]:
        found = {item: self._verdict(item) for item in self.attempt.scheme.asked}
        for item, phrases in self.departures.items():
            if phrases:
                feedback = f"{found[item].feedback} Marked with {listed(phrases, 6)}.".strip()
                found[item] = found[item]._replace(feedback=feedback)
        if self.departures and self.attempt.scheme.settings.conventions == STRICT:
            found |= self._strict_charge(found)
        return found

    def _strict_charge(self, found: dict[Item, Verdict]) -> dict[Item, Verdict]:
        """From the first step in another convention, and from the next if that is worth less."""
        owed, charged = STRICT_CHARGE, dict[Item, Verdict]()
        for item in self.departures:
            if (charge := min(owed, found[item].marks)) > 1e-9:
                owed -= charge
                why = _MORE_OF_THE_CHARGE if charged else _STRICT
                feedback = f"{found[item].feedback} {why}".strip()
                charged[item] = Verdict(WRONG, found[item].marks - charge, feedback, "convention")
        return charged

    @cached_property
    def marks(self) -> float:
        return fsum(verdict.marks for verdict in self.verdicts.values())

    @cached_property
    def steps_lost(self) -> int:
        return sum(self._verdict(item).marks < item.step.marks for item in self.attempt.typed)

    @cached_property
    def departures(self) -> dict[Item, list[str]]:
        """The entries that are in another convention, each with those that it is the first to show."""
        attempt, script = self.attempt, self.attempt.script
        told: set[Convention] = set()
        found = {}
        for item in attempt.scheme.asked if attempt.taken else ():
            if item in attempt.typed and item in script.conventions.of and not script.is_zero(item):
                own = [each for each in script.conventions.of[item].conventions if each in attempt.taken]
                if own and (attempt.readings[item] is not script.reading(item, {}) or len(own) > 1):
                    found[item] = [each.phrase(attempt.taken[each]) for each in own if each not in told]
                    told.update(own)
        return found

    def _verdict(self, item: Item) -> Verdict:
        attempt, entry = self.attempt, self.attempt.entries.get(item)
        if entry is None:
            return self._blank(item)
        if entry.reading.problem:
            return Verdict(UNREADABLE, feedback=entry.reading.problem)
        if item.step.kind == StepKind.CHOICE:
            return Verdict(RIGHT, item.step.marks)
        if item in attempt.right:
            found = Verdict(RIGHT, item.step.marks)
            if item in self._honesty.fillers:
                found = Verdict(RIGHT, 0.0, "This earns its marks once other steps show some working.")
        else:
            found = self._not_right(item)
        return self._dummy_left_in(item) if found.marks and item in self._with_dummy else found

    def _blank(self, item: Item) -> Verdict:
        """Least work goes from the released forces straight to the redundants."""
        scheme = self.attempt.scheme
        if item.step.kind == StepKind.FLEXIBILITY and scheme.settings.says_least_work and self._is_least_work:
            return Verdict(
                FOLLOWS, item.step.marks, "Not needed, since you found the redundants by least work."
            )
        return Verdict(BLANK)

    @cached_property
    def _is_least_work(self) -> bool:
        """Whether each redundant follows, or has a known mistake. A guess shows no integrals."""
        attempt = self.attempt
        redundants = [item for item in attempt.scheme.asked if item.step.kind == StepKind.REDUNDANTS]
        if not redundants or not all(item in attempt.typed for item in redundants):
            return False
        if any(item in self._honesty.fillers or item in self._rests_on for item in redundants):
            return False
        return all(self._mistakes(item) for item in redundants if item in self.slips)

    def _dummy_left_in(self, item: Item) -> Verdict:
        if item is not self._with_dummy[0]:
            return _repeated(item, self._with_dummy[0], "dummy")
        return Verdict(WRONG, 0.0, Slip("dummy", item.truth).feedback, "dummy")

    def _not_right(self, item: Item) -> Verdict:
        reason, source = self._reasons.get(item), self._rests_on.get(item)
        if reason and source:
            why = self.flaws[source].value
            feedback = f"This rests on {source.step.label}. Nothing follows from that, because {why}."
            return Verdict(WRONG, 0.0, feedback)
        if reason:
            return self._followed(item, reason)
        slips = self._told(item)
        code = slips[0].code if slips else ""
        if item in self._repeats and self._may_repeat(item, code):
            return _repeated(item, self._repeats[item], code)
        feedback = " Or else: ".join(slip.feedback for slip in slips[:2]) or self._where_to_look(item)
        joint = next((each.joint for each in self._joints.failing(item) if each.joint), "")
        if joint and item.step.kind != StepKind.REACTIONS and code != "unloaded":
            feedback += f" With your forces, joint {joint} is not in equilibrium."
            code = code or "equilibrium"
        return Verdict(WRONG, 0.0, feedback, code)

    def _where_to_look(self, item: Item) -> str:
        """For a slip that no mistake explains."""
        attempt = self.attempt
        if item.variable and isinstance(item.row, Varying):
            return resemblance(attempt, item, item.row).value
        if item.step.kind == StepKind.REACTIONS and self._joints.failing(item):
            return "Your reactions do not balance the loads. Check each sum of forces and of moments."
        if sources := attempt.script.sources(item):
            return f"This does not follow from your {listed([each.step.label for each in sources], 3)}."
        return "This is not right."

    def _told(self, item: Item) -> list[Slip]:
        """The mistakes to name. In a column that is invented, one that fits is chance."""
        flaw, slips = self.flaws.get(item), self._mistakes(item)
        if flaw == Flaw.UNLOADED or (flaw == Flaw.DIMENSION and not slips):
            return [Slip(_FLAW_CODES[flaw], item.truth)]
        if flaw == Flaw.INVENTED:
            return []
        first = self._repeats.get(item, item)
        alike = [first, *(other for other, earlier in self._repeats.items() if earlier is first)]
        common = set.intersection(*({slip.code for slip in self._mistakes(other)} for other in alike))
        # A product has no ½ to forget, so a member that is twice as stiff is the better reason.
        if "stiffness" in common and item.step.kind != StepKind.ENERGIES:
            common -= {"half-missing", "half-extra"}
        return [slip for slip in slips if slip.code in common]

    def _may_repeat(self, item: Item, code: str) -> bool:
        """Products that all lack their stiffness are one slip, though their sum does not follow."""
        if not self._rests_on.keys().isdisjoint(self.attempt.script.sources(item)):
            return False
        return code == "no-stiffness" or not self.flaws.keys() & {item, self._repeats[item]}

    @cached_property
    def _rests_on(self) -> dict[Item, Item]:
        """For each wrong entry that is flawed or comes from one that is, that flawed entry."""
        attempt, found = self.attempt, {item: item for item in self.flaws}
        count = 0
        while count < (count := len(found)):
            for item in (item for item in attempt.wrong if item not in found):
                # A slip made on top of flawed working does not make it honest.
                reason = self._reasons.get(item)
                sources = reason.inputs if reason else attempt.script.sources(item)
                if source := next((found[each] for each in sources if each in found), None):
                    found[item] = source
        return found

    def _followed(self, item: Item, reason: Reason) -> Verdict:
        if reason.balanced:
            feedback = "Right, given your own earlier forces: it is in equilibrium with them."
        else:
            wrong = [source.step.label for source in reason.inputs if source not in self.attempt.right]
            feedback = f"Right, given your own earlier values: {listed(wrong, 3)}."
        return Verdict(FOLLOWS, item.step.marks, feedback)


def _repeated(item: Item, first: Item, code: str) -> Verdict:
    return Verdict(
        FOLLOWS, item.step.marks, f"The same slip as in {first.step.label}, charged only once.", code
    )
