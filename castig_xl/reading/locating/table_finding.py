"""Finding a worksheet's tables among its sheets, and judging the headers that are not known."""

import re
from collections.abc import Sequence

from castig_xl.errors import Place
from castig_xl.reading.cells import Sheet, plain_cells
from castig_xl.reading.locating.block_finding import blocks_of
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.cutting import cut_table
from castig_xl.reading.locating.header_rows import columns_named, could_be
from castig_xl.reading.locating.titles import names_results
from castig_xl.reading.locating.unread_cells import warn_of_strays
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary import schema

_OUTDATED = r"(?<![^\W_])(?:old|copy|backup|previous|superseded|unused|not used)(?![^\W_])"
_COPY = re.compile(rf"(?i)\(\d\)$|{_OUTDATED}")
_NOT_MORE_LOADS = re.compile(rf"(?i)\btotal\b|{_OUTDATED}")


def find_tables(sheets: Sequence[Sheet]) -> list[InputTable]:
    """Every table of the worksheet format, in reading order. A title may occur more than once."""
    problems = ProblemLog()
    with plain_cells(sheets):
        tables = locate(sheets, problems)
    problems.raise_errors()
    return tables


def locate(sheets: Sequence[Sheet], problems: ProblemLog) -> list[InputTable]:
    sheets = [sheet for sheet in sheets if not is_skipped(sheet)]
    by_sheet = list(map(blocks_of, sheets))
    sure = [
        block
        for blocks in by_sheet
        for block in blocks
        if block.titled and _is_sound(block) and not _holds_results(block)
    ]
    titled = {block.kind for block in sure}
    shown = {block.kind for block in sure if not block.sheet.hidden}
    found = []
    for blocks in by_sheet:
        taken: set[Block | None] = set()
        among_tables = any(map(_is_sound, blocks))
        for index, block in enumerate(blocks):
            if _is_hidden_copy(block, shown, problems):
                continue
            above = next((other for other in reversed(blocks[:index]) if other.overlaps(block)), None)
            if _is_taken(block, titled, above if above in taken else None, among_tables, problems):
                taken.add(block)
                found.append((block, blocks))
    tables = [cut_table(*each, problems) for each in found]
    if names := _labels_that_are_names(tables):
        tables = [cut_table(*each, problems, names) for each in found]
    _warn_of_copied_loads([block for block, _ in found if block.kind == "Loads"], problems)
    for table in (table for table in tables if table.rows and table.title != "Exercise"):
        columns = {*table.span, *table.positions.values()} - {*map(table.positions.get, schema.NAME_COLUMNS)}
        table.sheet.value_spans.update((column, table.rows[0], table.rows[-1] + 1) for column in columns)
    for sheet, blocks in zip(sheets, by_sheet, strict=True):
        warn_of_strays(sheet, blocks, tables, problems)
    return tables


def _is_hidden_copy(block: Block, shown: set[str | None], problems: ProblemLog) -> bool:
    """A hidden table counts, unless one of its kind can be seen: it is then likely an old copy."""
    if not block.sheet.hidden or block.kind not in shown:
        return False
    # These are often kept out of sight, and a name given twice is refused.
    if block.kind in ("Parameters", "Sections") and not _COPY.search(block.sheet.name):
        return False
    problems.warn(
        f"this {block.kind} table is on a hidden sheet, and was not read since there is another. "
        "Unhide the sheet to add it, or begin the sheet's name with # to silence this.",
        block.place,
    )
    return True


def _labels_that_are_names(tables: list[InputTable]) -> set[str]:
    """Total does not mark a totals row where a member, or a node of one, is called that."""
    columns = [
        table.columns.get(name, ())
        for table in tables
        if table.title == "Members"
        for name in ("member", "from", "to")
    ]
    labels = {label for table in tables for label in table.labels if label[:2] != "# "}
    return {label for cells in columns if labels for label in labels.intersection(cells)}


