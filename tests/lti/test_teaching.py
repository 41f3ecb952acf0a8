"""A teacher's pages, through a launch."""

import csv
import re

import pytest

from castig_xl.exercises import variant
from lti_app.storage.erasure import erase_course
from lti_app.storage.tables import Grade, Platform, Source, Submission, Work
from tests.lti.answers import NUMERIC, SYMBOLIC, listed, with_last_wrong
from tests.lti.conftest import on_both_databases, on_both_platforms, on_canvas
from tests.lti.moodle import Moodle
from tests.lti.people import Person, upload


def test_the_class_page_and_its_export(site, lms, join):
    ann, bob = join("5", name='=HYPERLINK("x")<i>'), join("6", name="Bob")
    ann.submit(with_last_wrong(ann.key))
    ann.submit(ann.key)
    last = list(bob.key.values())[-1]
    bob.submit(with_last_wrong(bob.key, last[1:] if last.startswith("-") else f"-{last}"))
    lms.enrol("7", name="Cat Absent")
    site.drain()
    teacher = join("3", "Instructor")
    label = variant(listed(NUMERIC), bob.work.seed).steps[-1].label
    assert "<i>" not in teacher.page.html
    assert re.search(
        rf"Steps that trip most Step Students {re.escape(label)} 2 Commonest.*sign", teacher.page.text, re.I
    )
    rows = list(csv.reader(teacher.post("/class/export").html.removeprefix("\ufeff").splitlines()))
    assert rows[1][:6] + rows[1][7:] == ['\'=HYPERLINK("x")<i>', "5", "1.0000", "10.00", "10", "2", "sent"]
    teacher.go("/class/student", work=ann.work.id, attempt=1)
    assert teacher.entries == with_last_wrong(ann.key)


@pytest.mark.slow
def test_a_step_is_counted_as_one_across_variants(site, lms, join):
    link = lms.add_link({"exercise": "beam-propped"})
    for id in "4567":
        student = join(id, link=link)
        student.submit(with_last_wrong(student.key, "98765 w L^2"))
    assert len({list(each.marks.values())[-1]["label"] for each in site.rows(Submission)}) > 1
    assert re.search(
        r"Step Students M in [^\n]{,30} from A 4 Commonest", join("3", "Instructor", link=link).page.text
    )


@pytest.mark.slow
@on_both_platforms
def test_the_roster_shows_who_has_not_begun_and_stores_nobody(site, lms, join):
    join("5")
    lms.enrol("6", name="Bob Absent")
    lms.enrol("7", name="Cat Absent")
    assert "Not begun: 2 Bob Absent, Cat Absent" in join("3", "Instructor").post("/class/absent").text
    assert site.count(Work) == 1


@on_both_platforms
def test_a_student_with_no_name_is_known_by_id(lms, join):
    lms.shares_names = False
    join("5")
    assert "Student 5" in join("3", "Instructor").page.text


@on_canvas
def test_the_test_student_is_left_out_of_the_statistics(join):
    trial = join("9", student_view=True)
    trial.submit(trial.key)
    text = join("3", "Instructor").page.text
    assert ("0 submitted" in text, "(test student)" in text) == (True, True)


def test_the_teacher_sees_a_failed_grade_and_retries_it(site, lms, link, join, clock):
    ann = join("5")
    ann.submit(ann.key)
    lms.columns[0].locked = True
    site.drain()
    teacher = join("3", "Instructor")
    assert "1 grade has not reached the gradebook" in teacher.page.text
    assert "column is locked" in teacher.page.text
    lms.columns[0].locked = False
    teacher.post("/class/retry")
    clock.now += 1
    assert (site.drain(), lms.grade(link, ann.who[1])) == (1, 10)


@on_both_platforms
def test_deep_linking_puts_the_settings_in_the_link(site, lms, join):
    teacher = join("3", "Instructor", link=None)
    assert "Choose an exercise" in teacher.post("/choose/link").text
    choice = {"choice": f"exercise:{NUMERIC}"}
    assert "Give a number" in teacher.post("/choose/link", **choice, points="-1").text
    assert "<svg" in teacher.post("/choose/preview", **choice).html
    terms = {"points": "7.5", "attempts": "0", "due": "2040-01-31T12:00+01:00", "solution": "due"}
    reply = teacher.post("/choose/link", **choice, **terms)
    assert reply.headers["Content-Security-Policy"].endswith(f"form-action {lms.url}")
    assert lms.app.test_client().post(reply.action, data=reply.fields).status_code == 200
    made = lms.links[-1]
    assert made.custom == terms | {"exercise": NUMERIC, "due": "2040-01-31T11:00:00+00:00"}
    assert (made.title, lms.columns_of(made)[0].maximum) == (listed(NUMERIC).title, 7.5)
    assert "7.5 points Unlimited attempts Due 2040-01-31 11:00 UTC" in join("5", link=made).page.text


