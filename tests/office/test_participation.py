from pathlib import Path

import pytest
import sympy
from pytest import approx

from castig_xl import solve
from castig_xl.model.model import Direction, Question
from castig_xl.office.overview import overview
from castig_xl.office.participation import participation
from tests.office.models import PLANE, SIMPLE, SPACE, beam, records, solved

CASES = Path(__file__).parents[1] / "data" / "cases"
QUESTIONS = [
    Question("", "deflection", 2, direction=Direction(1, -1)),
    Question("", "deflection", 3, direction=Direction(0), relative_to=1),
    Question("", "deflection", None, 2, 1.3, Direction(5)),
]
IN_PLANE = {
    "a1": (0, "A"),
    "a2": (1, "A"),
    "a3": (2, "A"),
    "a5": (4, "A"),
    "i1": (0, "Iz"),
    "i2": (1, "Iz"),
    "i3": (2, "Iz"),
}
IN_SPACE = {"a1": (0, "A"), "y1": (0, "Iy"), "i1": (0, "Iz"), "j1": (0, "J"), "y3": (2, "Iy"), "j3": (2, "J")}


@pytest.mark.slow
@pytest.mark.parametrize(("text", "sizes"), [(PLANE, IN_PLANE), (SPACE, IN_SPACE)], ids=["plane", "space"])
def test_sensitivities_match_finite_differences(text, sizes):
    solution = solved(text).solution
    for symbol, (member, name) in sizes.items():
        size = float(solution.model.members.properties[name][member])
        above, below = (solved(text, **{symbol: size * step}).solution for step in (1.0001, 0.9999))
        for question in QUESTIONS:
            expected = (above.answer(question) - below.answer(question)) / (0.0002 * size)
            assert participation(solution, question).sensitivities[name][member] == approx(expected, rel=1e-6)


@pytest.mark.parametrize("question", QUESTIONS)
def test_members_and_groups_add_up_to_the_deflection(question):
    solution = solved(PLANE).solution
    found = participation(solution, question)
    for table in (found.table(), found.group_table()):
        lines = records(table)
        assert sum(line["Contribution"] for line in lines) == approx(solution.answer(question), rel=1e-10)
        assert [line["Share"] for line in lines] == sorted((line["Share"] for line in lines), reverse=True)
    legs = next(line for line in lines if line["Group"] == "legs")
    assert legs["Weight"] == approx(0.3 * 3 * 8)
    assert legs["Share per weight"] == approx(found.shares[[0, 3]].sum() / 7.2)
    assert legs["∂δ/∂I"] == approx(found.sensitivities["Iz"][0] + found.sensitivities["Iz"][3])


def test_the_aluminium_truss_in_its_own_units():
    """AD has F = 50 kN, f = 5/4, L = 1 m and A = 500 mm², at E = 73 GPa."""
    analysis = solve(CASES / "truss-aluminium.csv")
    table = participation(analysis.solution, analysis.point("C", "down")).table()
    line = next(line for line in records(table) if line["Member"] == "AD")
    term = 50e3 * 1.25 / (500e-6 * 73e9)
    assert (line["Contribution"], line["∂δ/∂A"]) == approx((term, -term / 500))
    assert table.columns[-1].unit == "m/mm^2"


def test_closed_forms_with_self_weight():
    text = beam(SIMPLE, "self weight\n1", "E,A,I,r", "L").replace("type,E,A,I", "type,E,A,I,density")
    analysis = solved(text)
    (line,) = records(participation(analysis.solution, analysis.point("AB", "down", at="L/2")).table())
    modulus, area, inertia, density, span = sympy.symbols("E A I r L", positive=True)
    sag = 5 * density * area * span**4 / (384 * modulus * inertia)
    assert (line["Contribution"], line["∂δ/∂A"], line["∂δ/∂I"], line["Share"]) == (
        sag,
        sag / area,
        -sag / inertia,
        1,
    )


def test_a_deflection_of_zero_has_no_shares():
    analysis = solved(beam(SIMPLE, "member,wy\nAB,-1"))
    found = participation(analysis.solution, analysis.point("A", "down"))
    assert not found.shares.any()
    assert "no shares" in found.table().notes[0]


@pytest.mark.sweep
@pytest.mark.parametrize(
    "path", [p for p in sorted(CASES.glob("*.csv")) if "refused" not in p.name], ids=lambda p: p.stem
)
def test_the_overview_of_every_known_case_adds_up(path):
    solution = solve(path).solution
    found = overview(solution)
    assert len(found.participations) == sum(q.quantity == "deflection" for q in solution.model.questions)
    assert not [note for note in found.notes if "left out" in note]
    assert all(table.rows for table in found.tables())
    for shares in found.participations:
        total = sum(line["Contribution"] for line in records(shares.table()))
        expected = solution.algebra.floats(
            shares.table().footer[0][[c.header for c in shares.table().columns].index("Contribution")]
        )
        assert solution.algebra.floats(total) == approx(expected, rel=1e-9)
