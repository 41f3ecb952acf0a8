"""Making castig.xlam: xlwings' template for add-ins, with a VBA wrapper for each cell function.

It carries its own copy of xlwings' VBA and its own settings, so it serves plain .xlsx files and does not
depend on the Python that the user has chosen for xlwings.
"""

import contextlib
import io
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from castig_xl.errors import CastigError

NAME = "castig.xlam"
MODULE = "castig_xl.udfs"
_SETTINGS_SHEET = "myaddin.conf"  # the template's VBA reads this sheet, which ships with a leading "_"
_WRAPPERS = "xlwings_udfs"
_COPY_OF_ARGUMENT = re.compile(r"(\s*)(argsArray\(.*\) = (\w+\(k\)))\s*")


def build(xlwings: Any, excel: Any) -> bytes:
    """`excel` is the COM object of an Excel that is ours alone."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, NAME)
        shutil.copyfile(Path(xlwings.__file__).with_name("quickstart_addin.xlam"), path)
        book = excel.Workbooks.Open(str(path))
        try:
            _require_trust(book)
            _write_settings(book.Worksheets(f"_{_SETTINGS_SHEET}"))
            book.IsAddin = False  # Excel refuses to set the help of a hidden workbook's functions
            with contextlib.redirect_stdout(io.StringIO()):
                xlwings.import_udfs(MODULE, book)
            _hand_on_ranges(book.VBProject.VBComponents(_WRAPPERS).CodeModule)
            book.IsAddin = True
            book.Save()
        finally:
            book.Close(False)
        return path.read_bytes()


def _hand_on_ranges(code: Any) -> None:
    """xlwings copies a repeated argument without Set, which keeps a range's values and loses its merges."""
    for number, line in enumerate(code.Lines(1, code.CountOfLines).splitlines(), 1):
        if found := _COPY_OF_ARGUMENT.fullmatch(line):
            indent, copy, argument = found.groups()
            code.ReplaceLine(number, f"{indent}If IsObject({argument}) Then Set {copy} Else {copy}")


def _require_trust(book: Any) -> None:
    try:
        trusted = book.VBProject.VBComponents.Count > 0
    except Exception:  # a COM error, whose class exists only on Windows
        trusted = False
    if not trusted:
        raise CastigError(
            "One step is left, which only you can take. In Excel, open File > Options > Trust Center > "
            'Trust Center Settings > Macro Settings, tick "Trust access to the VBA project object model", '
            'close Excel, and run "castig install excel" again. You can untick it afterwards.'
        )


def _write_settings(sheet: Any) -> None:
    settings = (
        ("Interpreter_Win", sys.executable),
        ("UDF Modules", MODULE),
        # A file that lies beside a workbook must not stand in for a module.
        ("ADD_WORKBOOK_TO_PYTHONPATH", "false"),
    )
    sheet.Name = _SETTINGS_SHEET
    sheet.UsedRange.ClearContents()
    cells = sheet.Range(f"A1:B{len(settings)}")
    cells.NumberFormat = "@"  # "false" would become a truth value, which VBA spells in the local language
    cells.Value = settings
