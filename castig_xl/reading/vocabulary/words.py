"""The words that cells may hold: directions, types, quantities."""

import re
from collections.abc import Collection, Mapping
from typing import Generic, TypeVar

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError
from castig_xl.model.loads import Axes
from castig_xl.model.model import COMPONENTS, TERMS, Direction, Kind
from castig_xl.reading.cells import Cell, text_of
from castig_xl.reading.matching import key_of, quoted, suggestion
from castig_xl.reading.numerals import plain_signs
from castig_xl.reading.vocabulary.declaring import by_key, keys
from castig_xl.reading.vocabulary.structural_words import ARC_TYPES, ONE_WAY_ONLY

Meaning = TypeVar("Meaning")

_JOINING_WORDS = ("and", "only")


class Vocabulary(Generic[Meaning]):
    """Each meaning's words are set apart by commas, with the usual one first.

    A refusal lists the usual words of the `tables`. The words in `also` are read, but never listed.
    `remedies` has what to say instead, for words that ask for something which is typed otherwise.
    """

    def __init__(
        self,
        what: str,
        *tables: Mapping[Meaning, str],
        also: Mapping[Meaning, str] | None = None,
        remedies: Mapping[str, str] | None = None,
    ) -> None:
        self.what = what
        self.remedies = {key: remedy for listed, remedy in (remedies or {}).items() for key in keys(listed)}
        self.usual = [listed.split(", ")[0] for table in tables for listed in table.values()]
        self.spelt: dict[str, Meaning] = {}
        for table in (*tables, also or {}):
            for meaning, listed in table.items():
                self.spelt |= dict.fromkeys(listed.casefold().split(", "), meaning)
        self.meanings = {
            key_of(word): meaning for word, meaning in self.spelt.items() if "*" not in word and key_of(word)
        }

    def __call__(self, cell: Cell) -> Meaning:
        text = text_of(cell)
        if text.casefold() in self.spelt:
            return self.spelt[text.casefold()]
        if remedy := self.remedies.get(key_of(text)):
            raise CastigError(f"{quoted(text)} is not {self.what}. {remedy}")
        # Case, spaces and hyphens do not count, but a sign or a star would change the meaning.
        if key_of(text) not in self.meanings or text[0] in "-−" or "*" in text:
            hint = suggestion(text, self.usual) if len(text) > 2 else ""
            raise CastigError(
                f"{quoted(text)} is not {self.what}.{hint} Use one of: {', '.join(self.usual)}."
            )
        return self.meanings[key_of(text)]

    def several(self, cell: Cell) -> list[Meaning]:
        text = text_of(cell)
        if key_of(text) in self.meanings and not re.search("[,;+&/]", text):
            return [self(text)]
        parts = re.split(r"[\s,;+&/]+", text)
        words = [word for word in parts if word and word.lower() not in _JOINING_WORDS]
        return [self(word) for word in words or [text]]


# Words where a quantity is wanted

_RIGID = ["rigid"]
# A column of stiffnesses takes this sign for `rigid`.
INFINITY = "∞"
# Each of these would otherwise pass for a symbol.
NOT_VALUES = frozenset(
    ["n/a", "nan", "tbd", "tbc", "none", "null", "inf", "infinity", "true", "false", "yes", "no", *_RIGID]
)
# As positions these do pass for symbols, with a warning.
PLACES_ON_A_MEMBER = ("max", "min", "mid", "middle", "midspan", "centre", "center", "start", "end", "tip")
# A pattern for the months in a date that was saved as text, in English and German.
MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"


def is_rigid(cell: Cell) -> bool:
    return str(cell).strip().lower() in _RIGID


# Options

OPTIONS = by_key({"accept": ("accepted", "accepts"), "up": ()})
read_doubt = Vocabulary("a doubt", {doubt: doubt.value for doubt in Doubt})


# Members

read_kind = Vocabulary(
    "a member type",
    {
        Kind.BAR: "bar, truss, rod, strut, tie, link, axial, truss bar, truss member, pin ended, pin jointed",
        Kind.BEAM: "beam, frame, column",
        Kind.SHAFT: "shaft, torsion",
        Kind.SPRING: "spring",
    },
    remedies={
        ARC_TYPES: "For a circular arc, type beam, and its included angle in a column headed sweep.",
        f"{ONE_WAY_ONLY}, tension, compression, cable, wire, rope, guy, stay, chain": (
            "One-way members are not modelled. Type tie for one that only pulls, or bar for one that only "
            "pushes, and remove those that would go slack."
        ),
    },
)
_TIE = "tie"


