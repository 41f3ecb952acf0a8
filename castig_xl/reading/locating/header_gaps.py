"""Whether headers beyond an empty column belong to the table on their left."""

from dataclasses import dataclass

from castig_xl.reading.locating.blocks import Block, are_words
from castig_xl.reading.locating.header_meanings import known_by_headers, near_column
from castig_xl.reading.locating.sheet_scan import SheetScan
from castig_xl.reading.vocabulary.other_headers import NAME_KEYS, NOTE_KEYS
from castig_xl.reading.vocabulary.schema import COLUMNS

# Empty columns, such as a merged header leaves.
_WIDEST_GAP = 3


@dataclass(slots=True)
class HeaderGap:
    """Two runs of cells in one row."""

    scan: SheetScan
    left: Block
    right: Block

    @property
    def further_keys(self) -> list[str]:
        """The headers on the right, without the user's own."""
        return [key for key in self.right.keys if key not in NOTE_KEYS and key != "#"]


def far_or_unlike_cells_stay_apart(gap: HeaderGap) -> bool | None:
    """Only words are joined, across a narrow gap. Runs that touch have been parted for a reason.

    node,x,,,,,y
    A,0,,,,,3
    => Nodes(node, x) 1
    """
    width = gap.right.left - gap.left.right - 1
    if not 1 <= width <= _WIDEST_GAP:
        return False
    return None if are_words((gap.left.header | gap.right.header).values()) else False


def titled_headers_stay_apart(gap: HeaderGap) -> bool | None:
    """Headers with a title, a caption or other headers right above them are not their neighbour's.

    Nodes,,,Sketch
    node,x,,y
    A,0,,3
    => Nodes(node, x) 1
    """
    block = gap.right
    has_caption = block.title.row >= 0 and block.title.row == block.row - 1
    is_excel_table = (block.row, block.left) in gap.scan.sheet.table_names
    is_under_headers = (block.row - 1, block.left) in gap.scan.header_cells
    if block.title.kind or has_caption or is_excel_table or is_under_headers:
        return False
    return None


def repeated_headers_stay_apart(gap: HeaderGap) -> bool | None:
    """A table has no header twice, and gains nothing from a column of notes.

    node,x,,node,x
    A,0,,B,4
    => Nodes(node, x) 1; Nodes(node, x) 1
    """
    further = gap.further_keys
    return None if further and set(gap.left.keys).isdisjoint(further) else False


def columns_of_one_table_join(gap: HeaderGap) -> bool | None:
    """Headers join the table on the left if all are its columns, or if some are and they make no table.

    node,,x,y
    A,,0,0
    => Nodes(node, x, y) 1
    """
    further = gap.further_keys
    for kind in _possible_kinds(gap.left):
        fitting = [key in COLUMNS[kind] or bool(near_column(kind, key)) for key in further]
        if all(fitting) or (any(fitting) and not known_by_headers(gap.right.keys)):
            return True
    return None


def _possible_kinds(block: Block) -> list[str]:
    """The table that a title or the headers so far show, or else all that have one of those headers."""
    kind = block.title.kind if block.title.plain else known_by_headers(block.keys)
    if kind:
        return [kind] if kind in COLUMNS else []  # Exercise has no headers
    return [
        kind
        for kind, columns in COLUMNS.items()
        if any(key in columns or key in NAME_KEYS for key in block.keys)
    ]
