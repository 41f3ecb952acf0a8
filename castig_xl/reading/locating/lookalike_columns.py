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
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary import structural_words as known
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
    names = columns_named(block.kind, block.keys)
    found = set()
    for (position, header), name in zip(block.header.items(), names, strict=True):
        is_weight = name == "G" and parted_header(str(header))[1] in (_MASS_PER_LENGTH, FORCE_PER_LENGTH)
        is_second_end = name in ("from", "to") and names.count(name) > 1
        if is_weight or (is_second_end and _holds_end_conditions(block, position)):
            found.add(position)
    return found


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
