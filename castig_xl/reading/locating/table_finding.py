"""How the tables of a worksheet are found. This module is the whole method, and the others are its steps.

A block is a row of headers with its title and the rows under it. On each sheet, from the top down:

1. Candidate rows: a quick search picks the rows that may hold a title or a header.
2. Parting a row: the data of blocks above is set aside (IS_DATA), and what is left falls into runs of
   neighbouring cells, parted where tables touch (BEGINS_TABLE, and then `touching_headers`).
3. Titles: a run that is no title itself looks upwards for one (ROLE_OF_LINE).
4. Header rows: runs with empty columns between them may be one table's headers (JOINS_ACROSS_GAP).
5. Which table: the title and the headers give the block its kind, or show that it is none (WHICH_TABLE).
6. Extent: a block reaches down to the next one in its columns.

Then, with all sheets in view:

7. What is passed over: copies, results and the user's own blocks (IS_READ).
8. Data rows: blanks, totals and notes are dropped (ROLE_OF_ROW). Other forms of a table are rewritten
   (`other_forms`).
9. Other layouts: supports and loads are taken out of Nodes, and further properties put into Members.
10. What was left unread: an unknown header is refused (REFUSAL_OF_HEADER) or warned of, as are cells in no
   block that look like a table (LIKENESS_OF_UNREAD). Whatever `looks_structural` is a doubt instead.

Each name in capitals is a list of rules below, of which the first that has an answer decides. Every rule
has an example in its docstring (see `rules`). The words themselves are all in `reading.vocabulary`.
"""

import heapq
from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from castig_xl.errors import CastigError, Place
from castig_xl.reading import input_limits
from castig_xl.reading.cells import Sheet, plain_cells
from castig_xl.reading.locating import (
    choosing,
    copies,
    cutting,
    flag_senses,
    header_gaps,
    identifying,
    option_rows,
    other_forms,
    row_parting,
    row_roles,
    table_ends,
    title_finding,
    unknown_headers,
    unread_cells,
)
from castig_xl.reading.locating.blocks import Block, RowCells, keys_in
from castig_xl.reading.locating.candidate_rows import candidate_rows
from castig_xl.reading.locating.data_rows import take_data_rows
from castig_xl.reading.locating.directed_loads import refuse_downward_positive
from castig_xl.reading.locating.model_outline import ModelOutline
from castig_xl.reading.locating.node_columns import NodeColumns
from castig_xl.reading.locating.passed_over import PassedOver
from castig_xl.reading.locating.property_tables import join_properties
from castig_xl.reading.locating.rules import decide
from castig_xl.reading.locating.sheet_scan import SheetScan
from castig_xl.reading.locating.titles import kind_named, may_be_title, title_of
from castig_xl.reading.locating.unheaded_columns import check_unheaded
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.layout_words import CONTENTS_MARK, CONTENTS_SHEET, RESULTS_MARK

