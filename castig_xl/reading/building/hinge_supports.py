"""The doubt that a support typed as a hinge was meant as a hinge between two beams."""

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.model.model import Kind, Members, Supports
from castig_xl.reading.building.rows import Rows
from castig_xl.reading.values.names import NameIndex
from castig_xl.reading.vocabulary.words import is_bare_hinge

# A plane structure with a hinge in it needs this many reactions.
_TO_STAND = 4
_IN_PLANE = [0, 1, 5]


def doubt_hinges_as_supports(rows: Rows, nodes: NameIndex, supports: Supports, members: Members) -> None:
    """Only between beams, and where the other supports could hold the structure by themselves."""
    typed = np.array(rows.each("type", is_bare_hinge, False, False), dtype=bool)
    if not typed.any():
        return
    node = rows.references("node", nodes)
    others = ~np.isin(supports.node, node[typed])
    if supports.held[others][:, _IN_PLANE].sum() < _TO_STAND:
        return
    ends = np.stack([members.start, members.end], axis=1)
    rigid_ends = ends[(members.kind == Kind.BEAM)[:, None] & ~members.hinges]
    rows.doubt(
        Doubt.HINGE,
        typed & (np.bincount(rigid_ends, minlength=len(nodes.names))[node] > 1),
        "type",
        lambda row: (
            f"a hinge here pins node {nodes.names[node[row]]} to the ground, and the beams run on over it. "
            "Type pin if that is meant. For a hinge between the beams, remove this row, and type from or to "
            "in a column of Members headed hinge."
        ),
    )
