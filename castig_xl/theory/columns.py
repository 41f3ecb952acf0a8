"""Unit load and least work on columns of member forces that were found by hand."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import ANGLE, ENERGY, FORCE, LENGTH, NUMBER, Dimension, Unit
from castig_xl.theory.calculation import Calculation
from castig_xl.theory.compatibility import LOADS, MOVEMENTS, movement_of, read_movements, solve_redundants
from castig_xl.theory.derivative import total
from castig_xl.theory.dimensions import Mismatch
from castig_xl.theory.inputs import Inputs
from castig_xl.theory.ranges import Given, aligned, rows_of
from castig_xl.working.table import Column, Table

# A row is a bar or a shaft, and the unit load a force or a couple.
_UNIT_FORCES = (NUMBER, Dimension(length=-1), LENGTH)
_FLEXIBILITIES = (Dimension(length=1, force=-1), Dimension(length=-1, force=-1))


@dataclass(frozen=True)
class UnitLoad:
    deflection: Value
    table: Table


@dataclass(frozen=True)
class LeastWork:
    """`forces` has one entry for each row given, which is None for a blank row."""

    redundants: list[Value]
    forces: list[Value]
    system: Table


class _Members(NamedTuple):
    rows: list[int]
    forces: list[Expression]
    flexibilities: list[Expression]
    elongations: list[Expression]
    unit_forces: list[list[Expression]]
    stretches: list[Expression]


def unit_load(
    forces: Sequence[Given],
    unit_forces: Sequence[Given],
    flexibilities: Sequence[Given],
    elongations: Sequence[Given] | None = None,
    unit: str | None = None,
) -> UnitLoad:
    """δ = Σ n (F c + e), where c is L/EA, 1/k or L/GJ, and e is a free elongation such as α ΔT L."""
    inputs = Inputs()
    members = _read(inputs, forces, {"unit_forces": unit_forces}, flexibilities, elongations)
    terms = [n * stretch for n, stretch in zip(members.unit_forces[0], members.stretches, strict=True)]
    inputs.agree("the sum over the rows", total(terms), MOVEMENTS)
    shown = {"F": members.forces, "n": members.unit_forces[0], "c": members.flexibilities}
    if elongations is not None:
        shown["e"] = members.elongations
    with inputs.settled() as work:
        is_rotation = inputs.dimension(total(terms)) == NUMBER
        answer_unit = work.unit(ANGLE if is_rotation else LENGTH, unit)
        values = work.array(terms)
        deflection = work.result(values.sum(), answer_unit)
        columns = [Column(name, _common_unit(inputs, work, cells).name) for name, cells in shown.items()]
        product = Column("n (F c + e)" if "e" in shown else "F n c", answer_unit.name)
        cells = [[work.result(cell) for cell in column] for column in shown.values()]
        rows = zip(members.rows, *cells, (work.result(value, answer_unit) for value in values), strict=True)
        footer = [["sum", *[None] * len(shown), deflection]]
        return UnitLoad(deflection, Table.of("Unit load", [Column("row"), *columns, product], rows, footer))


def least_work(
    forces: Sequence[Given],
    unit_force_columns: Sequence[Given],
    flexibilities: Sequence[Given],
    elongations: Sequence[Given] | None = None,
    movements: Sequence[Given] | None = None,
    unit: str | None = None,
) -> LeastWork:
    """Solves Σ nᵢ (c (F + Σ nⱼ Rⱼ) + e) = movementᵢ.

    `unit_force_columns` has a row for each member, and in it the force from each unit redundant.
    """
    grid = rows_of(unit_force_columns)
    count = max(len(grid), *map(_cell_count, (forces, flexibilities, elongations)))
    columns = _unit_columns(grid, count)
    given = {f"unit_force_columns, {label}": cells for label, cells in columns.items()}
    unknowns = [f"[{label}]" for label in columns]  # no typed name can hold a bracket
    inputs = Inputs(None, unknowns, LOADS)
    members = _read(inputs, forces, given, flexibilities, elongations)
    for label, redundant, column in zip(given, unknowns, members.unit_forces, strict=True):
        inputs.agree(f"the work done by {label}", _work_done(symbol(redundant), column, members), ENERGY)
    moved = read_movements(inputs, movements, unknowns)
    with inputs.settled() as work:
        influence = np.array([work.array(column) for column in members.unit_forces])
        flexibility = (influence * work.array(members.flexibilities)) @ influence.T
        gaps, imposed = influence @ work.array(members.stretches), work.array(moved)
        solved = solve_redundants(work, flexibility, imposed - gaps, [f"unit {label}" for label in columns])
        kinds, row_kinds = _kinds(inputs, members, unknowns)
        units = work.units([*kinds, *row_kinds], unit)
        redundants = [work.result(value, units[kind]) for value, kind in zip(solved, kinds, strict=True)]
        final: list[Value] = [None] * count
        totals = work.array(members.forces) + solved @ influence
        for row, value, kind in zip(members.rows, totals, row_kinds, strict=True):
            final[row - 1] = work.result(value, units[kind])
        system = np.column_stack([flexibility, gaps, imposed, solved])
        return LeastWork(redundants, final, _system_table(work, system, kinds))


def _cell_count(given: Given) -> int:
    return sum(map(len, rows_of(given)))


def _unit_columns(grid: list[list[Given]], member_count: int) -> dict[str, list[Given]]:
    """The cells of each redundant, by what a message calls them."""
    if len(grid) == 1 and member_count > 1:  # one redundant, laid out along a row
        grid = rows_of(grid[0])
    width = len(grid[0]) if grid else 0
    return {f"column {k + 1}": [row[k] for row in grid] for k in range(max(width, 1))}


def _work_done(redundant: Expression, unit_forces: list[Expression], members: _Members) -> Expression:
    """By a redundant, through the gap that it and the loads open. Only its units are wanted."""
    terms = zip(unit_forces, members.flexibilities, members.stretches, strict=True)
    return redundant * total(n * (n * c * redundant + stretch) for n, c, stretch in terms)


def _read(
    inputs: Inputs, forces: Given, unit_columns: dict[str, Given], flexibilities: Given, elongations: Given
) -> _Members:
    required = {"forces": forces, "flexibilities": flexibilities, **unit_columns}
    force_cells, flexibility_cells, *unit_cells, free_cells = aligned(
        required, {"elongations": elongations}, one_for_all=True
    )
    real = inputs.column("forces", force_cells, LOADS)
    flexible = [
        inputs.not_negative(f"flexibilities, row {row}", cell, _FLEXIBILITIES, stiffness=True)
        for row, cell in flexibility_cells.items()
    ]
    free = inputs.column("elongations", free_cells, MOVEMENTS)
    virtual = [inputs.column(*named, _UNIT_FORCES) for named in zip(unit_columns, unit_cells, strict=True)]
    stretches = [force * c + e for force, c, e in zip(real, flexible, free, strict=True)]
    for row, stretch in zip(force_cells, stretches, strict=True):
        inputs.agree(f"force × flexibility + elongation in row {row}", stretch, MOVEMENTS)
    return _Members(list(force_cells), real, flexible, free, virtual, stretches)


def _kinds(
    inputs: Inputs, members: _Members, unknowns: Sequence[str]
) -> tuple[list[Dimension], list[Dimension]]:
    """Whether each redundant, and each row, is a force or a moment."""
    redundants = [inputs.dimension(symbol(name)) or FORCE for name in unknowns]
    rows = [_kind_of_row(inputs, members, row, unknowns) for row in range(len(members.rows))]
    return redundants, rows


def _kind_of_row(inputs: Inputs, members: _Members, row: int, unknowns: Sequence[str]) -> Dimension:
    """That of its typed force or, if that is zero, that of what a redundant adds."""
    parts = (column[row] * symbol(name) for column, name in zip(members.unit_forces, unknowns, strict=True))
    return inputs.dimension(members.forces[row]) or next(filter(None, map(inputs.dimension, parts)), FORCE)


def _common_unit(inputs: Inputs, work: Calculation, column: Sequence[Expression]) -> Unit:
    try:
        return work.unit(inputs.dimension(total(column)) or NUMBER)
    except Mismatch:
        return Unit("SI", Fraction(1), NUMBER)


def _system_table(work: Calculation, system: Array, kinds: Sequence[Dimension]) -> Table:
    """In SI, so that each row can be checked as it stands."""
    names = [f"R{k + 1}" for k in range(len(kinds))]
    headers = ["redundant", *(f"f × {name}" for name in names), "gap", "movement", "value", "units"]
    rows = []
    for name, row, kind in zip(names, system, kinds, strict=True):
        units = f"{work.unit(movement_of(kind)).name}; {work.unit(kind).name}" if work.has_units else None
        rows.append([name, *map(work.result, row), units])
    return Table.of("Compatibility", [Column(header) for header in headers], rows)
