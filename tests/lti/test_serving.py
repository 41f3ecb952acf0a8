"""The server on a socket: starting with nothing, standing behind a proxy, being stopped and being killed."""

import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress

import psutil
import pytest
import requests
from sqlalchemy import update

from lti_app import server as serving
from lti_app.storage.tables import Grade, Submission, Work
from tests.lti.answers import NUMERIC, key_of, listed
from tests.lti.moodle import Moodle
from tests.lti.servers import PATIENCE, Server, wait_for

SEED = 1_234_567


@pytest.fixture
def settings(environment):
    return environment | {"CASTIG_WORKERS": "1"}


@pytest.fixture
def lms():
    with closing(Moodle()) as platform:
        yield platform


def ready_to_submit(server, site, lms):
    """A student's browser, and their form with every step right."""
    server.register(lms)
    client = server.client()
    client.open(lms, lms.enrol("5"), lms.add_link({"exercise": NUMERIC}))
    # The server drew its seed at random, and a test must be the same every time.
    with site.tool.database.writing() as session:
        session.execute(update(Work).values(seed=SEED))
    return client, client.post("/activity").fields | key_of(listed(NUMERIC), SEED)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_server_killed_between_submit_and_send_loses_nothing(settings, lms, request):
    with Server(settings) as server:
        for path in ("/", "/practice", "/healthz"):
            assert requests.get(server.url + path, timeout=PATIENCE).status_code == 200
        site = request.getfixturevalue("site")  # Only now, so that the server has made the database.
        client, form = ready_to_submit(server, site, lms)
        lms.down = True
        assert "Every step is right" in client.post("/work/submit", form).text
        workers = psutil.Process(server.process.pid).children(recursive=True)
        server.process.kill()
        wait_for(lambda: all(map(has_ended, workers)))
    [column] = lms.columns
    assert column.grades == {}
    # In place of waiting out the claim that the killed server may hold.
    with site.tool.database.writing() as session:
        session.execute(update(Grade).values(claimed_until=Grade.claimed_until - 6 * PATIENCE))
    with Server(settings) as server:
        lms.tool["jwks_uri"], lms.down = f"{server.url}/lti/jwks", False
        wait_for(lambda: column.grades == {"5": 10})
        assert "Best 10 / 10" in server.client().post("/activity", {"visit": client.token}).text


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM")
def test_a_stopped_server_finishes_a_submission_that_is_being_marked(settings, site, lms):
    with Server(settings) as server, ThreadPoolExecutor() as pool:
        client, form = ready_to_submit(server, site, lms)
        process = psutil.Process(server.process.pid)
        workers = process.children()
        for worker in workers:
            worker.suspend()
        try:
            reply = pool.submit(client.post, "/work/submit", form)
            wait_for(lambda: site.rows(Work)[0].draft)
            # As systemd does, to every process of the service.
            for each in (process, *workers):
                each.terminate()
            wait_for(lambda: psutil.CONN_LISTEN not in {each.status for each in process.net_connections()})
            assert site.count(Submission) == 0
        finally:
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.resume()
        assert "Every step is right" in reply.result().text
        assert server.process.wait(PATIENCE) == 0
    assert [grade.score for grade in site.rows(Grade)] == [1]


@contextmanager
def web_server(site):
    """A server that listens but is not yet running, and its address."""
    with serving.listen("127.0.0.1", 0) as listener:
        yield serving.WebServer(site.app, site.tool.settings, listener), listener.getsockname()


def test_a_stopped_server_answers_requests_that_are_queued_or_half_sent(site, monkeypatch):
    monkeypatch.setattr(serving, "_SLOW_CLIENT_SECONDS", PATIENCE)
    with web_server(site) as (server, address), ThreadPoolExecutor() as pool:
        whole, half, silent = (socket.create_connection(address, PATIENCE) for _ in range(3))
        with whole, half, silent:
            whole.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
            half.sendall(b"GET /healthz HTTP/1.0\r\n")
            server.stop()
            running = pool.submit(server.run)
            assert silent.recv(1) == b""
            half.sendall(b"\r\n")
            assert [each.makefile("rb").readline() for each in (whole, half)] == [b"HTTP/1.0 200 OK\r\n"] * 2
            running.result(PATIENCE)


@pytest.mark.parametrize(("proxy", "second_status"), [("127.0.0.1", 200), ("", 429)])
def test_only_a_trusted_proxy_may_name_the_caller(site, proxy, second_status):
    site.configure(trusted_proxy=proxy, requests_per_minute=1)
    with web_server(site) as (server, (host, port)), ThreadPoolExecutor() as pool:
        pool.submit(server.run)
        try:
            statuses = [
                requests.get(
                    f"http://{host}:{port}", headers={"X-Forwarded-For": caller}, timeout=PATIENCE
                ).status_code
                for caller in ("127.0.0.2", "127.0.0.3")
            ]
        finally:
            server.stop()
    assert statuses == [200, second_status]
