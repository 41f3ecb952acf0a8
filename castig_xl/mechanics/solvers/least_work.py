"""Least work in floats: the forces q that minimise U* = ½ qᵀF q + qᵀv, subject to B q = p.

The multipliers of that problem are the displacements u, with Bᵀu = F q + v. Eliminating q leaves the
stiffness matrix B F⁻¹ Bᵀ, so no redundants need be chosen. A rigid term has F = 0. It gets a small
flexibility in the factorisation only, and refinement against the true equations removes every trace.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from castig_xl.errors import CastigError, Problem, listed
from castig_xl.mechanics.algebra.floats import FLOATS
from castig_xl.mechanics.solvers.factorisation import factorise
from castig_xl.mechanics.solvers.mixed_system import MixedSystem
from castig_xl.mechanics.solvers.stability import refuse_mechanism
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.response import Residuals, Response
from castig_xl.mechanics.system.structure import Blocks, Structure, block_entries, with_own_flexibility
from castig_xl.model.arrays import Array

# Loads and deformations to approximate forces and displacements.
Step = Callable[[Array, Array], tuple[Array, Array]]
EPSILON = float(np.finfo(float).eps)
# Relative errors. Refinement stops at SETTLED, the stiffness matrix is given up above ACCEPTABLE, the user is
# warned from INEXACT, and no answer is given from WORTHLESS.
SETTLED, ACCEPTABLE, INEXACT, WORTHLESS = 1e-14, 1e-11, 1e-7, 1e-2
# A relative gap that refinement cannot close, because the member that should yield is rigid.
UNCLOSED = 1e-9
# Refinement goes on only while each round leaves less than this much of the residual.
PROGRESS = 0.7
# Bounds on the softest mode's stiffness, relative to that of the nodes it moves.
WELL_CONDITIONED, NEARLY_SINGULAR = 1e-5, 1e-13
MOST_REFINEMENTS = 40


@dataclass(frozen=True)
class _Trial:
    forces: Array
    movements: Array
    equilibrium: float
    gaps: Array  # relative residual of each unknown's compatibility equation
    change: float  # relative size of the last correction to the movements

    @property
    def residual(self) -> float:
        worst = np.max([self.equilibrium, self.change, self.gaps.max(initial=0)])
        return float(worst) if np.isfinite(worst) else np.inf


class LeastWorkSolver:
    """Factorises once, on creation. `extra` adds to each unknown's own flexibility."""

    def __init__(self, structure: Structure, extra: Array | None = None) -> None:
        self.structure, self._statics = structure, structure.statics
        statics = structure.statics
        self._blocks = structure.flexibility
        if extra is not None:
            self._blocks = with_own_flexibility(self._blocks, extra)
        self._equilibrium, self._compatibility = statics.free_matrix, statics.free_matrix.T
        self._flexibility = FLOATS.matrix(block_entries(self._blocks, statics.count))
        self._own = self._flexibility.diagonal() * statics.force_lever**2
        flexible = self._own[self._own > 0]
        self._extremes = (flexible.min(), flexible.max()) if len(flexible) else (1.0, 1.0)
        self._rigid = bool(structure.rigid.any())
        self._softness = 0.0
        if self._rigid:
            self._limit = FLOATS.matrix(block_entries(structure.limit_flexibility, statics.count))
            own_limit = self._limit.diagonal() * statics.force_lever**2
            self._limit_size = float(own_limit.max()) or 1.0
            self._softness = 1e-6 * (float(np.median(flexible)) if len(flexible) else 1.0) / self._limit_size
        self._softest = 0.0
        with np.errstate(all="ignore"):
            self._quick = self._stiffness_step() if statics.degree >= 0 else None
        if self._quick is None:
            refuse_mechanism(structure)

    def _softened(self, softness: float) -> list[Blocks]:
        if not self._rigid:
            return self._blocks
        pairs = zip(self._blocks, self.structure.limit_flexibility, strict=True)
        return [Blocks(real.unknowns, real.values + softness * limit.values) for real, limit in pairs]

    def _stiffness_step(self) -> Step | None:
        """None for a structure that may be a mechanism, or that stiffness equations would solve badly."""
        statics, equilibrium, compatibility = self._statics, self._equilibrium, self._compatibility
        inverses = (Blocks(b.unknowns, _inverted(b.values)) for b in self._softened(self._softness))
        try:
            rigidity = FLOATS.matrix(block_entries(inverses, statics.count))
        except np.linalg.LinAlgError:
            return None
        stiffness = equilibrium @ rigidity @ compatibility
        solve = factorise(stiffness, self.structure)
        if solve is None:
            return None
        # K is singular exactly when B lacks rank, and one step of inverse iteration finds its softest mode.
        groups = statics.free_rows // 3
        weight = np.bincount(groups, stiffness.diagonal())[groups]
        mode = solve(np.sqrt(weight) * np.sin(np.arange(1, len(weight) + 1.0) ** 2))
        strain = compatibility @ mode
        # Sums, because a long dot product wakes BLAS's threads, which then spin through the whole solve.
        energy, size = (strain * (rigidity @ strain)).sum(), (mode**2 * weight).sum()
        self._softest = float(energy / size) if len(weight) else 1.0
        if not self._softest > NEARLY_SINGULAR:
            return None

        def step(loads: Array, deformations: Array) -> tuple[Array, Array]:
            movements = solve(loads + equilibrium @ (rigidity @ deformations))
            return rigidity @ (compatibility @ movements - deformations), movements

        return step

    @cached_property
    def _careful_softness(self) -> float:
        return 1e-12 * self._extremes[0] / self._limit_size if self._rigid else 0.0

    @cached_property
    def _careful(self) -> Step:
        """Forces and displacements solved together, which survives great contrasts of stiffness."""
        statics = self._statics
        flexibility = block_entries(self._softened(self._careful_softness), statics.count)
        # Small flexibilities make the pivots come from the equilibrium equations, as in the force method.
        typical = 1e3 * self._extremes[1]
        try:
            solve = MixedSystem(statics, flexibility).factorised(flexibility.values, typical)
        except RuntimeError:
            raise _hopeless() from None

        def step(loads: Array, deformations: Array) -> tuple[Array, Array]:
            both = solve(np.concatenate([deformations, loads]))
            return both[: statics.count], both[statics.count :]

        return step

    def respond(self, action: Action, deformations: Array | None = None) -> Response:
        loads = action.free_loads
        deformations = action.deformations if deformations is None else deformations
        with np.errstate(all="ignore"):
            step, softness = self._quick, self._softness
            trial = self._refined(step, loads, deformations) if step else None
            if step is None or trial is None or trial.residual > ACCEPTABLE:
                step, softness = self._careful, self._careful_softness
                trial = self._refined(step, loads, deformations)
            if self._rigid and trial.gaps.max(initial=0) > UNCLOSED:
                raise rigid_conflict(action, trial.gaps)
            forces = self._in_the_limit(step, softness, trial.forces, action) if self._rigid else trial.forces
            error = max(trial.residual, self._rounding_error(step, forces, trial.movements, deformations))
        if not error < WORTHLESS:
            raise _hopeless()
        statics = self._statics
        forces = _denoised(forces, 1 / statics.force_lever, self._force_floor(deformations))
        movements = _denoised(trial.movements, statics.row_lever, self._movement_floor(loads))
        checks = Residuals(trial.equilibrium, float(trial.gaps.max(initial=0)), error)
        return Response(action, forces, movements, checks, _accuracy_warnings(error))

    def compatible(self, loads: Array, deformations: Array) -> tuple[Array, Array, Array]:
        """Forces, the whole deformations and movements, which fit each other but may balance only roughly."""
        if self._quick and not self._rigid:
            forces, movements = self._quick(loads, deformations)
        else:
            trial = self._refined(self._quick, loads, deformations) if self._quick else None
            if trial is None or trial.residual > ACCEPTABLE:
                trial = self._refined(self._careful, loads, deformations)
            forces, movements = trial.forces, trial.movements
        return forces, self._flexibility @ forces + deformations, movements

    def _force_floor(self, deformations: Array) -> float:
        """Forces that are truly zero are judged against those that the deformations might have caused."""
        return _size(deformations * self._statics.force_lever) / float(self._extremes[1])

    def _movement_floor(self, loads: Array) -> float:
        return _size(loads / self._statics.row_lever) * float(self._extremes[0])

    def _refined(self, step: Step, loads: Array, deformations: Array) -> _Trial:
        statics = self._statics
        forces, movements = step(loads, deformations)
        trusted = not self._rigid and self._softest > WELL_CONDITIONED
        change, best = 0.0 if trusted else 1.0, None
        force_floor = max(self._force_floor(deformations), _size(loads / statics.row_lever))
        reach_floor = max(self._movement_floor(loads), _size(deformations * statics.force_lever))
        for _ in range(MOST_REFINEMENTS):
            unbalanced = loads - self._equilibrium @ forces
            gaps = self._flexibility @ forces + deformations - self._compatibility @ movements
            force = max(_size(forces / statics.force_lever), force_floor) or 1.0
            reach = max(_size(movements * statics.row_lever), reach_floor) or 1.0
            balance = _size(unbalanced / statics.row_lever) / force
            trial = _Trial(forces, movements, balance, np.abs(gaps * statics.force_lever) / reach, change)
            if best is not None and not trial.residual < PROGRESS * best.residual:
                return min(best, trial, key=lambda one: one.residual)
            best = trial
            if trial.residual < (10 * SETTLED if trusted else SETTLED):
                break
            more_forces, more_movements = step(unbalanced, gaps)
            forces, movements = forces + more_forces, movements + more_movements
            change = min(_size(more_movements * statics.row_lever) / reach, 0.5)
        assert best is not None
        return best

    def _in_the_limit(self, step: Step, softness: float, forces: Array, action: Action) -> Array:
        """Add the self-stress that least work would put in rigid terms if they were barely flexible."""
        lever = self._statics.force_lever
        pull = softness * (self._limit @ forces + action.limit_deformations)
        extra, movements = step(np.zeros(len(self._statics.free_rows)), pull)
        scale = max(_size(forces / lever), _size(extra / lever))
        for _ in range(MOST_REFINEMENTS):
            if _size(extra / lever) <= SETTLED * scale:
                break
            gaps = self._flexibility @ extra - self._compatibility @ movements
            more_forces, more_movements = step(-(self._equilibrium @ extra), gaps)
            extra, movements = extra + more_forces, movements + more_movements
            if _size(more_forces / lever) <= SETTLED * scale:
                break
        return np.asarray(forces + extra)

    def _rounding_error(self, step: Step, forces: Array, movements: Array, deformations: Array) -> float:
        """How far the forces shift when each deformation is off by the rounding of its end movements."""
        if self._softest > WELL_CONDITIONED:
            return 0.0
        lever = self._statics.force_lever
        noise = EPSILON * (abs(self._equilibrium).T @ np.abs(movements))
        noise *= np.sin(np.arange(1, len(noise) + 1.0) ** 2) * (self._own > 0)
        shift = step(np.zeros(len(movements)), noise)[0]
        return _size(shift / lever) / (max(_size(forces / lever), self._force_floor(deformations)) or 1.0)


