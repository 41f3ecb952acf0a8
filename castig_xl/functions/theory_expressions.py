"""Hand methods: typed expressions, laws and the first theorem"""

from castig_xl import theory
from castig_xl.api import Analysis
from castig_xl.functions import Cell, Shipped, cell_function, column, table, text, value
from castig_xl.functions.models import LOAD_CASE, MODEL, table_cells
from castig_xl.functions.theory import MOVEMENTS, PARAMETERS, QUANTITY, UNIT, Grid, Typed, named_cells
from castig_xl.model.arrays import Value
from castig_xl.theory.segments import ACTIONS
from castig_xl.theory.typed import DUMMY

_LOWER = value("The lower limit of x or, with a radius, of theta (radians, or a quantity such as 30 deg).")
_UPPER = value("The upper limit.")
_RADIUS = value("For a circular arc, its radius. The variable is then the angle theta.")
_LOAD = text("The symbol to differentiate by: a force for a deflection, a couple for a rotation. Blank: Q.")
_LOAD_VALUE = value("What the load is then set to. Blank: its parameter; else 0 for Q, and any other stays.")
_SEGMENTS = table(
    "A header row, then a row per segment: from, to, and any of N with EA, M with EI, T with GJ, V with GA "
    "and shear factor. Optional: segment, radius (arcs, in theta), variable, k (a spring)."
)
_REDUNDANTS = column('The symbols that stand for redundants, as in "R1, R2", or a range of them.')
_SHOW = text('"sum" (default), or "table" for each segment\'s term as well.', choices=("sum", "table"))
_PROPPED = [["from", "to", "M", "EI"], [0, "L", "R*x - w*x^2/2", "EI"]]


@cell_function(
    "CASTIG_INTEGRAL_ENERGY",
    "The strain energy of a typed N(x), M(x), V(x) or T(x) between limits, along a line or an arc.",
    example=("M", "-w*x^2/2", "EI", 0, "L"),
    closed_forms=True,
    action=text("Which internal force is typed: N, M, V or T.", choices=tuple(ACTIONS)),
    expression=value("The force or moment in terms of x, such as -P*x."),
    stiffness=value("EA, EI, GA or GJ to suit. It may vary with x."),
    lower=_LOWER,
    upper=_UPPER,
    factor=value("The shear form factor, which V needs."),
    radius=_RADIUS,
    parameters=PARAMETERS,
    unit=UNIT,
)
def integral_energy(
    action: str,
    expression: Typed,
    stiffness: Typed,
    lower: Typed,
    upper: Typed,
    factor: Cell = None,
    radius: Cell = None,
    parameters: Grid | None = None,
    unit: str | None = None,
) -> Value:
    return theory.integral_energy(
        action, expression, stiffness, lower, upper, factor, radius, parameters, unit
    )


@cell_function(
    "CASTIG_INTEGRAL_DEFLECTION",
    "A deflection or rotation ∫ (M/EI) ∂M/∂Q dx from a typed M(x, Q), over one segment.",
    example=("-Q*x - w*x^2/2", "EI", 0, "L"),
    closed_forms=True,
    moment=value("The bending moment in terms of x, with the load still in it."),
    ei=value("The flexural rigidity. It may vary with x."),
    lower=_LOWER,
    upper=_UPPER,
    load=_LOAD,
    load_value=_LOAD_VALUE,
    radius=_RADIUS,
    parameters=PARAMETERS,
    unit=UNIT,
)
def integral_deflection(
    moment: Typed,
    ei: Typed,
    lower: Typed,
    upper: Typed,
    load: str = DUMMY,
    load_value: Cell = None,
    radius: Cell = None,
    parameters: Grid | None = None,
    unit: str | None = None,
) -> Value:
    return theory.integral_deflection(moment, ei, lower, upper, load, load_value, radius, parameters, unit)


@cell_function(
    "CASTIG_SEGMENT_ENERGY",
    "The strain energy of segments whose internal forces are typed, after any redundants are found.",
    example=(_PROPPED, "R"),
    closed_forms=True,
    segments=_SEGMENTS,
    redundants=_REDUNDANTS,
    movements=MOVEMENTS,
    parameters=PARAMETERS,
    show=_SHOW,
    unit=UNIT,
)
def segment_energy(
    segments: Grid,
    redundants: list[Cell] | None = None,
    movements: list[Cell] | None = None,
    parameters: Grid | None = None,
    show: str = "sum",
    unit: str | None = None,
) -> Value:
    found = theory.segment_energy(segments, redundants, movements, parameters, unit)
    return table_cells(found.table) if show == "table" else found.total


