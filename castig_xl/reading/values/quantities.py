"""A cell as a quantity: a number or an expression, with or without a unit."""

import math
import re
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from castig_xl.errors import CastigError
from castig_xl.model import units as dimensions
from castig_xl.model.expression import Expression, constant
from castig_xl.model.units import Dimension, Unit
from castig_xl.reading import input_limits
from castig_xl.reading.cells import Cell, check_cell, float_of, is_blank, is_number, text_of, tidy
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import leading_number, numeral_value, plain_signs
from castig_xl.reading.values.expressions import parse_expression, split_name
from castig_xl.reading.values.unclear_numbers import refuse_unclear_number
from castig_xl.reading.vocabulary.units import close_unit, exact_factor, fits, parse_unit, unit_or_none

_INCHES = r"(?:(\d+(?:[.,]\d+)?)|(?:(\d{1,9})[ -])?(\d{1,3})/([1-9]\d{0,2})) ?(?:\"|''|in\.?|inch(?:es)?)"
_FEET_AND_INCHES = re.compile(rf"([-+]?) ?(?:(\d{{1,9}}) ?(?:'|ft\.?|feet) ?-? ?)?{_INCHES}", re.ASCII)
_SENSE_AS_WORD = re.compile(r"(?i)(?<![^\s(\d])(?:up|down|left|right|c?cw)(?:wards?)?\)?$")
_MIXED_NUMBER = re.compile(r"^([-+]?)(\d+) (\d+/\d+)(?= |$)")
_ACCOUNTING = re.compile(r"\( ?[\d.,' ]+\)")
_UNIT_START = re.compile(r"(?<=[\d.)])(?=[^\d\s.,^*()+-])| (?=[^\s*+-])|(?=\[)")
_UNIT_OF_A_NUMBER = re.compile(r"(?<![\w^.])[\d.,]+(?:[eE][-+]?\d+)?( ?)([^\W\d_]+)(?![\w(])")
_BETWEEN_TERMS = re.compile(r" ?(?=\+)| (?=-)")
_NO_VALUE = frozenset(
    ["n/a", "nan", "tbd", "tbc", "none", "null", "inf", "infinity", "true", "false", "rigid", "yes", "no"]
)
_RECASED = {"pa": "Pa", "PA": "Pa", "M": "m", "n": "N", "k": "K", "c": "C", "f": "F", "j": "J"}
_EXAMPLES = {
    dimensions.NUMBER: "a plain number",
    dimensions.LENGTH: "a length (m, mm, ft, in)",
    dimensions.AREA: "an area (mm^2, in^2)",
    dimensions.INERTIA: "a length to the fourth power (mm^4, in^4)",
    dimensions.FORCE: "a force (kN, lb)",
    dimensions.MOMENT: "a force times a length (kN*m, kip*ft)",
    dimensions.FORCE_PER_LENGTH: "a force per length (kN/m, lb/ft)",
    dimensions.STRESS: "a stress (GPa, ksi)",
    dimensions.RIGIDITY: "a force times an area (kN*m^2, kip*in^2)",
    dimensions.ANGLE: "an angle (deg, rad)",
    dimensions.TEMPERATURE: "a temperature change (°C, °F)",
    Dimension(temperature=-1): "a strain per degree (1/°C, 1/°F)",
    Dimension(length=-3, force=1): "a weight or mass per volume (kN/m^3, kg/m^3)",
}

Wanted = Dimension | tuple[Dimension, ...] | None


class Quantity(NamedTuple):
    """`value` is as typed, in `unit` if there is one."""

    value: Expression
    unit: Unit | None = None

    def in_si(self, default: Unit | None = None) -> Expression:
        unit = self.unit or default
        return self.value if unit is None or unit.factor == 1 else self.value * exact_factor(unit)


def choices_of(wanted: Wanted) -> tuple[Dimension, ...]:
    return () if wanted is None else (wanted,) if isinstance(wanted, Dimension) else wanted


