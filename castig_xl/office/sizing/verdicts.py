"""Which limits govern a design or are broken by it, and where, in words and as a table."""

import numpy as np

from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.structure import DIRECTIONS, Indices, Kind, Model
from castig_xl.model.units import LENGTH, STRESS, Unit
from castig_xl.office.envelopes import UNNAMED
from castig_xl.office.sizing.limits import MET, Allowed, LimitChecks, check
from castig_xl.reading import parse_unit
from castig_xl.working.along import require_numbers
from castig_xl.working.naming import movement_dimension, point_phrase
from castig_xl.working.table import Column, Table, in_unit

GOVERNS = 0.999


def place_of(solution: Solution, checks: LimitChecks, k: int) -> str:
    """Such as "node B, y" or "AB at 2 m from A"."""
    model, member, axis = solution.model, int(checks.member[k]), checks.axis[k]
    if member < 0:
        where = f"node {model.nodes.names[checks.node[k]]}"
    elif axis < 0 and model.members.kind[member] == Kind.BAR:
        where = f"member {model.members.names[member]}"
    else:
        where = f"member {point_phrase(model, member, float(checks.at[k]))}"
    if (base := model.limits[checks.limit[k]].relative_to) is not None:
        where += f" relative to {model.nodes.names[base]}"
    return where if axis < 0 else f"{where}, {DIRECTIONS[axis]}"


def worst_of_each(checks: LimitChecks) -> Indices:
    """The worst entry for each row of Limits, worst first."""
    order = np.argsort(-checks.ratio.round(9), kind="stable")
    return order[np.sort(np.unique(checks.limit[order], return_index=True)[1])]


def checks_table(solution: Solution, title: str = "Limits") -> Table:
    """Every quantity that is at or over its limit, and the worst under each other limit."""
    require_numbers(solution, "Stresses and deflections against limits")
    model = solution.model
    allowed, rows = Allowed(model), []
    checks = check(solution, allowed)
    listed_entries = np.union1d(worst_of_each(checks), np.flatnonzero(checks.ratio >= GOVERNS))
    for k in listed_entries[np.argsort(-checks.ratio[listed_entries].round(6), kind="stable")]:
        limit, ratio = model.limits[checks.limit[k]], float(checks.ratio[k])
        unit = model.units.of(STRESS if checks.axis[k] < 0 else movement_dimension(checks.axis[k]))
        if checks.axis[k] < 0 and model.units.given:
            unit = _stress_unit(model)
        case = (allowed.cases[checks.case[k]] or UNNAMED) if len(allowed.cases) > 1 else None
        verdict = "exceeded" if ratio > MET else "governs" if ratio >= GOVERNS else "met"
        sizes = (in_unit(float(size), unit) for size in (checks.value[k], limit.limit))
        rows.append(
            [limit.quantity, place_of(solution, checks, k), case, *sizes, unit.name or None, ratio, verdict]
        )
    columns = [Column(name) for name in ("Quantity", "Where", "Case", "Value", "Limit", "Unit")]
    notes = []
    if len(allowed.cases) > 1:
        notes.append(
            f"A limit without a case holds in each of {listed(name or UNNAMED for name in allowed.cases)}."
        )
    if (allowed.stress[:, model.members.kind == Kind.BEAM] >= 0).any():
        notes.append(
            "A beam's stress is N/A ± M c/I at its outermost fibre. Shear and torsion are not checked."
        )
    return Table.of(title, [*columns, Column("Used", share=True), Column("Verdict")], rows, notes=notes)


def _stress_unit(model: Model) -> Unit:
    return parse_unit("ksi" if model.units.of(LENGTH).name in ("in", "ft") else "MPa")
