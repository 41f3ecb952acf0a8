"""Opening a file of any supported kind, which is told by its content and not by its name."""

import io
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

from castig_xl.errors import CastigError
from castig_xl.reading import input_limits
from castig_xl.reading.cells import Cell, Percentage, Sheet, error_cell
from castig_xl.reading.files.merges import Merge, apply_merges
from castig_xl.reading.files.ods import read_ods
from castig_xl.reading.files.text import decoded, read_text
from castig_xl.reading.files.xlsx import read_xlsx
from castig_xl.reading.files.zipped_xml import LAST_DAY, GrowingRows, Package, check_sheet_count

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ExpatError,
    EOFError,
    LookupError,
    ValueError,
    OverflowError,
    RuntimeError,
    OSError,
)


def read_file(path: str | os.PathLike[str]) -> list[Sheet]:
    """The sheets of an .xlsx, .xlsm, .ods, .xls or text file. The file is never changed."""
    return read_bytes(file_bytes(path), Path(path).name)


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, cut just past the limit so that `read_bytes` refuses it."""
    path = Path(path)
    try:
        with path.open("rb") as stream:
            return stream.read(input_limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise CastigError(f"There is no file {path}. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and path.is_dir():
            raise CastigError(f"{path} is a folder. Name a worksheet file.") from None
        raise CastigError(
            f"{path} cannot be opened ({getattr(error, 'strerror', error)}). "
            "If it is open in Excel or another program, close it there and try again."
        ) from None


def read_bytes(data: bytes, name: str = "") -> list[Sheet]:
    """The sheets in a file's content. `name` is only for messages."""
    name = name or "The file"
    if len(data) > input_limits.FILE_BYTES:
        raise CastigError(
            f"{name} is larger than {input_limits.FILE_BYTES // 10**6} MB, which is the limit. "
            "Copy the tables into a file of their own."
        )
    if not data.strip():
        raise CastigError(f"{name} is empty. Save the worksheet again.")
    if data.startswith(_COMPOUND):
        return _read_xls(data, name)
    if data.startswith(b"%PDF") or data[:200].lstrip().lower().startswith((b"<?xml", b"<html", b"<!doctype")):
        raise CastigError(f"{name} is not a worksheet that can be read. Save it as .xlsx, .ods or .csv.")
    if not data.startswith(_ZIP):
        return read_text(*decoded(data))
    try:
        package = Package(data)
        sheets = read_ods(package) if "content.xml" in package else read_xlsx(package)
    except _DAMAGE:
        raise _damaged(name) from None
    if not sheets:
        raise _damaged(name)
    return sheets


def _damaged(name: str) -> CastigError:
    return CastigError(
        f"{name} is damaged, has a password, or is not a workbook. "
        "Open it in a spreadsheet and save it as .xlsx."
    )


def _read_xls(data: bytes, name: str) -> list[Sheet]:
    import xlrd

    sheets = []
    spent = 0
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        for index in range(book.nsheets):
            source = book.sheet_by_index(index)
            check_sheet_count(index + 1)
            grid = GrowingRows(source.name, spent)
            for row in range(source.nrows):
                for column, cell in enumerate(source.row(row)):
                    if cell.value != "":
                        grid.put(row, column, _xls_cell(cell, book))
            areas = source.merged_cells
            apply_merges(grid, (Merge(top, left, below - 1, end - 1) for top, below, left, end in areas))
            sheets.append(Sheet(grid.name, grid.rows, hidden=bool(source.visibility)))
            spent = grid.size
            book.unload_sheet(index)
    except CastigError:
        raise
    except Exception:  # xlrd meets damage with errors of every kind
        raise _damaged(name) from None
    return sheets


def _xls_cell(cell: Any, book: Any) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < LAST_DAY:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return Percentage(cell.value) if shown and (shown.format_str or "").endswith("0%") else cell.value
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
