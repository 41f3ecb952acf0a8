"""Whether an unread column of Loads says that a load acts otherwise than it is taken to."""

from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto

from castig_xl.errors import CastigError
from castig_xl.reading.cells import Cell
from castig_xl.reading.locating.measures import cell_at
from castig_xl.reading.locating.model_outline import ModelOutline, name_in
from castig_xl.reading.locating.structural_texts import mentions, words_in
from castig_xl.reading.locating.support_flags import is_nothing, says_yes
from castig_xl.reading.matching import key_of
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.other_headers import SENSE_KEYS
from castig_xl.reading.vocabulary.words import read_direction


class _Said(Enum):
    LOCAL = auto()
    PERPENDICULAR = auto()
    PROJECTED = auto()


def gives_other_axes(loads: InputTable, header: str, cells: Sequence[Cell], outline: ModelOutline) -> bool:
    """In any row that has a blank under axes."""
    heading = words_in(header)
    said = {cell: _axes_said(heading, cell) for cell in set(cells) if not is_nothing(cell)}
    return any(
        _matters(axes, loads, row, outline)
        for row, cell in enumerate(cells)
        if (axes := said.get(cell)) and cell_at(loads, row, "axes") is None
    )


def names_axes(heading: Sequence[str]) -> bool:
    return _axes_said(tuple(heading), True) is not None


def _axes_said(heading: tuple[str, ...], cell: Cell) -> _Said | None:
    is_flag = says_yes(cell)
    words = heading if is_flag else words_in(str(cell))
    if not known.NOT_OF_AXES.isdisjoint([*heading, *words]):
        return None
    if mentions(words, known.PROJECTED) or words == (known.PLAN,):
        return _Said.PROJECTED
    # Alone, "normal" may tell of a load's duration, and "local" of its origin.
    is_about_axes = is_flag or not known.AXES_WORDS.isdisjoint(heading)
    if mentions(words, known.PERPENDICULAR) or (words == (known.NORMAL,) and is_about_axes):
        return _Said.PERPENDICULAR
    is_local = words[:1] == (known.LOCAL,) and (is_about_axes or known.QUALIFIERS.issuperset(heading))
    return _Said.LOCAL if is_local or mentions(words, known.LOCAL_AXES) else None


def _matters(said: _Said, loads: InputTable, row: int, outline: ModelOutline) -> bool:
    """On a level member, a vertical load is perpendicular already, and the same on plan."""
    if said is _Said.LOCAL:
        return True
    forms = ("w{}", "w{} end") if said is _Said.PROJECTED else ("w{}", "w{} end", "F{}")
    axes = [
        at for at, axis in enumerate("xyz") if _has_any(loads, row, *(form.format(axis) for form in forms))
    ]
    named = outline.members.get(name_in(cell_at(loads, row, "member")))
    for member in [named] if named else outline.members_at.get(name_in(cell_at(loads, row, "node")), []):
        start, end = map(outline.coordinates, member.ends)
        if any(member.is_arc or start[axis] != end[axis] for axis in axes):
            return True
    return False


def contradicts_loads(loads: InputTable, header: str, cells: Sequence[Cell]) -> bool:
    """As a direction of x does beside wy, or one of y beside Fx."""
    if key_of(header) not in SENSE_KEYS:
        return False
    for row, cell in enumerate(cells):
        with suppress(CastigError):
            axis = read_direction(cell).axis
            along_x = _has_any(loads, row, "Fx", "wx", "wx end")
            across = _has_any(loads, row, "Fy", "Fz", "wy", "wz", "wy end", "wz end")
            if axis < len("xyz") and along_x != across and along_x != (axis == 0):
                return True
    return False


def _has_any(loads: InputTable, row: int, *columns: str) -> bool:
    return not all(is_nothing(cell_at(loads, row, column)) for column in columns)
