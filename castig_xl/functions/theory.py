"""Hand methods: member energies, unit load and least work"""

from typing import Any

from castig_xl import theory
from castig_xl.errors import CastigError
from castig_xl.functions import Cell, cell_function, column, table, text, value
from castig_xl.functions.models import table_cells
from castig_xl.model.arrays import Value
from castig_xl.reading.matching import quoted
from castig_xl.theory.calculation import Results

Typed = float | str
Grid = list[list[Cell]]

UNIT = text("The unit of the result, such as mm or kJ, where the inputs have units. Blank: SI.")
PARAMETERS = table("Values for symbols: a row each of symbol, value and optionally unit.")
QUANTITY = text("The name of the one result wanted. Blank: all of them, a row each of name and value.")
MOVEMENTS = column("The movement imposed along each redundant, such as a settlement. Blank: none.")
_LENGTH = value("The member's length.")
_FLEXIBILITIES = column(
    "Each member's L/EA, or 1/k for a spring, or L/GJ for a shaft; 0 if it is rigid. One value serves all."
)
_ELONGATIONS = column("Each member's free elongation, from temperature (α ΔT L) or misfit. Blank: none.")


def named_cells(results: Results, quantity: str | None) -> Value:
    """Rows of name, value and any unit, or the one value that is named."""
    if quantity is None:
        width = 3 if any(results.units.values()) else 2
        return [[name, found, results.units[name]][:width] for name, found in results.items()]
    matches = [name for name in results if name.casefold() == quantity.casefold()]
    if quantity in results or len(matches) == 1:
        return results[quantity if quantity in results else matches[0]]
    raise CastigError(
        f"quantity: {quoted(quantity)} is not among the results, which are {', '.join(results)}."
    )


@cell_function(
    "CASTIG_ENERGY_AXIAL",
    "The strain energy N²L/2EA of a member under a constant axial force.",
    example=(20000, 2, 80000000),
    closed_forms=True,
    force=value("The axial force: a number, a quantity such as 20 kN, or an expression such as 2*P."),
    length=_LENGTH,
    ea=value("The axial rigidity E × A."),
    unit=UNIT,
)
def energy_axial(force: Typed, length: Typed, ea: Typed, unit: str | None = None) -> Value:
    return theory.axial_energy(force, length, ea, unit)


@cell_function(
    "CASTIG_ENERGY_BENDING",
    "The strain energy M²L/2EI of a member under a constant moment. For M(x), use CASTIG_INTEGRAL_ENERGY.",
    example=("M", "L", "EI"),
    closed_forms=True,
    moment=value("The bending moment."),
    length=_LENGTH,
    ei=value("The flexural rigidity E × I."),
    unit=UNIT,
)
def energy_bending(moment: Typed, length: Typed, ei: Typed, unit: str | None = None) -> Value:
    return theory.bending_energy(moment, length, ei, unit)


@cell_function(
    "CASTIG_ENERGY_TORSION",
    "The strain energy T²L/2GJ of a shaft under a constant torque.",
    example=("500 N*m", "1.2 m", "50 kN*m^2", "J"),
    closed_forms=True,
    torque=value("The torque."),
    length=_LENGTH,
    gj=value("The torsional rigidity G × J."),
    unit=UNIT,
)
def energy_torsion(torque: Typed, length: Typed, gj: Typed, unit: str | None = None) -> Value:
    return theory.torsion_energy(torque, length, gj, unit)


@cell_function(
    "CASTIG_ENERGY_SHEAR",
    "The strain energy f V²L/2GA of a member under a constant shear force.",
    example=("P", "L", "GA", 1.2),
    closed_forms=True,
    shear=value("The shear force."),
    length=_LENGTH,
    ga=value("The shear modulus times the whole area, G × A."),
    factor=value("The form factor f: 6/5 for a rectangle, 10/9 for a circle. See CASTIG_SHEAR_FACTOR."),
    unit=UNIT,
)
def energy_shear(shear: Typed, length: Typed, ga: Typed, factor: Typed, unit: str | None = None) -> Value:
    return theory.shear_energy(shear, length, ga, factor, unit)


@cell_function(
    "CASTIG_UNIT_LOAD",
    "A deflection by the unit-load sum Σ n (F × flexibility + elongation), from columns found by hand.",
    example=([30, -40], [0.6, -0.8], [0.003, 0.004], None, "table"),
    closed_forms=True,
    forces=column("Each member's force F under the real loads, positive in tension."),
    unit_forces=column("Each member's force n under the unit load, which is ∂F/∂Q."),
    flexibilities=_FLEXIBILITIES,
    elongations=_ELONGATIONS,
    show=text('"sum" (default), or "table" for each row\'s term as well.', choices=("sum", "table")),
    unit=UNIT,
)
def unit_load(
    forces: list[Cell],
    unit_forces: list[Cell],
    flexibilities: list[Cell],
    elongations: list[Cell] | None = None,
    show: str = "sum",
    unit: str | None = None,
) -> Value:
    found = theory.unit_load(forces, unit_forces, flexibilities, elongations, unit)
    return table_cells(found.table) if show == "table" else found.deflection


@cell_function(
    "CASTIG_LEAST_WORK",
    "The redundants by least work, as a column, from the forces in the released structure.",
    example=([62.5, 0, 62.5], [-0.625, 1, -0.625], [0.005, 0.004, 0.005]),
    closed_forms=True,
    forces=column("Each member's force in the released structure; 0 in a member that is cut."),
    unit_force_columns=table("A column per redundant: each member's force when that redundant is 1."),
    flexibilities=_FLEXIBILITIES,
    elongations=_ELONGATIONS,
    movements=MOVEMENTS,
    show=text(
        '"redundants" (default), "forces" for the final member forces, or "system" for the equations.',
        choices=("redundants", "forces", "system"),
    ),
    unit=UNIT,
)
def least_work(
    forces: list[Cell],
    unit_force_columns: Grid,
    flexibilities: list[Cell],
    elongations: list[Cell] | None = None,
    movements: list[Cell] | None = None,
    show: str = "redundants",
    unit: str | None = None,
) -> list[Any]:
    found = theory.least_work(forces, unit_force_columns, flexibilities, elongations, movements, unit)
    if show == "system":
        return table_cells(found.system)
    return found.forces if show == "forces" else found.redundants
