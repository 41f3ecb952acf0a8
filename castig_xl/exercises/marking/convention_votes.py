"""The conventions in which the most entries are right. It takes no account of follow-through."""

from collections.abc import Iterable, Mapping

from castig_xl.exercises.marking.script import Script
from castig_xl.exercises.scheme.conventions import Convention, Taken
from castig_xl.exercises.scheme.items import Item


class Votes:
    """`voters` are the entries that could show a convention. Of those conventions, the undeclared are `free`.

    `senses` are the free ones that belong to no one row: tension, unit loads and redundants.
    """

    def __init__(self, script: Script, declared: Mapping[Convention, int]) -> None:
        self._script, self._declared = script, declared
        of, silent = script.conventions.of, script.conventions.in_either_sign
        self.voters = {
            i: of[i] for i in script.readable if i in of and i not in silent and not script.is_zero(i)
        }
        self._signs: dict[Convention, list[Item]] = {}
        self._origins: dict[Convention, list[Item]] = {}
        for item, dependence in self.voters.items():
            for groups, each in ((self._signs, dependence.sign), (self._origins, dependence.origin)):
                if each:
                    groups.setdefault(each, []).append(item)
        # An answer's sign is part of what is asked, so one answer alone shows no convention.
        unshown = {sign for sign, items in self._signs.items() if len(items) == 1 and of[items[0]].is_answer}
        shown = (each for dependence in self.voters.values() for each in dependence.conventions)
        self.free = [each for each in dict.fromkeys(shown) if each not in declared and each not in unshown]
        self.senses = [each for each in self.free if each in script.conventions.shared]
        self.row_signs = [each for each in self.free if each in self._signs and each not in self.senses]
        self.stated = self.changed({}, {})

    def with_origin(self, origin: Convention) -> list[Item]:
        return self._origins[origin]

    def changed(self, taken: Taken, changes: Mapping[Convention, int]) -> Taken:
        return {each: option for each, option in {**taken, **changes, **self._declared}.items() if option}

    def reversed(self, taken: Taken, signs: Iterable[Convention]) -> Taken:
        return self.changed(taken, {each: int(each not in taken) for each in signs})

    def winner(self) -> Taken:
        if self._count(self.voters, self.stated) == len(self.voters):
            return self.stated
        taken = self.with_rows_fitted(self.stated)
        while True:
            groups = (*([each] for each in self.senses), self.senses)
            others = (self.with_rows_fitted(self.reversed(taken, group)) for group in groups)
            best = max([taken, *others], key=lambda each: (self._count(self.voters, each), -len(each)))
            if best is taken:
                return taken
            taken = best

    def with_rows_fitted(self, taken: Taken) -> Taken:
        """With each segment's origin and signs as the most of its entries have them, given the senses."""
        for origin, items in self._origins.items():
            best, most = taken, -1
            for option in origin.options:
                trial = self._with_signs_fitted(self.changed(taken, {origin: option}), items)
                if (votes := self._count(items, trial)) > most:
                    best, most = trial, votes
                if most == len(items):
                    break
            taken = best
        return self._with_signs_fitted(taken, [item for item, each in self.voters.items() if not each.origin])

    def _with_signs_fitted(self, taken: Taken, items: Iterable[Item]) -> Taken:
        for sign in dict.fromkeys(self.voters[item].sign for item in items):
            if sign and sign in self.row_signs:
                either = [self.changed(taken, {sign: option}) for option in sign.options]
                votes = [self._count(self._signs[sign], each) for each in either]
                taken = either[votes[1] > votes[0]]
        return taken

    def _count(self, items: Iterable[Item], taken: Taken) -> int:
        return sum(self._script.reading(item, taken).to_truth.roughly_fits for item in items)
