"""The short cuts in polynomial arithmetic, against SymPy's own."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from castig_xl.mechanics.algebra.exact.compact import compact
from castig_xl.mechanics.algebra.exact.rational import _long_division

RING = sympy.ring("x,y,z", sympy.ZZ)[0]
small = st.integers(-4, 4).filter(bool)
polynomials = st.dictionaries(st.tuples(*[st.integers(0, 2)] * 3), small, min_size=1, max_size=5).map(
    RING.from_dict
)


@pytest.mark.slow
@given(polynomials, polynomials, polynomials)
def test_long_division(first, second, extra):
    assert _long_division(first * second, second) == first
    if dividend := first * second + extra:
        quotient, remainder = dividend.div(second)
        assert _long_division(dividend, second) == (None if remainder else quotient)


NUMBERS = sympy.sympify(
    "1, pi, sqrt(2), sqrt(3), pi*sqrt(2), sin(pi/8), cos(pi/8), sin(pi/5), sin(2*pi/5), sqrt(2 - sqrt(3)),"
    "log(2), log(3), log(6)**2"
)
sums = st.dictionaries(st.sampled_from(NUMBERS), small, min_size=1, max_size=3).map(
    lambda terms: sum(number * times for number, times in terms.items())
)


@pytest.mark.slow
@given(sums, sums, sums)
def test_tidying_roots_and_logarithms_keeps_the_value(first, second, below):
    value = first * second / below
    assert abs((compact(value) - value).evalf(40, chop=True)) < 1e-30
