"""Worksheets out and back, through the commands."""

import base64
import csv
import io
import json
import shutil
import zipfile
import zlib
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from castig_xl.cli import castig
from castig_xl.errors import CastigError
from castig_xl.exercises import answer_key, find_exercise, library, variant
from castig_xl.exercises.authoring.exercise import fingerprint_of
from castig_xl.exercises.handouts.class_list import read_class
from castig_xl.exercises.handouts.filled_sheets import read_filled
from castig_xl.exercises.handouts.grading import grade
from castig_xl.exercises.handouts.workbook import worksheet_bytes
from castig_xl.exercises.showing.plain import typable
from castig_xl.exercises.showing.typeset import key_html
from castig_xl.reading import read_bytes
from tests.exercises.samples import BRACKET, source

OWN = "Parameters\nsymbol,unit,min,max,step\nP,kN,10,90,1\n\n" + BRACKET.replace("C,-30", "C,-P")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("click.get_app_dir", lambda name: str(tmp_path / "settings" / name))


def run(*arguments, code=0):
    result = CliRunner().invoke(castig, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def marked(file, *options):
    return json.loads(run("mark", file, "--json", *options).stdout)


def issue(exercise, seed=1):
    run("worksheet", exercise, "--seed", seed, "-o", "blank.xlsx", "--key", "key.xlsx")
    return openpyxl.load_workbook("key.xlsx")


def cell_of(sheet, step):
    for row in sheet.iter_rows():
        if str(row[0].value).startswith("castig row") and step in (ids := json.loads(row[0].value[11:])):
            return row[5 + 2 * ids.index(step)]
    raise KeyError(step)


def rewrite_record(path, **changes):
    record = replace(read_filled(Path(path).read_bytes(), path).record, **changes)
    book = openpyxl.load_workbook(path)
    (book.active["A1"].value,) = record.pieces()
    book.save(path)


def test_the_listing():
    listed = json.loads(run("exercises", "--json").stdout)
    assert [each["name"] for each in listed] == [exercise.name for exercise in library()]
    assert "One spring" in run("exercises").stdout


def test_a_library_exercise_can_be_copied_and_checked():
    run("exercises", "truss-two-bars", "-o", "mine.csv")
    assert "No errors" in run("check-exercise", "mine.csv", "--seeds", 5).stdout
    Path("mine.csv").write_bytes(source(BRACKET.replace("B,pin", "")))
    assert "mechanism" in run("check-exercise", "mine.csv", code=2).stderr
    run("exercises", "truss-two-bars", "-o", "mine.csv", code=2)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [exercise.name for exercise in library()])
def test_the_key_scores_one_and_the_blank_nothing(name):
    issue(name, 4).save("resaved.xlsx")
    results = [marked(file) for file in ("key.xlsx", "resaved.xlsx", "blank.xlsx")]
    assert [(result["score"], result["notices"]) for result in results] == [(1, []), (1, []), (0, [])]
    assert {step["verdict"] for step in results[2]["steps"]} == {"blank"}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["truss-warren", "energy-density", "frame-portal"])
def test_the_blank_hides_no_answers(name):
    issue(name)
    run("worksheet", name, "-o", "blank.html", "--key", "key.html")

    def content(path):
        with zipfile.ZipFile(path) as package:
            return b"".join(
                package.read(part) for part in package.namelist() if part.endswith(".xml")
            ).decode()

    record = zlib.decompress(
        base64.urlsafe_b64decode(openpyxl.load_workbook("blank.xlsx").active["A1"].value.split()[3])
    )
    key = answer_key(variant(find_exercise(name), 1))
    secrets = [text for step, text in key.items() if len(text) > 5 and not step.startswith("choice")]
    page, filled_page = (Path(file).read_text(encoding="utf-8") for file in ("blank.html", "key.html"))
    typeset = [key_html(text, "expression") for text in secrets]
    assert secrets and all(text in filled_page for text in typeset)
    secrets += [*typeset, *map(typable, secrets)]
    formulas = [row.formula for row in find_exercise(name).settings.typed_steps]
    assert not [text for text in secrets + formulas if text in content("blank.xlsx") + page + record.decode()]
    assert (
        ("<svg" in page)
        == bool(openpyxl.load_workbook("blank.xlsx").active._images)
        == (name != "energy-density")
    )


