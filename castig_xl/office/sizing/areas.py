"""The lightest bar areas. An indeterminate truss can have several local optima, so there are several starts.

No start depends on the areas typed, or on the units or the numbering.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array
from castig_xl.office.sizing.descent import Candidate, Descent
from castig_xl.office.sizing.limits import Allowed, check
from castig_xl.office.sizing.reanalysis import Reanalysis
from castig_xl.office.sizing.variables import Progress, Variables, densities, with_areas

# Without A min and A max, areas stay within this factor of the uniform area that just meets the limits.
RANGE = 1e6
ROUGH, SETTLED, FINE = 1e-4, 1e-5, 1e-8
# For each restart of a large truss, its successive least areas, as fractions of the typical one.
FLOORS = ((0.1, 0.03), (0.3, 0.1, 0.03), (0.03,))
FEWEST_STEPS, MOST_STEPS_IN_ALL = 60, 1000
MOST_EXCHANGES, SCATTERED_STARTS = 8, 6
MOST_RESTARTED = 60  # variables


def lightest_areas(
    solution: Solution, allowed: Allowed, variables: Variables, progress: Progress
) -> tuple[Solution, Array]:
    """The solver's analysis of the design, and the least area that each variable was allowed."""
    model, bars = solution.model, variables.members

    def analysed(areas: Array) -> Solution:
        return Solution(with_areas(model, bars, areas[variables.owner]))

    per_area = variables.summed(
        densities(solution.structure, bars) * solution.structure.geometry.length[bars]
    )
    # A weightless bar is still kept as small as the limits allow.
    per_area = np.maximum(per_area, 1e-9 * (per_area.max() or 1))
    uniform = np.full(len(per_area), np.exp(np.log(model.members.properties["A"][bars]).mean()))
    for _ in range(2):
        uniform *= check(analysed(uniform), allowed).worst or 1
    uniform = np.full(len(uniform), np.clip(uniform[0], variables.least.min(), variables.most.max()))
    least = np.where(variables.least > 0, variables.least, np.minimum(uniform, variables.most) / RANGE)
    most = np.where(np.isfinite(variables.most), variables.most, np.maximum(uniform, least) * RANGE)

    system = Reanalysis.near(analysed(np.clip(uniform, least, most)), allowed, variables)
    descent = Descent(system, per_area, least, most, progress)
    design = _best_of_starts(descent, uniform, bool(solution.degree))
    for exchanges_left in reversed(range(MOST_EXCHANGES)):
        trial = analysed(design.areas)
        checks = check(trial, allowed)
        missed = np.flatnonzero(checks.ratio > max(design.worst, 1) + 1e-7)
        if not len(missed) or not exchanges_left:
            break
        system.add(trial, checks, missed)
        design = descent.run(design.areas, FINE, _most_steps(descent))
    return trial, least


def _is_stressed(descent: Descent) -> bool:
    """Stress limits make steps dear."""
    return bool((descent.system.rows.variable >= 0).any())


def _most_steps(descent: Descent) -> int:
    """A count, not a time, so that every machine finds the same design."""
    work, most = (100_000, 160) if _is_stressed(descent) else (220_000, 220)
    return int(np.clip(work / len(descent.least), 60, most))


def _best_of_starts(descent: Descent, uniform: Array, indeterminate: bool) -> Candidate:
    steps = _most_steps(descent)
    if len(uniform) > MOST_RESTARTED:
        return _best_of_few(descent, uniform) if indeterminate else descent.run(uniform, SETTLED, steps)
    best = descent.run(uniform, ROUGH, steps)
    if indeterminate:
        others = (descent.run(start, ROUGH, steps // 4) for start in _other_starts(descent, best))
        best = min([best, *others], key=lambda design: design.rank)
    return descent.run(best.areas, FINE, steps)


def _best_of_few(descent: Descent, uniform: Array) -> Candidate:
    """For many sizes: the likeliest restarts first, for as long as an allowance of steps lasts."""
    steps, left = _most_steps(descent), (40_000 if _is_stressed(descent) else 300_000) // len(uniform)
    best = descent.run(uniform, SETTLED, steps)
    left, scattered = min(left, MOST_STEPS_IN_ALL) - best.steps, _scattered(descent, best)
    for floors in (*FLOORS, *[None] * SCATTERED_STARTS):
        if left < FEWEST_STEPS:
            break
        if floors:
            design = _by_falling_floor(descent, best, floors, min(left, steps))
        else:
            design = descent.run(next(scattered), SETTLED, min(left, steps))
        best, left = min(best, design, key=lambda each: each.rank), left - design.steps
    return best


def _by_falling_floor(
    descent: Descent, design: Candidate, floors: tuple[float, ...], steps: int
) -> Candidate:
    """Small bars are held up until the forces have found their paths through them."""
    typical, taken = _typical(descent, design), 0
    for floor in floors:
        least = np.clip(floor * typical, descent.least, descent.most)
        design = replace(descent, least=least).run(design.areas, 10 * ROUGH, steps // 8)
        taken += design.steps
    design = descent.run(design.areas, SETTLED, steps - taken)
    return replace(design, steps=taken + design.steps)


def _typical(descent: Descent, design: Candidate) -> float:
    """The uniform area of the same weight."""
    return float(design.weight / descent.per_area.sum())


def _other_starts(descent: Descent, first: Candidate) -> Iterator[Array]:
    """A bar that has dwindled seldom comes back by itself, so the smallest are each given another chance."""
    typical = _typical(descent, first)
    small = np.flatnonzero(first.areas < 0.2 * typical)
    small = small[np.argsort(-(descent.per_area * first.areas)[small], kind="stable")]
    for variable in small[:8]:
        yield np.where(np.arange(len(first.areas)) == variable, typical, first.areas)
    yield np.maximum(first.areas, 0.3 * typical)
    yield from _scattered(descent, first)


def _scattered(descent: Descent, first: Candidate) -> Iterator[Array]:
    """Dealt out in order of weight, which the numbering does not affect."""
    place = np.argsort(np.argsort(descent.per_area * first.areas, kind="stable"))
    for scatter in np.random.default_rng(0).normal(0, 1.5, (SCATTERED_STARTS, len(place))):
        yield _typical(descent, first) * np.exp(scatter[place])
