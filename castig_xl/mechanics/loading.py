"""One set of loads: a case, a combination or a unit load."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from castig_xl.errors import CastigError, Place, listed
from castig_xl.mechanics.algebra.protocol import Algebra, given
from castig_xl.model.expression import expression_of
from castig_xl.model.structure import (
    Array,
    Axes,
    Flags,
    Indices,
    Kind,
    Loads,
    Model,
    NodeLoads,
    PointLoads,
    Question,
    SpreadLoads,
    StrainLoads,
    Value,
    member_property,
)


@dataclass(frozen=True, eq=False)
class Loading:
    """The rows of `loads`, each times the factor of its case."""

    loads: Loads
    factors: Array

    @cached_property
    def point_rows(self) -> Indices:
        return self._acting(self.loads.point.case)

    @cached_property
    def spread_rows(self) -> Indices:
        return self._acting(self.loads.spread.case)

    @cached_property
    def strain_rows(self) -> Indices:
        return self._acting(self.loads.strain.case)

    def _acting(self, cases: Indices) -> Indices:
        return np.flatnonzero((self.factors != 0)[cases])

    def loaded(self, count: int) -> Flags:
        """Which members carry forces between their ends."""
        flags = np.zeros(count, dtype=bool)
        flags[self.loads.point.member[self.point_rows]] = True
        flags[self.loads.spread.member[self.spread_rows]] = True
        return flags

    def summed(self, owners: Indices, cases: Indices, values: Array, totals: Array) -> Array:
        """`totals`, with each row's factored values added to those of its node or member."""
        if len(owners):
            np.add.at(totals, owners, (values.T * self.factors[cases]).T)
        return totals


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


def unit_load(question: Question, algebra: Algebra) -> Loading:
    """The load that does work through the deflection asked for."""
    assert question.direction is not None
    force = algebra.zeros((1, 6))
    force[0, question.direction.axis] = algebra.one * question.direction.sign
    pairs = [(question.node, force), (question.relative_to, -force)]
    nodes = [node for node, _ in pairs if node is not None]
    forces = np.concatenate([force[:0], *(value for node, value in pairs if node is not None)])
    on_member = [question.member] if question.node is None else []
    count, none = len(on_member), np.zeros(0, dtype=np.intp)
    nothing, no_spread, no_axes = algebra.zeros(0), algebra.zeros((0, 4)), np.zeros(0, dtype=np.int8)
    loads = Loads(
        cases=("",),
        combinations={},
        nodal=NodeLoads(
            np.zeros(len(nodes), dtype=np.intp),
            np.array(nodes, dtype=np.intp),
            forces,
            forces * 0,
            [question.place] * len(nodes),
        ),
        point=PointLoads(
            np.zeros(count, dtype=np.intp),
            np.array(on_member, dtype=np.intp),
            algebra.zeros(count) + question.at,
            force[:count],
            np.full(count, Axes.GLOBAL, dtype=np.int8),
            [question.place] * count,
        ),
        spread=SpreadLoads(none, none, nothing, nothing, no_spread, no_spread, no_axes, ()),
        strain=StrainLoads(none, none, nothing, nothing, nothing, ()),
        self_weight=algebra.zeros(1),
    )
    return Loading(loads, algebra.zeros(1) + algebra.one)


def moved_to_ends(unit: Loading, nodes: tuple[int, int], shares: tuple[Value, Value]) -> Loading:
    """A unit load on a member, shared between these nodes."""
    nodal, point = unit.loads.nodal, unit.loads.point
    force = np.concatenate([nodal.force, *(point.force * share for share in shares)])
    node = np.array([*nodal.node, *nodes], dtype=np.intp)
    shared = NodeLoads(0 * node, node, force, 0 * force, [point.places[0]] * len(node))
    none = PointLoads(point.case[:0], point.member[:0], point.at[:0], point.force[:0], point.axes[:0], ())
    return replace(unit, loads=replace(unit.loads, nodal=shared, point=none))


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
    spread = loads.spread
    member = np.tile(np.flatnonzero(heavy), len(cases))
    case = np.repeat(cases, heavy.sum())
    intensity = algebra.zeros((len(member), 4))
    intensity[:, 1] = -density[member] * area[member] * loads.self_weight[case]
    shapes = dict(spread.shapes)
    for (tapered, name), expression in members.varying.items():
        for row in np.flatnonzero(member == tapered) if name == "A" else ():
            middle = expression.substitute({"xi": 0.5})
            shapes[len(spread.case) + int(row), 1] = expression / middle * expression_of(intensity[row, 1])
            intensity[row, 1] *= 0
    spread = SpreadLoads(
        np.concatenate([spread.case, case]),
        np.concatenate([spread.member, member]),
        np.concatenate([spread.start, algebra.zeros(len(member))]),
        np.concatenate([spread.end, np.full(len(member), np.nan)]),
        np.concatenate([spread.first, intensity]),
        np.concatenate([spread.last, intensity]),
        np.concatenate([spread.axes, np.full(len(member), Axes.GLOBAL, dtype=np.int8)]),
        [*spread.places, *[Place("Loads")] * len(member)],
        shapes,
    )
    return replace(loads, spread=spread)
