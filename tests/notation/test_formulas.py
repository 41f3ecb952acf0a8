import pytest
import sympy
from sympy import Rational, pi, sqrt

from castig_xl.errors import CastigError
from castig_xl.notation.formulas import formula_text, spreadsheet_names
from castig_xl.reading.values.expressions import parse_expression

L, w, W, E, R, L1, EI = SYMBOLS = sympy.symbols("L w W E R L1 EI", positive=True)
VALUES = dict(zip(SYMBOLS, (1.5, 0.7, 2.25, 3.5, 0.4, 1.1, 9.0), strict=True))
FORMULAS = [
    3 * L * w / 8,
    -(L**2),
    -(L**4) * w / (8 * EI),
    L1 - L**2,
    -(L**2) + L1**3 * (-(R**2) - 1),
    -((L - R) ** 2) * (w + W) / (E * R),
    (w - W) ** 3 / L**2,
    2 ** (-(L**2)),
    L ** (R**2),
    (L**R + 1) ** w,
    L ** Rational(-3, 2) + 1 / sqrt(L + R) - 1 / L,
    Rational(2, 3) ** L - 2**L,
    (L**2 + R**2) ** Rational(3, 2) / (sqrt(2) * E),
    R**3 * (3 * pi - 8) / (4 * EI) - pi**2,
    sympy.log(L / R) * sympy.E - sympy.exp(-(R**2)),
    sympy.asinh(L) + sympy.atanh(R) + sympy.atan(w) + L / sympy.cot(R) - sympy.sec(R) ** 2,
    -(sympy.sin(R) ** 2) + sympy.Abs(w - L),
    1.25e-7 * L - 2.5e20 * R,
]


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_text_reads_back(formula):
    written = formula_text(formula)
    expected = pytest.approx(float(formula.subs(VALUES)), rel=1e-12)
    assert float(sympy.sympify(written, {each.name: each for each in SYMBOLS}).subs(VALUES)) == expected
    values = {symbol.name: value for symbol, value in VALUES.items()}
    assert parse_expression(written, values).evaluate(values) == expected


def test_the_three_forms():
    assert formula_text(3 * L * w / 8) == "3*L*w/8"
    assert formula_text(pi * L**2 / sqrt(EI), "formula") == "=PI()*L^2/SQRT(EI)"
    assert formula_text(sympy.log(L) / 2, "latex") == r"\frac{\ln{\left(L \right)}}{2}"


def test_a_sum_begins_with_a_positive_term():
    written = [formula_text(L * (sqrt(2) - 1), form) for form in ("text", "formula", "latex")]
    assert written == ["L*(sqrt(2) - 1)", "=L*(SQRT(2) - 1)", r"L \left(\sqrt{2} - 1\right)"]
    assert formula_text(-L - w) == "-L - w"


def test_symbols_become_legal_and_distinct_names():
    names = spreadsheet_names(["L", "L1", "R", "c", "w", "W", "R2C3"])
    assert names == {"L": "L", "L1": "L1_", "R": "R_", "c": "c_", "W": "W", "w": "w_", "R2C3": "R2C3_"}


@pytest.mark.parametrize(
    ("formula", "form"), [(L / 0, "text"), (sympy.erf(L), "formula"), (w + W, "formula"), (L, "html")]
)
def test_what_cannot_be_written_is_refused(formula, form):
    with pytest.raises(CastigError):
        formula_text(formula, form)
