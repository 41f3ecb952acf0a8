"""The rows of the Forces sheet that are no member's: held directions, and the springs of the energy parts."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from castig_xl.mechanics.system.energy_parts import ElasticSupports, Spring, SpringPart
from castig_xl.reading.vocabulary.schema import SPRINGS
from castig_xl.workbook.engine.live_values import Number
from castig_xl.workbook.sheets.loading.load_sets import LoadSet
from castig_xl.workbook.sheets.members.sheet import MembersSheet
from castig_xl.workbook.sheets.model.inputs import InputRule
from castig_xl.working.naming import force_dimension, movement_dimension

SUPPORTS = "supports"
_REACTIONS = ("Rx", "Ry", "Rz", "Mx", "My", "Mz")


@dataclass(frozen=True)
class Restraint:
    """One force at a node, in one row of the Forces sheet. The Energy sheet has a line for each `group`.

    The force in a spring is an `unknown` of the joint equations. That in a held direction is the
    `reaction` of this number on the Equilibrium sheet.
    """

    row: int
    owner: str
    symbol: str
    group: str
    node: int
    axis: int
    unknown: int | None = None
    reaction: int | None = None
    stiffness: Number | None = None

    @property
    def rows(self) -> range:
        return range(self.row, self.row + 1)

    @property
    def is_support(self) -> bool:
        return self.group == SUPPORTS

    def imposed(self, case: LoadSet) -> Number:
        """e₀. A reaction does work as its support moves, and U* falls by as much."""
        return -case.movements[self.node][self.axis] if self.is_support else 0.0


def restraints(members: MembersSheet, first_row: int) -> list[Restraint]:
    """The supports' directions, node by node, and then all other springs."""
    statics = members.structure.statics
    held = {equation: number for number, equation in enumerate(statics.held_rows.tolist())}
    elastic: dict[int, Spring] = {}
    others: list[Spring] = []
    for spring in members.structure.each_spring():
        equation = 6 * spring.node + spring.axis
        if statics.unknown_of_row.get(equation) == spring.unknown:
            elastic[equation] = spring
        else:
            others.append(spring)

    found = []
    for row, equation in enumerate(sorted([*held, *elastic]), first_row):
        node, axis = divmod(equation, 6)
        support = Restraint(
            row, f"support {members.model.nodes.names[node]}", _REACTIONS[axis], SUPPORTS, node, axis
        )
        if equation in held:
            found.append(replace(support, reaction=held[equation]))
        else:
            spring = elastic[equation]
            found.append(replace(support, unknown=spring.unknown, stiffness=_stiffness(members, spring)))
    for row, spring in enumerate(others, first_row + len(found)):
        found.append(
            Restraint(
                row,
                owner=spring.name,
                symbol=spring.part.symbol,
                group=f"{spring.part.name}s",
                node=spring.node,
                axis=spring.axis,
                unknown=spring.unknown,
                stiffness=_stiffness(members, spring),
            )
        )
    return found


def _typed_for_support(members: MembersSheet, spring: Spring) -> Number:
    return members.support_number(spring.node, SPRINGS[spring.axis], InputRule.POSITIVE)


# Where each part's stiffness is typed. Asking for a cell with a rule makes it live.
_TYPED_STIFFNESS: dict[type[SpringPart], Callable[[MembersSheet, Spring], Number]] = {
    ElasticSupports: _typed_for_support,
}


def _stiffness(members: MembersSheet, spring: Spring) -> Number:
    """In the model's units: its cell on the Model sheet, or else the solver's figure."""
    if typed := _TYPED_STIFFNESS.get(type(spring.part)):
        return typed(members, spring)
    unit = members.size(force_dimension(spring.axis)) / members.size(movement_dimension(spring.axis))
    return 1 / float(spring.flexibility) / unit
