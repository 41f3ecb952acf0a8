"""The working for redundants: releases, flexibilities, compatibility and superposition."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import COMPONENTS, Direction, Redundant
from castig_xl.model.units import FORCE, LENGTH, Dimension
from castig_xl.working.bars import BarColumns, plain_bars
from castig_xl.working.naming import (
    case_phrase,
    force_dimension,
    movement_dimension,
    numbered_symbols,
    redundant_axis,
    redundant_name,
)
from castig_xl.working.segments import MOST_MEMBERS, Segment, segments
from castig_xl.working.table import Column, Table, in_unit

MOST_REDUNDANTS = 50


class TooManyRedundants(CastigError):
    """The table is left out; the answers do not need it."""


@dataclass(frozen=True)
class RedundantWorking:
    """flexibility @ values + gaps = imposed, in tidied SI values.

    For a nonlinear model `flexibility` holds the linear members only, and `gaps` includes the elongations
    of the nonlinear ones at the solution.
    """

    solution: Solution
    case: str | None
    redundants: tuple[Redundant, ...]
    released: Response
    units: tuple[Response, ...]
    final: Response
    flexibility: Array
    gaps: Array
    imposed: Array
    values: Array
    rests_on_rigid_terms: bool

    @cached_property
    def names(self) -> list[str]:
        return [redundant_name(self.solution, redundant) for redundant in self.redundants]

    @cached_property
    def symbols(self) -> list[tuple[str, Dimension]]:
        """X1, X2, ... with their dimensions."""
        letters = islice(numbered_symbols(self.solution, "X"), len(self.redundants))
        return [
            (x, force_dimension(redundant_axis(r))) for x, r in zip(letters, self.redundants, strict=True)
        ]

    def segments(self) -> list[Segment]:
        """Of the members that need integrals: the released forces, with a rate for each redundant."""
        integrated = np.flatnonzero(~plain_bars(self.released))
        return segments(self.solution, self.released, self.units, map(int, integrated))

    def values_table(self) -> Table:
        units = [self.solution.model.units.of(dimension) for _, dimension in self.symbols]
        rows = [
            [symbol, name, in_unit(value, unit), unit.name or None]
            for (symbol, _), name, value, unit in zip(
                self.symbols, self.names, self.values, units, strict=True
            )
        ]
        title = f"Redundants{case_phrase(self.solution.model, self.case)}"
        notes = [f"The degree of indeterminacy is {len(rows)}."]
        if 0 < len(self.solution.model.redundants) < len(rows):
            notes.append("The Redundants table names too few, so the rest were chosen.")
        return Table.of(
            title, [Column("Symbol"), Column("Redundant"), Column("Value"), Column("Unit")], rows, (), notes
        )

    def shown_equation(self, i: int) -> tuple[list[Value], Value, Value]:
        """Row i of the flexibilities, its gap and its imposed movement, in the model's own units."""
        units = self.solution.model.units
        moves = units.of(movement_dimension(redundant_axis(self.redundants[i]))).factor
        row = zip(self.flexibility[i], self.symbols, strict=True)
        flexibilities = [in_unit(value, moves / units.of(per).factor) for value, (_, per) in row]
        return flexibilities, in_unit(self.gaps[i], moves), in_unit(self.imposed[i], moves)

    def compatibility_table(self) -> Table:
        units, rows = self.solution.model.units, []
        for i, (symbol, dimension) in enumerate(self.symbols):
            flexibilities, gap, imposed = self.shown_equation(i)
            value = in_unit(self.values[i], units.of(dimension))
            rows.append([f"{symbol}: {self.names[i]}", *flexibilities, gap, imposed, value])
        notes = ["Each row is ∂U*/∂X = 0, that is Σ f X + δ0 = imposed movement."]
        if units.given:
            notes.append(f"Values are in {units.of(FORCE).name}, {units.of(LENGTH).name} and rad.")
        if self.rests_on_rigid_terms:
            notes.append(
                "These equations leave open a force that only rigid terms determine. It takes its limit as "
                "those terms stiffen together."
            )
        if self.solution.model.members.laws:
            notes.append(
                "δ0 includes the nonlinear members' elongations at the solution, found by iteration."
            )
        flexibility = (Column(f"f for {symbol}") for symbol, _ in self.symbols)
        columns = [Column("Redundant"), *flexibility, Column("δ0"), Column("Imposed"), Column("X")]
        return Table.of("Compatibility", columns, rows, (), notes)

    def forces_table(self) -> Table:
        """The released structure's forces, those of each unit redundant, and their superposition."""
        solution, model = self.solution, self.solution.model
        responses, units = (self.released, *self.units, self.final), model.units
        pers = [Fraction(1), *(units.of(dimension).factor for _, dimension in self.symbols), Fraction(1)]
        bars, columns = plain_bars(self.released), BarColumns(solution)
        blank, rows = [None] * len(columns.columns), []

        def row(label: str, axis: int, properties: list[Value], values: list[Value]) -> list[Value]:
            unit = units.of(force_dimension(axis))
            shown = (
                in_unit(solution.algebra.tidy(v), unit.factor / per)
                for v, per in zip(values, pers, strict=True)
            )
            return [label, *properties, *shown, unit.name or None]

        with solution.guarded():
            for m, name in enumerate(model.members.names):
                if bars[m]:
                    rows.append(
                        row(f"N in {name}", 0, columns.cells(m), [r.basic[m, AXIAL] for r in responses])
                    )
                    continue
                ends = list(enumerate((model.members.start[m], model.members.end[m])))
                for c in (c for c in (0, 3, 4, 5) if solution.structure.carried[m, c]):
                    for end, node in ends if c > 3 else ends[:1]:
                        label = f"{COMPONENTS[c]} in {name} at {model.nodes.names[node]}"
                        rows.append(row(label, c, blank, [r.end_forces[m, end, c] for r in responses]))
            freedoms = solution.structure.statics.freedoms
            for node, axis in np.argwhere(freedoms.supported):
                label = redundant_name(solution, Redundant(int(node), Direction(int(axis))))
                rows.append(row(label, axis, blank, [r.local_reactions[node, axis] for r in responses]))
        each = (Column(f"{symbol} = 1") for symbol, _ in self.symbols)
        headers = [
            Column("Force"),
            *columns.columns,
            Column("Released"),
            *each,
            Column("Superposed"),
            Column("Unit"),
        ]
        note = "Superposed = released + Σ X × (force for X = 1)."
        return Table.of("Forces in the released structure, and superposed", headers, rows, (), [note])

    def segments_table(self) -> Table | None:
        """M(x) with the redundants still in it. None for a truss, or a model too large to list."""
        if len(self.solution.model.members.names) > MOST_MEMBERS or not (found := self.segments()):
            return None
        with self.solution.guarded():
            rows = [
                [s.name, s.symbol, s.origin, *s.limits(), s.force_formula(self.symbols), s.stiffness()]
                for s in found
            ]
        headers = ("Member", "Force", "Origin", "From", "To", "With the redundants", "Stiffness")
        note = "∂F/∂X is the factor on X. δ0 = Σ ∫ F0 ∂F/∂X ds/stiffness, and f is the same of two factors."
        return Table.of("Forces along the released structure", [*map(Column, headers)], rows, (), [note])


