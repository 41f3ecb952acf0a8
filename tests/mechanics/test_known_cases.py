"""Textbook problems, and small structures that other programs have got wrong."""

import re

import pytest
import sympy

import castig_xl
from tests.worksheets import at_values, exact, file_rows, known_cases

CASES = known_cases()
SOLVED = [name for name, case in CASES.items() if "answers" in case]
SYMBOLIC = [name for name in SOLVED if "sample" in CASES[name]]


@pytest.mark.parametrize("name", SOLVED)
def test_in_numbers(name):
    case = CASES[name]
    sample = case.get("sample", {})
    result = castig_xl.solve(file_rows(name), sample).to_json()
    expected = {key: at_values(exact(value), sample) for key, value in case["answers"].items()}
    scale = max(map(abs, expected.values()))
    for key, value in expected.items():
        assert result["answers"][key] == pytest.approx(
            value, rel=case.get("rtol", 1e-10), abs=0 if value else 1e-12 * scale
        )
    if "indeterminacy" in case:
        assert result["indeterminacy"] == case["indeterminacy"]


@pytest.mark.sweep
@pytest.mark.parametrize("name", SYMBOLIC)
def test_in_closed_form(name):
    answers = castig_xl.solve(file_rows(name)).answers
    for key, printed in CASES[name]["answers"].items():
        book = exact(printed)
        assert sympy.cancel(sympy.radsimp(answers[key] - book)) == 0
        assert not answers[key].atoms(sympy.Float)
        assert sympy.count_ops(answers[key]) <= sympy.count_ops(book) + 3


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "refused" in case])
def test_refusals(name):
    with pytest.raises(castig_xl.CastigError) as refusal:
        castig_xl.solve(file_rows(name))
    for word in CASES[name]["refused"]:
        assert re.search(rf"\b{word}", str(refusal.value))
