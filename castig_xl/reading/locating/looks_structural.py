"""Whether something that was not read could make the answer that of another structure.

It could if it looks like loads, supports, hinges or one-way action, by its header or by its cells, and
says something that the tables which were read do not. A reminder of what they say is harmless.
"""

import re
from collections.abc import Callable

from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT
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
_LOAD_DIMENSIONS = (None, FORCE, FORCE_PER_LENGTH, MOMENT)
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
        return _topic_of_flags(*flagged, column, outline)
    return _topic_of_cells(topic, column, outline)


def _topic_of_flags(
    topic: Topic, is_news: Callable[[Cell], bool], column: UnreadColumn, outline: ModelOutline
) -> Topic | None:
    rows = zip(column.cells, column.subjects, strict=True)
    news = (unless_known(topic, cell, name_in(name), column, outline) for cell, name in rows if is_news(cell))
    return next(filter(None, news), None)


def _topic_of_cells(topic: Topic | None, column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    """That of the first cell which says something new, under a header of this `topic` or by itself."""
    entries = _entries(column)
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
    return _without_restraints(entries) if column.kind == "Supports" and column.header else entries


def _without_restraints(entries: dict[Cell, Topic]) -> dict[Cell, Topic]:
    """In Supports they describe the support in their row, as a bridge's "fixed" bearing does a pin."""
    return {cell: topic for cell, topic in entries.items() if topic not in (Topic.SUPPORTS, Topic.HINGES)}


def _topic_of_header(column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    if column.kind == "Find":
        return known.NOUNS_BY_TABLE["Find"].get(column.key)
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
    key, beside = column.key, [parted_header(header)[0] for header in column.beside]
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
    if is_letter and (column.dimension not in _LOAD_DIMENSIONS or column.header.strip() == "W"):
        return True
    if column.kind != "Members" or column.dimension == FORCE_PER_LENGTH:
        return False
    if is_letter:
        return column.dimension is not None
    is_checked = any(not known.CHECK_WORDS.isdisjoint(words_in(header)) for header in column.beside)
    return is_checked and column.dimension == FORCE


def _topic_of_unit(column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    """For a header whose words do not say."""
    if column.kind == "Members":
        return Topic.LOADS if _may_load_members(column) else None
    if column.dimension == FORCE_PER_LENGTH:
        is_stiffness = column.kind == "Supports" or known.STIFFNESS in column.words
        return Topic.SPRINGS if is_stiffness else Topic.LOADS
    return Topic.LOADS if column.kind == "Nodes" and _may_load_nodes(column, outline) else None


def _may_load_members(column: UnreadColumn) -> bool:
    if column.dimension == FORCE_PER_LENGTH:
        return known.STIFFNESS not in column.words
    if column.key not in known.MEMBER_FORCE_KEYS:
        return False
    if column.dimension is None:
        return any(str(cell).startswith("-") for cell in column.cells[:_MOST_TEXTS])
    return column.dimension == FORCE


def _may_load_nodes(column: UnreadColumn, outline: ModelOutline) -> bool:
    """At supports alone, forces are reactions and movements are settlements."""
    if column.key in other_headers.RESULT_KEYS:
        return False
    if not known.RESULT_SYMBOLS.isdisjoint(column.words):
        return not outline.has_loads and column.dimension != LENGTH
    if COLUMNS["Loads"].get(column.key) in MOVEMENTS:
        return _is_only_at_supports(column, outline)
    if _is_misspelt_force(column.key):
        return True
    return column.dimension in (FORCE, MOMENT) and not _is_only_at_supports(column, outline)


def _is_only_at_supports(column: UnreadColumn, outline: ModelOutline) -> bool:
    rows = zip(column.cells, column.subjects, strict=True)
    return all(name_in(node) in outline.supports for cell, node in rows if not is_nothing(cell))


def _is_misspelt_force(key: str) -> bool:
    return key.startswith("f") and len(key) <= len("Fyy") and near_column("Loads", key) in FORCES


def _bears_out(topic: Topic, cell: Cell, subject: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    """Whether a cell is one that would stand under a header of this topic."""
    if is_date(cell):
        return False
    if topic is Topic.LOADS:
        return _may_be_load(cell, subject, column, outline)
    if topic is Topic.SUPPORTS and column.kind == "Members":
        return _may_support_member(cell, outline)
    if column.noun in known.AMBIGUOUS_NOUNS:
        return column.dimension is None and (says_yes(cell) or _names_an_end(str(cell).strip()))
    return True


def _may_support_member(cell: Cell, outline: ModelOutline) -> bool:
    """Not as in "supports: slab" and "left support: A", which describe the member."""
    topics = map(known.NOUNS.get, words_in(str(cell).strip()))
    if any(topic in (Topic.SUPPORTS, Topic.SPRINGS, Topic.HINGES) for topic in topics):
        return True
    if name_in(cell) in outline.supports:
        return False
    is_position = holds_numbers([cell])
    return is_position or says_yes(cell) or bool(held_by(cell))


def _names_an_end(text: str) -> bool:
    is_word = len(text) > 1 and text.isalpha() and known.QUALIFIERS.issuperset(words_in(text))
    return is_word or key_of(text) in known.END_LETTERS


def _may_be_load(cell: Cell, subject: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    if _is_beam_load_on_a_bar(subject, column, outline):
        return False
    text = str(cell).strip()
    if topic_of_entry(text) or key_of(text) in known.INTENSITY_WORDS:
        return True
    if outline.has_loads and not known.LABELS.isdisjoint(column.words):
        return False
    is_sure = known.NOUNS.get(column.noun) is Topic.LOADS and column.noun not in known.AMBIGUOUS_NOUNS
    if is_sure and column.kind != "Loads" and (not outline.has_loads or _DIGIT_OR_OPERATOR.search(text)):
        return True
    return bool(says_yes(cell) or holds_numbers([cell]) or _SYMBOLS.fullmatch(text[:40]))


def _is_beam_load_on_a_bar(subject: str, column: UnreadColumn, outline: ModelOutline) -> bool:
    """Beside a bar, such a header means something else, unless its unit is that of a spread load."""
    if column.kind != "Members" or column.key not in known.BEAM_LOAD_KEYS:
        return False
    member = outline.members.get(subject)
    return member is not None and not member.may_bend and column.dimension != FORCE_PER_LENGTH


def may_be_the_loads(column: UnreadColumn, outline: ModelOutline) -> bool:
    """Of a model that has none: any numbers beside its nodes or members, but the user's own."""
    if outline.has_loads or column.kind not in ("Nodes", "Members") or column.header.startswith("#"):
        return False
    is_own = topic_of_heading(column.words, column.kind) is Topic.OWN
    if is_own and known.NOUNS.get(column.noun) is not Topic.LOADS:
        return False
    return any(holds_numbers([cell]) and not is_nothing(cell) for cell in column.cells)
