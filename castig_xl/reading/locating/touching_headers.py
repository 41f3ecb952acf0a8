"""Parting one row of headers among tables that touch, with no gap or title to show where."""

from functools import lru_cache
from typing import NamedTuple

from castig_xl.reading.locating.header_meanings import (
    Keys,
    columns_named,
    could_be,
    count_columns,
    known_by_headers,
    most_columns,
)
from castig_xl.reading.vocabulary.other_headers import LEADING_KEYS
from castig_xl.reading.vocabulary.schema import FIRST_COLUMNS, KNOWN_KEYS

# A parting scores a point for each header that is a column of its table. The rest only settles near ties.
# A further table must gain at least a column.
_COST_OF_A_TABLE = 0.5
# Less than that, so that no table is split off merely for beginning well.
_GAIN_FOR_A_USUAL_START = 0.1
# Then the earlier start wins. All the starts of a row must together cost less than that gain.
_COLUMNS_OF_DELAY_PER_POINT = 10_000

# These have node and member among their later columns.
_USUAL_STARTS = {"Find": ("name", "quantity"), "Limits": ("quantity",)}
# These two bound the search on a very wide row.
_MOST_HEADERS = 100
_MOST_LEADING_HEADERS_IN_A_TABLE = 7


class _Parting(NamedTuple):
    score: float
    starts: tuple[int, ...]


@lru_cache(maxsize=1024)
def table_starts(keys: Keys, first_kind: str | None) -> tuple[int, ...]:
    """Where further tables begin. `first_kind` is that of the first, if a title gives it.

    In node, x, y, node, type, one begins at 3.
    """
    if _fit_one_table(keys, first_kind):
        return ()
    leading = [index for index, key in enumerate(keys[:_MOST_HEADERS]) if index and key in LEADING_KEYS]
    cuts = [0, *leading, len(keys)]
    # For each cut, the best parting of the headers before it.
    best = {0: _Parting(0, ())}
    for index, start in enumerate(cuts):
        if start not in best:
            continue
        for end in cuts[index + 1 : index + 1 + _MOST_LEADING_HEADERS_IN_A_TABLE]:
            kind = _kind_of_part(keys, start, end, first_kind)
            if kind is None:
                continue
            parting = _with_table(best[start], kind, keys[start:end], start)
            if end not in best or parting.score > best[end].score:
                best[end] = parting
    return best[len(keys)].starts[1:] if len(keys) in best else ()


def _fit_one_table(keys: Keys, kind: str | None) -> bool:
    known = tuple(key for key in keys if key in KNOWN_KEYS)
    columns = count_columns(kind, known) if kind else most_columns(known)
    return columns == len(known)


def _kind_of_part(keys: Keys, start: int, end: int, first_kind: str | None) -> str | None:
    """The table that the headers from `start` up to `end` would be."""
    part = keys[start:end]
    if first_kind and start == 0:
        return first_kind if could_be(first_kind, part) else None
    kind = known_by_headers(part)
    # A member and a position are enough for Redundants, but are likelier to go on the table before.
    if kind == "Redundants" and first_kind:
        before = keys[:start]
        if count_columns(first_kind, (*before, part[0])) > count_columns(first_kind, before):
            return None
    return kind


def _with_table(before: _Parting, kind: str, keys: Keys, start: int) -> _Parting:
    score = before.score + count_columns(kind, keys)
    score -= _COST_OF_A_TABLE
    if columns_named(kind, keys)[0] in _USUAL_STARTS.get(kind, FIRST_COLUMNS):
        score += _GAIN_FOR_A_USUAL_START
    score -= start / _COLUMNS_OF_DELAY_PER_POINT
    return _Parting(score, (*before.starts, start))
