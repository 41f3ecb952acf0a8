"""Live workbooks give members the solver's axes, as written and after edits."""

import pytest

from castig_xl.reading import sheets_of
from tests.workbook import books
from tests.workbook.books import address, answers, assert_follows, stored, write
from tests.worksheets import rows_of

BENT = """Nodes|node,x [m],y [m],z [mm]|A,0,0,0|B,0,3,0|C,-4,4,0
Members|member,from,to,EIz [kN*m^2],EIy [kN*m^2],GJ [kN*m^2],EA [kN],sweep|AB,A,B,9e4,1e4,8e4,1e6|\
BC,B,C,9e4,2e4,8e4,1e6,{sweep}
Supports|node,type|A,fixed|C,z
Loads|member,axes,wy [kN/m],wz [kN/m]|AB,local,1,2|BC,local,2,3|BC,global,1,-1
Loads|member,axes,at [m],Fz [kN],My [kN*m]|BC,local,1,4,5|BC,global,2,-2,3
Redundants|member,quantity,at [m]|BC,My,0
Find|name,quantity,member,at [m]|M,M,BC,1.5|V,V,BC,1.5|My,My,BC,1.5|Vz,Vz,BC,1.5|T,T,BC,1.5|post,M,AB,1"""
ALONG_X = """Nodes|node,x|A,0|B,-4|C,-7
Members|member,from,to,EI,GJ,roll|AB,A,B,900,700|BC,B,C,900,700,0
Supports|node,type|A,fixed
Loads|member,axes,wy,wz|AB,local,2,3|BC,local,1,-1|AB,global,1,1
Find|name,quantity,member|M,M,AB|My,My,AB|M2,M,BC|My2,My,BC"""
KINKED = """Nodes|node,x,y,z|A,0,0,0|B,4,{y},{z}|C,8,{rise},0
Members|from,to,EI|A,B,900|B,C,900
Supports|node,type|A,pin|C,pin
Loads|node,Fy|B,-9
Find|name,quantity,node,direction|sag,deflection,B,down"""


def book_of(text, folder):
    return write(sheets_of(rows_of(text)), folder)


@pytest.mark.parametrize("text", [BENT.format(sweep=""), BENT.format(sweep=70), ALONG_X])
def test_members_drawn_towards_minus_x_are_live(text, tmp_path):
    sheets = stored(book_of(text, tmp_path))
    assert books.is_live(sheets)
    assert answers(sheets) == pytest.approx(books.solver_answers(sheets_of(rows_of(text))))


@pytest.mark.parametrize(
    "edits",
    [
        [("C", "x", 5)],
        [("C", "z", 800)],
        [("B", "x", -0.002)],
        [("B", "x", -0.2)],
        [("B", "x", -0.001), ("B", "z", 2)],
        [("B", "z", 200)],
    ],
)
def test_axes_follow_the_nodes(edits, calc, tmp_path):
    model = calc.open(book_of(BENT.format(sweep=""), tmp_path)).sheets["Model"]
    assert_follows(calc.edit({address(model, "Nodes", node, axis): value for node, axis, value in edits}))


def test_a_micron_in_z_does_not_turn_a_member_over(calc, tmp_path):
    before = calc.open(book_of(BENT.format(sweep=""), tmp_path))
    after = calc.edit({address(before.sheets["Model"], "Nodes", "C", "z"): 0.001})
    assert answers(after.sheets) == pytest.approx(answers(before.sheets), rel=1e-4)


@pytest.mark.parametrize(("y", "z", "rise"), [(8e-6, 0, 0), (0, 8e-6, 0), (3.000008, 0, 6)])
def test_nodes_that_were_put_in_line_are_live(y, z, rise, tmp_path):
    sheets = stored(book_of(KINKED.format(y=y, z=z, rise=rise), tmp_path))
    length = (64 + rise**2) ** 0.5
    assert books.is_live(sheets)
    assert answers(sheets)["sag"] == pytest.approx(9 * (8 / length) ** 2 * length**3 / (48 * 900))
