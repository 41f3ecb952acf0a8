"""The nodes and the members' centre lines in floats, to tell what touches what."""

from functools import cached_property

import numpy as np

from castig_xl.model.arrays import Array, Indices, Value
from castig_xl.model.model import VERTICAL, Members

# An arc that sweeps less than this is as good as straight, and its radius would be lost to rounding.
_LEAST_SWEEP = 1e-6


class Layout:
    """Methods take an array of members, and give one result for each."""

    def __init__(self, points: Array, members: Members, sweep: Array, roll: Array) -> None:
        self.points, self.start, self.end = points, members.start, members.end
        self._sweep, self._roll, self._roll_typed = sweep, roll, members.roll_typed
        self.curved = np.abs(sweep) > _LEAST_SWEEP
        self.spans = points.take(self.end, axis=0) - points.take(self.start, axis=0)
        self.chords: Array = sizes(self.spans)
        self.lengths = self.chords / np.sinc(sweep / (2 * np.pi)) if self.curved.any() else self.chords

    @cached_property
    def members_at(self) -> Indices:
        """How many end at each node."""
        count = len(self.points)
        return np.bincount(self.start, minlength=count) + np.bincount(self.end, minlength=count)

    @cached_property
    def _ends_by_node(self) -> Indices:
        return np.argsort(np.concatenate([self.start, self.end]), kind="stable")

    def ends_at(self, nodes: Indices) -> tuple[Indices, Indices, Indices]:
        """For each member that ends at one of the nodes: an index into them, the member, and 0 or 1."""
        owner, step = ranges(self.members_at[nodes])
        first = self.members_at.cumsum() - self.members_at
        end, member = np.divmod(self._ends_by_node[first[nodes[owner]] + step], len(self.start))
        return owner, member, end

    def bulges(self, member: Indices) -> Array:
        """How far each may reach from its chord."""
        return np.asarray(self.chords[member] / 2 * np.abs(np.tan(self._sweep[member] / 4)))

    def point_at(self, member: Indices, share: Array) -> Array:
        """`share` runs from 0 at `from` to 1 at `to`, and on along the same line or circle."""
        found: Array = self._origins(member) + share[:, None] * self.spans.take(member, axis=0)
        if (arcs := self.curved[member]).any():
            centre, outward, forward = self._circles(member[arcs])
            turn = ((share[arcs] - 0.5) * np.abs(self._sweep[member[arcs]]))[:, None]
            found[arcs] = centre + np.cos(turn) * outward + np.sin(turn) * forward
        return found

    def nearest_share(self, member: Indices, points: Array) -> Array:
        """Where the member's line or circle comes nearest to each point."""
        offsets = points - self._origins(member)
        share: Array = dots(self.spans.take(member, axis=0), offsets) / self.chords[member] ** 2
        if (arcs := self.curved[member]).any():
            centre, outward, forward = self._circles(member[arcs])
            radial = points[arcs] - centre
            turn = np.arctan2(dots(radial, forward), dots(radial, outward))
            share[arcs] = 0.5 + turn / np.abs(self._sweep[member[arcs]])
        return share

    def aside(self, member: Indices, points: Array) -> Array:
        """From the member's line or circle to each point."""
        return np.asarray(points - self.point_at(member, self.nearest_share(member, points)))

    def _origins(self, member: Indices) -> Array:
        return self.points.take(self.start[member], axis=0)

    def _circles(self, arc: Indices) -> tuple[Array, Array, Array]:
        """The centre, the radius to the middle of the arc, and the radius a quarter turn further on."""
        half = self._sweep[arc, None] / 2
        along = self.spans[arc] / self.chords[arc, None]
        radius = self.chords[arc, None] / (2 * np.sin(half))
        outward = radius * np.cross(along, self._local_z(arc, along))
        middle = self._origins(arc) + self.spans[arc] / 2
        return middle - outward * np.cos(half), outward, np.abs(radius) * along

    def _local_z(self, arc: Indices, along: Array) -> Array:
        z = np.cross(along, [0, 1, 0])
        keeps_the_plane = ~self._roll_typed[arc] & ~self.points[:, 2].any()
        z[keeps_the_plane | (sizes(z) <= VERTICAL)] = 0, 0, 1
        z /= sizes(z)[:, None]
        roll = self._roll[arc, None]
        return np.asarray(np.cos(roll) * z + np.sin(roll) * np.cross(along, z))


def connected_parts(count: int, start: Indices, end: Indices) -> Indices:
    """For each of `count` nodes, the first of all the nodes that these members join it to."""
    part = np.arange(count)
    while (apart := part[start] != part[end]).any():
        one, other = part[start[apart]], part[end[apart]]
        np.minimum.at(part, np.maximum(one, other), np.minimum(one, other))
        while (part != part[part]).any():
            part = part[part]
    return part


def layouts_of(coordinates: Array, members: Members) -> list[Layout]:
    """One if all is in numbers. With symbols there are two, in which their sizes are in opposite orders."""
    parts = (coordinates, members.sweep, members.roll)
    if coordinates.dtype != object:
        return [Layout(coordinates, members, members.sweep, members.roll)]
    symbols = sorted({each for part in parts for value in part.flat for each in value.free_symbols}, key=str)
    # The roots of different numbers are in no simple ratio, so nothing meets by chance.
    samples = [(1.1 + 0.77 * index) ** 0.5 for index in range(len(symbols))]
    found = []
    for values in (samples, samples[::-1])[: 2 if len(symbols) > 1 else 1]:
        sampled, sweep, roll = (_sampled(part, dict(zip(symbols, values, strict=True))) for part in parts)
        if np.isfinite(sampled).all() and np.isfinite(sweep + roll).all():
            found.append(Layout(sampled, members, sweep, roll))
    return [layout for layout in found if layout.chords.all()]


def _sampled(exact: Array, values: dict[Value, float]) -> Array:
    """NaN where a value is not real."""
    numbers = {value: complex(value.xreplace(values)) for value in set(exact.flat)}
    found = np.array([numbers[value] for value in exact.flat]).reshape(exact.shape)
    return np.where(found.imag == 0, found.real, np.nan)


def dots(one: Array, other: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", one, other))


def sizes(vectors: Array) -> Array:
    return np.asarray(np.sqrt(dots(vectors, vectors)))


def ranges(counts: Indices) -> tuple[Indices, Indices]:
    """Each index with each of range(its count)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
