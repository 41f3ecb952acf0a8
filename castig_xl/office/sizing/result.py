"""A sized design, as tables and as JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Indices, Value
from castig_xl.model.model import Kind, member_property
from castig_xl.model.units import AREA
from castig_xl.office.sizing.limits import design_cases
from castig_xl.office.sizing.starting import MADE_UP
from castig_xl.office.sizing.variables import Variables
from castig_xl.office.sizing.verdicts import checks_table
from castig_xl.office.weight import has_density, member_weights, weight_unit
from castig_xl.working.table import Column, Table, in_unit

AT_BOUND = 1e-5  # the search nears a bound from inside, and ends about this close to it
NOTICE = (
    "This is no code check. It ignores buckling, connections and fatigue: check every member in "
    "compression or bending against your design code."
)


@dataclass(frozen=True)
class Sizing:
    """`solution` is the solver's own analysis of the design. `choice` is each variable's row of Sections."""

    before: Solution
    solution: Solution
    variables: Variables
    least: Array
    choice: Indices | None = None
    proved: bool = False

    @property
    def weight(self) -> float:
        """Σ density × A × L, in SI. It is the volume in a model without densities."""
        return _total(member_weights(self.solution.structure))

    @property
    def areas(self) -> dict[str, float]:
        model = self.solution.model
        areas = zip(model.members.names, member_property(model, "A").tolist(), strict=True)
        return {name: area for name, area in areas if np.isfinite(area)}

    @property
    def sections(self) -> dict[str, str]:
        model, variables = self.solution.model, self.variables
        if self.choice is None or model.sections is None:
            return {}
        chosen = zip(variables.members, self.choice[variables.owner], strict=True)
        return {model.members.names[member]: model.sections.names[section] for member, section in chosen}

    @property
    def warnings(self) -> list[str]:
        return [str(warning) for warning in self.solution.warnings(*design_cases(self.solution.model))]

    @property
    def notes(self) -> list[str]:
        model, variables, notes = self.solution.model, self.variables, [NOTICE]
        names, area = model.members.names, member_property(model, "A")
        if not has_density(model):
            notes.append("No density is given, so the weight is the volume.")
        kept = np.setdiff1d(np.flatnonzero(model.members.kind != Kind.SPRING), variables.members)
        if len(kept):
            notes.append(
                f"Left as typed: {listed(names[m] for m in kept)}. Sizing takes uniform members that have E, "
                "and beams only from a Sections table."
            )
        unbounded = (variables.least == 0)[variables.owner]
        vanishing = variables.members[
            unbounded & (area[variables.members] < 1e3 * self.least[variables.owner])
        ]
        if len(vanishing):
            notes.append(
                f"The area of {listed(names[m] for m in vanishing)} has dwindled to next to nothing. "
                "Give a practical A min."
            )
        if self.proved:
            notes.append("Every lighter choice of sections was analysed, and fails.")
        elif self.choice is not None or self.solution.degree:
            notes.append("This is the lightest design found; that none is lighter is not proved.")
        return notes

    def design_table(self) -> Table:
        model, sections = self.solution.model, self.sections
        size, heft = model.units.columns.get("A") or model.units.of(AREA), weight_unit(model)
        old_areas, old_weights = self._as_typed()
        areas, weights = member_property(model, "A"), member_weights(self.solution.structure)
        groups, bounds = model.members.groups or [""] * len(areas), self._bounds_reached()

        def area_cell(area: float) -> Value:
            return in_unit(area, size) if np.isfinite(area) else None

        rows = [
            [
                name,
                groups[m] or None,
                sections.get(name),
                area_cell(old_areas[m]),
                area_cell(areas[m]),
                bounds.get(m),
                in_unit(old_weights[m], heft),
                in_unit(weights[m], heft),
            ]
            for m, name in enumerate(model.members.names)
        ]
        word = "Weight" if has_density(model) else "Volume"
        columns = [
            Column("Member"),
            Column("Group"),
            Column("Section"),
            Column("A before", size.name),
            Column("A", size.name),
            Column("At"),
            Column(f"{word} before", heft.name),
            Column(word, heft.name),
        ]
        comparable = all(
            (old is None) == (new is None) for old, new in zip(old_weights, weights, strict=True)
        )
        old_total = in_unit(_total(old_weights), heft) if comparable else None
        footer = ["Total", *[None] * 5, old_total, in_unit(self.weight, heft)]
        return Table.of("The lightest design", columns, rows, [footer], self.notes)

    def _as_typed(self) -> tuple[Array, list[Value]]:
        """The areas and weights before sizing, less those that were made up to start from."""
        made_up = np.isfinite(member_property(self.before.model, MADE_UP))
        areas = np.where(made_up, np.nan, member_property(self.before.model, "A"))
        weights = zip(member_weights(self.before.structure), made_up, strict=True)
        return areas, [None if unknown else weight for weight, unknown in weights]

    def _bounds_reached(self) -> dict[int, str]:
        variables, areas, reached = self.variables, member_property(self.solution.model, "A"), {}
        for member, variable in zip(variables.members.tolist(), variables.owner, strict=True):
            near = AT_BOUND * areas[member]
            if abs(areas[member] - variables.least[variable]) < near:
                reached[member] = "A min"
            elif abs(areas[member] - variables.most[variable]) < near:
                reached[member] = "A max"
        return reached

    def limits_table(self) -> Table:
        return checks_table(self.solution, "Limits, on re-analysis of the lightest design")

    def tables(self) -> list[Table]:
        return [self.design_table(), self.limits_table()]

    def to_json(self) -> dict[str, Any]:
        """What `castig size --json` prints. The weight and the areas are SI."""
        table = self.limits_table()
        keys = [column.header.lower() for column in table.columns]
        return {
            "weight": self.weight,
            "areas": self.areas,
            "sections": self.sections,
            "limits": [dict(zip(keys, row, strict=True)) for row in table.rows],
            "notes": self.notes,
            "warnings": self.warnings,
        }


def _total(weights: list[Value]) -> float:
    return float(sum(weight for weight in weights if weight is not None))
