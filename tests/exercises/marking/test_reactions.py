"""One wrong reaction, with or without a box of its own, costs one step. The statics are done by hand."""

import random

import pytest

from castig_xl.exercises import mark
from tests.exercises.marking.test_carried_slips import lost
from tests.exercises.samples import BEAM, PROPPED, drawn, marked


def structure(nodes, members, supports, loads, find, *settings):
    """Rows are parted by |. A member is its two nodes and any hinge, or is a bar."""
    rows = (
        f"{row[:2]},{row[0]},{row[1]}," + (",1000," if row[3:] == "bar" else f"1000,,{row[3:]}")
        for row in members.split("|")
    )
    tables = [
        f"Nodes|node,x [m],y [m]|{nodes}",
        f"Members|member,from,to,EI [kN*m^2],EA [kN],hinge|{'|'.join(rows)}",
        f"Supports|node,type|{supports}",
        f"Loads|node,member,Fx [kN],Fy [kN],wy [kN/m],dy [mm]|{loads}",
        f"Find|name,quantity,node,direction|{find}",
    ]
    return drawn("||".join(tables).replace("|", "\n"), *settings)


def reactions(**values):
    return {f"reaction:{name[0]}/{name[1:]}": value for name, value in values.items()}


# Ey = 10, Ay = 30, and about the hinge C the thrust is 3Ey/4.
PORTAL = (
    "A,0,0|B,0,4|F,1.5,4|C,3,4|D,6,4|E,6,0",
    "AB|BF|FC to|CD|DE",
    "A,pin|E,pin",
    "F,,,-40",
    "H,reaction,A,right",
)
# The same of two triangles, pinned together at C.
TRUSSED = ("A,0,0|F,1.5,4|C,3,4|D,6,4|E,6,0", "AF bar|FC bar|AC bar|CD bar|DE bar|CE bar", *PORTAL[2:])


@pytest.mark.parametrize("tables", [PORTAL, TRUSSED])
def test_a_wrong_reaction_is_followed_about_a_hinge(tables):
    arch = structure(*tables, "steps,reactions; answer")
    entries = reactions(Ey=12, Ay=28, Ax=9, Ex=-9) | {"answer:H": 9}
    assert len(lost(marked(arch, entries))) == 1
    assert len(lost(marked(arch, entries | reactions(Ax=11, Ex=-11) | {"answer:H": 11}))) > 1


def test_guesses_at_a_hinged_frame_earn_next_to_nothing():
    arch, chance = structure(*PORTAL, "steps,reactions; answer"), random.Random(1)
    steps = [step.id for step in arch.steps]
    for filler in ("0", "1", "9", "20"):
        assert mark(arch, dict.fromkeys(steps, filler)).score == 0
    assert mark(arch, reactions(Ax="9", Ex="-9", Ay="9", Ey="9") | {"answer:H": "9"}).score == 0
    guesses = [{step: str(chance.randint(-50, 50)) for step in steps} for _ in range(40)]
    assert sum(mark(arch, guess).score for guess in guesses) / len(guesses) < 0.05


def test_a_wrong_force_at_a_hinge_is_followed_into_the_cantilever():
    # Cy = 30, so the hinge B lifts the cantilever by 10.
    beam = "A,0,0|B,3,0|C,7,0|D,9,0", "AB to|BC|CD", "A,fixed|C,roller", "D,,,-20", "R,reaction,C,up"
    assert len(lost(marked(structure(*beam, "steps,reactions"), reactions(Cy=26, Ay=-6, Arz=-18)))) == 1


def test_a_wrong_reaction_is_followed_at_an_inclined_roller():
    # At 45°, Bx = -By, and By is 10.
    beam = drawn(BEAM.replace("node,type", "node,type,angle").replace("roller", "roller,45"))
    assert len(lost(marked(beam, reactions(By=12, Bx=-12, Ax=12, Ay=18)))) == 1


STEPS = "steps,released forces; flexibility; redundants; reactions"
# Two spans of 3 m under 4 kN/m. Released at B: RA = 12, and -1/2 under X = 1.
SPANS = "A,0,0|B,3,0|C,6,0", "AB|BC", "A,pin|B,roller|C,roller"
AT_B = {"choice:1": "By"}


