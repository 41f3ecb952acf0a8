"""Properties that vary along a member, and where they reach zero."""

import math

import numpy as np

from castig_xl.model.expression import Expression, constant
from castig_xl.model.structure import TERM_OF_COMPONENT, Indices
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.values.columns import exact_value, sample_values

# The ends are approached this closely where a property may be zero at them.
_NEAR = 1e-3


def stays_positive(form: Expression, or_zero: bool = False, but_for_ends: bool = False) -> bool:
    """Whether an expression can be positive from xi = 0 to 1."""
    if but_for_ends and not stays_positive(form, or_zero=True):
        return False
    low, high, largest = (_NEAR, 1 - _NEAR, 0.0) if but_for_ends else (0.0, 1.0, 0.0)
    if form.symbols - {"xi"}:
        ends = [exact_value(form.substitute({"xi": constant(xi)})) for xi in (low, 0.25, 0.5, 0.75, high)]
        return not any(
            (end.is_negative if or_zero else end.is_nonpositive) or end.is_finite is False for end in ends
        )
    # Closing in on the least value finds a zero that lies between the samples.
    for _ in range(5):
        xi = np.linspace(low, high, 257)
        values = form.evaluate({"xi": xi}) * np.ones_like(xi)
        largest = max(largest, values.max())
        least = int(values.argmin())
        if not np.isfinite(values).all() or values[least] < (-1e-12 if or_zero else 1e-10) * largest:
            return False
        low, high = xi[max(least - 1, 0)], xi[min(least + 1, 256)]
    return or_zero or largest > 0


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
            other = tapers.get((row, 4 if component == 5 else 5))
            in_both_planes = not space or (other and _order_of_pole(other, end))
            # Below 1 the end could still take a moment, and from 3 on the deflection is infinite.
            if term == "bending" and 0.99 < order < 2.99 and in_both_planes:
                hinges[row] |= 1 << end
                continue
            remedy = "" if term == "bending" else f", or put {term} under neglect"
            rows.refuse([row], None, f"the {term} stiffness tapers to zero. End it above zero{remedy}.")
    return hinges


def _order_of_pole(compliance: Expression, end: int) -> float:
    """The p of a compliance that grows as distance^-p towards an end, or 0 if it is finite there."""
    sizes = sample_values(compliance)
    at_end, near, nearer = (
        abs(float(compliance.evaluate(sizes | {"xi": abs(end - gap)}))) for gap in (0, 1e-6, 1e-7)
    )
    if at_end < 100 * nearer or not 0 < near < nearer:
        return 0.0
    return math.log10(nearer / near)
