"""A marking scheme: every value of the working, and how each follows from earlier ones."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from castig_xl.exercises.authoring.settings import ExerciseSettings
from castig_xl.exercises.scheme.mistakes import Slip
from castig_xl.exercises.scheme.sample_points import ZERO, SamplePoints
from castig_xl.exercises.steps import Part, Step, StepKind, capital
from castig_xl.model.arrays import Array, Value
from castig_xl.model.model import Direction
from castig_xl.model.units import Dimension, Unit
from castig_xl.working.formula import Formula
from castig_xl.working.table import in_unit, number_text

if TYPE_CHECKING:
    from castig_xl.exercises.scheme.derivation import Derivation
    from castig_xl.exercises.scheme.load_parts import LoadParts
    from castig_xl.exercises.scheme.stretches import Stretch

# A function of x is held at the Gauss points of its segment, and then at those of some wrong limits.
GAUSS = 12
KEY_FIGURES = 6
EITHER_WAY = ("positive as on the sheet", "positive the other way")

Values = Callable[["Item"], Array]  # the true values, or a student's own
Slips = Callable[[Values, Array], Iterable[Slip]]  # from those values, and what the step comes to by them


@dataclass(frozen=True, eq=False)
class Rule:
    """One way to work a value out: `compute` takes the values of `inputs`."""

    inputs: Sequence["Item"]
    compute: Callable[..., Array]

    @cached_property
    def by_truth(self) -> Array:
        return self.compute(*(item.truth for item in self.inputs))


# Listed first for a value that is usually found afresh, so that its other rules are not presumed.
FROM_THE_DATA = Rule((), ZERO.copy)


def composed(combine: Callable[..., Array], rules: Sequence[Rule]) -> Rule:
    """`combine` takes the result of each rule."""
    inputs = list(dict.fromkeys(item for rule in rules for item in rule.inputs))

    # Marking changes one input at a time, which leaves most of the results as they were.
    last: dict[Rule, tuple[list[Array], Array]] = {}

    def result(rule: Rule, values: list[Array]) -> Array:
        known = last.get(rule)
        if known is None or any(new is not old for new, old in zip(values, known[0], strict=True)):
            known = last[rule] = values, rule.compute(*values)
        return known[1]

    def compute(*values: Array) -> Array:
        own = dict(zip(inputs, values, strict=True))
        return combine(*(result(rule, [own[item] for item in rule.inputs]) for rule in rules))

    return Rule(inputs, compute)


def sum_of_rules(rules: Sequence[Rule]) -> Rule:
    return composed(added, rules)


def added(*values: Array) -> Array:
    return sum(values, ZERO)


class Coordinate(NamedTuple):
    """x or theta, at the points where a function is held, in the unit that students use."""

    name: str
    unit: Unit
    points: Array
    terms: Array  # (points, GAUSS, terms): the powers, or the sine and cosine, that have coefficients
    fitting: Array  # from a function's values to those coefficients


class Sense(NamedTuple):
    """A unit load or a redundant, which a student may take the other way. The sheet's option is first."""

    name: str
    label: str
    options: tuple[str, str]


@dataclass(eq=False)
class Item:
    """A value of the working, asked for or not. `truth` is SI, and `shown` is for the key."""

    step: Step
    unit: Unit
    truth: Array
    asked: bool
    shown: Value = None
    rules: list[Rule] = field(default_factory=list)
    slips: list[Slips] = field(default_factory=list)
    row: "Stretch | None" = None  # of a force, an energy, a product, or an answer that is a force
    loads: "LoadParts | None" = None  # of a reaction or a force in which the loads must appear
    senses: tuple[Sense, ...] = ()  # reversing any of these reverses the value
    variable: Coordinate | None = None
    axial: bool = False
    direction: Direction | None = None  # in which it is positive
    lateness: float = 0  # of two entries that follow from each other, the later is presumed the copy
    # The largest value of its sort, against which a zero is judged.
    peers: Array = field(default_factory=ZERO.copy)

    @property
    def column(self) -> str:
        return self.step.id.partition(":")[0]

    def by(self, rule: Rule, inputs: Sequence[Array]) -> Array:
        """What the rule leaves out (such as a settlement) keeps its true value."""
        if all(value is item.truth for value, item in zip(inputs, rule.inputs, strict=True)):
            return self.truth
        return np.asarray(self.truth + (rule.compute(*inputs) - rule.by_truth))

    def mistaken(self, values: Values, expected: Array) -> list[Slip]:
        return [slip for slips in self.slips for slip in slips(values, expected)]

    @cached_property
    def is_zero(self) -> bool:
        return bool((size_of(self.truth) <= 1e-10 * self.peers).all())

    def key(self) -> str:
        if isinstance(self.shown, str):
            return self.shown
        if self.is_zero:
            return "0"
        value = self.shown if isinstance(self.shown, Formula) else in_unit(self.shown, self.unit)
        if isinstance(value, float):
            return number_text(value, KEY_FIGURES)
        if isinstance(value, Formula) and not value.parts[0][1].algebra.exact:
            return str(value)
        from castig_xl.notation.formulas import formula_text

        return formula_text(value.expression() if isinstance(value, Formula) else value)


