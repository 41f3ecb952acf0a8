"""Gathers a worksheet's errors and warnings, so that all are told at once."""

from castig_xl.errors import CastigError, Place, Problem
from castig_xl.reading import input_limits


class ProblemLog:
    def __init__(self) -> None:
        self.errors: dict[Problem, None] = {}
        self.warnings: dict[Problem, None] = {}

    def error(self, message: str, place: Place | None = None) -> None:
        self.errors[Problem(message, place or Place())] = None
        if len(self.errors) >= input_limits.PROBLEMS:
            more = Problem(f"Reading stopped after {input_limits.PROBLEMS} errors. Mend these first.")
            raise CastigError([*self._errors_in_order(), more])

    def warn(self, message: str, place: Place | None = None) -> None:
        if len(self.warnings) < input_limits.PROBLEMS:
            self.warnings[Problem(message, place or Place())] = None

    def copy(self) -> "ProblemLog":
        other = ProblemLog()
        other.errors, other.warnings = dict(self.errors), dict(self.warnings)
        return other

    def raise_errors(self) -> None:
        if self.errors:
            raise CastigError(self._errors_in_order())

    def _errors_in_order(self) -> list[Problem]:
        tables = list(dict.fromkeys(problem.place.table for problem in self.errors))
        return sorted(
            self.errors,
            key=lambda problem: (
                tables.index(problem.place.table),
                problem.place.row or 0,
                problem.place.column or 0,
            ),
        )
