"""An LMS, an API client and an operator find the web app as the release left it."""

from pathlib import Path

import click

from lti_app.settings import read_settings
from tests.released.pins import assert_honours, on_every_release, read


@on_every_release
def test_every_route_keeps_its_methods(release, site):
    routes = site.app.url_map.bind("localhost")
    pinned = read(release, "app.json")["routes"]
    assert [
        (path, method) for path in pinned for method in pinned[path] if not routes.test(path, method)
    ] == []


@on_every_release
def test_a_request_gets_the_reply_that_it_got(release, site):
    exchanges = read(release, "app.json")["exchanges"]
    replies = [site.http.open(**each["request"]) for each in exchanges]
    assert [reply.status_code for reply in replies] == [each["status"] for each in exchanges]
    for reply, pinned in zip(replies, exchanges, strict=True):
        assert_honours(reply.json, pinned["json"])


@on_every_release
def test_every_setting_keeps_its_name_and_its_default(release):
    for variable, pinned in read(release, "app.json")["settings"].items():
        name = variable.removeprefix("CASTIG_").lower()
        assert getattr(read_settings({variable: pinned["given"]}), name) == pinned["read as"], variable
        if "default" in pinned:
            assert getattr(read_settings({}), name) == pinned["default"], variable


@on_every_release
def test_the_database_is_looked_for_where_it_was_put(release, tmp_path):
    pinned = read(release, "app.json")
    usual = Path(click.get_app_dir(pinned["data folder"]))
    for variables, folder in (({}, usual), ({"CASTIG_DATA": str(tmp_path)}, tmp_path)):
        assert read_settings(variables).database_url == f"sqlite:///{folder.resolve() / pinned['data file']}"
