"""The functions on a model, called as plain Python with lists of rows."""

import datetime

import pytest

from castig_xl import udfs
from castig_xl.functions import models
from tests.worksheets import file_rows, rows_of

TRUSS, PROPPED = file_rows("truss-aluminium"), file_rows("beam-propped")


def test_results_are_in_the_models_units_unless_asked():
    assert udfs.CASTIG_DEFLECTION(TRUSS, "C", "down") == pytest.approx(172.25 / 73e3)
    assert udfs.CASTIG_DEFLECTION(TRUSS, "C", "up", unit="in") == pytest.approx(-172.25 / 73 / 25.4)
    assert udfs.CASTIG_FORCE(TRUSS, "AD") == pytest.approx(50)
    assert udfs.CASTIG_REACTION(TRUSS, "A", "x", unit="N") == pytest.approx(-105e3)
    assert udfs.CASTIG_ENERGY(TRUSS, "AD", unit="J") == pytest.approx(50e3**2 / (2 * 73e9 * 500e-6))


def test_a_range_of_names_gives_a_range_of_results():
    (first,), (second,), (unknown,) = udfs.CASTIG_FORCE(TRUSS, [["AD"], ["BD"], ["ZZ"]])
    assert (first, second) == pytest.approx((50, -105))
    assert unknown.startswith("#CASTIG")


def test_points_inside_members():
    beam = file_rows("beam-partial-load")
    assert udfs.CASTIG_FORCE(beam, "AE", "M", 3) == pytest.approx(300 * 3 - 45 * 9 / 2)
    assert udfs.CASTIG_FORCE(beam, "AE", "V", "3000 mm") == pytest.approx(300 - 135 - 180)
    assert udfs.CASTIG_DEFLECTION_AT(beam, "AE", 4.5, "down", None, "mm") == pytest.approx(15.3643, rel=1e-5)
    assert udfs.CASTIG_FIND(beam)[1] == ["RA", pytest.approx(300), "kN"]
    assert udfs.CASTIG_FIND(beam, "RA", "N") == pytest.approx(300e3)
    assert udfs.CASTIG_FORCE(beam, "AE", "M", 10).startswith("#CASTIG")


def test_closed_forms_as_text_formula_and_latex():
    assert udfs.CASTIG_REACTION(PROPPED, "A", "up") == "3*L*w/8"
    assert udfs.CASTIG_REACTION(PROPPED, "A", "up", form="formula") == "=3*L*w/8"
    assert udfs.CASTIG_REACTION(PROPPED, "A", "up", form="latex") == r"\frac{3 L w}{8}"
    assert udfs.CASTIG_FORCE(PROPPED, "AB", "M", "x") == "w*x*(3*L - 4*x)/8"
    assert udfs.CASTIG_REDUNDANTS(PROPPED) == [["reaction y at A", "3*L*w/8"]]
    assert udfs.CASTIG_FLEXIBILITY(PROPPED)[1][1:] == ["L**3/(3*EI)", "-L**4*w/(8*EI)", 0, "3*L*w/8"]
    assert udfs.CASTIG_INDETERMINACY(PROPPED) == 1


def test_the_flexibility_matrix():
    matrix = udfs.CASTIG_FLEXIBILITY_MATRIX(file_rows("cantilever-end-load"), [["A", "down"], ["A", "ccw"]])
    assert matrix == [["L**3/(3*E*I)", "L**2/(2*E*I)"], ["L**2/(2*E*I)", "L/(E*I)"]]


def test_ranges_join_into_one_model():
    split = TRUSS.index(["Supports"])
    joined = udfs.CASTIG_MODEL(TRUSS[split:], TRUSS[: split - 1])
    assert udfs.CASTIG_FORCE(joined, "BD") == pytest.approx(-105)


@pytest.mark.parametrize("cell", ["#DIV/0!", -2146826281, datetime.datetime(2026, 1, 2), True])
def test_a_bad_cell_is_never_a_blank_or_a_number(cell):
    rows = [["E", cell] if row == ["E", "-40"] else row for row in TRUSS]
    for model in (rows, udfs.CASTIG_MODEL(rows)):
        assert udfs.CASTIG_FORCE(model, "BD").startswith("#CASTIG")


def test_many_formulas_cost_one_solve_and_nothing_goes_stale(monkeypatch):
    calls, solve = [], models.solve
    monkeypatch.setattr(models, "solve", lambda rows: calls.append(1) or solve(rows))
    models.forget_models()
    rows = [list(row) for row in TRUSS]
    for member in ("AD", "BD", "DE"):
        udfs.CASTIG_FORCE([list(row) for row in rows], member)
    assert len(calls) == 1
    for load in range(1, 2 * models.MOST_MODELS):
        rows[TRUSS.index(["E", "-40"])][1] = -4.0 * load
        assert udfs.CASTIG_FORCE(rows, "AD") == pytest.approx(5 * load)
    assert len(models._solved) == models.MOST_MODELS


def test_check_gives_notes_or_errors():
    lines = [line for (line,) in udfs.CASTIG_CHECK(file_rows("beam-partial-load"))]
    assert lines[0].startswith("OK")
    assert "Axial energy is left out of AE." in lines
    assert any("kN" in line for line in lines)
    errors = udfs.CASTIG_CHECK(rows_of("Nodes|node,x|A,0|B,1\nMembers|member,from,to,EA|1,A,Y,1|2,A,Z,1"))
    assert [line.startswith("#CASTIG") and "Members" in line for (line,) in errors[:2]] == [True, True]
