"""Whether something that was not read could make the answer that of another structure.

It could if it looks like loads, supports, hinges or one-way action, by its header or by its cells, and
says something that the tables which were read do not. A reminder of what they say is harmless.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count

from castig_xl.model.model import DIRECTIONS
from castig_xl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT, STRESS, Dimension
from castig_xl.reading.cells import Cell, is_blank, is_date
from castig_xl.reading.locating.blocks import key_in
from castig_xl.reading.locating.header_meanings import near_column
from castig_xl.reading.locating.model_outline import ModelOutline, held_by, name_in, size_in
from castig_xl.reading.locating.structural_texts import (
    form_of_load,
    mentions_self_weight,
    names_applied_moments,
    noun_of,
    parted_header,
    topic_of_entry,
    topic_of_heading,
    words_in,
)
from castig_xl.reading.locating.support_flags import (
    flagged_directions,
    is_flag,
    is_held,
    is_nothing,
    says_yes,
)
from castig_xl.reading.matching import key_of
from castig_xl.reading.table import holds_numbers
from castig_xl.reading.vocabulary import other_headers
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.schema import COLUMNS, FORCES, MOVEMENTS
from castig_xl.reading.vocabulary.structural_words import LoadForm, Topic

_X, _Y, _RZ = (1 << DIRECTIONS.index(name) for name in ("x", "y", "rz"))
# As P, wL/2 and 2 P are, but not a word.
_SYMBOLS = re.compile(r"(?:[^\W\d_]{1,2}(?![^\W\d_])|[\W\d_])+")
_LOAD_DIMENSIONS = (None, FORCE, FORCE_PER_LENGTH, MOMENT, STRESS)
# A column of the user's own may hold a different text in each of very many rows.
_MOST_TEXTS = 2000


@dataclass
class UnreadColumn:
    """`kind` is the table whose rows these are like, and `subjects` the node or member of each row.

    `beside` are the other headers of its table, and `title_topic` is what the title of that is about.
    """

    kind: str
    header: str
    cells: Sequence[Cell]
    subjects: Sequence[Cell]
    beside: Sequence[str] = ()
    title_topic: Topic | None = None
    title: str = ""

    @cached_property
    def words(self) -> tuple[str, ...]:
        return parted_header(self.header)[0]

    @cached_property
    def dimension(self) -> Dimension | None:
        return parted_header(self.header)[1]

    @cached_property
    def form(self) -> LoadForm | None:
        return form_of_load(self.header, self.title)

    @cached_property
    def is_of_joints(self) -> bool:
        """Under Connection or End i, "fixed" is a rigid joint."""
        key = key_in(self.header)
        is_end = key in known.END_LETTERS or COLUMNS["Members"].get(key) in ("from", "to")
        if self.kind == "Members" and (is_end or self.title_topic is Topic.HINGES):
            return True
        return not known.JOINT_WORDS.isdisjoint(self.words)

    @cached_property
    def flag(self) -> str | None:
        """The direction that it holds, if it is a column of flags at nodes."""
        key = key_in(self.header)
        if self.kind == "Members" or key in other_headers.NO_NODE_FLAG_KEYS:
            return None
        direction = flagged_directions((key, *map(key_in, self.beside)))[0]
        return direction if direction and all(map(is_flag, self.cells)) else None


def topic_of_column(column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    """What it looks like, if that matters."""
    if column.header.startswith("#"):
        return None
    topic = _topic_of_header(column, outline)
    if topic is Topic.OWN:
        return None
    entries = _entries(column)
    if column.kind == "Supports" and column.header:
        # They describe the support in their row, as a bridge's "fixed" bearing does a pin.
        entries = {cell: each for cell, each in entries.items() if each not in (Topic.SUPPORTS, Topic.HINGES)}
    if topic is None and not entries:
        return None
    for cell, subject in zip(column.cells, column.subjects, strict=True):
        if is_nothing(cell):
            continue
        found = topic if topic and _bears_out(topic, cell, column) else entries.get(cell)
        if found and (news := _unless_known(found, cell, name_in(subject), column, outline)):
            return news
    return None


def _entries(column: UnreadColumn) -> dict[Cell, Topic]:
    """The cells that show a topic by themselves."""
    if column.kind == "Find":
        return {}
    texts = list(dict.fromkeys(filter(str.__instancecheck__, column.cells)))[:_MOST_TEXTS]
    return {text: topic for text in texts if any(map(str.isalpha, text)) and (topic := topic_of_entry(text))}


def _topic_of_header(column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    if column.kind == "Find":
        return known.NOUNS_BY_TABLE["Find"].get("".join(column.words))
    if mentions_self_weight(column.words):
        return Topic.OWN if outline.has_self_weight else Topic.LOADS
    if column.flag:
        return Topic.SUPPORTS
    topic = topic_of_heading(column.words, column.kind)
    if topic is Topic.LOADS and _is_no_load(column):
        return Topic.OWN
    return topic or _topic_of_unit(column, outline) or column.title_topic


def _is_no_load(column: UnreadColumn) -> bool:
    """As a width under w is not, nor a modulus under W, nor a member's load beside its capacity."""
    is_letter = len(noun_of(column.words)) == 1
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


