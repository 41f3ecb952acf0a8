"""CASTIG_TABLE."""

import datetime

import pytest

from castig_xl import udfs
from castig_xl.udfs import CASTIG_MODEL, CASTIG_TABLE
from tests.functions.examples import other_layout, worked_out

POINTS = [[0, 0], [4, 0], [4, 3]]


def test_the_manuals_sheet_laid_out_another_way():
    rows, formula, force = other_layout()
    # Each support takes 30 kN, and the rafters slope at 3 in 4.
    assert force == 30 * 4 / 3
    found = worked_out(formula, rows, lambda name, *given: getattr(udfs, name)(*given))
    assert found == pytest.approx(force)


@pytest.mark.parametrize(
    "headers", ["x [m], y [m]", "x [m];y [m]", [["x [m]", "y [m]"]], [["x [m]"], ["y [m]"]]], ids=str
)
def test_rows_without_names_are_numbered(headers):
    assert CASTIG_TABLE("joints", headers, [*POINTS, [None, ""]]) == [
        ["Nodes", "", ""],
        ["node", "x [m]", "y [m]"],
        [1, 0, 0],
        [2, 4, 0],
        [3, 4, 3],
    ]


@pytest.mark.parametrize("name", ["node", "Joint", "id"])
def test_names_are_kept_and_blank_rows_left_out(name):
    found = CASTIG_TABLE("Nodes", f"x, #, {name}", [[0, "#N/A"], [None, "spare"], [4, 9]], ["A", None, "B"])
    assert found[1:] == [["x", name], [0, "A"], [4, "B"]]


@pytest.mark.parametrize(
    ("title", "headers", "name"),
    [
        ("Supports", "type, angle", "node"),
        ("Supports", "ux, uy", "node"),
        ("Loads", "case, Fy (kN, up)", "node"),
        ("Loads", "P, direction", "node"),
        ("Loads", "wy, dT", "member"),
        ("Loads", "Fy, at", "member"),
        ("Members", "E, A", "member"),
    ],
)
def test_a_blank_row_keeps_its_number(title, headers, name):
    _, header, row = CASTIG_TABLE(title, headers, [[None, None], ["", ""], [7, 8], [None, None]])
    assert (header[0], row) == (name, [3, 7, 8])


@pytest.mark.parametrize(
    ("title", "headers"), [("Loads", "case, self weight"), ("Parameters", "symbol, value")]
)
def test_rows_that_need_no_number(title, headers):
    assert CASTIG_TABLE(title, headers, [["a", 1]])[2] == ["a", 1]


def test_single_cells():
    assert CASTIG_TABLE("Loads", "node, Fx, Fy", "B", [[None]], -5)[2:] == [["B", "", -5]]
    assert CASTIG_TABLE("Members", "EA, from, to", 9, [[1, 2], [2, 3], [None, None]])[2:] == [
        [1, 9, 1, 2],
        [2, 9, 2, 3],
    ]


def cantilever(loads):
    return CASTIG_MODEL(
        CASTIG_TABLE("Nodes [mm]", "x", [0, 2000]),
        CASTIG_TABLE("Members", "from, to, EI [kN*m^2]", [[1, 2, 10]]),
        CASTIG_TABLE("Supports", "ux, uy, rz", [[True, True, True], [False, False, False]]),
        loads,
    )


def test_a_unit_in_the_title_ticked_boxes_and_a_load_on_a_member():
    model = cantilever(CASTIG_TABLE("Loads", "wy [kN/m]", -3))
    assert udfs.CASTIG_DEFLECTION(model, 2, "down", None, "m") == pytest.approx(3 * 2**4 / (8 * 10))


@pytest.mark.parametrize(("cell", "cause"), [("#N/A", "#N/A"), (datetime.datetime(2025, 1, 2), "date")])
def test_a_bad_cell_reaches_the_answer_as_a_failure(cell, cause):
    found = udfs.CASTIG_ENERGY(cantilever(CASTIG_TABLE("Loads", "Fy [kN]", [None, cell])))
    assert found.startswith("#CASTIG Loads")
    assert cause in found


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("Knoten", "x, y", POINTS), '"Knoten" is not the title of a table. The titles are Nodes, Members'),
        (("Nodes", "x", POINTS), "headers is 1, but the number of columns is 2"),
        (("Nodes", "x, y, z", POINTS), "headers is 3, but the number of columns is 2"),
        (("Nodes", "x, y, z", POINTS, [1, 2]), "range 1 has 3 and range 2 has 2"),
        (("Nodes", "x, y, node, z", POINTS, [["A", 0]]), "range 1 has 3 and range 2 has 1"),
        (("Nodes", "x,", POINTS), "Header 2 is blank"),
        (("Nodes", POINTS, POINTS), "must be one text"),
        (("Nodes", "#, # y", POINTS), "no column is left"),
        (("Nodes", "Knoten, x", POINTS), "Type node if its column holds the names"),
        (("Nodes", "x [m], y [m]", [["X", "Y"], *POINTS]), "repeats the headers"),
        (("Nodes", "x", [0, None, 4]), "next node could be number 2 or 3"),
        (("Members", "from, to", [[None, None], [1, 2]]), "next member could be number 1 or 2"),
        (("Loads", "Fy, wy", POINTS), "a row cannot be both"),
        (("Nodes", "x"), "Nothing was given"),
    ],
    ids=lambda each: each[:24] if isinstance(each, str) else "",
)
def test_refusals_pass_through_the_model(arguments, cause):
    failure = CASTIG_TABLE(*arguments)
    assert failure.startswith("#CASTIG")
    assert cause in failure
    assert udfs.CASTIG_ENERGY(cantilever(failure)) == failure


@pytest.mark.parametrize("first", [["X-Koord", "Y-Koord"], ["Z", "X"], ["a [m]", "b [m]"], ["Abscisa", None]])
def test_a_row_of_other_headers_is_not_taken_for_a_node(first):
    assert "looks like headers" in CASTIG_TABLE("Nodes", "x, y", [first, *POINTS])


@pytest.mark.parametrize("first", [["L", "h"], ["sqrt(2)", "sqrt(2)"], ["span/2", "rise*2"], ["span", 0]])
def test_a_first_row_of_symbols_is_data(first):
    assert CASTIG_TABLE("Nodes", "x, y", [first, *POINTS])[2] == [1, *first]
