"""Energy, deflection and redundants from internal forces that are typed as expressions."""

from collections.abc import Sequence
from dataclasses import dataclass

from castig_xl.errors import CastigError, listed
from castig_xl.model.arrays import Value
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.units import ENERGY, FORCE, Unit
from castig_xl.reading import is_blank
from castig_xl.reading.matching import quoted
from castig_xl.theory.calculation import Calculation, Results
from castig_xl.theory.compatibility import LOADS, movement_of, read_movements, solve_redundants
from castig_xl.theory.derivative import derivative
from castig_xl.theory.inputs import Inputs
from castig_xl.theory.ranges import Given, Names, Parameters, name_of, names_of
from castig_xl.theory.segments import ACTIONS, EnergyIntegral, Segments, TypedSegment, read_segments
from castig_xl.working.table import Column, Table

DUMMY = "Q"


@dataclass(frozen=True)
class SegmentSum:
    """`table` has a row for each force of each segment, and its last column adds up to `total`."""

    total: Value
    table: Table


def integral_energy(
    action: str,
    expression: Given,
    stiffness: Given,
    lower: Given,
    upper: Given,
    factor: Given = None,
    radius: Given = None,
    parameters: Parameters = None,
    unit: str | None = None,
) -> Value:
    """∫ N²/2EA, M²/2EI, f V²/2GA or T²/2GJ, as `action` says: over x or, with `radius`, over theta."""
    segment = _single(action, expression, stiffness, lower, upper, factor, radius)
    return _System([segment], parameters).energy(unit).total


def integral_deflection(
    moment: Given,
    ei: Given,
    lower: Given,
    upper: Given,
    load: str = DUMMY,
    load_value: Given = None,
    radius: Given = None,
    parameters: Parameters = None,
    unit: str | None = None,
) -> Value:
    """∫ (M/EI) ∂M/∂load over one segment. Without a value, Q is set to 0 and any other load stays."""
    segment = _single("M", moment, ei, lower, upper, None, radius, ("moment", "ei"))
    return _System([segment], parameters, load=load).deflection(load_value, unit).total


def segment_energy(
    segments: Segments,
    redundants: Names | None = None,
    movements: Sequence[Given] | None = None,
    parameters: Parameters = None,
    unit: str | None = None,
) -> SegmentSum:
    """The strain energy, after any `redundants` have been found."""
    return _System(read_segments(segments), parameters, redundants, movements).energy(unit)


def segment_deflection(
    segments: Segments,
    load: str = DUMMY,
    load_value: Given = None,
    redundants: Names | None = None,
    movements: Sequence[Given] | None = None,
    parameters: Parameters = None,
    unit: str | None = None,
) -> SegmentSum:
    """∂U/∂load, after any `redundants` have been found. Without a value, Q is 0 and any other load stays."""
    system = _System(read_segments(segments), parameters, redundants, movements, load)
    return system.deflection(load_value, unit)


def segment_redundants(
    segments: Segments,
    redundants: Names,
    movements: Sequence[Given] | None = None,
    parameters: Parameters = None,
    unit: str | None = None,
) -> Results:
    """Solves ∂U/∂Rᵢ = movementᵢ, which is zero unless given."""
    if not names_of("redundants", redundants):
        raise CastigError('redundants: none is named. Name those in the segments, as in "R1, R2".')
    return _System(read_segments(segments), parameters, redundants, movements).redundants(unit)


def _single(
    action: str,
    force: Given,
    stiffness: Given,
    lower: Given,
    upper: Given,
    factor: Given,
    radius: Given,
    names: tuple[str, str] = ("expression", "stiffness"),
) -> TypedSegment:
    if action not in ACTIONS:
        raise CastigError(f"action: {quoted(action)} is not known. The choices are {listed(ACTIONS)}.")
    if action != "V" and not is_blank(factor):
        raise CastigError("factor: only shear (V) has a form factor. Leave it blank.")
    columns = (action, ACTIONS[action].stiffness, "from", "to", "shear factor", "radius", "variable")
    cells = (force, stiffness, lower, upper, factor, radius, None)
    labels = (*names, "lower", "upper", "factor", "radius", names[0])
    return TypedSegment(
        "1", dict(zip(columns, cells, strict=True)), labels=dict(zip(columns, labels, strict=True))
    )


