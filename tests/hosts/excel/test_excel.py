"""Through xlwings' own converters, COM server and VBA generator. Excel itself is not run."""

import multiprocessing
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from unittest import mock

import pytest
from click.testing import CliRunner

from castig_xl.cli import castig
from castig_xl.functions import cell_functions
from castig_xl.functions.arguments import as_rows
from castig_xl.hosts.excel import setup as excel_setup
from castig_xl.hosts.excel import xlwings_settings
from tests.functions.examples import BAR, assert_same, held_arguments, other_layout, worked_out
from tests.hosts.excel import windows
from tests.reading.files import test_merges


@pytest.fixture(scope="module")
def on_windows():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), windows.pretend) as process:
        yield lambda function, *arguments: process.submit(function, *arguments).result()


@pytest.fixture
def cell(on_windows):
    return lambda *arguments: on_windows(windows.call_from_cell, *arguments)


@pytest.mark.sweep
@pytest.mark.parametrize("name", cell_functions())
def test_every_function_through_xlwings(cell, name):
    function = cell_functions()[name]
    arguments = held_arguments(function)
    expected = function(*arguments)
    for sent in (arguments, [list(each) if isinstance(each, tuple) else each for each in arguments]):
        found = cell(name, *sent)
        one_row = isinstance(found, list) and not isinstance(found[0], list)
        assert_same([found] if one_row else as_rows(found), expected)


def test_blanks_currency_and_shapes(cell):
    blank = ((None,),)
    assert cell("CASTIG_DEFLECTION", BAR, ((2.0,),), "x", blank, blank) == pytest.approx(6 * 2 / 9)
    assert cell("CASTIG_ENERGY_AXIAL", ((Decimal("6.00"),),), 2.0, 9.0) == 4
    assert cell("CASTIG_ENERGY_AXIAL", ((6.0,), (3.0,)), 2.0, 9.0) == [[4], [1]]
    assert cell("CASTIG_ENERGY_AXIAL", ((6.0, 3.0),), 2.0, 9.0) == [4, 1]


@pytest.mark.parametrize(("code", "error"), [(-2146826246, "#N/A"), (-2146826243, "an error")])
def test_an_error_cell_is_not_a_blank(cell, code, error):
    broken = tuple(tuple(code if each == 6 else each for each in row) for row in BAR)
    for result in (cell("CASTIG_ENERGY", broken), cell("CASTIG_ENERGY", BAR, ((code,),))):
        assert result.startswith("#CASTIG")
        assert error in result


@pytest.mark.parametrize("name", test_merges.MERGED)
def test_merged_cells_are_read_as_in_a_file(on_windows, cell, name):
    rows, merges, expected = test_merges.worksheet(name)
    merges = ["A1:B1", *merges]
    found = on_windows(windows.call_on_merged_cells, "CASTIG_REACTION", rows, merges, (), ("A", "y"))
    test_merges.assert_is(found, expected)
    joined = on_windows(windows.call_on_merged_cells, "CASTIG_MODEL", rows, merges)
    test_merges.assert_is(cell("CASTIG_REACTION", joined, "A", "y"), expected)


def test_a_bare_range_with_a_merge_is_refused(on_windows, cell):
    loads = on_windows(
        windows.call_on_merged_cells, "CASTIG_TABLE", ((6.0,), (None,)), ["A1:A2"], ("Loads", "Fx")
    )
    assert "merged with the one above" in cell("CASTIG_ENERGY", cell("CASTIG_MODEL", BAR, loads))


def test_the_manuals_sheet_laid_out_another_way(cell):
    rows, formula, force = other_layout()
    assert worked_out(formula, rows, cell) == pytest.approx(force)


def test_a_blank_cell_keeps_its_column_in_a_table(cell):
    found = cell("CASTIG_TABLE", "Loads", "node, Fx, Fy, Mz", "B", ((None,),), -5.0, None)
    assert found[2] == ["B", "", -5, ""]


def test_long_text_is_cut_visibly_and_only_in_an_array(cell):
    long = "x" * 256
    assert cell("CASTIG_MODEL", ((long,),)) == long
    [cut], [whole] = cell("CASTIG_MODEL", ((long,), (long[1:],)))
    assert (len(cut), whole) == (255, long[1:])
    assert "[cut" in cut


def run(home, *arguments, trusted=True):
    """A castig command on a pretended Windows whose user's folders are in `home`."""
    import xlwings

    application = windows.Excel(home / "XLSTART", trusted)
    with (
        mock.patch.multiple(xlwings, App=application, USER_CONFIG_FILE=str(home / "xlwings.conf")),
        mock.patch.object(excel_setup, "has_excel", lambda: True),
        mock.patch("click.get_app_dir", lambda name: str(home / name)),
        mock.patch.object(sys, "executable", str(home / "env" / "Scripts" / "python.exe")),
    ):
        result = CliRunner().invoke(castig, arguments, catch_exceptions=False)
    return result.exit_code, result.output, application


def make_python(home):
    import xlwings

    (home / "env" / "Scripts").mkdir(parents=True)
    (home / "env" / "Scripts" / "python.exe").touch()
    (home / "env" / f"xlwings64-{xlwings.__version__}.dll").touch()


