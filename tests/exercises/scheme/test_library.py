"""The library's answers against closed forms derived by hand, in the units of each sheet."""

import random
from fractions import Fraction
from math import hypot, pi, prod, sqrt
from types import SimpleNamespace

import numpy as np
import pytest

from castig_xl.exercises import answer_key, check_exercise, find_exercise, library, mark, variant
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.scheme.items import FROM_THE_DATA
from castig_xl.exercises.scheme.redundant_choices import options
from castig_xl.exercises.variants import scheme_of, solved
from castig_xl.reading import parse_expression

SYMBOLS = {"P": 1.3, "L": 0.7, "w": 2.9, "EI": 5.1, "EA": 3.7, "R": 1.9, "v": 0.23}
NAMES = [exercise.name for exercise in library()]
# The scope makes one exercise's tests run together, while its variants are still in the cache.
for_each_exercise = pytest.mark.parametrize("name", NAMES, scope="module")


def area(d):
    return pi * d**2 / 4


def polar(d):
    return pi * d**4 / 32


def bar_stepped(p):
    u = p.P * 1e3 * (p.a / area(p.d1) + p.b / area(p.d2)) / 200
    return {"u": u, "U": p.P * u / 2}


def distortion(p):
    stresses = p.s1, p.s2, p.s3
    squares, pairs = sum(s**2 for s in stresses), p.s1 * p.s2 + p.s2 * p.s3 + p.s3 * p.s1
    mises = sqrt(squares - pairs)
    total = 1e3 * (squares - 2 * p.nu * pairs) / (2 * p.E)
    return {"u": total, "ud": 1e3 * (1 + p.nu) * mises**2 / (3 * p.E), "n": p.sy / mises}


def shaft(p):
    parts = [(p.TB + p.TC, p.a / 11200 / polar(p.d1)), (p.TC, p.b / 11200 / polar(p.d2))]
    return {"U": sum(t * t * f for t, f in parts) / 2, "phi": sum(t * f for t, f in parts)}


def warren(p):
    left, right = p.P / 2 - p.H * p.h / (2 * p.a), p.P / 2 + p.H * p.h / (2 * p.a)
    web, c = hypot(p.a / 2, p.h), p.a / (2 * p.h)
    chords = (left * c + p.H) * c / 2 + right * c * c / 2 + 2 * right * c * c
    return {"v": 1e3 * (chords * p.a / p.Ac + (left + right) * web**3 / p.h**2 / p.Aw) / 200}


def roof(p):
    rafter, n = hypot(p.a, p.h), p.a / (2 * p.h)
    elastic = 1e3 * p.P * (n**2 * 2 * p.a / 900 + rafter**3 / (2 * p.h**2) / 1600) / 200
    return {"v": elastic - rafter**2 / (2 * p.h) * 1.2e-2 * p.T - n * p.e}


def participation(p):
    tie, strut = (
        1e3 * p.P * length**3 / p.h**2 / p.E / A for length, A in ((p.a, p.A1), (hypot(p.a, p.h), p.A2))
    )
    return {"v": tie + strut, "s": -tie / p.A1, "v2": tie / 2 + strut}


def panel(p):
    # By antisymmetry of the flexibilities, with BD cut.
    d = hypot(p.a, p.h)
    sides = (p.a**3 + p.h**3) / p.A1 + d**3 / p.A2
    return {"u": 1e3 * p.H * sides / (2 * p.a**2) / 200}


def misfit(p):
    cos = p.h / hypot(p.a, p.h)
    middle = p.e * 29000 * p.A / (12 * p.h) / (1 + 1 / (2 * cos**3))
    return {"NBD": middle, "NAD": -middle / (2 * cos)}


def elastic_prop(p):
    force = p.w * p.L**4 / (8 * p.EI) / (p.L**3 / (3 * p.EI) + 1 / p.k)
    return {"RA": force, "v": 1e3 * force / p.k}


def cross_term(p):
    one, two, cross = p.w**2 * p.L**5 / 40, p.P**2 * p.L**3 / 6, p.P * p.w * p.L**4 / 8
    values = {"Uw": one, "UP": two, "U": one + two + cross, "Ux": cross, "yw": p.w * p.L**4 / 8}
    return {name: 1e3 * value / p.EI for name, value in values.items()}


def nonlinear(p):
    u = p.c * sqrt(p.P / p.F0)
    return {"u": u, "U": p.P * u / 3e3, "Uc": 2 * p.P * u / 3e3}


