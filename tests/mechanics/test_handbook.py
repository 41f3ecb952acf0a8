"""Standard formulas, each reached in closed form and again in numbers."""

import pytest
import sympy

import castig_xl
from tests.worksheets import at_values, exact, rows_of

VALUES = {"L": 3.1, "a": 0.9, "b": 1.4, "c": 0.5, "h": 0.7, "R": 1.3, "P": 2.3, "w": 1.7, "M": 1.9, "EI": 5.3}
VALUES |= {
    "EA": 41.0,
    "GJ": 3.7,
    "GA": 29.0,
    "E": 11.0,
    "G": 4.3,
    "k": 2.9,
    "t": 6.1,
    "alpha": 0.013,
    "theta": 0.6,
}
VALUES |= {"d": 0.2, "D": 0.45, "rho": 0.8, "A": 0.3, "x": 1.2}
SPAN = "Nodes|node,x|A,0|B,L\nMembers|member,from,to,EI|AB,A,B,EI\n"
FIXED, SIMPLE = SPAN + "Supports|node,type|A,fixed|B,fixed\n", SPAN + "Supports|node,type|A,pin|B,roller\n"
CANTILEVER = SPAN + "Supports|node,type|A,fixed\n"
QUARTER = "Nodes|node,x,y|A,R,0|B,0,R\nMembers|member,from,to,EI,GJ,sweep|AB,A,B,EI,GJ,90\n"
QUARTER += "Supports|node,type|A,fixed\n"
ARCH = "Nodes|node,x,y|A,-R,0|C,0,R|B,R,0\n"
ARCH += "Members|member,from,to,EI,sweep,alpha|AC,A,C,EI,-90,alpha|CB,C,B,EI,-90,alpha\n"
HINGED_ARCH = ARCH + "Supports|node,type|A,pin|B,pin\n"
RING = """Nodes|node,x,y|S,0,-R|E,R,0|N,0,R|W,-R,0
Members|member,from,to,EI,EA,sweep|1,S,E,EI,{0},90|2,E,N,EI,{0},90|3,N,W,EI,{0},90|4,W,S,EI,{0},90
Supports|node,type|S,pin|N,x
"""

