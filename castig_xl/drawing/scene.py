"""A finished picture. A point is a complex number x + iy, in pixels from the top left corner."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

# Each is dark enough to be read as text on white.
INK = "#1f2933"
GREY = "#5f6b76"
LOAD = "#b3261e"
RESULT = "#1558a6"
DUMMY = "#6b2fa0"
# For fills and faint lines only.
PALE = "#b4bcc4"
STEEL = "#d5dbe1"
WHITE = "#ffffff"

BASELINE = 0.35  # how far a label's letters sit below its centre, as a share of its size


@dataclass(frozen=True, eq=False)
class Lines:
    """Polylines of one style, as (lines, points). With a `fill` they are closed."""

    points: Points
    colour: str | None = INK
    width: float = 1.2
    fill: str | None = None
    opacity: float = 1.0  # of the fill
    dashed: bool = False


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius: float
    colour: str = INK
    fill: str = WHITE


@dataclass(frozen=True)
class Label:
    """One line of text, centred on `centre`."""

    text: str
    centre: complex = 0j
    colour: str = INK
    size: float = 13
    bold: bool = False
    italic: bool = False


Shape = Lines | Circle | Label


@dataclass(frozen=True, eq=False)
class Scene:
    """`description` is the text alternative. `note` tells a sighted reader how to read the picture."""

    title: str
    description: str
    width: int
    height: int
    shapes: tuple[Shape, ...]
    note: str = ""
