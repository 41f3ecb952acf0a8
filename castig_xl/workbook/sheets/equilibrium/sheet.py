"""The Equilibrium sheet: the equations of the released structure, solved for every load set at once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.model.arrays import Array
from castig_xl.model.model import COMPONENTS, DIRECTIONS, Redundant
from castig_xl.model.units import MOMENT
from castig_xl.workbook.engine.live_values import (
    Cells,
    NotLive,
    Number,
    Vector,
    inverse,
    is_zero,
    least,
    matrix_product,
    negated,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.loading.load_sets import LoadSet
from castig_xl.workbook.sheets.loading.sheet import LoadingSheet
from castig_xl.workbook.sheets.members.sheet import BASIC_COMPONENTS, MembersSheet
from castig_xl.working.naming import force_dimension, redundant_axis, redundant_name
from castig_xl.working.table import Column

# A force at a jump is taken this share of the length towards the to node.
NUDGE = 1e-12
Equation = dict[int, Number]  # by unknown
_NONE: Vector = [0.0] * 3


def just_beyond(x: Number, length: Number) -> Number:
    """Towards the to node, but inside the member."""
    return NUDGE * length if is_zero(x) else least(x + NUDGE * length, (1 - NUDGE) * length)


def levers(axes: Iterable[int], length: float) -> Array:
    """Dividing by these makes forces of the forces and moments along or about these axes."""
    return np.array([length if force_dimension(axis) == MOMENT else 1.0 for axis in axes])


class _Line(NamedTuple):
    """One row of B and of p."""

    label: str
    role: str
    equation: Equation
    loads: list[Number]


class EquilibriumSheet:
    """Of the (nodes × 6) equations, some rows are `free` and some `held`. In the rest nothing should act.

    The rows of `matrix` and `loads` are the free ones, the releases, the held ones, and last any others in
    which something could act. The columns of `loads`, `forces` and `reactions` are the load sets, and then a
    unit value of each redundant.
    """

    def __init__(
        self, members: MembersSheet, loading: LoadingSheet, redundants: tuple[Redundant, ...]
    ) -> None:
        self.members, self._loading, self._statics = members, loading, members.structure.statics
        self.page = Page.of_results("Equilibrium", "equilibrium of the joints")
        self.redundants = redundants
        self.symbols = [f"X{k + 1}" for k in range(len(redundants))]
        self.names = self._unknown_names()
        self.headers = [Column(load_set.name) for load_set in loading.load_sets]
        self.headers += [Column(f"{symbol} = 1") for symbol in self.symbols]
        self.free, self.held = self._statics.free_rows.tolist(), self._statics.held_rows.tolist()
        self._equations = self._joint_equations()
        # For each load set, its load in each row that has one.
        self._loads = [self._node_loads(case, is_unit_load=False) for case in loading.cases.values()]
        self._loads += [self._node_loads(unit, is_unit_load=True) for unit in loading.unit_loads.values()]
        self._write_equations(self._lines())
        self._write_solution()

    def direction_name(self, row: int) -> str:
        node, axis = divmod(row, 6)
        return f"{self.members.model.nodes.names[node]} {DIRECTIONS[axis]}"

    def redundant_names(self) -> list[str]:
        names = []
        for redundant in self.redundants:
            unit = self.members.unit(force_dimension(redundant_axis(redundant)))
            names.append(str(Column(redundant_name(self.members.solution, redundant), unit)))
        return names

    def reaction_coefficients(self, reaction: int) -> Vector:
        """One of `reactions`, per unit of each unknown."""
        count = self._statics.count
        return [self.matrix.at(count + reaction, unknown) for unknown in range(count)]

    def out_of_balance(self, unknowns: Cells) -> list[Number]:
        """B q − p, in the free rows and in those where nothing should act. `unknowns` are the cases'."""
        loads = self.loads.columns(0, unknowns.width)
        free_rows = 0, len(self.free)
        other_rows = self._statics.count + len(self.held), len(self.matrix)
        return [
            matrix_product(self.matrix.rows(start, stop), unknowns) - loads.rows(start, stop)
            for start, stop in (free_rows, other_rows)
            if stop > start
        ]

    def _unknown_names(self) -> list[Column]:
        members, statics = self.members, self._statics
        names = {}
        for member, basic in np.argwhere(statics.unknown >= 0).tolist():
            component = BASIC_COMPONENTS[basic]
            name = f"{COMPONENTS[component]} {members.names[member]}"
            if basic not in (AXIAL, TORQUE):
                start, end = members.nodes_of(member)
                name += f" at {members.model.nodes.names[end if basic in (M_TO, MY_TO) else start]}"
            names[statics.unknown[member, basic]] = Column(name, members.unit(force_dimension(component)))
        for row, unknown in statics.unknown_of_row.items():
            _, axis = statics.elastic_direction(unknown)
            names[unknown] = Column(f"R {self.direction_name(row)}", members.unit(force_dimension(axis)))
        return [names[unknown] for unknown in range(statics.count)]

    def _end_actions(self, member: int, basic: int) -> tuple[Vector, Vector]:
        """The loads on the from and the to node that a unit basic force balances."""
        members = self.members
        x, y, z = members.x[member], members.y[member], members.z[member]
        if basic == AXIAL:
            return [*negated(x), *_NONE], [*x, *_NONE]
        if basic == TORQUE:
            return [*_NONE, *negated(x)], [*_NONE, *x]
        about, across = z, y
        if basic in (MY_FROM, MY_TO):
            about, across = ([members.sense[member] * part for part in axis] for axis in (y, negated(z)))
        shear = [part / members.chord[member] for part in across]
        if basic in (M_FROM, MY_FROM):
            return [*negated(shear), *negated(about)], [*shear, *_NONE]
        return [*shear, *_NONE], [*negated(shear), *about]

    def _joint_equations(self) -> dict[int, Equation]:
        members, statics = self.members, self._statics
        if any(share.factor is not None for share in statics.shares):
            raise NotLive("it has a hinged arc in space")
        equations: dict[int, Equation] = defaultdict(dict)
        for member, basic in np.argwhere(statics.unknown >= 0).tolist():
            unknown = int(statics.unknown[member, basic])
            for node, action in zip(members.nodes_of(member), self._end_actions(member, basic), strict=True):
                for axis, part in enumerate(members.turned(node, action)):
                    if not is_zero(part):
                        equations[6 * node + axis][unknown] = part
        for row, unknown in statics.unknown_of_row.items():
            equations[row][unknown] = -1.0
        return equations

    def _node_loads(self, load_set: LoadSet, is_unit_load: bool) -> dict[int, Number]:
        loads: dict[int, Number] = {}
        for node, load in load_set.nodes.items():
            parts = self.members.turned(node, load)
            if is_unit_load:
                parts = self.members.within_model(node, parts)
            loads |= {6 * node + axis: part for axis, part in enumerate(parts) if not is_zero(part)}
        return loads

    def _lines(self) -> list[_Line]:
        loaded = {row for loads in self._loads[: len(self._loading.cases)] for row in loads}
        others = sorted({*self._equations, *loaded} - {*self.free, *self.held})
        lines = [self._joint_line(row, "free") for row in self.free]
        lines += [self._release_line(index) for index in range(len(self.redundants))]
        lines += [self._joint_line(row, "support") for row in self.held]
        return lines + [self._joint_line(row, "check only") for row in others]

    def _joint_line(self, row: int, role: str) -> _Line:
        loads = [each.get(row, 0.0) for each in self._loads] + [0.0] * len(self.redundants)
        return _Line(self.direction_name(row), role, self._equations.get(row, {}), loads)

    def _release_line(self, index: int) -> _Line:
        """A redundant in terms of the unknowns, and what that comes to in each column once it is released."""
        redundant = self.redundants[index]
        if redundant.member is None:
            equation, offsets = self._released_support(redundant)
        else:
            equation, offsets = self._released_member(redundant, redundant.member)
        unit_values = [1.0 if other == index else 0.0 for other in range(len(self.redundants))]
        return _Line(self.symbols[index], "release", equation, [*offsets, *unit_values])

    def _released_member(self, redundant: Redundant, member: int) -> tuple[Equation, Vector]:
        members, length = self.members, self.members.length[member]
        xi = float(redundant.at / members.structure.geometry.length[member])
        side = just_beyond(xi * length, length)
        from_spans = [
            load_set.span_force(member, redundant.component, xi * length, side)
            for load_set in self._loading.load_sets
        ]
        return members.coefficients(member, redundant.component, xi), negated(from_spans)

    def _released_support(self, redundant: Redundant) -> tuple[Equation, Vector]:
        assert redundant.node is not None and redundant.direction is not None
        row, sign = 6 * redundant.node + redundant.direction.axis, float(redundant.direction.sign)
        if row not in self.held:
            return {self._statics.unknown_of_row[row]: sign}, [0.0] * len(self._loads)
        equation = {unknown: sign * part for unknown, part in self._equations[row].items()}
        return equation, [sign * loads.get(row, 0.0) for loads in self._loads]

    def _write_equations(self, lines: Sequence[_Line]) -> None:
        count = self._statics.count
        matrix_note = (
            "A column holds the joint loads that a unit value of one unknown force q balances, in the axes "
            f"of the joint's support. The first {count} rows are solved, and the support rows then give the "
            "reactions."
        )
        loads_note = "Q is the unit load for a deflection in Find."
        if self.redundants:
            matrix_note += " A release row says what a redundant is in terms of q."
            loads_note += " X is a redundant."
        columns = ([line.equation.get(unknown, 0.0) for line in lines] for unknown in range(count))
        grid = self._lines_table("The equations B q = p", matrix_note, lines)
        self.matrix = grid.matrix([Column(name.header) for name in self.names], columns)
        grid = self._lines_table("The joint loads p", loads_note, lines)
        self.loads = grid.matrix(self.headers, zip(*(line.loads for line in lines), strict=True))

    def _lines_table(self, title: str, note: str, lines: Sequence[_Line]) -> Grid:
        grid = self.page.table(title, len(lines), note)
        grid.labels("Equation", [line.label for line in lines])
        grid.labels("Role", [line.role for line in lines])
        return grid

    def _write_solution(self) -> None:
        count = self._statics.count
        where = " in the released structure" if self.redundants else ""
        self.inverse = inverse(self.matrix.rows(0, count))
        grid = self.page.table(f"The forces{where}: q = B⁻¹ p", count)
        grid.labels("Force", map(str, self.names))
        self.forces = grid.array(self.headers, matrix_product(self.inverse, self.loads.rows(0, count)))
        if self.held:
            grid = self.page.table(f"The reactions{where}: B q − p", len(self.held))
            grid.labels("Support", map(self.direction_name, self.held))
            held_rows = count, count + len(self.held)
            balanced = matrix_product(self.matrix.rows(*held_rows), self.forces)
            self.reactions = grid.array(self.headers, balanced - self.loads.rows(*held_rows))
