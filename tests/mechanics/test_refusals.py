"""Structures that must get a message and never a number."""

import time

import pytest

import castig_xl
from castig_xl import CastigError, ClosedFormError, MechanismError, budget
from castig_xl.errors import OverBudgetError
from tests.worksheets import rows_of, tables_to_rows

SPAN = "Nodes|node,x|A,0|B,4\nMembers|member,from,to,EI,alpha|AB,A,B,{},1e-5\n"
TWO_BARS = "Nodes|node,x,y|A,0,0|B,4,3|C,8,0\nMembers|member,from,to,EA|AB,A,B,{0}|BC,B,C,{0}\n"
TWO_BARS += "Supports|node,type|A,pin|C,pin\n"
both_algebras = pytest.mark.parametrize("stiffness", ["1000", "K"])


def refusal(text, kind=CastigError):
    with pytest.raises(kind) as caught:
        castig_xl.solve(rows_of(text)).to_json()
    return str(caught.value)


@both_algebras
@pytest.mark.parametrize(
    ("text", "moving"),
    [
        (SPAN + "Supports|node,type|A,pin", "B (y, rz)"),
        (SPAN + "Supports|node,type,angle|A,pin,|B,roller,90", "B ("),
        # Enough bars by count, but the joint between two in line can move across them.
        (
            "Nodes|node,x,y|A,0,0|B,0.1,0.3|C,0.3,0.9|D,5,0\nMembers|member,from,to,EA|1,A,B,{0}|2,B,C,{0}|3,C,D,{0}\n"
            "Supports|node,type|A,pin|C,pin|D,pin",
            "B (x, y) can",
        ),
        # Three hinges in line.
        (
            "Nodes|node,x|A,0|B,2|C,4\nMembers|member,from,to,EI,hinge|1,A,B,{0},to|2,B,C,{0},\nSupports|node,type|A,pin|C,pin",
            "B (y",
        ),
        # Three reactions through one point.
        (
            "Nodes|node,x,y|A,-1,0|B,0,0|C,1,0\nMembers|member,from,to,EI|1,A,B,{0}|2,B,C,{0}\n"
            "Supports|node,type,angle|A,roller,-45|B,roller,0|C,roller,45",
            "B (x, rz)",
        ),
        (
            "Nodes|node,x|A,0|B,1\nMembers|member,from,to,GJ|1,A,B,{}\nSupports|node,type|A,pin",
            "A (rx) and B (rx)",
        ),
    ],
)
def test_a_mechanism_is_named_whatever_the_load(text, moving, stiffness):
    message = refusal(text.format(stiffness), MechanismError)
    assert "mechanism" in message
    assert moving in message


def test_one_missing_brace_in_a_large_truss_is_found():
    bays = 400
    nodes = [
        {"node": f"{c}{k}", "x": 1.1 * k, "y": y + 0.013 * k}
        for k in range(bays + 1)
        for c, y in (("L", 0), ("U", 1))
    ]
    pairs = [(f"L{k}", f"U{k}") for k in range(bays + 1)] + [
        (f"{c}{k}", f"{c}{k + 1}") for c in "LU" for k in range(bays)
    ]
    pairs += [(f"{a}{k}", f"{b}{k + 1}") for k in range(bays - 1) for a, b in ("LU", "UL")]
    members = [
        {"member": a + b, "from": a, "to": b, "EA": 10.0 ** (3 + k % 5)} for k, (a, b) in enumerate(pairs)
    ]
    supports = [{"node": name, "type": "pin"} for name in ("L0", "U0")]
    with pytest.raises(MechanismError, match=r"mechanism: L400 \(x, y\) and U400 \(x, y\) can move"):
        castig_xl.solve(tables_to_rows({"Nodes": nodes, "Members": members, "Supports": supports}))


@both_algebras
def test_a_load_where_nothing_acts_is_not_dropped(stiffness):
    assert "B (rz)" in refusal(TWO_BARS.format(stiffness) + "Loads|node,Mz|B,1", MechanismError)
    in_line = (
        f"Nodes|node,x|A,0|B,4\nMembers|member,from,to,EA|AB,A,B,{stiffness}\nSupports|node,type|A,pin\n"
    )
    assert "B (y)" in refusal(in_line + "Loads|node,Fy|B,1", MechanismError)
    assert "B (y)" in refusal(in_line + "Loads|member,wy|AB,1", MechanismError)
    assert "torque" in refusal(in_line + "Loads|member,torque|AB,1")


@both_algebras
@pytest.mark.parametrize("load", ["member,dT|AB,20", "member,misfit|AB,0.01", "node,dx|B,0.01"])
def test_a_strain_on_something_rigid_and_held(load, stiffness):
    message = refusal(SPAN.format(stiffness) + f"Supports|node,type|A,pin|B,pin\nLoads|{load}")
    assert "member AB" in message
    assert "rigid" in message


