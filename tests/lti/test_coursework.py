"""A student's pages, through a launch."""

import io
import time
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from sqlalchemy import update

from castig_xl.exercises import variant
from castig_xl.exercises.handouts.workbook import worksheet_bytes
from lti_app.storage.tables import Submission, Visit
from lti_app.workers import BusyError
from tests.lti.answers import NUMERIC, SYMBOLIC, listed, with_last_wrong
from tests.lti.conftest import on_both_databases, on_both_platforms, on_canvas
from tests.lti.moodle import Moodle
from tests.lti.people import Person, in_days, upload

TEACHERS_ONLY = ("absent", "retry", "export", "student", "grant")
TEACHERS_PAGES = [f"/class/{page}" for page in TEACHERS_ONLY]
AUTHORS_PAGES = ["/choose", *(f"/choose/{page}" for page in ("preview", "upload", "link", "save"))]
STUDENTS_PAGES = [f"/work/{page}" for page in ("draft", "submit", "worksheet", "upload", "solution")]


@on_both_platforms
@on_both_databases
def test_the_best_score_reaches_the_gradebook(site, lms, link, join):
    ann = join("5")
    page = ann.submit(with_last_wrong(ann.key))
    assert "Not right" in page.text
    assert "1 attempt left" in page.text
    best = ann.work.submissions[0].score
    assert 0.3 < best < 1
    assert "No attempts are left" in ann.submit({list(ann.key)[-1]: "12345"}).text
    assert "No attempts are left, so this was not counted" in ann.submit(ann.key).text
    site.drain()
    assert (lms.grade(link, ann.who[1]), site.count(Submission)) == (pytest.approx(10 * best), 2)


def test_each_student_keeps_a_variant_of_their_own(join):
    ann, bob = join("5"), join("6")
    seed, text = ann.work.seed, ann.page.text
    assert (ann.open().text, ann.work.seed) == (text, seed)
    assert bob.work.seed != seed


def test_a_closed_form_is_read_back_and_marked(lms, join):
    ann = join("5", link=lms.add_link({"exercise": SYMBOLIC}))
    last = list(ann.key)[-1]
    assert "Read as" in ann.post("/work/draft", **{last: "2 L L"}).text
    assert "Every step is right" in ann.submit(ann.key).text


def test_a_draft_survives_and_is_no_attempt(site, join):
    ann = join("5")
    draft = {next(iter(ann.key)): '12 "><script>'}
    assert '"unreadable":true' in ann.post("/work/draft", **draft).html
    assert "<script>" not in ann.open().html
    assert (ann.entries, site.count(Submission)) == (draft, 0)


def test_unreadable_blank_and_repeated_entries_use_no_attempt(site, join):
    ann = join("5")
    assert "could not be read" in ann.submit(with_last_wrong(ann.key, "2 +* (")).text
    assert ann.entries == with_last_wrong(ann.key, "2 +* (")
    assert "at least one step" in ann.submit({"entry:no such step": "1"}).text
    assert site.count(Submission) == 0
    ann.submit(with_last_wrong(ann.key))
    assert "entries of attempt 1" in ann.submit(with_last_wrong(ann.key)).text
    assert site.count(Submission) == 1


@on_both_databases
def test_a_double_click_and_a_stale_tab_use_one_attempt(site, join):
    ann = join("5")
    entries = with_last_wrong(ann.key)
    with ThreadPoolExecutor() as pool:
        pages = list(pool.map(lambda _: ann.post("/work/submit", **entries), range(3)))
    assert all("Attempt 1" in page.text and "1 attempt left" in page.text for page in pages)
    assert "from another page" in ann.submit(ann.key).text
    assert (site.count(Submission), ann.entries) == (1, ann.key)


def test_entries_are_kept_when_marking_fails(site, join, monkeypatch):
    def busy(*job):
        raise BusyError

    ann = join("5")
    with monkeypatch.context() as patch:
        patch.setattr(site.tool.marking, "run", busy)
        page = ann.submit(ann.key)
    assert (page.status, "saved, but not yet submitted" in page.text) == (503, True)
    ann.go(page.action)
    assert (ann.entries, site.count(Submission)) == (ann.key, 0)


