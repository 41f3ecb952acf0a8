"""What differs between floats and closed forms. The mechanics is written once, against this."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from castig_xl.model.arrays import Array, Indices, Value
from castig_xl.model.expression import Expression

if TYPE_CHECKING:
    from castig_xl.mechanics.algebra.curves import Curve

Function = Callable[[Value], Value]
Matrix = Any  # has `@` and `.T`: a NumPy array, a SciPy sparse array or an ExactMatrix


@dataclass(frozen=True)
class Entries:
    """A sparse matrix as (row, column, value) triples. Repeated positions add."""

    rows: Indices
    columns: Indices
    values: Array
    shape: tuple[int, int]

    @staticmethod
    def joined(parts: list[tuple[Indices, Indices, Array]], shape: tuple[int, int]) -> Entries:
        rows, columns, values = (np.concatenate([part[k].ravel() for part in parts]) for k in range(3))
        return Entries(rows, columns, values, shape)

    def taking(self, rows: Indices) -> Entries:
        """These rows only, renumbered in the order given."""
        number: Array = np.full(self.shape[0], -1, dtype=np.int32)
        number[rows] = np.arange(len(rows))
        renumbered = number[self.rows]
        kept = renumbered >= 0
        columns: Array = self.columns[kept].astype(np.int32)
        return Entries(renumbered[kept], columns, self.values[kept], (len(rows), self.shape[1]))

    def above(self, other: Entries) -> Entries:
        parts = [
            (self.rows, self.columns, self.values),
            (other.rows + self.shape[0], other.columns, other.values),
        ]
        return Entries.joined(parts, (self.shape[0] + other.shape[0], self.shape[1]))


class Inverse(Protocol):
    def solve(self, vector: Array) -> Array: ...

    def solve_transposed(self, vector: Array) -> Array: ...


class Algebra(Protocol):
    exact: bool
    one: Value
    pi: Value

    def zeros(self, shape: int | tuple[int, ...]) -> Array: ...

    def sqrt(self, value: Value) -> Value:
        """Of a value or an array, like `cos`, `sin` and `tidy`."""

    def cos(self, value: Value) -> Value: ...

    def sin(self, value: Value) -> Value: ...

    def atan2(self, y: Value, x: Value) -> Value: ...

    def tidy(self, value: Value) -> Value:
        """The compact form."""

    def floats(self, value: Value) -> Array:
        """At typical values of the symbols: for decisions of rank, never for answers."""

    def order(self, first: Value, second: Value) -> int:
        """The sign of first - second. Raises ClosedFormError where symbols leave it open."""

    def evaluate(self, expression: Expression, **values: Value) -> Value: ...

    def integral(
        self, first: Curve, second: Curve, weight: Function | None, low: Value, high: Value
    ) -> Value:
        """∫ first × second × weight dx."""

    def running_integral(self, function: Function, low: Value, high: Value) -> Function:
        """x to the integral from `low` to x, for x up to `high`."""

    def matrix(self, entries: Entries) -> Matrix: ...

    def inverse(self, entries: Entries) -> Inverse:
        """Of a square matrix known to be regular."""


def given(values: Array) -> Array:
    """Which entries are not the NaN that stands for a blank."""
    if values.dtype == object:
        return np.array([not isinstance(value, float) for value in values], dtype=bool)
    return np.asarray(~np.isnan(values))
