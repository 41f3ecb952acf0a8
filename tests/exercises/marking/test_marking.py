"""Follow-through and feedback, with the students' working done by hand."""

import json
import pickle
import re
from math import pi, sqrt

import pytest

from castig_xl.exercises import MISTAKES, answer_key, find_exercise, mark, variant
from castig_xl.exercises.instance import instance_of
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, PROPPED, drawn, marked, not_right

FOLLOWS = "follow-through"
TABLE = "steps,forces; unit forces; products; answer"


def bracket(forces=(50, -40), rates=(5 / 3, -4 / 3), factor=1):
    entries, total = {}, 0
    for bar, length, force, rate in zip(("AC", "BC"), (5, 4), forces, rates, strict=True):
        total += (product := force * rate * length / 100 * factor)
        entries |= {f"force:{bar}": force, f"unit v:{bar}": rate, f"product v:{bar}": product}
    return entries | {"answer:v": total}


def test_hand_working_to_three_figures_is_right():
    entries = {name: f"{value:.3g}" for name, value in bracket().items()}
    assert mark(drawn(BRACKET, TABLE), entries).score == 1


def test_a_function_is_right_if_each_of_its_coefficients_is():
    # M = 10.125x − 1.6875x² is at most 15.2, so rounding both to three figures moves it by 1.6% of that.
    beam = drawn(BEAM.replace("member,at [m],Fy [kN]\nAB,2,-30", "member,wy [kN/m]\nAB,-3.375"))
    entries = ("10.1x - 1.69x^2", "10.0x - 1.69x^2", "1.02(10.125x - 1.6875x^2)", "10.1x - 1.69x^2 - 0.3")
    verdicts = [marked(beam, {"force:AB/M2": entry})["force:AB/M2"].verdict for entry in entries]
    assert verdicts == ["right", "wrong", "wrong", "wrong"]


def test_a_wrong_force_names_its_joint_and_costs_one_step():
    steps = marked(drawn(BRACKET, TABLE), bracket(forces=(43, -40)))
    assert not_right(steps) == {"force:AC": "equilibrium", "product v:AC": FOLLOWS, "answer:v": FOLLOWS}
    assert (
        "joint C" in steps["force:AC"].feedback
        and "earlier values: N in AC" in steps["product v:AC"].feedback
    )
    assert sum(step.out_of - step.marks for step in steps.values()) == 1


def test_a_force_found_from_a_wrong_one_follows_through():
    steps = marked(drawn(BRACKET, TABLE), bracket(forces=(37.5, -30)))
    assert (steps["force:AC"].verdict, steps["force:BC"].verdict) == ("wrong", FOLLOWS)
    assert sum(step.out_of - step.marks for step in steps.values()) == 1


def test_two_unrelated_slips_cost_two_steps():
    steps = marked(drawn(BRACKET, TABLE), bracket(forces=(43, -40), rates=(5 / 3, -0.9)))
    assert sum(step.out_of - step.marks for step in steps.values()) == 2


def test_follow_through_passes_over_steps_that_are_not_asked():
    entries = {name: value for name, value in bracket(forces=(43, -40)).items() if "product" not in name}
    assert marked(drawn(BRACKET, "steps,forces; answer"), entries)["answer:v"].verdict == FOLLOWS


def test_a_wrong_reaction_carried_through_a_truss_costs_one_step():
    exercise = find_exercise("truss-warren")
    p = {name: float(text) for name, text in instance_of(exercise, 1).values.items()}
    left, cot, sin = 31.0, p["a"] / 2 / p["h"], p["h"] / sqrt(p["a"] ** 2 / 4 + p["h"] ** 2)
    right = p["P"] - left
    forces = {"AD": -left / sin, "AB": left * cot + p["H"], "BD": left / sin, "DE": -2 * left * cot - p["H"]}
    forces |= {"CE": -right / sin, "BC": right * cot, "BE": right / sin}
    entries = {f"force:{bar}": force for bar, force in forces.items()} | {
        "reaction:A/y": left,
        "reaction:C/y": right,
    }
    steps = marked(variant(exercise, 1), entries)
    assert sorted(steps[name].verdict for name in entries) == [FOLLOWS] * 8 + ["wrong"]
    assert steps["reaction:A/y"].verdict == "wrong"


def test_a_wrong_reaction_carried_through_a_beam_costs_one_step():
    # RA = 17: M = 17x and, from the right with RB = 13, 13(6 - x).
    first, second = 17 * (2 / 3) * 8 / 3 / 10, 13 * (1 / 3) * 64 / 3 / 10
    entries = {"reaction:A/y": 17, "reaction:B/y": 13, "force:AB/M1": "17x", "force:AB/M2": "13(6-x)"}
    entries |= {"product v:AB/M1": first, "product v:AB/M2": second, "answer:v": first + second}
    assert not_right(marked(drawn(BEAM), entries)) == dict.fromkeys(entries, FOLLOWS) | {
        "reaction:A/y": "wrong"
    }
    assert marked(drawn(BEAM), entries | {"force:AB/M2": "17x-30(x-2)"})["force:AB/M2"].verdict == FOLLOWS


