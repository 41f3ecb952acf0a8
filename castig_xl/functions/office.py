"""For the design office"""

from typing import Any

from castig_xl import office
from castig_xl.api import Analysis
from castig_xl.errors import CastigError
from castig_xl.functions import Cell, Shipped, cell_function, column, number, sheet, text, value
from castig_xl.functions.arguments import Rows
from castig_xl.functions.models import DIRECTION, LOAD_CASE, MEMBER, MODEL, UNIT, solved, table_cells
from castig_xl.functions.structure import BEAM, TRUSS
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import sheets_of
from castig_xl.working.ordinates import DIVISIONS

Cells = list[list[Any]]

LIMITED = [
    *(["Nodes"], ["node", "x", "y"], ["A", 0, 3], ["B", 0, 0], ["C", 4, 0], []),
    *(["Members"], ["member", "from", "to", "E", "A", "density"]),
    *(["AC", "A", "C", 1000, 1, 2], ["BC", "B", "C", 1000, 1, 2], []),
    *(["Supports"], ["node", "type"], ["A", "pin"], ["B", "pin"], []),
    *(["Loads"], ["node", "Fy"], ["C", -3], []),
    *(["Limits"], ["quantity", "limit"], ["deflection", 0.05], ["stress", 10]),
]
QUANTITY = text(
    "N, V, M or T (in space also Vz and My); deflection, for the whole movement; or a direction such as x, "
    "down or rz for the movement in it."
)
MEMBERS = column("Members' names: a range, or one text such as AB, BC. Blank: every member.")
STEPS = number(f"The number of equal steps along each member. Blank: {DIVISIONS}.")


def _run(members: list[Cell] | None) -> Cell | list[Cell]:
    return members[0] if members and len(members) == 1 else members


def _steps(divisions: float) -> int:
    if divisions != int(divisions):
        raise CastigError(f"The divisions must be a whole number, not {divisions:g}.")
    return int(divisions)


@cell_function(
    "CASTIG_PARTICIPATION",
    "Each member's or group's share of a deflection or drift, its share per weight, and the exact "
    "sensitivity to its A or I, ranked.",
    example=(TRUSS, "E", "down", None, "mm"),
    closed_forms=True,
    model=MODEL,
    node=text("A node's name or, with `at`, a member's."),
    direction=DIRECTION,
    load_case=LOAD_CASE,
    unit=UNIT,
    at=value("For a point inside a member, its distance from the `from` node."),
    relative_to=text("For a drift, the node whose movement is taken off."),
    per=text("member or group. Blank: member.", choices=("member", "group")),
)
def participation(
    model: Analysis,
    node: str,
    direction: str,
    load_case: str | None = None,
    unit: str | None = None,
    at: float | str | None = None,
    relative_to: str | None = None,
    per: str = "member",
) -> Cells:
    return table_cells(
        office.participation_table(model, node, direction, load_case, unit, at, relative_to, per == "group")
    )


@cell_function(
    "CASTIG_LARGEST",
    "The force or deflection of greatest magnitude in a member, with its sign. Found exactly.",
    example=(BEAM, "AE", "deflection", None, "mm"),
    model=MODEL,
    member=MEMBER,
    quantity=QUANTITY,
    load_case=LOAD_CASE,
    unit=UNIT,
)
def largest(
    model: Analysis, member: str, quantity: str, load_case: str | None = None, unit: str | None = None
) -> float:
    return office.largest(model, member, quantity, load_case, unit)[0]


@cell_function(
    "CASTIG_LARGEST_AT",
    "Where CASTIG_LARGEST occurs: the distance from the member's `from` node.",
    example=(BEAM, "AE", "M"),
    model=MODEL,
    member=MEMBER,
    quantity=QUANTITY,
    load_case=LOAD_CASE,
)
def largest_at(model: Analysis, member: str, quantity: str, load_case: str | None = None) -> float:
    return office.largest(model, member, quantity, load_case)[1]


@cell_function(
    "CASTIG_EXTREMES",
    "The largest, least and greatest deflection and forces in each member, with their positions.",
    example=(BEAM,),
    model=MODEL,
    members=MEMBERS,
    load_case=LOAD_CASE,
)
def extremes(model: Analysis, members: list[Cell] | None = None, load_case: str | None = None) -> Cells:
    return table_cells(office.extremes_table(model, _run(members), load_case))


