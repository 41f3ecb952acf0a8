"""Sections and energy density"""

from castig_xl import theory
from castig_xl.functions import Cell, cell_function, column, table, text, value
from castig_xl.functions.theory import PARAMETERS, QUANTITY, UNIT, Grid, Typed, named_cells
from castig_xl.model.arrays import Value

_SHAPE = text("rect, circle, tube, box, I, thin tube, thin box or thin square tube.")
_SIZES = column(
    "rect: b, h. circle: d. tube: d, t. box: b, h, t. I: b, h, tw, tf. On the centre line, thin tube: d, t; "
    "thin box: b, h, t; thin square tube: b, t."
)
_LENGTH_UNIT = text("Where the sizes have units, a length such as mm, for results in mm² and mm⁴. Blank: SI.")
_MODULUS = value("Young's modulus E.")


@cell_function(
    "CASTIG_SECTION",
    "A, Iz, Iy, the torsion constant J and the shear form factor f of a named shape. h lies along y.",
    example=("rect", [100, 200]),
    closed_forms=True,
    shape=_SHAPE,
    sizes=_SIZES,
    quantity=QUANTITY,
    unit=_LENGTH_UNIT,
)
def section(shape: str, sizes: list[Cell], quantity: str | None = None, unit: str | None = None) -> Value:
    return named_cells(theory.section(shape, sizes, unit), quantity)


@cell_function(
    "CASTIG_SHEAR_FACTOR",
    "The shear form factor f = (A/I²) ∫ (S/b)² dA. Sizes are needed only for tube, box, thin box and I.",
    example=("circle",),
    closed_forms=True,
    shape=_SHAPE,
    sizes=_SIZES,
)
def shear_factor(shape: str, sizes: list[Cell] | None = None) -> Value:
    return theory.shear_factor(shape, sizes)


@cell_function(
    "CASTIG_SECTION_WIDTH",
    "A, centroid, Iz, Iy and f of a solid section that is symmetric about y, from its width b(y).",
    example=("b*(1 - y/h)", 0, "h"),
    closed_forms=True,
    width=value("The width in terms of the height y."),
    bottom=value("The value of y at the bottom."),
    top=value("The value of y at the top."),
    parameters=PARAMETERS,
    quantity=QUANTITY,
    unit=_LENGTH_UNIT,
)
def section_width(
    width: Typed,
    bottom: Typed,
    top: Typed,
    parameters: Grid | None = None,
    quantity: str | None = None,
    unit: str | None = None,
) -> Value:
    return named_cells(theory.section_of_width(width, bottom, top, parameters, unit), quantity)


@cell_function(
    "CASTIG_SECTION_STACK",
    "A, centroid (above the bottom), Iz, Iy and f of a stack of centred rectangles, such as a T.",
    example=([20, 100], [80, 20]),
    closed_forms=True,
    widths=column("Each rectangle's width, from the bottom up."),
    heights=column("Each rectangle's height."),
    quantity=QUANTITY,
    unit=_LENGTH_UNIT,
)
def section_stack(
    widths: list[Cell], heights: list[Cell], quantity: str | None = None, unit: str | None = None
) -> Value:
    return named_cells(theory.section_of_stack(widths, heights, unit), quantity)


@cell_function(
    "CASTIG_DENSITY",
    "The strain energy per unit volume σ²/2E under a uniaxial stress.",
    example=("150 MPa", "200 GPa", "kJ/m^3"),
    closed_forms=True,
    stress=value("The normal stress σ."),
    modulus=_MODULUS,
    unit=UNIT,
)
def density(stress: Typed, modulus: Typed, unit: str | None = None) -> Value:
    return theory.energy_density(stress, modulus, unit)


@cell_function(
    "CASTIG_DENSITY_SHEAR",
    "The strain energy per unit volume τ²/2G under pure shear.",
    example=(80, 80000),
    closed_forms=True,
    stress=value("The shear stress τ."),
    shear_modulus=value("The shear modulus G."),
    unit=UNIT,
)
def density_shear(stress: Typed, shear_modulus: Typed, unit: str | None = None) -> Value:
    return theory.shear_energy_density(stress, shear_modulus, unit)


@cell_function(
    "CASTIG_STRESS_ENERGY",
    "The energy density u of a general stress, its volume and distortion parts, the von Mises stress and "
    "the check for yield.",
    example=([[80, 25], [25, -40]], 200000, 0.3, 250),
    closed_forms=True,
    stresses=table(
        "The 2 × 2 or 3 × 3 matrix; up to three principal stresses; or σx, σy, σz, τxy, τyz, τzx."
    ),
    modulus=_MODULUS,
    nu=value("Poisson's ratio."),
    yield_stress=value("The yield stress in tension. Blank: no check."),
    quantity=QUANTITY,
    unit=UNIT,
)
def stress_energy(
    stresses: Grid,
    modulus: Typed,
    nu: Typed,
    yield_stress: Cell = None,
    quantity: str | None = None,
    unit: str | None = None,
) -> Value:
    return named_cells(theory.stress_energy(stresses, modulus, nu, yield_stress, unit), quantity)


@cell_function(
    "CASTIG_RESILIENCE",
    "The modulus of resilience: the energy per unit volume at first yield, (yield stress)²/2E.",
    example=("36 ksi", "29000 ksi", "in*lb/in^3"),
    closed_forms=True,
    yield_stress=value("The yield stress."),
    modulus=_MODULUS,
    unit=UNIT,
)
def resilience(yield_stress: Typed, modulus: Typed, unit: str | None = None) -> Value:
    return theory.resilience(yield_stress, modulus, unit)


@cell_function(
    "CASTIG_TOUGHNESS",
    "The modulus of toughness: the area under a stress–strain table, up to its last point.",
    example=([250, 250, 400, 350], [0.00125, 0.02, 0.15, 0.25]),
    closed_forms=True,
    stresses=column("The stresses, in order of loading. Straight lines join the origin and the points."),
    strains=column("The strain at each stress, as a fraction: 0.02, or the text 2 %."),
    unit=UNIT,
)
def toughness(stresses: list[Cell], strains: list[Cell], unit: str | None = None) -> Value:
    return theory.toughness(stresses, strains, unit)
