"""What the letters in a student's entry stand for."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from castig_xl.errors import CastigError, listed
from castig_xl.exercises.entries.names import Names, names_of
from castig_xl.exercises.instance import Instance
from castig_xl.exercises.scheme.items import Item, Scheme
from castig_xl.exercises.scheme.sample_points import as_rows
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import ANGLE, NUMBER, Unit, Units
from castig_xl.reading import Quantity
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.expressions import split_name
from castig_xl.reading.values.parameters import Measure, Parameters

Numbers = Mapping[str, Array | float]


@dataclass(frozen=True)
class Reading:
    """One way to take an entry: the number that each letter stands for, and the result's unit in SI.

    With a `scope`, the letters are quantities in it. `system` is that in which a student worked, if the
    result is converted from it.
    """

    numbers: Numbers
    factor: float
    coordinate: str = ""
    scope: tuple[Parameters, Unit] | None = None
    system: Units | None = None

    def evaluate(self, expression: Expression, points: Array | None = None) -> Array:
        """In SI, with the coordinate at other points if they are given."""
        numbers = self.numbers if points is None else {**self.numbers, self.coordinate: points}
        if self.scope:
            parameters, unit = self.scope
            expression = parameters.measure(Quantity(expression), unit.dimension, unit, "").value
        return as_rows(expression.evaluate(numbers) * self.factor)


class Symbols:
    """Those of one box. `redundants` has the value of each that may be named in it, in the model's units.

    `known` are those that need no respelling. In a closed form, they include the parameters with values.
    `released` says which force each redundant is.
    """

    def __init__(self, instance: Instance, scheme: Scheme, item: Item, redundants: Numbers) -> None:
        self._instance, self._scheme, self._item, points = instance, scheme, item, scheme.points
        self.redundants, self.closed = redundants, bool(points.values)
        method = scheme.working.compatibility if scheme.working else None
        self.released = dict(zip(method.symbols, method.first.names, strict=True)) if method else {}
        self._samples: dict[str, Array | float] = dict(points.values)
        self._measures = {
            name: measure
            for name, measure in instance.parameters.measures.items()
            if self.closed and measure.value.symbols <= points.values.keys()
        }
        self._coordinate = item.variable.name if item.variable else ""
        if item.variable:
            self._samples[item.variable.name] = item.variable.points
        self.dummy = "" if scheme.dummy in {*self._samples, *self._measures} else scheme.dummy
        self._samples |= {self.dummy: 0.0} if self.dummy else {}
        self.known = {*self._samples, *self._measures}

    @cached_property
    def names(self) -> Names:
        return names_of(self._instance, self._scheme, self._item)

    def spell(self, word: str) -> bool:
        """Whether the word is a symbol of the exercise, or a product of some."""
        return bool(split_name(word, self.known | self._instance.parameters.known))

    def readings(self, quantity: Quantity) -> list[Reading]:
        """With each symbol as a number in its own unit, and as a quantity; or else in working units."""
        expression, unit = quantity.value, quantity.unit or self._item.unit
        numbers = {
            name: measure.value.evaluate(self._samples)
            for name, measure in self._measures.items()
            if measure.dimension in (None, NUMBER, ANGLE)
        }
        plain = Reading({**numbers, **self._samples, **self.redundants}, float(unit.factor), self._coordinate)
        found = [plain] if expression.symbols <= plain.numbers.keys() else []
        if unit.factor == self._item.unit.factor:
            found += self._as_quantities(expression, unit)
        return found or list(self._in_working_units(plain, expression, unit))

    def _as_quantities(self, expression: Expression, unit: Unit) -> Iterator[Reading]:
        """Only if every symbol's unit is known, and together they make that of the box."""
        measures, variable = dict(self._measures), self._item.variable
        if not any(measures[name].dimension for name in expression.symbols & measures.keys()):
            return
        if variable:
            in_si = Quantity(symbol(variable.name), variable.unit).in_si()
            measures[variable.name] = Measure(in_si, variable.unit.dimension)
        if expression.symbols <= measures.keys():
            scope = Parameters(measures, bound=tuple(self.known))
            reading = Reading(self._samples, 1.0, self._coordinate, (scope, unit))
            with suppress(CastigError):
                reading.evaluate(expression)
                yield reading

    def _in_working_units(self, plain: Reading, expression: Expression, unit: Unit) -> Iterator[Reading]:
        """In each system; with the result already in its unit; and with the numbers as printed."""
        givens, values = self.names.givens, self._given_values(expression, plain)
        # The coordinate is in the model's own unit, and so then is all beside it.
        systems = givens.systems[:1] if self._coordinate else givens.systems

        def with_sizes(sizes: Mapping[str, float]) -> Reading:
            numbers = {name: value / sizes[name] for name, value in values.items()}
            return replace(plain, numbers={**plain.numbers, **numbers})

        dimensions = {name: givens.by_name[name].dimension for name in values}
        worked = [
            with_sizes({name: givens.size_of_unit(system, each) for name, each in dimensions.items()})
            for system in systems
        ]
        converted = [
            replace(reading, factor=givens.size_of_unit(system, unit.dimension), system=system)
            for reading, system in zip(worked, systems, strict=True)
        ]
        yield from converted + worked[:1] if unit.factor == self._item.unit.factor else worked + converted
        yield with_sizes({name: givens.by_name[name].printed for name in values})

    def _given_values(self, expression: Expression, plain: Reading) -> Numbers:
        givens, values = self.names.givens.by_name, {}
        for name in sorted(expression.symbols - {self._coordinate}, key=lambda name: (name in givens, name)):
            if name not in givens and name not in plain.numbers:
                raise self._meaningless(name)
            if name not in givens:
                continue
            if (value := givens[name].value) is None:
                raise CastigError(
                    f"{quoted(name)} is not the same in every member, so it has no one value here. "
                    "Put in the value that you mean."
                )
            values[name] = value
        return values

    def _meaningless(self, name: str) -> CastigError:
        stated = [*self._scheme.points.symbols, *filter(None, [self._coordinate])]
        # A closed form's other parameters are its author's own, which the sheet does not show.
        letters = [] if self._scheme.points.symbols else self._instance.values
        offered = [*stated, *(name for name in letters if name not in stated)]
        remedy = f"Use only {listed(offered, 20)}." if stated else "Type a number, with a unit if you wish."
        return CastigError(f"{quoted(name)} has no meaning here. {remedy}")
