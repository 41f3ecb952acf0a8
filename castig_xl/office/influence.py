"""Influence lines: a reaction, force or deflection as a unit load travels along members."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.along_members import AlongMembers
from castig_xl.model.model import DIRECTIONS, Direction, Kind, Question
from castig_xl.model.units import Unit, times
from castig_xl.office.reciprocity import cut_for, reciprocal_response
from castig_xl.working.along import require_numbers
from castig_xl.working.naming import force_dimension, question_dimension, question_phrase, question_unit
from castig_xl.working.ordinates import DIVISIONS, Ordinates, ordinates_of, shown
from castig_xl.working.table import Column, Table

DOWN = Direction(1, -1)
_LEVEL = 1e-4  # a slope, or a share of a member's length, that only rounded coordinates give


@dataclass(frozen=True)
class InfluenceLine:
    solution: Solution
    question: Question
    direction: Direction
    ordinates: Ordinates

    def table(self, unit: Unit | None = None) -> Table:
        """`unit` is that of the result; the load is one of the model's own."""
        model, question = self.solution.model, self.question
        load = model.units.of(force_dimension(self.direction.axis))
        dimension = times(question_dimension(question), load.dimension, -1)
        unit = unit or question_unit(model, question)
        name = f"{unit.name}/{load.name if '·' not in load.name else f'({load.name})'}" if load.name else ""
        per_load = Unit(name, unit.factor / load.factor, dimension)
        phrase = question_phrase(replace(model, loads=replace(model.loads, cases=("",))), question)
        title = f"Influence line of {question.name + ': ' if question.name else ''}{phrase}"
        sense = "downward" if self.direction == DOWN else f"in direction {self.direction}"
        kind = "couple" if self.direction.axis >= 3 else "load"
        note = f"The result when a unit {kind} acts {sense} at each point."
        cells = shown(self.ordinates.values, per_load)
        return self.ordinates.table(self.solution, title, [Column("Ordinate", name)], [cells], [note])


def influence_line(
    solution: Solution,
    question: Question,
    members: Sequence[int] | None = None,
    direction: Direction = DOWN,
    divisions: int = DIVISIONS,
) -> InfluenceLine:
    require_numbers(solution, "Influence lines")
    model = solution.model
    if model.members.laws:
        raise CastigError(
            "A model with nonlinear members has no influence lines, because its loads do not add. "
            "Solve it for each position of the load."
        )
    if question.quantity.endswith("energy"):
        raise CastigError(
            "Energy is not proportional to the load, so it has no influence line. Ask for a reaction, "
            "a deflection, or N, V, M or T.",
            question.place,
        )
    if not model.space and direction.axis in (2, 3, 4):
        raise CastigError(f"The model is plane, so no load can act in {direction}. Use x, y or rz.")
    question = replace(question, case=None)
    if model.provisos and not model.loads.row_count and not model.loads.self_weight.any():
        # A doubt on the zeros of a model with no loads is none on its influence lines.
        solution = solution.remembered("unloaded", lambda: Solution(replace(model, provisos=())))
    solution.answer(question)  # refuses what cannot be asked
    run = deck(solution, direction) if members is None else list(members)
    along = AlongMembers(reciprocal_response(solution, question), np.array(run), cut_for(question))
    found = ordinates_of(solution, [along.profile(DIRECTIONS[direction.axis])], run, divisions)
    return InfluenceLine(
        solution, question, direction, replace(found, values=found.values * direction.sign + 0.0)
    )


def deck(solution: Solution, direction: Direction = DOWN) -> list[int]:
    """Where a load travels unless members are named: the beams across it, or a truss's lowest level chord."""
    members, geometry = solution.model.members, solution.structure.geometry
    coordinates = solution.model.nodes.coordinates
    middle = (coordinates[members.start] + coordinates[members.end]) / 2
    if direction.axis >= 3:
        return [int(m) for m in np.flatnonzero(members.kind >= Kind.SHAFT)] or _no_deck()
    slope, height = np.abs(geometry.x[:, direction.axis]), middle[:, direction.axis] * -direction.sign
    chosen = (members.kind == Kind.BEAM) & ((slope < 1 - 1e-9) | geometry.curved)
    level = (members.kind == Kind.BAR) & (slope < _LEVEL)
    if not chosen.any() and level.any():
        chosen = level & (height < height[level].min() + _LEVEL * geometry.typical_length)
    run = np.flatnonzero(chosen)
    if not len(run):
        return _no_deck()
    ends = np.concatenate([members.start[run], members.end[run]])
    if len(np.unique(ends)) == len(run) + 1 and np.bincount(ends).max() <= 2:
        run = run[np.argsort(middle[run, np.ptp(middle[run], axis=0).argmax()], kind="stable")]
    return [int(member) for member in run]


def _no_deck() -> list[int]:
    raise CastigError(
        "No beam or level chord lies across the load. Name the members along which it travels, or give the "
        "load a direction: x along springs, rx on a shaft."
    )