@cell_function(
    "CASTIG_SEGMENT_DEFLECTION",
    "A deflection or rotation ∂U/∂Q from segments whose internal forces are typed with Q still in them.",
    example=([["to", "M", "EI"], ["a", "-P*x", "EI"], ["h", "-P*a", "EI"]], "P"),
    closed_forms=True,
    segments=_SEGMENTS,
    load=_LOAD,
    load_value=_LOAD_VALUE,
    redundants=_REDUNDANTS,
    movements=MOVEMENTS,
    parameters=PARAMETERS,
    show=_SHOW,
    unit=UNIT,
)
def segment_deflection(
    segments: Grid,
    load: str = DUMMY,
    load_value: Cell = None,
    redundants: list[Cell] | None = None,
    movements: list[Cell] | None = None,
    parameters: Grid | None = None,
    show: str = "sum",
    unit: str | None = None,
) -> Value:
    found = theory.segment_deflection(segments, load, load_value, redundants, movements, parameters, unit)
    return table_cells(found.table) if show == "table" else found.total


@cell_function(
    "CASTIG_SEGMENT_REDUNDANTS",
    "The redundants, by ∂U/∂R = 0, from segments whose internal forces are typed in terms of them.",
    example=(_PROPPED, "R"),
    closed_forms=True,
    segments=_SEGMENTS,
    redundants=_REDUNDANTS,
    movements=MOVEMENTS,
    parameters=PARAMETERS,
    quantity=QUANTITY,
    unit=UNIT,
)
def segment_redundants(
    segments: Grid,
    redundants: list[Cell],
    movements: list[Cell] | None = None,
    parameters: Grid | None = None,
    quantity: str | None = None,
    unit: str | None = None,
) -> Value:
    return named_cells(theory.segment_redundants(segments, redundants, movements, parameters, unit), quantity)


@cell_function(
    "CASTIG_CURVE_ENERGY",
    "U and U* from a measured force–elongation table, with the force and elongation at which they hold.",
    example=([10, 16, 18], [1, 2, 3]),
    closed_forms=True,
    forces=column("The forces, in order of loading. Straight lines join the origin and the points."),
    elongations=column("The elongation at each force."),
    up_to=value("Stop where the force first reaches this. Blank: at the last point."),
    quantity=QUANTITY,
    unit=UNIT,
)
def curve_energy(
    forces: list[Cell],
    elongations: list[Cell],
    up_to: Cell = None,
    quantity: str | None = None,
    unit: str | None = None,
) -> Value:
    return named_cells(theory.curve_energy(forces, elongations, up_to, unit), quantity)


@cell_function(
    "CASTIG_LAW_ENERGY",
    "U and U* of a nonlinear elastic bar or spring, with its force and elongation, from a typed law.",
    example=("(F/k)^2", "P"),
    closed_forms=True,
    law=value("The elongation in terms of F, or the force in terms of delta. Compression mirrors tension."),
    force=value("The force, for a law in F."),
    elongation=value("The elongation, for a law in delta."),
    parameters=PARAMETERS,
    quantity=QUANTITY,
    unit=UNIT,
)
def law_energy(
    law: Typed,
    force: Cell = None,
    elongation: Cell = None,
    parameters: Grid | None = None,
    quantity: str | None = None,
    unit: str | None = None,
) -> Value:
    return named_cells(theory.law_energy(law, force, elongation, parameters, unit), quantity)


@cell_function(
    "CASTIG_FIRST_THEOREM",
    "The forces ∂U/∂δ from a strain energy that is typed in terms of displacements.",
    example=("k1*u^2/2 + k2*(v - u)^2/2", "u, v"),
    closed_forms=True,
    energy=value("U in terms of the displacements."),
    displacements=column('Their symbols, as in "u, v", or a range of them. Give any values in parameters.'),
    parameters=PARAMETERS,
    quantity=QUANTITY,
    unit=UNIT,
)
def first_theorem(
    energy: Typed,
    displacements: list[Cell],
    parameters: Grid | None = None,
    quantity: str | None = None,
    unit: str | None = None,
) -> Value:
    return named_cells(theory.first_theorem(energy, displacements, parameters, unit), quantity)


@cell_function(
    "CASTIG_IMPOSED",
    "The first theorem on a model: U in the displacements of chosen points, and the forces ∂U/∂δ that "
    "impose them. The model's other loads do not act.",
    example=(Shipped("springs-in-series"), [[1, "x"], [2, "x"]]),
    closed_forms=True,
    model=MODEL,
    points=table("A row each of node, direction and optionally displacement. Blank: those that Loads moves."),
    load_case=LOAD_CASE,
)
def imposed(model: Analysis, points: Grid | None = None, load_case: str | None = None) -> Value:
    return table_cells(theory.imposed_displacements(model, points, load_case).table)
