"""Reading what a student typed. Nothing here knows whether it is right."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.entries.echo import written
from castig_xl.exercises.entries.surrounding_words import bare_value, without_angle_unit
from castig_xl.exercises.entries.symbols import Symbols
from castig_xl.exercises.instance import Instance, instance_of
from castig_xl.exercises.scheme.items import GAUSS, Item, Scheme
from castig_xl.exercises.scheme.redundant_choices import choice_id, chosen_redundant, completed_choice
from castig_xl.exercises.steps import StepKind, capital
from castig_xl.exercises.variants import Variant, scheme_of
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression, constant
from castig_xl.model.model import Redundant
from castig_xl.model.units import ANGLE, Unit
from castig_xl.reading import Quantity, check_cell, is_blank, parse_expression, read_quantity, text_of
from castig_xl.reading.input_limits import EXPRESSION_LENGTH
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import decimal_mark
from castig_xl.working.naming import redundant_name
from castig_xl.working.table import number_text

_THREE_AFTER_COMMA = re.compile(r"\d,\d{3}(?!\d)")
# Marking multiplies entries together, and the products must not overflow.
_LARGEST = 1e100
_ECHOED_FIGURES = 7
_LIKENESS_FIGURES = 9  # numbers that agree so far are copies of one another


@dataclass(frozen=True)
class Interpretation:
    """How an entry was understood, or else the `problem` with it.

    `expression` and `unit` are what it came to, for typesetting: a single number, if it has no symbols left.
    A choice of redundant has no `expression`, nor has an entry that is read as one thing "or" another.
    A Macaulay bracket is a node of the kind MACAULAY, whose operands are its inside and its power.
    """

    read_as: str = ""
    problem: str = ""
    expression: Expression | None = None
    unit: str = ""


@dataclass(frozen=True)
class Entry:
    """`value` is SI, at a dummy load of zero. An `exact` entry is a closed form without decimals.

    `likeness` is the same for entries that are copies of one another, whatever their signs and units.
    An entry such as 2,651 has two `readings`, and so has a formula in symbols that have units.
    `evaluate(expression, None)` is `value`. It also takes the expression with its numbers changed, and
    other points for the coordinate. An entry `has_sense` if a word, such as (C), gave its sign.
    """

    text: str
    reading: Interpretation
    value: Array | None = None
    exact: bool = False
    holds_dummy: bool = False
    likeness: str = ""
    readings: tuple["Entry", ...] = ()
    expression: Expression | None = None
    evaluate: Callable[[Expression, Array | None], Array] | None = None
    has_sense: bool = False


def read_entries(variant: Variant, typed: Mapping[str, str]) -> dict[str, Interpretation]:
    """For each step that is not blank."""
    return {item.step.id: entry.reading for item, entry in entries_of(variant, typed)[1].items()}


def answer_key(variant: Variant, typed: Mapping[str, str] | None = None) -> dict[str, str]:
    """Entries that score 1, for the redundants chosen in `typed`."""
    instance = instance_of(variant.exercise, variant.seed)
    redundants, _ = _choice(instance, typed or {})
    return {item.step.id: item.key() for item in scheme_of(instance, redundants).asked}


def solved_as_chosen(variant: Variant, typed: Mapping[str, str]) -> Solution | None:
    """Its working releases the redundants chosen in `typed`, as the key does."""
    instance = instance_of(variant.exercise, variant.seed)
    redundants, _ = _choice(instance, typed)
    if instance.solution is None or redundants is None:
        return instance.solution
    return Solution(replace(instance.solution.model, redundants=redundants))


def entries_of(variant: Variant, typed: Mapping[str, str]) -> tuple[Scheme, dict[Item, Entry]]:
    instance = instance_of(variant.exercise, variant.seed)
    redundants, choices = _choice(instance, typed)
    scheme = scheme_of(instance, redundants)
    texts = {item: typed[item.step.id] for item in scheme.asked if not is_blank(typed.get(item.step.id))}
    decimal = decimal_mark(text[:100] for text in texts.values())
    entries = {}
    for item, text in texts.items():
        try:
            entry = choices.get(item.step.id) or _either_entry(instance, scheme, item, text, decimal)
        except CastigError as error:
            entry = _unreadable(text, error)
        entries[item] = entry
    return scheme, entries


def _unreadable(text: str, error: CastigError) -> Entry:
    return Entry(text[:EXPRESSION_LENGTH], Interpretation(problem=capital(str(error))))


def _choice(
    instance: Instance, typed: Mapping[str, str]
) -> tuple[tuple[Redundant, ...] | None, dict[str, Entry]]:
    """None for the suggested redundants, which also stand while a choice is unsound."""
    usual, solution = scheme_of(instance, None), instance.solution
    if solution is None or StepKind.CHOICE not in usual.kinds:
        return None, {}
    chosen: list[Redundant | None] = [None] * solution.degree
    entries = {}
    for number in range(solution.degree):
        if not is_blank(text := typed.get(choice_id(number), "")):
            try:
                chosen[number] = redundant = chosen_redundant(
                    solution, instance.parameters, usual.points, text_of(text)
                )
                entries[choice_id(number)] = Entry(text, Interpretation(redundant_name(solution, redundant)))
            except CastigError as error:
                entries[choice_id(number)] = _unreadable(text, error)
    if not entries or any(entry.reading.problem for entry in entries.values()):
        return None, entries
    try:
        redundants = completed_choice(solution, chosen)
    except CastigError as error:
        return None, {name: _unreadable(entry.text, error) for name, entry in entries.items()}
    return None if redundants == solution.released().redundants else redundants, entries


def _either_entry(instance: Instance, scheme: Scheme, item: Item, text: str, decimal: str) -> Entry:
    """Points elsewhere prove nothing about a comma, since numbers in cells reach here with points."""
    if decimal != "," and _THREE_AFTER_COMMA.search(text):
        with suppress(CastigError):
            first, second = (_entry(instance, scheme, item, text, mark) for mark in ",.")
            if first.reading.read_as != second.reading.read_as:
                both = Interpretation(f"{first.reading.read_as} or {second.reading.read_as}")
                return replace(first, reading=both, readings=(first, second))
    return _entry(instance, scheme, item, text, decimal)


def _entry(instance: Instance, scheme: Scheme, item: Item, text: str, decimal: str) -> Entry:
    if len(text) > EXPRESSION_LENGTH:
        raise CastigError(f"this is longer than {EXPRESSION_LENGTH:,} characters. Simplify it.")
    check_cell(text)
    symbols = Symbols(instance, scheme, item)
    body, sign = bare_value(text, item, symbols)
    decimal = decimal if "," in text else ""  # a point is always a decimal point
    quantity = _quantity(body, item, symbols, decimal)
    expression = -quantity.value if sign < 0 else quantity.value
    unit = quantity.unit or item.unit
    with np.errstate(all="ignore"):
        values = symbols.values_of(expression, unit)
    held = values[0][:, :GAUSS]
    if not (np.abs(held) < _LARGEST).all():
        raise CastigError(f"{quoted(text)} has no finite real value. Check it.")
    if sign < 0 and held.min() >= 0 and held.any():
        # Nobody means tension by -40 (C).
        if not item.axial:
            raise CastigError(
                f"in {quoted(text)}, the word may repeat the minus sign or reverse it. Keep only one of them."
            )
        expression, values = quantity.value, [-value for value in values]
    return _understood(text, expression, unit, values, symbols, has_sense=sign != 0)


def _understood(
    text: str, expression: Expression, unit: Unit, values: Sequence[Array], symbols: Symbols, has_sense: bool
) -> Entry:
    """`values` has one for each reading."""
    echoed = expression
    if expression.symbols:
        shown = written(expression)
        likeness = shown.removeprefix("-")
        exact = symbols.closed and not _has_decimals(expression)
    else:
        number = float(expression.evaluate())
        shown = written(expression) if symbols.closed else number_text(number, _ECHOED_FIGURES)
        echoed = expression if symbols.closed else constant(float(f"{number:.{_ECHOED_FIGURES}g}"))
        likeness = number_text(abs(number), _LIKENESS_FIGURES)
        exact = False
    unit_name = unit.name.replace("**", "^")
    entry = Entry(
        text,
        Interpretation(f"{shown} {unit_name}".strip(), expression=echoed, unit=unit_name),
        values[0],
        exact=exact,
        holds_dummy=symbols.dummy in expression.symbols,
        likeness=likeness,
        expression=expression,
        has_sense=has_sense,
    )
    readings = tuple(
        replace(entry, value=value, evaluate=partial(symbols.value_of, number, unit))
        for number, value in enumerate(values)
    )
    return readings[0] if len(readings) == 1 else replace(readings[0], readings=readings)


def _quantity(body: str, item: Item, symbols: Symbols, decimal: str) -> Quantity:
    """In a closed form without units, letters are symbols, but for the unit of an angle at the end."""
    if not (symbols.closed and item.unit.name in ("", "rad")):
        return read_quantity(body, item.unit.dimension, symbols.known, decimal)
    body, unit = without_angle_unit(body, symbols) if item.unit.dimension == ANGLE else (body, None)
    return Quantity(parse_expression(body, symbols.known, decimal), unit)


def _has_decimals(expression: Expression) -> bool:
    return expression.value.denominator != 1 or any(map(_has_decimals, expression.operands))
