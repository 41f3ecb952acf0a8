"""Which columns a row of headers names, and which table that makes it. Headers are given as their keys."""

from functools import lru_cache

from castig_xl.reading.locating.support_flags import flagged_directions
from castig_xl.reading.matching import key_of, one_typo_apart
from castig_xl.reading.vocabulary import other_headers
from castig_xl.reading.vocabulary.schema import COLUMNS, FORCES, KINDS, PROPERTY_COLUMNS, QUANTITY

Keys = tuple[str, ...]
# For each header, the column that it stands for, if any.
Meanings = tuple[str | None, ...]

_BENDING_COLUMNS = frozenset(["I", "Iy", "Iz", "EI", "EIy", "EIz"])
_QUANTITY_KEYS = frozenset(map(key_of, (QUANTITY.name, *QUANTITY.spellings)))
# Of equal matches the first wins, and node, direction is Redundants rather than Supports.
# Sections is never known without its title, since any list of properties has its headers.
_KINDS_BY_PRECEDENCE = ("Redundants", *(kind for kind in COLUMNS if kind not in ("Redundants", "Sections")))
# Loads wins a tie, so that a load does not pass for a column of some other table.
_LEAD_OF_LOADS = 0.5
# Many short words are one letter from a synonym, so only a longer one suggests its column.
_SHORTEST_TELLING_SYNONYM = 6


@lru_cache(maxsize=4096)
def columns_named(kind: str, keys: Keys) -> Meanings:
    """The column that each header stands for in this kind of table."""
    names = [COLUMNS[kind].get(key) for key in keys]
    _read_label_as_name(kind, keys, names)
    if kind == "Members":
        _read_letters_as_ends(keys, names)
    if kind in ("Members", "Sections"):
        _read_strong_axis(keys, names)
    if kind == "Parameters" and not other_headers.SYMBOL_KEYS.isdisjoint(keys):
        _rename(other_headers.DESCRIPTION_KEYS, None, keys, names)
    if kind == "Find":
        _read_type_as_quantity(keys, names)
    return tuple(names)


def _read_label_as_name(kind: str, keys: Keys, names: list[str | None]) -> None:
    """A header such as id stands for the table's column of names, if that is missing."""
    wanted = KINDS[kind].name_column
    if wanted is None or wanted in names:
        return
    labels = other_headers.NAME_KEYS
    if kind == "Sections":
        labels += other_headers.SECTION_NAME_KEYS
    for label in labels:
        if label in keys:
            names[keys.index(label)] = wanted
            return


def _read_letters_as_ends(keys: Keys, names: list[str | None]) -> None:
    """i and j, first in the row or next after the name."""
    letters = other_headers.END_LETTER_KEYS
    if "from" in names or "to" in names or letters[0] not in keys[:2]:
        return
    first = keys.index(letters[0])
    if keys[first : first + 2] == letters:
        names[first : first + 2] = "from", "to"


def _read_strong_axis(keys: Keys, names: list[str | None]) -> None:
    """Ix alone serves both axes. Beside Iy it is the strong one, and beside Iz it may be the torsional."""
    if _BENDING_COLUMNS.isdisjoint(names):
        _rename(other_headers.STRONG_AXIS_KEYS, "I", keys, names)
    for chosen, (strong, weak) in other_headers.STRONG_BESIDE_WEAK.items():
        if weak in names and strong not in names and strong[:-1] not in names:
            _rename(chosen, strong, keys, names)


def _read_type_as_quantity(keys: Keys, names: list[str | None]) -> None:
    has_names = "name" in map(COLUMNS["Find"].get, keys)
    if has_names and "quantity" not in names and other_headers.QUANTITY_KEY in keys:
        names[keys.index(other_headers.QUANTITY_KEY)] = "quantity"


def _rename(chosen: Keys, name: str | None, keys: Keys, names: list[str | None]) -> None:
    for index, key in enumerate(keys):
        if key in chosen:
            names[index] = name


