"""Which pool a seed is in, and picking a seed from either."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from castig_xl.exercises.pools.traits import Traits

PRACTICE_SHARE = 0.3
# The first seeds are sampled, until they show this many sets of forces, to see that both pools have some.
SAMPLED_SEEDS, ENOUGH = range(1, 17), 8
# With fewer sets of forces than this, one pool would have only one.
FEWEST_FORCES = 4
MOST_TRIES = 40


class Pools:
    """Variants that share their forces are in one pool; if most do, those that share their answers are.

    `traits` solves one seed, and gives None if it has no variant. It should remember its results.
    """

    def __init__(self, traits: Callable[[int], Traits | None]) -> None:
        self._traits = traits
        self._sample = dict(_sampled(traits))
        forces, answers = ({each[k] for each in self._sample.values()} for k in (0, 1))
        self._by_forces = len(forces) >= min(FEWEST_FORCES, len(answers))
        places = sorted(forces if self._by_forces else answers)
        self._is_split = len(places) > 1
        self._boundary = _boundary(places) if self._is_split else 0.0

    def _place(self, traits: Traits) -> float:
        return traits.forces if self._by_forces else traits.answers

    def is_for_practice(self, seed: int) -> bool:
        """An exercise with one key cannot be split, and has it in both pools."""
        if not self._is_split:
            return True
        traits = self._traits(seed)
        return traits is not None and self._place(traits) < self._boundary

    def _is_graded(self, seed: int) -> bool:
        return self._traits(seed) is not None and not (self._is_split and self.is_for_practice(seed))

    def practice_seed(self, offered: Iterable[int]) -> int:
        """The first of these that practice may show."""
        return next(filter(self.is_for_practice, [*islice(offered, MOST_TRIES), *self._sample]))

    def graded_seed(self, offered: Iterable[int], had: Iterable[int] = ()) -> int:
        """The first of these that is for graded work and is unlike the seeds `had`, or the least like."""
        seeds = list(islice(offered, MOST_TRIES))
        if not self._is_split:
            return seeds[0]
        seen = [traits for seed in had if (traits := self._traits(seed))]
        likeness: dict[int, tuple[bool, bool]] = {}
        for seed in filter(self._is_graded, [*seeds, *self._sample]):
            own = self._traits(seed)
            assert own is not None
            likeness[seed] = own in seen, self._place(own) in map(self._place, seen)
            if not any(likeness[seed]):
                break
        return min(likeness, key=likeness.__getitem__)


def _sampled(traits: Callable[[int], Traits | None]) -> Iterator[tuple[int, Traits]]:
    forces = set()
    for seed in SAMPLED_SEEDS:
        if found := traits(seed):
            yield seed, found
            forces.add(found.forces)
            if len(forces) == ENOUGH or not found.vary:
                return


def _boundary(places: list[float]) -> float:
    """The usual share, unless it leaves a pool empty. A few places are too few to leave to chance."""
    count, below = len(places), sum(place < PRACTICE_SHARE for place in places)
    wanted = round(count / 3) if count < ENOUGH else min(max(below, 1), count - 1)
    return PRACTICE_SHARE if wanted == below else (places[wanted - 1] + places[wanted]) / 2
