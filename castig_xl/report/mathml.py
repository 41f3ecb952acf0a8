"""Mathematics as MathML Core, the part of MathML that every browser renders.

Browsers do not break a formula across lines. So pieces here carry BREAK wherever a line may end, and
`typeset` makes one <math> of each stretch between two of them.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from html import escape, unescape
from itertools import groupby
from typing import Any

import sympy
from markupsafe import Markup

from castig_xl.drawing.lettering import GREEK, engineering, legible
from castig_xl.model.arrays import Value
from castig_xl.notation.book_order import factor_rank, ordered_terms
from castig_xl.working.formula import Formula
from castig_xl.working.table import number_text

Math = str
BREAK = "\0"
WIDEST = 40  # characters that may stand in a piece that cannot break
LONGEST = 420  # characters in one closed form, of about five lines
TOO_LONG = "<mtext>(too&#160;long&#160;to&#160;print)</mtext>"
_MINUS = '<mo form="prefix">−</mo>'
_CLOSING = '<mo stretchy="false">)</mo>'
_THIN = '<mspace width="0.17em"></mspace>'
# dA and EIy have subscripts. EI is a product, and dT a difference.
_LETTER_INDEX = re.compile(r"(?!(?:E[AI]|G[AJ]|AE|JG|dT)$)(E[AI]|G[AJ]|[A-Za-z])([A-Za-z])")
_FUNCTIONS = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan", "sign": "sgn"}


def mathml(value: Value, display: bool = False) -> Markup:
    """A number, a closed form or a Formula."""
    return typeset(expression(value), display)


def typeset(math: Math, display: bool = True) -> Markup:
    """Without `display`, fractions and integrals are set small enough for running text."""
    opening = '<math displaystyle="true">' if display else "<math>"
    return Markup("<wbr>".join(f"{opening}{piece}</math>" for piece in math.split(BREAK) if piece))


def row(*parts: Math) -> Math:
    return f"<mrow>{''.join(parts).replace(BREAK, '')}</mrow>"


def operator(sign: str) -> Math:
    return f'<mo form="infix">{escape(sign)}</mo>'


def words(text: str) -> Math:
    return f"<mtext>{escape(legible(text)).replace(' ', '&#160;')}</mtext>"


def chain(*sides: Math, sign: str = "=") -> Math:
    """a = b = c, without a step that repeats the one before it."""
    steps = [side for side, _ in groupby(filter(None, sides))]
    return (BREAK + operator(sign)).join(steps)


def total(terms: Iterable[Math]) -> Math:
    """A sum, in which a term that starts with a minus sign is taken away."""
    first, *rest = [term for term in terms if term] or [number(0)]
    signed = (operator("−" if t.startswith(_MINUS) else "+") + t.removeprefix(_MINUS) for t in rest)
    return BREAK.join([first, *signed])


def negative(math: Math) -> Math:
    return _MINUS + math


def is_negative(math: Math) -> bool:
    return math.startswith(_MINUS)


def unsigned(math: Math) -> Math:
    return math.removeprefix(_MINUS)


def fraction(above: Math, below: Math) -> Math:
    return f"<mfrac>{row(above)}{row(below)}</mfrac>"


def power(base: Math, exponent: Math) -> Math:
    if base.startswith("<msub>") and base.endswith("</msub>") and base.count("<msub>") == 1:
        return f"<msubsup>{base.removeprefix('<msub>').removesuffix('</msub>')}{row(exponent)}</msubsup>"
    return f"<msup>{row(base)}{row(exponent)}</msup>"


def subscript(base: Math, index: Math) -> Math:
    return f"<msub>{row(base)}{row(index)}</msub>"


def bracketed(inner: Math, pair: str = "()") -> Math:
    if _width(inner) > WIDEST:
        opening, closing = (f'<mo stretchy="false">{sign}</mo>' for sign in pair)
        return f"{BREAK}{opening}{inner}{closing}{BREAK}"
    stretch = "" if "<mfrac>" in inner else ' stretchy="false"'
    return row(f"<mo{stretch}>{pair[0]}</mo>", inner, f"<mo{stretch}>{pair[1]}</mo>")


def product(*factors: Math) -> Math:
    return _THIN.join(factor for factor in factors if factor)


def partial(of: Math, by: Math) -> Math:
    return fraction("<mi>∂</mi>" + of, "<mi>∂</mi>" + by)


def differential(variable: Math) -> Math:
    return '<mi mathvariant="normal">d</mi>' + variable


def integral(body: Math, low: Math = "", high: Math = "") -> Math:
    sign = '<mo rspace="0">∫</mo>'
    return product(f"<msubsup>{sign}{row(low)}{row(high)}</msubsup>" if low else sign, body)


def summed(body: Math) -> Math:
    return "<mo>∑</mo>" + body


def starred(base: Math) -> Math:
    return power(base, '<mo lspace="0" rspace="0">∗</mo>')


def with_unit(math: Math, unit: str) -> Math:
    if not unit:
        return math
    is_sum = any(BREAK + operator(sign) in math for sign in "+−")
    return (bracketed(math) if is_sum else math) + words(f" {unit}")


def symbol(name: str) -> Math:
    """X1 is X₁, w_max has a subscript, alpha is α, and EI is two italic letters."""
    stem, _, index = name.partition("_")
    if not (stem and index):
        stem = name.rstrip("0123456789") or name
        index = name[len(stem) :]
    if not index and name not in GREEK and (split := _LETTER_INDEX.fullmatch(name)):
        stem, index = split.groups()
    stem = GREEK.get(stem, stem)
    base = "".join(f"<mi>{escape(c)}</mi>" for c in (stem if len(stem) <= 3 else [legible(stem)]))
    if not index:
        return base
    return subscript(base, f"<mn>{index}</mn>" if index.isdigit() else words(index))


def number(value: float) -> Math:
    text = number_text(abs(value))
    math = scaled(*engineering(text)) if "e" in text else scaled(text, 0)
    return negative(math) if value < 0 else math


def scaled(digits: str, exponent: int) -> Math:
    """Times a power of ten, unless the exponent is 0."""
    if not exponent:
        return f"<mn>{digits}</mn>"
    return (
        f'<mn>{digits}</mn><mo lspace="0.1em" rspace="0.1em">×</mo>{power("<mn>10</mn>", number(exponent))}'
    )


def expression(value: Value, longest: int = LONGEST) -> Math:
    math = _written(value)
    return math if _width(math) <= longest else TOO_LONG


def _written(value: Value) -> Math:
    if isinstance(value, Formula):
        return _formula(value)
    if isinstance(value, float | int) or value.is_Float:
        return number(float(value))
    if value.is_Integer:
        digits = f"<mn>{abs(value)}</mn>"
        return negative(digits) if value < 0 else digits
    if value.is_Symbol:
        return symbol(value.name)
    if value.is_Add:
        return total(map(_written, ordered_terms(value)))
    if value.is_Rational or value.is_Mul or (value.is_Pow and value.exp.is_negative):
        return _quotient(value)
    if value.is_Pow:
        return _raised(value.base, value.exp)
    if value.is_Atom:
        return {sympy.pi: "<mi>π</mi>", sympy.E: '<mi mathvariant="normal">e</mi>'}.get(value) or words(
            str(value)
        )
    return _call(value)


def factor(value: Value) -> Math:
    """Bracketed, unless it can stand beside another factor as it is."""
    math = expression(value)
    plain = not isinstance(value, Formula | float | int) and (value.is_Symbol or value.is_Pow)
    return math if plain and not math.startswith("<mfrac>") else bracketed(math)


def squared(value: Value) -> Math:
    return _bracketed_power(expression(value), number(2))


def _bracketed_power(inner: Math, exponent: Math) -> Math:
    if _width(inner) <= WIDEST:
        return power(bracketed(inner), exponent)
    return bracketed(inner).removesuffix(_CLOSING + BREAK) + power(_CLOSING, exponent) + BREAK


def times(coefficient: Value, math: Math) -> Math:
    """A term of a sum; nothing if the coefficient is zero."""
    if coefficient == 0:
        return ""
    written = expression(coefficient)
    if written.removeprefix(_MINUS) == number(1):
        return written.removesuffix(number(1)) + math
    loose = (
        getattr(coefficient, "is_Add", False)
        or operator("/") in written
        or written.endswith(("<mi>θ</mi>", "<mi>φ</mi>"))
    )
    return product(bracketed(written) if loose else written, math)


def linear(constant: Value, terms: Iterable[tuple[Value, str]]) -> Math:
    """constant + Σ coefficient × symbol."""
    return total(
        [expression(constant) if constant != 0 else "", *(times(c, symbol(name)) for c, name in terms)]
    )


def _formula(formula: Formula) -> Math:
    if not formula.writable:
        return words("(evaluated in numbers)")
    terms = []
    for name, curve in formula.parts:
        part = Formula(formula.variable, (("", curve),)).expression()
        load = sympy.Symbol(name) if name else sympy.S.One
        if any(
            term.as_numer_denom()[1].free_symbols for inner in part.atoms(sympy.Add) for term in inner.args
        ):
            # Factored, it would have fractions within fractions.
            apart = (
                replace(curve, terms={term: value}, extra=None) for term, value in sorted(curve.terms.items())
            )
            pieces = (
                Formula(formula.variable, (("", piece),)).expression()
                for piece in (*apart, replace(curve, terms={}))
            )
            terms += [_written(piece * load) for piece in pieces if piece != 0]
        elif part != 0:
            terms.append(_written(part * load))
    return total(terms)


def _factors(factors: list[Any], alone: bool) -> Math:
    """`alone` if nothing else stands beside them, so that a single sum needs no brackets."""
    written = [
        bracketed(_written(f)) if f.is_Add and not (alone and len(factors) == 1) else _written(f)
        for f in sorted(factors, key=factor_rank)
    ]
    # 2 × 3ˣ must not read as 23ˣ.
    # A power of a number would run on from the factor before it.
    written[1:] = [operator("×") + w if w.startswith("<msup><mrow><mn>") else w for w in written[1:]]
    return product(*written) or number(1)


def _quotient(value: Any) -> Math:
    coefficient, rest = value.as_coeff_Mul()
    top, bottom = abs(coefficient).as_numer_denom()
    above, below = ([part] if _written(part) != number(1) else [] for part in (top, bottom))
    for part in sympy.Mul.make_args(rest) if rest != 1 else ():
        if part.is_Pow and part.exp.is_negative:
            below.append(sympy.Pow(part.base, -part.exp))
        else:
            above.append(part)
    sign = _MINUS if coefficient < 0 else ""
    if not below:
        return sign + _factors(above, alone=False)
    upper, lower = _factors(above, alone=True), _factors(below, alone=True)
    if max(_width(upper), _width(lower)) <= WIDEST * 1.4:
        return sign + fraction(upper, lower)
    if _width(lower) <= WIDEST:
        return sign + product(fraction(number(1), lower), _factors(above, alone=False))
    divisor = bracketed(lower, "[]" if len(below) > 1 else "()")
    return sign + _factors(above, alone=False) + operator("/") + divisor


def _raised(base: Any, exponent: Any) -> Math:
    inner = _written(base)
    if exponent == sympy.S.Half and _width(inner) <= WIDEST:
        return f"<msqrt>{row(inner)}</msqrt>"
    raised = words(str(exponent)) if exponent.is_Rational and exponent.q > 1 else _written(exponent)
    if base.is_Function and base.func in (sympy.sin, sympy.cos, sympy.tan) and exponent.is_Integer:
        return _call(base, raised)
    if (base.is_Atom and "<mfrac>" not in inner and not base.is_negative) and inner.count("<mi>") <= 1:
        return power(inner, raised)
    return _bracketed_power(inner, raised)


def _call(value: Any, exponent: Math = "") -> Math:
    name, inner = type(value).__name__, "<mo>,</mo>".join(map(_written, value.args))
    if name == "Abs":
        return bracketed(inner, "||")
    head = f"<mi>{escape(_FUNCTIONS.get(name, name))}</mi>"
    head = power(head, exponent) if exponent else head
    bare = name in ("sin", "cos", "tan") and str(value.args[0]) in ("theta", "phi")
    return product(head, inner) if bare else head + bracketed(inner)


def _width(math: Math) -> float:
    """Roughly, in characters."""
    stack: list[list[float]] = [[]]
    for closing, tag, attributes, content in re.findall(r"<(/?)(m\w+)([^>]*)>([^<\0]*)", math):
        if not closing:
            stack.append([0.3] if tag == "mspace" else [len(unescape(content)) + ("infix" in attributes)])
            continue
        own, *parts = stack.pop()
        if tag == "mfrac":
            parts = [max(parts), 0.5]
        elif tag in ("msub", "msup", "msubsup"):
            parts = [parts[0], 0.7 * max(parts[1:])]
        stack[-1].append(own + sum(parts) + (tag == "msqrt"))
    return sum(stack[0])


def unbroken_width(markup: str) -> float:
    """Of the widest piece of typeset mathematics, in characters."""
    return max(map(_width, str(markup).split("<wbr>")))
