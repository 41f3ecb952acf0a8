"""Exercises that mark the working: variants, marking with follow-through, and feedback."""

from castig_xl.exercises.authoring.exercise import Exercise, load_exercise
from castig_xl.exercises.authoring.shipped import find_exercise, library
from castig_xl.exercises.checking import ExerciseCheck, check_exercise
from castig_xl.exercises.entries.echo import Interpretation
from castig_xl.exercises.entries.interpreting import (
    answer_key,
    read_entries,
    solved_as_chosen,
)
from castig_xl.exercises.figure import figure_svg
from castig_xl.exercises.hinting.hints import hints
from castig_xl.exercises.marking.marks import MarkedStep, Marking, mark
from castig_xl.exercises.scheme.mistakes import MISTAKES
from castig_xl.exercises.steps import Declaration, Part, Step
from castig_xl.exercises.variants import Variant, solved, variant

__all__ = [
    "MISTAKES",
    "Declaration",
    "Exercise",
    "ExerciseCheck",
    "Interpretation",
    "MarkedStep",
    "Marking",
    "Part",
    "Step",
    "Variant",
    "answer_key",
    "check_exercise",
    "figure_svg",
    "find_exercise",
    "hints",
    "library",
    "load_exercise",
    "mark",
    "read_entries",
    "solved",
    "solved_as_chosen",
    "variant",
]
