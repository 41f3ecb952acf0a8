"""Small exercises with fixed numbers, whose working the tests do by hand."""

from castig_xl.exercises import answer_key, load_exercise, mark, variant

# AC: 5 m, N = 50 kN, n = 5/3. BC: 4 m, N = -40 kN, n = -4/3. EA = 100,000 kN.
BRACKET = """Nodes
node,x [m],y [m]
A,0,3
B,0,0
C,4,0

Members
member,from,to,E [GPa],A [mm^2]
AC,A,C,200,500
BC,B,C,200,500

Supports
node,type
A,pin
B,pin

Loads
node,Fy [kN]
C,-30

Find
name,quantity,node,direction
v,deflection,C,down
"""
# RA = 20 kN, RB = 10 kN. M = 20x, then 60 - 10x; m = M/30.
BEAM = """Nodes
node,x [m]
A,0
B,6

Members
member,from,to,EI [kN*m^2]
AB,A,B,10000

Supports
node,type
A,pin
B,roller

Loads
member,at [m],Fy [kN]
AB,2,-30

Find
name,quantity,member,at [m],direction
v,deflection,AB,2,down
"""
CANTILEVER = """Nodes
node,x
A,0
B,L

Members
member,from,to,EI
AB,A,B,EI

Supports
node,type
B,fixed

Loads
member,wy
AB,-w

Find
name,quantity,node,direction
v,deflection,A,down
"""
PROPPED = CANTILEVER.replace("B,fixed", "A,roller\nB,fixed").replace(
    "v,deflection,A,down", "RB,reaction,B,up"
)


def source(tables, *settings):
    return "\n".join(["Exercise", "prompt,Find it.", *settings, "", tables]).encode()


def ranged(row, tables=None, header="symbol,unit,min,max,step,choices"):
    return f"Parameters\n{header}\n{row}\n\n{tables or BRACKET.replace('C,-30', 'C,-P')}"


def written(tables, *settings):
    return load_exercise(source(tables, *settings), "own.csv")


def drawn(tables, *settings):
    return variant(written(tables, *settings), 1)


def marked(variant, changes):
    """The key with some entries changed, as the marked steps by id."""
    marking = mark(
        variant, answer_key(variant, changes) | {name: str(text) for name, text in changes.items()}
    )
    return {step.id: step for step in marking.steps}


def not_right(steps):
    return {name: step.mistake or step.verdict for name, step in steps.items() if step.verdict != "right"}
