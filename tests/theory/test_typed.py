"""Typed internal forces, against handbook formulas. Each is checked in symbols and again in numbers."""

import math

import pytest

from castig_xl import ClosedFormError, theory, udfs
from castig_xl.model.expression import FUNCTIONS
from castig_xl.reading import parse_expression
from castig_xl.theory.derivative import derivative
from tests.theory.checking import assert_formula, assert_refused, close

VALUES = {"P": 3.0, "w": 0.7, "L": 2.5, "a": 0.9, "b": 1.3, "r": 1.7, "d": 0.2, "k": 4.0, "alpha": 1.1}
VALUES |= {"EI": 11.0, "EA": 170.0, "GA": 60.0, "GJ": 8.0}


def assert_both_ways(compute, expected):
    assert_formula(compute(None), expected)
    number = compute(VALUES)
    assert isinstance(number, float)
    assert number == close(parse_expression(expected).evaluate(VALUES))


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("arguments", "options", "expected"),
    [
        (("M", "-P*x", "EI", 0, "L"), {}, "P^2*L^3/(6*EI)"),
        (("M", "w*x*(L - x)/2", "EI", 0, "L"), {}, "w^2*L^5/(240*EI)"),
        (("M", "w*(L^2/4 - x^2)/2", "EI", "-L/2", "L/2"), {}, "w^2*L^5/(240*EI)"),
        (("M", "P*(L/2 - abs(x))/2", "EI", "-L/2", "L/2"), {}, "P^2*L^3/(96*EI)"),
        (("M", "-P*x", "EI", "a", "L"), {}, "P^2*(L^3 - a^3)/(6*EI)"),
        (("M", "P*L*sin(pi*x/L)", "EI", 0, "L"), {}, "P^2*L^3/(4*EI)"),
        (("M", "P*(L - x)", "EI*(1 - x/L)", 0, "L"), {}, "P^2*L^3/(4*EI)"),
        (("N", "w*x", "EA", 0, "L"), {}, "w^2*L^3/(6*EA)"),
        (("N", "P", "EA*(1 + x/L)", 0, "L"), {}, "P^2*L*log(2)/(2*EA)"),
        (("N", "P", "EA*exp(x/L)", 0, "L"), {}, "P^2*L*(1 - exp(-1))/(2*EA)"),
        (("T", "P*r", "GJ*(1 + x/L)^4", 0, "L"), {}, "7*P^2*r^2*L/(48*GJ)"),
        (("V", "w*(L/2 - x)", "GA", 0, "L"), {"factor": 1.2}, "w^2*L^3/(20*GA)"),
        (("M", "P*r*sin(theta)", "EI", 0, "pi/2"), {"radius": "r"}, "pi*P^2*r^3/(8*EI)"),
        (("M", "P*r*(1 - cos(θ))", "EI", 0, "180 deg"), {"radius": "r"}, "3*pi*P^2*r^3/(4*EI)"),
        (
            ("N", "P*cos(theta)", "EA", "-alpha", "alpha"),
            {"radius": "r"},
            "P^2*r*(2*alpha + sin(2*alpha))/(4*EA)",
        ),
        (("T", "P*r", "GJ", 0, "20*pi"), {"radius": "r"}, "10*pi*P^2*r^3/GJ"),
    ],
)
def test_energy(arguments, options, expected):
    assert_both_ways(lambda given: theory.integral_energy(*arguments, **options, parameters=given), expected)


