"""The Forces and Redundants sheets: internal forces at the stations, and the compatibility equations.

Each row is a force F with a flexibility w and an imposed deformation e₀, so that it deforms by w F + e₀.
A support is such a row too: its reaction, with w = 1/k or 0, and e₀ = −settlement.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from castig_xl.mechanics.system.structure import SLENDERNESS
from castig_xl.model.structure import COMPONENTS, M, N
from castig_xl.model.units import LENGTH
from castig_xl.reading.vocabulary.schema import SPRINGS
from castig_xl.workbook.engine.live_values import (
    Cells,
    NotLive,
    Number,
    greatest,
    inverse,
    is_zero,
    matrix_product,
    total,
    transposed,
    value_of,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.equilibrium.sheet import EquilibriumSheet
from castig_xl.workbook.sheets.forces.stations import (
    StationRun,
    is_spring,
    is_too_steep,
    rule,
    stretches,
    weight_of,
)
from castig_xl.workbook.sheets.loading.sheet import LoadingSheet, State
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.workbook.sheets.model.inputs import InputRule
from castig_xl.working.naming import force_dimension, redundant_axis
from castig_xl.working.table import Column

MOST_CELLS = 200_000
WELL_CONDITIONED = 1e3


class Station(NamedTuple):
    stretch: StationRun
    x: Number
    xi: Number
    ds: Number


class ForcesSheet:
    """`final` has a column per state, and `deformations` and `imposed` one per case."""

    def __init__(self, layout: MembersSheet, loading: LoadingSheet, equilibrium: EquilibriumSheet) -> None:
        self.layout, self.loading, self.equilibrium = layout, loading, equilibrium
        self.page = Page.of_results("Forces", "internal forces and deformations")
        self.redundants_page = Page.of_results("Redundants", "compatibility, by least work")
        self._is_limit = bool(layout.solution.degree) and layout.solution.released().rests_on_rigid_terms
        self.stretches = stretches(layout, loading, self.page, self._is_limit)
        statics = layout.structure.statics
        self.supports: list[int] = sorted([*equilibrium.held, *statics.elastic_rows.tolist()])
        self.first_support = sum(stretch.count for stretch in self.stretches)
        self.count = self.first_support + len(self.supports)
        if self.count * len(equilibrium.headers) > MOST_CELLS:
            raise NotLive(f"its table of forces would pass the limit of {MOST_CELLS:,} formulas")
        self._owners = [each for each in self.stretches for _ in each.rows]
        self._write_flexibilities()
        self._write_forces()

    def _grid(self, title: str, *notes: str) -> Grid:
        layout, grid = self.layout, self.page.table(title, self.count, *notes)
        nodes = layout.model.nodes.names
        supports = [f"support {nodes[row // 6]}" for row in self.supports]
        grid.labels("Member", [layout.model.members.names[each.member] for each in self._owners] + supports)
        grid.labels("Force", map(self.force_name, range(self.count)))
        return grid

    def axis(self, row: int) -> int:
        """The component or direction of a row's force."""
        return (
            self._owners[row].component
            if row < self.first_support
            else self.supports[row - self.first_support] % 6
        )

    def force_name(self, row: int) -> str:
        axis = self.axis(row)
        name = COMPONENTS[axis] if row < self.first_support else ("Rx", "Ry", "Rz", "Mx", "My", "Mz")[axis]
        return str(Column(name, self.layout.unit(force_dimension(axis))))

    def _places(self) -> Iterator[tuple[StationRun, float, Number]]:
        for each in self.stretches:
            for point, (place, _) in enumerate(rule(each.count)):
                yield each, place, weight_of(each.count, point, each.end - each.start)

    def _write_flexibilities(self) -> None:
        layout, unit, places = self.layout, self.layout.unit(LENGTH), list(self._places())
        sampled = any(each.count > 1 for each in self.stretches)
        notes = [
            "A force F deforms its row by w F + e₀, where e₀ comes from temperature, misfit or settlement."
        ]
        notes += [
            "A force that varies is taken at stations x, each standing for a length ds (Lobatto's rule, "
            "which with three points is Simpson's). For straight uniform members the integrals are then "
            "exact."
        ] * sampled
        grid, blanks = (
            self._grid("Flexibilities and imposed deformations", *notes),
            [None] * len(self.supports),
        )
        along = [s.end if t == 1 else s.start + t * (s.end - s.start) for s, t, _ in places]
        shown = [x if s.count > 1 else None for x, (s, _, _) in zip(along, places, strict=True)]
        self.positions = grid.column(Column("x", unit), shown + blanks)
        lengths = grid.column(Column("ds" if sampled else "L", unit), [ds for _, _, ds in places] + blanks)
        self.stations = []
        for row, (stretch, t, _) in enumerate(places):
            length = layout.length[stretch.member]
            x = self.positions.at(row) if stretch.count > 1 else along[row]
            whole = is_zero(stretch.start) and stretch.end is length
            self.stations.append(Station(stretch, x, t if whole else x / length, lengths.at(row)))
        self.stiffnesses = grid.column(
            Column("Stiffness"), [*map(self._stiffness, self.stations), *map(self._spring, self.supports)]
        )
        spans = [
            s.ds / layout.length[s.stretch.member] if is_spring(layout, s.stretch.member) else s.ds
            for s in self.stations
        ]
        flexibilities = [
            0.0 if is_zero(stiffness) else span / stiffness
            for span, stiffness in zip(spans + [1.0] * len(blanks), self.stiffnesses, strict=True)
        ]
        self.flexibility = grid.column(
            Column(f"w = {'ds' if sampled else 'L'} / stiffness"), flexibilities, keep=True
        )
        cases = self.loading.cases.values()
        self.imposed = grid.matrix([Column(f"e₀: {case.name}") for case in cases], map(self._imposed, cases))
        if self._is_limit:
            self._limit = grid.column(
                Column("w of rigid terms"),
                [*map(self._limit_weight, self.stations), *[0.0] * len(blanks)],
                keep=True,
            )

    def faults(self) -> Iterator[tuple[str, Number]]:
        """Each thing that an edit could make wrong, with a formula that is not zero once it has."""
        yield from self.loading.faults
        yield from dict(fault for member in self.layout.properties for fault in member.faults()).items()
        members = self.layout.model.members
        for each in self.stretches:
            if (each.member, each.component) in members.tapers:
                name = f"{members.names[each.member]}, {COMPONENTS[each.component]}"
                yield (
                    f"{name}: the taper is too steep for its stations; run castig solve on this file",
                    is_too_steep([self.flexibility.at(row) for row in each.rows]),
                )

    def _stiffness(self, station: Station) -> Number | None:
        key = station.stretch.member, station.stretch.component
        if key in self.layout.model.members.tapers:
            return self.layout.stiffness_at(*key, station.xi)
        return self.layout.stiffness.get(key)

    def _spring(self, row: int) -> Number | None:
        if row in self.equilibrium.held:
            return None
        return self.layout.support_number(row // 6, SPRINGS[row % 6], InputRule.POSITIVE)

    def _limit_weight(self, station: Station) -> Number:
        stretch = station.stretch
        if not self.layout.structure.rigid[stretch.member, stretch.component]:
            return 0.0
        return (
            station.ds
            if stretch.component == N
            else station.ds * (SLENDERNESS / greatest(self.layout.lengths)) ** 2
        )

    def _imposed(self, case: State) -> list[Number]:
        column: list[Number] = []
        for stretch, _, xi, ds in self.stations:
            member = stretch.member
            heat, gradient, misfit = case.strains.get(member, [0.0] * 3)
            properties = self.layout.properties[member]
            if stretch.component == N:
                thermal = 0.0 if is_zero(heat) else properties.get("alpha", xi) * heat
                column.append(thermal * ds + misfit * ds / self.layout.length[member])
            elif stretch.component == M and not is_zero(gradient):
                column.append(properties.get("alpha", xi) * gradient / properties.get("depth", xi) * ds)
            else:
                column.append(0.0)
        return column + [-case.movements[row // 6][row % 6] for row in self.supports]

    def _released_column(self, column: int) -> list[Number]:
        equilibrium, layout, states = self.equilibrium, self.layout, self.loading.states
        forces, unknowns = [], list(equilibrium.forces.column(column))
        for stretch, x, xi, _ in self.stations:
            member, component = stretch.member, stretch.component
            force = total(
                share * unknowns[k] for k, share in layout.coefficients(member, component, xi).items()
            )
            if column < len(states) and member in states[column].spans:
                force += states[column].span_force(member, component, x, (stretch.start + stretch.end) / 2)
            forces.append(force)
        statics = layout.structure.statics
        springs = dict(zip(statics.elastic_rows.tolist(), statics.elastic_unknowns.tolist(), strict=True))
        return forces + [
            unknowns[springs[row]]
            if row in springs
            else equilibrium.reactions.at(equilibrium.held.index(row), column)
            for row in self.supports
        ]

    def _write_forces(self) -> None:
        equilibrium, states, cases = self.equilibrium, len(self.loading.states), len(self.loading.cases)
        headers, degree = equilibrium.headers, len(equilibrium.redundants)
        if degree:
            note = "F₀ under each state, with every redundant at 0; then f, under each redundant at 1."
            grid = self._grid("Forces in the released structure", note)
        else:
            grid = self._grid("Forces and deformations", "Under a unit load Q the force is ∂F/∂Q.")
        self._repeat_positions(grid)
        self.final = self.released = grid.matrix(headers, map(self._released_column, range(len(headers))))
        self.unknowns = equilibrium.forces.columns(0, cases)
        if degree:
            self.units = self.released.columns(states)
            values = self._solve_compatibility()
            grid = self._grid(
                "Final forces, F = F₀ + Σ f X, and deformations", "Under a unit load Q the force is ∂F/∂Q."
            )
            self._repeat_positions(grid)
            self.final = grid.array(
                headers[:states], self.released.columns(0, states) + matrix_product(self.units, values)
            )
            joints = self.redundants_page.table(
                "The unknowns of the joint equations, superposed", len(self.unknowns)
            )
            joints.labels("Force", map(str, equilibrium.names))
            added = matrix_product(equilibrium.forces.columns(states), values.columns(0, cases))
            self.unknowns = joints.array(headers[:cases], self.unknowns + added)
        self.deformations = grid.matrix(
            [Column(f"w F + e₀: {header.header}") for header in headers[:cases]],
            (
                [
                    w * force + e
                    for w, force, e in zip(
                        self.flexibility, self.final.column(k), self.imposed.column(k), strict=True
                    )
                ]
                for k in range(cases)
            ),
        )

    def _repeat_positions(self, grid: Grid) -> None:
        shown = [station.x if station.stretch.count > 1 else None for station in self.stations]
        grid.column(Column("x", self.layout.unit(LENGTH)), [*shown, *[None] * len(self.supports)])

    def _compatibility_table(self, title: str, note: str) -> Grid:
        grid = self.redundants_page.table(title, len(self.equilibrium.symbols), note)
        grid.labels("Redundant", self.equilibrium.symbols)
        grid.labels("Release", self.equilibrium.redundant_names())
        return grid

    def _solve_compatibility(self) -> Cells:
        equilibrium, states = self.equilibrium, len(self.loading.states)
        symbols, headers = [Column(x) for x in equilibrium.symbols], equilibrium.headers[:states]
        across, loaded = transposed(self.units), self.released.columns(0, states)
        note = "δij = Σ fi w fj: the movement at release i under a unit value of redundant j."
        grid = self._compatibility_table("Flexibility matrix δ", note)
        matrix: Any = grid.array(symbols, matrix_product(across, self.flexibility * self.units))
        note = "Δi = Σ fi (w F₀ + e₀): the gap that opens at release i."
        grid = self._compatibility_table("Gaps Δ in the released structure", note)
        gaps = self._gaps(grid, loaded)
        if self._is_limit:
            note = (
                "δ is singular: some forces strain only rigid terms. They take their limit as those terms "
                "stiffen together. P picks out those forces, so that the equations keep every other value "
                "as it is."
            )
            grid = self._compatibility_table("Selector P of the forces that only rigid terms determine", note)
            pull = matrix_product(grid.matrix(symbols, self._selector().T.tolist()), across)
            note = "δ + P Σ fi w fj and Δ + P Σ fi w F₀, with the w of rigid terms."
            grid = self._compatibility_table("The equations with that limit", note)
            matrix = grid.array(symbols, matrix + matrix_product(pull, self._limit * self.units))
            gaps = grid.array(headers, gaps + matrix_product(pull, self._limit * loaded))
        note = "∂U*/∂X = 0 closes every gap: δ X + Δ = 0."
        grid = self._compatibility_table("The redundants, X = −δ⁻¹ Δ", note)
        values = grid.array(headers, -matrix_product(inverse(matrix), gaps))
        own = np.sqrt(np.abs(matrix.value.diagonal()))
        if self._is_limit or np.linalg.cond(matrix.value / np.outer(own, own)) < WELL_CONDITIONED:
            return values
        note = (
            "Inverting δ loses digits to rounding. Closing once more the gaps that X leaves wins them back."
        )
        grid = self._compatibility_table("The gaps that rounding leaves", note)
        left = self._gaps(grid, loaded, values)
        grid = self._compatibility_table(
            "The redundants, corrected", "X − δ⁻¹ (the gaps left). These are the values used."
        )
        return grid.array(headers, values - matrix_product(inverse(matrix), left))

    def _gaps(self, grid: Grid, released: Cells, redundants: Cells | None = None) -> Cells:
        """Imposed deformations belong to the cases alone, so the unit loads have a formula of their own."""
        cases, states, parts = len(self.loading.cases), len(self.loading.states), []
        for start, stop, imposed in ((0, cases, self.imposed), (cases, states, 0.0))[: 1 + (states > cases)]:
            forces: Number = released.columns(start, stop)
            if redundants:
                forces += matrix_product(self.units, redundants.columns(start, stop))
            gaps = matrix_product(transposed(self.units), self.flexibility * forces + imposed)
            parts.append(grid.array(self.equilibrium.headers[start:stop], gaps))
        return Cells(grid.page.name, grid.top, parts[0].left, np.hstack([part.value for part in parts]))

    def _selector(self) -> Any:
        """The projection onto the self-stresses that strain nothing flexible, scaled to the size of δ."""
        length = float(np.mean([value_of(each) for each in self.layout.length]))
        rows = np.array([length if self.axis(row) >= 3 else 1.0 for row in range(self.count)])[:, None]
        columns = np.array(
            [length if redundant_axis(each) >= 3 else 1.0 for each in self.equilibrium.redundants]
        )
        flexible, rigid = (each.value * rows**2 for each in (self.flexibility, self._limit))
        straining = (self.units.value / rows * columns) * (flexible > 0)
        _, sizes, directions = np.linalg.svd(straining, full_matrices=len(straining) < len(columns))
        idle = directions[int((sizes > 1e-9).sum()) :]
        projection = idle.T @ idle
        projection[np.abs(projection) < 1e-14] = 0
        return (flexible.max() or rigid.max()) / rigid.max() * projection * columns / columns[:, None]
