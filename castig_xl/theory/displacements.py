"""Castigliano's first theorem, Fᵢ = ∂U/∂δᵢ: for a typed U, and for displacements imposed on a model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from castig_xl.api import Analysis
from castig_xl.errors import CastigError, Place
from castig_xl.mechanics.loading import Loading, support_movement, unit_vector
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Value
from castig_xl.model.expression import exact_symbol, symbol
from castig_xl.model.model import Direction, Model, Supports
from castig_xl.model.units import ANGLE, ENERGY, FORCE, LENGTH, MOMENT, NUMBER, Unit
from castig_xl.reading import case_name, is_blank, read_quantity
from castig_xl.reading.values.bounds import check_bounds
from castig_xl.theory.calculation import Results
from castig_xl.theory.derivative import derivative
from castig_xl.theory.inputs import Inputs
from castig_xl.theory.ranges import Given, Names, Parameters, blamed_on, names_of, rows_of
from castig_xl.working.table import Column, Table, in_unit, number_text

_HEADERS = ("symbol", "at", "displacement", "in", "force = ∂U/∂d", "value", "unit")
# A stiffness below this share of those on the diagonal is only rounding.
_ROUNDING = 1e-12


def first_theorem(
    energy: Given, displacements: Names, parameters: Parameters = None, unit: str | None = None
) -> Results:
    """The force along each of the `displacements` in which `energy` is written.

    `parameters` may give values to the displacements too.
    """
    names = names_of("displacements", displacements)
    if not names:
        raise CastigError('displacements: none is named. Name those in the energy, as in "u, v".')
    inputs = Inputs(parameters, names, (LENGTH, NUMBER))
    stored = inputs.read("energy", energy, ENERGY, loaded=True)
    for name in names:
        if name not in stored.symbols:
            raise CastigError(f"energy: it does not depend on {name}. Write U in the displacements named.")
    settings = {name: inputs.value_of(name) for name in names}
    with inputs.settled() as work:
        kinds = {name: MOMENT if inputs.dimension(symbol(name)) == NUMBER else FORCE for name in names}
        units = work.units(kinds.values(), unit)
        return work.results(
            (name, derivative(stored, name).substitute(settings), units[kinds[name]]) for name in names
        )


@dataclass(frozen=True)
class Imposed:
    """U = ½ δᵀ `stiffness` δ, in the model's own units. `forces` and `energy` need a value for each δ."""

    stiffness: list[list[Value]]
    forces: list[Value] | None
    energy: Value | None
    table: Table


class _Point(NamedTuple):
    node: int
    direction: Direction
    movement: Value | None  # in SI


class _PointUnits(NamedTuple):
    movement: Unit
    force: Unit


def imposed_displacements(
    analysis: Analysis, points: Sequence[Sequence[Given]] | None = None, load_case: str | None = None
) -> Imposed:
    """U in the displacements of `points`, and the forces that impose them, with no other load acting.

    A point is a node, a direction and optionally its displacement, which is otherwise the one in Loads.
    Without `points`, they are all those that Loads moves.
    """
    solution, model = analysis.solution, analysis.solution.model
    if model.members.laws:
        raise CastigError(
            "U is written out in displacements only for a linear model. For one with a law, hold the node, "
            "move it with dx or dy in Loads, and ask for its reaction."
        )
    with solution.guarded():
        chosen = _points(analysis, points, load_case)
        stiffness = _stiffness(solution, chosen)
        units = [_units_of(model, point.direction) for point in chosen]
        for i, j in np.ndindex(stiffness.shape):
            value = in_unit(stiffness[i, j], units[i].force.factor / units[j].movement.factor)
            stiffness[i, j] = solution.algebra.tidy(value)
        movements = [
            in_unit(point.movement, unit.movement) for point, unit in zip(chosen, units, strict=True)
        ]
        forces, energy = _forces_and_energy(solution, stiffness, movements)
        *slopes, quadratic = _written_out(solution, stiffness)
        matrix = [[_tidied(solution, value) for value in row] for row in stiffness]
    rows = [
        [
            f"d{k + 1}",
            _point_text(model, point),
            movements[k],
            (units[k].movement.name or None) if model.units.given else None,
            slopes[k],
            forces[k] if forces else None,
            units[k].force.name or None,
        ]
        for k, point in enumerate(chosen)
    ]
    footer = [["U", None, None, None, quadratic, energy, model.units.of(ENERGY).name or None]]
    return Imposed(
        matrix, forces, energy, Table.of("First theorem", list(map(Column, _HEADERS)), rows, footer)
    )


