"""Supports given as a column of flags for each direction, rewritten as the held directions."""

import re
from functools import lru_cache

from castig_xl.errors import CastigError
from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.layout_words import FREE, HELD
from castig_xl.reading.vocabulary.other_headers import FLAG_DIRECTIONS, FREE_FLAG_DIRECTIONS, REACTION_KEYS
from castig_xl.reading.vocabulary.structural_words import AGREEING, NOTHING

_ZERO = re.compile(r"[-+]?0*[.,]?0+(?: ?[^\W\d_][\w/]*)?")


@lru_cache(maxsize=256)
def flagged_directions(keys: tuple[str, ...]) -> tuple[str | None, ...]:
    """The direction that each header flags. Rx and Ry are x and y, unless other headers are."""
    directions = tuple(map(FLAG_DIRECTIONS.get, keys))
    if not any(directions):
        return tuple(map(FREE_FLAG_DIRECTIONS.get, keys))
    in_plane = REACTION_KEYS[:2]
    has_translations = not {"x", "y", "z"}.isdisjoint(directions)
    if has_translations or not all(key in keys for key in in_plane):
        return directions
    pairs = list(zip(keys, directions, strict=True))
    # Rz is z too, if another header is there for the rotation.
    has_rotations = any(direction and key not in REACTION_KEYS for key, direction in pairs)
    axes = dict(zip(REACTION_KEYS if has_rotations else in_plane, "xyz", strict=False))
    return tuple(axes.get(key, direction) for key, direction in pairs)


def is_held(cell: Cell) -> bool:
    return str(cell).strip().removesuffix(".0").casefold() in HELD


def says_yes(cell: Cell) -> bool:
    return is_held(cell) or key_of(str(cell)) in AGREEING


def is_nothing(cell: Cell) -> bool:
    """A blank, a zero, or a word such as no."""
    if is_blank(cell):
        return True
    text = str(cell).strip().casefold()
    return text in FREE or key_of(text) in NOTHING or bool(_ZERO.fullmatch(text))


def is_flag(cell: Cell) -> bool:
    return is_held(cell) or is_nothing(cell)


def fold_flags(table: InputTable, problems: ProblemLog) -> None:
    """Put a type column in place of the flags."""
    flags = {name: table.columns.pop(name) for name in DIRECTIONS if name in table.columns}
    held = _held_directions(table, flags, problems)
    first = next(iter(flags))
    table.columns["type"] = [" ".join(names) or "free" for names in held]
    table.positions["type"], table.headers["type"] = table.positions[first], "type"
    _refuse_unclear_header(table, {name for names in held for name in names}, problems)
    # Beside a stiffness, a row may well hold nothing.
    has_only_node_and_type = len(table.columns) == 2
    zeros = [row for row, cell in enumerate(flags[first]) if not is_blank(cell)]
    if has_only_node_and_type and zeros and not any(held):
        problems.error(
            "no direction is held, since 0 means free. Type 1 where a direction is held.",
            table.place(zeros[0], first),
        )


def _held_directions(
    table: InputTable, flags: dict[str, list[Cell]], problems: ProblemLog
) -> list[list[str]]:
    """For each row."""
    held: list[list[str]] = [[] for _ in table.rows]
    for name, cells in flags.items():
        for row, cell in enumerate(cells):
            try:
                is_set = _read_flag(cell)
            except CastigError as error:
                problems.error(str(error), table.place(row, name))
                continue
            if is_set:
                held[row].append(name)
    return held


def _read_flag(cell: Cell) -> bool:
    text = text_of(cell)
    if text and not is_held(text) and text.casefold() not in FREE:
        raise CastigError(
            f"{quoted(text)} does not say whether the direction is held. Type 1 for held and 0 for free. "
            "A stiffness goes under kx or ky, and a settlement in Loads."
        )
    return is_held(text)


def _refuse_unclear_header(table: InputTable, held: set[str], problems: ProblemLog) -> None:
    """Without a header such as ux or Mz beside it, Rz may be a reaction's direction or a rotation."""
    keys = {name: key_of(table.headers[name]) for name in DIRECTIONS if name in table.headers}
    if set(keys.values()) <= set(REACTION_KEYS):
        for name in sorted(held.intersection(REACTION_KEYS)):
            problems.error(
                f"{quoted(table.headers[name])} could hold movement along {name[1]} or rotation about it. "
                f"Head the column u{name[1]} for the movement, or M{name[1]} for the rotation.",
                table.place(None, name),
            )