Reactions = Mapping[tuple[int, int], Item]  # by node and global axis


@dataclass(frozen=True, eq=False)
class Balance:
    """An equation of equilibrium: errors in the items, times their coefficients, must add up to zero."""

    joint: str  # "" for the whole structure, or a support whose reaction is not asked for
    terms: Mapping[Item, Array]


def truth_of(item: Item) -> Array:
    return item.truth


def size_of(value: Array) -> Array:
    sizes: Array = np.abs(value[:, :GAUSS])
    return sizes if sizes.shape[1] == 1 else np.maximum.reduce(sizes, axis=1, keepdims=True)


def best_multiple(value: Array, shape: Array) -> Array:
    """The factor on a shape that comes nearest to a value, along the last axis."""
    return np.asarray((value * shape).sum(axis=-1, keepdims=True) / (shape**2).sum(axis=-1, keepdims=True))


class Scheme:
    """`items` are in the order of working. `kinds` are those to ask for."""

    def __init__(self, settings: ExerciseSettings, kinds: frozenset[StepKind], points: SamplePoints) -> None:
        self.settings, self.kinds, self.points = settings, kinds, points
        self.items: dict[str, Item] = {}
        self.parts: list[Part] = []
        self.balances: list[Balance] = []
        self.dummy = ""
        self.working: Derivation | None = None
        self.offered: set[StepKind] = set()

    def add(
        self,
        identifier: str,
        label: str,
        kind: StepKind,
        unit: Unit,
        value: Value | Callable[[], Value],
        *rules: Rule,
        truth: Array | None = None,
        asked: bool = True,
        form: str = "",
        unit_text: str | None = None,
    ) -> Item:
        """A callable `value` is spared where the step is not asked for and a rule can give it."""
        self.offered.add(kind)
        asked = asked and kind in self.kinds
        if callable(value) and not hasattr(value, "free_symbols"):
            value, truth = (value(), truth) if asked or not rules else (None, rules[0].by_truth)
        form = form or ("expression" if self.points.symbols else "number")
        shown = unit.name if unit_text is None else unit_text
        step = Step(identifier, label, kind, form, shown, self.settings.marks(kind))
        item = Item(step, unit, self.points.of(value) if truth is None else truth, asked, value, list(rules))
        self.items[identifier] = item
        return item

    def add_part(
        self,
        title: str,
        headings: tuple[str, str],
        rows: Sequence[tuple[str, str]],
        columns: Sequence[tuple[str, Sequence[Item]]],
        notes: Iterable[str] = (),
    ) -> None:
        """With only the rows and columns in which something is asked. A column may end early."""
        cells = {
            header: [item.step if item.asked else "" for item in items] + [""] * (len(rows) - len(items))
            for header, items in columns
            if any(item.asked for item in items)
        }
        lines = [(*row, *steps) for row, *steps in zip(rows, *cells.values(), strict=True) if any(steps)]
        if lines:
            self.parts.append(Part(title, tuple(filter(None, notes)), (*headings, *cells), tuple(lines)))

    def add_list(self, title: str, rows: Sequence[tuple[str, str, Item]], notes: Iterable[str] = ()) -> None:
        headings = [(symbol, capital(meaning)) for symbol, meaning, _ in rows]
        self.add_part(title, ("Symbol", "Quantity"), headings, [("Value", [row[2] for row in rows])], notes)

    def finish(self) -> None:
        largest: dict[tuple[StepKind, Dimension], Array] = {}
        sorts = [(item, (item.step.kind, item.unit.dimension)) for item in self.items.values()]
        for item, sort in sorts:
            largest[sort] = np.fmax(largest.get(sort, 0.0), size_of(item.truth))
        for item, sort in sorts:
            item.peers = largest[sort]

    @cached_property
    def asked(self) -> list[Item]:
        """In the order of the worksheet."""
        return [self.items[step.id] for part in self.parts for step in part.steps]
