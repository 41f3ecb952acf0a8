"""The starters and the tour, as written and as shipped in sheets/."""

import io
import json
import re

import openpyxl
import pytest
from click.testing import CliRunner

from castig_xl.cli import castig
from castig_xl.functions import cell_functions
from castig_xl.hosts.starters.ready import READY, ready_workbook, shipped_files
from castig_xl.reading import sheets_of
from tests.workbook import books
from tests.workbook.books import HERE, address, stored

SHEETS = HERE.parents[1] / "sheets"
REBUILD = "sheets/ is stale: run python -m castig_xl.hosts.starters.ready sheets"


def run(*arguments):
    return CliRunner().invoke(castig, list(map(str, arguments)))


def formulas(source):
    return {
        (sheet.title, cell.coordinate): (
            getattr(cell.value, "ref", ""),
            getattr(cell.value, "text", cell.value),
        )
        for sheet in openpyxl.load_workbook(source)
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    }


def without_rounding(text):
    """Residuals differ between machines, and the order within a closed form between releases of SymPy."""
    text = re.sub(r"\d(\.\d+)?e-1\d", "", text)
    return sorted(re.findall(r"\w+", text)) if re.search(r"[*^/]", text) else text


@pytest.mark.slow
def test_the_shipped_workbooks_are_fresh():
    files = dict(shipped_files())
    assert sorted(path.name for path in SHEETS.glob("[!~]*.xlsx")) == sorted(files), REBUILD
    for name, content in files.items():
        try:
            assert formulas(SHEETS / name) == formulas(io.BytesIO(content))
            books.assert_same_cells(stored(SHEETS / name), stored(io.BytesIO(content)), without_rounding)
        except AssertionError as error:
            pytest.fail(f"{REBUILD}\n{name}: {error}")


@pytest.mark.parametrize("name", READY)
def test_calc_gives_the_stored_results(name, calc, tmp_path):
    path = tmp_path / "book.xlsx"
    assert run("new", name, path, "--for", "calc").exit_code == 0
    values = calc.open(path)
    assert values.errors() == []
    books.assert_same_cells(stored(path), values.sheets, without_rounding)


def test_a_starter_takes_new_rows_and_says_which_tables_have_grown(calc, tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(ready_workbook("truss", "calc"))
    rows = calc.open(path).sheets["Model"]
    brace = {"member": "BG", "from": "B", "to": "G", "E": 200, "A": 800}
    values = calc.edit({address(rows, "Members", 13, header): cell for header, cell in brace.items()})
    sag = next(row[1] for row in values.sheets["Start"] if row[0] == "sag")
    assert sag == pytest.approx(books.solver_answers(sheets_of(values.sheets["Model"]))["sag"], rel=1e-12)
    question = {"name": "brace", "quantity": "N", "member": "BG"}
    values = calc.edit({address(rows, "Find", 5, header): cell for header, cell in question.items()})
    brace = next(row[1] for row in values.sheets["Start"] if row[0] == "brace")
    assert brace == pytest.approx(books.solver_answers(sheets_of(values.sheets["Model"]))["brace"])
    assert "indeterminate to degree 1" in values["Start!A2"]
    assert any(str(row[0]).startswith("This table is now 16 rows") for row in values.sheets["Working"])


@pytest.mark.parametrize("name", ["truss", "tour"])
def test_a_copy_for_excel_tells_a_calc_user_what_to_do(name, calc, tmp_path):
    lines = [str(row[0]) for row in calc.open(SHEETS / f"{name}.xlsx").sheets["Start"][:9]]
    assert any("#NAME?" in line for line in lines)
    assert any(line.endswith("castig install calc") for line in lines)
    command = next(line for line in lines if "castig new" in line).rpartition("castig ")[2].split()
    command[2] = tmp_path / command[2]
    assert run(*command).exit_code == 0
    assert calc.open(command[2]).errors() == []


def test_the_tour_calls_every_function():
    text = " ".join(formula for _, formula in formulas(SHEETS / "tour.xlsx").values())
    assert set(re.findall(r"CASTIG_\w+", text)) == set(cell_functions()), REBUILD


def test_words_have_drop_downs():
    rules = openpyxl.load_workbook(SHEETS / "truss.xlsx")["Model"].data_validations.dataValidation
    offered = {word for rule in rules for word in rule.formula1.strip('"').split(",")}
    assert {"bar", "beam", "pin", "roller", "down", "reaction"} <= offered


def test_the_tour_is_a_model_too():
    assert json.loads(run("solve", SHEETS / "tour.xlsx", "--json").stdout)["answers"]
