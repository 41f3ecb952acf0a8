"""Refusing an expression that has no finite value, or would cost too much to work out exactly."""

import math
import zlib
from fractions import Fraction
from typing import NamedTuple

from castig_xl.errors import CastigError
from castig_xl.model.expression import Expression, symbol
from castig_xl.reading import input_limits
from castig_xl.reading.matching import quoted

# Writing out parameters makes an expression deeper than any that may be typed.
_MOST_DEPTH = 4 * input_limits.EXPRESSION_DEPTH
_MOST_DEGREE = 4 * input_limits.EXPONENT
# The length of the exact numbers in the result, and of those met on the way to a root.
_MOST_BITS = 10_000
_MOST_BITS_IN_A_ROOT = 100_000
# An exponent with symbols is judged by the product of its numbers, which overstates it.
_LARGEST_SYMBOLIC_EXPONENT = 100 * input_limits.EXPONENT
_LARGEST_NUMBER = 1e300  # nearly the largest float


class _Size(NamedTuple):
    """What exact arithmetic would cost, and the value with each symbol at an arbitrary number."""

    bits: float
    degree: float
    value: float
    is_constant: bool


def check_bounds(expression: Expression, text: str) -> None:
    """`text` is what a refusal quotes."""
    _Sizer(text).size(expression, depth=0)


class _Sizer:
    def __init__(self, text: str) -> None:
        self._text = text
        self._terms_left = input_limits.EXPRESSION_TERMS

    def _fault(self, cause: str) -> CastigError:
        return CastigError(f"{quoted(self._text)} {cause}")

    def size(self, part: Expression, depth: int) -> _Size:
        self._terms_left -= 1
        if self._terms_left < 0 or depth > _MOST_DEPTH:
            raise self._fault("is too long once its parameters are written out. Simplify it.")
        if not part.operands:
            return self._size_of_leaf(part)
        sizes = [self.size(operand, depth + 1) for operand in part.operands]
        bits, degree = self._cost(part.kind, sizes)
        if bits > _MOST_BITS or degree > _MOST_DEGREE:
            raise self._fault("has powers too high to work out. Simplify it.")
        value = _value(part.kind, sizes)
        is_constant = all(each.is_constant for each in sizes)
        if is_constant and not math.isfinite(value):
            raise self._fault("has no finite real value. Mend it.")
        return _Size(bits, degree, value, is_constant)

    def _size_of_leaf(self, part: Expression) -> _Size:
        if part.kind == "symbol":
            return _Size(bits=0, degree=1, value=_arbitrary_value(part.name), is_constant=False)
        if part.kind == "pi":
            return _Size(bits=2, degree=0, value=math.pi, is_constant=True)
        if abs(part.value) > _LARGEST_NUMBER:
            raise self._fault("is too large. Type an ordinary number.")
        bits = math.log2(max(abs(part.value.numerator), part.value.denominator))
        return _Size(bits, degree=0, value=float(part.value), is_constant=True)

    def _cost(self, kind: str, sizes: list[_Size]) -> tuple[float, float]:
        """The bits and the degree of an operation's result."""
        bits = sum(each.bits for each in sizes)
        degree = sum(each.degree for each in sizes)
        if kind == "+":
            return bits + math.log2(len(sizes)), max(each.degree for each in sizes)
        if kind == "/" and any(each.value == 0 for each in sizes[1:]):
            raise self._fault("divides by zero. Mend it.")
        if kind in ("^", "exp"):
            return self._cost_of_power(kind, sizes[0], sizes[-1], degree)
        return bits, degree

    def _cost_of_power(self, kind: str, base: _Size, power: _Size, degree: float) -> tuple[float, float]:
        if power.is_constant:
            reach, largest = abs(power.value), input_limits.EXPONENT
            degree = base.degree * reach
        else:
            # The cap, which is far past the limit, keeps this from overflowing.
            reach, largest = 2 ** min(power.bits, 99), _LARGEST_SYMBOLIC_EXPONENT
        if not reach <= largest:
            raise self._fault(
                f"has an exponent beyond ±{input_limits.EXPONENT}, which is the limit. Simplify it."
            )
        # SymPy takes the qth root of a number by way of its qth power.
        if kind == "^" and power.is_constant and base.bits * _root(power.value) > _MOST_BITS_IN_A_ROOT:
            raise self._fault(
                "has an exponent with too many digits. Type it as a simple fraction, such as 1/3."
            )
        return base.bits * max(reach, 1), degree


def _arbitrary_value(name: str) -> float:
    """From 0.3 to 0.8, the same in every run, and unlike that of another name."""
    return 0.3 + zlib.crc32(name.encode(errors="replace")) / 2**33


def _value(kind: str, sizes: list[_Size]) -> float:
    values = {str(index): each.value for index, each in enumerate(sizes)}
    return float(Expression(kind, tuple(map(symbol, values))).evaluate(values))


def _root(power: float) -> int:
    return Fraction(power).limit_denominator(10**9).denominator
