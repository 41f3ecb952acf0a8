"""The Exercise table, ranges, draws, and what check-exercise tells an author."""

import io
from pathlib import Path

import openpyxl
import pytest

from castig_xl.errors import CastigError
from castig_xl.exercises import answer_key, check_exercise, load_exercise, mark, variant
from castig_xl.exercises.instance import instance_of
from tests.exercises.samples import (
    BEAM,
    BRACKET,
    CANTILEVER,
    drawn,
    marked,
    not_right,
    ranged,
    source,
    written,
)

CASES = sorted(
    path
    for path in (Path(__file__).parents[2] / "data" / "cases").glob("*.csv")
    if "refused" not in path.name
)


def values(tables, seeds=range(120), *settings):
    return {instance_of(written(tables, *settings), seed).values["P"] for seed in seeds}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("P,kN,10,20,2.5", "10 12.5 15 17.5 20"),
        ("P,kN,13,58", "15 20 25 30 35 40 45 50 55"),
        ("P,kN,0.1,0.3,0.1", "0.1 0.2 0.3"),
        ("P,,10 kN,20000 N,5 kN", "10 15 20"),
        ("P,kN,,,,10; 12.5; 30", "10 12.5 30"),
        ('P,kN,,,,"10, 20, 30"', "10 20 30"),
        ('P,kN,,,,"1,5; 2,5"', "1.5 2.5"),
    ],
)
def test_ranges_give_round_numbers(row, expected):
    assert values(ranged(row)) == set(expected.split())


@pytest.mark.slow
def test_zero_answers_are_skipped():
    assert values(ranged("P,kN,-10,10,10")) == {"-10", "10"}


@pytest.mark.slow
def test_unstable_and_nearly_unstable_draws_are_skipped():
    tables = ranged("P,m,,,,0; 0.01; 2", BRACKET.replace("A,0,3", "A,0,P"))
    assert values(tables) == {"2"}
    reasons = check_exercise(written(tables), 20).skipped
    assert set(reasons) == {"the structure is unstable", "the structure is nearly a mechanism"}


@pytest.mark.slow
def test_a_small_difference_of_large_terms_is_skipped():
    beam = BEAM.replace("AB,2,-30", "AB,2,-30\nAB,4,P").replace("AB,2,down", "AB,3,down")
    assert values(ranged("P,kN,,,,10; 30; 30.1", beam), range(30)) == {"10"}


def test_requirements():
    assert values(ranged("P,kN,10,50,10"), range(60), "require,20 kN <= P < 40 kN") == {"20", "30"}


def test_the_prompt_shows_the_values():
    assert drawn(ranged("P,kN,25,25"), ",It carries {P}.").prompt == "Find it.\nIt carries 25 kN."


@pytest.mark.sweep
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_any_worksheet_becomes_an_exercise(path):
    exercise = written(path.read_text(encoding="utf-8"))
    assert check_exercise(exercise, 1).errors == ()
    sheet = variant(exercise, 1)
    guesses = {step.id: f"{k}.37" for k, step in enumerate(sheet.steps, 11) if step.marks}
    assert mark(sheet, guesses).score == 0


def test_reactions_are_asked_for_only_where_members_can_push():
    shaft = next(path for path in CASES if path.stem == "shaft-fixed-ends").read_text(encoding="utf-8")
    assert [s.id for s in drawn(shaft).steps if s.kind == "reactions"] == ["reaction:A/rx", "reaction:B/rx"]


def test_a_closed_form_with_units():
    tables = BRACKET.replace("C,-30", "C,-P")
    assert not not_right(marked(drawn(tables), {"force:AC": "5P/3", "answer:v": "0.21P mm"}))


def test_typed_steps_follow_through_and_name_foreseen_mistakes():
    rows = [
        "step a [mm²],Area = pi*d^2/4",
        "mistake a [diameter],That is not the radius. = pi*d^2",
        "step s [MPa],Stress = P/a",
    ]
    exercise = drawn("Parameters\nsymbol,value\nd,20 mm\nP,10 kN\n", *rows)
    assert answer_key(exercise) == {"typed:a": "314.159", "typed:s": "31.831"}
    steps = marked(exercise, {"typed:a": 1257, "typed:s": 7.96})
    assert not_right(steps) == {"typed:a": "diameter", "typed:s": "follow-through"}
    assert steps["typed:a"].feedback.startswith("That is not the radius.")


