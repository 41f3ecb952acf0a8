"""Numbers as people write them: decimal commas, grouped digits and powers of ten."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from castig_xl.errors import CastigError
from castig_xl.reading.matching import quoted

_SIGNS = str.maketrans("−–—‒‐‑×·⋅∙∗÷⁄’′”″˚º", "------*****//''\"\"°°")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_VULGAR = re.compile(r"(\d*) ?([¼-¾⅐-⅞])")
DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)?|\d+(?:[.,]\d+)*(?:\.(?!\.))?|[.,]\d+)"
NUMERAL = rf"{DIGITS}(?:[eE][-+]?\d+)?"
_NUMBER = re.compile(rf"([-+]?) ?({NUMERAL})(?: ?[*xX] ?10 ?(?:\^|\*\*) ?\(?([-+]?\d+)\)?)?", re.ASCII)
# As in 1,234, whose one mark may group digits or begin the decimals.
ONE_GROUP = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# As in 1,234,567, or 12,34,567 in India.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{2,3})?(?:([.,])\d{2,3})*?([.,])\d{3}")
# A cell that begins with a number: its digits and marks, any exponent, and any unit.
_LEADING = re.compile(r"[-+−]?(\d[\d.,]*\d)(?![\d.,])([eE][-+]?\d+)?( ?[^\s\d.,]\S{0,9})?")
# Past these, the exact value would be slow to work with.
_MOST_DIGITS = 100
_LONGEST_EXPONENT, _LARGEST_EXPONENT = 5, 200


def plain_signs(text: str) -> str:
    """Typographic signs as their keyboard forms: mm² is mm^2."""
    if not text.isascii():
        text = _RAISED.sub(lambda raised: "^" + raised[0], text)
        text = _VULGAR.sub(lambda part: f"({part[1]}+{part[2]})" if part[1] else f"({part[2]})", text)
        text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).translate(_SIGNS)
    return " ".join(text.split())


def decimal_mark(texts: Iterable[str]) -> str:
    """The mark that every telling number among the texts uses, or "" if none tells or they differ."""
    marks = {_mark_shown_by(text) for text in texts if "," in text or "." in text} - {""}
    return marks.pop() if len(marks) == 1 else ""


def _mark_shown_by(text: str) -> str:
    number = _LEADING.fullmatch(text.strip())
    if not number:
        return ""
    digits, exponent, _ = number.groups()
    marks: list[str] = re.findall("[.,]", digits)
    if not marks or (ONE_GROUP.fullmatch(digits) and not exponent):
        return ""
    if len(marks) == 1 or marks[0] != marks[-1]:
        return marks[-1]
    if not _GROUPED.fullmatch(digits):
        return ""
    # A mark that is repeated groups the digits, so the decimal mark is the other.
    return "." if marks[0] == "," else ","


def numeral_value(text: str, decimal: str = "") -> Fraction:
    """The exact value of an unsigned NUMERAL. See `parse_number` for `decimal`."""
    digits, _, exponent = text.lower().partition("e")
    is_too_long = len(digits) > _MOST_DIGITS or len(exponent) > _LONGEST_EXPONENT
    if is_too_long or abs(int(exponent or 0)) > _LARGEST_EXPONENT:
        raise CastigError(f"{quoted(text)} is too large, too small or too long. Type an ordinary number.")
    if ONE_GROUP.fullmatch(digits) and not exponent:
        digits = _one_group(digits, decimal)
    digits = digits.replace(" ", "").replace("'", "")
    marks = re.findall("[.,]", digits)
    if len(marks) > 1:
        whole, _, tail = digits.rpartition(marks[-1]) if marks[0] != marks[-1] else (digits, "", "")
        if not _GROUPED.fullmatch(whole) or len(set(marks[:-1])) > 1:
            raise CastigError(f"{quoted(text)} is not a number. Type it with one decimal mark and no groups.")
        digits = f"{whole.replace(marks[0], '')}.{tail}"
    return Fraction(digits.replace(",", ".")) * Fraction(10) ** int(exponent or 0)


def _one_group(digits: str, decimal: str) -> str:
    """Settle 1,234 or 1.234. A final zero speaks for thousands, since a decimal would drop it."""
    mark, round_number = digits[-4], digits.endswith("0")
    thousands = digits.replace(mark, "")
    if mark == decimal or (mark == "." and not decimal):
        return digits
    if decimal == ";":
        if not round_number:
            return digits
    elif decimal == "." or round_number:
        return thousands
    raise CastigError(
        f"{quoted(digits)} could be {thousands} or {digits.replace(',', '.')}. "
        f"Type {thousands}, or {digits}0 if the mark is a decimal one."
    )


def with_groups_settled(text: str, decimal: str) -> str:
    """The text for another sheet: each 1,234 is spelt so that it needs no other number to settle it."""

    def settled(numeral: re.Match[str]) -> str:
        if not ONE_GROUP.fullmatch(numeral[0]):
            return numeral[0]
        try:
            digits = _one_group(numeral[0], decimal)
        except CastigError:
            return numeral[0]
        return digits + "0" if "," in digits else digits

    return re.sub(rf"(?<![\w.,])(?a:{NUMERAL})", settled, text)


def leading_number(text: str, decimal: str = "") -> tuple[Fraction, str] | None:
    """The number with which a text in plain signs begins, and the rest of the text."""
    match = _NUMBER.match(text)
    if not match:
        return None
    sign, numeral, power = match.groups()
    if power:  # before a power of ten, 1,234 has no thousands
        decimal = "," if "," in numeral else "."
    value = numeral_value(numeral, decimal)
    if power:
        value *= numeral_value(f"1e{power}")
    if sign == "-":
        value = -value
    return value, text[match.end() :]


def parse_number(text: str, decimal: str = "") -> Fraction:
    """A number and nothing else, exactly.

    `decimal` settles 1,234: it is "." or "," where the decimal mark is known, ";" where only a
    file's semicolons hint at it, and "" otherwise. What stays ambiguous is refused.
    """
    found = leading_number(plain_signs(text), decimal)
    if found is None or found[1]:
        raise CastigError(f"{quoted(text)} is not a number. Type one such as 2.5 or 2.1e5.")
    return found[0]
