"""A scene as SVG. It has no ids, styles or scripts, so any number can sit in a page with a strict policy."""

from html import escape

from castig_xl.drawing.lettering import legible
from castig_xl.drawing.scene import BASELINE, WHITE, Circle, Label, Lines, Scene, Shape

FONTS = "Arial, Helvetica, 'Liberation Sans', sans-serif"
SERIFS = "'Times New Roman', Times, 'Liberation Serif', serif"


def svg(scene: Scene) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="castig-drawing" role="img" '
        f'aria-label="{escape(legible(scene.description))}" viewBox="0 0 {scene.width} {scene.height}" '
        f'width="{scene.width}" height="{scene.height}" font-family="{FONTS}" text-anchor="middle" '
        f'stroke-linecap="round" stroke-linejoin="round" direction="ltr">'
        f"<title>{escape(legible(scene.title))}</title>{''.join(map(_element, scene.shapes))}</svg>"
    )


def _element(shape: Shape) -> str:
    if isinstance(shape, Label):
        return _text(shape)
    if isinstance(shape, Circle):
        return (
            f'<circle cx="{shape.centre.real:.1f}" cy="{shape.centre.imag:.1f}" r="{shape.radius:g}" '
            f'fill="{shape.fill}" stroke="{shape.colour}" stroke-width="1.3"/>'
        )
    return _path(shape)


def _path(lines: Lines) -> str:
    ending = "Z" if lines.fill else ""
    data = "".join(
        "M" + " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in line) + ending
        for line in lines.points.tolist()
    ).replace(".0", "")
    paint = f'fill="{lines.fill or "none"}"'
    if lines.opacity < 1:
        paint += f' fill-opacity="{lines.opacity:g}"'
    if lines.colour:
        paint += f' stroke="{lines.colour}" stroke-width="{lines.width:.2g}"'
    if lines.dashed:
        paint += ' stroke-dasharray="5 4"'
    return f'<path d="{data}" {paint}/>'


def _text(label: Label) -> str:
    face = ' font-weight="bold"' if label.bold else ""
    if label.italic:
        face += f' font-style="italic" font-family="{SERIFS}"'
    return (
        f'<text x="{label.centre.real:.1f}" y="{label.centre.imag + BASELINE * label.size:.1f}" '
        f'font-size="{label.size:g}" fill="{label.colour}" stroke="{WHITE}" stroke-width="2.5" '
        f'paint-order="stroke"{face}>{escape(label.text)}</text>'
    )
