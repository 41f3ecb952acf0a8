"""Places and axes in the Find and Limits tables."""

import pytest

from tests.reading.worksheets import BARE, model, refusal, warnings


def test_the_twist_of_an_arc_is_not_taken_about_its_chord():
    members = "member,from,to,EI,GJ,sweep|AB,A,B,1,1,180"
    assert "axis of an arc" in refusal(BARE, Members=members, Find="quantity,node|twist,B")


def test_a_position_in_limits_does_not_begin_a_table_of_redundants():
    read = model(Limits="quantity,limit,member,at [m]|deflection,20 mm,BC,1")
    assert (read.redundants, read.limits[0].member) == ((), 1)
    assert '"at [m]" is not known' in warnings(read)


@pytest.mark.parametrize(("at", "warned"), [("max", True), ("Mid", True), ("a", False)])
def test_a_place_in_words_is_warned_of(at, warned):
    assert ("not as a place" in warnings(model(BARE, Find=f"quantity,member,at|M,AB,{at}"))) == warned
