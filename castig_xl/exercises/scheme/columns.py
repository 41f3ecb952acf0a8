"""The columns that every part of the working is made of: forces, their products, and sums of those."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.scheme.cuts import Neighbours, free_body_rules, from_a_free_end
from castig_xl.exercises.scheme.implied_reactions import ImpliedReactions
from castig_xl.exercises.scheme.items import FROM_THE_DATA, Item, Rule, Scheme, Values, added
from castig_xl.exercises.scheme.mistakes import Slip, halves
from castig_xl.exercises.scheme.sample_points import ZERO, SamplePoints
from castig_xl.exercises.scheme.slips import function_slips, work_slips
from castig_xl.exercises.scheme.stretches import FRACTIONS, SHARES, Stretch, Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.energy_parts import ImposedStrain, imposed_strains
from castig_xl.mechanics.system.laws import elongation, law_energies
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression
from castig_xl.model.model import Kind, Model, Question, Redundant
from castig_xl.model.units import ANGLE, ENERGY, FORCE, LENGTH, Dimension, Unit, times
from castig_xl.reading import parse_unit
from castig_xl.working.naming import force_dimension

_SIGNS = {
    "N": "N is positive in tension.",
    "M": "M is positive when it stretches the right-hand side of a member as you travel from its "
    "origin: sagging, for a beam drawn from left to right.",
    "V": "V = dM/dx.",
    "T": "T is positive when its right-hand-rule arrow points out of the cut face.",
}
_SIGNS_IN_SPACE = _SIGNS | {
    "M": "M bends a member in its vertical plane (x-y, if it is upright), and is positive "
    "when sagging. My bends it sideways, and is positive when it stretches the local +z side."
}
_SIGNS_WITH_PLANE_AXES = _SIGNS | {
    "M": f"{_SIGNS['M']} My bends it out of the x-y plane, and is positive when it stretches the side "
    "towards you, or the far side in a member that runs to the left."
}


@dataclass(frozen=True)
class ForceColumn:
    """An item for each stretch, under one response."""

    response: int
    items: dict[Stretch, Item]


@dataclass(frozen=True)
class Summand:
    """A row of a sum."""

    name: str
    description: str
    kind: str
    item: Item


def case_tag(case: str | None) -> str:
    return "" if case is None else f"@{case}"


def case_words(case: str | None) -> str:
    return "" if case is None else f", case {case}"


def question_name(model: Model, question: Question) -> str:
    return question.name or f"answer {model.questions.index(question) + 1}"


class Columns:
    def __init__(self, scheme: Scheme, solution: Solution, stretches: list[Stretch]) -> None:
        self.scheme, self.solution, self.stretches = scheme, solution, stretches
        self.rows = [(stretch.name, stretch.description) for stretch in stretches]
        symbols = {stretch.symbol for stretch in stretches}
        self.symbol = symbols.pop() if len(symbols) == 1 else "F"
        # A sum of one term would be asked for twice.
        self.needs_terms = len(stretches) > 1 or StepKind.ANSWER not in scheme.kinds

    def movement_unit(self, axis: int) -> Unit:
        model = self.solution.model
        own = model.units.of(ANGLE if axis >= 3 else LENGTH)
        if axis >= 3 or not model.units.given or model.exact:
            return own
        small = {"m": "mm", "cm": "mm", "ft": "in"}.get(own.name)
        return self.scheme.settings.movement_unit or (parse_unit(small) if small else own)

    def energy_unit(self) -> Unit:
        units = self.solution.model.units
        if not units.given or self.solution.model.exact:
            return units.of(ENERGY)
        force = units.of(FORCE).name
        usual = parse_unit("J" if force.endswith("N") else f"{force}·{self.movement_unit(0).name}")
        return self.scheme.settings.energy_unit or usual

    def forces(
        self,
        prefix: str,
        label: str,
        kind: StepKind,
        response: int,
        per: Dimension | None = None,
        per_text: str = "",
    ) -> ForceColumn:
        """`label` has {} for the force's symbol. `per_text` names a load that may be force or moment."""
        units, items = self.solution.model.units, {}
        for stretch in self.stretches:
            own = units.of(force_dimension(stretch.axis))
            shown = stretch.shown(response, per)
            item = items[stretch] = self.scheme.add(
                f"{prefix}:{stretch.key}",
                f"{label.replace('{}', stretch.symbol, 1)} in {stretch.title}",
                kind,
                units.of(times(own.dimension, per, -1)) if per else own,
                shown,
                truth=stretch.force(response),
                form="expression" if isinstance(stretch, Varying) else "",
                unit_text=f"{own.name} per unit {per_text}" if per_text and units.given else None,
            )
            item.row, item.variable, item.axial = stretch, stretch.variable, stretch.symbol == "N"
            if isinstance(stretch, Varying):
                item.slips.append(partial(function_slips, stretch, response))
                if item.asked and not shown.writable:
                    raise CastigError(
                        f"The load on {stretch.name} is no polynomial, so its forces cannot be asked for as "
                        "formulas. Leave forces out of steps."
                    )
        _add_statics_rules(items)
        return ForceColumn(response, items)

    def implied(self, forces: ForceColumn, releases: Sequence[Redundant]) -> ImpliedReactions:
        return ImpliedReactions(self.solution, self.scheme.points, forces.items, releases)

    def products(
        self,
        prefix: str,
        label: str,
        kind: StepKind,
        unit: Unit,
        first: ForceColumn,
        second: ForceColumn,
        asked: bool,
    ) -> list[Summand]:
        """∫ first × second / stiffness, row by row; for a nonlinear member, second × elongation."""
        terms = []
        for stretch in self.stretches:
            rule = Rule([first.items[stretch], second.items[stretch]], partial(_product, stretch))
            exact: Callable[[], Value] = partial(stretch.exact_work, first.response, second.response)
            if stretch.law:
                exact = partial(self._law_product, stretch, first.response, second.response)
            identifier, name = f"{prefix}:{stretch.key}", f"{label} for {stretch.title}"
            item = self.scheme.add(identifier, name, kind, unit, exact, rule, asked=asked)
            item.row = stretch
            item.slips.append(partial(work_slips, stretch, self.stretches, item, rule.inputs, 1))
            terms.append(Summand(stretch.name, stretch.description, stretch.term, item))
        return terms

    def strain_rule(self, loaded: Response, rates: ForceColumn, member: int, part: ImposedStrain) -> Rule:
        """The work of `rates` through one of a member's imposed strains."""
        strains = {axis: self.scheme.points.of(value) for axis, value in part.strains(loaded, member).items()}
        rows = [s for s in self.stretches if s.member == member and strains.get(s.axis, ZERO).any()]

        def compute(*values: Array) -> Array:
            return sum((s.area(v) * strains[s.axis] for s, v in zip(rows, values, strict=True)), ZERO)

        return Rule([rates.items[stretch] for stretch in rows], compute)

    def strains(self, prefix: str, unit: Unit, loaded: Response, rates: ForceColumn) -> Iterator[Summand]:
        """Rows that are not asked for: the work of `rates` through each temperature change and misfit."""
        names = self.solution.model.members.names if loaded.action.strained else ()
        for (member, name), part in product(enumerate(names), imposed_strains()):
            if (rule := self.strain_rule(loaded, rates, member, part)).inputs:
                cause = part.name
                identifier, kind = f"{prefix}:{name}/{cause}", StepKind.FLEXIBILITY
                item = self.scheme.add(
                    identifier, cause, kind, unit, None, rule, truth=rule.by_truth, asked=False
                )
                yield Summand(name, cause, cause, item)

    def _law_product(self, stretch: Stretch, first: int, second: int) -> Value:
        assert stretch.member is not None
        stretched = elongation(self.solution.structure, stretch.member, stretch.shown(first, None))
        return self.solution.algebra.tidy(stretched * stretch.shown(second, None))

    def energies(
        self, prefix: str, label: str, forces: ForceColumn, complementary: bool, asked: bool
    ) -> list[Summand]:
        terms = []
        for stretch in self.stretches:
            force = forces.items[stretch]
            rule = Rule([force], partial(_energy, stretch, complementary))
            exact = partial(self._exact_energy, stretch, forces.response, complementary)
            identifier, name = f"{prefix}:{stretch.key}", f"{label} of {stretch.title}"
            item = self.scheme.add(
                identifier, name, StepKind.ENERGIES, self.energy_unit(), exact, rule, asked=asked
            )
            item.row = stretch
            item.slips.append(partial(work_slips, stretch, self.stretches, item, [force, force], 0.5))
            item.slips.append(partial(_energy_slips, stretch, force, complementary))
            terms.append(Summand(stretch.name, stretch.description, stretch.term, item))
        return terms

    def _exact_energy(self, stretch: Stretch, response: int, complementary: bool) -> Value:
        if stretch.law is None or stretch.member is None:
            return stretch.exact_work(response, response) / 2
        both = law_energies(self.solution.structure, stretch.member, stretch.shown(response, None))
        return self.solution.algebra.tidy(both[complementary])

    def conventions(self) -> list[str]:
        """The signs and origins of the forces in these rows."""
        model = self.solution.model
        symbols = {stretch.symbol for stretch in self.stretches}
        signs = _SIGNS_IN_SPACE if model.space else _SIGNS
        if np.any(self.solution.structure.geometry.senses != 1):
            signs = _SIGNS_WITH_PLANE_AXES
        notes = [sign for symbol, sign in signs.items() if symbol in symbols]
        varying = [stretch for stretch in self.stretches if isinstance(stretch, Varying)]
        for name, curved in dict.fromkeys((s.segment.variable, s.segment.rod.curved) for s in varying):
            notes.append(f"{name} is the {self._measure(curved)} from the node named in the row.")
        if (model.members.kind == Kind.BEAM).any():
            counted = dict.fromkeys(stretch.term for stretch in varying)
            notes.append(f"In beams, count only {' and '.join(counted)} energy.")
        return [" ".join(notes)]

    def _measure(self, curved: bool) -> str:
        if curved:
            return "angle in radians turned"
        unit = self.solution.model.units.of(LENGTH).name
        return f"distance in {unit}" if unit else "distance"


