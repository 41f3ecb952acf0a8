"""For the design office: what to stiffen, the lightest design, influence lines, extremes and envelopes.

Each function takes what `castig_xl.solve` returns, and answers in the model's own units. Only the names in
`__all__` are public.
"""

from collections.abc import Callable
from dataclasses import dataclass

from castig_xl.api import Analysis, Name, Position
from castig_xl.errors import CastigError
from castig_xl.model.units import AREA, LENGTH
from castig_xl.office import envelopes, extremes, influence, participation, sizing
from castig_xl.office.arguments import Members, read_deflection, read_diagram_quantity, read_run, read_subject
from castig_xl.office.sizing import InfeasibleError
from castig_xl.office.sizing.verdicts import checks_table
from castig_xl.office.weight import weight_unit
from castig_xl.reading import case_name, member_index, read_direction
from castig_xl.working import ordinates
from castig_xl.working.along import along_members
from castig_xl.working.naming import question_dimension
from castig_xl.working.ordinates import DIVISIONS, quantity_dimension
from castig_xl.working.table import Table, in_unit

__all__ = [
    "Design",
    "InfeasibleError",
    "diagram",
    "envelope",
    "envelope_diagram",
    "extremes_table",
    "influence_line",
    "largest",
    "limits_table",
    "participation_table",
    "reaction_envelope",
    "size",
]


def participation_table(
    analysis: Analysis,
    node: Name,
    direction: str,
    load_case: str | None = None,
    unit: str | None = None,
    at: Position | None = None,
    relative_to: Name | None = None,
    groups: bool = False,
) -> Table:
    """Shares of a deflection, and its sensitivities, ranked. With `at`, `node` names a member."""
    question = read_deflection(analysis, node, direction, load_case, at, relative_to)
    shares = participation.participation(analysis.solution, question)
    table = (shares.group_table if groups else shares.table)(
        analysis.result_unit(question_dimension(question), unit)
    )
    if table is None:
        raise CastigError("The model has no groups. Name them in a `group` column of Members.")
    return table


def largest(
    analysis: Analysis, member: Name, quantity: str, load_case: str | None = None, unit: str | None = None
) -> tuple[float, float]:
    """The value of greatest magnitude in a member, and its distance from the `from` node."""
    model, wanted = analysis.solution.model, read_diagram_quantity(quantity)
    index, measure = member_index(model, member), analysis.result_unit(quantity_dimension(wanted), unit)
    values, positions = (
        along_members(analysis.solution, case_name(model, load_case)).profile(wanted).range.largest
    )
    return in_unit(values[index], measure), in_unit(positions[index], model.units.of(LENGTH))


def extremes_table(analysis: Analysis, members: Members = None, load_case: str | None = None) -> Table:
    model = analysis.solution.model
    return extremes.extremes_table(analysis.solution, case_name(model, load_case), read_run(model, members))


def diagram(
    analysis: Analysis,
    quantity: str,
    members: Members = None,
    load_case: str | None = None,
    unit: str | None = None,
    divisions: int = DIVISIONS,
) -> Table:
    """Ordinates at equal divisions of each member, at its peaks, and on both sides of each jump."""
    model, wanted = analysis.solution.model, read_diagram_quantity(quantity)
    case, run = case_name(model, load_case), read_run(model, members)
    measure = analysis.result_unit(quantity_dimension(wanted), unit)
    return ordinates.diagram_table(analysis.solution, wanted, case, run, divisions, measure)


def envelope(analysis: Analysis, members: Members = None) -> Table:
    """Extremes over the combinations or, where there are none, over the cases."""
    return envelopes.member_envelope(analysis.solution, read_run(analysis.solution.model, members))


def reaction_envelope(analysis: Analysis) -> Table:
    return envelopes.reaction_envelope(analysis.solution)


def envelope_diagram(
    analysis: Analysis,
    quantity: str,
    members: Members = None,
    unit: str | None = None,
    divisions: int = DIVISIONS,
) -> Table:
    wanted, run = read_diagram_quantity(quantity), read_run(analysis.solution.model, members)
    measure = analysis.result_unit(quantity_dimension(wanted), unit)
    return envelopes.envelope_diagram(analysis.solution, wanted, run, divisions, measure)


def influence_line(
    analysis: Analysis,
    quantity: str,
    name: Name | None = None,
    direction: str | None = None,
    at: Position | None = None,
    members: Members = None,
    load_direction: str = "down",
    unit: str | None = None,
    divisions: int = DIVISIONS,
) -> Table:
    """Of `quantity` at the node or in the member `name`; or, with no `name`, of the Find row so called."""
    solution, question = analysis.solution, read_subject(analysis, quantity, name, direction, at)
    run, travelling = read_run(solution.model, members), read_direction(load_direction)
    line = influence.influence_line(solution, question, run, travelling, divisions)
    return line.table(analysis.result_unit(question_dimension(question), unit))


def limits_table(analysis: Analysis) -> Table:
    """The design as it stands, against its Limits table."""
    return checks_table(analysis.solution)


@dataclass(frozen=True)
class Design:
    """Areas are in the unit in which A was typed. `analysis` is the resized model, solved afresh."""

    weight: float
    areas: dict[str, float]
    sections: dict[str, str]
    table: Table
    analysis: Analysis


def size(analysis: Analysis, progress: Callable[[float, float], None] | None = None) -> Design:
    """The lightest design that meets Limits. This is no code check, and it ignores buckling.

    `progress` is given each trial's weight and its worst ratio to a limit.
    """
    solution, model = analysis.solution, analysis.solution.model
    heft, area = weight_unit(model), model.units.columns.get("A") or model.units.of(AREA)

    def report(weight: float, worst: float) -> None:
        if progress:
            progress(in_unit(weight, heft), worst)

    found = solution.remembered("sizing", lambda: sizing.size(solution, report))
    areas = {name: in_unit(value, area) for name, value in found.areas.items()}
    return Design(
        in_unit(found.weight, heft), areas, found.sections, found.design_table(), Analysis(found.solution)
    )