# Are the cells under a block its data? If no rule says, they are.
IS_DATA = (
    row_parting.sure_headers_are_not_data,
    row_parting.numbers_are_data,
    row_parting.titles_and_headers_are_not_data,
    row_parting.lone_word_is_not_data,
    row_parting.first_row_or_letters_are_data,
    row_parting.end_of_headers_is_not_data,
)
# Does a cell begin another table than the cells that it touches on its left? If no rule says, it does not.
BEGINS_TABLE = (
    row_parting.excel_table_begins,
    row_parting.next_title_is_above,
    row_parting.header_under_its_title,
    row_parting.title_beside_headers,
)
# What is a line above some headers to them? If no rule says, it is a note, and the search goes on upwards.
ROLE_OF_LINE = (
    title_finding.parameter_is_no_title,
    title_finding.name_of_a_table,
    title_finding.several_cells_end_the_search,
    title_finding.lone_text_is_a_caption,
)
# Do headers beyond an empty column belong to the table on their left? If no rule says, they do not.
JOINS_ACROSS_GAP = (
    header_gaps.far_or_unlike_cells_stay_apart,
    header_gaps.titled_headers_stay_apart,
    header_gaps.repeated_headers_stay_apart,
    header_gaps.columns_of_one_table_join,
)
# Which table does a run of cells head? If no rule says, it heads none.
WHICH_TABLE = (
    identifying.row_under_headers_is_none,
    identifying.options_are_known_by_their_rows,
    identifying.parameters_need_no_headers,
    identifying.headers_fit_their_title,
    identifying.own_name_takes_any_headers,
    identifying.unsure_words_amid_rows_are_none,
    identifying.properties_are_of_no_kind,
    identifying.flags_show_supports,
    identifying.headers_show_their_table,
    identifying.other_table_about_the_structure,
)
# Is a block read as a table of the model? The last rule always has an answer.
IS_READ = (
    choosing.hidden_copy_is_left_out,
    choosing.marked_block_is_the_users_own,
    choosing.further_properties_are_read,
    choosing.only_loads_or_questions_are_input,
    choosing.titled_table_is_read,
    choosing.title_over_other_headers,
    choosing.unknown_table_is_left_out,
    choosing.restraints_are_no_redundants,
    choosing.only_table_of_its_kind_is_read,
    choosing.continuation_is_read,
    choosing.results_are_left_out,
    choosing.second_table_needs_its_title,
)
# What is a row under a table's headers? If no rule says, it is data.
ROLE_OF_ROW = (
    table_ends.title_in_an_unread_column,
    row_roles.blank_row_or_ruled_line,
    row_roles.total_without_a_label,
    row_roles.total_with_a_label,
    row_roles.struck_out_or_signed,
    row_roles.note_across_cells,
    table_ends.title_of_another_block,
    table_ends.title_over_plain_headers,
    table_ends.title_over_a_list,
    table_ends.title_over_words_that_fit_no_row,
    row_roles.lone_note,
)
# Why is an unknown header refused? If no rule says, it only gets a warning.
REFUSAL_OF_HEADER = (
    unknown_headers.load_without_a_direction,
    unknown_headers.load_in_another_table,
    unknown_headers.movement_beside_support_types,
    unknown_headers.flags_without_a_direction,
    unknown_headers.misspelt_header,
    unknown_headers.values_in_loads,
    unknown_headers.sense_beside_signed_loads,
)
# What do cells in no block look like? If no rule says, they are a note, and nothing is said.
LIKENESS_OF_UNREAD = (
    unread_cells.marked_or_results,
    unread_cells.headers_beside_the_model,
    unread_cells.our_headers_among_other_work,
    unread_cells.name_beside_a_number,
)

# On a sheet named after a table, the headers are looked for this far down.
_DEEPEST_HEADERS = 50
# A title may stand above the headers of the blocks just before it, so the nearest few are compared.
_BLOCKS_COMPARED = 10
# Rows of Nodes may show rows of Members to be data, and those rows of Loads.
_MOST_PASSES = 4


def find_tables(sheets: Sequence[Sheet]) -> list[InputTable]:
    """Every table of the worksheet format, in reading order. A title may occur more than once."""
    problems = ProblemLog()
    with plain_cells(sheets):
        tables = locate(sheets, problems)
    problems.raise_errors()
    return tables


def locate(sheets: Sequence[Sheet], problems: ProblemLog) -> list[InputTable]:
    """The same tables, with all that is wrong or was left unread told to `problems`."""
    sheets = [sheet for sheet in sheets if not is_skipped(sheet)]
    by_sheet = [_blocks_on(sheet) for sheet in sheets]
    chosen, left_out = choosing.chosen_blocks(by_sheet, IS_READ, problems)
    cut = _tables_of(chosen, problems)
    for table in cut.values():
        cutting.record_value_spans(table)
    tables = _in_usual_layout(cut, problems)
    passed_over = PassedOver(tables, problems)
    for unread in left_out:
        passed_over.report_table(unread)
    for block, neighbours in chosen:
        if block.kind not in ("Exercise", "Options") and not _check(
            cut[block], block, neighbours, passed_over, problems
        ):
            tables = [table for table in tables if table is not cut[block]]
    copies.doubt_copied_loads(list(cut), problems)
    copies.doubt_loads_typed_twice(tables, problems)
    for sheet, blocks in zip(sheets, by_sheet, strict=True):
        unread_cells.report_unread_cells(sheet, blocks, [*cut.values()], LIKENESS_OF_UNREAD, passed_over)
    return tables


