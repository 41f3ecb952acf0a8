"""A table that begins with a column of the user's own still ends at the next title."""

import pytest

from tests.reading.worksheets import BARE, model, refusal

MARKED = "# mark,from,to,EI|S1,A,B,10|S2,B,C,10"


def ends(read):
    return list(zip(read.members.start.tolist(), read.members.end.tolist(), strict=True))


@pytest.mark.parametrize("results", ["mark,force [kN]|S1,5|S2,-3", "mark,N [kN],V [kN]|S1,5,1|S2,-3,2"])
def test_results_under_it_are_passed_over(results):
    read = model(BARE, Members=f"{MARKED}||Results|{results}")
    assert (ends(read), read.warnings) == ([(0, 1), (1, 2)], ())


def test_an_unknown_table_under_it_gets_one_error():
    said = refusal(BARE, Members=f"{MARKED}||Timber|grade,price,count|C24,5,3|C30,6,2")
    assert len(said.splitlines()) == 1
    assert 'the block under "Timber" is no table that is known' in said


@pytest.mark.parametrize("heading", ["Upper storey", "Results"])
def test_a_subheading_in_that_column_loses_no_member(heading):
    read = model(BARE, Members=f"# mark,from,to,EI|S1,A,B,EI||{heading}|S2,B,C,EI|S3,C,A,EI")
    assert ends(read) == [(0, 1), (1, 2), (2, 0)]


def test_a_wrong_node_under_a_subheading_is_refused():
    said = refusal(BARE, Members="# mark,from,to,EI|S1,A,B,10||Upper storey|S2,B,Z,10|S3,C,A,10")
    assert 'node "Z" is not in Nodes' in said
