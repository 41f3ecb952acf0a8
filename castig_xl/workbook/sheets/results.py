"""The Results sheet: the reactions, member forces and displacements of the case shown."""

from collections.abc import Callable, Sequence

import numpy as np

from castig_xl.model.arrays import Flags
from castig_xl.model.model import COMPONENTS, DIRECTIONS
from castig_xl.model.units import Dimension
from castig_xl.workbook.engine.live_values import Number, Vector, total
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.deflections import DeflectionsSheet
from castig_xl.workbook.sheets.equilibrium.sheet import just_beyond
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.working.naming import force_dimension, movement_dimension
from castig_xl.working.results import model_directions, supported_directions
from castig_xl.working.table import Column

_SHOWN = 0  # the first of the cases
_FROM, _TO = 0, 1


class ResultsSheet:
    """`reactions` and `displacements` are by node, and `end_forces` by member and end."""

    def __init__(self, forces: ForcesSheet, deflections: DeflectionsSheet) -> None:
        self._forces, self._members, self._loading = forces, forces.members, forces.loading
        self.page = Page.of_results("Results", "reactions, forces and displacements")
        self._support_rows = {
            (restraint.node, restraint.axis): restraint.row
            for restraint in forces.restraints
            if restraint.is_support
        }
        solution = forces.members.solution
        self.reactions = self._write_node_table(
            "Reactions",
            supported_directions(solution),
            lambda node: self.reaction(_SHOWN, node),
            force_dimension,
        )
        self.end_forces = self._write_member_forces()
        self.displacements = self._write_node_table(
            "Displacements", model_directions(solution), deflections.movement, movement_dimension
        )

    def reaction(self, case: int, node: int) -> Vector:
        """In global axes."""
        rows = [self._support_rows.get((node, axis)) for axis in range(len(DIRECTIONS))]
        local = [0.0 if row is None else self._forces.final.at(row, case) for row in rows]
        return self._members.turned(node, local, -1)

    def internal_force(self, case: int, member: int, component: int, x: Number) -> Number:
        members, length = self._members, self._members.length[member]
        if not members.structure.carried[member, component]:
            return 0.0
        coefficients = members.coefficients(member, component, 1.0 if x is length else x / length)
        unknowns = self._forces.unknowns
        from_ends = total(share * unknowns.at(unknown, case) for unknown, share in coefficients.items())
        from_span = self._loading.load_sets[case].span_force(member, component, x, just_beyond(x, length))
        return from_ends + from_span

    def _write_node_table(
        self, title: str, shown: Flags, values: Callable[[int], Vector], dimension: Callable[[int], Dimension]
    ) -> dict[int, Vector]:
        nodes = np.flatnonzero(shown.any(axis=1)).tolist()
        grid = self.page.table(self._loading.shown.titled(title), len(nodes))
        grid.labels("Node", [self._members.model.nodes.names[node] for node in nodes])
        rows = [
            [part if is_shown else None for part, is_shown in zip(values(node), shown[node], strict=True)]
            for node in nodes
        ]
        return dict(zip(nodes, self._write_six_columns(grid, DIRECTIONS, dimension, rows), strict=True))

    def _write_member_forces(self) -> dict[tuple[int, int], Vector]:
        """A force that is the same all along its member has one line, which names no node."""
        members, model = self._members, self._members.model
        ends: list[tuple[int, int]] = []
        nodes: list[str | None] = []
        for member in range(members.count):
            if members.structure.carried[member].sum() > 1 or member in self._loading.span_loads:
                ends += [(member, _FROM), (member, _TO)]
                nodes += [model.nodes.names[node] for node in members.nodes_of(member)]
            else:
                ends.append((member, _FROM))
                nodes.append(None)
        grid = self.page.table(self._loading.shown.titled("Member forces"), len(ends))
        grid.labels("Member", [members.names[member] for member, _ in ends])
        grid.labels("At", nodes)
        rows = [self._forces_at_end(member, end) for member, end in ends]
        return dict(zip(ends, self._write_six_columns(grid, COMPONENTS, force_dimension, rows), strict=True))

    def _forces_at_end(self, member: int, end: int) -> list[Number | None]:
        x = self._members.length[member] if end == _TO else 0.0
        return [
            self.internal_force(_SHOWN, member, component, x) if is_carried else None
            for component, is_carried in enumerate(self._members.structure.carried[member])
        ]

    def _write_six_columns(
        self,
        grid: Grid,
        names: Sequence[str],
        dimension: Callable[[int], Dimension],
        rows: Sequence[Sequence[Number | None]],
    ) -> list[Vector]:
        headers = [Column(name, self._members.unit(dimension(axis))) for axis, name in enumerate(names)]
        return grid.vectors(headers, rows)
