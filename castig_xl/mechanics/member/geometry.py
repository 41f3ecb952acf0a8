"""Members' lengths and local axes."""

from functools import cached_property

import numpy as np

from castig_xl.mechanics.algebra.protocol import Algebra
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import MY, VERTICAL, VZ, Model

# Of six forces or loads in local axes, those that bend a member out of its x-y plane.
SIDEWAYS = (VZ, MY)


class Geometry:
    """Local axes are those of the chord. Each of `x`, `y`, `z` is (members, 3), in global components."""

    def __init__(self, model: Model, algebra: Algebra) -> None:
        self._model, self._algebra = model, algebra
        members, coordinates = model.members, model.nodes.coordinates
        run = coordinates.take(members.end, axis=0) - coordinates.take(members.start, axis=0)
        self._run = run
        squares = run[:, 0] ** 2 + run[:, 1] ** 2 + run[:, 2] ** 2
        self.curved = np.asarray(members.sweep != 0, dtype=bool)
        self.chord: Array = algebra.sqrt(np.where(self.curved, 1, squares))
        self.length: Array = self.chord.copy()
        self.radius = algebra.zeros(len(run))
        if self.curved.any():
            sweep = members.sweep[self.curved]
            angle = sweep * np.where(algebra.floats(sweep) > 0, 1, -1)
            per_radius = 2 * algebra.sin(angle / 2)
            radius = algebra.sqrt(squares[self.curved] / per_radius**2)
            self.radius[self.curved] = radius
            # From the radius, so that a closed form holds the half angle's sine and no root that equals it.
            self.chord[self.curved], self.length[self.curved] = radius * per_radius, radius * angle
        self.x: Array = run / self.chord[:, None]
        # The length that makes moments comparable with forces, and rotations with movements.
        self.typical_length = float(algebra.floats(self.length).mean())

    @cached_property
    def y(self) -> Array:
        return cross(self.z, self.x)

    @cached_property
    def z(self) -> Array:
        algebra, x = self._algebra, self.x
        z = self._z_in_space.copy() if self._model.space else algebra.zeros(x.shape)
        z[self._keeps_plane_axes, 2] = algebra.one
        roll = self._model.members.roll
        rolled = np.asarray(roll != 0, dtype=bool)
        if rolled.any():
            turn = roll[rolled][:, None]
            z[rolled] = algebra.cos(turn) * z[rolled] + algebra.sin(turn) * cross(x[rolled], z[rolled])
        return z

    @cached_property
    def senses(self) -> Array:
        """(members, 6): the sign that each internal force, and each local load, has in these axes.

        The SIDEWAYS ones always follow the axes of space. Those are opposite to the plane's in a member
        that is drawn towards -x. Basic forces have no such sign.
        """
        senses: Array = self._algebra.zeros((len(self.x), 6)) + self._algebra.one
        if self._model.space:
            kept = self._keeps_plane_axes
            for component in SIDEWAYS:
                senses[kept, component] = self._z_in_space[kept, 2]
        return senses

    @cached_property
    def _keeps_plane_axes(self) -> Flags:
        """So that a load or a question out of the plane changes nothing in it."""
        model = self._model
        if not model.space:
            return np.ones(len(self.x), dtype=bool)
        is_flat = not np.any(model.nodes.coordinates[:, 2] != 0)
        return np.asarray(~model.members.roll_typed & is_flat)

    @cached_property
    def _z_in_space(self) -> Array:
        """Before any roll: level, or for a column as near to global z as is square to it."""
        algebra, x, upright = self._algebra, self.x, self._upright()
        z = algebra.zeros(x.shape)
        z[upright, 2] = algebra.one
        level = ~upright
        reach = algebra.sqrt(x[level, 0] ** 2 + x[level, 2] ** 2)
        z[level, 0], z[level, 2] = -x[level, 2] / reach, x[level, 0] / reach
        if (tilted := upright & np.asarray(x[:, 2] != 0, dtype=bool)).any():
            across = algebra.sqrt(x[tilted, 0] ** 2 + x[tilted, 1] ** 2)
            z[tilted, :2], z[tilted, 2] = -x[tilted, :2] * (x[tilted, 2] / across)[:, None], across
        return z

    def _upright(self) -> Flags:
        upright: Flags = np.hypot(*self._algebra.floats(self.x[:, ::2]).T) <= VERTICAL
        if self._algebra.exact:
            # In (a, 3000) the symbol is not small, whatever its typical value.
            for member in np.flatnonzero(upright):
                run = self._run[member]
                upright[member] = all(part.is_number or (part / run[1]).is_number for part in run[::2])
        return upright

    def frames(self, members: Indices) -> Array:
        """(members, 3, 3), whose rows are local x, y and z."""
        return np.stack([self.x[members], self.y[members], self.z[members]], axis=1)

    def end_tangent(self, member: int, end: int) -> Array:
        """The member's direction at `from` (0) or `to` (1)."""
        half = self._model.members.sweep[member] / 2 * (1 if end else -1)
        return np.asarray(self.x[member] * self._algebra.cos(half) + self.y[member] * self._algebra.sin(half))


def cross(a: Array, b: Array) -> Array:
    """Row by row, for floats and closed forms alike."""
    return np.asarray(a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]])
