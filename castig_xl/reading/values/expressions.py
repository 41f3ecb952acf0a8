"""The one reader of typed expressions. Nothing typed is ever run as code."""

import math
import re
import zlib
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from castig_xl.errors import CastigError
from castig_xl.model.expression import FUNCTIONS, PI, Expression, constant, symbol
from castig_xl.reading import input_limits
from castig_xl.reading.matching import quoted, suggestion
from castig_xl.reading.numerals import NUMERAL, numeral_value, plain_signs

_FUNCTIONS = {name: name for name in FUNCTIONS} | {
    "ln": "log",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
}
_GREEK = {"ξ": "xi", "θ": "theta", "φ": "phi", "α": "alpha", "β": "beta", "γ": "gamma", "ν": "nu"}
_TOKEN = re.compile(rf"( ?)(?:((?a:{NUMERAL}))|(π|[^\W\d_][^\Wπ]*)|(\*\*|[-+*/^()√%])|(.))")
_IN_DEGREES = re.compile(rf"(?i)((?:sin|cos|tan) ?\( ?-?{NUMERAL}) ?(?:°|deg(?:rees?)?) ?\)")
# As in 200x16 and 20 x 3, but 2x1 is twice the symbol x1.
_TIMES = re.compile(r"(?<=\d)(?: [xX] (?=\d)|[xX](?=\d[\d.,]))")
_BRACKETS = str.maketrans("[]{}", "()()")
_MOST_BITS = 100_000
_MOST_DEGREE = 4 * input_limits.EXPONENT


class _Token(NamedTuple):
    kind: str  # "number", "name", "function", "end", or the sign itself
    text: str = ""
    spaced: bool = False


def parse_expression(text: str, known_symbols: Collection[str] = (), decimal: str = "") -> Expression:
    """Read `3*L/4`, `2EI` or `sqrt(2)*a`.

    A name made wholly of `known_symbols` is their product, and factors written side by side bind tighter
    than a slash, so `wL^4/8EI` is w*L^4/(8*E*I). Any other name is a symbol of its own.
    """
    if len(text) > input_limits.EXPRESSION_LENGTH:
        raise CastigError(
            f"the expression is longer than {input_limits.EXPRESSION_LENGTH:,} characters, "
            "which is the limit. Name its parts in Parameters."
        )
    expression = _Parser(text, known_symbols, decimal).whole()
    check_bounds(expression, text)
    return expression


class _Parser:
    def __init__(self, text: str, known: Collection[str], decimal: str) -> None:
        self.text, self.known, self.decimal = text, known, decimal
        self.tokens = [_Token("end"), *reversed(self._tokens())]
        self.depth = 0

    def _fault(self, cause: str) -> CastigError:
        return CastigError(f"{quoted(self.text)} cannot be read: {cause}")

    def _tokens(self) -> list[_Token]:
        text = plain_signs(self.text).translate(_BRACKETS).removeprefix("=").strip()
        text = re.sub(r"(?i)\bpi\(\)", "pi", re.sub(r"(?<=\d) ?[xX] ?(?=10 ?\^)", "*", text))
        text = text if "x" in self.known else _TIMES.sub("*", text)
        text = _IN_DEGREES.sub(r"\1*pi/180)", text)
        tokens = []
        for match in _TOKEN.finditer(text):
            space, number, name, sign, other = match.groups()
            if other:
                raise self._fault(f"{quoted(other)} has no meaning here. Use numbers, symbols and + - * / ^.")
            if name:
                first, *others = self._names(name, text[match.end() :].lstrip().startswith("("))
                tokens += [first._replace(spaced=bool(space)), *others]
            else:
                tokens.append(
                    _Token("number" if number else sign.replace("**", "^"), number or sign, bool(space))
                )
        return tokens

    def _names(self, name: str, called: bool) -> list[_Token]:
        if name == "π":
            return [_Token("name", "pi")]
        if name in self.known:
            return [_Token("name", name)]
        if name.lower() in _FUNCTIONS:
            if not called:
                raise self._fault(f"{name} needs brackets, as in {name}(2).")
            return [_Token("function", _FUNCTIONS[name.lower()])]
        if parts := split_name(name, self.known):
            return [_Token("name", part) for part in parts]
        if called:
            for function in _FUNCTIONS:
                ahead = name.removesuffix(function)
                if ahead != name and (len(ahead) == 1 or split_name(ahead, self.known)):
                    return self._names(ahead, False) + self._names(function, True)
            if len(name) > 2 and name not in _GREEK.values():
                hint = suggestion(name, _FUNCTIONS) or " Put * before the bracket if it is a symbol."
                raise self._fault(f"there is no function {quoted(name)}.{hint}")
        return [_Token("name", "xi" if name == "ξ" else name)]

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def _take(self, *kinds: str) -> str:
        return self.tokens.pop().kind if self.next.kind in kinds else ""

    def whole(self) -> Expression:
        expression = self._sum()
        if self.next.kind != "end":
            raise self._fault(f"{quoted(self.next.text)} is out of place. Check the signs and brackets.")
        return expression

    def _sum(self) -> Expression:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            terms.append(self._product() if sign == "+" else -self._product())
        return _joined("+", terms)

    def _product(self) -> Expression:
        above, below = self._run(), []
        while sign := self._take("*", "/"):
            if sign == "*":
                above += self._run()
                continue
            below.append(self._signed())
            coefficient = _is_number(above[-1]) and _is_number(below[-1])
            if self.next.kind == "(" or (coefficient and self._adjoins() and not self.next.spaced):
                raise self._fault("it is not clear how much the / divides by. Add brackets or a *.")
            (above if coefficient else below).extend(self._adjoining())
        return _joined("*", above) / _joined("*", below) if below else _joined("*", above)

    def _run(self) -> list[Expression]:
        return [self._signed(), *self._adjoining()]

    def _adjoins(self) -> bool:
        return self.next.kind in ("name", "function", "(", "√")

    def _adjoining(self) -> list[Expression]:
        factors = []
        while self._adjoins():
            factors.append(self._signed())
        return factors

    def _signed(self) -> Expression:
        self.depth += 1
        if self.depth > input_limits.EXPRESSION_DEPTH:
            raise self._fault(f"it is nested more than {input_limits.EXPRESSION_DEPTH} deep. Simplify it.")
        if sign := self._take("+", "-"):
            value = self._signed()
            if sign == "-":
                value = constant(-value.value) if value.kind == "number" else -value
        elif self._take("√"):
            value = Expression("sqrt", (self._signed(),))
        else:
            value = self._atom()
            if self._take("%"):
                value /= 100
            if self._take("^"):
                value **= self._signed()
        self.depth -= 1
        return value

    def _atom(self) -> Expression:
        if self.next.kind == "end":
            raise self._fault("it ends too soon. Complete it.")
        token = self.tokens.pop()
        if token.kind == "number":
            return constant(numeral_value(token.text, self.decimal))
        if token.kind == "name":
            return PI if token.text == "pi" else symbol(token.text)
        if token.kind == "function":
            return Expression(token.text, (self._atom(),))
        if token.kind != "(":
            raise self._fault(f"{quoted(token.text)} is out of place. Check the signs and brackets.")
        inside = self._sum()
        if not self._take(")"):
            raise self._fault("a bracket is not closed, or a sign is missing. Check the signs and brackets.")
        return inside


