"""Which columns a row of headers names, and which table or tables that makes it."""

from collections.abc import Collection
from functools import lru_cache

from castig_xl.reading.locating.support_flags import flagged_directions
from castig_xl.reading.matching import key_of, one_typo_apart
from castig_xl.reading.vocabulary.schema import (
    COLUMNS,
    KNOWN_KEYS,
    LOAD_COLUMNS,
    NAME_COLUMN,
    NAME_KEYS,
    NOTE_KEYS,
    REQUIRED,
    SPRINGS,
)

_FIRST_COLUMNS = ("node", "member", "name", "symbol", "combination", "quantity", "case")
LEADING_KEYS = frozenset(
    key for columns in COLUMNS.values() for key, name in columns.items() if name in _FIRST_COLUMNS
).union(NAME_KEYS)
_USUAL_FIRST = {"Find": ("name", "quantity"), "Limits": ("quantity",)}
# Not force, value or M, which also head results.
_PLAINLY_LOADS = ("p", "w", "udl", "load", "pointload")
_RESULTS = ("ux", "uy", "uz", "rx", "ry", "rz")
_MOST_HEADERS = 100
_MOST_LEADS_IN_A_TABLE = 7


def columns_named(title: str, keys: tuple[str, ...]) -> tuple[str | None, ...]:
    """The column that each header stands for in this kind of table."""
    names = [COLUMNS[title].get(key) for key in keys]
    if title in NAME_COLUMN and NAME_COLUMN[title] not in names:
        stand_ins = (*NAME_KEYS, "section") if title == "Sections" else NAME_KEYS
        if stand_in := next((key for key in stand_ins if key in keys), None):
            names[keys.index(stand_in)] = NAME_COLUMN[title]
    if title == "Members" and "from" not in names and "to" not in names and "i" in keys[:2]:
        first = keys.index("i")
        if keys[first + 1 : first + 2] == ("j",):
            names[first : first + 2] = "from", "to"
    # Steel tables call the strong axis x. Beside Iy or Iz it might be the member's own.
    if title in ("Members", "Sections") and {"I", "Iy", "Iz", "EI", "EIy", "EIz"}.isdisjoint(names):
        names = ["I" if key in ("ix", "ixx") else name for key, name in zip(keys, names, strict=True)]
    # Beside "symbol", "parameter" heads descriptions.
    if title == "Parameters" and "symbol" in keys:
        names = [None if key in ("parameter", "variable") else n for key, n in zip(keys, names, strict=True)]
    if title == "Find" and "quantity" not in names and "type" in keys and "name" in keys:
        names[keys.index("type")] = "quantity"
    return tuple(names)


@lru_cache(maxsize=1024)
def near_column(title: str, key: str) -> str | None:
    """The column that an unknown header is probably a slip for."""
    if key in NOTE_KEYS or key in NAME_KEYS or len(key) < 2 or (title, key) == ("Members", "weight"):
        return None
    if title in ("Members", "Sections") and key in ("ix", "ixx", "el", "eix"):
        return "EI" if key[0] == "e" else "I"
    if key == key[0] * 2 and key[0] in COLUMNS[title]:
        return COLUMNS[title][key[0]]
    shortest = 2 if title in ("Loads", "Supports") else 3
    for known, name in COLUMNS[title].items():
        telling = len(known) > 5 or known in (key_of(name), "area")
        if (
            telling
            and len(known) > 1
            and max(len(key), len(known)) >= shortest
            and one_typo_apart(key, known)
        ):
            return name
    return None


def _has_signature(title: str, names: Collection[str | None]) -> bool:
    def has(*wanted: str) -> bool:
        return any(name in names for name in wanted)

    if not all(name in names for name in REQUIRED.get(title, ())):
        return False
    return {
        "Nodes": has("x", "y", "z"),
        "Supports": has("type", *SPRINGS),
        "Loads": (has("node", "member") and has(*LOAD_COLUMNS)) or has("self weight"),
        "Parameters": has("value", "min", "choices"),
        "Redundants": (has("node") and has("direction")) or has("member"),
        "Find": has("name", "node", "member"),
        "Sections": has("A", "I", "Iz", "section", "EA", "EI"),
    }.get(title, True)


