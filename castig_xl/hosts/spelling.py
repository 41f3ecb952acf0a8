"""How a workbook file must spell a call, for the spreadsheet that will open it."""

from typing import Any, Literal

from castig_xl.functions.arguments import as_rows
from castig_xl.hosts.calc.libreoffice import find_program_folder
from castig_xl.hosts.calc.package import SERVICE
from castig_xl.hosts.excel.setup import has_excel

Flavour = Literal["excel", "calc"]


def call(flavour: Flavour, name: str, *arguments: str) -> str:
    """A call without the leading "=", so that calls nest. Arguments are formula text: see `literal`.

    Calc 7 knows an add-in's function in an .xlsx file only by its full name, and shows the short one.
    """
    prefix = f"{SERVICE.upper()}." if flavour == "calc" else ""
    return f"{prefix}{name}({','.join(arguments)})"


def literal(value: Any) -> str:
    """A number, text or list of rows as an argument. None leaves the argument out."""
    if isinstance(value, list | tuple):
        rows = (",".join(literal("" if cell is None else cell) for cell in row) for row in as_rows(value))
        return "{" + ";".join(rows) + "}"
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return "" if value is None else repr(value).removesuffix(".0").upper()


def local_flavour() -> Flavour:
    """Excel where it is installed and can run the functions, or where there is no Calc either."""
    return "calc" if find_program_folder() and not has_excel() else "excel"
