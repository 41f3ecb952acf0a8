"""Strain energy: its integrals, U as a function of the loads, the check 2U/P, cross terms and U*."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, islice

import numpy as np
from markupsafe import Markup

from castig_xl.drawing.plot import law_plot
from castig_xl.drawing.sample import sample_solution
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.laws import elongation
from castig_xl.model.model import TERMS, Kind, Question
from castig_xl.model.units import ENERGY, FORCE, LENGTH, Unit, Units
from castig_xl.report import mathml as m
from castig_xl.report import phrases
from castig_xl.report.deflection import term_shares
from castig_xl.report.markup import Block, Heading, equations, figures, inline, paragraph, step
from castig_xl.report.phrases import U
from castig_xl.report.tabular import table_html
from castig_xl.working.bars import plain_bars
from castig_xl.working.energy import cross_term_table, energy_working
from castig_xl.working.energy_function import EnergyFunction, SingleLoad, energy_function, work_check
from castig_xl.working.naming import question_unit
from castig_xl.working.segments import Segment, segments
from castig_xl.working.table import in_unit

# Beyond these, the table has the values and the working is not written out.
MOST_INTEGRALS = 12
MOST_LAWS = 4
_AGREEMENT = 1e-7  # of a deflection: more than rounding, and less than the figures shown
_TWO, _F = m.number(2), m.symbol("F")


def energy_blocks(solution: Solution, case: str | None) -> Iterator[Block]:
    unit, working = solution.model.units.of(ENERGY), energy_working(solution, case)
    bars = plain_bars(solution.response(case))
    found = _integrals(solution, case, np.flatnonzero(~bars))
    terms = [_general_term(segment) for segment in found]
    for kind, stiffness, length in ((Kind.BAR, "EA", m.symbol("L")), (Kind.SPRING, "k", "")):
        if (bars & (solution.model.members.kind == kind) & (solution.structure.compliance[:, 0] != 0)).any():
            terms.append(m.summed(m.fraction(m.power(_F, _TWO) + length, _TWO + m.symbol(stiffness))))
    if working.springs:
        terms.append(m.summed(m.fraction(m.power(m.symbol("R"), _TWO), _TWO + m.symbol("k"))))
    if solution.model.members.laws:
        terms.append(m.summed(m.integral(m.product(_F, m.differential(m.symbol("e"))))))
    if terms and (found or bars.all()):
        yield equations(m.chain(U, m.total(dict.fromkeys(terms))))
    for stretch in phrases.stretches(found):
        yield step(phrases.stretch_heading(stretch[0]), *(_worked_integral(each, unit) for each in stretch))
    table = working.table()
    if len(table.rows) > 1:
        yield table_html(replace(table, notes=()))
    yield equations(m.chain(U, phrases.with_decimal(working.total, unit)), result=True)
    yield from term_shares(solution, dict(zip(TERMS, working.term_totals, strict=True)), unit)


def _integrals(solution: Solution, case: str | None, members: np.ndarray) -> list[Segment]:
    """None at all, where they are too many to write out or have no known order; the table has them."""
    if len(members) > MOST_INTEGRALS:
        return []
    cut = phrases.if_decidable(lambda: segments(solution, solution.response(case), (), map(int, members)))
    found = [segment for segment in cut or () if segment.force]
    return found if len(found) <= MOST_INTEGRALS else []


def _worked_integral(segment: Segment, unit: Unit) -> Markup:
    integral = phrases.segment_integral(segment, m.squared(segment.force_formula()), halved=True)
    value = phrases.quantity(segment.integral(segment.force, segment.force) / 2, unit)
    varying = phrases.stiffness_equation(segment) if segment.taper else ""
    return equations(varying, m.chain(m.subscript(U, m.words(segment.term)), integral, value))


def _general_term(segment: Segment) -> m.Math:
    ratio = m.fraction(m.power(phrases.force_symbol(segment), _TWO), _TWO + phrases.stiffness_symbol(segment))
    return m.summed(
        m.integral(m.product(ratio, m.differential(m.symbol("s" if segment.rod.curved else "x"))))
    )


def energy_function_blocks(solution: Solution, case: str | None) -> Iterator[Block]:
    if (function := energy_function(solution, case)) is None:
        return
    units, loads = solution.model.units, function.loads
    sizes = [in_unit(load.size, units.of(load.dimension)) for load in loads]
    # Loads that are symbols already need no other names.
    own = all(getattr(size, "is_Symbol", False) for size in sizes) and len(set(sizes)) == len(sizes)
    names = [size.name if own else load.symbol for size, load in zip(sizes, loads, strict=True)]
    symbols = [m.symbol(name) for name in names]
    yield Heading("U as a function of the loads", 1)
    yield _naming_the_loads(loads, symbols, None if own else units)
    yield equations(m.chain(U + m.bracketed("<mo>,</mo>".join(symbols)), _quadratic(function, symbols)))
    yield paragraph(
        "and its derivative by each load is the movement through which that load works:", kind="lead"
    )
    for i in range(len(loads)):
        yield _derivative(solution, function, names, i)
    if any(load.description.startswith("distributed") for load in loads):
        yield paragraph(
            "For a distributed load, that is the movement summed along the loaded length.", kind="note"
        )
    yield from _work_check(solution, case, symbols[0])


def _naming_the_loads(loads: Sequence[SingleLoad], symbols: Sequence[m.Math], units: Units | None) -> Markup:
    """With `units`, each one's value is given too."""
    parts: list[str] = ["Let "]
    for k, (symbol, load) in enumerate(zip(symbols, loads, strict=True)):
        value = "" if units is None else phrases.quantity(load.size, units.of(load.dimension))
        parts += [
            inline(m.row(m.chain(symbol, value))),
            f" be the {_in_words(load.description)}",
            "; " if k < len(loads) - 1 else ".",
        ]
    return paragraph(*parts, " Then", kind="lead")


