"""The README's worksheet, formula, answer and picture belong together."""

import re

import pytest

import castig_xl
from castig_xl import udfs
from castig_xl.drawing.problem import problem_scene
from tests.docs.pages import ROOT, TEXTS, tables

FIRST_SCREEN = "".join(TEXTS["README.md"].splitlines(keepends=True)[:40])


def cells_in(address):
    """A range of the README's grid, whose header has the columns' letters and whose rows are numbered."""
    left, top, right, bottom = re.fullmatch(r"([A-Z])(\d+):([A-Z])(\d+)", address).groups()
    letters, *rows = tables(FIRST_SCREEN)[0]
    columns = slice(letters.index(left), letters.index(right) + 1)
    wanted = [row[columns] for row in rows if int(top) <= int(row[0]) <= int(bottom)]
    return [[cell.strip("*") or None for cell in row] for row in wanted]


def formula():
    """The function, the cells that it is given, its other arguments and the printed answer."""
    name, typed, answer = re.search(r"`=(\w+)\((.*)\)` gives \*\*(.*?)\*\*", FIRST_SCREEN).groups()
    address, *others = (argument.strip(' "') or None for argument in typed.split(","))
    return getattr(udfs, name), cells_in(address), others, float(answer)


def test_the_formula_gives_the_printed_answer():
    function, cells, others, answer = formula()
    assert function(cells, *others) == pytest.approx(answer)


def test_the_printed_answer_is_the_closed_form():
    *_, answer = formula()
    load, stiffness = 30e3, 200e9 * 500e-6
    tie, strut, height = 5, 4, 3
    # Each bar's force is P L/h, so Σ N² L/(P EA) is P Σ L³/(h² EA).
    drop = load * (tie**3 + strut**3) / (height**2 * stiffness)
    assert answer == pytest.approx(1000 * drop)


def test_the_picture_is_described_as_castig_describes_its_drawing():
    """The picture is `png(problem_scene(solution, room=(240, 180)), 1.5)`, cut to 32 colours."""
    path, description = re.search(r'<img src="(.*?)".* alt="(.*?)">', FIRST_SCREEN).groups()
    _, cells, *_ = formula()
    analysis = castig_xl.solve(cells)
    assert analysis.warnings == []
    assert description == problem_scene(analysis.solution).description
    assert (ROOT / path).exists()


def test_the_two_commands_are_on_the_first_screen():
    assert "\npython run.py solve sheets/truss.xlsx " in FIRST_SCREEN
    assert "\npython run.py test " in FIRST_SCREEN
