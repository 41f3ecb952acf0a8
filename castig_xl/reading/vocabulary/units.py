"""Reading a unit such as kN·m, N/mm2 or 10^6 mm^4, with an exact factor to SI."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from castig_xl.errors import CastigError
from castig_xl.model.expression import PI, Expression, constant
from castig_xl.model.units import (
    ANGLE,
    ENERGY,
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    NUMBER,
    STRESS,
    TEMPERATURE,
    Dimension,
    Unit,
    times,
)
from castig_xl.reading.matching import quoted, suggestion
from castig_xl.reading.numerals import plain_signs

MASS = Dimension(length=-1, force=1, time=2)
GRAVITY = Fraction("9.80665")
_PI = Fraction(math.pi)
_INCH = Fraction("0.0254")
_POUND_MASS = Fraction("0.45359237")
_POUND = _POUND_MASS * GRAVITY
_FOOT = 12 * _INCH

# The first name of each is the one shown.
_DEFINITIONS: dict[Dimension, dict[str, Fraction | int | str]] = {
    LENGTH: {
        "m metre metres meter meters": 1,
        "mm millimetre millimetres millimeter millimeters": "1e-3",
        "cm centimetre centimetres centimeter centimeters": "1e-2",
        "dm": "1e-1",
        "km": 1000,
        "μm um micron microns": "1e-6",
        'in inch inches "': _INCH,
        "ft foot feet '": _FOOT,
        "yd yard yards": 3 * _FOOT,
    },
    FORCE: {
        "N newton newtons": 1,
        "mN": "1e-3",
        "daN": 10,
        "kN kilonewton kilonewtons": 1000,
        "MN": "1e6",
        "GN": "1e9",
        "lb lbs pound pounds": _POUND,
        "lbf": _POUND,
        "kip kips klb klbf kipf": 1000 * _POUND,
        "kgf kp": GRAVITY,
        "tf": 1000 * GRAVITY,
    },
    STRESS: {
        "Pa": 1,
        "kPa": 1000,
        "MPa": "1e6",
        "GPa": "1e9",
        "TPa": "1e12",
        "psi": _POUND / _INCH**2,
        "ksi kpsi": 1000 * _POUND / _INCH**2,
        "Msi Mpsi": 10**6 * _POUND / _INCH**2,
        "psf": _POUND / _FOOT**2,
        "ksf": 1000 * _POUND / _FOOT**2,
    },
    FORCE_PER_LENGTH: {"plf": _POUND / _FOOT, "klf": 1000 * _POUND / _FOOT, "pli": _POUND / _INCH},
    Dimension(length=-3, force=1): {"pcf": _POUND / _FOOT**3, "pci": _POUND / _INCH**3},
    ENERGY: {"J joule joules": 1, "mJ": "1e-3", "μJ uJ": "1e-6", "kJ": 1000, "MJ": "1e6"},
    MASS: {"kg": 1, "g": "1e-3", "t tonne tonnes Mg": 1000, "lbm": _POUND_MASS, "slug": _POUND / _FOOT},
    TEMPERATURE: {"K °K kelvin": 1, "°C C degC celsius": 1, "°F F degF fahrenheit °R": "5/9"},
    ANGLE: {
        "rad radian radians rads": 1,
        "mrad": "1e-3",
        "μrad urad": "1e-6",
        "deg ° degree degrees": _PI / 180,
        "rev turn turns": 2 * _PI,
    },
    NUMBER: {"% percent": "1e-2", "ppm": "1e-6"},
    Dimension(time=1): {"s": 1},
}
_UNITS = {
    name: Unit(names.split()[0], Fraction(factor), dimension)
    for dimension, group in _DEFINITIONS.items()
    for names, factor in group.items()
    for name in names.split()
}
_CYRILLIC = {
    "м": "m",
    "мм": "mm",
    "см": "cm",
    "Н": "N",
    "кН": "kN",
    "МН": "MN",
    "Па": "Pa",
    "кПа": "kPa",
    "МПа": "MPa",
    "ГПа": "GPa",
    "кг": "kg",
}
_UNITS |= {cyrillic: _UNITS[latin] for cyrillic, latin in _CYRILLIC.items()}
# "mn" and "mj" could be milli or mega, and a lone letter is more often a symbol.
_ANY_CASE = {name.lower(): unit for name, unit in _UNITS.items() if len(name) > 1}
for _name in ("mn", "mj", "mg", "pa"):
    del _ANY_CASE[_name]
_IN_COMPOUNDS = {
    "k": _UNITS["kip"],
    "n": _UNITS["N"],
    "M": _UNITS["m"],
}
# Spellings that are safe only where the dimension is known, as it is in a header.
RECASED = {"pa": "Pa", "PA": "Pa", "M": "m", "n": "N", "k": "K", "c": "C", "f": "F", "j": "J"}
# With no dimension to fit, a lone letter after a value is a symbol, unless it is one of these.
LONE_UNITS = ("m", "N", "°", "%", "'", '"')
LONE_UNITS_AFTER_A_SPACE = ("K", "J")
# Where one of these follows a number and is read as a symbol, a unit may have been meant.
LETTERS_LIKE_UNITS = "tTkKmMN"
# Within an expression these are more often P times a, and a flange's thickness.
UNITS_LIKE_SYMBOLS = ("Pa", "tf")
# The force and the length within a unit whose name does not show them.
_WRITTEN_OUT = {"plf": "lb/ft", "pli": "lb/in", "klf": "kip/ft", "psi": "lb/in^2", "ksi": "kip/in^2"}


def _spellings(name: str, but: tuple[str, ...] = ()) -> str:
    """A pattern for every name of a unit."""
    return "|".join(
        re.escape(other) for other, unit in _UNITS.items() if unit.name == name and other not in but
    )


# Patterns for the units that have notations of their own, such as 12 ft. 6 in., 12-6 ft and sin(30°).
INCH_PATTERN = rf"(?:{_spellings('in')}|in\.|'')"
FOOT_WORD_PATTERN = "(?:" + _spellings("ft", but=("foot", "'")) + ")"
FOOT_PATTERN = rf"(?:{FOOT_WORD_PATTERN}|ft\.|')"
DEGREE_PATTERN = f"(?:{_spellings('deg')})"

# No unit is longer, or further from SI. Past these, the exact arithmetic would be slow.
_LONGEST_TEXT = 60
_LARGEST_FACTOR, _SMALLEST_FACTOR = 1e60, 1e-60
# As in 10^6 mm^4, 1e6 mm^4 and 1000 kg.
_SCALE = re.compile(r"[x*]? ?(?:10 ?\^ ?\(?([-+]?\d{1,2})\)?|1?[eE]([-+]?\d{1,2})|1(0*))(?![\d.]) ?\*? ?")
_SCALE_BEHIND = re.compile(r"(.+?)(?: x| ?\*) ?(10\^[-+]?\d{1,2})")
_TOKEN = re.compile(r"""(°?[^\W\d_]+|[°%"'()])(?:\^\(([-+]?\d)\)|\^?(-?\d))?|([/*. -])""")

Factors = list[tuple[Unit, int]]


def parse_unit(text: str, like: Dimension | None = None) -> Unit:
    """`like` is the dimension hoped for. It only settles k (kips) and letter case; the caller checks."""
    if len(text) > _LONGEST_TEXT:
        raise _unknown(text)
    return _parse(text.strip(), like)


@lru_cache(maxsize=1024)
def _parse(text: str, like: Dimension | None) -> Unit:
    factor, factors = _factors(text, like)
    dimension = NUMBER
    for unit, power in factors:
        factor *= unit.factor**power
        dimension = times(dimension, unit.dimension, power)
    if not _SMALLEST_FACTOR < factor < _LARGEST_FACTOR:
        raise _unknown(text)
    if len(factors) == 1:
        unit, power = factors[0]
        if power == 1 and unit.factor == factor:
            return unit
    return Unit(text, factor, dimension)


def unit_or_none(text: str, like: Dimension | None = None) -> Unit | None:
    try:
        return parse_unit(text, like)
    except CastigError:
        return None


def fits(found: Dimension, wanted: Dimension) -> bool:
    """Radians count only in an angle: kN·m and kN·m/rad are both a rotational stiffness."""
    if found == wanted:
        return True
    rest = found._replace(angle=0)
    return rest != NUMBER and rest == wanted._replace(angle=0)


@lru_cache(maxsize=256)
def part_of(unit: Unit, dimension: Dimension) -> Unit | None:
    """The force or length within a unit: kN in kN/m."""
    if unit.dimension == dimension:
        return unit
    if not unit.name:  # it stands in for one that could not be read
        return None
    _, factors = _factors(_WRITTEN_OUT.get(unit.name, unit.name), unit.dimension)
    return next((part for part, _ in factors if part.dimension == dimension), None)


def exact_factor(unit: Unit) -> Expression:
    """The factor to SI, in which a degree is exactly π/180."""
    power = unit.dimension.angle
    rational = unit.factor / _PI**power
    # Where π is a factor, dividing by it leaves the simpler fraction.
    if power and rational.numerator * rational.denominator < unit.factor.numerator * unit.factor.denominator:
        return rational * PI**power
    return constant(unit.factor)


@lru_cache(maxsize=1024)
def close_unit(word: str) -> str:
    return suggestion(word, _UNITS)


def _unknown(text: str, word: str = "") -> CastigError:
    hint = close_unit(word) if len(word) > 1 else ""
    return CastigError(
        f"{quoted(text)} is not a known unit.{hint or ' Use one such as mm, kN, GPa or in^2.'}"
    )


def _in_signs(text: str) -> str:
    """With signs for words: "deg C" is °C, "per" is / and "sq in" is in^2."""
    text = plain_signs(text).replace("**", "^")
    text = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?\.?) ?([CFK])\b", lambda scale: "°" + scale[1].upper(), text)
    text = re.sub(r"(?i)\bper\b", "/", text)
    text = re.sub(r"(?i)\bsq\.? ?([a-z]+)", r"\1^2", text)
    return re.sub(r" ?\^ ?", "^", text)


