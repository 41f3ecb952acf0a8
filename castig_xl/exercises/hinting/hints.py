"""Every hint of a variant: the author's own, and those that follow from the working."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from castig_xl.exercises.entries.interpreting import scheme_as_chosen
from castig_xl.exercises.hinting.applied import load_symbols
from castig_xl.exercises.hinting.layout import joined
from castig_xl.exercises.hinting.working import WorkingHints
from castig_xl.exercises.instance import Instance, instance_of
from castig_xl.exercises.scheme.items import Scheme
from castig_xl.exercises.scheme.typed_steps import typed_values
from castig_xl.exercises.variants import Variant, authors_hints


def hints(variant: Variant, typed: Mapping[str, str] | None = None) -> dict[str, tuple[str, ...]]:
    """By step id, for the redundants chosen in `typed`. The author's come first; "" has any on the whole."""
    scheme = scheme_as_chosen(variant, typed or {})
    return dict(_hints(instance_of(variant.exercise, variant.seed), scheme))


@lru_cache(maxsize=256)
def _hints(instance: Instance, scheme: Scheme) -> dict[str, tuple[str, ...]]:
    generated = dict(_typed_hints(instance))
    if scheme.working is not None:
        with scheme.working.solution.guarded():
            generated |= WorkingHints(scheme.working, load_symbols(instance.exercise)).all()
    own = authors_hints(instance, scheme)
    steps = [item.step.id for item in scheme.asked]
    found = {name: (*own.get(name, ()), *generated.get(name, ())) for name in ("", *steps)}
    return {name: texts for name, texts in found.items() if texts}


def _typed_hints(instance: Instance) -> Iterator[tuple[str, list[str]]]:
    """What each depends on. Its formula is the answer."""
    steps = typed_values(instance.exercise.settings, instance.parameters, instance.solution)
    results = {step.row.name for step in steps}
    if instance.solution is not None:
        results |= {
            question.name for question in instance.solution.model.questions
        } - instance.parameters.known
    for step in steps:
        names = sorted(step.formula.symbols, key=str.casefold)
        data, earlier = ([name for name in names if (name in results) == own] for own in (False, True))
        sources = [f"your {joined(earlier)}"] if earlier else []
        sources += [f"the given {joined(data)}"] if data else []
        hint = f"It can be found from {joined(sources)}." if sources else "Work it out from its definition."
        yield f"typed:{step.row.name}", [hint]
