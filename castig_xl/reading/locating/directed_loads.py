"""Loads given as a size (P, w or M) and a direction, rewritten as Fy, wy, Mz and their like."""

import re
from collections.abc import Sequence
from contextlib import suppress

from castig_xl.errors import CastigError
from castig_xl.model.model import Direction
from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, MOMENT
from castig_xl.reading.cells import Cell, is_blank, is_number, text_of, tidy
from castig_xl.reading.locating.measures import cell_at
from castig_xl.reading.locating.structural_texts import parted_header
from castig_xl.reading.locating.support_flags import is_nothing
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import plain_signs
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary import layout_words, schema
from castig_xl.reading.vocabulary.declaring import any_of
from castig_xl.reading.vocabulary.header_text import split_header
from castig_xl.reading.vocabulary.other_headers import LOAD_SIZES, LOAD_TYPE_KEYS, SENSE_KEYS
from castig_xl.reading.vocabulary.units import unit_or_none
from castig_xl.reading.vocabulary.words import read_direction

# With a minus, or in an accountant's brackets.
_NEGATIVE = re.compile(r"-|\( ?[\d.,' ]+\)$")
_SENSE = re.compile(
    rf"(?i)\b(?:(?P<down>{layout_words.DOWN})|{layout_words.UP}){any_of(layout_words.SENSE_ENDINGS)}?\b"
)
_SIGN = re.compile(
    rf"(?i)(?P<positive>\b{layout_words.POSITIVE}\b|\+{layout_words.SIGN_ENDING}\b|\+(?=\W*$))"
    rf"|\b{layout_words.NEGATIVE}\b|[-−]{layout_words.SIGN_ENDING}\b"
)
# A sense and a sign whose starts are this many letters apart belong to different clauses.
_CLAUSE_LENGTH = 25
# A plus or minus that is not in an exponent or a unit.
_SUM = re.compile(rf"(?<![\d.][eE])(?<!\^)[-+](?!{any_of(layout_words.HYPHENATED_UNITS)}$)")
_DIRECTED_COLUMNS = frozenset([*schema.FORCES, *schema.INTENSITIES, *schema.END_INTENSITIES])


def size_letter(header: Cell) -> str | None:
    """F, w or M, for a header that names a load but not its direction."""
    key, unit_text = split_header(str(header))
    letter, unit = LOAD_SIZES.get(key), unit_or_none(unit_text, FORCE) if unit_text else None
    if letter in ("F", "w") and unit:
        return {FORCE: "F", FORCE_PER_LENGTH: "w"}.get(unit.dimension, letter)
    return letter


def with_sizes(headers: Sequence[Cell], keys: Sequence[str], names: Sequence[str | None]) -> list[str | None]:
    """The columns of Loads, with F, w, M and direction where the table has that form. M alone is Mz."""
    letters = [None if name else size_letter(header) for header, name in zip(headers, names, strict=True)]
    if not any(letters):
        return list(names)
    has_sense = not SENSE_KEYS.isdisjoint(keys)
    if not has_sense or not _DIRECTED_COLUMNS.isdisjoint(names) or not LOAD_TYPE_KEYS.isdisjoint(keys):
        return ["Mz" if letter == "M" else name for letter, name in zip(letters, names, strict=True)]
    senses = ["direction" if key in SENSE_KEYS else None for key in keys]
    return [name or letter or sense for name, letter, sense in zip(names, letters, senses, strict=True)]


def fold_directions(table: InputTable, problems: ProblemLog) -> None:
    """Put a column for each direction in place of the sizes."""
    directions = table.columns.pop("direction")
    for row, cell in enumerate(directions):
        if name := _undirected(table, row, cell):
            problems.error(
                f"a direction serves only P, w and M, and would not turn this row's {name}. Leave it blank: "
                "a movement has its sense in its sign, and self weight acts in -y.",
                table.place(row, "direction"),
            )
    for letter in "FwM":
        if letter in table.columns:
            _fold_sizes(table, letter, directions, problems)