@pytest.mark.parametrize(
    ("tables", "setting", "message"),
    [
        (BRACKET, "tolerence,1%", r'Exercise!B3: .*Did you mean "tolerance"'),
        (BRACKET, "tolerance,2", "200%"),
        (BRACKET, "steps,forses", 'Did you mean "forces"'),
        (BRACKET, "steps,redundants", "no steps of the kind redundants"),
        (BRACKET, "weights,lots", "answer = 3"),
        (BRACKET, "step s [MPa],Stress = F/A", "Exercise!B3: A and F is not a parameter"),
        (BRACKET, "step s [MPa],Stress = v", "is not a stress"),
        (BRACKET, "mistake s,Oops = 1", "no step s"),
        (BRACKET.partition("Find")[0], "title,T", "asks for nothing"),
        (BRACKET.replace("B,pin", ""), "title,T", "mechanism"),
        (ranged("P,kN,10"), "title,T", "Parameters row 7: .*both min and max"),
        (ranged("P,kN,20,10"), "title,T", "is empty"),
        (ranged("P,kN,10,20,,5; 6"), "title,T", "both a range and choices"),
        (ranged("P,kN,10,20"), "require,P > 30 kN", "No variant can be set"),
        (ranged("P,kN,10,20"), "require,Z > 30", "must compare"),
    ],
)
def test_faults_are_named(tables, setting, message):
    with pytest.raises(CastigError, match=message):
        drawn(tables, setting)


def test_a_plain_worksheet_is_not_an_exercise():
    with pytest.raises(CastigError, match="no Exercise table"):
        load_exercise(BRACKET.encode(), "plain.csv")


def test_the_check_warns_of_what_is_legal_but_doubtful():
    tables = ranged("P,kN,9000,9900,100\nunused,,1,5,1")
    warnings = " ".join(check_exercise(written(tables, ",Use {F}."), 5).warnings)
    assert "nothing uses it" in warnings and "{F}" in warnings and "small-deflection" in warnings
    assert "Few variants" in check_exercise(written(CANTILEVER), 5).warnings[0]


def test_an_exercise_on_the_sheets_of_a_workbook():
    book = openpyxl.Workbook()
    book.remove(book.active)
    tables = {
        "Exercise": [["Prompt:", "Find it."], ["Note", "Mine"], [None, "alone"], ["tolerance", 0.02]],
        "Parameters": [["Symbol", "Min", "Max", "Step", "Unit"], ["P", 0.1 + 0.2, 0.9, 0.1, "kN"]],
    }
    for block in BRACKET.replace("C,-30", "C,-P").split("\n\n"):
        title, *lines = block.splitlines()
        tables[title] = [
            [int(cell) if cell.isdigit() else cell for cell in line.split(",")] for line in lines
        ]
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    exercise = load_exercise(content.getvalue(), "own.xlsx")
    assert (exercise.settings.prompt, exercise.settings.tolerance) == ("Find it.", 0.02)
    assert check_exercise(exercise, 5).ok and "alone" not in exercise.portable()
    plain = written(ranged("P,kN,0.3,0.9,0.1"))
    assert all(answer_key(variant(exercise, s)) == answer_key(variant(plain, s)) for s in range(5))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_exercise_saved_in_europe_is_the_same_exercise(encoding):
    plain = source(ranged("P,kN,10.5,20.5,2.5").replace("A,0,3", "A,0,2.5"), "tolerance,0.5%").decode()
    european = plain.replace(",", ";").replace(".5", ",5").replace("\n", "\r\n")
    first, second = (load_exercise(text.encode(encoding), "a.csv") for text in (plain, european))
    assert mark(variant(second, 4), answer_key(variant(first, 4))).score == 1
    assert first.fingerprint == second.fingerprint
    assert second.settings.tolerance == 0.005 and check_exercise(second, 3).ok
