"""What to say of a header that is not a column of its table."""

import re

from castig_xl.errors import CastigError, Place
from castig_xl.reading.cells import Cell, check_cell, is_blank
from castig_xl.reading.locating.directed_loads import size_letter
from castig_xl.reading.locating.header_rows import near_column
from castig_xl.reading.locating.support_flags import is_held
from castig_xl.reading.matching import quoted, suggestion
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary import schema

_REVERSED_SENSE = re.compile(r"(?i)\s*(?:down|left|cw\b|clockwise|[-−↓←]\s*[xyz]\b|[↓←])")
# Loads typed into another table must not pass for a column of the user's own.
_MISPLACED_LOADS = {
    "Nodes": schema.FORCES,
    "Members": (*schema.INTENSITIES[:3], *schema.STRAINS),
    "Supports": schema.MOVEMENTS,
}


def judge_header(
    table: InputTable, position: int, header: Cell, key: str, bottom: int, problems: ProblemLog
) -> str | None:
    """Report a header that is not known, and give the column that it probably meant."""
    title = table.title
    place = Place(title, table.sheet.name, table.header_row, position)
    try:
        check_cell(header)
    except CastigError as error:
        problems.error(str(error), place)
        return None
    if key == "#" or key in schema.NOTE_KEYS or key in schema.NAME_KEYS or key in schema.COLUMNS[title]:
        return None
    cells = table.sheet.column(position, table.header_row + 1, bottom)
    own = "begin the header with # if the column is your own"
    load = schema.COLUMNS["Loads"].get(key)
    near = near_column(title, key)
    if title == "Loads" and (letter := size_letter(header)) and not all(map(is_blank, cells)):
        problems.error(_without_direction(str(header), letter, "member" in table.positions), place)
    elif load in _MISPLACED_LOADS.get(title, ()) and not all(map(is_blank, cells)):
        problems.error(f"{quoted(header)} is a load, and belongs in Loads. Move it there, or {own}.", place)
    elif near and title == "Supports" and re.fullmatch("[udtr][xyz]", key):
        problems.error(
            f"{quoted(header)} is not read here. Give the held directions under type alone, as in x y rz, "
            f"and a settlement in Loads; or {own}.",
            place,
        )
    elif title == "Supports" and _lacks_flags(table) and any(map(is_held, cells)):
        problems.error(
            f"{quoted(header)} holds flags, but names no direction. Head them ux, uy and rz, or {own}.", place
        )
    elif near:
        problems.error(
            f"{quoted(header)} is not a column of {title}. Did you mean {quoted(near)}? If not, {own}.", place
        )
    elif title == "Loads" and (
        holds_numbers(cells) or (_is_like_a_load(key) and not all(map(is_blank, cells)))
    ):
        hint = suggestion(str(header), sorted(schema.LOAD_COLUMNS)) if len(key) > 1 else ""
        problems.error(
            f"{quoted(header)} heads values but is not a column of Loads.{hint} "
            f"Use a load such as Fy, Mz or wy, or {own}.",
            place,
        )
    elif title == "Loads" and key in schema.SENSE_KEYS and any(map(_REVERSED_SENSE.match, map(str, cells))):
        problems.error(
            f"{quoted(header)} is not a column of Loads: a load's sign gives its sense, with y up. "
            "Check the signs, and then begin this header with #.",
            place,
        )
    else:
        table.ignored.append(str(header))
        problems.warn(
            f"the column {quoted(header)} is not known and was not read. To silence this, {own}.", place
        )
    return near


def _without_direction(header: str, letter: str, on_members: bool) -> str:
    unit = schema.split_header(header)[1]
    letter = letter if on_members else "F"
    up, right = (quoted(f"{letter}{axis} [{unit}]" if unit else letter + axis) for axis in "yx")
    return (
        f"{quoted(header)} does not say which way the load acts. Head the column {up} and type downward "
        f"loads as negative, or {right} for loads to the right. "
        "If the column is no load, begin its header with #."
    )


def _is_like_a_load(key: str) -> bool:
    """Such a header, as H or V, may have nothing but symbols under it."""
    return len(key) <= 2 or key == "settlement"


def _lacks_flags(table: InputTable) -> bool:
    """Whether the supports are given by flags, with no column for x or for y."""
    given = table.positions.keys() & {"x", "y", "rz"}
    return bool(given) and not given >= {"x", "y"}
