"""A hint for each step of a structure's working."""

from collections.abc import Iterator

from castig_xl.exercises.hinting.applied import Applied, Symbols, real_loads, redundant_loads, unit_loads
from castig_xl.exercises.hinting.layout import Layout, Unknown, joined, spoken
from castig_xl.exercises.hinting.route import Route
from castig_xl.exercises.hinting.rows import Rows, row_name
from castig_xl.exercises.hinting.statics import Statics
from castig_xl.exercises.scheme.columns import ForceColumn, case_tag, question_name
from castig_xl.exercises.scheme.derivation import ENERGIES, Derivation
from castig_xl.exercises.scheme.redundant_choices import choice_id
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.model.model import COMPONENTS, Question

Hints = Iterator[tuple[str, list[str]]]  # by step id

_IMPOSED = {
    "temperature": "Temperature strains a member without force. Multiply the free change in length of {name} "
    "by the axial force that the unit load causes in it. If one face is the warmer, integrate the free "
    "curvature times the unit load's moment too.",
    "misfit": "Multiply the error in the length of {name}, positive if it is too long, by the axial force "
    "that the unit load causes in it.",
    "settlement": "Find the reaction that the unit load causes at {name}, and the work that it does through "
    "that support's movement. The term is that work with its sign reversed.",
}
_OTHER_TERM = "Find the work that the unit load's forces do through this movement."
_CHOICE = (
    "Pick a reaction or an internal force that the structure could lose and still stand. A choice that "
    "leaves a cantilever, a simple span or a simple truss keeps the statics short."
)
_RELEASED_FIRST = (
    "First find the forces in your released structure: {0}0 under the loads alone, and ∂{0}/∂X under each "
    "unit redundant alone."
)
_COUNT = "Count the unknown forces, and take away the number of independent equations of equilibrium."


