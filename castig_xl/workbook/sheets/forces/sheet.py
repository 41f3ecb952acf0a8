"""The Forces sheet: the internal forces at the members' stations, then the forces in the restraints.

Each row is a force F with a flexibility w and an imposed deformation e₀, so that it deforms by w F + e₀.
A support is such a row too: its reaction, with w = 1/k or 0, and e₀ = −settlement.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from castig_xl.mechanics.system.structure import SLENDERNESS
from castig_xl.model.model import COMPONENTS, N
from castig_xl.model.units import LENGTH
from castig_xl.workbook.engine.live_values import (
    Cells,
    NotLive,
    Number,
    greatest,
    is_zero,
    matrix_product,
    total,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.equilibrium.sheet import EquilibriumSheet
from castig_xl.workbook.sheets.forces.restraints import Restraint, restraints
from castig_xl.workbook.sheets.forces.stations import StationRun, is_too_steep, station_runs
from castig_xl.workbook.sheets.loading.load_sets import LoadSet
from castig_xl.workbook.sheets.loading.sheet import LoadingSheet
from castig_xl.workbook.sheets.loading.strains import free_deformation
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.workbook.sheets.redundants import RedundantsSheet, ReleasedRows
from castig_xl.working.naming import force_dimension
from castig_xl.working.table import Column

MOST_CELLS = 200_000
_UNIT_LOAD_NOTE = "Under a unit load Q the force is ∂F/∂Q."


class Station(NamedTuple):
    """It lies at x, which is the share xi of its member's length, and stands for a length ds."""

    run: StationRun
    x: Number
    xi: Number
    ds: Number


