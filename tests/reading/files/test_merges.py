"""Merged cells, which a file and a range in Excel must read alike."""

import pytest
import xlsxwriter

from castig_xl import solve
from castig_xl.errors import CastigError
from tests.functions.examples import rectangle
from tests.reading.worksheets import cells

# A cantilever along x. The force on its wall is minus the sum of the loads, which begin in row 19.
BEAM = """Nodes
node,x
A,0
B,1
C,2
D,3

Members
member,from,to,EI
AB,A,B,10
BC,B,C,10
CD,C,D,10

Supports
node,type
A,fixed
Loads
"""
TWICE = "could count once or in each row"
# The Loads table, its merges, and the force on the wall or the refusal.
MERGED = {
    "a force at three nodes": ("node,Fy|B,-5|C|D", ["B19:B21"], 15),
    "a spread load on three members": ("member,wy|AB,-2|BC|CD", ["B19:B21"], 6),
    "a size with a direction": ("node,P,direction|B,5,down|C", ["B19:B20", "C19:C20"], 10),
    "a node with two loads": ("node,Fy|B,-5|,-2", ["A19:A20"], 7),
    "a load in two cases": ("case,node,Fy|dead,B,-5|live", ["B19:B20", "C19:C20"], 10),
    "a tall row with notes": ("node,Fy,note|B,-5,a|,,b|,,c", ["A19:A21", "B19:B21"], 5),
    "one load beside two": ("node,Fy,Mz|B,-5,1|,,2", ["A19:A20", "B19:B20"], 5),
    "a spread load beside forces": ("member,wy,Fy,at|AB,-2,-1,0.25|,,-1,0.5", ["A19:A20", "B19:B20"], 4),
    "a force at two points": ("member,Fy,at|AB,-1,0.25|,,0.5", ["A19:A20", "B19:B20"], 2),
    "a wide column": ("node,Fy,|B,-5|C", ["B18:C18", "B19:C20"], 10),
    "one node typed twice": ("node,Fy|B,-5|B", ["B19:B20"], TWICE),
}


def worksheet(name):
    loads, merges, expected = MERGED[name]
    return rectangle(cells(BEAM + loads.replace("|", "\n"))), merges, expected


def assert_is(found, expected):
    if isinstance(expected, str):
        assert expected in found
        assert "B20" in found
    else:
        assert found == pytest.approx(expected)


def save(path, rows, merges):
    """What a merge covers is written too, as Calc keeps it."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for merge in merges:
            sheet.merge_range(merge, None)
        for row, line in enumerate(rows):
            sheet.write_row(row, 0, line)
    return path


def wall_force(path):
    try:
        return solve(path).reaction("A", "y")
    except CastigError as error:
        return str(error)


@pytest.mark.parametrize("name", MERGED)
def test_merges_in_a_file(name, tmp_path):
    rows, merges, expected = worksheet(name)
    assert_is(wall_force(save(tmp_path / "a.xlsx", rows, merges)), expected)


@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_merges_saved_by_calc(calc, kind, tmp_path):
    for name in MERGED:
        rows, merges, expected = worksheet(name)
        calc.open(save(tmp_path / "a.xlsx", rows, merges))
        calc.save(tmp_path / f"saved.{kind}")
        assert_is(wall_force(tmp_path / f"saved.{kind}"), expected)


def test_what_a_merge_hides_is_not_read(tmp_path):
    rows = cells(BEAM + "node,Fx,Fy\nB,0,-9\nC,,-5")
    assert wall_force(save(tmp_path / "a.xlsx", rows, ["B19:C19"])) == pytest.approx(5)