# Each: the worksheet, and {"quantity,node,member,at,direction": formula}.
PROBLEMS = {
    "fixed ends, uniform load": (
        FIXED + "Loads|member,wy|AB,-w",
        {
            "reaction,A,,,rz": "w*L^2/12",
            "M,,AB,L/2,": "w*L^2/24",
            "deflection,,AB,L/2,down": "w*L^4/(384*EI)",
        },
    ),
    "fixed ends, point load": (
        FIXED + "Loads|member,at,Fy,Fx|AB,a,-P,P",
        {
            "reaction,A,,,rz": "P*a*(L-a)^2/L^2",
            "reaction,B,,,y": "P*a^2*(3*L-2*a)/L^3",
            "reaction,A,,,x": "-P*(L-a)/L",
            "deflection,,AB,a,down": "P*a^3*(L-a)^3/(3*EI*L^3)",
        },
    ),
    "fixed ends, triangular load": (
        FIXED + "Loads|member,wy,wy end|AB,0,-w",
        {"reaction,A,,,rz": "w*L^2/30", "reaction,B,,,cw": "w*L^2/20", "reaction,B,,,y": "7*w*L/20"},
    ),
    "fixed ends, inclined and rigid along its length": (
        "Nodes|node,x,y|A,0,0|C,3*a,4*a|B,9*a,12*a\nMembers|member,from,to,EI|AC,A,C,EI|CB,C,B,EI\n"
        "Supports|node,type|A,fixed|B,fixed\nLoads|node,Fy|C,-P",
        {"N,,AC,,": "-8*P/15", "N,,CB,,": "4*P/15", "reaction,A,,,rz": "4*P*a/3"},
    ),
    "rigid beam on fixed ends": (
        FIXED.replace("B,EI", "B,rigid") + "Loads|member,wy|AB,-w",
        {"reaction,A,,,rz": "w*L^2/12", "reaction,A,,,y": "w*L/2"},
    ),
    "rigid beam on three springs": (
        "Nodes|node,x|A,0|B,L|C,2*L\nMembers|member,from,to,EI|AB,A,B,rigid|BC,B,C,rigid\n"
        "Supports|node,type,ky|A,x,k|B,,k|C,,k\nLoads|node,Fy|A,-P",
        {"reaction,A,,,y": "5*P/6", "reaction,C,,,y": "-P/6", "deflection,B,,,down": "P/(3*k)"},
    ),
    "elastic curve": (
        SIMPLE + "Loads|member,wy|AB,-w",
        {"deflection,,AB,x,down": "w*x*(L^3-2*L*x^2+x^3)/(24*EI)", "V,,AB,x,": "w*(L/2-x)"},
    ),
    "sine load": (
        SIMPLE + "Loads|member,wy|AB,-w*sin(pi*xi)",
        {
            "deflection,,AB,L/2,down": "w*L^4/(pi^4*EI)",
            "reaction,A,,,y": "w*L/pi",
            "energy,,,,": "w^2*L^5/(4*pi^4*EI)",
        },
    ),
    "parabolic load": (
        CANTILEVER + "Loads|member,wy|AB,-w*(1-xi)^2",
        {"deflection,B,,,down": "w*L^4/(72*EI)"},
    ),
    "root load": (CANTILEVER + "Loads|member,wy|AB,-w*sqrt(xi)", {"reaction,A,,,rz": "2*w*L^2/5"}),
    "part of a cantilever loaded": (
        CANTILEVER + "Loads|member,wy,end|AB,-w,a",
        {"deflection,B,,,down": "w*a^3*(4*L-a)/(24*EI)"},
    ),
    "two loads in no known order": (
        CANTILEVER + "Loads|member,at,Fy|AB,a,-P|AB,b,-P",
        {"deflection,B,,,down": "P*(a^2*(3*L-a)+b^2*(3*L-b))/(6*EI)"},
    ),
    "a node at a, short of L": (
        "Nodes|node,x|A,0|C,a|B,L\nMembers|member,from,to,EI|AC,A,C,EI|BC,B,C,EI\n"
        "Supports|node,type|A,pin|B,roller\nLoads|node,Fy|C,-P",
        {"deflection,C,,,down": "P*a^2*(L-a)^2/(3*EI*L)"},
    ),
    "propped cantilever with shear": (
        "Nodes|node,x|A,0|B,L\nMembers|member,from,to,EI,GA,shear factor|AB,A,B,EI,GA,1\n"
        "Supports|node,type|A,fixed|B,roller\nLoads|member,wy|AB,-w",
        {"reaction,B,,,y": "(w*L^4/(8*EI)+w*L^2/(2*GA))/(L^3/(3*EI)+L/GA)"},
    ),
    "quarter circle in its plane": (
        QUARTER + "Loads|node,Fy|B,-P",
        {
            "deflection,B,,,down": "pi*P*R^3/(4*EI)",
            "deflection,B,,,left": "P*R^3/(2*EI)",
            "rotation,B,,,rz": "P*R^2/EI",
        },
    ),
    "quarter circle out of its plane": (
        QUARTER + "Loads|node,Fz|B,P",
        {"deflection,B,,,z": "P*R^3*(pi/(4*EI)+(3*pi/4-2)/GJ)"},
    ),
    "quarter circle under its weight, out of plane": (
        QUARTER + "Loads|member,wz|AB,w",
        {"deflection,B,,,z": "w*R^4*(1/(2*EI)+(pi/2-1)^2/(2*GJ))"},
    ),
    "arc of any angle": (
        "Nodes|node,x,y|A,R,0|B,R*cos(theta),R*sin(theta)\n"
        "Members|member,from,to,EI,sweep [rad]|AB,A,B,EI,theta\n"
        "Supports|node,type|B,fixed\nLoads|node,Fx|A,P",
        {"deflection,A,,,x": "P*R^3*(theta/2-sin(2*theta)/4)/EI"},
    ),
    "two-hinged arch, crown load": (
        HINGED_ARCH + "Loads|node,Fy|C,-P",
        {"reaction,A,,,x": "P/pi", "deflection,C,,,down": "P*R^3*(3*pi^2-8*pi-4)/(8*pi*EI)"},
    ),
    "two-hinged arch, load on plan": (
        HINGED_ARCH + "Loads|member,wy,axes|AC,-w,projected|CB,-w,projected",
        {"reaction,A,,,x": "4*w*R/(3*pi)"},
    ),
    "two-hinged arch, own weight": (HINGED_ARCH + "Loads|member,wy|AC,-w|CB,-w", {"reaction,A,,,x": "w*R/2"}),
    "two-hinged arch, warmed": (
        HINGED_ARCH + "Loads|member,dT|AC,t|CB,t",
        {"reaction,A,,,x": "4*EI*alpha*t/(pi*R^2)"},
    ),
    "two-hinged arch, load at a node at any angle": (
        "Nodes|node,x,y|A,0,0|C,R-R*cos(theta),R*sin(theta)|B,2*R,0\n"
        "Members|member,from,to,EI,sweep [rad]|1,A,C,EI,-theta|2,C,B,EI,theta-pi\n"
        "Supports|node,type|A,pin|B,pin\nLoads|node,Fy|C,-P",
        {"reaction,A,,,x": "P*sin(theta)^2/pi"},
    ),
    "curved cantilever of any angle": (
        "Nodes|node,x,y|A,R,0|B,R*cos(theta),R*sin(theta)\n"
        "Members|member,from,to,EI,sweep [rad]|1,A,B,EI,theta\n"
        "Supports|node,type|A,fixed\nLoads|node,Fy|B,P",
        {"deflection,B,,,y": "P*R^3*(theta*cos(theta)^2+theta/2-3*sin(2*theta)/4)/EI"},
    ),
    "a power law, and a point inside its bar": (
        "Nodes|node,x|A,0|B,L\nMembers|member,from,to,type,law|1,A,B,bar,(F/k)^b\n"
        "Supports|node,type|A,pin\nLoads|node,Fx|B,P",
        {"energy,,,,": "b*P*(P/k)^b/(b+1)", "deflection,,1,L/4,x": "(P/k)^b/4"},
    ),
    "neglected stiffnesses keep their ratio": (
        "Nodes|node,x|A,0|C,L|B,2*L\nMembers|member,from,to,EI,EA,neglect|1,A,C,EI,3*EA,axial|2,C,B,EI,EA,axial\n"
        "Supports|node,type|A,fixed|B,fixed\nLoads|node,Fx|C,P",
        {"reaction,A,,,x": "-3*P/4"},
    ),
    "wind on a whole arch": (
        "Nodes|node,x,y|A,-R,0|B,R,0\nMembers|member,from,to,EI,sweep|AB,A,B,EI,-180\n"
        "Supports|node,type|A,pin|B,roller\nLoads|member,wx,axes|AB,w,projected",
        {"reaction,A,,,x": "-2*w*R", "reaction,B,,,y": "w*R/2"},
    ),
    "fixed arch, crown load": (
        ARCH + "Supports|node,type|A,fixed|B,fixed\nLoads|node,Fy|C,-P",
        {"reaction,A,,,x": "P*(4-pi)/(pi^2-8)"},
    ),
    "proving ring": (
        RING.format("") + "Loads|node,Fy|N,P",
        {
            "deflection,N,,,y": "(pi/4-2/pi)*P*R^3/EI",
            "M,,1,0,": "P*R/pi",
            "deflection,E,,,left": "(2/pi-1/2)*P*R^3/(2*EI)",
        },
    ),
    "ring under pressure": (
        RING.format("EA") + "Loads|member,wy,axes|1,-w,local|2,-w,local|3,-w,local|4,-w,local",
        {"N,,2,R/3,": "w*R", "deflection,E,,,x": "w*R^2/EA"},
    ),
    "tapered flat bar": (
        "Nodes|node,x|A,0|B,L\nMembers|member,from,to,E,A|AB,A,B,E,t*(a+xi*(b-a))\nSupports|node,type|A,pin\nLoads|node,Fx|B,P",
        {"deflection,B,,,x": "P*L*log(b/a)/(E*t*(b-a))"},
    ),
    "cantilever of doubling depth": (
        "Nodes|node,x|A,0|B,L\nMembers|member,from,to,EI|AB,A,B,EI*(1+xi)^3\nSupports|node,type|B,fixed\nLoads|node,Fy|A,-P",
        {"deflection,A,,,down": "P*L^3*(log(2)-5/8)/EI"},
    ),
    # By hand: M = P R (cos φ - cos 45°), with m = R (cos φ - cos 45°) down and R (sin φ - sin 45°) across.
    "eighth of a circle": (
        "Nodes|node,x,y|A,R,0|B,R/sqrt(2),R/sqrt(2)\nMembers|member,from,to,EI,sweep|AB,A,B,EI,45\n"
        "Supports|node,type|A,fixed\nLoads|node,Fy|B,-P",
        {"deflection,B,,,down": "P*R^3*(pi-3)/(4*EI)", "deflection,B,,,x": "P*R^3*(pi+2-4*sqrt(2))/(8*EI)"},
    ),
    # H = P (sin²α/2 - cos α (α sin α + cos α - 1)) / (α - 3 sin α cos α + 2 α cos²α), at α = 45°.
    "two-hinged arch of a quarter circle": (
        "Nodes|node,x,y|A,-R/sqrt(2),R/sqrt(2)|C,0,R|B,R/sqrt(2),R/sqrt(2)\n"
        "Members|member,from,to,EI,sweep|AC,A,C,EI,-45|CB,C,B,EI,-45\n"
        "Supports|node,type|A,pin|B,pin\nLoads|node,Fy|C,-P",
        {"reaction,A,,,x": "P*(4*sqrt(2)-pi-2)/(4*(pi-3))"},
    ),
    "simply supported arc of any sweep, loaded on plan": (
        "Nodes|node,x|A,0|B,L\nMembers|member,from,to,EI,sweep [rad]|AB,A,B,EI,-theta\n"
        "Supports|node,type|A,pin|B,roller\nLoads|member,wy,axes|AB,-w,projected",
        {"reaction,A,,,y": "w*L/2"},
    ),
    # By least work about the elastic centre, which lies R sin(θ)/θ from the circle's.
    "fixed arch of any angle": (
        "Nodes|node,x,y|A,-R*sin(theta),R*cos(theta)|C,0,R|B,R*sin(theta),R*cos(theta)\n"
        "Members|member,from,to,EI,sweep [rad]|AC,A,C,EI,-theta|CB,C,B,EI,-theta\n"
        "Supports|node,type|A,fixed|B,fixed\nLoads|node,Fy|C,-P",
        {
            "reaction,A,,,x": "P*sin(theta)*(2-2*cos(theta)-theta*sin(theta))"
            "/(2*(theta^2+theta*sin(theta)*cos(theta)-2*sin(theta)^2))"
        },
    ),
    "leaf spring, tapering to a point": (
        CANTILEVER.replace("B,EI", "B,EI*(1-xi)") + "Loads|node,Fy|B,-P",
        {"deflection,B,,,down": "P*L^3/(2*EI)", "slope,,AB,L,cw": "P*L^2/EI"},
    ),
    "cantilever of parabolic depth": (
        CANTILEVER.replace("B,EI", "B,EI*(1-xi)^(3/2)") + "Loads|node,Fy|B,-P",
        {"deflection,B,,,down": "2*P*L^3/(3*EI)"},
    ),
    "hanging bar under its weight": (
        "Nodes|node,x,y|A,0,L|B,0,0\nMembers|member,from,to,E,A,density|AB,A,B,E,A,rho\n"
        "Supports|node,type|A,pin\nLoads|self weight|1",
        {"deflection,B,,,down": "rho*L^2/(2*E)", "energy,,,,": "rho^2*A*L^3/(6*E)"},
    ),
    "three bars at any angle": (
        "Nodes|node,x,y|A,-h*tan(theta),h|B,0,h|C,h*tan(theta),h|D,0,0\n"
        "Members|member,from,to,EA|AD,A,D,EA|BD,B,D,EA|CD,C,D,EA\nSupports|node,type|A,pin|B,pin|C,pin\nLoads|node,Fy|D,-P",
        {"N,,BD,,": "P/(1+2*cos(theta)^3)"},
    ),
    "three bars of any proportions": (
        "Nodes|node,x,y|A,-a,h|B,0,h|C,a,h|D,0,0\n"
        "Members|member,from,to,EA|AD,A,D,EA|BD,B,D,EA|CD,C,D,EA\nSupports|node,type|A,pin|B,pin|C,pin\nLoads|node,Fy|D,-P",
        {"N,,BD,,": "P/(1+2*h^3/(a^2+h^2)^(3/2))"},
    ),
    "fixed portal, sway": (
        "Nodes|node,x,y|A,0,0|B,0,h|C,L,h|D,L,0\nMembers|member,from,to,EI|AB,A,B,EI|BC,B,C,EI|CD,C,D,EI\n"
        "Supports|node,type|A,fixed|D,fixed\nLoads|node,Fx|B,P",
        {"reaction,A,,,rz": "P*h*(3*h+L)/(2*(6*h+L))", "deflection,B,,,x": "P*h^3*(3*h+2*L)/(12*EI*(6*h+L))"},
    ),
    "springs in line on a slope": (
        "Nodes|node,x,y|A,0,0|B,3,4|C,6,8\nMembers|member,from,to,k|1,A,B,k|2,B,C,k\n"
        "Supports|node,type|A,pin\nLoads|node,Fx,Fy|C,3*P,4*P",
        {"deflection,C,,,y": "8*P/k", "N,,1,,": "5*P"},
    ),
    "shaft on a slope": (
        "Nodes|node,x,y|A,0,0|B,3*a,4*a\nMembers|member,from,to,GJ|1,A,B,GJ\nSupports|node,type|A,fixed\nLoads|member,torque|1,t",
        {"twist,B,,,rx": "15*t*a^2/(2*GJ)", "T,,1,0,": "5*a*t"},
    ),
    "settling spring": (
        SPAN + "Supports|node,type,ky|A,fixed,|B,,k\nLoads|node,dy|B,-d",
        {"reaction,B,,,y": "-d/(1/k+L^3/(3*EI))"},
    ),
    "nonlinear truss in compression": (
        "Nodes|node,x,y|A,0,0|B,4,3|C,8,0\nMembers|member,from,to,type,law|1,A,B,bar,(F/k)^3|2,B,C,bar,(F/k)^3\n"
        "Supports|node,type|A,pin|C,pin\nLoads|node,Fy|B,-P",
        {"deflection,B,,,down": "5/3*(5*P/(6*k))^3", "complementary energy,,,,": "(5*P/6)^4/(2*k^3)"},
    ),
}


