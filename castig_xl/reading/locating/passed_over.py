"""Telling of the columns, tables and remarks that were not read: as a doubt if they look structural."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

from castig_xl.doubts import Doubt
from castig_xl.errors import Place, column_letters
from castig_xl.model.model import DIRECTIONS
from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import Block, are_words, key_in
from castig_xl.reading.locating.curved_members import describes_arcs
from castig_xl.reading.locating.directed_loads import size_letter
from castig_xl.reading.locating.header_meanings import columns_named
from castig_xl.reading.locating.load_axes import contradicts_loads, gives_other_axes
from castig_xl.reading.locating.lookalike_columns import holds_catalogue_weights
from castig_xl.reading.locating.looks_structural import may_be_the_loads, topic_of_column
from castig_xl.reading.locating.model_outline import ModelOutline, name_in
from castig_xl.reading.locating.remedies import remedy
from castig_xl.reading.locating.structural_rows import (
    columns_of,
    may_be_structural,
    topic_of_note,
    topic_of_table,
)
from castig_xl.reading.locating.structural_texts import (
    names_hinges,
    parted_header,
    topic_of_heading,
    words_in,
)
from castig_xl.reading.locating.support_flags import is_flag, is_nothing
from castig_xl.reading.locating.titles import (
    closes_a_table,
    names_a_copy,
    names_results,
    says_only_results,
    says_results,
)
from castig_xl.reading.locating.unread_column import UnreadColumn
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, holds_numbers
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.schema import COLUMNS
from castig_xl.reading.vocabulary.structural_words import Topic

_STRUCTURAL_TABLES = ("Nodes", "Members", "Supports", "Loads")
_WHOLE_TABLES = (Topic.LOADS, Topic.SUPPORTS, Topic.SPRINGS, Topic.MEMBERS)
TITLE_HINT = (
    "If it is part of the model, give it a title such as Loads or Find with that table's headers, or label "
    "its cells with CASTIG_TABLE. If not, begin its title with #."
)
# These bound the work on a sheet full of other things.
_MOST_ROWS = 1000
_MOST_COLUMNS = 30


@dataclass
class UnreadTable:
    """Cells from a row of headers down to `bottom`. With no `warning`, only a doubt is told.

    `kind` is the table whose headers it has, and `is_harmless` says that the user has set it aside.
    """

    sheet: Sheet
    title: str
    row: int
    columns: Sequence[int]
    bottom: int
    place: Place
    warning: str = ""
    kind: str | None = None
    is_harmless: bool = False

    @classmethod
    def of(cls, block: Block, place: Place, warning: str, is_harmless: bool = False) -> "UnreadTable":
        title, columns = block.title.text, list(block.header)
        return cls(
            block.sheet, title, block.row, columns, block.bottom, place, warning, block.kind, is_harmless
        )

    def cells(self, row: int) -> list[Cell]:
        return [self.sheet.cell(row, column) for column in self.columns[:_MOST_COLUMNS]]

    @property
    def phrase(self) -> str:
        if self.title:
            return f"the table {quoted(self.title)}"
        return f"the table at {Place('', self.sheet.name, self.row, self.columns[0])}"


def _first_and_later(table: UnreadTable) -> Iterator[UnreadTable]:
    """Other tables may follow it unseen, each under a lone text after a blank row."""
    start, follows_blank = table, False
    bottom = table.bottom
    for row in range(table.row + 1, min(bottom, table.row + _MOST_ROWS)):
        filled = [cell for cell in table.cells(row) if not is_blank(cell)]
        is_title = follows_blank and len(filled) == 1 and isinstance(filled[0], str)
        follows_blank = not filled
        if is_title and row > start.row + 1:
            start.bottom = row
            yield start
            start = under_title(table.sheet, filled[0], row, table.columns[0], bottom)
    yield start


def under_title(sheet: Sheet, title: str, row: int, left: int, bottom: int) -> UnreadTable:
    """The table under a lone text, as wide as its first row."""
    right = left + 1
    while right < left + _MOST_COLUMNS and not is_blank(sheet.cell(row + 1, right + 1)):
        right += 1
    return UnreadTable(
        sheet, title, row + 1, range(left, right + 1), bottom, Place("", sheet.name, row, left)
    )


class PassedOver:
    def __init__(self, tables: Sequence[InputTable], problems: ProblemLog) -> None:
        self._problems = problems
        self.outline = ModelOutline(tables)
        # The sheet, row and column of each header of the tables that have been judged.
        self.headers_seen: set[tuple[Sheet, int, int]] = set()

    def report_table(self, unread: UnreadTable) -> bool:
        """One message for it, and one for each doubt under it. Gives whether there was a doubt."""
        doubted = False
        for table in _first_and_later(unread):
            self.headers_seen.update((table.sheet, table.row, column) for column in table.columns)
            if topic := self._topic_of_table(table):
                doubted = True
                self._problems.doubt(Doubt.UNUSED, _doubt_of(table, topic), table.place, table.phrase)
            elif table.warning:
                self._problems.warn(table.warning, table.place, table.phrase)
        return doubted

    def _topic_of_table(self, table: UnreadTable) -> Topic | None:
        title = table.title
        if table.is_harmless or _is_set_aside(title):
            return None
        rows = [table.cells(row) for row in range(table.row, min(table.bottom, table.row + _MOST_ROWS))]
        rows = [
            cells for cells in rows if not all(map(is_blank, cells)) and not str(cells[0]).startswith("# ")
        ]
        texts = {
            cell for cells in rows for cell in cells if isinstance(cell, str) and any(map(str.isalpha, cell))
        }
        if not rows or not (table.kind or not self.outline.has_loads or may_be_structural([title, *texts])):
            return None
        headers = [""] * len(rows[0])
        first = [cell for cell in rows[0] if not is_blank(cell)]
        if are_words(first) and not self._is_name(first[0]):
            headers = ["" if is_blank(cell) else str(cell) for cell in rows.pop(0)]
        if not rows:
            return None
        if table.kind == "Members" and self._has_other_members(headers, rows):
            return Topic.MEMBERS
        if table.kind == "Loads" or (table.kind == "Supports" and table.sheet.hidden):
            return Topic.LOADS if table.kind == "Loads" else Topic.SUPPORTS
        kind = "Supports" if table.kind == "Supports" and not names_hinges(title) else ""
        columns = columns_of(title, headers, rows, self.outline, kind)
        topic = topic_of_table(columns, self.outline)
        if not topic:
            self._doubt_zeros(columns, table.phrase, table.place)
        return topic

    def _doubt_zeros(self, columns: Sequence[UnreadColumn], phrase: str, place: Place) -> None:
        if any(may_be_the_loads(column, self.outline) for column in columns):
            self._problems.doubt_zeros(
                f"the model has no loads, so every result is zero, and {phrase} was not read. "
                f"If it holds loads, type them in Loads. If it is your own, begin its heading with #.",
                place,
            )

    def _is_name(self, cell: Cell) -> bool:
        return name_in(cell) in self.outline.nodes or name_in(cell) in self.outline.members

    def _has_other_members(self, headers: list[str], rows: list[list[Cell]]) -> bool:
        """A schedule of the model's own members has their headers too."""
        names = columns_named("Members", tuple(map(key_in, headers)))
        pairs = {frozenset(member.ends) for member in self.outline.members.values()}
        for cells in rows:
            record = dict(zip(names, map(name_in, cells), strict=True))
            ends = frozenset([record.get("from", ""), record.get("to", "")])
            is_renamed = bool(record.get("member")) and record["member"] not in self.outline.members
            # Its nodes may be in a second table as well.
            if not ends.isdisjoint(self.outline.nodes) and (ends not in pairs or is_renamed):
                return True
        return False

    def report_columns(self, table: InputTable, neighbours: list[Block]) -> None:
        for position, header in (table.ignored | _beyond_a_gap(table, neighbours)).items():
            place, phrase = table.sheet_place(position), f"the column {quoted(header)}"
            if topic := self._topic_of_column(table, position, header):
                self.headers_seen.add((table.sheet, table.header_row, position))
                self._problems.doubt(
                    Doubt.UNUSED,
                    f"{phrase} looks like {topic}, but was not read. {remedy(topic, table.title, [header])}. "
                    "If the column is your own, begin its header with #.",
                    place,
                    phrase,
                )
            elif position in table.ignored:
                self._problems.warn(
                    f"{phrase} is not known and was not read. "
                    "To silence this, begin the header with # if the column is your own.",
                    place,
                    phrase,
                )

    def report_unheaded(self, table: InputTable, position: int, first_number: int | None) -> None:
        """Words under no header are remarks, of which nothing is said unless they look structural."""
        phrase = f"column {column_letters(position)} of {table.title}"
        if topic := self._topic_of_column(table, position, ""):
            row = next(row for row in table.rows if not is_nothing(table.sheet.cell(row, position)))
            self._problems.doubt(
                Doubt.UNUSED,
                f"this column looks like {topic}, but is under no header and was not read. "
                f"{remedy(topic, table.title)}. "
                "If the column is your own, give it a header that begins with #.",
                table.sheet_place(position, row),
                phrase,
            )
        elif first_number is not None:
            place = table.sheet_place(position, first_number)
            self._problems.warn("this number is under no header, and was not read.", place, phrase)

    def _topic_of_column(self, table: InputTable, position: int, header: str) -> Topic | None:
        if table.title not in (*_STRUCTURAL_TABLES, "Find") or not len(table):
            return None
        top = table.rows[0]
        cells = table.sheet.column(position, top, table.rows[-1] + 1)
        if len(cells) != len(table):
            cells = [cells[row - top] for row in table.rows]
        if table.title == "Loads":
            return self._topic_in_loads(table, header, cells)
        if table.title == "Nodes" and _is_missing_coordinate(table, position, header, cells):
            return Topic.SHAPE
        if table.title == "Supports" and not header and _are_more_flags(table, cells):
            return Topic.SUPPORTS
        if table.title == "Members" and describes_arcs(table, header, cells, self.outline):
            return Topic.ARCS
        if table.title == "Members" and holds_catalogue_weights(table, header, cells):
            return None
        beside = [*table.headers.values(), *table.ignored.values()]
        column = UnreadColumn(table.title, header, cells, _subjects(table), beside)
        topic = topic_of_column(column, self.outline)
        if not topic:
            phrase = f"the column {quoted(header)}" if header else "this column"
            self._doubt_zeros([column], phrase, table.sheet_place(position))
        return topic

    def _topic_in_loads(self, table: InputTable, header: str, cells: list[Cell]) -> Topic | None:
        """Numbers there are refused already, and words mostly describe the load in their row."""
        texts = {cell for cell in cells if isinstance(cell, str)}
        if gives_other_axes(table, header, cells, self.outline):
            return Topic.AXES
        if contradicts_loads(table, header, cells):
            return Topic.DIRECTION
        topic = topic_of_column(UnreadColumn("Loads", header, cells, _subjects(table)), self.outline)
        is_label = topic is Topic.LOADS and not topic_of_heading(words_in(header), "Loads")
        return None if is_label and not any(any(map(str.isdigit, text)) for text in texts) else topic

    def report_cut_off(self, table: InputTable, block: Block) -> None:
        """Of the cells in its block from the title at which it ended."""
        if not table.bottom or table.bottom >= block.bottom:
            return
        cells = ((at, table.sheet.cell(table.bottom, at)) for at in table.positions.values())
        left, title = next((at, str(cell)) for at, cell in cells if not is_blank(cell))
        unread = under_title(table.sheet, title, table.bottom, left, block.bottom)
        unread.place = Place(table.title, table.sheet.name, table.bottom)
        if table.ends_unsurely and not title.startswith("#"):
            self._problems.error(
                f"the block under {quoted(title)} is no table that is known, and its first row is not one of "
                f"{table.title}. {TITLE_HINT}",
                unread.place,
            )
            return
        if not (title.startswith("#") or closes_a_table(title) or says_only_results(title)):
            cause = f"the block under {quoted(title)} is not part of {table.title}, and was not read."
            unread.warning = f"{cause} {TITLE_HINT}"
        self.report_table(unread)

    def _report_lists(self, table: InputTable) -> None:
        """A title over a list of names, one to a row, leaves only notes in the table above it."""
        for row, note in islice(table.notes.items(), _MOST_ROWS):
            if topic_of_heading(words_in(note), "") in (None, Topic.OWN):
                continue
            if not any(self._is_name(table.notes.get(row + step)) for step in (1, 2)):
                continue
            bottom = next(below for below in count(row) if below not in table.notes)
            self.report_table(under_title(table.sheet, note, row, min(table.positions.values()), bottom))

    def report_remarks(self, table: InputTable, block: Block) -> None:
        # A note that is just "self weight" is judged with the loads, where the densities are known.
        remarks = table.remarks | {
            row: note
            for row, note in table.notes.items()
            if COLUMNS["Loads"].get(key_of(note)) != "self weight"
        }
        self._report_lists(table)
        # As the last row of Loads, these words pass for the header of one more table.
        if not len(table) and not block.titled and list(table.headers) == ["self weight"]:
            remarks[table.header_row] = table.headers["self weight"]
        if table.title not in _STRUCTURAL_TABLES or not remarks:
            return
        rows = set(table.rows)
        for row, text in sorted(remarks.items())[:_MOST_ROWS]:
            place = Place(table.title, table.sheet.name, row)
            if topic := topic_of_note(text, table.title, row + 1 in rows, self.outline):
                self._problems.doubt(
                    Doubt.UNUSED,
                    f"{quoted(text)} looks like {topic}, but is read as a note. "
                    f"{remedy(topic, texts=[text])}. If it is a note, begin it with # and a space.",
                    place,
                    f"the row {quoted(text)}",
                )


