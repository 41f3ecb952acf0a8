"""Settings, migrations and the operator's commands."""

import json
import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from click.testing import CliRunner
from sqlalchemy import text

from castig_xl.errors import CastigError
from lti_app.cli import castig_lti
from lti_app.settings import read_settings
from lti_app.storage import tables
from lti_app.storage.erasure import erase_expired
from lti_app.tool import Tool
from lti_app.web.rates import RateLimiter
from tests.lti.conftest import on_both_databases
from tests.lti.moodle import Moodle
from tests.lti.people import Class
from tests.lti.platforms import SCOPES


@pytest.fixture
def run(environment):
    return lambda *words: CliRunner().invoke(castig_lti, words, env=environment, catch_exceptions=False)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CASTIG_PUBLIC_URL", "http://castig.example.edu"),
        ("CASTIG_PUBLIC_URL", "https://example.edu/castig"),
        ("CASTIG_PUBLIC_URL", "castig.example.edu"),
        ("CASTIG_PUBLIC_URL", "https://example.edu:port"),
        ("CASTIG_DATABASE_URL", "mysql://u:secret@host/db"),
        ("CASTIG_DATABASE_URL", "sqlite://"),
        ("CASTIG_WORKERS", "0"),
        ("CASTIG_UPLOAD_MB", "lots"),
        ("CASTIG_REQUIRE_LAUNCH", "maybe"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(CastigError, match=name) as refusal:
        read_settings({name: value})
    assert "secret" not in str(refusal.value)


@on_both_databases
def test_the_migrations_give_the_tables_that_the_code_declares(site):
    with site.tool.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.Row.metadata) == []


@on_both_databases
def test_servers_that_start_together_agree_on_one_key(environment):
    with ThreadPoolExecutor() as pool:
        tools = list(pool.map(Tool, [read_settings(environment)] * 3))
    assert len({key.kid for tool in tools for key in tool.keys.published()}) == 1
    for tool in tools:
        tool.close()


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps a user's folder private by other means")
def test_the_key_is_private(environment, tmp_path):
    folder = tmp_path / "data"
    with closing(Tool(read_settings(environment))):
        assert {path.stat().st_mode & 0o077 for path in (folder, *folder.iterdir())} == {0}


def test_a_database_from_a_later_release_is_left_alone(site, run):
    with site.tool.database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    result = run("invite")
    assert (result.exit_code, "later release" in result.stderr) == (2, True)


@on_both_databases
def test_health_reports_on_the_database(site):
    assert site.http.get("/healthz").json == {"status": "ok", "database": "ok"}
    with site.tool.database.writing() as session:
        session.execute(text("DROP TABLE tool_keys"))
    assert site.http.get("/healthz").status_code == 503


def test_a_port_in_use_is_explained(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "--port", str(taken.getsockname()[1]))
    assert (result.exit_code, "another --port" in result.stderr) == (2, True)


def test_a_platform_registered_by_hand_launches(site, run):
    lms = site.platform(Moodle)
    lms.client_id, lms.tool = "abc", {"redirect_uris": [site.tool.registrar.launch_url]}
    urls = [word for name in ("auth", "token", "jwks") for word in (f"--{name}-url", f"{lms.url}/{name}")]
    add = ("platform", "add", "--issuer", lms.issuer, *urls, "--client-id", "abc", "--deployment", "2")
    assert run(*add).stdout == "Registered as platform 1.\n"
    assert "already registered" in run(*add).stderr
    who = (lms, lms.enrol("5"), lms.add_link({}))
    assert site.client().launch(*who).status == 400
    assert run("platform", "deploy", "1", "1").exit_code == 0
    assert site.client().launch(*who).status == 200
    assert "course '2'  'Structural Mechanics'" in run("platform", "list").stdout


def test_the_addresses_of_moodle_and_canvas_are_known(site, run):
    run("platform", "add", "--moodle", "https://moodle.example.edu/", "--client-id", "m")
    run("platform", "add", "--canvas", "--client-id", "c")
    assert [(each.issuer, each.token_url) for each in site.rows(tables.Platform)] == [
        ("https://moodle.example.edu", "https://moodle.example.edu/mod/lti/token.php"),
        ("https://canvas.instructure.com", "https://sso.canvaslms.com/login/oauth2/token"),
    ]
    assert "--jwks-url" in run("platform", "add", "--client-id", "x").stderr
    assert "https://" in run("platform", "add", "--moodle", "moodle.example.edu", "--client-id", "x").stderr


def test_the_canvas_configuration(run, environment):
    environment["CASTIG_PUBLIC_URL"] = "https://castig.example.edu/"
    config = json.loads(run("canvas-config").stdout)
    assert config["oidc_initiation_url"] == "https://castig.example.edu/lti/login"
    assert config["scopes"] == SCOPES
    placement = config["extensions"][0]["settings"]["placements"][0]
    assert (placement["placement"], placement["message_type"]) == (
        "assignment_selection",
        "LtiDeepLinkingRequest",
    )


@pytest.mark.slow
@on_both_databases
def test_erasing_takes_what_it_names_and_no_more(site, run, clock):
    for _ in range(2):
        course = Class(site, site.register(site.platform(Moodle)), clock)
        for id in "56":
            course.submit(course.join(id), 0.5)

    def counts():
        return {
            site.count(table) for table in (tables.Student, tables.Visit, tables.Submission, tables.Grade)
        }

    assert (run("erase", "person", "1", "5").exit_code, counts()) == (1, {4})
    assert (run("erase", "person", "1", "7", "--yes").exit_code, counts()) == (2, {4})
    assert (run("erase", "person", "1", "5", "--yes").exit_code, counts()) == (0, {3})
    assert (run("erase", "course", "1", "2", "--yes").exit_code, counts()) == (0, {2})
    assert (run("erase", "platform", "2", "--yes").exit_code, counts()) == (0, {0})
    assert [site.count(table) for table in (tables.Platform, tables.Course, tables.Link)] == [1, 0, 0]


def test_an_erased_name_is_gone_from_the_file(site, lms, run, tmp_path):
    site.client().launch(lms, lms.enrol("5", name="Zebedee Quux"), lms.add_link({}))
    run("erase", "person", "1", "5", "--yes")
    assert not any(b"Zebedee" in file.read_bytes() for file in (tmp_path / "data").iterdir())


def test_expired_rows_are_removed(site, lms):
    for id in "56":
        site.client().launch(lms, lms.enrol(id), lms.add_link({}))
    with site.tool.database.writing() as session:
        session.execute(text("UPDATE visits SET expires = 0 WHERE student_id = 1"))
        erase_expired(session)
    assert [visit.student_id for visit in site.rows(tables.Visit)] == [2]


def test_a_rate_limit_refills_evenly_and_for_each_caller():
    now = [0.0]
    limiter = RateLimiter(lambda: now[0])
    assert [limiter.wait("ann", 3) for _ in range(4)] == [0, 0, 0, 20]
    assert limiter.wait("bob", 3) == 0
    now[0] = 20
    assert [limiter.wait("ann", 3) for _ in range(2)] == [0, 20]
