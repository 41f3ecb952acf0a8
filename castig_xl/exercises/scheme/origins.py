"""The places from which a student might measure a segment's coordinate."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from castig_xl.exercises.scheme.stretches import Varying
from castig_xl.mechanics.system.free_bodies import ends_at
from castig_xl.model.arrays import Array

# Each origin is one more chance for a wrong entry to fit by accident.
MOST_ORIGINS = 12
MOST_MEMBERS_AWAY = 4
_AXES = ("horizontally", "vertically")


@dataclass(frozen=True, eq=False)
class Origin:
    """The student's coordinate is `way` × (x − `at`), where x is the sheet's."""

    name: str
    at: Array
    way: Array | float

    def points(self, row: Varying) -> Array:
        """Those at which the row's functions are held, in the unit that students use."""
        return np.asarray(self.way * (row.x - self.at) / float(row.segment.x_unit))


def origins_of(row: Varying) -> list[Origin]:
    """The sheet's is first. The coordinate always grows from its origin towards the segment."""
    model = row.solution.model
    start, end = row.segment.origin, model.nodes.names[int(model.members.end[row.segment.member])]
    found = [Origin(f"from {start}", 0 * row.span, 1), Origin(f"from {end}", row.span, -1)]
    if -1 not in row.ends.values():
        found.append(Origin(f"from the end of the segment nearer {start}", row.start, 1))
    if 1 not in row.ends.values():
        found.append(Origin(f"from the end of the segment nearer {end}", row.end, -1))
    others = [*_further_along(row, 0), *_further_along(row, 1), *_projected(row)]
    return [*found, *others][:MOST_ORIGINS]


def _projected(row: Varying) -> Iterator[Origin]:
    """On and beside a sloping member, the run or the rise may serve in place of the length."""
    model, member = row.solution.model, row.segment.member
    if row.segment.rod.curved or model.space:
        return
    ends = [int(model.members.start[member]), int(model.members.end[member])]
    beside = [other for node in ends for other in ends_at(model.members, node) if other.member != member]
    slopes = row.points.vectors(
        row.solution.structure.geometry.x[[other.member for other in beside] or [member]]
    )
    is_sloping = (np.abs(slopes[..., 0] * slopes[..., 1]) > 1e-9).all(axis=(1, 2))
    nodes = ends if row.slope is not None else []
    nodes = [
        *nodes,
        *(o.far_node for o, sloping in zip(beside, is_sloping, strict=False) if sloping or nodes),
    ]
    if not nodes:
        return
    first, *places = row.points.vectors(model.nodes.coordinates[[ends[0], *nodes]])
    for (node, place), (axis, word) in product(zip(nodes, places, strict=True), enumerate(_AXES)):
        share = row.frame[0][..., axis]
        if (np.abs(share) > 1e-9).all():
            at = (place - first)[..., axis] / share
            way = np.abs(share) * np.sign((row.start + row.end) / 2 - at)
            yield Origin(f"{word} from {model.nodes.names[node]}", at, way)


def _further_along(row: Varying, end: int) -> Iterator[Origin]:
    """The nodes of the same straight line or circle, beyond the member's `from` (0) or `to` (1)."""
    solution, member = row.solution, row.segment.member
    members = solution.model.members
    node = int((members.end if end else members.start)[member])
    at, outwards = (row.span, 1) if end else (0 * row.span, -1)
    seen = {node, int((members.start if end else members.end)[member])}
    for _ in range(MOST_MEMBERS_AWAY):
        leaving = (other for other in ends_at(members, node) if other.far_node not in seen)
        beyond = next((other for other in leaving if _in_line(row, (member, end), other[:2])), None)
        if beyond is None:
            return
        member, end, node = beyond.member, 1 - beyond.end, beyond.far_node
        seen.add(node)
        at = at + outwards * row.points.of(solution.structure.rod(member).span)
        yield Origin(f"from {solution.model.nodes.names[node]}", at, -outwards)


def _in_line(row: Varying, first: tuple[int, int], second: tuple[int, int]) -> bool:
    """Whether two ends, each a member and its end, meet with one tangent and one radius."""
    geometry, points = row.solution.structure.geometry, row.points
    one, other = points.vectors(np.array([geometry.end_tangent(*first), geometry.end_tangent(*second)]))
    radius, next_radius = (points.of(geometry.radius[member]) for member, _ in (first, second))
    return bool(np.allclose(np.abs((one * other).sum(axis=-1)), 1) and np.allclose(radius, next_radius))
