"""Real cells of real Calc, through the installed add-in."""

import re

import pytest
import sympy
import xlsxwriter
from xlsxwriter.utility import xl_range

from castig_xl.functions import cell_functions
from castig_xl.functions.arguments import as_rows
from castig_xl.hosts.spelling import call, literal
from castig_xl.notation.formulas import formula_text, spreadsheet_names
from tests.functions.examples import BAR, assert_same, held_arguments, other_layout
from tests.notation.test_formulas import FORMULAS, VALUES
from tests.reading.files import test_merges

MODEL = "Model!A1:D16"


def place(book, name, rows):
    sheet = book.add_worksheet(name)
    for position, row in enumerate(rows):
        sheet.write_row(position, 0, row)
    return f"{name}!{xl_range(0, 0, len(rows) - 1, len(rows[0]) - 1)}"


@pytest.fixture(scope="module")
def examples(calc, tmp_path_factory):
    """Each function's result in Calc, and in plain Python."""
    path = tmp_path_factory.mktemp("calc") / "examples.xlsx"
    areas = {}
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        for count, function in enumerate(cell_functions().values()):
            arguments = held_arguments(function)
            expected = as_rows(function(*arguments))
            typed = [
                place(book, f"in_{count}_{position}", each) if isinstance(each, tuple) else literal(each)
                for position, each in enumerate(arguments)
            ]
            area = xl_range(0, 0, len(expected) - 1, len(expected[0]) - 1)
            sheet = book.add_worksheet(f"out_{count}")
            sheet.write_array_formula(area, "{=" + call("calc", function.name, *typed) + "}")
            areas[function.name] = (f"{sheet.name}!{area}", expected)
    values = calc.open(path)
    return {name: (values[area], expected) for name, (area, expected) in areas.items()}


@pytest.mark.parametrize("name", cell_functions())
def test_every_function_from_a_cell(examples, name):
    assert_same(*examples[name])


def test_the_wizard_shows_every_functions_help(calc):
    shown = calc.function_help()
    for name, function in cell_functions().items():
        help, arguments = shown[name]
        assert help == function.help
        assert arguments[: len(function.arguments)] == [
            [each.name + " 1" * each.repeats, each.kind.help] for each in function.arguments
        ]


@pytest.fixture
def typed(calc, tmp_path):
    """Opens the one-bar model, and gives what a formula typed beside it shows."""
    with xlsxwriter.Workbook(tmp_path / "bar.xlsx") as book:
        place(book, "Model", BAR)
        book.add_worksheet("Out")
    calc.open(tmp_path / "bar.xlsx")
    return lambda formula: calc.edit({"Out!A1": formula})["Out!A1"]


def test_an_edit_of_the_model_reaches_the_answer(calc, typed):
    assert typed(f'=CASTIG_DEFLECTION({MODEL};2;"x")'.replace("!", ".")) == pytest.approx(6 * 2 / 9)
    assert calc.edit({"Model!B16": 18})["Out!A1"] == pytest.approx(18 * 2 / 9)
    assert calc.edit({"Model!C8": "nowhere"})["Out!A1"].startswith("#CASTIG Members")
    assert calc.edit({"Model!C8": 2, "Model!B16": 6})["Out!A1"] == pytest.approx(6 * 2 / 9)
    assert calc.edit({"Model!B16": "=1/0"})["Out!A1"].startswith(("#DIV/0!", "#VALUE!", "Err:"))


def test_blank_and_omitted_arguments(calc, typed):
    model = MODEL.replace("!", ".")
    for arguments in ("", ";;", ';"";""', ";Z1;Z2;Z3;Z4", ';"a";Z1'):
        assert typed(f"=CASTIG_ENERGY({model}{arguments})") == pytest.approx(4), arguments
    assert typed(f'=CASTIG_FORCE({model};"a";Z1;Z2;Z3;Z4)') == pytest.approx(6)
    assert "node is blank" in typed(f"=CASTIG_DEFLECTION({model})")


