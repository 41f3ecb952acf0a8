"""What can be asked of a model's loads."""

import numpy as np

from castig_xl.model.loads import Axes, Loads
from castig_xl.reading import read_model, sheets_of
from tests.worksheets import rows_of

WORKSHEET = """
Nodes|node,x|A,0|B,4|C,8|D,12|E,16
Members|member,from,to,EI,alpha,depth|AB,A,B,1,1,1|BC,B,C,1,1,1|CD,C,D,1,1,1|DE,D,E,1,1,1
Supports|node,type|A,fixed
Loads|case,node,member,at,start,end,Fy,wy,axes,dT,dT top|one,B,,,,,-1|two,B,,,,,-10|one,,AB,1,,,-2,,local|two,,BC,,1,3,,-3|two,,CD,,,,,-xi^2|one,,CD,,,,,,,5|one,,DE,,,,,,,,7
"""  # noqa: E501
AB, BC, CD, DE = range(4)


def loads():
    return read_model(sheets_of(rows_of(WORKSHEET))).loads


def test_totals_take_each_row_times_the_factor_of_its_case():
    forces = loads().nodal.forces(np.array([2.0, 3.0]), np.zeros((5, 6)))
    assert forces[1, 1] == forces.sum() == -32


def test_only_forces_of_acting_cases_have_carriers():
    def carriers(factors):
        return [member for table in loads().tables for member in table.carriers(np.array(factors))]

    assert carriers([1, 0]) == [AB]
    assert carriers([0, 1]) == [BC, CD]


def test_members_by_what_they_carry():
    assert loads().row_count == 7
    assert loads().shaped_members().tolist() == [CD]
    assert loads().strain.bowed_members().tolist() == [DE]
    assert loads().members_in_local_axes().tolist() == [AB, DE]


def test_extents():
    assert [extent[:3] for extent in loads().extents()] == [(AB, 1, 1), (BC, 1, 3), (CD, 0, 0)]


def test_rows_can_be_taken_out_and_made_into_loads_again():
    typed = loads()
    again = Loads.of(np.zeros, typed.spread.row(1), typed.point.row(0), typed.nodal.row(1))
    spread, point, nodal = again.spread.row(0), again.point.row(0), again.nodal.row(0)
    assert again.row_count == 3
    assert (spread.member, spread.end, spread.shapes[1].evaluate({"xi": 0.5})) == (CD, None, -0.25)
    assert (point.member, point.at, point.force[1], point.axes) == (AB, 1, -2, Axes.LOCAL)
    assert (nodal.node, nodal.force[1]) == (1, -10)
