"""What a force, a product or an energy comes to with each of the usual mistakes."""

from collections.abc import Iterator, Sequence

import numpy as np

from castig_xl.exercises.scheme.items import GAUSS, Item, Values
from castig_xl.exercises.scheme.mistakes import Slip, halves, scaled
from castig_xl.exercises.scheme.stretches import Stretch, Uniform, Varying
from castig_xl.model.arrays import Array
from castig_xl.model.units import FORCE, LENGTH, RIGIDITY


def work_slips(
    stretch: Stretch,
    rows: Sequence[Stretch],
    item: Item,
    forces: Sequence[Item],
    factor: float,
    values: Values,
    expected: Array,
) -> Iterator[Slip]:
    """In `factor` × ∫ the two forces / stiffness."""
    yield from halves(values, expected)
    yield from scaled("diameter", expected, *stretch.radius_factors)
    yield from _stiffness_slips(stretch, rows, item, expected)
    if isinstance(stretch, Uniform) and stretch.compliance is not None:
        yield from _length_slips(stretch, expected)
    if isinstance(stretch, Varying):
        works = stretch.works(*map(values, forces)) * factor
        yield from (Slip("limits", works[:, k : k + 1]) for k in range(1, works.shape[1]))


def _stiffness_slips(
    stretch: Stretch, rows: Sequence[Stretch], item: Item, expected: Array
) -> Iterator[Slip]:
    own = stretch.compliance
    if own is None:
        return
    seen = [own]
    for other in rows:
        # A bending stiffness may be taken for a torsional one, but not for an axial one.
        if other.compliance is None or (other.axis >= 3) != (stretch.axis >= 3):
            continue
        if not any(np.allclose(other.compliance / each, 1) for each in seen):
            seen.append(other.compliance)
            used, meant = (f"{row.stiffness_name} of {row.name}" for row in (other, stretch))
            wording = f"This seems to use the wrong stiffness: {used}, in place of {meant}."
            yield Slip("stiffness", expected * other.compliance / own, wording)
    wording = f"The stiffness seems to be missing: this has not been divided by {stretch.stiffness_name}."
    for cause, factor in _undivided(stretch, item).items():
        yield Slip("no-stiffness", expected / own * factor, wording, cause=cause)


def _length_slips(bar: Uniform, expected: Array) -> Iterator[Slip]:
    """With 1 for its length, or in a closed form with L for 20L."""
    length = bar.area(np.ones((1, 1)))
    yield Slip("length", expected / length * float(bar.solution.model.units.of(LENGTH).factor))
    for name, symbol in bar.points.values.items():
        if np.allclose(length / symbol, (length / symbol)[0]):
            yield Slip("length", expected / length * symbol, cause=name)


def _undivided(stretch: Stretch, item: Item) -> dict[str, float]:
    """Per unit of stiffness, the value in the working's own units as if in the box's, or converted to it."""
    units = stretch.solution.model.units
    converted = 1 / float(units.of(RIGIDITY if stretch.axis >= 3 else FORCE).factor)
    as_it_is = converted * float(item.unit.factor / units.of(item.unit.dimension).factor)
    return {"as it is": as_it_is, "converted": converted}


def function_slips(stretch: Varying, response: int, values: Values, expected: Array) -> Iterator[Slip]:
    curve, x = stretch.curves[response], stretch.x
    for moved in (stretch.span - x, x - stretch.start, x + stretch.start, stretch.end - x):
        yield Slip("origin", stretch.along(curve, moved))
    if stretch.segment.rod.curved:
        yield from scaled("diameter", expected, 2)
        yield from _swapped_on_an_arc(stretch, expected)
    else:
        yield from _swapped_on_a_slope(stretch, expected)
    if not stretch.segment.rod.curved and (square := curve.terms.get((2, 0))) is not None:
        # w x² for w x²/2, with the load starting at either end of the segment or at the origin.
        for start in (0, stretch.start, stretch.end, stretch.span):
            yield Slip("half-missing", expected + stretch.points.of(square) * (x - start) ** 2)
    yield from halves(values, expected)


def _swapped_on_an_arc(stretch: Varying, expected: Array) -> Iterator[Slip]:
    """In one term or in both."""
    assert stretch.variable is not None
    held = (expected + 0 * stretch.x)[:, :GAUSS, None]
    _, of_sine, of_cosine = np.hsplit((stretch.variable.fitting @ held)[..., 0], 3)
    gap = np.cos(stretch.x) - np.sin(stretch.x)
    for change in (of_sine, -of_cosine, of_sine - of_cosine):
        yield Slip("trigonometry", expected + change * gap)


def _swapped_on_a_slope(stretch: Varying, expected: Array) -> Iterator[Slip]:
    """The lever arm along a sloping member is x sin α in place of x cos α, or the reverse."""
    if (tangent := stretch.slope) is not None:
        at_origin = stretch.continued(expected, 0 * stretch.span)
        for factor in (tangent, 1 / tangent):
            yield Slip("trigonometry", at_origin + (expected - at_origin) * factor)