class _System:
    def __init__(
        self,
        segments: Sequence[TypedSegment],
        parameters: Parameters,
        redundants: Names | None = None,
        movements: Sequence[Given] | None = None,
        load: str | None = None,
    ) -> None:
        self._redundants = names_of("redundants", redundants)
        self._load = "" if load is None else name_of("load", load)
        if self._load in self._redundants:
            raise CastigError(f"load: {load} is also a redundant. Add a dummy load {DUMMY} of its own.")
        unknowns = [*self._redundants, *filter(None, [self._load])]
        self._inputs = inputs = Inputs(parameters, unknowns, LOADS)
        self._terms = [term for segment in segments for term in segment.terms(inputs)]
        self._movements = read_movements(inputs, movements, self._redundants)
        for name in unknowns:
            if not any(name in term.force.symbols for term in self._terms):
                raise CastigError(
                    f"No force depends on {name}. Write the forces with {name} still in them, or name the "
                    "symbol that they use."
                )
        for name in self._redundants:
            if inputs.has_value(name):
                raise CastigError(f"parameters: {name} is a redundant, which is to be found. Remove its row.")
            for term in self._terms:
                if not derivative(term.force, name).symbols.isdisjoint(self._redundants):
                    raise CastigError(
                        f"Segment {term.segment}: {term.action} is not linear in {name}, as statics would "
                        "make it. Check the expression."
                    )

    def energy(self, unit: str | None) -> SegmentSum:
        with self._inputs.settled() as work:
            solved = self._solved(work, {})
            parts = [_product(work, term, term.force, term.force, solved) / 2 for term in self._terms]
            return self._sum(work, "U", parts, work.unit(ENERGY, unit), [])

    def deflection(self, load_value: Given, unit: str | None) -> SegmentSum:
        inputs, load = self._inputs, self._load
        if is_blank(load_value) and load == DUMMY and not inputs.has_value(load):
            load_value = 0
        setting = inputs.value_of(load, load_value)
        with inputs.settled() as work:
            values = {load: work.value(setting)}
            values |= self._solved(work, values)
            # The redundants make U* stationary, so their own change with the load adds nothing.
            parts = [_product(work, t, t.force, derivative(t.force, load), values) for t in self._terms]
            shown = work.unit(movement_of(inputs.dimension(symbol(load))), unit)
            slopes = [derivative(term.force, load) for term in self._terms]
            return self._sum(work, f"∂U/∂{load}", parts, shown, slopes if work.algebra.exact else [])

    def redundants(self, unit: str | None) -> Results:
        with self._inputs.settled() as work:
            kinds = {name: self._inputs.dimension(symbol(name)) or FORCE for name in self._redundants}
            units = work.units(kinds.values(), unit)
            return work.results(
                (name, value, units[kinds[name]]) for name, value in self._solved(work, {}).items()
            )

    def _solved(self, work: Calculation, loads: dict[str, Value]) -> dict[str, Value]:
        names, zero = self._redundants, 0 * work.algebra.one
        if not names:
            return {}
        released = loads | dict.fromkeys(names, zero)
        flexibility, right = work.algebra.zeros((len(names), len(names))), work.array(self._movements)
        for term in self._terms:
            slopes = {
                k: derivative(term.force, name) for k, name in enumerate(names) if name in term.force.symbols
            }
            for i, slope in slopes.items():
                right[i] -= _product(work, term, term.force, slope, released)
                for j in (j for j in slopes if j <= i):
                    flexibility[i, j] += _product(work, term, slope, slopes[j], released)
                    flexibility[j, i] = flexibility[i, j]
        return dict(zip(names, solve_redundants(work, flexibility, right, names), strict=True))

    def _sum(
        self, work: Calculation, header: str, parts: Sequence[Value], unit: Unit, slopes: Sequence[Expression]
    ) -> SegmentSum:
        total = work.result(sum(parts), unit)
        rows = [
            [
                term.segment,
                term.action,
                *((None, None) if term.is_spring else map(work.result, (term.low, term.high))),
                work.algebra.tidy(work.value(slopes[k])) if slopes else None,
                work.result(part, unit),
            ]
            for k, (term, part) in enumerate(zip(self._terms, parts, strict=True))
        ]
        limits = "m or rad" if work.has_units else ""
        columns = [Column("segment"), Column("force"), Column("from", limits), Column("to", limits)]
        columns += [Column(f"∂force/∂{self._load}"), Column(header, unit.name)]
        return SegmentSum(total, Table.of("Segments", columns, rows, [["sum", *[None] * 4, total]]))


def _product(
    work: Calculation, term: EnergyIntegral, first: Expression, second: Expression, values: dict[str, Value]
) -> Value:
    integrand = first * second * term.weight
    return work.integral(
        lambda x: work.value(integrand, values | {term.variable: x}),
        work.value(term.low),
        work.value(term.high),
        f"{term.action} in segment {term.segment}",
    )
