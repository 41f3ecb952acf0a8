"""The user's worksheet with the new sizes in its Members table."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from castig_xl.errors import CastigError
from castig_xl.files import save
from castig_xl.mechanics.solution import Solution
from castig_xl.model.model import Kind, Model, member_property
from castig_xl.model.units import Unit
from castig_xl.office.sizing.limits import MET, Allowed, check
from castig_xl.office.sizing.result import Sizing
from castig_xl.office.sizing.rewriting import (
    Edits,
    NewCell,
    edit_cell,
    edited_rows,
    edited_text,
    edited_workbook,
    free_column,
    typed,
)
from castig_xl.reading import Sheet, find_tables, is_blank, parse_unit, read_bytes, read_model
from castig_xl.reading.building.properties import MASS_DENSITY, SIZES
from castig_xl.reading.table import InputTable, with_parts
from castig_xl.reading.vocabulary.words import is_rigid

# Each column that a new size may change: the property that it shows, and that property's SI unit.
COLUMNS = {
    **{name: (name, "m^4") for name in ("Iy", "Iz", "J")},
    **{name: (name, "N*m^2") for name in ("EIy", "EIz", "GJ")},
    **{name: (name, "m") for name in ("depth", "width")},
    **{name: (name, "N") for name in ("EA", "GA")},
    **{name: (name, "Pa") for name in ("E", "G")},
    "A": ("A", "m^2"),
    "I": ("Iz", "m^4"),
    "EI": ("EIz", "N*m^2"),
    "shear factor": ("f", ""),
    "density": ("density", "N/m^3"),
}
SUFFIXES = (".csv", ".xlsx", ".xlsm")


def check_target(source: Path, target: Path) -> None:
    """Refuses, before a long run, a name that could not be written."""
    suffix = target.suffix.lower()
    if suffix not in SUFFIXES:
        raise CastigError(
            f"{target} is not a kind of worksheet that can be written. End its name in .csv or .xlsx."
        )
    if suffix != ".csv" and (suffix == ".xlsm") != (source.suffix.lower() == ".xlsm"):
        raise CastigError(
            f"Only a copy of a workbook with macros ends in .xlsm, and it must. Rename {target}."
        )
    if target.exists() and source.exists() and target.samefile(source):
        raise CastigError(f"{target} is the input file, which is never replaced. Give another name.")


def write_resized(sizing: Sizing, source: Path, target: Path) -> str | None:
    """Writes only a file that, read afresh, meets the limits. Says what a change of format lost."""
    check_target(source, target)
    data = source.read_bytes()
    sheets = read_bytes(data, source.name)
    edits = _Editor(sizing, sheets).edits
    as_text, lost = target.suffix.lower() == ".csv", None
    if as_text and sheets[0].delimiter:
        content = edited_text(data, sheets[0], edits[sheets[0].name])
    elif not as_text and b"xl/workbook" in data:
        content = edited_workbook(data, edits, [*with_parts(find_tables(sheets))])
    else:
        content = (_stacked if as_text else _new_workbook)(sheets, edits)
        lost = (
            None
            if sheets[0].delimiter
            else f"{target.name} has the values of {source.name}, but not its formulas or formats."
        )
    try:
        model = read_model(read_bytes(content, target.name))
        sound = check(Solution(model), Allowed(model)).worst <= MET
        areas = member_property(model, "A"), member_property(sizing.solution.model, "A")
        cause = (
            ""
            if sound and np.allclose(*areas, rtol=1e-8, atol=0, equal_nan=True)
            else "it is not the design found"
        )
    except CastigError as error:
        cause = str(error)
    if cause:
        raise CastigError(
            f"{target} was not written, because of how it reads back: {cause}\n"
            "Give the Members table plain columns for E, A and section, and size it again."
        )
    save(target, content, source)
    return lost


class _Editor:
    def __init__(self, sizing: Sizing, sheets: Sequence[Sheet]) -> None:
        self._old, self._new = sizing.before.model, sizing.solution.model
        self.edits: dict[str, Edits] = defaultdict(dict)
        members, sections = self._new.members, sizing.sections
        sized = {
            (members.places[m].sheet, members.places[m].row): m for m in sizing.variables.members.tolist()
        }
        for table in (table for table in find_tables(sheets) if table.title == "Members"):
            for row, line in enumerate(table.rows):
                if (member := sized.get((table.sheet.name, line))) is not None:
                    self._resize(table, row, member, sections.get(members.names[member]))

    def _resize(self, table: InputTable, row: int, member: int, section: str | None) -> None:
        filled = {name for name, cells in table.columns.items() if not is_blank(cells[row])}
        changes: dict[str, NewCell] = dict.fromkeys(filled & {"section", *SIZES})
        beam = self._new.members.kind[member] == Kind.BEAM
        # A section's I would turn a bar of no stated type into a beam.
        named = section is not None and (beam or ("type" in filled and "section" in table.columns))
        wanted = set(filled)
        if not named:
            # The numbers must stand for the section.
            wanted |= {"A"} if filled & {"E", "EA"} else {"A", "E"}
        changes |= self._new_numbers(table, row, member, wanted, filled)
        # Without room for the name, the typed numbers must do; reading back shows whether they do.
        if named and ("section" in table.columns or free_column(table) is not None):
            changes["section"] = section
        for column, cell in changes.items():
            edit_cell(self.edits, table, row, column, cell)

    def _new_numbers(
        self, table: InputTable, row: int, member: int, wanted: set[str], filled: set[str]
    ) -> dict[str, NewCell]:
        """For the wanted columns that are blank or have changed."""
        cells = {}
        for column in COLUMNS:
            if column not in wanted or self._is_rigid(table, column, row):
                continue
            old, new = (self._value(model, column, member) for model in (self._old, self._new))
            if old != new or column not in filled:
                cells[column] = self._cell(table.source(row, column).table, column, new)
        return cells

    @staticmethod
    def _is_rigid(table: InputTable, column: str, row: int) -> bool:
        cell = table.columns[column][row] if column in table.columns else None
        return is_rigid(cell)

    @staticmethod
    def _value(model: Model, column: str, member: int) -> float | None:
        value = float(member_property(model, COLUMNS[column][0])[member])
        # One column cannot give both axes of an unequal section.
        both = column in ("I", "EI") and model.space
        unequal = both and value != member_property(model, f"{column}y")[member]
        return None if np.isnan(value) or unequal else value

    def _cell(self, table: InputTable, column: str, value: float | None) -> NewCell:
        """In the header's unit; with a unit of its own where the model has units and the header has none."""
        name, units = COLUMNS[column][1], self._new.units
        if value is None or not (name and units.given):
            return value and float(f"{value:.12g}")
        if column in table.units:
            return float(f"{value / parse_unit(table.units[column]).factor:.12g}")
        own: Unit | None = units.columns.get(column)
        if own and own.dimension == MASS_DENSITY:
            name = "kg/m^3"
        unit = own if own and own.name not in ("", "SI") else parse_unit(name)
        return f"{typed(value / unit.factor, table.sheet)} {unit.name}"


