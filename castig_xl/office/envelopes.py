"""The least and greatest of each result over the combinations, naming the one that governs."""

import numpy as np

from castig_xl.mechanics.member.profile import TIE, Range
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import DIRECTIONS, Model
from castig_xl.model.units import LENGTH, Unit
from castig_xl.office.extremes import POSITIONS, usual_quantities
from castig_xl.working.along import along_members, require_numbers
from castig_xl.working.naming import force_dimension
from castig_xl.working.ordinates import DIVISIONS, Run, ordinates_of, quantity_dimension, quantity_name, shown
from castig_xl.working.results import supported_directions
from castig_xl.working.table import Column, Table

UNNAMED = "(no case)"


def enveloped(model: Model) -> list[str]:
    """The combinations or, where there are none, the cases."""
    return list(model.loads.combinations or model.loads.cases)


def envelope_tables(solution: Solution) -> list[Table]:
    return [member_envelope(solution), reaction_envelope(solution)]


def member_envelope(solution: Solution, members: Run = None) -> Table:
    require_numbers(solution, "Envelopes")
    model, quantities = solution.model, usual_quantities(solution)
    cases, length = enveloped(model), model.units.of(LENGTH)
    alongs = (along_members(solution, case) for case in cases)
    ranges = [{quantity: along.profile(quantity).range for quantity in quantities} for along in alongs]
    columns = []
    for quantity, having in quantities.items():
        unit = model.units.of(quantity_dimension(quantity))
        cells = _governing_cells([of[quantity] for of in ranges], cases, unit, length)
        columns.append((quantity_name(quantity), unit.name or None, having, cells))
    rows = [
        [model.members.names[member], name, unit_name, *(column[member] for column in cells)]
        for member in (range(len(model.members.names)) if members is None else members)
        for name, unit_name, having, cells in columns
        if having[member]
    ]
    headers = [Column("Member"), Column("Quantity"), Column("Unit")]
    for name in ("Min", "Max"):
        headers += [Column(name), Column(f"{name} at", length.name), Column(f"{name} in")]
    return Table.of(f"Envelope of {_over(model)}", headers, rows, notes=[POSITIONS])


def _governing_cells(
    ranges: list[Range], cases: list[str], unit: Unit, length: Unit
) -> list[list[float] | list[str]]:
    """From each case's range: columns of the least value, its place and its case; then of the greatest."""
    least = np.array([[each.least, each.least_at] for each in ranges])
    greatest = np.array([[each.greatest, each.greatest_at] for each in ranges])
    cells: list[list[float] | list[str]] = []
    for extremes, sign in ((least, -1), (greatest, 1)):
        worst = _governing(sign * extremes[:, 0])
        values, places = extremes[worst, :, np.arange(len(worst))].T
        cells += [shown(values, unit), shown(places, length), _named(cases, worst)]
    return cells


def reaction_envelope(solution: Solution) -> Table:
    require_numbers(solution, "Envelopes")
    model, rows = solution.model, []
    cases = enveloped(model)
    reactions = np.array([solution.response(case).reactions for case in cases])
    for node, axis in np.argwhere(supported_directions(solution)):
        unit = model.units.of(force_dimension(axis))
        cells = [column[0] for column in _bounds(reactions[:, node, axis, None], cases, unit)]
        rows.append([model.nodes.names[node], DIRECTIONS[axis], unit.name or None, *cells])
    headers = [Column(name) for name in ("Node", "Direction", "Unit", "Min", "Min in", "Max", "Max in")]
    return Table.of(f"Reactions: envelope of {_over(model)}", headers, rows)


def envelope_diagram(
    solution: Solution,
    quantity: str,
    members: Run = None,
    divisions: int = DIVISIONS,
    unit: Unit | None = None,
) -> Table:
    require_numbers(solution, "Envelopes")
    model, cases = solution.model, enveloped(solution.model)
    profiles = [along_members(solution, case).profile(quantity) for case in cases]
    found = ordinates_of(solution, profiles, members, divisions)
    unit = unit or model.units.of(quantity_dimension(quantity))
    least, least_in, greatest, greatest_in = _bounds(found.values.reshape(-1, len(cases)).T, cases, unit)
    columns = [Column("Min", unit.name), Column("Max", unit.name), Column("Min in"), Column("Max in")]
    title = f"{quantity_name(quantity)}: envelope of {_over(model)}"
    return found.table(solution, title, columns, [least, greatest, least_in, greatest_in])


def _bounds(values: Array, cases: list[str], unit: Unit) -> list[list[float] | list[str]]:
    """From (cases, results): the least, its case, the greatest and its case."""
    return [
        *(shown(values.min(axis=0), unit), _named(cases, _governing(-values))),
        *(shown(values.max(axis=0), unit), _named(cases, _governing(values))),
    ]


def _governing(values: Array) -> Indices:
    """The first case to reach the greatest value, so that rounding does not choose between equals."""
    return np.asarray((values >= values.max(axis=0) - TIE * np.abs(values).max(axis=0)).argmax(axis=0))


def _named(cases: list[str], chosen: Indices) -> list[str]:
    return [cases[k] or UNNAMED for k in chosen]


def _over(model: Model) -> str:
    return "the combinations" if model.loads.combinations else "the load cases"
