"""The Equilibrium sheet: the equations of the released structure, solved for every state at once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from castig_xl.mechanics.member.basic_forces import AXIAL, M_FROM, M_TO, MY_FROM, MY_TO, TORQUE
from castig_xl.model.structure import COMPONENTS, DIRECTIONS, Redundant
from castig_xl.workbook.engine.live_values import (
    Cells,
    NotLive,
    Number,
    inverse,
    is_zero,
    least,
    matrix_product,
)
from castig_xl.workbook.engine.pages import Page
from castig_xl.workbook.sheets.loading.sheet import LoadingSheet, State
from castig_xl.workbook.sheets.members.sheet import BASIC_COMPONENTS, MembersSheet, Vector
from castig_xl.working.naming import force_dimension, redundant_axis, redundant_name
from castig_xl.working.table import Column

# A force at a jump is taken this share of the length towards the to node.
NUDGE = 1e-12
Equation = dict[int, Number]  # by unknown
_NONE: Vector = [0.0] * 3


def just_beyond(x: Number, length: Number) -> Number:
    """Towards the to node, but inside the member."""
    return NUDGE * length if is_zero(x) else least(x + NUDGE * length, (1 - NUDGE) * length)


class EquilibriumSheet:
    """Rows of (node × 6) equations are free, held, or `stray`: in a direction where nothing should act.

    The columns of `loads`, `forces` and `reactions` are the states, and then a unit value of each redundant.
    """

    def __init__(
        self, layout: MembersSheet, loading: LoadingSheet, redundants: tuple[Redundant, ...]
    ) -> None:
        self.layout, self.model, self.statics = layout, layout.model, layout.structure.statics
        self.page = Page.of_results("Equilibrium", "equilibrium of the joints")
        self.redundants = redundants
        self.symbols = [f"X{k + 1}" for k in range(len(self.redundants))]
        self.names = self._unknown_names()
        self._equations = self._joint_equations()
        self._states, self._cases = loading.states, len(loading.cases)
        self._loads = [self._node_loads(state, k >= self._cases) for k, state in enumerate(self._states)]
        self.free, self.held = self.statics.free_rows.tolist(), self.statics.held_rows.tolist()
        acting = {*self._equations, *(row for loads in self._loads[: self._cases] for row in loads)}
        stray = sorted(acting - {*self.free, *self.held})
        self.headers = [Column(state.name) for state in self._states] + [
            Column(f"{x} = 1") for x in self.symbols
        ]
        self._write([*self.free, *self.held, *stray])

    def direction_name(self, row: int) -> str:
        return f"{self.model.nodes.names[row // 6]} {DIRECTIONS[row % 6]}"

    def _unknown_names(self) -> list[Column]:
        members, nodes, unit = self.model.members, self.model.nodes.names, self.layout.unit
        names = {}
        for member, basic in zip(*np.nonzero(self.statics.unknown >= 0), strict=True):
            node = (members.end if basic in (M_TO, MY_TO) else members.start)[member]
            component, at = BASIC_COMPONENTS[basic], "" if basic in (AXIAL, TORQUE) else f" at {nodes[node]}"
            name = f"{COMPONENTS[component]} {members.names[member]}{at}"
            names[self.statics.unknown[member, basic]] = Column(name, unit(force_dimension(component)))
        for unknown, row in zip(
            self.statics.elastic_unknowns.tolist(), self.statics.elastic_rows.tolist(), strict=True
        ):
            names[unknown] = Column(f"R {self.direction_name(row)}", unit(force_dimension(row % 6)))
        return [names[k] for k in range(self.statics.count)]

    def _end_actions(self, member: int, basic: int) -> tuple[Vector, Vector]:
        """The loads on the from and the to node that a unit basic force balances."""
        layout = self.layout
        x, y, z = layout.x[member], layout.y[member], layout.z[member]
        if basic in (AXIAL, TORQUE):
            return (
                ([*_minus(x), *_NONE], [*x, *_NONE])
                if basic == AXIAL
                else ([*_NONE, *_minus(x)], [*_NONE, *x])
            )
        about, across = (z, y) if basic in (M_FROM, M_TO) else (y, _minus(z))
        shear = [part / layout.chord[member] for part in across]
        if basic in (M_FROM, MY_FROM):
            return [*_minus(shear), *_minus(about)], [*shear, *_NONE]
        return [*shear, *_NONE], [*_minus(shear), *about]

    def _joint_equations(self) -> dict[int, Equation]:
        members, statics = self.model.members, self.statics
        if any(share.factor is not None for share in statics.shares):
            raise NotLive("it has a hinged arc in space")
        equations: dict[int, Equation] = defaultdict(dict)
        for member, basic in np.argwhere(statics.unknown >= 0).tolist():
            ends = int(members.start[member]), int(members.end[member])
            for node, action in zip(ends, self._end_actions(member, basic), strict=True):
                for axis, part in enumerate(self.layout.turned(node, action)):
                    if not is_zero(part):
                        equations[6 * node + axis][int(statics.unknown[member, basic])] = part
        for unknown, row in zip(
            statics.elastic_unknowns.tolist(), statics.elastic_rows.tolist(), strict=True
        ):
            equations[row][unknown] = -1.0
        return equations

    def _node_loads(self, state: State, is_probe: bool) -> dict[int, Number]:
        loads: dict[int, Number] = {}
        for node, load in state.nodes.items():
            turned = self.layout.turned(node, load)
            parts = self.layout.within_model(node, turned) if is_probe else turned
            loads |= {6 * node + axis: part for axis, part in enumerate(parts) if not is_zero(part)}
        return loads

    def _release(self, redundant: Redundant) -> tuple[Equation, list[Number]]:
        """A redundant in terms of the unknowns, and what that comes to in each state once it is released."""
        layout, member = self.layout, redundant.member
        if member is not None:
            xi, length = float(redundant.at / layout.structure.geometry.length[member]), layout.length[member]
            side = just_beyond(xi * length, length)
            offsets = [
                state.span_force(member, redundant.component, xi * length, side) for state in self._states
            ]
            return layout.coefficients(member, redundant.component, xi), _minus(offsets)
        assert redundant.node is not None and redundant.direction is not None
        row, sign = 6 * redundant.node + redundant.direction.axis, float(redundant.direction.sign)
        if row not in self.held:
            spring = int(self.statics.elastic_unknowns[self.statics.elastic_rows == row][0])
            return {spring: sign}, [0.0] * len(self._states)
        equation = {unknown: sign * part for unknown, part in self._equations[row].items()}
        return equation, [sign * loads.get(row, 0.0) for loads in self._loads]

    def _write(self, rows: list[int]) -> None:
        count, free, degree = self.statics.count, len(self.free), len(self.redundants)
        releases = [self._release(redundant) for redundant in self.redundants]
        labels = [self.direction_name(row) for row in rows]
        equations = [self._equations.get(row, {}) for row in rows]
        loads = [[each.get(row, 0.0) for each in self._loads] + [0.0] * degree for row in rows]
        labels[free:free] = self.symbols
        equations[free:free] = [equation for equation, _ in releases]
        loads[free:free] = [
            [*offsets, *np.eye(degree)[k].tolist()] for k, (_, offsets) in enumerate(releases)
        ]
        roles = ["free"] * free + ["release"] * degree + ["support"] * len(self.held)
        roles += ["check only"] * (len(labels) - len(roles))

        def table(
            title: str, note: str, headers: Sequence[Column], body: Sequence[Sequence[Number]]
        ) -> Cells:
            grid = self.page.table(title, len(labels), note)
            grid.labels("Equation", labels)
            grid.labels("Role", roles)
            return grid.matrix(headers, zip(*body, strict=True))

        self.matrix = table(
            "The equations B q = p",
            "A column holds the joint loads that a unit value of one unknown force q balances, in the axes "
            f"of the joint's support. The first {count} rows are solved, and the support rows then give the "
            "reactions." + " A release row says what a redundant is in terms of q." * bool(degree),
            [Column(name.header) for name in self.names],
            [[equation.get(k, 0.0) for k in range(count)] for equation in equations],
        )
        note = "Q is the unit load for a deflection in Find." + " X is a redundant." * bool(degree)
        self.loads = table("The joint loads p", note, self.headers, loads)
        self.inverse = inverse(self.matrix.rows(0, count))
        where = " in the released structure" * bool(degree)
        grid = self.page.table(f"The forces{where}: q = B⁻¹ p", count)
        grid.labels("Force", map(str, self.names))
        self.forces = grid.array(self.headers, matrix_product(self.inverse, self.loads.rows(0, count)))
        if self.held:
            grid = self.page.table(f"The reactions{where}: B q − p", len(self.held))
            grid.labels("Support", map(self.direction_name, self.held))
            matrix, held_loads = (
                each.rows(count, count + len(self.held)) for each in (self.matrix, self.loads)
            )
            self.reactions = grid.array(self.headers, matrix_product(matrix, self.forces) - held_loads)

    def redundant_names(self) -> list[str]:
        layout = self.layout
        return [
            str(
                Column(
                    redundant_name(layout.solution, each), layout.unit(force_dimension(redundant_axis(each)))
                )
            )
            for each in self.redundants
        ]


def _minus(vector: Sequence[Number]) -> Vector:
    return [-part for part in vector]
