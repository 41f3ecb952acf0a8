"""A copy of a file with some cells changed, and all else as it was: formulas, formats, charts, macros."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from itertools import product
from xml.sax.saxutils import escape

from castig_xl.errors import CastigError, column_letters
from castig_xl.reading import InputTable, Sheet, is_blank
from castig_xl.reading.files.text import decoded
from castig_xl.reading.files.xlsx import sheet_parts
from castig_xl.reading.files.zipped_xml import Package

NewCell = float | str | None
# Row to column to the new cell.
Edits = dict[int, dict[int, NewCell]]

_ROW = re.compile(r'(<(\w+:|)row\b[^>]*?\br="(\d+)"[^>]*(?<!/)>)(.*?)(</\2row>)', re.DOTALL)
_CELL = re.compile(r'<(\w+:|)c\b([^>]*?\br="([A-Z]+)(\d+)"[^>]*?)(?:/>|>(.*?)</\1c>)', re.DOTALL)


def typed(cell: object, sheet: Sheet) -> str:
    """As text, with the sheet's decimal mark. Three decimals could be taken for a group of thousands."""
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    text = re.sub(r"(^-?[1-9]\d{0,2}\.\d{3})$", r"\g<1>0", f"{cell:.12g}")
    return text.replace(".", ",") if sheet.decimal in (",", ";") else text


def edit_cell(by_sheet: Mapping[str, Edits], table: InputTable, row: int, column: str, cell: NewCell) -> None:
    """Where the cell was typed, which may be in a further table. A missing column is added beside Members."""
    table, row = table.source(row, column)
    edits = by_sheet[table.sheet.name]
    if column not in table.positions:
        free = free_column(table)
        if free is None:
            raise CastigError(
                f"there is no room beside the table for a column {column}. Add one.", table.place()
            )
        table.positions[column] = free
        edits.setdefault(table.header_row, {})[free] = column
    edits.setdefault(table.rows[row], {})[table.positions[column]] = cell


def free_column(table: InputTable) -> int | None:
    """The first column after the headers, if it and the next are empty all down the table."""
    sheet, free = table.sheet, max(table.positions.values()) + 1
    while not is_blank(sheet.cell(table.header_row, free)):
        free += 1
    beside = (cell for k in (0, 1) for cell in sheet.column(free + k, table.header_row, table.rows[-1] + 1))
    return free if all(map(is_blank, beside)) else None


def edited_text(data: bytes, sheet: Sheet, edits: Edits) -> bytes:
    """Only the changed rows are written afresh."""
    text = decoded(data)[0]
    lines = io.StringIO(text, newline="").readlines()
    stated = bool(re.match(r'"?sep=.', text, re.IGNORECASE))
    out, lines = io.StringIO("".join(lines[:stated]), newline=""), lines[stated:]
    out.seek(0, io.SEEK_END)
    reader, done = csv.reader(lines, delimiter=sheet.delimiter, skipinitialspace=True), 0
    for row, cells in enumerate(reader):
        record, done = "".join(lines[done : reader.line_num]), reader.line_num
        if row in edits:
            changed = (typed(cell, sheet) for cell in _changed(cells, edits[row]))
            ending = record[len(record.rstrip("\r\n")) :]
            csv.writer(out, delimiter=sheet.delimiter, lineterminator=ending or "\n").writerow(changed)
        else:
            out.write(record)
    # Excel needs the mark to know UTF-8.
    plain = not data.startswith(codecs.BOM_UTF8) and data == text.encode()
    return out.getvalue().encode("utf-8" if plain else "utf-8-sig")


def _changed(cells: Sequence[object], changes: Mapping[int, NewCell]) -> list[object]:
    padded = [*cells, *[None] * (max(changes, default=-1) + 1 - len(cells))]
    return [changes.get(column, cell) for column, cell in enumerate(padded)]


def edited_rows(sheet: Sheet, edits: Edits) -> list[list[object]]:
    return [_changed(cells, edits.get(row, {})) for row, cells in enumerate(sheet.rows)]


