"""Rayleigh's quotient: twice a shape's strain energy over ∫ -N slope² ds is at least the buckling factor.

Each trial shape is the structure's deflection under the couples that the thrust exerts on an earlier one,
so it fits the supports and joints, and costs one back-substitution. The best blend of the last few is kept.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from castig_xl.mechanics.buckling.bending import Bending, GeneralBending, PlainBending
from castig_xl.mechanics.buckling.thrust import Thrust
from castig_xl.mechanics.solvers.least_work import LeastWorkSolver
from castig_xl.model.arrays import Array

# The most trials for a model of up to so many members, which keeps the check a small part of a solve.
TRIALS = {500: 60, 2000: 20, 5000: 8, 50_000: 3, np.inf: 2}
# A shape has settled when one more trial would change it by this share.
SETTLED = 1e-3
# Slopes this small beside those that caused them are rounding: the structure is rigid.
UNMOVED = 1e-7


class Bound(NamedTuple):
    """The buckling factor is at most `factor`, in a shape in which `member` is the chief to give way."""

    factor: float
    member: int


NO_BOUND = Bound(np.inf, 0)


@dataclass(frozen=True)
class _Shape:
    forces: Array
    strains: Array
    slopes: Array

    def energy(self, other: "_Shape") -> float:
        return float(np.einsum("i,i", self.forces, other.strains))

    def plus(self, factor: float, other: "_Shape") -> "_Shape":
        # With the product first, NumPy adds into its memory.
        return _Shape(
            other.forces * float(factor) + self.forces,
            other.strains * float(factor) + self.strains,
            other.slopes * float(factor) + self.slopes,
        )


def rayleigh_bound(solver: LeastWorkSolver, plain: Thrust, general: Thrust) -> Bound:
    trials = _Trials(solver, plain, general)
    first = trials.first_slopes()
    shape, step = trials.deflected(first), None
    size = np.abs(trials.weights)
    if not (size * shape.slopes**2).sum() > UNMOVED**2 * (size * first**2).sum() or shape.energy(shape) <= 0:
        return NO_BOUND
    members = len(solver.structure.model.members.names)
    count = next(count for most, count in TRIALS.items() if members <= most)
    for _ in range(count - 1):
        after, energy = trials.deflected(shape.slopes), shape.energy(shape)
        change = after.plus(-shape.energy(after) / energy, shape)
        if not change.energy(change) > SETTLED**2 * after.energy(after) > 0:
            break
        shares = _best_blend([shape, change, step] if step else [shape, change], trials.weights)
        step = change.plus(shares[2] / shares[1], step) if step else change
        shape = shape.plus(shares[1] / shares[0], step)
    work = trials.work_by_member(shape.slopes)
    if not work.sum() > 0:
        return NO_BOUND
    return Bound(shape.energy(shape) / float(work.sum()), int(work.argmax()))


def _best_blend(shapes: list[_Shape], weights: Array) -> Array:
    """The shares of these shapes that do most work for a unit of energy: Ritz's method."""
    energy, work = np.zeros((2, len(shapes), len(shapes)))
    for row, shape in enumerate(shapes):
        couples = weights * shape.slopes
        for column, other in enumerate(shapes[: row + 1]):
            energy[row, column] = energy[column, row] = shape.energy(other)
            work[row, column] = work[column, row] = np.einsum("i,i", couples, other.slopes)
    scale = np.abs(energy.diagonal()) ** -0.5
    sizes, axes = np.linalg.eigh(energy * np.outer(scale, scale))
    distinct = sizes > SETTLED**2
    basis = scale[:, None] * axes[:, distinct] / np.sqrt(sizes[distinct])
    return np.asarray(basis @ np.linalg.eigh(basis.T @ work @ basis)[1][:, -1])