def test_a_failure_after_an_attempt_is_stored_says_that_it_counted(site, join, monkeypatch):
    def busy_once_stored(*job):
        if site.count(Submission):
            raise BusyError
        return run(*job)

    ann, run = join("5"), site.tool.marking.run
    monkeypatch.setattr(site.tool.marking, "run", busy_once_stored)
    page = ann.submit(ann.key)
    assert (page.status, "attempt was counted" in page.text, site.drain()) == (503, True, 1)


def test_answers_and_the_seed_do_not_reach_the_browser_early(site, join):
    ann = join("5")
    secrets = [str(ann.work.seed), *(text for text in list(ann.key.values())[-1:])]
    first = {next(iter(ann.key)): "98765"}
    sheet = site.http.post("/work/worksheet", data={"visit": ann.client.token}).data
    cells = [
        cell for page in openpyxl.load_workbook(io.BytesIO(sheet)) for row in page.values for cell in row
    ]
    seen = ann.page.html + ann.post("/work/draft", **first).html + ann.submit(first).html + repr(cells)
    assert not [secret for secret in secrets if secret in seen.replace(ann.client.token, "")]
    assert ann.post("/work/solution").status == 403
    assert site.http.get(f"/practice/{NUMERIC}?seed={ann.work.seed}").status_code == 404


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solution", "finished", "overdue"), [("finished", 200, 200), ("due", 403, 200), ("never", 403, 403)]
)
def test_when_the_solution_shows(link, join, solution, finished, overdue):
    link.custom |= {"solution": solution, "due": in_days(1)}
    ann = join("5")
    ann.submit(ann.key)
    assert ann.post("/work/solution").status == finished
    link.custom["due"] = in_days(-1)
    ann.open()
    page = ann.post("/work/solution")
    assert page.status == overdue
    assert (f"Answer: {list(ann.key.values())[-1]}" in page.text) == (overdue == 200)


def test_the_solution_releases_the_redundant_that_was_submitted(link, join):
    link.custom |= {"exercise": "beam-settlement", "attempts": "1"}
    ann = join("5")
    ann.submit({"entry:choice:1": "Cy", "entry:degree": "1"})
    assert "X1, the reaction y at C" in ann.go("/work/solution").text


def test_a_granted_attempt_passes_the_due_date_once(site, link, join):
    link.custom["due"] = in_days(-1)
    ann, teacher = join("5"), join("3", "Instructor")
    assert "due date has passed, so this was not counted" in ann.submit(ann.key).text
    teacher.go("/class/student", work=ann.work.id)
    teacher.post("/class/grant")
    teacher.post("/class/grant")
    assert "1 attempt left" in ann.open().text
    assert "Attempt 1" in ann.submit(with_last_wrong(ann.key)).text
    assert "not counted" in ann.submit(ann.key).text
    assert site.count(Submission) == 1


def test_a_student_who_saw_the_solution_gets_new_numbers(site, link, join):
    link.custom["attempts"] = "1"
    ann, teacher = join("5"), join("3", "Instructor")
    seed, old_key = ann.work.seed, ann.key
    old_form = dict(ann.page.fields, attempt="2")
    ann.submit(with_last_wrong(old_key))
    assert "Worked solution" in ann.go("/work/solution").text
    teacher.go("/class/student", work=ann.work.id)
    teacher.post("/class/grant")
    assert "new numbers" in ann.client.post("/work/submit", old_form | old_key).text
    assert ann.client.post("/work/draft", old_form | old_key).status == 409
    assert (ann.work.seed != seed, ann.work.draft, site.count(Submission)) == (True, {}, 1)
    assert ann.post("/work/solution").status == 403
    ann.open()
    assert "Every step is right" in ann.submit(ann.key).text


