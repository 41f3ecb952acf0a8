"""One slip, carried on as a student would, costs one step. The students' working is done by hand."""

import pytest

from castig_xl.exercises import answer_key, find_exercise, mark, variant
from tests.exercises.marking.test_marking import FOLLOWS, TABLE, bracket
from tests.exercises.samples import BEAM, BRACKET, drawn, marked, not_right

# A cantilever built in at A, with a knee at B, and 10 kN down at its tip.
BENT = """Nodes
node,x [m],y [m],z [m]
A,{foot}
B,0,0,0
C,2,0,0

Members
member,from,to,EI [kN*m^2],GJ [kN*m^2]
post,{post},9000,7000
arm,{arm},9000,7000

Supports
node,type
A,fixed

Loads
node,Fy [kN]
C,-10

Find
name,quantity,node,direction
v,deflection,C,down
"""


def lost(steps):
    return [name for name, step in steps.items() if step.marks < step.out_of]


@pytest.mark.parametrize(
    ("foot", "post", "arm", "entries"),
    [
        ("0,-3,0", "A,B", "B,C", {"arm/M1": "x - 2.5", "post/M1": "-2.5"}),
        ("0,-3,0", "B,A", "B,C", {"arm/M1": "x - 2.5", "post/M1": "2.5"}),
        ("0,-3,0", "A,B", "C,B", {"arm/M1": "1.3x", "post/M1": "-2.6"}),
        # The post leans, so the wrong shear in the arm has a lever arm along it.
        ("-3,-4,0", "B,A", "C,B", {"arm/M1": "1.3x", "post/M1": "1.3(2 + 0.6x)"}),
        ("-3,-4,0", "A,B", "B,C", {"arm/M1": "-1.3(2 - x)", "post/M1": "-1.3(5 - 0.6x)"}),
        # A crank, whose moment becomes a torque.
        ("0,0,-3", "A,B", "B,C", {"arm/M1": "-1.3(2 - x)", "post/M1": "-1.3(3 - x)", "post/T1": "-2.6"}),
    ],
)
def test_a_slip_is_followed_round_a_corner(foot, post, arm, entries):
    frame = drawn(BENT.format(foot=foot, post=post, arm=arm), TABLE)
    first, *later = (f"unit v:{name}" for name in entries)
    steps = marked(frame, {f"unit v:{name}": text for name, text in entries.items()})
    assert not_right(steps) == {first: "wrong"} | dict.fromkeys(later, FOLLOWS)
    assert all("earlier values" in steps[name].feedback for name in later)


def test_an_unrelated_slip_beyond_the_corner_is_charged():
    frame = drawn(BENT.format(foot="0,-3,0", post="A,B", arm="B,C"), TABLE)
    assert len(lost(marked(frame, {"unit v:arm/M1": "x - 2.5", "unit v:post/M1": "-2.9"}))) == 2


HOOK = """Nodes
node,x [m],y [m],z [m]
{nodes}

Members
member,from,to,EI [kN*m^2],GJ [kN*m^2],sweep
{members}

Supports
node,type
Z,fixed

Loads
node,member,at [m],Fx [kN],Fy [kN],Fz [kN],wy [kN/m]
{loads}

Find
name,quantity,node,direction
v,deflection,A,down
"""
QUARTERS, SEMICIRCLE = "A,2,0,0|B,0,2,0|Z,-2,0,0", "A,2,0,0|Z,-2,0,0"


def hook(nodes, members, loads, *settings):
    """Rows are parted by |, and a member is its two nodes and its sweep."""
    rows = (f"{row[:2]},{row[0]},{row[1]},9000,7000,{row[3:]}" for row in members.split("|"))
    tables = HOOK.format(nodes=nodes, members="|".join(rows), loads=loads).replace("|", "\n")
    return drawn(tables, *settings or [TABLE])


@pytest.mark.parametrize(
    ("nodes", "members", "errors"),
    [
        # Too much load at the tip, whose lever arm is the distance across.
        (QUARTERS, "AB 90|BZ 90", {"AB/M1": "2 - 2cos(theta)", "BZ/M1": "2 + 2sin(theta)"}),
        (QUARTERS, "AB 90|ZB -90", {"AB/M1": "2 - 2cos(theta)", "ZB/M1": "-2 - 2cos(theta)"}),
        (QUARTERS, "AB 90|BZ 90", {"AB/M1": "3sin(theta)", "BZ/M1": "3cos(theta)"}),
        ("A,2,0,0|B,0,2,0|Z,-3,2,0", "AB 90|BZ", {"AB/M1": "2 - 2cos(theta)", "BZ/M1": "2 + x"}),
        ("A,2,-3,0|B,2,0,0|Z,0,2,0", "AB|BZ 90", {"AB/M1": "x", "BZ/M1": "3 + 2sin(theta)"}),
        (SEMICIRCLE, "AZ 180", dict.fromkeys(["AZ/M1", "AZ/M2"], "2 - 2cos(theta)")),
        # A slip in the term of a distributed load.
        (SEMICIRCLE, "AZ 180", dict.fromkeys(["AZ/M1", "AZ/M2"], "4sin(theta)^2")),
        (SEMICIRCLE, "AZ 180", dict.fromkeys(["AZ/M1", "AZ/M2"], "4theta*cos(theta) - 4sin(theta)")),
    ],
)
def test_a_slip_is_followed_along_arcs(nodes, members, errors):
    arc = hook(nodes, members, f"A,,,,-10,,|,{members[:2]},2,,-5,," if "|" not in members else "A,,,4,-10,,")
    entries = {
        f"force:{row}": f"{answer_key(arc)[f'force:{row}']} + {error}" for row, error in errors.items()
    }
    first, second = entries
    assert lost(marked(arc, entries)) == [first]
    assert lost(marked(arc, entries | {second: f"{entries[second]} + 3"})) == [first, second]


