"""Strain energy and complementary energy of a response."""

from dataclasses import dataclass

import numpy as np

from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.system.energy_parts import ENERGY_PARTS, spring_parts
from castig_xl.mechanics.system.laws import law_energies
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import TERM_OF_COMPONENT, TERMS


@dataclass(frozen=True)
class Energies:
    """Complementary energy includes the work of forces through whatever is imposed."""

    terms: Array  # (members, 4) strain energy, in the order of TERMS
    springs: Array  # strain energy, in the order of `Structure.each_spring`
    complementary: Array  # per member
    imposed_elsewhere: Value  # work through imposed movements that belong to no member

    def strain(self, member: int | None = None) -> Value:
        return self.terms.sum() + self.springs.sum() if member is None else self.terms[member].sum()

    def complement(self, member: int | None = None) -> Value:
        if member is not None:
            return self.complementary[member]
        return self.complementary.sum() + self.springs.sum() + self.imposed_elsewhere


def by_term(components: Array) -> Array:
    """(rows, 6) by component to (rows, 4) by energy term."""
    kinds = np.array(TERM_OF_COMPONENT)
    return np.stack([components[:, kinds == term].sum(axis=1) for term in TERMS], axis=1)


def mutual_energy(first: Response, second: Response) -> Value:
    """Σ ∫ F₁ F₂ / stiffness: the cross term of two loadings, and twice the energy of one with itself."""
    both = sum(part.work(first, second).sum() for part in ENERGY_PARTS if part.stores_energy)
    return first.structure.algebra.tidy(both)


def energies(response: Response) -> Energies:
    structure = response.structure
    terms = by_term(response.elastic_work(response)) / 2
    springs = np.concatenate([part.work(response, response) for part in spring_parts()]) / 2
    on_members, elsewhere = structure.algebra.zeros(len(terms)), 0
    for part in ENERGY_PARTS:
        if part.stores_energy:
            continue
        if part.is_per_member:
            on_members += part.work(response, response)
        else:
            elsewhere += part.work(response, response).sum()
    complementary = terms.sum(axis=1) + on_members
    for member in map(int, structure.nonlinear):
        force = structure.algebra.tidy(response.basic[member, AXIAL])
        terms[member, 0], complement = law_energies(structure, member, force)
        complementary[member] += complement
    return Energies(terms, springs, complementary, elsewhere)
