"""The doubt that a beam of a plane model bends about its weak axis, because of how catalogues name axes."""

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import Place, listed
from castig_xl.model.arrays import Flags
from castig_xl.model.model import Kind
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.building.properties import Properties
from castig_xl.reading.building.sections import ABOUT_Y, SectionRows
from castig_xl.reading.cells import is_blank, text_of
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.names import BLANK

# Two values of one square section may differ by their rounding.
_ROUNDING = 1e-3
_STRIP = 1.2  # times as wide as it is deep


def doubt_weak_axes(members: MemberRows, sections: SectionRows | None) -> None:
    properties = members.properties
    doubted = (members.kind == Kind.BEAM) & properties.typed_both_ways
    if not doubted.any():
        return
    doubted &= _exceeds(properties, "EIy", "EIz") & ~_is_a_strip(properties)
    doubted &= members.rows.codes("roll", lambda _: 0) == BLANK
    if not doubted.any():
        return
    chosen = np.flatnonzero(doubted).tolist()
    header, place = _source(members, sections, chosen[0])
    names = listed(members.names[member] for member in chosen)
    members.rows.reading.problems.doubt(
        Doubt.WEAK_AXIS,
        f"{quoted(header)} is the greater, but a plane model bends about z, so {names} would bend about the "
        "weak axis. European catalogues call the strong axis y: if these values are from one, swap the "
        "headers Iy and Iz. If the section does lie flat, type a roll of 0.",
        place,
    )


def _is_a_strip(properties: Properties) -> Flags:
    """Wide-flanged sections are a little wider than they are deep, so it takes more than that."""
    has_depth = properties.has("depth")
    thin = _exceeds(properties, "width", "depth", _STRIP)
    return np.asarray(thin | (~has_depth & _exceeds(properties, "width", "t", _STRIP)))


def _exceeds(properties: Properties, first: str, second: str, times: float = 1 + _ROUNDING) -> Flags:
    """Where that is sure, whatever values any symbols take. A rigid value says nothing of the section."""
    if not {first, second} <= properties.values.keys():
        return np.zeros(properties.rows.count, bool)
    one, other = properties.values[first], properties.values[second]
    both = np.isfinite(one.numbers) & np.isfinite(other.numbers)
    exceeds: Flags = both & (one.numbers > times * other.numbers)
    for row in one.symbolic | other.symbolic:
        exceeds[row] = both[row] and bool((one.exact(row) / other.exact(row) - times).is_positive)
    return exceeds


def _source(members: MemberRows, sections: SectionRows | None, member: int) -> tuple[str, Place]:
    """The header and the cell that give a member's stiffness about y."""
    sources = [(members.rows, member)]
    if sections and (name := text_of(members.rows.cells("section")[member])) in sections.index:
        sources.append((sections.properties.rows, sections.index[name]))
    return next(
        (
            (column, rows.places.of(row, column))
            for rows, row in sources
            for column in (*ABOUT_Y, "EI", "I")
            if not is_blank(rows.cells(column)[row])
        ),
        ("Iy", members.rows.places[member]),
    )
