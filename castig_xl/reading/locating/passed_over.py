"""Telling of the columns, tables and remarks that were not read: as a doubt if they look structural."""

from collections.abc import Sequence
from itertools import count, islice

from castig_xl.doubts import Doubt
from castig_xl.errors import Place, column_letters
from castig_xl.reading.cells import Cell, Sheet, is_blank
from castig_xl.reading.locating.blocks import Block, are_words, key_in
from castig_xl.reading.locating.directed_loads import size_letter
from castig_xl.reading.locating.header_meanings import columns_named
from castig_xl.reading.locating.lookalike_columns import holds_catalogue_weights
from castig_xl.reading.locating.looks_structural import may_be_the_loads, topic_of_column
from castig_xl.reading.locating.model_outline import ModelOutline, name_in
from castig_xl.reading.locating.remedies import TITLE_HINT, remedy
from castig_xl.reading.locating.spare_columns import cells_under, subjects_of, topic_by_table, topic_in_loads
from castig_xl.reading.locating.structural_rows import (
    columns_of,
    may_be_structural,
    topic_of_note,
    topic_of_table,
)
from castig_xl.reading.locating.structural_texts import (
    is_structural_heading,
    names_hinges,
    parted_header,
    words_in,
)
from castig_xl.reading.locating.support_flags import is_nothing
from castig_xl.reading.locating.titles import (
    closes_a_table,
    says_only_results,
)
from castig_xl.reading.locating.unread_column import UnreadColumn
from castig_xl.reading.locating.unread_table import (
    MOST_COLUMNS,
    MOST_ROWS,
    UnreadTable,
    first_and_later,
    under_title,
)
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.schema import COLUMNS
from castig_xl.reading.vocabulary.structural_words import Topic

_STRUCTURAL_TABLES = ("Nodes", "Members", "Supports", "Loads")
_WHOLE_TABLES = (Topic.LOADS, Topic.SUPPORTS, Topic.SPRINGS, Topic.MEMBERS)


class PassedOver:
    def __init__(self, tables: Sequence[InputTable], problems: ProblemLog) -> None:
        self._problems = problems
        self.outline = ModelOutline(tables)
        # The sheet, row and column of each header of the tables that have been judged.
        self.headers_seen: set[tuple[Sheet, int, int]] = set()

    def report_table(self, unread: UnreadTable) -> bool:
        """One message for it, and one for each doubt under it. Gives whether there was a doubt."""
        doubted = False
        for table in first_and_later(unread):
            self.headers_seen.update((table.sheet, table.row, column) for column in table.columns)
            if topic := self._topic_of_table(table):
                doubted = True
                self._problems.doubt(Doubt.UNUSED, _doubt_of(table, topic), table.place, table.phrase)
            elif table.warning:
                self._problems.warn(table.warning, table.place, table.phrase)
        return doubted

    def _topic_of_table(self, table: UnreadTable) -> Topic | None:
        if table.is_set_aside:
            return None
        rows = table.filled_rows()
        if not rows or not self._may_matter(table, rows):
            return None
        headers, rows = self._headers_and_data(rows)
        if not rows:
            return None
        if topic := self._topic_of_kind(table, headers, rows):
            return topic
        kind = "Supports" if table.kind == "Supports" and not names_hinges(table.title) else ""
        columns = columns_of(table.title, headers, rows, self.outline, kind)
        topic = topic_of_table(columns, self.outline)
        if not topic:
            self._doubt_zeros(columns, table.phrase, table.place)
        return topic

    def _may_matter(self, table: UnreadTable, rows: list[list[Cell]]) -> bool:
        if table.kind or not self.outline.has_loads:
            return True
        texts = {
            cell for cells in rows for cell in cells if isinstance(cell, str) and any(map(str.isalpha, cell))
        }
        return may_be_structural([table.title, *texts])

    def _headers_and_data(self, rows: list[list[Cell]]) -> tuple[list[str], list[list[Cell]]]:
        """The headers are empty if the first row is data."""
        first = [cell for cell in rows[0] if not is_blank(cell)]
        if not are_words(first) or self._is_name(first[0]):
            return [""] * len(rows[0]), rows
        return ["" if is_blank(cell) else str(cell) for cell in rows[0]], rows[1:]

    def _topic_of_kind(self, table: UnreadTable, headers: list[str], rows: list[list[Cell]]) -> Topic | None:
        """Where having the headers of one of the model's tables settles it."""
        if table.kind == "Members" and self._has_other_members(headers, rows):
            return Topic.MEMBERS
        if table.kind == "Supports" and table.sheet.hidden:
            return Topic.SUPPORTS
        return Topic.LOADS if table.kind == "Loads" else None

    def _doubt_zeros(self, columns: Sequence[UnreadColumn], phrase: str, place: Place) -> None:
        if any(may_be_the_loads(column, self.outline) for column in columns):
            self._problems.doubt_zeros(
                f"the model has no loads, so every result is zero, and {phrase} was not read. "
                f"If it holds loads, type them in Loads. If it is your own, begin its heading with #.",
                place,
            )

    def _is_name(self, cell: Cell) -> bool:
        return self.outline.has_name(name_in(cell))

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
        cells = cells_under(table, position)
        if table.title == "Loads":
            return topic_in_loads(table, header, cells, self.outline)
        if topic := topic_by_table(table, position, header, cells, self.outline):
            return topic
        if table.title == "Members" and holds_catalogue_weights(table, header, cells):
            return None
        beside = [*table.headers.values(), *table.ignored.values()]
        column = UnreadColumn(table.title, header, cells, subjects_of(table), beside)
        topic = topic_of_column(column, self.outline)
        if not topic:
            phrase = f"the column {quoted(header)}" if header else "this column"
            self._doubt_zeros([column], phrase, table.sheet_place(position))
        return topic

    def report_cut_off(self, table: InputTable, block: Block) -> None:
        """Of the cells in its block from the title at which it ended."""
        if not table.bottom or table.bottom >= block.bottom:
            return
        cells = ((at, table.sheet.cell(table.bottom, at)) for at in (*table.positions.values(), *table.span))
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
        for row, note in islice(table.notes.items(), MOST_ROWS):
            if not is_structural_heading(words_in(note)):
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
        for row, text in sorted(remarks.items())[:MOST_ROWS]:
            place = Place(table.title, table.sheet.name, row)
            if topic := topic_of_note(text, table.title, row + 1 in rows, self.outline):
                self._problems.doubt(
                    Doubt.UNUSED,
                    f"{quoted(text)} looks like {topic}, but is read as a note. "
                    f"{remedy(topic, texts=[text])}. If it is a note, begin it with # and a space.",
                    place,
                    f"the row {quoted(text)}",
                )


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
    for position in range(first, first + MOST_COLUMNS):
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
    is_structural = is_structural_heading(parted_header(headers.get(first, ""))[0], table.title)
    return headers if is_structural and is_blank(sheet.cell(row, first - 1)) else {}
