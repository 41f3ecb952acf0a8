"""A member's own loads, carried to its nodes as on a simple span. The general path, for any member."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from castig_xl.errors import CastigError, ClosedFormError, Place
from castig_xl.mechanics.algebra.curves import Curve, curve_of
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.member.basic_forces import MY_TO, TORQUE
from castig_xl.mechanics.member.rod import Field, Rod, Vector, cross, merged
from castig_xl.model.arrays import Array, Value
from castig_xl.model.loads import Axes
from castig_xl.model.model import Model, N, T


@dataclass(frozen=True)
class SimpleSpan:
    field: Field
    node_loads: Array  # (2, 6): on `from` and `to`, in global axes


def refuse_uncarried(model: Model, member: int, component: int, place: Place) -> None:
    name = model.members.names[member]
    if member in model.members.laws and component == N:
        cause = "has a law, which needs one force along all of it, so it cannot take a load along its axis"
    else:
        cause = "cannot carry " + ("a load along its axis" if component == N else "a torque")
    raise CastigError(f"member {name} {cause}. Put the load on a node, or make the member a beam.", place)


class _Gathered:
    """The loads on one member, added one at a time, in the axes of its chord."""

    def __init__(self, model: Model, rod: Rod, frame: Array) -> None:
        self.model, self.rod, self.frame, self.algebra = model, rod, frame, rod.algebra
        self.field: Field = []
        self.total = self.algebra.zeros(6)  # force, and moment about the `from` node

    def add_point(self, at: Value, load: Array, axes: int, place: Place) -> None:
        rod = self.rod
        x = at / rod.scale
        if axes == Axes.LOCAL:
            load = load * rod.senses
        force, couple = (
            [curve(x) for curve in rod.from_section(rod.constant(part))]
            if axes == Axes.LOCAL
            else self.frame @ part
            for part in (load[:3], load[3:])
        )
        self._check(rod.constant(force), rod.constant(couple), place)
        turning = cross(rod.constant([curve(x) for curve in rod.position]), rod.constant(force))
        self._beyond(x, force, [arm(x) + own for arm, own in zip(turning, couple, strict=True)])

    def add_spread(self, start: Value, end: Value, intensity: Vector, axes: int, place: Place) -> None:
        rod = self.rod
        torque = rod.from_section([intensity[3], rod.zero, rod.zero])
        if axes == Axes.LOCAL:
            force = [part * sense for part, sense in zip(intensity[:3], rod.senses[:3], strict=True)]
            self._add_stretch(start, end, rod.from_section(force), torque, place)
            return
        none = [rod.zero] * 3
        if intensity[3]:
            self._add_stretch(start, end, none, torque, place)
        for axis in (axis for axis in range(3) if intensity[axis]):
            direction = self.frame[:, axis]
            stretches = self._shadows(start, end, direction) if axes == Axes.PROJECTED else None
            for low, high, share in stretches or [(start, end, rod.zero + 1)]:
                self._add_stretch(low, high, [intensity[axis] * share * d for d in direction], none, place)

    def _shadows(self, start: Value, end: Value, direction: Array) -> list[tuple[Value, Value, Curve]]:
        """The length projected square to `direction`, per length of member, stretch by stretch."""
        rod, algebra = self.rod, self.algebra
        if not rod.curved:
            return [(start, end, rod.zero + algebra.sqrt(direction[1] ** 2 + direction[2] ** 2))]
        out_of_plane = abs(float(algebra.floats(direction[2])))
        if out_of_plane > 1 - 1e-14:
            return []
        across = rod.sin * direction[0] - rod.cos * direction[1]
        if out_of_plane > 1e-12:
            return [
                (start, end, Curve(algebra, {}, lambda x: algebra.sqrt(across(x) ** 2 + direction[2] ** 2)))
            ]
        # The projection turns back wherever the arc runs parallel to the load.
        turn = 1 if algebra.floats(rod.sweep) > 0 else -1
        parallel = rod.span / 2 + turn * algebra.atan2(direction[1], direction[0])
        turns = [parallel + k * algebra.pi for k in range(-2, 3)]
        inside = [x for x in turns if algebra.order(start, x) < 0 and algebra.order(x, end) < 0]
        return [
            (low, high, across * (1 if algebra.floats(across((low + high) / 2)) > 0 else -1))
            for low, high in pairwise([start, *inside, end])
        ]

    def _add_stretch(self, start: Value, end: Value, force: Vector, couple: Vector, place: Place) -> None:
        rod = self.rod
        self._check(force, couple, place)
        moment = [arm + own for arm, own in zip(cross(rod.position, force), couple, strict=True)]
        so_far = [curve.integral_from(start, end) * rod.scale for curve in (*force, *moment)]
        self.field.append(rod.piece(start, end, [-c for c in so_far[:3]], [-c for c in so_far[3:]]))
        self._beyond(end, [c(end) for c in so_far[:3]], [c(end) for c in so_far[3:]])

    def _beyond(self, x: Value, force: list[Value] | Array, moment: list[Value]) -> None:
        rod = self.rod
        load = np.array([*force, *moment], dtype=self.total.dtype)
        self.total += load
        if self.algebra.order(x, rod.span) < 0:
            self.field.append(rod.piece(x, rod.span, rod.constant(-load[:3]), rod.constant(-load[3:])))

    def _check(self, force: Vector, couple: Vector, place: Place) -> None:
        rod = self.rod
        for component, vector in ((N, force), (T, couple)):
            if vector[0] and (not rod.carried[component] or rod.member in self.model.members.laws):
                probes = [rod.span * k / 7 for k in (1, 3, 6)]
                size = np.abs([self.algebra.floats(c(x)) for c in vector for x in probes])
                if size[:3].max() > 1e-9 * size.max():
                    refuse_uncarried(self.model, rod.member, component, place)

    def supported(self) -> SimpleSpan:
        rod, algebra, (fx, fy, fz, mx, my, mz) = self.rod, self.algebra, self.total
        basic = algebra.zeros(6)
        hinged_from, hinged_to = self.model.members.hinges[rod.member]
        # A hinge passes torque only along the tangent, which on an arc is not the chord.
        if rod.curved and hinged_to and hinged_from and mx != 0:
            basic[MY_TO] = -mx * algebra.sin(rod.sweep / 2) / algebra.cos(rod.sweep / 2)
        elif rod.curved and hinged_to:
            basic[TORQUE] = mx
        force, moment = rod.end_action(basic)
        force = [force[0], force[1] + fy - mz / rod.chord, force[2] + fz + my / rod.chord]
        field = [*self.field, rod.piece(rod.origin, rod.span, rod.constant(force), rod.constant(moment))]
        on_to = [fx - force[0], fy - force[1], fz - force[2], mx - moment[0], -basic[MY_TO], rod.origin]
        local = np.array([*force, *moment, *on_to], dtype=basic.dtype).reshape(4, 3)
        return SimpleSpan(merged(field), (local @ self.frame).reshape(2, 6))


def simple_span(model: Model, rod: Rod, frame: Array, loading: Loading) -> SimpleSpan:
    gathered = _Gathered(model, rod, frame)
    for point in loading.points_on(rod.member):
        gathered.add_point(point.at, point.force * loading.factors[point.case], point.axes, point.place)
    for spread in loading.spreads_on(rod.member):
        start = spread.start / rod.scale
        end = rod.span if spread.end is None else spread.end / rod.scale
        if rod.algebra.order(start, end) >= 0:
            continue
        intensity = []
        for column, (first, last) in enumerate(zip(spread.first, spread.last, strict=True)):
            slope = (last - first) / (end - start)
            curve = Curve.polynomial(rod.algebra, first - slope * start, slope)
            if shape := spread.shapes.get(column):
                curve += curve_of(shape, rod.xi)
            intensity.append(curve * loading.factors[spread.case])
        try:
            gathered.add_spread(start, end, intensity, spread.axes, spread.place)
        except ClosedFormError as error:
            raise ClosedFormError(str(error), spread.place) from None
    return gathered.supported()
