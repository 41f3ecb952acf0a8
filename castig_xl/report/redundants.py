"""The redundants, by least work: the released structure and its compatibility equations."""

from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from castig_xl.drawing.lettering import symbol_text
from castig_xl.drawing.releases import released_scene
from castig_xl.errors import ClosedFormError, OverBudgetError
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Value
from castig_xl.model.model import Question
from castig_xl.model.units import FORCE, LENGTH, Unit
from castig_xl.report import mathml as m
from castig_xl.report import phrases
from castig_xl.report.markup import Block, equations, figures, inline, paragraph, step
from castig_xl.report.mathml import Math
from castig_xl.report.strains import strain_steps
from castig_xl.report.tabular import table_html
from castig_xl.report.theorem import derivative_terms, legend
from castig_xl.working.bars import plain_bars
from castig_xl.working.deflection import Contribution, DeflectionWorking
from castig_xl.working.naming import force_dimension, movement_dimension, redundant_axis
from castig_xl.working.redundants import RedundantWorking, redundant_working
from castig_xl.working.segments import Segment
from castig_xl.working.table import Column, Table, in_unit

MOST_WORKED = 3  # redundants whose equations are derived term by term
MOST_IN_TABLES = 8  # redundants that each get a column, which the page must hold
MOST_EQUATIONS = 20  # that are printed at all


def redundant_blocks(solution: Solution, case: str | None) -> Iterator[Block]:
    yield from _LeastWork(redundant_working(solution, case)).blocks()


