"""Values of the symbols at which closed forms are compared, so that marking is only arithmetic."""

from collections.abc import Iterable, Mapping

import numpy as np

from castig_xl.exercises.authoring.draws import drawn_number
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Value

COUNT = 7
ZERO: Array = np.zeros((1, 1))
# One symbol in a worksheet, which a student may well write as two.
_PRODUCTS = ("EI", "EA", "AE", "GJ", "GA", "JG")


class SamplePoints:
    """Every value in marking is an array with a row for each point: one row if there are no symbols.

    The model's symbols take values that make sense of it, such as a load within its span.
    """

    def __init__(self, solution: Solution | None, others: Iterable[str] = ()) -> None:
        samples = getattr(solution.algebra, "samples", None) if solution else None
        varied = samples.varied(COUNT) if samples else {}
        self.values: dict[str, Array] = {str(s): np.resize(v, (COUNT, 1)) for s, v in varied.items()}
        self.values |= {name: _arbitrary(name) for name in others if name not in self.values}
        self.symbols = tuple(sorted(self.values, key=str.casefold))
        for product in (name for name in _PRODUCTS if name in self.symbols):
            self._split(product)

    def _split(self, product: str) -> None:
        first, second = sorted(product, key=lambda factor: factor not in self.values)
        if second not in self.values:
            self.values.setdefault(first, _arbitrary(first))
            self.values[second] = self.values[product] / self.values[first]

    def of(self, value: Value, variables: Mapping[str, Array] | None = None) -> Array:
        """A float or a closed form of the solver's, as (points, 1) or as wide as the variables."""
        if isinstance(value, float | int):
            return np.full((1, 1), float(value))
        from castig_xl.mechanics.algebra.exact.sampling import in_floats

        known = {**self.values, **(variables or {})}
        return as_rows(in_floats(value, {symbol: known[symbol.name] for symbol in value.free_symbols}))

    def vectors(self, values: Array) -> Array:
        """(rows, 3) of the solver's values, as (rows, points, 1, 3)."""
        flat = np.array(np.broadcast_arrays(*map(self.of, values.flat)))
        return np.moveaxis(flat.reshape(len(values), 3, -1, 1), 1, -1)


def as_rows(value: Value) -> Array:
    return np.asarray(ZERO + value)


def _arbitrary(name: str) -> Array:
    return np.array([[0.4 + drawn_number(name, point) % 2000 / 997] for point in range(COUNT)])