@cell_function(
    "CASTIG_DIAGRAM",
    "Ordinates of a force or deflection along members, for a chart: at equal steps, at the peaks, and on "
    "both sides of each jump.",
    example=(BEAM, "M", None, None, None, 4),
    model=MODEL,
    quantity=QUANTITY,
    members=MEMBERS,
    load_case=LOAD_CASE,
    unit=UNIT,
    divisions=STEPS,
)
def diagram(
    model: Analysis,
    quantity: str,
    members: list[Cell] | None = None,
    load_case: str | None = None,
    unit: str | None = None,
    divisions: float = DIVISIONS,
) -> Cells:
    return table_cells(office.diagram(model, quantity, _run(members), load_case, unit, _steps(divisions)))


@cell_function(
    "CASTIG_ENVELOPE",
    "Each member's least and greatest deflection and forces over the combinations (or the cases, if there "
    "are none), naming the one that governs.",
    example=(Shipped("continuous-beam"),),
    model=MODEL,
    members=MEMBERS,
)
def envelope(model: Analysis, members: list[Cell] | None = None) -> Cells:
    return table_cells(office.envelope(model, _run(members)))


@cell_function(
    "CASTIG_ENVELOPE_REACTIONS",
    "The least and greatest of each reaction over the combinations, naming the one that governs.",
    example=(Shipped("continuous-beam"),),
    model=MODEL,
)
def envelope_reactions(model: Analysis) -> Cells:
    return table_cells(office.reaction_envelope(model))


@cell_function(
    "CASTIG_ENVELOPE_DIAGRAM",
    "The least and greatest ordinates over the combinations, for a chart, naming the one that governs.",
    example=(Shipped("continuous-beam"), "M", None, None, 2),
    model=MODEL,
    quantity=QUANTITY,
    members=MEMBERS,
    unit=UNIT,
    divisions=STEPS,
)
def envelope_diagram(
    model: Analysis,
    quantity: str,
    members: list[Cell] | None = None,
    unit: str | None = None,
    divisions: float = DIVISIONS,
) -> Cells:
    return table_cells(office.envelope_diagram(model, quantity, _run(members), unit, _steps(divisions)))


@cell_function(
    "CASTIG_INFLUENCE",
    "The influence line of a reaction, force or deflection, as a unit load travels along members.",
    example=(BEAM, "M", "AE", None, 4.5, None, None, None, 4),
    model=MODEL,
    quantity=text("reaction, deflection, rotation, N, V, M or T; or the name of a row of Find."),
    where=text("The node, or the member. Blank for a row of Find."),
    direction=text("Of the reaction (blank: y) or the deflection (blank: down)."),
    at=value("In a member, the distance from its `from` node."),
    members=column(
        "The members along which the load travels, in order. Blank: the beams, or a truss's lowest chord."
    ),
    load_direction=text("The direction of the unit load. Blank: down."),
    unit=UNIT,
    divisions=STEPS,
)
def influence(
    model: Analysis,
    quantity: str,
    where: str | None = None,
    direction: str | None = None,
    at: float | str | None = None,
    members: list[Cell] | None = None,
    load_direction: str = "down",
    unit: str | None = None,
    divisions: float = DIVISIONS,
) -> Cells:
    run, steps = _run(members), _steps(divisions)
    return table_cells(
        office.influence_line(model, quantity, where, direction, at, run, load_direction, unit, steps)
    )


@cell_function(
    "CASTIG_LIMITS",
    "The design as typed against its Limits table, in every case, worst first.",
    example=(LIMITED,),
    model=MODEL,
)
def limits(model: Analysis) -> Cells:
    return table_cells(office.limits_table(model))


def _to_be_sized(rows: Rows) -> Analysis:
    """Its sizes may be blank, which no other function allows."""
    try:
        return solved(rows)
    except CastigError:
        from castig_xl.office.sizing.starting import read_for_sizing

        return Analysis(Solution(read_for_sizing(sheets_of(rows))))


@cell_function(
    "CASTIG_SIZE",
    "The lightest areas or listed sections that meet the Limits table. No code check: it ignores buckling.",
    example=(LIMITED,),
    model=sheet(MODEL.help, read=_to_be_sized),
    show=text(
        "design, weight, or limits for those that govern it. Blank: design.", ("design", "weight", "limits")
    ),
)
def size(model: Analysis, show: str = "design") -> Cells | float:
    design = office.size(model)
    if show == "weight":
        return design.weight
    table = design.table if show == "design" else office.limits_table(design.analysis)
    return [*table_cells(table), *([note] for note in design.table.notes)]
