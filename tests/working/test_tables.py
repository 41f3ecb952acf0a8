"""The tables and the derivation, against the hand calculations that textbooks print."""

import pytest
import sympy

import castig_xl
from castig_xl.working.deflection import deflection_working
from castig_xl.working.energy import cross_term_table, energy_working
from castig_xl.working.energy_function import energy_function, work_check
from castig_xl.working.notes import model_notes, neglected_terms
from castig_xl.working.redundants import TooManyRedundants, redundant_working
from tests.worksheets import exact, file_rows, known_cases, rows_of, tables_to_rows


def solution_of(name):
    return castig_xl.solve(file_rows(name)).solution


def same(value, text):
    return sympy.simplify(value - exact(text)) == 0


def test_the_truss_table():
    table = castig_xl.solve(file_rows("truss-aluminium")).deflection_table("C", "down", unit="mm")
    headers = ["Member", "F [kN]", "∂F/∂Q", "L [m]", "A [mm^2]", "E [GPa]", "F·∂F/∂Q·L/AE [mm]"]
    assert [str(column).replace("²", "^2") for column in table.columns] == headers
    rows = {row[0]: row[1:] for row in table.rows}
    assert rows["AD"] == pytest.approx((50, 1.25, 1, 500, 73, 125 / 73))
    assert rows["BD"] == pytest.approx((-105, -0.75, 0.6, 1000, 73, 47.25 / 73))
    assert rows["AB"][0] == 0
    assert table.footer[0][-1] == pytest.approx(172.25 / 73)


def test_a_beam_by_segment_in_its_own_units():
    analysis = castig_xl.solve(file_rows("cantilever-uniform-and-end-load"))
    (line,) = deflection_working(analysis.solution, analysis.point("A", "down")).contributions
    assert (line.segment.origin, line.segment.limits()) == ("A", (0, 2))
    assert (
        str(line.segment.force_formula([("Q", analysis.solution.model.units.force.dimension)]))
        == "-6*x - 2*x^2 - x*Q"
    )
    assert line.segment.stiffness() == pytest.approx(5000)
    assert line.value == pytest.approx(0.0048)


def test_an_arc_by_angle():
    solution = solution_of("arc-semicircle")
    working = deflection_working(solution, solution.model.questions[0])
    (line,) = working.contributions
    assert line.segment.limits() == (0, sympy.pi)
    assert same(line.segment.force_formula([working.dummy]).expression() ** 2, "((P+Q)*r*(1-cos(theta)))^2")
    parts = zip(working.energy_in_dummy(), ("P^2", "2*P", "1"), strict=True)
    assert all(same(value, f"3*pi*r^3/(4*EI)*{factor}") for value, factor in parts)


def test_the_dummy_load_is_always_its_own_symbol():
    analysis = castig_xl.solve(file_rows("load-at-symbolic-position"))
    assert deflection_working(analysis.solution, analysis.point("B", "down")).dummy[0] not in ("P", "Q")


def test_least_work_for_a_propped_cantilever():
    working = redundant_working(solution_of("beam-propped"))
    (segment,) = working.segments()
    assert working.names == ["reaction y at A"]
    assert same(segment.force_formula(working.symbols).expression(), "X1*x - w*x^2/2")
    assert same(working.flexibility[0, 0], "L^3/(3*EI)")
    assert same(working.gaps[0], "-w*L^4/(8*EI)")
    assert same(working.values[0], "3*w*L/8")


def test_a_settlement_is_the_imposed_movement():
    working = redundant_working(solution_of("beam-settlement"))
    assert working.names == ["reaction y at B"]
    assert same(working.imposed[0], "-d")
    assert same(working.gaps[0], "-5*w*(2*L)^4/(384*EI)")


@pytest.mark.parametrize(
    ("name", "releases"),
    [
        ("stepped-propped-cantilever", ["reaction y at C"]),
        ("frame-portal", ["reaction x at D"]),
        ("beam-imposed-displacement", ["reaction x at B", "reaction y at B", "reaction rz at B"]),
        ("beam-elastic-prop", ["reaction y at B"]),
    ],
)
def test_releases_are_chosen_as_a_textbook_would(name, releases):
    assert redundant_working(solution_of(name)).names == releases


