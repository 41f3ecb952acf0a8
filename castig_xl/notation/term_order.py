"""The order of a closed form's terms."""

from collections.abc import Sequence

from castig_xl.model.arrays import Value


def positive_first(terms: Sequence[Value]) -> list[Value]:
    """A book prints sqrt(2) - 1, where SymPy prints -1 + sqrt(2)."""
    first = next((at for at, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms[first], *terms[:first], *terms[first + 1 :]]