def _joined(kind: str, operands: list[Expression]) -> Expression:
    return operands[0] if len(operands) == 1 else Expression(kind, tuple(operands))


def _is_number(expression: Expression) -> bool:
    return expression.kind == "number"


def split_name(name: str, known: Collection[str]) -> list[str]:
    """The fewest known symbols that spell a name, or none. θ stands for a known theta."""
    if not known or len(name) > 40 or name in ("pi", "xi"):
        return []
    best: dict[int, list[str]] = {0: []}
    for end in range(1, len(name) + 1):
        for start in [start for start in best if start < end]:
            part = name[start:end]
            part = part if part in known else _GREEK.get(part, part)
            if (part in known or part == "pi") and (end not in best or len(best[start]) + 1 < len(best[end])):
                best[end] = [*best[start], part]
    return best.get(len(name), [])


class _Size(NamedTuple):
    """What exact arithmetic would cost, and the value with each symbol at an arbitrary number."""

    bits: float
    degree: float
    value: float
    is_constant: bool


def check_bounds(expression: Expression, text: str) -> None:
    """Refuse what has no finite value, or would cost too much to work out exactly."""
    remaining = input_limits.EXPRESSION_TERMS

    def fault(cause: str) -> CastigError:
        return CastigError(f"{quoted(text)} {cause}")

    def size(part: Expression, depth: int) -> _Size:
        nonlocal remaining
        remaining -= 1
        if remaining < 0 or depth > 4 * input_limits.EXPRESSION_DEPTH:
            raise fault("is too long once its parameters are written out. Simplify it.")
        if part.kind == "symbol":
            return _Size(0, 1, 0.3 + zlib.crc32(part.name.encode(errors="replace")) / 2**33, False)
        if part.kind == "pi":
            return _Size(2, 0, math.pi, True)
        if part.kind == "number":
            if abs(part.value) > 1e300:
                raise fault("is too large. Type an ordinary number.")
            return _Size(
                math.log2(max(abs(part.value.numerator), part.value.denominator)), 0, float(part.value), True
            )
        sizes = [size(operand, depth + 1) for operand in part.operands]
        is_constant = all(each.is_constant for each in sizes)
        bits, degree = sum(each.bits for each in sizes), sum(each.degree for each in sizes)
        if part.kind == "+":
            bits, degree = bits + math.log2(len(sizes)), max(each.degree for each in sizes)
        elif part.kind == "/" and any(each.value == 0 for each in sizes[1:]):
            raise fault("divides by zero. Mend it.")
        elif part.kind in ("^", "exp"):
            base, power = sizes[0], sizes[-1]
            reach = abs(power.value) if power.is_constant else 2 ** min(power.bits, 99)
            if not reach <= input_limits.EXPONENT * (1 if power.is_constant else 100):
                raise fault(
                    f"has an exponent beyond ±{input_limits.EXPONENT}, which is the limit. Simplify it."
                )
            degree = base.degree * reach if power.is_constant else degree
            bits = base.bits * max(reach, 1)
            # SymPy takes the qth root of a number by way of its qth power.
            if part.kind == "^" and power.is_constant and base.bits * _root(power.value) > _MOST_BITS:
                raise fault(
                    "has an exponent with too many digits. Type it as a simple fraction, such as 1/3."
                )
        if bits > _MOST_BITS / 10 or degree > _MOST_DEGREE:
            raise fault("has powers too high to work out. Simplify it.")
        values = {str(i): each.value for i, each in enumerate(sizes)}
        value = float(Expression(part.kind, tuple(map(symbol, values))).evaluate(values))
        if is_constant and not math.isfinite(value):
            raise fault("has no finite real value. Mend it.")
        return _Size(bits, degree, value, is_constant)

    size(expression, 0)


def _root(power: float) -> int:
    return Fraction(power).limit_denominator(10**9).denominator
