"""The integrals of temperature and misfit along beams and arcs."""

from collections.abc import Iterator

from markupsafe import Markup

from castig_xl.model.structure import N
from castig_xl.model.units import LENGTH, Dimension, Unit
from castig_xl.report import mathml as m
from castig_xl.report import phrases
from castig_xl.report.markup import equations, inline, paragraph, plain, step
from castig_xl.working.deflection import DeflectionWorking
from castig_xl.working.segments import segments
from castig_xl.working.table import in_unit


def strain_steps(working: DeflectionWorking, load: tuple[str, Dimension], unit: Unit) -> Iterator[Markup]:
    """`load` is the dummy load or redundant. A bar needs no integral, and is left to the table."""
    solution, lines, (name, per) = working.solution, working.contributions, load
    length = solution.model.units.of(LENGTH).factor
    wanted = [c for c in lines if c.term in ("temperature", "misfit") and c.rate is None and c.value != 0]
    for line in wanted if len(wanted) <= phrases.MOST_STEPS else ():
        assert line.member is not None
        strains = [s for s in working.loaded.action.free_strains(line.member) if s.cause == line.term]
        if any(strain.shape for strain in strains):
            continue
        cut, terms = segments(solution, working.unit, [working.unit], [line.member], neglected=True), []
        for strain in strains:
            amount = in_unit(solution.algebra.tidy(strain.amount), 1 / length ** (strain.component != N))
            for segment in (s for s in cut if s.component == strain.component and s.force):
                rate = m.factor(segment.rate_formula(per))
                body = m.product(m.factor(amount), rate, phrases.element(segment))
                terms.append(m.integral(body, *map(m.expression, segment.limits())))
        heading = Markup("<b>Member {}</b>, {}: ").format(plain(line.owner), line.term)
        what = "each free strain or curvature, times the rate at which its force changes with "
        yield step(
            paragraph(heading, what, inline(m.symbol(name)), ":", kind="lead"),
            equations(m.chain(m.total(terms), phrases.quantity(line.value, unit))),
        )
