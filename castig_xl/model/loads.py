"""The loads of a model: a table for each kind, stored by column, and what can be asked of them.

Other modules ask the loads, and do not pick through their columns. `table.row(k)` gives one load whole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from castig_xl.errors import Place
from castig_xl.model.arrays import Array, Indices, Value
from castig_xl.model.expression import Expression

# From a shape to an array of zeros, as floats or as closed forms.
Zeros = Callable[[int | tuple[int, ...]], Array]
# The intensities of a spread load: forces along x, y and z, then a torque.
INTENSITY_COUNT, TORQUE_INTENSITY = 4, 3


class Axes(IntEnum):
    GLOBAL = 0
    LOCAL = 1
    PROJECTED = 2


class Extent(NamedTuple):
    """Where something lies on a member. At a point, `start` and `end` are the same."""

    member: int
    start: Value
    end: Value
    place: Place


class LoadTable:
    """What every kind of load can do. A kind overrides the questions that concern it."""

    case: Indices
    places: Sequence[Place]

    def acting(self, factors: Array) -> Indices:
        """The rows whose case has a factor other than zero."""
        return np.flatnonzero((factors != 0)[self.case])

    def totals(self, owners: Indices, values: Array, factors: Array, zeros: Array) -> Array:
        """Each row's values, times the factor of its case, summed into the zeros of its node or member."""
        if len(owners):
            np.add.at(zeros, owners, (values.T * factors[self.case]).T)
        return zeros

    def closed_forms(self) -> Iterator[Value]:
        for column in vars(self).values():
            if isinstance(column, np.ndarray) and column.dtype == object:
                yield from column.flat

    def carriers(self, factors: Array) -> Indices:
        """The members on which these loads put forces between the ends."""
        return _indices()

    def extents(self) -> Iterator[Extent]:
        return iter(())

    def members_in_local_axes(self) -> Indices:
        """The members whose loads would act the other way if their local axes were reversed."""
        return _indices()


class NodeLoad(NamedTuple):
    case: int
    node: int
    force: Array
    movement: Array
    place: Place


@dataclass(frozen=True, eq=False)
class NodeLoads(LoadTable):
    case: Indices
    node: Indices
    force: Array  # (rows, 6), global axes
    movement: Array  # (rows, 6), of held or elastic directions, in the support's axes
    places: Sequence[Place]

    @classmethod
    def of(cls, zeros: Zeros, *loads: NodeLoad) -> Self:
        return cls(
            _indices(*(load.case for load in loads)),
            _indices(*(load.node for load in loads)),
            _stacked(zeros, [load.force for load in loads], 6),
            _stacked(zeros, [load.movement for load in loads], 6),
            [load.place for load in loads],
        )

    def row(self, k: int) -> NodeLoad:
        return NodeLoad(int(self.case[k]), int(self.node[k]), self.force[k], self.movement[k], self.places[k])

    def forces(self, factors: Array, zeros: Array) -> Array:
        """(nodes, 6)"""
        return self.totals(self.node, self.force, factors, zeros)

    def movements(self, factors: Array, zeros: Array) -> Array:
        """(nodes, 6)"""
        return self.totals(self.node, self.movement, factors, zeros)


class PointLoad(NamedTuple):
    case: int
    member: int
    at: Value
    force: Array
    axes: int
    place: Place


