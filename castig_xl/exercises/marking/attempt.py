"""A student's entries against a scheme: which are right, and what the steps come to by their values."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from castig_xl.exercises.entries.interpreting import Entry
from castig_xl.exercises.scheme.items import GAUSS, Coordinate, Item, Rule, Scheme, Values, size_of
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array

EXACT = 1e-8


class Attempt:
    def __init__(self, scheme: Scheme, entries: dict[Item, Entry]) -> None:
        self.scheme, self.entries = scheme, entries
        self.typed = {item: entry.value for item, entry in entries.items() if entry.value is not None}
        self._worked: dict[Item, Array] = {}
        self.right = {item for item in self.typed if self.error(item, item.truth) <= 1}
        self.wrong = [item for item in scheme.items.values() if item in self.typed and item not in self.right]

    def error(self, item: Item, expected: Array) -> float:
        """As a multiple of the tolerance."""
        tolerance = self.scheme.settings.tolerance
        if self.entries[item].exact or item.step.kind == StepKind.DEGREE:
            tolerance = EXACT
        typed = self.typed[item]
        if typed.size == expected.size == 1 and expected is not item.truth:  # most calls, so kept quick
            own = abs(expected.item()) if typed.item() else abs(item.truth.item(0)) / 100
            gap, allowed = abs(typed.item() - expected.item()), own * tolerance * (1 + 1e-9)
            return float(gap / allowed) if allowed else np.inf if gap else 0.0
        size = item.peers / 100 if expected is item.truth and item.is_zero else size_of(expected)
        gaps = size_of(typed - expected)
        if not (gaps <= 51 * tolerance * size).all():
            return np.inf
        errors = np.sort(gaps / np.fmax(size * tolerance * (1 + 1e-9), 1e-300), axis=None)
        # Rounded decimals may be far out at the odd point where a closed form nearly vanishes.
        worst = max(errors[len(errors) * 2 // 3], errors[-1] / 50)
        if worst > 1 and item.variable and tolerance > EXACT:
            return min(float(worst), _coefficient_error(item.variable, typed, expected) / tolerance)
        return float(worst)

    def own(self, item: Item) -> Array:
        """As typed, or else as it follows from what was."""
        return self.typed[item] if item in self.typed else self.worked(item)

    def worked(self, item: Item) -> Array:
        if item not in self._worked:
            self._worked[item] = item.by(item.rules[0], self.own) if item.rules else item.truth
        return self._worked[item]

    def entered(self, inputs: Iterable[Item]) -> Iterator[Item]:
        """Those that were typed, and in place of the others, the entries that they were worked from."""
        for item in inputs:
            if item in self.typed:
                yield item
            elif item.rules:
                yield from self.entered(item.rules[0].inputs)

    def ways_that_fit(self, item: Item) -> list[tuple[Item, ...]]:
        """The inputs of the rules by which an entry is right, as far as one that needs none of its column."""
        found = []
        for inputs, value in self._ways(item):
            if self.error(item, value) <= 1:
                found.append(inputs)
                if all(other.column != item.column for other in inputs):
                    break
        return found

    def _ways(self, item: Item) -> Iterator[tuple[tuple[Item, ...], Array]]:
        """From the entries just before it, from what those should have come to, and past a step not asked."""
        for rule in item.rules:
            inputs = tuple(rule.inputs)
            yield inputs, self.worked(item) if rule is item.rules[0] else item.by(rule, self.own)
            yield inputs, item.by(rule, self.worked)
            for hidden in inputs if len(inputs) == 1 and not inputs[0].asked else ():
                for other in hidden.rules[1:]:
                    yield tuple(other.inputs), self.given(item, rule, {hidden: hidden.by(other, self.own)})

    def given(self, item: Item, rule: Rule, changed: Mapping[Item, Array]) -> Array:
        """By the rule, with some of the student's values changed."""
        return item.by(rule, lambda source: changed[source] if source in changed else self.own(source))

    def common_factor(self, items: Sequence[Item], expected: Values) -> Array | None:
        """The one factor by which all these entries are out, if there are several and there is one."""
        items = [item for item in items if not item.is_zero]
        if len(items) < 2 or any(i not in self.typed or i in self.right for i in items):
            return None
        typed, meant = np.broadcast_arrays(self.typed[items[0]][:, :GAUSS], expected(items[0])[:, :GAUSS])
        factor: Array = (typed * meant).sum(axis=1, keepdims=True) / (meant**2).sum(axis=1, keepdims=True)
        return factor if all(self.error(item, factor * expected(item)) <= 1 for item in items) else None


def _coefficient_error(variable: Coordinate, typed: Array, expected: Array) -> float:
    """The largest, relative. Where a function's terms nearly cancel, rounding them moves it by far more."""
    gap, meant = np.broadcast_arrays((typed - expected)[:, :GAUSS, None], expected[:, :GAUSS, None])
    if gap.shape[1] < GAUSS:
        return np.inf
    fitting = np.linalg.pinv(variable.terms)
    gaps, sizes = fitting @ gap, np.abs(fitting @ meant)
    if not np.abs(variable.terms @ gaps - gap).max() <= 1e-6 * np.abs(gap).max():
        return np.inf
    return float((np.abs(gaps) / (sizes + 1e-6 * sizes.max(axis=1, keepdims=True))).max())
