"""Whether 1 in a support's flags may mean free, as it does in some other programs."""

from castig_xl.doubts import Doubt
from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.blocks import key_in
from castig_xl.reading.locating.model_outline import ModelOutline, name_in
from castig_xl.reading.locating.support_flags import is_held
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.layout_words import PLAIN_FLAGS
from castig_xl.reading.vocabulary.other_headers import BARE_FLAG_KEYS, FREEING_FLAG_KEYS

_TRANSLATIONS = DIRECTIONS[:3]
# The flags of one row, by direction.
Flags = dict[str, Cell]


def check_sense(table: InputTable, listing: InputTable, outline: ModelOutline, problems: ProblemLog) -> None:
    """`listing` has every row of the flags: it is Nodes if they stand there, and else the table itself."""
    positions = _positions_of_flags(table)
    if not positions or "node" not in table.columns:
        return
    rows = [_flags_in(table, row, positions) for row in listing.rows]
    first = next(iter(positions))
    freeing = [name for name in positions if key_in(table.headers[name]) in FREEING_FLAG_KEYS]
    zeros = [row for row, flags in enumerate(rows) if _are_zeros(flags)]
    if freeing and not _say_which(rows):
        cause = f"under {quoted(table.headers[freeing[0]])}, 1 may mean free, but it is read as held."
        problems.doubt(Doubt.FLAGS, f"{cause} {_remedy(freeing[0])}", table.place(None, freeing[0]))
    elif _may_be_reversed(table, rows) and _read_better_reversed(rows, zeros, listing, outline):
        cause = (
            "this row holds nothing, since 0 means free and 1 held, but the flags look the other way round."
        )
        place = table.sheet_place(positions[first], listing.rows[zeros[0]])
        problems.doubt(Doubt.FLAGS, f"{cause} {_remedy(first)}", place)
    elif listing is table and _has_only_flags(table) and 0 < len(zeros) < len(rows):
        problems.warn("this row holds nothing, since 0 means free and 1 held.", table.place(zeros[0], first))


def _positions_of_flags(table: InputTable) -> dict[str, int]:
    return {name: table.positions[name] for name in DIRECTIONS if name in table.positions}


def _flags_in(table: InputTable, row: int, positions: dict[str, int]) -> Flags:
    return {name: table.sheet.cell(row, at) for name, at in positions.items()}


def _say_which(rows: list[Flags]) -> bool:
    """Whether any flag is a word that can be read only one way."""
    return any(name_in(cell) in PLAIN_FLAGS for flags in rows for cell in flags.values())


def _may_be_reversed(table: InputTable, rows: list[Flags]) -> bool:
    """Some row holds nothing, and neither the headers nor the flags say what 1 means."""
    are_bare = all(key_in(table.headers[name]) in BARE_FLAG_KEYS for name in _positions_of_flags(table))
    return are_bare and any(map(_are_zeros, rows)) and not _say_which(rows)


def _has_only_flags(supports: InputTable) -> bool:
    """They have been folded into its column of types."""
    return len(supports.columns) == len(("node", "type"))


def _remedy(direction: str) -> str:
    return (
        f'Type 1 where a direction is held and 0 where it is free, under headers such as "fix {direction}".'
    )


def _are_zeros(flags: Flags) -> bool:
    return not any(map(is_held, flags.values())) and not is_blank(next(iter(flags.values())))


def _read_better_reversed(
    rows: list[Flags], zeros: list[int], listing: InputTable, outline: ModelOutline
) -> bool:
    """As typed, no node is pinned and none of those left free is loaded; or each load is on a support."""
    nodes = list(map(name_in, listing.columns["node"]))
    free = {nodes[row] for row in zeros if not outline.supports.get(nodes[row])}
    if not free or any(node in free for node, _ in outline.pushes):
        return False
    if outline.pushes and all(outline.supports.get(node, 0) >> axis & 1 for node, axis in outline.pushes):
        return True
    flagged = [name for name in _TRANSLATIONS if name in rows[0]]
    most = max(sum(is_held(flags[name]) for name in flagged) for flags in rows)
    # A plane model leaves the third translation free.
    return 0 < most < min(len(flagged), 2)