@on_canvas
def test_canvas_dates_are_each_students_own(link, join):
    link.custom["due"] = link.due = in_days(-1)
    assert "due date has passed" in join("5").page.text
    assert "2 attempts left" in join("5", due=in_days(1)).page.text
    assert "due date has passed" in join("6", due=in_days(1), lock=in_days(-2)).page.text


@pytest.mark.slow
def test_a_worksheet_goes_down_and_comes_back(site, join):
    ann, bob = join("5"), join("6")
    ann.post("/work/draft", **{list(ann.key)[-1]: "1"})
    filled = site.http.post("/work/worksheet", data=ann.page.fields | ann.key).data
    assert "has other numbers" in bob.go("/work/upload", **upload(filled, "ann.xlsx")).text
    local = worksheet_bytes(variant(listed(NUMERIC), ann.work.seed))
    assert "has other numbers" in ann.go("/work/upload", **upload(local, "made.xlsx")).text
    assert 'class="notice bad' in ann.go("/work/upload", **upload(b"PK\3\4 broken", "broken.xlsx")).html
    assert ann.entries == {list(ann.key)[-1]: "1"}
    ann.go("/work/upload", **upload(filled, "ann.xlsx"))
    assert site.count(Submission) == 0
    assert "Every step is right" in ann.submit(ann.entries).text


def test_two_exercises_in_two_tabs_do_not_mix(site, lms, join):
    first = join("5")
    first_key = first.key
    second = join("5", link=lms.add_link({"exercise": SYMBOLIC}))
    assert "Every step is right" in first.submit(first_key).text
    assert "3 attempts left" in second.open().text


def test_each_role_opens_only_its_own_pages(site, join):
    ann = join("5")
    closed = {
        ann.client: [*TEACHERS_PAGES, *AUTHORS_PAGES, "/trial/solution"],
        join("7", "ContentDeveloper").client: TEACHERS_PAGES + STUDENTS_PAGES,
        join("8", "Mentor").client: [*TEACHERS_PAGES, *AUTHORS_PAGES, *STUDENTS_PAGES, "/trial/solution"],
        join("3", "Instructor").client: STUDENTS_PAGES,
        site.client(): [*TEACHERS_PAGES, *AUTHORS_PAGES, *STUDENTS_PAGES, "/activity", "/trial/new"],
    }
    for client, paths in closed.items():
        form = {"work": ann.work.id, "seed": 1, "choice": f"exercise:{NUMERIC}"}
        assert {path: client.post(path, form).status for path in paths} == dict.fromkeys(paths, 403)
    guarded = {
        rule.rule for rule in site.app.url_map.iter_rules() if rule.rule.startswith(("/cl", "/ch", "/work/"))
    }
    assert guarded == {*TEACHERS_PAGES, *AUTHORS_PAGES, *STUDENTS_PAGES}


def test_a_student_cannot_name_anothers_work(join):
    ann, bob = join("5"), join("6")
    bob.post("/work/draft", work=ann.work.id, reference=ann.page.fields["reference"], **bob.key)
    assert (ann.work.draft, bob.work.draft) == ({}, {})


def test_a_teacher_sees_no_other_course_or_platform(site, lms, link, join):
    ann = join("5", name="Ann Apart")
    other = site.register(site.platform(Moodle))
    for teacher in (
        join("3", "Instructor", link=lms.copy_link(link, "3")),
        Person(site, other, other.add_link(link.custom), "3", "Instructor"),
    ):
        assert "Ann Apart" not in teacher.page.text + teacher.post("/class/export").html
        for path in ("/class/student", "/class/grant"):
            assert teacher.post(path, work=ann.work.id, granted=0).status == 404


def test_a_token_is_refused_from_another_site_and_when_old(site, join):
    ann = join("5")
    assert ann.client.post("/activity", headers={"Sec-Fetch-Site": "cross-site"}).status == 403
    with site.tool.database.writing() as session:
        session.execute(update(Visit).values(expires=time.time() - 1))
    assert "expired" in ann.client.post("/activity").text
