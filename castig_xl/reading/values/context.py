"""What the readers of all tables share, and the checks that their units and symbols agree."""

import math

from castig_xl.errors import CastigError, Place
from castig_xl.model.expression import Expression
from castig_xl.model.model import Proviso
from castig_xl.model.units import ANGLE, NUMBER, Unit
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.values.columns import exact_value, sample_values
from castig_xl.reading.values.parameters import Parameters
from castig_xl.reading.values.quantities import Wanted, choices_of, described

_ANY_XI = 0.3  # a point at which no usual taper is zero


class SymbolFound(Exception):
    """A symbol has no value, so the model must be read again as a closed form."""


class ReadingContext:
    """What every table's reader shares: the mode, the parameters, and which columns have units."""

    def __init__(self, parameters: Parameters, exact: bool, problems: ProblemLog) -> None:
        self.parameters, self.exact, self.problems = parameters, exact, problems
        self.provisos: list[Proviso] = []
        self.symbols: dict[str, Place] = {}
        self.units_by_table: dict[str, list[Unit]] = {}
        # The first place with a unit: among temperatures and alpha (True), and among the rest (False).
        self._with_unit: dict[bool, Place] = {}
        # By table, column, and whether it is symbols that lack the unit.
        self._without_unit: dict[tuple[str, str, bool], tuple[Wanted, Place]] = {}
        # Where each symbol first stands: under a unit other than SI, under none, and under one of each kind.
        self._scaled_symbols: dict[str, tuple[Unit, Place]] = {}
        self._bare_symbols: dict[str, Place] = {}
        self._symbol_units: dict[tuple[str, Wanted], tuple[Unit, Place]] = {}

    def note_unit(self, wanted: Wanted, place: Place) -> None:
        if wanted not in (NUMBER, ANGLE):
            self._with_unit.setdefault(_is_thermal(wanted), place)

    def note_no_unit(self, wanted: Wanted, name: str, place: Place, symbolic: bool = False) -> None:
        if wanted not in (NUMBER, ANGLE):
            self._without_unit.setdefault((place.table, name, symbolic), (wanted, place))

    def note_symbols(self, typed: Expression, wanted: Wanted, unit: Unit | None, place: Place) -> None:
        """A symbol without a unit of its own takes its column's, and must not get two different ones."""
        measures = self.parameters.measures
        names = sorted(typed.symbols - {"xi"})
        if wanted in (NUMBER, ANGLE) or any(name in measures and measures[name].dimension for name in names):
            return
        for name in names:
            is_free = name not in measures or bool(measures[name].value.symbols)
            if unit is None:
                if is_free and not _is_thermal(wanted):
                    self._bare_symbols.setdefault(name, place)
                continue
            if unit.factor != 1:
                self._scaled_symbols.setdefault(name, (unit, place))
            if _is_proportional(typed):
                self._check_one_unit(name, is_free, wanted, unit, place)

    def _check_one_unit(self, name: str, is_free: bool, wanted: Wanted, unit: Unit, place: Place) -> None:
        other, where = self._symbol_units.setdefault((name, wanted), (unit, place))
        if other.factor == unit.factor:
            return
        message = (
            f"{name} is in {unit.name} here, but in {other.name} at {where}. "
            f"Give {name} its unit in Parameters, or use one unit for both."
        )
        if is_free:
            self.problems.error(message, place)
        else:
            self.problems.warn(message, place)

    @property
    def has_units(self) -> bool:
        return False in self._with_unit

    def check_units(self) -> None:
        """Temperatures only meet alpha, so the two may go without units together."""
        for name, place in self._bare_symbols.items():
            if name in self._scaled_symbols:
                unit, where = self._scaled_symbols[name]
                self.problems.error(
                    f"this column has no unit, though {name} is under {unit.name} at {where}. "
                    "Put a unit in its header.",
                    place,
                )
        for (_, name, symbolic), (wanted, place) in self._without_unit.items():
            other = self._with_unit.get(_is_thermal(wanted))
            if other and symbolic:
                self.problems.warn(
                    f"the column {name} has no unit, so its symbols stand for values in metres and newtons.",
                    place,
                )
            elif other:
                self.problems.error(
                    f"the column {name} has no unit, though {other} has one. It is {described(wanted)}: "
                    f"put the unit in the header, as in {name} [unit], or after the number.",
                    place,
                )

    def meet_symbols(self, symbols: frozenset[str], value: Expression, place: Place) -> None:
        if not self.exact:
            raise SymbolFound
        for name in symbols:
            self.symbols.setdefault(name, place)
        import sympy

        if exact_value(value).has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I):
            raise CastigError("the expression has no finite real value. Mend it.")


def _is_proportional(value: Expression) -> bool:
    """Whether doubling the symbols doubles the value, as in L/2 or a + b."""
    sizes = sample_values(value)
    doubled = {name: 2 * size for name, size in sizes.items()}
    once = value.evaluate(sizes | {"xi": _ANY_XI})
    twice = value.evaluate(doubled | {"xi": _ANY_XI})
    return bool(once) and math.isclose(twice, 2 * float(once))


def _is_thermal(wanted: Wanted) -> bool:
    return bool(choices_of(wanted)[0].temperature)
