"""Strain energy U = ∫ F dδ and complementary energy U* = ∫ δ dF, from measured points or a typed law."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from castig_xl.errors import CastigError
from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import Expression
from castig_xl.model.units import ENERGY, FORCE, LENGTH
from castig_xl.reading import is_blank
from castig_xl.reading.values.quantities import Wanted
from castig_xl.reading.vocabulary.hand_methods import DELTA_SIGN
from castig_xl.theory.calculation import Calculation, Results
from castig_xl.theory.derivative import ZERO, call
from castig_xl.theory.inputs import STATIONS, Inputs, IntegrationVariable
from castig_xl.theory.ranges import Filled, Given, Parameters, aligned

# A testing machine's readings jitter. A larger step back is unloading, or rows out of order.
JITTER = 0.01
_NEVER_ZERO = 1e-300  # added to a divisor
# A law may miss zero, or fall, by this share of its last value.
_ROUNDING = 1e-12


def curve_energy(
    forces: Sequence[Given], elongations: Sequence[Given], up_to: Given = None, unit: str | None = None
) -> Results:
    """U, U*, force and elongation at the last point, or where the force first reaches `up_to`.

    Straight lines join the origin and the points.
    """
    inputs = Inputs()
    force_cells, elongation_cells = aligned({"forces": forces, "elongations": elongations})
    loads = [ZERO, *inputs.column("forces", force_cells, FORCE)]
    movements = loading_path(inputs, "elongations", elongation_cells, LENGTH)
    limit = None if is_blank(up_to) else inputs.read("up_to", up_to, FORCE)
    with inputs.settled() as work:
        force, elongation = work.array(loads), work.array(movements)
        if limit is not None:
            force, elongation = _cut(work, force, elongation, work.value(limit))
        return _energies(work, area_under(force, elongation), force[-1], elongation[-1], unit)


def loading_path(inputs: Inputs, label: str, cells: Filled, wanted: Wanted) -> list[Expression]:
    """Zero, then the elongations or strains, which must move steadily away from it."""
    path = [ZERO, *inputs.column(label, cells, wanted)]
    for row, (before, after) in zip(cells, pairwise(path), strict=True):
        inputs.require(
            (after - before + JITTER * path[-1]) / (path[-1] + _NEVER_ZERO) if before != after else ZERO,
            f"{label}, row {row}: the values turn back here. List the points in order of loading, from zero, "
            "and leave out any unloading.",
        )
    return path


def area_under(heights: Array, positions: Array) -> Value:
    return ((heights[1:] + heights[:-1]) * (positions[1:] - positions[:-1])).sum() / 2


def _cut(work: Calculation, force: Array, elongation: Array, limit: Value) -> tuple[Array, Array]:
    side = work.algebra.order(limit, force[0])
    if not side:
        return force[:1], elongation[:1]
    for k in range(1, len(force)):
        if work.algebra.order(limit, force[k]) != side:
            fraction = (limit - force[k - 1]) / (force[k] - force[k - 1])
            elongation[k] = elongation[k - 1] + fraction * (elongation[k] - elongation[k - 1])
            force[k] = limit
            return force[: k + 1], elongation[: k + 1]
    raise CastigError("up_to: the measured forces never reach it. Give a force within the table.")


def law_energy(
    law: Given,
    force: Given = None,
    elongation: Given = None,
    parameters: Parameters = None,
    unit: str | None = None,
) -> Results:
    """U, U*, force and elongation. Compression mirrors tension.

    With `force`, the law is the elongation in F. With `elongation`, it is the force in delta.
    """
    by_force = is_blank(elongation)
    if by_force == is_blank(force):
        raise CastigError("Give either the force, for a law in F, or the elongation, for a law in delta.")
    if by_force:
        label, cell, variable, wanted = "force", force, IntegrationVariable("F", FORCE), LENGTH
    else:
        label, cell, variable, wanted = "elongation", elongation, IntegrationVariable("delta", LENGTH), FORCE
    inputs, name = Inputs(parameters), variable.name
    if inputs.is_declared(name):
        raise CastigError(f"parameters: {name} is the law's own variable. Give its value as the {label}.")
    typed = law.replace(DELTA_SIGN, " delta ") if isinstance(law, str) else law
    response = inputs.read("law", typed, wanted, variable)
    if name not in response.symbols:
        raise CastigError(
            f"law: it does not depend on {name}. With a force, write the elongation in F, as in (F/k)^2; "
            "with an elongation, write the force in delta, as in k*delta^3."
        )
    given = inputs.read(label, cell, variable.dimension)
    _require_rising(inputs, response, name, given, label)
    with inputs.settled() as work:
        signed = work.value(given)
        sign = work.algebra.order(signed, 0 * signed)
        area = work.integral_of(response, name, 0 * signed, sign * signed, "the law")
        other = sign * work.value(response, {name: sign * signed})
        if by_force:
            return _energies(work, signed * other - area, signed, other, unit)
        return _energies(work, area, other, signed, unit)


def _require_rising(inputs: Inputs, response: Expression, name: str, given: Expression, label: str) -> None:
    """From zero, as the variable `name` goes from zero to the size of what is `given`."""
    size = call("abs", given)
    points = [
        response.substitute({name: size * station}) for station in (Fraction(0), *STATIONS, Fraction(1))
    ]
    rounding = _ROUNDING * call("abs", points[-1])
    inputs.require(rounding - call("abs", points[0]), f"law: it must be zero where {name} is zero.")
    for before, after in pairwise(points):
        inputs.require(
            after - before + rounding,
            f"law: it must rise all the way to the {label} given. Check it, or give a smaller {label}.",
        )


def _energies(work: Calculation, strain: Value, force: Value, elongation: Value, unit: str | None) -> Results:
    units = work.units([ENERGY, FORCE, LENGTH], unit)
    return work.results(
        [
            ("U", strain, units[ENERGY]),
            ("U*", force * elongation - strain, units[ENERGY]),
            ("force", force, units[FORCE]),
            ("elongation", elongation, units[LENGTH]),
        ]
    )
