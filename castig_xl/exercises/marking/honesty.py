"""Which slips are not honest attempts, so that nothing follows from them."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from enum import Enum

from castig_xl.exercises.marking.attempt import Attempt
from castig_xl.exercises.marking.habits import Mistakes
from castig_xl.exercises.marking.resemblance import Resemblance, resemblance
from castig_xl.exercises.scheme.dimensions import dimensions_of
from castig_xl.exercises.scheme.items import Item
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.exercises.steps import StepKind
from castig_xl.model.arrays import Array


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
        self.fillers = self._fillers() if slips else set()
        self.flaws: dict[Item, Flaw] = {}
        invented = self._invented() if slips else set()
        unloaded = {item for column in self._groups(_column) if self._lacks_loads(column) for item in column}
        for item in slips:
            if self.has_wrong_dimension(item):
                self.flaws[item] = Flaw.DIMENSION
            elif item in unloaded:
                self.flaws[item] = Flaw.UNLOADED
            elif item in invented or item in self.fillers or repeats.get(item) in invented:
                self.flaws[item] = Flaw.INVENTED

    def has_wrong_dimension(self, item: Item) -> bool:
        expression = self._attempt.entries[item].expression
        if expression and dimensions_of(self._attempt.scheme).are_wrong(expression, item):
            return True
        return any(slip.code == "no-stiffness" for slip in self._mistakes(item)[:1])

    def _groups(self, key: Callable[[Item], Hashable]) -> list[list[Item]]:
        """Those that have a slip in them."""
        wanted = dict.fromkeys(map(key, self._separate))
        return [[item for item in self._telling if key(item) == name] for name in wanted]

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
        """Whether most of it is zeros, a unit load's forces, or the forces with 1 put for each load."""
        attempt, loads = self._attempt, column[0].loads if column else None
        wrong = [item for item in column if item not in attempt.right]
        for state in loads.unloaded if loads and 2 * len(wrong) > len(column) else ():
            copies = [item for item in wrong if _equal_but_for_sign(attempt, item, state[item])]
            if 2 * len(copies) > len(column):
                return True
        return False

    def _invented(self) -> set[Item]:
        """Columns and tables that are mostly separate errors, and sheets with nothing right."""
        right = self._attempt.right
        if len(self._separate) > 1 and right.isdisjoint(self._telling):
            return set(self._telling)
        found: set[Item] = set()
        for group in (*self._groups(_column), *self._groups(lambda item: item.step.kind)):
            slips = [item for item in group if item in self._separate]
            if self._are_most_of(group, slips) or all(map(self._attempt.script.is_zero, group)):
                found.update(slips)
            elif right.isdisjoint(group) and not self._is_carried_on(group, slips):
                found.update(item for item in slips if not self._resembles_the_key(item))
        return found

    def _are_most_of(self, group: list[Item], slips: list[Item]) -> bool:
        """Errors of sign apart, and unless each has a mistake to explain it."""
        if 2 * len(slips) <= max(len(group), 2):
            return False
        slips = [item for item in slips if not self._has_right_size(item)]
        return 2 * len(slips) > max(len(group), 2) and not all(map(self._mistakes, slips))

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


def _column(item: Item) -> str:
    return item.column


def _equal_but_for_sign(attempt: Attempt, item: Item, value: Array) -> bool:
    return min(attempt.error(item, value), attempt.error(item, -value)) <= 1
