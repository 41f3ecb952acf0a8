"""Least work by iteration, for bars and springs whose elongation is a rising function of their force."""

from functools import lru_cache

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.member.basic_forces import AXIAL
from castig_xl.mechanics.solvers.least_work import LeastWorkSolver
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import Structure, block_entries
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression
from castig_xl.model.units import FORCE

MOST_ITERATIONS = 200


@lru_cache(maxsize=256)
def _range_of(law: Expression) -> float:
    """The force up to which a law is finite and does not fall."""
    forces = np.logspace(-15, 18, 3301)
    for _ in range(4):
        values = law.evaluate({"F": forces}) + 0 * forces
        with np.errstate(invalid="ignore"):
            sound = (values[1:] < 1e150) & (values[1:] >= values[:-1] * (1 - 1e-9) - 1e-15)
        if sound.all():
            return float(forces[-1])
        last = int(sound.argmin())
        forces = np.linspace(forces[max(last - 1, 0)], forces[last + 1], 200)
    return float(forces[0])


class _Laws:
    """Every law at once. Past its range a law goes on as a straight line, so that iteration can return."""

    def __init__(self, structure: Structure) -> None:
        laws = [structure.model.members.laws[int(member)] for member in structure.nonlinear]
        self.unknowns = structure.statics.unknown[structure.nonlinear, AXIAL]
        self.ranges = np.array([_range_of(law) for law in laws])
        self._groups: dict[Expression, list[int]] = {}
        for k, law in enumerate(laws):
            self._groups.setdefault(law, []).append(k)

    def __call__(self, forces: Array) -> Array:
        size = np.abs(forces)
        inside, values = np.minimum(size, self.ranges), np.zeros(len(forces))
        for law, rows in self._groups.items():
            values[rows] = law.evaluate({"F": inside[rows]})
        values = values * (1 + 1e3 * (size - inside) / self.ranges)
        return np.asarray(np.where(size > 0, np.sign(forces) * values, 0.0))

    def slopes(self, forces: Array, scale: float) -> Array:
        """Tangent flexibilities, kept off zero and infinity."""
        size = np.maximum(np.abs(forces), 1e-9 * scale)
        nudge = 1e-6 * np.minimum(size, np.abs(self.ranges - size) + 1e-7 * size)
        slopes = (self(size + nudge) - self(size - nudge)) / (2 * nudge)
        top = np.minimum(np.abs(forces).max() or scale, self.ranges / 2)
        return np.asarray(np.maximum(slopes, 1e-8 * self(top) / top))


def tangent_system(structure: Structure, forces: Array | None = None) -> LeastWorkSolver:
    """The linear structure that the nonlinear one resembles at these unknown forces."""
    laws = _Laws(structure)
    current = np.zeros(len(laws.unknowns)) if forces is None else forces[laws.unknowns]
    if not current.any():
        current = np.minimum(1.0, laws.ranges / 2)
    extra = np.zeros(structure.statics.count)
    extra[laws.unknowns] = laws.slopes(current, float(np.abs(current).max()))
    return LeastWorkSolver(structure, extra)


def least_complementary_work(structure: Structure, action: Action) -> Response:
    """Newton's method on U*, which is convex for rising laws, with an exact line search."""
    from scipy.optimize import brentq

    statics, laws = structure.statics, _Laws(structure)
    flexibility = structure.algebra.matrix(block_entries(structure.flexibility, statics.count))
    rows = laws.unknowns

    def deformations(forces: Array) -> Array:
        result = flexibility @ forces + action.deformations
        result[rows] += laws(forces[rows])
        return np.asarray(result)

    def downhill(fraction: float, forces: Array, change: Array, fitted: Array) -> float:
        return float(change @ (deformations(forces + fraction * change) - fitted))

    forces = tangent_system(structure).respond(action).unknowns
    for _ in range(MOST_ITERATIONS):
        scale = float(np.abs(forces / statics.force_lever).max()) or 1.0
        extra, offset = np.zeros(statics.count), action.deformations.copy()
        extra[rows] = laws.slopes(forces[rows], scale)
        offset[rows] += laws(forces[rows]) - extra[rows] * forces[rows]
        response = LeastWorkSolver(structure, extra).respond(action, offset)
        change, fitted = response.unknowns - forces, statics.free_matrix.T @ response.movements
        gaps = (deformations(response.unknowns) - fitted)[rows]
        reach = max(np.abs(laws(forces[rows])).max(), np.abs(fitted * statics.force_lever).max())
        step = np.abs(change / statics.force_lever).max() / scale
        if step < 1e-13 or (step < 1e-7 and np.abs(gaps).max() <= 1e-13 * reach):
            _refuse_beyond_range(structure, laws, response.unknowns[rows])
            return response
        line = (forces, change, fitted)
        bracketed = downhill(0, *line) < 0 < downhill(4, *line)
        forces = forces + change * (brentq(downhill, 0, 4, line, disp=False) if bracketed else 1)
    _refuse_beyond_range(structure, laws, forces[rows])
    member = int(structure.nonlinear[np.abs(gaps).argmax()])
    raise CastigError(
        f"least complementary work did not converge in {MOST_ITERATIONS} iterations; the law of member "
        f"{structure.model.members.names[member]} fits worst. A law must rise smoothly from zero.",
        structure.model.members.places[member],
    )


def _refuse_beyond_range(structure: Structure, laws: _Laws, forces: Array) -> None:
    unit = structure.model.units.of(FORCE)
    for k in np.flatnonzero(np.abs(forces) > laws.ranges)[:1]:
        member = int(structure.nonlinear[k])
        limit = f"{laws.ranges[k] / float(unit.factor):.4g} {unit.name}".strip()
        raise CastigError(
            f"member {structure.model.members.names[member]} would have to carry more than {limit}, "
            "where its law stops rising. Reduce the load, or give a law that rises further.",
            structure.model.members.places[member],
        )