def test_a_member_may_be_named_0(calc, typed):
    calc.edit({"Model!A8": 0, "Model!A9": 1, "Model!B9": 1, "Model!C9": 2, "Model!D9": 9})
    # Two like bars share the load: each stores 3² × 2 / (2 × 9).
    assert typed("=CASTIG_ENERGY(Model.A1:D16;0;Z1)") == pytest.approx(1)


def test_calls_nest_and_results_are_numbers(typed):
    assert typed("=1+CASTIG_ENERGY(CASTIG_MODEL(Model.A1:B4;Model.A6:D16))") == pytest.approx(5)
    assert typed("=SUM(CASTIG_ENERGY_AXIAL(Model.A3:A4;18;9))") == pytest.approx(1 + 4)


def test_the_manuals_sheet_laid_out_another_way(calc, tmp_path):
    rows, formula, force = other_layout()
    with xlsxwriter.Workbook(tmp_path / "other.xlsx") as book:
        place(book, "S", rows)
    calc.open(tmp_path / "other.xlsx")
    # Calc parts arguments by semicolons.
    formula = re.sub(r'("[^"]*")|,', lambda found: found[1] or ";", formula)
    found = calc.edit({"S!H1": formula, "S!H2:H2": f"{{{formula}}}"})
    assert found["S!H1:H2"] == [[pytest.approx(force)]] * 2
    assert calc.edit({"S!F7": -30})["S!H1"] == pytest.approx(force / 2)
    short = calc.edit({"S!H1": formula.replace("B5:C7", "B5:B7")})["S!H1"]
    assert short.startswith("#CASTIG The number of headers is 2")


def test_calc_does_not_tell_of_a_merge_as_the_manual_says(calc, tmp_path):
    rows, merges, _ = test_merges.worksheet("a force at three nodes")
    calc.open(test_merges.save(tmp_path / "merged.xlsx", rows, merges))
    assert calc.edit({"Sheet1!H1": '=CASTIG_REACTION(A1:D21;"A";"y")'})["Sheet1!H1"] == pytest.approx(5)


def test_text_that_looks_like_a_formula_stays_text(calc, typed):
    calc.edit({"Model!B16": "P"})
    assert typed('=CASTIG_ENERGY(Model.A1:D16;;;;"formula")') == "=P^2/9"


@pytest.mark.parametrize("suffix", [".ods", ".xlsx"])
def test_a_saved_workbook_still_calculates(calc, typed, tmp_path, suffix):
    typed("=CASTIG_ENERGY(Model.A1:D16)")
    calc.save(tmp_path / f"saved{suffix}")
    calc.open(tmp_path / f"saved{suffix}")
    assert calc.edit({"Model!B16": 3})["Out!A1"] == pytest.approx(1)


def test_a_wrong_stored_result_is_recalculated(calc, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "stale.xlsx") as book:
        sheet = book.add_worksheet("S")
        sheet.write_formula("A1", "=1+1", None, 999)
        sheet.write_formula("A2", "=1/0", None, 999)
    values = calc.open(tmp_path / "stale.xlsx")
    assert values["S!A1:B2"] == [[2, ""], ["#DIV/0!", ""]]
    assert values.errors() == [("S", 1, 0, "#DIV/0!")]


def test_closed_forms_as_formulas_give_their_values(calc, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "forms.xlsx") as book:
        sheet = book.add_worksheet("S")
        names = spreadsheet_names(symbol.name for symbol in VALUES)
        for symbol, value in VALUES.items():
            book.define_name(names[symbol.name], f"={value}")
        sheet.write_column("A1", [formula_text(each, "formula", names) for each in FORMULAS])
    found = [row[0] for row in calc.open(tmp_path / "forms.xlsx").sheets["S"]]
    assert found == pytest.approx([float(sympy.N(each.subs(VALUES))) for each in FORMULAS], rel=1e-12)