@pytest.mark.parametrize(
    ("moment", "options", "expected"),
    [
        ("-Q*x - w*x^2/2", {}, "w*L^4/(8*EI)"),
        ("-Q - w*x^2/2", {}, "w*L^3/(6*EI)"),
        ("-Q*x - w*x^3/(6*L)", {}, "w*L^4/(30*EI)"),
        ("-P*x - w*x^2/2", {"load": "P"}, "P*L^3/(3*EI) + w*L^4/(8*EI)"),
        ("-P*x - w*x^2/2", {"load": "P", "load_value": 0}, "w*L^4/(8*EI)"),
        ("-P*x", {"load": "P", "load_value": "2*P"}, "2*P*L^3/(3*EI)"),
        ("-Q*x", {"load_value": "w*L"}, "w*L^4/(3*EI)"),
    ],
)
def test_a_cantilever_s_deflection(moment, options, expected):
    assert_both_ways(
        lambda given: theory.integral_deflection(moment, "EI", 0, "L", **options, parameters=given), expected
    )


@pytest.mark.parametrize(
    ("segments", "options", "expected"),
    [
        (
            [["to", "M", "EI"], ["a", "P*b*x/(a + b)", "EI"], ["b", "P*a*x/(a + b)", "EI"]],
            {},
            "P*a^2*b^2/(3*EI*(a + b))",
        ),
        (
            [{"to": "L", "M": "-P*x", "EI": "EI", "V": "P", "GA": "GA", "shear factor": 1.2}],
            {},
            "P*L^3/(3*EI) + 6*P*L/(5*GA)",
        ),
        (  # a quarter circle loaded square to its plane
            [
                ["radius", "variable", "to", "M", "EI", "T", "GJ"],
                ["r", "phi", "pi/2", "P*r*sin(phi)", "EI", "P*r*(1 - cos(phi))", "GJ"],
            ],
            {},
            "P*r^3*(pi/(4*EI) + (3*pi/4 - 2)/GJ)",
        ),
        (  # a ring pulled along a diameter
            [{"radius": "r", "to": "pi/2", "M": "C - P*r*(1 - cos(theta))/2", "EI": "EI"}] * 4,
            {"redundants": "C"},
            "P*r^3*(pi/4 - 2/pi)/EI",
        ),
        (
            [{"to": "L", "M": "-P*x", "EI": "rigid"}, {"M": "P*L", "k": "k"}],
            {},
            "P*L^2/k",
        ),
    ],
)
def test_deflection_under_the_load(segments, options, expected):
    assert_both_ways(
        lambda given: theory.segment_deflection(segments, "P", **options, parameters=given).total, expected
    )


@pytest.mark.parametrize(
    ("segments", "movements", "expected"),
    [
        ([{"to": "L", "M": "R*x - w*x^2/2", "EI": "EI"}], None, {"R": "3*w*L/8"}),
        ([{"to": "L", "M": "R*x", "EI": "EI"}], ["-d"], {"R": "-3*EI*d/L^3"}),
        (
            [{"to": "L", "M": "R*x - w*x^2/2", "EI": "EI"}, {"N": "R", "k": "k"}],
            None,
            {"R": "3*w*k*L^4/(8*(k*L^3 + 3*EI))"},
        ),
        (
            [
                ["from", "to", "M(x)", "EI"],
                [0, "a", "M_A + R*x", "EI"],
                ["a", "a + b", "M_A + R*x - P*(x - a)", "EI"],
            ],
            None,
            {"M_A": "-P*a*b^2/(a + b)^2", "R": "P*b^2*(3*a + b)/(a + b)^3"},
        ),
        (  # half of a two-hinged semicircular arch
            [{"radius": "r", "to": "pi/2", "M": "P*r*(1 - cos(theta))/2 - H*r*sin(theta)", "EI": "EI"}],
            None,
            {"H": "P/pi"},
        ),
    ],
)
def test_redundants(segments, movements, expected):
    for name, formula in expected.items():
        assert_both_ways(
            lambda given, name=name: theory.segment_redundants(segments, list(expected), movements, given)[
                name
            ],
            formula,
        )


