"""A class list, and each student's seed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from castig_xl.errors import CastigError, Place, Problem
from castig_xl.exercises.authoring.draws import drawn_number
from castig_xl.reading import Cell, Sheet, headed_table, is_blank, text_of
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.vocabulary.exercises import CLASS_LIST_COLUMNS, NAME_SUFFIX_KEYS, NOT_STUDENT_KEYS

MOST_STUDENTS = 5000
_LONGEST_NAME = 200  # seeds come from the name as cut to this length
_HEADERS = {key_of(header) for name, others in CLASS_LIST_COLUMNS.items() for header in (name, *others)}
_IDENTIFIERS = ("id", "sis user id", "username", "email")
_RESERVED = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")


@dataclass(frozen=True)
class ListedStudent:
    """`class_seed` is the seed that the whole class's seeds come from."""

    name: str = ""
    id: str = ""
    class_seed: int | None = None

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id

    @property
    def seed(self) -> int:
        """It does not depend on who else is in the list."""
        return drawn_number("student", self.class_seed, self.name, self.id) % 10**9


def read_class(sheets: Sequence[Sheet], class_seed: int) -> list[ListedStudent]:
    """Under headers such as name, or first name and last name, and id; or one bare column of names."""
    students, problems = [], []
    for record, place in _class_rows(sheets):
        try:
            name, identifier = _name_and_id(record)
        except CastigError as error:
            problems.append(Problem(str(error), place))
            continue
        student = ListedStudent(name[:_LONGEST_NAME], identifier[:_LONGEST_NAME], class_seed)
        if student in students:
            message = f"{quoted(student)} is listed twice. Remove one, or tell them apart in a column id."
            problems.append(Problem(message, place))
        elif key_of(name + identifier) and key_of(name) not in NOT_STUDENT_KEYS:
            students.append(student)
        if len(students) > MOST_STUDENTS:
            raise CastigError(f"The class list has more than {MOST_STUDENTS:,} students. Split it.")
    if problems or not students:
        raise CastigError(
            problems or "The class list has no students. Put one in each row, under the header name."
        )
    return students


def _class_rows(sheets: Sequence[Sheet]) -> list[tuple[dict[str, Cell], Place]]:
    sheets = [_with_whole_names(sheet) for sheet in sheets]
    for header in ("last name", "name", *_IDENTIFIERS):
        table = headed_table(sheets, CLASS_LIST_COLUMNS, [header])
        if table is not None:
            return [(record, table.place(row)) for row, record in enumerate(table.records())]
    return _bare_names(sheets)


def _name_and_id(record: dict[str, Cell]) -> tuple[str, str]:
    texts = {column: "".join(filter(str.isprintable, text_of(cell))) for column, cell in record.items()}
    first, last, whole = (texts.get(column, "") for column in ("first name", "last name", "name"))
    # Beside a first name, a column headed name holds the surname.
    name = f"{first} {last or whole}".strip() if first else whole or last
    identifier = next((texts[column] for column in _IDENTIFIERS if texts.get(column)), "")
    return name, identifier


def _with_whole_names(sheet: Sheet) -> Sheet:
    """Text with Lee, Ann on each line is one column, though its commas make it look like two."""
    if sheet.delimiter != ",":
        return sheet
    rows = [[str(cell) for cell in row if not is_blank(cell)] for row in sheet.rows]
    if not all(_is_one_name(row) for row in rows if len(row) > 1):
        return sheet
    return replace(sheet, rows=[[", ".join(row)] for row in rows])


def _is_one_name(parts: list[str]) -> bool:
    names = [part for part in parts if key_of(part) not in NAME_SUFFIX_KEYS]
    return (
        len(names) <= 2
        and not parts[-1].islower()
        and not any(key_of(part) in _HEADERS or re.search(r"[\d@_]", part) for part in parts)
    )


def _bare_names(sheets: Sequence[Sheet]) -> list[tuple[dict[str, Cell], Place]]:
    rows = []
    for number, row in enumerate(sheets[0].rows):
        cells, place = [cell for cell in row if not is_blank(cell)], Place(sheet=sheets[0].name, row=number)
        if len(cells) > 1:
            raise CastigError(
                "it is not clear which column has the names. Add a header such as name above it.",
                place,
            )
        rows += [({"name": cell}, place) for cell in cells]
    return rows


def file_stems(names: Sequence[str]) -> list[str]:
    """Distinct and legal on Windows, whatever the names are."""
    taken: Counter[str] = Counter()
    stems = []
    for name in names:
        stem = "-".join(re.findall(r"\w+", name))[:50] or "student"
        if _RESERVED.fullmatch(stem):
            stem += "-"
        taken[stem.casefold()] += 1
        stems.append(stem if taken[stem.casefold()] == 1 else f"{stem} ({taken[stem.casefold()]})")
    return stems
