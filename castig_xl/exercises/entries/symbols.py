"""What the letters in a student's entry stand for."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy

from castig_xl.errors import CastigError, listed
from castig_xl.exercises.instance import Instance
from castig_xl.exercises.scheme.items import Item, Scheme
from castig_xl.exercises.scheme.sample_points import as_rows
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import ANGLE, NUMBER, Unit
from castig_xl.reading import Quantity
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.expressions import split_name
from castig_xl.reading.values.parameters import Measure, Parameters


class Symbols:
    """Those of one box. In a closed form, they include the parameters that have values."""

    def __init__(self, instance: Instance, scheme: Scheme, item: Item) -> None:
        self._instance, self._item, points = instance, item, scheme.points
        self._offered, self.closed = [*points.symbols], bool(points.values)
        self._samples: dict[str, Array | float] = dict(points.values)
        self._measures = {
            name: measure
            for name, measure in instance.parameters.measures.items()
            if self.closed and measure.value.symbols <= points.values.keys()
        }
        if item.variable:
            self._samples[item.variable.name] = item.variable.points
            self._offered.append(item.variable.name)
        self.dummy = "" if scheme.dummy in {*self._samples, *self._measures} else scheme.dummy
        self._samples |= {self.dummy: 0.0} if self.dummy else {}
        self.known = {*self._samples, *self._measures}

    def spell(self, word: str) -> bool:
        """Whether the word is a symbol of the exercise, or a product of some."""
        return bool(split_name(word, self.known | self._instance.parameters.known))

    def value_of(self, reading: int, unit: Unit, expression: Expression, points: Array | None) -> Array:
        """One of `values_of`, with the coordinate at other points if they are given."""
        moved = copy(self)
        if points is not None and self._item.variable:
            moved._samples = self._samples | {self._item.variable.name: points}
        return moved.values_of(expression, unit)[reading]

    def values_of(self, expression: Expression, unit: Unit) -> list[Array]:
        """In SI: with each symbol as a number in its own unit, and with each as a quantity."""
        numbers = {
            name: measure.value.evaluate(self._samples)
            for name, measure in self._measures.items()
            if measure.dimension in (None, NUMBER, ANGLE)
        } | self._samples
        left = sorted(expression.symbols - numbers.keys(), key=lambda name: (name in self.known, name))
        values = [] if left else [expression.evaluate(numbers) * float(unit.factor)]
        if unit.factor == self._item.unit.factor:
            values += self._as_quantities(expression, unit)
        if values:
            return [*map(as_rows, values)]
        if left[0] in self.known or left[0] in self._instance.values:
            raise CastigError(f"put in the value of {quoted(left[0])}, in the units of this box.")
        remedy = (
            f"Use only {listed(self._offered, 20)}."
            if self._offered
            else "Type a number, with a unit if you wish."
        )
        raise CastigError(f"{quoted(left[0])} has no meaning here. {remedy}")

    def _as_quantities(self, expression: Expression, unit: Unit) -> Iterator[Array]:
        """Only if every symbol's unit is known, and together they make that of the box."""
        measures, variable = dict(self._measures), self._item.variable
        if not any(measures[name].dimension for name in expression.symbols & measures.keys()):
            return
        if variable:
            in_si = Quantity(symbol(variable.name), variable.unit).in_si()
            measures[variable.name] = Measure(in_si, variable.unit.dimension)
        if expression.symbols <= measures.keys():
            with suppress(CastigError):
                scope = Parameters(measures, bound=tuple(self.known))
                found = scope.measure(Quantity(expression), unit.dimension, unit, "")
                yield found.value.evaluate(self._samples)
