"""Reading a worksheet that a student has filled in."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from castig_xl.errors import CastigError, Place, Problem
from castig_xl.exercises.handouts.cell_formulas import Formulas
from castig_xl.exercises.handouts.hidden_record import HEAD, NAME, ROW, Record, read_record
from castig_xl.reading import BadCell, Cell, Sheet, is_blank, read_bytes, text_of
from castig_xl.reading.cells import tidy
from castig_xl.reading.input_limits import EXPRESSION_LENGTH
from castig_xl.reading.matching import key_of, quoted

MOST_ROWS = 5000
_TAG_COLUMNS, _DATA_COLUMNS = 20, 60
_LONGEST_NAME = 200
BAD_ENTRY = "#ERROR!"


@dataclass(frozen=True)
class Filled:
    """`entries` has "" for a step left blank, and nothing for one whose row is gone.

    `notices` are about cells that hold nothing to read. `rows` are the sheet's visible cells.
    """

    record: Record
    student: str
    entries: dict[str, str]
    notices: tuple[str, ...] = ()
    rows: Sequence[Sequence[Cell]] = field(default=(), repr=False)

    @property
    def reference(self) -> str:
        return self.record.reference


def read_filled(data: bytes, filename: str) -> Filled:
    """From .xlsx, .ods, .xls or CSV. Rows and columns may have been added."""
    sheets = read_bytes(data, filename)
    found = []
    for sheet in sheets:
        first_columns = (row[:_TAG_COLUMNS] for row in sheet.rows[:MOST_ROWS])
        texts = (tidy(cell) for cell in chain.from_iterable(first_columns) if isinstance(cell, str))
        if record := read_record(texts):
            found.append(_filled(sheet, record, Formulas(data, sheets)))
    if not found:
        raise CastigError(
            f"{filename} is not a worksheet from `castig worksheet`, or its hidden first column is gone. "
            "Copy the entries into the worksheet as issued."
        )
    begun = [filled for filled in found if _own_entries(filled)] or found[:1]
    if any(_own_entries(filled) != _own_entries(begun[0]) for filled in begun):
        raise CastigError(
            f"{filename} has the worksheet filled in on more than one sheet. Delete all but one."
        )
    return begun[0]


def _own_entries(filled: Filled) -> dict[str, str]:
    return {name: text for name, text in filled.entries.items() if text}


def _filled(sheet: Sheet, record: Record, formulas: Formulas) -> Filled:
    entries: dict[str, str] = {}
    notices, name, visible = [], "", []
    positions: list[int] = []
    for row, cells in enumerate(sheet.rows[:MOST_ROWS]):
        column, tag = next(_tags(cells), (-1, ""))
        visible.append([cell for cell in cells[column + 1 : _DATA_COLUMNS] if not is_blank(cell)])
        place = Place(sheet=sheet.name, row=row)
        if tag == NAME:
            name = _typed_name(sheet, row, column)
        elif tag.startswith(HEAD):
            positions = _positions(_listed(tag, HEAD, place), cells, column, place)
        elif tag.startswith(ROW):
            for identifier, position in _steps_in_row(tag, positions, place):
                try:
                    text = _entry_text(sheet, row, position, formulas)
                except CastigError as error:
                    text = BAD_ENTRY
                    notices.append(str(Problem(str(error), Place("", sheet.name, row, position))))
                entries[identifier] = text or entries.get(identifier) or ""
    if not entries:
        raise CastigError("Its tables, or its hidden first column, are gone. Use the worksheet as issued.")
    if record.student and name and not _words(name) & _words(record.student):
        notices.append(f"It was issued to {quoted(record.student)}, but has the name {quoted(name)} on it.")
    return Filled(record, record.student or name, entries, tuple(notices), visible)


def _words(name: str) -> set[str]:
    return set(map(_letters, name.split())) - {""} or {name}


def _typed_name(sheet: Sheet, row: int, tag_column: int) -> str:
    """Beside the word Name, or where that word was."""
    labels = (k for k, cell in enumerate(sheet.rows[row]) if key_of(str(cell)) == "name")
    column = next(labels, tag_column + 1) + 1
    cell = sheet.cell(row, column)
    return "" if is_blank(cell) or column == tag_column else tidy(str(cell))[:_LONGEST_NAME]


def _steps_in_row(tag: str, positions: Sequence[int], place: Place) -> list[tuple[str, int]]:
    """The id and the column of each."""
    identifiers = _listed(tag, ROW, place)
    if len(identifiers) != len(positions):
        raise CastigError("this row has lost its table's header. Restore the header row.", place)
    return [(name, column) for name, column in zip(identifiers, positions, strict=True) if name]


def _tags(cells: Sequence[Cell]) -> Iterator[tuple[int, str]]:
    texts = (
        (column, tidy(cell)) for column, cell in enumerate(cells[:_TAG_COLUMNS]) if isinstance(cell, str)
    )
    return ((column, text) for column, text in texts if text.startswith("castig "))


def _listed(tag: str, prefix: str, place: Place) -> list[str]:
    try:
        names = json.loads(tag[len(prefix) :])
    except (ValueError, RecursionError):
        names = None
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise CastigError(
            "the hidden first column is damaged. Copy the entries into a fresh worksheet.", place
        )
    return names


def _positions(headers: list[str], cells: Sequence[Cell], after: int, place: Place) -> list[int]:
    positions = []
    for header in headers:
        found = (k for k in range(after + 1, len(cells)) if _letters(str(cells[k])) == _letters(header))
        if (after := next(found, -1)) < 0:
            raise CastigError(f"the header {quoted(header)} is gone. Type it again above its column.", place)
        positions.append(after)
    return positions


def _letters(header: str) -> str:
    """A CSV file in a Windows code page has lost the ∂ of ∂N/∂Q."""
    return key_of(header.encode("ascii", "ignore").decode())


def _entry_text(sheet: Sheet, row: int, column: int, formulas: Formulas) -> str:
    cell = sheet.cell(row, column)
    if isinstance(cell, BadCell):
        try:
            return formulas.result(sheet.name, row, column)
        except CastigError:
            raise CastigError(cell.cause) from None
    if isinstance(cell, str):
        return "" if is_blank(cell) else cell[: EXPRESSION_LENGTH + 1]
    return text_of(cell)
