"""An exercise with its parameters drawn: the first draw of a seed that is fit to set."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError, ClosedFormError, MechanismError
from castig_xl.exercises.authoring.draw_screening import faults, holds, sign_of
from castig_xl.exercises.authoring.draws import decimal_text
from castig_xl.exercises.authoring.exercise import Exercise
from castig_xl.exercises.scheme.typed_steps import typed_values
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import read_model
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.values.parameters import Parameters, read_parameters
from castig_xl.reading.vocabulary.units import scale_and_rest

MOST_ATTEMPTS = 200
MOST_MEMBERS = 60
# A doubt must not change which draw a seed gives, nor stop the marking of work that was set. It stops an
# exercise from being issued instead.
_PASSED_OVER = frozenset(Doubt) - {Doubt.MECHANISM}


@dataclass(frozen=True, eq=False)
class Instance:
    """`values` are as typed. `skipped` has the reason for each earlier draw."""

    exercise: Exercise
    values: Mapping[str, str]
    parameters: Parameters
    solution: Solution | None
    skipped: tuple[str, ...]


class _Unfit(CastigError):
    """The message is a reason that completes "the draw was skipped because"."""


@lru_cache(maxsize=256)
def instance_of(exercise: Exercise, seed: int) -> Instance:
    varies = any(parameter.varies for parameter in exercise.parameters)
    skipped: list[str] = []
    first: CastigError | None = None
    tried = set()
    for attempt in range(MOST_ATTEMPTS):
        values = {p.symbol: value for p in exercise.parameters if (value := p.draw(seed, attempt))}
        if (key := tuple(values.values())) in tried:
            continue
        tried.add(key)
        try:
            return _instance(exercise, values, tuple(skipped), varies)
        except ClosedFormError:
            raise
        except CastigError as error:
            first = first or error
            unstable = isinstance(error, MechanismError)
            skipped.append("the structure is unstable" if unstable else str(error).splitlines()[0])
    assert first is not None
    if isinstance(first, _Unfit):
        raise CastigError(f"No variant can be set, because {first}. Change the ranges or the question.")
    raise first


def _instance(exercise: Exercise, values: dict[str, str], skipped: tuple[str, ...], varies: bool) -> Instance:
    units = {parameter.symbol: parameter.unit for parameter in exercise.parameters}
    cells = {name: with_unit(value, units[name]) for name, value in values.items()}
    report = ProblemLog()
    parameters = read_parameters(exercise.tables("Parameters"), cells, report)
    report.raise_errors()
    for text, place in exercise.settings.requirements:
        try:
            met = holds(text, parameters)
        except CastigError as error:
            raise CastigError(str(error), place) from None
        if not met:
            raise _Unfit(f"{text} does not hold")
    solution = None
    if exercise.has_structure:
        model = read_model(exercise.sheets, parameters=cells)
        if len(model.members.names) > MOST_MEMBERS:
            raise CastigError(
                f"An exercise may have at most {MOST_MEMBERS} members. Use a smaller structure."
            )
        solution = Solution(replace(model, accepted=model.accepted | _PASSED_OVER))
        with solution.guarded():
            for reason in faults(solution) if varies else ():
                raise _Unfit(reason)
    typed = typed_values(exercise.settings, parameters, solution)
    if varies and typed and not typed[-1].value.symbols and sign_of(typed[-1].value) == 0:
        raise _Unfit("the last typed step is zero")
    return Instance(exercise, values, parameters, solution, skipped)


def with_unit(value: str, unit: str) -> str:
    """A number takes the parameter's unit, unless it has its own. 350 of 10^6 mm^4 is 3.5e8 mm^4."""
    if not (unit and re.fullmatch(r"-?[\d.]+(e-?\d+)?", value)):
        return value
    scale, rest = scale_and_rest(unit)
    if scale == 1:
        return f"{value} {unit}"
    return f"{decimal_text(Fraction(value) * scale)} {rest}" if rest else value
