"""Numbers, units and expressions."""

import math
from fractions import Fraction

import pytest
import sympy

from castig_xl.errors import CastigError
from castig_xl.model.units import (
    ANGLE,
    AREA,
    FORCE,
    FORCE_PER_LENGTH,
    INERTIA,
    LENGTH,
    MOMENT,
    RIGIDITY,
    STRESS,
    TEMPERATURE,
    Dimension,
)
from castig_xl.reading import parse_expression, parse_number, parse_unit, read_quantity, read_unit, text_of

POUND, INCH = 4.4482216152605, 0.0254
PER_DEGREE = Dimension(temperature=-1)


@pytest.mark.parametrize(
    ("typed", "decimal", "value"),
    [
        ("2,36", "", "2.36"),
        ("−1.2e3", "", "-1200"),
        ("1,234.5", "", "1234.5"),
        ("1.234,5", "", "1234.5"),
        ("1\u00a0234,5", "", "1234.5"),
        ("1\u202f234\u202f567", "", "1234567"),
        ("1'234.5", "", "1234.5"),
        ("1,234,567", "", "1234567"),
        ("1.234.567", "", "1234567"),
        ("12,34,567", "", "1234567"),
        ("2.1×10^5", "", "210000"),
        ("2,1 x 10⁻³", "", "0.0021"),
        ("2,100E+05", "", "210000"),
        ("0,125", "", "0.125"),
        ("1.234", "", "1.234"),
        ("1,234", ".", "1234"),
        ("1,234", ",", "1.234"),
        ("1,234", ";", "1.234"),
        ("15,000", "", "15000"),
        ("15.000", ",", "15000"),
        ("１２．５", "", "12.5"),
        (".5", "", "0.5"),
        ("5.", "", "5"),
    ],
)
def test_numbers(typed, decimal, value):
    assert parse_number(typed, decimal) == Fraction(value)


@pytest.mark.parametrize(
    ("typed", "decimal"),
    [
        ("1,234", ""),
        ("1.234", ","),
        ("15,000", ";"),
        ("1,2,3", ""),
        ("1.2.3", ""),
        ("1.234,5.6", ""),
        ("1 2", ""),
        ("", ""),
    ],
)
def test_unclear_numbers_are_refused(typed, decimal):
    with pytest.raises(CastigError):
        parse_number(typed, decimal)


@pytest.mark.parametrize(
    ("spellings", "dimension", "factor"),
    [
        ("mm²;mm2;mm^2;mm**2;sq mm;MM2;㎟", AREA, 1e-6),
        ("N/mm2;N/mm²;MPa;mpa;N mm^-2;N·mm⁻²;МПа", STRESS, 1e6),
        ("kN·m;kNm;kN-m;kN m;kN.m;KNM;kN*m/rad;kJ", MOMENT, 1e3),
        ("kip-ft;k-ft;ft-kips;kipft", MOMENT, 1000 * POUND * 12 * INCH),
        ("kNm2;kN·m²;kN*m^2", RIGIDITY, 1e3),
        ("10^6 mm^4;×10⁶ mm⁴;1e6 mm4", INERTIA, 1e-6),
        ("°C;℃;degC;deg C;K;ºC;k;°c", TEMPERATURE, 1),
        ("1/°F;/F;°F^-1;per degF;in/in/°F", PER_DEGREE, 1.8),
        ("1e-6/K;µm/(m·K);ppm/K", PER_DEGREE, 1e-6),
        ("lb;lbf;LBS", FORCE, POUND),
        ("klf;kip/ft", FORCE_PER_LENGTH, 1000 * POUND / 12 / INCH),
        ("ksi;kip/in^2", STRESS, 1000 * POUND / INCH**2),
        ("m;M;metres", LENGTH, 1),
        ("°;deg", ANGLE, math.pi / 180),
    ],
)
def test_units(spellings, dimension, factor):
    for spelling in spellings.split(";"):
        assert float(read_unit(spelling, dimension).factor) == pytest.approx(factor, rel=1e-14), spelling


