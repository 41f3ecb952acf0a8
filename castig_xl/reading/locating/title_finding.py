"""Which cell is the title of a row of headers."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from castig_xl.reading.locating.blocks import RowCells, key_in, keys_in
from castig_xl.reading.locating.header_meanings import could_be, heads_properties
from castig_xl.reading.locating.inline_parameters import definition
from castig_xl.reading.locating.option_rows import options_begin
from castig_xl.reading.locating.rules import Rules, decide
from castig_xl.reading.locating.sheet_scan import SheetScan
from castig_xl.reading.locating.titles import Title, is_own_name, is_plain_title, kind_named, title_of
from castig_xl.reading.vocabulary.schema import KINDS

# Rows above the headers. A table's name may have notes and blank rows under it.
_HIGHEST_TITLE = 4
# Other text that far up is more likely a heading, or a note on the table before.
_HIGHEST_CAPTION = 2


class LineRole(Enum):
    TITLE = auto()
    # The title, unless a table's name stands higher up.
    CAPTION = auto()
    NOTE = auto()
    # Part of something else, above which the title cannot be.
    BARRIER = auto()


@dataclass(slots=True)
class LineAbove:
    """The cells of one row that stand over some headers. `title` is the first of the loose ones."""

    scan: SheetScan
    header_row: int
    header_left: int
    title: Title
    loose: RowCells
    is_alone: bool


def parameter_is_no_title(line: LineAbove) -> LineRole | None:
    """L = 6 m stands alone, as a title does, but under Parameters it is a row.

    Parameters
    symbol,value
    L = 6 m
    node,x
    A,L
    => Parameters(symbol, value) 1; Nodes(node, x) 1
    """
    title = line.title
    if not definition(title.text):
        return None
    above = [block for block in line.scan.blocks if block.left == title.column and block.row < title.row]
    return LineRole.BARRIER if above and above[-1].kind == "Parameters" else None


def name_of_a_table(line: LineAbove) -> LineRole | None:
    """A table's name or a synonym is the title, if it stands alone or beside one remark.

    Catalogue,from the maker
    section,A
    S1,5
    => Sections(name, A) 1
    """
    title = line.title
    if not title.plain or title.kind == "Exercise":
        return None
    if line.is_alone:
        return LineRole.TITLE
    if len(line.loose) != 2:
        return None
    _, remark = line.loose.values()
    # One word beside a synonym, as in "joint, type", is more likely a header.
    return LineRole.TITLE if " " in str(remark) or is_own_name(title.text) else None


def several_cells_end_the_search(line: LineAbove) -> LineRole | None:
    """They are a row of something else, unless they are one note between a title and its headers.

    Results,none yet
    node,Fy
    A,-5
    => Loads(node, Fy) 1
    """
    if line.is_alone:
        return None
    is_next_to_headers = line.title.row == line.header_row - 1
    if is_next_to_headers and line.scan.kind_above(line.header_row, line.header_left):
        return LineRole.NOTE
    return LineRole.BARRIER


def lone_text_is_a_caption(line: LineAbove) -> LineRole | None:
    """Any other text that stands alone, close above, may say what the block is or that it is the user's own.

    Reactions
    node,Fy
    A,5
    => nothing
    """
    return LineRole.CAPTION if line.header_row - line.title.row <= _HIGHEST_CAPTION else None


def title_above(
    scan: SheetScan, row: int, header: RowCells, role_of_line: Rules[LineAbove, LineRole]
) -> Title:
    """A table's name above the headers; else the nearest caption, or the name of their Excel table."""
    caption = Title()
    for line in _lines_above(scan, row, header):
        role = decide(role_of_line, line, otherwise=LineRole.NOTE)
        if role is LineRole.TITLE:
            return line.title
        if role is LineRole.BARRIER:
            break
        if role is LineRole.CAPTION and not caption.text:
            caption = line.title
    excel_name = title_of(scan.sheet.table_names.get((row, next(iter(header))), ""))
    return excel_name if excel_name.kind and not caption.kind else caption


def _lines_above(scan: SheetScan, row: int, header: RowCells) -> Iterator[LineAbove]:
    """Upwards, past blank rows, as far as a number or a row of another table."""
    left, right = next(iter(header)), next(reversed(header))
    for above in range(row - 1, max(row - 1 - _HIGHEST_TITLE, -1), -1):
        loose = _loose_but_not_headers(scan, above)
        columns = [column for column in scan.filled[above] if left <= column <= right]
        if not columns and _is_outdented(loose, scan.filled[row], left):
            columns = [left - 1]
        if not columns:
            continue
        over = {column: loose[column] for column in columns if column in loose}
        first, text = next(iter(over.items()), (left, None))
        if not isinstance(text, str):
            return
        title = title_of(text, above, first)
        has_company = len(columns) > 1 or _runs_on_beyond(loose, first, right)
        # A table's name may touch its neighbours, where other text would be part of them.
        is_alone = len(over) == 1 and (title.plain or not has_company)
        yield LineAbove(scan, row, left, title, over, is_alone)


def _loose_but_not_headers(scan: SheetScan, row: int) -> RowCells:
    return {
        column: cell for column, cell in scan.loose(row).items() if (row, column) not in scan.header_cells
    }


def _runs_on_beyond(loose: RowCells, first: int, right: int) -> bool:
    """Whether the first cell over some headers touches one that is not over them."""
    return first - 1 in loose or (first + 1 in loose and first >= right)


def _is_outdented(loose: RowCells, header_row: RowCells, left: int) -> bool:
    """Whether a lone cell stands one column to the left of the headers, as over an indented table."""
    return left - 1 in loose and left - 1 not in header_row and left - 2 not in loose


def is_sure_title(scan: SheetScan, row: int, run: RowCells) -> bool:
    """Whether a run is a table's own name, standing alone. Exercise may have its subject beside it."""
    column, text = next(iter(run.items()))
    if len(run) > 2 or not isinstance(text, str) or not is_own_name(text):
        return False
    kind, _ = kind_named(text)
    above = scan.filled[row - 1]
    if kind == "Options":
        return any(options_begin(scan.sheet, row + 1, left) for left in (column, column + 1))
    if len(run) == 1:
        # Under another title, Nodes and Members are headers.
        return not (kind in ("Nodes", "Members") and is_plain_title(above.get(column)))
    return kind == "Exercise" and (row - 1, column) not in scan.header_cells and column not in above


def rows_for_headers(scan: SheetScan, row: int, column: int) -> Iterator[int]:
    """The rows under a title in which its headers may be: down to the first that has a second cell."""
    for below in range(row + 1, min(row + 1 + _HIGHEST_TITLE, len(scan.sheet.rows))):
        yield below
        if column + 1 in scan.filled[below]:
            return


def rows_only_a_title_finds(scan: SheetScan, row: int, run: RowCells) -> Iterator[int]:
    """Under any synonym of a title, the headers of a table that has none in the quick search."""
    column, text = next(iter(run.items()))
    headers = {at: cell for at, cell in scan.filled[row + 1].items() if at >= column}
    if len(run) == 1 and heads_properties(key_in(text), keys_in(headers)):
        yield row + 1
    if len(run) > 1 or not is_plain_title(text):
        return
    kind, _ = kind_named(text)
    if kind is None or not KINDS[kind].needs_its_title:
        return
    for below in rows_for_headers(scan, row, column):
        if could_be(kind, keys_in(scan.filled[below])):
            yield below
