"""The lightest choice of listed sections.

Linear programmes on the forecast lead from the heaviest design to a light one. Lighter designs near it are
then ranked by the forecast, and the likeliest tried. The forecast can mislead in an indeterminate truss, so
there designs are bred as well. Only the solver's own analysis accepts a design.
"""

from dataclasses import dataclass
from math import prod

import numpy as np

from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.office.sizing.catalogue import SectionChoices
from castig_xl.office.sizing.evolution import MOST_EACH, Batches, Evolution, work_per_design
from castig_xl.office.sizing.forecast import Forecast
from castig_xl.office.sizing.limits import PASSES, Allowed, LimitChecks, check
from castig_xl.office.sizing.quadratic import PENALTY
from castig_xl.office.sizing.reanalysis import Reanalysis
from castig_xl.office.sizing.variables import Progress

# The factor by which a member's compliances may change in each successive programme.
REACHES = (np.inf, 8, 4, 3, 2.5, 2, 2, 1.7, 1.7, 1.5, 1.5, 1.3, 1.3, 1.2)
MOST_LISTED, NEIGHBOURS, MOST_CHANGED = 200_000, 60_000, 6
MOST_ROUNDS, MOST_TRIED = 50, 40
# So few lighter designs of a small model are all analysed, which proves the answer.
PROOF_WORK = 6000


@dataclass(frozen=True)
class Trial:
    choice: Indices
    solution: Solution
    checks: LimitChecks
    weight: float

    @property
    def rank(self) -> tuple[float, float]:
        return (0.0 if self.checks.worst <= PASSES else self.checks.worst), self.weight