def described(wanted: Wanted) -> str:
    dimension = choices_of(wanted)[0]
    si = dimensions.Units(parse_unit("m"), parse_unit("N"))
    return _EXAMPLES.get(dimension) or f"a quantity in {si.of(dimension).name} or the like"


def suits(found: Dimension, wanted: Wanted) -> bool:
    return wanted is None or any(fits(found, dimension) for dimension in choices_of(wanted))


def read_unit(text: str, wanted: Wanted) -> Unit:
    """A unit that must have the wanted dimension, which lets its letter case be wrong."""
    unit = _suiting_unit(text, wanted) or _suiting_unit(_RECASED.get(text, text), wanted) or parse_unit(text)
    if not suits(unit.dimension, wanted):
        raise _wrong_unit(text, wanted)
    return unit


def read_quantity(
    cell: Cell, wanted: Wanted = None, known_symbols: Collection[str] = (), decimal: str = ""
) -> Quantity:
    """Read `4`, `4 kN/m`, `12'-6"`, `3*L/4` or `sqrt(2) m`.

    What follows a value is a unit only if it has the `wanted` dimension (any, if that is None), and a
    known symbol is not taken for one unless a space sets it apart from a plain number.
    """
    check_cell(cell)
    if is_number(cell):
        inexact = float_of(cell)
        return Quantity(constant(cell if isinstance(cell, int | Fraction) else inexact))
    if is_blank(cell):
        raise CastigError("the cell is blank. Type a value.")
    typed = tidy(cell) if isinstance(cell, str) else text_of(cell)
    if _SENSE_AS_WORD.search(typed):
        raise CastigError(f"{quoted(typed)} gives its sense as a word. Give it by the sign, with y up.")
    if typed.lower() in _NO_VALUE:
        raise CastigError(f"{quoted(typed)} is not a value here. Type a number, or leave the cell blank.")
    if len(typed) > input_limits.EXPRESSION_LENGTH:
        return Quantity(parse_expression(typed))
    refuse_unclear_number(typed)
    text = plain_signs(typed)
    if _ACCOUNTING.fullmatch(text):
        text = "-" + text[1:-1].strip()
    if (imperial := _FEET_AND_INCHES.fullmatch(text)) and suits(dimensions.LENGTH, wanted):
        return _feet_and_inches(imperial, decimal)
    text = _MIXED_NUMBER.sub(r"\1(\2+\3)", text)
    number = leading_number(text, decimal)
    if number and not number[1]:
        return Quantity(constant(number[0]))
    if number and (unit := _unit_after(number[1], wanted, known_symbols, after_number=True)):
        return Quantity(constant(number[0]), unit)
    if total := _sum_with_units(text, wanted, known_symbols, decimal):
        return total
    expression = text
    for cut in list(_UNIT_START.finditer(text, max(1, len(text) - 30))):
        head, tail = text[: cut.start()], text[cut.start() :]
        if head[-1] not in "+-*/^(" and (
            unit := _unit_after(tail, wanted, known_symbols, after_number=False)
        ):
            expression = head
            break
    else:
        unit = None
    value = parse_expression(expression, known_symbols, decimal)
    for inner in _UNIT_OF_A_NUMBER.finditer(expression):
        if inner[2] in value.symbols and _is_meant_as_unit(inner[2], bool(inner[1]), wanted, known_symbols):
            raise CastigError(
                f"{quoted(typed)} has the unit {inner[2]} inside it. Put one unit at the end, as in "
                f"(12/2) {inner[2]}, or type * before {inner[2]} if it is a symbol."
            )
    return Quantity(value, unit)


