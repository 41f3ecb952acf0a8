"""Numbers and formulas in plain text, as a book would print them."""

import re
import unicodedata
from decimal import Decimal

from castig_xl.drawing.lettering import GREEK, engineering, raised

_LARGE, _SMALL = 10**6, Decimal("0.0001")  # between these, a number keeps its plain digits
_NUMERAL = re.compile(r"-?\d{1,30}(\.\d{1,30})?(e[-+]?\d{1,3})?")
_WITH_EXPONENT = re.compile(r"(?<![\w.])\d{1,30}(?:\.\d{1,30})?[eE][-+]?\d{1,3}(?!\w|\.\d)")
_DOUBLE_STAR = re.compile(r"(?<=[\w)⟩]) ?\*\*(?=[\w(-])(?![^*]*\w\*\*(?![\w(-]))|(?<=[\w)]) \*\* (?=[\w(-])")
_WHOLE_POWER = re.compile(r"(?<=[\w)⟩>])\^(?:(-?\d+)(?!\.?\d)|\((-?\d+)\))")
_COEFFICIENT = re.compile(r"(?<![\w.^/])(\d+(?:\.\d+)?)\*(?=[^\W\d])")
_TIMES = re.compile(r"(?<=[\w)])\*(?=[\w(√])")
_SIGNS = {"theta": "θ", "phi": "φ", "pi": "π", "sqrt": "√"}
_GREEK_NAMES = {letter: name for name, letter in GREEK.items()}
_RAISED = re.compile(f"[{raised('-0123456789')}]")
_SIGN_NAMES = re.compile(rf"(?<![^\W\d])({'|'.join(_SIGNS)})\b")


def is_numeral(text: str) -> bool:
    return bool(_NUMERAL.fullmatch(text))


def scaled(numeral: str) -> tuple[str, int]:
    """Its digits and its power of ten, which is 0 for an everyday size and otherwise a multiple of 3."""
    value = Decimal(numeral)
    if not value or _SMALL <= abs(value) < _LARGE:
        return f"{value.normalize():f}", 0
    return engineering(numeral)


def number(numeral: str) -> str:
    """3.5e8 is 350 × 10⁶."""
    digits, power = scaled(numeral)
    return f"{digits} × 10{raised(power)}" if power else digits


def prose(text: str) -> str:
    """With powers raised and exponents written out. All else in an author's words stays as it is."""
    text = _WITH_EXPONENT.sub(_in_place, _DOUBLE_STAR.sub("^", text))
    return _WHOLE_POWER.sub(lambda power: raised(power[1] or power[2]), text)


def formula(text: str) -> str:
    """Of a formula or a unit, or a label that Castig wrote around one: 3*L**2 is 3L²."""
    text = _COEFFICIENT.sub(r"\1", text.replace("**", "^"))
    return _TIMES.sub("·", _SIGN_NAMES.sub(lambda name: _SIGNS[name[1]], prose(text)))


def quantity(text: str) -> str:
    """Of a number or a formula, with any unit after it."""
    value, space, unit = text.partition(" ")
    return number(value) + space + formula(unit) if is_numeral(value) else formula(text)


def typable(key: str) -> str:
    """A key as a student would type it, and as the marker reads it."""
    return _WITH_EXPONENT.sub(_in_place, key.replace("**", "^"))


def as_keyed(text: str) -> str:
    """With symbols as they are typed in a table: α₁² has alpha1 in it."""
    spelt = "".join(_GREEK_NAMES.get(letter, letter) for letter in _RAISED.sub(" ", text).replace("_", ""))
    return unicodedata.normalize("NFKC", spelt)


def _in_place(numeral: re.Match[str]) -> str:
    """Bracketed where its neighbours would take only one of its two factors."""
    text, before, after = (
        number(numeral[0]),
        numeral.string[: numeral.start()],
        numeral.string[numeral.end() :],
    )
    return f"({text})" if "×" in text and (before.endswith(("/", "^")) or after.startswith("^")) else text
