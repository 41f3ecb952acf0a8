"""The pieces of mathematics that several sections write: quantities, reactions and segments' integrals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import TypeVar

import numpy as np
import sympy
from markupsafe import Markup

from castig_xl.drawing.lettering import formula_line, is_symbolic
from castig_xl.errors import ClosedFormError, OverBudgetError
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Value
from castig_xl.model.expression import exact_symbol
from castig_xl.model.model import DIRECTIONS, Model, Question
from castig_xl.model.units import FORCE, LENGTH, RIGIDITY, Dimension, Unit
from castig_xl.report import mathml as m
from castig_xl.report.markup import equations, inline, paragraph, plain
from castig_xl.report.mathml import Math
from castig_xl.working.naming import force_dimension, free_symbol, question_phrase
from castig_xl.working.segments import Segment
from castig_xl.working.table import in_unit

MOST_STEPS = 24  # integrals written out one by one; more go in a table
MOST_REACTIONS = 12
Result = TypeVar("Result")
Loads = Sequence[tuple[str, Dimension]]
U = m.symbol("U")
ADDS_NOTHING = m.words("(adds nothing)")


def if_decidable(compute: Callable[[], Result]) -> Result | None:
    """None where the result hangs on an order of positions that the symbols leave open."""
    try:
        return compute()
    except OverBudgetError:
        raise
    except ClosedFormError:
        return None


def energy_symbol(solution: Solution, case: str | None) -> Math:
    """U* wherever it differs from U."""
    action = solution.response(case).action
    return m.starred(U) if solution.model.members.laws or action.imposes else U


def quantity(value: Value, unit: Unit, longest: int = m.LONGEST) -> Math:
    shown = in_unit(value, unit)
    needless = shown == 0 or (unit.name == "rad" and is_symbolic(shown))
    return m.with_unit(m.expression(shown, longest), "" if needless else unit.name)


def with_decimal(value: Value, unit: Unit) -> Math:
    """A closed form, followed by its decimal where a simple one has roots, π or a long fraction in front."""
    math, shown = quantity(value, unit, 5 * m.LONGEST), in_unit(value, unit)
    if isinstance(shown, float):
        return math
    constant, rest = shown, sympy.S.One
    if shown.free_symbols:
        constant, rest = shown.as_independent(*shown.free_symbols, as_Add=False)
    short = constant.is_Rational and (
        constant.q == 1 or (rest != 1 and min(abs(constant.p), constant.q) < 100)
    )
    if short or rest.has(sympy.Add):
        return math
    decimal = float(constant) * rest
    return m.chain(math, quantity(decimal, replace(unit, factor=Fraction(1))), sign="≈")


def law_of(solution: Solution, member: int) -> Value:
    """A nonlinear member's elongation in terms of F, in the model's own units."""
    model = solution.model
    force = in_unit(exact_symbol("F"), 1 / model.units.of(FORCE).factor)
    law = in_unit(model.members.laws[member].exact({"F": force}), model.units.of(LENGTH))
    return law if model.exact else law.evalf(5)


def elongation_under(force: Math, member: str = "") -> Math:
    return (m.subscript(m.symbol("e"), m.words(member)) if member else m.symbol("e")) + m.bracketed(force)


def movement_symbol(solution: Solution, question: Question) -> Math:
    """θ for a rotation, unless it is the angle along an arc."""
    turns = question.direction is not None and question.direction.axis >= 3
    angle = "psi" if solution.structure.geometry.curved.any() else "theta"
    return m.symbol(free_symbol(solution, angle if turns else "delta"))


def asked(model: Model, question: Question) -> str:
    """The working's phrase, with any symbolic position as it would be written by hand."""
    phrase, at = question_phrase(model, question), in_unit(question.at, model.units.of(LENGTH))
    return phrase if isinstance(at, float) else phrase.replace(f" at {at} ", f" at {formula_line(at)} ")


def reactions(loaded: Response, units: Sequence[Response], loads: Loads) -> Iterator[Markup]:
    """In terms of the dummy load or the redundants: where the forces along the members come from."""
    structure = loaded.structure
    model, freedoms = structure.model, structure.statics.freedoms
    acting = np.argwhere(freedoms.supported)
    if len(acting) > MOST_REACTIONS:
        return
    maths = []
    for node, axis in acting:
        factor = model.units.of(force_dimension(axis)).factor
        pers = [Fraction(1), *(model.units.of(per).factor for _, per in loads)]
        constant, *rates = (
            in_unit(_reaction(response, node, axis), factor / per)
            for response, per in zip((loaded, *units), pers, strict=True)
        )
        if constant != 0 or any(rate != 0 for rate in rates):
            index = f"{model.nodes.names[node]}, {DIRECTIONS[axis][-1]}"
            if node in freedoms.inclined:
                index += "′"
            name = m.subscript(m.symbol("M" if axis >= 3 else "R"), m.words(index))
            maths.append(m.chain(name, m.linear(constant, zip(rates, (x for x, _ in loads), strict=True))))
    if maths:
        turned = " (a prime marks a support's own axes)" if len(freedoms.inclined) else ""
        yield paragraph(f"Equilibrium gives the reactions{turned}:", kind="lead")
        yield equations(*maths)


