"""The right grade reaches the gradebook, once, whatever goes wrong."""

import itertools
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from flask import abort

from lti_app import coursework
from lti_app.background import Background
from lti_app.outbox import MOST_TRIES
from lti_app.storage.tables import Grade, Submission
from tests.lti.canvas import Canvas
from tests.lti.conftest import on_both_databases, on_both_platforms, on_canvas
from tests.lti.people import Class
from tests.lti.servers import PATIENCE, process_environment, wait_for


@pytest.fixture
def course(site, lms, clock):
    return Class(site, lms, clock)


@on_both_platforms
@on_both_databases
def test_only_a_better_score_is_sent_and_none_on_launch(course):
    ann = course.join("5")
    assert (course.drain(), course.lms.scores) == (0, [])
    for score, sent, grade in ((0, 1, 0), (0.5, 1, 5), (0.25, 0, 5), (0.5, 0, 5), (0.75, 1, 7.5)):
        course.submit(ann, score)
        assert (course.drain(), course.grade(ann)) == (sent, grade)
    assert len(course.lms.scores) == 3
    assert course.lms.calls.count("/token") == 1


def test_only_the_latest_of_several_waiting_scores_is_sent(course):
    ann = course.join("5")
    course.submit(ann, 0.2)
    course.submit(ann, 0.9)
    assert (course.drain(), course.grade(ann), len(course.lms.scores)) == (1, 9, 1)


def test_a_second_score_waits_for_the_next_second(course, clock):
    ann = course.join("5")
    course.submit(ann, 0.2)
    course.drain(0)
    course.submit(ann, 0.9)
    assert (course.drain(0.875), course.drain(0.125)) == (0, 1)
    stamps = [datetime.fromisoformat(each["timestamp"]).timestamp() for each in course.lms.scores]
    assert stamps == [clock.now - 1, clock.now]
    assert course.grade(ann) == 9


def test_a_clock_that_is_put_back_blocks_no_score(course, clock):
    ann = course.join("5")
    course.submit(ann, 0.2)
    course.drain(3600)
    clock.now -= 3600
    course.submit(ann, 0.9)
    assert (course.drain(), course.grade(ann)) == (1, 9)


@pytest.mark.slow
@on_both_databases
def test_a_score_that_improves_while_one_is_being_sent_is_not_lost(course):
    ann = course.join("5")
    course.submit(ann, 0.2)
    check = course.lms.check_score
    course.lms.check_score = lambda *sent: (check(*sent), course.submit(ann, 0.9))
    course.drain()
    course.lms.check_score = check
    assert (course.grade(ann), course.drain(), course.grade(ann)) == (2, 1, 9)


@on_both_databases
def test_a_submission_and_its_grade_commit_together(course, monkeypatch):
    ann = course.join("5")
    post = coursework.post_grade
    monkeypatch.setattr(coursework, "post_grade", lambda *args: (post(*args), args[0].flush(), 1 / 0))
    with pytest.raises(ZeroDivisionError):
        course.submit(ann, 1)
    assert (course.site.count(Submission), course.site.count(Grade)) == (0, 0)


@on_both_databases
def test_a_double_click_counts_once(course):
    ann = course.join("5")
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(lambda _: course.submit(ann, 0.5, number=1), range(6))) == [""] * 6
    assert (course.site.count(Submission), course.drain(), course.grade(ann)) == (1, 1, 5)


@pytest.mark.slow
@on_both_platforms
def test_an_lms_that_is_down_and_comes_back(course):
    students = [course.join(str(id)) for id in range(4)]
    for student in students:
        course.submit(student, 0.5)
    course.lms.down = True
    course.lms.calls.clear()
    assert (course.drain(), len(course.lms.calls)) == (0, 1)
    assert any("503" in row.error for row in course.site.rows(Grade))
    course.lms.down = False
    assert course.drain(5) == 4
    assert [course.grade(student) for student in students] == [5] * 4
    assert {row.error for row in course.site.rows(Grade)} == {""}


