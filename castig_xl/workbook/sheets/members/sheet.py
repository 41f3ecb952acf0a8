"""The Members sheet: lengths, direction cosines and stiffnesses, and the axes of inclined supports."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.mechanics.member.geometry import VERTICAL
from castig_xl.mechanics.solution import Solution
from castig_xl.model.structure import COMPONENTS, MY, VZ, Kind, M, N, T, V
from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, RIGIDITY, Dimension
from castig_xl.workbook.engine.live_values import (
    Number,
    choose,
    cos,
    dot,
    exceeds,
    is_zero,
    norm,
    sin,
    value_of,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.members.properties import MemberProperties
from castig_xl.workbook.sheets.model.inputs import InputRule, LiveInputs
from castig_xl.working.naming import force_dimension
from castig_xl.working.table import Column

Vector = list[Number]
STIFFNESSES = ("EA", "GA/f", "GA/fz", "GJ", "EIy", "EI")
# The component that each basic force is, and the two basic forces behind each moment and shear.
BASIC_COMPONENTS = (N, T, M, M, MY, MY)
_END_MOMENTS = {M: (M_FROM, M_TO), V: (M_FROM, M_TO), MY: (MY_FROM, MY_TO), VZ: (MY_FROM, MY_TO)}


class MembersSheet:
    """`fixed_because` is empty if the geometry is live. `tabulated` members take figures from the solver."""

    def __init__(self, solution: Solution, inputs: LiveInputs) -> None:
        self.solution, self.model, self.inputs = solution, solution.model, inputs
        self.structure = structure = solution.structure
        self.count = len(self.model.members.names)
        self.tabulated = structure.geometry.curved.copy()
        self.tabulated[structure.loads.shaped_members()] = True
        self.fixed_because = self._fixed_because()
        self.geometry_rule = None if self.fixed_because else InputRule.NUMBER
        self.properties = [MemberProperties(inputs, member) for member in range(self.count)]
        self.page = Page.of_results("Members", "geometry and stiffness")
        self._support_rows = {
            int(node): inputs.row_of(where)
            for node, where in zip(self.model.supports.node, self.model.supports.places, strict=True)
        }
        self._add_geometry()
        self._add_stiffnesses()
        self.coefficients = cache(self._coefficients)

    def _fixed_because(self) -> str:
        structure = self.structure
        if self.tabulated.any():
            return "the structure has an arc, or a load given in xi"
        if structure.statics.freedoms.skew:
            return "members lie along one skew line or plane"
        is_straight_line = not (self.inputs.has("Nodes", "y") or self.inputs.has("Nodes", "z"))
        if self.solution.degree and structure.rigid.any() and not is_straight_line:
            return "the structure is indeterminate and has rigid terms (give each member an area to free it)"
        return ""

    def unit(self, dimension: Dimension) -> str:
        return self.model.units.of(dimension).name

    def size(self, dimension: Dimension) -> float:
        """One of the model's units, in SI."""
        return float(self.model.units.of(dimension).factor)

    def _coordinate(self, node: int, axis: int) -> Number:
        if axis == 2 and not self.model.space:
            return 0.0
        rule = self.geometry_rule and (InputRule.NUMBER_OR_BLANK if axis else InputRule.NUMBER)
        return self.inputs.number("Nodes", node, "xyz"[axis], rule)

    def _add_geometry(self) -> None:
        members, nodes, unit = self.model.members, self.model.nodes.names, self.unit(LENGTH)
        curved = self.structure.geometry.curved
        note = "Δ runs from the from node to the to node; cx, cy and cz are the direction cosines Δ/L."
        grid = self.page.table("Lengths and directions", self.count, note)
        grid.labels("Member", members.names)
        grid.labels("From", [nodes[node] for node in members.start])
        grid.labels("To", [nodes[node] for node in members.end])
        ends = list(zip(members.start.tolist(), members.end.tolist(), strict=True))
        runs = [
            grid.column(
                Column(f"Δ{name}", unit), [self._coordinate(b, k) - self._coordinate(a, k) for a, b in ends]
            )
            for k, name in enumerate("xyz")
        ]
        chords = [norm(*run) for run in zip(*runs, strict=True)]
        self.lengths = grid.column(Column("Chord" if curved.any() else "L", unit), chords)
        self.chord = list(self.lengths)
        if curved.any():
            halves = [self.inputs.number("Members", m, "sweep", None) / 2 for m in range(self.count)]
            along = [
                c * h / sin(h) if bent else c for c, h, bent in zip(self.chord, halves, curved, strict=True)
            ]
            self.lengths = grid.column(Column("L", unit), along)
        self.length = list(self.lengths)
        cosines = [
            grid.column(
                Column(f"c{name}"), [part / chord for part, chord in zip(run, self.chord, strict=True)]
            )
            for name, run in zip("xyz", runs, strict=True)
        ]
        self.x: list[Vector] = [list(each) for each in zip(*cosines, strict=True)]
        self.z: list[Vector] = [[0.0, 0.0, 1.0]] * self.count
        self.y: list[Vector] = [_cross(z, x) for z, x in zip(self.z, self.x, strict=True)]
        has_span_loads = self.inputs.has("Loads", "member") or self.inputs.has("Loads", "self weight")
        asks_on_members = any(q.node is None and q.quantity == "deflection" for q in self.model.questions)
        off_line = any(not is_zero(x[1]) or not is_zero(x[2]) for x in self.x) or members.roll.any()
        if self.model.space and off_line and (Kind.BEAM in members.kind or has_span_loads or asks_on_members):
            self._add_space_axes()
        elif self.model.space:
            # Along the x axis, local z = x × (global y) turns over with the member.
            self.z = [[0.0, 0.0, x[0]] for x in self.x]
            self.y = [[0.0, 1.0, 0.0]] * self.count

    def _add_space_axes(self) -> None:
        grid = self.page.table(
            "Local axes", self.count, "The global components of each member's local z and y."
        )
        grid.labels("Member", self.model.members.names)
        upright: list[Vector] = []
        for member, x in enumerate(self.x):
            reach = norm(x[0], x[2])
            level = exceeds(reach, VERTICAL)
            with np.errstate(all="ignore"):
                z = [choose(level, -x[2] / reach, 0.0), 0.0, choose(level, x[0] / reach, 1.0)]
            if self.model.members.roll[member]:
                roll = self.inputs.number("Members", member, "roll", self.geometry_rule)
                z = [cos(roll) * a + sin(roll) * b for a, b in zip(z, _cross(x, z), strict=True)]
            upright.append(z)

        def written(letter: str, vectors: list[Vector]) -> list[Vector]:
            columns = [
                grid.column(Column(f"{letter}: {'xyz'[k]}"), [v[k] for v in vectors]) for k in range(3)
            ]
            return [list(each) for each in zip(*columns, strict=True)]

        self.z = written("z", upright)
        self.y = written("y", [_cross(z, x) for z, x in zip(self.z, self.x, strict=True)])

    def stiffness_at(self, member: int, component: int, xi: Number) -> Number:
        """EA, EI and the like; for a spring, k."""
        properties = self.properties[member]
        if self.model.members.kind[member] == Kind.SPRING:
            return properties.get("k")
        if component in (V, VZ):
            return properties.get("GA", xi) / properties.get("f" if component == V else "fz", xi)
        return properties.get("EIz" if component == M else STIFFNESSES[component], xi)

    def _add_stiffnesses(self) -> None:
        members, flexible = self.model.members, self.structure.compliance != 0
        notes = ["A blank term stores no energy: the member is rigid in it, or does not carry that force."]
        notes += ["A tapered member is shown at mid-length."] * bool(members.tapers)
        grid = self.page.table("Stiffnesses", self.count, *notes)
        grid.labels("Member", members.names)
        grid.labels("Type", [Kind(kind).name.lower() for kind in members.kind])
        self.stiffness: dict[tuple[int, int], Number] = {}
        springs = members.kind == Kind.SPRING
        columns = [(Column("k", self.unit(FORCE_PER_LENGTH)), N, springs)] + [
            (Column(STIFFNESSES[c], self.unit(RIGIDITY if c >= T else FORCE)), c, ~springs)
            for c in (N, M, MY, T, V, VZ)
        ]
        self.stiffness_headers = {header.header: header for header, _, _ in columns}
        for header, component, chosen in columns:
            used = (chosen & flexible[:, component]).tolist()
            cells = grid.column(
                header, [self.stiffness_at(m, component, 0.5) if on else None for m, on in enumerate(used)]
            )
            self.stiffness |= {(m, component): cells.at(m) for m, on in enumerate(used) if on}

    def support_number(self, node: int, column: str, rule: InputRule | None) -> Number:
        inputs, name = self.inputs, self.model.nodes.names[node]
        rows = (row for row, cell in enumerate(inputs.blocks["Supports"].columns["node"]) if cell == name)
        row = next((row for row in rows if inputs.cell("Supports", row, column)), self._support_rows[node])
        return inputs.number("Supports", row, column, rule)

    def turned(self, node: int, vector: Sequence[Number], sense: int = 1) -> Vector:
        """Six global components in the axes of a node's support, or back again with sense -1."""
        result = list(vector)
        if node in self.structure.statics.freedoms.inclined:
            angle = self.support_number(node, "angle", self.geometry_rule)
            c, s = cos(angle), sense * sin(angle)
            for k in (0, 3):
                result[k : k + 2] = c * vector[k] + s * vector[k + 1], c * vector[k + 1] - s * vector[k]
        return result

    def within_model(self, node: int, vector: Vector) -> Vector:
        """Where members act only along a skew line or plane, the part of a vector that lies in it."""
        result = list(vector)
        for first in (0, 3):
            if (projection := self.structure.statics.freedoms.skew.get((node, first))) is not None:
                result[first : first + 3] = [
                    dot(row, vector[first : first + 3]) for row in projection.tolist()
                ]
        return result

    def to_local(self, member: int, vector: Sequence[Number]) -> Vector:
        return [dot(axis[member], vector) for axis in (self.x, self.y, self.z)]

    def to_global(self, member: int, vector: Sequence[Number]) -> Vector:
        return [
            dot(vector, parts) for parts in zip(self.x[member], self.y[member], self.z[member], strict=True)
        ]

    def _coefficients(self, member: int, component: int, xi: Number) -> dict[int, Number]:
        """An internal force at xi, per unit of each of the member's unknowns."""
        basics: dict[int, Number]
        if self.structure.geometry.curved[member]:
            rod = self.structure.rod(member)
            own = self.size(force_dimension(component))
            basics = {
                basic: float(rod.force_at(field, component, value_of(xi) * rod.length))
                * self.size(force_dimension(BASIC_COMPONENTS[basic]))
                / own
                for basic, field in enumerate(rod.unit_fields)
            }
        elif component in (N, T):
            basics = {AXIAL if component == N else TORQUE: 1.0}
        else:
            chord = self.chord[member]
            shares = (1 - xi, xi) if COMPONENTS[component].startswith("M") else (-1 / chord, 1 / chord)
            basics = dict(zip(_END_MOMENTS[component], shares, strict=True))
        unknown = self.structure.statics.unknown[member]
        return {int(unknown[basic]): share for basic, share in basics.items() if unknown[basic] >= 0}


def _cross(a: Vector, b: Vector) -> Vector:
    return [a[j] * b[k] - a[k] * b[j] for j, k in ((1, 2), (2, 0), (0, 1))]