def portal(p):
    thrust = p.w * (p.n * p.L) ** 2 / (4 * p.L * (3 + 2 * p.m / p.n))
    return {"H": thrust, "MB": -thrust * p.L}


CLOSED_FORMS = {
    "spring-energy": lambda p: {"U": p.P**2 / p.k / 2e3, "u": p.P / p.k},
    "springs-series": lambda p: {"U": ((p.P + p.F) ** 2 / p.k1 + p.F**2 / p.k2) / 2e3},
    "bar-stepped": bar_stepped,
    "energy-density": lambda p: {
        "us": p.s**2 / (2 * p.E),
        "ut": p.t**2 / (2 * p.G),
        "ur": p.sy**2 / (2 * p.E),
        "ub": np.trapezoid([0, p.sy, p.su], [0, p.sy / p.E / 1e3, p.er]),
    },
    "energy-distortion": distortion,
    "shaft-twist": shaft,
    "beam-cross-term": cross_term,
    "spring-nonlinear": nonlinear,
    "truss-two-bars": lambda p: {"v": 5 * p.P * (hypot(p.a, p.h) ** 3 / p.A1 + p.a**3 / p.A2) / p.h**2},
    "truss-dummy-load": lambda p: {"u": 12 / 25 * p.n * p.P * p.L * (20 / p.m - 15) / p.EA},
    "truss-warren": warren,
    "truss-cantilever-us": lambda p: {
        "v": 12 * ((p.W + 2 * p.P) * p.a**3 + (p.W + p.P) * hypot(p.a, p.h) ** 3) / (p.h**2 * 29000 * p.A1)
    },
    "truss-temperature": roof,
    "truss-participation": participation,
    "first-theorem": lambda p: {"F": p.EA * p.v / p.L * (p.m + 2 / hypot(1, p.n) ** 3)},
    "cantilever-end-load": lambda p: {
        "v": p.m * p.P * (p.n * p.L) ** 3 / (3 * p.EI),
        "theta": p.m * p.P * (p.n * p.L) ** 2 / (2 * p.EI),
    },
    "cantilever-uniform-load": lambda p: {"v": p.w * p.L**4 / p.EI * p.m**3 * (p.m / 8 + p.n / 3)},
    "beam-point-load": lambda p: {"v": 1e5 * p.P * p.a**2 * (p.L - p.a) ** 2 / (3 * 210 * p.I * p.L)},
    "beam-overhang-us": lambda p: {
        "v": 1728 * (p.w * p.L**3 * p.a / 24 - p.P * p.a**2 * (p.L + p.a) / 3) / (29000 * p.I)
    },
    "shear-form-factor": lambda p: {"f": 6 / 5, "U": 0.6e3 * p.V**2 * p.L / (p.G * p.b * p.h)},
    "beam-shear": lambda p: {"v": p.P * p.L / (p.b * p.h) * (4 * p.L**2 / (200 * p.h**2) + 1.2 / 80)},
    "beam-reciprocity": lambda p: dict.fromkeys(
        ("vAB", "vBA"), p.P * p.L**3 * p.n**2 * (2 * p.n + 3 * p.m) / (6 * p.EI)
    ),
    "beam-temperature": lambda p: {"theta": p.w * p.L**3 / (24 * p.EI) + 1.2e-2 * p.T * p.L / (2 * p.h)},
    "frame-bracket": lambda p: {
        "v": 1e3 * (p.w * p.a**4 / 8 + (p.w * p.a**3 * p.h + p.H * p.a * p.h**2) / 4) / p.EI
    },
    "arc-quarter": lambda p: {"v": p.P * p.R**3 / p.EI * (p.n * pi / 4 + p.m / 2)},
    "crank-torsion": lambda p: {"v": p.P * ((p.a**3 + p.b**3) / 3e5 + p.a**2 * p.b / 8e4) / polar(p.d)},
    "shaft-fixed-ends": lambda p: {
        "TA": -p.T / (1 + p.a * polar(p.d2) / (p.b * polar(p.d1))),
        "TC": -p.T / (1 + p.b * polar(p.d1) / (p.a * polar(p.d2))),
    },
    "beam-propped": lambda p: {"Mm": p.m * p.w * (p.n * p.L) ** 2 / 16},
    "truss-braced-panel": panel,
    "truss-misfit": misfit,
    # The three-moment equation.
    "beam-settlement": lambda p: {
        "MB": (-p.w * (p.a**3 + p.b**3) / 4 + 6e-3 * p.EI * p.s * (1 / p.a + 1 / p.b)) / (2 * (p.a + p.b))
    },
    "beam-elastic-prop": elastic_prop,
    "frame-portal": portal,
    # Moment distribution: wa²/8 shared between stiffnesses 3/a and 4/h.
    "frame-two-redundants": lambda p: {"MB": -p.w * p.a**2 / 8 * (4 / p.h) / (3 / p.a + 4 / p.h)},
}


