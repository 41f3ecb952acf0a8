"""A worksheet that is to be sized may leave blank the sizes that it asks for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from castig_xl.errors import CastigError, Place
from castig_xl.model.model import Kind, Model
from castig_xl.office.sizing.rewriting import Edits, NewCell, edit_cell, edited_rows
from castig_xl.office.sizing.variables import uniform_and_elastic
from castig_xl.reading import Sheet, find_tables, is_blank, read_model, text_of
from castig_xl.reading.building.properties import PRODUCTS
from castig_xl.reading.vocabulary.words import read_kind

# The property of those members whose starting size the user never typed, and should not be shown.
MADE_UP = "made up"
_GIVES_A_SIZE = ("section", "A", "I", "Iy", "Iz", "J", "EI", *PRODUCTS, "k", "law")


def read_for_sizing(sheets: Sequence[Sheet]) -> Model:
    """A bar without a size starts from a unit area, and a beam from the first row of Sections."""
    refusals = []
    for area in (1.0, "1 cm^2"):  # only the reader knows whether the model has units
        edits, places = _starting_sizes(sheets, area)
        if not places:
            return read_model(sheets)
        try:
            model = read_model([replace(each, rows=edited_rows(each, edits[each.name])) for each in sheets])
        except CastigError as error:
            refusals.append(error)
            continue
        started = np.array([place in places for place in model.members.places])
        if (started & ~uniform_and_elastic(model, own_modulus=model.sections is None)).any():
            # A made-up size must not outlast the sizing, so such a member is refused as it always is.
            return read_model(sheets)
        properties = {**model.members.properties, MADE_UP: np.where(started, 1.0, np.nan)}
        return replace(model, members=replace(model.members, properties=properties))
    raise min(refusals, key=lambda error: len(error.problems))


def _starting_sizes(sheets: Sequence[Sheet], area: NewCell) -> tuple[dict[str, Edits], set[Place]]:
    """The edits by sheet, and the members that they are for."""
    started: set[Place] = set()
    tables = find_tables(sheets)
    listed = (name for table in tables if table.title == "Sections" for name in table.columns.get("name", ()))
    section = next(listed, None)
    edits: dict[str, Edits] = {sheet.name: {} for sheet in sheets}
    for table in (table for table in tables if table.title == "Members"):
        for row, cells in enumerate(table.records()):
            if not all(is_blank(cells.get(column)) for column in _GIVES_A_SIZE):
                continue
            with suppress(CastigError):  # the reader reports it, with its place
                kind = Kind.BAR if is_blank(cells.get("type")) else read_kind(cells["type"])
                if kind == Kind.BAR:
                    edit_cell(edits, table, row, "A", area)
                    started.add(table.place(row))
                elif kind == Kind.BEAM and section is not None:
                    edit_cell(edits, table, row, "section", text_of(section))
                    started.add(table.place(row))
    return edits, started
