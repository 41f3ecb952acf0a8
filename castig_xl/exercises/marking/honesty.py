"""Which slips are not honest attempts, so that nothing follows from them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from enum import Enum
from functools import partial

import numpy as np

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.habits import Mistakes, common_factor
from castig_xl.exercises.marking.resemblance import Resemblance, resemblance
from castig_xl.exercises.scheme.dimensions import dimensions_of
from castig_xl.exercises.scheme.items import Item, Values, truth_of
from castig_xl.exercises.scheme.load_parts import LoadPart
from castig_xl.exercises.scheme.sample_points import ZERO
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array

# On a sheet with nothing right, each slip must explain this many entries.
_ENTRIES_A_SLIP = 4
_PER_UNIT = (StepKind.UNIT_FORCES, StepKind.RELEASED)


class Flaw(Enum):
    """Each completes "Nothing follows from that, because"."""

    DIMENSION = "it has the wrong dimension"
    UNLOADED = "the loads do not appear in it"
    INVENTED = "too little of that working is right"


class Honesty:
    """`flaws` has the slips from which nothing follows. `fillers` hold a value typed all over the sheet."""

    def __init__(
        self, attempt: Attempt, slips: Sequence[Item], repeats: Mapping[Item, Item], mistakes: Mistakes
    ) -> None:
        self._attempt, self._mistakes = attempt, mistakes
        is_zero = attempt.script.is_zero
        self._filled = [item for item in attempt.typed if item.step.kind != StepKind.DEGREE]
        # A zero that is right shows no work, and so counts neither for a column nor against it.
        self._telling = [item for item in self._filled if not (item in attempt.right and is_zero(item))]
        slips = [item for item in slips if item.step.kind != StepKind.DEGREE]
        self._separate = [item for item in slips if item not in repeats]
        with_slips = dict.fromkeys(item.column for item in self._separate)
        self._columns = [[item for item in self._telling if item.column == name] for name in with_slips]
        self.fillers = self._fillers() if slips else set()
        self.flaws: dict[Item, Flaw] = {}
        invented = self._invented() if slips else set()
        unloaded = {item for column in self._columns if self._lacks_loads(column) for item in column}
        copied = {item for column in self._columns if self._copies_real_forces(column) for item in column}
        for item in slips:
            if (item in copied and not is_zero(item)) or self._has_wrong_dimension(item):
                self.flaws[item] = Flaw.DIMENSION
            elif item in unloaded:
                self.flaws[item] = Flaw.UNLOADED
            elif item in invented or item in self.fillers or repeats.get(item) in invented:
                self.flaws[item] = Flaw.INVENTED

    def _has_wrong_dimension(self, item: Item) -> bool:
        expression = self._attempt.entries[item].expression
        if expression and dimensions_of(self._attempt.scheme).are_wrong(expression, item):
            return True
        return any(slip.code == "no-stiffness" for slip in self._mistakes(item)[:1])

    def _fillers(self) -> set[Item]:
        """The entries with one and the same value, if it fills a sheet that has nothing else right."""
        attempt = self._attempt
        entries = {item: entry for item, entry in attempt.entries.items() if item.step.marks}
        boxes = sum(bool(item.step.marks) for item in attempt.scheme.asked)
        if len(entries) == boxes > 1 and len({entry.text for entry in entries.values()}) == 1:
            return set(entries)
        likeness = {item: attempt.entries[item].likeness for item in attempt.typed}
        ((commonest, count),) = Counter(likeness[item] for item in self._filled).most_common(1)
        same = {item for item in likeness if likeness[item] == commonest}
        is_everywhere = count == len(self._filled) and len(same - attempt.right) > 1
        is_common = 2 * count > len(self._filled) and len(same.intersection(self._separate)) > 1
        is_alone = attempt.right.intersection(self._telling) <= same
        return same if is_alone and (is_everywhere or is_common) else set()

    def _lacks_loads(self, column: list[Item]) -> bool:
        """Whether most of it is zeros, a unit load's forces at any scale, or those with 1 for each load."""
        attempt, loads = self._attempt, column[0].loads if column else None
        wrong = [item for item in column if item not in attempt.right]
        if loads is None or 2 * len(wrong) <= len(column):
            return False
        if any(self._is_mostly(column, state.__getitem__) for state in loads.unloaded):
            return True
        # A multiple of the right forces is a misread load, and one load left out may leave such a multiple.
        less_one = (partial(_without, part) for part in loads.parts)
        if len(wrong) < 2 or wrong[0].row is None or any(self._is_mostly(column, each) for each in less_one):
            return False
        meant = (truth_of, *(state.__getitem__ for state in loads.under_unit_loads))
        of_the_key, *of_no_load = (
            self._copies(wrong, each, common_factor(attempt, wrong, each)) for each in meant
        )
        return max(of_no_load, default=0) > max(of_the_key, len(column) / 2)

    def _is_mostly(self, column: list[Item], values: Values) -> bool:
        wrong = [item for item in column if item not in self._attempt.right]
        return 2 * self._copies(wrong, values) > len(column)

    def _copies(self, items: list[Item], values: Values, factor: Array | float = 1) -> int:
        """How many of them are these values times the factor, but for their signs."""
        error, scaled = self._attempt.error, ((item, factor * values(item)) for item in items)
        return sum(min(error(item, value), error(item, -value)) <= 1 for item, value in scaled)

    def _copies_real_forces(self, column: list[Item]) -> bool:
        """A unit load's forces are per unit of it, so a real load's are of the wrong dimension there."""
        attempt = self._attempt
        if not (column and column[0].row and column[0].senses and column[0].step.kind in _PER_UNIT):
            return False
        real: dict[str, dict[object, Array]] = {}
        for item in (item for item in attempt.typed if item.row and item.loads):
            real.setdefault(item.column, {})[item.row] = attempt.typed[item] / float(item.unit.factor)

        def as_typed(forces: dict[object, Array], item: Item) -> Array:
            return forces.get(item.row, ZERO) * float(item.unit.factor)

        return any(self._is_mostly(column, partial(as_typed, forces)) for forces in real.values())

    def _invented(self) -> set[Item]:
        """Columns that are mostly separate errors, and sheets with nothing right."""
        right = self._attempt.right
        is_riddled = len(self._separate) > max(1, len(self._telling) / _ENTRIES_A_SLIP)
        if is_riddled and right.isdisjoint(self._telling):
            return set(self._telling)
        found: set[Item] = set()
        for group in self._columns:
            slips = [item for item in group if item in self._separate]
            if self._are_most_of(group, slips) or all(map(self._attempt.script.is_zero, group)):
                found.update(slips)
            elif right.isdisjoint(group) and not self._is_carried_on(group, slips):
                found.update(item for item in slips if not self._resembles_the_key(item))
        return found

    def _are_most_of(self, group: list[Item], slips: list[Item]) -> bool:
        """Errors of sign apart, and unless each is a known mistake or one wrong term."""
        if 2 * len(slips) <= max(len(group), 2):
            return False
        slips = [item for item in slips if not self._has_right_size(item)]
        return 2 * len(slips) > max(len(group), 2) and not all(map(self._has_a_reason, slips))

    def _has_a_reason(self, item: Item) -> bool:
        if item.variable and isinstance(item.row, Varying) and not self._mistakes(item):
            return resemblance(self._attempt, item, item.row) == Resemblance.TERM
        return bool(self._mistakes(item))

    def _is_carried_on(self, group: list[Item], slips: list[Item]) -> bool:
        """Whether statics leads from the slips to some other value in their column."""
        entries = self._attempt.entries
        return not {entries[item].likeness for item in group} <= {entries[item].likeness for item in slips}

    def _has_right_size(self, item: Item) -> bool:
        return any(slip.code in ("sign", "tension") for slip in self._mistakes(item))

    def _resembles_the_key(self, item: Item) -> bool:
        """Any number might be a slip. A function must be right but for a factor or one term."""
        if not isinstance(item.row, Varying) or item.variable is None or self._mistakes(item):
            return True
        return resemblance(self._attempt, item, item.row) != Resemblance.NONE


def _without(part: LoadPart, item: Item) -> Array:
    return np.asarray(item.truth - part.state[item])
