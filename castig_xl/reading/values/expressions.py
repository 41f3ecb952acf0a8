"""The one reader of typed expressions. Nothing typed is ever run as code."""

import re
from collections.abc import Collection
from typing import NamedTuple

from castig_xl.errors import CastigError
from castig_xl.model.expression import PI, Expression, constant, symbol
from castig_xl.reading import input_limits
from castig_xl.reading.matching import quoted, suggestion
from castig_xl.reading.numerals import NUMERAL, numeral_value, plain_signs
from castig_xl.reading.values.bounds import check_bounds
from castig_xl.reading.vocabulary.symbols import FUNCTION_NAMES, GREEK, PI_SIGN, XI_SIGN
from castig_xl.reading.vocabulary.units import DEGREE_PATTERN

# Any space, and then a number, a name, a sign, or a character that has no meaning.
_TOKEN = re.compile(rf"( ?)(?:((?a:{NUMERAL}))|({PI_SIGN}|[^\W\d_][^\W{PI_SIGN}]*)|(\*\*|[-+*/^()√%])|(.))")
_IN_DEGREES = re.compile(rf"(?i)((?:sin|cos|tan) ?\( ?-?{NUMERAL}) ?{DEGREE_PATTERN} ?\)")
# As in 200x16 and 20 x 3, but 2x1 is twice the symbol x1.
_TIMES = re.compile(r"(?<=\d)(?: [xX] (?=\d)|[xX](?=\d[\d.,]))")
_TIMES_TEN = re.compile(r"(?<=\d) ?[xX] ?(?=10 ?\^)")
_PI_AS_FUNCTION = re.compile(r"(?i)\bpi\(\)")
_BRACKETS = str.maketrans("[]{}", "()()")
# As long as a parameter's name may be. The work of splitting a name grows as the square of its length.
_LONGEST_NAME = 40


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
        text = _TIMES_TEN.sub("*", text)
        text = _PI_AS_FUNCTION.sub("pi", text)
        if "x" not in self.known:
            text = _TIMES.sub("*", text)
        text = _IN_DEGREES.sub(r"\1*pi/180)", text)
        tokens = []
        for match in _TOKEN.finditer(text):
            space, number, name, sign, other = match.groups()
            if other:
                raise self._fault(f"{quoted(other)} has no meaning here. Use numbers, symbols and + - * / ^.")
            if name:
                called = text[match.end() :].lstrip().startswith("(")
                first, *others = self._names(name, called)
                tokens += [first._replace(spaced=bool(space)), *others]
            elif number:
                tokens.append(_Token("number", number, bool(space)))
            else:
                tokens.append(_Token(sign.replace("**", "^"), sign, bool(space)))
        return tokens

    def _names(self, name: str, called: bool) -> list[_Token]:
        if name == PI_SIGN:
            return [_Token("name", "pi")]
        if name in self.known:
            return [_Token("name", name)]
        if name.lower() in FUNCTION_NAMES:
            if not called:
                raise self._fault(f"{name} needs brackets, as in {name}(2).")
            return [_Token("function", FUNCTION_NAMES[name.lower()])]
        if parts := split_name(name, self.known):
            return [_Token("name", part) for part in parts]
        if called and (tokens := self._factor_and_function(name)):
            return tokens
        if called and len(name) > 2 and name not in GREEK.values():
            hint = suggestion(name, FUNCTION_NAMES) or " Put * before the bracket if it is a symbol."
            raise self._fault(f"there is no function {quoted(name)}.{hint}")
        return [_Token("name", "xi" if name == XI_SIGN else name)]

    def _factor_and_function(self, name: str) -> list[_Token]:
        """As in Rsin(theta)."""
        for function in FUNCTION_NAMES:
            ahead = name.removesuffix(function)
            if ahead != name and (len(ahead) == 1 or split_name(ahead, self.known)):
                return self._names(ahead, called=False) + self._names(function, called=True)
        return []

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
            # In 1/2 w the w multiplies, but in P/2EI the EI divides.
            coefficient = _is_number(above[-1]) and _is_number(below[-1])
            if self.next.kind == "(" or (coefficient and self._adjoins() and not self.next.spaced):
                raise self._fault("it is not clear how much the / divides by. Add brackets or a *.")
            if coefficient:
                above += self._adjoining()
            else:
                below += self._adjoining()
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
    if not known or len(name) > _LONGEST_NAME or name in ("pi", "xi"):
        return []
    # For each length, the fewest symbols that spell so much of the name.
    fewest: dict[int, list[str]] = {0: []}
    for end in range(1, len(name) + 1):
        spellings = []
        for start, ahead in fewest.items():
            part = name[start:end]
            if part not in known:
                part = GREEK.get(part, part)
            if part in known or part == "pi":
                spellings.append([*ahead, part])
        if spellings:
            fewest[end] = min(spellings, key=len)
    return fewest.get(len(name), [])
