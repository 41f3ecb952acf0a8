"""The forms in which tables, headers and lists of words are declared."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from castig_xl.reading.matching import key_of

# A synonym this long is a word, which people follow with the symbol, as in "Area A".
_SHORTEST_WORD = 4
# One or two letters, as x or cw, begin too many other words to count unless they stand alone.
_LONGEST_SYMBOL = 2


@dataclass(frozen=True)
class Header:
    """A column's name in the program, and its synonyms, parted by commas.

    Tables are found by a quick search for their titles and their `searched` headers, with all synonyms.
    `unsearched` are further synonyms that it leaves out, since rows of data and notes begin so too.
    """

    name: str
    synonyms: str = ""
    searched: bool = False
    unsearched: str = ""

    @property
    def spellings(self) -> tuple[str, ...]:
        """All but the name."""
        typed = words(self.synonyms, self.unsearched)
        return (*typed, *(word + self.name for word in typed if len(word) >= _SHORTEST_WORD))


@dataclass(frozen=True)
class TableKind:
    """A table's title, the synonyms of that, and its headers."""

    title: str
    synonyms: str
    headers: Sequence[Header] = ()
    # Columns without which the table is refused.
    required: tuple[str, ...] = ()
    # Beside those, any one of these columns, or pairs of columns, shows that headers are of this table.
    shown_by: Sequence[str | tuple[str, str]] = ()
    # The column that a header such as "id" stands for, if that column is otherwise missing.
    name_column: str | None = None

    @property
    def needs_its_title(self) -> bool:
        """None of its headers is `searched`."""
        return bool(self.headers) and not any(header.searched for header in self.headers)

    def is_shown_by(self, columns: Collection[str | None]) -> bool:
        """Whether these columns are enough for this table."""
        present = set(columns)
        if not present.issuperset(self.required):
            return False
        if not self.shown_by:
            return True
        return any(
            sign in present if isinstance(sign, str) else present.issuperset(sign) for sign in self.shown_by
        )


def words(*lists: str) -> tuple[str, ...]:
    """The words of lists such as "node, joint"."""
    return tuple(word for listed in lists for word in listed.split(", ") if word)


def keys(*lists: str) -> tuple[str, ...]:
    """The same words as they are compared: without case, spaces or accents."""
    return tuple(map(key_of, words(*lists)))


def phrases(firsts: str, seconds: str) -> str:
    """Each word of one list before each of another, as a list: "node id, node no, joint id, joint no"."""
    return ", ".join(f"{first} {second}" for first, second in product(words(firsts), words(seconds)))


def either_way(ones: str, others: str) -> str:
    """Phrases in both orders: "start node, node start"."""
    return f"{phrases(ones, others)}, {phrases(others, ones)}"


def by_key(synonyms: Mapping[str, Iterable[str]]) -> dict[str, str]:
    """From the key of each name and synonym to the name."""
    return {key_of(other): name for name, others in synonyms.items() for other in (name, *others)}


def any_of(choices: Iterable[str]) -> str:
    """A regular expression for any one of the words."""
    return "(?:" + "|".join(map(re.escape, choices)) + ")"


def beginning_with(choices: Iterable[str]) -> str:
    """A regular expression for the start of a text that begins with any of the words."""
    patterns = [re.escape(word) + (r"\b" if len(word) <= _LONGEST_SYMBOL else "") for word in choices]
    return "(?:" + "|".join(patterns) + ")"
