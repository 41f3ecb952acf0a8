"""What a workbook, a printed page and the terminal show, and in what order."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from castig_xl.exercises import answer_key, find_exercise, hints, mark, variant
from castig_xl.exercises.handouts.feedback import Feedback
from castig_xl.exercises.handouts.grading import grade
from castig_xl.exercises.handouts.workbook import worksheet_bytes
from tests.exercises.handouts.test_worksheets import cell_of, in_a_folder, issue, marked, run  # noqa: F401
from tests.exercises.samples import BRACKET, drawn, ranged, source

RELEASED = Path(__file__).parents[2] / "released" / "df7b468" / "sheets"
# N in AC is 50 kN, and the slip is carried into its product. The answer is left blank.
SLIPPED = {
    "force:AC": "43",
    "force:BC": "-40",
    "unit v:AC": "5/3",
    "unit v:BC": "-4/3",
    "product v:AC": "2.24",
    "product v:BC": "9",
}


def texts(sheet):
    return [cell.value for row in sheet.iter_rows(min_col=2) for cell in row if isinstance(cell.value, str)]


def slipped():
    own = BRACKET[: BRACKET.index("Members")] + "Members\nmember,from,to,E [GPa],A [mm^2]\n"
    own += "AC,A,C,200,800\nBC,B,C,200,1600\n\n" + BRACKET[BRACKET.index("Supports") :]
    sheet = drawn(own, "steps,forces; unit forces; products; answer")
    Path("in.xlsx").write_bytes(worksheet_bytes(sheet, SLIPPED))
    return sheet


def test_the_terminal_leads_with_the_first_wrong_step_and_folds_what_follows():
    slipped()
    lines = run("mark", "in.xlsx").stdout.splitlines()
    assert lines[1].startswith("Start here. N in AC") and lines[2].startswith("Product for BC")
    assert lines[3] == "1 step follows from your own working, and earns its marks: Product for AC."
    assert len(lines) == 4 + 7 + 2  # a line for each step, the basis and the score


def test_the_first_wrong_step_is_that_of_the_working_not_of_the_page():
    marking = replace(mark(slipped(), SLIPPED), first_wrong="product v:BC")
    assert [step.id for step in Feedback.of(marking).faults] == ["product v:BC", "force:AC"]


def test_a_marked_workbook_leads_likewise_and_has_hints_for_wrong_and_blank_steps():
    sheet = slipped()
    marking = replace(mark(sheet, SLIPPED), conventions=("Compression is taken as positive.",))
    shown = texts(openpyxl.load_workbook(io.BytesIO(worksheet_bytes(sheet, SLIPPED, marking=marking))).active)
    lead = shown[shown.index("Marks: 4 of 8 (50%)") + 1 :]
    assert lead[0].startswith("Start here. N in AC") and lead[1].startswith("Product for BC")
    assert lead[2].startswith("1 step follows") and lead[3] == "Compression is taken as positive."
    said = [
        step
        for step, own in hints(sheet).items()
        if any(text.endswith(": " + " ".join(own)) for text in shown)
    ]
    assert said == ["force:AC", "product v:BC", "answer:v"]


def test_json_has_a_hint_for_each_step():
    expected = hints(slipped())
    result = marked("in.xlsx")
    assert {step["id"]: step["hint"] for step in result["steps"]} == {
        step: " ".join(own) for step, own in expected.items()
    }
    assert result["first_wrong"] == "force:AC"


def test_a_closed_form_and_its_key_show_no_double_star_and_no_multiplier():
    sheet = issue("beam-propped").active
    run("worksheet", "beam-propped", "-o", "blank.html", "--key", "key.html")
    page = Path("key.html").read_text(encoding="utf-8")
    assert cell_of(sheet, "flexibility:1,1").value == "72*L^3/EI"  # (6L)³/3EI
    assert "<mfrac>" in page and "The figure in words" in page
    for shown in " ".join(texts(sheet)), page, run("mark", "key.xlsx").stdout:
        assert not [text for text in ("**", "n*L", "m*w") if text in shown]


def test_a_workbook_has_the_figure_in_words_folded():
    sheet = issue("beam-propped").active
    [row] = [row for row in sheet.iter_rows() if [cell.value for cell in row[1:3]] == ["B", "6L"]]
    assert sheet.row_dimensions[row[0].row].hidden and sheet.row_dimensions[row[0].row].outlineLevel == 1


def test_latex_is_typeset_on_a_page_and_plain_in_a_workbook():
    rows = r",It costs $5 and $10. Use $\frac{NL}{EA}$.", r"step k [N/m],Stiffness $\frac{P}{v}$ = P/v"
    Path("own.csv").write_bytes(source(ranged("P,kN,,,,30"), *rows))
    sheet = issue("own.csv").active
    run("worksheet", "own.csv", "-o", "blank.html")
    page = Path("blank.html").read_text(encoding="utf-8")
    assert {"It costs $5 and $10. Use NL/(EA).", "Stiffness P/v"} <= set(texts(sheet))
    assert page.count("<mfrac>") == 2 and "It costs $5 and $10." in page
    assert cell_of(sheet, "typed:k").number_format.endswith(',," × 10⁶"')


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("P = 70 kN", "P = 60 kN", "the question"),
        (12e-6, 12e-5, "Members AB"),
        (12e-6, "13 × 10⁻⁶", "Members AB"),
        (-2, 2, "Loads"),
    ],
)
def test_a_changed_datum_is_noticed_wherever_it_stands(old, new, named):
    book = issue("truss-temperature")
    cells = (cell for row in book.active.iter_rows(min_col=2) for cell in row)
    if isinstance(old, str):
        cell = next(cell for cell in cells if old in str(cell.value))
        cell.value = cell.value.replace(old, new)
    else:
        next(cell for cell in cells if cell.value == old).value = new
    book.save("key.xlsx")
    [notice] = marked("key.xlsx")["notices"]
    assert f"The given data was changed ({named})" in notice


@pytest.mark.parametrize("errors", ["replace", "ignore"])
def test_signs_lost_to_a_windows_code_page_are_no_change(errors):
    sheet, text = variant(find_exercise("truss-temperature"), 1), io.StringIO()
    book = openpyxl.load_workbook(io.BytesIO(worksheet_bytes(sheet, answer_key(sheet))))
    csv.writer(text).writerows(book.active.values)
    graded = grade(text.getvalue().encode("cp1252", errors), "key.csv")
    assert (graded.marking.score, graded.notices) == (1, [])


@pytest.mark.parametrize("name", ["truss", "closed-form", "redundants", "typed", "own"])
def test_a_released_sheet_is_checked_against_the_tables_that_it_shows(name):
    assert marked(RELEASED / f"{name}-filled.xlsx")["notices"] == []
    book = openpyxl.load_workbook(RELEASED / f"{name}-filled.xlsx")
    heading = next(row[1] for row in book.active.iter_rows() if row[1].value == "Data")
    heading.offset(2, 1).value = 98765
    book.save("changed.xlsx")
    assert f"(Data {heading.offset(2, 0).value})" in marked("changed.xlsx")["notices"][0]