def edited_workbook(data: bytes, edits: Mapping[str, Edits], tables: Sequence[InputTable]) -> bytes:
    """The XML is patched in place, since a spreadsheet library would drop charts and every stored result.

    Only the model's own cells keep theirs. Any other may be out of date, and Calc would show it as it is.
    """
    package, out = Package(data), io.BytesIO()
    main, parts = sheet_parts(package)
    sheets = {package.names[part.lower()]: name for name, part in parts.items()}
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in package.archive.namelist():
            content = package.archive.read(name)
            if name in sheets:
                own = [table for table in tables if table.sheet.name == sheets[name]]
                content = _without_results(
                    _patched(content.decode(), edits.get(sheets[name], {})), own
                ).encode()
            elif name.endswith("calcChain.xml"):
                continue  # it may list a formula that is now a number; Excel makes a new one
            elif name.endswith((".rels", "[Content_Types].xml")):
                content = re.sub(rb"<[^<>]*calcChain[^<>]*/>", b"", content)
            elif name == package.names[main.lower()] and b"fullCalcOnLoad" not in content:
                content = re.sub(rb"<((?:\w+:)?calcPr)\b", rb'<\1 fullCalcOnLoad="1"', content)
            copy.writestr(name, content)
    return out.getvalue()


def _patched(xml: str, edits: Edits) -> str:
    removed_sources: set[str] = set()

    def patched_row(row: re.Match[str]) -> str:
        opening, prefix, number, body, closing = row.groups()
        if int(number) - 1 not in edits:
            return row[0]
        cells = {cell[3]: cell[0] for cell in _CELL.finditer(body)}
        for column, value in edits[int(number) - 1].items():
            old = cells.get(letters := column_letters(column), "")
            if 't="array"' in old:
                raise _computed()
            if " ref=" in old:
                removed_sources.update(re.findall(r' si="\d+"', old))
            style = "".join(re.findall(r' s="\d+"', old.partition(">")[0]))
            kind, inner = "", "" if value is None else f"<{prefix}v>{value}</{prefix}v>"
            if isinstance(value, str):
                kind, inner = (
                    ' t="inlineStr"',
                    f"<{prefix}is><{prefix}t>{escape(value)}</{prefix}t></{prefix}is>",
                )
            cells[letters] = f'<{prefix}c r="{letters}{number}"{style}{kind}>{inner}</{prefix}c>'
        ordered = (cells[letters] for letters in sorted(cells, key=lambda letters: (len(letters), letters)))
        return re.sub(r' spans="[^"]*"', "", opening) + "".join(ordered) + closing

    xml = _ROW.sub(patched_row, xml)
    if any(source in xml for source in removed_sources):
        raise _computed()
    return xml


def _without_results(xml: str, tables: Sequence[InputTable]) -> str:
    from xlsxwriter.utility import xl_cell_to_rowcol

    kept = {
        f"{column_letters(column)}{row + 1}"
        for table in tables
        for row in (table.header_row - 1, table.header_row, table.header_row + 1, *table.rows, *table.notes)
        for column in table.positions.values()
    }
    # Only the first cell of an array holds its formula.
    in_arrays = {
        f"{column_letters(column)}{row + 1}"
        for tag in re.findall(r'<(?:\w+:)?f\b[^>]*t="array"[^>]*>', xml)
        for first, last in re.findall(r'ref="(\w+):(\w+)"', tag)
        for (top, left), (bottom, right) in [(xl_cell_to_rowcol(first), xl_cell_to_rowcol(last))]
        for row, column in product(range(top, bottom + 1), range(left, right + 1))
    }

    def cleared(cell: re.Match[str]) -> str:
        prefix, attributes, body = cell[1], cell[2], cell[5] or ""
        address = cell[3] + cell[4]
        if address in kept or not (f"<{prefix}f" in body or address in in_arrays):
            return cell[0]
        formula = re.sub(rf"<{prefix}v\b(?:[^>]*/>|.*?</{prefix}v>)", "", body, flags=re.DOTALL)
        untyped = re.sub(r' t="\w+"', "", attributes)
        return f"<{prefix}c{untyped}>{formula}</{prefix}c>"

    return _CELL.sub(cleared, xml)


def _computed() -> CastigError:
    return CastigError(
        "A formula that fills other cells too gives the sizes in Members, so they cannot be replaced. "
        "Paste them as values, or write a .csv file."
    )
