"""The free bodies that a student might draw, and the equations of equilibrium of each."""

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import combinations
from math import inf
from typing import NamedTuple

import numpy as np

from castig_xl.exercises.hinting.layout import Layout, Unknown, joined
from castig_xl.mechanics.system.free_bodies import MemberEnd, body_around, ends_at
from castig_xl.model.arrays import Array
from castig_xl.model.model import DIRECTIONS, MY, Kind, M, Redundant

# A lever arm or a component this small is the rounding of a zero.
ROUNDING = 1e-9
_AXES = np.eye(3)

# An equation in words, and as the weights of a force and of a moment about the origin.
Way = tuple[str, Array]


class Cut(NamedTuple):
    """Through a member, at a distance along it. The free body is `ahead`, towards its `to`, or behind."""

    member: int
    at: float
    ahead: bool


@dataclass(frozen=True, eq=False)
class Equation:
    """`body` says what to draw, as in "Take joint C as a free body". `terms` are the unknowns in it."""

    body: str
    nodes: frozenset[int]
    way: str
    terms: dict[Unknown, float]
    joint: int | None = None
    cuts: tuple[Cut, ...] = ()
    at_a_release: bool = False


def _along(line: Array) -> Array:
    return np.concatenate([line, np.zeros(3)])


def _about(place: Array, axis: Array) -> Array:
    return np.concatenate([np.cross(place, axis), axis])


def _equations(
    layout: Layout, body: str, nodes: Set[int], ways: Iterable[Way], joint: int | None = None
) -> Iterator[Equation]:
    acting = layout.acting_on(nodes)
    for words, weights in ways:
        factors = acting @ weights
        terms = {layout.unknowns[k]: float(factors[k]) for k in np.flatnonzero(np.abs(factors) > ROUNDING)}
        if terms:
            yield Equation(body, frozenset(nodes), words, terms, joint)


def _resolutions(layout: Layout) -> list[Way]:
    ways = ("along x", "along y", "along z") if layout.model.space else ("horizontally", "vertically")
    return [(f"resolve {way}", _along(axis)) for way, axis in zip(ways, _AXES, strict=False)]


def _moments(layout: Layout, name: str, place: Array) -> list[Way]:
    if not layout.model.space:
        return [(f"take moments about {name}", _about(place, _AXES[2]))]
    verb = "balance the torques" if (layout.members.kind == Kind.SHAFT).all() else "take moments"
    return [
        (f"{verb} about the {DIRECTIONS[axis]} axis through {name}", _about(place, _AXES[axis]))
        for axis in range(3)
    ]


def _every_way(layout: Layout) -> list[Way]:
    pivots = dict.fromkeys([*layout.supports, *range(len(layout.nodes))])
    moments = (way for node in pivots for way in _moments(layout, layout.nodes[node], layout.places[node]))
    return [*_resolutions(layout), *moments]


def _square_to(layout: Layout, unknowns: Sequence[Unknown]) -> Iterator[Way]:
    """The resolutions from which one force, or in space two, drop out."""
    for chosen in combinations(unknowns, 2 if layout.model.space else 1):
        first, second, *_ = (*map(layout.line_of, chosen), _AXES[2])
        if np.abs(normal := np.cross(first, second)).max() > ROUNDING:
            names = (
                layout.name(each) if each.member is None else layout.member_names[each.member]
                for each in chosen
            )
            yield f"resolve at right angles to {joined(names)}", _along(normal)


def of_the_whole(layout: Layout) -> Iterator[Equation]:
    body = f"Take the whole {'released ' * bool(layout.releases)}structure as a free body"
    return _equations(layout, body, set(range(len(layout.nodes))), _every_way(layout))


def of_joints(layout: Layout) -> Iterator[Equation]:
    """Where only bars and springs meet."""
    for node, name in enumerate(layout.model.nodes.names):
        if all(end.member in layout.links for end in ends_at(layout.members, node)):
            meeting = [unknown for unknown in layout.unknowns if layout.touches(unknown, {node})]
            ways = [*_resolutions(layout), *_square_to(layout, meeting)]
            yield from _equations(layout, f"Take joint {name} as a free body", {node}, ways, node)


def _part_words(layout: Layout, nodes: Set[int]) -> str:
    """By a node that is well inside it, and a support if it can be."""
    ends = map(layout.ends, range(len(layout.members.names)))
    edge = {node for both in ends if not nodes >= set(both) for node in both}
    inside = min(nodes, key=lambda node: (node in edge, node not in layout.supports, node))
    return f"the part that includes {layout.nodes[inside]}"


def _cut_links(layout: Layout, nodes: Set[int], but: Set[int] = frozenset()) -> list[str]:
    crossing = (u.member for u in layout.unknowns if u.member is not None and layout.touches(u, nodes))
    return [layout.member_names[member] for member in crossing if member not in but]


def _section(layout: Layout, nodes: Set[int], where: str = "", but: Set[int] = frozenset()) -> str:
    links = _cut_links(layout, nodes, but)
    cuts = joined(filter(None, [where, f"through {joined(links)}" if links else ""]))
    part = f"{_part_words(layout, nodes)} as a free body"
    return f"Cut {cuts}, and take {part}" if cuts else f"Take {part}"