@both_algebras
def test_strains_that_cancel_in_rigid_members_are_no_conflict(stiffness):
    text = (
        SPAN.format(stiffness)
        + "Supports|node,type|A,pin|B,pin\nLoads|node,member,dx,misfit|B,,0.01,|,AB,,0.01"
    )
    assert castig_xl.solve(rows_of(text)).force("AB") == 0


@both_algebras
@pytest.mark.parametrize(
    ("redundants", "words"),
    [
        ("node,direction|A,x", ["Redundants", "mechanism", "A (x)"]),
        ("node,direction|B,y|A,rz", ["mechanism", "degree of indeterminacy is 1"]),
        ("node,direction|B,x", ["Redundants", "B"]),
        ("member,quantity,at|AB,M,4", ["mechanism"]),
    ],
)
def test_unsound_redundants(redundants, words, stiffness):
    message = refusal(
        SPAN.format(stiffness) + f"Supports|node,type|A,fixed|B,roller\nRedundants|{redundants}"
    )
    assert all(word in message for word in words), message


@both_algebras
def test_questions_without_an_answer(stiffness):
    analysis = castig_xl.solve(rows_of(TWO_BARS.format(stiffness) + "Loads|node,Fy|B,-1"))
    with pytest.raises(CastigError, match="pin joint"):
        analysis.deflection("B", "rz")
    with pytest.raises(CastigError, match="plane"):
        analysis.deflection("B", "z")
    with pytest.raises(CastigError, match="no support"):
        analysis.reaction("B", "y")
    with pytest.raises(CastigError, match="no units"):
        analysis.deflection("B", "y", unit="mm")


SYMBOLIC = "Nodes|node,x|A,0|B,L\nMembers|member,from,to,EI|AB,A,B,{}\nSupports|node,type|A,fixed\n"


def test_positions_in_no_known_order():
    text = (
        SYMBOLIC.format("EI")
        + "Loads|member,at,Fy|AB,a,-P\nFind|name,quantity,member,at,direction|y,deflection,AB,L/2,y"
    )
    message = refusal(text, ClosedFormError)
    assert all(word in message for word in ("Find", "order", "L/2", "a+b"))


def test_a_symbolic_position_that_is_always_off_its_member():
    assert "off member AB" in refusal(SYMBOLIC.format("EI") + "Loads|member,at,Fy|AB,L+a,-P")


def test_an_integral_with_no_closed_form():
    text = SYMBOLIC.format("EI*exp(xi^2)") + "Loads|node,Fy|B,-P"
    assert "Parameters" in refusal(text, ClosedFormError)


@pytest.mark.parametrize("platform", ["linux", "emscripten"])
def test_the_budget_stops_endless_algebra(monkeypatch, platform):
    monkeypatch.setattr(budget.sys, "platform", platform)

    def step():
        try:
            time.sleep(0.001)
        except Exception:
            pytest.fail("a library's handler could swallow the time limit")

    with pytest.raises(OverBudgetError, match="Parameters"), budget.time_limit(0.05):
        while True:
            step()


@pytest.mark.slow
def test_a_model_past_the_budget_is_refused(monkeypatch):
    monkeypatch.setattr(budget, "SECONDS", 0.5)
    nodes = [
        {"node": f"N{i}{j}", "x": f"{i}*a+p{i}{j}", "y": f"{j}*h+q{i}{j}"} for i in range(3) for j in range(3)
    ]
    pairs = [
        (f"N{i}{j}", f"N{i + u}{j + v}")
        for i in range(3)
        for j in range(2)
        for u, v in ((0, 1), (1, 1), (-1, 1))
        if 0 <= i + u < 3
    ]
    members = [{"member": a + b, "from": a, "to": b, "EA": f"k{a}{b}"} for a, b in pairs]
    supports = [{"node": f"N{i}0", "type": "pin"} for i in range(3)]
    tables = {"Nodes": nodes, "Members": members, "Supports": supports, "Loads": [{"node": "N22", "Fx": "P"}]}
    with pytest.raises(OverBudgetError):
        castig_xl.solve(tables_to_rows(tables)).deflection("N22", "x")


def test_time_spent_waiting_for_the_processor_is_not_charged(monkeypatch):
    monkeypatch.setattr(budget, "PATIENCE", 10_000)
    monkeypatch.setattr(budget.time, "process_time", lambda: 0.0)
    steps = []
    with budget.time_limit(0.02):
        for step in range(10):
            time.sleep(0.01)
            steps.append(step)
    assert len(steps) == 10
