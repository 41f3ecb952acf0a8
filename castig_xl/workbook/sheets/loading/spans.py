"""Loads between a member's ends, carried to its nodes as on a simple span."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from castig_xl.mechanics.loading import Loading, unit_load
from castig_xl.mechanics.system.action import Action
from castig_xl.model.loads import Loads
from castig_xl.model.structure import Direction, Question
from castig_xl.model.units import LENGTH, Dimension
from castig_xl.workbook.engine.live_values import Number, exceeds, is_zero, median, value_of
from castig_xl.workbook.sheets.members.sheet import MembersSheet, Vector
from castig_xl.working.naming import force_dimension


class SpanLoad(Protocol):
    """`marks` are where its diagrams change form, and `degree` is that of its moment diagram."""

    member: int
    marks: Sequence[Number]
    degree: int

    def force(self, component: int, x: Number, beyond: Number) -> Number:
        """At x. A point load counts if it lies before `beyond`, which settles the side of a jump."""

    def on_nodes(self) -> tuple[Vector, Vector]:
        """What it puts on the from and the to node, in global axes."""


@dataclass
class StraightLoad:
    """A load in the axes of a straight member. `from_share` is what the from node takes in y and z.

    `first` is a force and a couple at `start`, or else wx, wy, wz and a torque that change linearly to
    `last` (None if they are uniform) at `end`.
    """

    layout: MembersSheet
    member: int
    start: Number
    first: Vector
    end: Number | None = None
    last: Vector | None = None
    from_share: Sequence[Number] = (0.0, 0.0)
    marks: Sequence[Number] = ()
    degree: int = 1

    def _passed(self, x: Number | None, beyond: Number = 0.0) -> tuple[Vector, Vector]:
        """The loads before a cut: their force and torque, and their bending in the x-y and x-z planes.

        With no x, all of them, about the to node.
        """
        length = self.layout.length[self.member]
        arm = (length if x is None else x) - self.start
        if self.end is None:
            fx, fy, fz, torque, my, mz = self.first
            passed = 1.0 if x is None else exceeds(beyond, self.start)
            return [passed * part for part in (fx, fy, fz, torque)], [
                passed * (fy * arm - mz),
                passed * (fz * arm + my),
            ]
        extent = self.end - self.start
        whole = is_zero(self.start) and self.end is length
        covered = extent if x is None else x if whole else median(0.0, arm, extent)
        slopes = (
            [(b - a) / extent for a, b in zip(self.first, self.last, strict=True)] if self.last else [0.0] * 4
        )
        forces = [w * covered + slope * covered**2 / 2 for w, slope in zip(self.first, slopes, strict=True)]
        if whole:
            levers = covered**2 / 2, covered**3 / 6
        else:
            levers = covered * (arm - covered / 2), covered**2 * (arm / 2 - covered / 3)
        return forces, [self.first[k] * levers[0] + slopes[k] * levers[1] for k in (1, 2)]

    def shares(self) -> Vector:
        return [moment / self.layout.length[self.member] for moment in self._passed(None)[1]]

    def force(self, component: int, x: Number, beyond: Number) -> Number:
        (fx, fy, fz, torque), (bending_y, bending_z) = self._passed(x, beyond)
        y, z = self.from_share
        return (-fx, fy - y, z - fz, -torque, z * x - bending_z, bending_y - y * x)[component]

    def on_nodes(self) -> tuple[Vector, Vector]:
        (fx, fy, fz, torque), _ = self._passed(None)
        (y, z), member, to_global = self.from_share, self.member, self.layout.to_global
        return (
            [*to_global(member, [0.0, y, z]), 0.0, 0.0, 0.0],
            [*to_global(member, [fx, fy - y, fz - z]), *to_global(member, [torque, 0.0, 0.0])],
        )


class TabulatedLoad:
    """`amount` times a load of unit size whose diagrams the solver gives: for arcs and for loads in xi."""

    degree = 3

    def __init__(
        self, layout: MembersSheet, member: int, loads: Loads, amount: Number, per: Dimension | None
    ) -> None:
        self.member, self._layout, self._amount = member, layout, amount
        self._size = layout.size(per) if per else 1.0
        rod = layout.structure.rod(member)
        self._span = Action(layout.structure, Loading(loads, np.ones(1)), probe=True).span(member)
        self._scale = float(rod.scale) / layout.size(LENGTH)
        edges = {float(x) for piece in self._span.field for x in (piece.start, piece.end)}
        self.marks: Sequence[Number] = [
            x * self._scale for x in sorted(edges) if 1e-12 < x / rod.span < 1 - 1e-12
        ]

    def _times(self, value: float, component: int) -> Number:
        return self._amount * (value * self._size / self._layout.size(force_dimension(component)))

    def force(self, component: int, x: Number, beyond: Number) -> Number:
        at, side = value_of(x) / self._scale, value_of(beyond) / self._scale
        acting = (piece.forces[component] for piece in self._span.field if piece.start < side <= piece.end)
        return self._times(sum(float(curve(at)) for curve in acting if curve), component)

    def on_nodes(self) -> tuple[Vector, Vector]:
        start, end = (
            [self._times(float(part), k) for k, part in enumerate(each)] for each in self._span.node_loads
        )
        return start, end


def unit_point(layout: MembersSheet, member: int, at: float, axis: int, axes: int) -> Loads:
    question = Question("", "deflection", member=member, at=at, direction=Direction(axis))
    loads = unit_load(question, layout.solution.algebra).loads
    return replace(loads, point=replace(loads.point, axes=np.array([axes], dtype=np.int8)))
