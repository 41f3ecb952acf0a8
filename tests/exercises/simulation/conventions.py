"""What a student is free to choose: an origin for each segment, and which way each thing is positive."""

import math
from dataclasses import dataclass, field
from itertools import combinations, product

from tests.exercises.simulation.formulas import PI, Formula, at, cos, sin, x

SAMPLES = (0, 0.25, 0.5, 0.75, 1)
# The integral of sin^i cos^j over a right angle.
QUARTER_INTEGRALS = {(0, 0): PI / 2, (1, 0): 1, (0, 1): 1, (2, 0): PI / 4, (0, 2): PI / 4, (1, 1): 0.5}


@dataclass(frozen=True)
class Straight:
    """`start`, `end` and the place of each origin are in the sheet's x. Its own origin is listed first."""

    start: Formula
    end: Formula
    places: dict  # name: (place, 1 if x runs as on the sheet and -1 if against)

    @property
    def origins(self):
        return list(self.places)

    def measured_from(self, origin, function):
        place, way = self.places[origin]
        return at(function, place + way * x)

    def as_on_the_sheet(self, origin, function):
        place, way = self.places[origin]
        return at(function, way * (x - place))

    def limits(self, origin):
        place, way = self.places[origin]
        return [way * (end - place) for end in (self.start, self.end)][::way]

    def integrated_terms(self, origin, function):
        low, high = self.limits(origin)
        primitives = (term * x / (term.power_of("x") + 1) for term in function.parts())
        return [at(primitive, high) - at(primitive, low) for primitive in primitives]

    def samples(self, origin, function):
        low, high = self.limits(origin)
        return [at(function, low + share * (high - low)) for share in SAMPLES]

    def shapes(self):
        """What a made-up function might be built of, each of about the size of 1."""
        return [(x / self.end) ** power for power in range(3)]


@dataclass(frozen=True)
class QuarterCircle:
    origins: list

    def measured_from(self, origin, function):
        return function if origin == self.origins[0] else function.put({"sin(theta)": cos, "cos(theta)": sin})

    as_on_the_sheet = measured_from

    def integrated_terms(self, origin, function):
        return [
            _on_arc(term, 1, 1) * QUARTER_INTEGRALS[term.power_of("sin(theta)"), term.power_of("cos(theta)")]
            for term in function.parts()
        ]

    def samples(self, origin, function):
        angles = (share * math.pi / 2 for share in SAMPLES)
        return [_on_arc(function, math.sin(angle), math.cos(angle)) for angle in angles]

    def shapes(self):
        return [sin**0, sin, cos]


def _on_arc(function, sine, cosine):
    return function.put({"sin(theta)": sine, "cos(theta)": cosine})


@dataclass(frozen=True)
class Conventions:
    """Where the student departs from the sheet."""

    origins: dict = field(default_factory=dict)
    reversed: tuple = ()
    answers_in_own_sign: bool = False


def column_of(step):
    return step.partition(":")[0]


def row_of(step):
    return step.partition(":")[2]


def is_force(step):
    return step.startswith(("force", "released", "rate", "unit"))


def segment_name(row):
    """M and V of a segment, as in AB/M1 and AB/V1, share its origin."""
    member, _, force = row.partition("/")
    return f"{member}/{force[1:]}"


def _sign_of(row):
    """Bars share one sign. A support's force is a reaction, whose direction the sheet names."""
    return [] if row.startswith("support") else [row if "/" in row else "bars"]


@dataclass
class Layout:
    """An exercise's segments, and for each answer that is an internal force, the row that it belongs to."""

    segments: dict = field(default_factory=dict)
    internal_answers: dict = field(default_factory=dict)

    def segment(self, step):
        return self.segments.get(segment_name(row_of(step))) if is_force(step) else None

    def origin(self, row, conventions):
        name = segment_name(row)
        return conventions.origins.get(name, self.segments[name].origins[0])

    def senses(self, step, answers_in_own_sign=True):
        """The things whose reversal changes the sign of this step."""
        kind, _, name = column_of(step).partition(" ")
        senses = _sign_of(row_of(step)) if is_force(step) else []
        if kind in ("unit", "product"):
            senses += [f"unit load {name}"]
        elif kind == "rate":
            senses += [f"X{name}"]
        elif kind in ("flexibility", "gap", "redundant"):
            senses += [f"X{number}" for number in row_of(step).split(",")]
        elif step in self.internal_answers and answers_in_own_sign:
            senses += _sign_of(self.internal_answers[step])
        return senses

    def view(self, step, conventions):
        """The sign and the origin with which a step is written."""
        senses = self.senses(step, conventions.answers_in_own_sign)
        sign = (-1) ** sum(sense in conventions.reversed for sense in senses)
        return sign, self.origin(row_of(step), conventions) if self.segment(step) else None

    def as_written(self, step, view, value):
        sign, origin = view
        return sign * (self.segment(step).measured_from(origin, value) if origin else value)

    def as_on_the_sheet(self, step, view, value):
        sign, origin = view
        return sign * (self.segment(step).as_on_the_sheet(origin, value) if origin else value)

    def samples(self, step, view, value):
        """A function's values along its segment, or the one value of anything else."""
        return self.segment(step).samples(view[1], value) if view[1] else [value]

    def every_convention(self, steps):
        senses = sorted({sense for step in steps for sense in self.senses(step)})
        reversals = [some for count in range(len(senses) + 1) for some in combinations(senses, count)]
        choices = product(*(segment.origins for segment in self.segments.values()))
        origins = [dict(zip(self.segments, choice, strict=True)) for choice in choices]
        ways = (False, True) if self.internal_answers else (False,)
        return [Conventions(*choice) for choice in product(origins, reversals, ways)]
