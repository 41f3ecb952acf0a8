"""The parts of a structure's complementary energy U*, listed once in `ENERGY_PARTS`.

By virtual work, a deflection is the sum over these parts of a virtual force times a real deformation.
The flexibility matrix, the energies, the working, the report, the workbook and the exercises all go through
the list. They know the four families below and no single part, so a new part of a family needs only its
entry here.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.member.free_strains import strain_columns
from castig_xl.mechanics.system.laws import elongation
from castig_xl.model.arrays import Array, Indices, Value
from castig_xl.model.model import DIRECTIONS, Model, N

if TYPE_CHECKING:
    from castig_xl.mechanics.system.response import Response
    from castig_xl.mechanics.system.structure import Structure


@dataclass
class WorkLine:
    """One line of a virtual-work sum, tidied and in SI.

    `term` is its part's name or, for the members, one of TERMS or "law". Where the line has them, `force`
    and `rate` (the virtual force) are plain values in the direction or component `axis`, and `movement` is
    what `rate` is multiplied by.
    """

    part: EnergyPart
    owner: str
    term: str
    value: Value
    member: int | None = None
    node: int | None = None
    force: Value = None
    rate: Value = None
    movement: Value = None
    axis: int = 0


class EnergyPart(ABC):
    name: str
    meaning = ""  # of the letters in its term of the theorem, where a reader may not know them
    stores_energy = False  # in U as well as in U*
    is_per_member = False  # `work` has a row for every member, and counts towards that member

    @abstractmethod
    def work(self, loaded: Response, virtual: Response) -> Array:
        """Of the virtual forces through this part's deformations, untidied. It has a row for each owner."""

    def owners(self, loaded: Response) -> list[str]:
        return list(loaded.structure.model.members.names)

    @abstractmethod
    def lines(self, loaded: Response, virtual: Response) -> Iterator[WorkLine]:
        """The same work, as a hand solution lists it."""


class MemberTerms(EnergyPart):
    """Each member's ∫ F f ds / stiffness, or its elongation by its law."""

    name = "members"
    stores_energy = is_per_member = True

    def work(self, loaded: Response, virtual: Response) -> Array:
        """(members, 6), by component."""
        structure, work = loaded.structure, loaded.elastic_work(virtual)
        for member in structure.model.members.laws:
            force = structure.algebra.tidy(loaded.basic[member, AXIAL])
            work[member, N] = virtual.basic[member, AXIAL] * elongation(structure, member, force)
        return work

    def lines(self, loaded: Response, virtual: Response) -> Iterator[WorkLine]:
        """Only of members that need no integral. The working cuts the others into segments."""
        structure, tidy = loaded.structure, loaded.structure.algebra.tidy
        members, bars = structure.model.members, loaded.action.plain_bars & virtual.action.plain_bars
        flexibility = structure.compliance[:, N] * structure.geometry.length
        for member, name in enumerate(members.names):
            if not (bars[member] or member in members.laws):
                continue
            force, rate = tidy(loaded.basic[member, AXIAL]), tidy(virtual.basic[member, AXIAL])
            if member in members.laws:
                term, stretch = "law", tidy(elongation(structure, member, force))
                value = tidy(rate * stretch)
            else:
                term, stretch = "axial", None
                value = tidy(rate * (force * flexibility[member]))
            yield WorkLine(self, name, term, value, member, force=force, rate=rate, movement=stretch)


class ImposedStrain(EnergyPart):
    """The free strains of one cause in `STRAIN_KINDS`.

    `symbol` stands for its free elongation in the theorem. Temperature has none, since it is written out.
    """

    is_per_member = True

    def __init__(self, name: str, symbol: str = "", meaning: str = "") -> None:
        self.name, self.symbol, self.meaning = name, symbol, meaning
        self.columns = strain_columns(name)

    def work(self, loaded: Response, virtual: Response) -> Array:
        return virtual.strain_work(loaded.action, self.name)

    def strains(self, loaded: Response, member: int) -> dict[int, Value]:
        """By the component that works through each, for a member along which they do not vary."""
        return {component: loaded.action.uniform_strains[member, k] for component, k in self.columns.items()}

    def lines(self, loaded: Response, virtual: Response) -> Iterator[WorkLine]:
        if not loaded.action.strained:
            return
        structure, tidy = loaded.structure, loaded.structure.algebra.tidy
        work, amounts = self.work(loaded, virtual), loaded.action.imposed[:, list(self.columns.values())]
        for member in np.flatnonzero((amounts != 0).any(axis=1)).tolist():
            rate = stretch = None
            if virtual.action.plain_bars[member]:
                rate = tidy(virtual.basic[member, AXIAL])
                stretch = tidy(self.strains(loaded, member).get(N, 0) * structure.geometry.length[member])
            name = structure.model.members.names[member]
            yield WorkLine(self, name, self.name, tidy(work[member]), member, rate=rate, movement=stretch)


@dataclass(frozen=True, eq=False)
class Springs:
    """By column. Each carries one of the unknown forces, at a node and along or about one axis."""

    unknown: Indices
    flexibility: Array  # 1/k
    node: Indices
    axis: Indices
    member: Indices | None = None  # for springs between a member's end and its node