def _bears_out(topic: Topic, cell: Cell, column: UnreadColumn) -> bool:
    """Whether a cell is one that would stand under a header of this topic."""
    if is_date(cell):
        return False
    text = str(cell).strip()
    is_yes = says_yes(cell)
    if topic is Topic.LOADS:
        is_size = holds_numbers([cell]) or _SYMBOLS.fullmatch(text[:40])
        return bool(is_yes or is_size or topic_of_entry(text) or key_of(text) in known.INTENSITY_WORDS)
    if noun_of(column.words) in known.AMBIGUOUS_NOUNS:
        words = words_in(text)
        is_end = len(text) > 1 and text.isalpha() and known.QUALIFIERS.issuperset(words)
        return column.dimension is None and (is_yes or is_end or key_of(text) in known.END_LETTERS)
    return True


def _unless_known(
    topic: Topic, cell: Cell, subject: str, column: UnreadColumn, outline: ModelOutline
) -> Topic | None:
    """The topic of a cell, unless the model is already as the cell says."""
    if topic is Topic.LOADS:
        return None if _is_known_load(cell, subject, column.form, outline) else topic
    if topic is Topic.SPRINGS:
        is_known = (subject, size_in(cell)) in outline.support_sizes
        return None if is_known or (is_held(cell) and subject in outline.supports) else topic
    if topic not in (Topic.SUPPORTS, Topic.HINGES):
        return topic
    words = set(words_in(str(cell)))
    if words and (words <= known.CONTINUOUS or (column.is_of_joints and words <= known.HELD_WORDS)):
        return None
    if column.kind == "Members" or (subject not in outline.nodes and subject in outline.members):
        return None if _is_known_of_member(topic, cell, subject, outline) else topic
    if subject in outline.supports and _agrees_with_support(cell, subject, column.flag, outline):
        is_said_to_be_hinge = topic_of_heading(column.words, column.kind) is Topic.HINGES
        if not is_said_to_be_hinge or not outline.supports[subject] & _RZ:
            return None
    if topic is Topic.SUPPORTS:
        return topic
    return _unless_hinged(subject, column, outline)


def _is_known_load(cell: Cell, subject: str, form: LoadForm | None, outline: ModelOutline) -> bool:
    """A moment or a settlement of 10 is no reminder of a force of 10."""
    if form:
        return (form, subject, size_in(cell)) in outline.sizes_by_form
    return size_in(cell) in outline.load_sizes.get(subject, ())


def _agrees_with_support(cell: Cell, node: str, flag: str | None, outline: ModelOutline) -> bool:
    acting = outline.supports.get(node, 0)
    if flag:
        return bool(acting >> DIRECTIONS.index(flag) & 1)
    said = held_by(cell)
    if not said or (is_held(cell) and held_by(cell) in (_X, _Y)):
        return True
    turns = any(member.may_bend for member in outline.members_at.get(node, ()))
    compared = _X | _Y | (_RZ if turns else 0)
    # A roller may be turned.
    return said & compared == acting & compared or (said == _Y and acting.bit_count() == 1)


def _unless_hinged(node: str, column: UnreadColumn, outline: ModelOutline) -> Topic | None:
    """A pin at a node is a joint if the header says so or every node has one, and otherwise a support."""
    members = outline.members_at.get(node, [])
    # Only beams have hinges at some of their nodes.
    is_listed = column.title_topic is Topic.HINGES and len(column.cells) < len(outline.nodes)
    beams = [member for member in members if member.may_bend or (member.is_untyped and is_listed)]
    if not members or (beams and not any(member.has_hinge for member in beams)):
        return Topic.HINGES
    is_joint = (
        bool(beams)
        or not known.JOINT_WORDS.isdisjoint(column.words)
        or Topic.HINGES in (topic_of_heading(column.words, column.kind), column.title_topic)
        or (len(column.cells) == len(outline.nodes) and not any(map(is_nothing, column.cells)))
    )
    return None if is_joint else Topic.SUPPORTS


