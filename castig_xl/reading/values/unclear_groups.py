"""Text such as 1.500 where the numbers around it leave open whether its mark groups digits.

A spreadsheet leaves a number as text when it was written for other settings, so the text's mark need not
be the user's own. `numerals` gives each mark its usual reading, and here the column may speak against that.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from castig_xl.reading.cells import Cell, Sheet, is_number, tidy
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import ONE_GROUP, decimal_mark, plain_signs
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.units import unit_or_none

_ONE_GROUP_ALONE = re.compile(rf"([-+(]?) ?({ONE_GROUP.pattern})\)? ?(\S*)")
_MARK_AND_GROUP = re.compile(r"[.,]\d{3}(?!\d)")
_HUNDREDS = re.compile(r"\s*[-+−]?[1-9]\d\d\s*")
# Commas or semicolons between the cells of a file tell of its decimal mark. Tabs do not.
_SILENT_DELIMITERS = ("", "\t")
# Thousands are ruled out if they would be this many times the largest number in the column.
_OUT_OF_SCALE = 100
# A number that is this many times the decimal reading is nearer to the thousands.
_MIDWAY = 1000**0.5


def refuse_unclear_groups(tables: Iterable[InputTable], problems: ProblemLog) -> None:
    @cache
    def mark_of(sheet: Sheet) -> str:
        return decimal_mark(set(sheet.value_texts()))

    for table in tables:
        if table.sheet.delimiter not in _SILENT_DELIMITERS:
            continue
        for name, cells in table.columns.items():
            if not table.holds_quantities(name) or not (suspects := _suspects(cells, table.units.get(name))):
                continue
            column = _Column(table, cells, mark_of(table.sheet))
            unclear = {cell: found for cell, found in suspects.items() if column.leaves_open(found)}
            for row, cell in enumerate(cells if unclear else ()):
                if cell in unclear:
                    problems.error(_two_readings(unclear[cell]), table.place(row, name))


def _suspects(cells: list[Cell], header_unit: str | None) -> dict[str, re.Match[str]]:
    """The texts that are such a number, bare or in the header's unit."""
    with suppress(TypeError, OverflowError):
        sum(filter(None, cells))  # the quickest proof that there is no text
        return {}
    texts = filter(str.__instancecheck__, set(cells))
    found = (
        (text, _ONE_GROUP_ALONE.fullmatch(plain_signs(tidy(text))))
        for text in filter(_MARK_AND_GROUP.search, texts)
    )
    own = unit_or_none(header_unit) if header_unit else None
    return {
        text: match
        for text, match in found
        if match and (not match[3] or (own and unit_or_none(match[3]) == own))
    }


class _Column:
    """`mark` is the decimal mark that the texts on its sheet show, if any."""

    def __init__(self, table: InputTable, cells: list[Cell], mark: str) -> None:
        self.mark, self.is_pasted = mark, bool(table.sheet.delimiter)
        sizes = [abs(cell) for cell in cells if is_number(cell)]
        self.has_numbers = bool(sizes)
        # Parameters are of all kinds, so that the size of one says nothing of another.
        is_of_one_kind = table.title != "Parameters"
        self.largest = max(sizes, default=0) if is_of_one_kind else 0
        texts = filter(str.__instancecheck__, cells)
        self.has_hundreds = is_of_one_kind and any(map(_HUNDREDS.fullmatch, texts))

    def leaves_open(self, number: re.Match[str]) -> bool:
        _, digits, unit = number.groups()
        decimal, is_round = float(digits.replace(",", ".")), digits.endswith("0")
        if "," in digits:
            # The sheet's mark settles it, and one that is not round is refused in any case.
            return not self.mark and is_round and 0 < self.largest < decimal * _MIDWAY
        if self.mark:
            return self.mark == "," and not self.is_pasted
        # It is text for the sake of its unit, and so most likely in the user's own notation.
        if unit:
            return is_round and self.largest > decimal * _MIDWAY
        if self.has_numbers:
            return not 0 < self.largest <= decimal * 1000 / _OUT_OF_SCALE
        # A format with three decimals would have shown 800 as 800.000.
        return is_round and self.has_hundreds


def _two_readings(number: re.Match[str]) -> str:
    sign, digits = "-" if number[1] in ("-", "(") else "", number[2]
    thousands, decimal = sign + re.sub("[.,]", "", digits), f"{sign}{float(digits.replace(',', '.')):g}"
    return (
        f"the text {quoted(number[0])} could be {thousands} or {decimal}. "
        f"Type {thousands}, or {sign}{digits}0 if the mark is a decimal one."
    )
