"""What a teacher sees of a class: a line for each student, what trips them, and the same as CSV."""

import csv
import io
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from castig_xl.files import as_identifier, as_text
from lti_app.assignment import Assignment
from lti_app.coursework import Standing, standing
from lti_app.storage.tables import Link, Work

_MOST_SHOWN = 8


@dataclass(frozen=True)
class Line:
    work: Work
    standing: Standing
    is_graded: bool

    @property
    def name(self) -> str:
        student = self.work.student
        return display_name(student.name, student.subject) + (" (test student)" if student.is_test else "")

    @property
    def delivery(self) -> str:
        grade, best = self.work.grade, self.standing.best
        if self.is_graded and best is not None and (grade is None or grade.score < best):
            return "held"
        if grade is None:
            return ""
        if grade.error:
            return "failed" if grade.next_try is None else "retrying"
        return "sent" if grade.next_try is None else "sending"

    @property
    def obstacle(self) -> str:
        """Why the grade is not in the gradebook, if something keeps it out."""
        if self.delivery == "held":
            return "This was earned while the activity had no points."
        return self.work.grade.error if self.work.grade else ""


def line_of(work: Work, assignment: Assignment, now: float) -> Line:
    return Line(work, standing(work, assignment, now), bool(assignment.points))


@dataclass(frozen=True)
class Summary:
    """Of the students who have submitted. Steps and mistakes count each student once."""

    submitted: int
    mean: float | None
    steps: list[tuple[str, int]]
    mistakes: list[tuple[str, int]]


def display_name(name: str, subject: str) -> str:
    return name or f"Student {subject}"


def class_lines(session: Session, link: Link, assignment: Assignment, now: float) -> list[Line]:
    works = session.scalars(select(Work).filter_by(link_id=link.id))
    lines = [line_of(work, assignment, now) for work in works]
    return sorted(lines, key=lambda line: line.name.casefold())


def summarise(lines: list[Line]) -> Summary:
    works = [line.work for line in lines if line.work.submissions and not line.work.student.is_test]
    steps, mistakes = Counter[tuple[str, str]](), Counter[str]()
    # A step's label may hold a variant's numbers, so steps are counted by id and shown by their first label.
    labels: dict[tuple[str, str], str] = {}
    for work in works:
        marks = [(step, mark) for submission in work.submissions for step, mark in submission.marks.items()]
        wrong = {(work.source_id, step): mark["label"] for step, mark in marks if mark["verdict"] == "wrong"}
        labels = wrong | labels
        steps.update(wrong.keys())
        mistakes.update(dict.fromkeys((mark["mistake"] for _, mark in marks if mark["mistake"]), 1))
    tripping = [(labels[step], count) for step, count in steps.most_common(_MOST_SHOWN)]
    bests = [max(submission.score for submission in work.submissions) for work in works]
    mean = sum(bests) / len(bests) if bests else None
    return Summary(len(works), mean, tripping, mistakes.most_common(_MOST_SHOWN))


def class_csv(lines: list[Line], assignment: Assignment) -> bytes:
    text = io.StringIO()
    # Quoted, so that a spreadsheet which splits at semicolons finds no formula inside a name.
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(
        ["name", "user id", "score", "points", "out of", "attempts", "last submitted", "gradebook"]
    )
    for line in lines:
        best, submissions = line.standing.best, line.work.submissions
        last = datetime.fromtimestamp(submissions[-1].submitted_at, UTC) if submissions else None
        writer.writerow(
            [
                as_text(line.name),
                as_identifier(line.work.student.subject),
                "" if best is None else f"{best:.4f}",
                "" if best is None else f"{best * assignment.points:.2f}",
                f"{assignment.points:g}",
                line.standing.used,
                last.isoformat(timespec="seconds") if last else "",
                line.delivery,
            ]
        )
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig")
