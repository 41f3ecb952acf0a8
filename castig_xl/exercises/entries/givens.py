"""The given quantities that a student may leave as letters, and the units in which they may have worked."""

from collections.abc import Iterable, Iterator, Mapping
from math import log10
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.instance import Instance
from castig_xl.exercises.scheme.items import Item, Scheme
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array
from castig_xl.model.model import MY, Model, member_property
from castig_xl.model.units import ANGLE, LENGTH, NUMBER, TEMPERATURE, Dimension, Unit, Units
from castig_xl.reading import parse_unit
from castig_xl.reading.building.properties import MEMBER_QUANTITIES
from castig_xl.reading.values.parameters import Measure
from castig_xl.reading.values.quantities import choices_of
from castig_xl.reading.vocabulary.exercises import LENGTH_LETTER, PROPERTY_LETTERS, RIGIDITIES, SPRING_LETTER

_METRIC = (("mm", "N"), ("m", "kN"), ("m", "N"))
_US = (("in", "kip"), ("ft", "kip"))


class Given(NamedTuple):
    """`value` is SI, or None where the members differ. The sheet prints it in a unit of `printed` in SI."""

    value: Array | float | None
    dimension: Dimension = NUMBER
    printed: float = 1.0


class Givens:
    """Those of one box: the parameters, and then the properties of its own member or of all members."""

    def __init__(self, instance: Instance, scheme: Scheme, item: Item) -> None:
        solution, samples = instance.solution, scheme.points.values
        self._units = solution.model.units if solution else Units()
        self.by_name = dict(self._free_stiffnesses(samples))
        for name, measure in instance.parameters.measures.items():
            if measure.value.symbols <= samples.keys():
                self.by_name[name] = self._parameter(measure, samples)
        if solution and not solution.model.exact:
            self._add_properties(solution, item, {*self.by_name, *samples})
        units = [item.unit, *(measure.unit for measure in instance.parameters.measures.values())]
        self.systems = self._systems(filter(None, units))
        degrees = (given.printed for given in self.by_name.values() if given.dimension == TEMPERATURE)
        self._degree = next(degrees, 1.0)

    def size_of_unit(self, system: Units, dimension: Dimension) -> float:
        """In SI. Temperatures are in the degrees of the sheet."""
        return float(system.of(dimension).factor) * self._degree**dimension.temperature

    def _parameter(self, measure: Measure, samples: Mapping[str, Array]) -> Given:
        value, dimension, unit = measure.value.evaluate(samples), measure.dimension, measure.unit
        if dimension is None or dimension in (NUMBER, ANGLE):
            return Given(value)
        printed = unit if unit and unit.dimension == dimension else self._units.of(dimension)
        return Given(value, dimension, float(printed.factor))

    def _free_stiffnesses(self, samples: Mapping[str, Array]) -> Iterator[tuple[str, Given]]:
        """A symbol such as EI stands for a number in the unit of its column."""
        for name, value in samples.items():
            if unit := self._column_unit(name):
                yield name, Given(value * float(unit.factor), unit.dimension, float(unit.factor))

    def _column_unit(self, letter: str) -> Unit | None:
        columns = self._units.columns
        return columns.get(letter) or columns.get(PROPERTY_LETTERS.get(letter, ""))

    def _add_properties(self, solution: Solution, item: Item, taken: set[str]) -> None:
        member, found = _member_of(solution.model, item), {}
        sideways = item.row is not None and item.row.axis == MY
        for letter, name in PROPERTY_LETTERS.items():
            values = _uniform_property(solution.model, name.replace("z", "y") if sideways else name)
            if letter == SPRING_LETTER:
                values, member_or_support = _with_elastic_supports(solution.model, values, item, member)
                found[letter] = _candidates(values, member_or_support)
            else:
                found[letter] = _candidates(values, member)
        found[LENGTH_LETTER] = _candidates(solution.structure.geometry.length, member)
        offered = {letter for letter, values in found.items() if len(values)}
        for letter in offered - taken:
            # Where I is a parameter, EI is E times it, even in a member that has 2I.
            is_product = letter in RIGIDITIES and {*letter} <= offered | taken and {*letter} & taken
            if not is_product:
                self.by_name[letter] = self._property(letter, found[letter])

    def _property(self, letter: str, values: Array) -> Given:
        value = float(values[0]) if np.allclose(values, values[0], rtol=1e-9, atol=0) else None
        return Given(value, _dimension_of(letter), self._printed(letter))

    def _printed(self, letter: str) -> float:
        if unit := self._column_unit(letter):
            return float(unit.factor)
        if letter in RIGIDITIES:
            return self._printed(letter[0]) * self._printed(letter[1])
        return float(self._units.of(_dimension_of(letter)).factor)

    def _systems(self, units: Iterable[Unit]) -> list[Units]:
        """The model's own comes first."""
        own = self._units
        mechanical = [unit for unit in units if unit.dimension.length or unit.dimension.force]
        if not own.given and not mechanical:
            return [own]
        is_us = any(abs(log10(unit.factor) - round(log10(unit.factor))) > 1e-9 for unit in mechanical)
        usual = [Units(parse_unit(length), parse_unit(force)) for length, force in (_METRIC, _US)[is_us]]
        if not own.given:
            return usual
        return [own, *(Units(each.length, own.force) if is_us else each for each in usual)]


def _dimension_of(letter: str) -> Dimension:
    return LENGTH if letter == LENGTH_LETTER else choices_of(MEMBER_QUANTITIES[letter].wanted)[0]


def _member_of(model: Model, item: Item) -> int | None:
    if item.row is not None:
        return item.row.member
    column, _, row = item.step.id.partition(":")
    # The term of a temperature change or a misfit has a member, though it has no stretch.
    name = row.rpartition("/")[0] if column.startswith("product") else ""
    return model.members.names.index(name) if name in model.members.names else None


def _uniform_property(model: Model, name: str) -> Array:
    """NaN where a member lacks it, or has no one value of it."""
    values = np.array(member_property(model, name), dtype=float)
    values[[member for member, varying in model.members.varying if varying == name]] = np.nan
    return values


def _with_elastic_supports(
    model: Model, stiffnesses: Array, item: Item, member: int | None
) -> tuple[Array, int | None]:
    """The members' stiffnesses and then the supports', and which of them is the box's own."""
    supports = model.supports
    elastic = [(int(supports.node[row]), axis) for row, axis in np.argwhere(supports.stiffness).tolist()]
    own = item.row.support if item.row else None
    values = np.concatenate([stiffnesses, supports.stiffness[supports.stiffness != 0]])
    return values, len(stiffnesses) + elastic.index(own) if own in elastic else member


def _candidates(values: Array, own: int | None) -> Array:
    """The box's own value if it has one, and otherwise all that there are."""
    if own is not None and np.isfinite(values[own]):
        return values[own : own + 1]
    return values[np.isfinite(values)]
