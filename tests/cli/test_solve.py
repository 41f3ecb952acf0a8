"""`castig solve`, as a user runs it."""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from castig_xl.cli import COMMANDS, castig
from tests.worksheets import DATA, known_cases


def run(*arguments):
    return CliRunner().invoke(castig, list(map(str, arguments)), catch_exceptions=False)


def path_of(name):
    return next(DATA.glob(f"*/{name}.csv"))


@pytest.mark.sweep
@pytest.mark.parametrize("name", known_cases())
def test_every_case_prints_its_working_or_one_refusal(name):
    result = run("solve", path_of(name))
    if "refused" in known_cases()[name]:
        assert (result.exit_code, result.stdout) == (2, "")
        assert result.stderr
    else:
        assert result.exit_code == 0
        assert all(title in result.stdout for title in ("Answers", "Reactions", "Strain energy"))
        assert "working is left out" not in result.stdout


def test_json_is_in_si_and_follows_the_case():
    printed = json.loads(run("solve", path_of("truss-aluminium"), "--json").stdout)
    assert printed["reactions"] == {
        "A": pytest.approx({"x": -105e3, "y": 40e3}),
        "B": pytest.approx({"x": 105e3}),
    }
    assert printed["axial"]["AC"] == pytest.approx(75e3)
    assert printed["displacements"]["E"]["y"] == pytest.approx(-0.01627, rel=1e-3)
    assert printed["warnings"] == []
    assert run("solve", path_of("beam-reciprocity"), "--case", "three").exit_code == 2


def test_the_case_option(tmp_path):
    model = tmp_path / "model.csv"
    model.write_text(path_of("beam-reciprocity").read_text() + "\nParameters\nsymbol,value\nL,2\nEI,1000\n")
    moments = [
        json.loads(run("solve", model, "--json", *case).stdout)["reactions"]["0"]["rz"]
        for case in ([], ["--case", "one"], ["--case", "both"])
    ]
    assert moments == pytest.approx([3, 1, 5])


@pytest.mark.parametrize("suffix", [".xlsx", ".html"])
def test_output_files(tmp_path, suffix):
    target = tmp_path / f"out{suffix}"
    assert run("solve", path_of("truss-roof-pinned"), "-o", target).exit_code == 0
    written = target.read_bytes()
    assert written.startswith(b"PK") if suffix == ".xlsx" else b"<svg" in written
    if suffix == ".xlsx":
        assert run("solve", target, "-o", target).exit_code == 2
        assert target.read_bytes() == written


@pytest.mark.parametrize("arguments", [["missing.csv"], [path_of("truss-roof"), "-o", "out.pdf"], [DATA]])
def test_bad_files_get_a_message(arguments):
    result = run("solve", *arguments)
    assert result.exit_code == 2
    assert str(arguments[-1]).rsplit(os.sep, 1)[-1] in result.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_help(command):
    assert "Usage" in run(command, "--help").stdout


@pytest.mark.slow
def test_a_console_that_is_not_utf8():
    command = [sys.executable, "-m", "castig_xl", "solve", str(path_of("truss-roof-pinned"))]
    result = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert result.returncode == 0
    assert b"dF/dQ" in result.stdout
    assert b"\\u" not in result.stdout


def test_numbers_do_not_wait_for_sympy():
    script = "import sys; from castig_xl.cli import castig; castig(sys.argv[1:], standalone_mode=False); "
    script += "sys.exit(bool({'sympy', 'openpyxl', 'xlsxwriter', 'flask'} & set(sys.modules)))"
    command = [sys.executable, "-c", script, "solve", str(path_of("beam-partial-load"))]
    assert subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONUTF8": "1"}).returncode == 0
