"""Whether a draw is fit to set.

Issued seeds depend on which draws are skipped, so these rules may not change. They speak only of physical
results. Their thresholds are irrational, so that round numbers never land on one, and far above rounding,
so that a true zero is zero on every machine.
"""

import math
import re
from collections.abc import Iterator

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.mechanics.solution import Solution
from castig_xl.mechanics.system.energy_parts import ENERGY_PARTS, MEMBER_TERMS
from castig_xl.mechanics.system.response import Response
from castig_xl.model.arrays import Array
from castig_xl.model.expression import Expression, symbol
from castig_xl.model.model import COMPONENTS, Question
from castig_xl.reading import read_quantity
from castig_xl.reading.matching import quoted
from castig_xl.reading.values.parameters import Parameters

AMPLIFICATION = math.exp(4)
NEGLIGIBLE = math.exp(-20)
_CANCELLING = ("+", "-", "sin", "cos", "tan", "log")
_COMPARISON = re.compile(r"(<=|>=|<>|!=|[<>≤≥≠])")
_SIGNS = {"<": (-1,), ">": (1,), "<=": (-1, 0), "≤": (-1, 0), ">=": (0, 1), "≥": (0, 1)}


def sign_of(expression: Expression) -> float:
    """0 where its terms cancel but for rounding."""

    def value(part: Expression) -> float:
        if not part.operands:
            return float(part.evaluate())
        operands = {str(k): value(operand) for k, operand in enumerate(part.operands)}
        result = float(Expression(part.kind, tuple(map(symbol, operands))).evaluate(operands))
        cancelled = part.kind in _CANCELLING and abs(result) < NEGLIGIBLE * max(map(abs, operands.values()))
        return 0.0 if cancelled else result

    return float(np.sign(value(expression)))


def holds(requirement: str, parameters: Parameters) -> bool:
    parts = _COMPARISON.split(requirement)
    sides = [
        parameters.measure(read_quantity(part, None, parameters.known), None, None, part).value
        for part in parts[::2]
    ]
    if len(sides) < 2 or any(side.symbols for side in sides):
        raise CastigError(f"{quoted(requirement)} must compare parameters that have values, as in a < L/2.")
    return all(
        sign_of(left - right) in _SIGNS.get(sign, (-1, 1))
        for left, sign, right in zip(sides, parts[1::2], sides[1:], strict=False)
    )


def faults(solution: Solution) -> Iterator[str]:
    """Each completes "the draw was skipped because"."""
    for question in solution.model.questions:
        if is_zero(solution, question):
            yield "an answer is zero"
        if solution.model.exact:
            continue
        response = solution.response(question.case)
        if _is_nearly_a_mechanism(response):
            yield "the structure is nearly a mechanism"
        if abs(solution.answer(question)) * AMPLIFICATION < _uncancelled(solution, response, question):
            yield "an answer is a small difference of large terms"


def is_zero(solution: Solution, question: Question) -> bool:
    """By its value, which neither rounding nor the way a closed form is tidied can alter."""
    answer = solution.answer(question)
    if samples := getattr(solution.algebra, "samples", None):
        return bool(samples.sign(answer) == 0)
    return bool(abs(answer) <= NEGLIGIBLE * _natural_size(solution, question))


def _natural_size(solution: Solution, question: Question) -> float:
    """That of the largest movement, force or energy in the structure, in the dimension of the answer."""
    response, lengths = solution.response(question.case), solution.structure.geometry.length
    lever = np.repeat([1, lengths.max()], 3)
    movement = np.abs(response.shape * lever).max()
    force = (_largest_forces(response) / lever).max()
    if response.action.imposes:
        # These may cause no force at all, so take that which would hold the stiffest member still.
        flexibilities = solution.structure.compliance * lengths[:, None] * lever**2
        force = max(force, movement / flexibilities[flexibilities > 0].min(initial=np.inf))
    if (axis := _axis(question)) is None:
        return float(max(force * movement, solution.energies(question.case).strain(None)))
    return float(movement / lever[axis] if question.quantity == "deflection" else force * lever[axis])


def _axis(question: Question) -> int | None:
    if question.quantity in COMPONENTS:
        return COMPONENTS.index(question.quantity)
    return question.direction.axis if question.direction else None


def _largest_forces(response: Response) -> Array:
    """Of each of the six components, at the ends of members and at supports."""
    return np.asarray(np.abs(np.vstack([*response.end_forces, response.reactions])).max(axis=0))


def _is_nearly_a_mechanism(response: Response) -> bool:
    """Whether some axial force dwarfs all the loads together."""
    structure, action = response.structure, response.action
    if action.imposes:
        return False
    loads = np.abs(action.node_loads)
    total = loads[:, :3].sum() + loads[:, 3:].sum() / structure.geometry.length.min()
    return bool(total and np.abs(response.axial).max() > AMPLIFICATION * total)


def _uncancelled(solution: Solution, response: Response, question: Question) -> float:
    """How large the answer would be if nothing cancelled."""
    if question.quantity == "deflection":
        unit = solution.unit_response(question)
        own, probe = (each.elastic_work(each).sum(axis=1) for each in (response, unit))
        others = sum(
            np.abs(part.work(response, unit)).sum() for part in ENERGY_PARTS if part is not MEMBER_TERMS
        )
        return float(np.sqrt(np.abs(own * probe)).sum() + others)
    if (axis := _axis(question)) is None:
        return 0.0
    return float(_largest_forces(response).reshape(2, 3)[axis // 3].max())
