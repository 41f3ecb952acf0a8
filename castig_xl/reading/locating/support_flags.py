"""Supports given as a column of flags for each direction, rewritten as the held directions."""

from functools import lru_cache

from castig_xl.errors import CastigError
from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.layout_words import FREE, HELD
from castig_xl.reading.vocabulary.other_headers import FLAG_DIRECTIONS, REACTION_KEYS


@lru_cache(maxsize=256)
def flagged_directions(keys: tuple[str, ...]) -> tuple[str | None, ...]:
    """The direction that each header flags. Rx and Ry are x and y, unless other headers are."""
    directions = tuple(map(FLAG_DIRECTIONS.get, keys))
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
    if has_only_node_and_type:
        _report_rows_of_zeros(table, held, first, flags[first], problems)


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


def _report_rows_of_zeros(
    table: InputTable, held: list[list[str]], column: str, cells: list[Cell], problems: ProblemLog
) -> None:
    """Some programs write 0 for a direction that cannot move."""
    row = next((row for row, names in enumerate(held) if not names and not is_blank(cells[row])), None)
    if row is None:
        return
    place = table.place(row, column)
    if any(held):
        problems.warn("this row holds nothing, since 0 means free and 1 held.", place)
    else:
        problems.error("no direction is held, since 0 means free. Type 1 where a direction is held.", place)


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
