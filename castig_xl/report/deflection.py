"""A deflection, worked with a dummy load."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from markupsafe import Markup

from castig_xl.drawing.lettering import symbol_text
from castig_xl.drawing.releases import dummy_scene
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import TERMS, Question
from castig_xl.model.units import ENERGY, Unit
from castig_xl.report import mathml as m
from castig_xl.report import phrases
from castig_xl.report.markup import Block, equations, figures, inline, paragraph, step
from castig_xl.report.mathml import Math
from castig_xl.report.strains import strain_steps
from castig_xl.report.tabular import MOST_ROWS, table_html
from castig_xl.report.theorem import derivative_terms, legend
from castig_xl.working.deflection import Contribution, DeflectionWorking, deflection_working
from castig_xl.working.naming import case_phrase, force_dimension, question_unit
from castig_xl.working.redundants import MOST_REDUNDANTS
from castig_xl.working.segments import Segment
from castig_xl.working.table import Column, Row, Table, in_unit

MOST_ADDENDS = 12  # in a sum that is written out before its total
# A segment that adds nothing takes one line, so there may be more of those than of integrals.
MOST_SEGMENTS = 4 * phrases.MOST_STEPS


def deflection_blocks(solution: Solution, question: Question, case: str | None) -> Iterator[Block]:
    """`case` is the one that the rest of the report is about."""
    working = None
    if 0 < solution.degree <= MOST_REDUNDANTS:
        # A release may have no known order with the point asked about; the whole structure needs none.
        working = phrases.if_decidable(lambda: deflection_working(solution, question, released=True))
    working = working or deflection_working(solution, question)
    yield from _Derivation(working).blocks(case)


class _Derivation:
    def __init__(self, working: DeflectionWorking) -> None:
        self._working, self._solution, question = working, working.solution, working.question
        assert question.direction is not None
        self._turns = question.direction.axis >= 3
        self._unit = question_unit(self._solution.model, question)
        self._dummy = m.symbol(working.dummy[0])
        self._energy = phrases.energy_symbol(self._solution, question.case)
        self._at_zero = m.subscript(
            m.row(m.partial(self._energy, self._dummy), "<mo>|</mo>"), m.chain(self._dummy, m.number(0))
        )

    def blocks(self, case: str | None) -> Iterator[Block]:
        working, solution = self._working, self._solution
        yield self._introduction(case)
        yield figures(dummy_scene(working))
        lines, answer = working.contributions, phrases.movement_symbol(solution, working.question)
        yield equations(m.chain(answer, self._at_zero, derivative_terms(solution, lines, working.dummy[0])))
        if meanings := legend(lines):
            yield paragraph(meanings, kind="note")
        yield from phrases.reactions(working.loaded, [working.unit], [working.dummy])
        written = _is_short(lines)
        if written:
            yield from self._integrals()
        yield from strain_steps(working, working.dummy, self._unit)
        yield table_html(self._table(without_segments=written))
        yield self._result(with_addends=written)
        if _surely_negative(working.answer):
            yield paragraph("The sign is negative, so the movement is against the direction asked for.")
        yield from term_shares(solution, working.term_totals(), self._unit)
        yield from self._energy_in_dummy()

    def _integrals(self) -> Iterator[Markup]:
        lines = self._working.contributions
        values = {id(line.segment): line.value for line in lines if line.segment}
        for stretch in phrases.stretches([line.segment for line in lines if line.segment]):
            yield step(phrases.stretch_heading(stretch[0]), *self._stretch(stretch, values))

    def _result(self, with_addends: bool) -> Markup:
        working, addends = self._working, ""
        parts = [line.value for line in working.contributions if line.value != 0]
        if with_addends and 1 < len(parts) <= MOST_ADDENDS:
            addends = m.total(m.expression(in_unit(value, self._unit)) for value in parts)
        answer = phrases.movement_symbol(self._solution, working.question)
        return equations(
            m.chain(answer, addends, phrases.with_decimal(working.answer, self._unit)), result=True
        )

    def _introduction(self, case: str | None) -> Markup:
        working, question, model = self._working, self._working.question, self._solution.model
        kind, dummy = "couple" if self._turns else "force", inline(self._dummy)
        if question.relative_to is None:
            parts = [
                f"Add a dummy {kind} ",
                dummy,
                " at the point and in the direction of the movement wanted. ",
            ]
        else:
            parts = [
                f"Add a pair of equal and opposite dummy {kind}s ",
                dummy,
                ", one at each of the two nodes. ",
            ]
        if working.releases:
            parts.append(
                "The energy is stationary in the redundants, so they can be held at their values while the "
                "released structure alone carries the dummy load. "
            )
        if question.case != case:
            loads = case_phrase(model, question.case).removeprefix(", ")
            parts.append(f"The forces here are those of {loads}. " if loads else "")
        return paragraph(*parts)

    def _stretch(self, stretch: list[Segment], values: dict[int, Value]) -> Iterator[Markup]:
        loads, zero = [self._working.dummy], m.chain(self._dummy, m.number(0))
        for segment in stretch:
            known = phrases.force_equation(segment, loads), phrases.rate_equation(segment, loads)
            if not (segment.rates[0] and segment.force):
                yield equations(*known, phrases.ADDS_NOTHING)
                continue
            yield equations(*known, phrases.stiffness_equation(segment))
            factors = m.product(
                m.factor(segment.force_formula()), m.factor(segment.rate_formula(loads[0][1]))
            )
            value = phrases.quantity(values[id(segment)], self._unit)
            setting = m.row(m.words("With "), zero, m.words(": "))
            yield equations(setting + m.BREAK + m.chain(phrases.segment_integral(segment, factors), value))

    def _table(self, without_segments: bool) -> Table | None:
        """The working's own table, with each bar's force written out with the dummy load in it."""
        working = self._working
        table, dummy = working.table(), working.dummy[0]
        rows: list[tuple[Value, Row]] = []
        parts = []
        for line, row in zip(working.contributions, table.rows, strict=True):
            if line.segment and without_segments:
                continue
            both: Value = line.segment.force_formula([working.dummy]) if line.segment else None
            if line.force is not None and len(rows) < MOST_ROWS:
                both = self._force_with_dummy(line)
            rows.append((both, row))
            parts.append(line.value)
        at, columns = _with_dummy_column(table.columns, symbol_text(dummy))
        if not rows:
            return None
        footer = [
            "Sum",
            *[None] * (len(columns) - 2),
            in_unit(self._solution.algebra.tidy(sum(parts)), self._unit),
        ]
        needless = ("As a fraction", "Distances") if without_segments else ("As a fraction",)
        notes = [note for note in table.notes[1:] if not note.startswith(needless)]
        title = "The other terms" if without_segments else "The terms of the sum"
        return Table.of(title, columns, ([*row[:at], both, *row[at:]] for both, row in rows), [footer], notes)

    def _force_with_dummy(self, line: Contribution) -> Markup:
        units, (dummy, per) = self._solution.model.units, self._working.dummy
        factor = units.of(force_dimension(line.axis)).factor
        rate = in_unit(line.rate, factor / units.of(per).factor)
        return m.typeset(m.linear(in_unit(line.force, factor), [(rate, dummy)]))

    def _energy_in_dummy(self) -> Iterator[Markup]:
        working, units = self._working, self._solution.model.units
        if (coefficients := phrases.if_decidable(working.energy_in_dummy)) is None:
            return
        energy, per = units.of(ENERGY).factor, units.of(working.dummy[1]).factor
        a, b, c = (in_unit(value, energy / per**k) for k, value in enumerate(coefficients))
        square = m.power(self._dummy, m.number(2))
        function = m.total([m.expression(a) if a != 0 else "", m.times(b, self._dummy), m.times(c, square)])
        whole = ", with the dummy load on the whole structure" if working.releases else ""
        slope = m.linear(b, [(2 * c, working.dummy[0])])
        yield step(
            paragraph(
                f"Finding the energy first{whole}, and differentiating afterwards, comes to the same:",
                kind="lead",
            ),
            equations(
                m.chain(self._energy + m.bracketed(self._dummy), function),
                m.chain(m.partial(self._energy, self._dummy), slope),
            ),
        )


def _with_dummy_column(columns: Sequence[Column], dummy: str) -> tuple[int, list[Column]]:
    """Where it goes, which is before F or else after the names, and all the columns."""
    at = next((k for k, column in enumerate(columns) if column.header == "F"), 1)
    widened = [*columns[:at], Column(f"F with {dummy}"), *columns[at:]]
    if columns[at].header == "F":
        widened[at + 1] = replace(columns[at], header=f"F at {dummy} = 0")
    return at, widened


def _is_short(lines: Sequence[Contribution]) -> bool:
    """Whether there are integrals, and few enough to write out."""
    cut = [line.segment for line in lines if line.segment]
    acting = [segment for segment in cut if segment.rates[0]]
    return 0 < len(cut) <= MOST_SEGMENTS and len(acting) <= phrases.MOST_STEPS


def _surely_negative(value: Value) -> bool:
    return bool(value < 0 if isinstance(value, float) else value.is_negative)


def term_shares(solution: Solution, totals: dict[str, Value], unit: Unit) -> Iterator[Markup]:
    """Each energy term beside bending, which says whether it could have been neglected."""
    bending = totals.get("bending", 0)
    others = {term: totals[term] for term in TERMS if term != "bending" and totals.get(term, 0) != 0}
    if bending == 0 or not others:
        return
    maths: list[Math] = []
    for term, value in others.items():
        ratio = solution.algebra.tidy(value / bending)
        share = m.expression(ratio) if getattr(ratio, "free_symbols", None) else _percent(float(ratio))
        parts = m.fraction(*(m.expression(in_unit(v, unit)) for v in (value, bending)))
        maths.append(
            m.chain(
                m.fraction(m.words(term), m.words("bending")), "" if solution.model.exact else parts, share
            )
        )
    yield step(paragraph("The other terms, beside bending:", kind="lead"), equations(*maths))


def _percent(ratio: float) -> Math:
    return m.number(float(f"{100 * ratio:.3g}")) + m.words("%")