def _add_statics_rules(forces: Mapping[Stretch, Item]) -> None:
    """A force along a segment may follow from its neighbours, or from the elastic supports on one side."""
    neighbours = Neighbours(forces)
    springs = {stretch.support: item for stretch, item in forces.items() if stretch.support}
    for stretch, item in forces.items():
        if isinstance(stretch, Varying) and item.asked:
            sprung = (rule for rule in free_body_rules(stretch, item, springs) if rule.inputs)
            item.rules += [FROM_THE_DATA, *neighbours.rules(stretch), *sprung]
            item.lateness = from_a_free_end(stretch)


def sum_rule(items: Iterable[Item]) -> Rule:
    return Rule(list(items), added)


def superposed(released: Array, *rates_then_values: Array) -> Array:
    half = len(rates_then_values) // 2
    pairs = zip(rates_then_values[:half], rates_then_values[half:], strict=True)
    return sum((rate * value for rate, value in pairs), released)


def sum_slips(terms: Sequence[Summand], values: Values, expected: Array) -> Iterator[Slip]:
    yield from halves(values, expected)
    groups: dict[str, set[Item]] = {}
    for term in terms:
        for name in (term.name, f"the {term.kind} term", f"{term.name} ({term.description})"):
            groups.setdefault(name.removesuffix(" ()"), set()).add(term.item)
    for name, left_out in groups.items():
        if len(left_out) < len(terms):
            value = expected - sum(values(term.item) for term in terms if term.item in left_out)
            yield Slip("omitted", value, f"This is the sum with {name} left out.")