@pytest.mark.parametrize("second", ["14(x + 3) - 2(x + 3)^2", "10(3 - x) - 2(3 - x)^2"])
def test_reactions_follow_from_a_wrong_released_one(second):
    beam = structure(
        *SPANS, ",AB,,,-4|,BC,,,-4", "R,reaction,B,up", "steps,released forces; redundants; reactions"
    )
    # f = 4.5/EI. RA = 14 for 12 adds -9 in AB, and in BC -18 from the left or 9 from the right.
    redundant = (67.5 + 9 + (18 if second.startswith("14") else -9)) / 4.5
    entries = AT_B | {"released:AB/M1": "14x - 2x^2", "released:BC/M1": second, "redundant:1": redundant}
    entries |= reactions(Ay=14 - redundant / 2, By=redundant, Cy=10 - redundant / 2)
    assert lost(marked(beam, entries)) == ["released:AB/M1"]
    assert len(lost(marked(beam, entries | reactions(Ay=17 - redundant / 2)))) == 2


def test_a_closed_form_reaction_follows_from_a_wrong_released_one():
    # Released at the wall's moment, with RA = 2wL/3 for wL/2, and X = -wL²/8 as it should be.
    entries = {"choice:1": "MB", "released:AB/M1": "2wLx/3 - wx^2/2"}
    entries |= reactions(Ay="13wL/24", By="11wL/24") | {"answer:RB": "11wL/24"}
    assert lost(marked(drawn(PROPPED), entries)) == ["released:AB/M1"]


def test_a_reaction_along_a_column_follows_from_the_moment_in_the_beam():
    # Released to a roller at D: Ay = Dy = 12, and X = 1 gives no vertical reaction.
    frame = "A,0,0|B,0,4|C,6,4|D,6,0", "AB|BC|CD", "A,pin|D,pin", ",BC,,,-4", "H,reaction,A,right"
    entries = {"choice:1": "Dx", "released:BC/M1": "14x - 2x^2"} | reactions(Ay=14)
    assert lost(marked(structure(*frame, STEPS), entries)) == ["released:BC/M1"]


def test_a_reaction_follows_from_a_wrong_released_bar():
    # Released at BD, the other two bars have N0 = 25. X = 1 gives them -5/8, and X = 40/(1 + 2·0.8³).
    truss = (
        "A,-3,4|B,0,4|C,3,4|D,0,0",
        "AD bar|BD bar|CD bar",
        "A,pin|B,pin|C,pin",
        "D,,,-40",
        "R,reaction,B,up",
    )
    force = 29 - 5 / 8 * 40 / (1 + 2 * 0.8**3)
    entries = {"choice:1": "BD", "released:AD": 29} | reactions(Ax=-0.6 * force, Ay=0.8 * force)
    assert lost(marked(structure(*truss, STEPS), entries)) == ["released:AD"]


def test_a_settlement_in_the_gap_follows_from_a_wrong_unit_reaction():
    # C sinks 10 mm. With reactions of -0.6 and -0.4 under X = 1, δ10 = -0.4 × 10 and f = 9 × 0.52/EI.
    beam = structure(*SPANS, "C,,5,,,-10", "R,reaction,B,up", STEPS)
    entries = AT_B | {
        "rate 1:AB/M1": "-0.6x",
        "rate 1:BC/M1": "-0.4(3 - x)",
        "flexibility:1,1": 4.68,
        "gap:1": -4,
    }
    redundant = 4 / 4.68
    entries |= {"redundant:1": redundant} | reactions(Ay=-0.6 * redundant, By=redundant, Cy=-0.4 * redundant)
    assert lost(marked(beam, entries)) == ["rate 1:AB/M1"]


@pytest.mark.parametrize("steps", ["unit forces; products; answer", "unit forces; answer"])
def test_the_term_of_a_settlement_follows_from_a_wrong_unit_reaction(steps):
    # C sinks 10 mm, and the unit load at B is shared 0.6 to 0.4, not equally.
    beam = structure(
        *SPANS[:2], "A,pin|C,roller", "C,,5,,,-10", "v,deflection,B,down", f"steps,reactions; {steps}"
    )
    entries = {"unit v:AB/M1": "0.6x", "unit v:BC/M1": "0.4(3 - x)", "answer:v": 4}
    term = {"product v:support C (y)/settlement": 4}
    assert lost(marked(beam, entries | term)) == ["unit v:AB/M1"]
    assert len(lost(marked(beam, entries | dict.fromkeys([*term, "answer:v"], 3)))) == 2
