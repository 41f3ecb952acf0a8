"""Parting a row into the data of tables above and runs of other cells, even where these touch."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from castig_xl.reading.locating.blocks import RowCells, are_words, key_in, keys_in
from castig_xl.reading.locating.header_meanings import (
    Keys,
    columns_named,
    could_be,
    heads_properties,
    known_by_headers,
    most_columns,
)
from castig_xl.reading.locating.rules import Rules, decide
from castig_xl.reading.locating.sheet_scan import CellsUnderBlock, SheetScan
from castig_xl.reading.locating.support_flags import flagged_directions
from castig_xl.reading.locating.titles import is_own_name, is_plain_title, kind_named, may_be_title
from castig_xl.reading.locating.touching_headers import table_starts
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.other_headers import (
    LEADING_KEYS,
    LOAD_SIZES,
    NOTE_KEYS,
    SENSE_KEYS,
    SURE_KEYS,
)

# Known headers that are no table's columns. F and M are left out, since they are as often symbols in data.
_OTHER_HEADER_KEYS = NOTE_KEYS.union(SENSE_KEYS, LOAD_SIZES) - {"f", "m"}
# Two tables have at least two headers each.
_FEWEST_HEADERS_OF_TWO_TABLES = 4
# Enough to see whether a table's first headers repeat those before them.
_HEADERS_AHEAD = 3


# Are the cells under a block its data?


def sure_headers_are_not_data(under: CellsUnderBlock) -> bool | None:
    """A header such as node, among words or beside another known word, begins something new.

    node,x
    A,0
    member,from,to
    AB,A,B
    => Nodes(node, x) 1; Members(member, from, to) 1
    """
    if SURE_KEYS.isdisjoint(under.keys):
        return None
    if under.are_words or len(schema.KNOWN_KEYS.intersection(under.keys)) > 1:
        return False
    return None


def numbers_are_data(under: CellsUnderBlock) -> bool | None:
    """A row with a number in it is data, whatever its words are.

    case,node,Fy
    Loads 1,A,-2
    Loads 2,B,-3
    node,Fx
    A,4
    => Loads(case, node, Fy) 2; Loads(node, Fx) 1
    """
    return None if under.are_words else True


def titles_and_headers_are_not_data(under: CellsUnderBlock) -> bool | None:
    """Nor are the words under Exercise, which would otherwise take in any table that follows.

    node,x
    A,0
    Loads,as measured
    node,Fy
    A,-5
    => Nodes(node, x) 1; Loads(node, Fy) 1
    """
    if under.block.kind == "Exercise":
        return False
    title = under.scan.filled[under.row - 1].get(next(iter(under.cells)))
    if heads_properties(key_in(title), under.keys):
        return False
    if any(map(may_be_title, under.cells.values())) or known_by_headers(under.keys):
        return False
    return None


def lone_word_is_not_data(under: CellsUnderBlock) -> bool | None:
    """It may be the title of what follows, unless the table has one column and the word is not known.

    Nodes
    node,x
    A,0
    Reactions
    node,Fy
    A,5
    => Nodes(node, x) 1
    """
    if len(under.cells) > 1:
        return None
    return len(under.block.header) == 1 and under.keys[0] not in schema.KNOWN_KEYS


def first_row_or_letters_are_data(under: CellsUnderBlock) -> bool | None:
    """The row next to the headers is data, and so is a full row of single letters that follows another.

    ,,,member,wy
    member,from,to,b,h
    AB,A,B
    => Loads(member, wy) 1; Members(member, from, to) 1
    """
    block, cells = under.block, under.cells
    if under.row == block.row + 1:
        return True
    are_letters = all(len(str(cell)) == 1 for cell in cells.values())
    is_full = len(cells) == len(block.header) > 2
    if are_letters and is_full and block.left in under.scan.filled[under.row - 1]:
        return True
    return None


def end_of_headers_is_not_data(under: CellsUnderBlock) -> bool | None:
    """Words that go on from headers further left are more of those headers.

    ,,node,x
    ,,A,0
    member,from,to,EI
    AB,A,B,5
    => Nodes(node, x) 1; Members(member, from, to, EI) 1
    """
    headers = _last_table_in_run(under)
    before = headers[: -len(under.keys)]
    if SURE_KEYS.isdisjoint(before):
        return None
    is_after_a_gap = under.scan.filled[under.row - 1].keys().isdisjoint(under.block.header)
    if is_after_a_gap or _are_other_headers(under.keys):
        return False
    more_columns = most_columns(headers) - most_columns(before)
    if more_columns > len(under.keys) / 2:
        return False
    return None


def _last_table_in_run(under: CellsUnderBlock) -> Keys:
    """The keys of the cells and of their neighbours on the left, from where the last table would begin."""
    start = first = next(iter(under.cells))
    while start - 1 in under.rest_of_row:
        start -= 1
    keys = tuple(key_in(under.rest_of_row[column]) for column in range(start, first)) + under.keys
    return keys[max(table_starts(keys, None), default=0) :]


def _are_other_headers(keys: Keys) -> bool:
    """Notes, sizes of loads, or flags. A lone x or y is more often a direction in the data."""
    pairs = zip(keys, flagged_directions(keys), strict=True)
    return all(key in _OTHER_HEADER_KEYS or (len(key) > 1 and direction) for key, direction in pairs)


# Does a cell begin another table than the cells that it touches on its left?


@dataclass(slots=True)
class TouchingCell:
    scan: SheetScan
    row: int
    column: int
    # The run of cells that ends next to it.
    before: RowCells

    @property
    def run_start(self) -> int:
        return next(iter(self.before))

    @property
    def follows_titled_headers(self) -> bool:
        return self.scan.kind_above(self.row, self.run_start) is not None

    @property
    def follows_headers(self) -> bool:
        return self.follows_titled_headers or known_by_headers(keys_in(self.before)) is not None


def excel_table_begins(cell: TouchingCell) -> bool | None:
    """The workbook says where each of its tables begins.

    [Excel table Loads at C1]
    node,x,Fy,node
    A,0,-5,A
    => Nodes(node, x) 1; Loads(Fy, node) 1
    """
    return True if (cell.row, cell.column) in cell.scan.sheet.table_names else None


def next_title_is_above(cell: TouchingCell) -> bool | None:
    """Under two titles that stand apart, the second begins its own table, however its headers are spelt.

    Nodes,,Supports
    node,x,where,type
    A,0,A,fixed
    => Nodes(node, x) 1; Supports(node, type) 1
    """
    above = cell.scan.filled[cell.row - 1]
    if cell.column - 1 in above:
        return None
    if is_plain_title(above.get(cell.column)) and is_plain_title(above.get(cell.run_start)):
        return True
    return None


def header_under_its_title(cell: TouchingCell) -> bool | None:
    """A header of the table whose title is above it begins that table, if other headers come before.

    Joints,,Applied loads
    node,x,Fy,node
    A,0,-5,A
    => Nodes(node, x) 1; Loads(Fy, node) 1
    """
    kind = cell.scan.kind_above(cell.row, cell.column)
    if kind is None:
        return None
    if not cell.follows_headers:
        return False
    loose = cell.scan.loose(cell.row)
    ahead = [key_in(loose.get(cell.column + step)) for step in range(_HEADERS_AHEAD)]
    is_leading = ahead[0] in LEADING_KEYS
    before = keys_in(cell.before)
    # A title may also be centred over its own table, or over some of its columns.
    is_last_column = not any(ahead[1:]) and could_be(kind, before)
    are_its_own = is_last_column or None not in columns_named(kind, before)
    if are_its_own and set(before).isdisjoint(ahead):
        return is_leading and cell.follows_titled_headers
    return is_leading or cell.follows_titled_headers


def title_beside_headers(cell: TouchingCell) -> bool | None:
    """The title of a table that begins lower down, or a note under that, is no header of its neighbour.

    node,x,Supports
    A,0,node,type
    B,4,A,fixed
    => Nodes(node, x) 2; Supports(node, type) 1
    """
    scan, row, column = cell.scan, cell.row, cell.column
    is_above_header = scan.kind_above(row + 1, column)
    is_above_note = may_be_title(scan.filled[row][column]) and scan.kind_above(row + 2, column)
    if (is_above_header or is_above_note) and cell.follows_headers:
        return True
    return None


def runs(scan: SheetScan, row: int, begins_table: Rules[TouchingCell, bool]) -> Iterator[RowCells]:
    """Neighbouring loose cells, parted where one table touches the next."""
    found: list[RowCells] = []
    for column, cell in scan.loose(row).items():
        is_apart = not found or column - 1 not in found[-1]
        if not is_apart and _is_near_a_title(scan, row, column):
            is_apart = decide(begins_table, TouchingCell(scan, row, column, found[-1]), otherwise=False)
        if is_apart:
            found.append({})
        found[-1][column] = cell
    for run in found:
        yield from _parted_by_headers(scan, row, run)


def _is_near_a_title(scan: SheetScan, row: int, column: int) -> bool:
    """Every rule needs a title or an Excel table, and most cells are quickly seen to have neither."""
    above = scan.filled[row - 1].get(column)
    return (
        (row, column) in scan.sheet.table_names
        or may_be_title(scan.filled[row][column])
        or may_be_title(above)
        or is_plain_title(above)
        or may_be_title(scan.filled[row - 2].get(column))
    )


def _parted_by_headers(scan: SheetScan, row: int, run: RowCells) -> list[RowCells]:
    if len(run) < _FEWEST_HEADERS_OF_TWO_TABLES or not are_words(run.values()):
        return [run]
    cells = list(run.items())
    starts = table_starts(keys_in(run), _kind_of_run(scan, row, next(iter(run))))
    return [dict(cells[start:end]) for start, end in pairwise([0, *starts, len(run)])]


def _kind_of_run(scan: SheetScan, row: int, column: int) -> str | None:
    """The table that a title above the run names. Under its own name, the first column may be the user's."""
    kind, title = scan.kind_above(row, column), scan.filled[row - 1].get(column)
    if kind or not isinstance(title, str) or (row - 1, column) in scan.header_cells:
        return kind
    named = kind_named(title)[0]
    return named if is_own_name(title) and named in schema.COLUMNS else None
