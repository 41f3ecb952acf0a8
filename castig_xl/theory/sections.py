"""Section properties from their integrals, and the shear form factor f = (A/I²) ∫ (S/b)² dA.

A section is swept from its bottom to its top by a cut of length b, and S is the first moment of the area
behind the cut. The cut is level in a solid section. In a thin wall it is square to the wall, which the
shear flow follows, and passes through the two halves of the section at once.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from castig_xl.errors import CastigError, listed
from castig_xl.model.arrays import Value
from castig_xl.model.expression import PI, Expression, symbol
from castig_xl.model.sections import SHAPES
from castig_xl.model.units import AREA, INERTIA, LENGTH, NUMBER
from castig_xl.reading import is_blank
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary.hand_methods import shape_named
from castig_xl.theory.calculation import Calculation, Results
from castig_xl.theory.derivative import ZERO, call, total
from castig_xl.theory.inputs import Inputs, IntegrationVariable
from castig_xl.theory.ranges import Given, Parameters, aligned, cells_of

_ALONG = "[along]"
_S = symbol(_ALONG)
_DIMENSIONS = {"A": AREA, "centroid": LENGTH, "Iz": INERTIA, "Iy": INERTIA, "J": INERTIA}


class _Piece(NamedTuple):
    """As s runs from 0 to `extent`, a cut of length `cut` at height `y` sweeps an area `rate` ds."""

    y: Expression
    cut: Expression
    rate: Expression
    extent: Expression


def _strip(width: Expression, bottom: Expression, height: Expression) -> _Piece:
    return _Piece(bottom + _S, width, width, height)


def _disc(d: Expression) -> list[_Piece]:
    chord = d * call("sin", _S)
    return [_Piece(-d / 2 * call("cos", _S), chord, chord**2 / 2, PI)]


def _ring(d: Expression, t: Expression) -> list[_Piece]:
    return [_Piece(-d / 2 * call("cos", _S), 2 * t, d * t, PI)]


def _flanged(wide: Expression, high: Expression, flange: Expression, web: Expression) -> list[_Piece]:
    bottom, top = (_Piece(y, 2 * flange, 2 * flange, wide / 2) for y in (ZERO, high))
    return [bottom, _strip(web, ZERO, high), top]


class _Shape(NamedTuple):
    sizes: tuple[str, ...]
    pieces: Callable[..., list[_Piece]]


_SHAPES = {
    "rect": _Shape(SHAPES["rect"].sizes, lambda b, h: [_strip(b, ZERO, h)]),
    "circle": _Shape(SHAPES["circle"].sizes, _disc),
    "tube": _Shape(SHAPES["tube"].sizes, lambda d, t: _ring(d - t, t)),
    "box": _Shape(SHAPES["box"].sizes, lambda b, h, t: _flanged(b - t, h - t, t, 2 * t)),
    "I": _Shape(SHAPES["I"].sizes, lambda b, h, tw, tf: _flanged(b, h - tf, tf, tw)),
    "thin tube": _Shape(("d", "t"), _ring),
    "thin box": _Shape(("b", "h", "t"), lambda b, h, t: _flanged(b, h, t, 2 * t)),
    "thin square tube": _Shape(("b", "t"), lambda b, t: _flanged(b, b, t, 2 * t)),
}
# Sizes for the shapes whose form factor does not depend on them.
_ANY_SIZE = {"rect": (1, 1), "circle": (1,), "thin tube": (1, 0.01), "thin square tube": (1, 0.01)}


def section(shape: str, sizes: Sequence[Given], unit: str | None = None) -> Results:
    """A, Iz, Iy, J and f of a named shape, for bending about z and shear along y, in which h lies.

    The sizes of a thin shape are those of its centre line.
    """
    name, inputs = _known_shape(shape), Inputs()
    lengths = _read_sizes(inputs, name, sizes)
    with inputs.settled() as work:
        found = _integrated(work, _SHAPES[name].pieces(*lengths))
        if name not in SHAPES:
            return _results(work, _thin_walled(work, name, lengths, found), unit)
        standard = SHAPES[name].properties(*lengths, PI)
        values = {"A": standard.A, "Iz": standard.Iz, "Iy": standard.Iy, "J": standard.J, "f": found["f"]}
        if name == "tube":  # the integral along a wall takes no account of its thickness
            values |= {"f": standard.f, "f thin wall": found["f"]}
        if name == "rect" and work.algebra.exact and not work.value(lengths[0] / lengths[1]).is_number:
            del values["J"]  # it depends on which side is the longer
        return _results(work, values, unit)


def shear_factor(shape: str, sizes: Sequence[Given] | None = None) -> Value:
    """f for shear along h. A rectangle, a circle and the thin round and square tubes need no sizes."""
    name = _known_shape(shape)
    if sizes is None or all(map(is_blank, sizes)):
        sizes = _ANY_SIZE.get(name, ())
    return section(name, sizes)["f"]


def section_of_width(
    width: Given, bottom: Given, top: Given, parameters: Parameters = None, unit: str | None = None
) -> Results:
    """A, centroid, Iz, Iy and f of a solid section that is symmetric about y, from its width b(y)."""
    inputs = Inputs(parameters)
    if inputs.is_declared("y"):
        raise CastigError("parameters: y is the height within the section. Use another symbol.")
    breadth = inputs.read("width", width, LENGTH, IntegrationVariable("y", LENGTH))
    low, high = inputs.read("bottom", bottom, LENGTH), inputs.read("top", top, LENGTH)
    inputs.require(high - low, "top: it must be above the bottom. Swap the two.", strict=True)
    inputs.require_between(breadth, "y", low, high, "width: it must be positive from the bottom to the top.")
    return _solid(inputs, [_strip(breadth.substitute({"y": low + _S}), low, high - low)], unit)


def section_of_stack(widths: Sequence[Given], heights: Sequence[Given], unit: str | None = None) -> Results:
    """A, centroid, Iz, Iy and f of centred rectangles, listed from the bottom up."""
    inputs = Inputs()
    columns = {"widths": widths, "heights": heights}
    wide, high = (
        [inputs.positive(f"{label}, row {row}", cell, LENGTH) for row, cell in cells.items()]
        for label, cells in zip(columns, aligned(columns, one_for_all=True), strict=True)
    )
    # Each is one flat sum, so that a tall stack does not nest deeply.
    bottoms = accumulate(high, lambda below, height: total([*below.operands[1:], height]), initial=ZERO)
    return _solid(inputs, list(map(_strip, wide, bottoms, high)), unit)


def _known_shape(shape: str) -> str:
    name = shape_named(shape)
    if name is None:
        raise CastigError(f"shape: {quoted(shape)} is not known. The choices are {listed(_SHAPES)}.")
    return name


def _read_sizes(inputs: Inputs, name: str, sizes: Sequence[Given]) -> list[Expression]:
    names, cells = _SHAPES[name].sizes, cells_of("sizes", sizes)
    while cells and is_blank(cells[-1]):
        cells.pop()
    if len(cells) != len(names):
        raise CastigError(f"sizes: the shape {name} needs {listed(names)}. Give them in that order.")
    lengths = [inputs.positive(f"size {size}", cell, LENGTH) for size, cell in zip(names, cells, strict=True)]
    *sides, wall = lengths
    room = SHAPES[name].clearances(*lengths) if name in SHAPES else [side - wall for side in sides]
    for clearance in room:
        inputs.require(clearance, f"sizes: the walls do not fit within the section. Check {listed(names)}.")
    return lengths


def _thin_walled(
    work: Calculation, name: str, lengths: Sequence[Expression], found: dict[str, Value]
) -> dict[str, Value]:
    """J is Bredt's: 4 × (area enclosed)² × t / perimeter."""
    *sides, t = lengths
    enclosed = PI * sides[0] ** 2 / 4 if name == "thin tube" else sides[0] * sides[-1]
    turned = _integrated(work, _SHAPES[name].pieces(*reversed(sides), t)) if len(sides) > 1 else found
    torsion = work.value(4 * (enclosed * t) ** 2) / found["A"]
    return {"A": found["A"], "Iz": found["Iz"], "Iy": turned["Iz"], "J": torsion, "f": found["f"]}


