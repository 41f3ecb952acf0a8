"""A case's forces and shape along the members, which are found in numbers only."""

from castig_xl.errors import ClosedFormError
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.along_members import AlongMembers


def require_numbers(solution: Solution, what: str) -> None:
    if solution.model.exact:
        raise ClosedFormError(
            f"{what} can be found in numbers only, and this model has symbols. Give every symbol a value in "
            "a Parameters table (1 will do, for coefficients)."
        )


def along_members(solution: Solution, case: str | None) -> AlongMembers:
    require_numbers(solution, "Extremes and diagram ordinates")
    return solution.remembered(("along", case), lambda: AlongMembers(solution.response(case)))
