"""Marks and feedback. Neither holds any value but the student's own."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from math import fsum
from typing import Any

import numpy as np

from castig_xl.errors import listed
from castig_xl.exercises.entries.interpreting import Entry, entries_of
from castig_xl.exercises.marking.convention_search import judged
from castig_xl.exercises.marking.script import Script
from castig_xl.exercises.marking.verdicts import UNREADABLE, WRONG, Verdict
from castig_xl.exercises.steps import Step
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
        return {
            "score": self.score,
            "steps": [asdict(step) for step in self.steps],
            "conventions": list(self.conventions),
            "first_wrong": self.first_wrong,
        }


def mark(variant: Variant, typed: Mapping[str, str]) -> Marking:
    """`typed` is by step id, and by the id of any declaration. A step that is missing is blank."""
    scheme, entries = entries_of(variant, typed)
    with np.errstate(all="ignore"):
        script = Script(scheme, entries)
        judge = judged(script, script.conventions.declared(typed))
        verdicts = judge.verdicts
    steps = tuple(_marked(item.step, script.entries.get(item), found) for item, found in verdicts.items())
    score = fsum(step.marks for step in steps) / fsum(step.out_of for step in steps)
    phrases = [phrase for each in judge.departures.values() for phrase in each]
    conventions = (f"Your working was marked with {listed(phrases, 20)}.",) if phrases else ()
    wrong = [item for item, found in verdicts.items() if found.verdict == WRONG]
    first = next((item for item in wrong if item in judge.slips), wrong[0] if wrong else None)
    return Marking(score, steps, conventions, first.step.id if first else "")


def _marked(step: Step, entry: Entry | None, found: Verdict) -> MarkedStep:
    return MarkedStep(
        step.id,
        step.label,
        entry.text if entry else "",
        entry.reading.read_as if entry else "",
        found.verdict,
        found.marks,
        step.marks,
        found.mistake,
        found.feedback,
    )
