"""Each function's declared example as a spreadsheet would hold it."""

import ast
import csv
import re

import pytest
from openpyxl.utils import range_boundaries

from castig_xl.functions.arguments import as_rows
from castig_xl.hosts.reference import example_arguments
from tests.docs.pages import blocks, sections


def typed(cell):
    """What a cell holds once `cell` has been typed into it."""
    try:
        return float(cell)
    except (TypeError, ValueError):
        return cell or None


def rectangle(given):
    rows = as_rows(given)
    width = max(map(len, rows))
    return tuple((*map(typed, row), *[None] * (width - len(row))) for row in rows)


def held_arguments(function):
    return [
        rectangle(each) if isinstance(each, list | tuple) else each for each in example_arguments(function)
    ]


def assert_same(found, expected):
    found, expected = as_rows(found), as_rows(expected)
    assert not any(str(cell).startswith("#") for row in expected for cell in row), expected
    assert [list(row) for row in found] == [
        [cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-9) for cell in row] for row in expected
    ]


def other_layout():
    """The manual's sheet for CASTIG_TABLE, its formula, and the result that it prints."""
    text = sections("spreadsheets.md")["A sheet laid out another way"]
    ((_, sheet),), ((_, formula),) = blocks(text, "csv"), blocks(text, "excel")
    result = re.search(r"\*\*(\d+)\*\*", text)[1]
    return rectangle(list(csv.reader(sheet.splitlines()))), re.sub(r"\n *", "", formula), float(result)


def worked_out(formula, rows, call):
    """A formula on a sheet. `call` takes a function's name and its arguments, with ranges as tuples."""

    def value(node):
        if isinstance(node, ast.Call):
            return call(node.func.id, *map(value, node.args))
        if isinstance(node, ast.Name):
            left, top, right, bottom = range_boundaries(node.id.replace("_", ":"))
            return tuple(row[left - 1 : right] for row in rows[top - 1 : bottom])
        return node.value

    return value(ast.parse(formula.removeprefix("=").replace(":", "_"), mode="eval").body)


# It stretches by 6 × 2 / 9, and stores 6² × 2 / (2 × 9) = 4.
BAR = rectangle(
    [
        *(["Nodes"], ["node", "x"], [1, 0], [2, 2], []),
        *(["Members"], ["member", "from", "to", "EA"], ["a", 1, 2, 9], []),
        *(["Supports"], ["node", "type"], [1, "pin"], []),
        *(["Loads"], ["node", "Fx"], [2, 6]),
    ]
)