def install_and_read(home):
    status, output, application = run(home, "install", "excel")
    assert status == 0, output
    book = application.book
    assert book.saved_as_addin
    assert [sheet.Name for sheet in book.sheets] == ["myaddin.conf"]
    return dict(book.settings.Value), application.help


def test_the_addin_has_a_wrapper_and_help_for_every_function(on_windows, tmp_path):
    settings, help = on_windows(install_and_read, tmp_path)
    assert settings["Interpreter_Win"] == str(tmp_path / "env" / "Scripts" / "python.exe")
    vba = (tmp_path / "XLSTART" / "castig.xlam").read_text()
    wrappers = dict(re.findall(r"^Function (\w+)\((.*)\)$", vba, re.MULTILINE))
    assert set(wrappers) == set(help) == set(cell_functions())
    assert wrappers["CASTIG_DEFLECTION"].startswith(
        "model, node, direction, Optional load_case, Optional unit"
    )
    assert wrappers["CASTIG_MODEL"].startswith("ParamArray ")
    assert wrappers["CASTIG_TABLE"] == "title, headers, ParamArray ranges()"
    assert vba.count("If IsObject(ranges(k)) Then Set argsArray(") == vba.count("ParamArray")
    assert vba.isascii()
    assert "ThisWorkbook" not in vba
    assert "CommandBars" not in vba  # that guard makes functions give 0 while a workbook opens
    for name, function in cell_functions().items():
        assert f'{name} = XLPy.CallUDF("castig_xl.udfs", "{name}", ' in vba
        assert help[name] == ("Castig", function.help, [each.kind.help for each in function.arguments])


def install_twice_and_uninstall(home):
    run(home, "install", "excel")
    run(home, "install", "excel")
    assert sorted(path.name for path in (home / "XLSTART").iterdir()) == ["castig.xlam", "xlwings.xlam"]
    during = (home / "xlwings.conf").read_bytes()
    assert run(home, "uninstall", "excel")[0] == 0
    assert "not installed" in run(home, "uninstall", "excel")[1]
    return during


def files(home):
    return {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}


def test_a_first_install_sets_up_xlwings_and_leaves_nothing(on_windows, tmp_path):
    python = tmp_path / "env" / "Scripts" / "python.exe"
    during = on_windows(install_twice_and_uninstall, tmp_path)
    assert during.decode().splitlines() == [f'"INTERPRETER_WIN","{python}"', '"UDF MODULES","castig_xl.udfs"']
    assert not files(tmp_path)


def test_the_users_own_xlwings_is_kept(on_windows, tmp_path):
    (tmp_path / "XLSTART").mkdir()
    (tmp_path / "XLSTART" / "xlwings.xlam").write_bytes(b"theirs")
    theirs = b'"Interpreter_Win","C:\\Zo\xeb\\python.exe"\r\n"UDF MODULES","mine"\r\n'
    (tmp_path / "xlwings.conf").write_bytes(theirs)
    before = files(tmp_path)
    assert on_windows(install_twice_and_uninstall, tmp_path) == theirs
    assert files(tmp_path) == before


def test_settings_changed_since_the_install_are_kept(tmp_path):
    path = tmp_path / "xlwings.conf"
    path.write_bytes(b'"INTERPRETER_WIN",""\r\n\r\n"UDF MODULES","mine"')
    added = xlwings_settings.add(path, {"INTERPRETER_WIN": "ours", "UDF MODULES": "castig_xl.udfs"})
    assert path.read_bytes() == b'\r\n"UDF MODULES","mine"\r\n"INTERPRETER_WIN","ours"\r\n'
    path.write_bytes(b'"INTERPRETER_WIN","theirs"\r\n')
    xlwings_settings.remove(path, added)
    assert path.read_bytes() == b'"INTERPRETER_WIN","theirs"\r\n'


def install_without_trust(home):
    return run(home, "install", "excel", trusted=False)[:2]


def test_the_step_left_to_the_user_is_stated(on_windows, tmp_path):
    status, output = on_windows(install_without_trust, tmp_path)
    assert status == 2
    assert "Trust access to the VBA project object model" in output
    assert not files(tmp_path)


def examine_faults(home):
    def doctor():
        return run(home, "doctor", "excel")[:2]

    make_python(home)
    reports = {"not installed": doctor()}
    run(home, "install", "excel")
    assert doctor()[0] == 0
    with mock.patch("xlwings.__version__", "9.9"):
        reports["before the last upgrade"] = reports["9.9.dll"] = doctor()
    (home / "XLSTART" / "castig.xlam").unlink()
    reports["castig.xlam is missing"] = doctor()
    (home / "env" / "Scripts" / "python.exe").unlink()
    reports["no longer exists"] = doctor()
    return reports


def test_doctor_names_each_fault(on_windows, tmp_path):
    for fault, (status, output) in on_windows(examine_faults, tmp_path).items():
        assert status == 1
        assert fault in output
        assert "castig install excel" in output


def test_without_excel_the_install_says_what_else_there_is(monkeypatch):
    monkeypatch.setattr(excel_setup, "has_excel", lambda: False)
    result = CliRunner().invoke(castig, ["install", "excel"])
    assert result.exit_code == 2
    assert "castig install calc" in result.stderr
