"""The working for a deflection: the unit-load table, which sums to the answer."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from castig_xl.errors import ClosedFormError, OverBudgetError
from castig_xl.mechanics.energy import by_term, support_work
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.structure import DIRECTIONS, TERMS, Array, Question, Redundant, Value
from castig_xl.model.units import FORCE, LENGTH, Dimension, Unit, times
from castig_xl.working.bars import BarColumns, plain_bars
from castig_xl.working.energy import mutual_energy, spring_names, term_shares
from castig_xl.working.naming import (
    force_dimension,
    free_symbol,
    movement_dimension,
    question_phrase,
    question_unit,
)
from castig_xl.working.segments import MOST_MEMBERS, Segment, segments
from castig_xl.working.table import Column, Table, in_unit


@dataclass(frozen=True)
class Contribution:
    """One line of the sum, in SI.

    `term` is one of TERMS, "law", "temperature", "misfit", "elastic support" or "settlement". A line
    with a `segment` is an integral. Otherwise `force` and `rate` (∂force/∂Q) are plain values, where the
    line has them, in the direction or component `axis`; `movement` is what `rate` is multiplied by.
    """

    owner: str
    term: str
    value: Value
    member: int | None = None
    segment: Segment | None = None
    force: Value = None
    rate: Value = None
    movement: Value = None
    axis: int = 0


@dataclass(frozen=True)
class DeflectionWorking:
    """`unit` is the response to Q = 1: of the whole structure, or of the one released at `releases`."""

    solution: Solution
    question: Question
    loaded: Response
    unit: Response
    releases: tuple[Redundant, ...] = ()

    @property
    def answer(self) -> Value:
        return self.solution.answer(self.question)

    @property
    def dummy(self) -> tuple[str, Dimension]:
        """The dummy load's symbol and dimension."""
        assert self.question.direction is not None
        return free_symbol(self.solution, "Q"), force_dimension(self.question.direction.axis)

    @cached_property
    def member_terms(self) -> Array:
        """(members, 4): each member's elastic part by TERMS, untidied. Vectorised, so good for any size."""
        with self.solution.guarded():
            return by_term(self.loaded.elastic_work(self.unit))

    @cached_property
    def contributions(self) -> list[Contribution]:
        with self.solution.guarded():
            return [*self._elastic(), *self._imposed(), *self._supports()]

    @cached_property
    def total(self) -> Value:
        """The sum of the lines as shown."""
        with self.solution.guarded():
            return self.solution.algebra.tidy(sum(line.value for line in self.contributions))

    def term_totals(self) -> dict[str, Value]:
        totals: dict[str, Value] = {}
        for line in self.contributions:
            totals[line.term] = totals.get(line.term, 0) + line.value
        with self.solution.guarded():
            return {term: self.solution.algebra.tidy(value) for term, value in totals.items()}

    def energy_in_dummy(self) -> tuple[Value, Value, Value] | None:
        """(a, b, c) of U* = a + b Q + c Q², in SI; None for a nonlinear model."""
        solution = self.solution
        if solution.model.members.laws:
            return None
        start = solution.answer(Question("", "complementary energy", case=self.question.case))
        whole = solution.unit_response(self.question)
        return start, self.total, mutual_energy(solution, whole, whole) / 2

    def _elastic(self) -> list[Contribution]:
        solution, tidy = self.solution, self.solution.algebra.tidy
        names, laws = solution.model.members.names, solution.model.members.laws
        bars = plain_bars(solution, self.loaded, self.unit)
        forces, rates = self.loaded.basic[:, AXIAL], self.unit.basic[:, AXIAL]
        flexibility = solution.structure.compliance[:, 0] * solution.structure.geometry.length
        detailed = (~bars).sum() <= MOST_MEMBERS
        lines = []
        for member, name in enumerate(names):
            if bars[member] or member in laws:
                force, rate = tidy(forces[member]), tidy(rates[member])
                stretch = tidy(solution.law_elongation(self.loaded, member)) if member in laws else None
                value = tidy(rate * (force * flexibility[member] if stretch is None else stretch))
                term = "axial" if stretch is None else "law"
                lines.append(Contribution(name, term, value, member, None, force, rate, stretch))
            elif detailed and (found := self._segments(member)) is not None:
                lines += [
                    Contribution(name, s.term, s.integral(s.force, s.rates[0]), member, s) for s in found
                ]
            else:
                terms = zip(TERMS, self.member_terms[member], strict=True)
                lines += [
                    Contribution(name, term, tidy(value), member) for term, value in terms if value != 0
                ]
        return lines

    def _segments(self, member: int) -> list[Segment] | None:
        try:
            return segments(self.solution, self.loaded, [self.unit], [member])
        except OverBudgetError:
            raise
        except ClosedFormError:
            return None  # the loads have no known order among themselves, but each has one with Q

    def _imposed(self) -> list[Contribution]:
        solution, action, tidy = self.solution, self.loaded.action, self.solution.algebra.tidy
        if not action.strained:
            return []
        bars, length = plain_bars(solution, self.unit), solution.structure.geometry.length
        lines = []
        causes = zip(("temperature", "misfit"), self.unit.strain_work(action), (0, 2), strict=True)
        for term, work, column in causes:
            imposed = action.imposed[:, :2] if term == "temperature" else action.imposed[:, 2:]
            for m in map(int, np.flatnonzero((imposed != 0).any(axis=1))):
                rate = tidy(self.unit.basic[m, AXIAL]) if bars[m] else None
                stretch = tidy(action.uniform_strains[m, column] * length[m]) if bars[m] else None
                name = solution.model.members.names[m]
                lines.append(Contribution(name, term, tidy(work[m]), m, rate=rate, movement=stretch))
        return lines

    def _supports(self) -> list[Contribution]:
        solution, tidy = self.solution, self.solution.algebra.tidy
        statics, lines = solution.structure.statics, []
        work = support_work(self.loaded, self.unit)
        for k, name in enumerate(spring_names(solution)):
            force, rate = (
                tidy(response.unknowns[statics.springs[k]]) for response in (self.loaded, self.unit)
            )
            give, axis = (
                tidy(force * solution.structure.spring_flexibility[k]),
                int(statics.spring_rows[k] % 6),
            )
            lines.append(
                Contribution(name, "elastic support", tidy(work[k]), None, None, force, rate, give, axis)
            )
        movements = self.loaded.action.movements
        for node, axis in np.argwhere(movements != 0):
            rate, against = tidy(self.unit.local_reactions[node, axis]), tidy(-movements[node, axis])
            name = f"support {solution.model.nodes.names[node]} ({DIRECTIONS[axis]})"
            lines.append(
                Contribution(name, "settlement", tidy(rate * against), None, None, None, rate, against, axis)
            )
        return lines

    def table(self, unit: Unit | None = None) -> Table:
        solution, units = self.solution, self.solution.model.units
        unit = unit or question_unit(solution.model, self.question)
        (dummy, per), lines, bars = self.dummy, self.contributions, BarColumns(solution)
        integrals = any(line.segment or (line.term in TERMS and line.rate is None) for line in lines)
        mixed = integrals or any(line.axis >= 3 for line in lines)
        several = integrals or len({line.term for line in lines}) > 1
        rows = []
        with solution.guarded():
            for line in lines:
                limits: tuple[Value, Value] = (None, None)
                stiffness, properties = None, [None] * len(bars.columns)
                if segment := line.segment:
                    limits, stiffness = segment.limits(), segment.stiffness()
                    force, rate = segment.force_formula(), segment.rate_formula(per)
                else:
                    measure = units.of(force_dimension(line.axis))
                    force = in_unit(line.force, measure)
                    rate = in_unit(line.rate, measure.factor / units.of(per).factor)
                    if line.member is not None and line.term == "axial" and line.rate is not None:
                        properties = bars.cells(line.member)
                term = f"{line.term} ({segment.symbol})" if segment else line.term
                movement = in_unit(line.movement, units.of(movement_dimension(line.axis)))
                where = [line.owner, term if several else None, *limits]
                rows.append(
                    [*where, force, rate, *properties, stiffness, movement, in_unit(line.value, unit)]
                )
        length = units.of(LENGTH).name
        both = f"{units.of(FORCE).name}, {length}" if units.given else ""
        curved = any(line.segment and line.segment.rod.curved for line in lines)
        reach = " or ".join(filter(None, [length, "rad" if curved and units.given else ""]))
        product = f"∫ F·∂F/∂{dummy} ds/stiffness" if integrals else f"F·∂F/∂{dummy}·L/AE"
        columns = [
            *(Column("Member"), Column("Term"), Column("From", reach), Column("To", reach)),
            Column("F", both if mixed else units.of(FORCE).name),
            Column(f"∂F/∂{dummy}", "" if mixed else units.of(times(FORCE, per, -1)).name),
            *bars.columns,
            Column("Stiffness", both),
            Column("Movement", length if not mixed else ""),
            Column(product if len({line.term for line in lines} - set(TERMS)) == 0 else "Product", unit.name),
        ]
        footer = [["Total", *[None] * (len(columns) - 2), in_unit(self.total, unit)]]
        title = question_phrase(solution.model, self.question)
        title = f"{self.question.name}: {title}" if self.question.name else title[0].upper() + title[1:]
        return Table.of(title, columns, rows, footer, self._notes())

    def _notes(self) -> list[str]:
        dummy, lines = self.dummy[0], self.contributions
        on = "the released structure" if self.releases else "the structure"
        notes = [f"A dummy load {dummy} acts on {on} in the direction asked; F is taken at {dummy} = 0."]
        if any(line.segment for line in lines):
            notes.append("Distances, and angles along arcs, are measured from each member's `from` node.")
        if any(line.movement is not None for line in lines):
            notes.append(
                f"A line with a movement is ∂F/∂{dummy} times it: the free elongation of a bar, the give of "
                "an elastic support, or minus a settlement."
            )
        if any(line.term in TERMS and line.segment is None and line.rate is None for line in lines):
            notes.append("Members are given whole where they are many, or their loads have no known order.")
        return notes + term_shares(self.term_totals(), self.solution)


def deflection_working(
    solution: Solution, question: Question, released: bool | tuple[Redundant, ...] = False
) -> DeflectionWorking:
    """With `released` (True, or a choice of redundants) the unit load acts on the released structure."""
    with solution.guarded(question.place):
        solution = solution.asking(question)
        loaded = solution.response(question.case)
        if released is False or not solution.degree:
            return DeflectionWorking(solution, question, loaded, solution.unit_response(question))
        structure = solution.released(None if released is True else released)
        unit = structure.carrying(solution.unit_action(question))
        return DeflectionWorking(solution, question, loaded, unit, structure.redundants)