def test_a_slip_carried_on_from_segment_to_segment_costs_one_step():
    steps = marked(drawn(BEAM), {"unit v:AB/M1": "0.6x", "unit v:AB/M2": "0.6x - (x - 2)"})
    assert not_right(steps) == {"unit v:AB/M1": "wrong", "unit v:AB/M2": FOLLOWS}
    beam = variant(find_exercise("beam-reciprocity"), 1)
    steps = marked(beam, {"force@one:AB/M1": "-3Px", "force@one:BC/M1": "-3P(mL+x)"})
    assert not_right(steps) == {"force@one:AB/M1": "wrong", "force@one:BC/M1": FOLLOWS}


def test_a_moment_at_a_point_follows_from_its_function():
    beam = drawn(BEAM.replace("v,deflection,AB,2,down", "Mc,M,AB,3,"))
    assert not_right(marked(beam, {"force:AB/M2": "66-11x", "answer:Mc": 33}))["answer:Mc"] == FOLLOWS


@pytest.mark.parametrize("forces", [(0, 0), (1, 1), (7, 7), (1, -1)])
def test_trivial_values_earn_nothing_later(forces):
    entries = {name: str(value) for name, value in bracket(forces, forces).items()}
    assert mark(drawn(BRACKET, TABLE), entries).score == 0


def test_invented_values_earn_nothing_later():
    entries = {name: str(value) for name, value in bracket((2, 3), (4, 7)).items()}
    assert mark(drawn(BRACKET, TABLE), entries).score == 0


def test_zero_forces_earn_nothing_beside_true_unit_forces():
    steps = marked(drawn(BRACKET, TABLE), bracket(forces=(0, 0)))
    assert {name for name, step in steps.items() if step.marks} == {"unit v:AC", "unit v:BC"}


def test_true_zeros_earn_marks_only_among_real_working():
    truss = variant(find_exercise("truss-cantilever-us"), 1)
    key = answer_key(truss)
    assert list(key.values()).count("0") == 8
    assert mark(truss, dict.fromkeys(key, "0")).score == 0
    assert mark(truss, key | {"product v:AD": "1e-15"}).score == 1


ENERGY = BRACKET.replace("v,deflection,C,down", "U,energy,,")
TWO_LOADS = ENERGY.replace("node,Fy [kN]\nC,-30", "node,Fx [kN],Fy [kN]\nC,12,-30")
ROUND = BRACKET.replace("A [mm^2]", "type,section,d [mm]").replace("200,500", "200,bar,circle,25")
SHEAR = BEAM.replace("EI [kN*m^2]", "EI [kN*m^2],GA [kN],shear factor").replace("10000", "10000,50000,1.2")
ROUND_AC = 50 * 5 / 3 * 5000 / (200 * pi * 25**2 / 4)
PLANTED = [
    ("sign", BRACKET, "answer:v", -6.3),
    ("sign", BEAM, "force:AB/M1", "-20x"),
    ("tension", BRACKET, "force:BC", 40),
    ("half-missing", ENERGY, "energy:AC", 125),
    ("half-missing", CANTILEVER, "force:AB/M1", "-wx^2"),
    ("half-extra", BRACKET, "answer:v", 3.15),
    ("prefix", BRACKET, "answer:v", 0.0063),
    ("prefix", BRACKET, "force:AC", 50000),
    ("dummy", BRACKET, "product v:AC", (50 + 5 / 3) * 5 / 3 / 20),
    ("dummy", CANTILEVER, "answer:v", "wL^4/8EI + QL^3/3EI"),
    ("omitted", BRACKET, "answer:v", 4.167),
    ("omitted", SHEAR, "answer:v", 10.667),
    ("separate", TWO_LOADS, "energy:BC", (40**2 + 12**2) * 4 / 200),
    ("limits", BEAM, "product v:AB/M1", 20 * (2 / 3) * 6**3 / 3 / 10),
    ("limits", BEAM, "product v:AB/M2", 10 / 3 * 6**3 / 3 / 10),
    ("diameter", ROUND, "product v:AC", ROUND_AC / 4),
    ("origin", BEAM, "force:AB/M2", "10x"),
    ("origin", CANTILEVER, "force:AB/M1", "-w(L-x)^2/2"),
    ("square", ENERGY, "energy:AC", 50 * 5 / 200),
]


@pytest.mark.parametrize(("mistake", "tables", "step", "entry"), PLANTED)
def test_each_mistake_gets_its_own_feedback(mistake, tables, step, entry):
    steps = marked(drawn(tables), {step: entry})
    assert not_right(steps) == {step: mistake} and mistake in MISTAKES
    assert not re.search(r"\d", steps[step].feedback)


@pytest.mark.parametrize(
    ("mistake", "tables", "step", "entry"),
    [
        ("separate", TWO_LOADS, "answer:U", 62.5 + (40**2 + 12**2) * 4 / 200),
        ("diameter", ROUND, "answer:v", 6.3 * 500 / (pi * 25**2)),
        ("limits", BEAM, "answer:v", 96 + 10 / 3 * 64 / 3 / 10),
        ("dummy", BRACKET, "answer:v", 6.3 * 31 / 30),
    ],
)
def test_a_mistake_is_found_in_working_that_is_not_shown(mistake, tables, step, entry):
    assert not_right(marked(drawn(tables, "steps,answer"), {step: entry})) == {step: mistake}


