"""The `law` of a nonlinear bar or spring: its elongation as a function of its tension F."""

import numpy as np

from castig_xl.errors import CastigError, Place, listed
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import FORCE, LENGTH, NUMBER, Dimension, Unit, Units
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.columns import ReadingContext, exact_value
from castig_xl.reading.values.parameters import Measure, Parameters, UnreadParameter
from castig_xl.reading.values.quantities import read_quantity
from castig_xl.reading.vocabulary.units import exact_factor, part_of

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
    symbols = quantity.value.symbols
    if "F" not in symbols or "xi" in symbols:
        raise CastigError(
            f"{quoted(cell)} is not a law. Give the elongation in terms of the tension F, as in (F/k)^2."
        )
    used = {name: outer.measures[name] for name in symbols - {"F"} if name in outer.measures}
    if any("F" in measure.value.symbols for measure in used.values()):
        raise CastigError(
            "a parameter in this law has F in it, which here is the tension. Rename that symbol."
        )
    tension = Measure(symbol("F"))
    if any(measure.dimension not in (None, NUMBER) for measure in used.values()):
        reading.note_unit(LENGTH, place)
        tension = Measure(symbol("F"), FORCE)
    elif units.force:
        _require_one_unit(reading, "Loads", FORCE, "F")
        if not (unit or quantity.unit):
            _require_one_unit(reading, "Nodes", LENGTH, "the elongation")
        unit = unit or units.length
        if units.force.factor != 1:
            tension = Measure(symbol("F") / exact_factor(units.force))
    elif unit or quantity.unit:
        reading.note_unit(LENGTH, place)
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
        at_rest = exact_value(law.substitute({"F": 0}))
        rises = not exact_value(law).is_nonpositive and at_rest.is_zero is not False
    else:
        elongations = law.evaluate({"F": _TENSIONS})
        elongations = elongations[np.isfinite(elongations) & (elongations != 0)]
        rises = law.evaluate({"F": 0.0}) == 0 and len(elongations) > 1 and 0 < elongations[0] < elongations[1]
    if not rises:
        raise CastigError(f"the law {quoted(cell)} must be 0 at F = 0 and rise with F. Mend it.")
    return law


def _require_one_unit(reading: ReadingContext, title: str, dimension: Dimension, what: str) -> None:
    parts = (part_of(unit, dimension) for unit in set(reading.units_by_table.get(title, ())))
    names = {part.factor: part.name for part in parts if part}
    if len(names) > 1:
        raise CastigError(
            f"{what} in a law takes its unit from {title}, which has {listed(sorted(names.values()))}. "
            "Use one of them there, or write the law with parameters that have units."
        )
