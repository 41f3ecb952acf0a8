"""Strain energy per unit volume."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from castig_xl.errors import CastigError, ClosedFormError
from castig_xl.model.arrays import Value
from castig_xl.model.expression import Expression
from castig_xl.model.units import NUMBER, STRESS, Unit
from castig_xl.reading import is_blank
from castig_xl.theory.calculation import Calculation, Results
from castig_xl.theory.derivative import ZERO, call, total
from castig_xl.theory.inputs import Inputs
from castig_xl.theory.laws import area_under, loading_path
from castig_xl.theory.ranges import Given, aligned, refuse_captions, rows_of

# The two copies of a shear stress may differ by this share, through rounding.
_SYMMETRIC = 1e-9


def energy_density(stress: Given, modulus: Given, unit: str | None = None) -> Value:
    """σ²/2E for a uniaxial stress."""
    inputs = Inputs()
    return _linear(inputs, inputs.read("stress", stress, STRESS), ("modulus", modulus), unit)


def shear_energy_density(stress: Given, shear_modulus: Given, unit: str | None = None) -> Value:
    """τ²/2G for pure shear."""
    inputs = Inputs()
    return _linear(inputs, inputs.read("stress", stress, STRESS), ("shear_modulus", shear_modulus), unit)


def resilience(yield_stress: Given, modulus: Given, unit: str | None = None) -> Value:
    """The modulus of resilience: the energy density at first yield."""
    inputs = Inputs()
    return _linear(inputs, inputs.positive("yield_stress", yield_stress, STRESS), ("modulus", modulus), unit)


def _linear(inputs: Inputs, stress: Expression, modulus: tuple[str, Given], unit: str | None) -> Value:
    density = stress**2 / (2 * inputs.positive(*modulus, STRESS))
    with inputs.settled() as work:
        return work.result(density, _density_unit(work, unit))


def _density_unit(work: Calculation, unit: str | None) -> Unit:
    return work.unit(STRESS, unit, "J/m³")


def toughness(stresses: Sequence[Given], strains: Sequence[Given], unit: str | None = None) -> Value:
    """The modulus of toughness: the area under straight lines through the origin and the points."""
    inputs = Inputs()
    stress_cells, strain_cells = aligned({"stresses": stresses, "strains": strains})
    heights = [ZERO, *inputs.column("stresses", stress_cells, STRESS)]
    path = loading_path(inputs, "strains", strain_cells, NUMBER)
    with inputs.settled() as work:
        return work.result(area_under(work.array(heights), work.array(path)), _density_unit(work, unit))


def stress_energy(
    stresses: Sequence[Given], modulus: Given, nu: Given, yield_stress: Given = None, unit: str | None = None
) -> Results:
    """The energy density u, its volume and distortion parts, and the check for yield by distortion energy.

    `stresses` is the 2 × 2 or 3 × 3 matrix, up to three principal stresses, or σx, σy, σz, τxy, τyz, τzx.
    """
    inputs = Inputs()
    normal, shear = _components(inputs, stresses)
    young, poisson = inputs.positive("modulus", modulus, STRESS), inputs.read("nu", nu, NUMBER)
    message = "nu: Poisson's ratio must be above -1 and at most 0.5."
    inputs.require(1 + poisson, message, strict=True)
    inputs.require(1 - 2 * poisson, message)
    strength = None if is_blank(yield_stress) else inputs.positive("yield_stress", yield_stress, STRESS)
    differences_squared = total((a - b) ** 2 for a, b in combinations(normal, 2))
    mises_squared = differences_squared / 2 + 3 * total(t**2 for t in shear)
    six_g = 3 * young / (1 + poisson)
    volume, distortion = (1 - 2 * poisson) * total(normal) ** 2 / (6 * young), mises_squared / six_g
    with inputs.settled() as work:
        density = _density_unit(work, unit)
        # MPa suits a stress as well as a density, but kJ/m³ does not.
        stress = work.unit(STRESS, None if "J" in density.name else unit)
        mises = work.value(call("sqrt", mises_squared))
        if work.algebra.exact:
            mises = work.algebra.tidy(work.value(mises_squared)) ** (work.algebra.one / 2)
        named: list[tuple[str, Value, Unit | None]] = [
            ("u", volume + distortion, density),
            ("volume", volume, density),
            ("distortion", distortion, density),
            ("von Mises", mises, stress),
        ]
        if strength is None:
            return work.results(named)
        named.append(("distortion at yield", strength**2 / six_g, density))
        if mises != 0:
            named.append(("safety factor", work.value(strength) / mises, None))
        results = work.results(named)
        with suppress(ClosedFormError):  # symbols may leave it open
            results["yields"] = work.algebra.order(mises, work.value(strength)) >= 0
            results.units["yields"] = ""
        return results


def _components(inputs: Inputs, stresses: Sequence[Given]) -> tuple[list[Expression], list[Expression]]:
    rows = rows_of(stresses)
    cells = [cell for row in rows for cell in row]
    is_line = len(cells) in (len(rows), *map(len, rows[:1]))
    fits = len(cells) in (1, 2, 3, 6) if is_line else len(rows) == len(rows[0]) <= 3
    if not fits or all(map(is_blank, cells)):
        raise CastigError(
            "stresses: give up to three principal stresses, the six of σx, σy, σz, τxy, τyz and τzx, or "
            "the 2 × 2 or 3 × 3 matrix."
        )
    if is_line:
        refuse_captions({"stresses": dict(enumerate(cells, 1))})
    values = [
        inputs.read(f"stresses, cell {k}", 0 if is_blank(cell) else cell, STRESS)
        for k, cell in enumerate(cells, 1)
    ]
    if is_line:
        return [*values, ZERO, ZERO][:3], values[3:]
    return _from_matrix(inputs, cells, values, len(rows))


def _from_matrix(
    inputs: Inputs, cells: list[Given], values: list[Expression], size: int
) -> tuple[list[Expression], list[Expression]]:
    """The normal and the shear stresses. `cells` and `values` run row by row."""
    shear = []
    for i, j in combinations(range(size), 2):
        pair = [values[k] for k in (i * size + j, j * size + i) if not is_blank(cells[k])] or [ZERO]
        inputs.require(
            _SYMMETRIC * call("abs", pair[0]) - call("abs", pair[0] - pair[-1]),
            f"stresses: the matrix is not symmetric in row {i + 1}, column {j + 1}. Make the two shear "
            "stresses equal, or leave one blank.",
        )
        shear.append(pair[0])
    return [*values[:: size + 1], ZERO][:3], shear