def _released_links(layout: Layout) -> frozenset[int]:
    return frozenset(member for member in layout.links if Unknown(member) in layout.released)


def about_hinges(layout: Layout, through_links: bool) -> Iterator[Equation]:
    """Of a part that meets the rest at one hinge or release, and otherwise only by links that are cut."""
    cut = layout.links if through_links else _released_links(layout)
    for node in range(len(layout.nodes)):
        yield from _about_a_pin(layout, node, cut)
    for release in layout.releases:
        if release.member is not None and release.member not in layout.links:
            yield from _at_a_release(layout, release, release.member, cut)


def _about_a_pin(layout: Layout, node: int, cut: Set[int]) -> Iterator[Equation]:
    members, name = layout.members, layout.nodes[node]
    meeting = [end for end in ends_at(members, node) if end.member not in cut]
    # In space, a beam's hinge still passes on a torque.
    pins = [
        end
        for end in meeting
        if end.member in layout.links or (members.hinges[end.member, end.end] and not layout.model.space)
    ]
    at_the_node = {end.member for end in meeting}
    for body in dict.fromkeys(body_around(members, end.far_node, {*cut, *at_the_node}) for end in pins):
        joining = [end for end in meeting if end.far_node in body.nodes]
        if len(joining) == len(meeting) or not all(end in pins for end in joining):
            continue
        ways = _moments(layout, name, layout.places[node])
        for side, cuts in _either_side(layout, body.nodes, joining, cut):
            words = _section(layout, side, f"at the hinge {layout.model.nodes.names[node]}", at_the_node)
            yield from (replace(each, cuts=cuts) for each in _equations(layout, words, side, ways))


def _either_side(
    layout: Layout, beyond: Set[int], pins: Sequence[MemberEnd], cut: Set[int]
) -> Iterator[tuple[Set[int], tuple[Cut, ...]]]:
    """The part beyond some pinned ends, and the rest. A lone bar is better solved at its joints."""
    if len(beyond) == 1 and all(end.member in layout.links for end in pins):
        return
    yield beyond, ()
    rest = body_around(layout.members, pins[0].node, {*cut, *(end.member for end in pins)})
    yield rest.nodes, tuple(Cut(end.member, inf if end.end else -inf, bool(end.end)) for end in pins)


def _at_a_release(layout: Layout, release: Redundant, member: int, cut: Set[int]) -> Iterator[Equation]:
    geometry = layout.solution.structure.geometry
    share = layout.number(release.at) / layout.number(geometry.length[member])
    sides = [body_around(layout.members, node, {*cut, member}).nodes for node in layout.ends(member)]
    at_an_end = min(share, 1 - share) < ROUNDING
    if sides[0] == sides[1] or (geometry.curved[member] and not (at_an_end and release.component == M)):
        return
    place = layout.places[layout.ends(member)[0]] + share * layout.chord(member)
    axis = layout.solution.algebra.floats(geometry.frames(np.array([member])))[0, release.component % 3]
    name = layout.member_names[member]
    if release.component in (M, MY):
        way = "take moments about that hinge", _about(place, axis)
    elif release.component >= 3:
        way = f"balance the torques about the axis of {name}", _about(place, axis)
    else:
        way = f"resolve {'across' if release.component else 'along'} {name}", _along(axis)
    where = f"{name} at {'your hinge' if release.component in (M, MY) else 'your release'}"
    for ahead, side in zip((False, True), sides, strict=True):
        for equation in _equations(layout, _section(layout, side, where), side, [way]):
            yield replace(equation, cuts=(Cut(member, layout.number(release.at), ahead),), at_a_release=True)


def of_sections(layout: Layout) -> Iterator[Equation]:
    """Of each rigid part, and of what lies to one side of a straight cut that meets only links."""
    count = len(layout.nodes)
    bodies = [body_around(layout.members, node, layout.links).nodes for node in range(count)]
    for along in layout.places.T:
        for level in np.unique(along)[1:]:
            bodies += [frozenset(np.flatnonzero(side).tolist()) for side in (along < level, along >= level)]
    solid = [layout.ends(m) for m in range(len(layout.members.names)) if m not in layout.links]
    ways = _every_way(layout)
    for nodes in sorted(dict.fromkeys(bodies), key=len):
        if 1 < len(nodes) < count and all((start in nodes) == (end in nodes) for start, end in solid):
            cut = [u for u in layout.unknowns if u.member is not None and layout.touches(u, nodes)]
            others = [] if layout.model.space else [*_square_to(layout, cut), *_where_they_meet(layout, cut)]
            yield from _equations(layout, _section(layout, nodes), nodes, [*ways, *others])


def _where_they_meet(layout: Layout, links: Sequence[Unknown]) -> Iterator[Way]:
    members = [link.member for link in links if link.member is not None]
    for first, second in combinations(members, 2) if len(members) == 3 else ():
        one, other = layout.chord(first), layout.chord(second)
        if abs(skew := np.cross(one, other)[2]) > ROUNDING:
            start, other_start = (layout.places[layout.ends(member)[0]] for member in (first, second))
            place = start + one * np.cross(other_start - start, other)[2] / skew
            names = joined(layout.member_names[member] for member in (first, second))
            yield from _moments(layout, f"the point where the lines of {names} meet", place)
