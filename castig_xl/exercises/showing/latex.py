"""An author's LaTeX as MathML, or as plain text. Each is "" for LaTeX that cannot be typeset.

latex2mathml passes on links, styles and markup. So its tree is written out here, with only the elements
and attributes that lay mathematics out, and with all text escaped.
"""

import re
import unicodedata
from functools import lru_cache
from html import escape, unescape
from xml.etree.ElementTree import Element

from castig_xl.drawing.lettering import legible, lowered, raised

_TOKENS = {"mi", "mn", "mo", "mtext"}
_LAYOUT = {"mrow", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "munder", "mover", "munderover"}
_LAYOUT |= {"mspace", "mstyle", "mtable", "mtr", "mtd"}
_CHILDREN = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2)
_CHILDREN |= dict.fromkeys(("msubsup", "munderover"), 3)
_ATTRIBUTES = {"accent", "displaystyle", "fence", "form", "linethickness", "mathvariant", "stretchy", "width"}
_PLAIN_VALUE = re.compile(r"[a-z-]+|[0-2](\.\d+)?(em)?")
# A few macros can expand to any length.
_DEFINITION = re.compile(r"\\(?:(?:re)?new[a-z]+|def|Declare[A-Za-z]+)(?![A-Za-z])")
_SPACED = set("=+−<>≤≥≈≠×→±")
_ACCENTS = {"¯": "\u0304", "―": "\u0304", "^": "\u0302", "˙": "\u0307", "~": "\u0303", "→": "\u20d7"}
_ONE_FACTOR = re.compile(r"[\d.]+|[∂d]?[^\W\d][²³⁴₀-₉]*|\([^()]*\)")


def latex_math(latex: str) -> str:
    """What goes inside <math>."""
    tree = _tree(latex)
    return "" if tree is None else _markup(tree)


def latex_text(latex: str) -> str:
    tree = _tree(latex)
    return "" if tree is None else " ".join(_text(tree).split())


@lru_cache(maxsize=512)
def _tree(latex: str) -> Element | None:
    from latex2mathml.converter import convert_to_element

    if _DEFINITION.search(latex):
        return None
    try:
        tree = convert_to_element(latex.replace("**", "^"))
        _markup(tree), _text(tree)
    except Exception:  # its errors share no base class
        return None
    return tree


def _content(element: Element) -> str:
    return legible(unescape(element.text or ""))


def _markup(element: Element) -> str:
    tag = element.tag if element.tag in _TOKENS | _LAYOUT else "mrow"
    if len(element) != _CHILDREN.get(tag, len(element)):
        raise ValueError(f"{tag} lacks a part")
    kept = (
        item for item in element.attrib.items() if item[0] in _ATTRIBUTES and _PLAIN_VALUE.fullmatch(item[1])
    )
    attributes = "".join(f' {name}="{value}"' for name, value in kept)
    text = escape(_content(element)).replace(" ", "&#160;") if tag in _TOKENS else ""
    return f"<{tag}{attributes}>{text}{''.join(map(_markup, element))}</{tag}>"


def _text(element: Element) -> str:
    spaced = [_text(child) for child in element]
    parts = [part.strip() for part in spaced]
    match element.tag:
        case "mfrac":
            above = _grouped(parts[0]) if set(parts[0]) & {*_SPACED, "/"} else parts[0]
            return f"{above}/{_grouped(parts[1])}"
        case "msqrt":
            return f"√{_grouped(''.join(parts))}"
        case "mroot":
            return f"{_grouped(parts[0])}^(1/{parts[1]})"
        case "mover" if parts[1] in _ACCENTS:
            return parts[0] + _ACCENTS[parts[1]]
        case "msub" | "munder":
            return parts[0] + _lowered(parts[1])
        case "msup" | "mover":
            return _base(element, parts[0]) + _raised(parts[1])
        case "msubsup" | "munderover":
            return f"{parts[0]}{_lowered(parts[1])}{_raised(parts[2])} "
        case "mtable" | "mtr":
            return ("; " if element.tag == "mtable" else ", ").join(parts)
    return _row(element, spaced) if parts else _token(element)


def _row(element: Element, parts: list[str]) -> str:
    text = ""
    for child, part, following in zip(element, parts, [*parts[1:], " "], strict=True):
        if following[:1] not in " ),.;":
            # What follows must not run on into a denominator, a root or an index.
            if child.tag == "mfrac":
                part = f"({part})"
            elif child.tag == "msqrt" or re.search(r"[_^]\w+$", part):
                part += " "
        is_a_sign = part.strip() in ("−", "+") and text.rstrip()[-1:] in "=(,"
        text += part.strip() if is_a_sign else part
    return text


def _token(element: Element) -> str:
    # Few fonts of a spreadsheet have the bold and italic alphabets of mathematics.
    text = "".join(unicodedata.normalize("NFKC", c) if ord(c) > 0xFFFF else c for c in _content(element))
    is_function = element.tag != "mtext" and len(text) > 1 and text.isalpha()
    return f" {text} " if text in _SPACED or is_function or element.tag == "mspace" else text


def _grouped(text: str) -> str:
    return text if _ONE_FACTOR.fullmatch(text) else f"({text})"


def _base(power: Element, text: str) -> str:
    return _grouped(text) if power[0].tag == "mfrac" or power[0].find("mfrac") is not None else text


def _lowered(index: str) -> str:
    return lowered(index) if index.isdecimal() else f"_{index if index.isalnum() else _grouped(index)}"


def _raised(power: str) -> str:
    if re.fullmatch(r"−?[0-9]+", power):
        return raised(power.replace("−", "-"))
    return {"∘": "°", "∗": "*", "*": "*", "′": "′"}.get(power) or f"^{_grouped(power)}"