def test_a_dummy_load_in_an_indeterminate_beam_and_its_table():
    segments = [
        ["Segments"],
        ["segment", "from", "to", "M", "EI", "note"],
        ["AC", 0, "L/2", "R*x - w*x^2/2", "EI", "from the prop"],
        ["CB", "L/2", "L", "R*x - w*x^2/2 - Q*(x - L/2)", "EI", None],
    ]
    assert udfs.CASTIG_SEGMENT_DEFLECTION(segments, redundants="R") == "L**4*w/(192*EI)"
    header, first, second, total = udfs.CASTIG_SEGMENT_DEFLECTION(segments, redundants="R", show="table")
    assert header == ["segment", "force", "from", "to", "∂force/∂Q", "∂U/∂Q"]
    assert (first[0], first[-1], second[-1], total[-1]) == ("AC", 0, "L**4*w/(192*EI)", "L**4*w/(192*EI)")
    assert_formula(second[4], "L/2 - x")


def test_forces_that_cancel_to_rounding_are_zero_and_not_a_failure():
    over_the_prop = [["to", "M", "EI"], [3, "R*x - 0.7*x/3 - Q*x", 7]]
    assert theory.segment_deflection(over_the_prop, redundants="R").total == close(0)
    assert theory.integral_energy("M", "0.1*x + 0.2*x - 0.3*x", 1, 0, 1) == close(0)
    assert theory.integral_energy("M", "x - 1000000", 1, 1e6, 1e6 + 1) == close(1 / 6, 1e-8)


def test_declared_symbols_may_be_run_together():
    found = udfs.CASTIG_INTEGRAL_ENERGY("M", "wx^2/2", "EI", 0, "L", parameters=[["w"], ["E"], ["I"]])
    assert found == "L**5*w**2/(40*E*I)"


IN_UNITS = [["symbol", "value", "unit"], ["w", 4, "kN/m"], ["L", "3 m"], ["E", "200 GPa"], ["I", 8e7, "mm^4"]]


def test_units_tell_a_deflection_from_a_rotation():
    def deflection(moment, **options):
        return udfs.CASTIG_INTEGRAL_DEFLECTION(moment, "E*I", 0, "L", parameters=IN_UNITS, **options)

    assert deflection("-Q*x - w*x^2/2", unit="mm") == close(4 * 81 / (8 * 16))
    assert deflection("-Q*x", load_value="2 kN") == close(2 * 27 / (3 * 16000))
    assert deflection("-Q - w*x^2/2", unit="deg") == close(math.degrees(4 * 27 / (6 * 16000)))
    assert_refused(deflection("-Q - w*x^2/2", unit="mm"), "angle")
    assert_refused(deflection("-Q*x - w*x/2"), "moment: its units do not fit")
    assert_refused(deflection("-Q*x - 2*x^2"), "moment: its units do not fit")
    assert_refused(deflection("-Q*x", load_value=2), "the value of Q: it has no unit")
    assert_refused(deflection("-Q*x - w*x^2/2", load_value="2 kN*m"), "units")


def test_a_column_s_unit_is_not_applied_to_what_has_its_own():
    segments = [["radius [m]", "to [deg]", "M [kN*m]", "EI [kN*m^2]"], [2, "beta", 3, 9], [2, 90, "C", 9]]
    given = {"alpha": "45 deg", "beta": "2*alpha", "C": "3 kN*m"}
    assert theory.segment_energy(segments, parameters=given, unit="kJ").total == close(math.pi)
    assert theory.segment_deflection(segments, "C", parameters=given).total == close(math.pi / 3)


def test_a_symbol_may_be_counted_in_a_unit():
    given = [["P", None, "kN"], ["L", "3 m"]]
    assert_formula(theory.integral_deflection("-P*x", "9 MN*m^2", 0, "L", "P", None, None, given, "mm"), "P")


