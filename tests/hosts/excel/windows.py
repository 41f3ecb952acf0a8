"""xlwings' Windows code on any system: all of xlwings is real, while pywin32 and Excel are stand-ins.

`pretend` changes its process for good, so it runs in one of its own.
"""

import atexit
import ctypes
import datetime
import re
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

from openpyxl.worksheet.cell_range import CellRange

MISSING = -2147352572  # an argument left out
RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
PYWIN32 = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com
win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"""


class ComError(Exception):
    pass


def pretend():
    import xlwings

    for name in PYWIN32.split():
        sys.modules[name] = MagicMock(name=name, __file__=name)
    sys.modules["pywintypes"].configure_mock(TimeType=datetime.datetime, com_error=ComError, IID=str)
    client = sys.modules["win32com"].client = sys.modules["win32com.client"]
    client.Dispatch = lambda thing: thing
    client.CDispatch = client.DispatchBaseClass = type("CDispatch", (), {})
    sys.modules["win32com"].server.util.unwrap.side_effect = ValueError
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError
    ctypes.PyDLL = ctypes.oledll = ctypes.windll = MagicMock()

    from xlwings import _xlwindows, udfs

    atexit.unregister(_xlwindows.cleanup)  # it would look for Excel's processes, to end them
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    xlwings.import_udfs, xlwings.has_pywin32 = udfs.import_udfs, True


def cells(rows):
    """A reference to cells, as COM hands it over."""
    reference = MagicMock(Value=rows[0][0] if len(rows) == len(rows[0]) == 1 else rows, Row=1, Column=1)
    reference.MergeCells = False
    reference.Rows.Count, reference.Columns.Count = len(rows), len(rows[0])
    reference._oleobj_.GetTypeInfo().GetTypeAttr().iid = RANGE_INTERFACE
    return reference


def merged_cells(rows, merges):
    """A reference that begins at C5 of its sheet. `merges` count from its corner, as A1."""
    areas = [CellRange(merge) for merge in merges]

    def part(top, left, bottom, right):
        within = [
            next((area for area in areas if area.issuperset(CellRange(None, *(column, row) * 2))), None)
            for row in range(top, bottom + 1)
            for column in range(left, right + 1)
        ]
        found = SimpleNamespace(corner=(top, left), MergeCells=True if all(within) else None)
        if not any(within):
            found.MergeCells = False
        elif len(within) == 1:
            (area,) = within
            found.MergeArea = SimpleNamespace(
                Row=area.min_row + 4,
                Column=area.min_col + 2,
                Rows=SimpleNamespace(Count=area.size["rows"]),
                Columns=SimpleNamespace(Count=area.size["columns"]),
            )
        return found

    reference = cells(rows)
    reference.configure_mock(Row=5, Column=3, MergeCells=part(1, 1, len(rows), len(rows[0])).MergeCells)
    reference.Cells = lambda row, column: part(row, column, row, column)
    reference.Worksheet.Range = lambda first, last: part(*first.corner, *last.corner)
    return reference


def call_on_merged_cells(name, rows, merges, before=(), after=()):
    return call_from_cell(name, *before, merged_cells(rows, merges), *after)


def call_from_cell(name, *arguments):
    """What a VBA wrapper does. A tuple of rows is sent as a reference, and a list of rows as an array."""
    from xlwings.com_server import XLPython

    from castig_xl.functions import cell_functions

    sent = [cells(a) if isinstance(a, tuple) else tuple(a) if isinstance(a, list) else a for a in arguments]
    sent += [MISSING] * (len(cell_functions()[name].arguments) - len(sent))
    return XLPython().CallUDF("castig_xl.udfs", name, sent, None, cells(((None,),)))


class Excel:
    """As much of Excel as an install uses, with the refusals that it is known for."""

    Version = "16.0"

    def __init__(self, folder, trusted=True):
        self.StartupPath = str(folder)
        self.trusted = trusted
        self.Workbooks = self.api = self
        self.help = {}
        self.book = None

    def __call__(self, visible):
        return self

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        assert self.book.closed

    def Open(self, path):
        self.book = Book(self, Path(path))
        return self.book

    def MacroOptions(self, macro, Description, Category, ArgumentDescriptions, **others):
        if self.book.IsAddin:
            raise ComError("Cannot edit a macro on a hidden workbook.")
        self.help[macro.split("!")[1]] = (Category, Description, ArgumentDescriptions)


class Book:
    def __init__(self, excel, path):
        self.Application, self.path, self.Name = excel, path, path.name
        self.IsAddin, self.closed, self.saved_as_addin, self.vba = True, False, False, ""
        with zipfile.ZipFile(path) as archive:
            names = re.findall('<sheet name="(.*?)"', archive.read("xl/workbook.xml").decode())
        self.settings = SimpleNamespace()
        self.sheets = [MagicMock(Name=name, Range=lambda address: self.settings) for name in names]
        self.Worksheets = MagicMock(side_effect=lambda name: self.sheets[names.index(name)])

    @property
    def VBProject(self):
        if not self.Application.trusted:
            raise ComError("Programmatic access to Visual Basic Project is not trusted")
        components = MagicMock(Count=4, Import=self._import)
        components.side_effect = {"xlwings_udfs": SimpleNamespace(CodeModule=self)}.get
        return SimpleNamespace(VBComponents=components)

    @property
    def CountOfLines(self):
        return len(self.vba.splitlines())

    def Lines(self, first, count):
        return "\r\n".join(self.vba.splitlines()[first - 1 : first - 1 + count])

    def ReplaceLine(self, number, text):
        lines = self.vba.splitlines()
        lines[number - 1] = text
        self.vba = "\n".join(lines)

    def _import(self, path):
        self.vba = Path(path).read_text()

    def Save(self):
        self.saved_as_addin = self.IsAddin
        self.path.write_text(self.vba)

    def Close(self, save):
        self.closed = True