def test_a_sheet_of_the_first_format_is_still_marked():
    result = marked(Path(__file__).parents[1] / "issued" / "format-1.csv")
    assert (result["score"], result["basis"], result["notices"]) == (1, "worksheet", [])


@pytest.mark.slow
def test_an_own_exercise_is_marked_from_the_file_alone():
    Path("own.csv").write_bytes(source(OWN, "note,the answer is 0.21 P") + b"\n# Results\nsecret,4.2\n")
    issue("own.csv", 9)
    Path("own.csv").unlink()
    assert marked("key.xlsx")["score"] == 1
    tables = read_filled(Path("blank.xlsx").read_bytes(), "").record.tables
    assert "secret" not in tables and "0.21" not in tables


def test_typed_steps_stay_with_the_teacher():
    Path("own.csv").write_bytes(original := source(OWN, "step k [kN/m],Stiffness = P/v"))
    issue("own.csv")
    assert "P/v" not in read_filled(Path("blank.xlsx").read_bytes(), "").record.tables
    Path("own.csv").write_bytes(source(OWN, "step k [kN/m],Stiffness = 2*P/v"))
    assert [marked("key.xlsx")[field] for field in ("score", "basis")] == [1, "kept"]
    (copy,) = Path("settings").rglob("*.csv")
    copy.write_bytes(copy.read_bytes().replace(b"P/v", b"3*P/v"))
    assert "--exercise" in run("mark", "key.xlsx", code=2).stderr
    copy.unlink()
    assert "--exercise" in run("mark", "key.xlsx", code=2).stderr
    Path("own.csv").write_bytes(original)
    assert marked("key.xlsx", "--exercise", "own.csv")["score"] == 1


def test_worksheets_are_issued_where_no_copy_can_be_kept():
    Path("own.csv").write_bytes(source(OWN, "step k [kN/m],Stiffness = P/v"))
    Path("settings").write_text("not a folder")
    assert "No copy could be kept" in run("worksheet", "own.csv", "-o", "blank.xlsx").stdout
    assert marked("blank.xlsx", "--exercise", "own.csv")["score"] == 0


def with_formulas():
    book = issue("truss-two-bars")
    sheet = book.active
    first, second = (cell_of(sheet, f"product v:{bar}") for bar in ("AC", "BC"))
    book.create_sheet("Rough work")["B2"] = first.value * 1000
    first.value = "='Rough work'!$B$2/SQRT(10^6)"
    cell_of(sheet, "answer:v").value = f"=SUM({first.coordinate}:{second.coordinate})"
    book.save("formulas.xlsx")
    return book


def test_formulas_without_stored_results_are_worked_out():
    address = cell_of(with_formulas().active, "answer:v").coordinate
    assert marked("formulas.xlsx")["score"] == 1
    for bad in (
        f"={address}+1",
        "=VLOOKUP(1,A1:B2,2)",
        "=-2^2",
        "=SUM(A1:ZZ9999)",
        date(2026, 5, 6),
    ):
        book = openpyxl.load_workbook("formulas.xlsx")
        book.active[address] = bad
        book.save("formulas.xlsx")
        result = marked("formulas.xlsx")
        assert result["steps"][-1]["verdict"] == "unreadable" and address in result["notices"][0]


def test_a_csv_file_that_has_lost_its_greek_is_still_marked():
    text = io.StringIO()
    csv.writer(text).writerows(issue("truss-braced-panel").active.values)
    assert grade(text.getvalue().encode("cp1252", "replace"), "saved.csv").marking.score == 1


