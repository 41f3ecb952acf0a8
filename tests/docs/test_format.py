"""Each example in docs/format.md gives what the page says, and that is what a hand calculation gives."""

import csv
import math
import re

import pytest

import castig_xl
from castig_xl import CastigError, office
from castig_xl.reading import parse_unit, read_model, read_text
from castig_xl.working.results import answers_table
from tests.docs.pages import blocks, code_spans, sections, tables

SECTIONS = sections("format.md")
EXAMPLES = {heading: found[0][1] for heading, text in SECTIONS.items() if (found := blocks(text, "csv"))}
BEAM = EXAMPLES["The worksheet format"]

# The beam, in kN and m.
L, W, EI = 6, 4, 200e6 * 45e-6
PROP = 3 * W * L / 8
TIP_FLEXIBILITY = L**3 / (3 * EI)
BY_HAND = {
    "The worksheet format": {"RB": PROP},
    "Layout": {"RB": PROP},
    "Cells": {"RB": PROP},
    "1,234 and 1.234": {"RB": 3 * (1234 + 766) * L / 8},
    "Units": {"RB": 3 * 2 * 20 / 8},
    "Axes and signs": {"wall": W * L**2 / 8, "moment": -W * L**2 / 8, "shear": 5 * W * L / 8},
    "Nodes": {"RB": 3 * W * 5 / 8},
    "Members": {"pull": PROP * TIP_FLEXIBILITY / (TIP_FLEXIBILITY + 3 / (200e6 * 120e-6))},
    "Shapes": {"turn": W * L**3 / (48 * 10e6 * 0.1 * 0.3**3 / 12)},
    "Supports": {"RB": PROP * TIP_FLEXIBILITY / (TIP_FLEXIBILITY + 1 / 125)},
    "Loads": {"RB": PROP + 5 * 16 / 16 - 0.008 / TIP_FLEXIBILITY},
    "Combinations": {"RB": 3 * (1.35 * 4 + 1.5 * 2) * L / 8},
    "Parameters": {"RB": 3 * (2 * 3) * L / 8},
    "Redundants": {"RB": PROP},
    "Find": {"sag": W * L**4 / (192 * EI), "peak": 9 * W * L**2 / 128, "U": W**2 * L**5 / (640 * EI)},
    "Other layouts": {"RB": PROP},
    "Options": {"RB": PROP},
}


def rows_of(text):
    return list(csv.reader(text.splitlines()))


def whole(example):
    """The example, with those tables of the beam that it does not replace."""
    cells = {cell for row in rows_of(example) for cell in row}
    kept = [table.strip() for table in BEAM.split("\n\n") if table.split()[0] not in cells]
    return "\n\n".join([*kept, example])


def solved(heading):
    return castig_xl.solve(rows_of(whole(EXAMPLES[heading])))


def test_every_example_is_checked():
    assert set(EXAMPLES) == {*BY_HAND, "Limits and Sections"}
    assert all(len(blocks(SECTIONS[heading], "csv")) == 1 for heading in EXAMPLES)


@pytest.mark.parametrize("heading", BY_HAND)
def test_an_example_gives_its_stated_answers(heading):
    analysis = solved(heading)
    found = [(name, f"{value:.5g}", unit) for name, _, value, unit in answers_table(analysis.solution).rows]
    assert found == re.findall(r"\*\*(\w+) = (\S+) (\S+)\*\*", SECTIONS[heading])
    assert analysis.answers == pytest.approx(BY_HAND[heading])
    assert analysis.warnings == []


def test_the_chosen_redundant_is_used():
    assert list(solved("The worksheet format").redundants()) == ["reaction y at B"]
    assert solved("Redundants").redundants() == pytest.approx({"reaction rz at A": W * L**2 / 8})


def test_the_chosen_section():
    stated = SECTIONS["Limits and Sections"]
    light, medium = (1000 * W * L**4 / (185 * 200e6 * inertia) for inertia in (1943e-8, 3892e-8))
    assert medium < 5 < light
    assert f"sag by {light:.1f} mm" in stated
    assert f"chooses `{office.size(solved('Limits and Sections')).sections['AB']}`" in stated


def x_of(cell, unit="m", beside="0", separator=","):
    """A cell read as a node's x, in SI. `beside` is another number on the sheet."""
    rows = [
        *(["Parameters"], ["symbol", "value"], *([name, "2"] for name in "LPRadwEI"), []),
        *(["Nodes"], ["node", f"x [{unit}]", "y [m]"], ["A", "0", "7"], ["B", cell, beside], []),
        *(["Members"], ["member", "from", "to", "EA [kN]"], ["AB", "A", "B", "1"]),
    ]
    quoted = (separator.join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)
    return read_model(read_text("\n".join(quoted))).nodes.coordinates[1, 0]


# Every symbol is 2.
CELLS = {
    "2.5": 2.5,
    "2,5": 2.5,
    "1 234.5": 1234.5,
    "2.1e5": 2.1e5,
    "2.1×10^5": 2.1e5,
    "(300)": -300,
    "200mm": 0.2,
    "12'-6\"": 150 * 0.0254,
    "sqrt(2) m": math.sqrt(2),
    "5 m + 200 mm": 5.2,
    "3*L/4": 1.5,
    "2EI": 8,
    "d^4": 16,
    "200x16": 3200,
    "R*cos(pi/6)": math.sqrt(3),
    "P/2a": 0.5,
}


def test_the_kinds_of_cell():
    kinds, _ = tables(SECTIONS["Cells"])
    listed = {cell for _, examples in kinds for cell in code_spans(examples)}
    assert listed | {"P/2a"} == {*CELLS, "4 kN/m"}
    assert {cell: x_of(cell) for cell in CELLS} == pytest.approx(CELLS)
    upward = castig_xl.solve(rows_of(BEAM.replace("AB,-4", "AB,4 kN/m")))
    assert upward.answers == pytest.approx({"RB": -PROP})


def test_the_cells_that_are_refused():
    _, rare = tables(SECTIONS["Cells"])
    refused = [cell for case, result in rare if result.startswith("Refused") for cell in code_spans(case)]
    assert refused
    for cell in refused:
        with pytest.raises(CastigError, match=re.escape(cell)):
            x_of(cell, {"1-1/4": "in", "20-6": "ft"}.get(cell, "m"))


SHEETS = {
    "decimal points": {"beside": "0.5"},
    "decimal commas": {"beside": "0,5"},
    "neither, in a file with semicolons": {"separator": ";"},
    "neither": {},
}


@pytest.mark.parametrize("sheet", SHEETS)
def test_one_mark_and_three_digits(sheet):
    header, *rows = tables(SECTIONS["1,234 and 1.234"])[0]
    readings = {first: rest for first, *rest in rows}[sheet]
    for cell, reading in zip(code_spans(" ".join(header)), readings, strict=True):
        if reading == "refused":
            with pytest.raises(CastigError, match=re.escape(cell)):
                x_of(cell, **SHEETS[sheet])
        else:
            assert x_of(cell, **SHEETS[sheet]) == pytest.approx(float(reading))


def test_the_listed_units_are_known():
    for _, units in tables(SECTIONS["Units"])[0][1:]:
        for unit in code_spans(units):
            assert parse_unit(unit).factor > 0
