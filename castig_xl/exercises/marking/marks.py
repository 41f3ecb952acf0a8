"""Marks and feedback. Neither holds any value but the student's own."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from math import fsum
from typing import Any

import numpy as np

from castig_xl.exercises.entries.interpreting import Entry, entries_of
from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.verdicts import UNREADABLE, WRONG, Judge
from castig_xl.exercises.scheme.items import Item, size_of
from castig_xl.exercises.variants import Variant


@dataclass(frozen=True)
class MarkedStep:
    """`mistake` is a key of MISTAKES, or ""."""

    id: str
    label: str
    entry: str
    read_as: str
    verdict: str
    marks: float
    out_of: float
    mistake: str
    feedback: str


@dataclass(frozen=True)
class Marking:
    """`conventions` says where the working departs from the sheet's. `first_wrong` is a step's id, or ""."""

    score: float
    steps: tuple[MarkedStep, ...]
    conventions: tuple[str, ...] = ()
    first_wrong: str = ""

    @property
    def marks(self) -> float:
        return fsum(step.marks for step in self.steps)

    @property
    def out_of(self) -> float:
        return fsum(step.out_of for step in self.steps)

    @property
    def unreadable(self) -> bool:
        """Whether some entry could not be read, so that the attempt should not count."""
        return any(step.verdict == UNREADABLE for step in self.steps)

    def json(self) -> dict[str, Any]:
        return {"score": self.score, "steps": [asdict(step) for step in self.steps]}


def mark(variant: Variant, typed: Mapping[str, str]) -> Marking:
    """`typed` is by step id; a step that is missing is blank."""
    scheme, entries = entries_of(variant, typed)
    steps = []
    with np.errstate(all="ignore"):
        entries = {item: _likelier(item, entry) for item, entry in entries.items()}
        judge = Judge(Attempt(scheme, entries))
        for item in scheme.asked:
            step, entry, found = item.step, entries.get(item), judge.verdict(item)
            text, read_as = (entry.text, entry.reading.read_as) if entry else ("", "")
            marks = step.marks if found.earns else 0.0
            steps.append(
                MarkedStep(
                    step.id,
                    step.label,
                    text,
                    read_as,
                    found.verdict,
                    marks,
                    step.marks,
                    found.mistake,
                    found.feedback,
                )
            )
    score = fsum(step.marks for step in steps) / fsum(step.out_of for step in steps)
    return Marking(score, tuple(steps), (), next((step.id for step in steps if step.verdict == WRONG), ""))


def _likelier(item: Item, entry: Entry) -> Entry:
    """Two readings, as of 2,651, are far apart: take the one of the right order of size."""

    def distance(reading: Entry) -> float:
        assert reading.value is not None
        return float(np.abs(np.log(size_of(reading.value) / size_of(item.truth))).max())

    return min((_likelier(item, each) for each in entry.readings), key=distance, default=entry)
