"""The words in the ranges that the hand methods take: segments, parameters, shapes and columns of forces."""

import re
from collections.abc import Mapping

from castig_xl.reading.matching import key_of
from castig_xl.reading.vocabulary.words import SHAPE_WORDS

# The headers of each column, with the name that the program uses first.
_SEGMENT_HEADERS = (
    "segment, name, member",
    "from, start",
    "to, end",
    "radius",
    "variable",
    *("N", "M", "V", "T"),
    *("EA", "EI", "GA", "GJ"),
    "shear factor, factor, f",
    "k",
)
_SEGMENTS = {listed.split(", ")[0]: listed for listed in _SEGMENT_HEADERS}
SEGMENT_COLUMNS = tuple(_SEGMENTS)
SEGMENTS_TITLE_KEYS = ("segments",)
SEGMENT_NOTE_KEYS = ("note", "comment")
# As in the header M(x).
HEADER_VARIABLES = ("x", "θ", "theta")
# The title and the first header of a Parameters table, which may be caught in the range.
PARAMETERS_HEADING_KEYS = ("parameters", "symbol")

USUAL_VARIABLES = frozenset(["x", "x1", "x2", "x3", "s", "z", "xi", "theta", "θ", "phi", "φ"])
DELTA_SIGN = "δ"  # in a law, the elongation
# As often constants, and so suspect only where the force has no other variable.
POSSIBLE_VARIABLE = re.compile(r"y|x_\d|Theta|Phi")
# What stands above or below a column of figures.
CAPTION = re.compile(
    r"(force|load|torque|flexibilit(y|ie)|elongation|extension|stress|strain|width|height|total|sum)(e?s)?",
    re.IGNORECASE,
)
_THIN_SHAPE_WORDS = {"thin tube": "thin tube", "thin box": "thin box", "thin square tube": "thin square tube"}


def _by_key(words: Mapping[str, str]) -> dict[str, str]:
    return {key_of(word): meaning for meaning, listed in words.items() for word in listed.split(", ")}


_SEGMENT_COLUMN_BY_KEY = _by_key(_SEGMENTS)
_SHAPE_BY_KEY = _by_key(SHAPE_WORDS | _THIN_SHAPE_WORDS)


def segment_column(header: str) -> str | None:
    # F is a bar's force, as in the unit-load table, and f the form factor.
    if header.strip() == "F":
        return "N"
    return _SEGMENT_COLUMN_BY_KEY.get(key_of(header))


def shape_named(text: str) -> str | None:
    return _SHAPE_BY_KEY.get(key_of(text))
