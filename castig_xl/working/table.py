"""A table as a reader sees it, in the units shown. Every output draws the same tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from castig_xl.model.arrays import Value
from castig_xl.model.units import Unit

Row = tuple[Value, ...]  # of text, floats, closed forms, Formulas, or None for a blank


@dataclass(frozen=True)
class Column:
    """A `share` column holds fractions of the total."""

    header: str
    unit: str = ""
    share: bool = False

    def __str__(self) -> str:
        return f"{self.header} [{self.unit}]" if self.unit else self.header


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    footer: tuple[Row, ...] = ()
    notes: tuple[str, ...] = ()

    @staticmethod
    def of(
        title: str,
        columns: Sequence[Column],
        rows: Iterable[Sequence[Value]],
        footer: Iterable[Sequence[Value]] = (),
        notes: Iterable[str] = (),
    ) -> "Table":
        """The table without the columns that are blank throughout."""
        body, foot = list(rows), list(footer)
        used = [k for k in range(len(columns)) if not k or any(row[k] is not None for row in (*body, *foot))]
        kept, totals = (tuple(tuple(row[k] for k in used) for row in part) for part in (body, foot))
        return Table(title, tuple(columns[k] for k in used), kept, totals, tuple(notes))


def in_unit(value: Value, unit: Unit | Fraction) -> Value:
    """From SI. None stays None, and a closed form stays exact."""
    factor = unit.factor if isinstance(unit, Unit) else unit
    if value is None:
        return None
    if isinstance(value, float | int):
        return float(value) * factor.denominator / factor.numerator
    return value if factor == 1 else value * factor.denominator / factor.numerator


def share_of(part: Value, total: Value) -> float | None:
    """None where the share is not a plain number."""
    if total == 0 or part is None:
        return None
    ratio = part / total
    return float(ratio) if isinstance(ratio, float) or not ratio.free_symbols else None


def number_text(value: float, figures: int = 5) -> str:
    """Plain digits for everyday sizes, and a short exponent otherwise."""
    # A half rounds away from zero, as on a calculator, on whichever side of it the solver's rounding fell.
    rounded = float(f"{value * (1 + 1e-12):.{figures}g}") + 0.0
    if 10**figures <= abs(rounded) < 1e7:
        return f"{rounded:.0f}"
    digits, _, exponent = f"{rounded:.{figures}g}".partition("e")
    return f"{digits}e{int(exponent)}" if exponent else digits
