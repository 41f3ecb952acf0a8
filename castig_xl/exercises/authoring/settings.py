"""The Exercise table."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from castig_xl.errors import CastigError, Place, Problem
from castig_xl.exercises.authoring.hint_rows import HintRow
from castig_xl.exercises.steps import StepKind
from castig_xl.model.units import ENERGY, LENGTH, Unit
from castig_xl.reading import Cell, InputTable, is_blank, parse_number, read_unit, text_of
from castig_xl.reading.cells import tidy
from castig_xl.reading.matching import key_of, quoted, suggestion
from castig_xl.reading.vocabulary.exercises import (
    CONVENTION_WORDS,
    EVERY_STEP_KEYS,
    HINT_LEAD_INS,
    HINT_WORDS,
    LEAST_WORK_PHRASES,
    SETTING_NOTE_KEYS,
    SETTING_WORDS,
    STEP_FILLERS,
    STEP_JOINERS,
    STEP_WORDS,
    TYPED_MISTAKE_WORDS,
    TYPED_STEP_WORDS,
)

MOST_TYPED = 60
FREE, STRICT = CONVENTION_WORDS
_LEAST_WORK = re.compile("|".join(phrase.replace(" ", r"[-\s]+") for phrase in LEAST_WORK_PHRASES), re.I)
_KINDS = {
    key_of(word): StepKind(kind) for kind, words in STEP_WORDS.items() for word in (kind, *words.split(", "))
}
_KEYS = {key_of(word): key for key, words in SETTING_WORDS.items() for word in (key, *words.split(", "))}
_TYPED_KEY = re.compile(
    rf"(?i)({'|'.join(TYPED_STEP_WORDS + TYPED_MISTAKE_WORDS)}) ([^\W\d_]\w{{0,39}}) ?(?:[\[(](.*)[\])])?"
)
_HINT_KEY = re.compile(rf"(?i)(?:{'|'.join(HINT_WORDS)})(?::? (?:(?:{'|'.join(HINT_LEAD_INS)}) )?(.+))?")
_FILLER = re.compile(rf"(?i)\b({'|'.join(STEP_FILLERS)})\b")
_BETWEEN_STEPS = re.compile(rf"[,;|]| (?:{'|'.join(STEP_JOINERS)}) ")
_WEIGHT = re.compile(r" ?([^=:;,]+?) ?[=: ] ?(\d+(?:[.,]\d+)?) ?(?:[;,]|$)")


@dataclass(frozen=True)
class TypedRow:
    """`step u [kJ/m^3]` or `mistake u [half]`, with `wording = formula` beside it."""

    name: str
    bracketed: str
    wording: str
    formula: str
    place: Place


@dataclass(frozen=True)
class ExerciseSettings:
    """`kinds` is None where the questions in Find are to decide the steps."""

    title: str = ""
    topic: str = ""
    prompt: str = ""
    kinds: frozenset[StepKind] | None = None
    tolerance: float = 0.01
    weights: Mapping[StepKind, float] = field(default_factory=dict)
    movement_unit: Unit | None = None
    energy_unit: Unit | None = None
    requirements: tuple[tuple[str, Place], ...] = ()
    typed_steps: tuple[TypedRow, ...] = ()
    typed_mistakes: tuple[TypedRow, ...] = ()
    conventions: str = FREE
    hints: tuple[HintRow, ...] = ()

    @property
    def says_least_work(self) -> bool:
        return bool(_LEAST_WORK.search(self.prompt))

    def marks(self, kind: StepKind) -> float:
        return self.weights.get(kind, {StepKind.ANSWER: 2.0, StepKind.CHOICE: 0.0}.get(kind, 1.0))


def is_typed_row(key: str) -> bool:
    """Such a row holds a formula for an answer."""
    return bool(_TYPED_KEY.fullmatch(key))


def setting_named(key: str) -> str | None:
    return _KEYS.get(key_of(key))


def setting_rows(tables: list[InputTable]) -> Iterator[tuple[str, Cell, Place]]:
    """Without the author's notes. A row with no key goes on with the prompt, hint or note above it."""
    for table in tables:
        key = ""
        for row, record in enumerate(table.records()):
            above = key if _is_note(key) or _HINT_KEY.fullmatch(key) or setting_named(key) == "prompt" else ""
            key = above if is_blank(record["key"]) else tidy(str(record["key"])).rstrip(": ")
            if not _is_note(key):
                yield key, record["value"], table.place(row, "value")


def _is_note(key: str) -> bool:
    return key.startswith("#") or key_of(key) in SETTING_NOTE_KEYS


def read_settings(tables: list[InputTable]) -> ExerciseSettings:
    found: dict[str, Any] = {}
    problems: list[Problem] = []
    for key, cell, place in setting_rows(tables):
        try:
            _take(found, key, cell, place)
        except CastigError as error:
            problems.append(Problem(str(error), place))
    if problems:
        raise CastigError(problems)
    return ExerciseSettings(**found)


