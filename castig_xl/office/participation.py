"""Each member's share of a deflection, and the exact rate at which its section changes it.

With f the forces in the whole structure under the unit load, a member's term is ∫ F f c ds, c being
1/EA, 1/EI and so on. Least work makes the redistribution of forces a second-order effect, so
∂δ/∂A = −term/A in indeterminate structures too. Self-weight adds the member's own weight's part of δ, over A.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.algebra.protocol import given
from castig_xl.mechanics.energy import by_term
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.energy_parts import ENERGY_PARTS, MEMBER_TERMS, imposed_strains
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import MY, TERMS, VZ, Kind, M, N, Question, T, V, member_property
from castig_xl.model.units import AREA, FORCE, FORCE_PER_LENGTH, INERTIA, RIGIDITY, Dimension, Unit
from castig_xl.office.weight import (
    gravity,
    has_density,
    member_weights,
    weight_alone,
    weight_unit,
    weight_work,
)
from castig_xl.working.naming import question_phrase, question_unit
from castig_xl.working.table import Column, Table, in_unit

# What a member may be stiffened by: its dimension, the terms it divides, and what it stands in for.
PROPERTIES: dict[str, tuple[Dimension, list[int], str]] = {
    "A": (AREA, [N, V, VZ], ""),
    "Iz": (INERTIA, [M], ""),
    "Iy": (INERTIA, [MY], ""),
    "J": (INERTIA, [T], ""),
    "EA": (FORCE, [N], "A"),
    "GA": (FORCE, [V, VZ], "A"),
    "EIz": (RIGIDITY, [M], "Iz"),
    "EIy": (RIGIDITY, [MY], "Iy"),
    "GJ": (RIGIDITY, [T], "J"),
    "k": (FORCE_PER_LENGTH, [N], ""),
}


@dataclass(frozen=True)
class _Participant:
    """One row, in SI and untidied."""

    name: str
    group: str | None
    parts: list[Value]  # a member's terms and imposed strains; None for one that does not apply
    total: Value
    weight: Value
    rates: dict[str, Value]


class Participation:
    def __init__(self, solution: Solution, question: Question) -> None:
        self.solution, self.question = solution, question
        self.answer = solution.answer(question)
        self._loaded, self._unit = solution.response(question.case), solution.unit_response(question)
        self._work = MEMBER_TERMS.work(self._loaded, self._unit)
        strains = imposed_strains()
        # A member's columns: its terms, and then each imposed strain.
        self._headers = [*TERMS, *(part.name for part in strains)]
        imposed = (part.work(self._loaded, self._unit) for part in strains)
        self._parts = np.column_stack([by_term(self._work), *imposed])
        self._totals = self._parts.sum(axis=1)
        typical, answer = solution.algebra.floats(self._totals), float(solution.algebra.floats(self.answer))
        # A deflection that is only the rounding of its terms has no shares.
        self._moves = abs(answer) > 1e-11 * np.abs(typical).sum()
        self.shares: Array = typical / answer if self._moves else 0 * typical

    @cached_property
    def sensitivities(self) -> dict[str, list[Value]]:
        """∂δ/∂A and so on, for each member; None where the member has no such property. SI, untidied."""
        structure, model = self.solution.structure, self.solution.model
        springs, found = model.members.kind == Kind.SPRING, {}
        heavy = gravity(structure, self.question.case)
        for name, (_, components, stands_for) in PROPERTIES.items():
            size, effect = member_property(model, name), -self._work[:, components].sum(axis=1)
            counts = np.asarray(structure.compliance[:, components] != 0).any(axis=1) & (
                springs == (name == "k")
            )
            if name == "A" and heavy != 0:
                effect = effect * counts.astype(int) + heavy * weight_work(
                    weight_alone(structure), self._unit
                )
                counts[:] = True
            counts &= given(size) & ~given(member_property(model, stands_for))
            if counts.any():
                rates = np.full(len(size), None)
                rates[counts] = effect[counts] / size[counts]
                found[name] = list(rates)
        return found

    @cached_property
    def _lines(self) -> list[_Participant]:
        structure, members = self.solution.structure, self.solution.model.members
        applies = np.column_stack(
            [by_term((structure.compliance != 0).astype(int)) > 0, self._parts[:, len(TERMS) :] != 0]
        )
        applies[structure.nonlinear, 0] = True
        parts, weights = np.where(applies, self._parts, np.array(None)).tolist(), member_weights(structure)
        groups = members.groups or [""] * len(parts)
        return [
            _Participant(name, groups[m] or None, parts[m], self._totals[m], weights[m], {
                of: rates[m] for of, rates in self.sensitivities.items() if rates[m] is not None
            })
            for m, name in enumerate(members.names)
        ]  # fmt: skip

    def _other_lines(self) -> list[_Participant]:
        """For the parts of the energy that belong to no member."""
        lines, blanks = [], [None] * len(self._headers)
        for part in ENERGY_PARTS:
            if not part.is_per_member:
                works = part.work(self._loaded, self._unit)
                for name, work in zip(part.owners(self._loaded), works, strict=True):
                    lines.append(_Participant(name, None, blanks, np.sum(work), None, {}))
        return lines

    def table(self, unit: Unit | None = None) -> Table:
        with self.solution.guarded():
            return self._table("Member", self._lines, unit)

    def group_table(self, unit: Unit | None = None) -> Table | None:
        """A member without a group is one of its own. None where the model has no groups."""
        if not any(self.solution.model.members.groups):
            return None
        with self.solution.guarded():
            groups: dict[tuple[str | None, str], list[_Participant]] = {}
            for line in self._lines:
                groups.setdefault((line.group, line.group or line.name), []).append(line)
            return self._table("Group", [_together(name, lines) for (_, name), lines in groups.items()], unit)

    def _table(self, kind: str, lines: list[_Participant], unit: Unit | None) -> Table:
        model = self.solution.model
        unit = unit or question_unit(model, self.question)
        lines = [*lines, *self._other_lines()]
        whole = replace(_together("Total", lines), total=self.answer, rates={})
        used = [k for k, part in enumerate(whole.parts) if part is not None]
        used = used if len(used) > 1 else []  # a lone part is the total
        rows = [self._row(line, used, unit) for line in self._ranked(lines)]
        footer = [self._row(whole, used, unit, per_weight=False)]
        phrase = question_phrase(model, self.question)
        title = f"Participation{' of groups' if kind == 'Group' else ''} in "
        title += f"{self.question.name}: {phrase}" if self.question.name else f"the {phrase}"
        return Table.of(title, self._columns(kind, used, unit), rows, footer, self._notes(kind))

    def _ranked(self, lines: list[_Participant]) -> list[_Participant]:
        """The greatest share first. Those that differ only by rounding keep their order."""
        algebra = self.solution.algebra
        typical = algebra.floats(np.array([line.total for line in lines]))
        sense = -1 if algebra.floats(self.answer) < 0 else 1
        typical = typical / (np.abs(typical).max() or 1) * sense
        return [lines[k] for k in np.argsort(-typical.round(12), kind="stable")]

    @cached_property
    def _property_units(self) -> dict[str, Unit]:
        """Each as it was typed."""
        units = self.solution.model.units
        return {name: units.columns.get(name) or units.of(PROPERTIES[name][0]) for name in self.sensitivities}

    @cached_property
    def _weight_unit(self) -> Unit:
        return weight_unit(self.solution.model)

    def _columns(self, kind: str, used: list[int], unit: Unit) -> list[Column]:
        model, weight = self.solution.model, self._weight_unit
        heft = "weight" if has_density(model) else "volume"
        rates = [
            Column(f"∂δ/∂{name if model.space else name.removesuffix('z')}", _per(unit.name, size.name))
            for name, size in self._property_units.items()
        ]
        return [
            Column(kind),
            Column("Group"),
            *(Column(self._headers[k].capitalize(), unit.name) for k in used),
            Column("Contribution", unit.name),
            Column("Share", share=True),
            Column(heft.capitalize(), weight.name),
            Column(f"Share per {heft}", _per("1", weight.name)),
            *rates,
        ]

    def _row(self, line: _Participant, used: list[int], unit: Unit, per_weight: bool = True) -> list[Value]:
        share = line.total / self.answer if self._moves else None
        share_per_weight = None
        if per_weight and share is not None and line.weight:
            share_per_weight = share / in_unit(line.weight, self._weight_unit)
        rates = [
            self._cell(line.rates.get(name), replace(unit, factor=unit.factor / size.factor))
            for name, size in self._property_units.items()
        ]
        return [
            line.name,
            line.group,
            *(self._cell(line.parts[k], unit) for k in used),
            self._cell(line.total, unit),
            self._cell(share),
            self._cell(line.weight, self._weight_unit),
            self._cell(share_per_weight),
            *rates,
        ]

    def _cell(self, value: Value, unit: Unit | None = None) -> Value:
        """Without a unit it is a ratio, and a float unless symbols remain."""
        if value is None:
            return None
        tidied = self.solution.algebra.tidy(value)
        if unit:
            return in_unit(tidied, unit)
        return tidied if getattr(tidied, "free_symbols", None) else float(tidied)

    def _notes(self, kind: str) -> list[str]:
        solution, notes = self.solution, []
        if self._moves:
            notes.append(
                "Stiffen first where the share is greatest for the weight. Stiffening a member whose share "
                "is negative adds to the deflection."
            )
        else:
            notes.append("The deflection is zero, so it has no shares.")
        whose = "every member of the group alike" if kind == "Group" else "that member alone"
        notes.append(f"Each ∂δ/∂ is exact, for a change of that one property in {whose}.")
        if gravity(solution.structure, self.question.case) != 0:
            notes.append("∂δ/∂A includes the change in self-weight.")
        if solution.model.members.varying:
            notes.append("A taper keeps its proportions, and is measured at mid-length.")
        if solution.model.exact:
            notes.append("The ranking is for typical values of the symbols.")
        return notes


def _together(name: str, lines: list[_Participant]) -> _Participant:
    def added(values: list[Value]) -> Value:
        present = [value for value in values if value is not None]
        return sum(present) if present else None

    parts = [added(list(column)) for column in zip(*(line.parts for line in lines), strict=True)]
    rates = {of: added([line.rates.get(of) for line in lines]) for of in PROPERTIES}
    return _Participant(
        name, None, parts, sum(line.total for line in lines), added([line.weight for line in lines]), rates
    )


def _per(above: str, below: str) -> str:
    if not below:
        return ""
    return f"{above}/({below})" if set(below) & set("·*/ ") else f"{above}/{below}"


def participation(solution: Solution, question: Question) -> Participation:
    if question.quantity != "deflection":
        raise CastigError(
            "Participation is of a deflection, a rotation or a drift. Ask for one of those.", question.place
        )
    with solution.guarded(question.place):
        return Participation(solution.asking(question), question)
