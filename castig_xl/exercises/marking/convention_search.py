"""Finding the origins, signs and senses in which a student worked.

Entries that are right in some convention vote first. Those after a slip are right in none, so the result
is then improved one change at a time, by following the whole sheet through.
"""

from collections.abc import Iterator, Mapping
from itertools import product

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.convention_votes import Votes
from castig_xl.exercises.marking.script import LEEWAY, Script
from castig_xl.exercises.marking.verdicts import Judge
from castig_xl.exercises.scheme.conventions import Convention, Taken
from castig_xl.exercises.scheme.items import Item

# These bound the time. With more slips, a row is read another way only if one of its entries points to it.
MOST_TRIALS, MOST_SLIPS = 40, 4
FEW_UNEXPLAINED = 2


def judged(script: Script, declared: Mapping[Convention, int]) -> Judge:
    """In the conventions that explain the most entries, and of those, the nearest to the sheet's."""
    return _Search(script, declared).best()


class _Search:
    def __init__(self, script: Script, declared: Mapping[Convention, int]) -> None:
        self._script, self._votes = script, Votes(script, declared)
        self._tried: dict[frozenset[tuple[Convention, int]], Judge] = {}

    def best(self) -> Judge:
        best = self._judge(self._votes.winner())
        if not (best.slips and self._votes.free):
            return best
        best = _better(best, self._judge(self._votes.stated))
        # Two changes may be needed before a slip is explained, so go on from the runners-up too.
        pending = {id(judge): self._changes(judge) for judge in self._tried.values()}
        while best.slips and len(self._tried) < MOST_TRIALS:
            open_ended = (judge for judge in self._tried.values() if id(judge) in pending)
            start = min(open_ended, key=lambda judge: (judge.unexplained, judge is not best), default=None)
            if start is None or start.unexplained > best.unexplained + 1:
                break
            taken, is_a_guess = next(pending[id(start)], (None, True))
            if taken is None or (is_a_guess and not self._is_worth_guessing(start, best)):
                del pending[id(start)]
            elif frozenset(taken.items()) not in self._tried:
                trial = self._judge(taken)
                pending[id(trial)] = self._changes(trial)
                best = _better(best, trial)
        return best

    def _judge(self, taken: Taken) -> Judge:
        key = frozenset(taken.items())
        if key not in self._tried:
            self._tried[key] = Judge(Attempt(self._script, taken))
        return self._tried[key]

    def _is_worth_guessing(self, start: Judge, best: Judge) -> bool:
        """One cheap slip can be bettered only by a sheet that is wholly right, which takes no guessing."""
        if start.unexplained > best.unexplained:
            return False
        if len(best.slips) > 1:
            return True
        lost = sum(item.step.marks - best.verdicts[item].marks for item in best.attempt.typed)
        return lost > min(item.step.marks for item in self._votes.voters)

    def _changes(self, judge: Judge) -> Iterator[tuple[Taken, bool]]:
        """Each with whether it is a guess. First come those by which a slip would follow from other entries."""
        votes, attempt = self._votes, judge.attempt
        taken, guesses = attempt.taken, []
        for item in (item for item in judge.slips if item in votes.voters):
            ways = [item.truth, *(way.value for way in attempt.ways(item))]
            for trial in self._other_readings(item, taken):
                if any(self._script.reading(item, trial).error(value) <= LEEWAY for value in ways):
                    yield trial, False
                else:
                    guesses.append(trial)
        is_few = len(judge.slips) <= MOST_SLIPS
        if is_few or not attempt.right.isdisjoint(votes.voters):
            # Every force and every unit load reversed leaves the unit forces as they were.
            yield votes.reversed(taken, [*votes.row_signs, *votes.senses]), len(judge.slips) == 1
            for sense in votes.senses:
                yield votes.reversed(taken, [sense]), True
                yield votes.with_rows_fitted(votes.reversed(taken, [sense])), True
        if is_few:
            yield from ((votes.reversed(taken, [sign]), True) for sign in votes.row_signs)
            yield from ((trial, True) for trial in guesses)

    def _other_readings(self, item: Item, taken: Taken) -> Iterator[Taken]:
        """From each origin, with each sign."""
        dependence = self._votes.voters[item]
        own = [each for each in (dependence.origin, dependence.sign) if each and each in self._votes.free]
        seen = {self._script.reading(item, taken)}
        for options in product(*(each.options for each in own)):
            trial = self._votes.changed(taken, dict(zip(own, options, strict=True)))
            if (reading := self._script.reading(item, trial)) not in seen:
                seen.add(reading)
                yield trial


def _better(first: Judge, second: Judge) -> Judge:
    if _standing(first) != _standing(second):
        return min(first, second, key=_standing)
    # Marks count last, or a right entry would be blamed to spare a wrong one that is worth more.
    return min(first, second, key=lambda judge: (judge.steps_lost, len(judge.attempt.taken), -judge.marks))


def _standing(judge: Judge) -> tuple[int, int, int]:
    """Least is best. Among many errors some follow from others by chance, so there only right entries tell."""
    if judge.unexplained <= FEW_UNEXPLAINED:
        return 0, 0, judge.unexplained
    return 1, -len(judge.attempt.right), judge.unexplained
