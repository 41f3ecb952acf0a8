"""Macaulay brackets, other coordinates, letter case and LaTeX."""

import re

import numpy as np
import pytest

from castig_xl.errors import CastigError
from castig_xl.exercises import answer_key, find_exercise, library, mark, read_entries, variant
from castig_xl.exercises.entries.interpreting import entries_of
from castig_xl.model.expression import MACAULAY
from castig_xl.reading import parse_expression
from tests.exercises.samples import BEAM, BRACKET, CANTILEVER, drawn, marked

FIRST, SECOND = "force:AB/M1", "force:AB/M2"
# The unit load's moment is -R sin θ.
ARC, ARC_STEP = variant(find_exercise("arc-quarter"), 1), "unit v:AB/M1"


def verdict(sheet, step, text):
    return marked(sheet, {step: text})[step].verdict


def reading(sheet, step, text):
    return read_entries(sheet, {step: text})[step]


def entry(sheet, step, text):
    (found,) = entries_of(sheet, {step: text})[1].values()
    return found


@pytest.mark.parametrize(
    "text",
    [
        "20x - 30<x-2>",
        "20<x-0>^1 - 30<x - 2>^1 kN·m",
        "20x − 30⟨x−2⟩¹",
        "20x - 30〈x-2〉",
        "20x - 30<<x-2>>",
        "20x - 60/2<x-2>",
        "20x - <x-2>*30",
        "20x - 30(x-2)<x-2>^0",
        "20x - 30<x-2> + 5<x-6>^2/2 + 5<x-2>^-1",
        r"20x - 30\left\langle x-2 \right\rangle^{1}",
        "20x1 - 30<x1-2>",
        "20x - 30[x-2]",
        "20x - 30{x - 2}",
    ],
)
def test_one_macaulay_expression_is_right_in_both_segments(text):
    steps = marked(drawn(BEAM), {FIRST: text, SECOND: text})
    assert (steps[FIRST].verdict, steps[SECOND].verdict) == ("right", "right")


def test_round_brackets_are_never_macaulay_brackets():
    assert not entry(drawn(BEAM), FIRST, "20x - 30(x-2)").readings


def test_square_brackets_are_ordinary_ones_first():
    assert verdict(drawn(BEAM), FIRST, "40 + 20[x-2]") == "right"
    assert reading(drawn(BEAM), SECOND, "20x - 30[x-2]").read_as == "20·x - 30·(x - 2) kN·m"


def test_a_macaulay_bracket_is_echoed_and_moves_with_the_coordinate():
    found = entry(drawn(BEAM), FIRST, "3<x-2>^2 + <x-4>^0")
    assert found.reading.read_as == "3·⟨x - 2⟩^2 + ⟨x - 4⟩^0 kN·m"
    assert found.reading.expression.operands[1].kind == MACAULAY
    assert found.evaluate(found.expression, np.array([[1.0, 3.0, 5.0]])).tolist() == [[0, 3000, 28000]]


def test_a_worksheet_has_no_macaulay_brackets():
    with pytest.raises(CastigError, match="no meaning"):
        parse_expression("<x-2>", ["x"])


@pytest.mark.parametrize(
    "name", ["x1", "x2", "x_1", "x₂", "x_{1}", "x'", "x′", "x_A", "xA", "X", "X1", "y", "z", "s", "u", "s_2"]
)
@pytest.mark.parametrize("form", ["20{}", "20 {} kN·m", "20{} kNm", "10({0} + {0}^2/{0})"])
def test_the_coordinate_has_other_names(name, form):
    found = entry(drawn(BEAM), FIRST, form.format(name))
    assert found.expression.symbols == {"x"}
    assert found.evaluate(found.expression, np.array([[0.5, 2.0]])).tolist() == [[10_000, 40_000]]


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        ("12x2", "12·x"),
        ("12x²", "12·x^2"),
        ("12x₂²", "12·x^2"),
        ("12x2^2", "12·x^2"),
        ("2x10^1 y", "2·10^1·x"),
    ],
)
def test_a_subscript_is_no_power(text, read_as):
    assert reading(drawn(BEAM), FIRST, text).read_as == f"{read_as} kN·m"


def test_a_symbol_of_the_exercise_is_no_coordinate():
    sheet = drawn(CANTILEVER.replace("B,L", "B,s"))
    assert reading(sheet, FIRST, "-w y s/2").read_as == "-w·x·s/2"
    assert "no meaning" in reading(sheet, FIRST, "-w s1^2/2").problem