def scale_and_rest(text: str) -> tuple[Fraction, str]:
    """A power of ten may stand before a unit or behind it."""
    text = _in_signs(text)
    if behind := _SCALE_BEHIND.fullmatch(text):
        text = f"{behind[2]} {behind[1]}"
    found = _SCALE.match(text)
    if not found:
        return Fraction(1), text
    raised, exponent, zeros = found.groups()
    power = int(raised or exponent or len(zeros or ""))
    return Fraction(10) ** power, text[found.end() :]


def _factors(text: str, like: Dimension | None) -> tuple[Fraction, Factors]:
    scale, rest = scale_and_rest(text)
    tokens = list(_TOKEN.finditer(rest))
    if sum(len(token[0]) for token in tokens) != len(rest) or rest.count("(") != rest.count(")"):
        raise _unknown(text)
    loose = like is not None and like.force == 1
    factors = _product(iter(tokens), text, loose, compound=len(tokens) > 1)
    if (not factors and scale == 1) or rest.endswith(("/", "*", "-")):
        raise _unknown(text)
    return scale, factors


def _product(tokens: Iterator[re.Match[str]], text: str, loose: bool, compound: bool) -> Factors:
    """All that follows a slash divides, as in kN/m·K."""
    factors: Factors = []
    sign = 1
    for token in tokens:
        word, power = token[1], int(token[2] or token[3] or 1)
        if word == ")":
            return [(unit, inner * power) for unit, inner in factors]
        if word == "(":
            factors += [(unit, sign * inner) for unit, inner in _product(tokens, text, loose, compound)]
        elif word:
            *ahead, last = _word(word, text, loose, compound)
            factors += [*((unit, sign) for unit in ahead), (last, sign * power)]
        elif token[4] == "/":
            sign = -1
    return factors


def _word(word: str, text: str, loose: bool, compound: bool) -> list[Unit]:
    """One unit, or a force and a length run together as in kNm."""

    def find(name: str) -> Unit | None:
        return _UNITS.get(name) or _ANY_CASE.get(name.lower())

    unit = find(word) or (_IN_COMPOUNDS.get(word) if loose and compound else None)
    if unit:
        return [unit]
    for cut in range(len(word) - 1, 0, -1):
        first, second = find(word[:cut]), find(word[cut:]) or (_UNITS["m"] if word[cut:] == "M" else None)
        if first and second and {first.dimension, second.dimension} == {FORCE, LENGTH}:
            return [first, second]
    raise _unknown(text, word)
