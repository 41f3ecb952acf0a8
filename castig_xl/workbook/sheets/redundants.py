"""The Redundants sheet: the compatibility equations of the released structure, and their solution."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from castig_xl.model.arrays import Array
from castig_xl.workbook.engine.live_values import (
    Cells,
    Number,
    inverse,
    matrix_product,
    transposed,
    value_of,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.equilibrium.sheet import EquilibriumSheet, levers
from castig_xl.working.naming import redundant_axis
from castig_xl.working.table import Column

# With a condition number under this, inverting δ loses too few digits to need a correction.
WELL_CONDITIONED = 1e3
# Where all are scaled to be of the order of 1, smaller singular values and entries are only rounding.
LEAST_SINGULAR_VALUE, LEAST_ENTRY = 1e-9, 1e-14


class ReleasedRows(NamedTuple):
    """The released structure, row for row as on the Forces sheet."""

    loaded: Cells  # F₀, a column per load set
    units: Cells  # f, a column per redundant
    flexibility: Cells  # w
    imposed: Cells  # e₀, a column per case
    rigid_flexibility: Cells | None  # only where some forces strain nothing but rigid terms
    axes: Sequence[int]


class RedundantsSheet:
    """`values` has the redundants in each load set, and `unknowns` the joint equations' in each case."""

    def __init__(self, equilibrium: EquilibriumSheet, released: ReleasedRows) -> None:
        self._equilibrium, self.released = equilibrium, released
        self.page = Page.of_results("Redundants", "compatibility, by least work")
        self._cases, self._load_sets = released.imposed.width, released.loaded.width
        self._symbols = [Column(symbol) for symbol in equilibrium.symbols]
        self._headers = equilibrium.headers[: self._load_sets]

        matrix = self._write_flexibility_matrix()
        note = "Δi = Σ fi (w F₀ + e₀): the gap that opens at release i."
        gaps = self._write_gaps(self._table("Gaps Δ in the released structure", note))
        if released.rigid_flexibility is not None:
            matrix, gaps = self._write_limit(matrix, gaps, released.rigid_flexibility)
        grid = self._table("The redundants, X = −δ⁻¹ Δ", "∂U*/∂X = 0 closes every gap: δ X + Δ = 0.")
        self.values = grid.array(self._headers, -matrix_product(inverse(matrix), gaps))
        if released.rigid_flexibility is None and not _is_well_conditioned(matrix.value):
            self.values = self._write_correction(matrix, self.values)
        self.unknowns = self._write_unknowns()

    def _table(self, title: str, note: str) -> Grid:
        grid = self.page.table(title, len(self._symbols), note)
        grid.labels("Redundant", self._equilibrium.symbols)
        grid.labels("Release", self._equilibrium.redundant_names())
        return grid

    def _write_flexibility_matrix(self) -> Cells:
        units, flexibility = self.released.units, self.released.flexibility
        note = "δij = Σ fi w fj: the movement at release i under a unit value of redundant j."
        grid = self._table("Flexibility matrix δ", note)
        return grid.array(self._symbols, matrix_product(transposed(units), flexibility * units))

    def _write_gaps(self, grid: Grid, redundants: Cells | None = None) -> Cells:
        """Imposed deformations belong to the cases alone, so the unit loads have a formula of their own."""
        released = self.released
        groups: list[tuple[int, int, Number]] = [(0, self._cases, released.imposed)]
        if self._load_sets > self._cases:
            groups.append((self._cases, self._load_sets, 0.0))
        parts = []
        for start, stop, imposed in groups:
            forces: Number = released.loaded.columns(start, stop)
            if redundants is not None:
                forces += matrix_product(released.units, redundants.columns(start, stop))
            gaps = matrix_product(transposed(released.units), released.flexibility * forces + imposed)
            parts.append(grid.array(self._headers[start:stop], gaps))
        return Cells(grid.page.name, grid.top, parts[0].left, np.hstack([part.value for part in parts]))

    def _write_limit(self, matrix: Cells, gaps: Cells, rigid_flexibility: Cells) -> tuple[Cells, Cells]:
        units, loaded = self.released.units, self.released.loaded
        note = (
            "δ is singular: some forces strain only rigid terms. They take their limit as those terms "
            "stiffen together. P picks out those forces, so that the equations keep every other value "
            "as it is."
        )
        grid = self._table("Selector P of the forces that only rigid terms determine", note)
        selector = grid.matrix(self._symbols, self._selector(rigid_flexibility).T.tolist())
        selected = matrix_product(selector, transposed(units))
        note = "δ + P Σ fi w fj and Δ + P Σ fi w F₀, with the w of rigid terms."
        grid = self._table("The equations with that limit", note)
        return (
            grid.array(self._symbols, matrix + matrix_product(selected, rigid_flexibility * units)),
            grid.array(self._headers, gaps + matrix_product(selected, rigid_flexibility * loaded)),
        )

    def _selector(self, rigid_flexibility: Cells) -> Any:
        """The projection onto the self-stresses that strain nothing flexible, scaled to the size of δ."""
        equilibrium, released = self._equilibrium, self.released
        length = float(np.mean([value_of(each) for each in equilibrium.members.length]))
        row_levers = levers(released.axes, length)[:, None]
        column_levers = levers(map(redundant_axis, equilibrium.redundants), length)
        flexible = released.flexibility.value * row_levers**2
        rigid = rigid_flexibility.value * row_levers**2

        straining = np.where(flexible > 0, 1.0, 0.0) * (released.units.value / row_levers * column_levers)
        _, sizes, directions = np.linalg.svd(straining, full_matrices=len(straining) < len(column_levers))
        rank = np.count_nonzero(sizes > LEAST_SINGULAR_VALUE)
        idle = directions[rank:]
        projection = idle.T @ idle
        projection[np.abs(projection) < LEAST_ENTRY] = 0
        scale = (flexible.max() or rigid.max()) / rigid.max()
        return scale * projection * column_levers / column_levers[:, None]

    def _write_correction(self, matrix: Cells, values: Cells) -> Cells:
        note = (
            "Inverting δ loses digits to rounding. Closing once more the gaps that X leaves wins them back."
        )
        gaps_left = self._write_gaps(self._table("The gaps that rounding leaves", note), values)
        grid = self._table("The redundants, corrected", "X − δ⁻¹ (the gaps left). These are the values used.")
        return grid.array(self._headers, values - matrix_product(inverse(matrix), gaps_left))

    def _write_unknowns(self) -> Cells:
        forces, cases = self._equilibrium.forces, self._cases
        grid = self.page.table("The unknowns of the joint equations, superposed", len(forces))
        grid.labels("Force", map(str, self._equilibrium.names))
        added = matrix_product(forces.columns(self._load_sets), self.values.columns(0, cases))
        return grid.array(self._headers[:cases], forces.columns(0, cases) + added)


def _is_well_conditioned(matrix: Array) -> bool:
    """Once it is scaled to a diagonal of ones, so that the units of the redundants do not count."""
    scales = np.sqrt(np.abs(matrix.diagonal()))
    return bool(np.linalg.cond(matrix / np.outer(scales, scales)) < WELL_CONDITIONED)
