"""Worksheets shared by the design-office tests."""

from castig_xl import solve


def rows(text):
    return [line.strip().split(",") for line in text.strip().splitlines()]


def solved(text, **parameters):
    return solve(rows(text), parameters or None)


def records(table):
    return [dict(zip((column.header for column in table.columns), row, strict=True)) for row in table.rows]


def beam(supports, loads, section="1000,50,2", length=8):
    return f"""
    Nodes
    node,x
    A,0
    B,{length}

    Members
    member,from,to,type,E,A,I
    AB,A,B,beam,{section}

    Supports
    node,type
    {supports}

    Loads
    {loads}
    """


SIMPLE, PROPPED, FIXED = "A,pin\nB,roller", "A,fixed\nB,roller", "A,fixed\nB,fixed"

# Hinges, an arc, a taper, shear, a tie, a spring, an inclined roller and every kind of load.
PLANE = """
Nodes
node,x,y
A,0,0
B,0,4
C,5,5
D,10,4
E,10,0
F,14,4

Members
member,from,to,type,E,G,A,I,shear factor,hinge,sweep,alpha,depth,density,group
AB,A,B,beam,2000,800,a1,i1,1.2,,,0.001,0.4,0.3,legs
BC,B,C,beam,2000,,a2,i2,,to,-70,0.001,0.4,0.3,
DC,D,C,beam,2000,,a3*(1+xi)/1.5,i3*(1+xi)^3/1.5^3,,,,0.001,0.4,0.3,
DE,D,E,beam,2000,,3,2,,,,0.001,0.4,0.3,legs
BD,B,D,bar,2000,,a5,,,,,0.001,,0.3,
DF,D,F,beam,2000,,3,2,,,,0.001,0.4,0.3,

Supports
node,type,angle,krz
A,fixed,,
E,pin,,900
F,roller,25,

Loads
node,member,Fx,Fy,Mz,at,wy,wy end,start,end,dT top,dT bottom,misfit,dy,self weight
B,,5
,AB,3,1,2,1.5
,BC,,-4,,2
,BC,,,,,-2
,DC,,,,,-1,-3,1,4
,DF,,,3,1
,DF,,,,,-2*sin(pi*xi)
,DE,,,,,,,,,2,5
,BC,,,,,,,,,1,-2
,BD,,,,,,,,,,,0.01
E,,,,,,,,,,,,,-0.01
,,,,,,,,,,,,,,1

Parameters
symbol,value
a1,3
a2,2
a3,2.5
a5,0.2
i1,2
i2,1.5
i3,3
"""

SPACE = """
Nodes
node,x,y,z
A,0,0,0
B,0,3,0
C,4,3,1
D,5,3,5
E,5,0,6

Members
member,from,to,type,E,G,A,Iy,Iz,J,shear factor,hinge,sweep,roll
AB,A,B,beam,2000,800,a1,y1,i1,j1,1.2,,,20
BC,B,C,beam,2000,800,2,1,2,1,,from,,
CD,C,D,beam,2000,800,2,y3,2,j3,1.1,to,100,60
DE,D,E,beam,2000,800,2,1,2,1,,,,
AC,A,C,bar,2000,,0.3,,,,,,,

Supports
node,type
A,fixed
E,fixed

Loads
node,member,Fx,Fy,Fz,Mx,at,wy,wz,torque
C,,2,-3,1,2
,BC,1,-2,3,1,1.5
,CD,,,,,,-1,0.5,0.3
,AB,,,,,,,2,1

Parameters
symbol,value
a1,3
y1,1.2
i1,2
j1,0.8
y3,1.4
j3,0.9
"""


BRACKET = """
Nodes
node,x,y
A,0,3
B,0,0
C,4,0

Members
member,from,to,E,A,density,A max
AC,A,C,1000,1,2,{most}
BC,B,C,1000,1,2,{most}

Supports
node,type
A,pin
B,pin

Loads
node,Fy,case,self weight
C,-3,live
{more}

Limits
quantity,limit,case
{limits}
"""


SECTIONS = [(f"s{k}", 20 * 1.35**k, 400 * 2.1**k, 12 * 1.25**k) for k in range(7)]


LISTED = "\n\nSections\nname,A,I,depth\n" + "\n".join(",".join(map(str, section)) for section in SECTIONS)
