"""Which nodes and members lie on one side of a cut or a pin. Only the way they are joined matters here."""

from collections.abc import Iterator, Set
from typing import NamedTuple

import numpy as np

from castig_xl.model.model import Kind, Members


class FreeBody(NamedTuple):
    """A piece of the structure. `members` are those that it has whole, so never one that is cut."""

    nodes: frozenset[int]
    members: frozenset[int]


class MemberEnd(NamedTuple):
    """`end` is 0 at the member's `from` and 1 at its `to`. `far_node` is at its other end."""

    member: int
    end: int
    node: int
    far_node: int


class PinnedPart(NamedTuple):
    """`body` lies beyond the members of `pins`, which are all that join it to the pin."""

    body: FreeBody
    pins: list[MemberEnd]


def ends_at(members: Members, node: int) -> list[MemberEnd]:
    """The ends that meet at a node, in the order of the members."""
    ends = []
    for member in np.flatnonzero((members.start == node) | (members.end == node)).tolist():
        if members.end[member] == node:
            ends.append(MemberEnd(member, 1, node, int(members.start[member])))
        else:
            ends.append(MemberEnd(member, 0, node, int(members.end[member])))
    return ends


def body_around(members: Members, node: int, cut: Set[int]) -> FreeBody:
    """All that stays joined to a node when these members are cut."""
    links: dict[int, list[tuple[int, int]]] = {}
    for member, (start, end) in enumerate(zip(members.start.tolist(), members.end.tolist(), strict=True)):
        if member not in cut:
            links.setdefault(start, []).append((member, end))
            links.setdefault(end, []).append((member, start))
    nodes, whole, unvisited = {node}, set(), [node]
    while unvisited:
        for member, neighbour in links.get(unvisited.pop(), ()):
            whole.add(member)
            if neighbour not in nodes:
                nodes.add(neighbour)
                unvisited.append(neighbour)
    return FreeBody(frozenset(nodes), frozenset(whole))


def sides_of_cut(members: Members, member: int) -> tuple[FreeBody, FreeBody]:
    """The side of the member's `from`, and that of its `to`. They are equal if it closes a loop."""
    behind = body_around(members, int(members.start[member]), {member})
    ahead = body_around(members, int(members.end[member]), {member})
    return behind, ahead


def parts_pinned_at(members: Members, node: int) -> Iterator[PinnedPart]:
    """Each piece that would fall free if this joint were taken out, and that no rigid end holds to it."""
    meeting = ends_at(members, node)
    cut = {end.member for end in meeting}
    pinned = [end for end in meeting if _is_pinned(members, end)]
    for body in dict.fromkeys(body_around(members, end.far_node, cut) for end in pinned):
        joining = [end for end in meeting if end.far_node in body.nodes]
        if all(end in pinned for end in joining):
            yield PinnedPart(body, joining)


def _is_pinned(members: Members, end: MemberEnd) -> bool:
    return bool(members.kind[end.member] != Kind.BEAM or members.hinges[end.member, end.end])


def run_of_beams(members: Members, first: MemberEnd, most: int) -> Iterator[MemberEnd]:
    """The near end of a member, and then of one beam after another, until a fork or the `most`-th."""
    near = first
    for _ in range(most):
        yield near
        onward = [end for end in ends_at(members, near.far_node) if end.member != near.member]
        if len(onward) != 1:
            return
        if members.kind[near.member] != Kind.BEAM or members.kind[onward[0].member] != Kind.BEAM:
            return
        near = onward[0]
