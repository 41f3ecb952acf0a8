"""The words that cells may hold: directions, types, quantities."""

import re
from collections.abc import Mapping
from typing import Generic, TypeVar

from castig_xl.errors import CastigError
from castig_xl.model.structure import COMPONENTS, DIRECTIONS, TERMS, Axes, Direction, Kind
from castig_xl.reading.cells import Cell, text_of
from castig_xl.reading.matching import key_of, quoted, suggestion
from castig_xl.reading.numerals import plain_signs

Meaning = TypeVar("Meaning")


class Vocabulary(Generic[Meaning]):
    """Each meaning's words are set apart by commas, with the usual one first."""

    def __init__(self, what: str, words: Mapping[Meaning, str]) -> None:
        self.what = what
        self.spelt = {
            word.casefold(): meaning for meaning, listed in words.items() for word in listed.split(", ")
        }
        self.usual = [listed.split(", ")[0] for listed in words.values()]
        self.meanings = {
            key_of(word): meaning for word, meaning in self.spelt.items() if "*" not in word and key_of(word)
        }

    def __call__(self, cell: Cell) -> Meaning:
        text = text_of(cell)
        # Case, spaces and hyphens do not count, but a sign or a star would change the meaning.
        if text.casefold() in self.spelt:
            return self.spelt[text.casefold()]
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
        words = [
            word for word in re.split(r"[\s,;+&/]+", text) if word and word.lower() not in ("and", "only")
        ]
        return [self(word) for word in words or [text]]


read_kind = Vocabulary(
    "a member type",
    {
        Kind.BAR: "bar, truss, rod, strut, tie, link, axial, truss bar, truss member, pin ended, pin jointed",
        Kind.BEAM: "beam, frame, column",
        Kind.SHAFT: "shaft, torsion",
        Kind.SPRING: "spring",
    },
)
read_hinge = Vocabulary(
    "a hinge",
    {1: "from, start, i", 2: "to, end, j", 3: "both, both ends, from to, from and to", 0: "none, no, 0"},
)
read_shape = Vocabulary(
    "a section",
    {
        "rect": "rect, rectangle, rectangular",
        "circle": "circle, circular, round",
        "tube": "tube, pipe, CHS",
        "box": "box, RHS",
        "I": "I, I section, I beam",
    },
)
read_axes = Vocabulary(
    "a choice of axes", {Axes.GLOBAL: "global", Axes.LOCAL: "local", Axes.PROJECTED: "projected"}
)
_terms = Vocabulary("an energy term", {**{1 << bit: term for bit, term in enumerate(TERMS)}, 0: "none"})
_COMPONENTS = {
    "N": "N, axial, axial force, normal force",
    "V": "V, Vy, shear, shear force",
    "M": "M, Mz, moment, bending moment",
    "T": "T, torque, torsion",
    "Vz": "Vz",
    "My": "My",
}
_components = Vocabulary("an internal force", _COMPONENTS)
read_question = Vocabulary(
    "a quantity that can be found",
    {
        "deflection": "deflection, displacement, defl, disp, displ, deflexion, δ",
        "rotation": "rotation, slope",
        "twist": "twist, angle of twist",
        "reaction": "reaction, support reaction",
        "energy": "energy, strain energy, U",
        "complementary energy": "complementary energy, Uc, U*",
        **_COMPONENTS,
    },
)
read_limited = Vocabulary(
    "a quantity that can be limited",
    {
        "deflection": "deflection, displacement, drift",
        "stress": "stress",
        "tension": "tension",
        "compression": "compression",
    },
)
_directions = Vocabulary(
    "a direction",
    {
        **{Direction(axis): f"{name}, d{name}" for axis, name in enumerate(DIRECTIONS)},
        Direction(0): "x, dx, ux, right, horizontal, →",
        Direction(1): "y, dy, uy, up, upward, upwards, vertical, ↑",
        Direction(2): "z, dz, uz",
        Direction(5): "rz, drz, ccw, counterclockwise, anticlockwise",
        Direction(1, -1): "down, downward, downwards, ↓",
        Direction(0, -1): "left, ←",
        Direction(5, -1): "cw, clockwise",
    },
)
_directions.usual += ["up", "right", "ccw"]
_ROLLER = 1 << 6
_restraints = Vocabulary(
    "a support",
    {
        0b111111: "fixed, fix, encastre, clamped, built in, built in end, rigid, fixed end, fixed support, "
        "fully fixed",
        0b111: "pin, pinned, hinge, hinged, pin support, pinned support, xyz",
        _ROLLER: "roller, rollers, roller support, rocker, roller y",
        **{1 << axis: f"{name}, {'u' * (axis < 3)}{name}" for axis, name in enumerate(DIRECTIONS)},
        0b011: "xy",
        0b101: "xz",
        0b110: "yz",
        0: "free, none, spring, elastic",
    },
)


def read_direction(cell: Cell) -> Direction:
    """`y`, `-rz`, `down` or `cw`."""
    text = plain_signs(text_of(cell))
    if not text:
        raise CastigError("no direction is given. Use one such as x, y, rz, down or cw.")
    direction = _directions(text.removeprefix("-"))
    return Direction(direction.axis, -direction.sign) if text[0] == "-" or text[-1] == "-" else direction


def reaction_as_rotation(cell: Cell) -> str:
    """What to say, in a plane model, of Rx or Ry typed for the reaction along x or y."""
    found = re.search(r"\bR([xyXY])\b", cell) if isinstance(cell, str) else None
    if not found:
        return ""
    axis = found[1].lower()
    return f"{found[0]} is a rotation about {axis}, which a plane model lacks. For the force, type {axis}."


def read_component(cell: Cell) -> int:
    """An index into COMPONENTS. A blank is N."""
    return COMPONENTS.index(_components(text_of(cell) or "N"))


def read_neglected(cell: Cell) -> int:
    """One bit for each of TERMS."""
    return sum(set(_terms.several(cell)))


def read_held(cell: Cell) -> int:
    """One bit for each of DIRECTIONS."""
    parts = _restraints.several(cell)
    held = 0
    for part in parts:
        held |= 0b10 if part == _ROLLER else part
    if len(parts) > 1 and (0 in parts or 0b111111 in parts or (_ROLLER in parts and held & 0b101)):
        raise CastigError(
            f"{quoted(text_of(cell))} could mean more than one support. "
            "List the held directions alone, as in x or y rz."
        )
    return held