class Spring(NamedTuple):
    part: SpringPart
    name: str
    unknown: int
    flexibility: Value
    node: int
    axis: int
    member: int | None


class SpringPart(EnergyPart):
    """Springs that are no members. Each stores F²/2k, and adds 1/k to its unknown's own flexibility."""

    stores_energy = True
    symbol: str  # of the force in one
    force_name: str

    @abstractmethod
    def find(self, structure: Structure) -> Springs:
        """Called once for a structure, which keeps the result in `springs`."""

    @abstractmethod
    def owner(self, model: Model, node: int, axis: int, member: int | None) -> str:
        """What the working calls one of them."""

    def each(self, structure: Structure) -> Iterator[Spring]:
        springs = structure.springs[self]
        for k, flexibility in enumerate(springs.flexibility):
            node, axis = int(springs.node[k]), int(springs.axis[k])
            member = None if springs.member is None else int(springs.member[k])
            name = self.owner(structure.model, node, axis, member)
            yield Spring(self, name, int(springs.unknown[k]), flexibility, node, axis, member)

    def work(self, loaded: Response, virtual: Response) -> Array:
        springs = loaded.structure.springs[self]
        real, unit = loaded.unknowns[springs.unknown], virtual.unknowns[springs.unknown]
        return np.asarray(real * unit * springs.flexibility)

    def owners(self, loaded: Response) -> list[str]:
        return [spring.name for spring in self.each(loaded.structure)]

    def lines(self, loaded: Response, virtual: Response) -> Iterator[WorkLine]:
        tidy = loaded.structure.algebra.tidy
        for spring, work in zip(self.each(loaded.structure), self.work(loaded, virtual), strict=True):
            force, rate = tidy(loaded.unknowns[spring.unknown]), tidy(virtual.unknowns[spring.unknown])
            give = tidy(force * spring.flexibility)
            yield WorkLine(
                self, spring.name, self.name, tidy(work), None, spring.node, force, rate, give, spring.axis
            )


class ElasticSupports(SpringPart):
    name = "elastic support"
    meaning = "R is a reaction, and k the stiffness of its support."
    symbol, force_name = "R", "reaction"

    def find(self, structure: Structure) -> Springs:
        model, statics = structure.model, structure.statics
        node, axis = np.divmod(statics.elastic_rows, 6)
        support_of = np.zeros(len(model.nodes.names), dtype=np.intp)
        support_of[model.supports.node] = np.arange(len(model.supports.node))
        flexibility = np.asarray(structure.algebra.one / model.supports.stiffness[support_of[node], axis])
        return Springs(statics.elastic_unknowns, flexibility, node, axis)

    def owner(self, model: Model, node: int, axis: int, member: int | None) -> str:
        return _support_name(model, node, axis)


class Settlements(EnergyPart):
    """A reaction does work as its support moves, and U* falls by as much."""

    name = "settlement"
    meaning = "Δ is a support's movement, in the direction of its reaction R."

    def work(self, loaded: Response, virtual: Response) -> Array:
        """(nodes that move, 6)"""
        if not loaded.action.settles:
            return loaded.structure.algebra.zeros((0, 6))
        nodes = self._moved(loaded)
        return np.asarray(-(virtual.local_reactions[nodes] * loaded.action.movements[nodes]))

    def owners(self, loaded: Response) -> list[str]:
        names = loaded.structure.model.nodes.names
        return [f"settlement of {names[node]}" for node in self._moved(loaded).tolist()]

    def lines(self, loaded: Response, virtual: Response) -> Iterator[WorkLine]:
        structure, movements = loaded.structure, loaded.action.movements
        tidy = structure.algebra.tidy
        for node, axis in np.argwhere(movements != 0).tolist():
            rate, against = tidy(virtual.local_reactions[node, axis]), tidy(-movements[node, axis])
            name = _support_name(structure.model, node, axis)
            yield WorkLine(
                self, name, self.name, tidy(rate * against), node=node, rate=rate, movement=against, axis=axis
            )

    @staticmethod
    def _moved(loaded: Response) -> Indices:
        return np.flatnonzero((loaded.action.movements != 0).any(axis=1))


def _support_name(model: Model, node: int, axis: int) -> str:
    return f"support {model.nodes.names[node]} ({DIRECTIONS[axis]})"


MEMBER_TERMS = MemberTerms()
# In the order in which the working lists them.
ENERGY_PARTS: list[EnergyPart] = [
    MEMBER_TERMS,
    ImposedStrain("temperature"),
    ImposedStrain("misfit", "e_0", "e₀ is the amount by which a member was made too long."),
    ElasticSupports(),
    Settlements(),
]


def imposed_strains() -> list[ImposedStrain]:
    return [part for part in ENERGY_PARTS if isinstance(part, ImposedStrain)]


def spring_parts() -> list[SpringPart]:
    return [part for part in ENERGY_PARTS if isinstance(part, SpringPart)]
