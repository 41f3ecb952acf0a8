"""A given value such as 140 × 10⁶ mm⁴, as a number that formulas can use and a format that shows the rest."""

import re
import unicodedata
from typing import NamedTuple

from castig_xl.drawing.lettering import raised
from castig_xl.reading.vocabulary.units import unit_or_none

_MEASURED = re.compile(r'(-?\d{1,9}(?:\.(\d{1,7}))?)(?: × 10(⁻?[⁰¹²³⁴-⁹]{1,2}))?(?: ([^"\\]{1,30}))?')


class MeasuredCell(NamedTuple):
    value: float
    number_format: str


def measured_cell(text: str) -> MeasuredCell | None:
    found = _MEASURED.fullmatch(text)
    if not found or not (found[3] or found[4]) or (found[4] and not unit_or_none(found[4])):
        return None
    digits, decimals, exponent, unit = found.groups(default="")
    power = int(unicodedata.normalize("NFKC", exponent).replace("−", "-") or 0)
    value, after = float(f"{digits}e{power}"), f" {unit}" if unit else ""
    shape = f"0.{'0' * len(decimals)}".rstrip(".")
    if power < 0 or power % 3:
        return MeasuredCell(value, f'##{shape}E+0"{after}"')
    return MeasuredCell(value, scaled_format(shape, power, after))


def scaled_format(shape: str, power: int, after: str = "") -> str:
    """A number format that shows a power of 1000 as a power of ten. Each comma divides by 1000."""
    scale = f" × 10{raised(power)}" if power else ""
    return f'{shape}{"," * (power // 3)}"{scale}{after}"'
