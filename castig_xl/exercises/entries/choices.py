"""The redundants that a student chose, in the boxes for that or by naming them in the working."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.entries.echo import Interpretation, refusal
from castig_xl.exercises.entries.formulas import quantity_of
from castig_xl.exercises.entries.latex import without_latex
from castig_xl.exercises.entries.names import names_of
from castig_xl.exercises.entries.surrounding_words import bare_value, last_value
from castig_xl.exercises.entries.symbols import Symbols
from castig_xl.exercises.instance import Instance
from castig_xl.exercises.scheme.compatibility import Compatibility
from castig_xl.exercises.scheme.items import Item, size_of
from castig_xl.exercises.scheme.redundant_choices import (
    choice_id,
    chosen_redundant,
    completed_choice,
    force_symbols,
    lettered_redundant,
    symbols_of_force,
)
from castig_xl.exercises.variants import scheme_of
from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Redundant
from castig_xl.reading import is_blank, text_of
from castig_xl.reading.input_limits import EXPRESSION_LENGTH
from castig_xl.reading.numerals import plain_signs
from castig_xl.working.naming import redundant_name

_NAME_OF_A_VALUE = re.compile(r"([^\W\d]\w*) ?=")
_ROUGHLY = 0.02


def choice_of(
    instance: Instance, typed: Mapping[str, str]
) -> tuple[tuple[Redundant, ...] | None, dict[str, Interpretation]]:
    """None for the suggested redundants, which also stand while a choice is unsound."""
    working, solution = scheme_of(instance, None).working, instance.solution
    if solution is None or working is None or working.compatibility is None:
        return None, {}
    chosen: list[Redundant | None] = [None] * solution.degree
    readings = {}
    for number in range(solution.degree):
        if not is_blank(text := typed.get(choice_id(number), "")):
            try:
                chosen[number] = redundant = _chosen(instance, working.compatibility, number, text_of(text))
                name = redundant_name(solution, redundant).replace("**", "^")
                readings[choice_id(number)] = Interpretation(name)
            except CastigError as error:
                readings[choice_id(number)] = refusal(error)
    if any(reading.problem for reading in readings.values()):
        return None, readings
    try:
        redundants = _completed(instance, working.compatibility, typed, chosen)
    except CastigError as error:
        return None, dict.fromkeys(readings, refusal(error))
    return redundants, readings


def _completed(
    instance: Instance, usual: Compatibility, typed: Mapping[str, str], chosen: Sequence[Redundant | None]
) -> tuple[Redundant, ...] | None:
    def unless_suggested(choice: Sequence[Redundant | None]) -> tuple[Redundant, ...] | None:
        redundants = completed_choice(usual.columns.solution, choice) if any(choice) else None
        return None if redundants == usual.first.redundants else redundants

    named = _with_those_named(instance, usual, typed, chosen)
    if named == list(chosen):
        return unless_suggested(chosen)
    choices = []
    for choice in (named, chosen):
        with suppress(CastigError):
            choices.append(unless_suggested(choice))
    if not choices:
        return unless_suggested(chosen)  # which refuses it
    # The RA of "RA x" may be only a reaction of the released structure. The unit forces then tell.
    return max(choices, key=lambda choice: _unit_forces_that_fit(instance, choice, typed))


def _unit_forces_that_fit(
    instance: Instance, redundants: tuple[Redundant, ...] | None, typed: Mapping[str, str]
) -> int:
    """How many entries for ∂M/∂X are those of this choice, in either sense."""
    scheme, count = scheme_of(instance, redundants), 0
    assert scheme.working is not None and scheme.working.compatibility is not None
    for item in (item for column in scheme.working.compatibility.rates for item in column.items.values()):
        if not (text := _text_in(item, typed)):
            continue
        symbols = Symbols(instance, scheme, item, {})
        with suppress(CastigError):
            quantity = quantity_of(bare_value(text, item, symbols)[0], item, symbols, "")
            gap = np.abs(symbols.readings(quantity)[0].evaluate(quantity.value)) - np.abs(item.truth)
            count += bool((size_of(gap) <= _ROUGHLY * size_of(item.truth) + 1e-9).all())
    return count


def _text_in(item: Item, typed: Mapping[str, str]) -> str:
    return str(typed.get(item.step.id) or "")[:EXPRESSION_LENGTH] if item.asked else ""


def _chosen(instance: Instance, usual: Compatibility, number: int, text: str) -> Redundant:
    solution, scheme = usual.columns.solution, usual.scheme
    try:
        return chosen_redundant(solution, instance.parameters, scheme.points, text)
    except CastigError:
        # As in "X1 = R_B" and "H = reaction x at A".
        name = last_value(text[:EXPRESSION_LENGTH])
        suggested = dict(zip(usual.symbols, usual.first.redundants, strict=True))
        if lettered := lettered_redundant(solution, suggested, number, scheme.settings.prompt, name):
            return lettered
        return chosen_redundant(solution, instance.parameters, scheme.points, name)


def _with_those_named(
    instance: Instance, usual: Compatibility, typed: Mapping[str, str], chosen: Sequence[Redundant | None]
) -> list[Redundant | None]:
    """Each blank is filled by a force that the working treats as a redundant, if there is room for all."""
    solution, filled = usual.columns.solution, list(chosen)
    if all(chosen):
        return filled
    for number, name in _names_of_values(solution, usual, typed):
        if name not in symbols_of_force(solution, usual.first.redundants[number]):
            filled[number] = filled[number] or force_symbols(solution)[name]
    standing = [own or suggested for own, suggested in zip(filled, usual.first.redundants, strict=True)]
    spellings = [symbols_of_force(solution, force) for force in standing]
    names = dict.fromkeys(_names_in_released_forces(instance, usual, typed))
    free = [k for k, own in enumerate(filled) if own is None and names.keys().isdisjoint(spellings[k])]
    others = (name for name in names if not any(name in each for each in spellings))
    new = list(dict.fromkeys(force_symbols(solution)[name] for name in others))
    if len(new) <= len(free):
        for number, force in zip(free, new, strict=False):
            filled[number] = force
    return filled


def _names_of_values(
    solution: Solution, usual: Compatibility, typed: Mapping[str, str]
) -> Iterator[tuple[int, str]]:
    """As in "RB = 211", typed as the value of a redundant."""
    for items in usual.values.values():
        for number, item in enumerate(items):
            text = _text_in(item, typed)
            with suppress(CastigError):
                names = (name.replace("_", "") for name in _NAME_OF_A_VALUE.findall(without_latex(text)))
                yield from ((number, name) for name in names if name in force_symbols(solution))


def _names_in_released_forces(
    instance: Instance, usual: Compatibility, typed: Mapping[str, str]
) -> Iterator[str]:
    forces = force_symbols(usual.columns.solution)
    for item in (item for column in usual.released.values() for item in column.items.values()):
        text = _text_in(item, typed)
        # Every force's name has a capital, and most entries have none but a unit's.
        if text != text.lower():
            with suppress(CastigError):
                names = names_of(instance, usual.scheme, item)
                spelt = (name.usual for name in names.within(plain_signs(last_value(text))))
                yield from (name for name in spelt if name in forces and name not in names.symbols)
