"""The `law` of a nonlinear bar or spring: its elongation as a function of its tension F."""

import numpy as np

from castig_xl.errors import CastigError, Place, listed
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import FORCE, LENGTH, Dimension, Unit, Units
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.columns import exact_value
from castig_xl.reading.values.context import ReadingContext
from castig_xl.reading.values.parameters import Measure, Parameters, UnreadParameter
from castig_xl.reading.values.quantities import Quantity, read_quantity
from castig_xl.reading.vocabulary.units import exact_factor, part_of

# A law is tried over every size of force, since its unit may be any.
_TENSIONS = 10.0 ** np.arange(-12, 13)


def read_laws(rows: Rows, units: Units) -> dict[int, Expression]:
    """In SI."""
    laws = {}
    for table, start in zip(rows.tables, rows.places.starts, strict=False):
        unit = rows.header_unit(table, "law", LENGTH)
        read: dict[Cell, Expression] = {}
        for row, cell in enumerate(table.columns.get("law", ()), start):
            if is_blank(cell):
                continue
            try:
                if cell not in read:
                    place = rows.places.of(row, "law")
                    read[cell] = _law(cell, table.sheet.decimal_for(cell), unit, units, rows.reading, place)
                laws[row] = read[cell]
            except UnreadParameter:
                rows.failed.add(row)
            except CastigError as error:
                rows.fail(row, "law", str(error))
    return laws


def _law(
    cell: Cell, decimal: str, unit: Unit | None, units: Units, reading: ReadingContext, place: Place
) -> Expression:
    outer = reading.parameters
    quantity = read_quantity(cell, LENGTH, outer.known | {"F"}, decimal)
    used = _parameters_in(quantity.value, outer, cell)
    if any(measure.has_dimension for measure in used.values()):
        # Parameters with units make it a law in SI.
        reading.note_unit(LENGTH, place)
        tension = Measure(symbol("F"), FORCE)
    else:
        tension, unit = _in_worksheet_units(quantity, unit, units, reading, place)
    scope = Parameters({**used, "F": tension}, bound=("F",))
    scope.unread = outer.unread - {"F"}
    law, dimension, _ = scope.measure(quantity, LENGTH, unit, cell)
    if tension.dimension and dimension is None and law.symbols == {"F"}:
        raise CastigError(
            f"with the units of its parameters, {quoted(cell)} is not a length. "
            "Give it a unit, as in law [mm]."
        )
    if free := law.symbols - {"F"}:
        reading.meet_symbols(free, law, place)
        rises = _may_rise_from_zero(law)
    else:
        rises = _rises_from_zero(law)
    if not rises:
        raise CastigError(f"the law {quoted(cell)} must be 0 at F = 0 and rise with F. Mend it.")
    return law


def _parameters_in(law: Expression, parameters: Parameters, cell: Cell) -> dict[str, Measure]:
    symbols = law.symbols
    if "F" not in symbols or "xi" in symbols:
        raise CastigError(
            f"{quoted(cell)} is not a law. Give the elongation in terms of the tension F, as in (F/k)^2."
        )
    used = {name: parameters.measures[name] for name in symbols - {"F"} if name in parameters.measures}
    if any("F" in measure.value.symbols for measure in used.values()):
        raise CastigError(
            "a parameter in this law has F in it, which here is the tension. Rename that symbol."
        )
    return used


def _in_worksheet_units(
    law: Quantity, header_unit: Unit | None, units: Units, reading: ReadingContext, place: Place
) -> tuple[Measure, Unit | None]:
    """For a law in plain numbers: the tension in the unit of Loads, and the elongation's default unit."""
    tension = symbol("F")
    has_own_unit = bool(header_unit or law.unit)
    if not units.force:
        if has_own_unit:
            reading.note_unit(LENGTH, place)
        return Measure(tension), header_unit
    _require_one_unit(reading, "Loads", FORCE, "F")
    if not has_own_unit:
        _require_one_unit(reading, "Nodes", LENGTH, "the elongation")
    if units.force.factor != 1:
        tension /= exact_factor(units.force)
    return Measure(tension), header_unit or units.length


def _may_rise_from_zero(law: Expression) -> bool:
    """With symbols, a law is refused only where it surely does not."""
    at_rest = exact_value(law.substitute({"F": 0}))
    return not exact_value(law).is_nonpositive and at_rest.is_zero is not False


def _rises_from_zero(law: Expression) -> bool:
    elongations = law.evaluate({"F": _TENSIONS})
    elongations = elongations[np.isfinite(elongations) & (elongations != 0)]
    if law.evaluate({"F": 0.0}) != 0 or len(elongations) < 2:
        return False
    return bool(0 < elongations[0] < elongations[1])


def _require_one_unit(reading: ReadingContext, title: str, dimension: Dimension, what: str) -> None:
    parts = (part_of(unit, dimension) for unit in set(reading.units_by_table.get(title, ())))
    names = {part.factor: part.name for part in parts if part}
    if len(names) > 1:
        raise CastigError(
            f"{what} in a law takes its unit from {title}, which has {listed(sorted(names.values()))}. "
            "Use one of them there, or write the law with parameters that have units."
        )
