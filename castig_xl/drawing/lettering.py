"""Values as the short text of a label, and the room that a label takes."""

import re
import unicodedata
from decimal import Decimal

from castig_xl.drawing.scene import Label
from castig_xl.model.arrays import Value
from castig_xl.model.units import Unit
from castig_xl.working.table import in_unit, number_text

LONGEST_LABEL = 44
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}
# Widths in ems, a little over those of Arial and its look-alikes.
_WIDTHS = dict.fromkeys(" .,:;!|'ijlftI/()[]·", 0.3) | dict.fromkeys("mwMW%@—", 0.92)
_WIDTHS |= dict.fromkeys("r-⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", 0.4)
_FULL_WIDTH, _CAPITAL_WIDTH, _USUAL_WIDTH = 1.0, 0.74, 0.58


def legible(text: str) -> str:
    """Without the characters that XML forbids or that would reorder the text around a name."""
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text)


def clipped(text: str, most: int = LONGEST_LABEL) -> str:
    text = legible(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def raised(power: int | str) -> str:
    return str(power).translate(_RAISED)


def lowered(digits: str) -> str:
    return digits.translate(_LOWERED)


def engineering(numeral: str) -> tuple[str, int]:
    """Its digits, and a power of ten that is a multiple of 3: 3.5e8 is 350 and 6."""
    value = Decimal(numeral)
    power = value.adjusted() // 3 * 3
    return f"{value.scaleb(-power).normalize():f}", power


def figure_text(value: float, figures: int = 4) -> str:
    text = number_text(value, figures)
    digits, power = engineering(text) if "e" in text else (text, 0)
    return digits.replace("-", "−") + (f"×10{raised(power)}" if power else "")


def unit_text(name: str) -> str:
    """kN*m^2 is kN·m²."""
    return re.sub(r"(?:\^|\*\*)(-?[0-9]+)", lambda m: raised(m[1]), name).replace("*", "·")


def symbol_text(name: str) -> str:
    """alpha1 is α₁."""
    stem, digits = re.fullmatch(r"(.*?)_?([0-9]*)", name, re.DOTALL).groups()  # type: ignore[union-attr]
    return GREEK.get(stem, stem) + lowered(digits)


def formula_line(expression: Value) -> str:
    """A closed form on one line, as it would be written by hand: 3Lw/8."""
    from castig_xl.notation.book_order import book_text  # SymPy, which a numeric drawing does not wait for

    text = re.sub(r"\*\*([0-9]+)(?![0-9.])", lambda m: f"^{m[1]}^", book_text(expression))
    text = re.sub(r"[^\W\d]\w*", lambda m: symbol_text(m[0]), text)
    text = re.sub(r"\^([0-9]+)\^", lambda m: raised(m[1]), text)
    text = re.sub(r"sqrt\((\w+)\)(\*?)", lambda m: f"√{m[1]}{' ' * len(m[2])}", text).replace("sqrt", "√")
    text = re.sub(r"\*(?=[a-z]{3,}\(|[0-9])", " ", text.replace("**", "^"))
    return text.replace("*", "").replace("-", "−")


def is_symbolic(value: Value) -> bool:
    return bool(getattr(value, "free_symbols", None))


def quantity_text(value: Value, unit: Unit, named: bool = True) -> str:
    """An SI value, with its unit if `named`."""
    shown = in_unit(value, unit)
    if isinstance(shown, float) or (shown.is_Rational and 10**6 % shown.q == 0):
        text = figure_text(float(shown), 5)
    else:
        text = formula_line(shown)
    if not (named and unit.name):
        return text
    # "P N" would read as a product.
    bracketed = is_symbolic(shown) or getattr(shown, "is_Add", False)
    return f"{text} [{unit.name}]" if bracketed else f"{text} {unit.name}"


def _ems(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    if unicodedata.east_asian_width(character) in "WF":
        return _FULL_WIDTH
    return _CAPITAL_WIDTH if character.isupper() else _USUAL_WIDTH


def label_size(label: Label) -> complex:
    """Width + i × height."""
    ems = sum(map(_ems, label.text))
    return complex(ems * label.size * (1.06 if label.bold else 1) + 2, label.size + 2)


def value_label(text: str, value: Value, colour: str, size: float = 13) -> Label:
    """In italics if `value` has symbols."""
    if is_symbolic(value):
        return Label(text, colour=colour, size=size + 2, italic=True)  # the serif face looks smaller
    return Label(text, colour=colour, size=size)