def test_an_omission_is_named():
    assert "BC left out" in marked(drawn(BRACKET), {"answer:v": 4.167})["answer:v"].feedback
    assert "shear term" in marked(drawn(SHEAR), {"answer:v": 10.667})["answer:v"].feedback


def test_strain_energy_for_complementary():
    spring = variant(find_exercise("spring-nonlinear"), 1)
    step = marked(spring, {"answer:U": answer_key(spring)["answer:Uc"]})["answer:U"]
    assert step.mistake == "complementary"


def test_a_habit_is_charged_once():
    steps = marked(drawn(BRACKET, TABLE), bracket(factor=1000))
    assert [step.verdict for step in steps.values()][-3:] == ["wrong", FOLLOWS, FOLLOWS]


def test_the_moment_may_be_written_with_its_dummy_load():
    assert not not_right(marked(drawn(CANTILEVER), {"force:AB/M1": "-Qx - wx^2/2"}))


def test_an_own_redundant_is_marked_on_its_own_terms():
    entries = {
        "choice:1": "MB",
        "released:AB/M1": "wx(L-x)/2",
        "rate 1:AB/M1": "x/L",
        "flexibility:1,1": "L/3EI",
    }
    entries |= {"gap:1": "wL^3/24EI", "redundant:1": "-wL^2/8"}
    assert not not_right(marked(drawn(PROPPED), entries))
    assert marked(drawn(PROPPED), entries | {"choice:1": "RA"})["flexibility:1,1"].verdict != "right"


def test_a_hinge_within_a_member_is_a_valid_choice():
    entries = {"choice:1": "M in AB at L/2", "rate 1:AB/M1": "2x/L", "redundant:1": "wL^2/16"}
    assert not not_right(marked(drawn(PROPPED), entries))


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("beam-settlement", "MB", "M in AB at B"),
        ("beam-settlement", "M in AB at a", "M in AB at B"),
        ("frame-portal", "hinge at C", "M in BC at C"),
        ("beam-propped", "M in AB at nL/2", "M in AB at 3L"),
    ],
)
def test_a_hinge_is_named_as_a_student_would(name, typed, meant):
    sheet = variant(find_exercise(name), 1)
    assert not mark(sheet, {"choice:1": typed}).unreadable
    assert (
        answer_key(sheet, {"choice:1": typed}) == answer_key(sheet, {"choice:1": meant}) != answer_key(sheet)
    )


def test_a_wrong_flexibility_is_followed_to_the_end():
    # f = L³/5EI makes the prop carry 5wL/8.
    entries = {"flexibility:1,1": "L^3/5EI", "redundant:1": "5wL/8", "reaction:A/y": "5wL/8"}
    entries |= {
        "reaction:B/y": "3wL/8",
        "reaction:B/rz": "wL^2/8",
        "force:AB/M1": "5wLx/8-wx^2/2",
        "answer:RB": "3wL/8",
    }
    assert not_right(marked(drawn(PROPPED), entries)) == dict.fromkeys(entries, FOLLOWS) | {
        "flexibility:1,1": "wrong"
    }


def test_a_second_redundant_follows_from_a_wrong_first():
    frame = variant(find_exercise("frame-two-redundants"), 1)
    key = answer_key(frame)
    second = -(float(key["gap:2"]) + float(key["flexibility:1,2"]) * 13) / float(key["flexibility:2,2"])
    steps = marked(frame, {"redundant:1": 13, "redundant:2": second})
    assert not_right(steps) == {"redundant:1": "wrong", "redundant:2": FOLLOWS}


@pytest.mark.parametrize("choice", ["reaction x at B", "N in AB", "the prop", "M in AB at 2L", "M in Z at 1"])
def test_an_unsound_choice_costs_no_attempt(choice):
    marking = mark(drawn(PROPPED), {"choice:1": choice})
    assert marking.unreadable and marking.score == 0


def test_weights_and_tolerance():
    weighted = drawn(BRACKET, "steps,forces answer", "weights,forces = 0.5; answer = 4", "tolerance,5%")
    assert mark(weighted, {"answer:v": "6.6"}).score == 0.8
    assert mark(weighted, {"answer:v": "6.7", "force:AC": "50"}).score == 0.1


@pytest.mark.parametrize(
    "name", ["truss-warren", "beam-point-load", "energy-density", "frame-two-redundants"]
)
def test_neither_the_variant_nor_the_feedback_holds_an_answer(name):
    public = variant(find_exercise(name), 5)
    key = answer_key(public)
    entries = {step.id: "-12345" for step in public.steps if step.form != "choice"}
    shown = repr((public.prompt, public.given, public.parts)) + json.dumps(mark(public, entries).json())
    secrets = [text[:6] for text in key.values() if re.fullmatch(r"-?\d+\.\d{3,}", text)]
    assert secrets and not [text for text in secrets if text in shown]
    assert mark(pickle.loads(pickle.dumps(public)), key).score == 1