def test_milli_and_mega_are_never_guessed():
    assert (parse_unit("mN").factor, parse_unit("MN").factor) == (Fraction(1, 1000), 10**6)
    with pytest.raises(CastigError):
        read_unit("mn", FORCE)


@pytest.mark.parametrize(
    ("typed", "known", "meant"),
    [
        ("wL^4/8EI", "wLEI", "w*L**4/(8*E*I)"),
        ("w*L**4/(8*E*I)", "", "w*L**4/(8*E*I)"),
        ("2EI", "", "2*EI"),
        ("2EI", "E", "2*EI"),
        ("-P*x - Q*x", "", "-P*x-Q*x"),
        ("3*L/4", "", "3*L/4"),
        ("1/2 wL²", "wL", "w*L**2/2"),
        ("-2^2", "", "-4"),
        ("2^3^2", "", "512"),
        ("2^-1", "", "1/2"),
        ("a/b*c", "", "a*c/b"),
        ("a/b/c", "", "a/b/c"),
        ("0.6", "", "3/5"),
        ("√2a", "", "sqrt(2)*a"),
        ("πR^3", "", "pi*R**3"),
        ("=PI()*SQRT(4)", "", "2*pi"),
        ("PRsin(θ)", ["P", "R", "theta"], "P*R*sin(theta)"),
        ("P(L-x)", "", "P*(L-x)"),
        ("ln(2)", "", "log(2)"),
        ("E*e*I*N*S*Q*gamma", "", "E*e*I*N*S*Q*gamma"),
        ("a-b-c", "", "a-b-c"),
        ("½wL", "wL", "w*L/2"),
    ],
)
def test_expressions(typed, known, meant):
    names = {name: sympy.Symbol(name, positive=True) for name in [*"wLEIPxQabcReNS", "EI", "theta", "gamma"]}
    assert sympy.expand(parse_expression(typed, set(known)).exact() - sympy.sympify(meant, names)) == 0


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("9^9^9^9", "exponent"),
        ("(" * 5000 + "1" + ")" * 5000, "longer"),
        ("(" * 200 + "1" + ")" * 200, "nested"),
        ("-" * 900 + "1", "nested"),
        ("1e999", "too large"),
        ("1/0", "zero"),
        ("x/(x-x)", "zero"),
        ("sqrt(-1)", "finite"),
        ("((1.0001^99)^99)^99", "too high"),
        ("((a+b)^99)^99", "too high"),
        ("9^(1e9*x/x)", "exponent"),
        ("exp(1e9*log(9)*x/x)", "exponent"),
        ("12^0.723456789", "digits"),
        ("1/2wL", "not clear"),
        ("w/2(L-x)", "not clear"),
        ("sqr(2)", 'Did you mean "sqrt"'),
        ("__import__('os')", "no meaning"),
        ("2+", "ends too soon"),
        ("(2", "bracket"),
        ("sin x", "brackets"),
        ("x.real", "no meaning"),
    ],
    ids=lambda value: value[:20],
)
def test_expressions_that_are_refused(typed, cause):
    with pytest.raises(CastigError, match=cause):
        parse_expression(typed)


@pytest.mark.parametrize(
    ("typed", "dimension", "si"),
    [
        ("2 m", LENGTH, 2),
        ("200mm", LENGTH, 0.2),
        ("12'-6\"", LENGTH, 3.81),
        ("-12′ 6″", LENGTH, -3.81),
        ("5' 3 1/2\"", LENGTH, 63.5 * INCH),
        ("12 ft 6 in", LENGTH, 3.81),
        ("1 1/2 in", LENGTH, 1.5 * INCH),
        ("12'", LENGTH, 144 * INCH),
        ("2,36 mm", LENGTH, 0.00236),
        ("sqrt(4) ft", LENGTH, 24 * INCH),
        ("4 kN/m", FORCE_PER_LENGTH, 4000),
        ("3 kN-m", MOMENT, 3000),
        ("5/2 kN", FORCE, 2500),
        ("4 [kN]", FORCE, 4000),
        ("2.1×10^5 N/mm²", STRESS, 2.1e11),
        ("12e-6/°C", PER_DEGREE, 12e-6),
        ("12e-6 1/K", PER_DEGREE, 12e-6),
        ("(1,200.50)", FORCE, -1200.5),
        ("'2.5", FORCE, 2.5),
        ("pi/2 rad", ANGLE, math.pi / 2),
        ("2*10^3 N", FORCE, 2000),
    ],
)
def test_quantities(typed, dimension, si):
    assert read_quantity(typed, dimension).in_si().evaluate() == pytest.approx(si, rel=1e-14)


