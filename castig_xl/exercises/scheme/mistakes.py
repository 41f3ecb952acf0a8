"""The mistakes that feedback can name. Class statistics store the codes."""

from collections.abc import Iterator
from typing import NamedTuple

from castig_xl.model.arrays import Array

# Code: a label for the teacher, and feedback that gives no value away.
_WORDING = {
    "dummy": ("Q not set to zero", "The dummy load is still in this. Differentiate, then set it to zero."),
    "tension": (
        "Tension for compression",
        "Tension and compression seem to be confused. A bar in tension pulls on its joints.",
    ),
    "sign": ("Reversed sign", "The sign seems to be reversed. Check it against the positive direction."),
    "load": ("Load left out", "A load seems to have been left out."),
    "stiffness": ("Another member's stiffness", "This seems to use another member's stiffness."),
    "no-stiffness": ("Stiffness left out", "The stiffness seems to be missing."),
    "length": ("Length left out", "The member's own length seems to be missing from this."),
    "separate": (
        "Energies of separate loads added",
        "This is the sum of the energies that the loads would store one at a time. Energy is quadratic: "
        "add the forces first, and then square.",
    ),
    "complementary": (
        "U and U* confused",
        "Strain energy and complementary energy seem to be confused. They differ for a nonlinear law.",
    ),
    "half-missing": ("Missing ½", "A factor of ½ seems to be missing."),
    "half-extra": ("Extra ½", "There seems to be a factor of ½ too many."),
    "omitted": ("Member or term left out", "Something seems to have been left out of the sum."),
    "diameter": ("Diameter for radius", "A diameter seems to have been used for a radius, or the reverse."),
    "limits": ("Wrong limits", "The limits of integration seem to be wrong. Use those of the segment."),
    "origin": (
        "Wrong origin",
        "This seems to be measured from another origin. Keep to one in a row, and to any you declared.",
    ),
    "trigonometry": (
        "Sine for cosine",
        "A sine seems to have been used for a cosine, or the reverse. Check which angle you took.",
    ),
    "square": ("Force not squared", "The force does not seem to have been squared."),
    "prefix": (
        "Unit prefix or conversion",
        "A unit prefix or conversion seems to be wrong. Check the units.",
    ),
    "degrees": ("Degrees for radians", "Degrees and radians seem to be confused."),
    "dimension": ("Wrong dimension", "This does not have the dimensions of the quantity asked for."),
    "unloaded": (
        "No loads in the forces",
        "The loads do not appear in this. It must be the effect of the real loads.",
    ),
    "convention": ("Another convention", ""),
    "equilibrium": ("Joint out of equilibrium", ""),
    "foreseen": ("Mistake foreseen by the author", ""),
}
MISTAKES = {code: label for code, (label, _) in _WORDING.items()}
# Made once and then repeated from row to row, these are one slip.
HABITS = (
    *("dummy", "load", "stiffness", "no-stiffness", "length", "half-missing", "half-extra"),
    *("diameter", "origin", "trigonometry", "prefix", "degrees"),
)


class Slip(NamedTuple):
    """What a step would come to with this mistake. `wording` replaces the usual feedback.

    `factor` and `cause` tell one slip of a kind from another, such as two loads left out.
    """

    code: str
    value: Array
    wording: str = ""
    factor: float = 1
    cause: str = ""

    @property
    def feedback(self) -> str:
        return self.wording or _WORDING[self.code][1]


def scaled(code: str, value: Array, *factors: float) -> Iterator[Slip]:
    """Too large or too small by each of the factors."""
    for factor in factors:
        yield Slip(code, value * factor, factor=factor)
        yield Slip(code, value / factor, factor=1 / factor)


def halves(_: object, value: Array) -> Iterator[Slip]:
    yield Slip("half-missing", value * 2)
    yield Slip("half-extra", value / 2)
