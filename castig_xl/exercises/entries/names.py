"""The names that an entry may hold, and how students spell them."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

from castig_xl.exercises.entries.givens import Givens
from castig_xl.exercises.instance import Instance
from castig_xl.exercises.scheme.items import Item, Scheme
from castig_xl.exercises.scheme.redundant_choices import force_symbols, redundant_symbols
from castig_xl.model.units import ANGLE, TEMPERATURE
from castig_xl.reading.numerals import NUMERAL
from castig_xl.reading.values.expressions import split_name
from castig_xl.reading.vocabulary.exercises import (
    ANGLE_LETTERS,
    BARE_FUNCTIONS,
    CHANGE_PREFIXES,
    DISTANCE_LETTERS,
    RESULT_LETTERS,
    RIGIDITIES,
)
from castig_xl.reading.vocabulary.symbols import FUNCTION_NAMES, GREEK, PI_SIGN
from castig_xl.reading.vocabulary.units import unit_or_none

# A number is matched only so that the e of 1e3 is not taken for a word.
WORD = re.compile(rf"(?a:{NUMERAL})|([^\W\d_][\w']*)")
_LONGEST_WORD = 40
_SUBSCRIPTS = ("", *"0123456789", "'", "''")


class Role(Enum):
    SYMBOL = auto()
    FUNCTION = auto()
    COORDINATE = auto()
    REDUNDANT = auto()
    RESULT = auto()  # something that is found in the working, and so has no given value


class Name(NamedTuple):
    """`own` is the exercise's own spelling, with spaces between factors. `usual` is the student's."""

    role: Role
    own: str
    usual: str


class _Spelling(NamedTuple):
    """Of the ways to spell a word, the least is taken."""

    repairs: int
    parts: int
    names: tuple[Name, ...]


class Names:
    """Those of one box. Where two are spelt alike, the exercise's own symbol comes first."""

    def __init__(self, instance: Instance, scheme: Scheme, item: Item) -> None:
        self._instance, self._scheme, self._item = instance, scheme, item
        self.givens = Givens(instance, scheme, item)
        self._stated = {*scheme.points.values, *instance.parameters.known}
        self.symbols = {*self._stated, *self.givens.by_name, scheme.dummy} - {""}
        self._exact: dict[str, Name] = {}
        for spelling, name in (*self._symbols(), *self._coordinates(), *self._found()):
            self._exact.setdefault(spelling, name)

    def spelt(self, word: str, before: str = "") -> tuple[Name, ...]:
        """The names that make up a word, or none. `before` is the text that leads up to it."""
        if len(word) > _LONGEST_WORD or word.lower() in FUNCTION_NAMES.keys() - BARE_FUNCTIONS:
            return ()
        best = {0: _Spelling(0, 0, ())}
        for end in range(1, len(word) + 1):
            # In a tie the earlier name is the longer: RAx is RA·x, not R·Ax.
            ways = [
                _Spelling(ahead.repairs + repairs, ahead.parts + 1, (*ahead.names, name))
                for start, ahead in reversed(best.items())
                for name, repairs in self._meant_by(word[start:end])
            ]
            if ways:
                best[end] = min(ways, key=lambda way: (way.repairs, way.parts))
        whole = best.get(len(word))
        return whole.names if whole and (not whole.repairs or _may_repair(word, whole, before)) else ()

    def within(self, text: str) -> list[Name]:
        words = (found for found in WORD.finditer(text) if found[1])
        return [name for word in words for name in self.spelt(word[1], text[: word.start()])]

    def _meant_by(self, part: str) -> Iterator[tuple[Name, int]]:
        """With how much repair that takes."""
        if part.strip("_") != part:
            return
        joined = part.replace("_", "")
        if name := self._exact.get(part) or self._exact.get(joined):
            yield name, 0
        elif part not in RESULT_LETTERS and (name := self._any_case.get(joined.lower())):
            # PAX is likelier P·a·x than P times the reaction Ax.
            yield name, 1 + len(part) * (name.role == Role.RESULT)

    @cached_property
    def _any_case(self) -> dict[str, Name | None]:
        """None where two symbols differ only in their case."""
        found: dict[str, Name | None] = {}
        for spelling, name in self._exact.items():
            # Beside a redundant H, a stray h is likelier a height.
            if len(spelling) == 1 and name.role in (Role.REDUNDANT, Role.RESULT) and spelling != "X":
                continue
            first = found.setdefault(spelling.lower(), name)
            if first and first.own != name.own and name.role == Role.SYMBOL:
                found[spelling.lower()] = None
        return found

    def _symbols(self) -> Iterator[tuple[str, Name]]:
        own = self._item.variable.name if self._item.variable else ""
        symbols = sorted(self.symbols - {own})
        spellings = [(symbol, symbol) for symbol in symbols]
        spellings += [(symbol.replace("_", ""), symbol) for symbol in symbols]
        spellings += [(letter, name) for letter, name in GREEK.items() if name in symbols]
        spellings += [(name, letter) for letter, name in GREEK.items() if letter in symbols]
        changes = [name for name, given in self.givens.by_name.items() if given.dimension == TEMPERATURE]
        prefixes = [prefix for prefix in CHANGE_PREFIXES if prefix not in symbols]
        spellings += [(prefix + name, name) for name in changes for prefix in prefixes]
        spellings += [("pi", "pi"), (PI_SIGN, "pi")]
        for product in RIGIDITIES:
            orders = (product, product[::-1])
            whole = [order for order in orders if order in symbols]
            if whole or {*product} <= self.symbols:
                spellings += [(order, whole[0] if whole else " ".join(order)) for order in orders]
        yield from ((spelling, Name(Role.SYMBOL, own, own)) for spelling, own in spellings)
        yield from ((name, Name(Role.FUNCTION, name, name)) for name in BARE_FUNCTIONS)

    def _coordinates(self) -> Iterator[tuple[str, Name]]:
        variable, solution = self._item.variable, self._instance.solution
        if variable is None or solution is None:
            return
        nodes, members = solution.model.nodes.names, solution.model.members.names
        # Where A is a symbol, xA is a product, and only x_A is measured from A.
        places = [f"_{name}" for name in (*nodes, *members)]
        places += [name for name in nodes if name not in self.symbols]
        letters = ANGLE_LETTERS if variable.unit.dimension == ANGLE else DISTANCE_LETTERS
        for spellings in (*(letter.split() for letter in letters), [variable.name]):
            if variable.name in spellings or self.symbols.isdisjoint(spellings):
                for subscript in (*_SUBSCRIPTS, *places):
                    name = Name(Role.COORDINATE, variable.name, spellings[0] + subscript.lstrip("_"))
                    yield from ((spelling + subscript, name) for spelling in spellings)

    def _found(self) -> Iterator[tuple[str, Name]]:
        """The redundants, and then all else that the working finds."""
        solution, working = self._instance.solution, self._scheme.working
        found = [(row.name, Role.RESULT, row.name) for row in self._scheme.settings.typed_steps]
        if solution and working:
            results = [*force_symbols(solution), *(question.name for question in solution.model.questions)]
            found += [(name, Role.RESULT, name) for name in results]
        if solution and working and (method := working.compatibility):
            chosen = dict(zip(method.symbols, method.first.redundants, strict=True))
            named = redundant_symbols(solution, chosen, self._scheme.settings.prompt)
            found = [(name, Role.REDUNDANT, own) for name, own in named.items()] + found
            found.append(("X", Role.RESULT, "X"))
        coordinate = self._item.variable.name if self._item.variable else " "
        spellings = {spelling for spelling, _, _ in found}
        for spelling, role, own in found:
            # RAx is RA times x, though it also spells the reaction along x.
            has_coordinate = spelling.endswith(coordinate) and spelling[: -len(coordinate)] in spellings
            if spelling and not has_coordinate and not split_name(spelling, {*self._stated, coordinate}):
                yield spelling, Name(role, own, spelling)


@lru_cache(maxsize=1024)
def names_of(instance: Instance, scheme: Scheme, item: Item) -> Names:
    return Names(instance, scheme, item)


def _may_repair(word: str, spelling: _Spelling, before: str) -> bool:
    """Not a unit, a broken exponent such as 6.3e, or an ordinary word such as "all"."""
    if unit_or_none(word) and not (len(word) == 1 and before.rstrip().endswith(("*", "/"))):
        return False
    if word == "e" and before[-1:].isdigit():
        return False
    symbols = [name for name in spelling.names if name.role == Role.SYMBOL]
    return len(symbols) == len(set(symbols))
