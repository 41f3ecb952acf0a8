"""Reading what a student typed. Nothing here knows whether it is right."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.exercises.entries.choices import choice_of
from castig_xl.exercises.entries.echo import Interpretation, echo_of, refusal
from castig_xl.exercises.entries.formulas import quantity_of
from castig_xl.exercises.entries.macaulay import insides, with_pointed_brackets
from castig_xl.exercises.entries.names import Role
from castig_xl.exercises.entries.surrounding_words import bare_value
from castig_xl.exercises.entries.symbols import Numbers, Reading, Symbols
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.scheme.items import GAUSS, Item, Scheme
from castig_xl.exercises.steps import StepKind
from castig_xl.exercises.variants import Variant, scheme_of
from castig_xl.mechanics.solution import Solution
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression
from castig_xl.model.units import Unit
from castig_xl.reading import Quantity, check_cell, is_blank
from castig_xl.reading.input_limits import EXPRESSION_LENGTH
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import decimal_mark, plain_signs

_THREE_AFTER_COMMA = re.compile(r"\d,\d{3}(?!\d)")
_BARE_X, _RAISED_X = re.compile(r"X(?![\d_₀-₉])"), re.compile(r"X ?(?:\^|\*\*|[²³])")
# Marking multiplies entries together, and the products must not overflow.
_LARGEST = 1e100


@dataclass(frozen=True)
class Entry:
    """`value` is SI, at a dummy load of zero. An `exact` entry is a closed form without decimals.

    `likeness` is the same for entries that are copies of one another, whatever their signs and units.
    An entry such as 2,651 has several `readings`, and so has a formula in symbols that have units.
    `expression` has the exercise's own names for the coordinate, the symbols and the redundants.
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
    redundants, _ = choice_of(instance, typed or {})
    return {item.step.id: item.key() for item in scheme_of(instance, redundants).asked}


def solved_as_chosen(variant: Variant, typed: Mapping[str, str]) -> Solution | None:
    """Its working releases the redundants chosen in `typed`, as the key does."""
    instance = instance_of(variant.exercise, variant.seed)
    redundants, _ = choice_of(instance, typed)
    if instance.solution is None or redundants is None:
        return instance.solution
    return Solution(replace(instance.solution.model, redundants=redundants))


def scheme_as_chosen(variant: Variant, typed: Mapping[str, str]) -> Scheme:
    """For the redundants named in the boxes for that, whatever the rest of the working says."""
    instance = instance_of(variant.exercise, variant.seed)
    boxes = (step.id for step in variant.steps if step.kind == StepKind.CHOICE)
    redundants, _ = choice_of(instance, {name: typed[name] for name in boxes if name in typed})
    return scheme_of(instance, redundants)


def entries_of(variant: Variant, typed: Mapping[str, str]) -> tuple[Scheme, dict[Item, Entry]]:
    instance = instance_of(variant.exercise, variant.seed)
    redundants, choices = choice_of(instance, typed)
    scheme = scheme_of(instance, redundants)
    texts = {item: typed[item.step.id] for item in scheme.asked if not is_blank(typed.get(item.step.id))}
    decimal = decimal_mark(text[:100] for text in texts.values())
    entries: dict[Item, Entry] = {}
    for item, text in texts.items():
        if item.step.id in choices:
            entries[item] = Entry(text[:EXPRESSION_LENGTH], choices[item.step.id])
            continue
        redundants_here, are_exact = _redundants_in(item, scheme, entries)
        try:
            entry = _entry(
                _Box(item, Symbols(instance, scheme, item, redundants_here), text, are_exact), decimal
            )
        except CastigError as error:
            entry = Entry(text[:EXPRESSION_LENGTH], refusal(error))
        entries[item] = entry
    return scheme, entries


@dataclass(frozen=True)
class _Box:
    item: Item
    symbols: Symbols
    text: str
    has_exact_redundants: bool


def _redundants_in(item: Item, scheme: Scheme, entries: Mapping[Item, Entry]) -> tuple[Numbers, bool]:
    """Zero in the released structure, and as typed in the final forces; and whether they are exact."""
    working = scheme.working
    if working is None or working.compatibility is None or item.row is None:
        return {}, True
    method = working.compatibility
    if any(column.items[item.row] is item for column in method.released.values()):
        return dict.fromkeys(method.symbols, 0.0), True
    values, exact = {}, True
    for case in (case for case, column in working.forces.items() if column.items[item.row] is item):
        for name, redundant in zip(method.symbols, method.values[case], strict=True):
            if (entry := entries.get(redundant)) and entry.value is not None:
                values[name], exact = entry.value / float(redundant.unit.factor), exact and entry.exact
    return values, exact


def _entry(box: _Box, decimal: str) -> Entry:
    """Points elsewhere prove nothing about a comma, since numbers in cells reach here with points."""
    if len(box.text) > EXPRESSION_LENGTH:
        raise CastigError(f"this is longer than {EXPRESSION_LENGTH:,} characters. Simplify it.")
    check_cell(box.text)
    body, sign = bare_value(box.text, box.item, box.symbols)
    with np.errstate(all="ignore"):
        if decimal != "," and _THREE_AFTER_COMMA.search(body):
            with suppress(CastigError):
                return _either([_with_any_brackets(box, body, sign, mark) for mark in ",."])
        return _with_any_brackets(
            box, body, sign, decimal if "," in body else ""
        )  # a point is always decimal