def test_a_platform_that_hangs_or_is_down_holds_up_no_other(site, course, clock):
    down, sound = (Class(site, site.register(site.platform(Canvas)), clock) for _ in range(2))
    ann, bob, cat = course.join("5"), down.join("5"), sound.join("5")
    called, answer = threading.Event(), threading.Event()
    views = course.lms.app.view_functions
    accept = views["score"]
    views["score"] = lambda id: (called.set(), answer.wait(), accept(id))[-1]
    down.lms.down = True
    course.submit(ann, 0.5)
    down.submit(bob, 0.6)
    background = Background(site.tool.database, site.tool.outbox)
    background.start()
    try:
        assert called.wait(PATIENCE)
        sound.submit(cat, 0.7)
        wait_for(lambda: sound.grade(cat) == 7)
        assert [row.tries for row in site.rows(Grade) if row.score == 0.5] == [0]
        assert (course.grade(ann), down.grade(bob)) == (None, None)
    finally:
        answer.set()
        background.stop(PATIENCE)
    assert (course.grade(ann), len(course.lms.scores)) == (5, 1)


def test_two_clients_of_one_issuer_have_their_own_access_tokens(site, clock):
    courses = [Class(site, site.register(site.platform(Canvas)), clock) for _ in range(2)]
    for course in courses:
        course.submit(course.join("5"), 0.5)
        assert course.drain() == 1
        assert course.lms.calls.count("/lineitems/2/lineitem/scores") == 1


@pytest.mark.slow
@on_both_platforms
def test_a_lost_reply_is_retried_with_a_new_stamp(course):
    ann = course.join("5")
    course.submit(ann, 0.5)
    views = course.lms.app.view_functions
    accept = views["score"]
    views["score"] = lambda id: (accept(id), abort(504))
    assert course.drain() == 0
    views["score"] = accept
    assert (course.drain(3), course.grade(ann), course.row.error) == (1, 5, "")


@on_both_platforms
def test_a_stale_score_is_not_success(course, clock):
    ann = course.join("5")
    course.lms.columns[0].stamps["5"] = clock.now + 100
    course.submit(ann, 0.5)
    assert (course.drain(), course.row.sent_score) == (0, None)
    assert course.row.error
    assert (course.drain(200), course.grade(ann)) == (1, 5)


@pytest.mark.slow
def test_a_locked_column_is_retried_a_bounded_number_of_times_and_then_by_the_teacher(course):
    ann = course.join("5")
    course.lms.columns[0].locked = True
    course.submit(ann, 0.5)
    for _ in range(MOST_TRIES + 3):
        course.drain(3601)
    assert (len(course.lms.scores), course.row.next_try) == (MOST_TRIES, None)
    assert "locked" in course.row.error
    course.lms.columns[0].locked = False
    assert (course.retry(), course.drain(), course.grade(ann)) == (1, 1, 5)


def test_a_teacher_switched_to_student_fails_at_once(course):
    course.submit(course.join("3", "Instructor", switched_to_student=True), 0.5)
    assert (course.drain(), course.row.next_try) == (0, None)
    assert "student role" in course.row.error
    assert "userId" not in course.row.error


def test_a_revoked_access_token_is_replaced(course):
    ann = course.join("5")
    for score in (0.1, 0.2):
        course.lms.tokens.clear()
        course.submit(ann, score)
        assert course.drain() == 1


@pytest.mark.slow
@on_both_platforms
def test_grades_flow_when_our_clock_is_fast_and_after_our_key_changes(course):
    course.lms.clock_error = -30
    ann = course.join("5")
    for score in (0.1, 0.2):
        course.submit(ann, score)
        assert course.drain() == 1
        course.site.tool.keys.rotate(at_once=True)
        course.lms.tokens.clear()


@on_canvas
def test_canvas_gets_one_submission_dated_when_it_was_made(course):
    ann = course.join("5")
    course.submit(ann, 0.2, at=1_700_000_000)
    course.drain()
    assert course.lms.columns[0].submitted["5"] == "2023-11-14T22:13:20.000+00:00"
    course.submit(ann, 0.9)
    assert (course.drain(), course.grade(ann), course.lms.columns[0].attempts) == (1, 9, {"5": 1})


