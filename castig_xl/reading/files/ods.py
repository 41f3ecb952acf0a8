"""Reading .ods, with its error cells."""

import datetime
import re

from castig_xl.reading.cells import NO_RESULT, Cell, Percentage, Sheet, check_size, error_cell
from castig_xl.reading.files.merges import Merge, apply_merges
from castig_xl.reading.files.zipped_xml import Attributes, GrowingRows, Package, check_sheet_count, raised

_MOST_COLUMNS = 16_384
_WHITE_SPACE = {"s": " ", "tab": " ", "line-break": "\n"}
_CELLS = ("table-cell", "covered-table-cell")
# Comments and drawings have paragraphs, and even tables, of their own.
_DRAWN = ("draw:", "dr3d:")
_ASIDES = ("annotation", "note", "ruby-text", "shapes", "tracked-changes", "dde-links")
_PARAGRAPHS = ("p", "h")
# The cells that formulas take from another file are kept on a sheet named 'address'#Sheet.
_OTHER_FILE = re.compile("'.+'#")


def read_ods(package: Package) -> list[Sheet]:
    reader = _Reader()
    package.parse("content.xml", reader.start, reader.end, whole_tags=_DRAWN)
    own = (grid for grid in reader.grids if not (grid.name in reader.hidden and _OTHER_FILE.match(grid.name)))
    return [Sheet(grid.name, grid.rows, hidden=grid.name in reader.hidden) for grid in own]


class _Reader:
    def __init__(self) -> None:
        self.grids: list[GrowingRows] = []
        self.row = self.column = self.repeats = self.asides = self.paragraphs = 0
        self.filled: list[tuple[int, Cell]] = []
        self.merges: list[Merge] = []
        self.attributes: Attributes = {}
        self.pieces: list[str] = []
        self.style = self.span_style = ""
        self.raised_styles: set[str] = set()
        self.hidden_styles: set[str] = set()
        self.hidden: set[str] = set()

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.asides:
            self.asides += 1
        elif ":" in tag or tag in _ASIDES:
            self.asides = 1
            if self.paragraphs:
                self.pieces.append(attributes.get("", ""))
        elif tag in _CELLS:
            self.attributes, self.pieces = attributes, []
        elif tag == "table-row":
            self.column, self.filled = 0, []
            self.repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table":
            self._start_sheet(attributes)
        elif tag in _PARAGRAPHS:
            self.paragraphs += 1
            if self.pieces:
                self.pieces.append("\n")
        elif self.paragraphs:
            self.pieces.append(attributes.get("", "") + _WHITE_SPACE.get(tag, ""))
            if tag == "span":
                self.span_style = attributes.get("text:style-name", "")
        elif not self.grids:
            self._note_style(attributes)

    def _start_sheet(self, attributes: Attributes) -> None:
        check_sheet_count(len(self.grids) + 1)
        name = attributes.get("table:name", "")
        spent = self.grids[-1].size if self.grids else 0
        self.grids.append(GrowingRows(name, spent))
        self.row, self.merges = 0, []
        if attributes.get("table:style-name") in self.hidden_styles:
            self.hidden.add(name)

    def _note_style(self, attributes: Attributes) -> None:
        self.style = attributes.get("style:name", self.style)
        if attributes.get("style:text-position", "0").startswith(("super", *"123456789")):
            self.raised_styles.add(self.style)
        if attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def end(self, tag: str, text: str) -> None:
        if self.asides:
            self.asides -= 1
        elif self.paragraphs:
            is_raised = tag == "span" and self.span_style in self.raised_styles and any(self.pieces)
            self.pieces.append(raised(text) if is_raised else text)
            if tag in _PARAGRAPHS:
                self.paragraphs -= 1
        elif tag in _CELLS:
            self._end_cell(covered=tag != "table-cell")
        elif tag == "table-row":
            self._end_row()
        elif tag == "table":
            apply_merges(self.grids[-1], self.merges)

    def _end_row(self) -> None:
        if self.filled:
            check_size(self.row + self.repeats, self.filled[-1][0] + 1, self.grids[-1].name)
            for row in range(self.row, self.row + self.repeats):
                for column, cell in self.filled:
                    self.grids[-1].put(row, column, cell)
        self.row += self.repeats

    def _end_cell(self, covered: bool) -> None:
        get = self.attributes.get
        repeats = int(get("table:number-columns-repeated", 1))
        cell = None if covered else self._cell()
        if cell is not None:
            if self.column + repeats > _MOST_COLUMNS:
                raise ValueError("no such column")
            self.filled += [(column, cell) for column in range(self.column, self.column + repeats)]
            down = int(get("table:number-rows-spanned", 1)) - 1
            across = int(get("table:number-columns-spanned", 1)) - 1
            if down > 0 or across > 0:
                self.merges.append(Merge(self.row, self.column, self.row + down, self.column + across))
        self.column += repeats

    def _cell(self) -> Cell:
        get, text = self.attributes.get, "".join(self.pieces)
        kind = get("office:value-type")
        if get("calcext:value-type") == "error" or (get("table:formula") and text.startswith(("#", "Err:"))):
            return error_cell(text)
        if kind in ("float", "percentage", "currency"):
            return (Percentage if kind == "percentage" else float)(self.attributes["office:value"])
        if kind == "date":
            return datetime.datetime.fromisoformat(self.attributes["office:date-value"])
        if kind == "time":
            return datetime.time()
        if kind == "boolean":
            return get("office:boolean-value") == "true"
        if kind is None and get("table:formula") and not self.pieces:
            return NO_RESULT
        return get("office:string-value") or text or None
