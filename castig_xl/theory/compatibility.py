"""The equations of least work, f R + gap = movement, in floats or in closed form."""

from collections.abc import Sequence

import numpy as np

from castig_xl.errors import CastigError, listed
from castig_xl.mechanics.algebra.protocol import Entries
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import ANGLE, ENERGY, FORCE, LENGTH, MOMENT, Dimension
from castig_xl.theory.calculation import Calculation
from castig_xl.theory.inputs import Inputs
from castig_xl.theory.ranges import Given, cells_of

LOADS = (FORCE, MOMENT)
MOVEMENTS = (LENGTH, ANGLE)
# The least eigenvalue of f, scaled to a unit diagonal, that still leaves about five figures.
NEARLY_DEPENDENT = 1e-11
# A smaller share of that eigenvalue's vector is only rounding.
_TAKES_PART = 1e-4


def movement_of(load: Dimension | None) -> Dimension:
    return ANGLE if load == MOMENT else LENGTH


def read_movements(inputs: Inputs, movements: Given, unknowns: Sequence[str]) -> list[Expression]:
    """The movement imposed along each redundant."""
    cells = [None] * len(unknowns) if movements is None else cells_of("movements", movements)
    if len(cells) != len(unknowns):
        raise CastigError(
            f"movements: the range has {len(cells)} cells, for {len(unknowns)} redundants. Give one for each."
        )
    values = inputs.column("movements", dict(enumerate(cells, 1)), MOVEMENTS)
    for row, (name, value) in enumerate(zip(unknowns, values, strict=True), 1):
        inputs.agree(f"movements, row {row}, times its redundant", symbol(name) * value, ENERGY)
    return values


def solve_redundants(work: Calculation, flexibility: Array, right: Array, names: Sequence[str]) -> Array:
    """`names` say what the redundants are called in a refusal."""
    algebra = work.algebra
    flexibility = algebra.tidy(flexibility)
    figures = algebra.floats(flexibility)
    if not np.isfinite(figures).all():
        raise CastigError("The flexibilities are too large for the arithmetic. Check the values and units.")
    idle = np.flatnonzero(figures.diagonal() <= 0)
    if len(idle):
        raise CastigError(
            f"Least work cannot find {names[idle[0]]}, which strains nothing flexible. Add the energy that "
            "it causes, or leave it out."
        )
    scale = 1 / np.sqrt(figures.diagonal())
    scaled = figures * np.outer(scale, scale)
    values, vectors = np.linalg.eigh(scaled)
    if values[0] < NEARLY_DEPENDENT:
        parts = zip(names, vectors[:, 0], strict=True)
        dependent = listed(name for name, part in parts if abs(part) > _TAKES_PART)
        raise CastigError(
            f"The redundants are not independent: {dependent} can combine to strain nothing, or next to "
            "nothing, so least work cannot tell them apart. Leave one out, or release a different force."
        )
    if not algebra.exact:
        return np.asarray(scale * np.linalg.solve(scaled, scale * right))
    rows, columns = np.indices(flexibility.shape).reshape(2, -1)
    inverse = algebra.inverse(Entries(rows, columns, flexibility.ravel(), (len(names), len(names))))
    return np.asarray(algebra.tidy(inverse.solve(right)))
