"""Marking every exercise of the library: the key, the blank, zeros, random entries and simulated students."""

import random
from functools import partial
from statistics import mean

from benchmarks.timing import best_of, duration, report
from castig_xl.exercises import Exercise, Variant, answer_key, library, mark, solved, variant
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.variants import scheme_of
from tests.exercises.simulation.problem import problem
from tests.exercises.simulation.simulation import GROUPS

SEEDS = 25
TARGETS = {"numeric": 0.05, "closed-form": 0.3}


def forget_variants() -> None:
    for cached in (variant, scheme_of, instance_of):
        cached.cache_clear()


def guesses(drawn: Variant, chance: random.Random) -> dict[str, str]:
    return {step.id: f"{chance.uniform(-100, 100):.3g}" for step in drawn.steps if step.form != "choice"}


def simulated(exercise: Exercise, chance: random.Random) -> list[dict[str, str]]:
    """Sheets in other conventions, with slips, and with invented forces."""
    posed = problem(exercise.name, 1)
    students = (student for group, _ in GROUPS.values() for _, student in group(posed, chance))
    return [posed.worked_by(student).entries(posed.closed_form) for student in students]


def from_the_seed(exercise: Exercise, entries: dict[str, str]) -> float:
    return mark(variant(exercise, 1), entries).score


def run() -> bool:
    chance, agreed, guessed = random.Random(0), True, []
    times: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for exercise in library():
        for seed in range(1, SEEDS + 1):
            drawn = variant(exercise, seed)
            entries = guesses(drawn, chance)
            scores = [
                mark(drawn, each).score for each in (answer_key(drawn), {}, dict.fromkeys(entries, "0"))
            ]
            agreed &= scores == [1, 0, 0]
            guessed.append(mark(drawn, entries).score)
        drawn = variant(exercise, 1)
        solution = solved(drawn)
        kind = "closed-form" if solution and solution.model.exact else "numeric"
        sheets = answer_key(drawn), guesses(drawn, chance)
        warm = [
            best_of(10, partial(mark, drawn, each))[0] for each in (*sheets, *simulated(exercise, chance))
        ]
        cold = max(best_of(3, partial(from_the_seed, exercise, each), forget_variants)[0] for each in sheets)
        times.setdefault((kind, "marking"), []).extend((seconds, exercise.name) for seconds in warm)
        times.setdefault((kind, "drawing and marking"), []).append((cold, exercise.name))
    for (kind, what), found in times.items():
        (most, slowest), average = max(found), mean(seconds for seconds, _ in found)
        over = sum(seconds >= TARGETS[kind] for seconds, _ in found)
        figure = (
            f"mean {duration(average)}, at most {duration(most)} ({slowest}); {over} of {len(found)} over"
        )
        report(f"{what}, {kind}", figure, duration(TARGETS[kind]), most < TARGETS[kind])
    report(f"key 1, blank 0, zeros 0 ({len(guessed)} variants)", "yes" if agreed else "NO", "always", agreed)
    report("score of random entries", f"mean {mean(guessed):.2%}", "under 2%", mean(guessed) < 0.02)
    return agreed and mean(guessed) < 0.02
