"""What a student may take otherwise than the sheet does: origins, signs and senses."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.scheme.items import EITHER_WAY, Item, Scheme, Sense
from castig_xl.exercises.scheme.origins import Origin, origins_of
from castig_xl.exercises.scheme.stretches import Stretch, Varying
from castig_xl.exercises.steps import Declaration, StepKind
from castig_xl.model.model import M

_FORCE_KINDS = (StepKind.FORCES, StepKind.UNIT_FORCES, StepKind.RELEASED)


@dataclass(frozen=True, eq=False)
class Convention:
    """One thing to settle. A sign has two options, and an origin has one for each of `origins`."""

    declaration: Declaration
    origins: tuple[Origin, ...] = ()

    @property
    def options(self) -> range:
        return range(len(self.declaration.options))

    def phrase(self, option: int) -> str:
        return f"{self.declaration.label} {self.declaration.options[option]}"


# The option taken, for each convention in which a student departs from the sheet.
Taken = Mapping[Convention, int]


class Dependence(NamedTuple):
    """The conventions that one entry is written in. `sign` is that of its force."""

    origin: Convention | None
    sign: Convention | None
    senses: tuple[Convention, ...]
    is_answer: bool

    @property
    def conventions(self) -> list[Convention]:
        return [each for each in (self.origin, self.sign, *self.senses) if each]

    def origin_in(self, taken: Taken) -> Origin | None:
        return self.origin.origins[taken[self.origin]] if self.origin and self.origin in taken else None

    def sign_in(self, taken: Taken) -> int:
        """-1 if the entry is the negative of the sheet's value."""
        sign = -1 if self.sign in taken else 1
        for sense in self.senses:
            sign = -sign if sense in taken else sign
        return sign


class Conventions:
    """Those of one scheme. `shared` are not a single row's: tension, and the senses of loads."""

    def __init__(self, scheme: Scheme) -> None:
        self._known: dict[str, Convention] = {}
        self.axial = Convention(
            Declaration("sign:N", "N", ("positive in tension", "positive in compression"))
        )
        found = {item: self._dependence(item) for item in scheme.asked}
        self.of = {item: each for item, each in found.items() if each.conventions}
        self.shared = [self.axial, *(sense for each in self.of.values() for sense in each.senses)]
        worked_in = (c for each in self.of.values() if not each.is_answer for c in each.conventions)
        self.declarable = list(dict.fromkeys(worked_in))
        # A force that is an answer may be in the sign of the working, or turned into the sheet's.
        self.in_either_sign = {
            item for item, each in self.of.items() if each.is_answer and each.sign in self.declarable
        }

    def declared(self, typed: Mapping[str, str]) -> dict[Convention, int]:
        """Those that the student has stated, whether or not they are the sheet's."""
        stated = ((each, typed.get(each.declaration.id)) for each in self.declarable)
        return {c: c.declaration.options.index(text) for c, text in stated if text in c.declaration.options}

    def _dependence(self, item: Item) -> Dependence:
        senses = tuple(map(self._sense, item.senses))
        is_answer = item.step.kind == StepKind.ANSWER
        if not (is_answer or item.step.kind in _FORCE_KINDS):
            return Dependence(None, None, senses, False)
        row = item.row
        origin = self._origin(row) if item.variable and isinstance(row, Varying) else None
        sign = self.axial if item.axial else self._sign(row) if row else None
        return Dependence(origin, sign, senses, is_answer)

    def _sense(self, sense: Sense) -> Convention:
        declaration = Declaration(f"sense:{sense.name}", sense.label, sense.options)
        return self._known.setdefault(declaration.id, Convention(declaration))

    def _origin(self, row: Varying) -> Convention:
        identifier = f"origin:{row.name}/{row.number}"
        if identifier not in self._known:
            origins = tuple(origins_of(row))
            label = f"{row.segment.variable} in {_place(row)}"
            declaration = Declaration(identifier, label, tuple(origin.name for origin in origins))
            self._known[identifier] = Convention(declaration, origins)
        return self._known[identifier]

    def _sign(self, row: Stretch) -> Convention:
        identifier = f"sign:{row.key}"
        if identifier not in self._known:
            label = f"{row.symbol} in {_place(row)}"
            self._known[identifier] = Convention(Declaration(identifier, label, _sign_words(row)))
        return self._known[identifier]


@lru_cache(maxsize=256)
def conventions_of(scheme: Scheme) -> Conventions:
    return Conventions(scheme)


def _place(row: Stretch) -> str:
    return f"{row.name} ({row.limits})" if isinstance(row, Varying) and len(row.ends) < 2 else row.name


def _sign_words(row: Stretch) -> tuple[str, ...]:
    """The sheet's sign and the other. In a plane, a moment is known by the side that it stretches."""
    if not isinstance(row, Varying) or row.axis != M or row.solution.model.space:
        return EITHER_WAY
    if row.segment.rod.curved:
        sweep = row.points.of(row.solution.model.members.sweep[row.member])
        words, is_first = ("stretches the outside", "stretches the inside"), sweep[0, 0] > 0
    else:
        right, up, _ = row.frame[0][0, 0]
        words, is_first = ("sags", "hogs"), right > 0
        if np.isclose(right, 0):
            words, is_first = ("stretches the right side", "stretches the left side"), up > 0
    return tuple(f"positive when it {word}" for word in (words if is_first else reversed(words)))
