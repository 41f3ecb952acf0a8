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
    positions = {name: table.positions[name] for name in DIRECTIONS if name in table.positions}
    if not positions or "node" not in table.columns:
        return
    rows = [{name: table.sheet.cell(row, at) for name, at in positions.items()} for row in listing.rows]
    first = next(iter(positions))
    says_which = any(name_in(cell) in PLAIN_FLAGS for flags in rows for cell in flags.values())
    freeing = [name for name in positions if key_in(table.headers[name]) in FREEING_FLAG_KEYS]
    zeros = [row for row, flags in enumerate(rows) if _are_zeros(flags)]
    are_bare = all(key_in(table.headers[name]) in BARE_FLAG_KEYS for name in positions)
    if freeing and not says_which:
        cause = f"under {quoted(table.headers[freeing[0]])}, 1 may mean free, but it is read as held."
        problems.doubt(Doubt.FLAGS, f"{cause} {_remedy(freeing[0])}", table.place(None, freeing[0]))
    elif zeros and are_bare and not says_which and _read_better_reversed(rows, zeros, listing, outline):
        cause = (
            "this row holds nothing, since 0 means free and 1 held, but the flags look the other way round."
        )
        place = table.sheet_place(positions[first], listing.rows[zeros[0]])
        problems.doubt(Doubt.FLAGS, f"{cause} {_remedy(first)}", place)
    elif (
        zeros and listing is table and len(table.columns) == len(("node", "type")) and len(zeros) < len(rows)
    ):
        problems.warn("this row holds nothing, since 0 means free and 1 held.", table.place(zeros[0], first))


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
