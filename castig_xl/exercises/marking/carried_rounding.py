"""How the rounding of a student's entries, and of the steps that have no box, is carried into later steps."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from castig_xl.exercises.marking.integral_rounding import rounding_of_terms
from castig_xl.exercises.marking.rounding import NUDGE, Term, parts_of, spread
from castig_xl.exercises.marking.script import Reading, Script
from castig_xl.exercises.scheme.conventions import Taken
from castig_xl.exercises.scheme.items import Item, Rule, Values, added
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.model.arrays import Array


class CarriedRounding:
    """`terms(item, exact)` are the rounded numbers in an entry, or in a step that was not entered."""

    def __init__(self, script: Script, taken: Taken, readings: Mapping[Item, Reading], own: Values) -> None:
        self._script, self._taken, self._readings, self._own = script, taken, readings, own
        self.terms = cache(self._terms_of)

    def allowance(self, item: Item, rule: Rule, value: Array) -> Array:
        """How far an entry may be from the `value` that a rule gives."""
        reading = self._readings[item]
        carried = spread(self._carried(item, rule, exact=not reading.may_be_rounded), value)
        return np.asarray(reading.own_rounding() + carried)

    def _carried(self, item: Item, rule: Rule, exact: bool) -> Iterator[Term]:
        """The terms of a step, one for each rounded number in its inputs."""
        values = [self._own(source) for source in rule.inputs]
        plain = rule.compute(*values)
        typed = (self._readings[source].terms() for source in rule.inputs if source in self._readings)
        is_fine = self._script.precision.is_exceeded_by(typed)
        is_integral = item.variable is None and item.row and all(each.variable for each in rule.inputs)
        # A sum has no terms but its inputs, and those of an integral are worked out below.
        has_hidden_terms = not (is_fine or is_integral or rule.compute is added)
        for k, source in enumerate(rule.inputs):
            # A sum of one term is rounded once.
            is_the_same = rule.compute is added and len(values) == 1 and source not in self._readings
            for term in self._upstream(source, exact) if is_the_same else self.terms(source, exact):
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
        dependence = self._script.conventions.of.get(forces[0]) or self._script.conventions.of.get(forces[1])
        origin = dependence.origin_in(self._taken) if dependence else None
        known = self._script.integral_roundings
        # It is the same for typed forces whatever their signs.
        if (item, origin) not in known or not all(force in self._readings for force in forces):
            points = origin.points(row) if origin else row.variable.points
            parts = [parts_of(force, self._own(force), points) for force in forces]
            figures = self._script.precision.figures
            known[item, origin] = rounding_of_terms(item, row, forces, parts, points, figures)
        return known[item, origin]

    def _terms_of(self, item: Item, exact: bool) -> list[Term]:
        """For an `exact` closed form, only decimals that are on the sheet count as rounded."""
        if reading := self._readings.get(item):
            if exact and not reading.may_be_rounded:
                return []
            if reading.may_be_rounded and not reading.to_truth.fits:
                return reading.terms()
            # What was rounded off a right entry is known.
            dropped = [Term(item.truth - reading.value, 1, 0)] if reading.to_truth.fits else []
            return [*dropped, *(term._replace(rounding=0) for term in reading.terms())]
        own = [] if exact else self._script.precision.of_unwritten(item, self._own(item))
        return [*own, *self._upstream(item, exact)]

    def _upstream(self, item: Item, exact: bool) -> list[Term]:
        """All that the rounding of its inputs may have done to a step that was not entered."""
        if not (item.rules and item.rules[0].inputs):
            return []
        value = self._own(item)
        return [Term(spread(self._carried(item, item.rules[0], exact), value) + 0 * value, 1, 0)]
