"""Gathers a worksheet's errors, doubts and warnings, so that all are told at once."""

from castig_xl.doubts import Doubt, unaccepted
from castig_xl.errors import CastigError, Place, Problem
from castig_xl.reading import input_limits


class ProblemLog:
    """Doubts are kept among the warnings, which is what they become once `accepted`."""

    def __init__(self) -> None:
        self.errors: dict[Problem, None] = {}
        self.warnings: dict[Problem, None] = {}
        self.accepted: frozenset[Doubt] = frozenset()
        self.on_zeros: Problem | None = None

    def error(self, message: str, place: Place | None = None) -> None:
        self.errors[Problem(message, place or Place())] = None
        if len(self.errors) >= input_limits.PROBLEMS:
            more = Problem(f"Reading stopped after {input_limits.PROBLEMS} errors. Mend these first.")
            raise CastigError([*self._errors_in_order(), more])

    def warn(self, message: str, place: Place | None = None, unread: str = "") -> None:
        """`unread` names what was passed over, as in: the column "cost"."""
        if len(self.warnings) < input_limits.PROBLEMS:
            self.warnings[Problem(message, place or Place(), unread=unread)] = None

    def doubt(self, doubt: Doubt, message: str, place: Place | None = None, unread: str = "") -> None:
        """`message` gives the cause and the remedy. How to accept it is added where it is withheld."""
        # However many warnings there are, the first doubt of each kind must withhold the answer.
        if len(self.warnings) < input_limits.PROBLEMS or all(kept.doubt != doubt for kept in self.warnings):
            self.warnings[Problem(message, place or Place(), doubt, unread)] = None

    def doubt_zeros(self, message: str, place: Place) -> None:
        """A doubt on the results of a model that has no loads, and on nothing else. The first is enough."""
        self.on_zeros = self.on_zeros or Problem(message, place, Doubt.UNUSED)

    def copy(self) -> "ProblemLog":
        other = ProblemLog()
        other.errors, other.warnings = dict(self.errors), dict(self.warnings)
        other.accepted, other.on_zeros = self.accepted, self.on_zeros
        return other

    def raise_errors(self) -> None:
        """With the doubts, which would otherwise be the next refusal, and may be the errors' cause."""
        if self.errors:
            raise CastigError([*self._errors_in_order(), *unaccepted(self.warnings, self.accepted)])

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
