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
from castig_xl.reading.vocabulary.symbols import NOT_MISSPELT_UNITS
from castig_xl.reading.vocabulary.units import (
    FOOT_PATTERN,
    INCH_PATTERN,
    LONE_UNITS,
    LONE_UNITS_AFTER_A_SPACE,
    MASS,
    RECASED,
    UNITS_LIKE_SYMBOLS,
    close_unit,
    exact_factor,
    fits,
    parse_unit,
    unit_or_none,
)
from castig_xl.reading.vocabulary.words import NOT_VALUES, ends_in_a_sense

# As in 6.5" and 6 1/2".
_INCHES = rf"(?:(\d+(?:[.,]\d+)?)|(?:(\d{{1,9}})[ -])?(\d{{1,3}})/([1-9]\d{{0,2}})) ?{INCH_PATTERN}"
_FEET_AND_INCHES = re.compile(rf"([-+]?) ?(?:(\d{{1,9}}) ?{FOOT_PATTERN} ?-? ?)?{_INCHES}", re.ASCII)
_MIXED_NUMBER = re.compile(r"^([-+]?)(\d+) (\d+/\d+)(?= |$)")
# Accounts show a negative number in brackets.
_ACCOUNTING = re.compile(r"\( ?[\d.,' ]+\)")
# A unit may begin straight after a number or a bracket, after a space, or with [.
_UNIT_START = re.compile(r"(?<=[\d.)])(?=[^\d\s.,^*()+-])| (?=[^\s*+-])|(?=\[)")
# Only so many characters at the end of an expression are tried as a unit, which bounds the work.
_LONGEST_UNIT = 30
_UNIT_OF_A_NUMBER = re.compile(r"(?<![\w^.])[\d.,]+(?:[eE][-+]?\d+)?( ?)([^\W\d_]+)(?![\w(])")
_SCALED_UNIT = re.compile(r" (?:10\^|1[eE])-?\d+ [^\W\d]")  # as in 350 10^6 mm^4
_BETWEEN_TERMS = re.compile(r" ?(?=\+)| (?=-)")
_WORD = re.compile(r"[^\W\d_]+")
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
    if wanted is None:
        return ()
    return (wanted,) if isinstance(wanted, Dimension) else wanted


def is_thermal(wanted: Wanted) -> bool:
    return bool(choices_of(wanted)[0].temperature)


def described(wanted: Wanted) -> str:
    dimension = choices_of(wanted)[0]
    si = dimensions.Units(parse_unit("m"), parse_unit("N"))
    return _EXAMPLES.get(dimension) or f"a quantity in {si.of(dimension).name} or the like"


def suits(found: Dimension, wanted: Wanted) -> bool:
    return wanted is None or any(fits(found, dimension) for dimension in choices_of(wanted))


def read_unit(text: str, wanted: Wanted) -> Unit:
    """A unit that must have the wanted dimension, which lets its letter case be wrong."""
    unit = _suiting_unit(text, wanted) or _suiting_unit(RECASED.get(text, text), wanted) or parse_unit(text)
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
    if ends_in_a_sense(typed, known_symbols):
        raise CastigError(f"{quoted(typed)} gives its sense as a word. Give it by the sign, with y up.")
    if typed.lower() in NOT_VALUES:
        raise CastigError(f"{quoted(typed)} is not a value here. Type a number, or leave the cell blank.")
    if len(typed) > input_limits.EXPRESSION_LENGTH:
        return Quantity(parse_expression(typed))  # which refuses it, before any pattern is tried on it
    refuse_unclear_number(typed)
    return _quantity_in(typed, wanted, known_symbols, decimal)


def _quantity_in(typed: str, wanted: Wanted, known: Collection[str], decimal: str) -> Quantity:
    """Each notation is tried in turn, from the narrowest."""
    text = plain_signs(typed)
    if _ACCOUNTING.fullmatch(text):
        text = "-" + text[1:-1].strip()
    if (imperial := _FEET_AND_INCHES.fullmatch(text)) and suits(dimensions.LENGTH, wanted):
        return _feet_and_inches(imperial, decimal)
    text = _MIXED_NUMBER.sub(r"\1(\2+\3)", text)
    if number := _one_number(text, wanted, known, decimal):
        return number
    if total := _sum_with_units(text, wanted, known, decimal):
        return total
    expression, unit = _expression_and_unit(text, wanted, known)
    value = parse_expression(expression, known, decimal)
    for space, word in _UNIT_OF_A_NUMBER.findall(expression):
        if word in value.symbols and _is_meant_as_unit(word, bool(space), wanted, known):
            raise CastigError(
                f"{quoted(typed)} has the unit {word} inside it. Put one unit at the end, as in "
                f"(12/2) {word}, or type * before {word} if it is a symbol."
            )
    return Quantity(value, unit)


