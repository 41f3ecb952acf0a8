"""Whether an unread cell only repeats what the tables that were read say."""

import math

from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.cells import Cell
from castig_xl.reading.locating.blocks import key_in
from castig_xl.reading.locating.model_outline import Load, Member, ModelOutline, held_by, number_in, size_in
from castig_xl.reading.locating.structural_texts import topic_of_heading, words_in
from castig_xl.reading.locating.support_flags import is_flag, is_held, is_nothing
from castig_xl.reading.locating.unread_column import UnreadColumn
from castig_xl.reading.matching import key_of
from castig_xl.reading.table import holds_numbers
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.structural_words import Topic

_X, _Y, _RZ = (1 << DIRECTIONS.index(name) for name in ("x", "y", "rz"))


def unless_known(
    topic: Topic, cell: Cell, subject: str, column: UnreadColumn, outline: ModelOutline
) -> Topic | None:
    """The topic of a cell, unless the model is already as the cell says."""
    if topic is Topic.LOADS:
        return None if _is_known_load(cell, subject, column, outline) else topic
    if topic is Topic.SPRINGS:
        return None if _is_known_spring(cell, subject, outline) else topic
    if topic not in (Topic.SUPPORTS, Topic.HINGES):
        return topic
    if _says_rigid_joint(cell, column):
        return None
    if _is_about_a_member(subject, column, outline):
        return None if _is_known_of_member(topic, cell, subject, column, outline) else topic
    if _is_known_support(cell, subject, column, outline):
        return None
    return topic if topic is Topic.SUPPORTS else _unless_hinged(subject, column, outline)


def _is_known_spring(cell: Cell, node: str, outline: ModelOutline) -> bool:
    return (node, size_in(cell)) in outline.support_sizes or (is_held(cell) and node in outline.supports)


def _says_rigid_joint(cell: Cell, column: UnreadColumn) -> bool:
    words = set(words_in(str(cell)))
    return bool(words) and (words <= known.CONTINUOUS or (column.is_of_joints and words <= known.HELD_WORDS))


def _is_about_a_member(subject: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    return column.kind == "Members" or (subject not in outline.nodes and subject in outline.members)


def _is_known_support(cell: Cell, node: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    """A hinge at a support that holds rotation is news."""
    if node not in outline.supports or not _agrees_with_support(cell, node, column.flag, outline):
        return False
    is_said_to_be_hinge = topic_of_heading(column.words, column.kind) is Topic.HINGES
    return not is_said_to_be_hinge or not outline.supports[node] & _RZ


def _is_known_load(cell: Cell, subject: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    """A load of 10 is no reminder of a 10 of another form, direction or case, and Fy2 is none of Fy."""
    is_second = column.kind == "Nodes" and key_in(column.header).endswith(tuple("23456789"))
    if is_second or not known.FURTHER.isdisjoint(column.words):
        return False
    loads = [load for load in outline.loads.get(subject, ()) if _may_be_meant(load, column)]
    if key_of(str(cell)) in known.INTENSITY_WORDS:
        return any(load.is_spread for load in loads)
    sizes = {size_in(load.cell) for load in loads}
    if known.TOTAL in column.words and subject in outline.members:
        sizes |= _totals(loads, outline.members[subject], outline)
    return sizes.issuperset(size_in(part) for part in str(cell).split(";") if part.strip())


def _may_be_meant(load: Load, column: UnreadColumn) -> bool:
    if column.form and column.form is not load.form:
        return False
    if column.axes and load.axis and not column.form and load.axis not in column.axes:
        return False
    # A load with no case may pass for dead load, but for no other.
    return not column.case or not known.LOAD_CASES[column.case].isdisjoint(words_in(load.case or known.DEAD))


def _totals(loads: list[Load], member: Member, outline: ModelOutline) -> set[str]:
    """The sizes of their sum, per length and over the member."""
    start, end = map(outline.point, member.ends)
    unit = outline.length_unit
    length = math.dist(start, end) / (float(unit.factor) if unit else 1) if start and end else 0
    return {
        size_in(sum((number_in(load.cell) or 0) * (span if load.is_spread else 1) for load in loads))
        for span in (1, length)
    }


def _agrees_with_support(cell: Cell, node: str, flag: str | None, outline: ModelOutline) -> bool:
    acting = outline.supports.get(node, 0)
    if flag:
        return bool(acting >> DIRECTIONS.index(flag) & 1)
    said = held_by(cell)
    if not said or (is_held(cell) and held_by(cell) in (_X, _Y)):
        return True
    turns = any(member.may_bend for member in outline.members_at.get(node, ()))
    compared = _X | _Y | (_RZ if turns else 0)
    # A roller may be turned.
    return said & compared == acting & compared or (said == _Y and acting.bit_count() == 1)


def _unless_hinged(node: str, column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    """A pin at a node is a joint if the header says so or every node has one, and otherwise a support."""
    members = outline.members_at.get(node, [])
    # Only beams have hinges at some of their nodes.
    is_listed = column.title_topic is Topic.HINGES and len(column.cells) < len(outline.nodes)
    beams = [member for member in members if member.may_bend or (member.is_untyped and is_listed)]
    if not members or (beams and not any(member.has_hinge for member in beams)):
        return Topic.HINGES
    is_joint = (
        bool(beams)
        or not known.JOINT_WORDS.isdisjoint(column.words)
        or Topic.HINGES in (topic_of_heading(column.words, column.kind), column.title_topic)
        or (len(column.cells) == len(outline.nodes) and not any(map(is_nothing, column.cells)))
    )
    return None if is_joint else Topic.SUPPORTS


def _is_known_of_member(
    topic: Topic, cell: Cell, name: str, column: UnreadColumn, outline: ModelOutline
) -> bool:
    """A bar is pinned anyway, and "fixed-pinned" may tell of the supports at a member's ends."""
    member = outline.members.get(name)
    if member is None:
        return False
    if topic is Topic.HINGES and (not member.may_bend or (member.has_hinge and not is_held(cell))):
        return True
    # A number may be a spring's stiffness or a hinge's position, and a release may be of a force.
    is_pin = topic is Topic.HINGES and (is_flag(cell) or not holds_numbers([cell]))
    is_pin = is_pin and known.RELEASES.isdisjoint(column.words)
    if is_pin and all(_turns_freely(end, outline) for end in member.ends[column.ends]):
        return True
    words = words_in(str(cell))
    return len(words) == len(member.ends) and all(
        held_by(word) is not None and _agrees_with_support(word, end, None, outline)
        for word, end in zip(words, member.ends, strict=True)
    )


def _turns_freely(node: str, outline: ModelOutline) -> bool:
    """Where one beam ends and no support holds its rotation, a hinge changes nothing."""
    beams = [member for member in outline.members_at[node] if member.may_bend or member.is_untyped]
    return len(beams) == 1 and not outline.supports.get(node, 0) & _RZ
