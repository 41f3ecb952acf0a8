"""What a model implies about its symbols, learnt from seeded samples of their values.

A sample counts only if it makes sense of the model: positions lie within their members, stiffnesses
are positive, members do not fold back over each other. An expression has a known sign when it has the
same sign in all of some thousands of such samples, spread over many orders of magnitude.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
import sympy

from castig_xl.errors import CastigError, ClosedFormError
from castig_xl.model.arrays import Array, Flags, Value
from castig_xl.model.loads import Extent
from castig_xl.model.model import Model, Question, Redundant

DECADES = (0.15, 0.6, 2.0, 8.0)
PER_SPREAD = 750
ENOUGH = 300
_FUNCTIONS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "atan2": "arctan2", "Abs": "abs"}
_FUNCTIONS |= {"asinh": "arcsinh", "acosh": "arccosh", "atanh": "arctanh"}
_RECIPROCALS = {"cot": np.tan, "sec": np.cos, "csc": np.sin}

Values = dict[Any, Any]  # symbol to a float or an array of them
Condition = Callable[[Values], Flags]


def in_floats(expression: Value, values: Values) -> Any:
    """The value at each sample. `values` also remembers subexpressions."""
    if not isinstance(expression, sympy.Basic):
        return np.float64(expression)
    if expression not in values:
        with np.errstate(all="ignore"):
            values[expression] = _combined(expression, values)
    return values[expression]


def _combined(expression: Value, values: Values) -> Any:
    if expression.is_Atom:
        if not expression.is_number or not expression.is_real:
            return np.float64("nan")
        return np.float64(expression)
    parts = [in_floats(part, values) for part in expression.args if isinstance(part, sympy.Expr)]
    if expression.is_Add or expression.is_Mul:
        return reduce(np.add if expression.is_Add else np.multiply, parts)
    if expression.is_Pow:
        return parts[0] ** parts[1]
    name = type(expression).__name__
    if name in _RECIPROCALS:
        return 1 / _RECIPROCALS[name](*parts)
    function = getattr(np, _FUNCTIONS.get(name, name), None)
    return function(*parts) if isinstance(function, np.ufunc) else np.float64("nan")


class Samples:
    """`required` conditions must hold. Each group of `preferred` ones holds if it can."""

    def __init__(
        self, symbols: Iterable[Any], required: Iterable[Condition] = (), preferred: Iterable[Condition] = ()
    ) -> None:
        self.symbols = sorted(symbols, key=str)
        self._random = np.random.default_rng(0)
        spread = np.repeat(DECADES, PER_SPREAD)
        self._logs = self._random.uniform(-1, 1, (len(self.symbols), len(spread))) * spread
        self._met: list[Condition] = []
        for condition in required:
            if not self._narrow(condition):
                raise CastigError(getattr(condition, "problems", "No values of the symbols fit."))
        self._unpreferred = self._as_values(self._logs)
        for condition in preferred:
            self._narrow(condition)
        self._values = self._as_values(self._logs)
        mildest = np.abs(self._logs).max(axis=0, initial=0).argsort(kind="stable")
        self._mild = self._logs[:, mildest[:40]]
        # Rank is judged at the sample that is farthest from any coincidence between symbols.
        gaps = np.diff(np.sort(np.vstack([self._mild, np.zeros(self._mild.shape[1])]), axis=0), axis=0)
        self._typical = self._as_values(self._mild[:, gaps.min(axis=0, initial=9).argmax()])

    def _as_values(self, logs: Array) -> Values:
        return dict(zip(self.symbols, 10.0**logs, strict=True))

    def _passing(self, logs: Array, conditions: list[Condition]) -> Array:
        values, passes = self._as_values(logs), np.ones(logs.shape[1], dtype=bool)
        with np.errstate(all="ignore"):
            for condition in conditions:
                passes &= condition(values)
        return logs[:, passes]

    def _narrow(self, condition: Condition) -> bool:
        kept = self._passing(self._logs, [condition])
        if not kept.shape[1]:
            return False
        if kept.shape[1] < self._logs.shape[1]:
            self._met.append(condition)
        for _ in range(20):  # a narrow region is explored from the samples that found it
            if kept.shape[1] >= 2 * ENOUGH:
                break
            start = kept[:, self._random.integers(kept.shape[1], size=4 * ENOUGH)]
            stride = 10.0 ** self._random.uniform(-3, 0.3, start.shape[1])
            moved = start + self._random.standard_normal(start.shape) * stride
            kept = np.hstack([kept, self._passing(moved, self._met)])
        self._logs = kept
        return True

    def typical(self, expression: Value) -> float:
        return float(in_floats(expression, self._typical))

    def few(self, count: int = 5) -> Iterator[Values]:
        """Some samples of moderate size."""
        return (self._as_values(logs) for logs in self._mild.T[:count])

    def varied(self, count: int) -> Values:
        """Samples well apart but of moderate size, as one array per symbol."""
        reach = np.abs(self._logs).max(axis=0, initial=0)
        pool = np.abs(reach - 0.4).argsort(kind="stable")[: 20 * count]
        return self._as_values(self._logs[:, pool[::20]])

    def sign(self, expression: Value) -> int | None:
        """None where it depends on the symbols."""
        return _sign(expression, self._values)

    def extent(self, expression: Value) -> tuple[float, float]:
        """The least and the greatest of its samples."""
        values = in_floats(expression, self._values)
        return float(np.nanmin(values)), float(np.nanmax(values))

    def rests_on_preference(self, expression: Value) -> bool:
        """Whether the required conditions alone would leave the sign open."""
        return _sign(expression, self._unpreferred) is None


def _sign(expression: Value, samples: Values) -> int | None:
    values = in_floats(expression, samples)
    size = sum(np.abs(in_floats(term, samples)) for term in sympy.Add.make_args(expression))
    above, below = np.any(values > 1e-12 * size), np.any(values < -1e-12 * size)
    if (above and below) or np.isnan(values).all():
        return None
    return int(above) - int(below)


class _Required:
    """A condition with the message for when no sample meets it."""

    def __init__(self, test: Condition, error: CastigError) -> None:
        self._test, self.problems = test, error.problems

    def __call__(self, values: Values) -> Flags:
        return self._test(values)


def model_samples(model: Model) -> Samples:
    expressions = [value for value in _model_values(model) if isinstance(value, sympy.Basic)]
    symbols = set().union(*(value.free_symbols for value in expressions))
    angles = {f.args[0] for value in expressions for f in value.atoms(sympy.sin, sympy.cos, sympy.tan)}
    angles |= set(model.supports.angle) | set(model.members.roll)
    acute = [_between(0, angle, np.pi / 2) for angle in sorted(angles, key=str) if _has_symbols(angle)]
    minor = [_between(0, sweep**2, np.pi**2) for sweep in model.members.sweep if _has_symbols(sweep)]
    return Samples(symbols, _requirements(model), [*acute, *minor, *_unfolded(model)])


def _has_symbols(value: Value) -> bool:
    return isinstance(value, sympy.Basic) and bool(value.free_symbols)


def _model_values(model: Model) -> Iterator[Value]:
    members = model.members
    for table in (model.nodes, members, model.supports):
        for column in vars(table).values():
            if isinstance(column, np.ndarray) and column.dtype == object:
                yield from column.flat
    yield from model.loads.closed_forms()
    for column in members.properties.values():
        yield from column.flat
    # Two places along the member, in case a symbol drops out at one.
    for varying in (*members.tapers.values(), *members.varying.values(), *model.loads.shapes()):
        yield from (varying.exact({"xi": sympy.Rational(k, 7)}) for k in (2, 3))
    yield from (law.exact({"F": sympy.Rational(3, 7)}) for law in members.laws.values())
    yield from (asked.at for asked in _asked(model))


def _asked(model: Model) -> list[Question | Redundant]:
    return [*model.questions, *model.redundants]


def _between(low: Value, value: Value, high: Value) -> Condition:
    def test(values: Values) -> Flags:
        below, at, above = (in_floats(v, values) for v in (low, value, high))
        return np.asarray((below <= at * (1 + 1e-12)) & (at <= above * (1 + 1e-12)))

    return test


def _requirements(model: Model) -> Iterator[Condition]:
    """What a sample must meet to make sense of the model."""

    def real(values: Values) -> Flags:
        total = sum(in_floats(value, values) for value in model.nodes.coordinates.flat)
        return np.asarray(np.isfinite(total))

    error = CastigError("no values of the symbols make every coordinate real.", model.nodes.places[0])
    yield _Required(real, error)
    for member in range(len(model.members.names)):
        yield from _member_requirements(model, member)
    asked = [Extent(row.member, row.at, row.at, row.place) for row in _asked(model) if row.member is not None]
    for extent in (*model.loads.extents(), *asked):
        yield from _lies_on_its_member(model, extent)


def _length(model: Model, member: int) -> Value:
    members, coordinates = model.members, model.nodes.coordinates
    run = coordinates[members.end[member]] - coordinates[members.start[member]]
    chord, half = sympy.Pow(sum(run**2), sympy.S.Half, evaluate=False), members.sweep[member] / 2
    return chord * half / sympy.sin(half) if half != 0 else chord


def _member_requirements(model: Model, member: int) -> Iterator[Condition]:
    """Less than a full turn, some length, and no negative stiffness."""
    members = model.members
    name, place = members.names[member], members.places[member]
    if _has_symbols(sweep := members.sweep[member]):
        yield _between(0, sweep**2, 4 * np.pi**2)
    if np.all(np.nan_to_num(in_floats(_length(model, member), _Ones()), nan=1) < 1e-14):
        raise CastigError(f"member {name} has no length. Move one of its nodes.", place)
    # Just inside the ends, since a taper may vanish at one.
    near_ends = (sympy.S.One / 1000, sympy.S(999) / 1000)
    tapers = [taper for (owner, _), taper in members.tapers.items() if owner == member]
    for value in (*members.compliance[member], *(t.exact({"xi": x}) for t in tapers for x in near_ends)):
        if _has_symbols(value) and not value.is_positive and not value.has(sympy.zoo):
            error = CastigError(f"member {name} has a negative stiffness. Check its signs.", place)
            yield _Required(_between(0, value, np.inf), error)


def _lies_on_its_member(model: Model, extent: Extent) -> Iterator[Condition]:
    member, start, end, place = extent
    where = f"{start}" if start == end else f"{start} to {end}"
    error = CastigError(
        f"the position {where} is off member {model.members.names[member]}, whatever the symbols. "
        "Measure from its `from` node, and stay within its length.",
        place,
    )
    yield _Required(_between(0, start, end), error)
    yield _Required(_between(0, end, _length(model, member)), error)


class _Ones(dict[Any, Any]):
    """Distinct values near 1 for whatever symbols are asked for."""

    def __contains__(self, key: object) -> bool:
        if isinstance(key, sympy.Symbol):
            self.setdefault(key, np.float64(0.5 + (len(self) * 0.6180339887) % 1))
        return super().__contains__(key)


def _unfolded(model: Model) -> Iterator[Condition]:
    """Two straight members that leave a node do not run the same way, unless they must."""
    members, coordinates = model.members, model.nodes.coordinates
    leaving: dict[int, list[Array]] = {}
    for start, end, sweep in zip(members.start, members.end, members.sweep, strict=True):
        if sweep == 0:
            leaving.setdefault(start, []).append(coordinates[end] - coordinates[start])
            leaving.setdefault(end, []).append(coordinates[start] - coordinates[end])

    def apart(first: Array, second: Array) -> Condition:
        def test(values: Values) -> Flags:
            a, b = (
                np.array(np.broadcast_arrays(*(in_floats(v, values) for v in run))) for run in (first, second)
            )
            dot = sum(x * y for x, y in zip(a, b, strict=True))
            return np.asarray(dot**2 * np.sign(dot) < (1 - 1e-14) * (a**2).sum(axis=0) * (b**2).sum(axis=0))

        return test

    for runs in leaving.values():
        for first, second in combinations(runs, 2):
            if any(v.is_nonnegative is None and v.is_nonpositive is None for v in (*first, *second)):
                yield apart(first, second)


def undecided(first: Value, second: Value) -> ClosedFormError:
    if second == 0:
        question = f"whether {first} is positive"
        advice = "Write it with symbols of its own that leave no doubt (a and a+b in place of a and L)"
    else:
        question = f"whether {first} is more or less than {second}"
        advice = (
            "Write the farther position as the nearer plus a symbol (a and a+b), or both as fractions "
            "of one length (L/3 and L/2)"
        )
    return ClosedFormError(
        f"The result depends on {question}, and the order cannot be decided from the symbols. "
        f"{advice}, or give values in a Parameters table."
    )
