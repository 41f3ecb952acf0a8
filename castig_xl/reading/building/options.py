"""The Options table."""

import re

from castig_xl.doubts import Doubt
from castig_xl.errors import CastigError, Place
from castig_xl.reading.cells import Cell, is_blank, text_of
from castig_xl.reading.matching import key_of, quoted, suggestion
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.words import OPTIONS, read_doubt

_BETWEEN_DOUBTS = re.compile(r"[;,\n]|\band\b")


def read_accepted(tables: list[InputTable], problems: ProblemLog) -> frozenset[Doubt]:
    """The doubts that the user passes over."""
    accepted: set[Doubt] = set()
    for table in tables:
        for row, record in enumerate(table.records()):
            try:
                accepted.update(_accepted_in(record["option"], record["value"], table.place(row), problems))
            except CastigError as error:
                problems.error(str(error), table.place(row, "value"))
    return frozenset(accepted)


def _accepted_in(option: Cell, value: Cell, place: Place, problems: ProblemLog) -> list[Doubt]:
    if is_blank(option) or is_blank(value) or str(option).startswith("#"):
        return []
    name = OPTIONS.get(key_of(str(option)))
    text = text_of(value) if name else ""
    if name == "accept":
        return [read_doubt(word.strip()) for word in _BETWEEN_DOUBTS.split(text) if word.strip()]
    if name == "up" and key_of(text) == "y" and text[0] not in "-−":
        return []
    if name == "up":
        problems.doubt(
            Doubt.UNUSED,
            f"up is always y, so {quoted(text)} was not read. Type the model with y up, and remove this row.",
            place,
        )
    else:
        hint = suggestion(str(option), ["accept"])
        problems.warn(f"{quoted(option)} is not an option, and was not read.{hint}", place)
    return []
