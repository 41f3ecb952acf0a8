"""How templates write points, times and formulas."""

from datetime import UTC, datetime

from flask import Flask
from markupsafe import Markup

from castig_xl.exercises.showing.typeset import label_html
from castig_xl.exercises.showing.wording import label_text


def install(app: Flask) -> None:
    app.add_template_filter(points)
    app.add_template_filter(moment)
    app.add_template_filter(utc_field)
    app.add_template_filter(label_html, "typeset")
    app.add_template_filter(label_text, "spelt")


def points(value: float) -> str:
    return f"{round(value, 2):g}"


def moment(seconds: float) -> Markup:
    """In UTC, which the page's script turns into the reader's own time."""
    time = datetime.fromtimestamp(seconds, UTC)
    return Markup('<time datetime="{}">{}</time>').format(time.isoformat(), f"{time:%Y-%m-%d %H:%M} UTC")


def utc_field(seconds: float | None) -> str:
    return "" if seconds is None else f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M}"
