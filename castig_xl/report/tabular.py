"""A table of the working as HTML, cut into several where it is too wide for the paper."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from castig_xl.drawing.lettering import figure_text, unit_text
from castig_xl.model.arrays import Value
from castig_xl.report.markup import paragraph, plain, prose
from castig_xl.report.mathml import mathml, unbroken_width
from castig_xl.working.table import Column, Table

MOST_ROWS = 120
SAMPLE_ROWS = 25  # shown of a table that has more
# In characters, on A4: in ordinary type, and in the smaller type of a wide table.
PAGE_WIDTH, WIDE_PAGE_WIDTH = 84, 104
UNBROKEN_ROWS = 12  # a longer table may run over a page break
_MATH_WIDTH = 1.15  # of a character of mathematics, to one of text


@dataclass(frozen=True)
class _Strip:
    """One column, ready to print."""

    header: Markup
    cells: list[Markup]
    side: str
    width: float


def table_html(table: Table | None) -> Markup:
    if table is None or not table.rows:
        return Markup()
    notes, rows = list(table.notes), table.rows
    if len(rows) > MOST_ROWS:
        totals = " Totals are of them all." if table.footer else ""
        notes.insert(0, f"The first {SAMPLE_ROWS} of {len(rows):,} rows are shown.{totals}")
        rows = rows[:SAMPLE_ROWS]
    strips = [
        _strip(column, [row[k] for row in (*rows, *table.footer)])
        for k, column in enumerate(table.columns)
        if not (column.share and all(row[k] is None for row in rows))  # closed forms may have no shares
    ]
    groups = _fitting_the_page(strips)
    parts = [_grid(table.title, groups[0], len(rows))]
    parts += [_grid(f"{table.title} (continued)", group, len(rows)) for group in groups[1:]]
    if notes:
        parts.append(paragraph(Markup(" ").join(map(prose, notes)), kind="note after"))
    return Markup().join(parts)


def _fitting_the_page(strips: Sequence[_Strip]) -> list[list[_Strip]]:
    """Each group repeats the first column, which names the rows."""
    first, *rest = strips
    groups = [[first]]
    for strip in rest:
        if len(groups[-1]) > 1 and sum(other.width for other in groups[-1]) + strip.width > WIDE_PAGE_WIDTH:
            groups.append([first])
        groups[-1].append(strip)
    return groups


def _strip(column: Column, values: list[Value]) -> _Strip:
    unit = unit_text(column.unit)
    header = plain(column.header) + (Markup(" <small>[{}]</small>").format(plain(unit)) if unit else "")
    cells = [_cell(value, column) for value in values]
    widths = [_longest_word(f"{column.header} {unit}")]
    widths += [
        _MATH_WIDTH * unbroken_width(cell) if "<math" in cell else _longest_word(cell) for cell in cells
    ]
    figures = all(value is None or isinstance(value, float | int) for value in values)
    return _Strip(header, cells, "figure" if figures else "text", max(widths) + 2)


def _longest_word(text: str) -> float:
    return max(map(len, text.split()), default=0)


def _cell(value: Value, column: Column) -> Markup:
    if value is None:
        return Markup()
    if isinstance(value, str):
        return plain(value)
    if not isinstance(value, float | int):
        return mathml(value, display=True)
    return plain(f"{round(value, 3) + 0.0:.1%}".replace("-", "−") if column.share else figure_text(value, 5))


def _grid(title: str, strips: Sequence[_Strip], count: int) -> Markup:
    """Rows after the first `count` are totals."""
    lines = []
    for k, name in enumerate(strips[0].cells):
        cells = [Markup('<th scope="row">{}</th>' if name else "<td>{}</td>").format(name)]
        cells += [Markup('<td class="{}">{}</td>').format(strip.side, strip.cells[k]) for strip in strips[1:]]
        lines.append(Markup("<tr>{}</tr>").format(Markup().join(cells)))
    head = (Markup('<th scope="col" class="{}">{}</th>').format(strip.side, strip.header) for strip in strips)
    totals = Markup('<tbody class="totals">{}</tbody>').format(Markup().join(lines[count:]))
    kind = " wide" if sum(strip.width for strip in strips) > PAGE_WIDTH else ""
    if count > UNBROKEN_ROWS:
        kind += " long"
    # The wrapper scrolls on a narrow screen, so the keyboard must be able to reach it.
    return Markup(
        '<div class="table{kind}" tabindex="0" role="group" aria-label="{title}"><table>'
        "<caption>{title}</caption><thead><tr>{head}</tr></thead><tbody>{body}</tbody>{totals}</table></div>"
    ).format(
        kind=kind,
        title=plain(title),
        head=Markup().join(head),
        body=Markup().join(lines[:count]),
        totals=totals if lines[count:] else "",
    )
