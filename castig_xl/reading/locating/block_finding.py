"""Where on a sheet the titles and header rows are."""

from collections.abc import Iterable, Iterator
from itertools import compress, islice

from castig_xl.errors import CastigError, Place
from castig_xl.reading import input_limits
from castig_xl.reading.cells import Cell, Sheet
from castig_xl.reading.locating.blocks import Block, is_heading, keys_in
from castig_xl.reading.locating.candidate_rows import landmark_rows
from castig_xl.reading.locating.header_rows import (
    could_be,
    known_by_headers,
    near_column,
)
from castig_xl.reading.locating.inline_parameters import definition
from castig_xl.reading.locating.row_parting import SURE_HEADERS, Survey
from castig_xl.reading.locating.support_flags import flagged_directions, is_held
from castig_xl.reading.locating.titles import (
    Title,
    is_own_name,
    is_plain_title,
    kind_named,
    may_be_title,
    title_of,
)
from castig_xl.reading.table import holds_numbers
from castig_xl.reading.vocabulary import schema

_WIDEST_GAP = 3
_HIGHEST_TITLE = 4


def blocks_of(sheet: Sheet) -> list[Block]:
    """In reading order."""
    finder = _Finder(sheet)
    rows = landmark_rows(sheet) | {row for row, _ in sheet.table_names}
    pending = sorted(rows, reverse=True)
    while pending:
        row = pending.pop()
        for below in finder.read_row(row):
            if below not in rows:
                rows.add(below)
                pending.insert(max(0, len(pending) - sum(ahead < below for ahead in pending[-8:])), below)
        if max(len(finder.blocks), finder.titles) > input_limits.TABLES:
            raise CastigError(
                f"there are more than {input_limits.TABLES:,} tables, which is the limit. Join them.",
                Place(sheet=sheet.name),
            )
    blocks = finder.blocks or finder.named_after_sheet()
    for index, block in enumerate(blocks):
        block.bottom = _bottom(block, blocks[index + 1 :])
    return blocks


def _bottom(block: Block, later: Iterable[Block]) -> int:
    tops = (
        other.top if other.top > block.row else other.row
        for other in later
        if other.row > block.row and other.overlaps(block)
    )
    return min(islice(tops, 10), default=len(block.sheet.rows))


