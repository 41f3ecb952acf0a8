"""The working for a model"""

from typing import Any

from castig_xl.api import Analysis
from castig_xl.errors import CastigError
from castig_xl.functions import Shipped, cell_function, text, value
from castig_xl.functions.models import DIRECTION, LOAD_CASE, MODEL, UNIT, table_cells
from castig_xl.functions.structure import PINNED, TRUSS
from castig_xl.reading import case_name
from castig_xl.working.energy import MOST_CASES, cross_term_table
from castig_xl.working.energy_function import MOST_LOADS, energy_function
from castig_xl.working.redundants import redundant_working

Cells = list[list[Any]]


@cell_function(
    "CASTIG_DEFLECTION_TABLE",
    "The unit-load table: a row per bar or segment, whose last column sums to the deflection.",
    example=(TRUSS, "E", "down", None, "mm"),
    closed_forms=True,
    model=MODEL,
    node=text("A node's name or, with `at`, a member's."),
    direction=DIRECTION,
    load_case=LOAD_CASE,
    unit=UNIT,
    at=value("For a point inside a member, its distance from the `from` node."),
)
def deflection_table(
    model: Analysis,
    node: str,
    direction: str,
    load_case: str | None = None,
    unit: str | None = None,
    at: float | str | None = None,
) -> Cells:
    return table_cells(model.deflection_table(node, direction, load_case, unit, at))


@cell_function(
    "CASTIG_ENERGY_TABLE",
    "Strain energy per member and per term, with shares of the total.",
    example=(TRUSS, None, "J"),
    closed_forms=True,
    model=MODEL,
    load_case=LOAD_CASE,
    unit=UNIT,
)
def energy_table(model: Analysis, load_case: str | None = None, unit: str | None = None) -> Cells:
    return table_cells(model.energy_table(load_case, unit))


@cell_function(
    "CASTIG_FLEXIBILITY",
    "The compatibility equations, a row per redundant: flexibilities, gap, imposed movement and solution.",
    example=(PINNED,),
    closed_forms=True,
    model=MODEL,
    load_case=LOAD_CASE,
)
def flexibility(model: Analysis, load_case: str | None = None) -> Cells | str:
    return (
        table_cells(model.compatibility_table(load_case))
        if model.indeterminacy
        else "none: statically determinate"
    )


@cell_function(
    "CASTIG_RELEASED_TABLE",
    "The forces in the released structure, those from each unit redundant, and their superposition.",
    example=(PINNED,),
    closed_forms=True,
    model=MODEL,
    load_case=LOAD_CASE,
)
def released_table(model: Analysis, load_case: str | None = None) -> Cells:
    return table_cells(
        redundant_working(model.solution, case_name(model.solution.model, load_case)).forces_table()
    )


@cell_function(
    "CASTIG_CROSS_ENERGY",
    "Each case's energy alone, and the cross terms without which they do not add up.",
    example=(Shipped("shaft-two-torques"),),
    closed_forms=True,
    model=MODEL,
    load_case=text("A combination. Blank: all cases together."),
)
def cross_energy(model: Analysis, load_case: str | None = None) -> Cells:
    table = cross_term_table(model.solution, case_name(model.solution.model, load_case))
    if table is None:
        raise CastigError(
            f"Cross terms need a linear model with 2 to {MOST_CASES} load cases acting. Name each load's "
            "case in a `case` column of Loads."
        )
    return table_cells(table)


@cell_function(
    "CASTIG_ENERGY_FUNCTION",
    "U as a quadratic in the loads, and its derivative with respect to each: Castigliano's second theorem.",
    example=(Shipped("springs-in-series"),),
    closed_forms=True,
    model=MODEL,
    load_case=LOAD_CASE,
)
def energy_in_loads(model: Analysis, load_case: str | None = None) -> Cells:
    function = energy_function(model.solution, case_name(model.solution.model, load_case))
    if function is None:
        raise CastigError(
            f"U is written out for a linear model with 1 to {MOST_LOADS} loads and no temperature, misfit or "
            "settlement. Name a case with such loads, or use CASTIG_DEFLECTION_TABLE."
        )
    return table_cells(function.table())
