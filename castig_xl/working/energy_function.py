"""U as a function of the loads, its derivatives, and the check δ = 2U/P."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from castig_xl.mechanics.energy import mutual_energy
from castig_xl.mechanics.loading import Loading, unit_vector
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Value
from castig_xl.model.loads import INTENSITY_COUNT, TORQUE_INTENSITY, Axes, NodeLoad, PointLoad, SpreadLoad
from castig_xl.model.model import Direction, Question
from castig_xl.model.units import ENERGY, FORCE, FORCE_PER_LENGTH, NUMBER, Dimension
from castig_xl.working.naming import force_dimension, numbered_symbols, point_phrase
from castig_xl.working.table import Column, Table, in_unit

MOST_LOADS = 5


@dataclass(frozen=True)
class SingleLoad:
    """One load, as `size` times a unit of it. `question` is the movement it works through, if it has one."""

    symbol: str
    description: str
    size: Value
    dimension: Dimension
    unit_loading: Loading
    question: Question | None
    noun: str
    where: str


def single_loads(solution: Solution, case: str | None = None) -> list[SingleLoad]:
    """The case's loads one by one; empty if they are many, or the energy is not a plain quadratic in them."""
    if solution.model.members.laws or solution.response(case).action.imposes:
        return []
    if solution.structure.motions or solution.model.lacking:
        return []  # one load alone would not balance, or would store no known energy
    return separate_loads(solution, case, MOST_LOADS)


def separate_loads(solution: Solution, case: str | None, most: int) -> list[SingleLoad]:
    """The case's forces, moments and distributed loads; empty if there are more than `most`."""
    action = solution.response(case).action
    loads = list(islice(action.loading.separated(), most + 1))
    if len(loads) > most:
        return []
    found = []
    for symbol, (load, axis) in zip(numbered_symbols(solution, "P"), loads, strict=False):
        factor = action.loading.factors[load.case]
        if isinstance(load, SpreadLoad):
            found.append(_single_spread(solution, symbol, load, factor))
        else:
            assert axis is not None
            found.append(_single_force(solution, symbol, load, axis, factor, case))
    return found


def _single_force(
    solution: Solution, symbol: str, load: NodeLoad | PointLoad, axis: int, factor: Value, case: str | None
) -> SingleLoad:
    """One component of a load, taken in the sense that makes its size positive."""
    model, algebra = solution.model, solution.algebra
    size = load.force[axis] * factor
    direction = Direction(axis, -1 if algebra.floats(size) < 0 else 1)
    question: Question | None = None
    if isinstance(load, NodeLoad):
        where = model.nodes.names[load.node]
        question = Question("", "deflection", load.node, direction=direction, case=case)
    else:
        where = point_phrase(model, load.member, load.at)
        if load.axes != Axes.LOCAL:  # a question's direction is global
            question = Question("", "deflection", None, load.member, load.at, direction, case=case)
    unit = Loading.of(algebra, load._replace(force=unit_vector(direction, algebra)))
    text = f"{'moment' if axis >= 3 else 'force'} {direction} on {where}"
    noun = "applied moment" if axis >= 3 else "vertical load" if axis == 1 else "horizontal load"
    return SingleLoad(symbol, text, size * direction.sign, force_dimension(axis), unit, question, noun, where)


def _single_spread(solution: Solution, symbol: str, load: SpreadLoad, factor: Value) -> SingleLoad:
    """Its size is its greatest intensity. One that is typed in xi has only a factor."""
    algebra, owner = solution.algebra, solution.model.members.names[load.member]
    intensities = np.concatenate([load.first, load.last])
    peak = int(np.abs(algebra.floats(intensities)).argmax())
    size = -intensities[peak] if algebra.floats(intensities[peak]) < 0 else intensities[peak]
    if size == 0 or load.shapes:
        size, dimension, text = algebra.one, NUMBER, f"factor on the distributed load on {owner}"
    else:
        is_torque = peak % INTENSITY_COUNT == TORQUE_INTENSITY
        dimension, text = FORCE if is_torque else FORCE_PER_LENGTH, f"distributed load on {owner}"
    unit = Loading.of(algebra, load, factor=1 / size)
    return SingleLoad(symbol, text, size * factor, dimension, unit, None, "distributed load", owner)


@dataclass(frozen=True)
class EnergyFunction:
    """U = ½ Σ f[i, j] Pᵢ Pⱼ, so that ∂U/∂Pᵢ = Σ f[i, j] Pⱼ. Values are SI."""

    solution: Solution
    loads: tuple[SingleLoad, ...]
    flexibility: Array
    derivatives: Array

    def shown_flexibility(self, i: int, j: int) -> Value:
        units = self.solution.model.units
        per = units.of(self.loads[i].dimension).factor * units.of(self.loads[j].dimension).factor
        return in_unit(self.flexibility[i, j], units.of(ENERGY).factor / per)

    def table(self) -> Table:
        units, rows = self.solution.model.units, []
        for i, load in enumerate(self.loads):
            unit = units.of(load.dimension)
            flexibilities = [self.shown_flexibility(i, j) for j in range(len(self.loads))]
            derivative = in_unit(self.derivatives[i], units.of(ENERGY).factor / unit.factor)
            size = in_unit(load.size, unit)
            rows.append([load.symbol, load.description, size, unit.name or None, *flexibilities, derivative])
        names = (Column(f"f with {load.symbol}") for load in self.loads)
        return Table.of(
            "U as a function of the loads",
            [Column("Load"), Column("Acts as"), Column("Value"), Column("Unit"), *names, Column("∂U/∂P")],
            rows,
            notes=["U = ½ Σ f Pi Pj, so ∂U/∂Pi = Σ f Pj, the movement through which Pi works."],
        )


def energy_function(solution: Solution, case: str | None = None) -> EnergyFunction | None:
    with solution.guarded():
        loads = single_loads(solution, case)
        if not loads:
            return None
        responses = [solution.respond(load.unit_loading) for load in loads]
        flexibility = solution.algebra.zeros((len(loads), len(loads)))
        for i, j in zip(*np.triu_indices(len(loads)), strict=True):
            flexibility[i, j] = flexibility[j, i] = mutual_energy(responses[i], responses[j])
        sizes = np.array([load.size for load in loads], dtype=flexibility.dtype)
        return EnergyFunction(solution, tuple(loads), flexibility, solution.algebra.tidy(flexibility @ sizes))


@dataclass(frozen=True)
class WorkCheck:
    """δ = 2U/P, for a single load. `deflection` comes from the displacements, not from the energy."""

    load: SingleLoad
    energy: Value
    from_energy: Value
    deflection: Value


def work_check(solution: Solution, case: str | None = None) -> WorkCheck | None:
    with solution.guarded():
        loads = single_loads(solution, case)
        if len(loads) != 1 or loads[0].question is None:
            return None
        energy = solution.answer(Question("", "energy", case=case))
        from_energy = solution.algebra.tidy(2 * energy / loads[0].size)
        return WorkCheck(loads[0], energy, from_energy, solution.answer(loads[0].question))
