"""The statics and the energy integrals of one member, straight or curved, in either algebra."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from itertools import pairwise
from math import factorial

from castig_xl.mechanics.algebra.curves import Curve
from castig_xl.mechanics.algebra.protocol import Algebra, Function
from castig_xl.mechanics.member.geometry import Geometry
from castig_xl.model.arrays import Array, Flags, Value
from castig_xl.model.expression import Expression
from castig_xl.model.model import Model

Vector = Sequence[Curve]
# Below this sweep, sines and cosines cancel too much in floats, and their series take over.
SHALLOW = 0.02


@dataclass(frozen=True)
class Piece:
    """Six internal forces, in the order of COMPONENTS, that act between two values of x."""

    start: Value
    end: Value
    forces: tuple[Curve, ...]


# Pieces may overlap, and then add. So loads need no order among themselves until a result depends on it.
Field = list[Piece]


class Rod:
    """x runs from 0 to `span`: the distance from the `from` node, or the angle turned along an arc."""

    def __init__(
        self, model: Model, geometry: Geometry, algebra: Algebra, member: int, carried: Flags
    ) -> None:
        self.algebra, self.member, self.carried = algebra, member, carried
        self.curved = bool(geometry.curved[member])
        self.chord, self.length = geometry.chord[member], geometry.length[member]
        self.sweep, self.senses = model.members.sweep[member], geometry.senses[member]
        self.scale = geometry.radius[member] if self.curved else algebra.one  # ds = scale × dx
        self.origin, self.span = 0 * algebra.one, self.length / self.scale
        self.zero = Curve(algebra, {})
        self.xi = Curve.polynomial(algebra, 0, 1 / self.span)
        self.cos, self.sin = self._tangent()
        self.position = [c.integral_from(self.origin, self.span) * self.scale for c in (self.cos, self.sin)]
        self.position.append(self.zero)
        self.tapers = {
            c: model.members.tapers[member, c] for c in range(6) if (member, c) in model.members.tapers
        }

    def _tangent(self) -> tuple[Curve, Curve]:
        algebra = self.algebra
        if not self.curved:
            return self.zero + 1, self.zero
        if algebra.exact or self.span > SHALLOW:
            cos, sin = Curve(algebra, {(0, 1): algebra.one}), Curve(algebra, {(0, -1): algebra.one})
        else:
            series = [((k, 0), (-1) ** (k // 2) / factorial(k)) for k in range(8)]
            cos, sin = Curve.of(algebra, series[::2]), Curve.of(algebra, series[1::2])
        half_cos, half_sin = algebra.cos(self.span / 2), algebra.sin(self.span / 2)
        turn = 1 if algebra.floats(self.sweep) > 0 else -1
        return cos * half_cos + sin * half_sin, (sin * half_cos - cos * half_sin) * turn

    def constant(self, values: Sequence[Value] | Array) -> Vector:
        return [self.zero + value for value in values]

    def piece(self, start: Value, end: Value, force: Vector, moment: Vector) -> Piece:
        """The internal forces when the part ahead of the cut exerts `force`, and `moment` about `from`."""
        mx, my, mz = (m - turning for m, turning in zip(moment, cross(self.position, force), strict=True))
        cos, sin, (fx, fy, fz) = self.cos, self.sin, force
        forces = (fx * cos + fy * sin, fx * sin - fy * cos, fz, mx * cos + my * sin, my * cos - mx * sin, mz)
        signed = (f if sense == 1 else f * sense for f, sense in zip(forces, self.senses, strict=True))
        return Piece(
            start, end, tuple(f if on else self.zero for f, on in zip(signed, self.carried, strict=True))
        )

    def from_section(self, vector: Vector) -> Vector:
        """From the axes of the section at x to those of the chord."""
        x, y, z = vector
        return [x * self.cos - y * self.sin, x * self.sin + y * self.cos, z]

    def end_action(self, basic: Sequence[Value] | Array) -> tuple[list[Value], list[Value]]:
        """The force and moment on the `from` node that go with the six basic forces."""
        axial, torque, m_from, m_to, my_from, my_to = basic
        return [axial, (m_from - m_to) / self.chord, (my_to - my_from) / self.chord], [
            torque,
            my_from,
            m_from,
        ]

    def field(self, basic: Sequence[Value] | Array) -> Field:
        force, moment = self.end_action(basic)
        return [self.piece(self.origin, self.span, self.constant(force), self.constant(moment))]

    @cached_property
    def unit_fields(self) -> list[Field]:
        return [self.field([self.algebra.one * int(k == basic) for k in range(6)]) for basic in range(6)]

    def along(self, expression: Expression) -> Function:
        return lambda x: self.algebra.evaluate(expression, xi=x / self.span)

    def integral(
        self, first: Curve, second: Curve, weight: Expression | None, low: Value, high: Value
    ) -> Value:
        """∫ first × second × weight ds, where the weight is an expression in xi."""
        if not (first and second):
            return self.origin
        return self.scale * self.algebra.integral(
            first, second, self.along(weight) if weight else None, low, high
        )

    def product(self, first: Field, second: Field, compliance: Array, tapered: bool = True) -> Array:
        """∫ first × compliance × second ds, for each of the six components."""
        totals, order = self.algebra.zeros(6), self.algebra.order
        for a in merged(first):
            for b in merged(second):
                shared = [c for c in range(6) if compliance[c] != 0 and a.forces[c] and b.forces[c]]
                if not shared:
                    continue
                low = a.start if order(a.start, b.start) >= 0 else b.start
                high = a.end if order(a.end, b.end) <= 0 else b.end
                if order(low, high) >= 0:
                    continue
                for c in shared:
                    taper = self.tapers.get(c) if tapered else None
                    value = self.integral(a.forces[c], b.forces[c], taper, low, high)
                    totals[c] += value if taper else value * compliance[c]
        return totals

    def force_at(self, field: Field, component: int, at: Value) -> Value:
        """At a jump, the side towards `to`, but inside the member."""
        x, order = at / self.scale, self.algebra.order
        last = order(x, self.span) == 0
        acting = (
            piece.forces[component]
            for piece in field
            if piece.forces[component] and order(piece.start, x) <= 0 and order(x, piece.end) < int(last)
        )
        return sum((force(x) for force in acting), self.origin)

    def segments(self, *fields: Field) -> list[list[Piece]]:
        """For each stretch between the fields' breaks, one piece per field."""
        order = self.algebra.order
        breaks = [self.origin, self.span]
        for piece in (piece for field in fields for piece in field if any(piece.forces)):
            breaks += [x for x in (piece.start, piece.end) if all(order(x, known) for known in breaks)]
        breaks.sort(key=cmp_to_key(order))
        return [[self._between(field, low, high) for field in fields] for low, high in pairwise(breaks)]

    def _between(self, field: Field, low: Value, high: Value) -> Piece:
        order = self.algebra.order
        acting = [p for p in field if any(p.forces) and order(p.start, low) <= 0 and order(high, p.end) <= 0]
        return Piece(low, high, tuple(sum((p.forces[c] for p in acting), self.zero) for c in range(6)))


def merged(field: Field) -> Field:
    """The same field, with pieces of equal extent added up."""
    by_extent: dict[tuple[Value, Value], Piece] = {}
    for piece in field:
        if known := by_extent.get((piece.start, piece.end)):
            forces = tuple(a + b for a, b in zip(known.forces, piece.forces, strict=True))
            piece = Piece(piece.start, piece.end, forces)
        by_extent[piece.start, piece.end] = piece
    return list(by_extent.values())


def cross(a: Vector, b: Vector) -> Vector:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