def worksheet(name):
    text, expected = PROBLEMS[name]
    find = "|".join(f"q{k},{question}" for k, question in enumerate(expected))
    return rows_of(f"{text}\nFind|name,quantity,node,member,at,direction|{find}"), [
        *map(exact, expected.values())
    ]


@pytest.mark.sweep
@pytest.mark.parametrize("name", PROBLEMS)
def test_closed_form(name):
    rows, expected = worksheet(name)
    for found, book in zip(castig_xl.solve(rows).answers.values(), expected, strict=True):
        assert at_values(found, VALUES) == pytest.approx(at_values(book, VALUES), rel=1e-12)
        assert not found.atoms(sympy.Float)
        assert sympy.count_ops(found) <= 1.5 * sympy.count_ops(book) + 3, found


@pytest.mark.sweep
@pytest.mark.parametrize("name", PROBLEMS)
def test_numbers(name):
    rows, expected = worksheet(name)
    found = list(castig_xl.solve(rows, VALUES).answers.values())
    assert found == pytest.approx([at_values(book, VALUES) for book in expected], rel=1e-10)


def test_logarithms_are_of_ratios_even_when_squared():
    rows = rows_of(
        "Nodes|node,x|A,0|B,L\nMembers|member,from,to,EI|AB,A,B,E*(a+(b-a)*xi)^3\n"
        "Supports|node,type|A,fixed|B,fixed\nLoads|member,wy|AB,-w"
    )
    found = castig_xl.solve(rows).reaction("A", "rz")
    assert {str(log) for log in found.atoms(sympy.log)} == {"log(b/a)"}
    assert at_values(found, VALUES) == pytest.approx(
        castig_xl.solve(rows, VALUES).reaction("A", "rz"), rel=1e-9
    )