@pytest.mark.slow
def test_the_calculator_is_linked_with_no_column_and_a_student_cannot_deep_link(site, lms, join):
    reply = join("3", "Instructor", link=None).post(
        "/choose/link", choice=["exercise:calculator", f"exercise:{NUMERIC}"]
    )
    lms.app.test_client().post(reply.action, data=reply.fields)
    assert [len(lms.columns_of(link)) for link in lms.links[-2:]] == [0, 1]
    assert "Download workbook" in join("5", link=lms.links[-2]).page.text
    assert join("5", link=None).page.status == 403


def test_without_points_nothing_is_sent_until_the_teacher_gives_some(site, lms, link, join):
    link.custom["points"] = "0"
    ann = join("5")
    assert ("Best 100%" in ann.submit(ann.key).text, site.count(Grade)) == (True, 0)
    link.custom["points"] = "10"
    teacher = join("3", "Instructor")
    assert ("while the activity had no points" in teacher.page.text, site.count(Grade)) == (True, 0)
    teacher.post("/class/retry")
    assert (site.drain(), lms.grade(link, ann.who[1])) == (1, 10)


@on_both_databases
def test_an_upload_survives_a_course_copy_and_stays_on_its_platform(site, lms, join):
    teacher = join("3", "Instructor", link=None)
    assert "was not added" in teacher.post("/choose/upload", **upload(b"Nodes\nnode,x\nA,0", "bad.csv")).text
    exercise = listed(NUMERIC)
    content = exercise.source.replace(exercise.title.encode(), b"Mine <img src=x>")
    page = teacher.post("/choose/upload", **upload(content, exercise.filename))
    assert ("Mine <img src=x>" in page.text, "<img" in page.html) == (True, False)
    [source] = site.rows(Source)
    reply = teacher.post("/choose/link", choice=f"upload:{source.id}")
    lms.app.test_client().post(reply.action, data=reply.fields)
    made = lms.links[-1]
    ann = join("5", link=made)
    ann.submit(ann.key)
    copied = join("5", link=lms.copy_link(made, "3")).page
    assert ("Mine <img src=x>" in copied.text, "3 attempts left" in copied.text) == (True, True)
    other = site.register(site.platform(Moodle))
    assert "not on this server" in Person(site, other, other.add_link(made.custom), "5").page.text
    assert (
        "Mine"
        not in Person(site, other, None, "3", "Instructor").post("/choose", choice=f"upload:{source.id}").text
    )
    for course, uploads_left in (("2", 1), ("3", 0)):
        with site.tool.database.writing() as session:
            assert erase_course(session, session.get(Platform, 1), course)
        assert site.count(Source) == uploads_left


def test_editing_never_changes_work_already_begun(link, join):
    ann, teacher = join("5"), join("3", "Instructor")
    teacher.go("/choose")
    teacher.post("/choose/save", choice=f"exercise:{SYMBOLIC}", attempts="5")
    assert listed(SYMBOLIC).title in join("6").page.text
    assert listed(NUMERIC).title in ann.open().text
    assert "5 attempts left" in ann.page.text
    link.custom = {"exercise": "calculator"}
    assert "Download workbook" in join("7").page.text
    ann.open()
    assert "Every step is right" in ann.submit(ann.key).text


def test_choosing_the_calculator_releases_no_solution_and_gives_no_attempts(link, join):
    link.custom |= {"attempts": "1", "solution": "never"}
    ann, bob, teacher = join("5"), join("6"), join("3", "Instructor")
    ann.submit(ann.key)
    bob.submit(with_last_wrong(bob.key))
    teacher.go("/choose")
    teacher.post("/choose/save", choice="exercise:calculator", solution="never")
    assert "Download workbook" in join("7").page.text
    assert ann.post("/work/solution").status == 403
    assert "No attempts are left" in bob.open().text


def test_a_link_made_by_hand_is_set_up_by_its_teacher(lms, join):
    for custom in ({}, {"exercise": NUMERIC, "points": "many"}):
        bare = lms.add_link(custom)
        assert "Submit" not in join("5", link=bare).page.text
        teacher = join("3", "Instructor", link=bare)
        teacher.post("/choose/save", choice=f"exercise:{NUMERIC}")
        assert "Submit" in join("5", link=bare).page.text


@on_canvas
def test_a_visitor_may_try_but_leaves_nothing(site, join):
    visitor = join("public", "Visitor")
    assert ("Not graded" in visitor.page.text, "worked solution" in visitor.page.text) == (True, False)
    assert "Score: 0%" in visitor.go("/trial/submit", **{list(visitor.page.fields)[-2]: "98765"}).text
    assert site.count(Work) == 0