@on_canvas
def test_canvas_attempt_limit_costs_no_grade(course):
    course.lms.allowed_attempts = 0
    course.submit(ann := course.join("5"), 0.9)
    assert (course.drain(), course.grade(ann)) == (1, 9)


@on_canvas
def test_canvas_throttling_is_obeyed_and_an_unpublished_assignment_is_reported(course):
    course.submit(ann := course.join("5"), 0.9)
    course.lms.throttled, course.lms.published = True, False
    course.drain()
    course.lms.throttled = False
    course.drain(20)
    assert len(course.lms.scores) == 1
    course.drain(20)
    assert ("still unpublished" in course.row.error, course.row.next_try) == (True, None)
    course.lms.published = True
    assert (course.retry(), course.drain(), course.grade(ann)) == (1, 1, 9)


@on_both_platforms
def test_of_two_columns_ours_gets_the_grade(course):
    ours = course.lms.add_column(course.link, 20, "castig")
    course.submit(course.join("5"), 0.5)
    assert (course.drain(), ours.grades, len(course.lms.columns)) == (1, {"5": 10}, 2)


@on_both_databases
def test_a_missing_column_is_made_once(site, lms, clock):
    course = Class(site, lms, clock, points=0)
    students = [course.join(str(id)) for id in range(4)]
    for student in students:
        course.submit(student, 0.5)
    views = lms.app.view_functions
    create, meanwhile = views["create_column"], []
    # Another sender comes after the first has found no column, and before it has made one.
    views["create_column"] = lambda: (
        views.update(create_column=create),
        meanwhile.append(course.drain(0)),
        create(),
    )[-1]
    assert (course.drain(0), meanwhile) == (3, [0])
    course.drain(10)
    assert (len(lms.columns), [course.grade(student) for student in students]) == (1, [5] * 4)


@pytest.mark.slow
def test_a_deleted_column_is_made_again_only_when_the_teacher_retries(course):
    course.submit(ann := course.join("5"), 0.5)
    course.lms.columns.clear()
    assert (course.drain(), course.drain(9999), course.lms.columns) == (0, 0, [])
    assert (course.retry(), course.drain(), course.grade(ann)) == (1, 1, 5)


@on_both_databases
def test_a_sender_that_dies_holding_a_grade_is_relieved(course, monkeypatch):
    course.submit(ann := course.join("5"), 0.5)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(course.site.tool.services, "send_score", lambda *_, **__: sys.exit())
        course.drain()
    claim = 6 * course.site.tool.settings.lms_seconds
    assert (course.drain(claim - 1), course.drain(1), course.grade(ann)) == (0, 1, 5)


_DRAIN = """
from lti_app.settings import read_settings
from lti_app.tool import Tool
tool = Tool(read_settings())
print(flush=True)
input()
print(tool.outbox.drain(platform_id=1))
"""


@pytest.mark.slow
@pytest.mark.parametrize("database_kind", ["postgres"])
def test_two_processes_drain_one_outbox(course, environment):
    students = [course.join(str(id)) for id in range(1, 21)]
    for student in students:
        course.submit(student, int(student.id) / 20)
    views, calls, both_sending = course.lms.app.view_functions, itertools.count(), threading.Barrier(2)
    accept = views["score"]
    views["score"] = lambda id: (next(calls) < 2 and both_sending.wait(PATIENCE), accept(id))[-1]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    senders = [
        subprocess.Popen([sys.executable, "-c", _DRAIN], env=process_environment(environment), **pipes)
        for _ in range(2)
    ]
    for sender in senders:
        sender.stdout.readline()
    with ThreadPoolExecutor() as pool:
        counts = list(pool.map(lambda sender: int(sender.communicate("\n", timeout=PATIENCE)[0]), senders))
    assert (sum(counts), min(counts) > 0, len(course.lms.scores)) == (20, True, 20)
    assert [course.grade(student) for student in students] == pytest.approx([id / 2 for id in range(1, 21)])