def _stacked(sheets: Sequence[Sheet], edits: dict[str, Edits]) -> bytes:
    """The sheets that hold tables, one below another. A table titled by its sheet gets a title row."""
    out, tables = io.StringIO(newline=""), [*with_parts(find_tables(sheets))]
    writer = csv.writer(out)
    for sheet in sheets:
        own = [table for table in tables if table.sheet is sheet and table.first_column is None]
        rows = edited_rows(sheet, edits[sheet.name]) if own else []
        if len(own) == 1 and own[0].header_row == 0:
            rows.insert(0, [*[None] * min(own[0].positions.values()), own[0].title])
        if rows:
            writer.writerows([typed(cell, sheet) for cell in row] for row in [*rows, []])
    return out.getvalue().encode("utf-8-sig")


def _new_workbook(sheets: Sequence[Sheet], edits: dict[str, Edits]) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    values = {
        (table.sheet, row, at)
        for table in with_parts(find_tables(sheets))
        for name, at in table.positions.items()
        if table.holds_quantities(name)
        for row in table.rows
    }
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(out, options) as book:
        for sheet in sheets:
            page = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", sheet.name)[:31] or "Model")
            for row, cells in enumerate(edited_rows(sheet, edits[sheet.name])):
                page.write_row(
                    row,
                    0,
                    [_as_number(cell, sheet, (sheet, row, at) in values) for at, cell in enumerate(cells)],
                )
    return out.getvalue()


def _as_number(cell: object, sheet: Sheet, is_value: bool) -> object:
    """A text file's numbers become numbers, but a name such as 007 or 1.10 stays as it is."""
    if cell is None or isinstance(cell, int | float):
        return cell
    text = str(cell).replace(",", ".") if sheet.decimal in (",", ";") else str(cell)
    plain = re.fullmatch(r"-?(0|[1-9]\d*)(\.\d*[1-9])?", text) and not (
        "." in str(cell) and sheet.decimal == ","
    )
    if plain and sheet.delimiter:
        return float(text)
    return sheet.settled(str(cell)) if is_value else str(cell)