class Search:
    def __init__(self, options: SectionChoices, allowed: Allowed, progress: Progress) -> None:
        self._options, self._allowed, self._progress = options, allowed, progress
        self._every = np.arange(len(options.open))
        self._by_weight = options.by_weight
        self._counts = options.open.sum(axis=1)
        self._tried: set[bytes] = set()
        self._random = np.random.default_rng(0)
        self._best: Trial | None = None

    def lightest(self, areas: Array | None = None) -> tuple[Trial, bool]:
        """The best design found, and whether every lighter one was analysed. `areas` is a second start."""
        options = self._options
        self._descend(self._by_weight[self._every, self._counts - 1], REACHES)
        if areas is not None:
            assert options.model.sections is not None
            distance = np.abs(np.log(options.model.sections.properties["A"] / areas[:, None]))
            self._descend(np.where(options.open, distance, np.inf).argmin(axis=1), REACHES[-6:])
            self._breed()
        for _ in range(min(MOST_ROUNDS, 2 + 2000 // len(options.model.members.names))):
            if not self._improve():
                break
        proved = self._prove()
        assert self._best is not None
        return self._best, proved

    def _analyse(self, choice: Indices) -> Trial:
        solution = Solution(self._options.applied(choice))
        weight = float(self._options.weights[self._every, choice].sum())
        trial = Trial(choice, solution, check(solution, self._allowed), weight)
        self._tried.add(choice.tobytes())
        self._progress(weight, trial.checks.worst)
        if self._best is None or trial.rank < self._best.rank:
            self._best = trial
        return trial

    def _forecast(self, trial: Trial) -> Forecast:
        return Forecast(self._options, self._allowed, trial.solution, trial.checks, trial.choice)

    def _descend(self, choice: Indices, reaches: tuple[float, ...]) -> None:
        trial = self._analyse(choice)
        for reach in reaches[bool(trial.solution.degree) :]:
            choice = self._programme(trial, self._within(trial, reach))
            if choice.tobytes() in self._tried:
                break
            trial = self._analyse(choice)
        # Sections that only ever get heavier cannot go round in circles.
        for _ in range(MOST_ROUNDS):
            if trial.checks.worst <= PASSES:
                break
            heavier = self._options.weights >= self._options.weights[self._every, trial.choice, None]
            choice = self._programme(trial, self._within(trial, 4) & heavier)
            if (choice == trial.choice).all():
                break
            trial = self._analyse(choice)

    def _breed(self) -> None:
        best, options = self._best, self._options
        assert best is not None
        work = work_per_design(best.solution, options, len(self._allowed.cases))
        if work <= MOST_EACH:
            system = Reanalysis.near(best.solution, self._allowed, options.variables)
            evolution = Evolution(options, Batches(options, system, best.choice).worst, work)
            for choice in evolution.bred_from(best.choice)[:MOST_TRIED]:
                if self._analyse(choice).checks.worst <= PASSES:
                    break

    def _within(self, trial: Trial, reach: float) -> Flags:
        """The sections within reach, and always the next lighter and heavier."""
        options = self._options
        present = options.of_members(options.compliance, trial.choice)[:, None]
        with np.errstate(all="ignore"):
            far = (np.abs(np.log(options.compliance / present)) > np.log(reach)) & (present > 0)
        near = options.variables.summed(far[..., [0, 5]].any(axis=2).astype(int)) == 0
        place = options.places
        return np.asarray(
            options.open & (near | (np.abs(place - place[self._every, trial.choice, None]) <= 1))
        )

    def _programme(self, trial: Trial, allowed: Flags) -> Indices:
        """The lightest blend of sections that the forecast accepts. A blend takes its heavier."""
        from scipy.optimize import linprog
        from scipy.sparse import csr_array

        forecast, weights = self._forecast(trial), self._options.weights
        alone = np.where(allowed, forecast.alone, np.inf)
        variable, section = np.nonzero(alone <= np.maximum(alone.min(axis=1, keepdims=True), PASSES))
        count, rows = len(variable), len(forecast.now)
        result = linprog(
            np.append(weights[variable, section] / (trial.weight or 1), np.full(rows, PENALTY)),
            np.hstack([forecast.changes[:, variable, section], -np.eye(rows)]),
            1 - forecast.now,
            csr_array((np.ones(count), (variable, np.arange(count))), shape=(len(alone), count + rows)),
            np.ones(len(alone)),
        )
        if result.x is None:
            return trial.choice
        used = np.full(alone.shape, -1.0)
        used[variable, section] = np.where(result.x[:count] > 1e-6, weights[variable, section], -1)
        return np.asarray(used.argmax(axis=1))

    def _improve(self) -> bool:
        best = self._best
        assert best is not None
        variables, sections = self._neighbours(best.choice)
        weights = self._options.weights
        saving = (weights[variables, best.choice[variables]] - weights[variables, sections]).sum(axis=1)
        if best.checks.worst <= PASSES:
            variables, sections, saving = (
                each[saving > 1e-12 * best.weight] for each in (variables, sections, saving)
            )
        worst = self._forecast(best).worst(variables, sections)
        # First those that should pass, lightest first; then the near misses, since the forecast is not exact.
        likely = np.flatnonzero(worst <= PASSES)
        likely = likely[np.argsort(-saving[likely], kind="stable")]
        misses = np.argsort(worst, kind="stable")[len(likely) :]
        tries = max(4, min(MOST_TRIED, 4000 // len(self._options.model.members.names)))
        for ranked in (likely, likely[::-1], misses):
            left = tries
            for k in ranked[: 50 * tries]:
                choice = best.choice.copy()
                choice[variables[k]] = sections[k]
                if choice.tobytes() not in self._tried and left:
                    left -= 1
                    if self._analyse(choice) is self._best:
                        return True
        return False

    def _all_designs(self) -> Indices | None:
        if prod(self._counts.tolist()) > MOST_LISTED:
            return None
        places, number = [], np.arange(prod(self._counts.tolist()))
        for count in self._counts:
            number, place = np.divmod(number, count)
            places.append(place)
        return np.asarray(self._by_weight[self._every, np.array(places).T])

    def _neighbours(self, choice: Indices) -> tuple[Indices, Indices]:
        """Rows of distinct variables, and the sections that they take."""
        if (designs := self._all_designs()) is not None:
            return np.broadcast_to(self._every, designs.shape), designs
        count, random = min(MOST_CHANGED, len(choice)), self._random
        variables = np.sort(
            random.integers(len(choice) - count + 1, size=(NEIGHBOURS, count)), axis=1
        ) + np.arange(count)
        variables = random.permutation(len(choice))[
            (variables + random.integers(len(choice), size=(NEIGHBOURS, 1))) % len(choice)
        ]
        steps = random.geometric(0.5, variables.shape) * random.choice([-1, 1], variables.shape)
        steps *= random.random(variables.shape) < random.random((NEIGHBOURS, 1))
        place = self._options.places[self._every, choice]
        return variables, self._by_weight[
            variables, np.clip(place[variables] + steps, 0, self._counts[variables] - 1)
        ]

    def _prove(self) -> bool:
        designs, best = self._all_designs(), self._best
        assert best is not None
        if designs is None:
            return False
        weights = self._options.weights[self._every, designs].sum(axis=1)
        lighter = np.argsort(weights, kind="stable")
        if best.checks.worst <= PASSES:
            lighter = lighter[weights[lighter] < best.weight * (1 - 1e-12)]
        if (
            len(lighter) * max(len(self._options.model.members.names), 10) * len(self._allowed.cases)
            > PROOF_WORK
        ):
            return False
        for choice in designs[lighter]:
            if choice.tobytes() not in self._tried and self._analyse(choice).checks.worst <= PASSES:
                break
        return True
