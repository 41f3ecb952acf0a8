"""The author's cells with the drawn values put in: n*L is 3L, and a+b is 6.5 m."""

import re
from contextlib import suppress
from typing import NamedTuple

from castig_xl.drawing.lettering import formula_line
from castig_xl.errors import CastigError
from castig_xl.exercises.instance import Instance, with_unit
from castig_xl.exercises.showing import plain
from castig_xl.model.units import NUMBER, Unit, Units
from castig_xl.reading import parse_unit, read_quantity
from castig_xl.reading.values.expressions import split_name
from castig_xl.reading.values.parameters import Measure
from castig_xl.working.table import in_unit, number_text

# Not the e of 2e5.
_NAME = re.compile(r"(?!(?<=[\d.])[eE][-+]?\d)[^\W\d]\w*")
_MEASURED = re.compile(r"(\S+) (?![-+*/^] )(.+)")
_FIGURES = 7


class Shown(NamedTuple):
    value: str
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.value} {self.unit}".strip()


class DrawnValues:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._parameters = instance, instance.parameters
        self._units = {parameter.symbol: parameter.unit for parameter in instance.exercise.parameters}

    def all(self) -> dict[str, Shown]:
        return {name: self._parameter(name) for name in self._instance.values}

    def named_in(self, text: str) -> set[str]:
        """The parameters with values that a formula uses."""
        parts = (part for name in _NAME.findall(text) for part in split_name(name, self._parameters.known))
        return set(parts) & self._instance.values.keys()

    def cell(self, text: str, heading: str = "") -> Shown:
        """`heading` is the unit of its column, which a value in that unit then goes without."""
        if typed := _as_typed(text):
            return typed
        if text in self._instance.values and not heading:
            return self._parameter(text)
        if not self.named_in(text):
            return Shown(plain.formula(text).replace("-", "−"))
        with suppress(CastigError):
            if worked_out := self._worked_out(text, parse_unit(heading) if heading else None):
                return worked_out
        return Shown(plain.formula(_NAME.sub(self._in_brackets, text)))

    def _parameter(self, name: str) -> Shown:
        text, unit = self._instance.values[name], self._units[name]
        found = _as_typed(with_unit(text, unit)) or self.cell(text, unit)
        return found if found.unit else Shown(found.value, plain.formula(unit))

    def _worked_out(self, text: str, heading: Unit | None) -> Shown | None:
        """None where symbols would mix with quantities that have units, as in a spring's law."""
        typed = read_quantity(text, None, self._parameters.known)
        valued = {name: self._parameters.measures[name] for name in self.named_in(text)}
        if not any(measure.has_dimension for measure in valued.values()):
            value = typed.value.substitute({name: measure.value for name, measure in valued.items()})
            size = formula_line(value.exact()) if value.symbols else _figures(value.evaluate())
            return Shown(size, plain.formula(typed.unit.name) if typed.unit else "")
        measure = self._parameters.measure(typed, None, heading, text)
        if measure.value.symbols:
            return None
        unit = self._unit_for(measure, heading)
        size = _figures(in_unit(float(measure.value.evaluate()), unit))
        return Shown(size, "" if unit is heading else plain.formula(unit.name))

    def _unit_for(self, measure: Measure, heading: Unit | None) -> Unit:
        dimension, solution = measure.dimension or NUMBER, self._instance.solution
        for unit in (heading, measure.unit):
            if unit and unit.dimension == dimension:
                return unit
        has_own = solution and solution.model.units.given
        units = solution.model.units if solution and has_own else Units(parse_unit("m"), parse_unit("N"))
        return units.of(dimension)

    def _in_brackets(self, name: re.Match[str]) -> str:
        parts = split_name(name[0], self._parameters.known) or [name[0]]
        return "*".join(f"({self._parameter(p)})" if p in self._instance.values else p for p in parts)


def _as_typed(text: str) -> Shown | None:
    """Of a number, with or without a unit."""
    if plain.is_numeral(text):
        return Shown(plain.number(text))
    if (measured := _MEASURED.fullmatch(text)) and plain.is_numeral(measured[1]):
        with suppress(CastigError):
            parse_unit(measured[2])
            return Shown(plain.number(measured[1]), plain.formula(measured[2]))
    return None


def _figures(value: float) -> str:
    return plain.number(number_text(float(value), _FIGURES))
