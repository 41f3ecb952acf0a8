"""Wording, entries and keys as HTML with MathML. No text becomes markup."""

import re
from collections.abc import Callable
from functools import lru_cache

from markupsafe import Markup

from castig_xl.errors import CastigError
from castig_xl.exercises.showing import plain
from castig_xl.exercises.showing.latex import latex_math
from castig_xl.exercises.showing.wording import pieces, words_of
from castig_xl.model.expression import Expression
from castig_xl.reading import parse_expression
from castig_xl.report import mathml
from castig_xl.report.markup import plain as escaped
from castig_xl.report.mathml import Math
from castig_xl.working.table import number_text

_FIGURES = 10  # more than a student types
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*(?![\w(])")
_DOT = '<mo lspace="0.1em" rspace="0.1em">·</mo>'
_FUNCTIONS = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}


def as_html(text: str, words: Callable[[str], str] = plain.prose) -> Markup:
    """`words` tidies what lies outside the formulas."""
    return Markup().join(
        mathml.typeset(math, display=False)
        if piece.latex and (math := latex_math(piece.latex))
        else escaped(words_of(piece, words))
        for piece in pieces(text)
    )


@lru_cache(maxsize=4096)
def label_html(text: str) -> Markup:
    """Of a label, a note or a remark, in which Castig may have written a formula."""
    return as_html(text, plain.formula)


def echo_html(read_as: str, expression: Expression | None, unit: str) -> Markup:
    """`read_as` may have the entry and an equals sign before what it came to, and remarks after a comma."""
    if expression is None or expression.kind == "number":
        return escaped(plain.quantity(read_as))
    reading, comma, remarks = read_as.partition(", ")
    typed, equals, _ = reading.rpartition(" = ")
    return escaped(plain.formula(typed + equals)) + _formula_html(expression, unit) + escaped(comma + remarks)


def _formula_html(expression: Expression, unit: str = "") -> Markup:
    """In the student's own order, with every bracket that settles how it was understood."""
    math = _written(expression)
    if unit:
        math = _factor(expression) if expression.kind in ("+", "-") else math
        math += mathml.BREAK + mathml.words(f" {plain.formula(unit)}")
    return mathml.typeset(math)


def key_html(key: str, form: str) -> Markup:
    """`form` is that of its step."""
    if form == "choice" or plain.is_numeral(key):
        return escaped(plain.quantity(key))
    try:
        expression = parse_expression(key, set(_NAME.findall(key)) - {"pi"})
    except CastigError:  # longer than anyone could type
        return escaped(plain.formula(key))
    if "." not in key and expression.symbols and "e-" not in key:
        in_book_order = mathml.expression(expression.exact())
        if in_book_order != mathml.TOO_LONG:
            return mathml.typeset(in_book_order)
    return _formula_html(expression)


def _written(expression: Expression) -> Math:
    kind, operands = expression.kind, expression.operands
    match kind:
        case "number":
            return _number(expression)
        case "symbol" | "pi":
            return mathml.symbol(expression.name or "pi")
        case "+" | "-":
            first, *rest = operands
            later = (_term(part if kind == "+" else -part) for part in rest)
            return mathml.total([_term(first), *later])
        case "*":
            return _product(operands)
        case "/":
            return _quotient(operands)
        case "^":
            return mathml.power(_base(operands[0]), _written(operands[1]))
        case "sqrt":
            return f"<msqrt>{mathml.row(_written(operands[0]))}</msqrt>"
        case "abs":
            return mathml.bracketed(_written(operands[0]), "||")
        case "macaulay":
            bracket = mathml.bracketed(_written(operands[0]), "⟨⟩")
            return bracket if operands[1].value == 1 else mathml.power(bracket, _written(operands[1]))
    return f"<mi>{_FUNCTIONS.get(kind, kind)}</mi>{mathml.bracketed(_written(operands[0]))}"


def _number(expression: Expression) -> Math:
    digits, power = plain.scaled(number_text(abs(float(expression.value)), _FIGURES))
    math = mathml.scaled(digits, power)
    return mathml.negative(math) if expression.value < 0 else math


def _term(expression: Expression) -> Math:
    math = _written(expression)
    return mathml.bracketed(math) if expression.kind in ("+", "-") else math


def _factor(expression: Expression) -> Math:
    math = _written(expression)
    return mathml.bracketed(math) if expression.kind in ("+", "-") or mathml.is_negative(math) else math


def _product(factors: tuple[Expression, ...]) -> Math:
    first, *rest = factors
    if first.kind == "number" and first.value == -1 and rest:
        inner = _product(tuple(rest)) if len(rest) > 1 else _term(rest[0])
        return mathml.negative(mathml.bracketed(inner) if mathml.is_negative(inner) else inner)
    math = _term(first)
    for factor in map(_factor, rest):
        # Side by side, 2 and 3 would read as 23, and 2 and ½ as two and a half.
        runs_on = re.match(r"(<msup><mrow>)?<mn>|<mfrac>", factor)
        math = math + _DOT + factor if runs_on else mathml.product(math, factor)
    return math


def _quotient(operands: tuple[Expression, ...]) -> Math:
    above, *rest = operands
    below = _written(rest[0]) if len(rest) == 1 else _product(tuple(rest))
    math = _written(above)
    if above.kind not in ("+", "-") and mathml.is_negative(math):
        return mathml.negative(mathml.fraction(mathml.unsigned(math), below))
    return mathml.fraction(math, below)


def _base(expression: Expression) -> Math:
    math = _written(expression)
    # Such as x or 2.5, but not EI, −2 or 2 × 10⁶.
    stands_alone = not expression.operands and math.count("<mi>") <= 1 and "<mo" not in math
    return math if stands_alone else mathml.bracketed(math)
