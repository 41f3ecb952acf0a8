"""The lengths of members, from their nodes and sweeps, and the check of those that are typed."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.expression import Expression
from castig_xl.model.units import LENGTH, Unit, Units
from castig_xl.reading.building.nodes import NodeRows
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.columns import Values
from castig_xl.reading.values.quantities import Quantity, read_quantity

# A member shorter than this share of the largest coordinate has only rounding for a length.
_NO_LENGTH = 1e-12
# A full turn, less rounding, has no chord from which to find its radius.
_FULL_TURN = 2 * math.pi * (1 - 1e-9)
# Factoring a longer difference of coordinates would be slow.
_MOST_OPERATIONS_TO_FACTOR = 12
# A typed length may be out by half its last digit, but that is held between these shares of the length.
_LEAST_TOLERANCE, _MOST_TOLERANCE = 2e-3, 0.02
# Half a digit is stretched by this, so that a length that is just so far out passes.
_MARGIN = 1.001
# A number within this share passes without being parsed, since a column may hold thousands.
_PLAINLY_RIGHT = 1e-3
# A closed form may have a rounded coefficient, as in 1.41*L.
_COEFFICIENT_TOLERANCE = 0.01


class MemberLengths:
    """`numbers` holds the length along each member, and NaN where that is symbolic or unread."""

    def __init__(
        self,
        rows: Rows,
        nodes: NodeRows,
        names: Sequence[str],
        ends: tuple[Indices, Indices],
        sweep: Values,
        is_beam: Flags,
    ) -> None:
        self._rows, self._nodes, self._names, self._sweep = rows, nodes, names, sweep
        self._start, self._end = ends
        if not len(nodes.points):
            self.numbers = np.full(rows.count, np.nan)
            return
        chords = self._chords()
        self._refuse_zero_lengths(chords)
        self._chord_per_length = (
            chord_per_length(self._checked_sweeps(is_beam)) if "sweep" in rows.present else 1
        )
        self.numbers = chords / self._chord_per_length

    def measure(self) -> None:
        """Again, once nodes have moved."""
        self.numbers = self._chords() / self._chord_per_length

    def _chords(self) -> Array:
        points = self._nodes.points
        spans = points.take(self._end, axis=0, mode="clip") - points.take(self._start, axis=0, mode="clip")
        chords: Array = np.sqrt(np.einsum("ij,ij->i", spans, spans))
        if self._rows.failed:
            chords[(self._start < 0) | (self._end < 0)] = np.nan
        return chords

    def _refuse_zero_lengths(self, chords: Array) -> None:
        rows, nodes = self._rows, self._nodes
        short = chords <= _NO_LENGTH * np.fmax.reduce(np.abs(nodes.points), axis=None)
        if rows.reading.exact:
            for row in np.flatnonzero(np.isnan(chords)).tolist():
                ends = self._start[row], self._end[row]
                if row not in rows.failed and nodes.rows.failed.isdisjoint(ends):
                    short[row] = all(map(_is_zero, self._exact_spans(row)))
        rows.refuse(
            short,
            "to",
            lambda row: (
                f"member {self._names[row]} has zero length: its two ends are at one point. "
                "Check its nodes and their coordinates."
            ),
        )

    def _checked_sweeps(self, is_beam: Flags) -> Array:
        """In floats, with NaN where they are symbolic."""
        sweeps = self._sweep.array(False)
        sweeps[list(self._sweep.symbolic)] = np.nan
        self._rows.refuse(
            self._sweep.nonzero & ~is_beam,
            "sweep",
            "only a beam can be an arc. Give it EI, or remove the sweep.",
        )
        self._rows.refuse(
            np.abs(sweeps) > _FULL_TURN,
            "sweep",
            "an arc must sweep less than 360°. Make a ring from two or more arcs.",
        )
        return sweeps

    @cached_property
    def sweeps(self) -> Array:
        """As the model holds them."""
        return self._sweep.array(self._rows.reading.exact)

    def exact(self, row: int) -> Any:
        return exact_length(self._exact_spans(row), self.sweeps[row])

    def _exact_spans(self, row: int) -> list[Any]:
        coordinates = self._nodes.nodes.coordinates
        spans = []
        for span in coordinates[self._end[row]] - coordinates[self._start[row]]:
            is_short_sum = span.is_Add and span.count_ops() < _MOST_OPERATIONS_TO_FACTOR
            spans.append(span.factor(deep=False) if is_short_sum else span)
        return spans

    def check_typed(self, units: Units) -> None:
        """A typed length may be rounded, and for an arc it may be the chord."""
        rows = self._rows
        for table, start in zip(rows.tables, rows.places.starts, strict=False):
            unit = rows.header_unit(table, "length", LENGTH) or units.length
            for row, cell in enumerate(table.columns.get("length", ()), start):
                if is_blank(cell) or row in rows.failed or self._nodes.rows.failed:
                    continue
                try:
                    self._check_cell(row, cell, unit, table.sheet.decimal_for(cell))
                except CastigError as error:
                    rows.fail(row, "length", str(error))

    def _check_cell(self, row: int, cell: Cell, unit: Unit | None, decimal: str) -> None:
        length = float(self.numbers[row])
        scale = float(unit.factor) if unit else 1.0
        if type(cell) is float and abs(cell * scale - length) <= _PLAINLY_RIGHT * length:
            return
        parameters = self._rows.reading.parameters
        quantity = read_quantity(cell, LENGTH, parameters.known, decimal)
        typed = parameters.measure(quantity, LENGTH, unit, cell).value
        if typed.symbols or math.isnan(length):
            if not self._differs_in_closed_form(row, typed):
                return
            shown = str(self.exact(row))
        else:
            if self._is_rounded_length(row, float(typed.evaluate()), _half_a_digit(quantity, scale)):
                return
            shown = f"{length / scale:.6g} {unit.name if unit else ''}".strip()
        raise CastigError(
            f"the length of member {self._names[row]} is typed as {quoted(text_of(cell))}, but its nodes "
            f"are {shown} apart. Mend the length or the nodes."
        )

    def _differs_in_closed_form(self, row: int, typed: Expression) -> bool:
        """Only where it surely does."""
        if not self._rows.reading.exact:
            return False
        ratio = (typed.exact() / self.exact(row)).factor()
        if not ratio.is_number or not ratio.is_real:
            return False
        return not abs(ratio - 1) < _COEFFICIENT_TOLERANCE

    def _is_rounded_length(self, row: int, typed: float, half_a_digit: float) -> bool:
        length = float(self.numbers[row])
        chord = length * chord_per_length(np.nan_to_num(self._sweep.numbers[row]))
        tolerance = min(max(half_a_digit * _MARGIN, _LEAST_TOLERANCE * length), _MOST_TOLERANCE * length)
        return bool(min(abs(typed - length), abs(typed - chord)) <= tolerance)


def _half_a_digit(quantity: Quantity, default_scale: float) -> float:
    """Half the worth of a typed number's last digit, in SI."""
    step = 1 / quantity.value.value.denominator
    last_digit: float = 10 ** math.floor(math.log10(step))
    return last_digit / 2 * (float(quantity.unit.factor) if quantity.unit else default_scale)


def _is_zero(span: Any) -> bool:
    return bool(span.equals(0) if span.is_number else span == 0)


def chord_per_length(sweep: Any) -> Any:
    """sin(θ/2) / (θ/2), in floats, which is 1 for a straight member."""
    return np.sinc(sweep / (2 * math.pi))


def exact_length(spans: Any, sweep: Any) -> Any:
    import sympy

    chord = sympy.sqrt(sympy.factor_terms(sum(span**2 for span in spans)))
    return chord if sweep == 0 else chord * sweep / (2 * sympy.sin(sweep / 2))
