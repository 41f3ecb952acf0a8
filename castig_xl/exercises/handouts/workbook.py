"""A variant as a workbook: blank, filled in, or with its marks and feedback."""

import io
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from math import ceil
from typing import Any

import xlsxwriter

from castig_xl.drawing.png import png
from castig_xl.exercises.figure import figure_scene
from castig_xl.exercises.handouts.class_list import ListedStudent
from castig_xl.exercises.handouts.feedback import Feedback, hint_text, remark
from castig_xl.exercises.handouts.hidden_record import HEAD, NAME, ROW, record_of
from castig_xl.exercises.handouts.measured_cells import measured_cell, scaled_format
from castig_xl.exercises.hinting.hints import hints
from castig_xl.exercises.marking.marks import MarkedStep, Marking
from castig_xl.exercises.marking.verdicts import BLANK, FOLLOWS, RIGHT
from castig_xl.exercises.showing import plain
from castig_xl.exercises.showing.wording import as_text, label_text
from castig_xl.exercises.steps import Part, Step
from castig_xl.exercises.variants import Variant, marks_text
from castig_xl.working.table import Table

_FIRST_ENTRY = 5  # after the hidden column, the heading, and three for the description
_TEXT_WIDTH, _LINE = 11, 15
# The width of an entry, and the least width of its unit.
_NUMBER_WIDTHS, _FORMULA_WIDTHS = (13, 9), (23, 6)
_NUMBER = re.compile(r"-?\d{1,15}(\.\d{1,20})?(e[-+]?\d{1,2})?")
_DIGITS = "0.0###########"
_INK, _RULE = "#1F3A5F", "#B8C2CC"
_FILLS = {"": "#FFFBE6", RIGHT: "#DFF2DF", FOLLOWS: "#E1ECFA", BLANK: "#FFFBE6"}
_FAULT, _EARNED, _QUIET = "#A32C1E", "#1D4F91", "#4A5560"
_WRONG_FILL = "#FBE0DD"
_HOW = "Type in the shaded cells. Formulas are welcome, and so is rough work beside the tables."


def worksheet_bytes(
    variant: Variant,
    entries: Mapping[str, str] | None = None,
    student: str | ListedStudent = "",
    reference: str = "",
    marking: Marking | None = None,
) -> bytes:
    """With a `reference`, the file shows that in place of the seed, and only its issuer can mark it."""
    student = ListedStudent(student) if isinstance(student, str) else student
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": variant.title, "created": datetime(2000, 1, 1, tzinfo=UTC)})
        page = _Page(book, variant, entries or {}, marking, is_draft=bool(reference))
        page.heading(str(student), reference or f"{variant.exercise.name}, seed {variant.seed}")
        page.question()
        for number, part in enumerate(variant.parts, 1):
            page.part(number, part)
        page.figure_in_words()
        record = replace(
            record_of(variant, reference),
            student=student.name,
            student_id=student.id,
            class_seed=student.class_seed,
            given=page.data,
        )
        page.finish(record.pieces())
    return content.getvalue()


def _entry_widths(parts: Sequence[Part]) -> list[int]:
    """In characters: of each column of entries, and then of the column of its units."""
    widths = []
    # Two headings come before the entries. There is room for two columns even if no table has them.
    for column in range(2, max(4, *(len(part.headers) for part in parts))):
        cells = (row[column] for part in parts for row in part.rows if column < len(row))
        steps = [cell for cell in cells if isinstance(cell, Step)]
        unit_width = min(_TEXT_WIDTH, max((len(step.unit) + 1 for step in steps), default=0))
        entry_width, least_unit_width = _column_widths(steps)
        widths += [entry_width, max(unit_width, least_unit_width)]
    return widths


def _column_widths(steps: Sequence[Step]) -> tuple[int, int]:
    return _NUMBER_WIDTHS if all(step.form == "number" for step in steps) else _FORMULA_WIDTHS


