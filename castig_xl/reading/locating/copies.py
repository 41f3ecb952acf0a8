"""Loads that may be counted twice."""

import re
from collections.abc import Sequence

from castig_xl.doubts import Doubt
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.model_outline import name_in
from castig_xl.reading.locating.support_flags import is_nothing
from castig_xl.reading.locating.titles import names_a_copy
from castig_xl.reading.matching import quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.layout_words import TOTAL
from castig_xl.reading.vocabulary.schema import FORCES

# A spreadsheet names the copy of a sheet as in Loads (2).
_NUMBERED_COPY = re.compile(r"\(\d\)$")
_TOTAL = re.compile(rf"(?i)\b{TOTAL}\b")


def is_copied_sheet(name: str) -> bool:
    return names_a_copy(name) or bool(_NUMBERED_COPY.search(name))


def doubt_copied_loads(read: Sequence[Block], problems: ProblemLog) -> None:
    """Loads add up, so a second table that is named as a copy or a total may double them."""
    loads = [block for block in read if block.kind == "Loads"]
    for block in loads:
        title = block.title.text
        if is_copied_sheet(block.sheet.name) and any(other.sheet is not block.sheet for other in loads):
            problems.doubt(
                Doubt.COPY,
                "this sheet looks like a copy, but its loads are added to the others. "
                "Begin its name with # to leave it out, or rename it.",
                block.place,
            )
        elif len(loads) > 1 and (names_a_copy(title) or _TOTAL.search(title)):
            problems.doubt(
                Doubt.COPY,
                f"the loads under {quoted(title)} are added to the others. "
                "Begin that title with # to leave them out, or rename it.",
                block.place,
            )


def doubt_loads_typed_twice(tables: Sequence[InputTable], problems: ProblemLog) -> None:
    """A load in Nodes that Loads has too is more likely a reminder than a second load."""
    loads = [table for table in tables if table.title == "Loads"]
    in_nodes = [table for table in loads if table.first_column is not None]
    if not in_nodes:
        return
    others = {force for table in loads if table not in in_nodes for force in _forces(table)}
    for table in in_nodes:
        row = next((row for force, row in _forces(table).items() if force in others), None)
        if row is not None:
            problems.doubt(
                Doubt.COPY,
                "this load is typed both in Nodes and in Loads, and the two are added. Keep one of them.",
                table.place(row),
            )


def _forces(loads: InputTable) -> dict[tuple[str, ...], int]:
    """The row of each node, case, column and size."""
    return {
        (name_in(record.get("node")), name_in(record.get("case")), name, name_in(record[name])): row
        for row, record in enumerate(loads.records())
        for name in FORCES
        if not is_nothing(record.get(name))
    }