def _units_of(model: Model, direction: Direction) -> _PointUnits:
    if direction.axis > 2:
        return _PointUnits(model.units.of(ANGLE), model.units.of(MOMENT))
    return _PointUnits(model.units.of(LENGTH), model.units.of(FORCE))


def _point_text(model: Model, point: _Point) -> str:
    text = f"{model.nodes.names[point.node]} {point.direction}"
    inclined = model.supports.node[model.supports.angle != 0]
    return f"{text} of its support" if point.node in inclined else text


def _forces_and_energy(
    solution: Solution, stiffness: Array, movements: list[Value | None]
) -> tuple[list[Value] | None, Value | None]:
    if any(movement is None for movement in movements):
        return None, None
    forces = stiffness @ np.array(movements, dtype=object)
    return [_tidied(solution, force) for force in forces], _tidied(solution, forces @ movements / 2)


def _points(analysis: Analysis, given: Sequence[Sequence[Given]] | None, case: str | None) -> list[_Point]:
    moved = _moved_by_loads(analysis.solution, case)
    points: list[_Point] = []
    for number, row in enumerate(rows_of(given), 1):
        if not all(map(is_blank, row)):
            with blamed_on(f"points, row {number}"):
                points.append(_typed_point(analysis, row, moved, points))
    if points:
        return points
    if not (moved != 0).any():
        raise CastigError(
            "The model imposes no displacement. Give points, a row each of node and direction, or move a "
            "support with dx or dy in Loads."
        )
    return [_Point(int(n), Direction(int(axis)), moved[n, axis]) for n, axis in np.argwhere(moved != 0)]


def _moved_by_loads(solution: Solution, case: str | None) -> Array:
    """By node and direction."""
    model, algebra = solution.model, solution.algebra
    loading = Loading.of_case(model.loads, case_name(model, case), algebra)
    return loading.support_movements(algebra.zeros((len(model.nodes.names), 6)))


def _typed_point(analysis: Analysis, row: list[Given], moved: Array, earlier: list[_Point]) -> _Point:
    if len(row) not in (2, 3) or is_blank(row[0]) or is_blank(row[1]):
        raise CastigError("give a node, a direction and optionally a displacement.")
    question = analysis.point(row[0], str(row[1]))
    analysis.solution.unit_action(question)  # refuses a direction that is not part of the model
    node, direction = question.node, question.direction
    assert node is not None and direction is not None
    if (node, direction.axis) in [(point.node, point.direction.axis) for point in earlier]:
        raise CastigError("this direction of the node is listed twice. Keep one row.")
    if len(row) == 3 and not is_blank(row[2]):
        return _Point(node, direction, _movement(analysis.solution.model, row[2], direction))
    imposed = moved[node, direction.axis] * direction.sign
    return _Point(node, direction, None if imposed == 0 else imposed)


def _movement(model: Model, cell: Given, direction: Direction) -> Value:
    dimension = ANGLE if direction.axis > 2 else LENGTH
    quantity = read_quantity(cell, dimension, model.parameters)
    if quantity.unit and dimension == LENGTH and not model.units.given:
        raise CastigError("the model has no units, so the displacement cannot have one. Give a plain number.")
    if model.units.given and not quantity.value.symbols.isdisjoint(model.parameters):
        raise CastigError(
            "with units, a displacement here cannot use Parameters. Type its value, as in 2 mm."
        )
    value = quantity.in_si(model.units.of(dimension)).substitute(model.parameters)
    check_bounds(value, str(cell))
    return value.exact() if model.exact or value.symbols else float(value.evaluate())


