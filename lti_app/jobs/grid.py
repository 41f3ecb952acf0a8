"""Sheets to and from the JSON that the calculator's grid holds and the API takes.

A cell is text, a number or null. One that JSON has no form for is an object, so that an error or a date
is still one when it comes back.
"""

import datetime
import json
import math
from operator import index
from typing import Any

from castig_xl.errors import CastigError
from castig_xl.reading import BadCell, Cell, Sheet

_MOST_CELLS = 200_000


def grid_of(sheets: list[Sheet]) -> list[dict[str, Any]]:
    if sum(len(row) or 1 for sheet in sheets for row in sheet.rows) > _MOST_CELLS:
        raise CastigError(
            f"The grid takes up to {_MOST_CELLS:,} cells. Solve this file with the castig command."
        )
    return [
        {
            "name": sheet.name,
            "rows": [[_shown(cell) for cell in row] for row in sheet.rows],
            "delimiter": sheet.delimiter,
            "hidden": sheet.hidden,
            "tables": [[*place, name] for place, name in sheet.table_names.items()],
        }
        for sheet in sheets
    ]


def sheets_of_json(text: bytes) -> list[Sheet]:
    try:
        match json.loads(text):
            case {"sheets": [*sheets]} if sheets:
                return list(map(_sheet, sheets))
            case [*rows] | {"rows": [*rows]}:
                return [_sheet({"rows": rows})]
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    raise CastigError(
        'The JSON must be a list of rows, {"rows": [...]} or {"sheets": [{"name": ..., "rows": [...]}]}. '
        "A row is a list of cells, and a cell is text, a number or null."
    )


def _shown(cell: Cell) -> Any:
    if isinstance(cell, BadCell):
        return {"shown": str(cell), "fault": cell.cause}
    if isinstance(cell, datetime.date):
        return {"shown": str(cell).removesuffix(" 00:00:00"), "date": cell.isoformat()}
    if cell is None or isinstance(cell, str | int) or (isinstance(cell, float) and math.isfinite(cell)):
        return cell
    return {
        "shown": str(cell),
        "fault": "the cell holds a time or another value that is not a number. Type it again.",
    }


def _sheet(given: Any) -> Sheet:
    if not isinstance(given["rows"], list) or not all(isinstance(row, list) for row in given["rows"]):
        raise ValueError
    tables = given.get("tables", ())
    return Sheet(
        _text(given.get("name", "")),
        [list(map(_cell, row)) for row in given["rows"]],
        _text(given.get("delimiter", "")),
        table_names={(index(row), index(column)): _text(name) for row, column, name in tables},
        hidden=given.get("hidden") is True,
    )


def _cell(given: object) -> Cell:
    match given:
        case None | int() | float():
            return given
        case {"fault": fault}:
            return BadCell(_text(fault))
        case {"date": date}:
            return datetime.datetime.fromisoformat(_text(date))
    return _text(given)


def _text(given: object) -> str:
    if not isinstance(given, str):
        raise ValueError
    return given.encode().decode()  # JSON can spell half a surrogate pair, which nothing can write out.
