"""The working for a deflection: the unit-load table, which sums to the answer."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from castig_xl.errors import ClosedFormError, OverBudgetError
from castig_xl.mechanics.energy import by_term, mutual_energy
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.energy_parts import ENERGY_PARTS, MEMBER_TERMS, EnergyPart, WorkLine
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import TERMS, Question, Redundant
from castig_xl.model.units import FORCE, LENGTH, Dimension, Unit, times
from castig_xl.working.bars import BarColumns, plain_bars
from castig_xl.working.energy import term_shares
from castig_xl.working.naming import (
    force_dimension,
    free_symbol,
    movement_dimension,
    question_phrase,
    question_unit,
)
from castig_xl.working.segments import MOST_MEMBERS, Segment, segments
from castig_xl.working.table import Column, Table, in_unit


@dataclass
class Contribution(WorkLine):
    """A line with a `segment` is an integral."""

    segment: Segment | None = None

    @property
    def is_whole_member(self) -> bool:
        """An integral of which only the value is shown."""
        return self.part is MEMBER_TERMS and self.segment is None and self.rate is None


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

    @cached_property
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
            return [line for part in ENERGY_PARTS for line in self._lines_of(part)]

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
        with solution.guarded():
            own = mutual_energy(whole, whole) / 2
        return start, self.total, own

    def _lines_of(self, part: EnergyPart) -> list[Contribution]:
        lines = [Contribution(**vars(line)) for line in part.lines(self.loaded, self.unit)]
        if part is not MEMBER_TERMS:
            return lines
        listed = {line.member for line in lines}
        detailed = (~plain_bars(self.loaded, self.unit)).sum() <= MOST_MEMBERS
        for member in range(len(self.solution.model.members.names)):
            if member not in listed:
                lines += self._integrals(member, detailed)
        return sorted(lines, key=attrgetter("member"))

    def _integrals(self, member: int, detailed: bool) -> list[Contribution]:
        """One for each segment if that can be done, and otherwise one for each term."""
        name, tidy = self.solution.model.members.names[member], self.solution.algebra.tidy
        if detailed and (found := self._segments(member)) is not None:
            return [
                Contribution(MEMBER_TERMS, name, s.term, s.integral(s.force, s.rates[0]), member, segment=s)
                for s in found
            ]
        terms = zip(TERMS, self.member_terms[member], strict=True)
        return [
            Contribution(MEMBER_TERMS, name, term, tidy(value), member) for term, value in terms if value != 0
        ]

    def _segments(self, member: int) -> list[Segment] | None:
        try:
            return segments(self.solution, self.loaded, [self.unit], [member])
        except OverBudgetError:
            raise
        except ClosedFormError:
            return None  # the loads have no known order among themselves, but each has one with Q

    def table(self, unit: Unit | None = None) -> Table:
        model, lines = self.solution.model, self.contributions
        unit = unit or question_unit(model, self.question)
        bars = BarColumns(self.solution)
        has_integrals = any(line.segment or line.is_whole_member for line in lines)
        names_terms = has_integrals or len({line.term for line in lines}) > 1
        with self.solution.guarded():
            rows = [self._row(line, bars, unit, names_terms) for line in lines]
        columns = self._columns(bars, unit, has_integrals)
        footer = [["Total", *[None] * (len(columns) - 2), in_unit(self.total, unit)]]
        title = question_phrase(model, self.question)
        title = f"{self.question.name}: {title}" if self.question.name else title[0].upper() + title[1:]
        return Table.of(title, columns, rows, footer, self._notes())

    def _row(self, line: Contribution, bars: BarColumns, unit: Unit, names_terms: bool) -> list[Value]:
        units, per = self.solution.model.units, self.dummy[1]
        limits: tuple[Value, Value] = (None, None)
        term, stiffness, properties = line.term, None, [None] * len(bars.columns)
        if segment := line.segment:
            term, limits, stiffness = f"{term} ({segment.symbol})", segment.limits(), segment.stiffness()
            force, rate = segment.force_formula(), segment.rate_formula(per)
        else:
            measure = units.of(force_dimension(line.axis))
            force = in_unit(line.force, measure)
            rate = in_unit(line.rate, measure.factor / units.of(per).factor)
            if line.member is not None and term == "axial" and line.rate is not None:
                properties = bars.cells(line.member)
        movement = in_unit(line.movement, units.of(movement_dimension(line.axis)))
        where = [line.owner, term if names_terms else None, *limits]
        return [*where, force, rate, *properties, stiffness, movement, in_unit(line.value, unit)]

    def _columns(self, bars: BarColumns, unit: Unit, has_integrals: bool) -> list[Column]:
        units, lines, (dummy, per) = self.solution.model.units, self.contributions, self.dummy
        force, length = units.of(FORCE).name, units.of(LENGTH).name
        force_and_length = f"{force}, {length}" if units.given else ""
        if has_integrals or any(line.axis >= 3 for line in lines):
            # A column that holds forces and moments has no one unit.
            force_unit, rate_unit, movement_unit = force_and_length, "", ""
        else:
            force_unit, rate_unit, movement_unit = force, units.of(times(FORCE, per, -1)).name, length
        return [
            Column("Member"),
            Column("Term"),
            Column("From", self._unit_of_limits()),
            Column("To", self._unit_of_limits()),
            Column("F", force_unit),
            Column(f"∂F/∂{dummy}", rate_unit),
            *bars.columns,
            Column("Stiffness", force_and_length),
            Column("Movement", movement_unit),
            Column(self._product_header(has_integrals), unit.name),
        ]

    def _unit_of_limits(self) -> str:
        units = self.solution.model.units
        names = [units.of(LENGTH).name]
        if units.given and any(line.segment and line.segment.rod.curved for line in self.contributions):
            names.append("rad")
        return " or ".join(filter(None, names))

    def _product_header(self, has_integrals: bool) -> str:
        """The formula, where one serves every line."""
        if any(line.term not in TERMS for line in self.contributions):
            return "Product"
        dummy = self.dummy[0]
        return f"∫ F·∂F/∂{dummy} ds/stiffness" if has_integrals else f"F·∂F/∂{dummy}·L/AE"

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
        if any(line.is_whole_member for line in lines):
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
