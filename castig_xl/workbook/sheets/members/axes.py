"""Members' local y and z as formulas, by the rules of `Geometry`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from castig_xl.model.model import VERTICAL, Kind, Model
from castig_xl.reading.building.alignment import IN_LINE
from castig_xl.workbook.engine.live_values import (
    Number,
    Vector,
    choose,
    cos,
    cross,
    exceeds,
    greatest,
    is_zero,
    least,
    norm,
    sin,
)
from castig_xl.workbook.engine.pages import Grid, Page
from castig_xl.workbook.sheets.model.inputs import InputRule, LiveInputs
from castig_xl.working.table import Column

_SENSE_NOTE = (
    "While all nodes have z = 0, a member with no roll keeps the axes of a plane model. Where its sense "
    "is −1, its Vz and My, and its local Fz, wz and My, are measured against those axes."
)


class Axes(NamedTuple):
    """An entry for each member. `sense` is that of its SIDEWAYS forces and local loads."""

    y: list[Vector]
    z: list[Vector]
    sense: list[Number]


class LocalAxes:
    """`x` holds each member's direction cosines, and `rule` is what a typed roll may be edited to."""

    def __init__(self, model: Model, inputs: LiveInputs, x: Sequence[Vector], rule: InputRule | None) -> None:
        self._model, self._inputs, self._x, self._rule = model, inputs, x, rule
        self._roll_typed = model.members.roll_typed.tolist()

    def write(self, page: Page) -> Axes:
        """Only axes that need formulas of their own get a table."""
        count = len(self._x)
        if not self._model.space:
            z: list[Vector] = [[0.0, 0.0, 1.0]] * count
            return Axes(self._y_from(z), z, [1.0] * count)
        if self._leaves_x_axis() and self._has_forces_across():
            return self._write_space_axes(page)
        by_member = map(self._along_x_axis, range(count))
        return Axes(*map(list, zip(*by_member, strict=True)))

    def _y_from(self, z: Sequence[Vector]) -> list[Vector]:
        return [cross(*axes) for axes in zip(z, self._x, strict=True)]

    def _along_x_axis(self, member: int) -> tuple[Vector, Vector, Number]:
        """A member that is turned end for end turns its z over in space, and its y in a plane."""
        way = self._x[member][0]
        if self._roll_typed[member]:
            return [0.0, 1.0, 0.0], [0.0, 0.0, way], 1.0
        return [0.0, way, 0.0], [0.0, 0.0, 1.0], way

    def _leaves_x_axis(self) -> bool:
        """Whether a member is rolled, or can lie in any other direction."""
        is_rolled = bool(self._model.members.roll.any())
        return is_rolled or any(not is_zero(part) for x in self._x for part in x[1:])

    def _has_forces_across(self) -> bool:
        """A truss that is loaded only at its joints has no use for a local y and z."""
        return (
            Kind.BEAM in self._model.members.kind
            or self._inputs.has("Loads", "member")
            or self._inputs.has("Loads", "self weight")
            or any(q.node is None and q.quantity == "deflection" for q in self._model.questions)
        )

    def _write_space_axes(self, page: Page) -> Axes:
        notes = ["The global components of each member's local z and y."]
        if not all(self._roll_typed):
            notes.append(_SENSE_NOTE)
        grid = page.table("Local axes", len(self._x), *notes)
        grid.labels("Member", self._model.members.names)
        senses = self._write_senses(grid)
        z_axes = [[sense * part for part in self._z_in_space(m)] for m, sense in enumerate(senses)]
        z = grid.vectors([Column(f"z: {name}") for name in "xyz"], z_axes)
        y = grid.vectors([Column(f"y: {name}") for name in "xyz"], self._y_from(z))
        return Axes(y, z, senses)

    def _write_senses(self, grid: Grid) -> list[Number]:
        if all(self._roll_typed):
            return [1.0] * len(self._x)
        backwards = choose(self._leaves_the_plane(), 1.0, -1.0)
        senses = [
            1.0 if typed else choose(exceeds(-VERTICAL, x[0]), backwards, 1.0)
            for typed, x in zip(self._roll_typed, self._x, strict=True)
        ]
        return list(grid.column(Column("Sense"), senses))

    def _leaves_the_plane(self) -> Number:
        if not self._inputs.has("Nodes", "z"):
            return 0.0
        ranges = [self._range(name) for name in "xy" if self._inputs.has("Nodes", name)]
        extent = greatest(0.0, *(high - low for low, high in ranges))
        low, high = self._range("z")
        return exceeds(greatest(high, -low), IN_LINE * extent)

    def _range(self, name: str) -> tuple[Number, Number]:
        cells = self._inputs.column("Nodes", name)
        low, high = (self._inputs.converted(end(cells), "Nodes", name) for end in (least, greatest))
        return low, high

    def _z_in_space(self, member: int) -> Vector:
        """Level, or for a column as near to global z as is square to it; and then rolled about local x."""
        x = self._x[member]
        reach, across = norm(x[0], x[2]), norm(x[0], x[1])
        leans = exceeds(reach, VERTICAL)
        with np.errstate(all="ignore"):
            if is_zero(x[2]):
                z = [0.0, 0.0, choose(leans, x[0] / reach, 1.0)]
            else:
                level = [-x[2] / reach, 0.0, x[0] / reach]
                upright = [-x[0] * x[2] / across, -x[1] * x[2] / across, across]
                z = [choose(leans, *parts) for parts in zip(level, upright, strict=True)]
        if not self._model.members.roll[member]:
            return z
        roll = self._inputs.number("Members", member, "roll", self._rule)
        return [cos(roll) * a + sin(roll) * b for a, b in zip(z, cross(x, z), strict=True)]
