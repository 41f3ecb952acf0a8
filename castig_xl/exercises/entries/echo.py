"""An expression as it was understood, to show to the student who typed it."""

from fractions import Fraction

from castig_xl.model.expression import MACAULAY, Expression
from castig_xl.working.table import number_text

# How tightly each form holds together. It is bracketed where its place needs a tighter one.
_SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(5)
_FIGURES = 10  # more than a student types


def written(expression: Expression, within: int = _SUM) -> str:
    """With every product and every bracket that settles how it was understood."""
    text, binding = _operation(expression) if expression.operands else _atom(expression)
    return f"({text})" if binding < within else text


def _atom(expression: Expression) -> tuple[str, int]:
    if expression.kind != "number":
        return expression.name or "π", _ATOM
    return number_text(float(expression.value), _FIGURES), _ATOM if expression.value >= 0 else _SIGNED


def _operation(expression: Expression) -> tuple[str, int]:
    kind, (first, *rest) = expression.kind, expression.operands
    if kind in "+-":
        terms = [written(part, _SIGNED) for part in expression.operands]
        return f" {kind} ".join(terms).replace("+ -", "- "), _SUM
    if kind == "*" and first.value == Fraction(-1):
        return "-" + "·".join(written(part, _PRODUCT) for part in rest), _SIGNED
    if kind in "*/":
        factors = [written(first, _SIGNED), *(written(part, _POWER) for part in rest)]
        return ("·" if kind == "*" else "/").join(factors), _PRODUCT
    if kind == "^":
        return "^".join(written(part, _ATOM) for part in expression.operands), _POWER
    if kind == MACAULAY:
        bracket, power = f"⟨{written(first)}⟩", written(rest[0], _ATOM)
        return (bracket, _ATOM) if power == "1" else (f"{bracket}^{power}", _POWER)
    return f"{kind}({written(first)})", _ATOM
