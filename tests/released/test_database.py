"""A class that began on a release carries on after an upgrade."""

import csv
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import MetaData, NullPool, create_engine, select

from lti_app.settings import read_settings
from tests.lti.conftest import Site, on_both_databases
from tests.lti.moodle import Moodle
from tests.lti.people import Person, upload
from tests.lti.platforms import Link
from tests.released.pins import on_every_release, read

pytestmark = [on_every_release, on_both_databases]


class Upgraded:
    """Today's app on the release's database, with the LMS as the class left it."""

    def __init__(self, release, database_kind, environment, workers, lms):
        self.pinned, self.lms = read(release, "database/class.json"), lms
        settings = read_settings(environment)
        self._engine = create_engine(settings.database_url, poolclass=NullPool)
        dump = (release / "database" / f"{database_kind}.sql").read_text(encoding="utf-8")
        self._restore(dump.replace(self.pinned["lms"]["url"], lms.url))
        # As the release made them, so that they do not follow today's table classes.
        self._schema = MetaData()
        self._schema.reflect(self._engine)
        self.stored = self.rows()
        self.site = Site(settings, workers)
        lms.client_id, lms.tool = self.pinned["lms"]["client id"], self.pinned["lms"]["registration"]
        lms.fetch_tool_keys = lambda: self.site.http.get("/lti/jwks").json
        self.links = {}
        for id, link in self.pinned["links"].items():
            self.links[id] = Link(id, link["course"], link["title"], link["custom"])
            lms.links.append(self.links[id])
            lms.add_column(self.links[id], link["points"]).id = link["column"]

    def _restore(self, dump):
        if self._engine.name == "sqlite":
            path = Path(self._engine.url.database)
            path.parent.mkdir()
            with closing(sqlite3.connect(path)) as connection:
                connection.executescript(dump)
        else:
            with self._engine.begin() as connection:
                connection.connection.cursor().execute(dump)

    def rows(self):
        """Without the two tables that opening the database is meant to change."""
        with self._engine.connect() as connection:
            return {
                name: connection.execute(select(table).order_by(*table.primary_key)).all()
                for name, table in self._schema.tables.items()
                if name not in ("alembic_version", "tool_keys")
            }

    def student(self, link, id):
        name = next((work["name"] for work in self.pinned["works"] if work["student"] == id), "Student 5")
        return Person(self.site, self.lms, self.links[link], id, name=name)

    def teacher(self, link):
        return Person(self.site, self.lms, self.links[link], "t1", "Instructor", name="Teacher 1")

    def export(self, link):
        text = self.teacher(link).post("/class/export").html.removeprefix("\ufeff")
        return {row["user id"]: row for row in csv.DictReader(text.splitlines())}


@pytest.fixture
def upgraded(release, database_kind, environment, workers):
    with closing(Moodle()) as lms:
        upgraded = Upgraded(release, database_kind, environment, workers, lms)
        with closing(upgraded.site):
            yield upgraded


def test_every_row_is_kept_and_everyone_sees_their_own(release, upgraded):
    assert len(upgraded.stored["works"]) == len(upgraded.pinned["works"])
    assert upgraded.rows() == upgraded.stored

    teachers = {link: upgraded.teacher(link) for link in upgraded.links}
    for work in upgraded.pinned["works"]:
        student, teacher = upgraded.student(work["link"], work["student"]), teachers[work["link"]]
        assert student.entries == work["shown"]
        assert int(student.page.fields["attempt"]) == work["next attempt"]
        for number, entries in enumerate(work["attempts"], 1):
            teacher.go("/class/student", work=work["id"], attempt=number)
            assert teacher.entries == entries

    for link, pinned in upgraded.pinned["links"].items():
        page, export = teachers[link].open(), upgraded.export(link)
        assert list(export) == [row["user id"] for row in pinned["export"]]
        for row in pinned["export"]:
            assert row["name"] in page.text
            assert row.items() <= export[row["user id"]].items()

    # Looking at a mark does not mark it again.
    assert upgraded.rows()["submissions"] == upgraded.stored["submissions"]


def test_the_class_carries_on(release, upgraded):
    pinned, lms = upgraded.pinned, upgraded.lms
    waiting = [(each, lms.enrol(each["student"])) for each in pinned["unsent"]]
    assert upgraded.site.drain() == len(waiting)
    for each, user in waiting:
        assert lms.grade(upgraded.links[each["link"]], user) == pytest.approx(each["grade"])

    download = pinned["download"]
    student = upgraded.student(download["link"], download["student"])
    student.go("/work/upload", **upload((release / "database" / download["file"]).read_bytes(), "mine.xlsx"))
    assert student.entries == download["entries"]

    unfinished = [work for work in pinned["works"] if work["key"] not in work["attempts"]]
    for work in unfinished:
        upgraded.student(work["link"], work["student"]).submit(work["key"])
    exports = {link: upgraded.export(link) for link in upgraded.links}
    for work in unfinished:
        row = exports[work["link"]][work["student"]]
        assert (float(row["score"]), int(row["attempts"])) == (1, work["next attempt"])
    submissions = upgraded.rows()["submissions"]
    assert [row for row in upgraded.stored["submissions"] if row not in submissions] == []

    [uploaded] = [id for id, link in pinned["links"].items() if "upload" in link["custom"]]
    newcomer = upgraded.student(uploaded, "s5")
    assert pinned["links"][uploaded]["title"] in newcomer.page.text
    newcomer.submit(newcomer.key)
    upgraded.site.drain()
    assert lms.grade(upgraded.links[uploaded], newcomer.who[1]) == pinned["links"][uploaded]["points"]