def redundant_working(
    solution: Solution, case: str | None = None, redundants: tuple[Redundant, ...] | None = None
) -> RedundantWorking:
    """With these releases, or else the model's, completed as a textbook would."""
    final = solution.response(case)
    if solution.degree > MOST_REDUNDANTS:
        raise TooManyRedundants(
            f"The table of redundants is left out: there are {solution.degree}, and past {MOST_REDUNDANTS} "
            "it is too large to follow. The answers do not need it: ask for forces and reactions directly."
        )
    with solution.guarded():
        structure, algebra = solution.released(redundants), solution.algebra
        released = structure.carrying(final.action)
        imposed = algebra.zeros(solution.degree)
        for k, redundant in enumerate(structure.redundants):
            if redundant.node is not None and redundant.direction is not None:
                imposed[k] = (
                    final.action.movements[redundant.node, redundant.direction.axis]
                    * redundant.direction.sign
                )
        gaps = structure.gaps(released) + imposed
        for member in solution.model.members.laws:
            stretch = solution.law_elongation(final, member)
            gaps = gaps + [unit.basic[member, AXIAL] * stretch for unit in structure.unit_responses]
        flexibility, values = structure.flexibility, structure.values_in(final)
        if not algebra.exact:
            own = np.sqrt(np.abs(flexibility.diagonal()))
            flexibility = np.where(np.abs(flexibility) > 1e-13 * np.outer(own, own), flexibility, 0.0)
            levers = [
                solution.structure.geometry.typical_length ** (redundant_axis(r) // 3)
                for r in structure.redundants
            ]
            values = np.where(np.abs(values) > 1e-13 * final.force_scale * np.array(levers), values, 0.0)
        return RedundantWorking(
            solution,
            case,
            structure.redundants,
            released,
            tuple(structure.unit_responses),
            final,
            algebra.tidy(flexibility),
            algebra.tidy(gaps),
            algebra.tidy(imposed),
            algebra.tidy(values),
            bool(solution.degree) and structure.rests_on_rigid_terms,
        )
