"""A line plot with axes: influence lines, and the law of a nonlinear member."""

from collections.abc import Sequence

import numpy as np

from castig_xl.drawing.canvas import Canvas
from castig_xl.drawing.lettering import clipped, figure_text
from castig_xl.drawing.scene import DUMMY, GREY, INK, PALE, RESULT, Label, Scene
from castig_xl.model.arrays import Array

Numbers = Array | Sequence[float]


def line_plot(
    xs: Numbers, ys: Numbers, title: str, x_label: str, y_label: str, marks: Sequence[tuple[float, str]] = ()
) -> Scene:
    """`marks` name places along x. The least and greatest values are written on the line."""
    x, y = np.asarray(xs, dtype=float), np.asarray(ys, dtype=float)
    y = np.where(np.abs(y) > 1e-10 * np.abs(y).max(), y, 0)
    low, high = min(y.min(), 0), max(y.max(), 0)
    width, height = 520, 130
    across, up = width / (np.ptp(x) or 1), height / ((high - low) or 1)
    points, canvas = (x - x.min()) * across + 1j * y * up, Canvas()
    for at, name in marks:
        place = (at - x.min()) * across
        canvas.lines([place + 1j * low * up, place + 1j * (high * up + 18)], PALE, 0.7, dashed=True)
        canvas.label(Label(clipped(name, 12), size=12, bold=True), place + 1j * (high * up + 18), 1j, 2, True)
    canvas.lines(np.concatenate([[0], points, [width]]), None, 0, RESULT, 0.14)
    canvas.lines([0, width], INK, 1.2)
    canvas.lines(points, RESULT, 1.8)
    base, edge = 1j * (low * up - 22), -14
    canvas.lines(np.array([[base, base + width], [edge + 1j * low * up, edge + 1j * high * up]]), GREY, 0.8)
    for tick in _ticks(x.min(), x.max(), 8):
        place = base + (tick - x.min()) * across
        canvas.lines([place, place - 4j], GREY, 0.8)
        canvas.text(Label(figure_text(tick), place - 13j, GREY, 11))
    for tick in _ticks(low, high, 4):
        canvas.lines([edge + 1j * tick * up, edge - 4 + 1j * tick * up], GREY, 0.8)
        canvas.label(Label(figure_text(tick), colour=GREY, size=11), edge + 1j * tick * up, -1, 8)
    canvas.text(Label(x_label, base + width / 2 - 30j, GREY, 12))
    canvas.text(Label(y_label, edge + 1j * (high * up + 48), GREY, 12))
    for k in {int(y.argmin()), int(y.argmax())}:
        if y[k]:
            canvas.label(Label(figure_text(y[k]), colour=RESULT, size=12), points[k], 1j * np.sign(y[k]), 4)
    least, greatest = (f"{figure_text(y[k])} at {figure_text(x[k])}" for k in (y.argmin(), y.argmax()))
    return canvas.scene(title, f"{title}: {y_label} against {x_label}. Least {least}; greatest {greatest}.")


def _ticks(low: float, high: float, most: int) -> Array:
    rough = ((high - low) or 1) / most
    power = 10 ** np.floor(np.log10(rough))
    step = next(m * power for m in (1, 2, 5, 10) if m * power >= rough * 0.999)
    return np.asarray(np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) * step)


def law_plot(elongations: Numbers, forces: Numbers, title: str) -> Scene:
    """From rest to the member's final state, with U below the curve and U* beside it."""
    x, y = np.asarray(elongations, dtype=float), np.asarray(forces, dtype=float)
    curve, canvas = 230 * x / x[-1] + 150j * y / y[-1], Canvas()
    for corner, colour, name in ((230, RESULT, "U"), (150j, DUMMY, "U*")):
        canvas.lines(np.append(curve, corner), PALE, 0.8, colour, 0.14)
        nearest = curve[np.abs(curve - corner).argmin()]
        canvas.text(Label(name, (nearest + corner) / 2, colour, 17, italic=True))
    canvas.lines([165j, 0, 245], INK, 1.2)
    canvas.lines(curve, INK, 2)
    canvas.text(Label("e", 230 - 13j, size=16, italic=True))
    canvas.text(Label("F", 150j - 13, size=16, italic=True))
    note = "U is the area below the curve, and U* the area beside it."
    return canvas.scene(title, f"{title}. {note}", note)
