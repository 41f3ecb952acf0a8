"""Where each symbol stands, and the checks that it means one thing throughout."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from castig_xl.doubts import Doubt
from castig_xl.errors import Place
from castig_xl.model.expression import Expression
from castig_xl.model.units import ANGLE, LENGTH, NUMBER, Unit
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.values.columns import sample_values
from castig_xl.reading.values.parameters import Parameters
from castig_xl.reading.values.quantities import Wanted, choices_of, is_thermal
from castig_xl.reading.vocabulary.symbols import POSITIONS, USUAL_POSITION

_LETTER_FOR_ZERO = re.compile(r"\s*[-+−]?[\d.,]+O\s*")
_ANY_XI = 0.3  # a point at which no usual taper is zero


class Use(NamedTuple):
    """A cell with symbols in it. `unit` is its own or its column's, and `along` lets it vary with xi."""

    cell: str
    typed: Expression
    wanted: Wanted
    unit: Unit | None
    along: bool
    place: Place


class SymbolUses:
    def __init__(self, parameters: Parameters, problems: ProblemLog) -> None:
        self._parameters, self._problems = parameters, problems
        # Where each symbol first stands under a unit other than SI, and under none.
        self._scaled: dict[str, tuple[Unit, Place]] = {}
        self._bare: dict[str, Place] = {}
        # The first cell that is in proportion to a symbol: by the kind of its unit, and of those with none.
        self._first_with_unit: dict[tuple[str, Wanted], tuple[Unit, Use]] = {}
        self._bare_multiples: dict[str, list[Use]] = {}
        # The symbols that place nodes and loads, and the cells that may take another for a position.
        self._distances: set[str] = set()
        self._with_positions: list[tuple[str, Use]] = []

    def note(self, use: Use) -> None:
        names = sorted(use.typed.symbols - {"xi"})
        self._doubt_letter_for_zero(use)
        self._note_positions(names, use)
        measures = self._parameters.measures
        bring_units = any(name in measures and measures[name].dimension for name in names)
        if use.wanted not in (NUMBER, ANGLE) and not bring_units:
            for name in names:
                self._note_unit(name, use)

    def _doubt_letter_for_zero(self, use: Use) -> None:
        is_symbol = "O" in use.typed.symbols and "O" not in self._parameters.known
        if is_symbol and _LETTER_FOR_ZERO.fullmatch(use.cell):
            message = f"{quoted(use.cell)} has the letter O, which is read as a symbol. Type a zero."
            self._problems.doubt(Doubt.SYMBOL, message, use.place)

    def _note_positions(self, names: list[str], use: Use) -> None:
        if use.along:
            unlisted = (name for name in names if name not in self._parameters.known)
            self._with_positions += [(name, use) for name in unlisted if name in POSITIONS]
        elif use.wanted == LENGTH and use.place.table in ("Nodes", "Loads"):
            self._distances.update(names)

    def _note_unit(self, name: str, use: Use) -> None:
        """A symbol without a unit of its own takes its column's, and must not get two different ones."""
        measures = self._parameters.measures
        is_free = name not in measures or bool(measures[name].value.symbols)
        if use.unit is None:
            if is_free and not is_thermal(use.wanted):
                self._bare.setdefault(name, use.place)
                if use.typed.symbols - {"xi"} == {name} and _is_proportional(use.typed):
                    self._bare_multiples.setdefault(name, []).append(use)
            return
        if use.unit.factor != 1:
            self._scaled.setdefault(name, (use.unit, use.place))
        if _is_proportional(use.typed):
            self._check_one_unit(name, is_free, use.unit, use)

    def _check_one_unit(self, name: str, is_free: bool, unit: Unit, use: Use) -> None:
        other, first = self._first_with_unit.setdefault((name, use.wanted), (unit, use))
        if other.factor == unit.factor:
            return
        message = (
            f"{name} is in {unit.name} here, but in {other.name} at {first.place}. "
            f"Give {name} its unit in Parameters, or use one unit for both."
        )
        ratio = float(other.factor / unit.factor)
        if is_free:
            self._problems.error(message, use.place)
        elif _converts(use.typed, ratio) or _converts(first.typed, 1 / ratio):
            self._problems.warn(message, use.place)
        else:
            self._problems.doubt(Doubt.SYMBOL, message, use.place)

    def check(self, length_unit: Unit | None) -> None:
        """Once all tables are read. `length_unit` is that of Nodes."""
        for name, place in self._bare.items():
            if name in self._scaled:
                unit, where = self._scaled[name]
                self._problems.error(
                    f"this column has no unit, though {name} is under {unit.name} at {where}. "
                    "Put a unit in its header.",
                    place,
                )
        if length_unit and length_unit.factor != 1:
            self._doubt_lengths_in_metres(length_unit)
        for name, use in self._with_positions:
            self._check_position(name, use)

    def _doubt_lengths_in_metres(self, length_unit: Unit) -> None:
        """With P as a force and P*12 as a moment, the 12 is a length, and nothing shows it to be metres."""
        for name, (first, *others) in self._bare_multiples.items():
            power = choices_of(first.wanted)[0].length
            if unlike := next((use for use in others if choices_of(use.wanted)[0].length != power), None):
                self._problems.doubt(
                    Doubt.SYMBOL,
                    f"{quoted(unlike.cell)} has no unit, so the length that relates it to {name} at "
                    f"{first.place} is read in metres, though Nodes is in {length_unit.name}. "
                    "Put units in the headers of both columns.",
                    unlike.place,
                )

    def _check_position(self, name: str, use: Use) -> None:
        message = (
            f"{name} in {quoted(use.cell)} is a constant. To vary it along the member, write {name}/L as xi."
        )
        if name not in self._distances and self._stands_for_position(name, use):
            remedy = " If it is a constant, list it in Parameters."
            self._problems.doubt(Doubt.SYMBOL, message + remedy, use.place)
        elif name == USUAL_POSITION:
            self._problems.warn(message, use.place)

    def _stands_for_position(self, name: str, use: Use) -> bool:
        """As in w*s/L and H - y. An x needs less: it may be an unknown size, but is seldom so in a load."""
        if name == USUAL_POSITION and use.place.table == "Loads":
            return bool(use.typed.symbols - {name}) or any(map(_is_coefficient, _parts(use.typed)))
        for part in _parts(use.typed):
            if part.kind not in ("+", "-", "/") or name not in part.symbols:
                continue
            others = (operand for operand in part.operands if name not in operand.symbols)
            if any(operand.symbols & self._distances for operand in others):
                return True
            if name == USUAL_POSITION and part.kind != "/":
                return True
        return False


def _parts(value: Expression) -> Iterator[Expression]:
    yield value
    for operand in value.operands:
        yield from _parts(operand)


def _is_coefficient(part: Expression) -> bool:
    return part.kind == "number" and abs(part.value) != 1


def _at_samples(value: Expression, scale: float = 1) -> float:
    sizes = {name: scale * size for name, size in sample_values(value).items()}
    return float(value.evaluate(sizes | {"xi": _ANY_XI}))


def _is_proportional(value: Expression) -> bool:
    """Whether doubling the symbols doubles the value, as in L/2 or a + b."""
    once = _at_samples(value)
    return bool(once) and math.isclose(_at_samples(value, 2), 2 * once)


def _converts(value: Expression, ratio: float) -> bool:
    """Whether a multiple of a symbol may allow for the ratio of two units, as 500*L and L*1000/360 do."""
    numbers = (abs(float(part.value)) for part in _parts(value) if part.kind == "number")
    if any(math.isclose(number, ratio) or math.isclose(number * ratio, 1) for number in numbers):
        return True
    # Its coefficient goes at least a third of the way, in decades.
    return math.log(abs(_at_samples(value)), ratio) > 1 / 3
