"""The conventions of other books and programs are read rightly, warned of, or refused."""

import pytest

from tests.reading.worksheets import TABLES, assert_is_the_beam, model, refusal, warnings


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Find": "quantity,node,direction|reaction,C,Ry"}, "For the force, type y"),
        ({"Supports": "node,type|A,fixed|C,Ry"}, "For the force, type y"),
        ({"Nodes": "node,x [in]|A,0|B,1-1/4|C,9"}, "1 1/4 for a mixed number"),
        ({"Nodes": "node,x [m]|A,0|B,6-1/2 ft|C,9"}, "6 1/2 for a mixed number"),
        ({"Nodes": "node,x [ft]|A,0|B,20-6|C,30"}, "feet and inches"),
        ({"Parameters": "symbol,value,unit|L,20-6,ft"}, "feet and inches"),
        ({"Loads": "node,Fx [N],Fy [N]|B,-5,10,down"}, "does not turn the load"),
        ({"Loads": None, "Loads (positive loads act downward)": "node,Fy [N]|B,20"}, "but y is up"),
        ({"Supports": "node,u,v,theta|A,1,1,1|C,0,1,0"}, '"u" holds flags'),
        ({"Nodes": "node,x [m]|A,0|B,4500,mm|C,9.125"}, "the column before it is in m"),
        ({"Loads": "node,Fy [N]|B,20,down"}, "does not turn the load"),
        ({"Loads": None, "Loads (downward positive)": "node,Fy [N]|B,20"}, "but y is up"),
        ({"Members": "member,from,to,E [GPa],Iy [cm4]|AB,A,B,1,1|BC,B,C,1,1"}, "Iy is for bending out of"),
    ],
)
def test_other_conventions_are_refused(changed, said):
    assert said in refusal(**changed)


@pytest.mark.parametrize(
    "changed",
    [
        {"Loads": "type,node,member,Fy [N],wy [kN/m]|point,B,,-15000,|UDL,,BC,,-2.5"},
        {"Loads": "S.No.,node,member,Fy [N],wy [kN/m]|1,B,,-15000,|2,,BC,,-2.5"},
        {"Loads": "node,member,Fy [N],wy [kN/m]|B,,-15000,|,BC,,-2.5,down"},
        {"Loads": "node,member,Fy [N],wy [kN/m]|B,,-150x100,|,BC,,-0.5 x 5,kN/m"},
        {"Loads": "node,member,Fy [N],wy [kN/m]|B,,(15000),,down|,BC,,-2.5,downwind"},
        {"Loads": None, "Loads (up positive down negative)": TABLES["Loads"]},
        {"Loads": None, "Loads (-ve down +ve up)": TABLES["Loads"]},
        {"Nodes": "node,x [m]|A,0|B,5-1/2|C,9.125"},
        {"Supports": "node,ux,uy,uz,rx,ry,rz,pier|A,1,1,1,1,1,1,1|C,0,1,0,0,0,0,2"},
        {"Nodes": "node,x [m],y [m],z [m]|A,0,0,0|B,4.5,0,1.8E-16|C,9.125,0,0"},
    ],
)
def test_other_habits_are_read(changed):
    read = model(**changed)
    assert_is_the_beam(read)
    assert not read.space


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Loads (old)": "node,Fy [N]|B,-5"}, "are added to the others"),
        ({"Loads": "node,Fy [N]|B,-40*cos(60)"}, "type 60°"),
        ({"Members": "member,from,to,EI [kNm2],EIz [kNm2]|AB,A,B,45,4|BC,B,C,45,"}, "this is not used"),
    ],
)
def test_other_slips_are_warned_of(changed, said):
    assert said in warnings(model(**changed))
