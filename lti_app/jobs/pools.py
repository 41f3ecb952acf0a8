"""Solving a variant, to place it in a pool."""

from castig_xl.errors import CastigError
from castig_xl.exercises import load_exercise
from castig_xl.exercises.pools.traits import Traits, traits_of
from lti_app.jobs.exercises import ExerciseFile


def traits(file: ExerciseFile, seed: int) -> Traits | None:
    """None if the seed gives no variant, so that it is passed over."""
    try:
        return traits_of(load_exercise(file.content, file.filename), seed)
    except CastigError:
        return None
