"""The least and greatest forces and deflections in each member, with their positions."""

from collections.abc import Sequence

import numpy as np

from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Flags
from castig_xl.model.model import COMPONENTS, DIRECTIONS, Kind
from castig_xl.model.units import LENGTH
from castig_xl.working.along import along_members
from castig_xl.working.naming import case_phrase
from castig_xl.working.ordinates import quantity_dimension, quantity_name, shown
from castig_xl.working.table import Column, Table

POSITIONS = (
    "Positions are from each member's `from` node; where a value recurs, the first is given. "
    "A deflection without a direction is the whole movement."
)


def usual_quantities(solution: Solution) -> dict[str, Flags]:
    """Each quantity worth listing, and the members that have it."""
    kind, carried = solution.model.members.kind, solution.structure.carried
    found = {"deflection": kind != Kind.SHAFT, "y": kind == Kind.BEAM}
    found |= {name: carried[:, COMPONENTS.index(name)] for name in ("M", "V", "N", "My", "Vz", "T")}
    twists = np.abs(solution.structure.geometry.x).argmax(axis=1)
    found |= {DIRECTIONS[3 + axis]: (kind == Kind.SHAFT) & (twists == axis) for axis in range(3)}
    return {name: members for name, members in found.items() if members.any()}


def extremes_table(
    solution: Solution, case: str | None = None, members: Sequence[int] | None = None
) -> Table:
    model, along = solution.model, along_members(solution, case)
    length, columns = model.units.of(LENGTH), []
    for quantity, having in usual_quantities(solution).items():
        if along.is_loose(quantity) or (model.lacking and quantity not in COMPONENTS):
            continue
        unit, found = model.units.of(quantity_dimension(quantity)), along.profile(quantity).range
        cells = (
            *(shown(found.largest[0], unit), shown(found.largest[1], length)),
            *(shown(found.least, unit), shown(found.least_at, length)),
            *(shown(found.greatest, unit), shown(found.greatest_at, length)),
        )
        columns.append((quantity_name(quantity), unit.name or None, having, cells))
    rows = [
        [model.members.names[member], name, unit_name, *(column[member] for column in cells)]
        for member in (range(len(model.members.names)) if members is None else members)
        for name, unit_name, having, cells in columns
        if having[member]
    ]
    headers = [Column("Member"), Column("Quantity"), Column("Unit")]
    for name in ("Largest", "Min", "Max"):
        headers += [Column(name), Column(f"{name} at", length.name)]
    return Table.of(f"Extremes{case_phrase(model, case)}", headers, rows, notes=[POSITIONS])
