"""The dimensions of an exercise's symbols, learnt from its key, against which an entry's can be checked."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import numpy as np

from castig_xl.exercises.scheme.items import Item, Scheme
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array
from castig_xl.model.expression import POWERS, Expression, expression_of
from castig_xl.model.units import LENGTH, Dimension
from castig_xl.reading.values.parameters import Parameters
from castig_xl.working.formula import Formula

_SMALL = 1e-6

Powers = dict[str, float]  # of the symbols in a term
# These powers of the symbols' dimensions make this length and force.
_Equation = tuple[Powers, tuple[int, int]]


class Dimensions:
    """In a closed form every number is pure. Elsewhere one may be a length or a force, and proves nothing."""

    def __init__(self, scheme: Scheme) -> None:
        self._known = list(_declared(scheme))
        with_key = [*self._known, *_of_the_key(scheme)] if scheme.points.symbols else []
        self._numbers_are_pure = bool(with_key) and _can_hold(with_key)
        if self._numbers_are_pure:
            self._known = with_key

    def are_wrong(self, expression: Expression, item: Item) -> bool:
        """Whether no choice of dimensions fits both the exercise and this entry."""
        if item.step.kind in (StepKind.TYPED, StepKind.DEGREE):
            return False
        if not self._numbers_are_pure and (_has_numbers(expression) or not expression.symbols):
            return False
        return not _can_hold([*self._known, *_equations(expression, item.unit.dimension)])


@lru_cache(maxsize=256)
def dimensions_of(scheme: Scheme) -> Dimensions:
    return Dimensions(scheme)


def _declared(scheme: Scheme) -> Iterator[_Equation]:
    """The coordinates, the parameters, and products such as EI that may be written as two symbols."""
    variables = {item.variable.name: item.variable.unit for item in scheme.asked if item.variable}
    yield from (({name: 1.0}, unit.dimension[:2]) for name, unit in variables.items())
    for name in scheme.points.symbols:
        if len(name) == 2 and set(name) <= scheme.points.values.keys() - set(scheme.points.symbols):
            yield {name: -1, name[0]: 1, name[1]: 1}, (0, 0)
    if scheme.working:
        model = scheme.working.solution.model
        for name, measure in Parameters.of(model).measures.items():
            if measure.dimension is not None:
                yield {name: 1}, measure.dimension[:2]


def _of_the_key(scheme: Scheme) -> Iterator[_Equation]:
    if scheme.working is None:
        return
    values = [(value, LENGTH) for value in scheme.working.solution.model.nodes.coordinates.flat]
    for item in scheme.asked:
        if item.step.kind not in (StepKind.TYPED, StepKind.DEGREE, StepKind.CHOICE):
            shown = item.shown.expression() if isinstance(item.shown, Formula) else item.shown
            values.append((shown, item.unit.dimension))
    for value, dimension in dict.fromkeys(values):
        with suppress(KeyError):  # a function that no student can type
            yield from _equations(expression_of(value), dimension)


def _equations(expression: Expression, dimension: Dimension) -> list[_Equation]:
    alike: list[Powers] = []
    whole = _powers(expression, alike)
    return [*([] if whole is None else [(whole, dimension[:2])]), *((gap, (0, 0)) for gap in alike)]


def _powers(expression: Expression, alike: list[Powers]) -> Powers | None:
    """None for zero, which has any dimension. What must be a pure number is added to `alike`."""
    kind = expression.kind
    if kind == "symbol":
        return {expression.name: 1}
    if not expression.operands:
        return None if kind == "number" and expression.value == 0 else {}
    parts = [_powers(operand, alike) for operand in expression.operands]
    if kind in ("+", "-"):
        terms = [part for part in parts if part is not None]
        alike += [_combined(terms[0], term, -1) for term in terms[1:]]
        return terms[0] if terms else None
    first = parts[0]
    if first is None:
        return None
    if kind in POWERS and not expression.operands[1].symbols:
        return _combined({}, first, float(expression.operands[1].evaluate()))
    if kind in ("sqrt", "abs"):
        return _combined({}, first, 0.5 if kind == "sqrt" else 1)
    if kind not in ("*", "/"):
        alike += [part for part in parts if part is not None]
        return {}
    for part in parts[1:]:
        if part is None:
            return None
        first = _combined(first, part, 1 if kind == "*" else -1)
    return first


def _combined(first: Powers, second: Powers, power: float) -> Powers:
    return {name: first.get(name, 0) + power * second.get(name, 0) for name in {**first, **second}}


def _has_numbers(expression: Expression) -> bool:
    """Other than powers and minus signs."""
    operands = expression.operands[: 1 if expression.kind in POWERS else None]
    if expression.kind == "*" and operands[0].value == -1:
        operands = operands[1:]
    return expression.kind == "number" or any(map(_has_numbers, operands))


def _can_hold(equations: list[_Equation]) -> bool:
    names = sorted({"", *(name for powers, _ in equations for name in powers)})
    matrix: Array = np.array([[powers.get(name, 0.0) for name in names] for powers, _ in equations])
    wanted = np.array([dimension for _, dimension in equations], dtype=float)
    if not equations or not np.isfinite(matrix).all():
        return True
    return bool(np.abs(matrix @ np.linalg.lstsq(matrix, wanted)[0] - wanted).max() < _SMALL)
