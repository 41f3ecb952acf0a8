"""Whether a lone text under a table is a subheading of its rows, or the title of another block."""

from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.blocks import are_words
from castig_xl.reading.locating.row_roles import (
    DATA_WORD,
    LONG_WORD,
    RowRole,
    RowUnderHeaders,
    note_across_cells,
    struck_out_or_signed,
    total_with_a_label,
)
from castig_xl.reading.locating.structural_texts import (
    names_hinges,
    parted_header,
    topic_of_heading,
    words_in,
)
from castig_xl.reading.locating.titles import (
    closes_a_table,
    kind_named,
    says_only_results,
)
from castig_xl.reading.matching import key_of
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary.other_headers import SURE_KEYS
from castig_xl.reading.vocabulary.structural_words import SUBJECTS, Topic
from castig_xl.reading.vocabulary.words import read_limited, read_question

# Each row of these names nodes or members that another table defines.
_NAMING_TABLES = ("Members", "Supports", "Loads")
_REMARKS = (total_with_a_label, struck_out_or_signed, note_across_cells)


def title_in_an_unread_column(row: RowUnderHeaders) -> RowRole | None:
    """Where a table begins with a column of the user's own, the next title stands in that column.

    # mark,from,to
    S1,A,B

    Results
    mark,force
    S1,4
    => Members(from, to) 1
    """
    table = row.table
    if row.filled or not row.follows_blank or table.title not in _NAMING_TABLES:
        return None
    title = _lone_text(table, row.index)
    if title is None or row.index + 2 >= len(table) or not _names_below(row):
        return None
    is_sure_title = closes_a_table(title) or says_only_results(title)
    is_plain_end = is_sure_title and _are_several_words(_cells_across(table, row.index + 1))
    if not (is_plain_end or _words_below(row)) or _is_about_the_model(row):
        return None
    table.ends_unsurely = not is_plain_end
    return RowRole.END


def title_of_another_block(row: RowUnderHeaders) -> RowRole | None:
    """After a blank row: a title such as Summary, or any lone text over words that are used nowhere else.

    node,x
    A,0

    Costs
    item,price
    steel,900
    => Nodes(node, x) 1; warning "is not part of Nodes"
    """
    title, table = row.first, row.table
    if len(row.filled) != 1 or not isinstance(title, str) or not row.follows_blank:
        return None
    if closes_a_table(title):
        return RowRole.END
    return (
        RowRole.END if _holds_other_headers(table, row.index + 1) and not _is_about_the_model(row) else None
    )


def title_over_plain_headers(row: RowUnderHeaders) -> RowRole | None:
    """A lone text over words that show themselves to be headers, and name nothing in the model.

    node,Fy
    A,-5
    Member forces
    bar,N
    AB,4
    => Loads(node, Fy) 1
    """
    title, table = row.first, row.table
    is_lone_text = len(row.filled) == 1 and isinstance(title, str)
    if not is_lone_text or row.index + 2 >= len(table) or table.title == "Parameters":
        return None
    below = _cells_below(row)
    is_question = _is_question(below.get("quantity"))
    is_find = kind_named(title) == ("Find", True)
    if row.follows_blank and is_find and not is_question and not _is_about_the_model(row):
        return RowRole.END
    words = _words_below(row)
    if not words:
        return None
    signs = (
        says_only_results(title),
        key_of(words[0]) in SUBJECTS or key_of(words[0]) in SURE_KEYS,
        any(map(_is_name_and_unit, words)),
        all(map(LONG_WORD.match, words)) and topic_of_heading(words_in(title), "") is Topic.LOADS,
    )
    # Questions are all words too, and are grouped under headings such as Reactions.
    are_headers = sum(signs) > is_question
    return RowRole.END if are_headers and not _is_about_the_model(row) else None


