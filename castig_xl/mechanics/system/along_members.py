"""The forces and the deflected shape along members, from one response.

The shape is the strains integrated along each member, plus the rigid motion that fits it to its nodes.
Straight uniform members give polynomials of degree five at most. Arcs, tapers and loads in xi are cut
into panels until their series are right to rounding.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from castig_xl.mechanics.algebra.panels import halved_panels
from castig_xl.mechanics.member.free_strains import summed_strains
from castig_xl.mechanics.member.geometry import Geometry
from castig_xl.mechanics.member.profile import SAME_FRACTION, Pieces, Profile, fitting, sample_points
from castig_xl.mechanics.member.rod import Piece
from castig_xl.mechanics.system.determinacy import loose_along, undetermined
from castig_xl.mechanics.system.response import ROUNDING, Response
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.model import COMPONENTS, DIRECTIONS, Kind, M, N, T

PLAIN_POINTS, PANEL_POINTS = 6, 16
MOST_PANELS = 400
WIDEST_ARC = 0.8  # radians in a first panel
NEGLIGIBLE = 1e-12  # as a fraction of a series, or of a member
# V acts against local y; every other force acts along its axis.
SENSES = np.array([1, -1, 1, 1, 1, 1])


@dataclass(frozen=True)
class Cut:
    """A unit dislocation: the relative movement through which one internal force does work."""

    member: int
    component: int
    at: float


@dataclass(frozen=True)
class Sampled:
    """Forces and strains are (pieces, 6, points). `steps` (pieces, 6) is any dislocation before one."""

    pieces: Pieces
    forces: Array
    strains: Array
    steps: Array


class AlongMembers:
    """With `members`, only those are worked out."""

    def __init__(self, response: Response, members: Indices | None = None, cut: Cut | None = None) -> None:
        self.response, self.structure, self._cut = response, response.structure, cut
        self._chosen = chosen = np.full(len(response.basic), members is None)
        if members is not None:
            chosen[members] = True
        general = response.action.general.copy()
        if cut:
            general[cut.member] = True
        self.parts = [
            sample(flags)
            for sample, flags in ((self._plain, chosen & ~general), (self._general, chosen & general))
            if flags.any()
        ]
        self._profiles: dict[str, Profile] = {}

    def profile(self, quantity: str) -> Profile:
        """One of COMPONENTS or DIRECTIONS (or "-y" and so on), or "deflection" for the resultant."""
        if quantity not in COMPONENTS:
            self.response.require_stiffness()
        if self.is_loose(quantity):
            raise undetermined(self.structure, "the movement along the members")
        return self.outline(quantity)

    def is_loose(self, quantity: str) -> bool:
        """Whether a free motion would change it."""
        if quantity in COMPONENTS or self.structure.motions is None:
            return False
        axes = [0, 1, 2] if quantity == "deflection" else [DIRECTIONS.index(quantity.lstrip("-"))]
        return bool(loose_along(self.structure)[self._chosen][:, axes].any())

    def outline(self, quantity: str) -> Profile:
        """The same for a picture, in which any of the possible positions will do."""
        if quantity not in self._profiles:
            typical = self.structure.geometry.typical_length
            if quantity in COMPONENTS:
                axis = COMPONENTS.index(quantity)
                values = [part.forces[:, axis, None] for part in self.parts]
                noise = ROUNDING * self.response.force_scale * (typical if axis >= 3 else 1)
            else:
                whole, sign = quantity == "deflection", -1 if quantity.startswith("-") else 1
                axis = 0 if whole else DIRECTIONS.index(quantity.lstrip("-"))
                values = [sign * moved[:, axis : 3 if whole else axis + 1] for moved in self._shapes]
                lever = np.repeat([1, typical], 3)
                reach = max(float((np.abs(moved).max(axis=(0, 2)) * lever).max()) for moved in self._shapes)
                noise = ROUNDING * reach / lever[axis]
            self._profiles[quantity] = self.profile_of(values, noise)
        return self._profiles[quantity]

    def profile_of(self, values: list[Array], noise: float = 0.0) -> Profile:
        parts = [(part.pieces, sampled) for part, sampled in zip(self.parts, values, strict=True)]
        return Profile(self.structure.geometry.length, parts, noise)

    def _plain(self, chosen: Flags) -> Sampled:
        diagrams, action = self.response.diagrams(), self.response.action
        kept = chosen[diagrams.member]
        member = diagrams.member[kept]
        forces = diagrams.at((sample_points(PLAIN_POINTS) + 1) / 2)[kept, 0]
        strains = forces * self.structure.compliance[member][..., None]
        if action.strained:
            for component in (N, M):
                strains[:, component] += summed_strains(action.uniform_strains[member], component)[:, None]
        pieces = Pieces(member, diagrams.start[kept], diagrams.length[kept], kept[kept], PLAIN_POINTS)
        return Sampled(
            pieces, forces, strains * self.structure.carried[member][..., None], 0 * forces[..., 0]
        )

    def _general(self, chosen: Flags) -> Sampled:
        rows = []
        for member in map(int, np.flatnonzero(chosen)):
            rod = self.structure.rod(member)
            cut = self._cut if self._cut and self._cut.member == member else None
            pieces = [piece for (piece,) in rod.segments(self.response.field(member))]
            for piece, step in _cut_through(pieces, cut, rod.scale):
                for k, (low, high, values) in enumerate(self._panels(member, piece)):
                    # Only a piece's first panel begins at a joint, where any dislocation is.
                    is_joint = k == 0
                    start, length = low * rod.scale, (high - low) * rod.scale
                    rows.append((member, start, length, is_joint, values, step if is_joint else 0 * step))
        members, starts, lengths, joints, values, steps = map(np.array, zip(*rows, strict=True))
        steps *= self.structure.carried[members]
        return Sampled(
            Pieces(members, starts, lengths, joints, PANEL_POINTS), values[:, :6], values[:, 6:12], steps
        )

    def _panels(self, member: int, piece: Piece) -> list[tuple[float, float, Array]]:
        """Halves each panel until the tail of every series on it is rounding."""
        rod = self.structure.rod(member)
        count = 1 + int((piece.end - piece.start) / WIDEST_ARC) if rod.curved else 1
        scale: Array | None = None

        def settle(low: float, high: float, settled: int) -> tuple[float, float, Array] | None:
            nonlocal scale
            values = self._sample(member, piece, low + (high - low) * (sample_points(PANEL_POINTS) + 1) / 2)
            series = np.abs(values @ fitting(PANEL_POINTS))
            if scale is None:
                scale = series.max(axis=1)
            # A singular end never settles, but the part of the member that it spoils shrinks.
            error = series[:, -2:].max(axis=1) * min(1, 100 * (high - low) / rod.span)
            is_rough = (error > NEGLIGIBLE * np.maximum(scale, series.max(axis=1))).any()
            can_halve = high - low > NEGLIGIBLE * rod.span and settled < MOST_PANELS
            return None if is_rough and can_halve else (low, high, values)

        return halved_panels(list(np.linspace(piece.start, piece.end, count + 1)), settle)

    def _sample(self, member: int, piece: Piece, x: Array) -> Array:
        """Six forces, six strains, and then the varying properties, which stresses will need resolved."""
        structure, rod = self.structure, self.structure.rod(member)
        lever = np.repeat([1, structure.geometry.typical_length], 3)[:, None]
        forces = np.array([force(x) for force in piece.forces])
        forces *= np.abs(forces).max(axis=1, keepdims=True) > ROUNDING * self.response.force_scale * lever
        strains = forces * structure.compliance[member][:, None]
        for component, taper in rod.tapers.items():
            strains[component] = forces[component] * rod.along(taper)(x)
        for strain in self.response.action.free_strains(member):
            if rod.carried[strain.component]:
                strains[strain.component] += strain.amount * (
                    rod.along(strain.shape)(x) if strain.shape else 1
                )
        varying = structure.model.members.varying
        sizes = [
            rod.along(varying[member, name])(x) if (member, name) in varying else 0 * x
            for name in ("A", "depth")
        ]
        return np.vstack([forces, strains, *sizes])

    @cached_property
    def _shapes(self) -> list[Array]:
        return [self._shape(part) for part in self.parts]

    def _shape(self, part: Sampled) -> Array:
        """(pieces, 6, points): movements and rotations in global axes."""
        pieces, structure = part.pieces, self.structure
        geometry, members = structure.geometry, structure.model.members
        own, owner, at = pieces.member[pieces.first], np.cumsum(pieces.first) - 1, pieces.positions()
        axes = section_axes(geometry, members.sweep, pieces.member, at)
        entry = section_axes(geometry, members.sweep, pieces.member, pieces.start[:, None])[..., 0]
        senses = SENSES * geometry.senses[pieces.member]
        rates = np.einsum(
            "pkan,pagn->kpgn", (part.strains * senses[..., None]).reshape(len(at), 2, 3, -1), axes
        )
        steps = np.einsum("pka,pag->kpg", (part.steps * senses).reshape(-1, 2, 3), entry)
        turn, whole_turn = pieces.integrated(rates[1], steps[1])
        slide, whole_slide = pieces.integrated(rates[0] + np.cross(turn, axes[:, 0], axis=1), steps[0])

        start, end = (self.response.shape[nodes[own]] for nodes in (members.start, members.end))
        gap = end[:, :3] - start[:, :3] - whole_slide
        swing = self._rigid_turn(own, gap, start[:, 3:], end[:, 3:] - whole_turn)
        # What is left is rounding, the stretch of a nonlinear member, or the free sliding of a shaft.
        left = gap - np.cross(swing, geometry.x[own] * geometry.chord[own, None])
        offsets = offsets_along(geometry, members.sweep, pieces.member, at)
        moved = start[owner, :3, None] + slide + np.cross(swing[owner, :, None], offsets, axis=1)
        moved += left[owner, :, None] * (at / geometry.length[pieces.member, None])[:, None]
        return np.concatenate([moved, turn + swing[owner, :, None]], axis=1)

    def _rigid_turn(self, own: Indices, gap: Array, at_start: Array, at_end: Array) -> Array:
        """The rotation that swings each member onto its far node. Its ends settle its twist."""
        geometry, members = self.structure.geometry, self.structure.model.members
        chord = geometry.x[own]
        swing = np.cross(chord, gap) / geometry.chord[own, None]
        twisted = self.structure.carried[own, T]
        if not twisted.any():
            return np.asarray(swing)
        ends = geometry.length[own, None] * np.array([0, 1])
        tangents = section_axes(geometry, members.sweep, own, ends)[:, 0]
        twist, weight = np.zeros(len(own)), np.zeros(len(own))
        for end, rotation in enumerate((at_start, at_end)):
            # A hinge passes rotation about the tangent only.
            loose = members.hinges[own, end] | (members.kind[own] != Kind.BEAM)
            axis = np.where(loose[:, None], tangents[..., end], chord)
            along = (axis * chord).sum(axis=1)
            twist += along * (axis * (rotation - swing)).sum(axis=1)
            weight += along**2
        return np.asarray(swing + chord * (twisted * twist / weight)[:, None])


def _cut_through(pieces: list[Piece], cut: Cut | None, scale: float) -> list[tuple[Piece, Array]]:
    """Each piece with the dislocation before it. A cut at an end leaves a piece of no length beyond it."""
    steps = [(piece, np.zeros(6)) for piece in pieces]
    if cut is None:
        return steps
    x = cut.at / scale
    k = sum(piece.start <= x + SAME_FRACTION * pieces[-1].end for piece in pieces) - 1
    start, end, forces = pieces[k].start, pieces[k].end, pieces[k].forces
    x = min(max(x, start), end)
    steps[k : k + 1] = [
        (Piece(start, x, forces), np.zeros(6)),
        (Piece(x, end, forces), np.eye(6)[cut.component]),
    ]
    return steps


def section_axes(geometry: Geometry, sweep: Array, member: Indices, at: Array) -> Array:
    """(members, local axis, global component, positions): the axes of the sections at `at`."""
    x, y, z = (axis[member, :, None] for axis in (geometry.x, geometry.y, geometry.z))
    angle = (sweep[member, None] * (at / geometry.length[member, None] - 0.5))[:, None]
    cos, sin = np.cos(angle), np.sin(angle)
    return np.stack([x * cos + y * sin, y * cos - x * sin, z + 0 * angle], axis=1)


def offsets_along(geometry: Geometry, sweep: Array, member: Indices, at: Array) -> Array:
    """(members, 3, positions): from each `from` node to the points at `at`."""
    chord = at * np.sinc(sweep[member, None] * at / geometry.length[member, None] / (2 * np.pi))
    return np.asarray(section_axes(geometry, sweep, member, at / 2)[:, 0] * chord[:, None])