def test_reactions_are_released_before_bars():
    bars = "|".join(f"{a}{b},{a},{b},1" for a, b in ("AB", "BC", "CD", "DA", "AC", "BD"))
    text = f"Nodes|node,x,y|A,0,0|B,4,0|C,4,3|D,0,3\nMembers|member,from,to,EA|{bars}\n"
    text += "Supports|node,type|A,pin|B,pin"
    assert list(castig_xl.solve(rows_of(text)).redundants()) == ["reaction x at B", "N in BD"]


def test_past_fifty_redundants_the_answers_still_come():
    spans = 60
    tables = {
        "Nodes": [{"node": k, "x": k} for k in range(spans + 1)],
        "Members": [{"member": k, "from": k, "to": k + 1, "EI": 1e4} for k in range(spans)],
        "Supports": [{"node": k, "type": "roller" if k else "pin"} for k in range(spans + 1)],
        "Loads": [{"member": k, "wy": -12} for k in range(spans)],
    }
    analysis = castig_xl.solve(tables_to_rows(tables))
    assert analysis.force(30, "M") == pytest.approx(-1)
    with pytest.raises(TooManyRedundants, match="left out"):
        analysis.redundants()


def test_the_cross_term():
    table = cross_term_table(solution_of("shaft-two-torques"))
    assert table.rows[2][0] == "cross term of a and b"
    assert same(table.rows[2][1], "Ta*Tb*L/(2*G*J)")


def test_energy_as_a_function_of_the_loads():
    function = energy_function(solution_of("springs-in-series"))
    assert not {load.symbol for load in function.loads} & {"P1", "P2"}
    assert same(function.flexibility[1, 1], "1/k1 + 1/k2")
    assert same(function.derivatives[0], "(P1+P2)/k1")


def test_the_check_for_one_load():
    check = work_check(solution_of("truss-aluminium"))
    assert check.from_energy == pytest.approx(0.01627, rel=1e-3)
    assert check.deflection == pytest.approx(check.from_energy)
    assert work_check(solution_of("truss-roof")) is None


def test_the_share_of_shear_beside_bending():
    # For a rectangle on a simple span it is (6/5)(E/G)(h/L)².
    (note,) = energy_working(solution_of("beam-deep")).table().notes
    assert f"shear {100 * 1.2 * 207 / 80 / 64:.3g}%" in note


def test_neglected_terms_and_assumptions_are_stated():
    assert neglected_terms(solution_of("frame-bracket")) == {"shear": ["ab", "bc"]}
    assert neglected_terms(solution_of("truss-roof")) == {}
    text = "Nodes|node,x|A,0|C,a|B,L\nMembers|member,from,to,EI|1,A,C,EI|2,C,B,EI\nSupports|node,type|A,fixed"
    assert any("L - a > 0" in note for note in model_notes(castig_xl.solve(rows_of(text)).solution))


@pytest.mark.sweep
@pytest.mark.parametrize("name", [name for name, case in known_cases().items() if "sample" in case])
def test_closed_form_tables_sum_exactly(name):
    solution = solution_of(name)
    for question in solution.model.questions:
        if question.quantity == "deflection":
            table = deflection_working(solution, question).table()
            assert sympy.simplify(sum(row[-1] for row in table.rows) - solution.answer(question)) == 0
    working = redundant_working(solution)
    residuals = working.flexibility @ working.values + working.gaps - working.imposed
    assert all(sympy.simplify(residual) == 0 for residual in residuals)


def test_an_angle_taken_as_acute_is_stated_only_where_it_matters():
    text = "Nodes|node,x|A,-R|B,R\nMembers|member,from,to,EI,sweep|1,A,B,EI,-180\n"
    text += "Supports|node,type|A,pin|B,roller\n"
    text += "Loads|member,at,Fx,Fy|1,R*t,P*cos(t),-P*sin(t)\nFind|name,quantity,node,member,at,direction|"
    assert castig_xl.solve(rows_of(text + "M,M,,1,pi*R/2,")).to_json()["assumptions"] == [
        "The closed forms take pi - 2*t > 0."
    ]
    assert castig_xl.solve(rows_of(text + "R,reaction,B,,,y")).to_json()["assumptions"] == []


def test_a_symbol_named_like_a_python_keyword_can_be_read_back():
    rows = [["B", "lambda"] if row == ["B", "L"] else row for row in file_rows("shaft-uniform")]
    twist = sympy.sympify(castig_xl.solve(rows).to_json()["answers"]["phi"])
    assert {symbol.name for symbol in twist.free_symbols} == {"T", "lambda", "G", "J"}