def _sum_with_units(text: str, wanted: Wanted, known: Collection[str], decimal: str) -> Quantity | None:
    """As in 5 m + 200 mm, in the first term's unit."""
    terms = []
    for part in filter(None, _BETWEEN_TERMS.split(text)):
        number = leading_number(part, decimal)
        unit = _unit_after(number[1], wanted, known, after_number=False) if number and number[1] else None
        if not (number and unit):
            return None
        terms.append((number[0], unit))
    if len(terms) < 2 or len({unit.dimension for _, unit in terms}) > 1:
        return None
    first = terms[0][1]
    return Quantity(constant(sum(size * unit.factor for size, unit in terms) / first.factor), first)


def _is_meant_as_unit(word: str, spaced: bool, wanted: Wanted, known: Collection[str]) -> bool:
    """Of a word after a number within an expression. Both m and Pa (P times a) are often symbols."""
    if split_name(word, known) or not (unit := unit_or_none(word)):
        return False
    fitting = wanted is not None and suits(unit.dimension, wanted)
    if len(word) == 1:
        return spaced and fitting
    return fitting or (spaced and word == unit.name and word not in ("Pa", "tf"))


def _feet_and_inches(match: re.Match[str], decimal: str) -> Quantity:
    sign, feet, inches, whole, above, below = match.groups()
    length = numeral_value(inches, decimal) if inches else int(whole or 0) + Fraction(int(above), int(below))
    if feet:
        length = int(feet) + length / 12
    return Quantity(constant(-length if sign == "-" else length), parse_unit("ft" if feet else "in"))


def _suiting_unit(text: str, wanted: Wanted) -> Unit | None:
    choices = choices_of(wanted)
    unit = unit_or_none(text, choices[0] if choices else None)
    return unit if unit and suits(unit.dimension, wanted) else None


def _unit_after(tail: str, wanted: Wanted, known: Collection[str], after_number: bool) -> Unit | None:
    text = tail.strip()
    spaced = tail.startswith(" ")
    if text.startswith(("[", "(")) and text.endswith(("]", ")")) and (spaced or text[0] == "["):
        text = text[1:-1]
    words = re.findall(r"[^\W\d_]+", text)
    if (text[:1] in "*+-^0123456789" and not (spaced and text.startswith("1/"))) or (
        words and all(word in known for word in words) and not (spaced and after_number)
    ):
        return None
    # With nothing to fit, a lone letter is a symbol unless it is plainly a unit.
    if wanted is None and len(text) == 1 and text not in "mN°%'\"" and not (spaced and text in "KJ"):
        return None
    if text == "M" and spaced and after_number and wanted == dimensions.LENGTH and text not in known:
        text = "m"
    if unit := _suiting_unit(text, wanted):
        return unit if wanted or not text.startswith("/") or unit.dimension.temperature else None
    if not after_number or any(word in known for word in words):
        return None
    if unit_or_none(text) and (max(map(len, words), default=2) > 1 or (spaced and len(text) > 1)):
        # 50% along a member must not pass for 0.5 m.
        if text != "%" or wanted == dimensions.LENGTH:
            raise _wrong_unit(text, wanted)
    elif spaced and words and len(words[0]) > 2 and "(" not in text and _is_misspelt_unit(words[0]):
        parse_unit(text)
    return None


def _is_misspelt_unit(word: str) -> bool:
    return word not in ("phi", "rho", "eta", "tau") and not word.isupper() and bool(close_unit(word))


def _wrong_unit(text: str, wanted: Wanted) -> CastigError:
    is_mass = parse_unit(text).dimension.time == 2
    hint = " For the weight of a mass, use kgf or tf." if is_mass else ""
    return CastigError(f"the unit {quoted(text)} does not fit here. This must be {described(wanted)}.{hint}")


def finite(value: Expression, text: object) -> float:
    number = float(value.evaluate())
    if (
        not math.isfinite(number)
        or abs(number) > input_limits.LARGEST
        or 0 < abs(number) < 1 / input_limits.LARGEST
    ):
        raise CastigError(f"{quoted(text)} is too large or too small. Type an ordinary number.")
    return number
