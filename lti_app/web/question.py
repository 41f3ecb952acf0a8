"""One variant of an exercise on a page: what graded work, practice and a teacher's views all share."""

import functools
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, Concatenate, ParamSpec, TypeVar

from flask import Response, abort, render_template, request

from castig_xl.exercises.steps import StepKind
from lti_app.jobs import exercises as jobs
from lti_app.jobs.exercises import ExerciseFile, Marked, QuestionView, WorkedSolution
from lti_app.untrusted import storable
from lti_app.web.access import caller, limit_solves, solve_apart, tool
from lti_app.web.feedback import feedback_of
from lti_app.web.files import attachment, uploaded
from lti_app.workers import Workers

P = ParamSpec("P")
T = TypeVar("T")

_ENTRY = "entry:"
_MOST_ENTRIES = 2000
# Past what the marker reads, so that a longer entry is refused by it and not cut short here.
_LONGEST_ENTRY = 1100


@dataclass(frozen=True)
class Notice:
    text: str
    tone: str = "warn"


def posted_entries() -> dict[str, str]:
    entries = {
        name.removeprefix(_ENTRY): text for name, text in request.form.items() if name.startswith(_ENTRY)
    }
    return _cleaned(entries)


def _cleaned(entries: dict[str, str]) -> dict[str, str]:
    if len(entries) > _MOST_ENTRIES:
        abort(400, f"An exercise takes up to {_MOST_ENTRIES} entries.")
    return {
        storable(step): storable(text.strip(), _LONGEST_ENTRY)
        for step, text in entries.items()
        if text.strip()
    }


def unfit(marked: Marked) -> Notice | None:
    """Why marked entries do not make an attempt."""
    if marked.unreadable:
        return Notice("Some entries could not be read, so nothing was marked and no attempt was used.")
    if not any(mark["out_of"] for step, mark in marked.marks.items() if step in marked.entries):
        return Notice("Fill in at least one step first. No attempt was used.")
    return None


@dataclass(frozen=True)
class Posed:
    """`reference` names the variant in a downloaded worksheet, in place of the seed that gives its key."""

    file: ExerciseFile
    seed: int
    reference: str
    workers: Workers

    def render(self, template: str, entries: dict[str, str], **context: Any) -> str:
        question, marked = self._question(entries), context.get("marked")
        return render_template(
            template,
            question=question,
            entries=entries,
            readings=self._run(jobs.readings, entries) if entries else {},
            feedback=feedback_of(question.steps, marked.marks) if marked else None,
            **context,
        )

    def readings(self, entries: dict[str, str]) -> dict[str, Any]:
        """By step id. A page on which the redundants have changed asks for its figure and hints too."""
        notes = {step: asdict(reading) for step, reading in self._run(jobs.readings, entries).items()}
        if "redraw" not in request.form:
            return notes
        question = self._question(entries)
        return notes | {
            "redrawn": {"figure": question.figure, "caption": question.caption, "hints": question.hints}
        }

    def _question(self, entries: dict[str, str]) -> QuestionView:
        usual = self._question_for({})
        chosen = (step.id for step in usual.steps if step.kind == StepKind.CHOICE and step.id in entries)
        return self._question_for({step: entries[step] for step in chosen})

    def _question_for(self, choices: dict[str, str]) -> QuestionView:
        known = _known_question(self.file.id, self.seed, *choices.items())
        if not known:
            known.append(self._run(jobs.question, choices))
        return known[0]

    def mark(self, entries: dict[str, str]) -> Marked:
        limit_solves()
        return self._run(jobs.mark, entries)

    def solution(self, entries: dict[str, str]) -> WorkedSolution:
        seconds = tool().settings.optional_work_seconds
        return solve_apart(jobs.worked_solution, self.file, self.seed, entries, seconds)

    def worksheet(self, entries: dict[str, str]) -> Response:
        limit_solves()
        return attachment(self._run(jobs.worksheet, entries, self.reference), "worksheet.xlsx")

    def uploaded_entries(self) -> tuple[dict[str, str], Notice]:
        entries, remarks = solve_apart(jobs.filled_entries, *uploaded(), self.reference)
        text = "\n".join(["Your worksheet's entries are below. Check them, then submit.", *remarks])
        return _cleaned(entries), Notice(text, "warn" if remarks else "good")

    def _run(
        self, job: Callable[Concatenate[ExerciseFile, int, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        return self.workers.run(caller(), job, self.file, self.seed, *args, **kwargs)


@functools.lru_cache(maxsize=1024)
def _known_question(source_id: str, seed: int, *choices: tuple[str, str]) -> list[QuestionView]:
    """A slot for a variant's question, so that it is drawn once. Its key holds on to no file's content."""
    return []
