"""A further part of the energy, which shows that one entry in ENERGY_PARTS reaches every front."""

import numpy as np
import pytest

from castig_xl.mechanics.member.basic_forces import M_FROM
from castig_xl.mechanics.system.energy_parts import ENERGY_PARTS, SpringPart, Springs
from castig_xl.model.model import DIRECTIONS

STIFFNESS = 1000  # moment per radian, in SI


class JointSprings(SpringPart):
    """A rotational spring between the first member's `from` end and its node."""

    name, symbol, force_name = "joint spring", "M", "moment"
    meaning = "k is the stiffness of a joint."

    def find(self, structure):
        member, algebra = np.array([0]), structure.algebra
        return Springs(
            unknown=structure.statics.unknown[member, M_FROM],
            flexibility=algebra.zeros(1) + algebra.one / STIFFNESS,
            node=structure.model.members.start[member],
            axis=np.array([DIRECTIONS.index("rz")]),
            member=member,
        )

    def owner(self, model, node, axis, member):
        return f"joint of {model.members.names[member]} at {model.nodes.names[node]}"


@pytest.fixture
def joint_spring():
    part = JointSprings()
    ENERGY_PARTS.append(part)
    yield part
    ENERGY_PARTS.remove(part)
