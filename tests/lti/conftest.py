import random
import secrets
import tempfile
import time
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest
from jinja2 import BytecodeCache
from sqlalchemy import func, select

from lti_app import outbox
from lti_app.settings import read_settings
from lti_app.tool import Tool
from lti_app.web import create_app
from lti_app.web.rates import RateLimiter
from lti_app.workers import Workers
from tests.lti.answers import NUMERIC
from tests.lti.canvas import Canvas
from tests.lti.clients import Client
from tests.lti.moodle import Moodle
from tests.lti.people import Person
from tests.lti.servers import PATIENCE, POSTGRES, scratch_postgres
from tests.needs import require

on_both_databases = pytest.mark.parametrize("database_kind", ["sqlite", "postgres"])
on_both_platforms = pytest.mark.parametrize("personality", [Moodle, Canvas])
on_canvas = pytest.mark.parametrize("personality", [Canvas])


@pytest.fixture(autouse=True)
def seeded_variants(monkeypatch):
    monkeypatch.setattr(secrets, "choice", random.Random(1).choice)


@pytest.fixture
def clock(monkeypatch):
    """The outbox's time, which stands still until a test changes `now`."""
    clock = SimpleNamespace(now=int(time.time()) + 0.25, time=lambda: clock.now)
    monkeypatch.setattr(outbox, "time", clock)
    return clock


@pytest.fixture
def database_kind():
    return "sqlite"


@pytest.fixture
def personality():
    return Moodle


@pytest.fixture
def environment(database_kind, tmp_path):
    patient = {"CASTIG_LMS_SECONDS": str(PATIENCE), "CASTIG_JOB_SECONDS": str(PATIENCE)}
    if database_kind == "sqlite":
        yield patient | {"CASTIG_DATA": str(tmp_path / "data")}
    else:
        require(POSTGRES, "PostgreSQL (CASTIG_TEST_POSTGRES)")
        with scratch_postgres() as url:
            yield patient | {"CASTIG_DATABASE_URL": url}


@pytest.fixture(scope="session")
def workers():
    """Processes are slow to start, so all tests share these."""
    shared = Workers(count=2, waiting=16, seconds=PATIENCE, megabytes=1024)
    yield shared
    shared.stop()


class CompiledTemplates(BytecodeCache):
    """Shared by every test's app, which would otherwise compile the templates again."""

    def __init__(self):
        self._compiled = {}

    def load_bytecode(self, bucket):
        bucket.code = self._compiled.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._compiled[bucket.key, bucket.checksum] = bucket.code


_TEMPLATES = CompiledTemplates()


@cache
def data_of_a_first_start():
    """The files that a first start leaves in CASTIG_DATA, by name. Migrating and making a key are slow."""
    with tempfile.TemporaryDirectory() as folder:
        Tool(read_settings({"CASTIG_DATA": folder})).close()
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


class Site:
    """The app on a fresh database, called without a socket."""

    def __init__(self, settings, workers):
        self.tool = Tool(settings)
        self.tool.marking = self.tool.solving = workers
        self.app = create_app(self.tool)
        self.app.jinja_env.bytecode_cache = _TEMPLATES
        self.app.extensions["castig-rates"] = RateLimiter(clock=lambda: 0)
        self.http = self.app.test_client(use_cookies=False)
        self.platforms = []

    def configure(self, **changes):
        self.tool.settings = replace(self.tool.settings, **changes)

    def client(self):
        return Client(lambda path, data, headers: self.http.post(path, data=data, headers=headers))

    def platform(self, personality):
        platform = personality()
        platform.fetch_tool_keys = lambda: self.http.get("/lti/jwks").json
        self.platforms.append(platform)
        return platform

    def register(self, platform):
        response = self.http.get(platform.registration_url(self.tool.registrar.invite(1)))
        assert response.status_code == 200, response.text
        return platform

    def drain(self):
        """One round of sending, in this thread. Returns how many grades arrived."""
        return sum(map(self.tool.outbox.drain, self.tool.outbox.waiting_platforms()))

    def rows(self, table):
        with self.tool.database.reading() as session:
            return session.scalars(select(table)).all()

    def count(self, table):
        with self.tool.database.reading() as session:
            return session.scalar(select(func.count()).select_from(table))

    def close(self):
        for platform in self.platforms:
            platform.close()
        self.tool.database.close()


@pytest.fixture
def site(environment, workers):
    data = environment.get("CASTIG_DATA")
    if data and not Path(data).exists():
        Path(data).mkdir()
        for name, content in data_of_a_first_start().items():
            Path(data, name).write_bytes(content)
    site = Site(read_settings(environment), workers)
    yield site
    site.close()


@pytest.fixture
def lms(site, personality):
    return site.register(site.platform(personality))


@pytest.fixture
def link(lms):
    return lms.add_link({"exercise": NUMERIC, "points": "10", "attempts": "2"})


@pytest.fixture
def join(site, lms, link):
    return lambda *who, **details: Person(site, lms, details.pop("link", link), *who, **details)
