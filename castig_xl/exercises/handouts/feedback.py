"""The order in which a student reads their feedback: the first wrong step leads, and the rest follows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from castig_xl.errors import listed
from castig_xl.exercises.marking.marks import MarkedStep, Marking
from castig_xl.exercises.marking.verdicts import FOLLOWS, UNREADABLE, WRONG
from castig_xl.exercises.showing.wording import label_text

_MOST_NAMED = 4


class Feedback(NamedTuple):
    """`faults` are the wrong and unreadable steps, with the one to start from first."""

    faults: Sequence[MarkedStep]
    carried: Sequence[MarkedStep]

    @staticmethod
    def of(marking: Marking) -> "Feedback":
        faults = [step for step in marking.steps if step.verdict in (WRONG, UNREADABLE)]
        faults.sort(key=lambda step: step.id != marking.first_wrong)
        return Feedback(faults, [step for step in marking.steps if step.verdict == FOLLOWS])

    def fault_lines(self) -> list[str]:
        lines = [remark(step) for step in self.faults]
        return [f"Start here. {line}" for line in lines[:1]] + lines[1:]

    def carried_line(self) -> str:
        """In place of a remark on each step that follows through."""
        if not self.carried:
            return ""
        labels = listed((label_text(step.label) for step in self.carried), _MOST_NAMED)
        if len(self.carried) == 1:
            return f"1 step follows from your own working, and earns its marks: {labels}."
        return f"{len(self.carried)} steps follow from your own working, and earn their marks: {labels}."


def remark(step: MarkedStep) -> str:
    read = f" (read as {label_text(step.read_as)})" if step.read_as else ""
    return f"{label_text(step.label)}{read}: {label_text(step.feedback) or 'This is not right.'}"


def hint_text(hints: Mapping[str, Sequence[str]], step: str) -> str:
    return " ".join(map(label_text, hints.get(step, ())))
