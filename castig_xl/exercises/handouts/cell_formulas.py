"""Students' formulas that were saved without a result, or that are closed forms typed after =."""

import io
import re
import warnings
from collections.abc import Sequence

from castig_xl.errors import CastigError
from castig_xl.reading import BadCell, Cell, Sheet, is_blank, parse_expression, read_quantity
from castig_xl.reading.cells import is_number
from castig_xl.reading.input_limits import EXPRESSION_DEPTH, EXPRESSION_LENGTH
from castig_xl.reading.values.quantities import finite

_MOST_ROWS, _MOST_COLUMNS, _MOST_CELLS = 1000, 80, 20_000
_CELL = r"\$?([A-Z]{1,2})\$?([1-9]\d{0,3})"
_REFERENCE = re.compile(rf"(?<![\w.])(?:'([^']+)'!|(\w+)!)?{_CELL}(?::{_CELL})?(?![\w(])")
_SUM = re.compile(r"SUM\(([^()]*)\)")
# In a spreadsheet -2^2 is 4, and 2^3^2 is 64.
_NOT_AS_IN_ALGEBRA = re.compile(r"(?:^|[(*/^+-])-(?:[\w.$]+|\([^()]*\))\^|\^[\w.$]+\^|LOG\(|\d,\d")


class Formulas:
    """Works out arithmetic, SUM and the usual functions. Nothing is run as code."""

    def __init__(self, data: bytes, sheets: Sequence[Sheet]) -> None:
        self._data, self._sheets = data, {sheet.name: sheet for sheet in sheets}
        self._texts: dict[str, list[tuple[Cell, ...]]] = {}
        self._values: dict[tuple[str, int, int], float] = {}
        self._cells_left = _MOST_CELLS

    def result(self, sheet: str, row: int, column: int, depth: int = 0) -> str:
        """A number or a closed form, as text."""
        formula = self._formula(sheet, row, column)
        if len(formula) > EXPRESSION_LENGTH or depth > EXPRESSION_DEPTH:
            raise CastigError("the formula is too long, or refers to itself.")
        if not _REFERENCE.search(formula) and "SUM(" not in formula and parse_expression(formula).symbols:
            return formula
        if _NOT_AS_IN_ALGEBRA.search(_SUM.sub("0", formula.replace(" ", ""))):
            raise CastigError("only a spreadsheet can work this formula out.")

        def added(match: re.Match[str], ranges: bool = False) -> str:
            if match[5] and not ranges:
                raise CastigError("only a spreadsheet can work this formula out.")
            rows = range(int(match[4]) - 1, int(match[6] or match[4]))
            columns = range(_column(match[3]), _column(match[5] or match[3]) + 1)
            name = match[1] or match[2] or sheet
            return f"[{sum(self._value(name, r, c, depth, ranges) for r in rows for c in columns):.15e}]"

        def summed(match: re.Match[str]) -> str:
            return f"[{_REFERENCE.sub(lambda found: added(found, True), match[1]).replace(',', '+')}]"

        expression = parse_expression(_REFERENCE.sub(added, _SUM.sub(summed, formula)))
        if expression.symbols:
            raise CastigError("only a spreadsheet can work this formula out.")
        return f"{finite(expression, formula):.15g}"

    def _value(self, name: str, row: int, column: int, depth: int, skips_text: bool) -> float:
        self._cells_left -= 1
        if name not in self._sheets or self._cells_left < 0:
            raise CastigError("the formula refers to too many cells, or to a sheet that is not there.")
        cell = self._sheets[name].cell(row, column)
        if isinstance(cell, BadCell):
            if (name, row, column) not in self._values:
                self._values[name, row, column] = _number(self.result(name, row, column, depth + 1))
            return self._values[name, row, column]
        return 0.0 if is_blank(cell) or (skips_text and not is_number(cell)) else _number(cell)

    def _formula(self, name: str, row: int, column: int) -> str:
        if name not in self._texts:
            self._texts[name] = self._read(name)
        rows = self._texts[name]
        text = rows[row][column] if row < len(rows) and column < len(rows[row]) else None
        if not (isinstance(text, str) and text.startswith("=")):
            raise CastigError("the cell has no formula that can be read.")
        return text[1:]

    def _read(self, name: str) -> list[tuple[Cell, ...]]:
        import openpyxl

        try:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(self._data), read_only=True)
                return list(book[name].iter_rows(1, _MOST_ROWS, 1, _MOST_COLUMNS, values_only=True))
        except Exception:  # openpyxl has no one error for a file that is not its kind
            return []


def _column(letters: str) -> int:
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(letters))) - 1


def _number(cell: Cell) -> float:
    quantity = read_quantity(cell)
    if quantity.unit or quantity.value.symbols:
        raise CastigError("the formula refers to a cell that is not a number.")
    return finite(quantity.value, cell)
