"""A column that was not read, with what its header says."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from castig_xl.model.units import Dimension
from castig_xl.reading.cells import Cell
from castig_xl.reading.locating.blocks import key_in
from castig_xl.reading.locating.structural_texts import (
    first_named,
    form_of_load,
    noun_of,
    parted_header,
    words_in,
)
from castig_xl.reading.locating.support_flags import flagged_directions, is_flag, says_yes
from castig_xl.reading.vocabulary import other_headers
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.schema import COLUMNS
from castig_xl.reading.vocabulary.structural_words import LoadForm, Topic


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
    def key(self) -> str:
        """Its words as one key."""
        return "".join(self.words)

    @cached_property
    def noun(self) -> str:
        return noun_of(self.words)

    @cached_property
    def dimension(self) -> Dimension | None:
        return parted_header(self.header)[1]

    @cached_property
    def form(self) -> LoadForm | None:
        return form_of_load(self.header, self.title)

    @cached_property
    def axes(self) -> str | None:
        """Those along which its loads may act, if it says."""
        return first_named(known.LOAD_AXES, self.header, self.title)

    @cached_property
    def case(self) -> str | None:
        return first_named(known.LOAD_CASES, self.header, self.title)

    @cached_property
    def ends(self) -> slice:
        """The ends of a member that it is about. "Fixed end" is the far one only beside "fixed start"."""
        words = set(self.words)
        if words & known.NEAR_END:
            return slice(0, 1) if words.isdisjoint(known.BOTH) else slice(0, 2)
        differences = (words.symmetric_difference(words_in(header)) for header in self.beside)
        has_twin = any(
            each & known.NEAR_END and each <= known.NEAR_END | known.FAR_END for each in differences
        )
        return slice(1, 2) if has_twin and len(words) > 1 and words & known.FAR_END else slice(0, 2)

    @cached_property
    def are_flags(self) -> bool:
        return self.dimension is None and all(is_flag(cell) or says_yes(cell) for cell in set(self.cells))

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
