"""The lightest design that meets the Limits table: bar areas, or sections from the Sections table."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from castig_xl.errors import CastigError, Problem
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array
from castig_xl.model.model import Kind, Question
from castig_xl.office.envelopes import UNNAMED
from castig_xl.office.sizing.areas import lightest_areas
from castig_xl.office.sizing.catalogue import SectionChoices
from castig_xl.office.sizing.limits import MET, Allowed, LimitChecks, check, design_cases
from castig_xl.office.sizing.reanalysis import MOST_DENSE
from castig_xl.office.sizing.result import Sizing
from castig_xl.office.sizing.sections import Search
from castig_xl.office.sizing.variables import Progress, Variables, uniform_and_elastic, variables_of
from castig_xl.office.sizing.verdicts import place_of, worst_of_each
from castig_xl.working.along import require_numbers

__all__ = ["InfeasibleError", "Sizing", "size"]

MOST_REPORTED = 5


class InfeasibleError(CastigError):
    """No design within the bounds was found to meet the limits."""


def size(solution: Solution, progress: Progress | None = None) -> Sizing:
    # The matrices are too small to share out, and idle BLAS threads that spin can cost a factor of thirty.
    if solution.model.sections or solution.structure.statics.count > MOST_DENSE / 2:
        import scipy.linalg  # noqa: F401  (its own BLAS must be loaded to be limited)
    with threadpool_limits(1, "blas"):
        if solution.model.provisos:
            return _size_with_provisos(solution, progress or _unreported)
        return _size(solution, progress or _unreported)


def _unreported(weight: float, worst: float) -> None:
    """For a caller that shows no progress."""


def _size_with_provisos(solution: Solution, report: Progress) -> Sizing:
    """A tie may be in compression in a design on the way. Only the design found must be free of doubt."""
    found = _size(Solution(replace(solution.model, provisos=())), report)
    final = Solution(replace(found.solution.model, provisos=solution.model.provisos))
    for case in design_cases(final.model):
        final.response(case)
    return replace(found, solution=final)


def _size(solution: Solution, report: Progress) -> Sizing:
    model = solution.model
    require_numbers(solution, "The lightest design")
    if model.members.laws:
        raise CastigError(
            "A model with nonlinear members cannot be sized. Give each a stiffness in place of its law."
        )
    allowed = Allowed(model)
    for limit in (limit for limit in model.limits if limit.node is not None and limit.direction):
        # A limit on a direction that the node lacks would otherwise be met without a word.
        solution.answer(Question("", "deflection", limit.node, direction=limit.direction, place=limit.place))
    if model.sections is None:
        variables = _some(variables_of(model, uniform_and_elastic(model) & (model.members.kind == Kind.BAR)))
        sized, least = lightest_areas(solution, allowed, variables, report)
        _refuse_unmet(
            sized, allowed, check(sized, allowed), "Raise the limit or A max, or stiffen what is not sized."
        )
        return Sizing(solution, sized, variables, least)
    options = SectionChoices(solution, allowed)
    _some(options.variables)
    best, proved = Search(options, allowed, report).lightest(_ideal_areas(solution, allowed, options, report))
    _refuse_unmet(best.solution, allowed, best.checks, "Raise the limit, or list larger sections.")
    return Sizing(solution, best.solution, options.variables, options.variables.least, best.choice, proved)


def _some(variables: Variables) -> Variables:
    if not variables.names:
        raise CastigError(
            "No member can be sized. Areas are found for uniform bars that have E. Beams need E too, and a "
            "Sections table (name, A, I, depth) to pick from."
        )
    return variables


def _ideal_areas(
    solution: Solution, allowed: Allowed, options: SectionChoices, progress: Progress
) -> Array | None:
    """For an indeterminate truss, the best areas within the range of the catalogue."""
    model, variables = solution.model, options.variables
    if not solution.degree or (model.members.kind[variables.members] != Kind.BAR).any():
        return None
    assert model.sections is not None
    areas = np.where(options.open, model.sections.properties["A"], np.nan)
    bounded = replace(variables, least=np.nanmin(areas, axis=1), most=np.nanmax(areas, axis=1))
    if not uniform_and_elastic(model)[variables.members].all():
        return None
    with suppress(CastigError):  # such as a density that only the sections have
        sized, _ = lightest_areas(solution, allowed, bounded, progress)
        first = np.unique(variables.owner, return_index=True)[1]
        return np.asarray(sized.model.members.properties["A"][variables.members[first]])
    return None


def _refuse_unmet(solution: Solution, allowed: Allowed, checks: LimitChecks, remedy: str) -> None:
    problems = []
    for k in (k for k in worst_of_each(checks)[:MOST_REPORTED] if checks.ratio[k] > MET):
        limit = solution.model.limits[checks.limit[k]]
        case = f" in {allowed.cases[checks.case[k]] or UNNAMED}" if len(allowed.cases) > 1 else ""
        message = (
            f"this limit cannot be met. In the closest design found, the {limit.quantity} of "
            f"{place_of(solution, checks, k)}{case} is {checks.ratio[k]:.6g} times the limit. {remedy}"
        )
        problems.append(Problem(message, limit.place))
    if problems:
        raise InfeasibleError(problems)
