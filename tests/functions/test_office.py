"""The design office's cell functions, called as plain Python."""

import pytest
from pytest import approx

from castig_xl import office, solve, udfs
from tests.office.models import PLANE, PROPPED, SIMPLE, beam, rows
from tests.office.trusses import ten_bars


def test_cell_functions():
    model = rows(beam(PROPPED, "member,wy\nAB,-3\n\nFind\nname,quantity,node,direction\nRB,reaction,B,y"))
    assert udfs.CASTIG_LARGEST(model, "AB", [["M"], ["V"]]) == [[approx(-24)], [approx(15)]]
    assert udfs.CASTIG_LARGEST_AT(model, "AB", "y") == approx((15 - 33**0.5) / 2)
    assert [row[3] for row in udfs.CASTIG_DIAGRAM(model, "M", "AB", divisions=2)[1:]] == approx(
        [-24, 12, 13.5, 0]
    )
    for subject in (("RB",), ("reaction", "B")):
        assert [row[3] for row in udfs.CASTIG_INFLUENCE(model, *subject, divisions=2)[1:]] == approx(
            [0, 5 / 16, 1]
        )
    assert udfs.CASTIG_SIZE(ten_bars(), "weight") == approx(5060.85, rel=1e-5)
    assert any("buckling" in str(row[0]) for row in udfs.CASTIG_SIZE(ten_bars()))


def test_a_drift_by_groups():
    analysis = solve(rows(PLANE))
    *_, total = udfs.CASTIG_PARTICIPATION(rows(PLANE), "D", "x", relative_to="B", per="group")
    table = office.participation_table(analysis, "D", "x", relative_to="B", groups=True)
    column = [each.header for each in table.columns].index("Contribution")
    assert total[column] == approx(analysis.deflection("D", "x") - analysis.deflection("B", "x"))


def test_a_diagram_takes_any_direction():
    cantilever = [
        *(["Nodes"], ["node", "x"], ["A", 0], ["B", 3], ["Members"], ["member", "from", "to", "EI"]),
        *(["AB", "A", "B", 9], ["Supports"], ["node", "type"], ["A", "fixed"]),
        *(["Loads"], ["node", "Fy"], ["B", -2]),
    ]
    # PL³/3EI and PL²/2EI.
    found = udfs.CASTIG_LARGEST(cantilever, "AB", [["down", "-y", "y", "deflection up", "cw", "rotation rz"]])
    assert found == [approx([2, 2, -2, -2, 1, -1])]
    diagram = udfs.CASTIG_DIAGRAM(cantilever, "down", divisions=1)
    assert [row[-1] for row in diagram] == ["deflection -y", approx(0), approx(2)]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("DIAGRAM", ("Q2",), "not a quantity"),
        ("DIAGRAM", ("M", "AB, AB"), "twice"),
        ("DIAGRAM", ("M", "AB", None, None, 1e9), "divisions"),
        ("DIAGRAM", ("M", "XY"), "XY"),
        ("INFLUENCE", ("RA",), "Find"),
        ("INFLUENCE", ("M", "AB", None, 9), "AB"),
        ("PARTICIPATION", ("A", "rz", None, None, None, None, "group"), "no groups"),
        ("LIMITS", (), "no Limits"),
    ],
)
def test_cell_function_refusals(function, arguments, message):
    result = getattr(udfs, f"CASTIG_{function}")(rows(beam(SIMPLE, "member,wy\nAB,-3")), *arguments)
    assert result.startswith("#CASTIG") and message in result
