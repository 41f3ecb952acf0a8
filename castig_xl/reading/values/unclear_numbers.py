"""Numbers in other notations, which would pass for arithmetic."""

import re

from castig_xl.errors import CastigError
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import NUMERAL
from castig_xl.reading.vocabulary.units import FOOT_WORD_PATTERN
from castig_xl.reading.vocabulary.words import MONTH

# As 2×105 is, when 2×10⁵ has been copied from a page.
_LOST_EXPONENT = re.compile(rf"([-+−]? ?{NUMERAL}) ?[×xX·] ?10([-−–]\d\d?|[1-9]|1[0-2])(?![\d.,^])( .*)?")
# As old analysis programs print numbers. With a decimal point and two digits, it is no sum such as 2D+4.
_FORTRAN_NUMBER = re.compile(r"([-+−]?\d*[.,]\d+)[dD]([-+]\d\d)")
# 2·10^5 and 30·4/6 are products.
_RAISED_POINT = re.compile(
    r"(^[-+−]? ?\d+(?=.\d+(?:$| [^\W\d]| ?[×x] ?10))|(?<![\w.,^])0)[·⋅∙](\d+)(?![\d.,^⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻])"
)
# As in 2.10^5.
_DOT_FOR_TIMES = re.compile(r"([-+−]?\d+)\.10 ?(?:\^|\*\*|[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻])")
_DATE = re.compile(
    rf"(?i)\d\d?[-/]\d\d?[-/](?:19|20)\d\d|(?:19|20)\d\d[-/]\d\d[-/]\d\d|(?:0\d/\d\d|\d\d/0\d)/\d\d"
    rf"|\d\d?(?:-|\. ?){MONTH}(?:-\d+)?|{MONTH}[- ]\d\d"
)
_DASHED_FRACTION = re.compile(rf"([-+]?\d+)-(\d+/\d+)(?: ?{FOOT_WORD_PATTERN})?")
_FEET_DASH_INCHES = re.compile(rf"([-+]?\d+)-((?:1[01]|0?\d)(?: \d+/\d+)?)(?: ?{FOOT_WORD_PATTERN})?")


def refuse_unclear_number(typed: str) -> None:
    if lost := _LOST_EXPONENT.fullmatch(typed):
        raise CastigError(
            f"{quoted(typed)} may have lost its raised exponent. "
            f"Type {lost[1]}e{lost[2]} for a power of ten, or * for a product."
        )
    if old := _FORTRAN_NUMBER.fullmatch(typed):
        raise CastigError(
            f"{quoted(typed)} may be a number as Fortran prints it. "
            f"Type {old[1]}e{old[2]} for a power of ten, or * before a symbol."
        )
    if _DATE.fullmatch(typed):
        raise CastigError(
            f"{quoted(typed)} is a date. Format the cell as a number, and type the value again."
        )
    if dotted := _DOT_FOR_TIMES.match(typed):
        raise CastigError(
            f"in {quoted(typed)} the point may mean times. Begin it {dotted[1]}*10, or {dotted[1]}.1 for a "
            "power of that number."
        )
    if raised := _RAISED_POINT.search(typed):
        raise CastigError(
            f"{quoted(typed)} may have a raised decimal point. "
            f"Type {raised[1]}.{raised[2]} for a decimal, or * for a product."
        )


def refuse_unclear_difference(text: str, unit: str) -> None:
    """Of a length in feet, in inches or with no unit, where a dash may join its parts."""
    if dashed := _DASHED_FRACTION.fullmatch(text):
        meant = f"{dashed[1]} {dashed[2]} for a mixed number"
    elif unit == "ft" and (dashed := _FEET_DASH_INCHES.fullmatch(text)):
        meant = f"{dashed[1]}'-{dashed[2]}\" for feet and inches"
    else:
        return
    raise CastigError(
        f"in {quoted(text)} the dash may not be a minus. Type {meant}, or {dashed[1]} - {dashed[2]} with "
        "spaces for a difference."
    )
