"""What each load contributes to the reactions and forces, and what they would be with no loads in them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from castig_xl.exercises.scheme.cuts import free_body_rules
from castig_xl.exercises.scheme.items import Item, Reactions, Values
from castig_xl.exercises.scheme.mistakes import Slip
from castig_xl.exercises.scheme.sample_points import ZERO, SamplePoints
from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array
from castig_xl.model.units import Dimension
from castig_xl.reading.values.parameters import Parameters
from castig_xl.working.energy_function import SingleLoad, separate_loads

# Each costs a solution, and is one more chance to name a mistake by accident.
MOST_LOADS = 8

State = dict[Item, Array]  # a value for each reaction and force


@dataclass(frozen=True)
class LoadPart:
    """`state` is under this load alone. `of_one` is the same with 1 put for its size."""

    name: str
    state: State
    of_one: State

    def left_out(self, value: Array) -> Slip:
        return Slip("load", value, f"The {self.name} seems to have been left out.", cause=self.name)


class LoadParts:
    """Of one case, on the structure or on the released one. Nothing is solved until an entry is wrong."""

    def __init__(
        self,
        solution: Solution,
        points: SamplePoints,
        case: str | None,
        respond: Callable[[Loading], Response],
        unit_loads: Sequence[tuple[Response, Dimension]],
    ) -> None:
        self._solution, self._points, self._case, self._respond = solution, points, case, respond
        self._unit_loads = unit_loads
        self._forces: list[Item] = []
        self._reactions: Reactions = {}

    def serve(self, forces: Sequence[Item], reactions: Reactions) -> None:
        self._forces, self._reactions = list(forces), reactions
        for item in (*forces, *reactions.values()):
            item.loads = self
            item.slips.append(partial(self._slips, item))

    @cached_property
    def parts(self) -> list[LoadPart]:
        solution, found = self._solution, []
        if solution.model.members.laws or solution.structure.motions:
            return []  # the parts would not add up, or would not balance
        with solution.guarded():
            for load in separate_loads(solution, self._case, MOST_LOADS):
                state = self._state(self._respond(load.unit_loading))
                size, one = self._points.of(load.size), self._one(load.dimension)
                found.append(LoadPart(self._name(load), _times(state, size), _times(state, one)))
        return found

    @cached_property
    def under_unit_loads(self) -> list[State]:
        """As a student would copy them, with 1 in the model's units for the unit."""
        with self._solution.guarded():
            return [_times(self._state(unit), self._one(per)) for unit, per in self._unit_loads]

    @cached_property
    def unloaded(self) -> list[State]:
        """Zeros, the forces under each unit load, and those with 1 put for every load."""
        items = (*self._forces, *self._reactions.values())
        ones = {item: sum((part.of_one[item] for part in self.parts), ZERO) for item in items}
        return [dict.fromkeys(items, ZERO), *self.under_unit_loads, ones]

    def _one(self, dimension: Dimension) -> float:
        return float(self._solution.model.units.of(dimension).factor)

    def _state(self, response: Response) -> State:
        state = {item: item.row.force_under(response) for item in self._forces if item.row}
        return state | {item: self._points.of(response.reactions[at]) for at, item in self._reactions.items()}

    def _name(self, load: SingleLoad) -> str:
        """With the symbol that the exercise has for it, if just one fits."""
        size, values = self._points.of(load.size), self._points.values
        symbols = [name for name, value in values.items() if np.allclose(value, size)]
        for name, measure in Parameters.of(self._solution.model).measures.items():
            if measure.dimension == load.dimension and measure.value.symbols <= values.keys():
                symbols += [name] if np.allclose(measure.value.evaluate(values), size) else []
        named = f" {symbols[0]}" if len(set(symbols)) == 1 else ""
        return f"{load.noun}{named} on {load.where}"

    def _slips(self, item: Item, values: Values, expected: Array) -> Iterator[Slip]:
        """A load left out altogether, or only out of the free body on one side of a cut."""
        for part in self.parts:
            without = expected - part.state[item]
            yield part.left_out(without)
            rules = free_body_rules(item.row, item, self._reactions) if isinstance(item.row, Varying) else []
            for rule in (rule for rule in rules if rule.inputs):
                with_reactions = rule.compute(*(each.truth + part.state[each] for each in rule.inputs))
                yield part.left_out(without + with_reactions - item.truth)


def _times(state: State, factor: Array | float) -> State:
    return {item: value * factor for item, value in state.items()}
