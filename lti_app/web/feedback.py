"""An attempt's stored marks, in the order in which a student should read them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from castig_xl.exercises import Step


class Remark(NamedTuple):
    step: str
    label: str
    text: str


class Feedback(NamedTuple):
    """`wrong` begins with the step to start from. `carried` are those that follow through."""

    wrong: Sequence[Remark]
    carried: Sequence[Remark]
    conventions: Sequence[str]


def feedback_of(steps: Sequence[Step], marks: Mapping[str, Any]) -> Feedback:
    """Where the marks do not say which wrong step came first in the working, it is the first on the page."""
    order = sorted((step.id for step in steps if step.id in marks), key=lambda id: "first" not in marks[id])

    def remarks(verdict: str) -> list[Remark]:
        chosen = (step for step in order if marks[step]["verdict"] == verdict)
        return [Remark(step, marks[step]["label"], marks[step]["feedback"]) for step in chosen]

    conventions = [sentence for mark in marks.values() for sentence in mark.get("conventions", ())]
    return Feedback(remarks("wrong"), remarks("follow-through"), conventions)