def is_tie(cell: Cell) -> bool:
    """A bar, by a word that says it takes tension alone."""
    return key_of(str(cell)) == _TIE


AT_FROM, AT_TO = 0b01, 0b10
read_hinge = Vocabulary(
    "a hinge",
    {
        AT_FROM: "from, start, i",
        AT_TO: "to, end, j",
        AT_FROM | AT_TO: "both, both ends, from to, from and to",
        0: "none, no, 0",
    },
)
# For the Members and Sections tables and for the hand methods alike.
SHAPE_WORDS = {"rect": "rect, rectangle", "circle": "circle", "tube": "tube", "box": "box", "I": "I"}
read_shape = Vocabulary(
    "a section",
    SHAPE_WORDS,
    also={
        "rect": "rectangular",
        "circle": "circular, round",
        "tube": "pipe, CHS",
        "box": "RHS",
        "I": "I section, I beam",
    },
)
_terms = Vocabulary("an energy term", {1 << bit: term for bit, term in enumerate(TERMS)}, {0: "none"})


def read_neglected(cell: Cell) -> int:
    """One bit for each of TERMS."""
    return sum(set(_terms.several(cell)))


# Directions

_X, _Y, _Z, _RX, _RY, _RZ = map(Direction, range(6))
_LEFT, _DOWN, _CLOCKWISE = (Direction(each.axis, -1) for each in (_X, _Y, _RZ))
_AXES = {
    _X: "x, dx, ux, horizontal",
    _Y: "y, dy, uy, vertical",
    _Z: "z, dz, uz",
    _RX: "rx, drx",
    _RY: "ry, dry",
    _RZ: "rz, drz",
}
_SENSES = {_DOWN: "down", _LEFT: "left", _CLOCKWISE: "cw", _Y: "up", _X: "right", _RZ: "ccw"}
_directions = Vocabulary(
    "a direction",
    _AXES,
    _SENSES,
    also={
        _DOWN: "downward, downwards, ↓",
        _LEFT: "←",
        _CLOCKWISE: "clockwise",
        _Y: "upward, upwards, ↑",
        _X: "→",
        _RZ: "counterclockwise, anticlockwise",
    },
)
_BY_VIEW = re.compile("(?i)up|down|vertical|cw|clock|[↑↓]")
_ANY_SENSE = "|".join(re.escape(word) for listed in _SENSES.values() for word in listed.split(", "))
_SENSE_AT_THE_END = re.compile(rf"(?i)(?<![^\s(\d])(?:{_ANY_SENSE})(?:wards?)?\)?$")
# These give a sense only after a value, and where they are not the names of parameters.
_OTHER_SENSE_AT_THE_END = re.compile(
    r"(?i)(?:\d ?|[\w)] )[(\[]?((?:counter|anti)?[- ]?clockwise|acw|(?:in|out)wards?|horizontal(?:ly)?"
    r"|vertical(?:ly)?|tension|tensile|compression|compressive|sagging|hogging|uplift|suction"
    r"|positive|negative|[-+−]ve|too (?:long|short)|longer|shorter|hotter|colder|warmer|cooler)[)\]]?$"
)
read_axes = Vocabulary(
    "a choice of axes", {Axes.GLOBAL: "global", Axes.LOCAL: "local", Axes.PROJECTED: "projected"}
)


def read_direction(cell: Cell) -> Direction:
    """`y`, `-rz`, `down` or `cw`."""
    text = plain_signs(text_of(cell))
    if not text:
        raise CastigError("no direction is given. Use one such as x, y, rz, down or cw.")
    direction = _directions(text.removeprefix("-"))
    sign = -direction.sign if text.startswith("-") or text.endswith("-") else direction.sign
    return Direction(direction.axis, sign, by_view=bool(_BY_VIEW.search(text)))


def ends_in_a_sense(text: str, known_symbols: Collection[str] = ()) -> bool:
    """As "10 kN down", "5 (upwards)" and "8 clockwise" do."""
    other = _OTHER_SENSE_AT_THE_END.search(text)
    return bool(_SENSE_AT_THE_END.search(text) or (other and other[1].strip() not in known_symbols))


def reaction_as_rotation(cell: Cell) -> str:
    """What to say, in a plane model, of Rx or Ry typed for the reaction along x or y."""
    found = re.search(r"\bR([xyXY])\b", cell) if isinstance(cell, str) else None
    if not found:
        return ""
    axis = found[1].lower()
    return f"{found[0]} is a rotation about {axis}, which a plane model lacks. For the force, type {axis}."


