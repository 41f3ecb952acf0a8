"""The model: nodes, members, supports, loads and questions, stored by column.

Values are SI where the worksheet has units, and angles are radians.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from castig_xl.doubts import Doubt
from castig_xl.errors import Place, Problem
from castig_xl.model.arrays import Array, Flags, Indices, Value
from castig_xl.model.expression import Expression
from castig_xl.model.loads import Loads
from castig_xl.model.units import Units

DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
# Internal forces in a member's own axes, and the energy term of each.
COMPONENTS = ("N", "V", "Vz", "T", "My", "M")
TERM_OF_COMPONENT = ("axial", "shear", "shear", "torsion", "bending", "bending")
TERMS = ("axial", "bending", "shear", "torsion")
N, V, VZ, T, MY, M = range(6)
# A member that leans by no more than this is a column, whose axes must not follow the way that it leans.
VERTICAL = 1e-3


class Kind(IntEnum):
    BAR = 0
    SPRING = 1
    SHAFT = 2
    BEAM = 3


@dataclass(frozen=True)
class Direction:
    """An index into DIRECTIONS, and +1 or -1. It is `by_view` if it was typed as up, down, cw or ccw."""

    axis: int
    sign: int = 1
    by_view: bool = field(default=False, compare=False, repr=False)

    def __str__(self) -> str:
        return ("-" if self.sign < 0 else "") + DIRECTIONS[self.axis]


@dataclass(frozen=True, eq=False)
class Nodes:
    names: Sequence[str]
    index: Mapping[str, int]
    coordinates: Array  # (nodes, 3)
    places: Sequence[Place]  # one per row, made on demand


@dataclass(frozen=True, eq=False)
class Members:
    """`compliance` and `tapers` are all that the solver needs of a member's stiffness.

    compliance: (members, 6) in the order of COMPONENTS: 1/EA, f/GA, f/GA, 1/GJ, 1/EIy, 1/EIz. It is 0 for
        a term that is rigid, neglected or foreign to the member's kind, and 1/k under N for a spring.
    tapers: (member, component) to a compliance in `xi`; `compliance` then holds its value at xi = 1/2.
    properties: whichever of E, G, A, Iy, Iz, J, f, fz, EA, EIy, EIz, GJ, GA, k, alpha, depth, width,
        density, A min and A max are typed or follow from what is typed; NaN if it lacks it or is rigid.
    varying: (member, property) to that property in `xi`; `properties` then holds its value at xi = 1/2.
    laws: member to its elongation as a function of the tension `F`; its compliance is 0.
    material: in a model with Sections, the E, G, nu, f, fz and density that do not come from a section.
    """

    names: Sequence[str]
    index: Mapping[str, int]
    start: Indices
    end: Indices
    kind: NDArray[np.int8]
    compliance: Array
    hinges: Flags  # (members, 2): at `from`, at `to`
    sweep: Array  # 0 for a straight member
    roll: Array
    roll_typed: Flags  # a typed 0 asks for the axes of space, where a blank may keep those of the plane
    places: Sequence[Place]
    properties: Mapping[str, Array] = field(default_factory=dict)
    tapers: Mapping[tuple[int, int], Expression] = field(default_factory=dict)
    varying: Mapping[tuple[int, str], Expression] = field(default_factory=dict)
    laws: Mapping[int, Expression] = field(default_factory=dict)
    groups: Sequence[str] = ()  # empty, or one per member with "" for none
    neglected: Flags | None = None  # (members, 6): switched off by `neglect` or `rigid`; None if none is
    torsion_neglected: Flags | None = None  # by `neglect` alone, which may not be meant as rigid
    material: Mapping[str, Array] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The Sections table. `properties` are floats even in a closed-form model, keyed as a member's are."""

    names: Sequence[str]
    properties: Mapping[str, Array]
    places: Sequence[Place]


@dataclass(frozen=True, eq=False)
class Supports:
    """One row per supported node, in the support's own axes. No direction is both held and elastic."""

    node: Indices
    held: Flags  # (supports, 6)
    stiffness: Array  # (supports, 6), 0 where not elastic
    angle: Array
    places: Sequence[Place]


@dataclass(frozen=True)
class Redundant:
    """A reaction (`node`, `direction`) or an internal force (`member`, `component`, `at`)."""

    node: int | None = None
    direction: Direction | None = None
    member: int | None = None
    component: int = N
    at: Value = 0
    place: Place = field(default=Place(), compare=False)


@dataclass(frozen=True)
class Question:
    """A row of Find.

    `quantity` is "deflection" (rotations too), "reaction", "energy", "complementary energy" or one of
    COMPONENTS. A deflection on a member has `at`. `case` None means all loads together.
    """

    name: str
    quantity: str
    node: int | None = None
    member: int | None = None
    at: Value = 0
    direction: Direction | None = None
    relative_to: int | None = None
    case: str | None = None
    place: Place = field(default=Place(), compare=False)


@dataclass(frozen=True)
class Limit:
    """A bound on the size of a "deflection", "stress", "tension" or "compression". None means every one."""

    quantity: str
    limit: Value
    node: int | None = None
    member: int | None = None
    direction: Direction | None = None
    case: str | None = None
    place: Place = field(default=Place(), compare=False)
    relative_to: int | None = None


@dataclass(frozen=True, eq=False)
class Proviso:
    """A doubt on some results only: those of `cases`, and those in which one of `compressed` is so.

    For the latter, the message goes on from "member AB comes out in compression, ". `places`, if given,
    has the cell to mend for each of the members.
    """

    problem: Problem
    compressed: Sequence[int] = ()
    cases: Collection[str | None] = ()
    places: Sequence[Place] = ()


@dataclass(frozen=True)
class LackingStiffness:
    """No stiffness is typed anywhere. `problems` refuse whatever statics alone cannot give."""

    problems: tuple[Problem, ...]
    taken_as_bars: bool = False
    taken_as_beams: bool = False


@dataclass(frozen=True, eq=False)
class Model:
    """`space` is set by a shaft, or by a coordinate, load or question that leaves the x-y plane."""

    nodes: Nodes
    members: Members
    supports: Supports
    loads: Loads
    space: bool
    exact: bool
    units: Units = field(default_factory=Units)
    parameters: Mapping[str, Expression] = field(default_factory=dict)
    redundants: tuple[Redundant, ...] = ()
    questions: tuple[Question, ...] = ()
    limits: tuple[Limit, ...] = ()
    warnings: tuple[Problem, ...] = ()
    sections: Catalogue | None = None
    accepted: frozenset[Doubt] = frozenset()  # doubts among the warnings that do not withhold the answer
    provisos: tuple[Proviso, ...] = ()
    lacking: LackingStiffness | None = None

    @property
    def is_free_body(self) -> bool:
        return not len(self.supports.node)


def member_property(model: Model, name: str) -> Array:
    """NaN where a member lacks it."""
    return model.members.properties.get(name, np.full(len(model.members.names), np.nan))
