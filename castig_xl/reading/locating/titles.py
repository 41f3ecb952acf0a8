"""What a title names: a table of the model, or something else."""

import re
from functools import lru_cache
from typing import NamedTuple

from castig_xl.reading.cells import Cell
from castig_xl.reading.matching import key_of, one_typo_apart
from castig_xl.reading.vocabulary import schema

_RESULTS = re.compile(
    r"(?i)\b(?:results?|output|answers?|working|solution|(?:unit|dummy|virtual) (?:load|force)s?)\b"
    r"|^\W*(?:support |member |internal )?(?:reactions?|checks?)\W*$"
    r"|^\W*(?:nodal )?(?:displacements|deflections)\W*$"
)
_SIGNATURE = re.compile(
    r"(?i)(?:date|project|job(?: no\.?)?|client|revision|engineer|author|checked|\w+ by):?"
)


class Title(NamedTuple):
    """Text above a header row. `kind` is the table that it names, and `plain` that it says no more."""

    text: str = ""
    row: int = -1
    column: int = 0
    kind: str | None = None
    plain: bool = False


@lru_cache(maxsize=1024)
def kind_named(text: str) -> tuple[str | None, bool]:
    """The table that a title names, and whether it says no more than that."""
    key, _ = schema.split_header(text)
    if key == "#":
        return None, False
    if kind := schema.TITLES.get(key.strip("0123456789") if not key.startswith("exercise") else key):
        return kind, True
    words = [key_of(word) for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", text[:60])]
    for word in reversed(words if len(words) < 7 else ()):
        for name, kind in schema.TITLES.items():
            if kind != "Exercise" and (word == name or (name == kind.lower() and one_typo_apart(word, name))):
                return kind, False
    return None, False


def title_of(text: str, row: int = -1, column: int = 0) -> Title:
    return Title(text, row, column, *kind_named(text))


@lru_cache(maxsize=1024)
def is_own_name(text: str) -> bool:
    """Nodes, but not Joints, nor Node, which is more often a header."""
    kind, plain = kind_named(text)
    return plain and kind is not None and schema.split_header(text)[0].strip("0123456789") == kind.lower()


def is_plain_title(cell: Cell) -> bool:
    return isinstance(cell, str) and kind_named(cell)[1]


def names_results(text: str) -> bool:
    return bool(_RESULTS.search(text))


def is_signature(text: str) -> bool:
    """A label in a sheet's heading or footer, such as Project or Checked by."""
    return bool(_SIGNATURE.fullmatch(text.strip()))


@lru_cache(maxsize=1024)
def may_be_title(cell: Cell) -> bool:
    """Joints and Applied loads may, but Joint is more often a header."""
    if not isinstance(cell, str) or not kind_named(cell)[0]:
        return False
    key = schema.split_header(cell)[0]
    if not is_plain_title(cell):
        return " " in cell.strip() and key not in schema.HEADER_KEYS
    return key not in schema.HEADER_KEYS or key.endswith("s")
