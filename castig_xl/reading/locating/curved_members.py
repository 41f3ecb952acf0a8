"""Whether an unread column of Members describes arcs, which would be solved as their chords."""

import math
from collections.abc import Sequence
from itertools import islice

from castig_xl.model.units import LENGTH, Unit
from castig_xl.reading.cells import Cell, is_blank
from castig_xl.reading.locating.measures import cell_at, measure
from castig_xl.reading.locating.model_outline import ModelOutline, is_untyped, may_bend, name_in
from castig_xl.reading.locating.structural_texts import parted_header, unit_in
from castig_xl.reading.locating.support_flags import is_nothing, says_yes
from castig_xl.reading.matching import key_of
from castig_xl.reading.table import InputTable
from castig_xl.reading.vocabulary import structural_words as known

# An arc's radius is at least half its chord, less some rounding.
_LEAST_RADIUS_PER_CHORD = 0.45
# In metres. In a finer unit than that of Nodes, a radius under this is a section's.
_LARGEST_SECTION_RADIUS = 1.0
# A ring has this many halves, each with its centre at the middle of its chord.
_SEMICIRCLES = 2
_MOST_ROWS = 500


def describes_arcs(members: InputTable, header: str, cells: Sequence[Cell], outline: ModelOutline) -> bool:
    """In any row that has no sweep."""
    words, dimension = parted_header(header)
    # A catalogue's r is a radius of gyration or of a root.
    if words == ("r",) and "R" not in header:
        return False
    nouns = set(words) - known.ARC_QUALIFIERS
    if not nouns <= known.ARC_WORDS | known.CENTRE_WORDS | known.RADIUS_WORDS:
        return False
    rows = _rows_to_judge(members, cells)
    axes = [axis for axis, name in enumerate("xyz") if name in words]
    if axes and nouns & known.CENTRE_WORDS:
        return bool(rows) and not _are_midpoints(members, rows, cells, axes[0], unit_in(header), outline)
    if nouns and nouns <= known.CENTRE_WORDS:
        return any(_is_a_point(cells[row], dimension is None, outline) for row in rows)
    return _gives_curvature(members, header, cells, rows, outline)


def _gives_curvature(
    members: InputTable, header: str, cells: Sequence[Cell], rows: list[int], outline: ModelOutline
) -> bool:
    """Otherwise than by a centre: as a measure of the arc, as a radius or in words."""
    words = parted_header(header)[0]
    nouns = set(words) - known.ARC_QUALIFIERS
    rows = [row for row in rows if not is_nothing(cells[row])]
    if nouns & known.ARC_WORDS or (known.CURVATURE in words and nouns):
        return bool(rows)
    if nouns & known.RADIUS_WORDS:
        unit = unit_in(header)
        radii = (_may_be_arc_radius(members, row, cells[row], unit, outline) for row in rows)
        return _may_head_lengths(header) and any(radii)
    return any(_says_curved(cells[row], words) for row in rows)


def _may_head_lengths(header: str) -> bool:
    """Without a length's unit, R may be a resistance or a ratio."""
    words, dimension = parted_header(header)
    return dimension == LENGTH or (dimension is None and words != ("r",))


def _says_curved(cell: Cell, header_words: tuple[str, ...]) -> bool:
    is_flag = header_words == (known.CURVE,)
    return key_of(str(cell)) in known.ARC_ENTRIES or (is_flag and says_yes(cell))


def _rows_to_judge(members: InputTable, cells: Sequence[Cell]) -> list[int]:
    """Those with no sweep. Of a large model, the first ones, and the last in which each value stands."""
    rows: Sequence[int] = range(len(cells))
    if "sweep" in members.columns:
        rows = [row for row, sweep in enumerate(members.columns["sweep"]) if is_blank(sweep)]
    last_rows = dict(zip(map(cells.__getitem__, rows), rows, strict=True))
    chosen = {*rows[:_MOST_ROWS], *islice(last_rows.values(), _MOST_ROWS)}
    return [
        row for row in chosen if not is_blank(cells[row]) and key_of(str(cells[row])) not in known.STRAIGHT
    ]


def _is_a_point(cell: Cell, has_no_unit: bool, outline: ModelOutline) -> bool:
    """One number is a spacing, as of joists, unless it names a node."""
    if has_no_unit and name_in(cell) in outline.nodes:
        return True
    return not is_nothing(cell) and measure(cell, LENGTH, None) is None


def _are_midpoints(
    members: InputTable,
    rows: list[int],
    cells: Sequence[Cell],
    axis: int,
    unit: Unit | None,
    outline: ModelOutline,
) -> bool:
    """As they are in a sum for the centre of gravity."""

    def is_midpoint(row: int) -> bool:
        ends, typed = _ends(members, row, outline), measure(cells[row], LENGTH, unit or outline.length_unit)
        if ends is None or typed is None:
            return False
        return abs((ends[0][axis] + ends[1][axis]) / 2 - typed) <= math.dist(*ends) / 100

    return len(rows) > _SEMICIRCLES and all(map(is_midpoint, rows))


def _may_be_arc_radius(
    members: InputTable, row: int, cell: Cell, unit: Unit | None, outline: ModelOutline
) -> bool:
    record = {name: cells[row] for name, cells in members.columns.items()}
    if not may_bend(record) and not is_untyped(record):
        return False
    of_nodes = outline.length_unit
    radius = measure(cell, LENGTH, unit or of_nodes)
    is_finer = unit and of_nodes and unit.factor < of_nodes.factor
    if is_finer and (radius is None or abs(radius) < _LARGEST_SECTION_RADIUS):
        return False
    if radius is None:
        # As r is beside I = pi*r^4/4.
        return not any(f"{cell}^" in str(other) for other in record.values())
    ends = _ends(members, row, outline)
    return ends is None or abs(radius) >= _LEAST_RADIUS_PER_CHORD * math.dist(*ends)


def _ends(members: InputTable, row: int, outline: ModelOutline) -> tuple[list[float], list[float]] | None:
    start, end = (outline.point(name_in(cell_at(members, row, column))) for column in ("from", "to"))
    return (start, end) if start and end else None
