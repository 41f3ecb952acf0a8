"""What people write around a value: its name, its working, and its sense in words."""

import re

from castig_xl.errors import CastigError
from castig_xl.exercises.entries.latex import without_latex
from castig_xl.exercises.entries.symbols import Symbols
from castig_xl.exercises.scheme.items import Item
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.model.model import M
from castig_xl.model.units import ANGLE, Unit
from castig_xl.reading.cells import tidy
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary.exercises import (
    AXIAL_SENSES,
    BARE_FUNCTIONS,
    BENDING_SENSES,
    DIRECTION_SENSES,
    LATEX_EQUALS,
    LEAD_INS,
    ZERO_WORDS,
)
from castig_xl.reading.vocabulary.units import unit_or_none

_LAST_WORD = re.compile(r"(?i)(.*?\S),? ?(?:\(([a-z-]{1,20}|\W)\.?\)|(?<![a-z])([a-z][a-z-]{0,20})|([←-↻]))")
_ANY_LEAD_IN = "|".join(f"{lead} (?={'|'.join(senses)})" for lead, senses in LEAD_INS.items())
# After / or per, "in" is inches.
_LEAD_IN = re.compile(rf"(?i)(?<!/ )(?<!per )(?<![a-z/])(?:{_ANY_LEAD_IN})")
_EQUALS = re.compile(rf"[=≈]|\\(?:{'|'.join(LATEX_EQUALS)})\b")
# After these, a last t or c is a symbol.
_UNFINISHED = ("+", "-", "*", "/", *BARE_FUNCTIONS)
_NOT_FORCES = (StepKind.ENERGIES, StepKind.PRODUCTS, StepKind.FLEXIBILITY)
_KIPS = re.compile(r"(.*[\d.)]|.*\w(?= )) ?([kK])")
_LAST_UNIT = re.compile(r"(.*[^-+*/^( ])(?: [(\[]?|\[|(?<=[\d)]))([^\W\d_]+|°)[)\]]?")


def last_value(text: str) -> str:
    """What follows any name and working, in plain text."""
    return without_latex(_EQUALS.split(tidy(text))[-1]).lstrip("~ ") or text


def bare_value(text: str, item: Item, symbols: Symbols) -> tuple[str, int]:
    """The value alone, with any unit, and the sign that a word after it gives: 0 if there is none."""
    body = last_value(text)
    if body.casefold() in ZERO_WORDS:
        return "0", 0
    body, sign = _without_sense(_LEAD_IN.sub("", body), item, symbols)
    # Beside a metric unit, k is as likely to mean a thousand.
    kips = _KIPS.fullmatch(body) if item.unit.name in ("kip", "lb", "lbf") else None
    if kips is None or kips[2] in symbols.known:
        return body, sign
    if symbols.spell(kips[2]):
        raise CastigError(
            f"in {quoted(text)}, {kips[2]} may be kips or the given quantity. Type kip, or *{kips[2]}."
        )
    return f"{kips[1]} kip", sign


def without_angle_unit(body: str, symbols: Symbols) -> tuple[str, Unit | None]:
    if (ending := _LAST_UNIT.fullmatch(body)) and not symbols.spell(ending[2]):
        unit = unit_or_none(ending[2])
        if unit and unit.dimension == ANGLE:
            return ending[1], unit
    return body, None


def _without_sense(body: str, item: Item, symbols: Symbols) -> tuple[str, int]:
    ending = _LAST_WORD.fullmatch(body)
    if not ending or ending[1].endswith(_UNFINISHED):
        return body, 0
    typed = ending[ending.lastindex or 0]
    word = typed.casefold()
    # In a closed form, a lone T or C may be a symbol.
    is_symbol = symbols.closed and len(word) == 1 and (ending[2] is None or symbols.spell(typed))
    for words, sign in AXIAL_SENSES.items() if item.axial and not is_symbol else ():
        if word in words.split():
            return ending[1], sign
    if word in BENDING_SENSES and (sagging := _sign_of_sagging(item)):
        return ending[1], BENDING_SENSES[word] * sagging
    for words, way in DIRECTION_SENSES.items():
        if (
            item.direction
            and word in words.split()
            and not (word == "cw" and symbols.closed and symbols.spell(typed))
        ):
            if way.axis != item.direction.axis:
                raise CastigError(
                    f"{quoted(word)} is not along the direction asked. Give the sense by the sign."
                )
            return ending[1], way.sign * item.direction.sign
    return body, 0


def _sign_of_sagging(item: Item) -> int:
    """0 unless it is a moment in a straight member of a plane structure, which is not upright."""
    row = item.row
    if not isinstance(row, Varying) or row.axis != M or item.step.kind in _NOT_FORCES:
        return 0
    run = 0 if row.segment.rod.curved or row.solution.model.space else row.frame[0].item(0)
    return 0 if abs(run) < 1e-9 else 1 if run > 0 else -1
