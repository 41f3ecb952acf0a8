"""Strain energy and complementary energy of a response."""

from dataclasses import dataclass

import numpy as np

from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solvers.nonlinear import law_energies
from castig_xl.mechanics.system.response import Response
from castig_xl.model.structure import TERM_OF_COMPONENT, TERMS, Array, Value


@dataclass(frozen=True)
class Energies:
    """Complementary energy includes the work of forces through temperature, misfit and settlement."""

    terms: Array  # (members, 4) strain energy, in the order of TERMS
    supports: Array  # strain energy of each elastic direction
    complementary: Array  # per member
    settlement: Value

    def strain(self, member: int | None = None) -> Value:
        return self.terms.sum() + self.supports.sum() if member is None else self.terms[member].sum()

    def complement(self, member: int | None = None) -> Value:
        if member is not None:
            return self.complementary[member]
        return self.complementary.sum() + self.supports.sum() + self.settlement


def by_term(components: Array) -> Array:
    """(rows, 6) by component to (rows, 4) by energy term."""
    kinds = np.array(TERM_OF_COMPONENT)
    return np.stack([components[:, kinds == term].sum(axis=1) for term in TERMS], axis=1)


def support_work(first: Response, second: Response) -> Array:
    """R r / k for each elastic direction."""
    structure = first.structure
    springs = structure.statics.springs
    return np.asarray(first.unknowns[springs] * second.unknowns[springs] * structure.spring_flexibility)


def energies(response: Response) -> Energies:
    structure, action = response.structure, response.action
    terms = by_term(response.elastic_work(response)) / 2
    complementary = terms.sum(axis=1) + sum(response.strain_work(action))
    for member in map(int, structure.nonlinear):
        force = structure.algebra.tidy(response.basic[member, AXIAL])
        terms[member, 0], complement = law_energies(structure, member, force)
        complementary[member] += complement
    settlement = -(response.local_reactions * action.movements).sum() if action.settles else 0
    return Energies(terms, support_work(response, response) / 2, complementary, settlement)