@dataclass(frozen=True, eq=False)
class PointLoads(LoadTable):
    case: Indices
    member: Indices
    at: Array  # along the member (along the curve of an arc)
    force: Array  # (rows, 6)
    axes: NDArray[np.int8]
    places: Sequence[Place]

    @classmethod
    def of(cls, zeros: Zeros, *loads: PointLoad) -> Self:
        return cls(
            _indices(*(load.case for load in loads)),
            _indices(*(load.member for load in loads)),
            _stacked(zeros, [load.at for load in loads]),
            _stacked(zeros, [load.force for load in loads], 6),
            np.array([load.axes for load in loads], dtype=np.int8),
            [load.place for load in loads],
        )

    def row(self, k: int) -> PointLoad:
        case, member = int(self.case[k]), int(self.member[k])
        return PointLoad(case, member, self.at[k], self.force[k], int(self.axes[k]), self.places[k])

    def carriers(self, factors: Array) -> Indices:
        return self.member[self.acting(factors)]

    def extents(self) -> Iterator[Extent]:
        for load in map(self.row, range(len(self.case))):
            yield Extent(load.member, load.at, load.at, load.place)

    def members_in_local_axes(self) -> Indices:
        return np.asarray(self.member[self.axes == Axes.LOCAL])


class SpreadLoad(NamedTuple):
    """`end` is None at the member's end. `shapes` maps a column to its intensity in `xi`."""

    case: int
    member: int
    start: Value
    end: Value
    first: Array
    last: Array
    axes: int
    place: Place
    shapes: Mapping[int, Expression]


@dataclass(frozen=True, eq=False)
class SpreadLoads(LoadTable):
    """wx, wy, wz and torque, changing linearly from `first` at `start` to `last` at `end`.

    `shapes` maps (row, column) to an intensity in `xi`; `first` and `last` are 0 there.
    """

    case: Indices
    member: Indices
    start: Array
    end: Array  # NaN: the member's end
    first: Array  # (rows, 4)
    last: Array
    axes: NDArray[np.int8]
    places: Sequence[Place]
    shapes: Mapping[tuple[int, int], Expression] = field(default_factory=dict)

    @classmethod
    def of(cls, zeros: Zeros, *loads: SpreadLoad) -> Self:
        return cls(
            _indices(*(load.case for load in loads)),
            _indices(*(load.member for load in loads)),
            _stacked(zeros, [load.start for load in loads]),
            _stacked(zeros, [np.nan if load.end is None else load.end for load in loads]),
            _stacked(zeros, [load.first for load in loads], INTENSITY_COUNT),
            _stacked(zeros, [load.last for load in loads], INTENSITY_COUNT),
            np.array([load.axes for load in loads], dtype=np.int8),
            [load.place for load in loads],
            {(k, column): shape for k, load in enumerate(loads) for column, shape in load.shapes.items()},
        )

    def row(self, k: int) -> SpreadLoad:
        end = self.end[k]
        if isinstance(end, float) and np.isnan(end):
            end = None
        shapes = {c: self.shapes[k, c] for c in range(INTENSITY_COUNT) if (k, c) in self.shapes}
        case, member, axes = int(self.case[k]), int(self.member[k]), int(self.axes[k])
        return SpreadLoad(
            case, member, self.start[k], end, self.first[k], self.last[k], axes, self.places[k], shapes
        )

    def and_over_whole_members(
        self,
        zeros: Zeros,
        case: Indices,
        member: Indices,
        intensity: Array,
        shapes: Mapping[tuple[int, int], Expression],
    ) -> SpreadLoads:
        """These loads, and then more that cover their members, in global axes."""
        count, before = len(member), len(self.case)
        return SpreadLoads(
            np.concatenate([self.case, case]),
            np.concatenate([self.member, member]),
            np.concatenate([self.start, zeros(count)]),
            np.concatenate([self.end, np.full(count, np.nan)]),
            np.concatenate([self.first, intensity]),
            np.concatenate([self.last, intensity]),
            np.concatenate([self.axes, np.full(count, Axes.GLOBAL, dtype=np.int8)]),
            [*self.places, *[Place("Loads")] * count],
            {**self.shapes, **{(before + k, column): shape for (k, column), shape in shapes.items()}},
        )

    def carriers(self, factors: Array) -> Indices:
        return self.member[self.acting(factors)]

    def extents(self) -> Iterator[Extent]:
        for load in map(self.row, range(len(self.case))):
            # The member's end is on the member, wherever the symbols put it.
            yield Extent(load.member, load.start, load.start if load.end is None else load.end, load.place)

    def members_in_local_axes(self) -> Indices:
        return np.asarray(self.member[self.axes == Axes.LOCAL])


