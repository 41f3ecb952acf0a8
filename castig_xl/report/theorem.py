"""Castigliano's second theorem, with just the terms that a model has."""

from collections.abc import Sequence

from castig_xl.mechanics.solution import Solution
from castig_xl.model.structure import Kind
from castig_xl.report import mathml as m
from castig_xl.report.mathml import Math
from castig_xl.report.phrases import bar_sum, elongation_under, force_times_rate
from castig_xl.working.deflection import Contribution


def derivative_terms(solution: Solution, lines: Sequence[Contribution], by: str) -> Math:
    """The right-hand side of ∂U/∂Q = ..."""
    terms = (
        _term(solution, line, by)
        for line in lines
        if not line.segment or line.segment.force or any(line.segment.rates)
    )
    return m.total(dict.fromkeys(terms))


def _term(solution: Solution, line: Contribution, by: str) -> Math:
    def rate(name: str) -> Math:
        return m.partial(m.symbol(name), m.symbol(by))

    if line.segment:
        return m.summed(force_times_rate(line.segment, by))
    if line.term == "axial" and line.rate is not None:
        return bar_sum(by, solution.model.members.kind[line.member or 0] == Kind.SPRING)
    if line.term == "law":
        return m.summed(m.product(elongation_under(m.symbol("F")), rate("F")))
    if line.term == "elastic support":
        return m.summed(m.product(m.fraction(m.symbol("R"), m.symbol("k")), rate("R")))
    if line.term == "settlement":
        return m.negative(m.summed(m.product(m.symbol("Delta"), rate("R"))))
    if line.term == "misfit":
        return m.summed(m.product(m.symbol("e_0"), rate("F")))
    alpha, step = m.symbol("alpha"), m.differential(m.symbol("x"))
    if line.term != "temperature":
        whole = m.product(m.fraction(m.symbol("F"), m.words("stiffness")), rate("F"), step)
        return m.summed(m.integral(whole))
    warming = m.product(alpha, m.words("Δ") + m.symbol("T"))
    if line.rate is not None:
        return m.summed(m.product(warming, m.symbol("L"), rate("F")))
    stretching = m.product(warming, rate("N"))
    if not (solution.model.loads.strain.gradient != 0).any():
        return m.summed(m.integral(m.product(stretching, step)))
    difference = m.bracketed(m.total([m.symbol("T_bottom"), m.negative(m.symbol("T_top"))]))
    bowing = m.product(m.fraction(m.product(alpha, difference), m.symbol("h")), rate("M"))
    return m.summed(m.integral(m.product(m.bracketed(m.total([stretching, bowing])), step)))


def legend(lines: Sequence[Contribution]) -> str:
    """The letters of those terms that a reader may not know."""
    meanings = {
        "law": "e(F) is a nonlinear member's elongation under its force F.",
        "elastic support": "R is a reaction, and k the stiffness of its support.",
        "settlement": "Δ is a support's movement, in the direction of its reaction R.",
        "misfit": "e₀ is the amount by which a member was made too long.",
        "shear": "f is the section's shear form factor.",
    }
    return " ".join(dict.fromkeys(meanings[line.term] for line in lines if line.term in meanings))