def _number_format(step: Step, final: str) -> str:
    """As text, -P*x is not taken for a formula; as a number, 5/6 is not taken for a date.

    A `final` entry, which nobody will type over, shows millions as a power of ten.
    """
    if step.form != "number":
        return "@"
    if _NUMBER.fullmatch(final) and (power := plain.scaled(final)[1]) > 0:
        return scaled_format(_DIGITS, power)
    return "0" if step.id == "degree" else _DIGITS


class _Page:
    def __init__(
        self, book: Any, variant: Variant, entries: Mapping[str, str], marking: Marking | None, is_draft: bool
    ) -> None:
        self.is_draft = is_draft
        self.book, self.variant, self.entries, self.marking = book, variant, entries, marking
        self.marked = {step.id: step for step in marking.steps} if marking else {}
        self.sheet = book.add_worksheet("Worksheet")
        self.row, self.heights = 0, dict[int, float]()
        self.blocks: list[int] = []  # the rows at which a page may begin
        self.data: list[list[str]] = []  # each row of given data, after its name
        self.printed = 0  # the rows that go on paper
        self.folded = range(0)  # the rows that are out of sight until their group is opened
        self.hints = hints(variant, entries) if marking else {}
        self.formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        self.widths = [0.0, *[_TEXT_WIDTH] * (_FIRST_ENTRY - 1)]
        self.widths += _entry_widths(variant.parts)
        self.last = len(self.widths) - 1
        self.last_printed = max(self.last, *(len(table.columns) for table in variant.given), 0)
        given = max((len(table.columns) for table in (*variant.given, *variant.tables.in_words())), default=0)
        self.widths += [_TEXT_WIDTH] * (given - self.last)
        self.sheet.set_column(0, 0, 2, None, {"hidden": True})
        for column, width in enumerate(self.widths[1:], 1):
            self.sheet.set_column(column, column, width)

    def style(self, **options: Any) -> Any:
        key = tuple(options.items())
        if key not in self.formats:
            self.formats[key] = self.book.add_format({"valign": "vcenter", "text_wrap": True, **options})
        return self.formats[key]

    def text(self, text: str, first: int, last: int, least: float = _LINE, **options: Any) -> None:
        """Always as text, whatever it begins with. The row grows to hold it."""
        style = self.style(**options)
        if last > first:
            self.sheet.merge_range(self.row, first, self.row, last, "", style)
        self.sheet.write_string(self.row, first, text, style)
        lines = ceil(len(text) * options.get("font_size", 11) / 11 / sum(self.widths[first : last + 1]))
        self.heights[self.row] = min(400, max(self.heights.get(self.row, 0), least, lines * _LINE))

    def paragraph(self, text: str, least: float = _LINE, **options: Any) -> None:
        self.text(text, 1, self.last, least, **options)
        self.row += 1

    def note(self, text: str) -> None:
        self.paragraph(text, font_color=_QUIET, font_size=10, valign="top")

    def section(self, title: str) -> None:
        self.heights[self.row] = 8
        self.row += 1
        self.blocks.append(self.row)
        self.paragraph(title, 20, bold=True, font_size=12, font_color=_INK)

    def header(self, text: str, first: int, last: int) -> None:
        self.text(text, first, last, 18, bold=True, bg_color="#E8EDF2", font_color=_INK, bottom=1)

    def heading(self, student: str, source: str) -> None:
        self.paragraph(self.variant.title, 28, bold=True, font_size=16, font_color=_INK)
        self.sheet.write_string(self.row, 0, NAME)
        self.text("Name", 1, 1, 20, bold=True)
        self.text(student, 2, 4, bottom=1, num_format="@")
        self.text(source, _FIRST_ENTRY, self.last, align="right", font_color=_QUIET, font_size=9)
        self.row += 1
        if marking := self.marking:
            earned = f"Marks: {marking.marks:g} of {marking.out_of:g} ({marking.score:.0%})"
            self.paragraph(earned, 24, bold=True, font_size=13)
            self.lead(marking)
        self.row += 1

    def lead(self, marking: Marking) -> None:
        feedback = Feedback.of(marking)
        for number, line in enumerate(feedback.fault_lines()):
            self.remark(line, _FAULT, bold=not number)
        for line in filter(None, [feedback.carried_line(), *map(label_text, marking.conventions)]):
            self.remark(line, _EARNED)
        if marking.score < 1 and (hint := hint_text(self.hints, "")):
            self.remark(f"Hint: {hint}", _QUIET)

    def question(self) -> None:
        for paragraph in map(as_text, self.variant.prompt.splitlines()):
            self.paragraph(paragraph, valign="top")
            if any(map(str.isdigit, paragraph)):
                self.data.append(["the question", paragraph])
        if scene := figure_scene(self.variant, self.entries):
            scale = min(1, 7 * sum(self.widths[: self.last + 1]) / scene.width, 360 / scene.height)
            picture = {"image_data": io.BytesIO(png(scene, 2)), "description": scene.description}
            picture |= {"x_scale": scale, "y_scale": scale, "y_offset": 6, "object_position": 2}
            self.sheet.insert_image(self.row, 1, "figure.png", picture)
            self.row += ceil((scene.height * scale + 6) / 20)
            if scene.note:
                self.note(scene.note)
        for table in self.variant.tables.needed(with_stated=True):
            self.given(table)
        self.section("How to answer")
        self.note(" ".join([_HOW, *self.variant.conventions]))

    def figure_in_words(self) -> None:
        """Folded under its title, and not printed."""
        self.printed = self.row
        if tables := self.variant.tables.in_words():
            self.row += 1
            self.note("The figure in words: open the rows below with the + in the margin.")
            first, blocks = self.row, self.blocks.copy()
            for table in tables:
                self.given(table)
            self.folded, self.blocks = range(first, self.row), blocks

    def given(self, table: Table) -> None:
        self.section(table.title)
        for column, header in enumerate(table.columns, 1):
            self.header(str(header), column, column)
        for row in table.rows:
            self.row += 1
            cells = [f"{cell:g}" if isinstance(cell, float) else cell for cell in row if cell is not None]
            self.data.append([f"{table.title} {row[0] or ''}".strip(), *cells])
            for column, cell in enumerate(row, 1):
                options: dict[str, Any] = {"bottom": 1, "bottom_color": _RULE, "align": "left"}
                if isinstance(cell, float):
                    self.sheet.write_number(self.row, column, cell, self.style(**options))
                elif column > 1 and (measured := measured_cell(cell or "")):
                    style = self.style(
                        num_format=measured.number_format, text_wrap=False, shrink=True, **options
                    )
                    self.sheet.write_number(self.row, column, measured.value, style)
                else:
                    self.text(cell or "", column, column, **options)
        self.row += 1

    def part(self, number: int, part: Part) -> None:
        self.section(f"{number}. {label_text(part.title)}{marks_text(part)}")
        if part.notes:
            self.note(label_text(" ".join(part.notes)))
        self.sheet.write_string(self.row, 0, HEAD + json.dumps(part.headers[2:]))
        self.header(part.headers[0], 1, 1)
        self.header(part.headers[1] if any(row[1] for row in part.rows) else "", 2, 4)
        for k, header in enumerate(part.headers[2:]):
            self.header(header, _FIRST_ENTRY + 2 * k, _FIRST_ENTRY + 2 * k)
            self.header("", _FIRST_ENTRY + 2 * k + 1, _FIRST_ENTRY + 2 * k + 1)
        for heading, description, *cells in part.rows:
            self.row += 1
            ids = [cell.id if isinstance(cell, Step) else "" for cell in cells]
            self.sheet.write_string(self.row, 0, ROW + json.dumps(ids))
            self.text(str(heading), 1, 1, 21, bold=True, bottom=1, bottom_color=_RULE)
            self.text(label_text(str(description)), 2, 4, bottom=1, bottom_color=_RULE)
            for k, cell in enumerate(cells):
                if isinstance(cell, Step):
                    self.entry(cell, _FIRST_ENTRY + 2 * k)
        self.row += 1
        for step in (self.marked[step.id] for step in part.steps if step.id in self.marked):
            self.feedback(step)

    def entry(self, step: Step, column: int) -> None:
        verdict = self.marked[step.id].verdict if step.id in self.marked else ""
        options: dict[str, Any] = {
            "border": 1,
            "border_color": "#7A8794",
            "bg_color": _FILLS.get(verdict, _WRONG_FILL),
        }
        text = self.entries.get(step.id, "")
        shape = _number_format(step, "" if self.is_draft else text)
        one_line = self.style(num_format=shape, text_wrap=False, shrink=True, **options)
        if step.form == "number" and _NUMBER.fullmatch(text):
            self.sheet.write_number(self.row, column, float(text), one_line)
        elif text:
            self.text(text, column, column, num_format=shape, **options)
        else:
            self.sheet.write_blank(self.row, column, None, one_line)
        self.text(plain.formula(step.unit), column + 1, column + 1, font_color=_QUIET, font_size=9, indent=1)
        if step.choices:
            spare = len(self.widths) + 30
            self.sheet.set_column(spare, spare, 2, None, {"hidden": True})
            for row, choice in enumerate(step.choices):
                self.sheet.write_string(row, spare, choice)
            source = xlsxwriter.utility.xl_range_abs(0, spare, len(step.choices) - 1, spare)
            rule = {"validate": "list", "source": f"={source}", "show_error": False}
            self.sheet.data_validation(self.row, column, self.row, column, rule)

    def feedback(self, step: MarkedStep) -> None:
        """Under its table. Steps that follow through are named once, at the top."""
        hint = hint_text(self.hints, step.id)
        if step.verdict == BLANK:
            if hint and step.out_of:
                self.remark(f"Hint for {label_text(step.label)}: {hint}", _QUIET)
        elif step.verdict == RIGHT:
            if step.feedback:
                self.remark(remark(step), _EARNED)
        elif step.verdict != FOLLOWS:
            self.remark(remark(step), _FAULT)
            if hint:
                self.remark(f"Hint: {hint}", _QUIET, indent=1)

    def remark(self, text: str, colour: str, **options: Any) -> None:
        self.paragraph(text, font_color=colour, font_size=10, valign="top", **options)

    def finish(self, pieces: list[str]) -> None:
        sheet = self.sheet
        for row, piece in enumerate(pieces):
            sheet.write_string(self.row + row if row else 0, 0, piece)
        for row in {*self.heights, *self.folded}:
            sheet.set_row(
                row, self.heights.get(row), None, {"level": 1, "hidden": True} if row in self.folded else {}
            )
        if self.folded:
            sheet.outline_settings(symbols_below=False)
            sheet.set_row(self.folded.start - 1, None, None, {"collapsed": True})
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:Z2000"})
        sheet.set_paper(9)
        sheet.set_margins(0.5, 0.5, 0.6, 0.6)
        sheet.print_area(0, 1, self.printed, self.last_printed)
        sheet.fit_to_pages(1, 0)
        widths = self.widths[: self.last_printed + 1]
        scale = min(1, 520 / (sum(widths) * 5.6 + 4 * len(widths)))
        sheet.set_h_pagebreaks(self._breaks(720 / scale))
        sheet.set_selection(1, 2, 1, 2)

    def _breaks(self, page_height: float) -> list[int]:
        """Between tables, never within one."""
        breaks, top = [], 0
        for start, end in zip(self.blocks, [*self.blocks[1:], self.printed], strict=True):
            if sum(self.heights.get(row, _LINE) for row in range(top, end)) > page_height:
                breaks.append(top := start)
        return breaks
