"""Time-out and restart, with the real worker and a few functions that misbehave."""

import ast
import contextlib
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from castig_xl.functions import cell_functions
from castig_xl.hosts.calc import link as calc_link
from castig_xl.hosts.calc.link import KEPT_RANGES, Link
from castig_xl.hosts.calc_worker import answer

WORKER = """
import os, time
from castig_xl.functions import cell_function, number, sheet
from castig_xl.hosts.calc_worker import serve

@cell_function("TRIAL", "", example=(), rows=sheet(""), wait=number(""))
def trial(rows, wait=0):
    print("noise", flush=True)
    if wait < 0:
        print("last words", flush=True)
        os._exit(1)
    time.sleep(wait)
    return [[rows[0][0], os.getpid()]]

serve()
"""


def model(mark):
    return ((mark, 1.0),) * 50


@pytest.fixture
def link():
    with contextlib.closing(Link([sys.executable, "-c", WORKER], 300)) as opened:
        yield opened


def test_ranges_are_never_confused_however_many_there_are(link):
    marks = [*range(KEPT_RANGES + 3), 9, 0, "é∂", 1, 9, 5]
    results = [link.call("TRIAL", (model(mark),))[0] for mark in marks]
    assert [mark for mark, _ in results] == marks
    assert len({process for _, process in results}) == 1
    assert "castig install calc" in link.call("CASTIG_WITHDRAWN", ())


@pytest.mark.slow
def test_a_dead_worker_is_replaced_and_given_the_model_again(link):
    [[_, first]] = link.call("TRIAL", (model(7),))
    message = link.call("TRIAL", (model(7), -1))
    assert message.startswith("#CASTIG The calculation stopped (last words)")
    [[mark, second]] = link.call("TRIAL", (model(7),))
    assert mark == 7
    assert second != first


@pytest.mark.slow
def test_an_overdue_worker_is_ended_and_like_calls_do_not_wait_again(link, monkeypatch):
    caller, clocks = threading.current_thread(), {"caller": 0, "watcher": 0}

    def now():
        return clocks["caller" if threading.current_thread() is caller else "watcher"]

    monkeypatch.setattr(calc_link, "time", SimpleNamespace(monotonic=now, sleep=time.sleep))
    assert link.call("TRIAL", (model(7), 0))[0][0] == 7
    clocks["watcher"] = 301
    message = link.call("TRIAL", (model(7), 600))
    clocks["watcher"] = 0
    assert message.startswith("#CASTIG No answer came within 300 s")
    assert link.call("TRIAL", (model(7), 0)) == message
    assert link.call("TRIAL", (model(8), 0))[0][0] == 8
    clocks["caller"] = 301
    assert link.call("TRIAL", (model(7), 0))[0][0] == 7


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["no-such-python"], "did not start"),
        ([sys.executable, "-c", "import no_such_castig"], "No module named"),
        ([sys.executable, "-c", "import os, time; os.close(1); time.sleep(0.2); exit('late')"], "(late)"),
        ([sys.executable, "-c", "input(); print(0)"], "another release"),
    ],
)
def test_a_broken_install_says_so(command, cause):
    message = Link(command, 300).call("TRIAL", ())
    assert message.startswith("#CASTIG")
    assert cause in message


def test_libreoffices_python_settings_do_not_reach_the_worker(link, monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    assert link.call("TRIAL", (model(7),))[0][0] == 7


@pytest.mark.parametrize("name", ["link.py", "component.py"])
def test_the_addin_needs_only_an_old_python_and_its_library(name):
    tree = ast.parse(Path(calc_link.__file__).with_name(name).read_bytes(), feature_version=(3, 8))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {each.name for node in ast.walk(tree) if isinstance(node, ast.Import) for each in node.names}
    assert imported <= sys.stdlib_module_names | {"uno", "unohelper"}


def test_only_a_zero_that_names_nothing_is_a_blank():
    def springs(member, case):
        return [
            *(["Nodes"], ["node", "x"], ["A", 0], ["B", 1], ["C", 2], []),
            *(["Members"], ["member", "from", "to", "k"], [member, "A", "B", 2], ["b", "B", "C", 2], []),
            *(["Supports"], ["node", "type"], ["A", "pin"], []),
            *(["Loads"], ["case", "node", "Fx"], [case, "C", 2], ["other", "C", 4]),
        ]

    functions = cell_functions()
    # Each spring stores F²/4.
    for member, case, energy in (("a", "dead", 18), (0.0, "dead", 9), ("a", 0.0, 2), (0.0, 0.0, 1)):
        found = answer(functions["CASTIG_ENERGY"], [springs(member, case), 0.0, 0.0, 0.0, 0.0])
        assert found == pytest.approx(energy)
    assert answer(functions["CASTIG_ENERGY"], [[["Nodes"], ["node"]], 0.0]).startswith("#CASTIG")
    assert answer(functions["CASTIG_UNIT_LOAD"], [[[3.0], [4.0]], [[1.0], [1.0]], [[2.0], [1.0]], 0.0]) == 10
    # A number stays a number: this load is set to 0, and not left as a symbol.
    arguments = ["-P*x", 1.0, 0.0, 1.0, "P", 0.0, None, 0.0, 0.0, 0.0]
    assert answer(functions["CASTIG_INTEGRAL_DEFLECTION"], arguments) == 0
