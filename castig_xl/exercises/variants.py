"""A variant as a student sees it, and the marking scheme behind it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from castig_xl.errors import CastigError, listed
from castig_xl.exercises.authoring.exercise import Exercise
from castig_xl.exercises.authoring.settings import STRICT, ExerciseSettings
from castig_xl.exercises.givens.tables import GivenTables
from castig_xl.exercises.givens.values import DrawnValues
from castig_xl.exercises.instance import Instance, instance_of
from castig_xl.exercises.scheme.answers import add_answers
from castig_xl.exercises.scheme.conventions import conventions_of
from castig_xl.exercises.scheme.derivation import FORCE_METHOD, Derivation, usual_kinds
from castig_xl.exercises.scheme.items import Scheme
from castig_xl.exercises.scheme.sample_points import SamplePoints
from castig_xl.exercises.scheme.typed_steps import add_typed_steps, typed_values
from castig_xl.exercises.showing.wording import with_values
from castig_xl.exercises.steps import Declaration, Part, Step, StepKind
from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Redundant
from castig_xl.working.table import Table

MOST_SEED = 2**64


@dataclass(frozen=True)
class Variant:
    """All but `exercise` and `seed` may be shown to the student."""

    exercise: Exercise
    seed: int
    title: str
    prompt: str
    conventions: tuple[str, ...]
    parts: tuple[Part, ...]
    declarations: tuple[Declaration, ...] = ()

    def __reduce__(self) -> tuple[object, ...]:
        return variant, (self.exercise, self.seed)

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(step for part in self.parts for step in part.steps)

    @cached_property
    def tables(self) -> GivenTables:
        return GivenTables(instance_of(self.exercise, self.seed))

    @cached_property
    def given(self) -> tuple[Table, ...]:
        """The data that neither the prompt nor the figure gives."""
        return self.tables.needed()


@lru_cache(maxsize=256)
def variant(exercise: Exercise, seed: int) -> Variant:
    """The same for a seed on every machine and in every release."""
    if not 0 <= seed < MOST_SEED:
        raise CastigError(f"The seed must be a whole number from 0 to {MOST_SEED - 1}.")
    instance = instance_of(exercise, seed)
    scheme = scheme_of(instance, None)
    units = {parameter.symbol: parameter.unit for parameter in exercise.parameters}
    prompt = _filled_in(exercise.settings.prompt, instance)
    authors_hints(instance, scheme)  # so that a hint for no step is reported now
    conventions = _conventions(scheme, instance.solution, units)
    declarable = [] if exercise.settings.conventions == STRICT else conventions_of(scheme).declarable
    declarations = tuple(convention.declaration for convention in declarable)
    return Variant(exercise, seed, exercise.title, prompt, conventions, tuple(scheme.parts), declarations)


def _filled_in(text: str, instance: Instance) -> str:
    return with_values(text, {name: str(shown) for name, shown in DrawnValues(instance).all().items()})


def authors_hints(instance: Instance, scheme: Scheme) -> dict[str, list[str]]:
    """By step id, with "" for the exercise as a whole."""
    steps = [item.step for item in scheme.asked]
    members = instance.solution.model.members.names if instance.solution else ()
    found: dict[str, list[str]] = {}
    for row in instance.exercise.settings.hints:
        for step_id in row.step_ids(steps, members):
            found.setdefault(step_id, []).append(_filled_in(row.text, instance))
    return found


def solved(variant: Variant) -> Solution | None:
    """None for an exercise that has typed steps and no structure."""
    return instance_of(variant.exercise, variant.seed).solution


def _kinds_to_ask(settings: ExerciseSettings, solution: Solution | None) -> frozenset[StepKind]:
    kinds = settings.kinds
    if kinds is None:
        kinds = usual_kinds(solution) if solution else frozenset()
    if solution and solution.degree and kinds & FORCE_METHOD:
        kinds |= {StepKind.CHOICE}
    return kinds | {StepKind.TYPED}


@lru_cache(maxsize=256)
def scheme_of(instance: Instance, redundants: tuple[Redundant, ...] | None) -> Scheme:
    """For a student's own redundants, or the suggested ones."""
    settings, solution, parameters = instance.exercise.settings, instance.solution, instance.parameters
    typed = typed_values(settings, parameters, solution)
    kinds = _kinds_to_ask(settings, solution)
    unvalued = parameters.known - parameters.keys() if typed else set()
    scheme = Scheme(settings, kinds, SamplePoints(solution, unvalued))
    answers = {}
    with np.errstate(all="ignore"):
        if solution is not None:
            with solution.guarded():
                scheme.working = Derivation(scheme, solution, redundants)
                answers = add_answers(scheme.working)
        add_typed_steps(scheme, typed, parameters, answers)
        scheme.finish()
    if missing := sorted((settings.kinds or set()) - scheme.offered):
        raise CastigError(
            f"This working has no steps of the kind {listed(missing)}. Remove that from steps, or add to "
            "Find a question that needs it."
        )
    if not any(item.step.marks for item in scheme.asked):
        raise CastigError("The exercise asks for nothing that earns marks. Add a question to a Find table.")
    return scheme


def _conventions(scheme: Scheme, solution: Solution | None, units: dict[str, str]) -> tuple[str, ...]:
    if symbols := scheme.points.symbols:
        how = (
            f"Give closed forms in {listed(symbols, 20)}, in any equivalent arrangement: 3ab^2/8c and "
            "3*a*b^2/(8*c) are the same."
        )
        if measured := [f"{name} in {units[name].replace('**', '^')}" for name in symbols if units.get(name)]:
            how += f" Take {listed(measured, 20)}."
    else:
        how = (
            f"Numbers must be within {100 * scheme.settings.tolerance:g}%. A bare number is in the unit "
            "shown; you may type another unit after it."
        )
    follow = "A step that is right given your own earlier values still earns its marks."
    if solution is None:
        return how, follow
    axes = "x is to the right and y is up"
    if solution.model.space:
        axes += ", with z towards you"
    return how, follow, *_own_conventions(scheme), f"Axes: {axes}; rotations follow the right-hand rule."


def _own_conventions(scheme: Scheme) -> Iterator[str]:
    if conventions_of(scheme).declarable:
        if scheme.settings.conventions == STRICT:
            yield "Keep to the origins and signs that are stated. Using others costs one mark."
        else:
            yield (
                "In the working you may use your own origins, signs and senses, if you keep to them. "
                "Give reactions and deflections in the direction named."
            )
    if scheme.settings.says_least_work and StepKind.FLEXIBILITY in scheme.kinds:
        yield "If you go from the released forces straight to least work, leave the flexibility terms blank."


def marks_text(part: Part) -> str:
    """To follow its title."""
    marks = sum(step.marks for step in part.steps)
    if not marks:
        return ""
    return " [1 mark]" if marks == 1 else f" [{marks:g} marks]"
