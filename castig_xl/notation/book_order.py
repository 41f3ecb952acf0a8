"""The order in which a book writes terms and factors, which is not SymPy's."""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from castig_xl.notation.term_order import positive_first

# A book writes the load first and the variable last: P L³, w x², E A.
_FIRST, _LAST = "PQWwqpFMTXHEG", ("x", "s", "theta", "phi", "xi")


def ordered_terms(value: Any) -> list[Any]:
    """Rising powers of the variable; otherwise a positive term first."""

    def degree(term: Any) -> int:
        powers = term.as_powers_dict().items()
        return sum(
            int(n) for base, n in powers if base.is_Symbol and base.name in _LAST and sympy.S(n).is_Integer
        )

    terms = sorted(value.as_ordered_terms(), key=degree)
    if len({degree(term) for term in terms}) == 1 or len(terms) == 2:
        return positive_first(terms)
    return terms


def factor_rank(value: Any) -> tuple[int, int, str]:
    base = value.as_base_exp()[0]
    if value.is_number and not value.is_Function:
        return (0 if value.is_Number else 2 if base.is_Add else 1), 0, str(value)
    if not base.is_Symbol:
        return (7 if base.is_Function else 6), 0, str(base)
    if base.name in _LAST:
        return 5, 0, base.name
    return (3, _FIRST.index(base.name[0]), base.name) if base.name[0] in _FIRST else (4, 0, base.name.lower())


class _BookPrinter(StrPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expression: Any, order: Any = None) -> list[Any]:
        return ordered_terms(expression)

    def _print_Mul(self, expression: Any) -> str:
        ordered = sympy.Mul(*sorted(expression.args, key=factor_rank), evaluate=False)
        return str(super()._print_Mul(ordered))


def book_text(expression: Any) -> str:
    """As `str` would give it, but in a book's order."""
    return str(_BookPrinter({"order": "none"}).doprint(expression))
