"""A worksheet with no stiffness anywhere, whose members' types must come from the rest of it."""

from collections.abc import Sequence

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.model.model import Kind, Limit, Question, Supports
from castig_xl.reading.building.loads import LoadRows
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.vocabulary.schema import FORCES

_BENDING = ("V", "Vz", "T", "My", "M")
_NEEDS_STIFFNESS = ("deflection", "energy", "complementary energy")


def asks_only_statics(questions: Sequence[Question], limits: Sequence[Limit]) -> bool:
    return not limits and all(question.quantity not in _NEEDS_STIFFNESS for question in questions)


def settle_types(
    members: MemberRows, loads: LoadRows, supports: Supports, questions: Sequence[Question]
) -> None:
    """Members of no type, so far beams, become bars unless something shows that they bend.

    No structure that bends is determinate both as a truss and as a frame, so the wrong choice is refused.
    """
    unclear = members.unclear
    if unclear.any() and not _must_bend(members, loads, supports, questions):
        members.kind[unclear] = Kind.BAR


def _must_bend(
    members: MemberRows, loads: LoadRows, supports: Supports, questions: Sequence[Question]
) -> bool:
    rows, unclear = members.rows, members.unclear
    is_shaped = members.sweep.nonzero | (rows.codes("hinge", lambda _: 1, 0) > 0)
    on_spans = loads.member[(loads.spread | loads.forced) & (loads.member >= 0)]
    if (is_shaped & unclear).any() or unclear[on_spans].any():
        return True
    acting = np.array([name in loads.values and loads.values[name].nonzero.any() for name in FORCES])
    points = members.nodes.nodes.coordinates
    spanned = np.asarray(np.any(points != points[0], axis=0), dtype=bool)
    if acting[3:].any() or (acting[:3] & ~spanned).any():
        return True
    # People type fixed for the pins of a truss too, so it counts only where bars would be too few.
    holds = supports.held | np.asarray(supports.stiffness != 0, dtype=bool)
    joints = len(np.union1d(members.start, members.end))
    are_too_few = rows.count + holds[:, :3][:, spanned].sum() < spanned.sum() * joints
    asks_bending = any(question.quantity in _BENDING for question in questions)
    # An open chain of bars cannot stand, unless it is a cable or a free body.
    is_chain = rows.count < joints and holds.any() and Doubt.MECHANISM not in rows.reading.problems.accepted
    return bool(are_too_few and (holds[:, 5].any() or asks_bending or is_chain))
