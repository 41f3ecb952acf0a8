"""A column of quantities in SI, as floats and (where floats will not do) as expressions."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import repeat
from operator import is_
from typing import Any

import numpy as np

from castig_xl.model.arrays import Array, Flags
from castig_xl.model.expression import Expression, constant
from castig_xl.model.units import Unit
from castig_xl.reading import input_limits
from castig_xl.reading.cells import ERROR_CODES, Cell, Percentage, Sheet, floats_of

# In `Values.numbers`, for a value that has symbols in it or could not be read.
STAND_IN = 1.0
MIDDLE = {"xi": constant(0.5)}


@dataclass
class Values:
    """`numbers` is NaN for a blank and infinite for `rigid`, and is taken at xi = 1/2.

    `forms` holds the rows that are in `xi` and, in a closed-form model, every finite row.
    `symbolic` holds those of them that have other symbols. `unit` is the first that was typed.
    """

    numbers: Array
    forms: dict[int, Expression] = field(default_factory=dict)
    symbolic: set[int] = field(default_factory=set)
    unit: Unit | None = None

    @cached_property
    def given(self) -> Flags:
        return np.asarray(self.numbers == self.numbers)  # NaN alone differs from itself

    @cached_property
    def nonzero(self) -> Flags:
        flags = np.abs(self.numbers) > 0
        for row, form in self.forms.items():
            flags[row] |= "xi" in form.symbols
        return np.asarray(flags)

    def form(self, row: int) -> Expression:
        return self.forms.get(row) or constant(float(self.numbers[row]))

    def exact(self, row: int) -> Any:
        return exact_value(self.form(row).substitute(MIDDLE))

    def array(self, exact: bool, blank: float = 0.0) -> Array:
        """As the model holds it. A rigid value counts as a blank."""
        finite = np.isfinite(self.numbers)
        if not exact:
            return np.where(finite, self.numbers, blank)
        values = filled(len(finite), True, blank)
        for row in np.flatnonzero(finite).tolist():
            values[row] = self.exact(row)
        return values


@lru_cache(maxsize=4096)
def exact_value(form: Expression) -> Any:
    return form.exact()


def filled(shape: int | tuple[int, ...], exact: bool, value: float = 0.0) -> Array:
    if exact:
        entry = value if math.isnan(value) else exact_value(constant(value))
        return np.full(shape, entry, dtype=object)
    return np.full(shape, value) if value else np.zeros(shape)


def plain_numbers(cells: list[Cell], sheet: Sheet) -> Array | None:
    """The floats of a column that holds only ordinary numbers and blanks, at C speed."""
    numbers = floats_of(cells)
    if numbers is None:
        numbers = _from_texts(cells, sheet)
    if numbers is None:
        return None
    sizes = np.abs(numbers)
    is_ordinary = (sizes <= input_limits.LARGEST) & ((sizes >= 1 / input_limits.LARGEST) | (sizes == 0))
    # All that is not an ordinary number must be blank: None, or else "".
    others = len(cells) - np.count_nonzero(is_ordinary)
    if others:
        others -= sum(map(is_, cells, repeat(None)))
    if others and others != cells.count(""):
        return None
    if np.count_nonzero((numbers < ERROR_CODES.stop) & (numbers >= ERROR_CODES.start)):
        return None
    return numbers


def _from_texts(cells: list[Cell], sheet: Sheet) -> Array | None:
    kinds = set(map(type, cells))
    if not kinds <= {float, Percentage, int, str, type(None)}:
        return None
    texts = "".join(cells if kinds == {str} else filter(str.__instancecheck__, cells))
    # Python reads 1_000 as a number, and 1.234 as a decimal even where the point groups digits.
    if "_" in texts or ("." in texts and sheet.delimiter and sheet.decimal in (",", ";")):
        return None
    # As empty(cell, cell), this gives NaN for a blank and any other cell as it is, without a Python call.
    empty: Callable[[Cell, Cell], Cell] = {"": np.nan, None: np.nan}.get
    try:
        return np.fromiter(map(float, map(empty, cells, cells)), float, len(cells))
    except (ValueError, OverflowError):
        return None


def sample_values(value: Expression) -> dict[str, float]:
    """A different positive number for each symbol."""
    return {name: 1 + 0.37 * index for index, name in enumerate(sorted(value.symbols))}