@lru_cache(maxsize=1024)
def near_column(kind: str, key: str) -> str | None:
    """The column that an unknown header is probably a misspelling of."""
    if key in other_headers.NOTE_KEYS or key in other_headers.NAME_KEYS or len(key) < 2:
        return None
    if key in other_headers.MEANT_COLUMNS.get(kind, ()):
        return other_headers.MEANT_COLUMNS[kind][key]
    is_doubled_letter = key == key[0] * 2
    if is_doubled_letter and key[0] in COLUMNS[kind]:
        return COLUMNS[kind][key[0]]
    # Any two letters are near to some property, but a lost load or spring is worth a false alarm.
    shortest = 2 if kind in ("Loads", "Supports") else 3
    for known, name in COLUMNS[kind].items():
        if _is_telling(known, name) and max(len(key), len(known)) >= shortest and one_typo_apart(key, known):
            return name
    return None


def _is_telling(key: str, name: str) -> bool:
    """Whether a word one typo away from this spelling of a column is likely to be meant for it."""
    if len(key) >= _SHORTEST_TELLING_SYNONYM or key in other_headers.TELLING_KEYS:
        return True
    return len(key) > 1 and key == key_of(name)


@lru_cache(maxsize=1024)
def could_be(kind: str, keys: Keys) -> bool:
    """Whether these headers are enough for this kind of table."""
    names = columns_named(kind, keys)
    if kind == "Loads":
        names = tuple(name or _load_meant(key) for name, key in zip(names, keys, strict=True))
    if kind == "Supports" and "node" in names and any(flagged_directions(keys)):
        return True
    return KINDS[kind].is_shown_by(names)


def _load_meant(key: str) -> str | None:
    """A misspelt load, or one without a direction, still shows Loads, so that it is refused and not lost."""
    if key in other_headers.PLAIN_LOAD_KEYS:
        return "Fy"
    if key in other_headers.RESULT_KEYS:
        return None
    return near_column("Loads", key)


@lru_cache(maxsize=1024)
def known_by_headers(keys: Keys) -> str | None:
    """The kind of table that headers show without the help of a title: that with the most of them."""
    # One header is not enough, except for Loads with its lead.
    best, most = None, 1.0
    for kind in _KINDS_BY_PRECEDENCE:
        if not could_be(kind, keys) or _needs_its_title(kind, keys):
            continue
        count: float = sum(name is not None for name in columns_named(kind, keys))
        if kind == "Loads":
            count += _LEAD_OF_LOADS
        if kind == "Nodes" and (forces := sum(COLUMNS["Loads"].get(key) in FORCES for key in keys)):
            # Nodes may have loads and their cases, but Loads has no coordinates.
            count += forces + 1
        if count > most:
            best, most = kind, count
    return best


def _needs_its_title(kind: str, keys: Keys) -> bool:
    """Whether headers that would do under this title could as well be something else without it."""
    names = columns_named(kind, keys)
    if kind == "Redundants":
        return None in names or _asks_questions(keys, names)
    # Flags have the headers of results.
    if kind == "Supports" and not KINDS[kind].is_shown_by(names):
        return True
    if kind == "Members" or not _lacks_own_name_header(kind, keys):
        return False
    # "name, value" and "name, type" head too many other things, as does "id" beside unknown headers.
    return kind in ("Parameters", "Supports") or None in names


def _asks_questions(keys: Keys, names: Meanings) -> bool:
    """Questions without names begin with their quantity, and a reaction as a redundant needs none."""
    if _QUANTITY_KEYS.isdisjoint(keys):
        return False
    return keys[0] in _QUANTITY_KEYS or "member" not in names


def _lacks_own_name_header(kind: str, keys: Keys) -> bool:
    wanted = KINDS[kind].name_column
    return wanted is not None and wanted not in map(COLUMNS[kind].get, keys)


def heads_properties(title: str, keys: Keys) -> bool:
    """Whether a title such as Materials stands over a member's name and a property. Both are keys."""
    if title not in other_headers.PROPERTY_TITLES or not keys:
        return False
    names = columns_named("Members", keys)
    return names[0] == "member" and not PROPERTY_COLUMNS.isdisjoint(names)


def count_columns(kind: str, keys: Keys) -> int:
    """How many different columns of this kind of table the headers name."""
    return len(set(columns_named(kind, keys)) - {None})


@lru_cache(maxsize=1024)
def most_columns(keys: Keys) -> int:
    """How many of the headers can be columns of one table."""
    return max(count_columns(kind, keys) for kind in COLUMNS)
