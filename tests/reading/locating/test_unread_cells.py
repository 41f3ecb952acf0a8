"""Cells that belong to no table are warned of, unless they are plainly the user's own."""

import pytest

from castig_xl.reading import Sheet, read_model, read_text
from tests.reading.worksheets import TABLES, assert_is_the_beam, model, text


def test_a_spoilt_table_on_a_sheet_of_its_own_is_warned_of():
    other = Sheet("Sheet2", [["name", "what", "node", "sense"], ["y", "deflection", "B", "y"]])
    assert "look like a table" in str(read_model([*read_text(text(Find=None)), other]).warnings[0])


@pytest.mark.parametrize("title", ["# prices", "Results"])
def test_a_block_marked_as_the_users_own_is_passed_over(title):
    assert not read_model(read_text(f"{title}\nitem,price\nbolt,3\nnut,1\n\n{text()}")).warnings


def test_words_that_pass_for_a_node_are_warned_of():
    assert "read as node D" in str(model(Nodes=TABLES["Nodes"] + "|D,see,plan").warnings[0])


def test_displacements_kept_on_another_sheet_are_not_loads():
    other = Sheet("Sheet2", [["node", "ux", "uy"], ["B", 0.001, -0.02]])
    assert_is_the_beam(read_model([*read_text(text()), other]))