def _stiffness(solution: Solution, points: Sequence[_Point]) -> Array:
    """With every point held, column j is the reactions when point j alone moves by 1.

    Unlike the inverse of the flexibility matrix, this serves directions that a support holds already.
    """
    algebra = solution.algebra
    supports, springs = _holding(solution, points)
    held = Solution(replace(solution.model, supports=supports, redundants=(), questions=()))
    stiffness = algebra.zeros((len(points), len(points)))
    for j, point in enumerate(points):
        loading = support_movement(point.node, unit_vector(point.direction, algebra), algebra)
        with blamed_on(f"Moving d{j + 1} alone"):
            reactions = held.respond(loading).local_reactions
        stiffness[:, j] = [reactions[p.node, p.direction.axis] * p.direction.sign for p in points]
        stiffness[j, j] += springs[j]
    if not algebra.exact:
        scale = np.sqrt(np.abs(stiffness.diagonal()))
        stiffness[np.abs(stiffness) < _ROUNDING * np.outer(scale, scale)] = 0
    return stiffness


def _holding(solution: Solution, points: Sequence[_Point]) -> tuple[Supports, list[Value]]:
    """The supports with each point held as well, and the stiffness of any spring that this replaces."""
    old, zeros = solution.model.supports, solution.algebra.zeros
    added = sorted({point.node for point in points} - set(old.node.tolist()))
    supports = Supports(
        np.concatenate([old.node, np.array(added, dtype=np.intp)]),
        np.concatenate([old.held, np.zeros((len(added), 6), dtype=bool)]),
        np.concatenate([old.stiffness, zeros((len(added), 6))]),
        np.concatenate([old.angle, zeros(len(added))]),
        [*old.places, *[Place("points")] * len(added)],
    )
    springs = []
    for point in points:
        cell = supports.node.tolist().index(point.node), point.direction.axis
        springs.append(supports.stiffness[cell])
        supports.held[cell], supports.stiffness[cell] = True, 0 * solution.algebra.one
    return supports, springs


def _tidied(solution: Solution, value: Value) -> Value:
    if solution.model.exact:
        value = solution.algebra.tidy(value)
    return value if getattr(value, "free_symbols", None) else float(value) + 0.0


def _written_out(solution: Solution, stiffness: Array) -> list[Value]:
    """Each ∂U/∂d and then U: closed forms for a model that has them, or else text."""
    count = len(stiffness)
    names = [f"d{k + 1}" for k in range(count)]
    # In U, a term off the diagonal stands for its mirror image too, and so is not halved.
    divisors = {(i, j): 2 if i == j else 1 for i in range(count) for j in range(i, count)}
    if solution.model.exact:
        taken = {each.name for value in stiffness.flat for each in value.free_symbols}
        if clashes := taken.intersection(names):
            raise CastigError(
                f"{min(clashes)} names a displacement here, and a symbol in the model. Rename the symbol."
            )
        d = np.array([exact_symbol(name) for name in names])
        return [*(stiffness @ d), sum(stiffness[i, j] * d[i] * d[j] / divisors[i, j] for i, j in divisors)]
    halved = [stiffness[i, j] / divisors[i, j] for i, j in divisors]
    products = [f"{names[i]}**2" if i == j else f"{names[i]}*{names[j]}" for i, j in divisors]
    return [*(_sum_text(row, names) for row in stiffness), _sum_text(halved, products)]


def _sum_text(coefficients: Sequence[float], products: Sequence[str]) -> str:
    terms = [
        f"{number_text(k, 10)}*{product}" for k, product in zip(coefficients, products, strict=True) if k
    ]
    return " + ".join(terms).replace("+ -", "- ") or "0"
