"""The Python API: a worksheet in, answers and working out, in the model's own units."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Value
from castig_xl.model.model import COMPONENTS, Question
from castig_xl.model.units import ENERGY, LENGTH, Dimension, Unit
from castig_xl.reading import (
    case_name,
    member_index,
    node_index,
    read_component,
    read_direction,
    read_file,
    read_model,
    read_position,
    read_unit,
    sheets_of,
)
from castig_xl.reading.vocabulary.words import reaction_as_rotation
from castig_xl.working import notes
from castig_xl.working.deflection import deflection_working
from castig_xl.working.energy import energy_working
from castig_xl.working.naming import force_dimension, question_dimension
from castig_xl.working.redundants import redundant_working
from castig_xl.working.results import flexibility_between
from castig_xl.working.table import Table, in_unit

Name = str | int | float
Position = str | float


def solve(
    worksheet: str | os.PathLike[str] | Sequence[Sequence[Any]], parameters: Mapping[str, Any] | None = None
) -> Analysis:
    """Solve a file, or rows of cells. `parameters` gives symbols values, over the Parameters table's."""
    sheets = read_file(Path(worksheet)) if isinstance(worksheet, str | os.PathLike) else sheets_of(worksheet)
    return Analysis(Solution(read_model(sheets, parameters=parameters)))


class Analysis:
    """A solved worksheet. A value is a float or, where symbols remain, a SymPy expression.

    `solution` and the methods `point`, `result_unit` and `value` serve the rest of the package, and are
    not part of the public API.
    """

    def __init__(self, solution: Solution) -> None:
        self.solution = solution

    @property
    def indeterminacy(self) -> int:
        return self.solution.degree

    @property
    def answers(self) -> dict[str, Value]:
        """The Find table's answers, by name."""
        return {question.name: self.value(question) for question in self.solution.model.questions}

    @property
    def warnings(self) -> list[str]:
        return [str(warning) for warning in self.solution.warnings()]

    @property
    def notes(self) -> list[str]:
        """The units, neglected terms, assumptions and checks."""
        return notes.model_notes(self.solution, self.solution.shown_case())

    def deflection(
        self, node: Name, direction: str, load_case: str | None = None, unit: str | None = None
    ) -> Value:
        return self.value(self.point(node, direction, load_case), unit)

    def deflection_at(
        self,
        member: Name,
        at: Position,
        direction: str,
        load_case: str | None = None,
        unit: str | None = None,
    ) -> Value:
        return self.value(self.point(member, direction, load_case, at), unit)

    def reaction(
        self, node: Name, direction: str, load_case: str | None = None, unit: str | None = None
    ) -> Value:
        model = self.solution.model
        where, sense = node_index(model, node), read_direction(direction)
        if not model.space and (fault := reaction_as_rotation(direction)):
            raise CastigError(fault)
        return self.value(
            Question("", "reaction", where, direction=sense, case=case_name(model, load_case)), unit
        )

    def force(
        self,
        member: Name,
        quantity: str = "N",
        at: Position = 0,
        load_case: str | None = None,
        unit: str | None = None,
    ) -> Value:
        model = self.solution.model
        index, component = member_index(model, member), COMPONENTS[read_component(quantity)]
        position = read_position(model, at, index) if at != 0 else 0 * self.solution.algebra.one
        return self.value(
            Question("", component, member=index, at=position, case=case_name(model, load_case)), unit
        )

    def energy(
        self, member: Name | None = None, load_case: str | None = None, unit: str | None = None
    ) -> Value:
        return self._energy("energy", member, load_case, unit)

    def complementary_energy(
        self, member: Name | None = None, load_case: str | None = None, unit: str | None = None
    ) -> Value:
        return self._energy("complementary energy", member, load_case, unit)

    def redundants(self, load_case: str | None = None) -> dict[str, Value]:
        working = redundant_working(self.solution, case_name(self.solution.model, load_case))
        return {row[1]: _plain(row[2]) for row in working.values_table().rows}

    def flexibility_matrix(self, points: Sequence[Sequence[Name]]) -> list[list[Value]]:
        """Movement per unit load between points, each (node, direction) or (member, at, direction)."""
        questions = []
        for point in points:
            if len(point) not in (2, 3):
                raise CastigError(
                    "A point is a node and a direction, or a member, a position and a direction."
                )
            questions.append(
                self.point(point[0], str(point[-1]), None, point[1] if len(point) == 3 else None)
            )
        matrix, units = flexibility_between(self.solution, questions), self.solution.model.units
        moves = [units.of(question_dimension(question)).factor for question in questions]
        loads = [units.of(force_dimension(q.direction.axis if q.direction else 0)).factor for q in questions]
        return [
            [_plain(in_unit(value, move / load)) for value, load in zip(row, loads, strict=True)]
            for row, move in zip(matrix, moves, strict=True)
        ]

    def energy_table(self, load_case: str | None = None, unit: str | None = None) -> Table:
        working = energy_working(self.solution, case_name(self.solution.model, load_case))
        return working.table(self.result_unit(ENERGY, unit))

    def deflection_table(
        self,
        node: Name,
        direction: str,
        load_case: str | None = None,
        unit: str | None = None,
        at: Position | None = None,
    ) -> Table:
        """With `at`, the first argument names a member."""
        question = self.point(node, direction, load_case, at)
        return deflection_working(self.solution, question).table(
            self.result_unit(question_dimension(question), unit)
        )

    def compatibility_table(self, load_case: str | None = None) -> Table:
        return redundant_working(
            self.solution, case_name(self.solution.model, load_case)
        ).compatibility_table()

    def to_json(self, load_case: str | None = None) -> dict[str, Any]:
        """What `castig solve --json` prints, in SI."""
        from castig_xl.working.json_result import solution_json

        return solution_json(self.solution, case_name(self.solution.model, load_case))

    def point(
        self, name: Name, direction: str, load_case: str | None = None, at: Position | None = None
    ) -> Question:
        """The question for the deflection of a node or, with `at`, of a point on a member."""
        model = self.solution.model
        sense, case = read_direction(direction), case_name(model, load_case)
        if at is None:
            return Question("", "deflection", node_index(model, name), direction=sense, case=case)
        member = member_index(model, name)
        return Question("", "deflection", None, member, read_position(model, at, member), sense, case=case)

    def result_unit(self, dimension: Dimension, unit: str | None) -> Unit:
        units = self.solution.model.units
        if unit is None:
            return units.of(dimension)
        wanted = read_unit(unit, dimension)
        if not units.given and (dimension.length or dimension.force):
            raise CastigError(
                f'The model has no units, so its results cannot be given in "{unit}". Leave the unit blank, '
                f"or put units in the headers, as in x [{'m' if dimension != LENGTH else unit}]."
            )
        return wanted

    def value(self, question: Question, unit: str | None = None) -> Value:
        return _plain(
            in_unit(self.solution.answer(question), self.result_unit(question_dimension(question), unit))
        )

    def _energy(self, quantity: str, member: Name | None, load_case: str | None, unit: str | None) -> Value:
        model = self.solution.model
        index = None if member is None else member_index(model, member)
        return self.value(Question("", quantity, member=index, case=case_name(model, load_case)), unit)


def _plain(value: Value) -> Value:
    return value if isinstance(value, float) or value.free_symbols else float(value)
