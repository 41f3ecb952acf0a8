"""Installing, removing and examining the add-in for Excel on Windows."""

import json
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import click

from castig_xl.errors import CastigError
from castig_xl.files import save
from castig_xl.functions import cell_functions
from castig_xl.hosts.excel import addin as excel_addin
from castig_xl.hosts.excel import xlwings_settings
from castig_xl.hosts.setup_notes import Absent, SetupNote, examine_origin, fingerprint

_RIBBON = "xlwings.xlam"
_REINSTALL = 'Run "castig install excel".'
_NO_EXCEL = (
    "The functions need Excel for Windows, which is not on this machine. Use LibreOffice "
    '("castig install calc"), or write a workbook that needs no add-in ("castig solve FILE -o out.xlsx").'
)


@dataclass
class _Record:
    """What an install did, so that just that can be undone."""

    folder: str
    python: str = ""
    build: str = ""
    ribbon: str = ""  # the fingerprint of xlwings' own add-in, if Castig put it there
    settings: dict[str, str] = field(default_factory=dict)

    @staticmethod
    def path() -> Path:
        return Path(click.get_app_dir("castig"), "excel.json")

    @classmethod
    def load(cls) -> "_Record | None":
        try:
            return cls(**json.loads(cls.path().read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def store(self) -> None:
        self.path().parent.mkdir(parents=True, exist_ok=True)
        save(self.path(), json.dumps(asdict(self), indent=1).encode())


def has_excel() -> bool:
    """Whether this is Windows with Excel."""
    if sys.platform == "win32":
        import winreg

        try:
            return bool(winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID"))
        except OSError:
            pass
    return False


def install() -> list[SetupNote]:
    if not has_excel():
        raise CastigError(_NO_EXCEL)
    xlwings = _xlwings()
    try:
        with xlwings.App(visible=False) as app:
            app.api.DisplayAlerts = False
            folder = Path(app.api.StartupPath)
            addin = excel_addin.build(xlwings, app.api)
    except CastigError:
        raise
    except Exception as error:  # COM's errors have no common class
        raise CastigError(
            f"Excel could not make the add-in: {error}. Open Excel, answer any dialog, and try again."
        ) from None
    folder.mkdir(parents=True, exist_ok=True)
    save(folder / excel_addin.NAME, addin)
    record = _Record.load() or _Record(str(folder))
    record.folder, record.python, record.build = str(folder), sys.executable, _build(xlwings)
    try:
        notes = [_add_ribbon(xlwings, record), _add_settings(xlwings, record)]
    finally:
        record.store()
    return [
        SetupNote(f"{folder / excel_addin.NAME} holds {len(cell_functions())} functions for every workbook."),
        *notes,
        SetupNote("Restart Excel, and type =CASTIG_ENERGY_AXIAL(6, 2, 9) in a cell: it should give 4."),
    ]


def uninstall() -> list[SetupNote]:
    record = _installed()
    files = [Path(record.folder, excel_addin.NAME)]
    if _is_our_ribbon(record):
        files.append(Path(record.folder, _RIBBON))
    for path in files:
        try:
            path.unlink(missing_ok=True)
        except OSError:
            raise CastigError(f"{path} cannot be removed. Close Excel and try again.") from None
    xlwings_settings.remove(Path(_xlwings().USER_CONFIG_FILE), record.settings)
    record.path().unlink()
    return [SetupNote("The add-in is removed, with all that its install added. Your own settings are kept.")]


def examine() -> list[SetupNote]:
    record = _installed()
    xlwings = _xlwings()
    addin = Path(record.folder, excel_addin.NAME)
    notes = [
        SetupNote(f"Excel loads {addin} when it starts.")
        if addin.is_file()
        else SetupNote(f"{addin} is missing.", _REINSTALL),
        examine_origin("excel", record.python, record.build == _build(xlwings)),
    ]
    # The two folders in which xlwings' VBA looks.
    folders = Path(sys.executable).parents[:2]
    library = f"xlwings??-{xlwings.__version__}.dll"
    if not any(any(folder.glob(library)) for folder in folders):
        notes.append(
            SetupNote(
                f"{library}, through which Excel reaches Python, is not in {folders[0]}.",
                'Run "pip install --force-reinstall xlwings" in a virtual environment, without --user.',
            )
        )
    return notes


def _installed() -> _Record:
    if record := _Record.load():
        return record
    raise Absent(
        'The add-in is not installed. "castig install excel" installs it.'
        if has_excel()
        else "Excel for Windows is not on this machine."
    )


def _xlwings() -> Any:
    import xlwings

    if not xlwings.has_pywin32:
        raise CastigError('xlwings cannot load pywin32. Run "pip install --force-reinstall pywin32".')
    return xlwings


def _build(xlwings: Any) -> str:
    """All that is fixed in the add-in. Its VBA loads a library that is named for one release of xlwings."""
    wrappers = [
        (function.usage, function.help, [each.kind.help for each in function.arguments])
        for function in cell_functions().values()
    ]
    return fingerprint((xlwings.__version__, wrappers))


def _is_our_ribbon(record: _Record) -> bool:
    path = Path(record.folder, _RIBBON)
    return path.is_file() and fingerprint(path.read_bytes()) == record.ribbon


def _add_ribbon(xlwings: Any, record: _Record) -> SetupNote:
    path = Path(record.folder, _RIBBON)
    if path.exists() and not _is_our_ribbon(record):
        return SetupNote("Your own xlwings add-in is kept.")
    content = (Path(xlwings.__file__).parent / "addin" / _RIBBON).read_bytes()
    save(path, content)
    record.ribbon = fingerprint(content)
    return SetupNote("The xlwings add-in is installed.")


def _add_settings(xlwings: Any, record: _Record) -> SetupNote:
    path = Path(xlwings.USER_CONFIG_FILE)
    xlwings_settings.remove(path, record.settings)
    record.settings = xlwings_settings.add(
        path, {"INTERPRETER_WIN": sys.executable, "UDF MODULES": excel_addin.MODULE}
    )
    if record.settings:
        return SetupNote(f"{path} now names this Python, for macro workbooks of your own.")
    return SetupNote(f"Your xlwings settings in {path} are kept; Castig's add-in has its own.")
