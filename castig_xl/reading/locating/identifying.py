"""Which table a row of headers begins, if any.

Each rule says whether the cells are headers, and if so gives their block its kind.
"""

from dataclasses import dataclass
from itertools import compress

from castig_xl.reading.locating.blocks import Block, are_words, keys_in
from castig_xl.reading.locating.header_meanings import could_be, known_by_headers
from castig_xl.reading.locating.inline_parameters import definition
from castig_xl.reading.locating.option_rows import (
    are_option_headers,
    give_option_headers,
    is_option,
    options_begin,
)
from castig_xl.reading.locating.property_tables import may_hold_properties
from castig_xl.reading.locating.sheet_scan import SheetScan
from castig_xl.reading.locating.support_flags import flagged_directions, is_held
from castig_xl.reading.locating.title_finding import is_sure_title
from castig_xl.reading.locating.titles import Title
from castig_xl.reading.table import holds_numbers
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.other_headers import NAME_KEYS, PLAIN_LOAD_KEYS, STRUCTURE_KEYS, SURE_KEYS


@dataclass(slots=True)
class PossibleHeaders:
    """A run of cells with its title, as a block whose kind is yet to be found."""

    scan: SheetScan
    block: Block

    @property
    def are_words(self) -> bool:
        return are_words(self.block.header.values())

    @property
    def kind_by_headers(self) -> str | None:
        return known_by_headers(self.block.keys) if self.are_words else None

    @property
    def are_under_own_name(self) -> bool:
        title = self.block.title
        return title.row >= 0 and is_sure_title(self.scan, title.row, {title.column: title.text})

    @property
    def are_set_apart(self) -> bool:
        """By a title or a blank cell above."""
        block = self.block
        return bool(block.title.text) or block.left not in self.scan.filled[block.row - 1]

    def accept_as(self, kind: str | None, titled: bool) -> bool:
        self.block.kind, self.block.titled = kind, titled
        return True


def row_under_headers_is_none(headers: PossibleHeaders) -> bool | None:
    """The row next to a table's headers never begins another table.

    node,x
    node,type
    => Nodes(node, x) 1
    """
    block = headers.block
    is_under_headers = (block.row - 1, block.left) in headers.scan.header_cells
    return False if is_under_headers and not block.title.text else None


def options_are_known_by_their_rows(headers: PossibleHeaders) -> bool | None:
    """Options needs its title and an option, or else its two headers. Any other block is the user's own.

    Options
    accept,tie,unused
    => Options(option, value) 1
    """
    block = headers.block
    sheet, row, left = block.sheet, block.row, block.left
    has_title = block.title.kind == "Options"
    if are_option_headers(sheet, row, left):
        # Under Parameters, any two columns of words and values are more parameters.
        above = [other.kind for other in headers.scan.blocks if other.overlaps(block)]
        is_options = above[-1:] != ["Parameters"] or options_begin(sheet, row + 1, left)
    elif has_title and headers.kind_by_headers is None:
        is_first_row = len(block.header) > 1 or is_option(sheet, row, left)
        is_options = is_first_row and options_begin(sheet, row, left)
    else:
        return False if headers.kind_by_headers == "Options" else None
    if is_options:
        give_option_headers(block)
        return headers.accept_as("Options", titled=True)
    return None if block.keys[0] in STRUCTURE_KEYS else False


def parameters_need_no_headers(headers: PossibleHeaders) -> bool | None:
    """Under Parameters, a symbol and its value are the first row, with the usual headers understood.

    Parameters
    L,6
    P,2
    => Parameters(symbol, value) 2
    """
    block = headers.block
    if block.title.kind != "Parameters" or not headers.are_under_own_name or not _is_parameter(block):
        return None
    block.header = {block.left: "symbol", block.left + 1: "value"}
    block.keys = keys_in(block.header)
    block.row -= 1
    return headers.accept_as("Parameters", titled=True)


def _is_parameter(block: Block) -> bool:
    if definition(block.header[block.left]):
        return True
    is_header = block.keys[0] in schema.COLUMNS["Parameters"] or block.keys[0] in NAME_KEYS
    return not is_header and holds_numbers([block.header.get(block.left + 1)])


