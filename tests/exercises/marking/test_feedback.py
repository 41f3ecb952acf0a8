"""Mistakes in the statics and the stiffnesses, each planted by hand."""

import re

import pytest

from castig_xl.exercises import find_exercise, variant
from tests.exercises.marking.test_carried_slips import hook, lost
from tests.exercises.marking.test_marking import TABLE, bracket
from tests.exercises.marking.test_reactions import structure
from tests.exercises.samples import BEAM, BRACKET, drawn, marked

PUSHED = BRACKET.replace("node,Fy [kN]\nC,-30", "node,Fx [kN],Fy [kN]\nC,12,-30")
STOUT_STRUT = BRACKET.replace("BC,B,C,200,500", "BC,B,C,200,1000")


def told(sheet, entries, step):
    found = marked(sheet, entries)[step]
    assert found.verdict == "wrong" and not re.search(r"\d\.\d|\d\d", found.feedback)
    return found.mistake, found.feedback


@pytest.mark.parametrize(
    ("tables", "settings", "step", "entry", "load"),
    [
        (PUSHED, TABLE, "force:BC", -40, "horizontal load on C"),
        (PUSHED, "steps,answer", "answer:v", 6.3, "horizontal load on C"),
        # The reaction is right, and the cut leaves the load out.
        (BEAM, "steps,all", "force:AB/M2", "20x", "vertical load on AB at 2 m from A"),
    ],
    ids=["joint", "unwritten", "cut"],
)
def test_a_load_left_out_is_named(tables, settings, step, entry, load):
    mistake, feedback = told(drawn(tables, settings), {step: entry}, step)
    assert mistake == "load" and load in feedback


def test_a_load_left_out_of_one_joint_is_named():
    # Seed 7: P = 70, H = 28. At D, the top chord takes -2 × 24.5 × 2/3 from the webs, and -28 from the wind.
    mistake, feedback = told(variant(find_exercise("truss-warren"), 7), {"force:DE": -32.67}, "force:DE")
    assert mistake == "load" and "horizontal load H on D" in feedback


@pytest.mark.parametrize(
    ("settings", "step", "entry"), [(TABLE, "product v:BC", 2.133), ("steps,answer", "answer:v", 6.3)]
)
def test_another_members_stiffness_is_not_taken_for_a_half(settings, step, entry):
    mistake, feedback = told(drawn(STOUT_STRUT, settings), {step: entry}, step)
    assert mistake == "stiffness" and "AE of AC, in place of AE of BC" in feedback and "½" not in feedback


def test_sine_for_cosine_at_a_joint_is_one_slip():
    # N in AC = 30/0.8, and N in BC = -0.6 of that.
    entries = bracket(forces=(37.5, -22.5))
    assert told(drawn(BRACKET, TABLE), entries, "force:AC")[0] == "trigonometry"
    assert lost(marked(drawn(BRACKET, TABLE), entries)) == ["force:AC"]


def test_sine_for_cosine_on_a_slope():
    beam = structure("A,0,0|B,4,3", "AB", "B,fixed", "A,,,-10", "v,deflection,A,down", TABLE)
    assert told(beam, {"force:AB/M1": "-6x"}, "force:AB/M1")[0] == "trigonometry"


def test_sine_for_cosine_on_an_arc():
    # From the side of a circle, the lever arm of a vertical load is R(1 - cos θ).
    arc = hook("A,2,0,0|Z,0,2,0", "AZ 90", "A,,,4,-10,,")
    right = marked(arc, {"force:AZ/M1": "20(1 - cos(theta)) - 8sin(theta)"})
    assert not lost(right)
    mistake, feedback = told(arc, {"force:AZ/M1": "20(1 - cos(theta)) - 8cos(theta)"}, "force:AZ/M1")
    assert mistake == "trigonometry" and "cosine" in feedback


@pytest.mark.parametrize(
    ("step", "entry", "words"),
    [
        ("force:AB/M2", "1.3(60 - 10x)", "by a factor"),
        ("force:AB/M2", "60 - 7x", "One term"),
        ("force:AB/M2", "17 + 3x^2", "right form"),
        ("reaction:A/y", "17", "do not balance the loads"),
        ("product v:AB/M1", "4.9", "does not follow from your M in AB"),
    ],
)
def test_an_error_with_no_name_is_told_where_to_look(step, entry, words):
    found = marked(drawn(BEAM), {step: entry})[step]
    assert (found.verdict, found.mistake) == ("wrong", "") and words in found.feedback


def test_a_zero_is_no_slip_of_units():
    assert "prefix" not in told(drawn(PUSHED, TABLE), {"force:AC": 0}, "force:AC")[1]


def test_lengths_left_out_are_one_slip():
    entries = {"product v:AC": 50 * 5 / 3 / 100, "product v:BC": 40 * 4 / 3 / 100, "answer:v": 1.367}
    assert told(drawn(BRACKET, TABLE), entries, "product v:AC")[0] == "length"
    assert lost(marked(drawn(BRACKET, TABLE), entries)) == ["product v:AC"]
    # Seed 7: the bars are 20L and 15L long.
    entries = {"product u:AC": "1.68PL/EA", "product u:BC": "-3.36PL/EA", "answer:u": "-1.68PL/EA"}
    assert lost(marked(variant(find_exercise("truss-dummy-load"), 7), entries)) == ["product u:AC"]
