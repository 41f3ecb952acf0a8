"""What a student is asked for: steps, laid out in the tables of a hand solution."""

from dataclasses import dataclass
from enum import StrEnum


class StepKind(StrEnum):
    """The values are what an author types in `steps` and `weights`."""

    DEGREE = "degree"
    CHOICE = "choice"
    RELEASED = "released forces"
    FLEXIBILITY = "flexibility"
    REDUNDANTS = "redundants"
    REACTIONS = "reactions"
    FORCES = "forces"
    ENERGIES = "energies"
    UNIT_FORCES = "unit forces"
    PRODUCTS = "products"
    ANSWER = "answer"
    TYPED = "typed"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class Step:
    """One box to fill in. `form` is "number", "expression" or "choice". Worksheets store the `id`."""

    id: str
    label: str
    kind: StepKind
    form: str
    unit: str
    marks: float
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Declaration:
    """A convention that a student may state, by entering one of `options` under `id`, the sheet's first."""

    id: str
    label: str
    options: tuple[str, ...]


@dataclass(frozen=True)
class Part:
    """A table to fill in. Each row is a heading, a description (or ""), and then steps (or "")."""

    title: str
    notes: tuple[str, ...]
    headers: tuple[str, ...]
    rows: tuple[tuple[str | Step, ...], ...]

    @property
    def steps(self) -> tuple[Step, ...]:
        """Column by column, which is the order of working."""
        columns = zip(*self.rows, strict=True)
        return tuple(cell for column in columns for cell in column if isinstance(cell, Step))