def rigid_conflict(action: Action, gaps: Array) -> CastigError:
    """The error for rigid members that cannot fit: those whose `gaps` stand out."""
    structure = action.structure
    worst = np.flatnonzero(gaps > 1e-3 * gaps.max())[:50]
    names = list(dict.fromkeys(structure.unknown_owner(int(unknown)) for unknown in worst))
    cause = (
        "a temperature change, misfit or settlement strains {}, which is rigid in that sense and held, "
        "so the force would be infinite"
        if action.imposes
        else "{} are rigid along their length, held, and almost but not quite in line, so their force is "
        "all but infinite"
    )
    members = structure.model.members
    return CastigError(
        cause.format(("member " if len(names) == 1 else "members ") + listed(names))
        + ". Give the missing stiffness (a beam without an area A is rigid along its length), "
        "or free a support.",
        members.places[members.index.get(names[0], 0)],
    )


def _accuracy_warnings(error: float) -> tuple[Problem, ...]:
    if error < INEXACT:
        return ()
    return (
        Problem(
            f"The equations are ill-conditioned: trust only about {int(-np.log10(error))} significant "
            'figures. Stiffnesses or lengths differ enormously; type "rigid" in place of a huge stiffness.'
        ),
    )


def _hopeless() -> CastigError:
    return CastigError(
        "The equations are too ill-conditioned to give any reliable figure: stiffnesses, loads or lengths "
        'differ too much for the arithmetic. Check their units, and type "rigid" in place of a huge '
        "stiffness."
    )


def _inverted(blocks: Array) -> Array:
    if blocks.shape[1] == 1:
        return np.asarray(1 / blocks)
    if blocks.shape[1] > 2:
        return np.asarray(np.linalg.inv(blocks))
    a, b, c, d = blocks.reshape(-1, 4).T
    return np.asarray((np.stack([d, -b, -c, a], axis=1) / (a * d - b * c)[:, None]).reshape(-1, 2, 2))


def _size(values: Array) -> float:
    return float(np.abs(values).max(initial=0))


def _denoised(values: Array, weight: Array, floor: float) -> Array:
    """Exact zeros in place of rounding, so that a zero-force member shows as one."""
    size = np.abs(values * weight)
    return np.where(size > SETTLED * size.max(initial=floor), values, 0.0)