class ForcesSheet:
    """`final` has a column per load set, and `deformations`, `imposed` and `unknowns` one per case.

    `owners`, `force_names` and `axes` have an entry per row. An axis is a component or a direction.
    """

    def __init__(self, members: MembersSheet, loading: LoadingSheet, equilibrium: EquilibriumSheet) -> None:
        self.members, self.loading, self.equilibrium = members, loading, equilibrium
        self.page = Page.of_results("Forces", "internal forces and deformations")
        solution = members.solution
        rests_on_rigid_terms = bool(solution.degree) and solution.released().rests_on_rigid_terms
        self.runs = station_runs(members, loading, self.page, with_rigid=rests_on_rigid_terms)
        self.is_sampled = any(run.is_sampled for run in self.runs)
        station_count = sum(run.count for run in self.runs)
        self.restraints = restraints(members, first_row=station_count)
        self.count = station_count + len(self.restraints)
        if self.count * len(equilibrium.headers) > MOST_CELLS:
            raise NotLive(f"its table of forces would pass the limit of {MOST_CELLS:,} formulas")
        self._name_rows()

        grid = self._flexibility_table()
        self.stations = self._write_stations(grid)
        self._write_flexibilities(grid)
        cases = loading.cases.values()
        self.imposed = grid.matrix([Column(f"e₀: {case.name}") for case in cases], map(self._imposed, cases))
        rigid_flexibility = self._write_rigid_flexibility(grid) if rests_on_rigid_terms else None

        self.redundants: RedundantsSheet | None = None
        if equilibrium.redundants:
            grid = self._write_indeterminate_forces(rigid_flexibility)
        else:
            grid = self._write_determinate_forces()
        self._write_deformations(grid)

    def working_restraints(self, case: int) -> list[Restraint]:
        """Those that yield, or can be moved, in this case."""
        is_still = self.flexibility.vacant[:, 0] & self.imposed.vacant[:, case]
        return [restraint for restraint in self.restraints if not is_still[restraint.row]]

    def faults(self) -> Iterator[tuple[str, Number]]:
        """Each thing that an edit could make wrong, with a formula that is not zero once it has."""
        members = self.members
        yield from self.loading.faults
        # Members that share a row of Sections find the same faults in it.
        yield from dict(fault for properties in members.properties for fault in properties.faults()).items()
        for run in self.runs:
            if (run.member, run.component) in members.model.members.tapers:
                name = f"{members.names[run.member]}, {COMPONENTS[run.component]}"
                yield (
                    f"{name}: the taper is too steep for its stations; run castig solve on this file",
                    is_too_steep([self.flexibility.at(row) for row in run.rows]),
                )

    def _name_rows(self) -> None:
        members = self.members
        rows = [
            (members.names[run.member], COMPONENTS[run.component], run.component)
            for run in self.runs
            for _ in run.rows
        ]
        rows += [(restraint.owner, restraint.symbol, restraint.axis) for restraint in self.restraints]
        self.owners = [owner for owner, _, _ in rows]
        self.axes = [axis for _, _, axis in rows]
        self.force_names = [
            str(Column(symbol, members.unit(force_dimension(axis)))) for _, symbol, axis in rows
        ]

    def _table(self, title: str, *notes: str) -> Grid:
        grid = self.page.table(title, self.count, *notes)
        grid.labels("Member", self.owners)
        grid.labels("Force", self.force_names)
        return grid

    def _length_column(self, grid: Grid, header: str, of_stations: Sequence[Number | None]) -> Cells:
        blanks = [None] * len(self.restraints)
        return grid.column(Column(header, self.members.unit(LENGTH)), [*of_stations, *blanks])

    def _flexibility_table(self) -> Grid:
        notes = [
            "A force F deforms its row by w F + e₀, where e₀ comes from temperature, misfit or settlement."
        ]
        if self.is_sampled:
            notes.append(
                "A force that varies is taken at stations x, each standing for a length ds (Lobatto's rule, "
                "which with three points is Simpson's). For straight uniform members the integrals are then "
                "exact."
            )
        return self._table("Flexibilities and imposed deformations", *notes)

    def _write_stations(self, grid: Grid) -> list[Station]:
        samples = [(run, share, ds) for run in self.runs for share, ds in run.samples()]
        shown = [run.position(share) if run.is_sampled else None for run, share, _ in samples]
        positions = self._length_column(grid, "x", shown)
        lengths = self._length_column(grid, "ds" if self.is_sampled else "L", [ds for _, _, ds in samples])
        stations = []
        for row, (run, share, _) in enumerate(samples):
            length = self.members.length[run.member]
            x = positions.at(row) if run.is_sampled else run.position(share)
            covers_member = is_zero(run.start) and run.end is length
            stations.append(Station(run, x, share if covers_member else x / length, lengths.at(row)))
        return stations

    def _write_flexibilities(self, grid: Grid) -> None:
        stiffnesses = [self._stiffness(station) for station in self.stations]
        stiffnesses += [restraint.stiffness for restraint in self.restraints]
        self.stiffnesses = grid.column(Column("Stiffness"), stiffnesses)
        extents = [self._extent(station) for station in self.stations] + [1.0] * len(self.restraints)
        flexibilities = [
            0.0 if is_zero(stiffness) else extent / stiffness
            for extent, stiffness in zip(extents, self.stiffnesses, strict=True)
        ]
        header = "w = ds / stiffness" if self.is_sampled else "w = L / stiffness"
        self.flexibility = grid.column(Column(header), flexibilities, keep=True)

    def _stiffness(self, station: Station) -> Number | None:
        term = station.run.member, station.run.component
        if term in self.members.model.members.tapers:
            return self.members.stiffness_at(*term, station.xi)
        return self.members.stiffness.get(term)

    def _extent(self, station: Station) -> Number:
        """What a stiffness divides. A spring's k is that of its whole length."""
        member = station.run.member
        return station.ds / self.members.length[member] if self.members.is_spring(member) else station.ds

    def _imposed(self, case: LoadSet) -> list[Number]:
        column = [
            free_deformation(self.members, case, run.member, run.component, xi, ds)
            for run, _, xi, ds in self.stations
        ]
        return column + [restraint.imposed(case) for restraint in self.restraints]

    def _write_rigid_flexibility(self, grid: Grid) -> Cells:
        """The proportions in which the rigid terms stiffen together."""
        weights: list[Number] = []
        for run, _, _, ds in self.stations:
            if not self.members.structure.rigid[run.member, run.component]:
                weights.append(0.0)
            elif run.component == N:
                weights.append(ds)
            else:
                weights.append(ds * (SLENDERNESS / greatest(self.members.lengths)) ** 2)
        return grid.column(Column("w of rigid terms"), weights + [0.0] * len(self.restraints), keep=True)

    def _forces_table(self, title: str, note: str) -> Grid:
        grid = self._table(title, note)
        self._length_column(grid, "x", [x if run.is_sampled else None for run, x, _, _ in self.stations])
        return grid

    def _write_released_forces(self, grid: Grid) -> Cells:
        headers = self.equilibrium.headers
        return grid.matrix(headers, map(self._released_column, range(len(headers))))

    def _released_column(self, column: int) -> list[Number]:
        """Under one load set, or a unit value of one redundant."""
        equilibrium, load_sets = self.equilibrium, self.loading.load_sets
        unknowns = list(equilibrium.forces.column(column))
        forces = []
        for run, x, xi, _ in self.stations:
            coefficients = self.members.coefficients(run.member, run.component, xi)
            force = total(share * unknowns[unknown] for unknown, share in coefficients.items())
            if column < len(load_sets) and run.member in load_sets[column].spans:
                middle = (run.start + run.end) / 2
                force += load_sets[column].span_force(run.member, run.component, x, middle)
            forces.append(force)
        for restraint in self.restraints:
            if restraint.unknown is not None:
                forces.append(unknowns[restraint.unknown])
            else:
                assert restraint.reaction is not None
                forces.append(equilibrium.reactions.at(restraint.reaction, column))
        return forces

    def _write_determinate_forces(self) -> Grid:
        grid = self._forces_table("Forces and deformations", _UNIT_LOAD_NOTE)
        self.final = self._write_released_forces(grid)
        self.unknowns = self.equilibrium.forces.columns(0, len(self.loading.cases))
        return grid

    def _write_indeterminate_forces(self, rigid_flexibility: Cells | None) -> Grid:
        """The released forces go to the Redundants sheet, and its redundants come back."""
        sets = len(self.loading.load_sets)
        note = "F₀ under each state, with every redundant at 0; then f, under each redundant at 1."
        released = self._write_released_forces(self._forces_table("Forces in the released structure", note))
        rows = ReleasedRows(
            loaded=released.columns(0, sets),
            units=released.columns(sets),
            flexibility=self.flexibility,
            imposed=self.imposed,
            rigid_flexibility=rigid_flexibility,
            axes=self.axes,
        )
        self.redundants = RedundantsSheet(self.equilibrium, rows)
        self.unknowns = self.redundants.unknowns
        grid = self._forces_table("Final forces, F = F₀ + Σ f X, and deformations", _UNIT_LOAD_NOTE)
        superposed = rows.loaded + matrix_product(rows.units, self.redundants.values)
        self.final = grid.array(self.equilibrium.headers[:sets], superposed)
        return grid

    def _write_deformations(self, grid: Grid) -> None:
        headers, columns = [], []
        for index, case in enumerate(self.loading.cases.values()):
            rows = zip(self.flexibility, self.final.column(index), self.imposed.column(index), strict=True)
            headers.append(Column(f"w F + e₀: {case.name}"))
            columns.append([flexibility * force + imposed for flexibility, force, imposed in rows])
        self.deformations = grid.matrix(headers, columns)
