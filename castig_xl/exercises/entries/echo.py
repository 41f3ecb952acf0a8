"""An expression as it was understood, to show to the student who typed it."""

from fractions import Fraction

from castig_xl.model.expression import Expression
from castig_xl.working.table import number_text


def written(expression: Expression, within: int = 0) -> str:
    """With every product and every bracket that settles how it was understood."""
    kind, operands = expression.kind, expression.operands
    if kind == "number":
        text, binding = number_text(float(expression.value), 10), 4 if expression.value >= 0 else 1
    elif not operands:
        text, binding = expression.name or "π", 4
    elif kind in "+-":
        text, binding = f" {kind} ".join(written(part, 1) for part in operands).replace("+ -", "- "), 0
    elif kind == "*" and operands[0].value == Fraction(-1):
        text, binding = "-" + "·".join(written(part, 2) for part in operands[1:]), 1
    elif kind in "*/":
        rest = (written(part, 3) for part in operands[1:])
        text, binding = ("·" if kind == "*" else "/").join([written(operands[0], 1), *rest]), 2
    elif kind == "^":
        text, binding = "^".join(written(part, 4) for part in operands), 3
    else:
        text, binding = f"{kind}({written(operands[0])})", 4
    return f"({text})" if binding < within else text