class _LeastWork:
    def __init__(self, working: RedundantWorking) -> None:
        self._working, self._solution = working, working.solution
        self._names = [name for name, _ in working.symbols]
        self._energy = phrases.energy_symbol(working.solution, working.case)

    def blocks(self) -> Iterator[Block]:
        working, count = self._working, len(self._names)
        yield self._introduction()
        yield figures(released_scene(working))
        if count <= MOST_WORKED:
            yield from self._term_by_term()
        elif count <= MOST_IN_TABLES:
            yield table_html(working.segments_table())
        yield from self._equations()
        units = self._solution.model.units
        values = (
            m.chain(m.symbol(name), phrases.with_decimal(value, units.of(dimension)))
            for (name, dimension), value in zip(working.symbols, working.values, strict=True)
        )
        yield equations(*values, result=True)
        if count <= MOST_IN_TABLES and (count > MOST_WORKED or plain_bars(working.released).any()):
            table = working.forces_table()
            columns = (replace(c, header=self._subscripted(c.header)) for c in table.columns)
            yield table_html(replace(table, columns=tuple(columns)))

    def _subscripted(self, header: str) -> str:
        return " ".join(symbol_text(word) if word in self._names else word for word in header.split(" "))

    def _introduction(self) -> Markup:
        working, count = self._working, len(self._names)
        parts: list[str] = [
            f"Statics leaves {'one force' if count == 1 else f'{count} forces'} undetermined. Release "
            f"{'it' if count == 1 else 'them'}, and let the released structure carry "
            f"{'it as an unknown load' if count == 1 else 'them as unknown loads'}: "
        ]
        for k, (symbol, name) in enumerate(zip(self._names, working.names, strict=True)):
            parts += [
                inline(m.symbol(symbol)),
                f", the {name}" if name.startswith("reaction") else f", {name}",
                "; " if k < count - 1 else ". ",
            ]
        parts += working.values_table().notes[1:]
        return paragraph(*parts)

    def _unit(self, i: int) -> Unit:
        return self._solution.model.units.of(movement_dimension(redundant_axis(self._working.redundants[i])))

    def _in_redundants(self, values: list[Value], unit: Unit) -> Math:
        """An SI constant and its rate for each redundant, as one expression in the model's units."""
        units, (constant, *rates) = self._solution.model.units, values
        terms = zip(rates, self._working.symbols, strict=True)
        shown = ((in_unit(rate, unit.factor / units.of(per).factor), name) for rate, (name, per) in terms)
        return m.linear(in_unit(constant, unit), shown)

    def _movement(self, loaded: Response, i: int) -> DeflectionWorking:
        """The movement at release i is a deflection, with that redundant for its dummy load."""
        question = Question("", "deflection", case=self._working.case)
        return DeflectionWorking(self._solution, question, loaded, self._working.units[i])

    def _term_by_term(self) -> Iterator[Markup]:
        working, single = self._working, len(self._names) == 1
        movements = [self._movement(working.released, i) for i in range(len(self._names))]
        every = [line for movement in movements for line in movement.contributions]
        by = self._names[0] if single else self._names[0].rstrip("1") + "_i"
        yield paragraph(
            "By the theorem of least work, the energy is stationary in each redundant:", kind="lead"
        )
        derivative = m.partial(self._energy, m.symbol(by))
        yield equations(m.chain(derivative, derivative_terms(self._solution, every, by), m.number(0)))
        if meanings := legend(every):
            yield paragraph(meanings, kind="note")
        yield from phrases.reactions(working.released, working.units, working.symbols)
        try:
            found = working.segments()
        except OverBudgetError:
            raise
        except ClosedFormError as error:
            yield paragraph(f"The forces cannot be listed segment by segment. {error}", kind="omitted")
            found = []
        if len(found) > phrases.MOST_STEPS:
            yield table_html(working.segments_table())
        else:
            for stretch in phrases.stretches(found):
                yield step(phrases.stretch_heading(stretch[0]), *self._stretch(stretch))
        for i, movement in enumerate(movements):
            yield from strain_steps(movement, working.symbols[i], self._unit(i))
            yield table_html(self._other_terms(i, [c for c in movement.contributions if not c.segment]))

    def _stretch(self, stretch: list[Segment]) -> Iterator[Markup]:
        loads = self._working.symbols
        for segment in stretch:
            acting = [i for i, rate in enumerate(segment.rates) if rate]
            shown = [0] if len(loads) == 1 else acting  # a lone redundant's rate is shown even if it is zero
            rates = (phrases.rate_equation(segment, loads, i) for i in shown)
            last = phrases.stiffness_equation(segment) if acting else phrases.ADDS_NOTHING
            yield equations(phrases.force_equation(segment, loads), *rates, last)
            for i in acting:
                force = (
                    m.factor(segment.force_formula(loads))
                    if len(loads) == 1
                    else phrases.force_symbol(segment)
                )
                integral = phrases.segment_integral(
                    segment, m.product(force, m.factor(segment.rate_formula(loads[i][1], i)))
                )
                values = [
                    segment.integral(curve, segment.rates[i]) for curve in (segment.force, *segment.rates)
                ]
                worked = m.chain(integral, self._in_redundants(values, self._unit(i)))
                if len(loads) > 1:
                    worked = m.row(m.words("For "), m.symbol(loads[i][0]), m.words(": ")) + m.BREAK + worked
                yield equations(worked)

    def _other_terms(self, i: int, lines: list[Contribution]) -> Table | None:
        """Bars, springs, supports and free strains: each one's part of ∂U/∂X."""
        working, units, name = self._working, self._solution.model.units, symbol_text(self._names[i])
        if not lines:
            return None
        others = [
            {(c.owner, c.term): c for c in self._movement(unit, i).contributions} for unit in working.units
        ]
        only_axial = all(line.term == "axial" for line in lines)
        rows = []
        for line in lines:
            shared = [other.get((line.owner, line.term)) for other in others]
            rows.append([line.owner, None if only_axial else line.term, *self._term_cells(i, line, shared)])
        per = f"{units.of(LENGTH).name}/{units.of(FORCE).name}" if units.given else ""
        columns = [
            Column("Member"),
            Column("Term"),
            Column("F"),
            Column(f"∂F/∂{name}"),
            Column("L/EA or 1/k", per),
        ]
        return Table.of(
            f"Terms of the equation for {name}", [*columns, Column("Product", self._unit(i).name)], rows
        )

    def _term_cells(self, i: int, line: Contribution, shared: list[Contribution | None]) -> list[Value]:
        """Force, rate, flexibility and product. `shared` is this term under each redundant."""
        units = self._solution.model.units
        measure = units.of(force_dimension(line.axis))
        rate = in_unit(line.rate, measure.factor / units.of(self._working.symbols[i][1]).factor)
        force = None
        if line.force is not None:
            force = m.typeset(
                self._in_redundants([line.force, *(c.force if c else 0 for c in shared)], measure)
            )
        if line.term == "law":
            part = m.times(rate, phrases.elongation_under(m.symbol("F"))) or m.number(0)
        else:
            part = self._in_redundants([line.value, *(c.value if c else 0 for c in shared)], self._unit(i))
        return [force, rate, self._bar_flexibility(line), m.typeset(part)]

    def _bar_flexibility(self, line: Contribution) -> Value:
        if line.term != "axial" or line.force is None:
            return None
        structure, units = self._solution.structure, self._solution.model.units
        flexibility = structure.compliance[line.member, AXIAL] * structure.geometry.length[line.member]
        return in_unit(
            self._solution.algebra.tidy(flexibility), units.of(LENGTH).factor / units.of(FORCE).factor
        )

    def _equations(self) -> Iterator[Markup]:
        working, count = self._working, len(self._names)
        if count > MOST_EQUATIONS:
            yield paragraph(f"The {count} compatibility equations are too many to print.", kind="omitted")
            return
        if count > MOST_WORKED:
            lead = (
                "Least work gives a compatibility equation for each redundant: the movement at its release, "
                "from the redundants and from the loads, is the movement that is imposed there."
            )
        else:
            lead = f"Adding up the terms gives the compatibility {'equations' if count > 1 else 'equation'}:"
        maths = []
        for i, name in enumerate(self._names):
            flexibilities, gap, imposed = working.shown_equation(i)
            terms = [m.times(f, m.symbol(x)) for f, x in zip(flexibilities, self._names, strict=True)]
            gap, nonlinear = self._laws_apart(i, gap)
            left = m.total([*terms, m.expression(gap) if gap != 0 else "", *nonlinear])
            derivative = m.partial(self._energy, m.symbol(name)) if imposed == 0 else ""
            maths.append(
                equations(m.chain(derivative, left + m.BREAK + m.operator("=") + m.expression(imposed)))
            )
        yield step(paragraph(lead, kind="lead"), maths[0])
        yield from maths[1:]
        for note in working.compatibility_table().notes[1:]:
            if not note.startswith("δ0"):
                yield paragraph(note, kind="note")
        if self._solution.model.members.laws:
            yield paragraph(
                "With each nonlinear member's law for its elongation e, the solution is", kind="lead"
            )

    def _laws_apart(self, i: int, gap: Value) -> tuple[Value, list[Math]]:
        """The gap without the nonlinear members' elongations, and those as functions of the redundants."""
        working, solution = self._working, self._solution
        units, tidy, terms, size = solution.model.units, solution.algebra.tidy, [], gap
        for member in solution.model.members.laws:
            forces = [tidy(response.basic[member, AXIAL]) for response in (working.released, *working.units)]
            rate = in_unit(forces[1 + i], units.of(FORCE).factor / units.of(working.symbols[i][1]).factor)
            gap = tidy(
                gap - in_unit(forces[1 + i] * solution.law_elongation(working.final, member), self._unit(i))
            )
            force = self._in_redundants(forces, units.of(FORCE))
            terms.append(m.times(rate, phrases.elongation_under(force, solution.model.members.names[member])))
        return 0.0 if isinstance(gap, float) and abs(gap) < 1e-12 * abs(size) else gap, terms
