"""The other forms that a table may take, rewritten so that all later steps meet one form of each.

A form has two halves: `column_names` gives its headers columns, and `rewrite` makes those the usual ones.
"""

from collections.abc import Sequence

from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.directed_loads import fold_directions, refuse_point_torques, with_sizes
from castig_xl.reading.locating.header_meanings import Keys, Meanings, columns_named, near_column
from castig_xl.reading.locating.inline_parameters import split_definitions
from castig_xl.reading.locating.lookalike_columns import lookalike_positions
from castig_xl.reading.locating.support_flags import flagged_directions, fold_flags
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.other_headers import MEMBER_NAME_KEYS
from castig_xl.reading.vocabulary.schema import KINDS


def column_names(block: Block) -> Sequence[str | None]:
    """The column that each of a block's headers stands for, in any form of its table."""
    assert block.kind
    names = columns_named(block.kind, block.keys)
    if block.kind == "Loads" and None in names:
        return with_sizes(list(block.header.values()), block.keys, names)
    if block.kind == "Supports" and "type" not in names:
        names = tuple(name or flag for name, flag in zip(names, flagged_directions(block.keys), strict=True))
    if lookalikes := lookalike_positions(block):
        names = tuple(
            None if at in lookalikes else name for at, name in zip(block.header, names, strict=True)
        )
    return _with_names_first(block.kind, block.keys, names)


def _with_names_first(kind: str, keys: Keys, names: Meanings) -> Meanings:
    """Where no header says node or member, the names are in the first column, if that is spare."""
    wanted = KINDS[kind].name_column
    # Members need no names, so their first column may be something else.
    may_hold_names = wanted == "node" or (wanted == "member" and keys[0] in MEMBER_NAME_KEYS)
    if wanted in names or not may_hold_names:
        return names
    is_spare = names[0] in names[1:] if names[0] else not near_column(kind, keys[0])
    return (wanted, *names[1:]) if is_spare else names


def rewrite(table: InputTable, problems: ProblemLog) -> None:
    if table.title == "Loads" and "torque" in table.columns:
        refuse_point_torques(table, problems)
    if table.title == "Parameters":
        split_definitions(table)
    elif table.title == "Loads" and "direction" in table.columns:
        fold_directions(table, problems)
    elif table.title == "Supports" and not table.columns.keys().isdisjoint(DIRECTIONS):
        fold_flags(table, problems)
