"""A student's work on a link: their variant, their attempts, and what they may see."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from castig_xl.errors import CastigError
from lti_app.assignment import Assignment, Release
from lti_app.outbox import post_grade
from lti_app.storage.database import find_or_add
from lti_app.storage.tables import Submission, Visit, Work


@dataclass(frozen=True)
class Standing:
    """`left` is the number of attempts left, None for no limit."""

    used: int
    left: int | None
    best: float | None
    due: float | None
    overdue: bool
    solution_released: bool

    @property
    def may_submit(self) -> bool:
        return self.left != 0


def standing(work: Work, assignment: Assignment, now: float) -> Standing:
    used = len(work.submissions)
    best = max((submission.score for submission in work.submissions), default=None)
    due = assignment.due if work.platform_due is None else work.platform_due
    overdue = due is not None and now > due
    granted = max(work.granted_through - used, 0)
    left: int | None = None
    if best == 1:
        left = 0
    elif overdue:
        left = granted
    elif assignment.attempts:
        left = max(assignment.attempts + work.extra_attempts - used, granted)
    released = assignment.solution is Release.FINISHED or (assignment.solution is Release.DUE and overdue)
    return Standing(used, left, best, due, overdue, solution_released=released and left == 0)


def last_submission(work: Work) -> Submission | None:
    """Of those made with the student's present numbers."""
    return next((each for each in reversed(work.submissions) if each.seed == work.seed), None)


def find_work(session: Session, visit: Visit) -> Work | None:
    return session.scalar(select(Work).filter_by(link_id=visit.link_id, student_id=visit.student_id))


def seeds_had(session: Session, visit: Visit, source_id: str) -> set[int]:
    """Those that the student has now or has submitted with, in any of the course's links to this exercise."""
    works = session.scalars(select(Work).filter_by(student_id=visit.student_id, source_id=source_id))
    return {seed for work in works for seed in (work.seed, *(each.seed for each in work.submissions))}


def begin_work(session: Session, visit: Visit, source_id: str, seed: int) -> Work:
    key = {"link_id": visit.link_id, "student_id": visit.student_id}
    return find_or_add(session, Work, key, source_id=source_id, seed=seed, platform_due=visit.platform_due)


def save_draft(session: Session, work: Work, entries: dict[str, str]) -> None:
    """Unless the student has been given new numbers since `work` was read."""
    session.execute(update(Work).filter_by(id=work.id, seed=work.seed).values(draft=entries))


def lock_work(session: Session, work_id: int) -> Work:
    """The work as it now is; other transactions that want it wait for this one."""
    session.execute(select(Work.id).filter_by(id=work_id).with_for_update(key_share=True))
    work = session.get(Work, work_id, populate_existing=True)
    if work is None:
        raise CastigError("This work has been erased. Open the activity again from your course.")
    return work


def needs_new_numbers(work: Work, now: Standing) -> bool:
    """True of a student who has seen the solution and has since been given more time or attempts."""
    return work.saw_solution and now.may_submit


def renew_variant(work: Work, seed: int) -> None:
    work.seed, work.draft, work.saw_solution = seed, {}, False


@dataclass(frozen=True)
class MarkedAttempt:
    """Entries and their marks, to be stored. `number` is the attempt that the student's page offered."""

    number: int
    seed: int
    entries: dict[str, str]
    score: float
    marks: dict[str, Any]
    submitted_at: float


def submit(session: Session, work_id: int, assignment: Assignment, attempt: MarkedAttempt) -> str:
    """Store the attempt and its outbox row together. Returns why it was not counted, if it was not."""
    work = lock_work(session, work_id)
    now = standing(work, assignment, attempt.submitted_at)
    for earlier in work.submissions:
        if (earlier.seed, earlier.entries) == (attempt.seed, attempt.entries):
            repeated = earlier.number == attempt.number
            return (
                ""
                if repeated
                else f"These are the entries of attempt {earlier.number}, so no attempt was used."
            )
    if attempt.seed != work.seed or needs_new_numbers(work, now):
        return "You have been given new numbers, so this was not counted."
    if not now.may_submit:
        cause = "The due date has passed" if now.overdue else "No attempts are left"
        return f"{cause}, so this was not counted."
    work.draft = attempt.entries
    if attempt.number != now.used + 1:
        return "An attempt was made from another page. Your entries are kept; submit again to use an attempt."
    session.add(Submission(work_id=work.id, **vars(attempt)))
    if assignment.points:
        post_grade(session, work.id, attempt.score, attempt.submitted_at)
    return ""


def grant_attempt(work: Work) -> None:
    """One more attempt, which the due date does not take away."""
    work.extra_attempts += 1
    work.granted_through = max(work.granted_through, len(work.submissions)) + 1
