"""Options is found however it is laid out, and a block of the user's own with that title is left alone."""

import datetime

import pytest

from castig_xl.errors import CastigError
from castig_xl.reading import Sheet, read_model, read_text, sheets_of
from tests.reading.locating.test_layout import BLOCKS, side_by_side
from tests.reading.worksheets import TABLES, assert_is_the_beam, cells, model, text

FORMS = [
    "option,value|accept,tie;unused",
    "option,value|accept,tie,unused",
    "option,value|accept,tie||accept,unused",
    "Setting,Value,note|Accept,tie and unused,copy",
    "name,value|accept,tie,unused",
    "accept,tie,unused",
    "accept,tie,unused,agreed with the checker",
    "up,y|accept,tie|accept:,unused",
    '"accept, tie; unused"',
    "|accept,tie,unused",
]


def assert_accepts_both(sheets):
    read = read_model(sheets)
    assert_is_the_beam(read)
    assert (read.accepted, read.warnings) == ({"tie", "unused"}, ())


@pytest.mark.parametrize("body", FORMS)
@pytest.mark.parametrize("host", [read_text, lambda source: sheets_of(cells(source))])
def test_first_last_and_after_an_exercise(body, host):
    assert_accepts_both(host(text(Options=body)))
    assert_accepts_both(host(text({"Options": body} | TABLES)))
    assert_accepts_both(host(text({"Exercise": "title,A beam", "Options": body} | TABLES)))
    assert_accepts_both(host(text(Options=body).replace("\n\n", "\n")))


@pytest.mark.parametrize("body", FORMS)
def test_on_its_own_sheet(body):
    rows = cells(body.replace("|", "\n"))
    assert_accepts_both([*read_text(text()), Sheet("Options", rows)])
    assert_accepts_both([*read_text(text()), Sheet("Sheet2", [["Options"], *rows])])


@pytest.mark.parametrize("body", ["option,value|accept,tie,unused", "accept,tie,unused", "accept,tie;unused"])
@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize("place", [0, 2, 5])
def test_beside_other_tables(body, gap, place):
    blocks = [*BLOCKS[:place], cells(text({"Options": body})), *BLOCKS[place:]]
    assert_accepts_both(sheets_of(side_by_side(blocks, gap)))


def test_in_a_file_with_semicolons():
    assert_accepts_both(read_text(text(Options="accept,tie,unused").replace(",", ";")))


def test_a_misspelt_doubt_in_a_further_cell_is_refused():
    with pytest.raises(CastigError, match='Did you mean "unused"'):
        model(Options="accept,tie,unsued")


@pytest.mark.parametrize(
    "body",
    [
        "option,cost|steel,900|timber,700",
        "option,value,values|steel,900,3,4|timber,#REF!",
        "scheme,depth,price|first,300,12",
        "option,value",
        "try a deeper beam",
    ],
)
def test_a_block_of_the_users_own(body):
    assert_is_the_beam(model(Options=body))
    own = Sheet("Options", [*cells(body.replace("|", "\n")), ["date", datetime.date(2025, 1, 2)]])
    assert_is_the_beam(read_model([own, *read_text(text())]))


def test_a_column_or_a_subheading_of_that_name():
    assert_is_the_beam(model(Supports="node,type,option|A,fixed,first|C,roller,second"))
    assert_is_the_beam(model(Nodes=TABLES["Nodes"].replace("|C", "||Options|C")))
    loads = "node,member,Fy [N],wy [kN/m]|B,,-P,|,BC,,-up"
    assert_is_the_beam(model(Loads=loads, Parameters="symbol,value|P,15000||Options|up,2.5"))
