"""A scene as PNG, for workbooks. Each character is set in the first installed font that has it."""

import io
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from castig_xl.drawing.lettering import label_size
from castig_xl.drawing.scene import BASELINE, WHITE, Circle, Label, Lines, Points, Scene

OVERSAMPLING = 2  # Pillow does not smooth lines
_REGULAR, _BOLD, _ITALIC = range(3)
# Each of those faces, on Windows, macOS and Linux. Symbols are in a serif italic.
_FAMILIES = (
    ("arial.ttf", "arialbd.ttf", "timesi.ttf"),
    ("Arial.ttf", "Arial Bold.ttf", "Times New Roman Italic.ttf"),
    ("LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf", "LiberationSerif-Italic.ttf"),
    ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSerif-Italic.ttf"),
)
_OTHER_SCRIPTS = (
    *("segoeui.ttf", "seguisym.ttf", "msyh.ttc", "YuGothR.ttc", "malgun.ttf", "Nirmala.ttf", "LeelawUI.ttf"),
    *("Arial Unicode.ttf", "NotoSans-Regular.ttf", "NotoSansCJK-Regular.ttc", "DroidSansFallbackFull.ttf"),
    *("NotoSansArabic-Regular.ttf", "NotoSansDevanagari-Regular.ttf", "NotoSansThai-Regular.ttf"),
)


def png(scene: Scene, scale: float = 2) -> bytes:
    zoom = scale * OVERSAMPLING
    image = Image.new("RGB", (round(scene.width * zoom), round(scene.height * zoom)), WHITE)
    pen = ImageDraw.Draw(image, "RGBA")
    for shape in scene.shapes:
        if isinstance(shape, Lines):
            _draw_lines(pen, shape, zoom)
        elif isinstance(shape, Circle):
            low, high = ((shape.centre + s * (shape.radius + 0.6) * (1 + 1j)) * zoom for s in (-1, 1))
            box = (low.real, low.imag, high.real, high.imag)
            pen.ellipse(box, shape.fill, shape.colour, max(round(1.3 * zoom), 1))
        else:
            _draw_label(pen, shape, zoom)
    stream = io.BytesIO()
    image.reduce(OVERSAMPLING).save(stream, "PNG", dpi=(96 * scale, 96 * scale))
    return stream.getvalue()


def _draw_lines(pen: ImageDraw.ImageDraw, lines: Lines, zoom: float) -> None:
    for line in lines.points:
        if lines.fill:
            line = np.append(line, line[0])
            pen.polygon(_pixels(line, zoom), (*ImageColor.getrgb(lines.fill), round(255 * lines.opacity)))
        if lines.colour:
            for part in _dashes(line) if lines.dashed else [line]:
                pen.line(_pixels(part, zoom), lines.colour, max(round(lines.width * zoom), 1), "curve")


def _pixels(line: Points, zoom: float) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in (line * zoom).tolist()]


def _dashes(line: Points) -> Iterator[Points]:
    distance = np.concatenate([[0], np.cumsum(np.abs(np.diff(line)))])
    for start in np.arange(0, distance[-1], 9):
        yield np.interp([start, start + 3, start + 6], distance, line)


def _face(label: Label) -> int:
    if label.bold:
        return _BOLD
    return _ITALIC if label.italic else _REGULAR


def _draw_label(pen: ImageDraw.ImageDraw, label: Label, zoom: float) -> None:
    face = _face(label)
    text = "".join(c if _font_with(c, face) else _stand_in(c) for c in label.text)
    runs = [(name, "".join(run)) for name, run in groupby(text, lambda c: _font_with(c, face))]
    size = label.size * zoom
    width = sum(_font(name, round(size)).getlength(run) for name, run in runs)
    # A wider font must fit the room left for it.
    size *= min(1, label_size(label).real * zoom / max(width, 1))
    set_runs = [(_font(name, max(round(size), 1)), run) for name, run in runs]
    for colour, halo in ((WHITE, round(zoom)), (label.colour, 0)):
        x = label.centre.real * zoom - sum(font.getlength(run) for font, run in set_runs) / 2
        for font, run in set_runs:
            baseline = (label.centre.imag + BASELINE * label.size) * zoom
            pen.text((x, baseline), run, colour, font, "ls", stroke_width=halo)
            x += font.getlength(run)


def _stand_in(character: str) -> str:
    """For a machine with no fonts but Pillow's own. A raised digit must not pass for an ordinary one."""
    plain = unicodedata.normalize("NFKC", character).replace("−", "-")
    raised = unicodedata.decomposition(character).startswith("<super>")
    known = {"×": "x", "√": "sqrt ", "π": "pi", "Δ": "d", "…": "..."}
    return known.get(character) or (f"^{plain}" if raised else plain)


@lru_cache(maxsize=4096)
def _font_with(character: str, face: int) -> str:
    """The font's file, or "" if no installed font has the character."""
    for name in (*(family[face] for family in _FAMILIES), *(f[_REGULAR] for f in _FAMILIES), *_OTHER_SCRIPTS):
        if path := _installed(name):
            shape, missing = (np.array(_font(path, 20).getmask(c)) for c in (character, "\U0010fffd"))
            if character == " " or not np.array_equal(shape, missing):
                return path
    return ""


@lru_cache(maxsize=64)
def _installed(name: str) -> str:
    try:
        return str(ImageFont.truetype(name).path)
    except OSError:
        return ""


@lru_cache(maxsize=64)
def _font(path: str, size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.truetype(path, size) if path else ImageFont.load_default(size)
