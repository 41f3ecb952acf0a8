"""People who have launched: one at their pages, or a class that only earns scores."""

import io
import time
from datetime import UTC, datetime, timedelta

from lti_app import coursework
from lti_app.assignment import Assignment
from lti_app.outbox import retry_failed
from lti_app.storage.database import find_or_add
from lti_app.storage.tables import Grade, Source, Submission, Work
from lti_app.visits import find_visit
from tests.lti.answers import key_of_work


def in_days(days):
    return (datetime.now(UTC) + timedelta(days=days)).isoformat()


class Person:
    def __init__(self, site, lms, link, id, role="Learner", **details):
        self.site, self.client = site, site.client()
        self.who = (lms, lms.enrol(id, role, **details), link)
        self.open()

    def open(self):
        self.page = self.client.open(*self.who)
        return self.page

    def post(self, path, **fields):
        """As the current page's form would, but with `fields` for its entries."""
        hidden = {name: value for name, value in self.page.fields.items() if not name.startswith("entry:")}
        return self.client.post(path, hidden | fields)

    def go(self, path, **fields):
        self.page = self.post(path, **fields)
        return self.page

    def submit(self, entries):
        return self.go("/work/submit", **entries)

    @property
    def work(self):
        return max(
            (each for each in self.site.rows(Work) if each.student.subject == self.who[1].id),
            key=lambda each: each.id,
        )

    @property
    def key(self):
        return key_of_work(self.site.tool, self.work)

    @property
    def entries(self):
        return {
            name: value for name, value in self.page.fields.items() if name.startswith("entry:") and value
        }


class Class:
    """Students who have launched one link, and the outbox under a `clock` that the test moves."""

    def __init__(self, site, lms, clock, points=10):
        self.site, self.lms, self.link = site, lms, lms.add_link({"exercise": "any"}, points)
        self.clock = clock
        self.works = {}

    def join(self, id, *role, **details):
        user, client = self.lms.enrol(id, *role, **details), self.site.client()
        client.launch(self.lms, user, self.link)
        with self.site.tool.database.writing() as session:
            find_or_add(session, Source, {"id": "source"}, title="", filename="", content=b"")
            visit = find_visit(session, client.token)
            self.works[id] = coursework.begin_work(session, visit, "source", seed=1_000_000)
        return user

    def submit(self, user, score, number=None, at=None):
        work = self.works[user.id]
        number = number or sum(each.work_id == work.id for each in self.site.rows(Submission)) + 1
        attempt = coursework.MarkedAttempt(
            number, work.seed, {"a": f"{number}"}, score, {}, at or time.time()
        )
        with self.site.tool.database.writing() as session:
            return coursework.submit(session, work.id, Assignment(exercise="any", attempts=0), attempt)

    def drain(self, after=2):
        self.clock.now += after
        return self.site.drain()

    def grade(self, user):
        return self.lms.grade(self.link, user)

    @property
    def row(self):
        [row] = self.site.rows(Grade)
        return row

    def retry(self):
        with self.site.tool.database.writing() as session:
            return retry_failed(session)


def upload(content, name):
    return {"file": (io.BytesIO(content), name)}
