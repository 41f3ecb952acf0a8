"""A seed gives one variant on every machine and in every release. No expected value here may be changed."""

import hashlib
import json
from fractions import Fraction
from itertools import count
from math import exp
from pathlib import Path

import pytest

from castig_xl.exercises import find_exercise, library, variant
from castig_xl.exercises.handouts.class_list import read_class
from castig_xl.exercises.instance import instance_of
from castig_xl.reading import read_bytes
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, ranged, written

ISSUED = json.loads((Path(__file__).parents[1] / "issued" / "library.json").read_text(encoding="utf-8"))
SEEDS = (0, 1, 2, 3, 4, 5, 10**12)
# BD is a zero-force member unless P acts, but no coordinate is a binary fraction, so rounding is everywhere.
SKEW = """Nodes
node,x [m],y [m]
A,0,0
B,1.1,0.33
C,3.3,0.99
D,0.7,2.3

Members
member,from,to,EA [kN],alpha [1/°C]
AB,A,B,70000,1e-5
BC,B,C,70000,1e-5
AD,A,D,70000,1e-5
CD,C,D,70000,1e-5
BD,B,D,70000,1e-5

Supports
node,type
A,pin
C,roller

Loads
node,member,Fx [kN],Fy [kN],dT [°C]
{load}
B,,,-P,

Find
name,quantity,node,member,direction
{question}
"""


def sha256(*keys):
    return int(hashlib.sha256("\n".join(map(str, keys)).encode()).hexdigest(), 16)


def assert_drawn(choices, fit, tables=None, *settings, symbol="P", unit="kN"):
    """Each seed gives the first of its draws that is fit, and some seed has had to skip one."""
    choices = choices.split()
    exercise = written(ranged(f"{symbol},{unit},,,,{'; '.join(choices)}", tables), *settings)
    for seed in SEEDS:
        draws = (choices[sha256(seed, attempt, symbol) % len(choices)] for attempt in count())
        assert instance_of(exercise, seed).values[symbol] == next(d for d in draws if fit(Fraction(d)))
    assert any(instance_of(exercise, seed).skipped for seed in SEEDS)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [exercise.name for exercise in library()])
def test_what_was_issued_never_changes(name):
    """Worksheets and seeds are in students' hands. To alter a library exercise, add one with a new name."""
    exercise, issued = find_exercise(name), ISSUED[name]
    values = [" ".join(instance_of(exercise, seed).values.values()) for seed in (0, 1, 2**40)]
    assert (exercise.fingerprint, values) == (issued["fingerprint"], issued["values"])
    assert "|".join(step.id for step in variant(exercise, 1).steps) == issued["steps"]


def test_no_exercise_is_withdrawn():
    assert ISSUED.keys() <= {exercise.name for exercise in library()}


@pytest.mark.parametrize("symbol", ["P", "F_2", "λ"])
def test_a_draw_is_sha256_of_the_seed_and_the_name(symbol):
    exercise = written(ranged(f"{symbol},kN,10,50,5", BRACKET.replace("C,-30", f"C,-{symbol}")))
    for seed in SEEDS:
        assert instance_of(exercise, seed).values == {symbol: str(10 + 5 * (sha256(seed, 0, symbol) % 9))}


def test_a_students_seed_is_sha256_of_the_class_seed_and_who_they_are():
    (student,) = read_class(read_bytes("first name,last name,id\nZoë,Ångström,007\n".encode()), 5)
    assert student.seed == sha256("student", 5, "Zoë Ångström", "007") % 10**9


def test_the_threshold_of_a_near_mechanism():
    # The tie carries P·√(16 + h²)/h.
    tables = BRACKET.replace("A,0,3", "A,0,P")
    assert_drawn("0 0.0732 0.0733", lambda h: (16 + h**2) ** 0.5 < exp(4) * h, tables, unit="m")


def test_the_threshold_of_a_small_reaction():
    # RB = (60 − 4P)/6, beside the largest shear, which is RA = (120 − 2P)/6 or 30 − RA.
    tables = BEAM.replace("AB,2,-30", "AB,2,-30\nAB,4,P").replace("member,at [m],direction", "node,direction")
    tables = tables.replace("deflection,AB,2,down", "reaction,B,up")
    assert_drawn("14.58 14.59 15", lambda p: abs(60 - 4 * p) * exp(4) > 120 - 2 * p, tables)


def test_the_threshold_of_a_small_deflection():
    # At C, with H = P to the right: AC gives 50·(5/3)·5, and BC gives (40 − P)·(4/3)·4.
    tables = BRACKET.replace("node,Fy [kN]\nC,-30", "node,Fx [kN],Fy [kN]\nC,P,-30")
    tie = 1250 / 3

    def fit(p):
        return abs(tie + (40 - p) * 16 / 3) * exp(4) > tie + abs(40 - p) * 16 / 3

    assert_drawn("115.3 115.4 118.125 121 121.1", fit, tables)


@pytest.mark.parametrize(
    ("load", "question"),
    [
        ("D,,7.3,-11.9,", "U,energy,,BD,"),
        ("D,,7.3,-11.9,", "N,N,,BD,"),
        (",AD,,,37", "U,energy,,,"),
        (",AD,,,37", "N,N,,CD,"),
        (",AD,,,37", "R,reaction,C,,up"),
    ],
)
def test_what_is_zero_but_for_rounding_is_skipped(load, question):
    assert_drawn("0 1e-11 5", lambda p: p == 5, SKEW.format(load=load, question=question))


def test_a_closed_form_that_is_zero_is_skipped():
    tables = CANTILEVER.replace("member,wy\nAB,-w", "node,member,Fy,wy\n,AB,,-8w\nA,,n*w*L,")
    assert_drawn("3 4", lambda n: n != 3, tables, symbol="n", unit="")


@pytest.mark.slow
@pytest.mark.parametrize("zero", ["P - 0.1 - 0.2", "sqrt(P)^2 - 0.3", "sin(pi*P/0.3)", "log(P/(0.1 + 0.2))"])
def test_rounding_decides_no_requirement_and_no_typed_step(zero):
    for setting in (f"require,{zero} <> 0", f"step z,The rest = {zero}"):
        assert_drawn("0.3 0.4", lambda p: p != Fraction("0.3"), BRACKET, setting, unit="")
