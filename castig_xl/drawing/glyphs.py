"""The small signs of a structural sketch: arrows, couples, ground and springs."""

import numpy as np

from castig_xl.drawing.canvas import Canvas, direction
from castig_xl.drawing.scene import INK, WHITE, Points


def arrowhead(canvas: Canvas, tip: complex, along: complex, colour: str, size: float = 9) -> None:
    canvas.lines(tip + direction(along) * size * np.array([0, -1 + 0.36j, -1 - 0.36j]), colour, 0.6, colour)


def arrow(
    canvas: Canvas,
    tail: complex,
    tip: complex,
    colour: str,
    width: float = 2,
    double: bool = False,
    dashed: bool = False,
) -> None:
    """A double head marks a moment about the arrow, by the right-hand rule."""
    along, head = direction(tip - tail), min(3 + 3.5 * width, abs(tip - tail))
    canvas.lines([tail, tip - along * head * 0.8], colour, width, dashed=dashed)
    for back in (0, head * 0.85) if double else (0,):
        arrowhead(canvas, tip - along * back, along, colour, head)


def curved_arrow(canvas: Canvas, points: Points, colour: str, width: float, dashed: bool = False) -> None:
    canvas.lines(points[:-1], colour, width, dashed=dashed)
    arrowhead(canvas, points[-1], points[-1] - points[-3], colour, 3 + 3.2 * width)


def couple(
    canvas: Canvas,
    centre: complex,
    side: complex,
    sense: float,
    colour: str,
    radius: float = 21,
    spread: float = 105,
    dashed: bool = False,
) -> complex:
    """An arc on `side`, counter-clockwise for a positive `sense`. Returns the place for its label."""
    turns = np.exp(1j * np.radians(np.linspace(-spread, spread, 21)) * np.sign(sense))
    curved_arrow(canvas, centre + radius * side * turns, colour, 1.8, dashed)
    return centre + radius * side


def ring(canvas: Canvas, centre: complex, axis: complex, colour: str, radius: float = 26) -> complex:
    """A torque about a member that lies along `axis`: the half of a circle that passes in front of it."""
    angles = np.radians(np.linspace(-140, 140, 25))
    points = centre + axis * radius * (-0.36 * np.cos(angles) + 0.25 - 1j * np.sin(angles))
    canvas.lines(points[6:-6], WHITE, 5)
    curved_arrow(canvas, points, colour, 1.9 if radius > 20 else 1.2)
    return complex(max(points, key=lambda point: point.imag))


def ground(canvas: Canvas, middle: complex, away: complex, half: float = 15) -> None:
    """A hatched surface, with its solid side towards `away`."""
    across = away * 1j
    canvas.lines([middle - across * half, middle + across * half], INK, 1.5)
    roots = middle + across * np.linspace(-half + 1, half, max(round(half / 2.6), 3))
    canvas.lines(np.stack([roots, roots + (away - across * 0.8) * min(half * 0.45, 7)], axis=1), INK, 0.8)


def zigzag(start: complex, end: complex) -> Points:
    length, along = abs(end - start), direction(end - start)
    coil = min(0.64 * length, 70)
    teeth = 6 if coil < 40 else 10
    x = (length - coil) / 2 + coil * np.concatenate([[0], (np.arange(teeth) + 0.5) / teeth, [1]])
    y = np.concatenate([[0], (-1.0) ** np.arange(teeth), [0]]) * min(coil / 4, 8)
    return np.concatenate([[start], start + along * (x + 1j * y), [end]])