class _Trials:
    """Slopes and `weights` are flat: every point of every plane of every member, group after group."""

    def __init__(self, solver: LeastWorkSolver, plain: Thrust, general: Thrust) -> None:
        self._solver, self._structure = solver, solver.structure
        structure, geometry = solver.structure, solver.structure.geometry
        self._planes = planes = 1 + structure.model.space
        self._groups: list[Bending] = []
        if len(plain.members):
            self._groups.append(PlainBending(structure, plain.members, plain.weights.max(axis=1) > 0))
        if len(general.members):
            self._groups.append(GeneralBending(structure, general.members))
        weights = [np.tile(thrust.weights, planes) for thrust in (plain, general) if len(thrust.members)]
        self._cuts = np.cumsum([part.size for part in weights])[:-1]
        self.weights = np.concatenate([part.ravel() for part in weights])
        # The movement of `to`, relative to `from`, that swings a chord about its z and about its y.
        self._across = np.stack([geometry.y, -geometry.z][:planes], axis=1) / geometry.chord[:, None, None]

    def _by_group(self, flat: Array) -> list[tuple[Bending, Array]]:
        parts = zip(self._groups, np.split(flat, self._cuts), strict=True)
        return [(group, part.reshape(len(group.members), self._planes, -1)) for group, part in parts]

    def first_slopes(self) -> Array:
        """A tilt of the whole, which finds sway at once, and a ripple that has some of every other mode."""
        geometry = self._structure.geometry
        tilt = np.stack([geometry.z, geometry.y][: self._planes], axis=1) @ np.array([0.7, 0.3, 1.0])
        slopes = np.random.default_rng(0).uniform(-0.5, 0.5, len(self.weights))
        for group, part in self._by_group(slopes):
            part += tilt[group.members, :, None]
        return slopes

    def work_by_member(self, slopes: Array) -> Array:
        work = np.zeros(len(self._across))
        for group, part in self._by_group(self.weights * slopes**2):
            work[group.members] = np.einsum("mpj->m", part)
        return work

    def deflected(self, slopes: Array) -> _Shape:
        statics, count = self._structure.statics, len(self._across)
        loaded = [(group, group.loaded(couples)) for group, couples in self._by_group(self.weights * slopes)]
        swings, deformations = np.zeros((count, 3)), np.zeros((count, 6))
        for group, spans in loaded:
            swings[group.members], deformations[group.members] = spans.swings, spans.deformations
        unknowns, yielded, movements = self._solver.compatible(
            self._free_loads(swings), statics.per_unknown(deformations)
        )
        basic, swings = statics.basic_forces(unknowns), self._swings(movements)
        bent = [group.bent(spans, basic[group.members], swings[group.members]) for group, spans in loaded]
        return _Shape(
            np.concatenate([unknowns, *(spans.forces.ravel() for _, spans in loaded)]),
            np.concatenate([yielded, *(strains.ravel() for strains, _ in bent)]),
            np.concatenate([slopes.ravel() for _, slopes in bent]),
        )

    def _free_loads(self, swings: Array) -> Array:
        """The transpose of `_swings`."""
        structure, freedoms = self._structure, self._structure.statics.freedoms
        members, count = structure.model.members, len(freedoms.free)
        forces = np.einsum("mp,mpa->am", swings[:, : self._planes], self._across)
        loads = np.zeros((count, 6))
        for axis, force in enumerate(forces):
            loads[:, axis] = np.bincount(members.end, force, count) - np.bincount(members.start, force, count)
        arcs = structure.geometry.curved
        np.add.at(loads[:, 3:], members.end[arcs], swings[arcs, 2:] * structure.geometry.x[arcs])
        loads = freedoms.within_model(freedoms.turned(np.arange(count), loads))
        return np.asarray(loads.ravel()[structure.statics.free_rows])

    def _swings(self, movements: Array) -> Array:
        structure, freedoms = self._structure, self._structure.statics.freedoms
        members, arcs = structure.model.members, structure.geometry.curved
        moved = np.zeros(freedoms.free.shape)
        moved.ravel()[structure.statics.free_rows] = movements
        moved = freedoms.turned(np.arange(len(moved)), freedoms.within_model(moved), -1)
        relative = moved[:, :3].take(members.end, axis=0) - moved[:, :3].take(members.start, axis=0)
        swings = np.zeros((len(relative), 3))
        swings[:, : self._planes] = np.einsum("mpa,ma->mp", self._across, relative)
        swings[arcs, 2] = (moved[members.end[arcs], 3:] * structure.geometry.x[arcs]).sum(axis=1)
        return swings