def _take(found: dict[str, Any], typed_key: str, cell: Cell, place: Place) -> None:
    """Adds one row to `found`, which holds the fields of ExerciseSettings."""
    text = text_of(cell)
    if typed := _TYPED_KEY.fullmatch(typed_key):
        _take_typed_row(found, typed, text, place)
        return
    if hint := _HINT_KEY.fullmatch(typed_key):
        target = hint[1] or ""
        rows = [HintRow(target, _KINDS.get(key_of(target)), text, place)] if text else []
        found["hints"] = (*found.get("hints", ()), *rows)
        return
    key = setting_named(typed_key)
    if key is None:
        known = [*SETTING_WORDS, HINT_WORDS[0]]
        remedy = suggestion(typed_key, known) or f" Use one of {', '.join(known)}."
        raise CastigError(f"{quoted(typed_key)} is not a setting of an exercise.{remedy}")
    if is_blank(cell):
        return
    if key == "prompt":
        found["prompt"] = _longer_prompt(found.get("prompt", ""), cell)
    elif key == "require":
        found["requirements"] = (*found.get("requirements", ()), (text, place))
    else:
        name = "kinds" if key == "steps" else key.replace(" ", "_")
        if name in found:
            raise CastigError(f"{key} is given twice. Keep one.")
        found[name] = _single_value(key, text, percent="%" in typed_key)


def _take_typed_row(found: dict[str, Any], key: re.Match[str], text: str, place: Place) -> None:
    word, step_name, bracketed = key.groups(default="")
    wording, _, formula = text.rpartition("=")
    if not (wording.strip() and formula.strip()):
        raise CastigError("type the wording, then =, then the formula: Energy density = s^2/(2*E).")
    name = "typed_steps" if word.lower() in TYPED_STEP_WORDS else "typed_mistakes"
    row = TypedRow(step_name, bracketed.strip(), wording.strip(), formula.strip(), place)
    found[name] = (*found.get(name, ()), row)
    if len(found[name]) > MOST_TYPED:
        raise CastigError(f"there are more than {MOST_TYPED} such rows. Split the exercise in two.")


def _longer_prompt(prompt: str, cell: Cell) -> str:
    more = map(text_of, cell.splitlines()) if isinstance(cell, str) else [text_of(cell)]
    return "\n".join(line for line in (prompt, *more) if line)


def _single_value(key: str, text: str, percent: bool) -> object:
    """Of a setting that may be given only once."""
    match key:
        case "steps":
            return _kinds(text)
        case "tolerance":
            return _tolerance(text, percent)
        case "weights":
            return _weights(text)
        case "conventions":
            return _conventions(text)
        case "energy unit":
            return read_unit(text, ENERGY)
        case "movement unit":
            return read_unit(text, LENGTH)
    return text


def _kind(word: str) -> StepKind:
    if kind := _KINDS.get(key_of(word)):
        return kind
    hint = suggestion(word.strip(), STEP_WORDS) or f" Use {', '.join(STEP_WORDS)}."
    raise CastigError(f"{quoted(word.strip())} is not a kind of step.{hint}")


def _kinds(text: str) -> frozenset[StepKind] | None:
    if key_of(text) in EVERY_STEP_KEYS:
        return None
    bare = _FILLER.sub("", text)
    phrases = [phrase for phrase in _BETWEEN_STEPS.split(bare) if phrase.strip()]
    words = (word for p in phrases for word in ([p] if key_of(p) in _KINDS else p.split()))
    return frozenset(map(_kind, words))


def _conventions(text: str) -> str:
    for rule, words in CONVENTION_WORDS.items():
        if key_of(text) in map(key_of, (rule, *words.split(", "))):
            return rule
    raise CastigError(
        f"{quoted(text)} is no rule for conventions. Type {FREE} to accept any consistent signs and origins, "
        f"or {STRICT} to charge one mark for departing from the sheet's."
    )


def _tolerance(text: str, percent: bool) -> float:
    tolerance = float(parse_number(text.rstrip("% "), ",")) / (100 if percent or text.endswith("%") else 1)
    if not 0.0001 <= tolerance <= 0.2:
        raise CastigError(
            f"the tolerance is {100 * tolerance:g}%. Type one from 0.01% to 20%, with its % sign."
        )
    return tolerance


def _weights(text: str) -> dict[StepKind, float]:
    pairs = list(_WEIGHT.finditer(text[:500]))
    if sum(len(pair[0]) for pair in pairs) != len(text):
        raise CastigError("type the marks for each step of a kind, as in: forces = 1, answer = 3.")
    return {_kind(pair[1]): float(parse_number(pair[2], ",")) for pair in pairs}
