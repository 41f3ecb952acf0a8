"""Titles, headers and words as people spell them, and names that look like them."""

import itertools

import pytest

from castig_xl.reading import read_model, read_text, sheets_of
from tests.reading.worksheets import assert_is_the_beam, cells, text


def edited(*pairs):
    source = text()
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    return read_model(read_text(source))


@pytest.mark.parametrize(
    "pairs",
    [
        ("member,from,to", "Elem,From joint,End 2"),
        ("I [mm^4]", "Ixx [mm4]"),
        ("I [mm^4]", "I [mm4 x 10^6]", "84500000", "84.5", "12500000", "12.5"),
        ("Fy [N]", "Y load (N)"),
        (",-2.5", ",-2.5\n\nChecked by,JS\nDate,2024-05-01"),
        (",-2.5", ",-2.5\n,Total,-15000,-2.5"),
        ("B,4.5", "B,a + 1 m", "Find", "Parameters\nsymbol,value\na,3500 mm\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\nsymbol,value\na,4500,mm\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\nsymbol,value\na [mm],4500\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\na,4500 mm\n\nFind"),
        ("B,4.5", "B,a", "Find", "Parameters\nParameter,Symbol,Value,Unit\nSpan,a,4500,mm\n\nFind"),
    ],
)
def test_ordinary_ways_of_typing(pairs):
    read = edited(*pairs)
    assert_is_the_beam(read)
    assert not read.warnings


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Nodes\nnode,x [m],y [m]", "Nodes\nNode,Coordinates,\n,x [m],y [m]"),
        ("Nodes\nnode,x [m],y [m]", "Node,Coordinates,\nNode,x [m],y [m]"),
        ("node,x [m],y [m]", ",Coordinates,\nNode,x [m],y [m]"),
        (
            "member,from,to,E [GPa],I [mm^4],A [mm^2]",
            "Member,Nodes,,E [GPa],Properties,\n,from,to,,I [mm^4],A [mm^2]",
        ),
        ("Loads\n", "Loads,Loads,Loads,Loads\n"),
        (
            "Loads\nnode,member,Fy [N],wy [kN/m]\nB,,-15000,\n,BC,",
            ",,Loads\nFy [N],member,node,wy [kN/m]\n-15000,,B,\n,BC,",
        ),
        ("node,x", "#,x"),
        ("node,x", "Pt,x"),
        ("node,type", "Support,Type"),
        ("node,type", "Location,Boundary condition"),
        ("member,from,to", "Span,Left node,Right node"),
        ("I [mm^4]", "2nd moment of area (mm4)"),
        ("B,down", "B,↓"),
        ("B,down", "B,down\x00"),
        ("Nodes\n", "Title,Roof beam\nUnits,kN and m\n\nNodes\n"),
    ],
)
def test_headers_and_words_as_people_type_them(old, new):
    assert old in text()
    read = read_model(read_text(text().replace(old, new)))
    assert_is_the_beam(read)
    assert not read.warnings


@pytest.mark.parametrize(
    ("old", "new"),
    [*itertools.product(["A", "B", "BC"], ["Total", "Sum", "Loads", "Members", "Find", "Date"])],
)
def test_names_that_look_like_labels_or_titles(old, new):
    assert_is_the_beam(read_model(sheets_of([[new if c == old else c for c in row] for row in cells()])))