def test_there_are_enough_exercises_and_each_is_checked():
    assert list(CLOSED_FORMS) == NAMES and len(NAMES) >= 24


@pytest.mark.sweep
@for_each_exercise
def test_answers_agree_with_closed_forms(name):
    exercise = find_exercise(name)
    for seed in range(1, 7):
        values = {
            symbol: float(Fraction(text)) for symbol, text in instance_of(exercise, seed).values.items()
        }
        key = answer_key(variant(exercise, seed))
        for symbol, expected in CLOSED_FORMS[name](SimpleNamespace(**SYMBOLS | values)).items():
            entry = key.get(f"answer:{symbol}") or key[f"typed:{symbol}"]
            assert parse_expression(entry).evaluate(SYMBOLS) == pytest.approx(expected, rel=1e-5)


@pytest.mark.sweep
@for_each_exercise
def test_no_errors_and_no_warnings(name):
    exercise = find_exercise(name)
    check = check_exercise(exercise, 12)
    assert (check.errors, check.warnings) == ((), ())
    assert prod(parameter.count or len(parameter.choices) or 1 for parameter in exercise.parameters) >= 30
    assert exercise.topic and len(exercise.settings.prompt) > 80


@pytest.mark.sweep
@for_each_exercise
def test_the_key_earns_all_and_guesses_next_to_nothing(name):
    chance, guessed = random.Random(name), []
    for seed in range(1, 7):
        drawn = variant(find_exercise(name), seed)
        steps = [step.id for step in drawn.steps if step.form != "choice"]
        assert mark(drawn, answer_key(drawn)).score == 1
        assert mark(drawn, {}).score == 0
        for filler in ("0", "1", "-1", "2", "7.5", "x", "P"):
            assert mark(drawn, dict.fromkeys(steps, filler)).score <= (0 if filler in "01" else 0.1), filler
        for _ in range(4):
            guessed.append(mark(drawn, {step: f"{chance.uniform(-100, 100):.3g}" for step in steps}).score)
    assert sum(guessed) / len(guessed) < 0.05


@pytest.mark.sweep
@for_each_exercise
def test_any_one_slip_costs_that_step_alone(name):
    drawn = variant(find_exercise(name), 2)
    key = answer_key(drawn)
    for step in (step for step in drawn.steps if step.form != "choice" and key[step.id] != "0"):
        marking = mark(drawn, key | {step.id: f"1.37*({key[step.id]})"})
        assert [lost.id for lost in marking.steps if lost.marks < lost.out_of] == [step.id]


@pytest.mark.sweep
@pytest.mark.parametrize("name", sorted(set(NAMES) - {"beam-settlement"}))
def test_the_rules_of_follow_through_reproduce_the_solver(name):
    """Those for reactions and free bodies give only the change, and are tested by hand elsewhere."""
    checked = 0
    for item in scheme_of(instance_of(find_exercise(name), 3), None).items.values():
        if item.rules and item.step.kind not in ("reactions", "forces"):
            for rule in (rule for rule in item.rules if rule is not FROM_THE_DATA):
                assert rule.by_truth == pytest.approx(item.truth, rel=1e-7, abs=1e-9 * item.peers.max())
                checked += 1
    assert checked


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [n for n in NAMES if any(s.choices for s in variant(find_exercise(n), 1).steps)]
)
def test_every_valid_choice_has_the_same_boxes_and_the_same_answers(name):
    drawn = variant(find_exercise(name), 1)
    usual, valid = answer_key(drawn), 0
    for choice in options(solved(drawn)):
        if not mark(drawn, {"choice:1": choice}).unreadable:
            valid += 1
            key = answer_key(drawn, {"choice:1": choice})
            answers = {step: text for step, text in usual.items() if step.startswith(("answer", "reaction"))}
            marking = mark(drawn, key | answers)
            assert {step.verdict for step in marking.steps} == {"right"} and key["choice:1"] == choice
            assert [(step.id, step.label) for step in marking.steps] == [(s.id, s.label) for s in drawn.steps]
    assert valid > 2
