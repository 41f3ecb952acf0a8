"""The elongation and the energies of a nonlinear bar or spring under a known force."""

from __future__ import annotations

from typing import TYPE_CHECKING

from castig_xl.model.arrays import Value

if TYPE_CHECKING:
    from castig_xl.mechanics.system.structure import Structure


def elongation(structure: Structure, member: int, force: Value) -> Value:
    """Compression mirrors tension."""
    sign = structure.algebra.order(force, 0 * force)
    if not sign:
        return force * 0
    return sign * structure.algebra.evaluate(structure.model.members.laws[member], F=sign * force)


def law_energies(structure: Structure, member: int, force: Value) -> tuple[Value, Value]:
    """U = ∫ F dδ and U* = ∫ δ dF, which add up to F δ."""
    algebra, law = structure.algebra, structure.model.members.laws[member]
    size = force * algebra.order(force, 0 * force)
    if size == 0:
        return size, size
    complementary = algebra.running_integral(lambda f: algebra.evaluate(law, F=f), 0 * size, size)(size)
    return size * algebra.evaluate(law, F=size) - complementary, complementary
