"""Reading the text of a header or a title as a key of the vocabulary and a unit."""

import re
from functools import lru_cache

from castig_xl.reading.matching import key_of
from castig_xl.reading.numerals import plain_signs
from castig_xl.reading.vocabulary.schema import KNOWN_KEYS, TITLES
from castig_xl.reading.vocabulary.units import unit_or_none

_LONGEST_HEADER = 200
_BRACKETED = re.compile(r"(.*?) ?(?:\[(.*)\]|\((.*)\)|\{(.*)\}):?")
_UNIT_SEPARATOR = re.compile(r" in |, ?| ?/ ?|[ _]")
_REVERSED = re.compile(r"^- ?[^\W\d_](?!.*-$)|\w.*[↓←↻]|[↓←↻] ?\w")


@lru_cache(maxsize=4096)
def split_header(text: str) -> tuple[str, str]:
    """The key and the unit of `E [GPa]`, `A (in^2)`, `x in m`, `Fy, kN` or `x/m`."""
    text = plain_signs(text[:_LONGEST_HEADER])
    if text.startswith("#"):
        return "#", ""
    if bracketed := _BRACKETED.fullmatch(text):
        name, unit = bracketed[1], next(filter(None, bracketed.groups()[1:]), "").strip()
        # As in "Area (A)" or "dT (top)".
        if key_of(text) in KNOWN_KEYS and key_of(unit):
            return _signed_key(text), ""
        return _signed_key(name), unit.strip("-")
    if key_of(text) not in KNOWN_KEYS:
        for cut in _UNIT_SEPARATOR.finditer(text):
            name, unit = _signed_key(text[: cut.start()]), text[cut.end() :]
            if name in KNOWN_KEYS and unit_or_none(unit):
                return name, unit
    return _signed_key(text), ""


def _signed_key(name: str) -> str:
    """-Fy and Fy ↓ are not Fy."""
    return "-" + key_of(name) if _REVERSED.search(name) else key_of(name)


def unnumbered(key: str) -> str:
    """The key of "Loads 2" or "1. Nodes" without its number."""
    return key.strip("0123456789")


def is_known(text: str) -> bool:
    """Whether a text is a title or a header."""
    key = split_header(text)[0]
    return key in KNOWN_KEYS or unnumbered(key) in TITLES
