"""Columns of Members that say how a member is joined or what it can carry, where "no" may be the news."""

from collections.abc import Callable

from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.support_flags import is_nothing, says_yes
from castig_xl.reading.locating.unread_column import UnreadColumn
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.structural_words import Topic


def flagged_topic(column: UnreadColumn) -> tuple[Topic, Callable[[Cell], bool]] | None:
    """What such a column is about, and the test of a cell that makes its member other than it was read."""
    if column.kind != "Members":
        return None
    words = set(column.words)
    nouns = words - known.QUALIFIERS - known.ABLE
    if known.END_SPRINGS.intersection(["".join(column.words[:2]), *nouns]):
        return Topic.HINGES, _is_given
    if _names_rigid_ends(column, words):
        return Topic.HINGES, lambda cell: _is_given(cell) and not _is_rigid(cell)
    if len(nouns) != 1 or not nouns <= known.FLAGGED_NOUNS.keys() or not column.are_flags:
        return None
    if nouns <= known.SENSES and not words.isdisjoint(known.ABLE):
        return Topic.ONE_WAY, _says_no
    if words == {known.COMPRESSION} and any(map(_says_no, column.cells)):
        return Topic.ONE_WAY, _says_no
    return known.FLAGGED_NOUNS[nouns.pop()], says_yes


def _names_rigid_ends(column: UnreadColumn, words: set[str]) -> bool:
    """As "end fixity" and "rigid start" do. A member that is just not "rigid" is flexible."""
    if column.dimension is not None or not words <= known.QUALIFIERS | known.RIGID | known.FIXITY:
        return False
    if not words.isdisjoint(known.FIXITY):
        return True
    # A moment at an end, fixed or not, is a result.
    if known.MOMENT in words:
        return not words.isdisjoint(known.JOINT_WORDS) and column.are_flags
    places = known.NEAR_END | known.FAR_END | known.JOINT_WORDS
    return not words.isdisjoint(known.RIGID) and not words.isdisjoint(places) and column.are_flags


def _is_given(cell: Cell) -> bool:
    return not is_blank(cell) and (_says_no(cell) or not is_nothing(cell))


def _says_no(cell: Cell) -> bool:
    """A dash or n/a says nothing."""
    return not is_blank(cell) and is_nothing(cell) and str(cell).strip().casefold() not in known.NOT_GIVEN


def _is_rigid(cell: Cell) -> bool:
    return says_yes(cell) or str(cell).strip().casefold() in known.FULL_FIXITY
