"""The one family of errors that reaches users."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Place:
    """Where something was typed. `row` and `column` count from 0 in the sheet."""

    table: str = ""
    sheet: str = ""
    row: int | None = None
    column: int | None = None

    @property
    def address(self) -> str:
        if self.row is None:
            return ""
        if self.column is None:
            return f"row {self.row + 1}"
        return f"{column_letters(self.column)}{self.row + 1}"

    def __str__(self) -> str:
        if not self.address:
            return self.table or self.sheet
        if self.sheet and self.table and self.sheet.casefold() != self.table.casefold():
            return f"{self.table} ({self.sheet}!{self.address})"
        owner = self.table or self.sheet
        return f"{owner}{' ' if self.column is None else '!'}{self.address}" if owner else self.address


@dataclass(frozen=True)
class Problem:
    """A cause and its remedy, with the place to mend.

    `doubt` is the word that accepts it, if it is one. `unread` names the column or table passed over.
    """

    message: str
    place: Place = Place()
    doubt: str = field(default="", compare=False, repr=False)
    unread: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if str(self.place) else self.message


class CastigError(Exception):
    """Input that cannot give a sound answer. The message names the place, the cause and the remedy."""

    def __init__(self, problems: str | Iterable[Problem], place: Place | None = None) -> None:
        self.problems = (
            (Problem(problems, place or Place()),) if isinstance(problems, str) else tuple(problems)
        )
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class MechanismError(CastigError):
    """The structure can move without straining a member."""


class ClosedFormError(CastigError):
    """No closed form can be given, though numbers could."""


class OverBudgetError(ClosedFormError):
    """The algebra ran out of time."""


def column_letters(column: int) -> str:
    """0 is A, 26 is AA."""
    ahead, last = divmod(column, 26)
    return (column_letters(ahead - 1) if ahead else "") + chr(ord("A") + last)


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names as a phrase of bounded length: "A, B and 3 more"."""
    items = list(names)
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
