"""What .xlsx and .ods share: a zip of XML parts, read as a stream within the limits."""

import io
import zipfile
from collections.abc import Callable, Iterator
from xml.parsers import expat

from castig_xl.errors import CastigError
from castig_xl.reading import input_limits
from castig_xl.reading.cells import Cell, check_size

# A larger number of days stays a number, whatever its format: it would be a date after the year 7000.
LAST_DAY = 2e6
_CHUNK = 1 << 20
# These stop a small file that would unpack into endless work. A real workbook is far inside them.
_LONGEST_TEXT = 4_000_000
_MOST_EMPTY = 1_500_000
_MOST_ELEMENTS_PER_TEXT = 20
_MOST_IN_A_SMALL_PART = 1_000_000
_DEEPEST = 200
_SUPERSCRIPTS = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
Attributes = dict[str, str]


def _too_large(how: str) -> CastigError:
    return CastigError(f"The workbook {how}, and is past the limit. Copy the tables into a new workbook.")


def raised(text: str) -> str:
    """Text set as a superscript, so that 10 and a raised 3 do not run together as 103."""
    return text.translate(_SUPERSCRIPTS)


def check_sheet_count(count: int) -> None:
    if count > input_limits.SHEETS:
        raise _too_large(f"has more than {input_limits.SHEETS} sheets")


class Package:
    def __init__(self, data: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        self.names = {name.replace("\\", "/").lstrip("/").lower(): name for name in self.archive.namelist()}
        self._unpacked = self._elements = 0

    def __contains__(self, part: str) -> bool:
        return part.lower() in self.names

    def _chunks(self, part: str) -> Iterator[bytes]:
        entry = self.archive.getinfo(self.names[part.lower()])
        # A part never yields more than the size that it declares.
        self._unpacked += entry.file_size
        if self._unpacked > input_limits.UNPACKED_BYTES:
            raise _too_large(f"unpacks to more than {input_limits.UNPACKED_BYTES // 10**6:,} MB")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with self.archive.open(entry) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str, str], None] = lambda tag, text: None,
        thinned: Callable[[bytes], bytes] = lambda chunk: chunk,
        whole_tags: tuple[str, ...] = (),
    ) -> None:
        """Call `start` with each tag (without its prefix), and `end` with the text since the last tag.

        `start` finds that text under the attribute "". `thinned` may cut needless elements beforehand.
        A tag that begins with one of `whole_tags` reaches `start` with its prefix.
        """
        texts: list[str] = []
        depth = filled = 0

        def opened(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            if depth > _DEEPEST:
                raise ValueError("nested too deep")
            if texts:
                attributes[""] = "".join(texts)
                texts.clear()
            start(tag if whole_tags and tag.startswith(whole_tags) else tag.rpartition(":")[2], attributes)

        def closed(tag: str) -> None:
            nonlocal depth, filled
            depth -= 1
            if texts:
                filled += 1
            end(tag.rpartition(":")[2], "".join(texts))
            texts.clear()

        def refuse_doctype(*_: object) -> None:
            raise ValueError("a workbook has no document type, and so no entities")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler = texts.append
        parser.StartDoctypeDeclHandler = refuse_doctype
        quiet = elements = 0
        for chunk in map(thinned, self._chunks(part)):
            opening = chunk.count(b"<") - chunk.count(b"</")
            elements += opening
            self._elements += opening
            quiet = 0 if opening else quiet + len(chunk)
            if quiet > _LONGEST_TEXT:
                raise _too_large(f"unpacks to more than {_LONGEST_TEXT // 10**6} MB in one cell")
            is_mostly_empty = elements > _MOST_EMPTY + _MOST_ELEMENTS_PER_TEXT * filled
            if self._elements > input_limits.XML_ELEMENTS or is_mostly_empty:
                raise _too_large("has more cells and formats than can be read")
            parser.Parse(chunk, False)
        parser.Parse(b"", True)

    def elements(self, part: str) -> list[tuple[str, Attributes]]:
        """The tags of a small part, in order."""
        found: list[tuple[str, Attributes]] = []

        def keep(tag: str, attributes: Attributes) -> None:
            found.append((tag, attributes))
            if len(found) > _MOST_IN_A_SMALL_PART:
                raise ValueError("too many elements")

        if part in self:
            self.parse(part, keep)
        return found


class GrowingRows:
    """A sheet's rows, grown only as far as its filled cells reach."""

    def __init__(self, name: str, spent: int = 0) -> None:
        self.name, self.spent = name, spent
        self.rows: list[list[Cell]] = []
        self.width = 0

    @property
    def size(self) -> int:
        """The cells spanned, with those of the workbook's earlier sheets."""
        return self.spent + len(self.rows) * self.width

    def put(self, row: int, column: int, cell: Cell) -> None:
        rows = self.rows
        if row < 0 or column < 0:
            raise ValueError("no such cell")
        if row >= len(rows) or column >= self.width:
            self.width = max(self.width, column + 1)
            check_size(self.spent + max(len(rows), row + 1) * self.width, 1, self.name)
            rows.extend([] for _ in range(row + 1 - len(rows)))
        cells = rows[row]
        if column >= len(cells):
            cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = cell

    def spend(self, cells: int) -> None:
        """Count other work against the limit on cells."""
        self.spent += cells
        check_size(self.size, 1, self.name)
