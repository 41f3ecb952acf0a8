"""Which blocks are read as tables of the model, and which are passed over."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from castig_xl.errors import Place
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.copies import is_copied_sheet
from castig_xl.reading.locating.header_meanings import columns_named, could_be
from castig_xl.reading.locating.lookalike_columns import unmask_releases
from castig_xl.reading.locating.property_tables import is_meant_as_properties, may_hold_properties
from castig_xl.reading.locating.remedies import TITLE_HINT
from castig_xl.reading.locating.rules import Rules, decide
from castig_xl.reading.locating.structural_texts import is_structural_heading, words_in
from castig_xl.reading.locating.titles import names_a_copy, names_member_forces, names_results
from castig_xl.reading.locating.unread_table import UnreadTable
from castig_xl.reading.matching import key_of, quoted
from castig_xl.reading.problem_log import ProblemLog
from castig_xl.reading.vocabulary import schema
from castig_xl.reading.vocabulary.other_headers import COMMONPLACE_KEYS, PLAIN_INTENSITY_KEYS, STRUCTURE_KEYS
from castig_xl.reading.vocabulary.structural_words import RELEASES

# Results have none of these columns of Loads.
_ONLY_IN_LOADS = frozenset(["at", *schema.INTENSITIES[:3], *schema.STRAINS])
# Without any one of these, the answer would be for another structure.
_ESSENTIAL = ("Nodes", "Members", "Supports", "Loads")
# Tables of results have the headers of these: reactions, answers, member forces.
_LIKE_RESULTS = ("Loads", "Find", "Redundants")


@dataclass(slots=True)
class BlockInContext:
    """A block, with what is known of the others."""

    block: Block
    problems: ProblemLog
    unread: list[UnreadTable]
    # The blocks of Members, on all sheets.
    members: list[Block]
    # The kinds of which the worksheet has a sound table under its title, and those that can also be seen.
    titled_kinds: set[str | None]
    visible_kinds: set[str | None]
    # Whether Nodes and Members are both hidden and seen, so that hidden tables are an earlier model.
    has_hidden_model: bool
    # Whether its sheet has any sound table.
    is_among_tables: bool
    # The nearest block above it, if that is read.
    read_above: Block | None

    @property
    def has_titled_rival(self) -> bool:
        return self.block.kind in self.titled_kinds

    @property
    def is_marked(self) -> bool:
        return self.block.title.text.startswith("#") and not self.block.titled

    @property
    def is_titled_input(self) -> bool:
        return self.block.titled and not _holds_results(self.block)

    @property
    def description(self) -> str:
        caption = self.block.title.text
        return f"the block under {quoted(caption)}" if caption else "this block"

    @property
    def place(self) -> Place:
        """Without the name of a table, since it is not read as one."""
        return Place("", self.block.sheet.name, self.block.row, self.block.left)

    @property
    def lacks_its_title(self) -> str:
        kind = self.block.kind
        return (
            f"{self.description} has the headers of {kind} but not that title, and was not read. "
            f"Title it {kind} to add it, or give it a title that begins with #."
        )

    def leave_out(self, warning: str = "", place: Place | None = None, is_harmless: bool = False) -> bool:
        """It is told of once the model is known, as a doubt if it would change that."""
        self.unread.append(UnreadTable.of(self.block, place or self.place, warning, is_harmless))
        return False


def hidden_copy_is_left_out(found: BlockInContext) -> bool | None:
    """A hidden table counts, unless one of its kind can be seen: it is then likely an old copy.

    [sheet Model]
    Loads
    node,Fy
    A,-5
    [hidden sheet Before]
    Loads
    node,Fy
    A,-4
    => Loads(node, Fy) 1; doubt "on a hidden sheet"
    """
    block = found.block
    if not block.sheet.hidden or block.kind not in found.visible_kinds:
        return None
    # These are often kept out of sight, and a name given twice is refused.
    if block.kind in ("Parameters", "Sections") and not is_copied_sheet(block.sheet.name):
        return None
    return found.leave_out(
        f"this {block.kind} table is on a hidden sheet, and was not read since there is another. "
        "Unhide the sheet to add it, or begin the sheet's name with # to silence this.",
        block.place,
        is_harmless=is_copied_sheet(block.sheet.name) or found.has_hidden_model,
    )


def marked_block_is_the_users_own(found: BlockInContext) -> bool | None:
    """A title after # leaves a block out, unless all titles are written so, as in "# Nodes".

    Nodes
    node,x
    A,0
    # Loads
    node,Fy
    A,-5
    => Nodes(node, x) 1; warning "since its title begins with #"
    """
    block = found.block
    if not found.is_marked:
        return None
    if block.kind is None:
        return found.leave_out(is_harmless=True)
    all_may_be_marked = block.kind in ("Nodes", "Members") or "Nodes" not in found.titled_kinds
    if all_may_be_marked and not found.has_titled_rival and not _holds_results(block):
        return True
    bears_its_name = schema.TITLES.get(key_of(block.title.text)) == block.kind
    is_missed = bears_its_name or (block.kind == "Loads" and not found.has_titled_rival)
    warning = f"{found.description} was not read, since its title begins with #." if is_missed else ""
    return found.leave_out(warning, block.place, is_harmless=True)


def further_properties_are_read(found: BlockInContext) -> bool | None:
    """A table of members and their properties, without their ends, adds its columns to Members.

    member,from,to
    AB,A,B

    Materials
    member,E,A
    AB,200,5
    => Members(member, from, to, E, A) 1
    """
    block = found.block
    if not found.members or block.kind not in (None, "Members", "Sections") or not may_hold_properties(block):
        return None
    is_set_aside = _holds_results(block) or names_a_copy(block.title.text) or names_a_copy(block.sheet.name)
    if _is_sound(block) or is_set_aside:
        return None
    if not is_meant_as_properties(block, found.members, "Sections" in found.titled_kinds):
        return None
    block.kind, block.adds_properties = "Members", True
    return True


def only_loads_or_questions_are_input(found: BlockInContext) -> bool | None:
    """As under "Unit load" where there are no other loads, or "Results wanted" with no column of answers.

    Unit load
    node,Fy
    A,-1
    => Loads(node, Fy) 1
    """
    block = found.block
    if found.has_titled_rival:
        return None
    if block.kind == "Find" and None not in columns_named("Find", block.keys):
        return True
    if block.kind == "Loads" and block.title.kind == "Loads" and block.title.row >= 0:
        return True
    return None


def titled_table_is_read(found: BlockInContext) -> bool | None:
    """Every table under its title is read if it has one of its headers, and several of a kind are joined.

    Limits
    quantity,limit
    stress,200

    Limits
    quantity,limit
    deflection,5
    => Limits(quantity, limit) 1; Limits(quantity, limit) 1
    """
    block = found.block
    if not found.is_titled_input:
        return None
    columns = schema.COLUMNS.get(block.kind or "", {})
    if _is_sound(block) or any(key in columns for key in block.keys if key not in COMMONPLACE_KEYS):
        return True
    return None


def title_over_other_headers(found: BlockInContext) -> bool | None:
    """Other work may use our titles. But an essential table is read, and so refused, if it may be meant.

    Limits
    speed,load
    30,4
    => warning "does not have the headers of Limits"
    """
    block = found.block
    if not found.is_titled_input:
        return None
    if block.kind in _ESSENTIAL and (not found.has_titled_rival or found.is_among_tables):
        return True
    return found.leave_out(
        f"this does not have the headers of {block.kind}, and was not read. {TITLE_HINT}", block.place
    )


def unknown_table_is_left_out(found: BlockInContext) -> bool | None:
    """With a warning, unless it holds results. With no title, under a table, it may be loads and is refused.

    Nodes
    node,x
    A,0

    node,colour
    A,red
    => Nodes(node, x) 1; error "not those of any table"
    """
    block = found.block
    if block.kind is not None:
        return None
    if not block.title.text and found.read_above and block.keys[0] in STRUCTURE_KEYS:
        found.problems.error(
            "these headers are not those of any table. Type its title, such as Loads, above them.",
            found.place,
        )
        return False
    if _holds_results(block):
        return found.leave_out()
    return found.leave_out(f"{found.description} is not a table of the model, and was not read. {TITLE_HINT}")


def restraints_are_no_redundants(found: BlockInContext) -> bool | None:
    """Nodes with directions, or members with positions, are not Redundants under a title such as Hinges.

    node,x
    A,0

    Constraints
    node,dof
    A,y
    => Nodes(node, x) 1; doubt "looks like supports"
    """
    block, words = found.block, words_in(found.block.title.text)
    if block.kind != "Redundants" or not is_structural_heading(words):
        return None
    return found.leave_out() if RELEASES.isdisjoint(words) else None


def only_table_of_its_kind_is_read(found: BlockInContext) -> bool | None:
    """A table needs no title if no other of its kind has one, unless it may be the results that it says.

    node,Fy
    A,-5
    => Loads(node, Fy) 1
    """
    block = found.block
    may_be_results = block.kind in _LIKE_RESULTS and _holds_results(block)
    return None if block.kind is None or found.has_titled_rival or may_be_results else True


def continuation_is_read(found: BlockInContext) -> bool | None:
    """New headers with no title, under a table of their kind, go on with it.

    Loads
    node,Fy
    A,-5
    member,wy
    AB,-2
    => Loads(node, Fy) 1; Loads(member, wy) 1
    """
    above = found.read_above
    if above and above.kind == found.block.kind and not found.block.title.text:
        return True
    return None


def results_are_left_out(found: BlockInContext) -> bool | None:
    """Silently, unless they could be questions.

    Nodes
    node,x
    A,0

    Results
    node,x
    A,0.1
    => Nodes(node, x) 1
    """
    block = found.block
    if not _holds_results(block):
        return None
    may_be_asked = block.kind == "Find" and (
        not found.has_titled_rival or names_member_forces(block.title.text)
    )
    may_be_applied = block.kind == "Loads" and block.title.kind == "Loads"
    return found.leave_out(found.lacks_its_title if may_be_asked or may_be_applied else "")


def second_table_needs_its_title(found: BlockInContext) -> bool | None:
    """Beside a titled table of its kind, it is left out with a warning. Loads are refused instead.

    Loads,,,Wind
    node,Fy,,node,Fx
    A,-5,,A,2
    => Loads(node, Fy) 1; error "there is a Loads table already"
    """
    if found.block.kind == "Loads":
        found.problems.error(
            f"{found.description} has the headers of Loads, but there is a Loads table already. "
            "Title it Loads if these are more loads, or give it a title that begins with # if they are not.",
            found.place,
        )
        return False
    return found.leave_out(found.lacks_its_title)


def chosen_blocks(
    by_sheet: Sequence[list[Block]], is_read: Rules[BlockInContext, bool], problems: ProblemLog
) -> tuple[list[tuple[Block, list[Block]]], list[UnreadTable]]:
    """Each block that is read, with all the blocks of its sheet; and those that are left out."""
    unread: list[UnreadTable] = []
    all_blocks = list(chain.from_iterable(by_sheet))
    members = [block for block in all_blocks if block.kind == "Members"]
    unmask_releases(members)
    sound_members = list(filter(_is_sound, members))
    visible_kinds = _titled_kinds(block for block in all_blocks if not block.sheet.hidden)
    hidden_kinds = _titled_kinds(block for block in all_blocks if block.sheet.hidden)
    titled_kinds = visible_kinds | hidden_kinds
    has_hidden_model = {"Nodes", "Members"} <= hidden_kinds & visible_kinds
    chosen: dict[Block, list[Block]] = {}
    for blocks in by_sheet:
        is_among_tables = any(map(_is_sound, blocks))
        for index, block in enumerate(blocks):
            above = next(filter(block.overlaps, reversed(blocks[:index])), None)
            read_above = above if above in chosen else None
            found = BlockInContext(
                block,
                problems,
                unread,
                sound_members,
                titled_kinds,
                visible_kinds,
                has_hidden_model,
                is_among_tables,
                read_above,
            )
            if decide(is_read, found, otherwise=False):
                chosen[block] = blocks
    return list(chosen.items()), unread


def _titled_kinds(blocks: Iterable[Block]) -> set[str | None]:
    """The kinds of which there is a sound table of input under its title."""
    return {block.kind for block in blocks if block.titled and _is_sound(block) and not _holds_results(block)}


def _holds_results(block: Block) -> bool:
    if block.title.plain or not names_results(block.title.text):
        return False
    are_loads = block.kind == "Loads" and not _ONLY_IN_LOADS.isdisjoint(columns_named("Loads", block.keys))
    are_loads = are_loads or not PLAIN_INTENSITY_KEYS.isdisjoint(block.keys)
    return not (are_loads and names_member_forces(block.title.text))


def _is_sound(block: Block) -> bool:
    """Whether it has the headers that its kind needs."""
    return block.kind == "Exercise" or (block.kind is not None and could_be(block.kind, block.keys))
