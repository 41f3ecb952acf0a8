"""Text such as 1.500 among a workbook's true numbers."""

import pytest

from castig_xl.errors import CastigError
from castig_xl.reading import read_model, read_text, sheets_of
from tests.reading.worksheets import cells, text


def last_load(*loads):
    rows = [*cells(text(Loads=None)), [], ["Loads"], ["node", "Fy [N]"], *(["B", load] for load in loads)]
    return read_model(sheets_of(rows)).loads.nodal.force[-1, 1]


@pytest.mark.parametrize(
    "loads",
    [
        (800, "1.500"),
        (-800.0, " −1.500"),
        (800, "(1.500)"),
        (800, "'1.500"),
        (800, "1.234"),
        (9000, "12.500"),
        (0, "1.500"),
        (2.5, 800, "1.500"),
        (800, "1.500 N"),
        (0.8, "1,500"),
        ("2,5", "1.500"),
        ("800", "1.500"),
    ],
    ids=str,
)
def test_two_readings_are_refused(loads):
    with pytest.raises(CastigError, match=rf"Loads!B{22 + len(loads)}: the text .* could be -?1\d+ or -?1"):
        last_load(*loads)


@pytest.mark.parametrize(
    ("loads", "meant"),
    [
        ((800, "1.5"), 1.5),
        ((800, "1.5000"), 1.5),
        ((800, "0.500"), 0.5),
        ((800, "1234.500"), 1234.5),
        ((800, "1.500e3"), 1500),
        ((800, "1.500,5"), 1500.5),
        ((800, "1.500 kN"), 1500),
        ((800, "1,500"), 1500),
        ((800, "2.5", "1.500"), 1.5),
        ((0.8, 4.5, "9.125"), 9.125),
        ((0, "6.000 N"), 6),
        (("2.250", "1.500"), 1.5),
    ],
    ids=str,
)
def test_one_reading_is_taken(loads, meant):
    assert last_load(*loads) == pytest.approx(meant)


def test_a_parameter_is_not_judged_by_the_size_of_the_others():
    rows = [*cells(), [], ["Parameters"], ["symbol", "value"], ["a", 2], ["P", "1.500"]]
    with pytest.raises(CastigError, match=r"could be 1500 or 1\.5"):
        read_model(sheets_of(rows))


def test_a_paste_has_no_commas_to_tell_of_its_mark():
    typed = "Nodes\nnode,x\nA,0\nB,800\nC,1.500\nMembers\nfrom,to,EA\nA,B,1\nB,C,1"
    assert read_model(read_text(typed)).nodes.coordinates[2, 0] == 1.5
    with pytest.raises(CastigError, match=r"Nodes!B5: .*could be 1500 or 1\.5"):
        read_model(read_text(typed.replace(",", "\t")))
