"""The elements of the page. Text is escaped here, and nowhere becomes markup by another way."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from markupsafe import Markup, escape

from castig_xl.drawing.lettering import legible
from castig_xl.drawing.scene import Scene
from castig_xl.drawing.svg import svg
from castig_xl.report.mathml import Math, typeset, unbroken_width

PHONE_WIDTH = 24  # characters; mathematics that is wider may have to scroll


@dataclass(frozen=True)
class Heading:
    """`depth` 0 starts a numbered section."""

    text: str
    depth: int = 0


Block = Markup | Heading


def plain(text: str) -> Markup:
    return text if isinstance(text, Markup) else escape(legible(text))


def inline(math: Math) -> Markup:
    return typeset(math, display=False)


def paragraph(*parts: str, kind: str = "") -> Markup:
    """Of text, and of Markup such as `inline` gives."""
    opening = Markup('<p class="{}">').format(kind) if kind else Markup("<p>")
    return opening + Markup().join(map(plain, parts)) + Markup("</p>")


def prose(text: str) -> Markup:
    """One of the working's own notes, which put the names of columns between backticks."""
    return Markup(re.sub(r"`(\w+)`", r"<i>\1</i>", str(plain(text))))


def bullets(items: Iterable[str], kind: str = "plain") -> Markup:
    inner = Markup().join(Markup("<li>{}</li>").format(prose(item)) for item in items)
    return Markup('<ul class="{}">{}</ul>').format(kind, inner) if inner else inner


def equations(*maths: Math, result: bool = False) -> Markup:
    """Side by side as far as they fit. A `result` is boxed."""
    spans = [Markup("<span>{}</span>").format(typeset(math)) for math in maths if math]
    kind, scrolling = "equations result" if result else "equations", Markup()
    if max(map(unbroken_width, spans), default=0) > PHONE_WIDTH:
        kind, scrolling = f"{kind} broad", Markup(' tabindex="0" role="group" aria-label="Equation"')
    return Markup('<div class="{}"{}>{}</div>').format(kind, scrolling, Markup(" ").join(spans))


def step(*blocks: Markup) -> Markup:
    """Lines that belong together, and stay on one page."""
    return Markup('<div class="step">{}</div>').format(Markup().join(blocks))


def figures(*scenes: Scene | None) -> Markup:
    drawn = (
        Markup("<figure>{}<figcaption><b>{}.</b> {}</figcaption></figure>").format(
            Markup(svg(scene)), plain(scene.title), plain(scene.note)
        )
        for scene in scenes
        if scene
    )
    inner = Markup().join(drawn)
    return Markup('<div class="figures">{}</div>').format(inner) if inner else inner