def headers_fit_their_title(headers: PossibleHeaders) -> bool | None:
    """A title gives the table if the headers will do. One that only mentions it yields to other headers.

    Catalogue
    section,A
    S1,5
    => Sections(name, A) 1
    """
    title = headers.block.title
    if title.kind is None or title.kind not in schema.COLUMNS or not could_be(title.kind, headers.block.keys):
        return None
    # Beside P, a direction is the load's and no support's.
    are_directed = title.kind == "Loads" and not set(PLAIN_LOAD_KEYS).isdisjoint(headers.block.keys)
    fitting = (None, title.kind, "Supports") if are_directed else (None, title.kind)
    if title.plain or (headers.are_words and headers.kind_by_headers in fitting):
        return headers.accept_as(title.kind, titled=True)
    return None


def own_name_takes_any_headers(headers: PossibleHeaders) -> bool | None:
    """Under a table's own name, even misspelt headers are its headers, and are reported as such.

    Nodes
    nod,xx
    A,0
    => Nodes() 0; error "Did you mean "node""; error "Did you mean "x""
    """
    kind, keys = headers.block.title.kind, headers.block.keys
    if kind is None or kind not in schema.COLUMNS or not headers.are_under_own_name:
        return None
    # A lone text there is a note.
    if len(keys) > 1 or keys[0] in schema.COLUMNS[kind]:
        return headers.accept_as(kind, titled=True)
    return None


def unsure_words_amid_rows_are_none(headers: PossibleHeaders) -> bool | None:
    """With no title or gap above them, words such as bar and wy are more likely a member and its load.

    member,wy
    AB,-2
    bar,wy
    => Loads(member, wy) 2
    """
    return False if not headers.are_set_apart and SURE_KEYS.isdisjoint(headers.block.keys) else None


def properties_are_of_no_kind(headers: PossibleHeaders) -> bool | None:
    """A member with its properties is no load, though Iy is a letter away from Fy.

    from,to
    A,B

    element,Iy
    A-B,5
    => Members(from, to, Iy) 1
    """
    if headers.are_words and headers.are_set_apart and may_hold_properties(headers.block):
        return headers.accept_as(None, titled=False)
    return None


def flags_show_supports(headers: PossibleHeaders) -> bool | None:
    """Headers such as ux and uy are as often over results, so the first row must hold both directions.

    node,ux,uy
    A,1,1
    => Supports(node, type) 1
    """
    block = headers.block
    directions = flagged_directions(block.keys)
    columns = list(compress(block.header, directions))[:2]
    keys = list(compress(block.keys, directions))[:2]
    # x, y and Fx, Fy are other tables'.
    if len(columns) < 2 or not schema.HEADER_KEYS.isdisjoint(keys) or not headers.are_words:
        return None
    are_held = all(is_held(block.sheet.cell(block.row + 1, column)) for column in columns)
    if are_held and could_be("Supports", block.keys):
        return headers.accept_as("Supports", titled=False)
    return None


def headers_show_their_table(headers: PossibleHeaders) -> bool | None:
    """Without a title that fits, the table is the one that has the most of these headers.

    member,from,to,EI
    AB,A,B,5
    => Members(member, from, to, EI) 1
    """
    kind = headers.kind_by_headers
    return headers.accept_as(kind, titled=False) if kind else None


def other_table_about_the_structure(headers: PossibleHeaders) -> bool | None:
    """Unknown headers after node or member make a block of no kind, which ends the table above it.

    node,x
    A,0

    Paint
    node,colour
    A,red
    => Nodes(node, x) 1; warning "is not a table of the model"
    """
    keys = headers.block.keys
    if len(keys) > 1 and keys[0] in STRUCTURE_KEYS and headers.are_words and headers.are_set_apart:
        return headers.accept_as(None, titled=False)
    return None


def exercise_block(scan: SheetScan, row: int, left: int) -> Block:
    """It has no headers, so its title's row stands for them."""
    return Block(scan.sheet, row, {left: "key", left + 1: "value"}, Title(), "Exercise", titled=True)
