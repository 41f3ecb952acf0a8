"""Exercises with no grade and nothing stored: public practice, and trying a link's exercise."""

from collections import defaultdict

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from castig_xl.errors import CastigError
from lti_app import sources
from lti_app.assignment import assignment_of
from lti_app.jobs.exercises import ExerciseFile
from lti_app.protocol.launch import Role
from lti_app.web.access import AUTHORS, launched_link, open_to_visitors, tool
from lti_app.web.question import Notice, Posed, posted_entries, unfit
from lti_app.web.seeds import PRACTICE_SEEDS, at_random, pools_of

routes = Blueprint("practice", __name__)
_ACTION = "<any(new, draft, submit, worksheet, upload, solution):action>"
_KEPT = "These numbers are kept for graded work. Open the exercise again, for others to practise with."


def topics() -> dict[str, dict[str, str]]:
    """The library's titles by name, under their topics, in teaching order."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for name, listed in sources.library().items():
        found[listed.topic][name] = listed.file.title
    return found


@routes.get("/practice")
def index() -> str:
    _check_public()
    return render_template("library.html", topics=topics())


@routes.get("/practice/<name>", defaults={"action": "show"})
@routes.post(f"/practice/<name>/{_ACTION}")
def public(name: str, action: str) -> ResponseReturnValue:
    _check_public()
    if name not in sources.library():
        abort(404, "There is no such exercise.")
    file = sources.library()[name].file
    if action == "new" or "seed" not in request.values:
        return redirect(url_for(".public", name=name, seed=_new_seed(file)), 303)
    seed, pools = _seed(), pools_of(file, tool().solving)
    if pools.is_for_practice(seed):
        return _act(action, file, seed, url_for(".public", name=name), True)
    if action != "show":
        abort(409, _KEPT)
    # The next that will do, so that a link given to a class still shows them all the same numbers.
    return redirect(url_for(".public", name=name, seed=pools.practice_seed(PRACTICE_SEEDS[seed:])), 303)


@routes.post(f"/trial/{_ACTION}")
def trial(action: str) -> ResponseReturnValue:
    visit, link = launched_link(*AUTHORS, Role.GUEST)
    with tool().database.reading() as session:
        file = sources.assigned_file(session, link.course, assignment_of(link))
    seed = _new_seed(file) if action == "new" else _seed()
    if visit.role not in AUTHORS and not pools_of(file, tool().solving).is_for_practice(seed):
        abort(409, _KEPT)
    return _act(action, file, seed, "/trial", visit.role in AUTHORS)


def _check_public() -> None:
    if tool().settings.require_launch:
        abort(403, "This server has no public practice. Open the exercises in your LMS.")
    open_to_visitors()


def _new_seed(file: ExerciseFile) -> int:
    return pools_of(file, tool().solving).practice_seed(at_random(PRACTICE_SEEDS))


def _seed() -> int:
    seed = request.values.get("seed", 0, int)
    if seed not in PRACTICE_SEEDS:
        abort(404, f"A practice seed is a whole number from 1 to {PRACTICE_SEEDS[-1]}.")
    return seed


def _act(action: str, file: ExerciseFile, seed: int, base: str, has_solution: bool) -> ResponseReturnValue:
    posed = Posed(file, seed, f"WEB-{file.id[:4]}-{seed}", tool().solving)
    entries = {} if action == "new" else posted_entries()
    marked = notice = solution = None
    match action:
        case "draft":
            return posed.readings(entries)
        case "worksheet":
            return posed.worksheet(entries)
        case "upload":
            try:
                entries, notice = posed.uploaded_entries()
            except CastigError as error:
                notice = Notice(str(error), "bad")
        case "submit":
            marked = posed.mark(entries)
            if notice := unfit(marked):
                marked = None
        case "solution":
            if not has_solution:
                abort(403, "Guests are not shown the solution.")
            solution = posed.solution(entries)
    shown = {"marked": marked, "notice": notice, "solution": solution}
    return posed.render("practice.html", entries, base=base, seed=seed, has_solution=has_solution, **shown)
