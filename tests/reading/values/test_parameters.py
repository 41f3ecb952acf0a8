"""Parameters: their units, a symbol and its value in one cell, and values outside their table."""

import pytest

from castig_xl.reading import read_model, read_text
from tests.reading.worksheets import TABLES, assert_is_the_beam, model, text, warnings

SPAN = {"Nodes": "node,x [m]|A,0|B,L|C,9.125"}


def test_a_bare_parameter_under_two_units_is_warned_of():
    read = model(Loads="node,Fx [kN],Fy [N]|B,P,P", Parameters="symbol,value|P,2")
    assert read.loads.nodal.force[0, :2].tolist() == [2000, 2]
    assert "P is in N here, but in kN" in warnings(read)


@pytest.mark.parametrize(
    "parameters",
    [
        "symbol,value|L = 4.5 m",
        "symbol,value|a,1.5 m|L=3*a",
        "symbol,value,unit|L = 4500,,mm",
        "L = 4.5 m",
        "a = 1500 mm|L = a + 3 m",
        "a = 1500 mm|L = 3a (left span)",
        "symbol,value|L,4.5 m|L = span of the beam|L = 4.5 m",
    ],
)
def test_a_parameter_in_one_cell(parameters):
    read = model(**SPAN, Parameters=parameters)
    assert_is_the_beam(read)
    assert not read.warnings


def test_a_parameter_in_one_cell_is_not_the_title_of_the_next_table():
    assert_is_the_beam(model(**SPAN, Find=None, Parameters="a = 1 m|L = 4.5*a||" + TABLES["Find"]))


@pytest.mark.parametrize(
    "elsewhere",
    ["L = 4.5 m\n\n", "Take L=4.5 m and more\n\n", ",,,,,,,,L =,4.5\n", "L,=,4.5\n\n", "Given\nL = 4.5\n\n"],
)
def test_a_value_outside_parameters_is_warned_of(elsewhere):
    read = read_model(read_text(elsewhere + text(**SPAN)))
    assert read.exact
    assert "so L stays a symbol" in " ".join(map(str, read.warnings))
