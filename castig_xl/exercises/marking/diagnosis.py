"""Naming the mistake in a wrong entry, by recomputing with it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.joints import Joints
from castig_xl.exercises.scheme.items import Item, Values, size_of, truth_of
from castig_xl.exercises.scheme.load_parts import LoadPart
from castig_xl.exercises.scheme.mistakes import MISTAKES, Slip, scaled
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array
from castig_xl.model.units import ANGLE

_METRIC = (1e3, 1e6, 1e9, 1e12, 10, 100, 1e4)
_CUSTOMARY = (12, 144, 1728, 1e3, 12e3, 1e6)
_IN_ONE_TERM = ("sign", "limits", "diameter", "complementary", "stiffness")
_IN_EVERY_TERM = ("dummy", "no-stiffness", "length", "diameter", "separate", "square", "complementary")

_UNIT_LOAD_REVERSED = (
    "The sign is that of a unit load the other way. You may take it so, but your sum is then the movement "
    "that way, and the answer is asked for in the direction named."
)


def likely_mistakes(attempt: Attempt, joints: Joints, item: Item) -> list[Slip]:
    """Those that would give this entry, the likeliest first."""
    if item.step.kind == StepKind.DEGREE:
        return []
    order = list(MISTAKES)
    found: list[tuple[float, int, int, Slip]] = []
    starts: list[tuple[Values, Array]] = [(attempt.own, attempt.worked(item))]
    if size_of(starts[0][1] - item.truth).max() > 1e-4 * size_of(item.truth).max():
        starts.append((truth_of, item.truth))
    starts += [(attempt.own, value) for value in attempt.carried_values(item) if value is not starts[0][1]]
    for number, (values, expected) in enumerate(starts):
        slips = [*item.mistaken(values, expected), *_general_slips(attempt, item, expected)]
        if number == 0:
            slips += [*_inherited_slips(attempt, item), *_slips_in_statics(attempt, joints, item)]
            slips += _loads_left_out_unseen(attempt, item)
        for slip in slips:
            if (error := attempt.error(item, slip.value)) <= 1:
                rank = -1 if item.step.kind == StepKind.TYPED and slip.wording else order.index(slip.code)
                found.append((round(error, 2), rank, len(found), slip))
    return _first_of_each(found)


def _general_slips(attempt: Attempt, item: Item, expected: Array) -> Iterator[Slip]:
    if item.step.kind == StepKind.UNIT_FORCES and _is_column_reversed(attempt, item):
        yield Slip("sign", -expected, _UNIT_LOAD_REVERSED)
    else:
        yield Slip("tension" if item.axial else "sign", -expected)
    if item.unit.name and not (attempt.scheme.points.symbols or attempt.script.is_zero(item)):
        customary = any(name in item.unit.name for name in ("in", "ft", "lb", "kip", "si"))
        angle = item.unit.dimension == ANGLE
        factors = dict.fromkeys(_METRIC + _CUSTOMARY if angle else _CUSTOMARY if customary else _METRIC)
        yield from scaled("prefix", expected, *factors)
        yield from scaled("degrees", expected, *[180 / np.pi] * angle)


def _is_column_reversed(attempt: Attempt, item: Item) -> bool:
    column = (other for other in attempt.typed if other.column == item.column and not other.is_zero)
    return all(attempt.error(other, -other.truth) <= 1 for other in column)


def _loads_left_out_unseen(attempt: Attempt, item: Item) -> Iterator[Slip]:
    """Out of forces that were not written down, however many steps back."""
    found: dict[str, LoadPart] = {}

    def without(name: str, step: Item) -> Array:
        if step is not item and step in attempt.typed:
            return attempt.typed[step]
        if step.loads and step is not item:
            found.update((part.name, part) for part in step.loads.parts)
            return attempt.own(step) - sum(part.state[step] for part in step.loads.parts if part.name == name)
        if not step.rules:
            return step.truth
        return attempt.script.by(step, step.rules[0], partial(without, name))

    if item.rules and not item.loads and not all(each in attempt.typed for each in item.rules[0].inputs):
        without("", item)
        # Without its only load there would be no working, so a gap then has another cause.
        for name, part in list(found.items()) if len(found) > 1 else ():
            yield part.left_out(without(name, item))


def _slips_in_statics(attempt: Attempt, joints: Joints, item: Item) -> Iterator[Slip]:
    """Mistakes in one equation of equilibrium, given the student's other forces in it."""
    for balance in joints.failing(item):
        factor, typed = balance.terms[item], attempt.typed[item]
        left = attempt.imbalance(balance)
        for part in item.loads.parts if item.loads else ():
            load = sum(
                each * part.state[other][:, :1]
                for other, each in balance.terms.items()
                if other in part.state
            )
            if np.any(np.abs(load) > 1e-9 * item.peers):
                yield part.left_out(typed - (left + load) / factor)
        sloping = [
            other for other, each in balance.terms.items() if balance.joint and _is_cosine(other, each)
        ]
        for swapped in (*([other] for other in sloping), sloping) if sloping else ():
            changes = {other: _sine(balance.terms[other]) - balance.terms[other] for other in swapped}
            with_swap = left + sum(change * attempt.own(other) for other, change in changes.items())
            yield Slip("trigonometry", typed - with_swap / (factor + changes.get(item, 0)))


def _is_cosine(item: Item, factor: Array) -> bool:
    return item.axial and item.variable is None and bool((np.abs(factor) < 1 - 1e-9).all())


def _sine(cosine: Array) -> Array:
    return np.asarray(np.sign(cosine) * np.sqrt(1 - cosine**2))


def _inherited_slips(attempt: Attempt, item: Item) -> Iterator[Slip]:
    """Mistakes in the steps just before this one, where those were not written down."""
    if not item.rules:
        return
    rule = item.rules[0]
    unseen = [source for source in rule.inputs if source not in attempt.typed and not source.is_zero]
    habits: dict[tuple[str, bool, str], tuple[Slip, dict[Item, Array]]] = {}
    for source in unseen if len(unseen) <= 12 else ():
        own = attempt.own(source)
        for slip in (
            *source.mistaken(attempt.own, own),
            Slip("sign", -own, "The sign of one term seems to be reversed."),
        ):
            if slip.code in _IN_ONE_TERM and (slip.code != "sign" or len(rule.inputs) > 1):
                yield slip._replace(value=attempt.given(item, rule, {source: slip.value}))
            if slip.code in _IN_EVERY_TERM:
                _, changed = habits.setdefault((slip.code, slip.factor > 1, slip.cause), (slip, {}))
                changed.setdefault(source, slip.value)
    for slip, changed in habits.values():
        yield slip._replace(value=attempt.given(item, rule, changed), factor=1)


def _first_of_each(found: list[tuple[float, int, int, Slip]]) -> list[Slip]:
    slips: dict[str, Slip] = {}
    for *_, slip in sorted(found):
        slips.setdefault(slip.code, slip)
    return list(slips.values())