# Supports

# One bit for each of DIRECTIONS, and one more for a roller, which holds y but goes with fewer other words.
_HOLDS_X, _HOLDS_Y, _HOLDS_Z, _HOLDS_RX, _HOLDS_RY, _HOLDS_RZ, _ROLLER = (1 << bit for bit in range(7))
PINNED = _HOLDS_X | _HOLDS_Y | _HOLDS_Z
_FIXED = PINNED | _HOLDS_RX | _HOLDS_RY | _HOLDS_RZ
_FREE = 0
_restraints = Vocabulary(
    "a support",
    {
        _FIXED: "fixed, fix, encastre, clamped, built in, built in end, fixed end, fixed support, "
        "fully fixed",
        PINNED: "pin, pinned, hinge, hinged, pin support, pinned support, xyz",
        _ROLLER: "roller, rollers, roller support, rocker, roller y",
        _HOLDS_X: "x, ux",
        _HOLDS_Y: "y, uy",
        _HOLDS_Z: "z, uz",
        _HOLDS_RX: "rx",
        _HOLDS_RY: "ry",
        _HOLDS_RZ: "rz",
        _HOLDS_X | _HOLDS_Y: "xy",
        _HOLDS_X | _HOLDS_Z: "xz",
        _HOLDS_Y | _HOLDS_Z: "yz",
        _FREE: "free, none, spring, elastic",
    },
    also={_FIXED: ", ".join(_RIGID)},
)


def is_bare_hinge(cell: Cell) -> bool:
    """A pin, by the one word that people also use for a joint between beams."""
    return key_of(str(cell)) == "hinge"


def read_held(cell: Cell) -> int:
    """One bit for each of DIRECTIONS."""
    parts = _restraints.several(cell)
    held = 0
    for part in parts:
        held |= _HOLDS_Y if part == _ROLLER else part
    # "roller x" may roll along x or hold it, and "fixed y" may hold everything or y alone.
    is_turned_roller = _ROLLER in parts and held & (_HOLDS_X | _HOLDS_Z)
    if len(parts) > 1 and (_FREE in parts or _FIXED in parts or is_turned_roller):
        raise CastigError(
            f"{quoted(text_of(cell))} could mean more than one support. "
            "List the held directions alone, as in x or y rz."
        )
    return held


# The quantities of Find, Redundants and Limits

_COMPONENTS = {
    "N": "N, axial, axial force, normal force",
    "V": "V, Vy, shear, shear force",
    "M": "M, Mz, moment, bending moment",
    "T": "T, torque, torsion",
    "Vz": "Vz",
    "My": "My",
}
_components = Vocabulary("an internal force", _COMPONENTS)
# For Find and Redundants alike.
_REACTION = "reaction"
# For Find and Limits alike.
_DEFLECTION = "deflection, displacement"
_ROTATION = "rotation, slope"
read_question = Vocabulary(
    "a quantity that can be found",
    {
        "deflection": f"{_DEFLECTION}, defl, disp, displ, deflexion, δ",
        "rotation": _ROTATION,
        "twist": "twist, angle of twist",
        "reaction": f"{_REACTION}, support reaction",
        "energy": "energy, strain energy, U",
        "complementary energy": "complementary energy, Uc, U*",
    },
    _COMPONENTS,
)
read_limited = Vocabulary(
    "a quantity that can be limited",
    {
        "deflection": f"{_DEFLECTION}, drift",
        "stress": "stress",
        "tension": "tension",
        "compression": "compression",
    },
)


def read_component(cell: Cell) -> int:
    """An index into COMPONENTS. A blank is N."""
    return COMPONENTS.index(_components(text_of(cell) or "N"))


def read_released(cell: Cell) -> int | None:
    """The quantity of a redundant: an index into COMPONENTS, or None for a reaction."""
    if text_of(cell).lower() in _REACTION.lower().split(", "):
        return None
    return read_component(cell)


# The quantities of diagrams and influence lines

WHOLE_MOVEMENT_KEYS = frozenset(map(key_of, _DEFLECTION.split(", ")))
# What may stand before a direction, as in "deflection y".
MOVEMENT_PREFIX = re.compile(r"(?i)^\s*(deflection|rotation)\s*")
REACTION_KEYS = frozenset(map(key_of, _REACTION.split(", ")))
# Each movement that has an influence line, and its direction where none is given.
USUAL_DIRECTION_BY_KEY = {"deflection": "down"} | dict.fromkeys(map(key_of, _ROTATION.split(", ")), "rz")
