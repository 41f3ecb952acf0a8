"""Columns, lists of names and tables of parameters, as Python or a spreadsheet gives them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from castig_xl.errors import CastigError
from castig_xl.model.expression import FUNCTIONS
from castig_xl.reading import is_blank, text_of
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.vocabulary.hand_methods import CAPTION, PARAMETERS_HEADING_KEYS

Given = Any  # a number, text such as "10 kN" or "3*L/4", a SymPy expression, or None for a blank
Parameters = Mapping[str, Given] | Sequence[Sequence[Given]] | None
Names = str | Sequence[Given]
Filled = dict[int, Given]  # cells by row, counted from 1

_NAME = re.compile(r"[^\W\d_]\w*")
# A number other than zero, with or without a unit.
_FIGURE = re.compile(r"[-+−]?[0.,]*[1-9][\d.,]*(e[-+]?\d+)?(\s+\S+|%)?", re.IGNORECASE)


@contextmanager
def blamed_on(label: str) -> Iterator[None]:
    try:
        yield
    except CastigError as error:
        raise type(error)(f"{label}: {error}") from None


def is_range(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str)


def rows_of(given: Any) -> list[list[Given]]:
    """A rectangle. A lone value is one cell, and a flat list is a column."""
    rows = [list(row) if is_range(row) else [row] for row in (given if is_range(given) else [given])]
    width = max(map(len, rows), default=0)
    return [row + [None] * (width - len(row)) for row in rows]


def cells_of(label: str, given: Any) -> list[Given]:
    rows = rows_of(given)
    if len(rows) > 1 and len(rows[0]) > 1:
        raise CastigError(f"{label}: the range is {len(rows[0])} columns wide. Select one column.")
    return [cell for row in rows for cell in row]


def aligned(
    required: Mapping[str, Any], optional: Mapping[str, Any] | None = None, *, one_for_all: bool = False
) -> list[Filled]:
    """Each column, without the rows that are blank throughout. An optional one may have blanks.

    With `one_for_all`, a single cell serves every row.
    """
    columns = {label: cells_of(label, given) for label, given in {**required, **(optional or {})}.items()}
    count = max(map(len, columns.values()))
    shared = {label for label, cells in columns.items() if one_for_all and len(cells) == 1 < count}
    own = {label: cells for label, cells in columns.items() if label not in shared}
    rows = _filled_rows(own)
    for label in shared:
        columns[label] = columns[label] * count
    filled = {label: {row + 1: cells[row] for row in rows} for label, cells in columns.items()}
    refuse_captions({label: filled[label] for label in own})
    for label in required:
        _refuse_blanks(label, filled[label])
    return list(filled.values())


def _filled_rows(columns: Mapping[str, list[Given]]) -> list[int]:
    """Of columns that must be of one length, counted from 0."""
    longest = max(columns, key=lambda label: len(columns[label]))
    count = len(columns[longest])
    for label, cells in columns.items():
        if len(cells) != count:
            raise CastigError(
                f"The columns differ in length: {longest} has {count} rows and {label} has {len(cells)}. "
                "Select the same rows for each."
            )
    rows = [row for row in range(count) if not all(is_blank(cells[row]) for cells in columns.values())]
    if not rows:
        raise CastigError(f"{longest}: every row is blank. Select the cells that hold the values.")
    return rows


def _refuse_blanks(label: str, cells: Filled) -> None:
    for row, cell in cells.items():
        if is_blank(cell):
            raise CastigError(f"{label}, row {row}: the cell is blank in a filled row. Type a value, or 0.")


def refuse_captions(columns: Mapping[str, Filled]) -> None:
    """A header or a total that was caught in the range would be read as symbols, and give a wrong formula."""
    texts = {
        (label, row): str(cell).strip()
        for label, cells in columns.items()
        for row, cell in cells.items()
        if not is_blank(cell)
    }
    captions = [place for place, text in texts.items() if CAPTION.fullmatch(text)]
    for label, row in captions + _headers_among(texts):
        if isinstance(text := columns[label][row], str):
            raise CastigError(
                f"{label}, row {row}: {quoted(text)} looks like a header or a caption. Select the values "
                "alone. If it is a symbol, put 1* before it."
            )


def _headers_among(texts: Mapping[tuple[str, int], str]) -> list[tuple[str, int]]:
    """In a top row of names alone, a name over figures is a header, unless the rows below use it too."""
    top = min((row for _, row in texts), default=0)
    names_on_top: dict[str, str] = {}
    names_below: set[str] = set()
    with_figures: set[str] = set()
    for (label, row), text in texts.items():
        if row > top:
            names_below.update(_NAME.findall(text))
            if _FIGURE.fullmatch(text):
                with_figures.add(label)
        elif name := _NAME.match(text.lstrip("∂")):  # as in ∂F/∂Q
            names_on_top[label] = name[0]
        else:
            return []
    return [
        (label, top)
        for label, name in names_on_top.items()
        if label in with_figures and name not in names_below
    ]


def name_of(label: str, cell: Given) -> str:
    with blamed_on(label):
        name = text_of(cell)
    if not _NAME.fullmatch(name) or name in (*FUNCTIONS, "pi"):
        raise CastigError(f"{label}: {quoted(name)} is not a symbol. Use a name such as P, R1 or M_A.")
    return name


def names_of(label: str, given: Names | None) -> list[str]:
    """From "R1, R2" or from a range."""
    cells = (str(cell) for cell in cells_of(label, given) if not is_blank(cell))
    names = [name_of(label, word) for cell in cells for word in re.split(r"[,;\s]+", cell) if word]
    for position, name in enumerate(names):
        if name in names[:position]:
            raise CastigError(f"{label}: {name} is named twice. Name each once.")
    return names


def parameter_rows(parameters: Parameters) -> dict[str, tuple[Given, str]]:
    """Each symbol's value and unit. The title and header of a Parameters table may be in the range."""
    found: dict[str, tuple[Given, str]] = {}
    for row in rows_of(parameters.items() if isinstance(parameters, Mapping) else parameters):
        if all(map(is_blank, row)) or key_of(str(row[0])) in PARAMETERS_HEADING_KEYS:
            continue
        if not all(map(is_blank, row[3:])):
            raise CastigError("parameters: the range is too wide. Give a row each of symbol, value and unit.")
        first, value, unit = (*row, None, None)[:3]
        if (name := name_of("parameters", first)) in found:
            raise CastigError(f"parameters: {name} is listed twice. Keep one of its rows.")
        with blamed_on(f"parameter {name}"):
            found[name] = value, text_of(unit)
    return found
