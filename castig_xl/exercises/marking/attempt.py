"""A script read in one set of conventions: which entries are right, and from which each other one follows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.marking.integral_rounding import rounding_of_terms
from castig_xl.exercises.marking.rounding import NUDGE, Term, parts_of, spread
from castig_xl.exercises.marking.script import MOST_ROUNDING, Reading, Script
from castig_xl.exercises.scheme.conventions import Taken
from castig_xl.exercises.scheme.items import Balance, Item, Rule, added, size_of
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.model.arrays import Array

# Each is one more chance to name a mistake by accident.
MOST_CARRIED = 3


class Way(NamedTuple):
    """What a step comes to by a rule, from these entries. It has the `rule` if they are its very inputs."""

    sources: tuple[Item, ...]
    value: Array
    rule: Rule | None = None


class Attempt:
    """`right` also has the entries that only the rounding of right ones has carried out of the tolerance.

    `explanations` has, for each wrong entry, the sources of each way by which it would be right.
    """

    def __init__(self, script: Script, taken: Taken) -> None:
        self.script, self.scheme, self.entries, self.taken = script, script.scheme, script.entries, taken
        self.readings = {item: script.reading(item, taken) for item in script.readable}
        self.typed = {item: reading.value for item, reading in self.readings.items()}
        self._worked: dict[Item, Array] = {}
        for item in script.conventions.in_either_sign & self.typed.keys() if taken else ():
            self.readings[item] = self._in_the_likelier_sign(item)
            self.typed[item] = self.readings[item].value
        self._terms, self.holds = cache(self._terms_of), cache(self._holds)
        self.right = {item for item, reading in self.readings.items() if reading.to_truth.fits}
        doubtful = [
            item for item in self.scheme.items.values() if item in self.typed and item not in self.right
        ]
        explanations = {item: self._ways_that_fit(item) for item in doubtful}
        while rounded := {item for item in doubtful if self._is_only_rounded(item, explanations[item])}:
            self.right |= rounded
            doubtful = [item for item in doubtful if item not in rounded]
        self.wrong = doubtful
        self.explanations = {item: explanations[item] for item in doubtful}

    def _in_the_likelier_sign(self, item: Item) -> Reading:
        expected = [item.truth, *(way.value for way in self.ways(item))]
        either = self.script.reading(item, {}), self.readings[item]
        return min(either, key=lambda reading: min(map(reading.error, expected)))

    def error(self, item: Item, expected: Array) -> float:
        """As a multiple of the tolerance."""
        return self.readings[item].error(expected)

    def own(self, item: Item) -> Array:
        """As typed, or else as it follows from what was."""
        return self.typed[item] if item in self.typed else self.worked(item)

    def worked(self, item: Item) -> Array:
        if item not in self._worked:
            self._worked[item] = self.script.by(item, item.rules[0], self.own) if item.rules else item.truth
        return self._worked[item]

    def given(self, item: Item, rule: Rule, changed: Mapping[Item, Array]) -> Array:
        """By the rule, with some of the student's values changed."""
        return item.by(rule, [changed[each] if each in changed else self.own(each) for each in rule.inputs])

    def entered(self, inputs: Iterable[Item]) -> tuple[Item, ...]:
        """Those that were typed, and in place of the others, the entries that they were worked from."""
        found = ((item,) if item in self.typed else self.sources(item) for item in inputs)
        return tuple(dict.fromkeys(item for items in found for item in items))

    def sources(self, item: Item) -> tuple[Item, ...]:
        """The entries from which it is usually worked."""
        return self.entered(item.rules[0].inputs) if item.rules else ()

    def ways(self, item: Item) -> Iterator[Way]:
        """From the entries just before it, from what those should have come to, and past a step not asked."""
        for rule in item.rules:
            inputs = rule.inputs
            value = self.worked(item) if rule is item.rules[0] else self.script.by(item, rule, self.own)
            yield Way(self.entered(inputs), value, rule)
            if any(each in self.typed for each in inputs):
                earlier = dict.fromkeys(source for each in inputs for source in self.sources(each))
                yield Way(tuple(earlier), self.script.by(item, rule, self.worked))
            for hidden in inputs if len(inputs) == 1 and not inputs[0].asked else ():
                for other in hidden.rules[1:]:
                    past = _past(rule, hidden, other)
                    yield Way(self.entered(other.inputs), self.script.by(item, past, self.own), past)

    def comes_from_its_inputs(self, item: Item) -> bool:
        ways = (way for way in self.ways(item) if way.rule)
        return any(self.readings[item].compared_with(way.value).roughly_fits for way in ways)

    def carried_values(self, item: Item) -> list[Array]:
        """A few of the values that wrong entries before it lead to, on top of which it may have a slip."""
        found: list[Array] = []
        for way in self.ways(item) if item.variable else ():
            wrong = [source for source in way.sources if source not in self.right]
            is_new = all(size_of(way.value - other).max() > 1e-4 * size_of(other).max() for other in found)
            if wrong and is_new and all(self._is_before(source, item) for source in wrong):
                found.append(way.value)
        return found[:MOST_CARRIED]

    def _is_before(self, source: Item, item: Item) -> bool:
        """Or else two wrong neighbours could each excuse the other."""
        if source.column != item.column:
            return True
        order = self.scheme.asked.index
        return (source.lateness, order(source)) < (item.lateness, order(item))

    def _ways_that_fit(self, item: Item) -> list[tuple[Item, ...]]:
        """As far as one that needs nothing of the entry's own column."""
        reading, found = self.readings[item], []
        for sources, value, rule in self.ways(item):
            _, fits, _, is_near = reading.compared_with(value)
            if not fits and is_near and rule and rule.inputs:
                carried = spread(self._carried(item, rule, exact=not reading.may_be_rounded), value)
                fits = reading.error(value, reading.own_rounding() + carried) <= 1
            if fits:
                found.append(sources)
                if all(other.column != item.column for other in sources):
                    break
        return found

    def _is_only_rounded(self, item: Item, explanations: list[tuple[Item, ...]]) -> bool:
        if any(self.right.issuperset(sources) for sources in explanations):
            return True
        for balance in self.scheme.balances if self.readings[item].to_truth.is_near else ():
            others = (other for other in balance.terms if other is not item and other in self.typed)
            if item in balance.terms and self.right.issuperset(others) and self.holds(balance, (item,)):
                return True
        return False

    def _holds(self, balance: Balance, doubtful: tuple[Item, ...]) -> bool:
        """To the tolerance of the largest of the doubtful forces, or the rounding of them all."""
        factors = balance.terms
        left = np.abs(self.imbalance(balance))
        sizes = [
            np.abs(factors[i]) * np.fmax(abs(self.typed[i]), abs(i.truth) / 100)[:, :1] for i in doubtful
        ]
        largest = np.max(np.broadcast_arrays(*sizes), axis=0)
        if (left <= min(self.readings[item].tolerance(item.truth) for item in doubtful) * largest).all():
            return True
        if (left > MOST_ROUNDING * np.fmax(largest, doubtful[0].peers)).any():
            return False
        exact = not any(self.readings[item].may_be_rounded for item in doubtful)
        terms = (
            term._replace(size=factor * term.size[:, :1])
            for item, factor in factors.items()
            for term in self._terms(item, exact)
        )
        return bool((left <= spread(terms, largest)).all())

    def imbalance(self, balance: Balance) -> Array:
        """What the student's forces leave over. One that is not typed is taken to be right."""
        typed = ((item, factor) for item, factor in balance.terms.items() if item in self.typed)
        return np.asarray(sum(factor * (self.typed[item] - item.truth)[:, :1] for item, factor in typed))

    def _carried(self, item: Item, rule: Rule, exact: bool) -> Iterator[Term]:
        """The terms of a step, one for each rounded number in its inputs."""
        values = [self.own(source) for source in rule.inputs]
        plain = rule.compute(*values)
        typed = (self.readings[source].terms() for source in rule.inputs if source in self.typed)
        is_fine = self.script.precision.is_exceeded_by(typed)
        is_integral = item.variable is None and item.row and all(each.variable for each in rule.inputs)
        # A sum has no terms but its inputs, and those of an integral are worked out below.
        has_hidden_terms = not (is_fine or is_integral or rule.compute is added)
        for k, source in enumerate(rule.inputs):
            # A sum of one term is rounded once.
            is_the_same = rule.compute is added and len(values) == 1 and source not in self.typed
            for term in self._upstream(source, exact) if is_the_same else self._terms(source, exact):
                if has_hidden_terms or np.any(term.rounding):
                    nudged = rule.compute(*values[:k], values[k] + float(NUDGE) * term.size, *values[k + 1 :])
                    yield Term(
                        (nudged - plain) / float(NUDGE), term.rounding, term.unwritten * has_hidden_terms
                    )
        if is_integral and isinstance(item.row, Varying) and not (exact or is_fine):
            yield Term(plain, self._rounding_of_integral(item, item.row, rule.inputs), 0)

    def _rounding_of_integral(self, item: Item, row: Varying, inputs: Sequence[Item]) -> Array:
        """Multiplied out in the student's own coordinate. An energy has one force, twice."""
        assert row.variable is not None
        forces = inputs[0], inputs[-1]
        dependence = self.script.conventions.of.get(forces[0]) or self.script.conventions.of.get(forces[1])
        origin = dependence.origin_in(self.taken) if dependence else None
        points = origin.points(row) if origin else row.variable.points
        parts = [parts_of(force, self.own(force), points) for force in forces]
        return rounding_of_terms(item, row, forces, parts, points, self.script.precision.figures)

    def _terms_of(self, item: Item, exact: bool) -> list[Term]:
        """For an `exact` closed form, only decimals that are on the sheet count as rounded."""
        if reading := self.readings.get(item):
            if exact and not reading.may_be_rounded:
                return []
            if reading.may_be_rounded and not reading.to_truth.fits:
                return reading.terms()
            # What was rounded off a right entry is known.
            dropped = [Term(item.truth - reading.value, 1, 0)] if reading.to_truth.fits else []
            return [*dropped, *(term._replace(rounding=0) for term in reading.terms())]
        own = [] if exact else self.script.precision.of_unwritten(item, self.worked(item))
        return [*own, *self._upstream(item, exact)]

    def _upstream(self, item: Item, exact: bool) -> list[Term]:
        """All that the rounding of its inputs may have done to a step that was not entered."""
        if not (item.rules and item.rules[0].inputs):
            return []
        value = self.worked(item)
        return [Term(spread(self._carried(item, item.rules[0], exact), value) + 0 * value, 1, 0)]


@lru_cache(maxsize=1024)
def _past(rule: Rule, hidden: Item, earlier: Rule) -> Rule:
    """A rule whose only input has no box, joined to one of that input's own rules."""

    def compute(*values: Array) -> Array:
        return rule.compute(hidden.truth + earlier.compute(*values) - earlier.by_truth)

    return Rule(earlier.inputs, compute)
