"""A solved model: its responses to load cases and unit loads, and its answers to questions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from castig_xl.budget import time_limit
from castig_xl.doubts import unaccepted, withhold_if_in_doubt
from castig_xl.errors import CastigError, ClosedFormError, MechanismError, OverBudgetError, Place, Problem
from castig_xl.mechanics.algebra.floats import FLOATS
from castig_xl.mechanics.algebra.protocol import Algebra
from castig_xl.mechanics.buckling.factor import buckling_bound, buckling_warnings
from castig_xl.mechanics.buckling.rayleigh import Bound
from castig_xl.mechanics.energy import Energies, energies
from castig_xl.mechanics.loading import Loading, unit_load
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.plausibility import implausible_results, reversed_axes
from castig_xl.mechanics.result_doubts import doubts_on
from castig_xl.mechanics.solvers.force_method import ReleasedStructure
from castig_xl.mechanics.solvers.least_work import LeastWorkSolver
from castig_xl.mechanics.solvers.nonlinear import least_complementary_work, tangent_system
from castig_xl.mechanics.solvers.releases import check_redundants, completed
from castig_xl.mechanics.solvers.stability import refuse_mechanism
from castig_xl.mechanics.solvers.tethering import accepted_mechanism, tethered
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.askable import check_deflection
from castig_xl.mechanics.system.determinacy import require_stiffness, undetermined
from castig_xl.mechanics.system.laws import elongation
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import Structure
from castig_xl.mechanics.theory_limits import limits_of_arcs, rigid_torsion
from castig_xl.mechanics.upright import doubt_of_up, looks_z_up
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import COMPONENTS, Model, Question, Redundant

Result = TypeVar("Result")
MOST_REMEMBERED = 128


class Solution:
    """Refuses what is in doubt on creation, and works out the rest when asked. Values are SI, or as typed."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._remembered: dict[Hashable, Any] = {}
        doubts = unaccepted(model.warnings, model.accepted)
        try:
            with self.guarded():
                self.algebra: Algebra = _algebra_for(model)
                self.structure, self._system = _prepared(Structure(model, self.algebra))
                self.degree: int = self.structure.statics.degree
                if self.degree:
                    require_stiffness(model, "The structure is statically indeterminate, so its forces need")
                check_redundants(self.structure, model.redundants)
                if doubts:
                    Action(self.structure, self._loading(None))  # refuses a load where nothing acts
        except CastigError as error:
            # A doubt is often the cause of the refusal, so it comes first.
            raise type(error)([*doubts, *error.problems]) from None
        if doubts:
            raise CastigError(doubts)

    @contextmanager
    def guarded(self, place: Place | None = None) -> Iterator[None]:
        """Bounds the time spent on closed forms, and gives `place` to errors that have none."""
        try:
            if self.model.exact:
                with time_limit():
                    yield
            else:
                yield
        except CastigError as error:
            if place is None or str(error.problems[0].place):
                raise
            raise type(error)(str(error), place) from None

    def remembered(self, key: Hashable, compute: Callable[[], Result], place: Place | None = None) -> Result:
        """Running out of time is remembered too, or every recalculation would wait as long again."""
        result: Result | OverBudgetError | None = self._remembered.pop(key, None)
        if result is None:
            try:
                with self.guarded(place):
                    result = compute()
            except OverBudgetError as error:
                result = OverBudgetError(error.problems)
        self._remembered[key] = result
        if len(self._remembered) > MOST_REMEMBERED:
            self._remembered.pop(next(iter(self._remembered)), None)
        if isinstance(result, OverBudgetError):
            raise OverBudgetError(result.problems)
        return result

    def response(self, case: str | None = None) -> Response:
        """To a case or a combination; None means all loads together. Withheld if it is in doubt."""
        withhold_if_in_doubt(self._doubts_on(case), self.model.accepted)
        return self.share(case)

    def _doubts_on(self, case: str | None) -> list[Problem]:
        return self.remembered(("doubts", case), lambda: doubts_on(self.share(case), case))

    def share(self, case: str | None) -> Response:
        """The same as one term of a sum, in which a tie may well be in compression. Never withheld."""
        return self.remembered(("response", case), lambda: self.respond(self._loading(case)))

    def _loading(self, case: str | None) -> Loading:
        return Loading.of_case(self.structure.loads, case, self.algebra)

    def respond(self, loading: Loading) -> Response:
        action = Action(self.structure, loading)
        if self.model.exact:
            return self._compact_release.respond(action)
        if self._system is None:
            return least_complementary_work(self.structure, action)
        return self._system.respond(action)

    def strained(self, action: Action, deformations: Array) -> Response:
        """The response with these deformations in place of the action's own. Numeric linear models only."""
        assert self._system is not None
        return self._system.respond(action, deformations)

    def released(self, redundants: tuple[Redundant, ...] | None = None) -> ReleasedStructure:
        """With these releases, or else the model's, completed as a textbook would."""

        def compute() -> ReleasedStructure:
            if redundants:
                check_redundants(self.structure, redundants)
            chosen = self.model.redundants if redundants is None else redundants
            return ReleasedStructure(self.structure, completed(self.structure, chosen))

        return self.remembered(("released", redundants), compute)

    @cached_property
    def _compact_release(self) -> ReleasedStructure:
        """For closed-form answers, which do not depend on the choice of redundants."""
        return ReleasedStructure(self.structure, completed(self.structure, (), inside=True))

    def unit_action(self, question: Question) -> Action:
        """The unit load for a deflection."""
        require_stiffness(self.model, "Movements need")
        check_deflection(self.structure, question)
        assert question.direction is not None
        members, member, shared = self.model.members, question.member, None
        if question.node is None and member in members.laws and question.direction.axis < 3:
            # A law strains its member evenly, so a point inside moves in proportion to the ends.
            far = question.at / self.structure.geometry.length[member]
            shared = {int(members.start[member]): 1 - far, int(members.end[member]): far}
        loading = unit_load(question, self.algebra, shared)
        action, motions = Action(self.structure, loading, probe=True), self.structure.motions
        if motions and motions.driven(self.algebra.floats(action.node_loads), self.model.exact).any():
            raise undetermined(self.structure, "this movement", question.place)
        return action

    def unit_response(self, question: Question) -> Response:
        """The whole structure under the unit load, which gives ∂(force)/∂Q. It needs no new factorisation."""
        withhold_if_in_doubt(self._doubts_on_words(question), self.model.accepted)
        nonlinear = bool(self.model.members.laws)

        def compute() -> Response:
            action = self.unit_action(question)
            if self.model.exact:
                return self._compact_release.respond(action, linear=True)
            system = self._system or tangent_system(self.structure, self.response(question.case).unknowns)
            return system.respond(action)

        key = replace(question, name="", case=question.case if nonlinear else None)
        return self.remembered(("unit", key), compute)

    def energies(self, case: str | None = None) -> Energies:
        require_stiffness(self.model, "Energy needs")
        return self.remembered(("energies", case), lambda: energies(self.response(case)))

    def asking(self, question: Question) -> Solution:
        """A solution that knows the question's position to lie within its member."""
        if not self.model.exact or question.member is None or question.at == 0:
            return self
        if any((q.member, q.at) == (question.member, question.at) for q in self.model.questions):
            return self
        wider = replace(self.model, questions=(*self.model.questions, question))
        return self.remembered(("asking", question.member, question.at), lambda: Solution(wider))

    def _doubts_on_words(self, question: Question) -> list[Problem]:
        is_doubted = question.direction and question.direction.by_view and self._looks_z_up
        return [doubt_of_up(question)] if is_doubted else []

    @cached_property
    def _looks_z_up(self) -> bool:
        with self.guarded():
            return looks_z_up(self.structure)

    def answer(self, question: Question) -> Value:
        withhold_if_in_doubt(self._doubts_on_words(question), self.model.accepted)
        if self.model.exact:
            return self.remembered(("answer", question), lambda: self._closed_form(question), question.place)
        with self.guarded(question.place):
            value = float(self._untidied(question)) + 0.0
            if not np.isfinite(value):
                raise CastigError(
                    "the answer is too large for the arithmetic. Check the loads and their units."
                )
            return value

    def _closed_form(self, question: Question) -> Value:
        solution = self.asking(question)
        return solution.algebra.tidy(solution._untidied(question))

    def _untidied(self, question: Question) -> Value:
        if question.quantity == "energy":
            return self.energies(question.case).strain(question.member)
        if question.quantity == "complementary energy":
            return self.energies(question.case).complement(question.member)
        response = self.response(question.case)
        if question.quantity == "deflection":
            return self.deflection_in(response, question)
        if question.quantity == "reaction":
            assert question.node is not None and question.direction is not None
            if question.node not in self._supported:
                name = self.model.nodes.names[question.node]
                raise CastigError(f"node {name} has no support, so no reaction. Name a node in Supports.")
            return response.reactions[question.node, question.direction.axis] * question.direction.sign
        assert question.member is not None
        return response.force(question.member, COMPONENTS.index(question.quantity), question.at)

    @cached_property
    def _supported(self) -> frozenset[int]:
        return frozenset(self.model.supports.node.tolist())

    def deflection_in(self, response: Response, question: Question) -> Value:
        assert question.direction is not None
        if question.node is not None:
            self._check_movement(question)
            movement = response.shape[:, question.direction.axis]
            relative = 0 if question.relative_to is None else movement[question.relative_to]
            return (movement[question.node] - relative) * question.direction.sign
        # Virtual work: the unit load reaches the nodes as on a simple span, straining its member.
        member, structure, unit = question.member, self.structure, self.unit_action(question)
        assert member is not None
        rod, field = structure.rod(member), unit.span_field(member)
        return (
            (unit.node_loads * response.local_displacements).sum()
            + rod.product(field, response.field(member), structure.compliance[member]).sum()
            + response.action.strain_work(member, field)
        )

    def _check_movement(self, question: Question) -> None:
        """A unit load takes time, so it is made only where it has something to show."""
        if self.structure.motions or self.model.lacking:
            self.unit_action(question)
        else:
            check_deflection(self.structure, question)

    def law_elongation(self, response: Response, member: int) -> Value:
        return elongation(self.structure, member, self.algebra.tidy(response.basic[member, AXIAL]))

    def shown_case(self, case: str | None = None) -> str | None:
        """The case to set out in full: by default all loads together, unless they are withheld."""
        return self.model.questions[0].case if case is None and self.unasked_sum else case

    @cached_property
    def unasked_sum(self) -> list[Problem]:
        """Why all loads together are withheld, where no question is about them and so none need wait."""
        cases = {question.case for question in self.model.questions}
        if not cases or None in cases or not (self.model.provisos or self.structure.motions):
            return []
        try:
            self.response(None)
        except ClosedFormError:
            raise
        except CastigError as error:
            lead = "the results of all loads together are left out."
            return [
                Problem(f"{lead} {each.message[0].upper()}{each.message[1:]}", each.place)
                for each in error.problems
            ]
        return []

    def warnings(self, *cases: str | None) -> list[Problem]:
        """The model's warnings, then those on the results of these cases."""
        found = [*self.model.warnings, *accepted_mechanism(self.structure), *reversed_axes(self.structure)]
        found += [*limits_of_arcs(self.structure), *self.unasked_sum]
        found += (doubt for question in self.model.questions for doubt in self._doubts_on_words(question))
        cases = cases or (self.shown_case(),)
        for case in cases:
            response = self.response(case)
            found += [*response.warnings, *implausible_results(response), *self._doubts_on(case)]
            found += rigid_torsion(response)
        found += buckling_warnings(self.model, {case: self.buckling(case) for case in cases})
        return list(dict.fromkeys(found))

    def buckling(self, case: str | None = None) -> Bound:
        return self.remembered(("buckling", case), lambda: buckling_bound(self.response(case), self._system))


def _prepared(structure: Structure) -> tuple[Structure, LeastWorkSolver | None]:
    try:
        return structure, _solver_for(structure)
    except MechanismError:
        held = tethered(structure)
    return held, _solver_for(held)


def _solver_for(structure: Structure) -> LeastWorkSolver | None:
    """Only a numeric linear model has one for all its loadings. A mechanism is refused."""
    if not structure.model.exact and not structure.model.members.laws:
        return LeastWorkSolver(structure)
    refuse_mechanism(structure)
    return None


def _algebra_for(model: Model) -> Algebra:
    if not model.exact:
        return FLOATS
    from castig_xl.mechanics.algebra.exact.algebra import Exact

    return Exact.of(model)
