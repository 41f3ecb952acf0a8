"""Whether a table or a note that was not read looks structural. A table is judged by its columns."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress, count

from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, MOMENT
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.blocks import key_in
from castig_xl.reading.locating.looks_structural import topic_of_column
from castig_xl.reading.locating.model_outline import ModelOutline, name_in, size_in
from castig_xl.reading.locating.reminders import unless_known
from castig_xl.reading.locating.structural_texts import (
    is_structural_heading,
    mentions_self_weight,
    names_applied_moments,
    parted_header,
    topic_of_entry,
    topic_of_heading,
    words_in,
)
from castig_xl.reading.locating.unread_column import UnreadColumn
from castig_xl.reading.vocabulary import other_headers
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.structural_words import Topic


def may_be_structural(texts: Iterable[str]) -> bool:
    """A quick test of a table's title and texts, which spares a large model the comparison."""
    return any(
        is_structural_heading(words, kind)
        or mentions_self_weight(words)
        or names_applied_moments(text)
        or dimension in (FORCE, MOMENT, FORCE_PER_LENGTH)
        or key_in(text) in other_headers.FLAG_DIRECTIONS
        or not known.RESULT_SYMBOLS.isdisjoint(words)
        or topic_of_entry(text)
        for text in texts
        for words, dimension in [parted_header(text)]
        for kind in ("Nodes", "Members")
    )


def columns_of(
    title: str, headers: Sequence[str], rows: Sequence[Sequence[Cell]], outline: ModelOutline, kind: str = ""
) -> list[UnreadColumn]:
    """Those of a table that may matter. A `kind` of table that its headers show speaks for its title."""
    columns, about = list(zip(*rows, strict=True)), words_in(kind or title)
    is_titled = is_structural_heading(about)
    are_names = (_are_names(*column, is_titled, outline) for column in zip(headers, columns, strict=True))
    naming = next(compress(count(), are_names), None)
    subjects = [None] * len(rows) if naming is None else columns[naming]
    # Only a node's force is known to be a load.
    named = "" if naming is None else _kind_of_names(headers[naming], subjects, outline)
    title_topic = topic_of_heading(about, named)
    if title_topic is Topic.OWN:
        return []
    if named == "Nodes" and names_applied_moments(title):
        title_topic = title_topic or Topic.LOADS
    unread = [
        UnreadColumn(named, header, cells, subjects, headers, title_topic, title)
        for at, (header, cells) in enumerate(zip(headers, columns, strict=True))
        if at != naming and key_in(header) not in known.NO_VALUE_KEYS and not all(map(is_blank, cells))
    ]
    if not unread and named:
        # A bare list of names, as under Hinges.
        return [UnreadColumn(named, "", [True] * len(rows), subjects, headers, title_topic, title)]
    return unread


def topic_of_table(columns: Sequence[UnreadColumn], outline: ModelOutline) -> Topic | None:
    """It must say where on the structure it acts, unless the model has no loads without it."""
    for column in columns:
        topic = topic_of_column(column, outline)
        has_positions = any(
            known.POSITIONS.intersection(parted_header(each)[0][:1]) for each in column.beside
        )
        is_missed = (column.title_topic is Topic.LOADS or not column.title) and not outline.has_loads
        if topic and (column.kind or has_positions or (topic is Topic.LOADS and is_missed)):
            return topic
    return None


def _are_names(header: str, cells: Sequence[Cell], is_titled: bool, outline: ModelOutline) -> bool:
    """Any list may be numbered from 1, so numbers are names only if a header or the title says so."""
    names = [name for name in map(name_in, cells) if name]
    found = [name for name in names if outline.has_name(name)]
    if not found or 2 * len(found) < len(names):
        return False
    words = parted_header(header)[0]
    if is_titled and key_in(header) not in known.NO_VALUE_KEYS:
        return True
    return not all(map(str.isdigit, found)) or not known.SUBJECTS.isdisjoint(words) or not header


def _kind_of_names(header: str, cells: Sequence[Cell], outline: ModelOutline) -> str:
    names = set(map(name_in, cells))
    if names.isdisjoint(outline.members):
        return "Nodes"
    says_node = not known.NODE_WORDS.isdisjoint(words_in(header))
    return "Nodes" if says_node and not names.isdisjoint(outline.nodes) else "Members"


def topic_of_note(text: str, kind: str, is_heading: bool, outline: ModelOutline) -> Topic | None:
    """Of a row that was passed over as a remark. One that `is_heading` has rows of data right under it."""
    if text.startswith("#"):
        return None
    if kind == "Loads" and mentions_self_weight(words_in(text)):
        return Topic.LOADS if not is_heading and _asks_for_self_weight(text, outline) else None
    parts = [name_in(part) for part in re.split(r"[\s:=;,]+", text)]
    named = sorted(filter(outline.has_name, parts), key=str.isdigit)
    topic = topic_of_entry(text, named)
    if topic is Topic.LOADS:
        may_be_load = bool(named) or (kind == "Loads" and not is_heading)
        return topic if may_be_load and not _repeats_a_load(parts, named, outline) else None
    if topic is None or not named:
        return None
    return _unless_restraint_is_known(topic, text, named[0], kind, outline)


def _asks_for_self_weight(text: str, outline: ModelOutline) -> bool:
    """It says nothing else, and the model has none."""
    says_no_more = set(words_in(text)) <= known.QUALIFIERS | known.SELF_WEIGHT_WORDS
    return says_no_more and not outline.has_self_weight


def _repeats_a_load(parts: list[str], named: list[str], outline: ModelOutline) -> bool:
    """Whether a part of a note is the size of a load on the first thing that it names."""
    sizes = {size_in(part) for part in parts}
    subject = named[0] if named and not named[0].isdigit() else ""
    return any(size_in(load.cell) in sizes for load in outline.loads.get(subject, ()))


def _unless_restraint_is_known(
    topic: Topic, text: str, subject: str, kind: str, outline: ModelOutline
) -> Topic | None:
    """The note is judged as a column of one cell, which holds its word for the restraint."""
    word = next((word for word in words_in(text) if word in known.PINNED_WORDS | known.HELD_WORDS), text)
    column = UnreadColumn("Nodes", "", [word], [subject], title_topic=None if kind == "Supports" else topic)
    return unless_known(topic, word, subject, column, outline)
