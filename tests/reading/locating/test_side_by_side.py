"""Tables that stand beside each other, with no gap between them."""

import random

import pytest

from castig_xl.reading import Sheet, read_model, read_text, sheets_of
from tests.reading.worksheets import TABLES, assert_is_the_beam, cells, text


def side_by_side(titled, drops, note=False):
    grid, left = {}, 0
    for (title, body), drop in zip(TABLES.items(), drops, strict=True):
        rows = [[title]] * titled + [["as drawn"]] * note + cells(body.replace("|", "\n"))
        for row, values in enumerate(rows, drop):
            grid |= {(row, column): cell for column, cell in enumerate(values, left)}
        left += len(rows[-1])
    return read_model(sheets_of([[grid.get((row, column)) for column in range(left)] for row in range(12)]))


@pytest.mark.parametrize("seed", range(40))
def test_touching_tables_at_different_heights(seed):
    read = side_by_side(True, random.Random(seed).choices(range(4), k=5), note=seed % 2)
    assert_is_the_beam(read)
    assert not read.warnings


def test_touching_tables_without_titles():
    assert_is_the_beam(side_by_side(False, [0] * 5))


def test_a_table_that_begins_far_down_beside_a_long_one():
    rows = [["node", "x"], *([float(i), float(i)] for i in range(900))]
    for row, part in enumerate([["quantity", "node", "direction"], ["deflection", 1.0, "x"]], 300):
        rows[row] += part
    members = Sheet("M", [["from", "to", "EA"], *([float(i), i + 1.0, 1.0] for i in range(899))])
    assert len(read_model([Sheet("N", rows), members]).questions) == 1


@pytest.mark.parametrize(
    "wide",
    [
        {"Supports": "node,ux,uy,uz,rx,ry,rz|A,1,1,1,1,1,1|C,0,1,0,0,0,0"},
        {"Loads": "node,member,P [N],w [kN/m],direction,note|B,,15000,,down|,BC,,2.5,down"},
    ],
)
def test_headers_that_run_on_under_a_table_beside(wide):
    nodes, members = TABLES["Nodes"].split("|"), ["Members", *TABLES["Members"].split("|")]
    beside = "".join(f"{left},{right}\n" for left, right in zip(nodes, members, strict=True))
    rest = {title: body for title, body in TABLES.items() if title not in ("Nodes", "Members", *wide)}
    read = read_model(read_text(beside + text(wide | rest)))
    assert_is_the_beam(read)
    assert not read.warnings
