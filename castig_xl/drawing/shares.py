"""The structure coloured by a number for each member."""

from collections.abc import Callable, Sequence

import numpy as np

from castig_xl.drawing.lettering import clipped
from castig_xl.drawing.scene import GREY, INK, PALE, Label, Scene
from castig_xl.drawing.sketch import Sketch
from castig_xl.drawing.view import View
from castig_xl.errors import listed
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array

# Blue against orange, darker with size, which survives colour blindness. Width says the same in grey print.
SCALE = ("#123f7a", "#2a6cb8", "#5b9bd5", "#9cc3e6", PALE, "#f6c48b", "#ee9544", "#cf5a16", "#8c2d04")
MOST_LABELLED = 12  # the members with the largest shares
_SWATCH = 54  # the width of one colour in the legend, with room for its figure


def colour_members(sketch: Sketch, values: Array, text: Callable[[float], str]) -> None:
    """With a legend, whose figures `text` writes."""
    view, half = sketch.view, len(SCALE) // 2
    largest = float(np.abs(values).max()) or 1.0
    steps = np.round(values / largest * half).astype(int)
    for step in sorted(set(steps.tolist()), key=abs):
        width = (1.8 + 1.2 * abs(step)) * (view.symbol_size if view.detailed else 0.35)
        sketch.outline(SCALE[half + step], width, chosen=steps == step)
    sketch.supports(values=False)
    low, high = sketch.bounds()
    shown = range(min(steps.min(), 0), max(steps.max(), 0) + 1)
    left = complex((low.real + high.real) / 2 - _SWATCH / 2 * len(shown), low.imag - 40)
    for k, step in enumerate(shown):
        sketch.lines(
            left + _SWATCH * k + np.array([0, _SWATCH, _SWATCH + 9j, 9j]), None, 0, SCALE[half + step]
        )
        sketch.text(Label(text(largest * step / half), left + _SWATCH * k + _SWATCH / 2 - 10j, GREY, 11))


def share_scene(solution: Solution, shares: Array | Sequence[float], title: str) -> Scene:
    """`shares` are fractions of a whole, one for each member, and may be negative."""
    sketch, values = Sketch(View.of(solution)), np.asarray(shares, dtype=float)
    colour_members(sketch, values, _percent)
    sketch.joints()
    ranked = [int(m) for m in np.argsort(-np.abs(values), kind="stable")[:MOST_LABELLED] if values[m]]
    for member in ranked if sketch.view.detailed else ():
        text = f"{clipped(solution.model.members.names[member], 12)}: {_percent(values[member])}"
        sketch.beside(member, Label(text, colour=INK, size=12), optional=len(values) > MOST_LABELLED)
    sketch.names(members=False)
    largest = listed(f"{solution.model.members.names[m]} {_percent(values[m])}" for m in ranked[:6])
    note = "The shares are for typical values of the symbols." if solution.model.exact else ""
    return sketch.scene(title, f"{title}. The largest shares: {largest or 'none'}.", note)


def _percent(share: float) -> str:
    """To two figures, down to a tenth of one per cent."""
    if abs(share) >= 0.1 or not share:
        decimals = 0
    elif abs(share) >= 0.01:
        decimals = 1
    else:
        decimals = 2
    return f"{share + 0.0:.{decimals}%}".replace("-", "−")
