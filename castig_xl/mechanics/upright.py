"""The doubt that a model was drawn with z up, where up and down are taken along y."""

import numpy as np

from castig_xl.doubts import Doubt
from castig_xl.errors import Problem
from castig_xl.mechanics.loading import Loading
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.model import Question

_Y, _Z = 1, 2
_NONE = 1e-9


def looks_z_up(structure: Structure) -> bool:
    """Its loads push along -z more than along y, and it does not plainly stand on a level of y."""
    model, algebra, loads = structure.model, structure.algebra, structure.loads
    if not model.space or np.any(model.loads.self_weight != 0):
        return False
    together = Action(structure, Loading.of_case(loads, None, algebra), probe=True)
    every = np.arange(len(together.node_loads))
    forces = algebra.floats(structure.statics.freedoms.turned(every, together.node_loads, -1))
    along_y, along_z = np.abs(forces[:, _Y]).sum(), -forces[:, _Z].sum()
    if along_z <= along_y:
        return False
    points = algebra.floats(model.nodes.coordinates)
    heights = np.ptp(points, axis=0)
    stands_on = (heights > 0) & np.all(points[model.supports.node] == points.min(axis=0), axis=0)
    if stands_on[_Z] and (not stands_on[_Y] or heights[_Z] > heights[_Y]):
        return True
    # A flat one may be a grillage or an upright frame in a wind, but then nothing moves along y.
    return bool(along_y <= _NONE * along_z and not (stands_on[_Y] and heights[_Z]))


def doubt_of_up(question: Question) -> Problem:
    return Problem(
        "up and down are along y, and cw and ccw about z, but this model's loads act along -z, as if z were "
        "up. Type the direction by its axis, such as -z, -y or ry.",
        question.place,
        Doubt.UP,
    )
