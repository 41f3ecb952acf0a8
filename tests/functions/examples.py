"""Each function's declared example as a spreadsheet would hold it."""

import pytest

from castig_xl.functions.arguments import as_rows
from castig_xl.hosts.reference import example_arguments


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


# It stretches by 6 × 2 / 9, and stores 6² × 2 / (2 × 9) = 4.
BAR = rectangle(
    [
        *(["Nodes"], ["node", "x"], [1, 0], [2, 2], []),
        *(["Members"], ["member", "from", "to", "EA"], ["a", 1, 2, 9], []),
        *(["Supports"], ["node", "type"], [1, "pin"], []),
        *(["Loads"], ["node", "Fx"], [2, 6]),
    ]
)
