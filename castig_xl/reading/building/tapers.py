"""Properties that vary along a member, and where they reach zero."""

import math

import numpy as np

from castig_xl.model.arrays import Indices
from castig_xl.model.expression import Expression, constant
from castig_xl.model.model import MY, TERM_OF_COMPONENT, M
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.values.columns import exact_value, sample_values

# The ends are approached this closely where a property may be zero at them.
_NEAR = 1e-3
# The search for the least value narrows by half the steps in each round.
_ROUNDS, _STEPS = 5, 256
# As shares of the largest value, with room for rounding.
_POSITIVE, _NOT_NEGATIVE = 1e-10, -1e-12
# The order of a compliance's pole. Below 1 the end could still take a moment, and from 3 on the deflection
# is infinite. The order is an estimate, so each bound is a little lower.
_LEAST_ORDER, _MOST_ORDER = 0.99, 2.99
# Two distances from an end, a decade apart, and how much more the value at the end must be for a pole.
_GAP, _SMALLER_GAP, _POLE = 1e-6, 1e-7, 100


def stays_positive(form: Expression, or_zero: bool = False, but_for_ends: bool = False) -> bool:
    """Whether an expression can be positive from xi = 0 to 1."""
    if but_for_ends and not stays_positive(form, or_zero=True):
        return False
    low, high = (_NEAR, 1 - _NEAR) if but_for_ends else (0.0, 1.0)
    if form.symbols - {"xi"}:
        return _may_stay_positive(form, low, high, or_zero)
    floor = _NOT_NEGATIVE if or_zero else _POSITIVE
    largest = 0.0
    # Closing in on the least value finds a zero that lies between the samples.
    for _ in range(_ROUNDS):
        xi = np.linspace(low, high, _STEPS + 1)
        values = form.evaluate({"xi": xi}) * np.ones_like(xi)
        largest = max(largest, values.max())
        least = int(values.argmin())
        if not np.isfinite(values).all() or values[least] < floor * largest:
            return False
        low, high = xi[max(least - 1, 0)], xi[min(least + 1, _STEPS)]
    return or_zero or largest > 0


def _may_stay_positive(form: Expression, low: float, high: float, or_zero: bool) -> bool:
    """With symbols, it fails only where it surely does, at an end or a quarter point."""
    for xi in (low, 0.25, 0.5, 0.75, high):
        value = exact_value(form.substitute({"xi": constant(xi)}))
        is_too_low = value.is_negative if or_zero else value.is_nonpositive
        if is_too_low or value.is_finite is False:
            return False
    return True


def hinges_at_tips(rows: Rows, tapers: dict[tuple[int, int], Expression], space: bool) -> Indices:
    """Bit 1 or 2 for each end at which a bending stiffness tapers to nothing, as in a leaf spring.

    Such an end can take no moment. `tapers` are compliances, by row and component.
    """
    hinges = np.zeros(rows.count, np.intp)
    for (row, component), form in tapers.items():
        term = TERM_OF_COMPONENT[component]
        for end in (0, 1):
            order = _order_of_pole(form, end)
            if not order:
                continue
            other = tapers.get((row, MY if component == M else M))
            in_both_planes = not space or (other and _order_of_pole(other, end))
            if term == "bending" and _LEAST_ORDER < order < _MOST_ORDER and in_both_planes:
                hinges[row] |= 1 << end
                continue
            remedy = "" if term == "bending" else f", or put {term} under neglect"
            rows.refuse([row], None, f"the {term} stiffness tapers to zero. End it above zero{remedy}.")
    return hinges


def _order_of_pole(compliance: Expression, end: int) -> float:
    """The p of a compliance that grows as distance^-p towards an end, or 0 if it is finite there."""
    sizes = sample_values(compliance)
    at_end, near, nearer = (
        abs(float(compliance.evaluate(sizes | {"xi": abs(end - gap)}))) for gap in (0, _GAP, _SMALLER_GAP)
    )
    if at_end < _POLE * nearer or not 0 < near < nearer:
        return 0.0
    return math.log10(nearer / near)