def _is_known_of_member(topic: Topic, cell: Cell, name: str, outline: ModelOutline) -> bool:
    """A bar is pinned anyway, and "fixed-pinned" may tell of the supports at a member's ends."""
    member = outline.members.get(name)
    if member is None:
        return False
    if topic is Topic.HINGES and (not member.may_bend or (member.has_hinge and not is_held(cell))):
        return True
    words = words_in(str(cell))
    return len(words) == len(member.ends) and all(
        held_by(word) is not None and _agrees_with_support(word, end, None, outline)
        for word, end in zip(words, member.ends, strict=True)
    )


def may_be_structural(texts: Iterable[str]) -> bool:
    """A quick test of a table's title and texts, which spares a large model the comparison."""
    return any(
        topic_of_heading(words, kind) not in (None, Topic.OWN)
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


def topic_of_rows(
    title: str, headers: Sequence[str], rows: Sequence[Sequence[Cell]], outline: ModelOutline
) -> Topic | None:
    """Of a table. It must say where on the structure it acts, unless the model has no loads without it."""
    columns = list(zip(*rows, strict=True))
    is_titled = topic_of_heading(words_in(title), "") not in (None, Topic.OWN)
    are_names = (_are_names(*column, is_titled, outline) for column in zip(headers, columns, strict=True))
    naming = next(compress(count(), are_names), None)
    subjects = [None] * len(rows) if naming is None else columns[naming]
    kind = _kind_of_names("" if naming is None else headers[naming], subjects, outline)
    title_topic = topic_of_heading(words_in(title), kind if naming is not None else "")
    if title_topic is Topic.OWN:
        return None
    if naming is not None and kind == "Nodes" and names_applied_moments(title):
        title_topic = title_topic or Topic.LOADS
    has_positions = any(known.POSITIONS.intersection(parted_header(header)[0][:1]) for header in headers)
    if naming is None:
        # Only a node's force is known to be a load.
        kind = ""
    may_be_the_loads = (title_topic is Topic.LOADS or not title) and not outline.has_loads
    is_placed = naming is not None or has_positions
    unread = [
        UnreadColumn(kind, header, cells, subjects, headers, title_topic, title)
        for at, (header, cells) in enumerate(zip(headers, columns, strict=True))
        if at != naming and key_in(header) not in known.NO_VALUE_KEYS and not all(map(is_blank, cells))
    ]
    if not unread and naming is not None:
        # A bare list of names, as under Hinges.
        unread = [UnreadColumn(kind, "", [True] * len(rows), subjects, headers, title_topic, title)]
    for column in unread:
        topic = topic_of_column(column, outline)
        if topic and (is_placed or (topic is Topic.LOADS and may_be_the_loads)):
            return topic
    return None


def _are_names(header: str, cells: Sequence[Cell], is_titled: bool, outline: ModelOutline) -> bool:
    """Any list may be numbered from 1, so numbers are names only if a header or the title says so."""
    names = [name for name in map(name_in, cells) if name]
    found = [name for name in names if name in outline.nodes or name in outline.members]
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
    words = words_in(text)
    if kind == "Loads" and mentions_self_weight(words):
        rest = set(words) - known.QUALIFIERS - known.SELF_WEIGHT_WORDS
        is_entry = not rest and not is_heading and not outline.has_self_weight
        return Topic.LOADS if is_entry else None
    parts = [name_in(part) for part in re.split(r"[\s:=;,]+", text)]
    named = [part for part in parts if part in outline.nodes or part in outline.members]
    named.sort(key=str.isdigit)
    topic = topic_of_entry(text, named)
    if topic is Topic.LOADS:
        sizes = {size_in(part) for part in parts}
        is_known = not sizes.isdisjoint(
            outline.load_sizes.get(named[0] if named and not named[0].isdigit() else "", ())
        )
        return None if is_known or (kind != "Loads" and not named) or (is_heading and not named) else topic
    if topic is None or not named:
        return None
    word = next((word for word in words if word in known.PINNED_WORDS | known.HELD_WORDS), text)
    column = UnreadColumn("Nodes", "", [word], named[:1], title_topic=None if kind == "Supports" else topic)
    return _unless_known(topic, word, named[0], column, outline)
