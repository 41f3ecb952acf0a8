"""The L, A and E columns of a truss table."""

import numpy as np

from castig_xl.mechanics.algebra.protocol import given
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Flags, Value
from castig_xl.model.model import Kind, N, member_property
from castig_xl.model.units import AREA, FORCE, FORCE_PER_LENGTH, LENGTH, STRESS
from castig_xl.working.table import Column, in_unit


def plain_bars(*responses: Response) -> Flags:
    """The members that need no integral under any of these responses."""
    return np.asarray(np.logical_and.reduce([response.action.plain_bars for response in responses]))


class BarColumns:
    """Each property in the unit in which it was typed. A column is blank where a member has no use for it."""

    def __init__(self, solution: Solution) -> None:
        self._solution, model = solution, solution.model
        dimensions = {"L": LENGTH, "A": AREA, "E": STRESS, "EA": FORCE, "k": FORCE_PER_LENGTH}
        self._units = {
            name: model.units.columns.get(name) or model.units.of(d) for name, d in dimensions.items()
        }
        self.columns = [Column(name, unit.name) for name, unit in self._units.items()]
        self._area, self._modulus = member_property(model, "A"), member_property(model, "E")
        self._separate = given(self._area) & given(self._modulus)

    def cells(self, member: int) -> list[Value]:
        solution, members = self._solution, self._solution.model.members
        compliance, tidy = members.compliance[member, N], solution.algebra.tidy
        values: dict[str, Value] = {}
        if members.kind[member] != Kind.SPRING:
            values["L"] = tidy(solution.structure.geometry.length[member])
        if compliance != 0:
            if members.kind[member] == Kind.SPRING:
                values["k"] = tidy(1 / compliance)
            elif self._separate[member]:
                values["A"], values["E"] = tidy(self._area[member]), tidy(self._modulus[member])
            else:
                values["EA"] = tidy(1 / compliance)
        return [in_unit(values.get(name), unit) for name, unit in self._units.items()]
