"""Whether something that was not read could make the answer that of another structure.

It could if it looks like loads, supports, hinges or one-way action, by its header or by its cells, and
says something that the tables which were read do not. A reminder of what they say is harmless.
"""

import re

from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT, STRESS
from castig_xl.reading.cells import Cell, is_date
from castig_xl.reading.locating.header_meanings import near_column
from castig_xl.reading.locating.member_flags import flagged_topic
from castig_xl.reading.locating.model_outline import ModelOutline, held_by, name_in
from castig_xl.reading.locating.reminders import unless_known
from castig_xl.reading.locating.structural_texts import (
    mentions_self_weight,
    parted_header,
    topic_of_entry,
    topic_of_heading,
    words_in,
)
from castig_xl.reading.locating.support_flags import (
    is_nothing,
    says_yes,
)
from castig_xl.reading.locating.unread_column import UnreadColumn
from castig_xl.reading.matching import key_of
from castig_xl.reading.table import holds_numbers
from castig_xl.reading.vocabulary import other_headers
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.declaring import any_of
from castig_xl.reading.vocabulary.schema import COLUMNS, FORCES, MOVEMENTS
from castig_xl.reading.vocabulary.structural_words import Topic

# As P, wL/2 and 2 P are, but not a word.
_SYMBOLS = re.compile(r"(?:[^\W\d_]{1,2}(?![^\W\d_])|[\W\d_])+")
_DIGIT_OR_OPERATOR = re.compile(r"[\d*/^+=@×·]")
_MASS = re.compile(rf"(?i)\b{any_of(known.MASS_UNITS)}\b")
_LOAD_DIMENSIONS = (None, FORCE, FORCE_PER_LENGTH, MOMENT, STRESS)
# A column of the user's own may hold a different text in each of very many rows.
_MOST_TEXTS = 2000