@pytest.mark.parametrize(
    ("nodes", "members", "tip"),
    [
        ("A,0,0,0|B,0,3,0|C,4,3,0|Z,4,0,0", "AB|BC|CZ", "{},-10,"),
        ("A,0,0,0|B,0,3,0|C,4,3,0|Z,4,0,0", "ZC|BC|BA", "{},-10,"),
        ("A,2,0,0|B,0,2,0|C,-2,4,0|Z,-2,7,0", "AB 90|BC -90|CZ", "{},-10,"),
        (QUARTERS, "AB 90|BZ 90", ",-10,{}"),
        ("A,0,0,0|B,2,0,0|C,2,0,3|Z,2,-4,3", "AB|BC|CZ", ",-{},"),
    ],
)
def test_a_misread_load_costs_one_step(nodes, members, tip):
    """The student's whole sheet is the key to the structure with another load at its tip."""
    asked, misread = (hook(nodes, members, f"A,,,{tip.format(load)},|B,,,3,-6,,") for load in (4, 7))
    marking = mark(asked, answer_key(misread))
    assert marking.out_of - marking.marks == 1


def test_a_slip_is_followed_from_either_end_of_a_frame():
    """Worked from the built-in end: a wrong thrust becomes an axial force, which the arm does not show."""
    frame = drawn(BENT.format(foot="0,-3,0", post="A,B", arm="B,C"), TABLE)
    assert lost(marked(frame, {"unit v:post/M1": "-2 + 0.5x", "unit v:arm/M1": "x - 0.5"})) == [
        "unit v:post/M1"
    ]


def test_a_span_may_be_worked_from_the_reaction_that_balances_a_wrong_one():
    assert lost(marked(drawn(BEAM), {"unit v:AB/M1": "0.6x", "unit v:AB/M2": "0.4(6 - x)"})) == [
        "unit v:AB/M1"
    ]


def test_a_derivative_follows_from_the_force_that_was_differentiated():
    steps = marked(drawn(BRACKET, TABLE), bracket(forces=(43, -40), rates=(43 / 30, -4 / 3)))
    assert lost(steps) == ["force:AC"] and steps["unit v:AC"].verdict == FOLLOWS


def test_a_derivative_does_not_follow_from_a_load_that_acts_another_way():
    sway = drawn(BRACKET.replace("C,down", "C,right"), TABLE)
    assert lost(marked(sway, {"force:AC": 43, "unit v:AC": -7 / 30})) == ["force:AC", "unit v:AC"]


def test_the_opposite_sign_convention_is_no_slip():
    entries = {
        "force:AB/M1": "-20x",
        "force:AB/M2": "10x - 60",
        "unit v:AB/M1": "-2x/3",
        "unit v:AB/M2": "x/3 - 2",
    }
    assert not lost(marked(drawn(BEAM), entries))


def test_two_reversed_signs_in_a_longer_column_are_two_slips():
    truss = variant(find_exercise("truss-warren"), 1)
    names = ["product v:AB", "product v:CE"]
    assert lost(marked(truss, {name: f"-({answer_key(truss)[name]})" for name in names})) == names


def test_a_wrong_modulus_is_one_slip():
    assert lost(marked(drawn(BRACKET, TABLE), bracket(factor=200 / 210))) == ["product v:AC"]


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("beam-reciprocity", "answer:vBA|answer:vAB"),
        ("shaft-fixed-ends", "rate 1:AB/T1|rate 1:BC/T1"),
        ("truss-temperature", "force:AC|force:BC"),
        ("truss-misfit", "redundant:1|answer:NBD"),
    ],
)
def test_one_guess_copied_into_equal_steps_earns_nothing(name, steps):
    assert mark(variant(find_exercise(name), 1), dict.fromkeys(steps.split("|"), "5.3")).score == 0


@pytest.mark.parametrize("factor", [2, -3, 1.37, 1000])
@pytest.mark.parametrize("name", ["truss-two-bars", "truss-misfit", "cantilever-end-load", "frame-bracket"])
def test_a_whole_solution_multiplied_by_a_number_earns_nothing(name, factor):
    sheet = variant(find_exercise(name), 1)
    key = {step: f"{factor}*({text})" for step, text in answer_key(sheet).items() if "choice" not in step}
    assert mark(sheet, key).score == 0
