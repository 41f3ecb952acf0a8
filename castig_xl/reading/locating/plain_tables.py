"""A table that is no part of a model, such as a class list."""

from collections.abc import Iterable, Mapping, Sequence

from castig_xl.reading.cells import Sheet, is_blank
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.table import InputTable, headed
from castig_xl.reading.vocabulary.declaring import by_key
from castig_xl.reading.vocabulary.header_text import split_header

# The headers of a list are near its top.
_DEEPEST_HEADERS = 1000


def headed_table(
    sheets: Sequence[Sheet], columns: Mapping[str, Iterable[str]], required: Iterable[str] = ()
) -> InputTable | None:
    """The first table with the `required` headers (or any of `columns`, each given with its synonyms).

    Other columns are left out, as are blank rows.
    """
    known, needed = by_key(columns), set(required)
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows[:_DEEPEST_HEADERS]):
            header = {
                position: cell
                for position, cell in enumerate(cells)
                if isinstance(cell, str) and split_header(cell)[0] in known
            }
            names = [known[split_header(cell)[0]] for cell in header.values()]
            if names and needed <= set(names):
                problems = ProblemLog()
                table = headed("", sheet, row, header, names, problems)
                problems.raise_errors()
                table.rows = [
                    below
                    for below in range(row + 1, len(sheet.rows))
                    if not all(is_blank(sheet.cell(below, position)) for position in header)
                ]
                for name, position in table.positions.items():
                    table.columns[name] = [sheet.cell(below, position) for below in table.rows]
                return table
    return None
