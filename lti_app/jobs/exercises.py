"""Posing, reading and marking an exercise."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from markupsafe import Markup, escape

from castig_xl import exercises
from castig_xl.drawing.svg import svg
from castig_xl.errors import CastigError
from castig_xl.exercises.figure import figure_scene
from castig_xl.exercises.handouts.filled_sheets import read_filled
from castig_xl.exercises.handouts.workbook import worksheet_bytes
from castig_xl.exercises.showing import plain
from castig_xl.exercises.showing.typeset import as_html, echo_html, key_html, label_html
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
    """What is said under an entry: how it was read, or why it could not be. `html` is `text`, typeset."""

    text: str
    html: str
    unreadable: bool


@dataclass(frozen=True)
class QuestionView:
    """All that a student is shown before any marking. `hints` are by step id, with "" for the whole."""

    title: str
    paragraphs: Sequence[Markup]
    figure: Markup
    caption: str
    figure_in_words: Markup
    given: Markup
    conventions: Sequence[str]
    parts: Sequence[exercises.Part]
    declarations: Sequence[exercises.Declaration]
    hints: dict[str, Markup]

    @property
    def steps(self) -> list[exercises.Step]:
        return [step for part in self.parts for step in part.steps]

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {step.id: number for number, step in enumerate(self.steps, 1)}


@dataclass(frozen=True)
class Marked:
    """`marks` is stored, and has by step id all that the pages show, so old work needs no marking again.

    The first wrong step also has "first", and the first step "conventions". Older marks have neither.
    """

    score: float
    entries: dict[str, str]
    marks: dict[str, Any]
    unreadable: bool


@dataclass(frozen=True)
class WorkedSolution:
    key: dict[str, Markup]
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


def question(file: ExerciseFile, seed: int, choices: dict[str, str]) -> QuestionView:
    """The figure and the hints are for the redundants named in `choices`."""
    variant = _variant(file, seed)
    scene = figure_scene(variant, choices, _FIGURE_ROOM)
    hints = exercises.hints(variant, choices)
    return QuestionView(
        variant.title,
        [as_html(paragraph) for paragraph in variant.prompt.split("\n")],
        Markup(svg(scene) if scene else ""),
        scene.note if scene else "",
        Markup().join(map(table_html, variant.tables.in_words())),
        Markup().join(map(table_html, variant.given)),
        variant.conventions,
        [_without_empty_columns(part) for part in variant.parts],
        variant.declarations,
        {step: Markup(" ").join(map(label_html, texts)) for step, texts in hints.items()},
    )


def readings(file: ExerciseFile, seed: int, entries: dict[str, str]) -> dict[str, EntryNote]:
    variant = _variant(file, seed)
    units = {step.id: step.unit for step in variant.steps}
    found = exercises.read_entries(variant, _asked(variant, entries))
    return {step: _note(reading, entries[step], units[step]) for step, reading in found.items()}


def _note(reading: exercises.Interpretation, typed: str, unit: str) -> EntryNote:
    if reading.problem:
        return EntryNote(reading.problem, escape(reading.problem), unreadable=True)
    read_as = plain.quantity(reading.read_as)
    is_formula = reading.expression is not None and bool(reading.expression.symbols)
    if not is_formula and read_as in ("", typed, f"{typed} {plain.formula(unit)}"):
        return EntryNote("", "", unreadable=False)
    html = echo_html(reading.read_as, reading.expression, reading.unit)
    return EntryNote(f"Read as {read_as}", Markup("Read as ") + html, unreadable=False)


def mark(file: ExerciseFile, seed: int, entries: dict[str, str]) -> Marked:
    variant = _variant(file, seed)
    entries = _asked(variant, entries)
    marking = exercises.mark(variant, entries)
    marks: dict[str, dict[str, Any]] = {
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
    if marking.first_wrong:
        marks[marking.first_wrong]["first"] = True
    if marking.conventions:
        marks[marking.steps[0].id]["conventions"] = list(marking.conventions)
    # Rounded, so that a sum of weights gives exactly 1 for full marks.
    return Marked(round(marking.score, 9), entries, marks, marking.unreadable)


def worked_solution(file: ExerciseFile, seed: int, entries: dict[str, str], seconds: float) -> WorkedSolution:
    variant = _variant(file, seed)
    entries = _asked(variant, entries)
    solution = exercises.solved_as_chosen(variant, entries)
    html = report_fragment(solution, heading_level=3, seconds=seconds) if solution else ""
    key = exercises.answer_key(variant, entries)
    return WorkedSolution({step.id: key_html(key[step.id], step.form) for step in variant.steps}, html)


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
    """The entries for its steps, and the conventions that the student has declared."""
    declared = [each.id for each in variant.declarations if entries.get(each.id) in each.options]
    return {
        name: entries[name] for name in (*(step.id for step in variant.steps), *declared) if name in entries
    }


def _without_empty_columns(part: exercises.Part) -> exercises.Part:
    kept = [column for column in range(len(part.headers)) if any(row[column] for row in part.rows)]
    rows = tuple(tuple(row[column] for column in kept) for row in part.rows)
    return replace(part, headers=tuple(part.headers[column] for column in kept), rows=rows)