def _stretched(law: Expression, points: SamplePoints, force: Array) -> Array:
    return np.asarray(np.sign(force) * law.evaluate(points.values | {"F": np.abs(force)}))


def _product(stretch: Stretch, first: Array, second: Array) -> Array:
    if stretch.law:
        return np.asarray(second * _stretched(stretch.law, stretch.points, first))
    return stretch.works(first, second)[:, :1]


def _energy(stretch: Stretch, complementary: bool, force: Array) -> Array:
    if stretch.law is None:
        return stretch.works(force, force)[:, :1] / 2
    # In t = √(F/force), a law such as √F is smooth enough for Gauss points.
    curve = _stretched(stretch.law, stretch.points, force * FRACTIONS**2)
    under = force * (curve * 2 * FRACTIONS * SHARES).sum(axis=1, keepdims=True)
    return np.asarray(
        under if complementary else force * _stretched(stretch.law, stretch.points, force) - under
    )


def _energy_slips(
    stretch: Stretch, force: Item, complementary: bool, values: Values, expected: Array
) -> Iterator[Slip]:
    if stretch.law:
        yield Slip("complementary", _energy(stretch, not complementary, values(force)))
    else:
        one = np.full((1, 1), float(force.unit.factor))
        yield Slip("square", stretch.works(np.abs(values(force)), one)[:, :1] / 2)
