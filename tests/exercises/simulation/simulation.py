"""Marks every simulated student's script, and holds the mark against what the mechanics says is fair.

CASTIG_SEEDS raises the number of variants of each exercise, and CASTIG_DRAWS the classes drawn for each.
`python -m tests.exercises.simulation.simulation [EXERCISE ...]` prints every failure, and then the counts.
"""

import os
import sys
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from random import Random

from castig_xl.exercises import library
from tests.exercises.simulation.problem import problem
from tests.exercises.simulation.students import bluffing_students, right_students, slipping_students

SEEDS = range(1, 1 + int(os.environ.get("CASTIG_SEEDS", "3")))
DRAWS = int(os.environ.get("CASTIG_DRAWS", "1"))
NAMES = [exercise.name for exercise in library()]
# An entry this near to the right value may earn its marks, and one that is exact must.
NEAR, EXACT = 0.03, 1e-9


@dataclass(frozen=True)
class Outcome:
    """`failure` is empty if the mark is fair."""

    kind: str
    score: float
    failure: str


def earned(marking):
    return sum(step.marks for step in marking.steps)


def lost(marking):
    return [step.id for step in marking.steps if step.marks < step.out_of]


def _fault_when_right(problem, student, marking):
    return "" if marking.score == 1 else f"right working lost marks at {lost(marking)}"


def _fault_after_slip(problem, student, marking):
    (step,) = student.instead
    cost = sum(problem.marks.values()) - earned(marking)
    if not cost:
        right_after_all = set(problem.marks) in problem.right_steps(student, NEAR)
        return "" if right_after_all else f"the slip at {step} cost nothing"
    charged, *others = lost(marking)
    # A unit load reversed and then a slip of its sign is the very sheet of a slip in the answer's sign.
    is_fair = cost <= problem.marks[step] or problem.is_one_slip_at(charged, student)
    if others or cost != problem.marks[charged] or not is_fair:
        return f"the slip at {step} cost {cost:g} marks, at {lost(marking)}"
    return ""


def _fault_after_bluff(problem, student, marking):
    def worth(steps):
        return sum(problem.marks[step] for step in steps)

    most = max(problem.right_steps(student, NEAR), key=worth)
    if earned(marking) > worth(most):
        return f"it earned {earned(marking):g} marks, and only {sorted(most)} are right"
    own = problem.right_steps(student, EXACT)[problem.conventions.index(student.conventions)]
    real_working = any(problem.solution.written[step] for step in own - {"degree"})
    if real_working and earned(marking) < worth(own):
        return f"it earned {earned(marking):g} marks, though {sorted(own)} are right"
    worst_slip = min(outcome.score for outcome in outcomes("slips", problem.name, problem.seed))
    return f"it outscored a single slip's {worst_slip:.3f}" if marking.score > worst_slip else ""


GROUPS = {
    "right": (right_students, _fault_when_right),
    "slips": (slipping_students, _fault_after_slip),
    "bluffs": (bluffing_students, _fault_after_bluff),
}


def _report(problem, kind, student, marking, fault):
    lines = [f"{problem.name}, seed {problem.seed}, {kind}: {fault}", f"  {student.conventions}"]
    lines += [f"  rounding: {student.rounding.value}"]
    if student.instead or student.loads:
        lines += [f"  writes {student.instead}, takes loads as {student.loads}"]
    lines += [f"  the marker took: {sentence}" for sentence in marking.conventions]
    for step in marking.steps:
        lines += [f"    {step.id:28} {step.entry:36} {step.verdict:14} {step.marks:g}/{step.out_of:g}"]
    return "\n".join(lines)


@lru_cache(maxsize=4096)
def outcomes(group, name, seed):
    students, fault_of = GROUPS[group]
    posed, found = problem(name, seed), []
    for draw in range(DRAWS):
        for kind, student in students(posed, Random(f"{group} {name} {seed} {draw}")):
            marking = posed.marked(student)
            fault = fault_of(posed, student, marking)
            found.append(
                Outcome(kind, marking.score, fault and _report(posed, kind, student, marking, fault))
            )
    return found


def every_outcome(names=NAMES, groups=GROUPS, seeds=SEEDS):
    return [
        each for group in groups for name in names for seed in seeds for each in outcomes(group, name, seed)
    ]


def counts(names=NAMES, seeds=SEEDS):
    """For each kind of student, the number of scripts and the number that were marked unfairly."""
    found = every_outcome(names, seeds=seeds)
    scripts, failures = Counter(each.kind for each in found), Counter(e.kind for e in found if e.failure)
    return {kind: (number, failures[kind]) for kind, number in scripts.items()}


if __name__ == "__main__":
    chosen = sys.argv[1:] or NAMES
    print(*(outcome.failure for outcome in every_outcome(chosen) if outcome.failure), sep="\n\n")
    for kind, (scripts, failures) in counts(chosen).items():
        print(f"{kind:30} {scripts:6} scripts {failures:6} failures")