def _quadratic(function: EnergyFunction, symbols: Sequence[m.Math]) -> m.Math:
    """½ Σ Σ f P P, with each cross term and its mirror image written once."""
    terms = []
    for i, j in combinations_with_replacement(range(len(symbols)), 2):
        flexibility = function.shown_flexibility(i, j)
        if i == j:
            terms.append(m.times(flexibility / 2, m.power(symbols[i], _TWO)))
        else:
            terms.append(m.times(flexibility, m.product(symbols[i], symbols[j])))
    return m.total(terms)


def _derivative(solution: Solution, function: EnergyFunction, names: Sequence[str], i: int) -> Markup:
    units, load = solution.model.units, function.loads[i]
    slope = m.linear(0, ((function.shown_flexibility(i, j), name) for j, name in enumerate(names)))
    value = in_unit(function.derivatives[i], units.of(ENERGY).factor / units.of(load.dimension).factor)
    unit = question_unit(solution.model, load.question).name if load.question and units.given else ""
    return equations(m.chain(m.partial(U, m.symbol(names[i])), slope, m.with_unit(m.expression(value), unit)))


def _in_words(description: str) -> str:
    """The working's "force -y on B" as "downward force on B"."""
    senses = {"force y": "upward", "force -y": "downward", "force x": "rightward", "force -x": "leftward"}
    senses |= {"moment rz": "counter-clockwise", "moment -rz": "clockwise"}
    load, on, place = description.partition(" on ")
    kind, _, axis = load.partition(" ")
    if load in senses:
        load = f"{senses[load]} {kind}"
    elif kind in ("force", "moment"):
        load = f"{kind} {'along' if kind == 'force' else 'about'} {axis.replace('r', '').replace('-', '−')}"
    return load + on + place


