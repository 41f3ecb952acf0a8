"""The rows of a hand solution (bars, segments and elastic supports), as numbers to recompute with."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander
from numpy.polynomial.polynomial import polyvander

from castig_xl.exercises.scheme.items import GAUSS, Coordinate
from castig_xl.exercises.scheme.sample_points import SamplePoints
from castig_xl.exercises.scheme.wrenches import unit_loads_about
from castig_xl.mechanics.algebra.curves import Curve
from castig_xl.mechanics.algebra.protocol import given
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression, exact_symbol
from castig_xl.model.model import MY, Kind, M, N
from castig_xl.model.units import ANGLE, LENGTH, Dimension
from castig_xl.working.bars import plain_bars
from castig_xl.working.formula import Formula
from castig_xl.working.naming import value_text
from castig_xl.working.segments import Segment, segments

_NODES, _WEIGHTS = leggauss(GAUSS)
FRACTIONS, SHARES = (_NODES + 1) / 2, _WEIGHTS / 2


class Stretch(ABC):
    """One force over one stretch, under each of several responses, which are known by their index."""

    key: str
    name: str
    description = ""
    symbol = "N"
    term = "axial"
    axis: int = N
    member: int | None = None
    law: Expression | None = None
    variable: Coordinate | None = None
    support: tuple[int, int] | None = None  # the node and axis of an elastic one
    stiffness_name = "AE"

    def __init__(self, solution: Solution, points: SamplePoints) -> None:
        self.solution, self.points = solution, points

    @property
    def title(self) -> str:
        return f"{self.name} ({self.description})" if self.description else self.name

    @abstractmethod
    def force(self, response: int) -> Array: ...

    @abstractmethod
    def force_under(self, other: Response) -> Array:
        """Under a part of the loads, which has no breaks of its own."""

    @abstractmethod
    def shown(self, response: int, per: Dimension | None) -> Value:
        """For the key."""

    @abstractmethod
    def exact_work(self, first: int, second: int) -> Value:
        """∫ force × force / stiffness, as the working gives it."""

    @abstractmethod
    def works(self, first: Array, second: Array) -> Array:
        """The same of any two forces. Any columns after the first are for wrong limits."""

    @abstractmethod
    def area(self, force: Array) -> Array:
        """∫ force ds along a member."""

    @cached_property
    def compliance(self) -> Array | None:
        """1/AE, 1/EI and so on, of a member that has one."""
        members = self.solution.model.members
        if self.member is None or self.law or members.kind[self.member] == Kind.SPRING:
            return None
        value = self.points.of(self.solution.structure.compliance[self.member, self.axis])
        return value if value.all() and (self.member, self.axis) not in members.tapers else None

    @cached_property
    def slope(self) -> Array | None:
        """The tangent of its angle, for a straight member that is neither level nor upright."""
        geometry = self.solution.structure.geometry
        if self.member is None or geometry.curved[self.member]:
            return None
        along = self.points.vectors(geometry.x[[self.member]])[0]
        rise, run = np.abs(along[..., 1]), np.hypot(along[..., 0], along[..., 2])
        return rise / run if (rise * run > 1e-9).all() else None

    @cached_property
    def radius_factors(self) -> tuple[float, ...]:
        """What taking a diameter for a radius would do to the work."""
        if self.member is None:
            return ()
        properties, floats = self.solution.model.members.properties, self.solution.algebra.floats
        if self.solution.structure.geometry.curved[self.member]:
            return (8, 4)
        if not all(name in properties and given(properties[name])[self.member] for name in ("J", "Iz")):
            return ()
        polar, inertia = (floats(properties[name][self.member]) for name in ("J", "Iz"))
        return (16 if self.axis >= 3 else 4,) if abs(polar / inertia - 2) < 1e-9 else ()


class Uniform(Stretch):
    """A bar, a spring or an elastic support: one force, and one flexibility."""

    def __init__(
        self,
        solution: Solution,
        points: SamplePoints,
        name: str,
        responses: Sequence[Response],
        unknown: int,
        flexibility: Value,
    ) -> None:
        super().__init__(solution, points)
        self.key = self.name = name
        self.unknown = unknown
        self._forces = [solution.algebra.tidy(response.unknowns[unknown]) for response in responses]
        self._flexibility, self._weight = flexibility, points.of(flexibility)

    def force(self, response: int) -> Array:
        return self.points.of(self._forces[response])

    def force_under(self, other: Response) -> Array:
        return self.points.of(other.unknowns[self.unknown])

    def shown(self, response: int, per: Dimension | None) -> Value:
        return self._forces[response]

    def exact_work(self, first: int, second: int) -> Value:
        return self.solution.algebra.tidy(self._forces[first] * self._forces[second] * self._flexibility)

    def works(self, first: Array, second: Array) -> Array:
        return np.asarray(first * second * self._weight)

    def area(self, force: Array) -> Array:
        return np.asarray(force * self.points.of(self.solution.structure.geometry.length[self.member]))


class Varying(Stretch):
    """A segment of a beam, an arc, a shaft or a loaded bar."""

    def __init__(self, solution: Solution, points: SamplePoints, segment: Segment, number: int) -> None:
        super().__init__(solution, points)
        self.segment, self.curves = segment, (segment.force, *segment.rates)
        self.name, self.symbol, self.term = segment.name, segment.symbol, segment.term
        self.key, self.number = f"{self.name}/{self.symbol}{number}", number
        self.member, self.axis = segment.member, segment.component
        rod = segment.rod
        unit = solution.model.units.of(ANGLE if rod.curved else LENGTH)
        low, high = (_plainly(value_text(x, unit)) for x in (segment.start, segment.end))
        self.limits = f"{low.removesuffix(' ' + unit.name)} to {high}"
        self.stiffness_name = segment.stiffness_name.replace("EA", "AE")
        self.description = f"{self.symbol} at {segment.variable} from {segment.origin}, {self.limits}"
        self.start, self.end, self.span = start, end, span = np.broadcast_arrays(
            *map(points.of, (segment.start, segment.end, rod.span))
        )
        zero = 0 * start
        limits = [(start, end), (zero, span), (zero, end), (zero, end - start), (start, span)]
        limits += [(start, 2 * end), (start, end / 2)]
        self.x = np.hstack([low + (high - low) * FRACTIONS for low, high in limits])
        terms = self.shapes(self.x[:, :GAUSS])
        self.variable = Coordinate(
            segment.variable, unit, self.x / float(segment.x_unit), terms, np.linalg.pinv(terms)
        )
        if segment.taper:
            compliance = segment.taper.evaluate(points.values | {"xi": self.x / span})
        else:
            compliance = points.of(solution.structure.compliance[self.member, self.axis])
        self._steps = np.hstack([(high - low) * SHARES for low, high in limits]) * points.of(rod.scale)
        self._weights = self._steps * compliance
        self._effects: dict[int, Array] = {}
        self._tangents: dict[int, Array] = {}

    @cached_property
    def frame(self) -> Array:
        """The member's local x, y and z."""
        return self.points.vectors(self.solution.structure.geometry.frames(np.array([self.member]))[0])

    @cached_property
    def ends(self) -> dict[int, int]:
        """The nodes that it reaches: -1 for its member's `from`, and 1 for its `to`."""
        members = self.solution.model.members
        gaps = (members.start, -1, self.start), (members.end, 1, self.span - self.end)
        return {int(nodes[self.member]): way for nodes, way, gap in gaps if (gap <= 1e-9 * self.span).all()}

    def shapes(self, x: Array) -> Array:
        """The powers, or the sine and cosine, that have coefficients in a force: along a last axis."""
        if self.segment.rod.curved:
            return _harmonics(x, 3)
        return np.asarray(polyvander(x / np.abs(x[:, :GAUSS]).max(axis=1, keepdims=True), 3))

    def along(self, curve: Curve, x: Array) -> Array:
        if curve.algebra.exact:
            return np.asarray(self.points.of(curve(exact_symbol("x'")), {"x'": x}) + 0 * x)
        if curve.extra:
            return np.asarray(np.vectorize(curve, otypes=[float])(np.clip(x, self.start, self.end)))
        return np.asarray(curve(x))

    def extended(self, force: Array, x: Array, degree: int = GAUSS - 1) -> Array:
        """From a function held at the Gauss points to its values at x, as a polynomial of this degree."""
        held = force[:, :GAUSS] + 0 * self.x[:, :GAUSS]
        coefficients = held @ _fitting(degree)
        where = 2 * (x - self.start) / (self.end - self.start) - 1
        return np.asarray((legvander(where, degree) * coefficients[:, None]).sum(axis=-1))

    def continued(self, force: Array, x: Array) -> Array:
        """The same beyond the segment, from the fewest terms that loads could have given it."""
        if not self.segment.rod.curved:
            return self.extended(force, x, 3)
        held, own = np.broadcast_arrays(force[:, :GAUSS], self.x[:, :GAUSS])
        for count in (3, 5, 8):
            terms = _harmonics(own, count)
            coefficients = np.linalg.pinv(terms) @ held[..., None]
            if np.abs((terms @ coefficients)[..., 0] - held).max() <= 1e-9 * np.abs(held).max():
                break
        return np.asarray((_harmonics(x, count) @ coefficients)[..., 0])

    def at_its_end(self, force: Array, way: int) -> Array:
        """At the Gauss points, the force as at its `end` (1) or `start` (-1), without loads along it."""
        if self.segment.rod.curved:
            return np.asarray((force + 0 * self.x)[:, :GAUSS])
        if way not in self._tangents:
            self._tangents[way] = self._tangent_at(self.end if way > 0 else self.start)
        held = force[:, :GAUSS] + 0 * self.x[:, :GAUSS]
        return np.asarray((self._tangents[way] @ held[..., None])[..., 0])

    def _tangent_at(self, at: Array) -> Array:
        """(points, GAUSS, GAUSS): from a force to the straight line that touches it there."""
        nudge = 1e-5 * self.span
        where = 2 * (at + nudge * np.arange(-1, 2) - self.start) / (self.end - self.start) - 1
        low, middle, high = np.split(legvander(where, 3) @ _fitting(3).T, 3, axis=1)
        # Without loads along it, only a bending moment has a slope.
        slope = (high - low) / (2 * nudge[..., None]) if self.axis in (M, MY) else 0 * middle
        return np.asarray(middle + slope * (self.x[:, :GAUSS] - at)[..., None])

    def effects(self, node: int) -> Array:
        """(points, x, 6): the force when a unit force or couple along each axis acts ahead, at this node."""
        if node not in self._effects:
            model = self.solution.model
            here, origin = self.points.vectors(
                model.nodes.coordinates[[node, int(model.members.start[self.segment.member])]]
            )
            halves = np.split(unit_loads_about(origin, here), 2, axis=-1)
            local = [(axis * half).sum(axis=-1) for half in halves for axis in self.frame]
            terms = (field[..., None] * local[k][:, None] for k, field in self._unit_fields.items())
            self._effects[node] = np.asarray(sum(terms))
        return self._effects[node]

    @cached_property
    def _unit_fields(self) -> dict[int, Array]:
        """Under a unit force or couple along each local axis, at the member's `from`."""
        rod, fields = self.segment.rod, {}
        for axis in range(6) if self.solution.model.space else (0, 1, 5):
            unit = rod.constant([int(axis == other) for other in range(6)])
            curve = rod.piece(rod.origin, rod.span, unit[:3], unit[3:]).forces[self.axis]
            fields[axis] = self.along(curve, self.x) + 0 * self.x
        return fields

    def area(self, force: Array) -> Array:
        return np.asarray((force * self._steps)[:, :GAUSS].sum(axis=1, keepdims=True))

    def force(self, response: int) -> Array:
        return self.along(self.curves[response], self.x)

    def force_under(self, other: Response) -> Array:
        segment, order = self.segment, self.solution.algebra.order
        pieces = (stretch[0] for stretch in segment.rod.segments(other.field(segment.member)))
        piece = next(piece for piece in pieces if order(segment.end, piece.end) <= 0)
        return self.along(piece.forces[self.axis], self.x)

    def shown(self, response: int, per: Dimension | None) -> Value:
        return Formula(self.segment.variable, (("", self.segment.shown(self.curves[response], per)),))

    def exact_work(self, first: int, second: int) -> Value:
        return self.segment.integral(self.curves[first], self.curves[second])

    def works(self, first: Array, second: Array) -> Array:
        terms: Array = first * second * self._weights
        return np.asarray(terms.reshape(len(terms), -1, GAUSS).sum(axis=2))


