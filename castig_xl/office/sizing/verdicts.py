"""Which limits govern a design or are broken by it, and where, in words and as a table."""

import numpy as np

from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Indices, Value
from castig_xl.model.model import DIRECTIONS, Kind, Model
from castig_xl.model.units import LENGTH, STRESS, Unit
from castig_xl.office.envelopes import UNNAMED
from castig_xl.office.sizing.limits import MET, Allowed, LimitChecks, check
from castig_xl.reading import parse_unit
from castig_xl.working.along import require_numbers
from castig_xl.working.naming import movement_dimension, point_phrase
from castig_xl.working.table import Column, Table, in_unit

GOVERNS = 0.999  # of its limit; sizing leaves a governing quantity just short of it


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
    allowed = Allowed(solution.model)
    checks = check(solution, allowed)
    shown = np.union1d(worst_of_each(checks), np.flatnonzero(checks.ratio >= GOVERNS))
    worst_first = shown[np.argsort(-checks.ratio[shown].round(6), kind="stable")]
    rows = [_row(solution, allowed, checks, k) for k in worst_first]
    columns = [Column(name) for name in ("Quantity", "Where", "Case", "Value", "Limit", "Unit")]
    columns += [Column("Used", share=True), Column("Verdict")]
    return Table.of(title, columns, rows, notes=_notes(solution.model, allowed))


def _row(solution: Solution, allowed: Allowed, checks: LimitChecks, k: int) -> list[Value]:
    model, axis = solution.model, checks.axis[k]
    limit, ratio = model.limits[checks.limit[k]], float(checks.ratio[k])
    unit = _stress_unit(model) if axis < 0 else model.units.of(movement_dimension(axis))
    case = (allowed.cases[checks.case[k]] or UNNAMED) if len(allowed.cases) > 1 else None
    value, bound = in_unit(float(checks.value[k]), unit), in_unit(float(limit.limit), unit)
    where = place_of(solution, checks, k)
    return [limit.quantity, where, case, value, bound, unit.name or None, ratio, _verdict(ratio)]


def _verdict(ratio: float) -> str:
    if ratio > MET:
        return "exceeded"
    return "governs" if ratio >= GOVERNS else "met"


def _notes(model: Model, allowed: Allowed) -> list[str]:
    notes = []
    if len(allowed.cases) > 1:
        notes.append(
            f"A limit without a case holds in each of {listed(name or UNNAMED for name in allowed.cases)}."
        )
    if (allowed.stress[:, model.members.kind == Kind.BEAM] >= 0).any():
        notes.append(
            "A beam's stress is N/A ± M c/I at its outermost fibre. Shear and torsion are not checked."
        )
    return notes


def _stress_unit(model: Model) -> Unit:
    if not model.units.given:
        return model.units.of(STRESS)
    return parse_unit("ksi" if model.units.of(LENGTH).name in ("in", "ft") else "MPa")
