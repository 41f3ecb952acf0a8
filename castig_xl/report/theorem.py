"""Castigliano's second theorem, with just the terms that a model has."""

from collections.abc import Sequence

from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.energy_parts import ImposedStrain, Settlements, SpringPart
from castig_xl.model.model import Kind
from castig_xl.report import mathml as m
from castig_xl.report.mathml import Math
from castig_xl.report.phrases import bar_sum, elongation_under, force_times_rate
from castig_xl.working.deflection import Contribution

_DX = m.differential(m.symbol("x"))
_MEMBER_MEANINGS = {
    "law": "e(F) is a nonlinear member's elongation under its force F.",
    "shear": "f is the section's shear form factor.",
}


def derivative_terms(solution: Solution, lines: Sequence[Contribution], by: str) -> Math:
    """The right-hand side of ∂U/∂Q = ..."""
    terms = (
        _term(solution, line, by)
        for line in lines
        if not line.segment or line.segment.force or any(line.segment.rates)
    )
    return m.total(dict.fromkeys(terms))


def _term(solution: Solution, line: Contribution, by: str) -> Math:
    part = line.part
    if isinstance(part, SpringPart):
        give = m.fraction(m.symbol(part.symbol), m.symbol("k"))
        return m.summed(m.product(give, _rate(part.symbol, by)))
    if isinstance(part, Settlements):
        return m.negative(m.summed(m.product(m.symbol("Delta"), _rate("R", by))))
    if isinstance(part, ImposedStrain):
        if not part.symbol:
            return _temperature_term(solution, line, by)
        return m.summed(m.product(m.symbol(part.symbol), _rate("F", by)))
    return _member_term(solution, line, by)


def _rate(force: str, by: str) -> Math:
    return m.partial(m.symbol(force), m.symbol(by))


def _member_term(solution: Solution, line: Contribution, by: str) -> Math:
    if line.segment:
        return m.summed(force_times_rate(line.segment, by))
    if line.is_whole_member:
        strain = m.fraction(m.symbol("F"), m.words("stiffness"))
        return m.summed(m.integral(m.product(strain, _rate("F", by), _DX)))
    if line.term == "law":
        return m.summed(m.product(elongation_under(m.symbol("F")), _rate("F", by)))
    return bar_sum(by, solution.model.members.kind[line.member or 0] == Kind.SPRING)


def _temperature_term(solution: Solution, line: Contribution, by: str) -> Math:
    alpha = m.symbol("alpha")
    warming = m.product(alpha, m.words("Δ") + m.symbol("T"))
    if line.rate is not None:  # a bar, which needs no integral
        return m.summed(m.product(warming, m.symbol("L"), _rate("F", by)))
    stretching = m.product(warming, _rate("N", by))
    if not len(solution.model.loads.strain.bowed_members()):
        return m.summed(m.integral(m.product(stretching, _DX)))
    difference = m.bracketed(m.total([m.symbol("T_bottom"), m.negative(m.symbol("T_top"))]))
    bowing = m.product(m.fraction(m.product(alpha, difference), m.symbol("h")), _rate("M", by))
    return m.summed(m.integral(m.product(m.bracketed(m.total([stretching, bowing])), _DX)))


def legend(lines: Sequence[Contribution]) -> str:
    """The letters of those terms that a reader may not know."""
    meanings = (_MEMBER_MEANINGS.get(line.term, line.part.meaning) for line in lines)
    return " ".join(dict.fromkeys(filter(None, meanings)))
