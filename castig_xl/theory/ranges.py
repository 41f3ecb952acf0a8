"""Columns, lists of names and tables of parameters, as Python or a spreadsheet gives them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from castig_xl.errors import CastigError
from castig_xl.model.expression import FUNCTIONS
from castig_xl.reading import is_blank, text_of
from castig_xl.reading.matching import key_of, quoted

Given = Any  # a number, text such as "10 kN" or "3*L/4", a SymPy expression, or None for a blank
Parameters = Mapping[str, Given] | Sequence[Sequence[Given]] | None
Names = str | Sequence[Given]
Filled = dict[int, Given]  # cells by row, counted from 1

_NAME = re.compile(r"[^\W\d_]\w*")
_FIGURE = re.compile(r"[-+−]?[0.,]*[1-9][\d.,]*(e[-+]?\d+)?(\s+\S+|%)?", re.IGNORECASE)
_CAPTION = re.compile(
    r"(force|load|torque|flexibilit(y|ie)|elongation|extension|stress|strain|width|height|total|sum)(e?s)?",
    re.IGNORECASE,
)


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
    first = max(columns, key=lambda label: len(columns[label]))
    count = len(columns[first])
    shared = {label for label, cells in columns.items() if one_for_all and len(cells) == 1 < count}
    own = {label: cells for label, cells in columns.items() if label not in shared}
    for label, cells in own.items():
        if len(cells) != count:
            raise CastigError(
                f"The columns differ in length: {first} has {count} rows and {label} has {len(cells)}. "
                "Select the same rows for each."
            )
    filled = [row for row in range(count) if not all(is_blank(cells[row]) for cells in own.values())]
    if not filled:
        raise CastigError(f"{first}: every row is blank. Select the cells that hold the values.")
    refuse_captions({label: {row + 1: cells[row] for row in filled} for label, cells in own.items()})
    columns |= {label: columns[label] * count for label in shared}
    for label in required:
        for row in filled:
            if is_blank(columns[label][row]):
                raise CastigError(
                    f"{label}, row {row + 1}: the cell is blank in a filled row. Type a value, or 0."
                )
    return [{row + 1: cells[row] for row in filled} for cells in columns.values()]


def refuse_captions(columns: Mapping[str, Filled]) -> None:
    """A header or a total that was caught in the range would be read as symbols, and give a wrong formula."""
    texts = {
        (label, row): str(cell).strip()
        for label, cells in columns.items()
        for row, cell in cells.items()
        if not is_blank(cell)
    }
    top = min((row for _, row in texts), default=0)
    heads = {label: _NAME.match(text.lstrip("∂")) for (label, row), text in texts.items() if row == top}
    suspects = [place for place, text in texts.items() if _CAPTION.fullmatch(text)]
    if all(heads.values()):
        # A name over figures is a header, unless the rows below use it too.
        below = {place: text for place, text in texts.items() if place[1] > top}
        used = {name for text in below.values() for name in _NAME.findall(text)}
        figured = {label for (label, _), text in below.items() if _FIGURE.fullmatch(text)}
        lone = [label for label, name in heads.items() if name and name[0] not in used and label in figured]
        suspects += [(label, top) for label in lone]
    for label, row in suspects:
        if isinstance(text := columns[label][row], str):
            raise CastigError(
                f"{label}, row {row}: {quoted(text)} looks like a header or a caption. Select the values "
                "alone. If it is a symbol, put 1* before it."
            )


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
        if all(map(is_blank, row)) or key_of(str(row[0])) in ("parameters", "symbol"):
            continue
        if not all(map(is_blank, row[3:])):
            raise CastigError("parameters: the range is too wide. Give a row each of symbol, value and unit.")
        first, value, unit = (*row, None, None)[:3]
        if (name := name_of("parameters", first)) in found:
            raise CastigError(f"parameters: {name} is listed twice. Keep one of its rows.")
        with blamed_on(f"parameter {name}"):
            found[name] = value, text_of(unit)
    return found


def is_rigid(cell: Given) -> bool:
    return str(cell).strip().casefold() == "rigid"
