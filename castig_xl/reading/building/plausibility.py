"""Warnings of what is legal but probably not meant."""

import numpy as np

from castig_xl.model.model import Kind
from castig_xl.reading.building.members import MemberRows
from castig_xl.reading.values.context import ReadingContext

# In Pa, from a soft plastic to a little more than diamond.
_PLAUSIBLE_MODULI = {"E": (5e8, 1.3e12), "G": (2e8, 6e11)}
# Moduli whose ratio is this near to a thousand, in decades, are probably in different units.
_NEAR_A_THOUSAND = 0.05
_LEAST_RATIO = 900


def warn_of_implausible_members(members: MemberRows, reading: ReadingContext) -> None:
    for modulus in _PLAUSIBLE_MODULI:
        _warn_of_modulus(members, modulus, reading.has_units)
    _warn_of_doubled_members(members)
    if reading.exact:
        _warn_of_words_as_nodes(members)
    known = {name.casefold(): name for name in reading.parameters}
    for name, place in reading.symbols.items():
        if name.casefold() in known and name not in reading.parameters.known:
            message = (
                f"{name} has no value, though {known[name.casefold()]} has. Letter case matters in symbols."
            )
            reading.problems.warn(message, place)


def _warn_of_modulus(members: MemberRows, name: str, has_units: bool) -> None:
    rows, (least, most) = members.rows, _PLAUSIBLE_MODULI[name]
    if name not in rows.present or members.properties.values[name].symbolic:
        return
    moduli = members.properties.values[name].array(False, np.nan)
    lowest, highest = np.fmin.reduce(moduli), np.fmax.reduce(moduli)
    if has_units and (lowest < least or highest > most):
        rows.warn(
            (moduli < least) | (moduli > most),
            name,
            lambda row: (
                f"the modulus {name} is {moduli[row] / 1e9:.4g} GPa, which is unusual for a "
                "structural material. Check that it is not off by a thousand."
            ),
        )
    elif not has_units and highest > _LEAST_RATIO * lowest:
        ratios = moduli / (np.nanmedian(moduli) if rows.count > 2 else highest)
        rows.warn(
            np.abs(np.abs(np.log10(ratios)) - 3) < _NEAR_A_THOUSAND,
            name,
            lambda _: (
                f"the modulus {name} differs from that of other members by a factor of a thousand. "
                "Check that all are in one unit."
            ),
        )


def _warn_of_doubled_members(members: MemberRows) -> None:
    start, end = members.start, members.end
    pairs = np.minimum(start, end) * len(members.nodes.points) + np.maximum(start, end)
    ordered = np.sort(pairs)
    if not (ordered[1:] == ordered[:-1]).any():
        return
    straight = np.flatnonzero((members.kind != Kind.SPRING) & ~members.sweep.nonzero)
    doubled = np.zeros(len(pairs), bool)
    doubled[straight] = True
    _, firsts = np.unique(pairs[straight] * len(Kind) + members.kind[straight], return_index=True)
    doubled[straight[firsts]] = False
    members.rows.warn(
        doubled,
        None,
        lambda row: f"member {members.names[row]} joins the same nodes as an earlier one, and both act.",
    )


def _warn_of_words_as_nodes(members: MemberRows) -> None:
    """Rows of other words under Nodes pass for nodes with symbols as coordinates."""
    nodes = members.nodes
    unused = np.isnan(nodes.points.sum(axis=1))
    unused[members.start] = unused[members.end] = False
    nodes.rows.warn(
        unused,
        None,
        lambda row: (
            f"this row is read as node {nodes.index.names[row]}, at which no member ends. "
            "If it is not part of Nodes, put a title above it."
        ),
    )
