"""How far a value may be out because the numbers that went into it were rounded."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.scheme.items import GAUSS, Item, size_of
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.model.arrays import Array
from castig_xl.model.expression import POWERS, Expression

HAND_FIGURES = 3
# Small enough for the change to be in proportion, and far above the rounding of floats.
NUDGE = Fraction(1, 10**5)
# Each costs an evaluation. An entry with more counts as one number.
MOST_NUMBERS = 12
# The leading figure of a coefficient that was not written down, which depends on how it was arranged.
_MIDDLING = 2.0


class Term(NamedTuple):
    """The part of a value that is in proportion to one rounded number. The others are shares of `size`.

    `rounding` is half that number's last figure. `unwritten` is for lines that the sheet has no box for,
    such as a force times a cosine, which show only where they nearly cancel.
    """

    size: Array
    rounding: Array | float
    unwritten: float


class Precision:
    """Three figures, or as many more as an author's tolerance calls for."""

    def __init__(self, tolerance: float) -> None:
        self.figures = max(HAND_FIGURES, ceil(1 - log10(2 * tolerance) - 1e-9))

    def of_entry(self, expression: Expression, evaluate: Callable[[Expression], Array]) -> list[Term]:
        """A term for each number in it. One typed to more figures is taken to be that much more precise."""
        value, nudged = evaluate(expression), list(_nudged(expression))
        if len(nudged) > MOST_NUMBERS:
            return [self._term(value, 1.0, self.figures)]
        figures = [self._figures_in(number) for number, _ in nudged]
        # Beside 25.3333, the 2.25 is exact. Beside 25.3, so may be 1.125, which shows no such care.
        least = most if (most := max(figures, default=0)) > self.figures + 1 else 0
        return [
            self._term((evaluate(other) - value) / float(NUDGE), float(number), max(own, least))
            for (number, other), own in zip(nudged, figures, strict=True)
        ]

    def of_unwritten(self, item: Item, value: Array) -> list[Term]:
        """For a step that was worked on paper and not entered: a number, or a function's coefficients."""
        if item.variable and value.shape[1] >= GAUSS:
            return [self._term(part, _MIDDLING, self.figures) for part in parts_of(item, value, None)]
        is_closed_form = len(value) > 1
        shown = _MIDDLING if is_closed_form else np.abs(value / float(item.unit.factor)).item(0)
        return [self._term(value, shown, self.figures)] if 0 < shown < np.inf else []

    def is_exceeded_by(self, entries: Iterable[list[Term]]) -> bool:
        """Whether any has two more figures than it needs. Such a student did not round in between."""
        fine = 2 * 10.0 ** (-1 - self.figures)
        return any(max(term.unwritten for term in terms) < fine for terms in entries if terms)

    def _figures_in(self, number: Fraction) -> int:
        digits = (Decimal(number.numerator) / number.denominator).normalize().as_tuple().digits
        return max(self.figures, len(digits))

    def _term(self, size: Array, number: float, figures: int) -> Term:
        last_place = 10.0 ** (floor(log10(abs(number))) + 1 - figures)
        # Two terms that cancel may each be out by half the last figure of a number that begins with 1.
        return Term(size, last_place / 2 / abs(number), 10.0 ** (1 - figures))


def spread(terms: Iterable[Term], value: Array) -> Array:
    """The most that rounding may have moved a value that is made of these terms."""
    written = unwritten = np.zeros((1, 1))
    whole = size_of(value)
    for term in terms:
        size = np.where(np.isfinite(term.size), np.abs(term.size), 0)
        written = written + size * term.rounding
        unwritten = np.fmax(unwritten, (size - whole) * term.unwritten)
    return np.asarray(written + unwritten)


def parts_of(item: Item, value: Array, points: Array | None) -> Array:
    """A function's terms, along the first axis: in the coordinate that has these points, or the sheet's."""
    assert isinstance(item.row, Varying) and item.variable
    shapes = item.row.shapes(item.variable.points if points is None else points)
    coefficients = np.linalg.pinv(shapes[:, :GAUSS]) @ (value + 0 * shapes[..., 0])[:, :GAUSS, None]
    return np.asarray(np.moveaxis(shapes * coefficients.transpose(0, 2, 1), 2, 0))


def numbers_in(expression: Expression) -> list[Fraction]:
    return [number for number, _ in _nudged(expression)]


def _nudged(expression: Expression) -> Iterator[tuple[Fraction, Expression]]:
    """Each number that could have been rounded, and the expression with that one a little larger."""
    if expression.kind == "number" and 1e-100 < abs(expression.value) < 1e100 and abs(expression.value) != 1:
        yield expression.value, replace(expression, value=expression.value * (1 + NUDGE))
    operands = expression.operands
    for k, operand in enumerate(operands[:1] if expression.kind in POWERS else operands):
        for number, other in _nudged(operand):
            yield number, replace(expression, operands=(*operands[:k], other, *operands[k + 1 :]))
