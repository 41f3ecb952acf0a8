"""A script read in one set of conventions: which entries are right, and from which each other one follows."""

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.marking.carried_rounding import CarriedRounding
from castig_xl.exercises.marking.rounding import spread
from castig_xl.exercises.marking.script import MOST_ROUNDING, Reading, Script
from castig_xl.exercises.scheme.conventions import Taken
from castig_xl.exercises.scheme.items import Balance, Item, Rule, size_of
from castig_xl.model.arrays import Array

# Each is one more chance to name a mistake by accident.
MOST_CARRIED = 3
# Rounding is looked into for the ways that come nearest.
MOST_NEAR = 4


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
        self._rounding = CarriedRounding(script, taken, self.readings, self.own)
        self.holds, self.carried_values = cache(self._holds), cache(self._carried_values)
        self.right = {item for item, reading in self.readings.items() if reading.to_truth.fits}
        doubtful = [
            item for item in self.scheme.items.values() if item in self.typed and item not in self.right
        ]
        explanations = {item: self._explanations_of(item) for item in doubtful}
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

    def ways(self, item: Item) -> Iterator[Way]:
        """From the entries just before it, from what those should have come to, and past a step not asked."""
        for rule in item.rules:
            yield Way(self.script.entered(rule), self.script.by(item, rule, self.own), rule)
            if earlier := self.script.entered_before(rule):
                yield Way(earlier, self.script.by(item, rule, self.worked))
            for past in _past_a_hidden_input(rule):
                yield Way(self.script.entered(past), self.script.by(item, past, self.own), past)

    def comes_from_its_inputs(self, item: Item) -> bool:
        ways = (way for way in self.ways(item) if way.rule)
        return any(self.readings[item].compared_with(way.value).roughly_fits for way in ways)

    def _carried_values(self, item: Item) -> list[Array]:
        """A few of the values that wrong entries before it lead to, on top of which it may have a slip."""
        found: list[Array] = []
        for sources, value, _ in self.ways(item) if item.variable else ():
            wrong = [source for source in sources if source not in self.right]
            if len(found) < MOST_CARRIED and wrong and all(self._is_before(source, item) for source in wrong):
                is_new = all(size_of(value - other).max() > 1e-4 * size_of(other).max() for other in found)
                found += [value] if is_new else []
        return found

    def _is_before(self, source: Item, item: Item) -> bool:
        """Or else two wrong neighbours could each excuse the other."""
        if source.column != item.column:
            return True
        order = self.scheme.asked.index
        return (source.lateness, order(source)) < (item.lateness, order(item))

    def _explanations_of(self, item: Item) -> list[tuple[Item, ...]]:
        """They are the same in any conventions that read the entries behind this one alike."""
        key = self.readings[item], *(self.readings[source] for source in self.script.behind(item))
        if key not in self.script.explanations:
            self.script.explanations[key] = self._ways_that_fit(item)
        return self.script.explanations[key]

    def _ways_that_fit(self, item: Item) -> list[tuple[Item, ...]]:
        """As far as one that needs nothing of the entry's own column."""
        reading, found = self.readings[item], []
        near: list[Way] = []
        for way in self.ways(item):
            comparison = reading.compared_with(way.value)
            if comparison.fits:
                found.append(way.sources)
                if all(other.column != item.column for other in way.sources):
                    return found
            elif comparison.is_near and way.rule and way.rule.inputs:
                near.append(way)
        near.sort(key=lambda way: reading.error(way.value))
        for sources, value, rule in near[:MOST_NEAR]:
            assert rule is not None
            if (
                sources not in found
                and reading.error(value, self._rounding.allowance(item, rule, value)) <= 1
            ):
                found.append(sources)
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
            for term in self._rounding.terms(item, exact)
        )
        return bool((left <= spread(terms, largest)).all())

    def imbalance(self, balance: Balance) -> Array:
        """What the student's forces leave over. One that is not typed is taken to be right."""
        typed = ((item, factor) for item, factor in balance.terms.items() if item in self.typed)
        return np.asarray(sum(factor * (self.typed[item] - item.truth)[:, :1] for item, factor in typed))


@lru_cache(maxsize=4096)
def _past_a_hidden_input(rule: Rule) -> list[Rule]:
    """Where a rule's only input has no box: that rule joined to each other way of finding the input."""
    if len(rule.inputs) != 1 or rule.inputs[0].asked:
        return []
    return [_joined(rule, rule.inputs[0], earlier) for earlier in rule.inputs[0].rules[1:]]


def _joined(rule: Rule, hidden: Item, earlier: Rule) -> Rule:
    def compute(*values: Array) -> Array:
        return rule.compute(hidden.truth + earlier.compute(*values) - earlier.by_truth)

    return Rule(earlier.inputs, compute)
