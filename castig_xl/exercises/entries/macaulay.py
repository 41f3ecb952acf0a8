"""Macaulay brackets, which the reader of worksheets does not know."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping

from castig_xl.errors import CastigError
from castig_xl.model.expression import MACAULAY, Expression, constant
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary.exercises import MACAULAY_CLOSINGS, MACAULAY_OPENINGS

_OPENING, _CLOSING = re.compile(f"[{MACAULAY_OPENINGS}]+"), re.compile(f"[{MACAULAY_CLOSINGS}]+")
_BRACKET = re.compile("<([^<>]*)>")
_AFTER_A_FACTOR = re.compile(r"(?<=[\w.)\]}>]) ?(?=<)")
_SQUARE_OR_CURLY = re.compile(r"(?<![_^])[\[{]( ?[^\W\d][^\[\]{}]*[-−–][^\[\]{}]+)[\]}]")
_STAND_IN = "ǁ"  # a letter to the parser, and to nobody else


def has_macaulay(text: str) -> bool:
    return bool(_OPENING.search(text))


def with_pointed_brackets(text: str) -> str:
    """With [x - 2] and {x - 2} as ⟨x - 2⟩."""
    return _SQUARE_OR_CURLY.sub(r"⟨\1⟩", text)


def insides(expression: Expression) -> Iterator[Expression]:
    if expression.kind == MACAULAY:
        yield expression.operands[0]
    for operand in expression.operands:
        yield from insides(operand)


def parse_with_macaulay(text: str, parse: Callable[[str, Collection[str]], Expression]) -> Expression:
    """`parse` takes a text without such brackets, and the names that stand in for them."""
    brackets: dict[str, Expression] = {}

    def stand_in(bracket: re.Match[str]) -> str:
        name = f"{_STAND_IN}{len(brackets)}"
        brackets[name] = parse(bracket[1], ())
        return f"{name} "

    pointed = _CLOSING.sub(">", _OPENING.sub("<", text))
    if re.search(f"[<>{_STAND_IN}]", _BRACKET.sub("", pointed)):
        raise CastigError(
            f"{quoted(text)} has a < or > that is no part of a Macaulay bracket such as <x - 2>. "
            "Close the bracket, and leave out any limits."
        )
    # Nobody divides by such a bracket: w/2<x - a>^2 is w/2 times it.
    plain = _BRACKET.sub(stand_in, _AFTER_A_FACTOR.sub("*", pointed))
    return _restored(parse(plain, brackets), brackets)


def _restored(part: Expression, brackets: Mapping[str, Expression]) -> Expression:
    if part.name in brackets:
        return Expression(MACAULAY, (brackets[part.name], constant(1)))
    if not part.operands:
        return part
    first, *rest = (_restored(operand, brackets) for operand in part.operands)
    if part.kind == "^" and part.operands[0].name in brackets:
        return Expression(MACAULAY, (first.operands[0], *rest))
    return Expression(part.kind, (first, *rest))
