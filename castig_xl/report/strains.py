"""The integrals of temperature and misfit along beams and arcs."""

from collections.abc import Iterator

from markupsafe import Markup

from castig_xl.mechanics.member.free_strains import FreeStrain
from castig_xl.mechanics.system.energy_parts import ImposedStrain
from castig_xl.model.model import N
from castig_xl.model.units import LENGTH, Dimension, Unit
from castig_xl.report import mathml as m
from castig_xl.report import phrases
from castig_xl.report.markup import equations, inline, paragraph, plain, step
from castig_xl.report.mathml import Math
from castig_xl.working.deflection import DeflectionWorking
from castig_xl.working.segments import segments
from castig_xl.working.table import in_unit


def strain_steps(working: DeflectionWorking, load: tuple[str, Dimension], unit: Unit) -> Iterator[Markup]:
    """`load` is the dummy load or redundant. A bar needs no integral, and is left to the table."""
    imposed = (line for line in working.contributions if isinstance(line.part, ImposedStrain))
    wanted = [line for line in imposed if line.rate is None and line.value != 0]
    if len(wanted) > phrases.MOST_STEPS:
        return
    name, per = load
    for line in wanted:
        assert line.member is not None
        strains = [s for s in working.loaded.action.free_strains(line.member) if s.cause == line.term]
        if any(strain.shape for strain in strains):
            continue  # it varies along the member, and the table has its value
        integrals = _integrals(working, line.member, strains, per)
        heading = Markup("<b>Member {}</b>, {}: ").format(plain(line.owner), line.term)
        what = "each free strain or curvature, times the rate at which its force changes with "
        yield step(
            paragraph(heading, what, inline(m.symbol(name)), ":", kind="lead"),
            equations(m.chain(m.total(integrals), phrases.quantity(line.value, unit))),
        )


def _integrals(
    working: DeflectionWorking, member: int, strains: list[FreeStrain], per: Dimension
) -> list[Math]:
    solution, integrals = working.solution, []
    length = solution.model.units.of(LENGTH).factor
    cut = segments(solution, working.unit, [working.unit], [member], neglected=True)
    for strain in strains:
        amount = solution.algebra.tidy(strain.amount)
        if strain.component != N:
            amount = in_unit(amount, 1 / length)  # a curvature
        for segment in cut:
            if segment.component == strain.component and segment.force:
                rate = m.factor(segment.rate_formula(per))
                body = m.product(m.factor(amount), rate, phrases.element(segment))
                integrals.append(m.integral(body, *map(m.expression, segment.limits())))
    return integrals
