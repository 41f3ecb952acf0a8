"""Seeds for practice and for graded work, from pools that share no variant."""

import functools
import secrets
from collections.abc import Iterator

from castig_xl.exercises.pools.split import Pools
from castig_xl.exercises.pools.traits import Traits
from lti_app.jobs import pools as jobs
from lti_app.jobs.exercises import ExerciseFile
from lti_app.web.access import caller
from lti_app.workers import Workers

PRACTICE_SEEDS = range(1, 1_000_000)
GRADED_SEEDS = range(1_000_000, 1_000_000_000)


def pools_of(file: ExerciseFile, workers: Workers) -> Pools:
    """It solves, so it is not for use within a transaction. Each seed is a job, with its own time limit."""

    def traits(seed: int) -> Traits | None:
        known = _known_traits(file.id, seed)
        if not known:
            known.append(workers.run(caller(), jobs.traits, file, seed))
        return known[0]

    return Pools(traits)


def at_random(seeds: range) -> Iterator[int]:
    while True:
        yield secrets.choice(seeds)


@functools.lru_cache(maxsize=16384)
def _known_traits(source_id: str, seed: int) -> list[Traits | None]:
    """A slot, so that a seed is solved once. Its key holds on to no file's content."""
    return []
