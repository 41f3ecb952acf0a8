"""Noticing given data that a student has changed on their sheet."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from castig_xl.drawing.lettering import raised
from castig_xl.errors import CastigError
from castig_xl.exercises.authoring.exercise import GIVEN_TABLES, plain_rows
from castig_xl.exercises.handouts.filled_sheets import Filled
from castig_xl.exercises.handouts.measured_cells import measured_cell
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.variants import Variant
from castig_xl.reading import Cell, parse_number
from castig_xl.reading.cells import tidy
from castig_xl.reading.matching import key_of

Line = Sequence[str]  # what a notice calls a row of data, and then its cells
_RAISED_DIGITS = set(raised("0123456789"))


def changed_data(filled: Filled, drawn: Variant) -> list[str]:
    """The names of the rows of data that are no longer on the sheet as they were issued."""
    issued = filled.record.given if filled.record.given is not None else _as_the_author_typed(drawn)
    rows, missing = list(filled.rows), []
    # A row answers for one line only. The longest choose first, since a row of theirs may hold a shorter.
    for name, *cells in sorted(issued, key=len, reverse=True):
        if (found := next((k for k, row in enumerate(rows) if _holds(row, cells)), None)) is None:
            missing.append(name)
        else:
            del rows[found]
    return list(dict.fromkeys(missing))


def _as_the_author_typed(drawn: Variant) -> Iterator[Line]:
    """What a sheet shows if its record does not say: every parameter, and the tables as typed."""
    units = {parameter.symbol: parameter.unit for parameter in drawn.exercise.parameters}
    for name, value in instance_of(drawn.exercise, drawn.seed).values.items():
        yield [f"Data {name}", name, value, *filter(None, [units[name]])]
    for title in GIVEN_TABLES:
        for table in drawn.exercise.tables(title):
            for row in plain_rows(table)[1:]:
                yield [f"{title} {row[0]}".strip(), *filter(None, row)]


def _holds(row: Sequence[Cell], wanted: Sequence[str]) -> bool:
    """In order, though the student may have put columns of their own between."""
    rest = iter(row)
    return all(any(_is_same(cell, text) for cell in rest) for text in wanted)


def _is_same(cell: Cell, issued: str) -> bool:
    if cell == issued:
        return True
    if (measured := measured_cell(issued)) and _comparable(cell) == _comparable(measured.value):
        return True
    if issued.isascii():
        return _comparable(cell) == _comparable(issued)
    # Saved in a Windows code page, a sign such as ∂ or ⁶ has become some other character, or has gone.
    typed, issued = tidy(str(cell)), tidy(issued)
    if len(typed) != len(issued):
        return _in_ascii(typed) == _in_ascii(issued)
    return all(
        new == old or not (old.isascii() or {old, new} <= _RAISED_DIGITS)
        for new, old in zip(typed, issued, strict=True)
    )


def _in_ascii(text: str) -> str:
    return re.sub(r"[^!-~]", "", text)


@lru_cache(maxsize=4096)
def _comparable(cell: Cell) -> object:
    try:
        return (
            f"{float(parse_number(cell, ',' if ',' in cell else '') if isinstance(cell, str) else cell):.12g}"
        )
    except (CastigError, TypeError, OverflowError):
        text = str(cell)
        return key_of(text), re.findall("[-+/.]", text)