def title_over_a_list(row: RowUnderHeaders) -> RowRole | None:
    """A title such as Hinges over lone names, which would be rows with nothing else in them.

    node,x
    A,0

    Hinges
    node
    A
    => Nodes(node, x) 1; doubt "looks like hinges"
    """
    title, table = row.first, row.table
    if len(row.filled) != 1 or not isinstance(title, str) or not row.follows_blank:
        return None
    if table.title not in ("Nodes", *_NAMING_TABLES) or row.index + 1 >= len(table):
        return None
    below = [cell for cell in _cells_below(row).values() if not is_blank(cell)]
    is_list = len(below) == 1 and " " not in str(below[0]).strip()
    return RowRole.END if is_list and names_hinges(title) else None


def title_over_words_that_fit_no_row(row: RowUnderHeaders) -> RowRole | None:
    """After a blank row and a lone text, words that would be refused as a row get one error for them all.

    node,Fy
    A,-5

    Timber
    E,G
    9,1
    => Loads(node, Fy) 1; error "is no table that is known"
    """
    table = row.table
    is_lone_text = len(row.filled) == 1 and isinstance(row.first, str)
    if not is_lone_text or not row.follows_blank or row.index + 2 >= len(table):
        return None
    below = _cells_below(row)
    if not _words_below(row):
        return None
    if table.title == "Find":
        is_no_row = "quantity" in below and not _is_question(below["quantity"])
    else:
        is_no_row = table.title in _NAMING_TABLES and bool(_names_below(row)) and not _is_about_the_model(row)
    table.ends_unsurely = is_no_row
    return RowRole.END if is_no_row else None


def _is_name_and_unit(text: str) -> bool:
    """As "Force (N)" is. "P [kN]" may be a value."""
    return bool(LONG_WORD.match(text)) and text.endswith((")", "]")) and parted_header(text)[1] is not None


def _cells_across(table: InputTable, index: int) -> list[Cell]:
    """The filled cells of a row, in the columns that are not read too."""
    cells = (table.sheet.cell(table.rows[index], position) for position in table.span)
    return [cell for cell in cells if not is_blank(cell)]


def _lone_text(table: InputTable, index: int) -> str | None:
    cells = _cells_across(table, index)
    return cells[0] if len(cells) == 1 and isinstance(cells[0], str) else None


def _are_several_words(cells: list[Cell]) -> bool:
    return len(cells) > 1 and all(isinstance(cell, str) for cell in cells) and are_words(cells)


def _cells_below(row: RowUnderHeaders) -> dict[str, Cell]:
    return {name: cells[row.index + 1] for name, cells in row.table.columns.items()}


def _words_below(row: RowUnderHeaders) -> list[str]:
    """The next row, if it could be headers: several words that are no remark."""
    filled = {name: cell for name, cell in _cells_below(row).items() if not is_blank(cell)}
    words = list(filled.values())
    if not _are_several_words(words):
        return []
    below = RowUnderHeaders(row.table, row.index + 1, filled, words[0], False, row.real_names)
    is_ruled = not any(map(key_of, words))
    return [] if is_ruled or any(rule(below) is RowRole.REMARK for rule in _REMARKS) else words


def _is_question(cell: Cell) -> bool:
    return any(key_of(str(cell)) in each.meanings for each in (read_question, read_limited))


def _is_about_the_model(row: RowUnderHeaders) -> bool:
    """Whether the next row names the model's nodes or members, and so is data under a subheading."""
    names = _names_below(row)
    row.table.mentions.update(names)
    return bool(names) and all(name in row.real_names for name in names)


def _names_below(row: RowUnderHeaders) -> list[str]:
    below = _cells_below(row)
    columns = ("from", "to") if row.table.title == "Members" else ("node", "member")
    return [cell for name in columns if isinstance(cell := below.get(name), str) and not is_blank(cell)]


def _holds_other_headers(table: InputTable, index: int) -> bool:
    # A symbol and its value may be any two words.
    if index >= len(table) or table.title == "Parameters":
        return False
    words = [cells[index] for cells in table.columns.values() if not is_blank(cells[index])]
    if len(words) < 2 or not all(isinstance(word, str) and LONG_WORD.match(word) for word in words):
        return False
    if table.title in ("Supports", "Find", "Limits") and DATA_WORD.match(words[1]):
        return False
    # The name of a node or a member is found in some other table too.
    return all(table.sheet.text_counts[word] <= 1 for word in words[:2])
