"""The check of a whole model: every case, combination and question."""

from castig_xl.errors import CastigError, Problem
from castig_xl.mechanics.solution import Solution
from castig_xl.working.notes import model_notes, summary


def check_lines(solution: Solution) -> list[str]:
    """The verdict, the warnings and the notes. A case that is withheld is a warning, unless all are."""
    cases = [*solution.model.loads.every_case, *(question.case for question in solution.model.questions)]
    withheld = {case: _withheld(solution, case) for case in cases}
    sound = [case for case, problems in withheld.items() if not problems]
    if not sound:
        raise CastigError(withheld[None])
    for question in solution.model.questions:
        if not any(problem.doubt for problem in withheld[question.case]):
            solution.answer(question)
    refusals = dict.fromkeys(problem for problems in withheld.values() for problem in problems)
    warnings = [*refusals, *(each for each in solution.warnings(*sound) if each not in solution.unasked_sum)]
    verdict = f"{len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else "OK"
    return [
        f"{verdict}. {summary(solution)}",
        *(f"Warning: {warning}" for warning in warnings),
        *model_notes(solution, sound[0]),
    ]


def _withheld(solution: Solution, case: str | None) -> tuple[Problem, ...]:
    """Why a case has no results. An error in the loads themselves is the model's, and is raised."""
    try:
        solution.response(case)
    except CastigError as error:
        if all(problem.doubt for problem in error.problems):
            return error.problems
        if case not in solution.model.loads.combinations and not solution.structure.motions:
            raise
        under = "all loads together" if case is None else f'"{case}"'
        return tuple(Problem(f"under {under}, {each.message}", each.place) for each in error.problems)
    return ()
