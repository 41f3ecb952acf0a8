"""Angles that were typed in degrees and are read as radians, or the reverse."""

import math

import numpy as np

from castig_xl.model.arrays import Array
from castig_xl.model.expression import PI, Expression
from castig_xl.model.units import ANGLE
from castig_xl.reading.values.parameters import Parameters, mentions_pi

# A constant may be rounded by this share, as 3.14 and 57.3 are.
_ROUNDED = 1e-3
_FULL_TURN = 2 * math.pi * (1 + _ROUNDED)
# Round numbers of degrees are multiples of the first, and those swept along a member of the second.
_ROUND_ANGLE, _ROUND_SWEEP = 5, 45
_USUAL_RADIANS = np.array([step * math.pi / 12 for step in range(2, 25) if step % 2 == 0 or step % 3 == 0])


def degrees_under_a_function(value: Expression, parameters: Parameters) -> float | None:
    """An argument of sin, cos or tan that no one would mean in radians. `value` is written out."""
    if value.kind in ("sin", "cos", "tan") and not _has_own_unit(value.operands[0], parameters):
        angle = value.operands[0]
        if not angle.symbols:
            size = float(angle.evaluate())
            if abs(size) > _FULL_TURN or _is_multiple(size, _ROUND_ANGLE):
                return size
        elif angle.symbols == {"xi"}:
            size = float(angle.evaluate({"xi": 1.0}) - angle.evaluate({"xi": 0.0}))
            if _is_multiple(size, _ROUND_SWEEP):
                return size
    found = (degrees_under_a_function(operand, parameters) for operand in value.operands)
    return next(filter(None, found), None)


def _is_multiple(size: float, step: int) -> bool:
    return size != 0 and size % step == 0


def _has_own_unit(angle: Expression, parameters: Parameters) -> bool:
    with_units = [each.value for each in parameters.measures.values() if each.dimension == ANGLE]
    return mentions_pi(angle) or _holds_any(angle, with_units)


def _holds_any(whole: Expression, parts: list[Expression]) -> bool:
    return whole in parts or any(_holds_any(operand, parts) for operand in whole.operands)


def is_in_radians(typed: Expression, parameters: Parameters) -> bool:
    """As pi/2 and atan(3/4) are, but not atan(3/4)*180/pi, nor a parameter with a unit of angle."""
    used = {name: parameters.measures[name] for name in typed.symbols if name in parameters.measures}
    if any(measure.dimension == ANGLE for measure in used.values()):
        return False
    written_out = typed.substitute({name: measure.value for name, measure in used.items()})
    return _power_of_radians(written_out) > 0


def _power_of_radians(value: Expression) -> int:
    if value == PI or value.kind in ("asin", "acos", "atan"):
        return 1
    if value.kind == "number":
        return _is_about(value, math.pi) - _is_about(value, 180 / math.pi) + _is_about(value, math.pi / 180)
    powers = [_power_of_radians(operand) for operand in value.operands]
    if value.kind == "*":
        return sum(powers)
    if value.kind == "/":
        return powers[0] - sum(powers[1:])
    return max(powers) if value.kind in ("+", "-", "abs") else 0


def _is_about(number: Expression, size: float) -> bool:
    return math.isclose(abs(number.value), size, rel_tol=_ROUNDED)


def are_usual_radians(numbers: Array) -> bool:
    """Whether every one is a multiple of pi/6 or pi/4, such as a spreadsheet's PI()/2 leaves."""
    sizes = np.unique(np.abs(numbers))
    return bool(np.isclose(sizes[:, None], _USUAL_RADIANS, rtol=_ROUNDED).any(axis=1).all())
