"""The mathematics on the page is true: a reader who works it through gets what is printed."""

import random
import re

import numpy as np
import pytest
import sympy

from castig_xl.mechanics.algebra.exact.sampling import in_floats
from castig_xl.report.page import report_page
from tests.report.pages import FILES, UNHURRIED, of_class, report_of, section, solution_of, solved, text, tree
from tests.report.typeset import sides, spelt, value
from tests.worksheets import random_frame, tables_to_rows

GAUSS = np.polynomial.legendre.leggauss(24)
FORCE = re.compile(r"([NVTM][yz]?)\([xθ]\)")
ROUNDING = 3e-4  # of five figures, relative to the terms that were added


def at_sample(expression, kept=None):
    """Positions stay within spans, since L is the longest."""
    names = expression.free_symbols - {kept}
    return expression.xreplace(
        {s: sympy.Float(3.1 if s.name == "L" else random.Random(s.name).uniform(0.6, 1.4)) for s in names}
    )


def numeric(expression):
    def quadrature(integral):
        x, *limits = integral.limits[0]
        low, high = map(numeric, limits)
        points = (low + high + (high - low) * GAUSS[0]) / 2
        return sympy.Float(
            (GAUSS[1] * in_floats(at_sample(integral.function, x), {x: points})).sum() * (high - low) / 2
        )

    return float(at_sample(expression.replace(lambda part: isinstance(part, sympy.Integral), quadrature)))


def magnitude(expression):
    """What the value would be if no terms cancelled."""
    apart = expression.replace(
        lambda part: part.is_Add, lambda part: sum(sympy.Abs(t, evaluate=False) for t in part.args)
    )
    return abs(numeric(apart))


def assert_equal(first, second):
    assert abs(numeric(first) - numeric(second)) <= ROUNDING * max(magnitude(first), magnitude(second)), (
        first,
        second,
    )


def lines(blocks):
    return [sides(span) for block in blocks for row in of_class(block, "equations") for span in row]


def check_steps(page):
    """Each derivative against its force, and each integral against its value. Returns how many there were."""
    checked = 0
    for step in of_class(page, "step"):
        defined = {}
        for equation in lines([step]) if text(step).startswith("Member") and "e(F)" not in text(step) else ():
            if "in numbers" in text(step):
                break  # a load that is no polynomial has no formula to read
            if len(equation) < 2:
                continue
            name = spelt(equation[0])
            if force := FORCE.fullmatch(name):
                defined[force[1]] = latest = value(equation[1])
                several = len([s for s in latest.free_symbols if s.name[0] == "X"]) > 0
                if not several or sympy.Symbol(force[1]) in latest.free_symbols:
                    del defined[force[1]]
            elif name.startswith("∂"):
                assert_equal(latest.diff(sympy.Symbol(name.rpartition("∂")[2])), value(equation[1]))
                checked += 1
            elif "∫" in spelt(equation[-2]):
                assert_equal(value(equation[-2], defined), value(equation[-1]))
                checked += 1
            elif name.endswith(")"):
                defined[name] = value(equation[1])
    return checked


def check_compatibility(page):
    found = lines(section(page, "Redundants"))
    values = {sympy.Symbol(spelt(e[0])): value(e[1]) for e in found if re.fullmatch(r"X\d+", spelt(e[0]))}
    equations = [
        e for e in found if len(e) > 1 and re.fullmatch(r"∂U∗?∂X\d+", spelt(e[0])) and "∑" not in spelt(e[1])
    ]
    for equation in equations:
        terms = [term.xreplace(values) for term in sympy.Add.make_args(value(equation[1]))]
        assert abs(numeric(sum(terms))) <= ROUNDING * sum(map(magnitude, terms))
    return len(equations)


@pytest.mark.sweep
@pytest.mark.parametrize("name", FILES)
def test_every_printed_step_holds(name):
    page, solution = tree(report_of(name)), solution_of(name)
    bends = (
        solution.model.members.kind >= 2
    ).any() and solution.response().action.loading.loads.spread.case.size
    assert check_steps(page) or not bends
    if solution.degree and not solution.model.members.laws:
        assert check_compatibility(page) or solution.response().action.settles


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "space"), [(0, False), (1, False), (2, False), (3, True)])
def test_every_printed_step_holds_for_random_frames(seed, space):
    tables = random_frame(seed, space, extras=True, nodes=3)
    tables["Find"] = [{"name": "u", "quantity": "deflection", "node": "N1", "direction": "y"}]
    page = tree(report_page(solved(tables_to_rows(tables)), seconds=UNHURRIED))
    assert check_steps(page)
    assert check_compatibility(page)


def boxed(name, heading):
    blocks = section(tree(report_of(name)), heading)
    return lines(block for block in blocks if "result" in block.get("class", ""))


