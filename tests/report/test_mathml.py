import random

import pytest
import sympy

from castig_xl.drawing.lettering import formula_line
from castig_xl.report.mathml import mathml
from tests.report.pages import text, tree
from tests.report.typeset import sides, value

a, b, L, P, w = sympy.symbols("a b L P w")


def typeset(expression):
    return tree(f"<p>{mathml(expression)}</p>")


def random_expression(draw, depth):
    if not depth:
        return draw.choice(
            [a, b, L, P, w, sympy.pi, sympy.Rational(draw.randint(-9, 9) or 1, draw.randint(1, 4))]
        )
    first, second = (random_expression(draw, depth - 1) for _ in range(2))
    unary = [
        sympy.sqrt(first**2 + 1),
        sympy.log(first**2 + 2),
        sympy.sin(first) ** 2,
        2**a * first,
        first**-2,
    ]
    return draw.choice([first + second, first - second, first * second, first / second] * 3 + unary)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(60))
def test_what_is_typeset_reads_back_as_the_same_value(seed):
    expression = random_expression(random.Random(seed), 3 + seed % 3)
    values = {a: 0.7, b: 1.3, L: 2.9, P: 1.1, w: 0.45}
    (read,) = sides(typeset(expression))
    assert complex(value(read).xreplace(values)) == pytest.approx(
        complex(expression.xreplace(values)), rel=1e-7
    )


def test_loads_come_first_as_in_a_book():
    formula = 5 * w * L**4 / (384 * sympy.Symbol("E") * sympy.Symbol("I"))
    assert [text(part) for part in next(typeset(formula).iter("mfrac"))] == ["5wL4", "384EI"]
    assert formula_line(formula) == "5wL⁴/(384EI)"


@pytest.mark.parametrize(
    ("expression", "line"),
    [(-P * (a + b) / 2, "−P(a + b)/2"), (sympy.sqrt(2) * a, "√2 a"), (a / (L - b) ** 2, "a/(L − b)²")],
)
def test_a_label_keeps_its_brackets(expression, line):
    assert formula_line(expression) == line


@pytest.mark.parametrize(
    ("name", "parts"), [("X12", ["X", "12"]), ("dA", ["d", "A"]), ("alpha_max", ["α", "max"])]
)
def test_names_take_subscripts(name, parts):
    assert [text(part) for part in next(typeset(sympy.Symbol(name)).iter("msub"))] == parts


def test_a_long_numerator_can_break_across_lines_and_keeps_its_value():
    expression = sum(k * a**k * b ** (14 - k) for k in range(1, 14)) / (a + L) ** 2
    page = typeset(expression)
    assert max(len(text(math)) for math in page.iter("math")) < 20
    assert value(sides(page)[0]) == expression


def test_a_formula_beyond_reading_says_so():
    assert text(typeset(sympy.expand((a + b + L + P) ** 8))) == "(too long to print)"