def _reaction(response: Response, node: int, axis: int) -> Value:
    value = response.structure.algebra.tidy(response.local_reactions[node, axis])
    lever = response.structure.geometry.typical_length if axis >= 3 else 1
    return 0.0 if isinstance(value, float) and abs(value) < 1e-11 * response.force_scale * lever else value


def stretches(found: Sequence[Segment]) -> list[list[Segment]]:
    """The forces of each stretch together, member by member and along each; but none that is nil."""

    def place(segment: Segment) -> tuple[int, float]:
        return segment.member, float(segment.solution.algebra.floats(segment.start))

    acting = (segment for segment in found if segment.force or any(segment.rates))
    return [list(group) for _, group in groupby(sorted(acting, key=place), place)]


def stretch_heading(segment: Segment) -> Markup:
    """Its member, origin and limits."""
    x, (low, high) = m.symbol(segment.variable), segment.limits()
    unit = "" if segment.rod.curved else segment.solution.model.units.of(LENGTH).name
    limits = m.row(m.chain(m.expression(low), x, m.with_unit(m.expression(high), unit), sign="≤"))
    parts = [Markup("<b>Member {}</b>, ").format(plain(segment.name)), inline(limits), ", with "]
    if segment.rod.curved:
        arc = m.chain(m.differential(m.symbol("s")), element(segment))
        return paragraph(
            *parts, inline(x), f" the angle turned from {segment.origin}, so ", inline(arc), ":", kind="lead"
        )
    return paragraph(*parts, inline(x), f" measured from {segment.origin}:", kind="lead")


def force_symbol(segment: Segment, of_x: bool = False) -> Math:
    """T(x) throughout, in a model that has a load called T."""
    clashes = free_symbol(segment.solution, segment.symbol) != segment.symbol
    return m.symbol(segment.symbol) + (m.bracketed(m.symbol(segment.variable)) if of_x or clashes else "")


def force_equation(segment: Segment, loads: Loads = ()) -> Math:
    return m.chain(force_symbol(segment, of_x=True), m.expression(segment.force_formula(loads)))


def stiffness_equation(segment: Segment) -> Math:
    """Nothing where it would only say EI = EI."""
    name, stiffness = stiffness_symbol(segment), segment.stiffness()
    if segment.taper is not None:
        return m.chain(_varying_stiffness(segment), m.expression(stiffness))
    if is_symbolic(stiffness):
        return ""
    unit = segment.solution.model.units.of(RIGIDITY if segment.component >= 3 else FORCE)
    return m.chain(name, m.with_unit(m.expression(stiffness), unit.name))


def _varying_stiffness(segment: Segment) -> Math:
    name = stiffness_symbol(segment)
    name = m.bracketed(name) if "/" in segment.stiffness_name else name
    return name + m.bracketed(m.symbol(segment.variable))


def rate_equation(segment: Segment, loads: Loads, which: int = 0) -> Math:
    name, per = loads[which]
    return m.chain(
        m.partial(force_symbol(segment), m.symbol(name)), m.expression(segment.rate_formula(per, which))
    )


def stiffness_symbol(segment: Segment) -> Math:
    names = {"GA/f": m.symbol("GA") + m.words("/") + m.symbol("f"), "kL": m.symbol("k") + m.symbol("L")}
    return names.get(segment.stiffness_name) or m.symbol(segment.stiffness_name)


def element(segment: Segment) -> Math:
    """ds."""
    solution, step = segment.solution, m.differential(m.symbol(segment.variable))
    if not segment.rod.curved:
        return step
    return m.times(in_unit(solution.algebra.tidy(segment.rod.scale), solution.model.units.of(LENGTH)), step)


def segment_integral(segment: Segment, integrand: Math, halved: bool = False) -> Math:
    """∫ integrand / stiffness ds between the segment's limits, with a uniform stiffness taken outside."""
    stiffness, limits = segment.stiffness(), [m.expression(limit) for limit in segment.limits()]
    divisor = m.expression(stiffness)
    if segment.taper is not None:
        body = m.product(m.fraction(integrand, _varying_stiffness(segment)), element(segment))
        return m.product(m.fraction(m.number(1), m.number(2)) if halved else "", m.integral(body, *limits))
    if isinstance(stiffness, float):
        outside = m.fraction(m.number(1), m.product(m.number(2), m.bracketed(divisor)) if halved else divisor)
    else:
        outside = m.expression(1 / (stiffness * (1 + halved)))
    return m.product(outside, m.integral(m.product(integrand, element(segment)), *limits))


def force_times_rate(segment: Segment, by: str) -> Math:
    """∫ (M/EI) ∂M/∂Q ds, in symbols."""
    force = force_symbol(segment)
    step = m.differential(m.symbol("s" if segment.rod.curved else segment.variable))
    return m.integral(
        m.product(m.fraction(force, stiffness_symbol(segment)), m.partial(force, m.symbol(by)), step)
    )


def bar_sum(by: str, springs: bool) -> Math:
    """Σ (F L/EA) ∂F/∂Q, or the like for springs."""
    force = m.symbol("F")
    give = m.fraction(force, m.symbol("k")) if springs else m.fraction(force + m.symbol("L"), m.symbol("EA"))
    return m.summed(m.product(give, m.partial(force, m.symbol(by))))
