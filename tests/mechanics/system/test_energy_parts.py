"""The list of energy parts is complete, and one more entry in it reaches every front."""

import numpy as np
import pytest
import sympy

from castig_xl import office, report_html, solve
from castig_xl.exercises import answer_key, mark
from castig_xl.mechanics.system.energy_parts import ENERGY_PARTS
from tests.exercises.samples import drawn
from tests.joint_springs import STIFFNESS as K
from tests.worksheets import exact, rows_of

P, L, EI = 6, 2, 400
CANTILEVER = """
Nodes|node,x|A,0|B,L
Members|member,from,to,EI|AB,A,B,EI
Supports|node,type|A,fixed
Loads|node,Fy|B,-P
Find|name,quantity,node,direction|v,deflection,B,down
"""
PROPPED = """
Nodes|node,x|A,0|B,L
Members|member,from,to,EI|AB,A,B,EI
Supports|node,type|A,fixed|B,roller
Loads|member,wy|AB,-w
"""
VALUES = {"P": P, "L": L, "EI": EI}
BENDING, TURNING = P * L**3 / (3 * EI), P * L**2 / K


def test_each_part_gives_its_own_closed_form():
    # A hanging bar on a spring, which is loaded, warmed, made too long and let down.
    rows = rows_of("""
        Nodes|node,x,y|A,0,0|B,0,-L
        Members|member,from,to,EA,alpha|AB,A,B,EA,a
        Supports|node,ky|A,k
        Loads|node,member,Fy,dy,dT,misfit|B,,-P|A,,,-s|,AB,,,t,e
    """)
    analysis = solve(rows)
    loaded = analysis.solution.response()
    unit = analysis.solution.unit_response(analysis.point("B", "down"))
    expected = {
        "members": "P*L/EA",
        "temperature": "a*t*L",
        "misfit": "e",
        "elastic support": "P/k",
        "settlement": "s",
    }
    assert [part.name for part in ENERGY_PARTS] == list(expected)
    for part in ENERGY_PARTS:
        (line,) = part.lines(loaded, unit)
        for value in (line.value, np.sum(part.work(loaded, unit))):
            assert sympy.simplify(value - exact(expected[part.name])) == 0, part.name


@pytest.mark.usefixtures("joint_spring")
class TestOneMorePart:
    def test_deflection_and_energy(self):
        analysis = solve(rows_of(CANTILEVER), VALUES)
        assert analysis.answers["v"] == pytest.approx(BENDING + TURNING)
        assert analysis.energy() == pytest.approx(P * (BENDING + TURNING) / 2)
        assert analysis.energy("AB") == pytest.approx(P * BENDING / 2)

    def test_closed_form(self):
        found = solve(rows_of(CANTILEVER)).answers["v"]
        assert sympy.simplify(found - exact(f"P*L^3/(3*EI) + P*L^2/{K}")) == 0

    def test_redundant(self):
        # The end of a simple span turns by wL³/24EI, and a moment closes that at L/3EI + 1/k.
        analysis = solve(rows_of(PROPPED), {"w": 5, "L": L, "EI": EI})
        moment = 5 * L**3 / (24 * EI) / (L / (3 * EI) + 1 / K)
        assert analysis.reaction("A", "ccw") == pytest.approx(moment)
        assert analysis.redundants() == pytest.approx({"reaction y at B": 5 * L / 2 - moment / L})

    def test_it_has_a_line_in_every_table(self):
        analysis = solve(rows_of(CANTILEVER), VALUES)
        for table, header, value in (
            (analysis.deflection_table("B", "down"), "Product", TURNING),
            (analysis.energy_table(), "U", P * TURNING / 2),
            (office.participation_table(analysis, "B", "down"), "Contribution", TURNING),
        ):
            column = [each.header for each in table.columns].index(header)
            by_name = {row[0]: row[column] for row in table.rows}
            assert by_name["joint of AB at A"] == pytest.approx(value)
            assert sum(by_name.values()) == pytest.approx(table.footer[0][column])

    def test_report(self, joint_spring):
        page = report_html(solve(rows_of(CANTILEVER), VALUES))
        assert "joint of AB at A" in page
        assert joint_spring.meaning in page

    def test_exercise(self):
        tables = "\n".join(",".join(row) for row in rows_of(CANTILEVER))
        variant = drawn(f"{tables}\nParameters\nsymbol,value\nP,{P}\nL,{L}\nEI,{EI}\n")
        key = answer_key(variant)
        (product,) = (step for step in key if step.startswith("product") and "joint of AB" in step)
        assert float(key[product]) == pytest.approx(TURNING, rel=1e-3)
        assert mark(variant, key).score == 1
        wrong = mark(variant, key | {product: "1"})
        assert [step.id for step in wrong.steps if step.verdict == "wrong"] == [product]