def _is_set_aside(title: str) -> bool:
    """By #, as a copy, or as results. "Working loads" has a word for results, but is about loads."""
    if title.startswith("#") or names_a_copy(title) or says_only_results(title) or says_results(title):
        return True
    return names_results(title) and topic_of_heading(words_in(title), "") in (None, Topic.OWN)


def _doubt_of(table: UnreadTable, topic: Topic) -> str:
    headers = [str(cell) for cell in table.cells(table.row)]
    has_sizes = any(map(size_letter, headers))
    if table.kind == "Supports" and not table.sheet.hidden and has_sizes:
        topic = Topic.LOADS
    elif table.kind and table.warning and not names_hinges(table.title):
        # It has a table's headers, and the warning gives the cause and the remedy.
        return table.warning
    label = ", or label its cells with CASTIG_TABLE" if topic in _WHOLE_TABLES else ""
    return (
        f"{table.phrase} looks like {topic}, but was not read. "
        f"{remedy(topic, texts=[table.title, *headers[1:2]])}{label}. "
        "If it is your own, give it a title that begins with #."
    )


def _beyond_a_gap(table: InputTable, neighbours: list[Block]) -> dict[int, str]:
    """Headers after an empty column, if they have no title and begin with a structural one."""
    sheet, row, first = table.sheet, table.header_row, table.span[-1] + 2
    headers: dict[int, str] = {}
    for position in range(first, first + _MOST_COLUMNS):
        cell = sheet.cell(row, position)
        is_taken = any(block.holds(row, position) for block in neighbours)
        if (
            is_taken
            or not isinstance(cell, str)
            or is_blank(cell)
            or not is_blank(sheet.cell(row - 1, position))
        ):
            break
        headers[position] = cell
    topic = topic_of_heading(parted_header(headers.get(first, ""))[0], table.title)
    return {} if topic in (None, Topic.OWN) or not is_blank(sheet.cell(row, first - 1)) else headers


