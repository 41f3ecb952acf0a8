"""One set of loads: a case, a combination or a unit load."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from castig_xl.errors import CastigError, Place, listed
from castig_xl.mechanics.algebra.protocol import Algebra, given
from castig_xl.model.arrays import Array, Flags, Indices, Value
from castig_xl.model.expression import expression_of
from castig_xl.model.loads import INTENSITY_COUNT, Axes, Loads, NodeLoad, PointLoad, SpreadLoad
from castig_xl.model.model import Direction, Kind, Model, Question, member_property

_Y = 1  # self-weight acts against y


@dataclass(frozen=True, eq=False)
class Loading:
    """The rows of `loads`, each times the factor of its case."""

    loads: Loads
    factors: Array

    @staticmethod
    def of(algebra: Algebra, *loads: NodeLoad | PointLoad | SpreadLoad, factor: Value = 1) -> Loading:
        """Just these loads, whatever their cases, times `factor`."""
        in_one_case = (load._replace(case=0) for load in loads)
        return Loading(Loads.of(algebra.zeros, *in_one_case), algebra.zeros(1) + algebra.one * factor)

    @staticmethod
    def of_case(loads: Loads, case: str | None, algebra: Algebra) -> Loading:
        """A case or a combination; None means all loads together."""
        return Loading(loads, case_factors(loads, case, algebra))

    @cached_property
    def point_rows(self) -> Indices:
        return self.loads.point.acting(self.factors)

    @cached_property
    def spread_rows(self) -> Indices:
        return self.loads.spread.acting(self.factors)

    @property
    def strains_members(self) -> bool:
        """Whether a temperature change or a misfit acts."""
        return bool(len(self.loads.strain.acting(self.factors)))

    def loaded(self, count: int) -> Flags:
        """Which members carry forces between their ends."""
        flags = np.zeros(count, dtype=bool)
        for table in self.loads.tables:
            flags[table.carriers(self.factors)] = True
        return flags

    def points_on(self, member: int) -> Iterator[PointLoad]:
        """As typed, without the factors."""
        point, rows = self.loads.point, self.point_rows
        return map(point.row, rows[point.member[rows] == member].tolist())

    def spreads_on(self, member: int) -> Iterator[SpreadLoad]:
        """As typed, without the factors."""
        spread, rows = self.loads.spread, self.spread_rows
        return map(spread.row, rows[spread.member[rows] == member].tolist())

    def node_forces(self, zeros: Array) -> Array:
        """Summed into these (nodes, 6) zeros, in global axes."""
        return self.loads.nodal.forces(self.factors, zeros)

    def support_movements(self, zeros: Array) -> Array:
        """Summed into these (nodes, 6) zeros, in the supports' axes."""
        return self.loads.nodal.movements(self.factors, zeros)

    def strain_amounts(self, zeros: Array) -> Array:
        """Summed into these zeros, which have a row for each member and a column for each of STRAIN_KINDS."""
        return self.loads.strain.amounts(self.factors, zeros)

    def separated(self) -> Iterator[tuple[NodeLoad | PointLoad, int] | tuple[SpreadLoad, None]]:
        """Each force and moment with its axis, and then each spread load, without the factors."""
        for table in (self.loads.nodal, self.loads.point):
            acts = (table.force != 0) & (self.factors != 0)[table.case][:, None]
            for row, axis in np.argwhere(acts):
                yield table.row(row), int(axis)
        for row in self.spread_rows:
            yield self.loads.spread.row(row), None


def case_factors(loads: Loads, case: str | None, algebra: Algebra) -> Array:
    if case is None:
        return np.asarray(algebra.zeros(len(loads.cases)) + algebra.one)
    if case in loads.combinations:
        return np.asarray(loads.combinations[case] * algebra.one)
    if case not in loads.cases:
        known = listed(name for name in (*loads.cases, *loads.combinations) if name)
        raise CastigError(
            f'There is no case or combination "{case}". '
            + (f"The model has {known}." if known else "Leave the case blank for all loads together.")
        )
    factors = algebra.zeros(len(loads.cases))
    factors[loads.cases.index(case)] = algebra.one
    return factors


def unit_vector(direction: Direction, algebra: Algebra) -> Array:
    """Six components, of a force or of a movement."""
    vector = algebra.zeros(6)
    vector[direction.axis] = algebra.one * direction.sign
    return vector


def unit_load(question: Question, algebra: Algebra, shared: dict[int, Value] | None = None) -> Loading:
    """The load that does work through the deflection asked for.

    With `shared`, a load on a member goes straight to these nodes, in these shares.
    """
    assert question.direction is not None
    force, place = unit_vector(question.direction, algebra), question.place
    on_nodes = [(question.node, force), (question.relative_to, -force)]
    on_nodes += [(node, force * share) for node, share in (shared or {}).items()]
    loads: list[NodeLoad | PointLoad] = [
        NodeLoad(0, node, value, algebra.zeros(6), place) for node, value in on_nodes if node is not None
    ]
    if question.node is None and not shared:
        assert question.member is not None
        loads.append(PointLoad(0, question.member, question.at * algebra.one, force, Axes.GLOBAL, place))
    return Loading.of(algebra, *loads)


def support_movement(node: int, movement: Array, algebra: Algebra) -> Loading:
    """One support moves, in its own axes."""
    return Loading.of(algebra, NodeLoad(0, node, algebra.zeros(6), movement, Place()))


def own_weight(model: Model, algebra: Algebra) -> Loading:
    """Density × A on every member, and no other load."""
    nothing = Loading.of(algebra)
    weighed = replace(model, loads=replace(nothing.loads, self_weight=nothing.factors))
    return Loading(with_self_weight(weighed, algebra), nothing.factors)


def with_self_weight(model: Model, algebra: Algebra) -> Loads:
    """The model's loads, with self-weight written out as distributed loads."""
    loads, members = model.loads, model.members
    cases = np.flatnonzero(loads.self_weight != 0)
    if not len(cases):
        return loads
    density, area = member_property(model, "density"), member_property(model, "A")
    heavy = given(density) & given(area)
    for member in np.flatnonzero(~heavy & (members.kind != Kind.SPRING))[:1]:
        raise CastigError(
            f"self-weight needs the density and the area A of member {members.names[member]}. "
            "Give both; a density of 0 makes it weightless.",
            members.places[member],
        )
    member = np.tile(np.flatnonzero(heavy), len(cases))
    case = np.repeat(cases, heavy.sum())
    intensity = algebra.zeros((len(member), INTENSITY_COUNT))
    intensity[:, _Y] = -density[member] * area[member] * loads.self_weight[case]
    # A tapered member's weight follows its area, whose value at mid-length gave the intensity.
    shapes = {}
    for (tapered, name), varying_area in members.varying.items():
        if name != "A":
            continue
        middle = varying_area.substitute({"xi": 0.5})
        for row in np.flatnonzero(member == tapered).tolist():
            shapes[row, _Y] = varying_area / middle * expression_of(intensity[row, _Y])
            intensity[row, _Y] *= 0
    spread = loads.spread.and_over_whole_members(algebra.zeros, case, member, intensity, shapes)
    return replace(loads, spread=spread)
