"""Columns and tables of other programs and of catalogues, whose headers mean something else here."""

from collections.abc import Sequence

from castig_xl.model.units import AREA, FORCE_PER_LENGTH, LENGTH
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.blocks import Block
from castig_xl.reading.locating.header_meanings import columns_named
from castig_xl.reading.locating.measures import cell_at, measure, unit_of
from castig_xl.reading.locating.model_outline import name_in
from castig_xl.reading.locating.structural_texts import parted_header, topic_of_heading, unit_in, words_in
from castig_xl.reading.locating.support_flags import is_nothing
from castig_xl.reading.matching import key_of
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary import structural_words as known
from castig_xl.reading.vocabulary.other_headers import END_LETTER_KEYS
from castig_xl.reading.vocabulary.structural_words import Topic
from castig_xl.reading.vocabulary.units import MASS, parse_unit

_MASS_PER_LENGTH = MASS._replace(length=MASS.length - LENGTH.length)
# The first rows show what a column holds.
_ROWS_SEEN = 1000
# In N/m^3, a little over that of steel.
_HEAVIEST = 85e3
# A catalogue's unit is itself a sign of a weight, so there it takes many times that to show a load.
_MARGIN_IN_CATALOGUE_UNITS = 10


def lookalike_positions(block: Block) -> set[int]:
    """G over a weight per length is no modulus, nor is End i a node where it says pinned beside Node i."""
    if block.kind not in ("Members", "Sections"):
        return set()
    names = dict(zip(block.header, columns_named(block.kind, block.keys), strict=True))
    weights = {
        at
        for at, name in names.items()
        if name == "G" and parted_header(str(block.header[at]))[1] in (_MASS_PER_LENGTH, FORCE_PER_LENGTH)
    }
    return weights | _second_ends(block, names) | _lettered_ends(block, names)


def _second_ends(block: Block, names: dict[int, str | None]) -> set[int]:
    """The other end's column goes with it if it is blank."""
    doubled = [name for name in ("from", "to") if list(names.values()).count(name) > 1]
    positions = [at for at, name in names.items() if name in doubled]
    found = {at for at in positions if _holds_end_conditions(block, at)}
    return found | {at for at in positions if found and not _filled_cells(block, at)}


def _lettered_ends(block: Block, names: dict[int, str | None]) -> set[int]:
    """i and j would be I and J, of which either may be rigid but neither pinned."""
    letters = {
        at
        for at, key in zip(names, block.keys, strict=True)
        if key in END_LETTER_KEYS and names[at] in ("I", "J")
    }
    if len(letters) < len(END_LETTER_KEYS):
        return set()
    cells = (cell for at in letters for cell in _filled_cells(block, at))
    is_pinned = any(isinstance(cell, str) and key_of(cell) in known.PINNED_WORDS for cell in cells)
    return letters if is_pinned else set()


def _filled_cells(block: Block, position: int) -> list[Cell]:
    cells = block.sheet.column(position, block.row + 1, min(block.bottom, block.row + _ROWS_SEEN))
    return [cell for cell in cells if not is_blank(cell)]


def _holds_end_conditions(block: Block, position: int) -> bool:
    return any(
        (words := words_in(str(cell))) and known.END_CONDITIONS.issuperset(words)
        for cell in _filled_cells(block, position)[:1]
    )


def unmask_releases(members: Sequence[Block]) -> None:
    """Under a title such as Member releases, i and j are the ends of members that another table has."""
    titled = [block for block in members if topic_of_heading(words_in(block.title.text), "") is Topic.HINGES]
    others = [block for block in members if block not in titled]
    for block in titled:
        if others and _adds_no_members(block, others):
            block.kind, block.titled = None, False


def _adds_no_members(block: Block, others: Sequence[Block]) -> bool:
    """Its ends are no nodes, or its first member is in another table already."""
    positions = dict(zip(columns_named("Members", block.keys), block.header, strict=True))
    if any(_holds_end_conditions(block, positions[end]) for end in ("from", "to") if end in positions):
        return True
    return any(name in _member_names(other) for name in _member_names(block)[:1] for other in others)


def _member_names(block: Block) -> list[str]:
    positions = dict(zip(columns_named("Members", block.keys), block.header, strict=True))
    return list(map(name_in, _filled_cells(block, positions["member"]))) if "member" in positions else []


def holds_catalogue_weights(members: InputTable, header: str, cells: Sequence[Cell]) -> bool:
    """Under a capital W or G, they are in a catalogue's unit or no more than the member could weigh."""
    words, dimension = parted_header(header)
    if dimension != FORCE_PER_LENGTH or len(words) != 1 or len(words[0]) != 1:
        return False
    unit, area_unit = unit_in(header), unit_of(members, "A")
    if unit is None or not header.lstrip().startswith(known.WEIGHT_LETTERS):
        return False
    is_usual = any(unit.factor == parse_unit(name).factor for name in known.CATALOGUE_WEIGHT_UNITS)
    heaviest = _HEAVIEST * (_MARGIN_IN_CATALOGUE_UNITS if is_usual else 1)

    def is_weight(cell: Cell, typed_area: Cell) -> bool:
        weight, area = measure(cell, FORCE_PER_LENGTH, unit), measure(typed_area, AREA, area_unit)
        if weight is None or weight < 0:
            return False
        return is_usual if area is None or area_unit is None else weight <= heaviest * area

    pairs = {(cell, cell_at(members, row, "A")) for row, cell in enumerate(cells)}
    return all(is_weight(cell, area) for cell, area in pairs if not is_nothing(cell))
