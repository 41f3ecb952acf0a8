"""Jobs in other processes, and the limits that stop them."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from castig_xl.errors import CastigError, Place
from lti_app.workers import BusyError, Workers
from tests.lti.servers import PATIENCE, wait_for


def refuse():
    raise CastigError("No such node.", Place("Members", row=6, column=2))


def hoard():
    held = b"x" * 300_000_000
    time.sleep(PATIENCE)
    return held


def hold(started, release):
    started.touch()
    while not release.exists():
        time.sleep(0.01)


@pytest.fixture
def pool(request):
    workers = Workers(
        **{"count": 1, "waiting": 0, "seconds": PATIENCE, "megabytes": 200} | getattr(request, "param", {})
    )
    yield workers
    workers.stop()


def test_results_and_errors_come_back_from_one_lasting_process(pool):
    worker = pool.run("ann", os.getpid)
    with pytest.raises(CastigError, match="Members!C7: No such node"):
        pool.run("ann", refuse)
    with pytest.raises(RuntimeError, match="ValueError"):
        pool.run("ann", int, "x")
    assert pool.run("ann", os.getpid) == worker != os.getpid()


@pytest.mark.slow
def test_a_job_that_no_signal_could_interrupt_is_stopped(pool, monkeypatch):
    worker = pool.run("ann", os.getpid)
    with monkeypatch.context() as patch, pytest.raises(CastigError, match="limit of 1 s"):
        patch.setattr(pool, "seconds", 1)
        pool.run("ann", pow, 9, 9**8 * 4)
    assert not psutil.pid_exists(worker)
    assert pool.run("ann", abs, -1) == 1


@pytest.mark.slow
def test_a_job_that_outgrows_its_memory_or_dies_is_replaced(pool):
    with pytest.raises(CastigError, match="limit of 200 MB"):
        pool.run("ann", hoard)
    with pytest.raises(RuntimeError, match="ended during a job"):
        pool.run("ann", os._exit, 1)
    assert pool.run("ann", abs, -1) == 1


@pytest.mark.slow
@pytest.mark.parametrize("pool", [{"count": 2, "waiting": 1}], indirect=True)
def test_one_caller_cannot_take_every_worker_and_a_full_queue_refuses(pool, tmp_path):
    release = tmp_path / "release"
    with ThreadPoolExecutor() as threads:
        try:
            jobs = [threads.submit(pool.run, "ann", hold, tmp_path / f"ann{n}", release) for n in range(2)]
            wait_for(lambda: any(tmp_path.glob("ann*")))
            assert pool.run("bob", abs, -1) == 1
            jobs.append(threads.submit(pool.run, "bob", hold, tmp_path / "bob", release))
            wait_for(lambda: (tmp_path / "bob").exists() and len(pool._present) == 3)
            with pytest.raises(BusyError):
                pool.run("cat", abs, -1)
            assert len(list(tmp_path.glob("ann*"))) == 1
        finally:
            release.touch()
    assert [job.result() for job in jobs] == [None] * 3