class WorkingHints:
    """The statics is that of the released structure, where the student has released one."""

    def __init__(self, working: Derivation, symbols: Symbols) -> None:
        self._working, self._method, self._model = working, working.compatibility, working.solution.model
        releases = self._method.first.redundants if self._method else ()
        self._layout = layout = Layout(working.solution, releases)
        self._route = Route(layout)
        self._redundants = dict(zip(self._method.symbols, releases, strict=True)) if self._method else {}
        self._loads = {case: real_loads(layout, case, symbols) for case in working.forces}
        self._rows = Rows(layout, list(self._landmarks()))

    def _landmarks(self) -> Iterator[Applied]:
        for loads in self._loads.values():
            yield from loads
        for question in self._working.unit_loads:
            yield from unit_loads(self._layout, question)
        for symbol, redundant in self._redundants.items():
            at = self._layout.number(redundant.at)
            yield Applied(f"your release for {symbol}", None, redundant.member, at, at)

    def all(self) -> Hints:
        yield "degree", [_COUNT, self._counting()]
        yield from self._force_method()
        for case in self._working.forces:
            yield from self._final_forces(case)
        yield from self._energies()
        for question in self._working.unit_loads:
            yield from self._unit_load(question)
        for question in self._model.questions:
            yield f"answer:{question_name(self._model, question)}", self._answer(question)

    def _counting(self) -> str:
        if len(self._layout.links) == len(self._model.members.names):
            return "Each bar and each reaction is an unknown. Each joint has an equation for each axis."
        return (
            "Set the reactions against the equations of the whole structure. Each hinge adds an equation, "
            "and each closed loop adds the forces at a cut through it."
        )

    def _column(self, column: ForceColumn, loads: list[Applied], *opening: str) -> Hints:
        statics = Statics(self._route, loads)
        for row, item in column.items.items():
            if item.asked:
                yield item.step.id, [*opening, *self._rows.force(statics, row)]

    def _force_method(self) -> Hints:
        if (method := self._method) is None:
            return
        for case, column in method.released.items():
            opening = "Work on your released structure under the real loads, without the redundants."
            yield from self._column(column, self._loads[case], opening)
        force, symbols = self._working.columns.symbol, method.symbols
        first = [] if StepKind.RELEASED in self._working.scheme.kinds else [_RELEASED_FIRST.format(force)]
        for i, (symbol, redundant) in enumerate(self._redundants.items()):
            yield choice_id(i), [_CHOICE]
            pair = "" if redundant.member is None else ", as an equal and opposite pair across the release"
            opening = f"Take the loads off your released structure, and apply a unit {symbol} alone{pair}."
            loads = redundant_loads(self._layout, redundant, f"the unit {symbol}")
            yield from self._column(method.rates[i], loads, opening)
            for j in range(i, len(symbols)):
                other = "itself" if i == j else f"∂{force}/∂{symbols[j]}"
                yield f"flexibility:{i + 1},{j + 1}", first + self._sum(f"∂{force}/∂{symbol} by {other}")
            for case in method.released:
                gap = self._sum(f"{force}0 by ∂{force}/∂{symbol}") + self._imposed(case, f"a unit {symbol}")
                yield f"gap{case_tag(case)}:{i + 1}", first + gap
                yield method.values[case][i].step.id, self._solving(case, symbol)

    def _sum(self, factors: str) -> list[str]:
        rows = self._working.columns.stretches
        if any(isinstance(row, Varying) for row in rows):
            hints = [
                f"Multiply {factors}, divide by the stiffness, and integrate along each segment. Add up."
            ]
        else:
            hints = [f"For each member, multiply {factors} and by its flexibility, L/AE or 1/k. Add up."]
        if any(Unknown(row.member) in self._layout.released for row in rows):
            hints.append("A member that you cut is still a row of the sum.")
        if springs := [row.name for row in rows if row.support]:
            hints.append(f"Count the spring of {joined(springs)} too: the same product, over its stiffness.")
        return hints

    def _imposed(self, case: str | None, cause: str) -> list[str]:
        action, hints = self._working.solution.response(case).action, []
        if action.strained:
            hints.append(f"Add the work that the forces of {cause} do through each thermal strain or misfit.")
        if action.settles:
            hints.append(
                f"If a support that still holds the structure moves, take away the work that the reaction to "
                f"{cause} does there."
            )
        return hints

    def _solving(self, case: str | None, symbol: str) -> list[str]:
        redundant, layout = self._redundants[symbol], self._layout
        if redundant.member is None:
            where = f"at {layout.nodes[redundant.node or 0]}"
        else:
            where = f"across your release in {layout.member_names[redundant.member]}"
        moves = self._working.solution.response(case).action.settles and redundant.member is None
        target = "equals the movement, if any, that is imposed there" if moves else "must vanish"
        hints = [f"Compatibility: the movement along {symbol} {where}, which is ∂U*/∂{symbol}, {target}."]
        if self._model.members.laws:
            hints.append(f"Write each member's elongation from its law, with its force in terms of {symbol}.")
        else:
            hints.append(
                "That movement is the released structure's, plus each redundant times its flexibility."
            )
        if len(self._redundants) > 1:
            hints.append("Write such an equation for each redundant, and solve them together.")
        return hints

    def _final(self, case: str | None) -> Statics:
        extra = (redundant_loads(self._layout, each, symbol) for symbol, each in self._redundants.items())
        return Statics(self._route, [*self._loads[case], *(load for loads in extra for load in loads)])

    def _after_redundants(self, unknown: Unknown | None, hints: list[str]) -> list[str]:
        if unknown in self._layout.released:
            symbol = list(self._redundants)[self._layout.released.index(unknown)]
            return [f"This is the force that you released as {symbol}. Check which way each is positive."]
        known = f"Put {joined(self._redundants)} on your released structure with the loads, and use statics."
        return [known, *hints] if self._redundants else hints

    def _reaction(self, case: str | None, node: int, axis: int) -> list[str]:
        unknown = None if node in self._layout.inclined else Unknown(None, node, axis)
        return self._after_redundants(unknown, self._final(case).reaction(node, axis))

    def _final_forces(self, case: str | None) -> Hints:
        for (node, axis), item in self._working.reactions[case].items():
            if item.asked:
                yield item.step.id, self._reaction(case, node, axis)
        statics = self._final(case)
        for row, item in self._working.forces[case].items.items():
            if not item.asked:
                continue
            if self._method and StepKind.RELEASED in self._working.scheme.kinds:
                terms = joined(f"{symbol} times ∂{row.symbol}/∂{symbol}" for symbol in self._redundants)
                yield item.step.id, [f"Superpose: to {row.symbol}0 in this row, add {terms}."]
                continue
            unknown = Unknown(None, *row.support) if row.support else Unknown(row.member)
            whole = None if isinstance(row, Varying) else unknown
            yield item.step.id, self._after_redundants(whole, self._rows.force(statics, row))

    def _energies(self) -> Hints:
        forces_asked = StepKind.FORCES in self._working.scheme.kinds
        for (quantity, case), terms in self._working.energies.items():
            yield f"total{case_tag(case)}", ["Add the energies of all the rows above."]
            for row, term in zip(self._working.columns.stretches, terms, strict=True):
                first = [] if forces_asked else [f"Find the force in {row_name(row)} first, by statics."]
                yield term.item.step.id, [*first, *self._rows.energy(row, quantity != "energy")]

    def _placing(self, question: Question) -> str:
        loads = joined(load.name for load in unit_loads(self._layout, question))
        on = "your released structure" if self._redundants else "the structure"
        way = "in the direction asked" if question.relative_to is None else "equal and opposite"
        return f"Take the real loads off {on}, and apply only {loads}, {way}."

    def _unit_load(self, question: Question) -> Hints:
        steps, kinds = self._working.unit_loads[question], self._working.scheme.kinds
        yield from self._column(steps.rates, unit_loads(self._layout, question), self._placing(question))
        first = [] if StepKind.UNIT_FORCES in kinds else [self._placing(question)]
        for term in steps.terms:
            if (row := term.item.row) is None:
                hints = [_IMPOSED.get(term.kind, _OTHER_TERM).format(name=spoken("member", term.name))]
            else:
                hints = self._rows.product(row, f"∂{{}}/∂{self._working.scheme.dummy}")
            yield term.item.step.id, [*first, *hints]

    def _answer(self, question: Question) -> list[str]:
        if question.quantity == "deflection":
            return self._deflection(question)
        if question.quantity in ENERGIES:
            return self._energy(question)
        if question.quantity == "reaction" and question.node is not None and question.direction:
            return self._reaction(question.case, question.node, question.direction.axis)
        return self._internal_force(question)

    def _internal_force(self, question: Question) -> list[str]:
        member, layout, statics = question.member or 0, self._layout, self._final(question.case)
        component, name = COMPONENTS.index(question.quantity), layout.member_names[member]
        forces = self._working.forces[question.case].items
        rows = [row for row in forces if (row.member, row.axis) == (member, component)]
        if any(forces[row].asked for row in rows):
            where = ", at the section asked" if isinstance(rows[0], Varying) else ""
            return [f"Read it from your {question.quantity} for {name}{where}."]
        if member in layout.links and not any(isinstance(row, Varying) for row in rows):
            return self._after_redundants(Unknown(member), statics.unknown(Unknown(member)))
        hints = statics.cut(member, component, layout.number(question.at), "at the section asked")
        return self._after_redundants(None, hints)

    def _energy(self, question: Question) -> list[str]:
        stretches, terms = self._working.columns.stretches, self._working.energies
        rows = [
            (row, term.item)
            for row, term in zip(stretches, terms[question.quantity, question.case], strict=True)
            if question.member in (None, row.member)
        ]
        whose = "" if question.member is None else f" of {self._layout.member_names[question.member]}"
        if any(item.asked for _, item in rows):
            return [f"Add the energies of the rows{whose} above."]
        if len(rows) == 1:
            hints = self._rows.energy(rows[0][0], question.quantity != "energy")
        else:
            hints = [f"Find the energy of each part{whose} from its own force and stiffness, and add them."]
        if len(self._loads[question.case]) > 1:
            hints.append(
                "Use the force from all these loads together: energies of separate loads do not add."
            )
        return hints

    def _deflection(self, question: Question) -> list[str]:
        working = self._working
        steps, force = working.unit_loads[question], working.columns.symbol
        if any(term.item.asked for term in steps.terms):
            return ["Add every term in the table for this movement, with its sign and in one unit."]
        if not any(item.asked for item in steps.rates.items.values()):
            if hints := self._without_a_unit_load(question):
                return hints
            opening = [self._placing(question)]
        else:
            opening = []
        rate, rows = f"∂{{}}/∂{working.scheme.dummy}", working.columns.stretches
        if len(rows) == 1:
            hints = self._rows.product(rows[0], rate)
        elif self._model.members.laws:
            hints = [f"For each member, multiply {rate.format(force)} by its real elongation. Add up."]
        else:
            hints = self._sum(f"the real {force} by {rate.format(force)}")
        return [*opening, *hints, *self._imposed(question.case, "the unit load")]

    def _without_a_unit_load(self, question: Question) -> list[str]:
        """From a spring under the point, or from the energy of a load that acts alone along the movement."""
        assert question.direction is not None
        action, place = self._working.solution.response(question.case).action, question.node
        if place is None or question.relative_to is not None or action.imposes:
            return []
        if any(row.support == (place, question.direction.axis) for row in self._working.columns.stretches):
            return [f"{self._layout.nodes[place]} moves as far as its spring gives: force over stiffness."]
        loads, axes = self._loads[question.case], [axis for _, axis in action.loading.separated()]
        if not self._working.energies or axes != [question.direction.axis] or loads[0].node != place:
            return []
        if self._model.members.laws:
            return [f"Differentiate the complementary energy U*, not U, with respect to {loads[0].name}."]
        return [f"The strain energy equals the work of {loads[0].name}: half that load times its movement."]
