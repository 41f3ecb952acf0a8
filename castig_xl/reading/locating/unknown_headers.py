"""What to say of a header that is not a column of its table. Each rule gives the words of an error."""

import re
from dataclasses import dataclass

from castig_xl.errors import CastigError, Place, Problem, listed
from castig_xl.reading.cells import Cell, check_cell, is_blank
from castig_xl.reading.locating.blocks import Block, key_in
from castig_xl.reading.locating.directed_loads import size_letter
from castig_xl.reading.locating.header_meanings import near_column
from castig_xl.reading.locating.load_axes import names_axes
from castig_xl.reading.locating.lookalike_columns import lookalike_positions
from castig_xl.reading.locating.remedies import TITLE_HINT, remedy
from castig_xl.reading.locating.rules import Rules, decide
from castig_xl.reading.locating.structural_texts import (
    form_of_load,
    is_structural_heading,
    parted_header,
)
from castig_xl.reading.locating.support_flags import is_held
from castig_xl.reading.matching import quoted, suggestion
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary import layout_words, other_headers, schema
from castig_xl.reading.vocabulary.declaring import any_of, beginning_with
from castig_xl.reading.vocabulary.header_text import split_header
from castig_xl.reading.vocabulary.structural_words import Topic

_NEGATIVE_SENSE = re.compile(
    rf"(?i)\s*(?:{beginning_with(layout_words.NEGATIVE_SENSES)}|{any_of(layout_words.NEGATIVE_ARROWS)}"
    r"|[-−]\s*[xyz]\b)"
)
# The loads that people type into each of the other tables.
_MISPLACED_LOADS = {
    "Members": ("wx", "wy", "wz", *schema.STRAINS),
    "Supports": schema.MOVEMENTS,
}
# A header this short, as H or V, may be a load with nothing but symbols under it.
_LONGEST_LOAD_SYMBOL = 2
_IF_OWN = "begin the header with # if the column is your own"


@dataclass(slots=True)
class UnknownHeader:
    table: InputTable
    text: str
    key: str
    # What stands under it, and the column of which it may be a misspelling.
    cells: list[Cell]
    near: str | None

    @property
    def heads_anything(self) -> bool:
        return not all(map(is_blank, self.cells))


def load_without_a_direction(header: UnknownHeader) -> str | None:
    """4 and -4 are both in use for a downward load.

    node,P
    A,4
    => Loads(node) 1; error "does not say which way"
    """
    end = other_headers.UNDIRECTED_ENDS.get(header.key)
    letter = size_letter(header.text) if end is None else "w"
    if header.table.title != "Loads" or not letter or not header.heads_anything:
        return None
    if end is not None and not header.near and not holds_numbers(header.cells):
        return None
    if "member" not in header.table.positions:
        letter, end = "F", ""
    unit = split_header(header.text)[1]
    names = (f"{letter}{axis}{end or ''}" for axis in "yx")
    up, right = (quoted(f"{name} [{unit}]" if unit else name) for name in names)
    return (
        f"{quoted(header.text)} does not say which way the load acts. Head the column {up} and type downward "
        f"loads as negative, or {right} for loads to the right. "
        "If the column is no load, begin its header with #."
    )


def load_in_another_table(header: UnknownHeader) -> str | None:
    """It must not pass for a column of the user's own.

    Members
    from,to,wy
    A,B,-5
    => Members(from, to) 1; error "belongs in Loads"
    """
    load = schema.COLUMNS["Loads"].get(header.key)
    if load in _MISPLACED_LOADS.get(header.table.title, ()) and header.heads_anything:
        return f"{quoted(header.text)} is a load, and belongs in Loads. Move it there, or {_IF_OWN}."
    return None


def movement_beside_support_types(header: UnknownHeader) -> str | None:
    """ux there is a flag or a settlement, and no misspelling of kx.

    node,type,ux
    A,roller,1
    => Supports(node, type) 1; error "is not read here"
    """
    if header.table.title == "Supports" and header.near and header.key in other_headers.MOVEMENT_KEYS:
        return (
            f"{quoted(header.text)} is not read here. Give the held directions under type alone, "
            f"as in x y rz, and a settlement in Loads; or {_IF_OWN}."
        )
    return None


def flags_without_a_direction(header: UnknownHeader) -> str | None:
    """Where the flags of x or of y are missing, an unknown column of flags is likely to be those.

    Supports
    node,ux,vertical
    A,1,1
    => Supports(node, type) 1; error "names no direction"
    """
    flagged = header.table.positions.keys() & {"x", "y", "rz"}
    lacks_flags = header.table.title == "Supports" and flagged and not flagged >= {"x", "y"}
    if lacks_flags and any(map(is_held, header.cells)):
        return (
            f"{quoted(header.text)} holds flags, but names no direction. "
            f"Head them ux, uy and rz, or {_IF_OWN}."
        )
    return None


