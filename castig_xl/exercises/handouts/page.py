"""A variant as a page to print."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from castig_xl.drawing.svg import svg
from castig_xl.exercises.figure import figure_scene
from castig_xl.exercises.showing.typeset import as_html, key_html, label_html
from castig_xl.exercises.variants import Variant, marks_text


class Handout(NamedTuple):
    variant: Variant
    entries: Mapping[str, str]
    student: str


def handouts_page(handouts: Sequence[Handout]) -> str:
    """Each begins a new sheet of paper."""
    templates = Environment(
        loader=PackageLoader("castig_xl.exercises.handouts", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    return templates.get_template("page.html").render(
        handouts=handouts,
        scene_of=figure_scene,
        svg=lambda scene: Markup(svg(scene)),
        worded=as_html,
        labelled=label_html,
        key_html=key_html,
        marks_text=marks_text,
        shown=lambda cell: f"{cell:g}" if isinstance(cell, float) else cell or "",
    )
