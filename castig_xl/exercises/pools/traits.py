"""What tells one variant from another: its forces and its answers, however its parameters give them."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from castig_xl.errors import CastigError
from castig_xl.exercises.authoring.draws import drawn_number
from castig_xl.exercises.authoring.exercise import Exercise
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.scheme.derivation import MOST_REDUNDANTS, Derivation
from castig_xl.exercises.scheme.items import GAUSS
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.exercises.variants import scheme_of
from castig_xl.model.arrays import Array

# Sizes are compared in bands of about 0.1%. The edges are irrational, so round numbers do not land on one.
_BANDS, _EDGE = math.exp(7), 1 / math.pi
_FIXED_X = math.sqrt(0.5)
_NEGLIGIBLE = math.exp(-20)
# Chosen so that practice has from a fifth to about two fifths of each exercise in the library.
_SALT = 75


class Traits(NamedTuple):
    """Hashes, spread evenly from 0 to 1. An exercise that does not `vary` has no other variant."""

    forces: float
    answers: float
    vary: bool = True


def traits_of(exercise: Exercise, seed: int) -> Traits:
    """The same for a copy with another title, prompt, steps or weights, or with an idle parameter."""
    scheme = scheme_of(instance_of(exercise, seed), None)
    results = (item for item in scheme.items.values() if item.step.kind in (StepKind.ANSWER, StepKind.TYPED))
    answers = [float(np.abs(item.truth).max()) for item in results if not item.is_zero]
    forces = list(_forces(scheme.working)) if scheme.working else []
    largest = max(forces, default=0)
    return Traits(
        _hashed(size for size in forces if size > _NEGLIGIBLE * largest),
        _hashed(answers),
        any(parameter.varies for parameter in exercise.parameters),
    )


def _forces(working: Derivation) -> Iterator[float]:
    """The size of each. Those of the released structure owe nothing to stiffness."""
    solution = working.solution
    for case, column in working.forces.items():
        forces = {row: item.truth for row, item in column.items.items()}
        if 0 < solution.degree <= MOST_REDUNDANTS:
            # An exercise that releases nothing may have a Redundants table that could not be released.
            with suppress(CastigError), solution.guarded():
                released = solution.released().carrying(solution.response(case).action)
                forces = {row: row.force_under(released) for row in column.items}
        yield from (_size_of_formula(row, force) for row, force in forces.items())


def _size_of_formula(row: Stretch, force: Array) -> float:
    """At one fixed x, since members of different lengths may have the same formula, and the same key."""
    if not isinstance(row, Varying):
        return abs(float(force[0, 0]))
    x, values = (each[0, :GAUSS] for each in np.broadcast_arrays(row.x, force))
    return abs(float(Polynomial.fit(x, values, 3)(_FIXED_X)))


def _hashed(sizes: Iterable[float]) -> float:
    bands = {math.floor(math.log(size) * _BANDS + _EDGE) for size in sizes if 0 < size < math.inf}
    return drawn_number("pool", _SALT, *sorted(bands)) / 2**256