def _fold_sizes(table: InputTable, letter: str, directions: list[Cell], problems: ProblemLog) -> None:
    unit = table.units.pop(letter, "")
    for row, size in enumerate(table.columns.pop(letter)):
        if is_blank(size):
            continue
        try:
            direction = read_direction(directions[row])
            name = _column(letter, direction)
            signed = size if direction.sign > 0 else _negated(size)
        except CastigError as error:
            problems.error(str(error), table.place(row, "direction"))
            continue
        if name not in table.columns:
            table.columns[name] = [None] * len(table)
            table.positions[name], table.headers[name] = table.positions[letter], name
            if unit:
                table.units[name] = unit
        table.columns[name][row] = signed


def _undirected(table: InputTable, row: int, cell: Cell) -> str | None:
    """A load in this row that acts otherwise than its direction says."""
    for name in (*schema.MOVEMENTS, "self weight"):
        if is_blank(cell) or name not in table.columns or is_blank(table.columns[name][row]):
            continue
        own = (
            (Direction(1, -1), Direction(1))
            if name == "self weight"
            else (Direction(schema.MOVEMENTS.index(name)),)
        )
        with suppress(CastigError):
            if read_direction(cell) in own or text_of(table.columns[name][row]) == "0":
                continue
        return name
    return None


def refuse_downward_positive(table: InputTable, title: str, problems: ProblemLog) -> None:
    """In a title or a note, the first sense goes with the first sign, if they are close."""
    if "direction" in table.positions:
        return
    for text in (title, *table.notes.values()):
        sense, sign = _SENSE.search(text), _SIGN.search(text)
        if not sense or not sign or abs(sense.start() - sign.start()) >= _CLAUSE_LENGTH:
            continue
        # Down is positive, or up is negative.
        if bool(sense["down"]) == bool(sign["positive"]):
            problems.error(
                f"the table says {quoted(text)}, but y is up. "
                "Make downward loads negative, and mend those words.",
                table.place(),
            )


def refuse_moments_without_axis(tables: list[InputTable], problems: ProblemLog) -> None:
    """For a space model."""
    for table in tables:
        if size_letter(header := table.headers.get("Mz")):
            problems.error(
                f"in a space model, {quoted(header)} needs an axis. Head the column Mx, My or Mz.",
                table.place(None, "Mz"),
            )


def refuse_point_torques(table: InputTable, problems: ProblemLog) -> None:
    """The column is taken out, since its unit and its rows would be refused for the wrong cause."""
    header = table.headers["torque"]
    is_on_a_node = any(
        not is_nothing(cell) and cell_at(table, row, "node") is not None
        for row, cell in enumerate(table.columns["torque"])
    )
    if is_on_a_node or (len(table) and parted_header(header)[1] == MOMENT):
        problems.error(
            f"{quoted(header)} is the column for a torque per length of a member. Type a torque at a point "
            "under Mx, or under My or Mz if it is about y or z.",
            table.place(None, "torque"),
        )
        del table.columns["torque"]


def _column(letter: str, direction: Direction) -> str:
    # A moment in z is one about z, but one that is down may mean anything.
    if letter == "M" and direction.axis < 2:
        raise CastigError("a moment is about an axis. Use cw, ccw, rx, ry or rz.")
    if letter != "M" and direction.axis > 2:
        raise CastigError("a force is along an axis. Use one such as down or x, and put a moment under M.")
    return letter + "xyz"[direction.axis % 3]


def _negated(size: Cell) -> Cell:
    text = plain_signs(tidy(size)).lstrip("+") if isinstance(size, str) else ""
    if size < 0 if is_number(size) else _NEGATIVE.match(text):
        raise CastigError(
            f"both the sign of {quoted(size)} and the direction reverse the load. "
            "Make the size positive, or give the direction as x, y or z."
        )
    if not isinstance(size, str) or text.startswith(("#", "=", "Err:")):
        return -size if is_number(size) else size
    return f"-({size})" if _SUM.search(text) else "-" + tidy(size).lstrip("+")
