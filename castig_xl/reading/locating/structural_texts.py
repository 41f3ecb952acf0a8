"""What a header, a title or a cell is about, by its words alone."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT, Dimension, Unit
from castig_xl.reading.matching import key_of
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.structural_words import LoadForm, Topic
from castig_xl.reading.vocabulary.units import unit_or_none

_LONGEST_TEXT = 120
_LONGEST_PHRASE = 3
_WORD = re.compile(r"[^\W\d_]+")
# As in startPin and UDLStart.
_BEFORE_A_CAPITAL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_BRACKETED = re.compile(r"[\[({]([^\])}]*)[\])}]")
_UNIT_AT_THE_END = re.compile(r"(?:^|[ ,_])([^\s,_]{2,})$")
_AMOUNT = re.compile(r"(?<![\w.,])[-+−]?\d[\d.,]*\s*([^\W\d_][\w/·²^]*)?")
_MARK_OF_A_VALUE = re.compile(r"[-−=:]|\d[.,]\d")


@lru_cache(maxsize=4096)
def words_in(text: str) -> tuple[str, ...]:
    """As keys, without numbers or what stands in brackets."""
    text = _BEFORE_A_CAPITAL.sub(" ", _BRACKETED.sub(" ", text[:_LONGEST_TEXT]))
    return tuple(map(key_of, _WORD.findall(text)))


def _unit_of(text: str) -> Unit | None:
    return unit_or_none(text.strip(), FORCE) if text.strip() else None


def _dimension_of(text: str) -> Dimension | None:
    unit = _unit_of(text)
    return unit.dimension if unit else None


@lru_cache(maxsize=1024)
def _words_and_unit(text: str) -> tuple[tuple[str, ...], Unit | None]:
    text = text[:_LONGEST_TEXT].strip()
    if bracketed := _BRACKETED.search(text):
        return words_in(text), _unit_of(bracketed[1])
    last = _UNIT_AT_THE_END.search(text)
    if last and (unit := _unit_of(last[1])):
        return words_in(text[: last.start()]), unit
    # As in load/m.
    before, _, after = text.rpartition("/")
    return words_in(before if before and _dimension_of(after) == LENGTH else text), None


def parted_header(text: str) -> tuple[tuple[str, ...], Dimension | None]:
    """Its words, and the dimension of its unit."""
    words, unit = _words_and_unit(text)
    return words, unit.dimension if unit else None


def unit_in(header: str) -> Unit | None:
    return _words_and_unit(header)[1]


def _runs(words: Sequence[str]) -> list[str]:
    """Each word, and each few neighbours as one key."""
    lengths = range(1, _LONGEST_PHRASE + 1)
    return ["".join(words[start : start + length]) for start in range(len(words)) for length in lengths]


def mentions(words: Sequence[str], phrases: frozenset[str]) -> bool:
    return not phrases.isdisjoint(_runs(words))


def mentions_self_weight(words: Sequence[str]) -> bool:
    return mentions(words, known.SELF_WEIGHT)


def form_of_load(*headings: str) -> LoadForm | None:
    """By the first of the headers or titles that shows one."""
    for words, dimension in map(parted_header, headings):
        for form, phrases in known.LOAD_FORMS.items():
            if mentions(words, phrases) or (form is LoadForm.MOMENT and dimension == MOMENT):
                return form
    return None


def first_named(meanings: Mapping[str, frozenset[str]], *headings: str) -> str | None:
    """The meaning that a word of the headers or titles has."""
    for heading in headings:
        words = set(parted_header(heading)[0]) - known.LOAD_LETTERS
        if found := next((meaning for meaning, keys in meanings.items() if words & keys), None):
            return found
    return None


def names_applied_moments(title: str) -> bool:
    """As Moments does, but not Bending moments."""
    words = words_in(title)
    return mentions(words, known.LOAD_FORMS[LoadForm.MOMENT]) and known.NOT_APPLIED.isdisjoint(words)


def _topic_of_phrase(words: Sequence[str]) -> Topic | None:
    return next((known.PHRASES[run] for run in _runs(words) if run in known.PHRASES), None)


def noun_of(words: Sequence[str]) -> str:
    """What the words are about: "pin" in "i node pin" and "pin at crown", but "length" in "pin length"."""
    nouns: list[str] = []
    for word in words:
        if word in known.PREPOSITIONS and nouns:
            break
        if word not in known.QUALIFIERS:
            nouns.append(word)
    if not nouns:
        return ""
    return nouns[0] if nouns[0] in known.LEADING_NOUNS else nouns[-1]


def topic_of_heading(words: Sequence[str], kind: str) -> Topic | None:
    """Of a header or a title, where the rows are those of this kind of table."""
    if not known.OWN_WORDS.isdisjoint(words):
        return Topic.OWN
    if topic := _topic_of_phrase(words):
        return topic
    by_table = known.NOUNS_BY_TABLE.get(kind, {})
    # A word that only qualifies others may stand alone.
    noun = noun_of(words) or next((word for word in words if word in by_table), "")
    return by_table.get(noun) or known.NOUNS.get(noun)


def is_structural_heading(words: Sequence[str], kind: str = "") -> bool:
    return topic_of_heading(words, kind) not in (None, Topic.OWN)


def names_hinges(title: str) -> bool:
    """Pins may as well be supports."""
    words = words_in(title)
    return topic_of_heading(words, "") is Topic.HINGES and known.PINS.isdisjoint(words)


def topic_of_entry(text: str, names: Collection[str] = ()) -> Topic | None:
    """Of a cell that is data and no prose, as "udl -3 on AB" or "B pinned" is. `names` may stand in it."""
    text = text[:_LONGEST_TEXT]
    plain = _without_names(text, names)
    dimensions = [_dimension_of(amount[1] or "") for amount in _AMOUNT.finditer(plain)]
    words = words_in(_AMOUNT.sub(lambda amount: "" if _dimension_of(amount[1] or "") else amount[0], plain))
    if _topic_of_phrase(words) is Topic.ONE_WAY and len(words) <= _LONGEST_PHRASE + 1:
        return Topic.ONE_WAY
    nouns = set(words) - known.QUALIFIERS
    if _name_a_restraint(nouns):
        return _topic_of_restraint(nouns, bool(dimensions))
    if not all(map(_is_load, nouns)):
        return None
    has_words = bool(words) or plain != text
    has_force = FORCE_PER_LENGTH in dimensions or (FORCE in dimensions and has_words)
    return Topic.LOADS if has_force or _gives_size_of_load(text, nouns, dimensions) else None


def _without_names(text: str, names: Collection[str]) -> str:
    """A name that is a number stays, since it may be an amount."""
    parts = re.split(r"[\s:=;]+", text)
    return " ".join(part for part in parts if part.casefold() not in names or _is_number(part))


def _name_a_restraint(nouns: set[str]) -> bool:
    kinds = nouns - {known.SUPPORT}
    return bool(kinds) and kinds <= known.PINNED_WORDS | known.HELD_WORDS


def _topic_of_restraint(nouns: set[str], has_amount: bool) -> Topic | None:
    if has_amount and nouns <= known.AMBIGUOUS_NOUNS:
        return None
    return Topic.HINGES if nouns <= known.PINNED_WORDS else Topic.SUPPORTS


def _gives_size_of_load(text: str, nouns: set[str], dimensions: list[Dimension | None]) -> bool:
    """`dimensions` has one item for each amount in the text. "Load 1" and "Wind 2" are only labels."""
    if not nouns or not dimensions:
        return False
    is_intensity = not nouns.isdisjoint(known.INTENSITY_WORDS)
    return is_intensity or any(dimensions) or bool(_MARK_OF_A_VALUE.search(text))


def _is_number(text: str) -> bool:
    return text.replace(".", "").isdigit()


def _is_load(noun: str) -> bool:
    tables = (known.NOUNS, known.NOUNS_BY_TABLE["Nodes"], known.NOUNS_BY_TABLE["Members"])
    return any(nouns.get(noun) is Topic.LOADS for nouns in tables)