@pytest.mark.parametrize(
    "text",
    [
        *("-R sin φ", "-Rsin(phi)", "-Rsint", "-R sin α", "-R sinθ1", "-r Sin θ", "-R sin2ϕ/(2cosϕ)"),
        *(r"-R\sin\theta", r"-R\sin\left(\theta_1\right)", r"-R\,\sin^{2}{\phi}/\sin\phi"),
    ],
)
def test_the_angle_has_other_names(text):
    assert verdict(ARC, ARC_STEP, text) == "right"


@pytest.mark.parametrize("text", ["wl^4/8ei", "WL^4/8Ei", "w l^4/(8 e i)", "wl^4/8ie"])
def test_the_wrong_case_is_mended(text):
    assert verdict(drawn(CANTILEVER), "answer:v", text) == "right"


def test_the_dummy_load_may_be_a_small_letter():
    found = entry(drawn(CANTILEVER), FIRST, "-wx^2/2 - qx")
    assert found.holds_dummy and found.expression.symbols == {"w", "x", "Q"}


def test_two_symbols_that_differ_in_case_stay_apart():
    sheet = drawn(CANTILEVER.replace("member,wy\nAB,-w", "node,member,Fy,wy\n,AB,,-w\nA,,-W,"))
    assert reading(sheet, "reaction:B/y", "W + wl").read_as == "W + w·L"
    assert verdict(sheet, "reaction:B/y", "w + Wl") == "wrong"


@pytest.mark.parametrize(
    ("tables", "step", "text"),
    [
        (CANTILEVER, "answer:v", r"$\frac{wL^4}{8EI}$"),
        (CANTILEVER, "answer:v", r"\(\delta_{A} = \dfrac{w \cdot L^{4}}{8\,E\,I}\)"),
        (CANTILEVER, "answer:v", r"\tfrac18 \frac{w\left(L^2\right)^2}{\mathrm{EI}}"),
        (CANTILEVER, "answer:v", r"$$\frac{\pi w \sqrt{L^8}}{\sqrt[3]{512}\pi EI}\downarrow$$"),
        (BRACKET, "answer:v", r"v \approx 6.3\,\text{mm}"),
        (BRACKET, "answer:v", r"6.3 \times 10^{-3}\ \mathrm{m}"),
        (BRACKET, "answer:v", r"$6{,}3$"),
        (BRACKET, "answer:v", r"6\,300\,\mu\text{m}"),
        (BRACKET, "answer:v", "6300 × 10⁻⁶ m"),
        (BRACKET, "answer:v", "6300x10^-6 m"),
        (BRACKET, "force:AC", r"\boxed{50}"),
        (BRACKET, "force:BC", r"40\text{ kN (C)}"),
        (BRACKET, "force:AC", r"\frac{30}{\sin 36.87^\circ}"),
        (BEAM, SECOND, r"M_{2}(x) = 10\left(6 - x_{2}\right)\ \text{kN}\cdot\text{m}"),
    ],
)
def test_latex_is_read(tables, step, text):
    assert verdict(drawn(tables), step, text) == "right"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("20x - 5x2", "both x and x2"),
        ("20x, 0<x<2", "leave out any limits"),
        ("20<x", "Close the bracket"),
        ("20<x->", '"20<x->" cannot be read'),
        (r"\frac{20x}", "Check the braces"),
        (r"\int 20", r'"\int" has no meaning'),
        ("$" + "{" * 900, "nested"),
        ("40x sin 30", "sin(30°)"),
        ("20y kN", 'unit "kN" does not fit'),
    ],
)
def test_a_refusal_says_why(text, said):
    assert said in reading(drawn(BEAM), FIRST, text).problem


def test_the_echo_has_no_double_stars():
    found = reading(drawn(BEAM), FIRST, "2*x**2 kN*m**2/m")
    assert (found.read_as, found.unit) == ("2·x^2 kN·m^2/m", "kN·m^2/m")


def in_latex(text):
    text = re.sub(r"(?:\*\*|\^)(\d+)", r"^{\1}", text)
    text = re.sub(r"\bx\b", "x_{1}", text).replace("theta", r"\phi").replace("*", r" \cdot ")
    return "$" + re.sub(r"\b(sin|cos|pi)\b", r"\\\1", text) + "$"


@pytest.mark.slow
@pytest.mark.parametrize("exercise", library(), ids=lambda exercise: exercise.title)
def test_every_key_is_right_in_latex_with_another_coordinate(exercise):
    sheet = variant(exercise, 1)
    assert mark(sheet, {step: in_latex(text) for step, text in answer_key(sheet).items()}).score == 1