class _Finder(Survey):
    titles = 0

    def read_row(self, row: int) -> Iterator[int]:
        """Add the blocks that the row heads, and give the rows in which its titles expect a header."""
        groups: list[Block] = []
        for run in self.runs(row):
            first = next(iter(run))
            if len(run) <= 2 and isinstance(run[first], str) and self._is_title(row, first, run):
                if kind_named(run[first])[0] == "Exercise":
                    self.add(self._exercise(row, first))
                else:
                    self.titles += 1
                    self.end_blocks(row, first, first)
                    yield from self._header_rows(row, first)
                continue
            if len(run) == 1 and may_be_title(run[first]) and self.kind_above(row + 1, first):
                continue
            block = Block(self.sheet, row, run, self._title_above(row, run), keys=keys_in(run))
            if groups and self._continues(groups[-1], block):
                groups[-1].header |= run
                groups[-1].keys += block.keys
                if not groups[-1].title.kind:
                    groups[-1].title = self._title_above(row, groups[-1].header)
            else:
                groups.append(block)
        for block in groups:
            if self._identify(block):
                self.add(block)

    def named_after_sheet(self) -> list[Block]:
        """A sheet that bears a table's name holds that table, however its headers are spelt."""
        title = title_of(self.sheet.name)
        if not title.plain:
            return []
        for row in range(min(len(self.sheet.rows), 50)):
            for run in self.runs(row):
                if len(run) > 1 and title.kind == "Exercise":
                    return [self._exercise(row - 1, min(run))]
                if len(run) > 1:
                    return [Block(self.sheet, row, run, title, title.kind, True, keys_in(run))]
        return []

    def _exercise(self, row: int, left: int) -> Block:
        return Block(self.sheet, row, {left: "key", left + 1: "value"}, Title(), "Exercise", True)

    def _is_title(self, row: int, column: int, run: dict[int, Cell]) -> bool:
        """A table's own name, standing alone."""
        if not is_own_name(run[column]):
            return False
        kind, _ = kind_named(run[column])
        if len(run) == 1:
            return not is_plain_title(self.filled(row - 1).get(column)) or kind not in ("Nodes", "Members")
        return (
            kind == "Exercise"
            and (row - 1, column) not in self.header_cells
            and column not in self.filled(row - 1)
        )

    def _header_rows(self, row: int, column: int) -> Iterator[int]:
        for below in range(row + 1, min(row + 1 + _HIGHEST_TITLE, len(self.sheet.rows))):
            yield below
            if column + 1 in self.filled(below):
                return

    def _title_above(self, row: int, run: dict[int, Cell]) -> Title:
        """The title, looking past blank rows and notes; else the nearest lone text."""
        left, right = next(iter(run)), next(reversed(run))
        named = title_of(self.sheet.table_names.get((row, left), ""))
        nearest = Title()
        for above in range(row - 1, max(row - 1 - _HIGHEST_TITLE, -1), -1):
            taken = [column for column in self.filled(above) if left <= column <= right]
            cells = {
                column: cell
                for column, cell in self.loose(above).items()
                if (above, column) not in self.header_cells
            }
            inside = [column for column in taken if column in cells]
            if not taken and left - 1 in cells and left - 1 not in self.filled(row) and left - 2 not in cells:
                taken = inside = [left - 1]
            if not taken:
                continue
            if (
                not inside
                or not isinstance(cells[inside[0]], str)
                or self._is_parameter_row(above, inside[0])
            ):
                break
            first = inside[0]
            title = title_of(cells[first], above, first)
            in_a_row = first - 1 in cells or (first + 1 in cells and first + 1 > right)
            alone = len(inside) == 1 and (title.plain or not (in_a_row or len(taken) > 1))
            remarked = (
                title.plain and len(inside) == 2 and (" " in str(cells[inside[1]]) or is_own_name(title.text))
            )
            if title.plain and title.kind != "Exercise" and (alone or remarked):
                return title
            if not alone and not (above == row - 1 and self.kind_above(row, left)):
                break
            if alone and not nearest.text and row - above <= 2:
                nearest = title
        return named if named.kind and not nearest.kind else nearest

    def _is_parameter_row(self, row: int, column: int) -> bool:
        """L = 6 m stands alone, as a title does."""
        if not definition(self.filled(row)[column]):
            return False
        above = [block for block in self.blocks if block.left == column and block.row < row]
        return bool(above) and above[-1].kind == "Parameters"

    def _continues(self, group: Block, run: Block) -> bool:
        """Whether headers beyond an empty column belong to the table on their left."""
        if run.left - group.right - 1 not in range(1, _WIDEST_GAP + 1) or not is_heading(
            (group.header | run.header).values()
        ):
            return False
        if (
            run.title.kind
            or run.title.row == run.row - 1 >= 0
            or (run.row, run.left) in self.sheet.table_names
            or (run.row - 1, run.left) in self.header_cells
        ):
            return False
        keys = [key for key in run.keys if key not in schema.NOTE_KEYS and key != "#"]
        if not keys or not set(group.keys).isdisjoint(keys):
            return False
        named = group.title.kind if group.title.plain else known_by_headers(group.keys)
        for kind in [named] if named else schema.COLUMNS:
            columns = schema.COLUMNS[kind]
            if not named and not any(key in columns or key in schema.NAME_KEYS for key in group.keys):
                continue
            known = [key in columns or bool(near_column(kind, key)) for key in keys]
            if all(known) or (any(known) and not known_by_headers(run.keys)):
                return True
        return False

    def _identify(self, block: Block) -> bool:
        title, keys = block.title, block.keys
        if (block.row - 1, block.left) in self.header_cells and not title.text:
            return False
        heading = is_heading(block.header.values())
        if not title.text and not self.blocks:
            title = block.title = title_of(self.sheet.name)
        by_headers = known_by_headers(keys) if heading else None
        if title.kind in schema.COLUMNS and title.kind is not None:
            fitting = could_be(title.kind, keys) and (heading or title.plain)
            # Under a table's own name, even misspelt headers are its headers.
            own_name = title.row >= 0 and self._is_title(title.row, title.column, {title.column: title.text})
            if own_name and title.kind == "Parameters" and _is_parameter(block):
                left, block.row = block.left, block.row - 1
                block.header = {left: "symbol", left + 1: "value"}
                keys = block.keys = ("symbol", "value")
            if (fitting and (title.plain or by_headers in (None, title.kind))) or (
                own_name and (len(keys) > 1 or keys[0] in schema.COLUMNS[title.kind])
            ):
                block.kind, block.titled = title.kind, True
                return True
        set_apart = bool(title.text) or block.left not in self.filled(block.row - 1)
        # In the midst of a table, "bar, dT" is more likely a member and its load.
        if not set_apart and SURE_HEADERS.isdisjoint(keys):
            return False
        block.kind = "Supports" if heading and self._heads_flags(block) else by_headers
        return bool(block.kind) or (
            heading and set_apart and len(keys) > 1 and keys[0] in ("node", "member", "joint")
        )

    def _heads_flags(self, block: Block) -> bool:
        """Headers such as node, ux, uy are as often over results, and x, y or Fx, Fy are other tables'."""
        flags = flagged_directions(block.keys)
        below = [self.sheet.cell(block.row + 1, column) for column in compress(block.header, flags)]
        as_flags = len(below) > 1 and all(map(is_held, below[:2])) and could_be("Supports", block.keys)
        return as_flags and schema.HEADER_KEYS.isdisjoint(islice(compress(block.keys, flags), 2))


def _is_parameter(block: Block) -> bool:
    """Whether a symbol and a number stand where the headers of Parameters should."""
    is_header = block.keys[0] in schema.COLUMNS["Parameters"] or block.keys[0] in schema.NAME_KEYS
    if definition(block.header[block.left]):
        return True
    return not is_header and holds_numbers([block.header.get(block.left + 1)])
