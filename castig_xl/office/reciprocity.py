"""The one imposed action whose deflected shape is a result's influence line (Maxwell, Müller-Breslau).

A deflection has its unit load. A reaction has a unit movement of its support, against it. An internal
force has a unit dislocation at its section. The forces that the action causes are also the rates at
which the result changes with any strain in the members, which is what sizing needs.
"""

from dataclasses import replace

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.loading import Loading, support_movement
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.action import Action
from castig_xl.mechanics.system.along_members import Cut
from castig_xl.mechanics.system.response import Response
from castig_xl.mechanics.system.structure import Structure
from castig_xl.model.arrays import Array
from castig_xl.model.model import COMPONENTS, Question

# Rigid terms that an action strains get this much of the structure's least flexibility.
BARELY_FLEXIBLE = 1e-8


def cut_for(question: Question) -> Cut | None:
    if question.quantity not in COMPONENTS:
        return None
    assert question.member is not None
    return Cut(question.member, COMPONENTS.index(question.quantity), float(question.at))


def dislocation(structure: Structure, cut: Cut) -> Array:
    """The deformation of each unknown: the force at the cut when that unknown alone is 1."""
    rod, basic = structure.rod(cut.member), np.zeros(structure.compliance.shape)
    basic[cut.member] = [rod.force_at(field, cut.component, cut.at) for field in rod.unit_fields]
    return structure.statics.per_unknown(basic)


def reciprocal_response(solution: Solution, question: Question) -> Response:
    """It needs no new factorisation, unless the action would strain a rigid member that is held."""
    if question.quantity == "deflection":
        return solution.unit_response(question)
    try:
        return _imposed(solution, question)
    except CastigError:
        if not solution.structure.rigid.any():
            raise
    return _imposed(solution.remembered("barely flexible", lambda: _barely_flexible(solution)), question)


def _imposed(solution: Solution, question: Question) -> Response:
    structure, algebra = solution.structure, solution.algebra
    if cut := cut_for(question):
        return solution.strained(Action(structure, Loading.of(algebra)), dislocation(structure, cut))
    assert question.node is not None and question.direction is not None
    freedoms, node = structure.statics.freedoms, np.array([question.node])
    against = freedoms.turned(node, -question.direction.sign * np.eye(6)[[question.direction.axis]])
    movement = (against * freedoms.supported[node])[0]
    return solution.respond(support_movement(question.node, movement, algebra))


def _barely_flexible(solution: Solution) -> Solution:
    """Rigid terms in the proportions in which the solver lets them stiffen."""
    structure, members = solution.structure, solution.model.members
    length = structure.geometry.length[:, None]
    reach = length ** np.repeat([1, 3], 3)  # makes every term a movement per force
    real, limit = structure.compliance * reach, structure.limit_compliance
    flexible = np.concatenate(
        [real[real > 0], *(springs.flexibility for springs in structure.springs.values())]
    )
    scale = BARELY_FLEXIBLE * (flexible.min() if len(flexible) else 1) / (limit * reach).max()
    members = replace(members, compliance=members.compliance + scale * limit)
    return Solution(replace(solution.model, members=members))
