"""Finding the origins, signs and senses in which a student worked.

Entries that are right in some convention vote first. Those after a slip are right in none, so the result
is then improved one change at a time, by following the whole sheet through.
"""

from collections.abc import Iterator, Mapping
from functools import reduce

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.convention_votes import Votes
from castig_xl.exercises.marking.honesty import Flaw
from castig_xl.exercises.marking.script import Script
from castig_xl.exercises.marking.verdicts import Judge
from castig_xl.exercises.scheme.conventions import Convention, Taken
from castig_xl.exercises.scheme.items import Item
from castig_xl.exercises.steps import StepKind

# These bound the time. With more slips, a row is read another way only if one of its entries points to it.
FEWEST_TRIALS, MOST_ENTRIES_TRIED, MOST_SLIPS = 4, 400, 4
FEW_UNEXPLAINED = 2
_RESULTS = (StepKind.REDUNDANTS, StepKind.ANSWER)


def judged(script: Script, declared: Mapping[Convention, int]) -> Judge:
    """In the conventions that explain the most entries, and of those, the nearest to the sheet's."""
    return _Search(script, declared).best()


class _Search:
    def __init__(self, script: Script, declared: Mapping[Convention, int]) -> None:
        self._script, self._votes = script, Votes(script, declared)
        self._most_trials = max(FEWEST_TRIALS, MOST_ENTRIES_TRIED // max(len(script.readable), 10))
        self._tried: dict[frozenset[tuple[Convention, int]], Judge] = {}
        self._followed: set[Judge] = set()

    def best(self) -> Judge:
        voted = self._judge(self._votes.winner())
        if not (voted.slips and self._votes.free):
            return voted
        best = self._followed_up(_better(voted, self._judge(self._votes.stated)))
        starts = [best, voted]
        while starts:
            start = starts.pop(0)
            for taken in filter(self._is_new, self._guesses(start) if self._is_worth_guessing(best) else ()):
                trial = self._followed_up(self._judge(taken))
                if _better(best, trial) is not best:
                    best = trial
                    starts.insert(0, best)
                    break
        # Where nothing follows, it is no use to explain more entries at the cost of a right one.
        return voted if best.flaws and voted.marks > best.marks else best

    def _is_new(self, taken: Taken) -> bool:
        """Whether it has yet to be followed up, and there is time."""
        known = self._tried.get(frozenset(taken.items()))
        return known not in self._followed if known else len(self._tried) < self._most_trials

    def _judge(self, taken: Taken) -> Judge:
        key = frozenset(taken.items())
        if key not in self._tried:
            self._tried[key] = Judge(Attempt(self._script, taken))
        return self._tried[key]

    def _followed_up(self, judge: Judge) -> Judge:
        """Improved for as long as one of its slips points to a better reading of its row."""
        self._followed.add(judge)
        trials = (self._judge(taken) for taken in self._pointed_to(judge) if self._is_new(taken))
        best = reduce(_better, trials, judge)
        return judge if best is judge else self._followed_up(best)

    def _pointed_to(self, judge: Judge) -> Iterator[Taken]:
        """The changes by which a slip would be right, or would follow from other entries."""
        for item in (item for item in judge.slips if item in self._votes.voters):
            ways = [item.truth, *(way.value for way in judge.attempt.ways(item))]
            for taken in self._other_readings(item, judge):
                reading = self._script.reading(item, taken)
                if any(reading.compared_with(way).roughly_fits for way in ways):
                    yield taken

    def _is_worth_guessing(self, best: Judge) -> bool:
        """One cheap slip can be bettered only by a sheet that is wholly right, which takes no guessing."""
        if not set(best.flaws.values()) <= {Flaw.INVENTED}:
            return False  # no convention puts the loads in, or mends a dimension
        if len(best.slips) > 1:
            return True
        lost = sum(item.step.marks - best.verdicts[item].marks for item in best.attempt.typed)
        return bool(best.slips) and lost > min(item.step.marks for item in self._votes.voters)

    def _guesses(self, judge: Judge) -> Iterator[Taken]:
        """Changes that no one entry points to, the likeliest first."""
        votes, taken = self._votes, judge.attempt.taken
        is_few = len(judge.slips) <= MOST_SLIPS
        if not is_few and judge.attempt.right.isdisjoint(votes.voters):
            return
        senses = votes.senses
        if self._has_consistent_senses(judge):
            senses = [each for each in senses if each is self._script.conventions.axial]
        else:
            # Every force and every unit load reversed leaves the unit forces as they were.
            yield votes.reversed(taken, [*votes.row_signs, *senses])
        for sense in senses:
            yield votes.reversed(taken, [sense])
            yield votes.with_rows_fitted(votes.reversed(taken, [sense]))
        if is_few:
            yield from (votes.reversed(taken, [sign]) for sign in votes.row_signs)
            for item in (item for item in judge.slips if item in votes.voters):
                yield from self._other_readings(item, judge)

    def _has_consistent_senses(self, judge: Judge) -> bool:
        """Whether the answers come from the forces, as they would not with a unit load reversed."""
        script, attempt = self._script, judge.attempt
        results = [item for item in script.scheme.asked if item.step.kind in _RESULTS]
        if not all(item in attempt.typed and not script.is_zero(item) for item in results):
            return False  # a zero has no sign to tell by
        return all(map(attempt.comes_from_its_inputs, results)) and all(
            item.row and item.step.kind != StepKind.PRODUCTS for item in judge.slips
        )

    def _other_readings(self, item: Item, judge: Judge) -> Iterator[Taken]:
        """With each sign, from each origin that no right entry speaks against."""
        votes, taken = self._votes, judge.attempt.taken
        origin, sign, _, _ = votes.voters[item]
        origins = [taken]
        if origin and origin in votes.free and judge.attempt.typed[item].shape[1] > 1:
            witnesses = [other for other in judge.attempt.right if other in votes.with_origin(origin)]
            moved = (votes.changed(taken, {origin: k}) for k in origin.options if k != taken.get(origin, 0))
            origins += [each for each in moved if all(self._could_be_right(i, each) for i in witnesses)]
        yield from origins[1:]
        if sign and sign in votes.free:
            yield from (votes.reversed(each, [sign]) for each in origins)

    def _could_be_right(self, item: Item, taken: Taken) -> bool:
        sign = self._votes.voters[item].sign
        either = taken, self._votes.reversed(taken, [sign] if sign else [])
        return any(self._script.reading(item, each).to_truth.is_near for each in either)


def _better(first: Judge, second: Judge) -> Judge:
    if _standing(first) != _standing(second):
        return min(first, second, key=_standing)
    simpler, other = sorted((first, second), key=lambda judge: len(judge.attempt.taken))
    is_simplest = len(simpler.attempt.taken) < len(other.attempt.taken)
    if first.unexplained > FEW_UNEXPLAINED or (is_simplest and not simpler.flaws):
        return simpler
    # Marks count last, or a right entry would be blamed to spare a wrong one that is worth more.
    return min(first, second, key=lambda judge: (judge.steps_lost, len(judge.attempt.taken), -judge.marks))


def _standing(judge: Judge) -> tuple[int, int, int]:
    """Least is best. One slip may leave little right, but among more, some entries follow only by chance."""
    right = len(judge.attempt.right) if judge.unexplained > 1 else 0
    return min(judge.unexplained, FEW_UNEXPLAINED + 1), -right, judge.unexplained
