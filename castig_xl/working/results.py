"""The results themselves: answers, reactions, displacements and member forces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.determinacy import loose_directions, require_stiffness
from castig_xl.model.arrays import Array, Flags, Value
from castig_xl.model.model import COMPONENTS, DIRECTIONS, Question
from castig_xl.model.units import Unit
from castig_xl.working.naming import (
    case_phrase,
    force_dimension,
    movement_dimension,
    question_phrase,
    question_unit,
)
from castig_xl.working.table import Column, Table, in_unit


def answers_table(solution: Solution) -> Table:
    model, rows = solution.model, []
    for question in model.questions:
        unit = question_unit(model, question)
        value = in_unit(solution.answer(question), unit)
        rows.append([question.name, question_phrase(model, question), value, unit.name or None])
    return Table.of("Answers", [Column("Name"), Column("Quantity"), Column("Value"), Column("Unit")], rows)


def _in_global_axes(solution: Solution, local: Flags) -> Flags:
    flags, inclined = local.copy(), solution.structure.statics.freedoms.inclined
    for first in (0, 3):
        flags[inclined, first : first + 2] = local[inclined, first : first + 2].any(axis=1, keepdims=True)
    return flags


def supported_directions(solution: Solution) -> Flags:
    """(nodes, 6): where a reaction can act, in global axes."""
    freedoms = solution.structure.statics.freedoms
    return _in_global_axes(solution, freedoms.supported)


def model_directions(solution: Solution) -> Flags:
    """(nodes, 6): where a displacement means something, in global axes."""
    freedoms = solution.structure.statics.freedoms
    flags = freedoms.in_model.copy()
    for (node, first), projection in freedoms.skew.items():
        flags[node, first : first + 3] = np.abs(solution.algebra.floats(projection.diagonal())) > 1e-20
    known = ~loose_directions(solution.structure) & (solution.model.lacking is None)
    return np.asarray(_in_global_axes(solution, flags) & known)


def _node_table(solution: Solution, title: str, values: Array, flags: Flags, units: list[Unit]) -> Table:
    names, tidy = solution.model.nodes.names, solution.algebra.tidy
    with solution.guarded():
        rows = [
            [names[n], *(in_unit(tidy(values[n, a]), units[a]) if flags[n, a] else None for a in range(6))]
            for n in np.flatnonzero(flags.any(axis=1)).tolist()
        ]
    columns = (Column(direction, unit.name) for direction, unit in zip(DIRECTIONS, units, strict=True))
    return Table.of(title, [Column("Node"), *columns], rows)


def reactions_table(solution: Solution, case: str | None = None) -> Table:
    units = [solution.model.units.of(force_dimension(axis)) for axis in range(6)]
    title, reactions = f"Reactions{case_phrase(solution.model, case)}", solution.response(case).reactions
    return _node_table(solution, title, reactions, supported_directions(solution), units)


def displacements_table(solution: Solution, case: str | None = None) -> Table:
    require_stiffness(solution.model, "Movements need")
    units = [solution.model.units.of(movement_dimension(axis)) for axis in range(6)]
    title, moved = f"Displacements{case_phrase(solution.model, case)}", solution.response(case).shape
    return _node_table(solution, title, moved, model_directions(solution), units)


def member_forces_table(solution: Solution, case: str | None = None) -> Table:
    model, response, carried = solution.model, solution.response(case), solution.structure.carried
    units = [model.units.of(force_dimension(component)) for component in range(6)]
    rows: list[list[Value]] = []
    with solution.guarded():
        forces = solution.algebra.tidy(response.end_forces)
    for m, name in enumerate(model.members.names):
        constant = carried[m].sum() == 1 and not response.action.loaded[m]
        for end, node in enumerate((model.members.start[m], model.members.end[m])[: 2 - constant]):
            values = (in_unit(forces[m, end, c], units[c]) if carried[m, c] else None for c in range(6))
            rows.append([name, None if constant else model.nodes.names[node], *values])
    columns = (Column(component, unit.name) for component, unit in zip(COMPONENTS, units, strict=True))
    return Table.of(
        f"Member forces{case_phrase(model, case)}", [Column("Member"), Column("At"), *columns], rows
    )


def flexibility_between(solution: Solution, points: Sequence[Question]) -> Array:
    """The movement at each point under a unit load at each, in SI. Points are deflection questions."""
    if solution.model.members.laws:
        raise CastigError(
            "A model with nonlinear members has no single flexibility matrix. Ask for deflections under "
            "the loads of interest."
        )
    for point in points:
        solution = solution.asking(point)
    matrix = solution.algebra.zeros((len(points), len(points)))
    with solution.guarded():
        for j, loaded in enumerate(points):
            response = solution.unit_response(replace(loaded, case=None))
            for i, point in enumerate(points):
                matrix[i, j] = solution.algebra.tidy(solution.deflection_in(response, point))
    return matrix
