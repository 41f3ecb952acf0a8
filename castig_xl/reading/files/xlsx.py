"""Reading .xlsx and .xlsm in one pass that sees error cells and formulas without results."""

import datetime
import posixpath
import re
from functools import lru_cache

from castig_xl.errors import CastigError
from castig_xl.reading.cells import NO_RESULT, Cell, Percentage, Sheet, error_cell
from castig_xl.reading.files.merges import Merge, apply_merges
from castig_xl.reading.files.zipped_xml import (
    LAST_DAY,
    Attributes,
    GrowingRows,
    Package,
    check_sheet_count,
    raised,
)

# The built-in formats, which a workbook uses by number without declaring them.
_PERCENT_FORMAT_IDS = (9, 10)
_DATE_FORMAT_IDS = frozenset([*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)])
_FORMAT_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|E[-+]', re.IGNORECASE)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
# A cell or a row with no address follows the one before it, which must then be kept.
_EMPTY_CELL = re.compile(
    rb'<(?:x:)?c r="[^<>]*+(?:(?<=/)>|></c>)(?!\s*+<(?:x:)?c(?! r=")|\s*+(?:<[^>]*+)?\Z)'
)
_EMPTY_ROW = re.compile(
    rb'<(?:x:)?row r="[^<>]*+(?:(?<=/)>|></(?:x:)?row>)(?!\s*+<(?:x:)?row(?! r=")|\s*+(?:<[^>]*+)?\Z)'
)
_DIGITS = "0123456789"
# Excel allows no longer number format.
_LONGEST_FORMAT = 255


def sheet_parts(package: Package) -> tuple[str, dict[str, str]]:
    """The workbook's own part, and each sheet's part by its name."""
    main = next(iter(_related(package, "", "officeDocument").values()), "xl/workbook.xml")
    if main.endswith(".bin"):
        raise CastigError("The binary format .xlsb cannot be read. Save the workbook as .xlsx.")
    targets = _related(package, main, "worksheet")
    return main, {
        _unescaped(attributes["name"]): targets[value]
        for tag, attributes in package.elements(main)
        if tag == "sheet"
        for key, value in attributes.items()
        if key.endswith(":id") and value in targets
    }


def read_xlsx(package: Package) -> list[Sheet]:
    main, parts = sheet_parts(package)
    check_sheet_count(len(parts))
    book = _Book(package, main)
    readers: list[_SheetReader] = []
    for name, part in parts.items():
        readers.append(_SheetReader(book, part, GrowingRows(name, readers[-1].grid.size if readers else 0)))
    # Some programs store 0 for every formula and ask the spreadsheet to work them out.
    placeholders = book.wants_recalculation and not any(reader.has_results for reader in readers)
    return [reader.sheet(placeholders) for reader in readers]


def _related(package: Package, part: str, kind: str) -> dict[str, str]:
    folder, name = posixpath.split(part)
    return {
        attributes["Id"]: posixpath.normpath(posixpath.join(folder, attributes["Target"])).lstrip("/")
        for _, attributes in package.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        if attributes.get("Type", "").endswith(f"/{kind}")
    }


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    column = 0
    for letter in letters[:4].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1


