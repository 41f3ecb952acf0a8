"""A structure's working as a marking scheme."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.scheme.balances import joint_balances, reaction_balances
from castig_xl.exercises.scheme.columns import Columns, ForceColumn, Summand, case_tag, case_words, superposed
from castig_xl.exercises.scheme.compatibility import Compatibility
from castig_xl.exercises.scheme.cuts import free_body_rules
from castig_xl.exercises.scheme.items import FROM_THE_DATA, Item, Reactions, Rule, Scheme, Values
from castig_xl.exercises.scheme.load_parts import LoadParts
from castig_xl.exercises.scheme.mistakes import Slip
from castig_xl.exercises.scheme.redundant_choices import possible_reactions
from castig_xl.exercises.scheme.sample_points import ZERO
from castig_xl.exercises.scheme.stretches import Stretch, Varying, stretches_of
from castig_xl.exercises.scheme.typed_steps import NO_UNIT
from castig_xl.exercises.scheme.unit_loads import UnitLoadSteps
from castig_xl.exercises.steps import StepKind, capital
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array
from castig_xl.model.model import Direction, Question, Redundant
from castig_xl.working.deflection import DeflectionWorking, deflection_working
from castig_xl.working.energy_function import single_loads
from castig_xl.working.naming import force_dimension, question_phrase
from castig_xl.working.redundants import RedundantWorking, redundant_working
from castig_xl.working.results import supported_directions

FORCE_METHOD = frozenset([StepKind.RELEASED, StepKind.FLEXIBILITY, StepKind.REDUNDANTS])
MOST_REDUNDANTS = 6
ENERGIES = {"energy": "U", "complementary energy": "U*"}


def usual_kinds(solution: Solution) -> frozenset[StepKind]:
    """The steps by which a textbook would answer the questions in Find."""
    quantities = {question.quantity for question in solution.model.questions}
    if not quantities:
        return frozenset()
    kinds = {StepKind.REACTIONS, StepKind.FORCES, StepKind.ANSWER}
    if solution.degree:
        kinds.add(StepKind.DEGREE)
    if 0 < solution.degree <= MOST_REDUNDANTS:
        kinds |= {StepKind.REDUNDANTS} if solution.model.members.laws else FORCE_METHOD
    if "deflection" in quantities:
        kinds |= {StepKind.UNIT_FORCES, StepKind.PRODUCTS}
    return frozenset(kinds | ({StepKind.ENERGIES} if quantities & ENERGIES.keys() else set()))


class Derivation:
    """Adds the items and parts to the scheme. It stops short of the answers."""

    def __init__(self, scheme: Scheme, solution: Solution, redundants: tuple[Redundant, ...] | None) -> None:
        self.scheme, self.solution = scheme, solution
        cases = list(dict.fromkeys(question.case for question in solution.model.questions)) or [None]
        workings = self._redundant_workings(cases, redundants)
        deflections = self._deflection_workings(workings)
        self.responses = self._all_responses(cases, deflections.values(), workings)
        self.columns = Columns(scheme, solution, stretches_of(solution, scheme.points, self.responses))

        # From here on, in the order of a hand solution.
        self._add_degree()
        self.compatibility = self._force_method(workings) if workings else None
        self.reactions = {case: self._reactions(case) for case in cases}
        self.forces = {case: self._forces(case) for case in cases}
        self._superpose_cases()
        self._add_reactions_part()
        self.energies = self._energies()
        self.unit_loads = {
            question: UnitLoadSteps(
                self.columns, working, self.forces[question.case], self._index(working.unit)
            )
            for question, working in deflections.items()
        }
        self._balance_other_columns()
        self._part_the_loads(workings, deflections.values())
        self._add_tables()

    def _redundant_workings(
        self, cases: Sequence[str | None], redundants: tuple[Redundant, ...] | None
    ) -> list[RedundantWorking]:
        """One for each case; or none, if no step of the force method is asked for."""
        solution, kinds = self.solution, self.scheme.kinds
        if StepKind.CHOICE not in kinds:
            return []
        if solution.degree > MOST_REDUNDANTS:
            raise CastigError(
                f"There are {solution.degree} redundants, and at most {MOST_REDUNDANTS} can be asked for. "
                "Leave released forces, flexibility and redundants out of steps."
            )
        if solution.model.members.laws and StepKind.FLEXIBILITY in kinds:
            raise CastigError(
                "A nonlinear structure has no flexibility terms. Leave flexibility out of steps."
            )
        return [redundant_working(solution, case, redundants) for case in cases]

    def _deflection_workings(self, workings: Sequence[RedundantWorking]) -> dict[Question, DeflectionWorking]:
        """The unit load acts on the released structure, if the student has released one."""
        return {
            question: deflection_working(
                self.solution, question, workings[0].redundants if workings else False
            )
            for question in self.solution.model.questions
            if question.quantity == "deflection"
        }

    def _all_responses(
        self,
        cases: Sequence[str | None],
        deflections: Iterable[DeflectionWorking],
        workings: Sequence[RedundantWorking],
    ) -> list[Response]:
        """One for each column of forces."""
        responses = [self.solution.response(case) for case in cases]
        responses += [working.unit for working in deflections]
        responses += [working.released for working in workings]
        if workings:
            responses += workings[0].units  # the same in every case
        return responses

    def _add_degree(self) -> None:
        label, degree = "Degree of static indeterminacy", float(self.solution.degree)
        item = self.scheme.add("degree", label, StepKind.DEGREE, NO_UNIT, degree, form="number")
        self.scheme.add_list("Indeterminacy", [("d", label, item)])

    def _force_method(self, workings: Sequence[RedundantWorking]) -> Compatibility:
        units = [self._index(unit) for unit in workings[0].units]
        compatibility = Compatibility(self.columns, workings[0], units)
        for working in workings:
            compatibility.add_case(working, self._index(working.released))
        compatibility.add_parts()
        return compatibility

    def _balance_other_columns(self) -> None:
        """Those of unit loads and of the released structure, which have no boxes for reactions."""
        for load in self.unit_loads.values():
            self._balance(load.rates)
        if self.compatibility:
            for forces in (*self.compatibility.released.values(), *self.compatibility.rates):
                self._balance(forces)

    def _part_the_loads(
        self, workings: Sequence[RedundantWorking], deflections: Iterable[DeflectionWorking]
    ) -> None:
        solution, points = self.solution, self.scheme.points
        unit_loads = [(working.unit, working.dummy[1]) for working in deflections]
        for working in workings[:1]:
            unit_loads += [(unit, per) for unit, (_, per) in zip(working.units, working.symbols, strict=True)]
        for case, forces in self.forces.items():
            parts = LoadParts(solution, points, case, solution.respond, unit_loads)
            parts.serve([*forces.items.values()], self.reactions[case])
        for case, forces in self.compatibility.released.items() if self.compatibility else ():
            respond = partial(_on_the_released, solution, workings[0].redundants)
            LoadParts(solution, points, case, respond, unit_loads).serve([*forces.items.values()], {})

    def _index(self, response: Response) -> int:
        return next(k for k, known in enumerate(self.responses) if known is response)

    def _reactions(self, case: str | None) -> dict[tuple[int, int], Item]:
        solution, points, items = self.solution, self.scheme.points, {}
        model, response = solution.model, solution.response(case)
        pushed, inclined = possible_reactions(solution), solution.structure.statics.freedoms.inclined
        for node, axis in np.argwhere(supported_directions(solution)).tolist():
            direction = Direction(axis)
            phrase = question_phrase(model, Question("", "reaction", node, direction=direction))
            # A shaft's bearing holds it in six directions, and is pushed in one.
            loaded = (node, axis) in pushed or node in inclined or response.reactions[node, axis] != 0
            rules = self.compatibility.reaction_rules(case, node, axis) if self.compatibility else []
            items[node, axis] = self.scheme.add(
                f"reaction{case_tag(case)}:{model.nodes.names[node]}/{direction}",
                capital(phrase.removesuffix(", all loads together")) + case_words(case),
                StepKind.REACTIONS,
                model.units.of(force_dimension(axis)),
                solution.algebra.tidy(response.reactions[node, axis]),
                *rules,
                asked=loaded,
            )
            items[node, axis].direction = direction
        if items and StepKind.REACTIONS in self.scheme.kinds:
            self.scheme.balances += reaction_balances(solution, points, items)
        return items

    def _add_reactions_part(self) -> None:
        case, first = next(iter(self.reactions.items()))
        rows = [
            (self.solution.model.nodes.names[node], item.step.label.removesuffix(case_words(case)))
            for (node, _), item in first.items()
        ]
        columns = [(f"Value{case_words(case)}", [*items.values()]) for case, items in self.reactions.items()]
        note = "A reaction acts on the structure, and is positive in the direction named."
        self.scheme.add_part("Reactions", ("Support", "Reaction"), rows, columns, [note])

    def _forces(self, case: str | None) -> ForceColumn:
        response = self._index(self.solution.response(case))
        forces = self.columns.forces(
            f"force{case_tag(case)}", "{}" + case_words(case), StepKind.FORCES, response
        )
        for stretch, item in forces.items.items():
            rules = []
            if method := self.compatibility:
                inputs = [each.items[stretch] for each in (method.released[case], *method.rates)]
                rules.append(Rule([*inputs, *method.values[case]], superposed))
            if isinstance(stretch, Varying):
                rules += free_body_rules(stretch, item, self.reactions[case])
            item.rules[:0] = rules
        self._balance(forces, self.reactions[case])
        return forces

    def _superpose_cases(self) -> None:
        """The forces of a combination, or of all loads together, follow from those of its cases."""
        solution = self.solution
        if len(self.forces) < 2 or solution.model.members.laws:
            return
        factors = {case: solution.response(case).action.loading.factors for case in self.forces}
        for case, own in factors.items():
            parts = {
                other: self.scheme.points.of(own[its != 0][0] / its[its != 0][0])
                for other, its in factors.items()
                if (its != 0).sum() == 1 < (own != 0).sum()
            }
            for columns in (self.reactions, {name: forces.items for name, forces in self.forces.items()}):
                rows = zip(*(columns[each].values() for each in (case, *parts)), strict=True)
                for item, *sources in rows if parts else ():
                    added = Rule(sources, partial(superposed, ZERO, *parts.values()))
                    item.rules = [*(item.rules or [FROM_THE_DATA]), added]

    def _balance(self, forces: ForceColumn, reactions: Reactions | None = None) -> None:
        if any(item.asked for item in forces.items.values()):
            self.scheme.balances += joint_balances(
                self.solution, self.scheme.points, forces.items, reactions or {}
            )

    def _energies(self) -> dict[tuple[str, str | None], list[Summand]]:
        columns, questions, energies = self.columns, self.solution.model.questions, {}
        wanted = [(q.quantity, q.case) for q in questions if q.quantity in ENERGIES]
        asked = columns.needs_terms or not wanted
        if not wanted and StepKind.ENERGIES in self.scheme.kinds:
            wanted = [("energy", case) for case in self.forces]
        for quantity, case in dict.fromkeys(wanted):
            prefix, label = quantity + case_tag(case), ENERGIES[quantity] + case_words(case)
            terms = columns.energies(prefix, label, self.forces[case], quantity != "energy", asked)
            for stretch, term in zip(columns.stretches, terms, strict=True):
                term.item.slips.append(partial(_separate_slips, case, stretch))
            energies[quantity, case] = terms
        return energies

    def _add_tables(self) -> None:
        """One table for a plain deflection; otherwise the forces first, and then one for each."""
        columns, headings, notes = self.columns, ("Member", "Segment"), self.columns.conventions()
        shared = [(columns.symbol + case_words(case), [*f.items.values()]) for case, f in self.forces.items()]
        for (quantity, case), terms in self.energies.items():
            shared.append((ENERGIES[quantity] + case_words(case), [term.item for term in terms]))
        loads = {
            question: load
            for question, load in self.unit_loads.items()
            if any(item.asked for _, items in load.table() for item in items)
        }
        if len(loads) != 1 or len(shared) > 2:
            title = "Member forces and energies" if self.energies else "Member forces"
            self.scheme.add_part(title, headings, columns.rows, shared, notes)
            shared = []
        for question, load in loads.items():
            rows = [(term.name, term.description) for term in load.terms]
            title = f"Working for the {question_phrase(self.solution.model, question)}"
            self.scheme.add_part(title, headings, rows, [*shared, *load.table()], [load.note(), *notes])


def _on_the_released(solution: Solution, redundants: tuple[Redundant, ...], loading: Loading) -> Response:
    return solution.released(redundants).carrying(Action(solution.structure, loading))


def _separate_slips(case: str | None, stretch: Stretch, values: Values, expected: Array) -> Iterator[Slip]:
    solution = stretch.solution

    def alone() -> list[tuple[Array, Response]]:
        loads = single_loads(solution, case)
        return [(stretch.points.of(load.size), solution.respond(load.unit_loading)) for load in loads]

    if len(loads := solution.remembered(("each load alone", case), alone)) > 1:
        forces = (size * stretch.force_under(response) for size, response in loads)
        yield Slip("separate", sum((stretch.works(force, force)[:, :1] / 2 for force in forces), ZERO))
