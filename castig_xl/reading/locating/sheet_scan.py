"""What is known of a sheet while it is searched from the top down."""

from bisect import bisect_left, insort
from dataclasses import dataclass
from operator import attrgetter, itemgetter

from castig_xl.reading.cells import Sheet
from castig_xl.reading.locating.blocks import Block, RowCells, are_words, key_in, keys_in
from castig_xl.reading.locating.filled_rows import FilledRows
from castig_xl.reading.locating.rules import Rules, decide
from castig_xl.reading.locating.titles import kind_named, may_be_title
from castig_xl.reading.vocabulary.other_headers import NAME_KEYS
from castig_xl.reading.vocabulary.schema import COLUMNS

# Above any row that is asked about.
_BEFORE_ALL_ROWS = -2


@dataclass(slots=True)
class CellsUnderBlock:
    """The filled cells of one row that lie in the columns of a block above."""

    scan: "SheetScan"
    block: Block
    row: int
    cells: RowCells
    keys: tuple[str, ...]
    are_words: bool
    # The whole row, less the data of blocks further left.
    rest_of_row: RowCells


class SheetScan:
    """A sheet, and the blocks found on it so far. `is_data` decides which cells belong to those."""

    def __init__(self, sheet: Sheet, is_data: Rules[CellsUnderBlock, bool]) -> None:
        self.sheet = sheet
        self.filled = FilledRows(sheet)
        self.blocks: list[Block] = []
        self.header_cells: set[tuple[int, int]] = set()
        self.title_count = 0
        self._is_data = is_data
        self._loose: dict[int, RowCells] = {}
        # Each row at which a block begins or ends, with the blocks that go on below it.
        self._open: list[tuple[int, list[Block]]] = [(_BEFORE_ALL_ROWS, [])]

    def add_block(self, block: Block) -> None:
        self._end_blocks(block.row, block.left, block.right)
        insort(self._open[-1][1], block, key=attrgetter("left"))
        self.blocks.append(block)
        self.header_cells.update((block.row, column) for column in block.header)

    def add_title(self, row: int, column: int) -> None:
        self.title_count += 1
        self._end_blocks(row, column, column)

    def _end_blocks(self, row: int, left: int, right: int) -> None:
        last_row, blocks = self._open[-1]
        going_on = [block for block in blocks if block.right < left or right < block.left]
        self._open.append((max(row, last_row), going_on))

    def _open_blocks(self, row: int) -> list[Block]:
        """From left to right, the blocks above a row that no other block or title has ended."""
        return self._open[bisect_left(self._open, row, key=itemgetter(0)) - 1][1]

    def loose(self, row: int) -> RowCells:
        """The filled cells that are not the data of a block above: titles, headers and notes."""
        if row not in self._loose:
            rest = self.filled[row]
            for block in self._open_blocks(row):
                cells = {column: rest[column] for column in block.header if column in rest}
                if not cells:
                    continue
                under = CellsUnderBlock(
                    self, block, row, cells, keys_in(cells), are_words(cells.values()), rest
                )
                if decide(self._is_data, under, otherwise=True):
                    rest = {column: cell for column, cell in rest.items() if column not in cells}
            self._loose[row] = rest
        return self._loose[row]

    def kind_above(self, row: int, column: int) -> str | None:
        """The table of which a cell is a header, if a title is above it or above a note there."""
        for above in (row - 1, row - 2):
            title = self.filled[above].get(column)
            if may_be_title(title) and (above, column) not in self.header_cells:
                kind, key = kind_named(title)[0], key_in(self.filled[row].get(column))
                return kind if key in COLUMNS.get(kind or "", ()) or key in NAME_KEYS else None
        return None