def _solid(inputs: Inputs, pieces: Sequence[_Piece], unit: str | None) -> Results:
    with inputs.settled() as work:
        found = _integrated(work, pieces)
        found["Iy"] = _over(work, pieces, lambda piece, s: work.value(piece.cut**2 / 12, {_ALONG: s}))
        return _results(work, {name: found[name] for name in ("A", "centroid", "Iz", "Iy", "f")}, unit)


def _over(work: Calculation, pieces: Sequence[_Piece], function: Callable[[_Piece, Value], Value]) -> Value:
    """∫ function dA."""

    def across(piece: _Piece) -> Value:
        extent = work.value(piece.extent)
        return work.integral(
            lambda s: function(piece, s) * work.value(piece.rate, {_ALONG: s}),
            0 * extent,
            extent,
            "the width",
        )

    return work.algebra.tidy(sum(map(across, pieces)))


def _integrated(work: Calculation, pieces: Sequence[_Piece]) -> dict[str, Value]:
    area = _over(work, pieces, lambda piece, s: 1)
    centroid = work.algebra.tidy(
        _over(work, pieces, lambda piece, s: work.value(piece.y, {_ALONG: s})) / area
    )

    def arm(piece: _Piece, s: Value) -> Value:
        return work.value(piece.y, {_ALONG: s}) - centroid

    def flow_and_moment(piece: _Piece, behind: Value) -> tuple[Value, Value]:
        """∫ (S/b)² dA over the piece, and S at its end."""
        extent = work.value(piece.extent)
        gained = work.algebra.running_integral(
            lambda s: arm(piece, s) * work.value(piece.rate, {_ALONG: s}), 0 * extent, extent
        )
        flow = _over(
            work, [piece], lambda _, s: ((behind + gained(s)) / work.value(piece.cut, {_ALONG: s})) ** 2
        )
        return flow, work.algebra.tidy(behind + gained(extent))

    inertia = _over(work, pieces, lambda piece, s: arm(piece, s) ** 2)
    flows = moment = 0 * area
    for piece in pieces:
        flow, moment = flow_and_moment(piece, moment)
        flows += flow
    return {"A": area, "centroid": centroid, "Iz": inertia, "f": area * flows / inertia**2}


def _results(work: Calculation, values: dict[str, Value], unit: str | None) -> Results:
    dimensions = {name: _DIMENSIONS.get(name, NUMBER) for name in values}
    units = work.units(dimensions.values(), unit)
    return work.results((name, value, units[dimensions[name]]) for name, value in values.items())
