"""What a title names: a table of the model, or something else."""

import re
from functools import lru_cache
from typing import NamedTuple

from castig_xl.reading.cells import Cell
from castig_xl.reading.matching import key_of, one_typo_apart
from castig_xl.reading.vocabulary import layout_words, schema
from castig_xl.reading.vocabulary.declaring import any_of
from castig_xl.reading.vocabulary.header_text import split_header, unnumbered

_RESULTS = re.compile(rf"(?i)\b{any_of(layout_words.RESULT_WORDS)}\b")
_FORCE_TITLE_KEYS = frozenset(map(key_of, layout_words.FORCE_TITLES))
_RESULT_TITLE_KEYS = _FORCE_TITLE_KEYS.union(map(key_of, layout_words.RESULT_TITLES))
# An underscore parts words here, as in Loads_old.
_OUTDATED = re.compile(rf"(?i)(?<![^\W_]){any_of(layout_words.OUTDATED)}(?![^\W_])")
# A table's number before its title, and a unit or a case after it.
_AROUND_A_TITLE = re.compile(r"^[^\d:]{0,8}\d+\W+|(?:[\[(:,]| [-–—] | for | under ).*")
_IMPOSED = re.compile(rf"(?i)\b{any_of(layout_words.IMPOSED)}\b")
_TITLE_BLOCK_LABEL = re.compile(rf"(?i)(?:{any_of(layout_words.TITLE_BLOCK_LABELS)}|\w+ {layout_words.BY}):?")
# A capital begins a word too, as in an Excel table named tblLoads.
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+")
# A longer text is a sentence, which may mention loads without being their title.
_LONGEST_TITLE = 60
_MOST_WORDS = 6


class Title(NamedTuple):
    """Text above a header row. `kind` is the table that it names, and `plain` that it says no more.

    `row` is -1 where the text is the name of a sheet or of an Excel table.
    """

    text: str = ""
    row: int = -1
    column: int = 0
    kind: str | None = None
    plain: bool = False


@lru_cache(maxsize=1024)
def kind_named(text: str) -> tuple[str | None, bool]:
    """The table that a title names, and whether it says no more than that."""
    key, _ = split_header(text)
    if key == "#":
        return None, False
    # Loads 2 is more loads, but Exercise 2 is a heading.
    if not key.startswith(key_of(schema.EXERCISE.title)):
        key = unnumbered(key)
    if kind := schema.TITLES.get(key):
        return kind, True
    return _kind_mentioned(text), False


def _kind_mentioned(text: str) -> str | None:
    """The last word that names a table counts, so that Member loads are loads."""
    words = [key_of(word) for word in _WORD.findall(text[:_LONGEST_TITLE])]
    if len(words) > _MOST_WORDS:
        return None
    for word in reversed(words):
        for key, kind in schema.TITLES.items():
            is_misspelt = key == kind.lower() and one_typo_apart(word, key)
            if kind not in ("Exercise", "Options") and (word == key or is_misspelt):
                return kind
    return None


def title_of(text: str, row: int = -1, column: int = 0) -> Title:
    return Title(text, row, column, *kind_named(text))


@lru_cache(maxsize=1024)
def is_own_name(text: str) -> bool:
    """Nodes, but not Joints, nor Node, which is more often a header."""
    kind, plain = kind_named(text)
    return plain and kind is not None and unnumbered(split_header(text)[0]) == kind.lower()


def is_plain_title(cell: Cell) -> bool:
    return isinstance(cell, str) and kind_named(cell)[1]


def names_results(text: str) -> bool:
    return says_only_results(text) or bool(_RESULTS.search(text))


def says_only_results(text: str) -> bool:
    """As Reactions and Member forces do. Working loads may be loads."""
    return _bare_key(text) in _RESULT_TITLE_KEYS


def says_results(text: str) -> bool:
    """In so many words, as Member loads (results) does."""
    return not set(layout_words.PLAIN_RESULT_WORDS).isdisjoint(re.findall(r"\w+", text.casefold()))


def names_member_forces(text: str) -> bool:
    return _bare_key(text) in _FORCE_TITLE_KEYS


def _bare_key(title: str) -> str:
    return (
        ""
        if _IMPOSED.search(title[:_LONGEST_TITLE])
        else key_of(_AROUND_A_TITLE.sub("", title[:_LONGEST_TITLE]))
    )


def closes_a_table(text: str) -> bool:
    return key_of(text) in layout_words.CLOSING_TITLE_KEYS


def names_a_copy(text: str) -> bool:
    return bool(_OUTDATED.search(text))


def is_title_block_label(text: str) -> bool:
    """A label in a sheet's heading or footer, such as Project or Checked by."""
    return bool(_TITLE_BLOCK_LABEL.fullmatch(text.strip()))


@lru_cache(maxsize=1024)
def may_be_title(cell: Cell) -> bool:
    """Joints and Applied loads may, but Joint is more often a header."""
    if not isinstance(cell, str) or not kind_named(cell)[0]:
        return False
    key = split_header(cell)[0]
    if not is_plain_title(cell):
        return " " in cell.strip() and key not in schema.HEADER_KEYS
    return key not in schema.HEADER_KEYS or key.endswith("s")