class StrainLoad(NamedTuple):
    case: int
    member: int
    temperature: Value
    gradient: Value
    misfit: Value
    place: Place


@dataclass(frozen=True, eq=False)
class StrainLoads(LoadTable):
    case: Indices
    member: Indices
    temperature: Array  # at the axis: dT + (top + bottom) / 2
    gradient: Array  # bottom - top
    misfit: Array
    places: Sequence[Place]

    def row(self, k: int) -> StrainLoad:
        case, member = int(self.case[k]), int(self.member[k])
        return StrainLoad(case, member, self.temperature[k], self.gradient[k], self.misfit[k], self.places[k])

    def amounts(self, factors: Array, zeros: Array) -> Array:
        """A row for each member, in the order in which the mechanics lists its STRAIN_KINDS."""
        values = np.stack([self.temperature, self.gradient, self.misfit], axis=1)
        return self.totals(self.member, values, factors, zeros)

    def bowed_members(self) -> Indices:
        return np.asarray(self.member[np.flatnonzero(self.gradient != 0)])

    def members_in_local_axes(self) -> Indices:
        return self.bowed_members()


@dataclass(frozen=True, eq=False)
class Loads:
    """`cases` has at least one name; rows with a blank case belong to the case "".

    `self_weight` is, per case, the multiple of density × A that acts downward on every member. It
    includes g where the density is a mass per volume.
    """

    cases: tuple[str, ...]
    combinations: Mapping[str, Array]  # a factor per case
    nodal: NodeLoads
    point: PointLoads
    spread: SpreadLoads
    strain: StrainLoads
    self_weight: Array

    @classmethod
    def of(cls, zeros: Zeros, *loads: NodeLoad | PointLoad | SpreadLoad) -> Self:
        """One case, numbered 0, of just these loads."""
        return cls(
            cases=("",),
            combinations={},
            nodal=NodeLoads.of(zeros, *(load for load in loads if isinstance(load, NodeLoad))),
            point=PointLoads.of(zeros, *(load for load in loads if isinstance(load, PointLoad))),
            spread=SpreadLoads.of(zeros, *(load for load in loads if isinstance(load, SpreadLoad))),
            strain=StrainLoads(_indices(), _indices(), zeros(0), zeros(0), zeros(0), ()),
            self_weight=zeros(1),
        )

    @property
    def tables(self) -> tuple[LoadTable, ...]:
        return self.nodal, self.point, self.spread, self.strain

    @property
    def every_case(self) -> tuple[str | None, ...]:
        """None for all loads together, then each case that is less than that, and each combination."""
        return None, *(self.cases if len(self.cases) > 1 else ()), *self.combinations

    @property
    def row_count(self) -> int:
        return sum(len(table.case) for table in self.tables)

    def closed_forms(self) -> Iterator[Value]:
        """Every value of a closed-form model's loads, other than `shapes`."""
        yield from self.self_weight.flat
        for table in self.tables:
            yield from table.closed_forms()
        for factors in self.combinations.values():
            yield from factors.flat

    def shapes(self) -> list[Expression]:
        """The intensities that are typed in `xi`."""
        return list(self.spread.shapes.values())

    def shaped_members(self) -> Indices:
        """The members that carry `shapes`."""
        return self.spread.member[[row for row, _ in self.spread.shapes]]

    def extents(self) -> Iterator[Extent]:
        for table in self.tables:
            yield from table.extents()

    def members_in_local_axes(self) -> Indices:
        return np.concatenate([table.members_in_local_axes() for table in self.tables])


def _indices(*values: int) -> Indices:
    return np.array(values, dtype=np.intp)


def _stacked(zeros: Zeros, rows: Sequence[Any], *width: int) -> Array:
    stack = zeros((len(rows), *width))
    for k, row in enumerate(rows):
        stack[k] = row
    return stack
