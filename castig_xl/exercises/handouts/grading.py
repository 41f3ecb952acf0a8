"""Marking worksheet files, and noticing those that are not as they were issued."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from castig_xl.budget import time_limit
from castig_xl.errors import CastigError, listed
from castig_xl.exercises.authoring.exercise import Exercise
from castig_xl.exercises.authoring.shipped import library_exercise
from castig_xl.exercises.entries.interpreting import answer_key
from castig_xl.exercises.handouts.changed_data import changed_data
from castig_xl.exercises.handouts.class_list import ListedStudent
from castig_xl.exercises.handouts.feedback import hint_text
from castig_xl.exercises.handouts.filled_sheets import Filled, read_filled
from castig_xl.exercises.handouts.hidden_record import Record
from castig_xl.exercises.hinting.hints import hints
from castig_xl.exercises.marking.marks import Marking, mark
from castig_xl.exercises.variants import Variant, variant

MOST_SECONDS = 30
Kept = Callable[[str], str]  # from a fingerprint to the tables that the teacher kept, if any


@dataclass
class Graded:
    """`basis` is what it was marked against: "library", "exercise", or the "kept" or "worksheet" copy."""

    file: str
    filled: Filled
    variant: Variant
    marking: Marking
    basis: str
    notices: list[str] = field(default_factory=list)

    @property
    def student(self) -> ListedStudent:
        record = self.filled.record
        return ListedStudent(self.filled.student, record.student_id, record.class_seed)

    def json(self) -> dict[str, Any]:
        marks, found = self.marking.json(), hints(self.variant, self.filled.entries)
        return marks | {
            "steps": [step | {"hint": hint_text(found, step["id"])} for step in marks["steps"]],
            "hint": hint_text(found, ""),
            "file": self.file,
            "student": self.student.name,
            "exercise": self.variant.exercise.name,
            "fingerprint": self.filled.record.fingerprint,
            "seed": self.variant.seed,
            "basis": self.basis,
            "notices": self.notices,
        }


def grade(data: bytes, filename: str, exercise: Exercise | None = None, kept: Kept | None = None) -> Graded:
    """Against the data as issued, whatever the sheet now shows. With `exercise`, against that one only."""
    filled = read_filled(data, filename)
    record = filled.record
    if record.reference or record.seed is None:
        raise CastigError("This worksheet was issued by an LMS, which alone can mark it. Upload it there.")
    issued = ListedStudent(record.student, record.student_id, record.class_seed)
    if record.class_seed is not None and issued.seed != record.seed:
        raise CastigError(
            "Its seed is not the one issued to this student: the hidden record has been altered."
        )
    found, basis = _exercise(record, exercise, kept)
    with time_limit(MOST_SECONDS):
        drawn = variant(found, record.seed)
        # A blank choice means what the sheet suggests, even if a later release would suggest another.
        usual = answer_key(drawn)
        entries = {name: text for name, text in record.suggested.items() if text != usual.get(name)}
        entries |= {name: text for name, text in filled.entries.items() if text}
        graded = Graded(filename, filled, drawn, mark(drawn, entries), basis)
    graded.notices += [*filled.notices, *_changes(filled, drawn)]
    shipped = library_exercise(record.exercise)
    if exercise is None and shipped and shipped.fingerprint != record.fingerprint:
        graded.notices.append(f"This is not the library's {shipped.name}, but an exercise of the same name.")
    return graded


def _exercise(record: Record, named: Exercise | None, kept: Kept | None) -> tuple[Exercise, str]:
    if named is not None:
        if named.fingerprint != record.fingerprint:
            raise CastigError(
                f"It was not made from {named.filename} as that is now: its fingerprint is "
                f"{record.fingerprint[:16]}, not {named.fingerprint}."
            )
        return named, "exercise"
    shipped = library_exercise(record.exercise)
    if shipped and shipped.fingerprint == record.fingerprint:
        return shipped, "library"
    if kept and (exercise := record.exercise_in(kept(record.fingerprint))):
        return exercise, "kept"
    if (exercise := record.exercise_in(record.tables)) is None:
        raise CastigError(
            "The worksheet does not hold the whole exercise: either it was altered, or it has typed steps, "
            "which stay on the computer that issued it. Mark it there, or give the file with --exercise."
        )
    return exercise, "worksheet"


def _changes(filled: Filled, drawn: Variant) -> Iterator[str]:
    if changed := changed_data(filled, drawn):
        yield f"The given data was changed ({listed(changed, 4)}). It is marked against the data as issued."
    if gone := [step.label for step in drawn.steps if step.id not in filled.entries]:
        yield f"Rows have been deleted, so these count as blank: {listed(gone, 4)}."
