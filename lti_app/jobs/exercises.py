"""Posing, reading and marking an exercise."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from castig_xl import exercises
from castig_xl.drawing.problem import problem_scene
from castig_xl.drawing.svg import svg
from castig_xl.errors import CastigError
from castig_xl.exercises.handouts.filled_sheets import read_filled
from castig_xl.exercises.handouts.workbook import worksheet_bytes
from castig_xl.report.page import report_fragment
from castig_xl.report.tabular import table_html
from lti_app.untrusted import storable

_SEEDS_CHECKED = 12
# Drawn small, so that its lettering need not shrink on a phone or beside the table.
_FIGURE_ROOM = (270, 190)


@dataclass(frozen=True)
class ExerciseFile:
    """It may hold the answers, so it never goes to a browser."""

    id: str
    title: str
    filename: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Listed:
    topic: str
    file: ExerciseFile


@dataclass(frozen=True)
class EntryNote:
    """What is said under an entry: how it was read, or why it could not be."""

    text: str
    unreadable: bool


@dataclass(frozen=True)
class QuestionView:
    """All that a student is shown before any marking. `figure` and `given` are markup."""

    title: str
    paragraphs: Sequence[str]
    figure: str
    given: str
    conventions: Sequence[str]
    parts: Sequence[exercises.Part]


@dataclass(frozen=True)
class Marked:
    """`marks` is stored, and has by step id all that the pages show, so old work needs no marking again."""

    score: float
    entries: dict[str, str]
    marks: dict[str, Any]
    unreadable: bool


@dataclass(frozen=True)
class WorkedSolution:
    key: dict[str, str]
    html: str


def library() -> dict[str, Listed]:
    return {
        each.name: Listed(
            each.topic,
            ExerciseFile(hashlib.sha256(each.source).hexdigest(), each.title, each.filename, each.source),
        )
        for each in exercises.library()
    }


def vet(content: bytes, filename: str, seconds: float) -> tuple[str, Sequence[str]]:
    """The title and warnings of a teacher's file. One that students could not do is refused."""
    exercise = exercises.load_exercise(content, filename)
    check = exercises.check_exercise(exercise, _SEEDS_CHECKED, seconds)
    if not check.ok:
        raise CastigError("\n".join(check.errors))
    return storable(exercise.title), check.warnings


def question(file: ExerciseFile, seed: int) -> QuestionView:
    variant = _variant(file, seed)
    solution = exercises.solved(variant)
    return QuestionView(
        variant.title,
        variant.prompt.split("\n"),
        svg(problem_scene(solution, room=_FIGURE_ROOM)) if solution else "",
        "".join(map(table_html, variant.given)),
        variant.conventions,
        [_without_empty_columns(part) for part in variant.parts],
    )


def readings(file: ExerciseFile, seed: int, entries: dict[str, str]) -> dict[str, EntryNote]:
    variant = _variant(file, seed)
    units = {step.id: step.unit for step in variant.steps}
    found = {}
    for step, reading in exercises.read_entries(variant, _asked(variant, entries)).items():
        plain = reading.read_as in ("", entries[step], f"{entries[step]} {units[step]}")
        text = reading.problem or ("" if plain else f"Read as {reading.read_as}")
        found[step] = EntryNote(text, bool(reading.problem))
    return found


def mark(file: ExerciseFile, seed: int, entries: dict[str, str]) -> Marked:
    variant = _variant(file, seed)
    entries = _asked(variant, entries)
    marking = exercises.mark(variant, entries)
    marks = {
        step.id: {
            "label": step.label,
            "verdict": step.verdict,
            "marks": step.marks,
            "out_of": step.out_of,
            "feedback": step.feedback,
            "mistake": exercises.MISTAKES.get(step.mistake, ""),
        }
        for step in marking.steps
    }
    # Rounded, so that a sum of weights gives exactly 1 for full marks.
    return Marked(round(marking.score, 9), entries, marks, marking.unreadable)


def worked_solution(file: ExerciseFile, seed: int, entries: dict[str, str], seconds: float) -> WorkedSolution:
    variant = _variant(file, seed)
    entries = _asked(variant, entries)
    solution = exercises.solved_as_chosen(variant, entries)
    html = report_fragment(solution, heading_level=3, seconds=seconds) if solution else ""
    return WorkedSolution(exercises.answer_key(variant, entries), html)


def worksheet(file: ExerciseFile, seed: int, entries: dict[str, str], reference: str) -> bytes:
    variant = _variant(file, seed)
    return worksheet_bytes(variant, _asked(variant, entries), reference=reference)


def filled_entries(content: bytes, filename: str, reference: str) -> tuple[dict[str, str], Sequence[str]]:
    """A worksheet's entries, and what the reader has to say about them."""
    filled = read_filled(content, filename)
    if filled.reference != reference:
        raise CastigError(
            "That worksheet is for another exercise, or has other numbers. Download the one on this page."
        )
    return filled.entries, filled.notices


def _variant(file: ExerciseFile, seed: int) -> exercises.Variant:
    return exercises.variant(exercises.load_exercise(file.content, file.filename), seed)


def _asked(variant: exercises.Variant, entries: dict[str, str]) -> dict[str, str]:
    return {step.id: entries[step.id] for step in variant.steps if step.id in entries}


def _without_empty_columns(part: exercises.Part) -> exercises.Part:
    kept = [column for column in range(len(part.headers)) if any(row[column] for row in part.rows)]
    rows = tuple(tuple(row[column] for column in kept) for row in part.rows)
    return replace(part, headers=tuple(part.headers[column] for column in kept), rows=rows)