def topic_of_column(column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    """What it looks like, if that matters."""
    if column.header.startswith("#"):
        return None
    topic = _topic_of_header(column, outline)
    if topic is Topic.OWN:
        return None
    if flagged := flagged_topic(column):
        topic, is_news = flagged
        rows = zip(column.cells, column.subjects, strict=True)
        news = (
            unless_known(topic, cell, name_in(name), column, outline) for cell, name in rows if is_news(cell)
        )
        return next(filter(None, news), None)
    entries = _entries(column)
    if column.kind == "Supports" and column.header:
        # They describe the support in their row, as a bridge's "fixed" bearing does a pin.
        entries = {cell: each for cell, each in entries.items() if each not in (Topic.SUPPORTS, Topic.HINGES)}
    if topic is None and not entries:
        return None
    for cell, subject in zip(column.cells, column.subjects, strict=True):
        if is_nothing(cell) and cell not in entries:
            continue
        name = name_in(subject)
        found = topic if topic and _bears_out(topic, cell, name, column, outline) else entries.get(cell)
        if found and (unknown := unless_known(found, cell, name, column, outline)):
            return unknown
    return None


def _entries(column: UnreadColumn) -> dict[Cell, Topic]:
    """The cells that show a topic by themselves."""
    if column.kind == "Find":
        return {}
    texts = list(dict.fromkeys(filter(str.__instancecheck__, column.cells)))[:_MOST_TEXTS]
    entries: dict[Cell, Topic] = {
        text: topic for text in texts if any(map(str.isalpha, text)) and (topic := topic_of_entry(text))
    }
    if column.is_of_joints and column.kind == "Members":
        entries |= {text: Topic.HINGES for text in texts if key_of(text) in known.SIMPLE_JOINTS}
    return entries


def _topic_of_header(column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    if column.kind == "Find":
        return known.NOUNS_BY_TABLE["Find"].get("".join(column.words))
    if mentions_self_weight(column.words):
        is_mass = _MASS.search(column.header)
        return Topic.OWN if outline.has_self_weight or is_mass else Topic.LOADS
    if column.flag:
        return Topic.SUPPORTS
    topic = Topic.LOADS if _heads_member_loads(column) else topic_of_heading(column.words, column.kind)
    if topic is Topic.LOADS and (_is_no_load(column) or _is_borne(column, outline)):
        return Topic.OWN
    if topic is Topic.SUPPORTS and column.kind == "Members" and not known.SIDEWAYS.isdisjoint(column.words):
        return Topic.OWN
    return topic or _topic_of_unit(column, outline) or column.title_topic


def _heads_member_loads(column: UnreadColumn) -> bool:
    """Headers that are loads in Members only, and there only with no results beside them."""
    if column.kind != "Members":
        return False
    key, beside = "".join(column.words), [parted_header(header)[0] for header in column.beside]
    if key in known.SIZES:
        return any(topic_of_heading(words, "") is Topic.LOADS for words in beside)
    if any(len(words) == 1 and words[0] in known.SECTION_FORCES for words in beside):
        return False
    return key in known.BEAM_LOAD_KEYS or (key == known.TORQUE and column.dimension != MOMENT)


def _is_borne(column: UnreadColumn, outline: ModelOutline) -> bool:
    """What a member or a bearing carries, or could, is no load on the structure."""
    if column.kind == "Members":
        is_carried = not known.CARRIED.isdisjoint(column.words) and column.title_topic is not Topic.LOADS
        return is_carried and column.dimension != FORCE_PER_LENGTH
    if column.form or known.BEARING.isdisjoint([*column.words, *words_in(column.title)]):
        return False
    return all(name in outline.supports for name in map(name_in, column.subjects) if name)


def _is_no_load(column: UnreadColumn) -> bool:
    """As a width under w is not, nor a modulus under W, nor a member's load beside its capacity."""
    is_mass = column.kind == "Members" and _MASS.search(column.header) and "/" not in column.header
    if is_mass or "%" in column.header:
        return True
    is_letter = len(column.noun) == 1 and column.noun not in known.BEAM_LOAD_KEYS
    if is_letter and (column.dimension not in _LOAD_DIMENSIONS[:-1] or column.header.strip() == "W"):
        return True
    if column.kind != "Members" or column.dimension == FORCE_PER_LENGTH:
        return False
    if is_letter:
        return column.dimension is not None
    is_checked = any(not known.CHECK_WORDS.isdisjoint(words_in(header)) for header in column.beside)
    return is_checked and column.dimension == FORCE


def _topic_of_unit(column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    """For a header whose words do not say."""
    kind, dimension, key = column.kind, column.dimension, "".join(column.words)
    if kind == "Members":
        is_negative = dimension is None and any(
            str(cell).startswith("-") for cell in column.cells[:_MOST_TEXTS]
        )
        if key in known.MEMBER_FORCE_KEYS and (dimension == FORCE or is_negative):
            return Topic.LOADS
        return Topic.LOADS if dimension == FORCE_PER_LENGTH and known.STIFFNESS not in column.words else None
    if dimension == FORCE_PER_LENGTH:
        return Topic.SPRINGS if kind == "Supports" or known.STIFFNESS in column.words else Topic.LOADS
    if kind != "Nodes" or key in other_headers.RESULT_KEYS:
        return None
    if not known.RESULT_SYMBOLS.isdisjoint(column.words):
        return None if outline.has_loads or dimension == LENGTH else Topic.LOADS
    rows = zip(column.cells, column.subjects, strict=True)
    at_supports = (name_in(node) in outline.supports for cell, node in rows if not is_nothing(cell))
    # At supports alone, forces are reactions and movements are settlements.
    if COLUMNS["Loads"].get(key) in MOVEMENTS:
        return Topic.LOADS if all(at_supports) else None
    is_misspelt = key.startswith("f") and len(key) <= len("Fyy") and near_column("Loads", key) in FORCES
    return Topic.LOADS if is_misspelt or (dimension in (FORCE, MOMENT) and not all(at_supports)) else None


def _bears_out(topic: Topic, cell: Cell, subject: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    """Whether a cell is one that would stand under a header of this topic."""
    if is_date(cell):
        return False
    if topic is Topic.LOADS:
        return _may_be_load(cell, subject, column, outline)
    text = str(cell).strip()
    words, is_yes = words_in(text), says_yes(cell)
    if topic is Topic.SUPPORTS and column.kind == "Members":
        # "supports: slab" and "left support: A" describe the member.
        is_named = any(
            known.NOUNS.get(word) in (Topic.SUPPORTS, Topic.SPRINGS, Topic.HINGES) for word in words
        )
        is_position = holds_numbers([cell]) and name_in(cell) not in outline.supports
        return (
            is_named
            or is_position
            or (name_in(cell) not in outline.supports and (is_yes or bool(held_by(cell))))
        )
    if column.noun in known.AMBIGUOUS_NOUNS:
        is_end = len(text) > 1 and text.isalpha() and known.QUALIFIERS.issuperset(words)
        return column.dimension is None and (is_yes or is_end or key_of(text) in known.END_LETTERS)
    return True


def _may_be_load(cell: Cell, subject: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    text = str(cell).strip()
    member = outline.members.get(subject) if "".join(column.words) in known.BEAM_LOAD_KEYS else None
    if member and column.kind == "Members" and not member.may_bend and column.dimension != FORCE_PER_LENGTH:
        return False
    if topic_of_entry(text) or key_of(text) in known.INTENSITY_WORDS:
        return True
    if outline.has_loads and not known.LABELS.isdisjoint(column.words):
        return False
    is_sure = known.NOUNS.get(column.noun) is Topic.LOADS and column.noun not in known.AMBIGUOUS_NOUNS
    if is_sure and column.kind != "Loads" and (not outline.has_loads or _DIGIT_OR_OPERATOR.search(text)):
        return True
    return bool(says_yes(cell) or holds_numbers([cell]) or _SYMBOLS.fullmatch(text[:40]))


def may_be_the_loads(column: UnreadColumn, outline: ModelOutline) -> bool:
    """Of a model that has none: any numbers beside its nodes or members, but the user's own."""
    if outline.has_loads or column.kind not in ("Nodes", "Members") or column.header.startswith("#"):
        return False
    is_own = topic_of_heading(column.words, column.kind) is Topic.OWN
    if is_own and known.NOUNS.get(column.noun) is not Topic.LOADS:
        return False
    return any(holds_numbers([cell]) and not is_nothing(cell) for cell in column.cells)
