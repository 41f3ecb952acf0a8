"""Loads between a member's ends, carried to its nodes as on a simple span."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.system.action import Action
from castig_xl.model.loads import PointLoad, SpreadLoad
from castig_xl.model.units import LENGTH, Dimension
from castig_xl.workbook.engine.live_values import Number, Vector, exceeds, is_zero, median, value_of
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.working.naming import force_dimension

# Of the moment diagram under a point load, a uniform load and one that varies linearly.
POINT_DEGREE, UNIFORM_DEGREE, LINEAR_DEGREE = 1, 2, 3
# Within this share of the length from a member's end, a place is that end.
AT_END = 1e-12
_Y, _Z = 1, 2


class SpanLoad(Protocol):
    """`degree` is that of its moment diagram."""

    member: int
    degree: int

    def marks(self) -> list[Number]:
        """Where its diagrams change form, between the member's ends."""

    def force(self, component: int, x: Number, beyond: Number) -> Number:
        """At x. A point load counts if it lies before `beyond`, which settles the side of a jump."""

    def on_nodes(self) -> tuple[Vector, Vector]:
        """What it puts on the from and the to node, in global axes."""


class _Resultant(NamedTuple):
    """Of the part of a load that lies before a cut. It bends in the x-y and the x-z plane."""

    fx: Number
    fy: Number
    fz: Number
    torque: Number
    bending_y: Number
    bending_z: Number


@dataclass
class StraightLoad:
    """A load in the axes of a straight member. `from_share` is what the from node takes in y and z.

    `first` is a force and a couple at `start`, or else wx, wy, wz and a torque that change linearly to
    `last` (None if they are uniform) at `end`.
    """

    members: MembersSheet
    label: str
    member: int
    start: Number
    first: Vector
    end: Number | None = None
    last: Vector | None = None
    from_share: Sequence[Number] = (0.0, 0.0)
    degree: int = POINT_DEGREE

    @property
    def _length(self) -> Number:
        return self.members.length[self.member]

    @property
    def stops_short(self) -> bool:
        """Whether it has an end of its own, which is not the member's."""
        return self.end is not None and self.end is not self._length

    def marks(self) -> list[Number]:
        marks = [] if is_zero(self.start) else [self.start]
        if self.end is not None and self.stops_short:
            marks.append(self.end)
        return marks

    def shares(self) -> Vector:
        whole = self._before(None)
        return [whole.bending_y / self._length, whole.bending_z / self._length]

    def force(self, component: int, x: Number, beyond: Number) -> Number:
        fx, fy, fz, torque, bending_y, bending_z = self._before(x, beyond)
        y, z = self.from_share
        by_component = -fx, fy - y, z - fz, -torque, z * x - bending_z, bending_y - y * x
        return by_component[component]

    def on_nodes(self) -> tuple[Vector, Vector]:
        whole, (y, z) = self._before(None), self.from_share
        on_from = self.members.to_global(self.member, [0.0, y, z])
        on_to = self.members.to_global(self.member, [whole.fx, whole.fy - y, whole.fz - z])
        torque = self.members.to_global(self.member, [whole.torque, 0.0, 0.0])
        return [*on_from, 0.0, 0.0, 0.0], [*on_to, *torque]

    def _before(self, x: Number | None, beyond: Number = 0.0) -> _Resultant:
        """With no x, the whole load, about the to node."""
        cut = self._length if x is None else x
        arm = cut - self.start
        if self.end is not None:
            return self._spread_before(x, arm, self.end - self.start)
        fx, fy, fz, torque, my, mz = self.first
        passed = 1.0 if x is None else exceeds(beyond, self.start)
        return _Resultant(*(passed * part for part in (fx, fy, fz, torque, fy * arm - mz, fz * arm + my)))

    def _spread_before(self, x: Number | None, arm: Number, extent: Number) -> _Resultant:
        covers_member = is_zero(self.start) and not self.stops_short
        if x is None:
            covered = extent
        elif covers_member:
            covered = x
        else:
            covered = median(0.0, arm, extent)
        # The moments about the cut of a unit intensity, and of one that rises at a unit slope.
        if covers_member:
            of_uniform, of_slope = covered**2 / 2, covered**3 / 6
        else:
            of_uniform, of_slope = covered * (arm - covered / 2), covered**2 * (arm / 2 - covered / 3)
        slopes: Vector = [0.0] * len(self.first)
        if self.last:
            slopes = [(last - first) / extent for first, last in zip(self.first, self.last, strict=True)]
        forces = [w * covered + slope * covered**2 / 2 for w, slope in zip(self.first, slopes, strict=True)]
        bending = [self.first[axis] * of_uniform + slopes[axis] * of_slope for axis in (_Y, _Z)]
        return _Resultant(*forces, *bending)


class TabulatedLoad:
    """`amount` times a load whose diagrams the solver gives: for arcs and for loads in xi.

    `load` is in SI, and of unit size if the amount has a dimension `per`.
    """

    degree = LINEAR_DEGREE

    def __init__(
        self, members: MembersSheet, load: PointLoad | SpreadLoad, amount: Number, per: Dimension | None
    ) -> None:
        self.member, self._members, self._amount = load.member, members, amount
        self._size = members.size(per) if per else 1.0
        self._rod = members.structure.rod(load.member)
        loading = Loading.of(members.solution.algebra, load)
        self._span = Action(members.structure, loading, probe=True).span(load.member)
        self._scale = float(self._rod.scale) / members.size(LENGTH)

    def marks(self) -> list[Number]:
        edges = {float(x) for piece in self._span.field for x in (piece.start, piece.end)}
        return [x * self._scale for x in sorted(edges) if AT_END < x / self._rod.span < 1 - AT_END]

    def force(self, component: int, x: Number, beyond: Number) -> Number:
        at, side = value_of(x) / self._scale, value_of(beyond) / self._scale
        acting = (piece.forces[component] for piece in self._span.field if piece.start < side <= piece.end)
        return self._times(sum(float(curve(at)) for curve in acting if curve), component)

    def on_nodes(self) -> tuple[Vector, Vector]:
        on_from, on_to = (
            [self._times(float(part), axis) for axis, part in enumerate(load)]
            for load in self._span.node_loads
        )
        return on_from, on_to

    def _times(self, value: float, component: int) -> Number:
        return self._amount * (value * self._size / self._members.size(force_dimension(component)))