def test_redundants_in_units():
    segments = [["to [mm]", "M", "EI [kN*m^2]"], [3000, "M_A + R*x - w*x^2/2", 500]]
    found = udfs.CASTIG_SEGMENT_REDUNDANTS(segments, "R, M_A", parameters=IN_UNITS, unit="kN")
    assert found == [["R", close(6), "kN"], ["M_A", close(-3000), "N·m"]]
    assert udfs.CASTIG_SEGMENT_REDUNDANTS(segments, ["R", "M_A"], None, IN_UNITS, "M_A", "kN*m") == close(-3)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (("M", "1/x", 1, 0, 1), "does not converge"),
        (("M", "P/x", "EI", 0, "L"), "does not converge"),
        (("M", "P/(x - L/3)", "EI", 0, "L"), "does not converge"),
        (("M", "P/(x - a)", "EI", 0, "L"), "does not converge"),
        (("M", 1, "1 - x", 0, 1), "does not converge"),
        (("M", "P", "EI*x/L", 0, "L"), "does not converge"),
        (("M", "sqrt(x - 1)", 1, 0, 2), "does not converge"),
        (("M", 1, "1 - x", 0, 2), "greater than zero between the limits"),
        (("M", "P", "EI*(1 - 2*x/L)", 0, "L"), "greater than zero between the limits"),
        (("M", 1, 0, 0, 2), "greater than zero"),
        (("M", 1, 1, 2, 1), "before the lower limit"),
        (("M", "P", "EI", "L", 0), "before the lower limit"),
        (("M", "Px", "EI", 0, "L"), "could be a product with x"),
        (("M", "P*s", "EI", 0, "L"), "s would count as a constant"),
        (("M", "P*y", "EI", 0, "L"), "y would count as a constant"),
        (("M", "P*x_1", "EI", 0, "L"), "x_1 would count as a constant"),
        (("M", "P*r*sin(t)", "EI", 0, "pi", None, "r"), "t would count as a constant"),
        (("M", "P*x - P*[x - 1]", "EI", 0, 3), "may be a Macaulay bracket"),
        (("M", "P*r*sin(theta)", "EI", 0, "pi"), "theta would count as a constant"),
        (("M", "sin(theta)", 1, 0, 90, None, 2), "radians"),
        (("M", "sin(theta)", 1, 0, 1, None, -2), "radius"),
        (("V", 1, 1, 0, 1), "factor: it is missing"),
        (("M", 1, 1, 0, 1, 1.2), "only shear"),
        (("M", "5*x kN", "2 kN*m^2", 0, "1 m"), "looks like a unit"),
        (("M", "5*x kN*m", "2 kN*m^2", 0, "1 m"), "units do not fit"),
        (("M", "x", 1, 0, 1, None, None, [["x", 2]]), "variable of integration"),
        (("M", "a*x", 1, 0, 1, None, None, [["a", "b"], ["b", 2]]), "Move b up"),
        (("M", "a*x", 1, 0, 1, None, None, [["a", 1], ["a", 2]]), "twice"),
        (("M", "b*x", "EI", 0, 1, None, None, [["a", "9^99"], ["b", "a^99"]]), "parameter b"),
    ],
)
def test_bad_integrals_are_refused(arguments, phrase):
    assert_refused(udfs.CASTIG_INTEGRAL_ENERGY(*arguments), phrase)


@pytest.mark.slow
def test_an_integral_without_a_closed_form_says_so_and_works_in_numbers():
    with pytest.raises(ClosedFormError, match="values"):
        theory.integral_energy("N", "P*x^x", "EA", 0, 1)
    sophomores_dream = sum((-1) ** (n + 1) * n**-n for n in range(1, 20))
    assert theory.integral_energy("N", "sqrt(x^x)", 0.5, 0, 1) == close(sophomores_dream)