@pytest.mark.parametrize(
    ("typed", "dimension", "known"),
    [
        ("2L", LENGTH, ""),
        ("2 N", LENGTH, ""),
        ("2m", LENGTH, "m"),
        ("3*N", FORCE, ""),
        ("2k", FORCE, ""),
        ("P*L*m", LENGTH, ""),
    ],
)
def test_a_symbol_is_not_taken_for_a_unit(typed, dimension, known):
    quantity = read_quantity(typed, dimension, set(known))
    assert quantity.unit is None
    assert typed[-1] in quantity.value.symbols


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("5 kN", "does not fit"),
        ("5 kg", "does not fit"),
        ("5 metrs", "not a known unit"),
        ("n/a", "not a value"),
        ("#N/A", "error"),
        ("#¡VALOR!", "error"),
        ("Err:502", "error"),
        (-2146826246, "error"),
        ("###", "error"),
        (True, "not a value"),
        (math.nan, "not a number"),
        (10**400, "too large"),
        (None, "blank"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_cells_that_are_no_length(cell, cause):
    with pytest.raises(CastigError, match=cause):
        read_quantity(cell, LENGTH)


def test_degrees_are_exact():
    assert read_quantity("90°", ANGLE).in_si().exact() == sympy.pi / 2


def test_names_are_text():
    assert {text_of(cell) for cell in (1, 1.0, "1", "1.0", " 1\u00a0", "'1", "1,00")} == {"1"}
    assert [text_of(cell) for cell in ("1.10", "01", "e\u0301", "#1")] == ["1.10", "01", "é", "#1"]


@pytest.mark.parametrize(
    ("typed", "wanted", "si"),
    [
        ("5 m + 1000 mm", LENGTH, 6),
        ("2 kN - 300 N", FORCE, 1700),
        ("12*sin(30°)", LENGTH, 6),
        ("12*cos(60 deg) m", LENGTH, 6),
        ("6 M", LENGTH, 6),
        ("1-1/4 in", LENGTH, 0.03175),
        ("1 - 1/4", LENGTH, 0.75),
        ("2·10^3 mm", LENGTH, 2),
        ("2·10³", LENGTH, 2000),
        ("2·3·4", LENGTH, 24),
        ("30·4/6", LENGTH, 20),
        ("2·10**2", LENGTH, 200),
        ("0.5·8", LENGTH, 4),
        ("- 3 feet 6 inches", LENGTH, -1.0668),
    ],
)
def test_units_within_a_cell(typed, wanted, si):
    assert read_quantity(typed, wanted).in_si().evaluate() == pytest.approx(si)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("12 m/2", "unit m inside"),
        ("2*(300mm)", "unit mm inside"),
        ("45×10-6", "45e-6"),
        ("2.1x105", "2.1e5"),
        ("-1.5D+04", r"-1.5e\+04"),
        ("50%", "does not fit"),
        ("05/03/2026", "is a date"),
        ("3-May", "is a date"),
        ("45.10^6", "may mean times"),
        ("2·5", "Type 2.5"),
        ("8·82 mm", "Type 8.82"),
        ("2·1×10^5", "Type 2.1"),
        ("L*0·5", "Type 0.5"),
        ("1/2π", "how much the / divides by"),
    ],
)
def test_unclear_lengths_are_refused(typed, cause):
    with pytest.raises(CastigError, match=cause):
        read_quantity(typed, LENGTH)