def misspelt_header(header: UnknownHeader) -> str | None:
    """A header one typo away from a column is refused, so that the column is not lost.

    from,to,aera
    A,B,5
    => Members(from, to) 1; error "Did you mean "A""
    """
    if header.near is None:
        return None
    kind = header.table.title
    cause = f"{quoted(header.text)} is not a column of {kind}. Did you mean {quoted(header.near)}?"
    # To rename a column of flags is not enough, and to mark it as one's own would lose the hinges.
    if header.near == "hinge":
        cause += f" {remedy(Topic.HINGES)}."
    if is_structural_heading(parted_header(header.text)[0], kind):
        return f"{cause} Only if it is no part of the structure, begin the header with #."
    return f"{cause} If not, {_IF_OWN}."


def values_in_loads(header: UnknownHeader) -> str | None:
    """Any numbers there may be loads.

    node,Fy,wind
    A,-5,2
    => Loads(node, Fy) 1; error "heads values"
    """
    if header.table.title != "Loads":
        return None
    is_like_a_load = len(header.key) <= _LONGEST_LOAD_SYMBOL or header.key in other_headers.UNREAD_LOAD_KEYS
    if not holds_numbers(header.cells) and not (is_like_a_load and header.heads_anything):
        return None
    cause = f"{quoted(header.text)} heads values but is not a column of Loads."
    if names_axes(parted_header(header.text)[0]):
        return f"{cause} {remedy(Topic.AXES)}."
    if form_of_load(header.text):
        return f"{cause} {remedy(Topic.LOADS, texts=[header.text])}, or {_IF_OWN}."
    hint = suggestion(header.text, sorted(schema.LOAD_COLUMNS)) if len(header.key) > 1 else ""
    return f"{cause}{hint} Use a load such as Fy, Mz or wy, or {_IF_OWN}."


def sense_beside_signed_loads(header: UnknownHeader) -> str | None:
    """A word such as down would not turn a load that is given as Fy.

    node,Fy,direction
    A,5,down
    => Loads(node, Fy) 1; error "a load's sign gives its sense"
    """
    if not header.table.holds_signed_loads or header.key not in other_headers.SENSE_KEYS:
        return None
    if not any(_NEGATIVE_SENSE.match(str(cell)) for cell in header.cells):
        return None
    return (
        f"{quoted(header.text)} is not a column of Loads: a load's sign gives its sense, with y up. "
        "Check the signs, and then begin this header with #."
    )


def report_unknown_header(
    table: InputTable, block: Block, position: int, refusal: Rules[UnknownHeader, str], problems: ProblemLog
) -> str | None:
    """Refuse a header or note it as ignored, and give the column that it probably meant."""
    cell = block.header[position]
    key = key_in(cell)
    place = Place(table.title, table.sheet.name, table.header_row, position)
    try:
        check_cell(cell)
    except CastigError as error:
        problems.error(str(error), place)
        return None
    if position in lookalike_positions(block):
        table.ignored[position] = str(cell)
        return None
    if _is_left_out_on_purpose(table.title, key):
        return None
    cells = table.sheet.column(position, table.header_row + 1, block.bottom)
    header = UnknownHeader(table, str(cell), key, cells, near_column(table.title, key))
    if message := decide(refusal, header, otherwise=""):
        problems.error(message, place)
    else:
        table.ignored[position] = header.text
    return header.near


def refuse_as_mistaken(block: Block, faults: list[Problem], problems: ProblemLog) -> bool:
    """Several faults in the headers, under a title that is none of ours, show some other table."""
    if len(faults) < 2 or not block.title.text or block.title.plain or block.kind in ("Nodes", "Members"):
        return False
    headers = [quoted(block.header[at]) for fault in faults if (at := fault.place.column) is not None]
    problems.error(
        f"{quoted(block.title.text)} is not the title of a table. Its headers are most like those of "
        f"{block.kind}, which has no {listed(headers)}. {TITLE_HINT}",
        Place("", block.sheet.name, block.row, block.left),
    )
    return True


def _is_left_out_on_purpose(kind: str, key: str) -> bool:
    """The user's own column, notes, labels, or a synonym that has given way to another header."""
    return (
        key == "#"
        or key in other_headers.NOTE_KEYS
        or key in other_headers.NAME_KEYS
        or key in schema.COLUMNS[kind]
    )