@pytest.mark.parametrize(
    ("segments", "names", "phrase"),
    [
        ([["to", "M", "EI"], [1, "x", 1]], "R", "No force depends on R"),
        ([["to", "M", "EI"], [1, "R^2*x - 1", 1]], "R", "not linear"),
        ([["to", "M", "EI"], [1, "(R + S)*x - 1", 1]], "R S", "not independent"),
        ([["to", "M", "EI"], [1, "R*x - RL", 1]], "R", "could be a product"),
        ([["to", "M", "EI"], ["R", "R*x - 1", 1]], "R", "cannot depend on R"),
        ([["to", "M", "EI"], [1, "R*x - 1", "rigid"]], "R", "strains nothing"),
        ([["to", "M", "EI"], [1, "R*x - 1", None]], "R", "segment 1, EI: it is missing"),
        ([["to", "M", "EI"], [1, "R*x - 1", 1], [2, None, 1]], "R", "Segment 2 has no force"),
        ([["to", "M", "EI", "radus"], [1, "R*x", 1, 2]], "R", 'Did you mean "radius"'),
        ([["to", "M", "EI", None], [1, "R*x", 1, 2]], "R", "not a known header"),
        ([["to", "M", "EI", "k"], [1, "R*x", 1, 2]], "R", "is a spring"),
        ([[0, 1, "R*x", 1], [0, 1, "R*x", 1]], "R", "first row names the columns"),
        ([["to", "M", "EI"], [1, "R*x", 1]], "R, R", "twice"),
    ],
)
def test_bad_segments_are_refused(segments, names, phrase):
    assert_refused(udfs.CASTIG_SEGMENT_REDUNDANTS(segments, names), phrase)


def test_a_missing_dummy_load_is_not_a_zero_deflection():
    assert_refused(udfs.CASTIG_INTEGRAL_DEFLECTION("-P*x", "EI", 0, "L"), "No force depends on Q")


@pytest.mark.parametrize("text", [*(f"{name}(u^2/3)" for name in FUNCTIONS), "u^u", "2^u/(u*(1 - u))/u - u"])
def test_derivatives_agree_with_sympy(text):
    expression = parse_expression(text)
    exact = expression.exact()
    (u,) = exact.free_symbols
    assert derivative(expression, "u").evaluate({"u": 0.7}) == close(float(exact.diff(u).subs(u, 0.7)))


@pytest.mark.parametrize("force", ["P/(x-5)", "P/(x-1)", "P/(a-x)", "P/(x^2-a^2)"])
def test_a_pole_that_the_symbols_may_or_may_not_reach_is_refused(force):
    with pytest.raises(ClosedFormError, match="for some values"):
        theory.integral_energy("N", force, "EA", 0, "L")


def test_a_pole_that_lies_beyond_the_limits_is_no_obstacle():
    assert_formula(theory.integral_energy("N", "P/(L+b-x)", "EA", 0, "L"), "P^2*L/(2*EA*b*(L+b))")
    assert_formula(theory.integral_energy("N", "P", "EA*(1-x/a)^2", 0, "a/2"), "P^2*a/(2*EA)")


def test_a_column_headed_f_is_the_axial_force():
    rows = [["to", "F", "EA", "M", "EI"], ["L", "P", "EA", "P*x", "EI"]]
    assert_formula(theory.segment_deflection(rows, "P").total, "P*L/EA + P*L^3/(3*EI)")
    rows[0][1] = "f"
    assert "shear factor but no V" in udfs.CASTIG_SEGMENT_DEFLECTION(rows, "P")


@pytest.mark.parametrize(("lower", "upper", "moment"), [(0, 1e9, "exp(-x)"), (-1e6, 0, "exp(x)")])
def test_a_moment_that_dies_away_over_a_long_range(lower, upper, moment):
    assert theory.integral_energy("M", moment, 1, lower, upper) == close(0.25)


def test_rigid_and_blank_arguments():
    assert udfs.CASTIG_ENERGY_AXIAL("2 kN", "3 m", "rigid") == 0
    assert udfs.CASTIG_SHEAR_FACTOR("rect", [[None, None]]) == close(1.2)


def test_the_usual_names_of_redundants_are_constants():
    assert_formula(theory.integral_energy("M", "X1*x + X*y*x", "EI", 0, "L"), "L^3*(X1 + X*y)^2/(6*EI)")
