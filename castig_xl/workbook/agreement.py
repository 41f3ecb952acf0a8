"""The formulas are a second solution. Where they and the solver differ, the workbook must not be live."""

from collections.abc import Iterator

import numpy as np

from castig_xl.model.units import ANGLE, ENERGY, FORCE, LENGTH, MOMENT, Dimension
from castig_xl.workbook.calculation import LiveCalculation
from castig_xl.workbook.engine.live_values import Number, value_of
from castig_xl.workbook.sheets.checks.sheet import Inaccurate
from castig_xl.workbook.sheets.equilibrium.sheet import levers
from castig_xl.workbook.sheets.forces.sheet import ForcesSheet
from castig_xl.working.naming import force_dimension, movement_dimension, question_dimension

AGREEMENT = 1e-8
# Where nothing moves, movements are judged against this share of the most that the largest force could cause.
LEAST_MOVEMENT = 1e-6


def confirm(calculation: LiveCalculation, case: str | None) -> None:
    """Raises `Inaccurate` unless every result is the solver's."""
    members = calculation.members
    length = members.structure.geometry.typical_length
    force, movement = _largest_force_and_movement(calculation.forces)
    # A small result may differ by the rounding of the largest of its kind.
    floors = {FORCE: force, MOMENT: force * length, LENGTH: movement, ANGLE: movement / length}

    def compare(found: Number, expected: float, dimension: Dimension, floor: float) -> None:
        error = abs(value_of(found) * members.size(dimension) - expected)
        # Written so that a NaN fails.
        if not error <= AGREEMENT * max(abs(expected), floor):
            raise Inaccurate

    for answer, question in zip(calculation.answers, members.model.questions, strict=True):
        dimension = question_dimension(question)
        # An energy has the dimension of a moment, but not its size.
        floor = force * movement if question.quantity.endswith("energy") else floors[dimension]
        compare(answer, members.solution.answer(question), dimension, floor)
    for found, expected, dimension in _results(calculation, case):
        compare(found, expected, dimension, floors[dimension])


def _results(calculation: LiveCalculation, case: str | None) -> Iterator[tuple[Number, float, Dimension]]:
    """Each number of the Results sheet, with the solver's in SI."""
    results, response = calculation.results, calculation.members.solution.response(case)
    for found, expected, dimension in (
        (results.reactions, response.reactions, force_dimension),
        (results.end_forces, response.end_forces, force_dimension),
        (results.displacements, response.displacements, movement_dimension),
    ):
        for where, vector in found.items():
            for axis, part in enumerate(vector):
                yield part, expected[where][axis], dimension(axis)


def _largest_force_and_movement(forces: ForcesSheet) -> tuple[float, float]:
    """In SI. The force includes what would hold an imposed deformation back."""
    members = forces.members
    lever = levers(forces.axes, members.structure.geometry.typical_length)[:, None]
    unit = np.array([members.size(force_dimension(axis)) for axis in forces.axes])[:, None]
    flexibility, imposed = forces.flexibility.value, forces.imposed.value
    locked = np.divide(imposed, flexibility, out=np.zeros(imposed.shape), where=flexibility > 0)
    force = max(
        *(members.solution.response(case).force_scale for case in forces.loading.cases),
        np.abs(locked * unit / lever).max(),
        np.abs(forces.final.column(0).value * unit / lever).max(),
    )
    to_length = members.size(ENERGY) / unit * lever
    under_largest_force = force * lever / unit * flexibility
    movement = max(
        np.abs(forces.deformations.value * to_length).max(),
        (under_largest_force * to_length).max() * LEAST_MOVEMENT,
    )
    return force, movement
