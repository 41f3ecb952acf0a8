"""Trying an exercise over many seeds, for its author."""

import re
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from castig_xl.doubts import withhold_if_in_doubt
from castig_xl.errors import CastigError, Problem
from castig_xl.exercises.authoring.draw_screening import is_zero
from castig_xl.exercises.authoring.exercise import GIVEN_TABLES, Exercise, load_exercise, plain_rows
from castig_xl.exercises.entries.interpreting import answer_key
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.marking.marks import mark
from castig_xl.exercises.marking.verdicts import RIGHT
from castig_xl.exercises.pools.traits import traits_of
from castig_xl.exercises.showing.wording import placeholders
from castig_xl.exercises.variants import Variant, solved, variant
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import parse_expression

# What differs from seed to seed in one and the same warning.
_FIGURES = re.compile(r"[\d.]+%|(at most|at least|only) \d[\d.e+-]*")
MOST_FAILURES = 3
# A student who has done no work should not earn more than this share of the marks.
MOST_FOR_ZEROS = 0.2


@dataclass(frozen=True)
class ExerciseCheck:
    """`skipped` counts the draws that were passed over, by reason."""

    errors: tuple[str, ...]
    warnings: tuple[str, ...]
    tried: int
    distinct: int
    skipped: dict[str, int]

    @property
    def ok(self) -> bool:
        return not self.errors


def check_exercise(exercise: Exercise, seeds: int = 50, seconds: float = 60) -> ExerciseCheck:
    """Tries the seeds from 1 up, and stops early once `seconds` have passed."""
    errors: dict[str, int] = {}
    warnings: dict[str, str] = {}
    skipped: Counter[str] = Counter()
    seen, keys = set(), set()
    deadline, tried, failures = time.monotonic() + seconds, 0, 0
    while tried < seeds and failures < MOST_FAILURES and (not tried or time.monotonic() < deadline):
        seed = tried = tried + 1
        try:
            instance = instance_of(exercise, seed)
            skipped.update(instance.skipped)
            if (values := tuple(instance.values.values())) in seen:
                continue
            seen.add(values)
            drawn = variant(exercise, seed)
            keys.add(traits_of(exercise, seed))
            refuse_doubts(drawn)
            _check_key(drawn)
            if len(seen) == 1:
                check_portable(drawn)
            for warning in _variant_warnings(drawn):
                warnings.setdefault(_FIGURES.sub("", warning), f"Seed {seed}: {warning}")
        except CastigError as error:
            failures += 1
            errors.setdefault(str(error), seed)
    notes = [*_author_notes(exercise), *warnings.values()]
    if keys and len(keys) < min(tried, 3):
        notes.append(
            "Few variants differ in their answers, so students will share a key, and there are too few to "
            "divide between practice and graded work. Give some parameters a min and a max, or choices."
        )
    if skipped.total() > tried:
        notes.append(f"Most draws are skipped, chiefly because {skipped.most_common(1)[0][0].rstrip('.')}.")
    messages = tuple(f"Seed {seed}: {text}" if seen else text for text, seed in errors.items())
    return ExerciseCheck(messages, tuple(notes), tried, len(seen), dict(skipped))


def refuse_doubts(drawn: Variant) -> None:
    """Students must not be marked against a key that may be for another structure."""
    if solution := solved(drawn):
        withhold_if_in_doubt(_warnings_on_answers(solution), drawn.exercise.accepted)


def _warnings_on_answers(solution: Solution) -> list[Problem]:
    return solution.warnings(*dict.fromkeys(question.case for question in solution.model.questions))


def check_portable(drawn: Variant) -> None:
    """Refuse to issue a worksheet whose record would mean another exercise than the author's file does."""
    exercise = drawn.exercise
    try:
        copy = load_exercise(exercise.portable(with_formulas=True).encode(), exercise.filename)
        same = answer_key(variant(copy, drawn.seed)) == answer_key(drawn)
    except CastigError:
        same = False
    if not same:
        raise CastigError(
            "This exercise does not come out the same once it is stored in a worksheet. Lay its tables out "
            "plainly, one under another, with each unit in its header or its cell."
        )


def _check_key(drawn: Variant) -> None:
    for step in mark(drawn, answer_key(drawn)).steps:
        if step.verdict != RIGHT:
            raise CastigError(
                f"The key's own entry for {step.label} is not marked right. {step.feedback} "
                "Widen the tolerance, or leave this kind of step out."
            )


def _variant_warnings(drawn: Variant) -> Iterator[str]:
    if solution := solved(drawn):
        questions = solution.model.questions
        yield from map(str, _warnings_on_answers(solution))
        yield from (f"The answer {q.name} is zero." for q in questions if is_zero(solution, q))
    for name in placeholders(drawn.prompt):
        yield f"The prompt has {{{name}}}, but no parameter {name} has a value."
    for name in placeholders("\n".join(row.text for row in drawn.exercise.settings.hints)):
        if name not in instance_of(drawn.exercise, drawn.seed).values:
            yield f"A hint has {{{name}}}, but no parameter {name} has a value."
    zeros = mark(drawn, {step.id: "0" for step in drawn.steps if step.form != "choice"}).score
    if zeros > MOST_FOR_ZEROS:
        yield f"Zeros alone earn {zeros:.0%}. Ask for steps that are not zero."


def _author_notes(exercise: Exercise) -> Iterator[str]:
    if not exercise.settings.prompt:
        yield "There is no prompt. Add a row prompt to the Exercise table."
    used = _symbols_used(exercise)
    for parameter in exercise.parameters:
        if parameter.varies and parameter.symbol not in used:
            yield f"The parameter {parameter.symbol} varies, but nothing uses it."


def _symbols_used(exercise: Exercise) -> set[str]:
    known = {parameter.symbol for parameter in exercise.parameters}
    used: set[str] = set()
    for text in set(_possible_formulas(exercise)):
        try:
            used |= parse_expression(text, known).symbols
        except CastigError:
            used |= set(re.findall(r"\w+", text))
    return used


def _possible_formulas(exercise: Exercise) -> Iterator[str]:
    for title in (*GIVEN_TABLES, "Find"):
        for table in exercise.tables(title):
            for row in plain_rows(table)[1:]:
                yield from row
    for step in exercise.settings.typed_steps:
        yield step.formula
    for parameter in exercise.parameters:
        yield from parameter.choices
