"""A note under the header of an unread column does not take that header's place."""

import pytest

from tests.reading.worksheets import BARE, model


def told(header, note, value):
    read = model(BARE, Members=f"member,from,to,EI,{header}|,,,,{note}|AB,A,B,10,{value}|BC,B,C,10,")
    assert list(read.members.names) == ["AB", "BC"]
    return [(warning.doubt or None, warning.unread) for warning in read.warnings]


@pytest.mark.parametrize("note", ["$", "per metre", "kN/m"])
def test_a_marked_column_stays_silent(note):
    assert told("# cost", note, 85) == []


def test_the_warning_names_the_header():
    assert told("cost", "$", 85) == [(None, 'the column "cost"')]


@pytest.mark.parametrize("note", ["y or n", "y/n", "yes/no", "(yes or no)", "1 = yes"])
def test_hinges_are_still_doubted(note):
    assert told("pinned", note, "y") == [("unused", 'the column "pinned"')]


def test_a_lower_tier_that_looks_structural_is_still_doubted():
    assert told("extra", "udl", -3) == [("unused", 'the column "udl"')]