def test_a_closed_form_typed_as_a_formula():
    book = issue("cantilever-end-load")
    cell_of(book.active, "force:AB/M1").value = "=-m*P*x"
    book.save("key.xlsx")
    assert marked("key.xlsx")["score"] == 1


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls", "csv"])
def test_saved_again_by_calc(kind, calc):
    semicolons_quotes_and_utf8 = "59,34,76"
    with_formulas()
    issue("frame-portal")
    Path("calc").mkdir()
    for name in ("formulas", "key"):
        calc.open(f"{name}.xlsx")
        calc.save(f"calc/{name}.{kind}", semicolons_quotes_and_utf8 if kind == "csv" else "")
    assert [(r["score"], r["notices"]) for r in map(marked, sorted(Path("calc").iterdir()))] == [(1, [])] * 2


def test_rows_and_columns_may_be_added():
    book = issue("truss-warren")
    sheet = book.active
    for merged in list(sheet.merged_cells.ranges):
        sheet.unmerge_cells(str(merged))
    sheet.insert_rows(cell_of(sheet, "force:DE").row, 2)
    sheet.insert_cols(8, 2)
    sheet["C2"] = "Ann Lee"
    sheet.insert_cols(4)
    sheet.insert_rows(1)
    sheet.title = "Mine"
    for row in range(4, 90):
        sheet.cell(row, 4, "rough work")
    book.save("key.xlsx")
    result = marked("key.xlsx")
    assert (result["score"], result["student"], result["notices"]) == (1, "Ann Lee", [])


def test_changed_data_gains_nothing_and_is_noticed():
    book = issue("spring-energy")
    load = next(row[2] for row in book.active.iter_rows() if row[1].value == "P")
    load.value *= 2
    cell_of(book.active, "answer:U").value *= 4
    book.save("key.xlsx")
    result = marked("key.xlsx")
    assert result["steps"][0]["verdict"] == "wrong" and "Data P" in result["notices"][0]


@pytest.mark.slow
def test_an_altered_exercise_is_refused_or_noticed():
    Path("own.csv").write_bytes(source(OWN))
    Path("class.csv").write_text("Ann\nBo\nCy\n")
    run("worksheet", "own.csv", "--class", "class.csv", "-o", "blank", "--key", "in")
    tables = read_filled(Path("in/Bo.xlsx").read_bytes(), "").record.tables.replace(
        "prompt", "tolerance,20%\nprompt"
    )
    rewrite_record("in/Bo.xlsx", tables=tables)
    assert "altered" in run("mark", "in/Bo.xlsx", code=2).stderr
    rewrite_record("in/Bo.xlsx", fingerprint=fingerprint_of(tables))
    assert [bool(result["notices"]) for result in marked("in")] == [False, True, False]
    assert "not made from" in run("mark", "in/Bo.xlsx", "--exercise", "own.csv", code=2).stderr
    rewrite_record("in/Cy.xlsx", seed=1)
    assert "altered" in run("mark", "in/Cy.xlsx", code=2).stderr


@pytest.mark.slow
def test_two_exercises_in_one_folder_raise_no_suspicion():
    Path("class.csv").write_text("Ann\nBo\n")
    for name in ("spring-energy", "springs-series"):
        run("worksheet", name, "--class", "class.csv", "-o", "blank", "--key", f"in/{name}")
    assert [(result["score"], result["notices"]) for result in marked("in")] == [(1, [])] * 4


