"""The manual's examples run, and its links and commands exist."""

import doctest
import pkgutil
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from castig_xl import udfs
from castig_xl.cli import castig
from castig_xl.reading import read_text
from tests.docs.pages import PAGES, ROOT, TEXTS, blocks, code_spans


@pytest.mark.parametrize("page", [page for page in PAGES if "$ castig solve" in TEXTS[page]])
def test_console_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in blocks(TEXTS[page], "csv"):
        if name:
            Path(name).write_text(text, encoding="utf-8")
    sessions = [part for _, text in blocks(TEXTS[page], "console") for part in text.split("$ castig ")[1:]]
    assert sessions
    for session in sessions:
        command, *shown = session.splitlines()
        result = CliRunner().invoke(castig, shlex.split(command), catch_exceptions=False)
        printed = [line.split() for line in result.stdout.splitlines()]
        assert result.exit_code == 0
        assert [line for line in shown if line and line.split() not in printed] == []


def test_the_first_worksheets_formulas():
    (sheet,) = read_text(dict(blocks(TEXTS["first-worksheet.md"], "csv"))["crane.csv"])
    assert len(sheet.rows) == 23
    assert udfs.CASTIG_DEFLECTION(sheet.rows, "D", "down", None, "mm") == pytest.approx(1.7775, abs=5e-5)
    assert udfs.CASTIG_FORCE(sheet.rows, "BD") == pytest.approx(20 * 2**0.5)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(TEXTS[page], "pycon")])
def test_python_examples(page):
    examples = "\n".join(text for _, text in blocks(TEXTS[page], "pycon"))
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page, None, 0))
    assert results.attempted
    assert not results.failed


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", TEXTS[page]):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
    assert page == "README.md" or f"(docs/{page})" in TEXTS["README.md"]


def test_named_commands_and_functions_exist():
    manual = "\n".join(TEXTS.values())
    for command, rest in re.findall(r"`castig ([a-z-]+)([^`\n]*)`", manual):
        options = {
            option for parameter in castig.get_command(None, command).params for option in parameter.opts
        }
        assert set(re.findall(r"(?<=[ \[])--?[a-z][a-z-]*", rest)) <= options | {"--help"}
    assert [name for name in re.findall(r"(CASTIG_[A-Z_]+)\(", manual) if not hasattr(udfs, name)] == []


@pytest.mark.parametrize("page", PAGES)
def test_named_paths_and_modules_exist(page):
    for name in code_spans(TEXTS[page]):
        if re.fullmatch(r"(castig_xl|lti_app|tests|benchmarks|sheets|docs)/[\w./-]*", name):
            assert (ROOT / name).exists(), name
    for name in set(re.findall(r"\b(?:castig_xl|lti_app)(?:\.\w+)+", TEXTS[page])):
        pkgutil.resolve_name(name)


def test_the_reports_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("frame.csv").write_bytes((ROOT / "castig_xl" / "examples" / "frame.csv").read_bytes())
    ((_, example),) = blocks(TEXTS["report.md"], "python")
    exec(example, {})
    assert "<title>Tutorial 3" in Path("report.html").read_text(encoding="utf-8")
