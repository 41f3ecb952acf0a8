"""The tables of a variant's data: those that add to the prompt and the figure, and the figure in words."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from castig_xl.drawing.dimensions import places_every_node
from castig_xl.drawing.view import View
from castig_xl.exercises.authoring.exercise import GIVEN_TABLES, NAME_COLUMNS, plain_rows
from castig_xl.exercises.givens.values import DrawnValues
from castig_xl.exercises.instance import Instance
from castig_xl.exercises.showing import plain
from castig_xl.exercises.showing.wording import as_text, with_values
from castig_xl.model.model import Kind
from castig_xl.reading.vocabulary.schema import MOVEMENTS, SPRINGS
from castig_xl.working.table import Column, Table

_WORD_COLUMNS = {*NAME_COLUMNS, "section", "neglect", "hinge", "axes"}
_FOR_SIZING = {"group", "A min", "A max"}
# The columns that a figure shows in full, while a table has few enough rows for it to label them all.
_DRAWN = {
    "Supports": {"node", "type", *SPRINGS},
    "Loads": {"node", "member", "case", "at", "start", "end", "dT", "dT top", "dT bottom", "misfit"}
    | {*MOVEMENTS, *(load.format(axis) for load in ("F{}", "M{}", "w{}", "w{} end") for axis in "xyz")},
}
_MOST_DRAWN_ROWS = 12
_LONGEST_DRAWN = 24  # characters in a cell; the label of a longer one may be cut short
_LONGEST_NUMBER = 6  # characters; a spreadsheet would round a longer one to fit its cell
# Not the s of "tie's", the e of "e.g." or the m of "3 m".
_WORD = re.compile(r"(?<![\w'’])(?<!\d )(?<!\w\.)[^\W\d]\w*(?!\.?\w)")
_FAHRENHEIT = re.compile(r"(?:[°[ ]|deg)F\b")
_ALSO_ENGLISH = {"a", "A", "I"}


class _Typed(NamedTuple):
    """A column as its author typed it."""

    name: str
    unit: str
    cells: Sequence[str]


class GivenTables:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._values, exercise = instance, DrawnValues(instance), instance.exercise
        self._typed = [
            (title, list(_columns(plain_rows(table))))
            for title in GIVEN_TABLES
            for table in exercise.tables(title)
            if len(table)
        ]
        prompt = exercise.settings.prompt
        self._stated = {name for name in instance.values if with_values(prompt, {name: "0"}) != prompt}

    def needed(self, with_stated: bool = False) -> tuple[Table, ...]:
        """What neither the prompt nor the figure says.

        `with_stated` adds the quantities that the prompt names and gives, for formulas to refer to.
        """
        tables = [self._data(with_stated)]
        is_placed = bool(self._typed) and self._is_placed()
        for title, columns in self._typed:
            if title == "Members":
                tables.append(self._members(columns, is_placed))
            elif not (is_placed and self._is_drawn(title, columns)):
                tables.append(self._table(title, columns))
        return tuple(table for table in tables if table)

    def in_words(self) -> tuple[Table, ...]:
        """All that the figure shows."""
        return tuple(self._table(title, columns) for title, columns in self._typed if title != "Combinations")

    def _is_placed(self) -> bool:
        solution = self._instance.solution
        return solution is not None and places_every_node(View.of(solution))

    def _data(self, with_stated: bool) -> Table | None:
        named = self._words() & self._instance.values.keys()
        wanted = named | (self._instance.values.keys() - self._put_into_tables() - self._stated)
        if not with_stated:
            wanted -= self._stated
        rows = [
            [name, _number_or_text(shown.value), shown.unit or None]
            for name, shown in self._values.all().items()
            if name in wanted
        ]
        return Table.of("Data", [Column("Symbol"), Column("Value"), Column("Unit")], rows) if rows else None

    def _words(self) -> set[str]:
        """Those of the wording that may be symbols."""
        settings, solution = self._instance.exercise.settings, self._instance.solution
        ambiguous = _ALSO_ENGLISH | set(solution.model.nodes.names if solution else ())
        typed = "\n".join([settings.prompt, *(row.wording for row in settings.typed_steps)])
        wording = with_values(typed, dict.fromkeys(self._instance.values, "0"))
        found = set()
        for word in _WORD.finditer(wording):
            around = wording[max(word.start() - 2, 0) : word.end() + 2]
            if word[0] not in ambiguous or set(around) & set("=+*/^·${}"):
                found.add(word[0])
        formulas = (as_text(formula) for formula in re.findall(r"\$[^$]+\$", wording))
        return found.union(*(self._values.named_in(plain.as_keyed(formula)) for formula in formulas))

    def _put_into_tables(self) -> set[str]:
        """The parameters that the tables use, directly or through another."""
        columns = (column for _, table in self._typed for column in table if column.name not in _WORD_COLUMNS)
        found = self._values.named_in(" ".join(cell for column in columns for cell in column.cells))
        while more := self._values.named_in(" ".join(self._instance.values[name] for name in found)) - found:
            found |= more
        return found

    def _members(self, columns: Sequence[_Typed], is_placed: bool) -> Table | None:
        """Without the columns that are drawn, or that hold one quantity which the prompt gives."""
        assert self._instance.solution is not None
        model, names = self._instance.solution.model, {column.name for column in columns}
        is_labelled = is_placed and len(model.members.names) <= _MOST_DRAWN_ROWS
        drawn = {"member", "from", "to"} if is_labelled else set()
        if len(set(model.members.kind.tolist()) - {Kind.SPRING}) < 2:
            drawn.add("type")
        if is_labelled and not model.space:
            drawn |= {"k", "sweep"}
        said = self._stated | (self._words() - self._instance.values.keys())
        kept = {
            column.name
            for column in columns
            if column.name in _WORD_COLUMNS or len(set(column.cells)) > 1 or column.cells[0] not in said
        } - drawn
        naming = {"member"} if "member" in names else {"from", "to"}
        shown = [column for column in columns if column.name in kept | naming]
        return self._table("Members", shown) if kept else None

    def _is_drawn(self, title: str, columns: Sequence[_Typed]) -> bool:
        if title == "Nodes":
            return True
        rows = sum(len(table[0].cells) for other, table in self._typed if other == title)
        table = self._table(title, columns)
        cells = [str(cell) for row in table.rows for cell in row]
        # A figure gives temperatures in kelvins.
        in_fahrenheit = any(_FAHRENHEIT.search(text) for text in (*cells, *map(str, table.columns)))
        return (
            {column.name for column in columns} <= _DRAWN.get(title, set())
            and rows <= _MOST_DRAWN_ROWS
            and max(map(len, cells)) <= _LONGEST_DRAWN
            and not in_fahrenheit
        )

    def _table(self, title: str, columns: Sequence[_Typed]) -> Table:
        headers = [Column(column.name, plain.formula(column.unit)) for column in columns]
        return Table.of(title, headers, zip(*map(self._cells, columns), strict=True))

    def _cells(self, column: _Typed) -> list[float | str | None]:
        if column.name in _WORD_COLUMNS:
            return [text or None for text in column.cells]
        return [
            _number_or_text(str(self._values.cell(text, column.unit))) if text else None
            for text in column.cells
        ]


def _columns(rows: Iterable[Sequence[str]]) -> Iterator[_Typed]:
    for header, *cells in zip(*rows, strict=True):
        name, _, unit = header.removesuffix("]").partition(" [")
        if name not in _FOR_SIZING:
            yield _Typed(name, unit, cells)


def _number_or_text(text: str) -> float | str:
    return float(text) if plain.is_numeral(text) and len(text) <= _LONGEST_NUMBER else text
