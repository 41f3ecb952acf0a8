"""The hint rows of the Exercise table."""

import pytest

from castig_xl.errors import CastigError
from castig_xl.exercises import check_exercise, hints, variant
from castig_xl.exercises.handouts.hidden_record import read_record, record_of
from tests.exercises.samples import BEAM, BRACKET, drawn, ranged, written


def steps_with(text, sheet):
    return [name for name, texts in hints(sheet).items() if text in texts]


@pytest.mark.parametrize(
    ("key", "steps"),
    [
        ("hint", [""]),
        ("Hint:", [""]),
        ("hint forces", ["force:AC", "force:BC"]),
        ("hint for unit load", ["unit v:AC", "unit v:BC"]),
        ("hint v", ["answer:v"]),
        ("hint AC", ["force:AC", "unit v:AC", "product v:AC"]),
        ("hint unit v:BC", ["unit v:BC"]),
        ("hint e", ["typed:e"]),
    ],
)
def test_a_hint_goes_to_the_steps_that_it_names(key, steps):
    sheet = drawn(BRACKET, "step e [mm],Half of it = v/2", f"{key},Think.")
    assert steps_with("Think.", sheet) == steps


def test_a_members_hint_goes_to_each_of_its_segments():
    sheet = drawn(BEAM, "steps,forces; answer", "hint AB,Think.")
    assert steps_with("Think.", sheet) == ["force:AB/M1", "force:AB/M2"]


def test_hints_are_repeatable_are_filled_in_and_come_first():
    rows = "hint v,It grows with {P}.", ",It is downward.", "hint v,", "hint answer,Use mm."
    found = hints(drawn(ranged("P,kN,,,,30"), *rows))["answer:v"]
    assert found == ("It grows with 30 kN.", "It is downward.", "Use mm.", *hints(drawn(BRACKET))["answer:v"])


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("hint forcse", 'no step "forcse" for this hint. Did you mean "forces"'),
        ("hint ac", 'Did you mean "AC"'),
        ("hint xylophone", "name a kind of step, a typed step, a name in Find or a member"),
        ("hint energies", "energies, which are not asked for"),
        ("hnit", 'Did you mean "hint"'),
    ],
)
def test_an_unknown_target_is_an_error_at_its_cell(key, message):
    with pytest.raises(CastigError, match=f"B3.*{message}"):
        drawn(BRACKET, f"{key},Think.")


def test_the_check_warns_of_a_placeholder_that_nothing_fills():
    [warning, *_] = check_exercise(written(BRACKET, "hint,Mind {W}."), seeds=1).warnings
    assert "A hint has {W}" in warning


def test_hints_survive_the_hidden_record():
    sheet = drawn(BRACKET, 'hint AC,"A tie, so it pulls."', ",Start at C.", "hint,Draw it first.")
    record = read_record(record_of(sheet).pieces())
    assert hints(variant(record.exercise_in(record.tables), 1)) == hints(sheet)
    assert hints(sheet)["force:AC"][:2] == ("A tie, so it pulls.", "Start at C.")