def _one_number(text: str, wanted: Wanted, known: Collection[str], decimal: str) -> Quantity | None:
    """As in 4 and 4 kN/m."""
    number = leading_number(text, decimal)
    if number is None:
        return None
    size, rest = number
    if not rest:
        return Quantity(constant(size))
    unit = _unit_after_number(rest, wanted, known)
    return Quantity(constant(size), unit) if unit else None


def _expression_and_unit(text: str, wanted: Wanted, known: Collection[str]) -> tuple[str, Unit | None]:
    """The text without the longest unit that it ends in, and that unit."""
    for cut in _UNIT_START.finditer(text, max(1, len(text) - _LONGEST_UNIT)):
        head, tail = text[: cut.start()], text[cut.start() :]
        is_unfinished = head[-1] in "+-*/^("
        if not is_unfinished and (unit := _unit_after_expression(tail, wanted, known)):
            return head, unit
    return text, None


def _sum_with_units(text: str, wanted: Wanted, known: Collection[str], decimal: str) -> Quantity | None:
    """As in 5 m + 200 mm, in the first term's unit."""
    terms = []
    for part in filter(None, _BETWEEN_TERMS.split(text)):
        number = leading_number(part, decimal)
        if number is None:
            return None
        size, rest = number
        unit = _unit_after_expression(rest, wanted, known)
        if unit is None:
            return None
        terms.append((size, unit))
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
    return fitting or (spaced and word == unit.name and word not in UNITS_LIKE_SYMBOLS)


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


def _unit_after_expression(tail: str, wanted: Wanted, known: Collection[str]) -> Unit | None:
    text = _possible_unit(tail, wanted)
    if not text or _is_all_symbols(text, known):
        return None
    unit = _suiting_unit(text, wanted)
    return None if unit is None or _is_a_division(text, unit, wanted) else unit


def _unit_after_number(tail: str, wanted: Wanted, known: Collection[str]) -> Unit | None:
    """Here a unit is likelier than a symbol, so one that is wrong or misspelt is refused."""
    if _SCALED_UNIT.match(tail):
        return _suiting_unit(tail.strip(), wanted)
    text, spaced = _possible_unit(tail, wanted), tail.startswith(" ")
    if not text or (_is_all_symbols(text, known) and not spaced):
        return None
    if text == "M" and spaced and wanted == dimensions.LENGTH and text not in known:
        text = RECASED[text]
    if unit := _suiting_unit(text, wanted):
        return None if _is_a_division(text, unit, wanted) else unit
    _refuse_unfit_unit(text, spaced, wanted, known)
    return None


def _possible_unit(tail: str, wanted: Wanted) -> str:
    """What follows a value, without the brackets of 4 [m] or 4 (m). It is "" if it cannot be a unit."""
    text, spaced = tail.strip(), tail.startswith(" ")
    opens_a_unit = text.startswith("[") or (spaced and text.startswith("("))
    if opens_a_unit and text.endswith(("]", ")")):
        text = text[1:-1]
    is_reciprocal = spaced and text.startswith("1/")  # as in 12e-6 1/K
    if text[:1] in "*+-^0123456789" and not is_reciprocal:
        return ""
    if wanted is None and len(text) == 1 and not _is_lone_unit(text, spaced):
        return ""
    return text


def _is_lone_unit(letter: str, spaced: bool) -> bool:
    return letter in LONE_UNITS or (spaced and letter in LONE_UNITS_AFTER_A_SPACE)


def _is_all_symbols(text: str, known: Collection[str]) -> bool:
    words = _WORD.findall(text)
    return bool(words) and all(word in known for word in words)


def _is_a_division(text: str, unit: Unit, wanted: Wanted) -> bool:
    """With no dimension to fit, 2/m is divided by a symbol, though 12e-6/K has a unit."""
    return wanted is None and text.startswith("/") and not unit.dimension.temperature


def _refuse_unfit_unit(text: str, spaced: bool, wanted: Wanted, known: Collection[str]) -> None:
    """Of what follows a number and is no unit of the wanted dimension. If it may be symbols, it passes."""
    words = _WORD.findall(text)
    if any(word in known for word in words):
        return
    if unit_or_none(text) and not _is_like_symbols(text, spaced):
        # 50% along a member must not pass for 0.5 m.
        if text != "%" or wanted == dimensions.LENGTH:
            raise _wrong_unit(text, wanted)
    elif spaced and words and "(" not in text and _is_misspelt_unit(words[0]):
        parse_unit(text)  # which refuses it, and suggests the nearest


def _is_like_symbols(unit: str, spaced: bool) -> bool:
    """As single letters are in 2N, 2 N and 2N/m, but not in 2 N/m."""
    words = _WORD.findall(unit)
    if not words or any(len(word) > 1 for word in words):
        return False
    return not spaced or len(unit) == 1


def _is_misspelt_unit(word: str) -> bool:
    is_like_symbols = len(word) <= 2 or word.isupper() or word in NOT_MISSPELT_UNITS
    return not is_like_symbols and bool(close_unit(word))


def _wrong_unit(text: str, wanted: Wanted) -> CastigError:
    is_mass = parse_unit(text).dimension.time == MASS.time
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
