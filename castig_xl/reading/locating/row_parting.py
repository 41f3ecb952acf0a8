"""Parting a row into the cells of different tables, even where these touch."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from operator import attrgetter, itemgetter

from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import Block, is_heading, key_in, keys_in
from castig_xl.reading.locating.header_rows import (
    LEADING_KEYS,
    columns_named,
    known_by_headers,
    most_columns,
    table_starts,
)
from castig_xl.reading.locating.support_flags import flagged_directions
from castig_xl.reading.locating.titles import is_own_name, is_plain_title, kind_named, may_be_title
from castig_xl.reading.vocabulary import schema

# Not those that are as likely to be a member's type or a name.
SURE_HEADERS = (LEADING_KEYS | {"from"}) - {"bar", "beam", "point", "no", "lc"}
_OTHER_HEADERS = schema.NOTE_KEYS.union(schema.SENSE_KEYS, schema.LOAD_SIZES) - {"f", "m"}
_WIDEST_TIER = 40


class Survey:
    """A sheet, and the blocks found on it so far. They are added from the top down."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.blocks: list[Block] = []
        self.header_cells: set[tuple[int, int]] = set()
        self._filled: dict[int, dict[int, Cell]] = {}
        self._tiers: dict[int, dict[int, Cell]] = {}
        self._loose: dict[int, dict[int, Cell]] = {}
        # The blocks that go on below each row at which any begins or ends.
        self._open: list[tuple[int, list[Block]]] = [(-2, [])]

    def add(self, block: Block) -> None:
        self.end_blocks(block.row, block.left, block.right)
        insort(self._open[-1][1], block, key=attrgetter("left"))
        self.blocks.append(block)
        self.header_cells.update((block.row, column) for column in block.header)

    def end_blocks(self, row: int, left: int, right: int) -> None:
        last, blocks = self._open[-1]
        self._open.append(
            (max(row, last), [each for each in blocks if each.right < left or right < each.left])
        )

    def filled(self, row: int) -> dict[int, Cell]:
        """A title repeated across a row stands once, and headers in two tiers stand in the lower."""
        if row not in self._filled:
            cells = self.sheet.rows[row] if 0 <= row < len(self.sheet.rows) else ()
            filled = {
                column: cell for column, cell in enumerate(cells) if cell is not None and not is_blank(cell)
            }
            for column, cell in list(filled.items()):
                if column and cell == cells[column - 1] and may_be_title(cell):
                    del filled[column]
            for column in self._upper_tier(row):
                filled.pop(column, None)
            if lowered := self._upper_tier(row - 1):
                filled = dict(sorted((lowered | filled).items()))
            self._filled[row] = filled
        return self._filled[row]

    def _upper_tier(self, row: int) -> dict[int, Cell]:
        """Such as Node, Coordinates above a blank, x and y."""
        if row not in self._tiers:
            self._tiers[row] = {}
            rows = self.sheet.rows
            pairs = zip_longest(rows[row], rows[row + 1]) if 0 <= row < len(rows) - 1 else ()
            for column, (cell, below) in enumerate(pairs):
                if isinstance(cell, str) and below in (None, "", cell) and key_in(cell) in SURE_HEADERS:
                    self._tiers[row] |= self._tier_from(row, column)
        return self._tiers[row]

    def _tier_from(self, row: int, left: int) -> dict[int, Cell]:
        if not is_blank(self.sheet.cell(row, left - 1)):
            return {}
        upper: dict[int, Cell] = {}
        header: dict[int, Cell] = {}
        for column in range(left, left + _WIDEST_TIER):
            above, below = self.sheet.cell(row, column), self.sheet.cell(row + 1, column)
            if is_blank(above) and is_blank(below):
                break
            header[column] = above if is_blank(below) else below
            upper |= {} if is_blank(above) else {column: above}
        kind = known_by_headers(keys_in(header)) if is_heading(header.values()) else None
        groups = {key_in(cell) for column, cell in upper.items() if cell != header[column]}
        return (
            upper if kind and groups and (groups - {"nodes", "joints"}).isdisjoint(schema.HEADER_KEYS) else {}
        )

    def loose(self, row: int) -> dict[int, Cell]:
        """The filled cells that are not in a row of a table found above: titles, headers and notes."""
        if row not in self._loose:
            cells = dict(self.filled(row))
            for block in self._open_blocks(row):
                under = {column: cells[column] for column in block.header if column in cells}
                if under and self._is_row_of(block, row, under, cells):
                    cells = {column: cell for column, cell in cells.items() if column not in under}
            self._loose[row] = cells
        return self._loose[row]

    def _open_blocks(self, row: int) -> list[Block]:
        """From left to right, the blocks above a row that no other block or title has ended."""
        return self._open[bisect_left(self._open, row, key=itemgetter(0)) - 1][1]

    def _is_row_of(self, block: Block, row: int, under: dict[int, Cell], cells: dict[int, Cell]) -> bool:
        """Whether the cells under a block are its data. `cells` are the row's, less the data to the left."""
        keys = keys_in(under)
        heading = is_heading(under.values())
        if not SURE_HEADERS.isdisjoint(keys) and (heading or len(schema.KNOWN_KEYS.intersection(keys)) > 1):
            return False
        if not heading:
            return True
        if block.kind == "Exercise" or any(map(may_be_title, under.values())) or known_by_headers(keys):
            return False
        if len(under) < 2:
            return len(block.header) == 1 and keys[0] not in schema.KNOWN_KEYS
        letters = all(len(str(cell)) == 1 for cell in under.values()) and block.left in self.filled(row - 1)
        if row == block.row + 1 or (letters and len(under) == len(block.header) > 2):
            return True
        # They may be the last of some headers that begin further left.
        start = first = next(iter(under))
        while start - 1 in cells:
            start -= 1
        whole = tuple(key_in(cells[column]) for column in range(start, first)) + keys
        last = whole[max([0, *table_starts(whole, None)]) :]
        head = last[: -len(keys)]
        if SURE_HEADERS.isdisjoint(head):
            return True
        if self.filled(row - 1).keys().isdisjoint(block.header):
            return False
        pairs = zip(keys, flagged_directions(keys), strict=True)
        if all(key in _OTHER_HEADERS or (len(key) > 1 and flag) for key, flag in pairs):
            return False
        return 2 * (most_columns(last) - most_columns(head)) <= len(keys)

    def runs(self, row: int) -> Iterator[dict[int, Cell]]:
        """Neighbouring loose cells, parted where one table touches the next."""
        runs: list[dict[int, Cell]] = []
        for column, cell in self.loose(row).items():
            if not runs or column - 1 not in runs[-1] or self._starts_table(row, column, runs[-1]):
                runs.append({})
            runs[-1][column] = cell
        for run in runs:
            cells = list(run.items())
            may_be_several = len(run) > 3 and is_heading(run.values())
            starts = table_starts(keys_in(run), self._kind_of_run(row, cells[0][0])) if may_be_several else ()
            for start, end in pairwise([0, *starts, len(run)]):
                yield dict(cells[start:end])

    def _kind_of_run(self, row: int, column: int) -> str | None:
        """Under a table's own name, the first column may be the user's."""
        kind, title = self.kind_above(row, column), self.filled(row - 1).get(column)
        if kind or not isinstance(title, str) or (row - 1, column) in self.header_cells:
            return kind
        named = kind_named(title)[0]
        return named if is_own_name(title) and named in schema.COLUMNS else None

    def _starts_table(self, row: int, column: int, before: dict[int, Cell]) -> bool:
        """Whether a cell is the title, a note under it, or the first header of a table beside others."""
        if (row, column) in self.sheet.table_names:
            return True
        cell, start, above = self.filled(row)[column], next(iter(before)), self.filled(row - 1)
        if column - 1 not in above and is_plain_title(above.get(column)) and is_plain_title(above.get(start)):
            return True
        if not any(map(may_be_title, (cell, above.get(column), self.filled(row - 2).get(column)))):
            return False
        kind = self.kind_above(row, column)
        is_above_header = self.kind_above(row + 1, column) or (
            may_be_title(cell) and self.kind_above(row + 2, column)
        )
        if not (kind or is_above_header):
            return False
        keys = keys_in(before)
        follows_a_table = bool(self.kind_above(row, start) or known_by_headers(keys))
        if not kind or not follows_a_table:
            return follows_a_table
        # A title may also be centred over its own table, or over some of its columns.
        ahead = tuple(key_in(self.loose(row).get(at)) for at in range(column, column + 3))
        if None not in columns_named(kind, keys) and set(keys).isdisjoint(ahead):
            return ahead[0] in LEADING_KEYS and self.kind_above(row, start) is not None
        return ahead[0] in LEADING_KEYS or self.kind_above(row, start) is not None

    def kind_above(self, row: int, column: int) -> str | None:
        """The table of which a cell is a header, if a title is above it or above a note there."""
        for above in (row - 1, row - 2):
            title = self.filled(above).get(column)
            if may_be_title(title) and (above, column) not in self.header_cells:
                kind, key = kind_named(title)[0], key_in(self.filled(row).get(column))
                return kind if key in schema.COLUMNS.get(kind or "", ()) or key in schema.NAME_KEYS else None
        return None
