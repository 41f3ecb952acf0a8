"""`castig new`, which writes an example to begin from."""

import pytest
from click.testing import CliRunner

from castig_xl.cli import castig
from castig_xl.examples import EXAMPLES, example_sheets
from castig_xl.reading import read_file, read_model
from tests.workbook import books


def run(*arguments):
    return CliRunner().invoke(castig, list(map(str, arguments)))


@pytest.mark.sweep
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_what_new_writes_is_the_example(name, suffix, tmp_path):
    path = tmp_path / f"model{suffix}"
    assert run("new", name, path).exit_code == 0
    assert read_model(read_file(path)).warnings == ()
    expected, found = books.solver_answers(example_sheets(name)), books.solver_answers(read_file(path))
    assert found == (expected if read_model(example_sheets(name)).exact else pytest.approx(expected))


def test_new_lists_the_examples():
    for result, code in ((run("new"), 0), (run("new", "trus", "out.csv"), 2)):
        assert result.exit_code == code
        assert all(name in result.output for name in (*EXAMPLES, "tour"))
    assert 'Did you mean "truss"' in result.stderr


def test_new_replaces_a_file_only_when_told_to(tmp_path):
    (path := tmp_path / "mine.csv").write_text("mine")
    refused = run("new", "truss", path)
    assert (refused.exit_code, path.read_text()) == (2, "mine") and "--force" in refused.stderr
    assert run("new", "truss", path, "--force").exit_code == 0
    assert path.read_text().startswith("Nodes")


@pytest.mark.parametrize(("name", "out"), [("truss", "a.txt"), ("tour", "a.csv"), ("truss", "absent/a.csv")])
def test_new_refuses_what_it_cannot_write(name, out, tmp_path):
    assert run("new", name, tmp_path / out).exit_code == 2
    assert list(tmp_path.iterdir()) == []
