"""Many choices of a truss's sections at once: exact analysis in batches, and a search that breeds from them.

A bar's change of flexibility acts on the reference design as a misfit. The forces that misfits cause lie in
the states of self-stress, so each design costs only a system of one equation for each redundant.
"""

from collections.abc import Callable

import numpy as np

from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Indices
from castig_xl.model.model import N
from castig_xl.office.sizing.catalogue import SectionChoices
from castig_xl.office.sizing.limits import PASSES
from castig_xl.office.sizing.reanalysis import Reanalysis

POPULATION, ROUNDS, MOST_GENERATIONS, PATIENCE = 120, 5, 300, 30
# In multiplications: the most for one design, and for a whole search.
MOST_EACH, MOST_WORK = 1e6, 2e10


def work_per_design(solution: Solution, options: SectionChoices, cases: int) -> int:
    bars = len(options.variables.members)
    return bars * (solution.degree**2 + 2 * cases * len(solution.model.members.names))


class Batches:
    """`system` and `choice` are those of the reference design. Every sized member is a bar."""

    def __init__(self, options: SectionChoices, system: Reanalysis, choice: Indices) -> None:
        self._options, self._system = options, system
        area, compliance, weight = (
            options.of_members(each, choice)[:, None]
            for each in (options.properties["A"], options.compliance[..., N], options.member_weights)
        )
        flexibility = system.stretch / area[:, 0]
        # By bar and section: the relative change of flexibility, and the change of area as to weight.
        self._softer = options.compliance[..., N] / compliance - 1
        self._heavier = (options.member_weights / np.where(weight > 0, weight, 1) - 1) * area
        self._flexibility, self._span_stretch = flexibility, system.span_stretch / area

        solve, bars = system.factorised(flexibility), len(flexibility)
        misfits = np.zeros((system.size, bars))
        misfits[system.unknowns, np.arange(bars)] = 1
        causes = [system.loads(area[:, 0]), misfits]
        if system.weight is not None:
            causes.append(system.weight @ np.eye(bars))
        # Each cause's effect on the bars' forces and then on the limited quantities.
        self._effects = [np.vstack([x[system.unknowns], system.matrix @ x]) for x in map(solve, causes)]
        root = np.sqrt(flexibility)[:, None]
        values, vectors = np.linalg.eigh(-root * self._effects[1][:bars] * root.T)
        kept = values > 1e-10
        self._states = states = vectors[:, kept] * np.sqrt(values[kept]) / root
        self._products = (states[:, :, None] * states[:, None]).reshape(bars, -1)

    def worst(self, choices: Indices) -> Array:
        """The worst ratio to a limit, for each row of sections."""
        system, rows, states = self._system, self._system.rows, self._states
        (bars, redundants), sections = states.shape, choices[:, system.variables.owner]
        own, (loaded, per_misfit, *per_weight) = (np.arange(bars), sections), self._effects
        softer = self._softer[own]
        # Arrays are (designs, cases, bars or quantities).
        found = np.broadcast_to(loaded.T, (len(choices), *loaded.T.shape))
        for effect in per_weight:
            found = found + (self._heavier[own] @ effect.T)[:, None] * system.gravity[:, None]
        change = softer * self._flexibility
        misfit = change[:, None] * found[..., :bars] + softer[:, None] * self._span_stretch.T
        matrix = np.eye(redundants) + (change @ self._products).reshape(len(choices), redundants, redundants)
        relief = np.linalg.solve(matrix, (misfit @ states).mT).mT
        misfit -= change[:, None] * (relief @ states.T)
        caused = (misfit.reshape(-1, bars) @ per_misfit[bars:].T).reshape(*misfit.shape[:2], -1)
        areas = np.ones((len(choices), choices.shape[1] + 1))
        areas[:, system.variables.owner] = self._options.properties["A"][own]
        value = (found[..., bars:] + caused + rows.constant.T) / areas[:, None, rows.variable] + rows.offset.T
        return np.asarray(np.maximum(value / rows.upper.T, -value / rows.lower.T).max(axis=(1, 2), initial=0))


class Evolution:
    """Differential evolution on each variable's place among its sections, ranked by weight."""

    def __init__(self, options: SectionChoices, worst: Callable[[Indices], Array], work: int) -> None:
        self._weights, self._worst, self._left = options.weights, worst, MOST_WORK / work
        self._every, self._top = np.arange(len(options.open)), options.open.sum(axis=1) - 1
        self._random = np.random.default_rng(0)
        self._ranked, self._places = options.by_weight, options.places
        self._lightest = np.inf
        self._passed: list[Indices] = []

    def bred_from(self, start: Indices) -> list[Indices]:
        """Choices that pass, lightest first. Each round scatters its population further from `start`."""
        centre = self._places[self._every, start]
        for spread in np.geomspace(1.5, max(self._top.max() / 3, 2), ROUNDS):
            if self._left > 0:
                self._evolve(self._rounded(self._random.normal(centre, spread, (POPULATION, len(start)))))
        return self._passed[::-1]

    def _evolve(self, places: Indices) -> None:
        merit, idle = self._merit(places), 0
        for _ in range(MOST_GENERATIONS):
            children, idle = self._children(places, merit), idle + 1
            hopeful = np.flatnonzero(self._weight(children) < merit)
            if len(hopeful):
                trial = self._merit(children[hopeful])
                idle = 0 if trial.min() < merit.min() else idle
                better = trial < merit[hopeful]
                places[hopeful[better]], merit[hopeful[better]] = children[hopeful[better]], trial[better]
            if idle > PATIENCE or self._left < 0:
                return

    def _children(self, places: Indices, merit: Array) -> Indices:
        """Each moves towards a leader, and by the difference between two others."""
        random, shape = self._random, places.shape
        leaders = places[np.argsort(merit, kind="stable")[random.integers(POPULATION // 4, size=POPULATION)]]
        first, second = places[random.integers(POPULATION, size=(2, POPULATION))]
        moved = places + random.uniform(0.4, 1, (POPULATION, 1)) * (leaders - places + first - second)
        moved += random.normal(0, 2, shape) * (random.random(shape) < 0.5 / shape[1])
        return self._rounded(np.where(random.random(shape) < 0.9, moved, places))

    def _rounded(self, places: Array) -> Indices:
        """Up or down by chance, so that a small move is not always lost."""
        whole = np.floor(places + self._random.random(places.shape)).astype(np.intp)
        return np.asarray(np.clip(whole, 0, self._top))

    def _weight(self, places: Indices) -> Array:
        return np.asarray(self._weights[self._every, self._ranked[self._every, places]].sum(axis=1))

    def _merit(self, places: Indices) -> Array:
        """The weight, raised for a design that fails, which may still pass on what is good in it."""
        choices, weight = self._ranked[self._every, places], self._weight(places)
        ratio = self._worst(choices)
        self._left -= len(places)
        passing = np.where(ratio <= PASSES, weight, np.inf)
        if passing.min() < self._lightest:
            self._lightest = passing.min()
            self._passed.append(choices[passing.argmin()])
        return np.asarray(np.where(ratio <= PASSES, weight, 1.005 * weight * ratio**2))