def _in_usual_layout(cut: dict[Block, InputTable], problems: ProblemLog) -> list[InputTable]:
    """Stage 9."""
    standing = {block: table for block, table in cut.items() if not block.adds_properties}
    members = [
        table
        for table in standing.values()
        if table.title == "Members" and "to" in table.columns and "from" in table.columns
    ]
    if members and (parts := [table for block, table in cut.items() if block.adds_properties]):
        join_properties(members, parts, problems)
    outline = ModelOutline(list(standing.values()))
    # Each table, with the one that it stands in.
    hosts: dict[InputTable, InputTable] = {}
    for block, table in standing.items():
        taken = NodeColumns(table, block, problems).tables(outline) if table.title == "Nodes" else []
        hosts |= dict.fromkeys([table, *taken], table)
    outline = ModelOutline(list(hosts))
    for table, host in hosts.items():
        if table.title == "Supports":
            flag_senses.check_sense(table, host, outline, problems)
    return list(hosts)


def is_skipped(sheet: Sheet) -> bool:
    corner = sheet.cell(0, 0)
    if sheet.name == CONTENTS_SHEET and CONTENTS_MARK in str(sheet.rows[:_DEEPEST_HEADERS]):
        return True
    return sheet.name.startswith("#") or (isinstance(corner, str) and corner.startswith(RESULTS_MARK))


def _blocks_on(sheet: Sheet) -> list[Block]:
    """Stages 1 to 6. The blocks are in reading order."""
    scan = SheetScan(sheet, IS_DATA)
    rows = candidate_rows(sheet)
    pending = sorted(rows)
    while pending:
        # Under a sure title the headers may be misspelt, and so missed by the quick search.
        for row in _scan_row(scan, heapq.heappop(pending)) - rows:
            rows.add(row)
            heapq.heappush(pending, row)
        if max(len(scan.blocks), scan.title_count) > input_limits.TABLES:
            raise CastigError(
                f"there are more than {input_limits.TABLES:,} tables, which is the limit. Join them.",
                Place(sheet=sheet.name),
            )
    blocks = scan.blocks or _block_named_by_sheet(scan)
    for index, block in enumerate(blocks):
        block.bottom = _bottom(block, blocks[index + 1 :])
    return blocks


def _scan_row(scan: SheetScan, row: int) -> set[int]:
    """Stages 2 to 5. Add the row's titles and blocks, and give the rows where its titles expect headers."""
    expected: set[int] = set()
    headers: list[Block] = []
    for run in row_parting.runs(scan, row, BEGINS_TABLE):
        column, first = next(iter(run.items()))
        if not title_finding.is_sure_title(scan, row, run):
            expected.update(title_finding.rows_only_a_title_finds(scan, row, run))
            is_title = len(run) == 1 and may_be_title(first) and scan.kind_above(row + 1, column)
            if not is_title:
                _add_headers(scan, row, run, headers)
        elif kind_named(first)[0] == "Exercise":
            scan.add_block(identifying.exercise_block(scan, row, column))
        else:
            scan.add_title(row, column)
            expected.update(title_finding.rows_for_headers(scan, row, column))
    for block in headers:
        # The name of a sheet is the title of its first block, if that has no other.
        if not block.title.text and not scan.blocks:
            block.title = title_of(scan.sheet.name)
        _add_block(scan, block)
    return expected


def _add_block(scan: SheetScan, block: Block) -> None:
    """Stage 5."""
    if decide(WHICH_TABLE, identifying.PossibleHeaders(scan, block), otherwise=False):
        scan.add_block(block)