def _warn_of_copied_loads(loads: list[Block], problems: ProblemLog) -> None:
    for block in loads:
        if _COPY.search(block.sheet.name) and any(other.sheet is not block.sheet for other in loads):
            problems.warn(
                "this sheet looks like a copy, but its loads are added to the others. "
                "Begin its name with # to leave it out, or rename it.",
                block.place,
            )
        elif len(loads) > 1 and _NOT_MORE_LOADS.search(block.title.text):
            problems.warn(
                f"the loads under {quoted(block.title.text)} are added to the others. "
                "Begin that title with # to leave them out, or rename it.",
                block.place,
            )


def is_skipped(sheet: Sheet) -> bool:
    corner = sheet.cell(0, 0)
    return sheet.name.startswith("#") or (isinstance(corner, str) and corner.startswith("Castig results"))


def _holds_results(block: Block) -> bool:
    return not block.title.plain and names_results(block.title.text)


def _is_sound(block: Block) -> bool:
    return block.kind == "Exercise" or (block.kind is not None and could_be(block.kind, block.keys))


def _is_taken(
    block: Block, titled: set[str | None], above: Block | None, among_tables: bool, problems: ProblemLog
) -> bool:
    """A block without a table's title is that table only if it continues it or there is no other."""
    kind, caption = block.kind, block.title.text
    if caption.startswith("#") and not block.titled:
        return _is_taken_despite_mark(block, titled, problems)
    results = _holds_results(block)
    if kind in ("Loads", "Find") and kind not in titled and _says_it_is_input(block):
        return True
    if block.titled and kind and not results:
        if _is_sound(block) or any(key in schema.COLUMNS[kind] for key in block.keys if key != "name"):
            return True
        # A sheet of other work may use the same titles, as in a take-down of loads.
        if kind in ("Nodes", "Members", "Supports", "Loads") and (kind not in titled or among_tables):
            return True
        problems.warn(f"this does not have the headers of {kind}, and was not read.", block.place)
        return False
    place = Place("", block.sheet.name, block.row, block.left)
    named = f"the block under {quoted(caption)}" if caption else "this block"
    if kind is None:
        if not caption and above:
            problems.error(
                "these headers are not those of any table. Type its title, such as Loads, above them.", place
            )
        elif not results:
            problems.warn(f"{named} is not a table of the model, and was not read.", place)
        return False
    is_only = kind not in titled and not (results and kind in ("Loads", "Find", "Redundants"))
    if is_only or (above and above.kind == kind and not caption):
        return True
    if kind == "Loads" and not results:
        problems.error(
            f"{named} has the headers of Loads, but there is a Loads table already. Title it Loads if these "
            "are more loads, or give it a title that begins with # if they are not.",
            place,
        )
    elif kind == "Loads" or not results or (kind == "Find" and kind not in titled):
        problems.warn(f"{named} has the headers of {kind} but not that title, and was not read.", place)
    return False


def _is_taken_despite_mark(block: Block, titled: set[str | None], problems: ProblemLog) -> bool:
    """A title after # marks a block as the user's own, unless all titles are written so, as in "# Nodes"."""
    kind = block.kind
    if kind is None:
        return False
    named = schema.TITLES.get(key_of(block.title.text)) == kind
    if (
        kind not in titled
        and (kind in ("Nodes", "Members") or "Nodes" not in titled)
        and not _holds_results(block)
    ):
        return True
    if named or (kind == "Loads" and kind not in titled):
        problems.warn(
            f"the block under {quoted(block.title.text)} was not read, since its title begins with #.",
            block.place,
        )
    return False


def _says_it_is_input(block: Block) -> bool:
    """As "Unit load" does above the only loads, or "Results wanted" above questions without answers."""
    if block.kind == "Find":
        return None not in columns_named("Find", block.keys)
    return block.title.kind == "Loads" and block.title.row >= 0