def _harmonics(angle: Array, count: int) -> Array:
    """The terms of a force along an arc: of point loads, then of loads per unit of span, and of length."""
    sin, cos = np.sin(angle), np.cos(angle)
    terms = [angle**0, sin, cos, sin * cos, sin**2, angle, angle * sin, angle * cos]
    return np.stack(terms[:count], axis=-1)


@cache
def _fitting(degree: int) -> Array:
    return np.asarray(np.linalg.pinv(legvander(_NODES, degree)).T)


def _plainly(text: str) -> str:
    return re.sub(r"(?<![\w^])(\d+)\*(?=[^\W\d])", r"\1", text.replace("**", "^"))


def stretches_of(solution: Solution, points: SamplePoints, responses: Sequence[Response]) -> list[Stretch]:
    """Cut wherever any of the responses has a break. A term that none of them has is left out."""
    structure, members = solution.structure, solution.model.members
    bars = plain_bars(*responses)
    found: list[Stretch] = []
    for member, name in enumerate(members.names):
        if bars[member] or member in members.laws:
            unknown = structure.statics.unknown[member, AXIAL]
            flexibility = structure.compliance[member, N] * structure.geometry.length[member]
            bar = Uniform(solution, points, name, responses, unknown, flexibility)
            bar.member, bar.law = member, members.laws.get(member)
            found.append(bar)
            continue
        pieces = segments(solution, responses[0], responses[1:], [member])
        acting = {piece.component for piece in pieces if piece.force or any(piece.rates)}
        numbers: Counter[int] = Counter()
        for piece in (piece for piece in pieces if piece.component in acting):
            numbers[piece.component] += 1
            found.append(Varying(solution, points, piece, numbers[piece.component]))
    for spring in structure.each_spring():
        row = Uniform(solution, points, spring.name, responses, spring.unknown, spring.flexibility)
        row.symbol, row.term, row.description = spring.part.symbol, spring.part.name, spring.part.force_name
        row.axis = spring.axis
        if spring.member is None:
            row.support = spring.node, spring.axis
        found.append(row)
    return found
