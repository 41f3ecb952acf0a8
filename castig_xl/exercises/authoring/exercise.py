"""An exercise: a worksheet with an Exercise table, and parameters to draw."""

import csv
import hashlib
import io
import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from pathlib import PurePath

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError
from castig_xl.exercises.authoring.draws import Parameter, decimal_text, read_ranges
from castig_xl.exercises.authoring.settings import (
    ExerciseSettings,
    is_typed_row,
    read_settings,
    setting_named,
    setting_rows,
)
from castig_xl.reading import Cell, InputTable, Sheet, find_tables, read_bytes, text_of
from castig_xl.reading.building.options import read_accepted
from castig_xl.reading.numerals import DIGITS, numeral_value
from castig_xl.reading.problem_log import ProblemLog

GIVEN_TABLES = ("Nodes", "Members", "Supports", "Loads", "Combinations")
NAME_COLUMNS = ("node", "member", "from", "to", "name", "case", "combination", "relative to", "type")
Rows = list[list[str]]


@dataclass(frozen=True)
class Exercise:
    """It may hold formulas for answers, so it is not for students' eyes."""

    source: bytes = field(repr=False)
    filename: str

    def __reduce__(self) -> tuple[object, ...]:
        return load_exercise, (self.source, self.filename)

    @property
    def name(self) -> str:
        return PurePath(self.filename).stem

    @property
    def title(self) -> str:
        return self.settings.title or self.name

    @property
    def topic(self) -> str:
        return self.settings.topic

    @cached_property
    def sheets(self) -> list[Sheet]:
        return read_bytes(self.source, self.filename)

    @cached_property
    def _tables(self) -> list[InputTable]:
        return find_tables(self.sheets)

    def tables(self, title: str) -> list[InputTable]:
        return [table for table in self._tables if table.title == title]

    @cached_property
    def settings(self) -> ExerciseSettings:
        return read_settings(self.tables("Exercise"))

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return read_ranges(self.tables("Parameters"))

    @cached_property
    def accepted(self) -> frozenset[Doubt]:
        """A word that is no doubt is refused when the model is read."""
        return read_accepted(self.tables("Options"), ProblemLog())

    @property
    def has_structure(self) -> bool:
        return bool(self.tables("Nodes") or self.tables("Members") or not self.settings.typed_steps)

    @cached_property
    def fingerprint(self) -> str:
        """The same however the file was saved, and whatever else is on its sheets."""
        return fingerprint_of(self.portable(with_formulas=True))

    def portable(self, with_formulas: bool = False) -> str:
        """The exercise as CSV, without the author's notes, results or (unless asked for) typed steps."""
        tolerance = ["tolerance", f"{100 * self.settings.tolerance:g}%"]
        settings = [
            tolerance if setting_named(key) == "tolerance" else [key, _setting_text(cell)]
            for key, cell, _ in setting_rows(self.tables("Exercise"))
            if with_formulas or not is_typed_row(key)
        ]
        blocks = [[["Exercise"], *settings]]
        if self.parameters:
            headers = ["symbol", "unit", "min", "max", "step", "choices", "value"]
            blocks.append([["Parameters"], headers, *map(_parameter_row, self.parameters)])
        for title in (*GIVEN_TABLES, "Redundants", "Find"):
            blocks += [[[title], *plain_rows(table)] for table in self.tables(title) if len(table)]
        if self.accepted:
            blocks.append([["Options"], ["option", "value"], *(["accept", d] for d in sorted(self.accepted))])
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(row for block in blocks for row in (*block, []))
        return text.getvalue()


@lru_cache(maxsize=128)
def load_exercise(source: bytes, filename: str) -> Exercise:
    """From the content of a file of any kind that the reader knows."""
    exercise = Exercise(source, filename)
    if not exercise.tables("Exercise"):
        raise CastigError(
            f"{filename} has no Exercise table. Type Exercise in a cell, and below it rows such as "
            "title and prompt, each with its text in the next cell."
        )
    _ = exercise.settings, exercise.parameters  # so that their faults are reported now
    return exercise


def fingerprint_of(portable: str) -> str:
    return hashlib.sha256(portable.encode(errors="replace")).hexdigest()[:16]


def plain_rows(table: InputTable) -> Rows:
    """A header row and the data, in one spelling. Blank columns are left out."""
    columns = []
    for name, cells in table.columns.items():
        texts = [text_of(cell) if name in NAME_COLUMNS else _value_text(cell, table) for cell in cells]
        unit = table.units.get(name) or (table.title_unit if name in ("x", "y", "z") else "")
        if any(texts):
            columns.append([f"{name} [{unit}]" if unit else name, *texts])
    return [list(row) for row in zip(*columns, strict=True)]


def _value_text(cell: Cell, table: InputTable) -> str:
    if not isinstance(cell, str):
        return text_of(cell)

    def plain(numeral: re.Match[str]) -> str:
        return decimal_text(numeral_value(numeral[0], table.sheet.decimal_for(cell)))

    return text_of(re.sub(rf"(?<![\w.])(?a:{DIGITS})(?:[eE][-+]?\d+)?", plain, cell))


def _setting_text(cell: Cell) -> str:
    return "\n".join(map(text_of, cell.splitlines())) if isinstance(cell, str) else text_of(cell)


def _parameter_row(parameter: Parameter) -> list[str]:
    last: Fraction = parameter.first + parameter.step * (parameter.count - 1)
    ends = [decimal_text(end) if parameter.count else "" for end in (parameter.first, last, parameter.step)]
    values = "; ".join(parameter.choices)
    return [parameter.symbol, parameter.unit, *ends, *([values, ""] if parameter.varies else ["", values])]