def _address(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column(letters.replace("$", ""))


def _unescaped(text: str) -> str:
    """_x03B1_ is α, and _x005F_ an underscore. A character beyond UTF-16's first plane takes two escapes."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _thinned(chunk: bytes) -> bytes:
    """Formatting alone can fill a million rows."""
    first, last = chunk.find(b'<row r="'), chunk.rfind(b'<row r="')
    if first < last and not any(content in chunk for content in (b"<v", b"<f", b"<is")):
        return chunk[:first] + chunk[last:]
    return _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", chunk))


def _declare_format(number: str, code: str, dates: set[str], percents: set[str]) -> None:
    """A workbook's own format may take the number of a built-in one."""
    code = _FORMAT_LITERALS.sub("", code[:_LONGEST_FORMAT])
    dates.discard(number)
    percents.discard(number)
    if re.search("(?i)[dmyhs]", code):
        dates.add(number)
    if "%" in code:
        percents.add(number)


def _date_or_time(text: str) -> Cell:
    if text[2:3] == ":":
        return datetime.time.fromisoformat(text)
    return datetime.datetime.fromisoformat(text)


class _RichText:
    """Gathers the runs of a shared or an inline string."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.is_raised = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "vertAlign":
            self.is_raised = attributes.get("val") == "superscript"

    def end(self, tag: str, text: str) -> None:
        if tag == "t":
            text = _unescaped(text)
            self.pieces.append(raised(text) if self.is_raised and self.pieces else text)
            self.is_raised = False
        elif tag == "rPh" and self.pieces:  # a guide to pronunciation
            self.pieces.pop()

    def take(self) -> str:
        text, self.pieces = "".join(self.pieces), []
        return text


class _Book:
    """What the sheets share."""

    def __init__(self, package: Package, main: str) -> None:
        self.package = package
        elements = package.elements(main)
        flags = {key for _, found in elements for key, value in found.items() if value in ("1", "true")}
        self.wants_recalculation = "fullCalcOnLoad" in flags
        self.epoch = datetime.datetime(1904, 1, 1) if "date1904" in flags else datetime.datetime(1899, 12, 30)
        self.hidden = {
            _unescaped(found.get("name", ""))
            for tag, found in elements
            if tag == "sheet" and found.get("state", "visible") != "visible"
        }
        self.strings: list[str] = []
        for part in _related(package, main, "sharedStrings").values():
            self._read_strings(part)
        self.date_styles: set[str] = set()
        self.percent_styles: set[str] = set()
        for part in _related(package, main, "styles").values():
            self._read_styles(part)

    def _read_strings(self, part: str) -> None:
        rich = _RichText()

        def end(tag: str, text: str) -> None:
            if tag == "si":
                self.strings.append(rich.take())
            else:
                rich.end(tag, text)

        if part in self.package:
            self.package.parse(part, rich.start, end)

    def _read_styles(self, part: str) -> None:
        dates = {str(number) for number in _DATE_FORMAT_IDS}
        percents = {str(number) for number in _PERCENT_FORMAT_IDS}
        index = None
        for tag, attributes in self.package.elements(part):
            if tag == "numFmt" and index is None:
                _declare_format(attributes["numFmtId"], attributes["formatCode"], dates, percents)
            elif tag == "cellXfs":
                index = 0
            elif tag == "xf" and index is not None:
                if attributes.get("numFmtId") in dates:
                    self.date_styles.add(str(index))
                if attributes.get("numFmtId") in percents:
                    self.percent_styles.add(str(index))
                index += 1


class _SheetReader:
    def __init__(self, book: _Book, part: str, grid: GrowingRows) -> None:
        self.book, self.part, self.grid = book, part, grid
        self.row = self.column = -1
        self.attributes: Attributes = {}
        self.text: str | None = None
        self.is_formula = self.has_results = False
        self.rich = _RichText()
        self.zero_results: list[tuple[int, int]] = []
        self.merges: list[Merge] = []
        book.package.parse(part, self._start, self._end, _thinned)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.attributes, self.text, self.is_formula = attributes, None, False
            self.row, self.column = (
                _address(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
            )
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "f":
            self.is_formula = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merges.append(Merge(*_address(first), *_address(last or first)))
        elif tag != "v":
            self.rich.start(tag, attributes)

    def _end(self, tag: str, text: str) -> None:
        if tag == "v":
            self.text = _unescaped(text) if "_x" in text else text
        elif tag == "is":
            self.text = self.rich.take()
        elif tag != "c":
            self.rich.end(tag, text)
        elif self.text or self.is_formula:
            cell = self._cell()
            if self.is_formula and cell == 0:
                self.zero_results.append((self.row, self.column))
            elif self.is_formula:
                self.has_results = True
            if cell != "":
                self.grid.put(self.row, self.column, cell)

    def _cell(self) -> Cell:
        kind, text = self.attributes.get("t", "n"), self.text
        if text is None or (not text and kind != "str"):
            return NO_RESULT
        if kind == "n":
            number, style = float(text), self.attributes.get("s")
            if style in self.book.date_styles and 0 <= number < LAST_DAY:
                return self.book.epoch + datetime.timedelta(number)
            return Percentage(number) if style in self.book.percent_styles else number
        if kind == "s":
            return self.book.strings[int(text)]
        if kind == "d":
            return _date_or_time(text)
        if kind == "e":
            return error_cell(text)
        if kind == "b":
            return text in ("1", "true")
        return text

    def sheet(self, zeros_are_placeholders: bool) -> Sheet:
        if zeros_are_placeholders:
            for row, column in self.zero_results:
                self.grid.put(row, column, NO_RESULT)
        apply_merges(self.grid, self.merges)
        # Only a part's first element is the table. Its extensions, as for alt text, may have the same tag.
        names = {
            _address(attributes["ref"].partition(":")[0]): _unescaped(attributes.get("displayName", ""))
            for part in _related(self.book.package, self.part, "table").values()
            for _, attributes in self.book.package.elements(part)[:1]
        }
        return Sheet(
            self.grid.name, self.grid.rows, table_names=names, hidden=self.grid.name in self.book.hidden
        )
