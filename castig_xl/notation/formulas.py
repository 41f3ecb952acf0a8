"""A closed form as plain text, as a spreadsheet formula, or as LaTeX."""

import re
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from castig_xl.errors import CastigError, ClosedFormError
from castig_xl.model.expression import FUNCTIONS
from castig_xl.notation.term_order import positive_first

# What a spreadsheet would read as a cell (L1, R2C3), a row or column (R, C) or a truth value.
_NOT_A_NAME = re.compile(r"[A-Z]{1,3}[1-9]\d{0,6}|R\d*|C\d*|R\d*C\d*|TRUE|FALSE", re.IGNORECASE)
_SPREADSHEET_FUNCTIONS = {"log": "LN", "Abs": "ABS", "sign": "SIGN", "Min": "MIN", "Max": "MAX"} | {
    name: name.upper() for name in FUNCTIONS if name not in ("log", "abs")
}
_RECIPROCALS = {sympy.cot: sympy.tan, sympy.coth: sympy.tanh, sympy.sec: sympy.cos, sympy.csc: sympy.sin}


def formula_text(value: Any, form: str = "text", names: Mapping[str, str] | None = None) -> str:
    """`value` is a SymPy expression or a number; `form` is "text", "formula" or "latex".

    `names` gives what a formula writes for each symbol, such as a defined name or a cell's address.
    """
    if isinstance(value, str):
        raise TypeError("text is never parsed here")
    expression = sympy.S.One * value
    if expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise ClosedFormError("The closed form is not finite. Look for a zero length or stiffness.")
    if form == "latex":
        return str(_LatexPrinter({"ln_notation": True, "inv_trig_style": "full"}).doprint(expression))
    expression = _in_readable_functions(expression)
    if form == "text":
        return str(_TextPrinter().doprint(expression))
    if form == "formula":
        return f"={_FormulaPrinter(names or _own_names(expression)).doprint(expression)}"
    raise CastigError(f'"{form}" is not a form. Use "text", "formula" or "latex".')


def spreadsheet_names(symbols: Iterable[str]) -> dict[str, str]:
    """A legal defined name for each symbol: L1 would be a cell, and w and W would be one name."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for symbol in sorted(symbols):
        name = re.sub(r"\W", "_", symbol)
        while _NOT_A_NAME.fullmatch(name) or name.casefold() in taken:
            name += "_"
        names[symbol] = name
        taken.add(name.casefold())
    return names


def _own_names(expression: Any) -> dict[str, str]:
    symbols = sorted(symbol.name for symbol in expression.free_symbols)
    # Renaming one here would not hold for the next formula, which may have only the other.
    for first, second in combinations(symbols, 2):
        if first.casefold() == second.casefold():
            raise CastigError(f"A spreadsheet takes {first} and {second} for one name. Rename one of them.")
    return spreadsheet_names(symbols)


def _in_readable_functions(expression: Any) -> Any:
    """The functions that integration can bring in, in terms of those that a worksheet knows."""
    for inverse in (sympy.asinh, sympy.acosh, sympy.atanh, sympy.acoth):
        expression = expression.replace(inverse, lambda x, f=inverse: f(x).rewrite(sympy.log))
    for function, reciprocal in _RECIPROCALS.items():
        expression = expression.replace(function, lambda x, f=reciprocal: 1 / f(x))
    return expression


class _PositiveFirst:
    def _as_ordered_terms(self, expression: Any, order: str | None = None) -> list[Any]:
        return positive_first(expression.as_ordered_terms(order=order))


class _LatexPrinter(_PositiveFirst, LatexPrinter):  # type: ignore[misc]
    pass


class _TextPrinter(_PositiveFirst, StrPrinter):  # type: ignore[misc]
    def _print_Exp1(self, expression: Any) -> str:
        return "exp(1)"  # E is a modulus

    def _print_Float(self, expression: Any) -> str:
        return repr(float(expression))

    def _print_Dummy(self, expression: Any) -> str:
        return str(self._print_Symbol(expression))


class _FormulaPrinter(_TextPrinter):
    def __init__(self, names: Mapping[str, str]) -> None:
        super().__init__()
        self._names = names

    def _print(self, expression: Any, **settings: Any) -> str:
        if getattr(expression, "is_Function", False) or isinstance(expression, sympy.Min | sympy.Max):
            return self._call(expression)
        return str(super()._print(expression, **settings))

    def _call(self, expression: Any) -> str:
        name = type(expression).__name__
        if name not in _SPREADSHEET_FUNCTIONS:
            raise ClosedFormError(f'Spreadsheets have no function {name}. Use the form "text".')
        return f"{_SPREADSHEET_FUNCTIONS[name]}({','.join(map(self._print, expression.args))})"

    def _print_Symbol(self, expression: Any) -> str:
        return self._names[expression.name]

    def _print_Pi(self, expression: Any) -> str:
        return "PI()"

    def _print_Exp1(self, expression: Any) -> str:
        return "EXP(1)"

    def _print_Mul(self, expression: Any) -> str:
        written = str(super()._print_Mul(expression))
        # A spreadsheet reads -x^2 as (-x)^2.
        return f"-({written[1:]})" if written.startswith("-") and "^" in written else written

    def _print_Pow(self, expression: Any, rational: bool = False) -> str:
        base, exponent = expression.args
        if exponent == sympy.S.Half:
            return f"SQRT({self._print(base)})"
        if exponent == -sympy.S.Half:
            return f"1/SQRT({self._print(base)})"
        written = self.parenthesize(base, PRECEDENCE["Pow"])
        if exponent == -1:
            return f"1/{written}"
        return f"{written}^{self.parenthesize(exponent, PRECEDENCE['Pow'])}"
