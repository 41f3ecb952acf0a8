"""A quick search for the few rows of a sheet that may hold a title or a header."""

import re
from collections.abc import Iterator

from castig_xl.reading.cells import Cell, Sheet
from castig_xl.reading.locating.blocks import key_in
from castig_xl.reading.locating.header_meanings import heads_properties
from castig_xl.reading.matching import key_of
from castig_xl.reading.vocabulary.declaring import any_of, beginning_with, words
from castig_xl.reading.vocabulary.header_text import is_known
from castig_xl.reading.vocabulary.layout_words import NUMBERED_TITLES
from castig_xl.reading.vocabulary.other_headers import PROPERTY_TITLES
from castig_xl.reading.vocabulary.schema import TABLE_KINDS

# With any number that follows it, since "grid 1" would otherwise be passed over as a name.
_FIRST_WORD = re.compile(r"[^\W_]+(?:[ _-]\d+)?")
_LINE_WITHOUT_FINAL_DIGIT = re.compile(r"\n(?<!\d\n)")
# Rows judged at once: enough to make bulk operations pay, and few to search where a table begins.
_STRETCH = 256


def _first_words(phrases: tuple[str, ...]) -> Iterator[str]:
    """Each with and without its accents."""
    for phrase in phrases:
        for word in _FIRST_WORD.findall(phrase.lower())[:1]:
            yield word
            if not word.isascii():
                yield key_of(word)


def _search_words() -> list[str]:
    """How every title, and every searched header, begins."""
    headers = [header for kind in TABLE_KINDS for header in kind.headers if header.searched]
    found = {*_first_words(words(*(f"{header.name}, {header.synonyms}" for header in headers)))}
    unsearched = words(*(header.unsearched for header in headers))
    for title in _first_words(words(*(f"{kind.title}, {kind.synonyms}" for kind in TABLE_KINDS))):
        # The singular finds Section as well as Sections. But bar, unlike Bars, is a member's type.
        singular = title.removesuffix("s")
        found.add(title if singular in unsearched else singular)
    return sorted(found.union(PROPERTY_TITLES))


def _is_known(text: str) -> bool:
    return is_known(text) or key_of(text) in PROPERTY_TITLES


# A few marks or digits may come first, as in "1. Nodes". A number after the word makes a name, as Node 1.
_MAY_BE_KNOWN = re.compile(
    rf"[\W\d_]{{0,6}}(?:{beginning_with(_search_words())}(?![ _-]?\d)|{any_of(NUMBERED_TITLES)})",
    re.IGNORECASE,
)


def candidate_rows(sheet: Sheet) -> set[int]:
    """Rows that may hold a title or a header. Long stretches of plain data are passed over in bulk."""
    found = {row for row, _ in sheet.table_names}
    if sheet.rows and heads_properties(key_of(sheet.name), tuple(map(key_in, sheet.rows[0]))):
        found.add(0)
    for top in range(0, len(sheet.rows), _STRETCH):
        bottom = min(top + _STRETCH, len(sheet.rows))
        if top and _is_plain_data(sheet, top, bottom):
            continue
        for column in range(sheet.width):
            cells = sheet.column(column, top, bottom)
            texts = filter(str.__instancecheck__, set(cells))
            if known := set(filter(_is_known, filter(_MAY_BE_KNOWN.match, texts))):
                found.update(row for row, cell in enumerate(cells, top) if cell in known)
    return found


def _is_plain_data(sheet: Sheet, top: int, bottom: int) -> bool:
    """Whether, in each run of filled columns, the first holds only numbers or numbered names."""
    in_run = False
    for column in range(sheet.width):
        cells = sheet.column(column, top, bottom)
        if not any(cells):
            in_run = False
        # Where the first cell is blank, a table may begin further down.
        elif not in_run or (not cells[0] and isinstance(next(filter(None, cells)), str)):
            in_run = True
            if not _are_numbered(cells):
                return False
        elif cells[-1] is None or cells[-1] == "":
            in_run = False
    return True


def _are_numbered(cells: list[Cell]) -> bool:
    """All numbers, or all texts that end in a digit. Adding or joining them is the quickest test of that."""
    try:
        if isinstance(cells[0], str):
            return not _LINE_WITHOUT_FINAL_DIGIT.search("\n".join(cells) + "\n")
        sum(cells)
    except (TypeError, ArithmeticError):
        return False
    return True
