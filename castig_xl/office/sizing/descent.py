"""From one starting design to the nearest lightest one, by sequential quadratic programming in log A.

In logarithms a stress or a deflection is linear under uniform scaling, and units drop out. As with moving
asymptotes, each area's curvature is eased while it keeps going one way, and raised when it turns back.
"""

from dataclasses import dataclass, replace

import numpy as np

from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.office.sizing.limits import MET
from castig_xl.office.sizing.quadratic import Programme
from castig_xl.office.sizing.reanalysis import AnalysedDesign, Reanalysis
from castig_xl.office.sizing.variables import Progress

MARGIN, AT_BOUND = 1e-9, 1e-7
MOST_EASE = 2.5
# With more variables than this, a stress bounds its own bar, and its effect on the others lags a step behind.
MOST_COUPLED = 250
MOST_IDLE_STRESSES, MOST_IDLE_DEFLECTIONS = 250, 24
MOST_STUBBORN = 80


@dataclass(frozen=True)
class Candidate:
    areas: Array
    weight: float
    worst: float
    steps: int = 0  # taken to reach it

    @property
    def rank(self) -> tuple[float, float]:
        """Designs that meet the limits come first, by weight. Using the tolerance gains nothing."""
        return (0.0 if self.worst <= MET else self.worst), self.weight * max(self.worst, 1) ** 10


@dataclass(frozen=True)
class Descent:
    system: Reanalysis
    per_area: Array  # the weight of each variable
    least: Array
    most: Array
    progress: Progress

    def run(self, start: Array, tolerance: float, most_steps: int) -> Candidate:
        """Stops when the weight has settled to `tolerance`, and then closes on the limits."""
        areas = np.clip(start, self.least, self.most)
        state, stepper = self.system.at(areas), _Stepper(self)
        weights, worsts, best = [], [], self._design(areas, state)
        for count in range(most_steps):
            # The last steps shorten, so that a design that has not settled ends close to its limits.
            caution = 100 ** max(4 * count / most_steps - 3, 0)
            areas = stepper.step(areas, state, tolerance, caution)
            state = self.system.at(areas)
            design = self._design(areas, state)
            best = min(best, design, key=lambda each: each.rank)
            weights.append(design.weight)
            worsts.append(max(design.worst, 1))
            if count > 3 and np.ptp(np.log([weights[-4:], worsts[-4:]]), axis=1).max() < tolerance:
                break
        best = min(best, self._closed(areas, state, stepper), key=lambda each: each.rank)
        return replace(best, steps=len(weights))

    def _closed(self, areas: Array, state: AnalysedDesign, stepper: "_Stepper") -> Candidate:
        """Scaling meets the limits at once, unless bounds, self-weight or other members get in the way."""
        for attempt in range(24):
            if state.worst <= 1:
                break
            scaled = np.clip(areas * state.worst * (1 + MARGIN), self.least, self.most)
            trial = self.system.at(scaled)
            if trial.worst <= 1 and (state.worst < 1 + 1e-4 or attempt > 8):
                return self._design(scaled, trial)
            areas = stepper.step(areas, state, 1e-9, caution=4.0 ** min(attempt + 1, 5))
            state = self.system.at(areas)
        return self._design(areas, state)

    def _design(self, areas: Array, state: AnalysedDesign) -> Candidate:
        weight = float(self.per_area @ areas)
        self.progress(weight, state.worst)
        return Candidate(areas, weight, state.worst)


class _Stepper:
    """Remembers, from step to step, the multipliers and how each area has been moving."""

    def __init__(self, descent: Descent) -> None:
        self._descent, count = descent, len(descent.least)
        self._ease, self._last = np.ones(count), np.zeros(count)
        self._prices: Array | None = None
        self._unruly: Array | float = 0.0

    def step(self, areas: Array, state: AnalysedDesign, tolerance: float, caution: float = 1.0) -> Array:
        descent, ratios = self._descent, state.ratios
        share = cost = descent.per_area * areas / (descent.per_area @ areas)
        lagged = self._lagged(state)
        prices = np.zeros(len(ratios)) if self._prices is None else self._prices
        entries = self._working(state, lagged, prices)
        rates = state.gradients(entries) / ratios[entries, None]
        curvature = cost + np.maximum(prices[entries] @ np.abs(rates), cost if self._prices is None else 0)
        move = np.minimum(0.7 * self._ease, 1.0)
        low = np.maximum(np.log(descent.least / areas), -move)
        high = np.minimum(np.log(descent.most / areas), move)
        governing = self._governing(state, np.flatnonzero(lagged))
        if len(governing):
            owner, needed = state.variable[governing], np.log(ratios[governing]) + MARGIN * caution
            binding = needed > low[owner]
            low[owner] = np.clip(needed, low[owner], np.log(descent.most / areas)[owner])
            high = np.maximum(high, low)
            passed_on = state.redistribution(prices * lagged / np.maximum(ratios, 0.5))
            cost, curvature = cost + passed_on, curvature + np.abs(passed_on)
        excess = np.log(ratios[entries]) + MARGIN
        programme = Programme(cost, curvature * caution / self._ease, excess, rates, low, high)
        step, multipliers, bounds = programme.solved(tolerance / 30)

        self._prices = prices * lagged / 2
        self._prices[entries] = multipliers
        if len(governing):
            self._prices[governing] += np.minimum(bounds[owner] * binding, 10 * share[owner]) / 2
        turning = step * self._last
        self._ease = np.clip(
            self._ease * np.where(turning < -1e-14, 0.65, np.where(turning > 1e-14, 1.2, 1)), 1e-3, MOST_EASE
        )
        self._last = step
        # An interior point stops just short of a bound.
        areas = areas * np.exp(step)
        areas = np.where(areas < descent.least * (1 + AT_BOUND), descent.least, areas)
        return np.asarray(np.where(areas > descent.most * (1 - AT_BOUND), descent.most, areas))

    def _working(self, state: AnalysedDesign, lagged: Flags, prices: Array) -> Indices:
        """The limits that bound the last step, and the nearest of the others."""
        entries = np.flatnonzero(~lagged & (state.ratios > 0.4 * min(state.worst, 1)))
        entries = entries[np.argsort(-state.ratios[entries], kind="stable")]
        stress, idle = state.variable[entries] >= 0, prices[entries] < 1e-5 * prices.max(initial=0) + 1e-12
        place = np.where(stress, np.cumsum(idle & stress), np.cumsum(idle & ~stress))
        near = place <= np.where(stress, MOST_IDLE_STRESSES, MOST_IDLE_DEFLECTIONS)
        return np.asarray(entries[~idle | near])

    def _lagged(self, state: AnalysedDesign) -> Flags:
        """The stresses to treat as bounds: all but those that have kept overshooting their limits."""
        ratios = state.ratios
        lagged: Flags = (state.variable >= 0) & (ratios > 0) & (len(self._ease) > MOST_COUPLED)
        if self._prices is not None and lagged.any():
            self._unruly = np.where(ratios > 0.8, self._unruly + np.maximum(ratios - 1, 0), 0) * lagged
            stubborn = np.argsort(-self._unruly, kind="stable")[:MOST_STUBBORN]
            lagged[stubborn[self._unruly[stubborn] > 1e-3]] = False
        return lagged

    @staticmethod
    def _governing(state: AnalysedDesign, entries: Indices) -> Indices:
        """The greatest of each variable's stresses."""
        entries = entries[np.argsort(-state.ratios[entries], kind="stable")]
        return np.asarray(entries[np.unique(state.variable[entries], return_index=True)[1]])