P, L, w, h, r, E, I, G, J, A, a, b, k = sympy.symbols("P L w h r E I G J A a b k")  # noqa: E741


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "heading", "expected"),
    [
        ("cantilever-uniform-load", "Deflection", w * L**4 / (8 * E * I)),
        ("arc-semicircle", "Deflection", 3 * sympy.pi * P * r**3 / (2 * E * I)),
        ("frame-bent-in-space", "Deflection", P * (a**3 + b**3) / (3 * E * I) + P * a * b**2 / (G * J)),
        ("beam-deep-closed-form", "Deflection", P * L**3 / (48 * E * I) + 3 * P * L / (10 * G * A)),
        ("beam-partial-load", "Deflection", sympy.Float(0.0153643)),
        ("spring-nonlinear", "Deflection", (P / k) ** 2),
        ("frame-portal", "Redundants", -w * L**3 / (4 * h * (3 * L + 2 * h))),
        ("cantilever-end-load", "Strain energy", P**2 * L**3 / (6 * E * I)),
    ],
)
def test_the_boxed_result_and_the_sum_before_it_are_the_known_answer(name, heading, expected):
    ((_, *steps),) = boxed(name, heading)
    assert steps
    for step in steps:
        assert_equal(value(step), expected)


def test_the_terms_of_a_compatibility_equation_add_up_to_it():
    found = lines(section(tree(report_of("frame-portal")), "Redundants"))
    terms = [value(e[-1]) for e in found if len(e) == 2 and "∫" in spelt(e[0])]
    X1 = sympy.Symbol("X1")
    assert len(terms) == 3
    assert_equal(sum(terms), (X1 * h**2 * (2 * h / 3 + L) + w * h * L**3 / 12) / (E * I))


def test_a_segment_gives_its_origin_limits_and_the_dummy_load_set_to_zero():
    step = of_class(tree(report_of("cantilever-uniform-load")), "step")[0]
    force, rate, integral = lines([step])
    x, Q = sympy.symbols("x Q")
    assert "0≤x≤L, with x measured from A" in text(step)
    assert (value(force[1]), value(rate[1])) == (-w * x**2 / 2 - Q * x, -x)
    assert "With Q=0" in text(step)
    assert Q not in value(integral[0]).free_symbols


def test_energy_is_given_as_a_function_of_the_loads_and_checked_by_work():
    blocks = section(tree(report_of("cantilever-end-load")), "Strain energy")
    found = {spelt(e[0]): e for e in lines(blocks)}
    assert value(found["U(P)"][1]) == P**2 * L**3 / (6 * E * I)
    assert value(found["∂U∂P"][-1]) == value(found["δ"][-1]) == P * L**3 / (3 * E * I)
    assert "the two agree" in "".join(map(text, blocks))


def test_a_temperature_gradient_is_integrated_in_the_units_shown():
    solution = solved(
        """Nodes|node,x [mm]|A,0|B,2000
        Members|member,from,to,EI [kN*m^2],alpha [1/K],depth [mm]|AB,A,B,900,1e-5,200
        Supports|node,type|A,fixed
        Loads|member,dT top [K],dT bottom [K]|AB,0,40
        Find|name,quantity,node,direction|y,deflection,B,up"""
    )
    steps = of_class(tree(report_page(solution, seconds=UNHURRIED)), "step")
    ((integral, result),) = lines(step for step in steps if "temperature" in text(step))
    # κL²/2, with κ = αΔT/h.
    assert [numeric(value(integral)), value(result)] == pytest.approx([4, 4])


def test_the_cross_term_of_two_cases():
    rows = tree(report_of("shaft-two-torques")).iter("tr")
    (row,) = (row for row in rows if text(row).startswith("cross term"))
    assert value(sides(row)[0]) == sympy.Symbol("Ta") * sympy.Symbol("Tb") * L / (2 * G * J)


def test_shear_is_set_beside_bending():
    found = {
        spelt(e[0]): e for e in lines(section(tree(report_of("cantilever-with-shear")), "Strain energy"))
    }
    assert value(found["shearbending"][-1]) == 3 * E * h**2 / (10 * G * L**2)


def test_a_nonlinear_spring_has_two_energies():
    found = {spelt(e[0]): e for e in lines(section(tree(report_of("spring-nonlinear")), "Strain energy"))}
    assert_equal(value(found["U∗"][1]), P**3 / (3 * k**2))
    assert value(found["U"][-1]) == 2 * P**3 / (3 * k**2)


def test_a_nonlinear_compatibility_equation_keeps_the_law_in_it():
    found = lines(section(tree(report_of("springs-nonlinear-redundant")), "Redundants"))
    assert [spelt(side) for side in found[-2]] == ["∂U∗∂X1", "2X1+esoft(6+X1)", "0"]
    assert value(found[-1][1]) == -4
