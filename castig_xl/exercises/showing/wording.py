"""An author's wording: words, with LaTeX between dollar signs and drawn values in braces."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from castig_xl.exercises.showing import plain

# A formula's dollar signs hug it, and no digit follows the last, so "$5 and $10" is money.
_FORMULA = re.compile(
    r"""\\\$
    | \$\$ (?P<display>[^$\n]{1,1000}) \$\$
    | \$ (?P<hugged>(?!\s)(?:[^$\\\n]|\\.){1,1000}(?<!\s)) \$(?!\d)
    | \$ (?P<spaced>[ ](?=[^$\n]{0,1000}[\\^_])[^$\n]{1,1000}[ ]) \$(?!\d)""",
    re.VERBOSE,
)
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
# In a formula, braces that follow these hold an argument: \frac{P}{L}, x^{n}.
_TAKES_AN_ARGUMENT = re.compile(r"(?:[\^_}\]]|\\(?!times|cdot|approx|[lg]eq?\b)[A-Za-z]+|(?:frac|sqrt) )$")


class Piece(NamedTuple):
    """`typed` has a formula's dollar signs. `latex` is "" for words."""

    typed: str
    latex: str = ""


def pieces(text: str) -> Iterator[Piece]:
    done = 0
    for found in _FORMULA.finditer(text):
        if found.lastgroup:
            yield Piece(text[done : found.start()])
            yield Piece(found[0], found[found.lastgroup])
            done = found.end()
    yield Piece(text[done:])


def with_values(text: str, values: Mapping[str, str]) -> str:
    """Each {name} replaced by its value, which is plain text."""
    return "".join(
        _formula_with_values(piece.typed, values)
        if piece.latex
        else _PLACEHOLDER.sub(lambda name: values.get(name[1], name[0]), piece.typed)
        for piece in pieces(text)
    )


def placeholders(text: str) -> list[str]:
    """The names in braces, but not in a formula, where braces are also those of LaTeX."""
    return [name for piece in pieces(text) if not piece.latex for name in _PLACEHOLDER.findall(piece.typed)]


def _formula_with_values(latex: str, values: Mapping[str, str]) -> str:
    last_value = -1

    def value(name: re.Match[str]) -> str:
        nonlocal last_value
        is_argument = name.start() != last_value and _TAKES_AN_ARGUMENT.search(latex[: name.start()])
        if is_argument or name[1] not in values:
            return name[0]
        last_value, text = name.end(), values[name[1]]
        if plain.is_numeral(text):
            return f"{{{text}}}"
        is_one_factor = plain.is_numeral(text.partition(" ")[0])
        return rf"\text{{{text}}}" if is_one_factor else rf"(\text{{{text}}})"

    return _PLACEHOLDER.sub(value, latex)


def words_of(piece: Piece, words: Callable[[str], str]) -> str:
    """Of words, or of a formula that cannot be typeset, which is shown as it was typed."""
    return piece.typed if piece.latex else words(piece.typed.replace(r"\$", "$"))


def as_text(text: str, words: Callable[[str], str] = plain.prose) -> str:
    """For a workbook, a terminal or a screen reader. `words` tidies what lies outside the formulas."""
    if "$" not in text:
        return words(text)
    from castig_xl.exercises.showing.latex import latex_text

    return "".join(
        (piece.latex and latex_text(piece.latex)) or words_of(piece, words) for piece in pieces(text)
    )


def label_text(text: str) -> str:
    """Of a label, a note or a remark, in which Castig may have written a formula."""
    return as_text(text, plain.formula)