def _subjects(table: InputTable) -> list[Cell]:
    """The node or the member of each row."""
    columns = table.columns
    if table.title == "Members" and "member" not in columns and {"from", "to"} <= columns.keys():
        return [
            f"{name_in(start)}-{name_in(end)}"
            for start, end in zip(columns["from"], columns["to"], strict=True)
        ]
    nodes, members = (columns.get(name) or [None] * len(table) for name in ("node", "member"))
    if "node" not in columns or "member" not in columns:
        return nodes if "node" in columns else members
    return [member if is_blank(node) else node for node, member in zip(nodes, members, strict=True)]


def _is_missing_coordinate(nodes: InputTable, position: int, header: str, cells: list[Cell]) -> bool:
    """Numbers in most rows: next to the last coordinate under no header, or heights where there is no y."""
    given = [nodes.positions[axis] for axis in "xyz" if axis in nodes.positions]
    if header:
        may_be = len(given) == 1 and not known.HEIGHTS.isdisjoint(parted_header(header)[0])
    else:
        may_be = 0 < len(given) < len("xyz") and abs(position - max(given)) == 1
    if not may_be:
        return False
    numbers = [cell for cell in cells if holds_numbers([cell])]
    is_full = 2 * len(numbers) >= len(cells) or len(given) == 1
    return is_full and not all(map(is_nothing, numbers)) and len(set(cells)) > 1


def _are_more_flags(supports: InputTable, cells: list[Cell]) -> bool:
    has_flags = not supports.positions.keys().isdisjoint(DIRECTIONS)
    return has_flags and all(map(is_flag, cells)) and not all(map(is_nothing, cells))