@lru_cache(maxsize=1024)
def could_be(title: str, keys: tuple[str, ...]) -> bool:
    """Whether these headers are enough for this kind of table."""
    names = columns_named(title, keys)
    if title == "Loads":
        names = tuple(
            name or ("Fy" if key in _PLAINLY_LOADS else None if key in _RESULTS else near_column(title, key))
            for name, key in zip(names, keys, strict=True)
        )
    if title == "Supports" and "node" in names and any(flagged_directions(keys)):
        return True
    return _has_signature(title, names)


@lru_cache(maxsize=1024)
def known_by_headers(keys: tuple[str, ...]) -> str | None:
    """The kind of table that headers show without the help of a title."""
    best, most = None, 1.0
    # Of equal matches, the first wins.
    for title in ("Redundants", *COLUMNS):
        if title == "Sections" or not could_be(title, keys):
            continue
        names = columns_named(title, keys)
        if title == "Supports" and not _has_signature(title, names):
            continue
        known = sum(name is not None for name in names) + (title == "Loads") / 2
        by_stand_in = title in NAME_COLUMN and not any(
            COLUMNS[title].get(key) == NAME_COLUMN[title] for key in keys
        )
        if (title == "Redundants" or by_stand_in) and None in names and title != "Members":
            continue
        # Questions without names begin with their quantity, and a reaction as a redundant needs none.
        if title == "Redundants" and "quantity" in keys and (keys[0] == "quantity" or "member" not in names):
            continue
        # "name, value" and "name, type" head too many other things.
        if by_stand_in and title in ("Parameters", "Supports"):
            continue
        if known > most:
            best, most = title, known
    return best


@lru_cache(maxsize=1024)
def table_starts(keys: tuple[str, ...], first_kind: str | None) -> tuple[int, ...]:
    """Where further tables begin, in a row of headers with no gap or title to part them.

    The row is parted so that the most headers are columns, and otherwise as little as can be.
    """
    known = tuple(key for key in keys if key in KNOWN_KEYS)
    if (_columns_in(first_kind, known) if first_kind else most_columns(known)) == len(known):
        return ()
    leads = [index for index, key in enumerate(keys[:_MOST_HEADERS]) if index and key in LEADING_KEYS]
    bounds = [0, *leads, len(keys)]
    best: dict[int, tuple[float, tuple[int, ...]]] = {0: (0, ())}
    for index, start in enumerate(bounds):
        for end in bounds[index + 1 : index + 1 + _MOST_LEADS_IN_A_TABLE] if start in best else ():
            part = keys[start:end]
            kind = first_kind if first_kind and not start else known_by_headers(part)
            # A member and a position are enough for Redundants, but are likelier to go on the table before.
            if start and kind == "Redundants" and _lacks(first_kind, keys[:start], part[0]):
                continue
            if kind and could_be(kind, part):
                # Of equal partings, that wins in which tables begin as usual, and then the earliest.
                usual = columns_named(kind, part)[0] in _USUAL_FIRST.get(kind, _FIRST_COLUMNS)
                merit = best[start][0] + _columns_in(kind, part) - 0.5 + usual / 10 - start / 1e4
                if end not in best or merit > best[end][0]:
                    best[end] = merit, (*best[start][1], start)
    return best[len(keys)][1][1:] if len(keys) in best else ()


@lru_cache(maxsize=1024)
def most_columns(keys: tuple[str, ...]) -> int:
    """How many of the headers can be columns of one table."""
    return max(_columns_in(title, keys) for title in COLUMNS)


def _lacks(title: str | None, keys: tuple[str, ...], key: str) -> bool:
    return title is not None and _columns_in(title, (*keys, key)) > _columns_in(title, keys)


def _columns_in(title: str, keys: tuple[str, ...]) -> int:
    return len(set(columns_named(title, keys)) - {None})