def _either(entries: Sequence[Entry]) -> Entry:
    """Of the ways in which a text can be read, of which the first is the usual one."""
    distinct = list({entry.reading.read_as: entry for entry in entries}.values())
    if len(distinct) == 1:
        return distinct[0]
    readings = tuple(reading for entry in distinct for reading in entry.readings or [entry])
    both = Interpretation(" or ".join(entry.reading.read_as for entry in distinct))
    return replace(distinct[0], reading=both, readings=readings)


def _with_any_brackets(box: _Box, body: str, sign: int, decimal: str) -> Entry:
    """[x - 2] may also be a Macaulay bracket, where it is negative all along the segment."""
    pointed, rival = with_pointed_brackets(body) if box.item.variable else body, None
    if pointed != body:
        with suppress(CastigError):
            rival = _with_any_x(box, pointed, sign, decimal)
    try:
        plain = _with_any_x(box, body, sign, decimal)
    except CastigError:
        if rival is None:
            raise
        return rival
    return _either([plain, rival]) if rival and _has_a_bracket_at_rest(rival) else plain


def _has_a_bracket_at_rest(entry: Entry) -> bool:
    assert entry.expression is not None and entry.evaluate is not None
    values = (entry.evaluate(inside, None)[:, :GAUSS] for inside in insides(entry.expression))
    return any(value.shape[1] > 1 and (value < 0).all() for value in values)


def _with_any_x(box: _Box, body: str, sign: int, decimal: str) -> Entry:
    entries, errors = [], []
    for spelling in _spellings_of_x(box, body):
        try:
            entries.append(_signed(box, quantity_of(spelling, box.item, box.symbols, decimal), sign))
        except CastigError as error:
            errors.append(error)
    if not entries:
        raise errors[0]
    return _either(entries)


def _spellings_of_x(box: _Box, body: str) -> list[str]:
    """X is the coordinate, unless there is a redundant. Then it may be, if nothing else is."""
    variable, symbols = box.item.variable, box.symbols
    if "X" not in body or variable is None or variable.name != "x" or symbols.spell("X"):
        return [body]
    if not symbols.released:
        return [body.replace("X", "x")]
    small = _BARE_X.sub("x", body)
    if small == body or any(name.role == Role.COORDINATE for name in symbols.names.within(plain_signs(body))):
        return [body]
    return [small] if _RAISED_X.search(body) else [body, small]


def _signed(box: _Box, quantity: Quantity, sign: int) -> Entry:
    readings = box.symbols.readings(quantity)
    held = readings[0].evaluate(quantity.value)[:, :GAUSS]
    if not (np.abs(held) < _LARGEST).all():
        raise CastigError(f"{quoted(box.text)} has no finite real value. Check it.")
    is_said_twice = sign < 0 and held.max() <= 0 and held.any()
    # Nobody means tension by -40 (C).
    if is_said_twice and not box.item.axial:
        raise CastigError(
            f"in {quoted(box.text)}, the word may repeat the minus sign or reverse it. Keep only one of them."
        )
    expression = -quantity.value if sign < 0 and not is_said_twice else quantity.value
    entries = [
        replace(entry, has_sense=sign != 0)
        for entry in _distinct(box, expression, quantity.unit or box.item.unit, readings)
    ]
    return entries[0] if len(entries) == 1 else replace(entries[0], readings=tuple(entries))


def _distinct(box: _Box, expression: Expression, unit: Unit, readings: Sequence[Reading]) -> Iterator[Entry]:
    """An entry for each reading that has a value of its own."""
    kept: list[tuple[Reading, Array]] = []
    for reading in readings:
        value = reading.evaluate(expression)
        is_new = not any(np.allclose(value, other, rtol=1e-9, atol=0, equal_nan=True) for _, other in kept)
        if is_new and (np.abs(value[:, :GAUSS]) < _LARGEST).all():
            kept.append((reading, value))
    symbols = box.symbols
    is_exact = symbols.closed and bool(expression.symbols) and not _has_decimals(expression)
    is_exact &= box.has_exact_redundants or expression.symbols.isdisjoint(symbols.redundants)
    units_matter = sum(reading.system is not None for reading, _ in kept) > 1
    for reading, value in kept:
        shown = reading if units_matter else replace(reading, system=None)
        echo, likeness = echo_of(expression, unit, shown, symbols)
        yield Entry(
            box.text,
            echo,
            value,
            exact=is_exact,
            holds_dummy=symbols.dummy in expression.symbols,
            likeness=likeness,
            expression=expression,
            evaluate=reading.evaluate,
        )


def _has_decimals(expression: Expression) -> bool:
    return expression.value.denominator != 1 or any(map(_has_decimals, expression.operands))