def _add_headers(scan: SheetScan, row: int, run: RowCells, headers: list[Block]) -> None:
    """Stages 3 and 4. Join a run to the last of the row's headers so far, or add it after them."""
    title = title_finding.title_above(scan, row, run, ROLE_OF_LINE)
    block = Block(scan.sheet, row, run, title, keys=keys_in(run))
    last = headers[-1] if headers else None
    if last is None or not decide(
        JOINS_ACROSS_GAP, header_gaps.HeaderGap(scan, last, block), otherwise=False
    ):
        headers.append(block)
        return
    last.header |= run
    last.keys += block.keys
    # The title may stand over the gap.
    if not last.title.kind:
        last.title = title_finding.title_above(scan, row, last.header, ROLE_OF_LINE)


def _block_named_by_sheet(scan: SheetScan) -> list[Block]:
    """A sheet that bears a table's name holds that table, however its headers are spelt."""
    title = title_of(scan.sheet.name)
    if not title.plain:
        return []
    for row in range(min(len(scan.sheet.rows), _DEEPEST_HEADERS)):
        for run in row_parting.runs(scan, row, BEGINS_TABLE):
            if title.kind == "Options":
                _add_block(scan, Block(scan.sheet, row, run, title, keys=keys_in(run)))
                if scan.blocks:
                    return scan.blocks
            if len(run) < 2 or title.kind == "Options":
                continue
            if title.kind == "Exercise":
                return [identifying.exercise_block(scan, row - 1, min(run))]
            return [Block(scan.sheet, row, run, title, title.kind, titled=True, keys=keys_in(run))]
    return []


def _bottom(block: Block, later: Iterable[Block]) -> int:
    """Stage 6. The row of the next title or headers in the block's columns, or the end of the sheet."""
    below = (other for other in later if other.row > block.row and other.overlaps(block))
    tops = (other.top if other.top > block.row else other.row for other in below)
    return min(islice(tops, _BLOCKS_COMPARED), default=len(block.sheet.rows))


def _tables_of(chosen: list[tuple[Block, list[Block]]], problems: ProblemLog) -> dict[Block, InputTable]:
    """Only Nodes and Members can show that a row was data, and rows so regained may show that of others."""
    names: set[str] = set()
    for _ in range(_MOST_PASSES):
        cut = {block: _table_of(block, neighbours, names, problems) for block, neighbours in chosen}
        found = cutting.labels_that_are_names(list(cut.values()))
        if found <= names:
            break
        names |= found
    return cut


def _table_of(
    block: Block, neighbours: list[Block], real_names: Collection[str], problems: ProblemLog
) -> InputTable:
    """Stage 8. `real_names` are those of members and nodes that look like labels, as Total does."""
    if block.kind == "Exercise":
        return cutting.exercise_table(block)
    if block.kind == "Options":
        return option_rows.options_table(block, neighbours)
    names = other_forms.column_names(block)
    table = cutting.table_without_rows(block, names, neighbours, problems)
    if table.positions:
        take_data_rows(table, block.bottom, ROLE_OF_ROW, real_names, problems)
        other_forms.rewrite(table, problems)
    return table


def _check(
    table: InputTable, block: Block, neighbours: list[Block], passed_over: PassedOver, problems: ProblemLog
) -> bool:
    """Stage 10, for one table. Gives whether it is the table that it was taken for."""
    faults = ProblemLog()
    meant = [
        name or unknown_headers.report_unknown_header(table, block, position, REFUSAL_OF_HEADER, faults)
        for position, name in zip(block.header, other_forms.column_names(block), strict=True)
        if position not in table.lent.values()
    ]
    if not block.adds_properties:
        cutting.refuse_missing_columns(table, meant, faults)
    if unknown_headers.refuse_as_mistaken(block, list(faults.errors), problems):
        return False
    for fault in faults.errors:
        problems.error(fault.message, fault.place)
    passed_over.report_cut_off(table, block)
    passed_over.report_columns(table, neighbours)
    passed_over.report_remarks(table, block)
    check_unheaded(table, block, neighbours, passed_over, problems)
    if table.holds_signed_loads:
        refuse_downward_positive(table, block.title.text, problems)
    return True
