"""The doubt that a member was taken as a bar only because its bending stiffness was left out."""

from collections.abc import Sequence

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.model.arrays import Array, Flags, Indices
from castig_xl.model.loads import Axes, Loads
from castig_xl.model.model import Kind, Question
from castig_xl.reading.building.members import MemberRows

# Columns that a table of bars has no use for.
_OF_BEAMS = frozenset(["I", "Iy", "Iz", "EI", "EIy", "EIz", "depth"])
_BENDING = ("V", "Vz", "My", "M")
_SQUARE = 1e-3  # the least share of a load that counts as acting across its member


def doubt_loaded_bars(members: MemberRows, loads: Loads, questions: Sequence[Question]) -> None:
    """A truss's chord may carry loads to its nodes, so something more must show that a beam was meant."""
    doubted = members.untyped & (members.kind == Kind.BAR)
    if not doubted.any() or not (len(loads.point.member) or len(loads.spread.member)):
        return
    points = members.nodes.nodes.coordinates
    is_one_line = np.count_nonzero(np.any(points != points[0], axis=0)) == 1
    if not is_one_line and _OF_BEAMS.isdisjoint(members.rows.present):
        doubted &= _asked_as_beams(len(doubted), questions)
    members.rows.doubt(
        Doubt.BAR,
        doubted & _loaded_across(members, loads),
        None,
        lambda row: (
            f"member {members.names[row]} has no bending stiffness, so it is taken as a bar, which hands the "
            "load across it to its nodes and does not bend. Give it I or EI, or type bar if it is one."
        ),
    )


def _asked_as_beams(count: int, questions: Sequence[Question]) -> Flags:
    asked = np.zeros(count, bool)
    for question in questions:
        if question.member is not None and question.quantity in (*_BENDING, "deflection"):
            asked[question.member] = True
    return asked


def _loaded_across(members: MemberRows, loads: Loads) -> Flags:
    point, spread = loads.point, loads.spread
    loaded = np.zeros(members.rows.count, bool)
    for member, forces, axes in (
        (point.member, point.force, point.axes),
        (spread.member, spread.first, spread.axes),
        (spread.member, spread.last, spread.axes),
    ):
        loaded[member[_is_across(members, member, forces[:, :3], axes == Axes.LOCAL)]] = True
    return loaded


def _is_across(members: MemberRows, member: Indices, forces: Array, is_local: Flags) -> Flags:
    points = members.nodes.nodes.coordinates
    along = points[members.end[member]] - points[members.start[member]]
    along[is_local] = 1, 0, 0
    across = np.cross(along, forces)
    if members.exact:
        return np.asarray(np.any(across != 0, axis=1), dtype=bool)
    first, second, both = (np.linalg.norm(vectors, axis=1) for vectors in (along, forces, across))
    return np.asarray(both > _SQUARE * first * second)
