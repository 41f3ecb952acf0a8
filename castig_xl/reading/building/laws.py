"""The `law` of a nonlinear bar or spring: its elongation as a function of its tension F."""

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError, Place, Problem, listed
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.model import Proviso
from castig_xl.model.units import FORCE, LENGTH, Dimension, Unit, Units
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.columns import exact_value, sample_values
from castig_xl.reading.values.context import ReadingContext
from castig_xl.reading.values.parameters import Measure, Parameters, UnreadParameter
from castig_xl.reading.values.quantities import Quantity, read_quantity
from castig_xl.reading.vocabulary.units import exact_factor, part_of

# A law is tried over every size of force, since its unit may be any.
_TENSIONS = 10.0 ** np.arange(-12, 13)
# Its two branches are compared to this share, and not at forces so small that its sums lose their digits.
_SAME_BRANCH = 1e-4
_COMPARED = _TENSIONS[_TENSIONS > 1e-3]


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
    _doubt_compression_branches(rows, laws)
    return laws


def _doubt_compression_branches(rows: Rows, laws: dict[int, Expression]) -> None:
    # Rows with one cell share one object, which is quicker to look up than its tree.
    distinct = {id(law): law for law in laws.values()}
    branched = {key for key, law in distinct.items() if _has_compression_branch(law)}
    members = [row for row, law in laws.items() if id(law) in branched]
    if not members:
        return
    reason = (
        "but what its law says of compression is not used: the law is read for tension, and mirrored. "
        "For this loading, remove the member if it goes slack, or type the law of its compression alone."
    )
    places = rows.places_of(np.array(members), "law")
    rows.reading.provisos.append(Proviso(Problem(reason, doubt=Doubt.UNUSED), members, places=places))


def _has_compression_branch(law: Expression) -> bool:
    """It switches, as F + abs(F) does, and to something other than its own mirror image."""
    values = sample_values(law)
    if not _switches_in_compression(law, values):
        return False
    pulled, pushed = (np.abs(law.evaluate(values | {"F": sign * _COMPARED})) for sign in (1, -1))
    both = np.isfinite(pulled) & np.isfinite(pushed)
    return not np.allclose(pulled[both], pushed[both], rtol=_SAME_BRANCH, atol=0)


def _switches_in_compression(part: Expression, values: dict[str, float]) -> bool:
    """A switch at some tension, as at a yield force, is meant to be mirrored."""
    if "F" not in part.symbols:
        return False
    if switch := _switch_of(part):
        at_rest, pushed = (np.sign(switch.evaluate(values | {"F": force})) for force in (0.0, -_TENSIONS))
        if np.any(pushed != at_rest):
            return True
    return any(_switches_in_compression(operand, values) for operand in part.operands)


def _switch_of(part: Expression) -> Expression | None:
    """What is under abs, under the root of a square, or under the tanh that stands in for a sign."""
    if part.kind in ("abs", "tanh"):
        return part.operands[0]
    if part.kind in ("sqrt", "^") and part.operands[0].kind in ("^", "*"):
        is_root = part.kind == "sqrt" or (not part.operands[1].symbols and part.operands[1].evaluate() % 1)
        return part.operands[0] if is_root else None
    return None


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
