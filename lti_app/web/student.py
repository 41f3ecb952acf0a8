"""A student's graded work. Which work is meant follows from the visit alone, never from the request."""

import time
from dataclasses import dataclass

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from castig_xl.errors import CastigError
from lti_app import coursework, sources
from lti_app.assignment import Assignment, assignment_of
from lti_app.coursework import Standing
from lti_app.jobs.exercises import ExerciseFile, WorkedSolution
from lti_app.protocol.launch import Role
from lti_app.storage.tables import Visit, Work
from lti_app.tokens import digest
from lti_app.web.access import launched_link, tool
from lti_app.web.failures import if_it_fails
from lti_app.web.question import Notice, Posed, posted_entries, unfit
from lti_app.web.seeds import GRADED_SEEDS, at_random, pools_of

routes = Blueprint("student", __name__, url_prefix="/work")


@dataclass(frozen=True)
class _Desk:
    work: Work
    assignment: Assignment
    standing: Standing
    posed: Posed

    @property
    def is_current(self) -> bool:
        """False for a page that still shows numbers which have since been replaced."""
        return request.form.get("reference") == self.posed.reference


def _desk() -> _Desk:
    visit, link = launched_link(Role.STUDENT)
    assignment = assignment_of(link)
    with tool().database.reading() as session:
        work = coursework.find_work(session, visit)
        if work is None and not assignment.is_exercise:
            abort(404, "This activity is not an exercise.")
        file = (
            sources.stored_file(session, work.source_id)
            if work
            else sources.assigned_file(session, link.course, assignment)
        )
    if work is None:
        seed = _new_seed(visit, file)
        with tool().database.writing() as session:
            sources.store(session, file)
            work = coursework.begin_work(session, visit, file.id, seed)
            file = sources.stored_file(session, work.source_id)
    standing = coursework.standing(work, assignment, time.time())
    if coursework.needs_new_numbers(work, standing):
        seed = _new_seed(visit, file)
        with tool().database.writing() as session:
            work = coursework.lock_work(session, work.id)
            if work.saw_solution:
                coursework.renew_variant(work, seed)
    reference = f"LMS-{digest(f'{work.id} {work.seed} {file.id}')[:10]}"
    return _Desk(work, assignment, standing, Posed(file, work.seed, reference, tool().marking))


def _new_seed(visit: Visit, file: ExerciseFile) -> int:
    with tool().database.reading() as session:
        had = coursework.seeds_had(session, visit, file.id)
    return pools_of(file, tool().marking).graded_seed(at_random(GRADED_SEEDS), had)


def page(notice: Notice | None = None, solution: WorkedSolution | None = None) -> str:
    desk = _desk()
    work = desk.work
    last = coursework.last_submission(work)
    return desk.posed.render(
        "work.html",
        last.entries if last and not desk.standing.may_submit else work.draft,
        marked=last,
        notice=notice,
        solution=solution,
        standing=desk.standing,
        assignment=desk.assignment,
        reference=desk.posed.reference,
        renewed=bool(work.submissions) and last is None,
    )


def _save(desk: _Desk, entries: dict[str, str]) -> None:
    with tool().database.writing() as session:
        coursework.save_draft(session, desk.work, entries)


@routes.post("/draft")
def draft() -> ResponseReturnValue:
    desk, entries = _desk(), posted_entries()
    if not desk.is_current:
        abort(409, "You have been given new numbers. Open the activity again.")
    _save(desk, entries)
    return desk.posed.readings(entries)


@routes.post("/submit")
def submit() -> str:
    # The time is that of arrival, so that a queue at the deadline makes nobody late.
    arrived, desk, entries = time.time(), _desk(), posted_entries()
    if not desk.is_current:
        return page(Notice("You have been given new numbers, so this was not counted."))
    if entries != desk.work.draft:
        _save(desk, entries)  # Before marking, so that nothing typed is lost if that fails.
    if_it_fails("Your entries are saved, but not yet submitted. Go back to the activity and submit them.")
    marked = desk.posed.mark(entries)
    if notice := unfit(marked):
        return page(notice)
    number = request.form.get("attempt", 0, int)
    attempt = coursework.MarkedAttempt(
        number, desk.work.seed, marked.entries, marked.score, marked.marks, arrived
    )
    with tool().database.writing() as session:
        refusal = coursework.submit(session, desk.work.id, desk.assignment, attempt)
    if_it_fails(refusal or "Your attempt was counted. Go back to the activity to see its marks.")
    return page(Notice(refusal) if refusal else None)


@routes.post("/worksheet")
def worksheet() -> ResponseReturnValue:
    desk = _desk()
    return desk.posed.worksheet(posted_entries() if desk.is_current else {})


@routes.post("/upload")
def upload() -> str:
    desk = _desk()
    try:
        entries, notice = desk.posed.uploaded_entries()
    except CastigError as error:
        return page(Notice(str(error), "bad"))
    _save(desk, entries)
    return page(notice)


@routes.post("/solution")
def solution() -> str:
    desk = _desk()
    with tool().database.writing() as session:
        work = coursework.lock_work(session, desk.work.id)
        if (
            not coursework.standing(work, desk.assignment, time.time()).solution_released
            or work.seed != desk.work.seed
        ):
            abort(403, "The solution has not been released to you.")
        work.saw_solution = True
    last = coursework.last_submission(work)
    return page(solution=desk.posed.solution(last.entries if last else work.draft))
