"""Supports given as a column of flags for each direction, rewritten as the held directions."""

import re
from functools import lru_cache

from castig_xl.errors import CastigError
from castig_xl.model.structure import DIRECTIONS
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.schema import by_key

_HOLDING = ("fix", "fixed", "fixity", "held", "hold", "restrain", "restraint", "restrained", "support", "dof")


def _spellings(names: str) -> list[str]:
    plain = names.split()
    return plain + [text for name in plain for word in _HOLDING for text in (word + name, name + word)]


_HEADERS = by_key(
    {a: _spellings(f"{a} u{a} d{a} t{a} F{a} trans{a}") for a in "xyz"}
    | {f"r{a}": _spellings(f"r{a} dr{a} ur{a} M{a} rot{a} rotation{a} θ{a} theta{a} φ{a}") for a in "xy"}
    | {"rz": _spellings("rz drz urz Mz rotz rotationz θz thetaz φz M moment rot rotation θ theta φ")}
)
# With TRUE and FALSE as spreadsheets in other languages write them to a text file.
_HELD = re.compile("1|true|x|✓|✔|×|y|yes|fix|fixed|held|restrained|wahr|vrai|verdadero|vero|waar|истина")
_FREE = re.compile("|0|false|n|no|free|falsch|faux|falso|onwaar|ложь")
_REACTIONS = ("rx", "ry", "rz")


@lru_cache(maxsize=256)
def flagged_directions(keys: tuple[str, ...]) -> tuple[str | None, ...]:
    """The direction that each header flags. Rx and Ry are x and y, unless other headers are."""
    directions = [_HEADERS.get(key) for key in keys]
    if "rx" in keys and "ry" in keys and {"x", "y", "z"}.isdisjoint(directions):
        turns = any(name and key not in _REACTIONS for key, name in zip(keys, directions, strict=True))
        moves = _REACTIONS if turns else _REACTIONS[:2]
        directions = [key[1] if key in moves else name for key, name in zip(keys, directions, strict=True)]
    return tuple(directions)


def is_held(cell: Cell) -> bool:
    return bool(_HELD.fullmatch(str(cell).strip().removesuffix(".0").casefold()))


def fold_flags(table: InputTable, problems: ProblemLog) -> None:
    """Put a type column in place of the flags."""
    flags = {name: table.columns.pop(name) for name in DIRECTIONS if name in table.columns}
    held: list[list[str]] = [[] for _ in table.rows]
    for name, cells in flags.items():
        for row, cell in enumerate(cells):
            try:
                held[row] += [name] * _read_flag(cell)
            except CastigError as error:
                problems.error(str(error), table.place(row, name))
    first = next(iter(flags))
    table.columns["type"] = [" ".join(names) or "free" for names in held]
    table.positions["type"], table.headers["type"] = table.positions[first], "type"
    _refuse_unclear_header(table, {name for names in held for name in names}, problems)
    # Some programs write 0 for a direction that cannot move.
    zeros = [row for row, names in enumerate(held) if not names and not is_blank(flags[first][row])]
    if zeros and not any(held) and len(table.columns) == 2:
        problems.error(
            "no direction is held, since 0 means free. Type 1 where a direction is held.",
            table.place(zeros[0], first),
        )
    elif zeros and len(table.columns) == 2:
        problems.warn("this row holds nothing, since 0 means free and 1 held.", table.place(zeros[0], first))


def _read_flag(cell: Cell) -> bool:
    text = text_of(cell)
    if not is_held(text) and not _FREE.fullmatch(text.casefold()):
        raise CastigError(
            f"{quoted(text)} does not say whether the direction is held. Type 1 for held and 0 for free. "
            "A stiffness goes under kx or ky, and a settlement in Loads."
        )
    return is_held(text)


def _refuse_unclear_header(table: InputTable, held: set[str], problems: ProblemLog) -> None:
    """Without a header such as ux or Mz beside it, Rz may be a reaction's direction or a rotation."""
    keys = {name: key_of(table.headers[name]) for name in DIRECTIONS if name in table.headers}
    if set(keys.values()) <= set(_REACTIONS):
        for name in sorted(held.intersection(_REACTIONS)):
            problems.error(
                f"{quoted(table.headers[name])} could hold movement along {name[1]} or rotation about it. "
                f"Head the column u{name[1]} for the movement, or M{name[1]} for the rotation.",
                table.place(None, name),
            )
