"""A student's readable entries, turned into the sheet's conventions from any others."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.entries.interpreting import Entry
from castig_xl.exercises.marking.rounding import Precision, Term, numbers_in, spread
from castig_xl.exercises.scheme.conventions import Taken, conventions_of
from castig_xl.exercises.scheme.items import GAUSS, Coordinate, Item, Rule, Scheme, Values, size_of
from castig_xl.exercises.scheme.origins import Origin
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression

EXACT = 1e-8
# An entry speaks for a convention even if rounding has carried it this many tolerances out.
_LEEWAY = 3
# An error of more than this share is never put down to rounding.
MOST_ROUNDING = 0.25
# A zero is judged against this share of the largest value of its sort.
_ZERO_SHARE = 0.01
# Rounded decimals may be this many tolerances out at the odd point where a closed form nearly vanishes.
_ODD_POINT = 50


class Comparison(NamedTuple):
    """An entry `fits` within the tolerance or the rounding of its own numbers.

    If it `is_near`, the rounding of the entries before it may be worth looking into.
    """

    expected: Array
    fits: bool
    roughly_fits: bool
    is_near: bool


class Reading:
    """One entry from one origin and with one sign: its `value` in the sheet's conventions."""

    def __init__(self, script: "Script", item: Item, entry: Entry, origin: Origin | None, sign: int) -> None:
        assert entry.value is not None
        self.item, self.entry, self._sign, self._precision = item, entry, sign, script.precision
        self.points = origin.points(item.row) if origin and isinstance(item.row, Varying) else None
        self.value = sign * (entry.value if self.points is None else self._evaluate(None))
        self._coefficient = _coefficient(item, entry)
        is_exact = item.step.kind == StepKind.DEGREE or (entry.exact and not self._coefficient)
        self._tolerance = EXACT if is_exact else script.scheme.settings.tolerance
        # An exact closed form shows no sign of rounding, unless it has a number of three figures.
        self.may_be_rounded = self.tolerance(item.truth) > EXACT or _has_a_large_number(entry.expression)
        self.terms = cache(self._terms)
        self.own_rounding = cache(self._own_rounding)
        self._comparisons: dict[int, Comparison] = {}

    def _evaluate(self, expression: Expression | None) -> Array:
        assert self.entry.evaluate and self.entry.expression
        return self.entry.evaluate(expression or self.entry.expression, self.points)

    def _terms(self) -> list[Term]:
        if self.item.step.kind == StepKind.DEGREE or self.entry.expression is None:
            return []
        if self.entry.exact and _is_a_fraction(self.entry.expression):
            return []
        terms = self._precision.of_entry(self.entry.expression, self._evaluate)
        return [term._replace(size=self._sign * term.size) for term in terms]

    def compared_with(self, expected: Array) -> Comparison:
        if id(expected) not in self._comparisons:
            error, is_near = self.error(expected), self._is_near(expected)
            fits = error <= 1 or (is_near and self.error(expected, self.own_rounding()) <= 1)
            self._comparisons[id(expected)] = Comparison(expected, fits, fits or error <= _LEEWAY, is_near)
        return self._comparisons[id(expected)]

    @property
    def to_truth(self) -> Comparison:
        return self.compared_with(self.item.truth)

    def tolerance(self, expected: Array) -> float:
        """Nobody rounds a coefficient that is a whole number of up to three figures."""
        if self._coefficient and self.value.item(0):
            meant = abs(self._coefficient * expected.item(0) / self.value.item(0))
            if meant < 1000 and abs(meant - round(meant)) < EXACT * meant:
                return EXACT
        return self._tolerance

    def _own_rounding(self) -> Array:
        return spread((term._replace(unwritten=0) for term in self.terms()), self.value)

    def _is_near(self, expected: Array) -> bool:
        """A small value is judged against others of its sort."""
        reach = np.fmax(size_of(expected), self.item.peers / 10)
        return bool((size_of(self.value - expected) <= MOST_ROUNDING * reach).all())

    def error(self, expected: Array, rounding: Array | None = None) -> float:
        """As a multiple of what is allowed: the tolerance, or the `rounding` where that is more."""
        item, typed, tolerance = self.item, self.value, self.tolerance(expected) * (1 + 1e-9)
        if typed.size == expected.size == 1:  # most calls, so kept quick
            size = abs(expected.item()) if typed.item() else abs(item.truth.item(0)) * _ZERO_SHARE
            size = item.peers.item(0) * _ZERO_SHARE if expected is item.truth and item.is_zero else size
            allowed = max(size * tolerance, 0 if rounding is None else rounding.item(0))
            gap = abs(typed.item() - expected.item())
            return float(gap / allowed) if allowed else np.inf if gap else 0.0
        sizes = size_of(expected) if typed.any() else size_of(item.truth) * _ZERO_SHARE
        sizes = item.peers * _ZERO_SHARE if expected is item.truth and item.is_zero else sizes
        limits = np.fmax(sizes * tolerance, 1e-300 if rounding is None else np.fmax(rounding, 1e-300))
        errors = np.sort(size_of((typed - expected) / limits), axis=None)
        if not errors[-1] <= _ODD_POINT:
            return np.inf
        worst = float(errors[len(errors) * 2 // 3])
        if worst > 1 and item.variable and self._tolerance > EXACT and rounding is None:
            return min(worst, _coefficient_error(item.variable, typed, expected) / tolerance)
        return worst


class Script:
    """It remembers readings and results, which the search for conventions asks for many times."""

    def __init__(self, scheme: Scheme, entries: Mapping[Item, Entry]) -> None:
        self.scheme, self.conventions = scheme, conventions_of(scheme)
        self.precision = Precision(scheme.settings.tolerance)
        self._readings: dict[tuple[Item, Origin | None, int], Reading] = {}
        # Arrays are known by their ids, and are kept so that no other takes the same.
        self._results: dict[tuple[object, ...], tuple[Array, list[Array]]] = {}
        self.entries = {item: self._likeliest(item, entry) for item, entry in entries.items()}
        self.readable = dict.fromkeys(item for item, entry in self.entries.items() if entry.value is not None)
        self.entered, self.entered_before = cache(self._entered), cache(self._entered_before)
        self.behind = cache(self._behind)
        self.integral_roundings: dict[tuple[Item, Origin | None], Array] = {}
        self.explanations: dict[tuple[Reading, ...], list[tuple[Item, ...]]] = {}

    def _entered(self, rule: Rule) -> tuple[Item, ...]:
        """The inputs that were typed, and in place of the others, the entries that they were worked from."""
        found = ((item,) if item in self.readable else self.sources(item) for item in rule.inputs)
        return tuple(dict.fromkeys(item for items in found for item in items))

    def _entered_before(self, rule: Rule) -> tuple[Item, ...]:
        """The entries from which its inputs are worked, if any of those inputs was typed."""
        if not any(item in self.readable for item in rule.inputs):
            return ()
        return tuple(dict.fromkeys(source for item in rule.inputs for source in self.sources(item)))

    def sources(self, item: Item) -> tuple[Item, ...]:
        """The entries from which it is usually worked."""
        return self.entered(item.rules[0]) if item.rules else ()

    def _behind(self, item: Item) -> tuple[Item, ...]:
        """Every entry that could have a part in working it out."""
        hidden = (each for rule in item.rules for each in rule.inputs if not each.asked)
        rules = [*item.rules, *(rule for each in hidden for rule in each.rules)]
        found = (source for rule in rules for source in (*self.entered(rule), *self.entered_before(rule)))
        return tuple(dict.fromkeys(found))

    def reading(self, item: Item, taken: Taken) -> Reading:
        entry, origin, sign = self.entries[item], None, 1
        if taken and (dependence := self.conventions.of.get(item)):
            # A word such as (C) says what the force is, whichever sign the student counts as positive.
            dependence = dependence._replace(sign=None) if entry.has_sense else dependence
            is_constant = entry.value is not None and entry.value.shape[1] == 1
            origin, sign = None if is_constant else dependence.origin_in(taken), dependence.sign_in(taken)
        if (key := (item, origin, sign)) not in self._readings:
            self._readings[key] = Reading(self, item, entry, origin, sign)
        return self._readings[key]

    def by(self, item: Item, rule: Rule, values: Values) -> Array:
        """What a step comes to by a rule. The same inputs give the very same array."""
        inputs = [values(source) for source in rule.inputs]
        if (key := (item, rule, *map(id, inputs))) not in self._results:
            self._results[key] = item.by(rule, inputs), inputs
        return self._results[key][0]

    def is_zero(self, item: Item) -> bool:
        value = self.entries[item].value
        return value is not None and not value[:, :GAUSS].any()

    def _likeliest(self, item: Item, entry: Entry) -> Entry:
        """Of rival readings, as of 2,651: one that is right, or else one of the right order of size."""

        def distance(rival: Entry) -> float:
            assert rival.value is not None
            if any(Reading(self, item, rival, None, sign).to_truth.fits for sign in (1, -1)):
                return -1
            return float(np.nan_to_num(np.abs(np.log(size_of(rival.value) / size_of(item.truth))).max()))

        return min((self._likeliest(item, each) for each in entry.readings), key=distance, default=entry)


def _coefficient(item: Item, entry: Entry) -> float:
    """The one number in a closed form such as 163PL³/EI, which may or may not be rounded; otherwise 0."""
    if not entry.exact or entry.expression is None or item.variable or _is_a_fraction(entry.expression):
        return 0.0
    numbers = numbers_in(entry.expression) or [Fraction(1)]
    return float(numbers[0]) if len(numbers) == 1 else 0.0


def _has_a_large_number(expression: Expression | None) -> bool:
    return bool(
        expression and not _is_a_fraction(expression) and any(abs(n) >= 100 for n in numbers_in(expression))
    )


def _is_a_fraction(expression: Expression) -> bool:
    """Nobody who rounds leaves a number under the line."""
    if expression.kind == "/" and any(map(numbers_in, expression.operands[1:])):
        return True
    return any(map(_is_a_fraction, expression.operands))


def _coefficient_error(variable: Coordinate, typed: Array, expected: Array) -> float:
    """The largest, relative. Where a function's terms nearly cancel, it is far less than the function's."""
    gap, meant = np.broadcast_arrays((typed - expected)[:, :GAUSS, None], expected[:, :GAUSS, None])
    if gap.shape[1] < GAUSS:
        return np.inf
    gaps, sizes = variable.fitting @ gap, np.abs(variable.fitting @ meant)
    if not np.abs(variable.terms @ gaps - gap).max() <= 1e-6 * np.abs(gap).max():
        return np.inf
    return float((np.abs(gaps) / (sizes + 1e-6 * sizes.max(axis=1, keepdims=True))).max())
