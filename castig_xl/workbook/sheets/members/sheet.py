"""The Members sheet: lengths, direction cosines and stiffnesses, and the axes of inclined supports."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.mechanics.member.geometry import SIDEWAYS
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Flags
from castig_xl.model.model import MY, VZ, Kind, M, N, T, V
from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, RIGIDITY, Dimension
from castig_xl.workbook.engine.live_values import (
    Number,
    Vector,
    cos,
    dot,
    norm,
    sin,
    value_of,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.members.axes import LocalAxes
from castig_xl.workbook.sheets.members.properties import MemberProperties
from castig_xl.workbook.sheets.model.inputs import MID_LENGTH, InputRule, LiveInputs
from castig_xl.working.naming import force_dimension
from castig_xl.working.table import Column

STIFFNESSES = ("EA", "GA/f", "GA/fz", "GJ", "EIy", "EI")
# The component that each basic force is, and the two basic forces behind each moment and shear.
BASIC_COMPONENTS = (N, T, M, M, MY, MY)
_MOMENT_AXES = 3  # where they begin, in a vector of six
_END_MOMENTS = {M: (M_FROM, M_TO), V: (M_FROM, M_TO), MY: (MY_FROM, MY_TO), VZ: (MY_FROM, MY_TO)}


class MembersSheet:
    """`fixed_because` is empty if the geometry is live. `tabulated` members take figures from the solver."""

    def __init__(self, solution: Solution, inputs: LiveInputs) -> None:
        self.solution, self.model, self.inputs = solution, solution.model, inputs
        self.structure = structure = solution.structure
        self.names, self.count = self.model.members.names, len(self.model.members.names)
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
        self._write_geometry()
        self.y, self.z, self.sense = LocalAxes(self.model, inputs, self.x, self.geometry_rule).write(
            self.page
        )
        self._write_stiffnesses()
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

    def nodes_of(self, member: int) -> tuple[int, int]:
        return int(self.model.members.start[member]), int(self.model.members.end[member])

    def is_spring(self, member: int) -> bool:
        return bool(self.model.members.kind[member] == Kind.SPRING)

    def _coordinate(self, node: int, name: str) -> Number:
        if name == "z" and not self.model.space:
            return 0.0
        rule = self.geometry_rule
        if rule and name != "x":
            rule = InputRule.NUMBER_OR_BLANK
        return self.inputs.number("Nodes", node, name, rule)

    def _difference(self, member: int) -> Vector:
        start, end = self.nodes_of(member)
        return [self._coordinate(end, name) - self._coordinate(start, name) for name in "xyz"]

    def _write_geometry(self) -> None:
        """Finds each member's `chord`, its `length`, and its local `x`, which is along the chord."""
        nodes, unit = self.model.nodes.names, self.unit(LENGTH)
        note = "Δ runs from the from node to the to node; cx, cy and cz are the direction cosines Δ/L."
        grid = self.page.table("Lengths and directions", self.count, note)
        grid.labels("Member", self.names)
        grid.labels("From", [nodes[node] for node in self.model.members.start])
        grid.labels("To", [nodes[node] for node in self.model.members.end])
        headers = [Column(f"Δ{name}", unit) for name in "xyz"]
        differences = grid.vectors(headers, [self._difference(member) for member in range(self.count)])
        self._write_lengths(grid, [norm(*difference) for difference in differences])
        cosines = [
            [part / chord for part in difference]
            for difference, chord in zip(differences, self.chord, strict=True)
        ]
        self.x = grid.vectors([Column(f"c{name}") for name in "xyz"], cosines)

    def _write_lengths(self, grid: Grid, chords: Sequence[Number]) -> None:
        unit = self.unit(LENGTH)
        if self.structure.geometry.curved.any():
            self.chord = list(grid.column(Column("Chord", unit), chords))
            self.lengths = grid.column(Column("L", unit), [self._along_arc(m) for m in range(self.count)])
            self.length = list(self.lengths)
        else:
            self.lengths = grid.column(Column("L", unit), chords)
            self.chord, self.length = list(self.lengths), list(self.lengths)

    def _along_arc(self, member: int) -> Number:
        if not self.structure.geometry.curved[member]:
            return self.chord[member]
        half_sweep = self.inputs.number("Members", member, "sweep", None) / 2
        length: Number = self.chord[member] * half_sweep / sin(half_sweep)
        return length

    def stiffness_at(self, member: int, component: int, xi: Number) -> Number:
        """EA, EI and the like; for a spring, k."""
        properties = self.properties[member]
        if self.is_spring(member):
            return properties.get("k")
        if component in (V, VZ):
            return properties.get("GA", xi) / properties.get("f" if component == V else "fz", xi)
        return properties.get("EIz" if component == M else STIFFNESSES[component], xi)

    def _write_stiffnesses(self) -> None:
        members = self.model.members
        notes = ["A blank term stores no energy: the member is rigid in it, or does not carry that force."]
        if members.tapers:
            notes.append("A tapered member is shown at mid-length.")
        grid = self.page.table("Stiffnesses", self.count, *notes)
        grid.labels("Member", self.names)
        grid.labels("Type", [Kind(kind).name.lower() for kind in members.kind])
        self.stiffness: dict[tuple[int, int], Number] = {}  # by member and component
        self.stiffness_headers: dict[str, Column] = {}
        springs = members.kind == Kind.SPRING
        self._write_stiffness(grid, Column("k", self.unit(FORCE_PER_LENGTH)), N, springs)
        for component in (N, M, MY, T, V, VZ):
            unit = self.unit(RIGIDITY if component in (M, MY, T) else FORCE)
            self._write_stiffness(grid, Column(STIFFNESSES[component], unit), component, ~springs)

    def _write_stiffness(self, grid: Grid, header: Column, component: int, chosen: Flags) -> None:
        flexible = chosen & (self.structure.compliance[:, component] != 0)
        contents = [
            self.stiffness_at(member, component, MID_LENGTH) if is_flexible else None
            for member, is_flexible in enumerate(flexible)
        ]
        cells = grid.column(header, contents)
        self.stiffness_headers[header.header] = header
        for member in np.flatnonzero(flexible).tolist():
            self.stiffness[member, component] = cells.at(member)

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
            for k in (0, _MOMENT_AXES):
                result[k : k + 2] = c * vector[k] + s * vector[k + 1], c * vector[k + 1] - s * vector[k]
        return result

    def within_model(self, node: int, vector: Vector) -> Vector:
        """Where members act only along a skew line or plane, the part of a vector that lies in it."""
        result = list(vector)
        for first in (0, _MOMENT_AXES):
            if (projection := self.structure.statics.freedoms.skew.get((node, first))) is not None:
                result[first : first + 3] = [
                    dot(row, vector[first : first + 3]) for row in projection.tolist()
                ]
        return result

    def to_local(self, member: int, load: Sequence[Number]) -> Vector:
        """A force, or a force and a couple, as it would be typed in local axes."""
        axes = self.x[member], self.y[member], self.z[member]
        parts = [dot(axis, load[first : first + 3]) for first in range(0, len(load), 3) for axis in axes]
        return self._with_sense(member, parts)

    def to_global(self, member: int, force: Sequence[Number]) -> Vector:
        signed = self._with_sense(member, force)
        return [
            dot(signed, parts) for parts in zip(self.x[member], self.y[member], self.z[member], strict=True)
        ]

    def _with_sense(self, member: int, parts: Sequence[Number]) -> Vector:
        return [part * self.sense[member] if k in SIDEWAYS else part for k, part in enumerate(parts)]

    def _coefficients(self, member: int, component: int, xi: Number) -> dict[int, Number]:
        """An internal force at xi, per unit of each of the member's unknowns."""
        basics: dict[int, Number]
        if self.structure.geometry.curved[member]:
            basics = self._arc_coefficients(member, component, value_of(xi))
        elif component in (N, T):
            basics = {AXIAL if component == N else TORQUE: 1.0}
        else:
            chord = self.chord[member]
            shares = (1 - xi, xi) if component in (M, MY) else (-1 / chord, 1 / chord)
            basics = dict(zip(_END_MOMENTS[component], shares, strict=True))
        unknown = self.structure.statics.unknown[member]
        return {int(unknown[basic]): share for basic, share in basics.items() if unknown[basic] >= 0}

    def _arc_coefficients(self, member: int, component: int, xi: float) -> dict[int, Number]:
        """By basic force: the solver's figures, in the model's units."""
        rod, own_unit = self.structure.rod(member), self.size(force_dimension(component))
        basics: dict[int, Number] = {}
        for basic, field in enumerate(rod.unit_fields):
            # Here the unknowns are shown, so they have the sense of the forces that they are named after.
            in_si = float(
                rod.force_at(field, component, xi * rod.length) * rod.senses[BASIC_COMPONENTS[basic]]
            )
            basics[basic] = in_si * self.size(force_dimension(BASIC_COMPONENTS[basic])) / own_unit
        return basics