@pytest.mark.slow
def test_a_class_from_list_to_grades():
    names = ["Zoë Ångström", '=HYPERLINK("x")', "../李 明", "CON", "1-2"]
    with Path("class.csv").open("w", newline="", encoding="utf-16") as file:
        csv.writer(file, delimiter=";").writerows(
            [["Student", "ID number"], *([n, f"00{k}"] for k, n in enumerate(names))]
        )
    run("worksheet", "truss-two-bars", "--class", "class.csv", "-o", "blank", "--key", "in")
    files = sorted(Path("in").iterdir())
    assert len({marked(file)["seed"] for file in files}) == 5
    book = openpyxl.load_workbook(slipped := next(file for file in files if "Zo" in file.name))
    cell_of(book.active, "answer:v").value *= -1
    book.save(slipped)
    shutil.copy(files[0], "in/copied.xlsx")
    Path("in/broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    Path("in/~$lock.xlsx").write_bytes(b"lock")
    before = {file: file.read_bytes() for file in files}
    for _ in range(2):
        result = run("mark", "in")
        assert "[7/7]" in result.output and "broken.xlsx: not marked" in result.stderr
    rows = list(csv.DictReader(io.StringIO(Path("in/marked/grades.csv").read_text(encoding="utf-8-sig"))))
    scores = {row["name"]: row["score"] for row in rows}
    assert scores.pop("") == "" and scores.pop(names[0]) == "0.7500"
    assert scores == dict.fromkeys(["'" + names[1], "'" + names[2], "CON", "'1-2"], "1.0000")
    assert sum("same student" in row["notices"] for row in rows) == 2
    copy = openpyxl.load_workbook(next(Path("in/marked").glob("Zo*"))).active
    assert any("sign seems to be reversed" in str(row[1].value) for row in copy.iter_rows())
    assert before == {file: file.read_bytes() for file in files}
    cells = [
        cell for file in files for row in openpyxl.load_workbook(file).active.iter_rows() for cell in row
    ]
    assert not [cell for cell in cells if cell.data_type == "f"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ann Lee\n\nBo Chan\n", ["Ann Lee", "Bo Chan"]),
        ("Lee, Ann\nde Wit, Bo\nCher\nKing, Jr., Al\n", ["Lee, Ann", "de Wit, Bo", "Cher", "King, Jr., Al"]),
        ("name\nLee, Ann\nLee, Bo\n", ["Lee, Ann", "Lee, Bo"]),
        ("Surname, Forename\nLee, Ann\n", ["Ann Lee"]),
        ("Name,Group\nAnn,B\n", ["Ann"]),
        (
            "Class 2B\n\nFirst name,Surname,Email address\nAnn,Lee,a@example.org\n",
            ["Ann Lee (a@example.org)"],
        ),
        ('Student,ID,Section\n    Points Possible,,\n"Lee, Ann",17,A\n', ["Lee, Ann (17)"]),
        ("name\tid\nAnn\t007\nAnn\t8\n", ["Ann (007)", "Ann (8)"]),
    ],
)
def test_class_lists(text, expected):
    assert [str(student) for student in read_class(read_bytes(text.encode()), 1)] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ann\nAnn\n", "row 2: .*twice"),
        ("name\n", "no students"),
        ("a,b\nc,d\n", "which column"),
        ("Ann Lee, 17\nBo Chan, 18\n", "which column"),
        ("Ann, Bo, Cy\n", "which column"),
    ],
)
def test_bad_class_lists(text, message):
    with pytest.raises(CastigError, match=message):
        read_class(read_bytes(text.encode()), 1)


def test_a_sheet_with_a_reference_holds_neither_seed_nor_tables():
    drawn = variant(find_exercise("beam-propped"), 987654)
    data = worksheet_bytes(drawn, answer_key(drawn), reference="LMS-1")
    filled = read_filled(data, "a.xlsx")
    assert (filled.reference, filled.record.seed, filled.record.tables) == ("LMS-1", None, "")
    assert filled.entries == answer_key(drawn) and "987654" not in str(filled.rows)
    with pytest.raises(CastigError, match="LMS"):
        grade(data, "a.xlsx")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["worksheet", "truss-waren"], 'Did you mean "truss-warren"'),
        (["worksheet", "truss-warren", "-o", "a.pdf"], ".xlsx or .html"),
        (["worksheet", "truss-warren", "-o", "a.xlsx", "--key", "a.xlsx"], "of its own"),
        (["mark", "nothing.xlsx"], "no file"),
        (["mark", "."], "no files"),
    ],
)
def test_refusals(arguments, message):
    assert message in run(*arguments, code=2).stderr
