"""Dynamic registration, outgoing calls, and the tool's keys."""

import threading
import time

import jwt
import pytest
from flask import Response, redirect
from sqlalchemy import update

from lti_app.protocol.keys import OVERLAP_SECONDS
from lti_app.protocol.outgoing import Caller, PlatformError
from lti_app.settings import Settings
from lti_app.storage.tables import Deployment, Invitation, Platform, ToolKey
from tests.lti.conftest import on_both_databases, on_both_platforms
from tests.lti.moodle import Moodle
from tests.lti.platforms import TOOL, capture
from tests.lti.servers import PATIENCE


@on_both_platforms
@on_both_databases
def test_an_invitation_registers_one_platform(site, personality):
    lms = site.platform(personality)
    url = lms.registration_url(site.tool.registrar.invite(1))
    assert "Castig is registered" in site.http.get(url).text
    [platform] = site.rows(Platform)
    assert (platform.issuer, platform.client_id) == (lms.issuer, lms.client_id)
    assert [each.name for each in site.rows(Deployment)] == (["1"] if personality is Moodle else [])
    assert lms.tool.keys() == capture("registration")["request"].keys()
    assert "email" not in lms.tool[TOOL]["claims"]
    lms.calls.clear()
    assert (site.http.get(url).status_code, lms.calls) == (403, [])


def test_nothing_is_fetched_without_a_live_invitation(site):
    lms = site.platform(Moodle)
    expired = site.tool.registrar.invite(1)
    with site.tool.database.writing() as session:
        session.execute(update(Invitation).values(expires=time.time() - 1))
    for url in ("/lti/register?", "/lti/register?invitation=guess", expired):
        assert site.http.get(lms.registration_url(url)).status_code == 403
    assert lms.calls == []


def test_an_invitation_outlasts_a_look_and_two_failures(site):
    lms = site.platform(Moodle)
    for failures, last in ((2, 200), (3, 403)):
        invitation = site.tool.registrar.invite(1)
        assert "still valid" in site.http.get(invitation).text
        url, lms.down = lms.registration_url(invitation), True
        assert [site.http.get(url).status_code for _ in range(failures)] == [502] * failures
        lms.down = False
        assert site.http.get(url).status_code == last


def test_a_registration_cannot_take_over_another(site, lms):
    other = site.platform(Moodle)
    other.issuer = lms.issuer
    other.app.view_functions["register"] = lambda: {"client_id": lms.client_id}
    assert "already registered" in site.http.get(other.registration_url(site.tool.registrar.invite(1))).text
    assert [platform.jwks_url for platform in site.rows(Platform)] == [f"{lms.url}/jwks"]


def test_a_public_server_calls_only_https(site):
    lms = site.platform(Moodle)
    caller = Caller(Settings("", "https://castig.example.edu"))
    with pytest.raises(PlatformError, match="not an https"):
        caller.call(f"{lms.url}/jwks", {})
    assert lms.calls == []
    for url in (
        "javascript:alert(1)",
        "https://",
        "https://a;b/",
        "https://[",
        "https://a:b/",
        "https://a@b/",
        None,
    ):
        with pytest.raises(PlatformError):
            caller.checked(url)


@pytest.mark.slow
def test_calls_are_bounded_in_time_and_size_and_follow_no_redirect(site, request):
    ended = threading.Event()
    request.addfinalizer(ended.set)

    def drip():
        while not ended.wait(0.1):
            yield b" "

    lms = site.platform(Moodle)
    lms.app.add_url_rule("/drip", "drip", lambda: Response(drip()))
    lms.app.add_url_rule("/silent", "silent", lambda: str(ended.wait()))
    lms.app.add_url_rule("/large", "large", lambda: b" " * 9_000_000)
    lms.app.add_url_rule("/moved", "moved", lambda: redirect("/jwks"))
    expected = {"drip": "within 1 s", "silent": "within 1 s", "large": "too large", "moved": "answered 302"}
    for path, words in expected.items():
        caller = Caller(Settings("", "http://localhost", lms_seconds=1 if "1 s" in words else PATIENCE))
        with pytest.raises(PlatformError, match=words):
            caller.call(f"{lms.url}/{path}", {})
    assert "/jwks" not in lms.calls


def test_the_key_set_is_public_parts_only(site):
    [key] = site.http.get("/lti/jwks").json["keys"]
    assert key.keys() == capture("platform-jwks")["keys"][0].keys()


@on_both_databases
def test_a_rotated_key_is_published_before_it_signs_and_the_old_one_after(site):
    keys = site.tool.keys

    def state():
        published = [key["kid"] for key in site.http.get("/lti/jwks").json["keys"]]
        return published, jwt.get_unverified_header(keys.sign({}))["kid"]

    def age():
        with site.tool.database.writing() as session:
            session.execute(update(ToolKey).values(signs_from=ToolKey.signs_from - OVERLAP_SECONDS - 5))

    [old], new = state()[0], keys.rotate().kid
    assert state() == ([new, old], old)
    age()
    assert state() == ([new, old], new)
    age()
    assert state() == ([new], new)
    urgent = keys.rotate(at_once=True).kid
    assert (state(), site.count(ToolKey)) == (([urgent], urgent), 1)