def _work_check(solution: Solution, case: str | None, load: m.Math) -> Iterator[Block]:
    if (check := work_check(solution, case)) is None or check.load.question is None:
        return
    units, unit = solution.model.units, question_unit(solution.model, check.load.question)
    energy, size = (
        in_unit(check.energy, units.of(ENERGY)),
        in_unit(check.load.size, units.of(check.load.dimension)),
    )
    values = (
        m.fraction(m.product(_TWO, m.factor(energy)), m.expression(size)) if not solution.model.exact else ""
    )
    gap = solution.algebra.tidy(check.from_energy - check.deflection)
    scale = abs(float(solution.algebra.floats(check.deflection)))
    agrees = abs(float(solution.algebra.floats(gap))) <= _AGREEMENT * scale
    yield Heading("Check by work and energy", 1)
    yield step(
        paragraph("A single load does work equal to the energy stored, so it moves through", kind="lead"),
        equations(
            m.chain(
                phrases.movement_symbol(solution, check.load.question),
                m.fraction(_TWO + U, load),
                values,
                phrases.quantity(check.from_energy, unit),
            )
        ),
        paragraph(
            "The displacements, which are found without U, give ",
            inline(phrases.quantity(check.deflection, unit)),
            ": the two agree." if agrees else ": the two do not agree, so do not rely on these results.",
        ),
    )


def cross_term_blocks(solution: Solution, case: str | None) -> Iterator[Block]:
    if (table := cross_term_table(solution, case)) is None:
        return
    first, second, stiffness = m.symbol("F1"), m.symbol("F2"), m.words("stiffness")
    step_along = m.differential(m.symbol("s"))
    together = m.fraction(
        m.power(m.bracketed(m.total([first, second])), _TWO), _TWO + m.words(" × stiffness")
    )
    cross = m.integral(m.product(m.fraction(first + second, stiffness), step_along))
    yield Heading("Why the energies of separate cases do not add", 1)
    yield paragraph("The forces of two cases add, but the energy goes as their square:", kind="lead")
    yield equations(
        m.chain(
            U, m.integral(m.product(together, step_along)), m.total([m.symbol("U1"), m.symbol("U2"), cross])
        )
    )
    yield table_html(
        replace(
            table, notes=("The cross term is the work of one case's loads through the other's movements.",)
        )
    )


def law_blocks(solution: Solution, case: str | None) -> Iterator[Block]:
    model, laws = solution.model, solution.model.members.laws
    if not laws:
        return
    force_unit, length_unit, energy_unit = (model.units.of(d) for d in (FORCE, LENGTH, ENERGY))
    e, star, sample = m.symbol("e"), m.starred(U), sample_solution(solution)
    yield Heading("Strain energy and complementary energy", 1)
    yield paragraph(
        "In a nonlinear member the two differ, and a deflection is the derivative of ",
        inline(star),
        ", not of ",
        inline(U),
        ".",
    )
    response = solution.response(case)
    for member in islice(laws, MOST_LAWS):
        force = solution.algebra.tidy(response.axial[member])
        stretch = solution.algebra.tidy(solution.law_elongation(response, member))
        law = phrases.law_of(solution, member)
        reached = float(sample.response(case).axial[member])
        limit = m.expression(in_unit(force, force_unit) * (-1 if reached < 0 else 1))
        strain, complement = (
            solution.answer(Question("", q, member=member, case=case))
            for q in ("energy", "complementary energy")
        )
        strained = response.action.imposed[member].any()
        area = m.integral(m.product(m.factor(law), m.differential(_F)), m.number(0), limit)
        yield step(
            paragraph(
                f"Member {model.members.names[member]}, whose law in compression mirrors that in tension:",
                kind="lead",
            ),
            equations(
                m.chain(phrases.elongation_under(_F), m.expression(law)),
                m.chain(_F, phrases.quantity(force, force_unit)),
                m.chain(e, phrases.quantity(stretch, length_unit)),
            ),
            equations(
                m.chain(
                    star,
                    m.total([area, m.words("work through its free elongation") if strained else ""]),
                    phrases.quantity(complement, energy_unit),
                )
            ),
            equations(
                m.chain(
                    U,
                    m.total([_F + e, m.negative(area if strained else star)]),
                    phrases.quantity(strain, energy_unit),
                )
            ),
        )
        if reached:
            forces = abs(reached) * np.linspace(0, 1, 61) ** 2
            curve = [elongation(sample.structure, member, f) for f in forces]
            yield figures(
                law_plot(curve, forces, f"Force against elongation in {model.members.names[member]}")
            )
    if len(laws) > MOST_LAWS:
        yield paragraph("The table above has U and U* for the other nonlinear members.", kind="note")
