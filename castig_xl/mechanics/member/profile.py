"""A quantity along members, as polynomials piece by piece, whose peaks are the roots of their slopes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev

from castig_xl.model.arrays import Array, Flags, Indices

SAME_FRACTION = 1e-9
TIE = 1e-11


@cache
def sample_points(count: int) -> Array:
    """Chebyshev points on -1..1. None is an end, where a taper may vanish."""
    return np.asarray(chebyshev.chebpts1(count))


@cache
def fitting(count: int) -> Array:
    """Values at the sample points, times this, are the coefficients of the series through them."""
    return np.asarray(np.linalg.inv(chebyshev.chebvander(sample_points(count), count - 1)).T)


@cache
def integrating(count: int) -> Array:
    """Values, times this, are the integrals over a unit length up to each point and, last, up to the end."""
    primitives = chebyshev.chebint(fitting(count), lbnd=-1, axis=1) / 2
    return np.asarray(primitives @ chebyshev.chebvander(np.append(sample_points(count), 1), count).T)


@dataclass(frozen=True)
class Pieces:
    """Stretches sorted by member and position. One that is not a `joint` only continues the one before."""

    member: Indices
    start: Array
    length: Array
    joint: Flags
    count: int  # of sample points on each

    @cached_property
    def first(self) -> Flags:
        return np.asarray(np.diff(self.member, prepend=-1) != 0)

    @cached_property
    def last(self) -> Flags:
        return np.roll(self.first, -1)

    def positions(self, points: Array | None = None) -> Array:
        points = sample_points(self.count) if points is None else points
        return np.asarray(self.start[:, None] + self.length[:, None] * (points + 1) / 2)

    def integrated(self, rates: Array, steps: Array) -> tuple[Array, Array]:
        """The integral from each member's start of (pieces, 3, count) rates, with a step before each piece.

        Gives its values at the sample points, and at each member's end.
        """
        totals = rates @ integrating(self.count) * self.length[:, None, None] + steps[..., None]
        reached = np.flatnonzero(self.first & ~self.last)
        while len(reached):
            totals[reached + 1] += totals[reached, :, -1:]
            reached = reached[~self.last[reached + 1]] + 1
        return totals[..., :-1], totals[self.last, :, -1]


@dataclass(frozen=True)
class Range:
    """Per member: the least and greatest values, and the first places where they occur."""

    least: Array
    least_at: Array
    greatest: Array
    greatest_at: Array

    def less(self, datum: float) -> Range:
        return Range(self.least - datum, self.least_at, self.greatest - datum, self.greatest_at)

    @cached_property
    def largest(self) -> tuple[Array, Array]:
        """The value of greatest magnitude, with its sign, and its position."""
        excess, tie = -self.least - self.greatest, TIE * np.abs(self.greatest)
        low = (excess > tie) | ((excess >= -tie) & (self.least_at < self.greatest_at))
        return np.where(low, self.least, self.greatest), np.where(low, self.least_at, self.greatest_at)


@dataclass(frozen=True)
class Profile:
    """Each part has values (pieces, components, count). Several components stand for their resultant."""

    lengths: Array  # of every member of the model
    parts: list[tuple[Pieces, Array]]
    noise: float = 0.0  # smaller values are rounding

    def at(self, member: Indices, position: Array, after: Flags) -> Array:
        """At a jump, the side towards `to` where `after` is set."""
        result = np.zeros(len(member))
        wanted = 2 * member + position / self.lengths[member] + np.where(after, SAME_FRACTION, -SAME_FRACTION)
        for pieces, values in self.parts:
            here = np.isin(member, pieces.member)
            starts = 2 * pieces.member + pieces.start / self.lengths[pieces.member] - pieces.first / 2
            piece = np.searchsorted(starts, wanted[here]) - 1
            length = pieces.length[piece]
            fraction = np.clip((position[here] - pieces.start[piece]) / np.where(length > 0, length, 1), 0, 1)
            result[here] = self._evaluated(values[piece], 2 * fraction[:, None] - 1)[:, 0]
        return result

    def _evaluated(self, values: Array, points: Array) -> Array:
        """(pieces, points), at each piece's own points."""
        series = np.moveaxis(values @ fitting(values.shape[2]), 2, 0)[..., None]
        found = chebyshev.chebval(points[:, None], series, tensor=False)
        found = found[:, 0] if values.shape[1] == 1 else np.linalg.norm(found, axis=1)
        return np.where(np.abs(found) > self.noise, found, 0.0)

    @cached_property
    def range(self) -> Range:
        """From both ends of every piece and every point where the slope vanishes. NaN for other members."""
        found = np.full((4, len(self.lengths)), np.nan)
        for pieces, values in self.parts:
            ends = np.ones((len(values), 1))
            points = np.hstack([-ends, _roots(self._slopes(values)), ends])
            candidates, positions = self._evaluated(values, points), pieces.positions(points)
            starts, owner = np.flatnonzero(pieces.first), np.cumsum(pieces.first) - 1
            tie = TIE * np.maximum.reduceat(np.abs(candidates).max(axis=1), starts)
            for row, sign in ((0, -1), (2, 1)):
                best = np.maximum.reduceat((sign * candidates).max(axis=1), starts)
                places = np.where(sign * candidates >= (best - tie)[owner, None], positions, np.inf)
                found[row, pieces.member[starts]] = sign * best + 0.0
                found[row + 1, pieces.member[starts]] = np.minimum.reduceat(places.min(axis=1), starts)
        return Range(found[0], found[1], found[2], found[3])

    def _slopes(self, values: Array) -> Array:
        count = values.shape[2]
        if values.shape[1] > 1:
            finer = fitting(count) @ chebyshev.chebvander(sample_points(2 * count - 1), count - 1).T
            values, count = ((values @ finer) ** 2).sum(axis=1, keepdims=True), 2 * count - 1
        series = values[:, 0] @ fitting(count)
        series[np.abs(series) < 1e-14 * np.abs(series).max(axis=1, keepdims=True)] = 0
        return np.asarray(chebyshev.chebder(series, axis=1))

    def joints(self) -> tuple[Indices, Array]:
        """The members and positions at which the quantity may jump or kink."""
        return (
            np.concatenate([pieces.member[pieces.joint] for pieces, _ in self.parts]),
            np.concatenate([pieces.start[pieces.joint] for pieces, _ in self.parts]),
        )


def _roots(series: Array) -> Array:
    """The real roots in -1..1 of each Chebyshev series, padded with -1: eigenvalues of colleague matrices."""
    degrees = ((series != 0) * np.arange(series.shape[1])).max(axis=1)
    roots = np.full((len(series), int(degrees.max())), -1.0)
    for degree in np.unique(degrees[degrees > 0]):
        rows = degrees == degree
        monic = series[rows, :degree] / series[rows, degree, None]
        matrices = np.tile((np.eye(degree, k=1) + np.eye(degree, k=-1)) / 2, (len(monic), 1, 1))
        matrices[:, 0, 1:2] = 1
        matrices[:, -1] -= monic / min(degree, 2)
        found = np.linalg.eigvals(matrices)
        # A double root may split into a complex pair, and a spare candidate does no harm.
        inside = (np.abs(found.real) < 1 - 1e-7) & (np.abs(found.imag) < 1e-3)
        roots[rows, :degree] = np.where(inside, found.real, -1)
    return roots
