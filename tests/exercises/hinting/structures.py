"""Structures for which the choice of free body takes some thought."""

from tests.exercises.samples import drawn


def structure(nodes, members, supports, loads, find, *settings):
    """Each table is its header and rows, parted by spaces. A + is a space within a cell."""
    tables = {"Nodes": nodes, "Members": members, "Supports": supports, "Loads": loads, "Find": find}
    text = "\n\n".join("\n".join([title, *rows.split()]) for title, rows in tables.items())
    return drawn(text.replace("+", " "), *settings)


def bars(names):
    return "member,from,to,type,EA " + " ".join(f"{a}{b},{a},{b},bar,1e6" for a, b in names.split())


def sag(node):
    return f"name,quantity,node,direction v,deflection,{node},down"


def suspended_span():
    """Built in at A, hinged at B, and on a roller at C."""
    members = "member,from,to,EI,hinge AB,A,B,9e4,to BC,B,C,9e4,"
    supports, loads = "node,type A,fixed C,roller", "member,at,Fy BC,1,-12"
    return structure("node,x A,0 B,3 C,7", members, supports, loads, sag("B"))


def three_hinged_frame():
    """Its feet are at different levels, so no one equation gives a reaction."""
    members = "member,from,to,EI,hinge AB,A,B,9e4, BC,B,C,9e4,to CD,C,D,9e4, DE,D,E,9e4,"
    nodes = "node,x,y A,0,0 B,0,5 C,3,5 D,7,5 E,7,2"
    return structure(nodes, members, "node,type A,pin E,pin", "node,Fx B,8", sag("C"))


def tied_beam():
    members = "member,from,to,type,EI,EA AB,A,B,beam,9e4, BC,B,C,beam,9e4, BD,B,D,bar,,1e6"
    nodes = "node,x,y A,0,0 B,4,0 C,6,0 D,0,3"
    return structure(nodes, members, "node,type A,pin D,pin", "node,Fy C,-9", sag("C"))


def compound_truss():
    """Two triangles joined by three bars. Three bars meet at every joint."""
    nodes = "node,x,y A,0,0 B,2,1 C,1,4 D,9,0 E,6,2 F,8,4"
    members = bars("AB BC AC DE EF DF AD BE CF")
    return structure(nodes, members, "node,type A,pin D,roller", "node,Fy C,-9", sag("C"))


def inclined_roller():
    supports = "node,type,angle A,pin, B,roller,30"
    find = "name,quantity,node,direction t,rotation,A,cw"
    return structure("node,x A,0 B,6", "member,from,to,EI AB,A,B,9e4", supports, "member,wy AB,-2", find)


def part_loaded_beam():
    loads = "member,at,start,end,Fy,wy AB,,1,3,,-2 AB,5,,,-7,"
    find = "name,quantity,node,direction t,rotation,A,cw"
    return structure(
        "node,x A,0 B,8", "member,from,to,EI AB,A,B,9e4", "node,type A,pin B,roller", loads, find
    )


def closed_frame(*settings):
    members = "member,from,to,EI AB,A,B,9e4 BC,B,C,9e4 CD,C,D,9e4 DA,D,A,9e4"
    nodes, find = "node,x,y A,0,0 B,0,3 C,5,3 D,5,0", "name,quantity,node,direction u,deflection,B,right"
    return structure(nodes, members, "node,type A,pin D,roller", "node,Fx B,8", find, *settings)


def tripod():
    nodes, supports = "node,x,y,z A,3,0,0 B,-2,0,2 C,-1,0,-3 D,0,4,0", "node,type A,pin B,pin C,pin"
    return structure(nodes, bars("AD BD CD"), supports, "node,Fx,Fy D,2,-9", sag("D"))


def space_frame():
    members = "member,from,to,type,EI,EIy,GJ AB,A,B,beam,9e4,9e4,7e4 BC,B,C,beam,9e4,9e4,7e4"
    nodes, supports = "node,x,y,z A,0,0,0 B,3,0,0 C,3,0,2", "node,type A,fixed C,roller"
    return structure(nodes, members, supports, "node,Fy,Fz B,-9,2", sag("B"))


def settling_beam():
    members, supports = "member,from,to,EI AB,A,B,9e4 BC,B,C,9e4", "node,type A,pin B,roller"
    return structure("node,x A,0 B,5 C,7", members, supports, "node,Fy,dy C,-9, B,,-0.001", sag("C"))


def heavy_truss():
    members = "member,from,to,type,E,A,density AC,A,C,bar,2e8,0.01,78 BC,B,C,bar,2e8,0.01,78"
    nodes, loads = "node,x,y A,0,3 B,0,0 C,4,0", "node,Fy,self+weight C,-9, ,,1"
    return structure(nodes, members, "node,type A,pin B,pin", loads, sag("C"))


EVERY = (
    suspended_span,
    three_hinged_frame,
    tied_beam,
    compound_truss,
    inclined_roller,
    part_loaded_beam,
    closed_frame,
    tripod,
    space_frame,
    settling_beam,
    heavy_truss,
)
