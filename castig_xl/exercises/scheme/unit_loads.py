"""The steps of the unit-load table for one deflection."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from castig_xl.exercises.scheme.columns import Columns, ForceColumn, Summand, question_name, sum_rule
from castig_xl.exercises.scheme.items import FROM_THE_DATA, Item, Rule, Sense, Values, sum_of_rules
from castig_xl.exercises.scheme.mistakes import Slip, halves
from castig_xl.exercises.scheme.sample_points import ZERO, SamplePoints
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.mechanics.system.energy_parts import ImposedStrain
from castig_xl.model.arrays import Array
from castig_xl.model.model import Direction, Kind, Question
from castig_xl.working.deflection import DeflectionWorking
from castig_xl.working.energy_function import SingleLoad, single_loads
from castig_xl.working.naming import direction_word


class UnitLoadSteps:
    """`terms` has one for each stretch, and then one for each temperature change, misfit and settlement."""

    def __init__(
        self, columns: Columns, working: DeflectionWorking, forces: ForceColumn, response: int
    ) -> None:
        self._columns, self._working = columns, working
        scheme, model, question = columns.scheme, columns.solution.model, working.question
        assert question.direction is not None
        self._axis, self._name = question.direction.axis, question_name(model, question)
        self._unit = columns.movement_unit(self._axis)
        several = sum(other.quantity == "deflection" for other in model.questions) > 1
        self._which = f" for {self._name}" if several else ""
        self._imposed = working.loaded.action.imposes
        self._integrals = any(isinstance(stretch, Varying) for stretch in columns.stretches)
        self._word = "Integral" if self._integrals else "Product"
        scheme.dummy, per = working.dummy
        label = f"∂{{}}/∂{scheme.dummy}{self._which}"
        self.rates = columns.forces(f"unit {self._name}", label, StepKind.UNIT_FORCES, response, per)
        asked = columns.needs_terms or self._imposed
        prefix, label = f"product {self._name}", self._word + self._which
        self.terms = columns.products(prefix, label, StepKind.PRODUCTS, self._unit, forces, self.rates, asked)
        one = float(model.units.of(per).factor)
        for stretch, term in zip(columns.stretches, self.terms, strict=True):
            force, rate = forces.items[stretch], self.rates.items[stretch]
            if force.asked and not working.releases:
                derived = Rule([force], partial(self._differentiated, force, rate))
                rate.rules = [*(rate.rules or [FROM_THE_DATA]), derived]
            force.slips.append(partial(_dummy_in_force, one, rate))
            term.item.slips.append(partial(_dummy_in_product, one, stretch, rate))
        self._implied = columns.implied(self.rates, working.releases)
        self.terms += self._imposed_terms() if self._imposed else []
        asked_way = direction_word(question.direction)
        other_way = direction_word(Direction(self._axis, -question.direction.sign))
        sense = Sense(f"unit {self._name}", f"the unit load{self._which}", (asked_way, other_way))
        for item in (*self.rates.items.values(), *(term.item for term in self.terms)):
            item.senses = (sense,)

    @cached_property
    def _real_load(self) -> Array | None:
        question = self._working.question
        loads = single_loads(self._columns.solution, question.case)
        return load_along(loads, question, self._columns.scheme.points)

    def _differentiated(self, force: Item, rate: Item, value: Array) -> Array:
        """Where a real load P acts with the dummy, a slip in P's part of a force is in ∂/∂P too."""
        return rate.truth if self._real_load is None else rate.truth + (value - force.truth) / self._real_load

    def _imposed_terms(self) -> Iterator[Summand]:
        scheme, loaded = self._columns.scheme, self._working.loaded
        for line in self._working.contributions:
            if line.part.stores_energy:
                continue  # it has a stretch
            rules = []
            if isinstance(line.part, ImposedStrain) and line.member is not None:
                rules = [self._columns.strain_rule(loaded, self.rates, line.member, line.part)]
            elif line.node is not None and (own := self._implied.settlement(loaded, line.node, line.axis)):
                rules = [FROM_THE_DATA, *own]
            identifier = f"product {self._name}:{line.owner}/{line.term}"
            label = f"{line.term.capitalize()} term{self._which} for {line.owner}"
            item = scheme.add(identifier, label, StepKind.PRODUCTS, self._unit, line.value, *rules)
            item.slips.append(halves)
            yield Summand(line.owner, line.term, line.term, item)

    def sum_rules(self) -> list[Rule]:
        """Where settlements' terms have no boxes, the sum may hold those that the unit forces imply."""
        plain = sum_rule(term.item for term in self.terms)
        shown = any(term.item.asked for term in self.terms)
        errors = [] if shown else self._implied.settlements(self._working.loaded)
        return [plain, *(sum_of_rules([plain, error]) for error in errors)]

    def table(self) -> list[tuple[str, list[Item]]]:
        rate = f"∂{self._columns.symbol}/∂{self._columns.scheme.dummy}"
        return [(rate, [*self.rates.items.values()]), (self._word, [term.item for term in self.terms])]

    def note(self) -> str:
        force, dummy = self._columns.symbol, self._columns.scheme.dummy
        members, rate = self._columns.solution.model.members, f"∂{force}/∂{dummy}"
        on = "your released structure" if self._working.releases else "the structure"
        formula = f"∫ {force}·{rate} ds/stiffness" if self._integrals else f"{force}·{rate}·L/AE"
        note = (
            f"A dummy {'moment' if self._axis >= 3 else 'force'} {dummy} acts on {on} in the direction "
            f"asked, so {rate} is the effect of a unit load."
        )
        if not any(term.item.asked for term in self.terms):
            return note
        note += f" Each {self._word.lower()} is {formula} at {dummy} = 0."
        if (members.kind == Kind.SPRING).any():
            note += " For a linear spring, 1/k replaces L/AE."
        if members.laws:
            note += f" For a nonlinear member it is {rate} times the elongation."
        if self._imposed:
            note += " A temperature change, a misfit or a settlement has a row of its own."
        return note


def load_along(loads: Sequence[SingleLoad], question: Question, points: SamplePoints) -> Array | None:
    """The load at the place of a deflection and in its direction, if there is one."""
    total, way = ZERO, question.direction
    for load in loads:
        if way and load.question and load.question.direction:
            mine, its = ((q.node, q.member, q.at, q.relative_to) for q in (question, load.question))
            if mine == its and load.question.direction.axis == way.axis:
                total = total + load.question.direction.sign * way.sign * points.of(load.size)
    return total if total.all() else None


def _dummy_in_force(one: float, rate: Item, values: Values, expected: Array) -> Iterator[Slip]:
    yield Slip("dummy", expected + one * rate.truth)


def _dummy_in_product(
    one: float, stretch: Stretch, rate: Item, values: Values, expected: Array
) -> Iterator[Slip]:
    yield Slip("dummy", expected + one * stretch.works(values(rate), values(rate))[:, :1])
