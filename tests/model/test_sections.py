"""Section formulas against handbook values and their defining integrals."""

import math

import numpy as np
import pytest
import sympy

from castig_xl.model.expression import PI, symbol
from castig_xl.model.sections import SHAPES

SIZES = {"rect": (3, 5), "circle": (4,), "tube": (4, 0.5), "box": (3, 5, 0.5), "I": (3, 5, 0.25, 0.5)}
INSIDE = {
    "rect": lambda y, z: (abs(y) < 2.5) & (abs(z) < 1.5),
    "circle": lambda y, z: np.hypot(y, z) < 2,
    "tube": lambda y, z: (np.hypot(y, z) < 2) & (np.hypot(y, z) > 1.5),
    "box": lambda y, z: INSIDE["rect"](y, z) & ((abs(y) > 2) | (abs(z) > 1)),
    "I": lambda y, z: INSIDE["rect"](y, z) & ((abs(y) > 2) | (abs(z) < 0.125)),
}


def section(name, *sizes):
    return SHAPES[name].properties(*sizes, math.pi)


@pytest.mark.parametrize("name", SHAPES)
def test_areas_and_second_moments_by_counting_squares(name):
    step = 1 / 200
    y, z = np.meshgrid(*[np.arange(-2.5, 2.5, step) + step / 2] * 2)
    area = INSIDE[name](y, z) * step**2
    found = section(name, *SIZES[name])
    assert (found.A, found.Iz, found.Iy) == pytest.approx(
        [area.sum(), (area * y**2).sum(), (area * z**2).sum()], rel=1e-3
    )
    assert (found.depth, found.width) == pytest.approx(
        [np.ptp(y[area > 0]), np.ptp(z[area > 0])], abs=2 * step
    )


@pytest.mark.parametrize(("b", "h"), [(1, 1), (1, 2), (2, 1), (1, 10), (1.2, 1)])
def test_rectangle_torsion_against_the_series(b, h):
    long, short = max(b, h), min(b, h)
    series = sum(math.tanh(n * math.pi * long / 2 / short) / n**5 for n in range(1, 99, 2))
    exact = long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series)
    assert pytest.approx(exact, rel=0.005) == section("rect", b, h).J


def test_thin_walled_limits():
    t = 1e-7
    assert section("tube", 1, t).f == pytest.approx(2)
    assert section("box", 1, 1, t).f == pytest.approx(12 / 5)
    assert pytest.approx(t, rel=1e-5) == section("box", 1, 1, t).J
    assert pytest.approx(t**3, rel=1e-5, abs=0) == section("I", 1, 1, t, t).J
    assert section("I", t, 1, t, t).f == pytest.approx(6 / 5)  # a web alone


def test_closed_forms_are_exact():
    b, h = symbol("b"), symbol("h")
    rectangle, circle = SHAPES["rect"].properties(b, h, PI), SHAPES["circle"].properties(b, PI)
    assert (rectangle.f.exact(), circle.f.exact()) == (sympy.Rational(6, 5), sympy.Rational(10, 9))
    assert circle.J.exact() == sympy.pi * b.exact() ** 4 / 32
    assert not rectangle.J.exact().atoms(sympy.Float)
