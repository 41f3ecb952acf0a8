"""A result does not jump when a node moves by a millionth of the span."""

import copy
import random

import numpy as np
import pytest

import castig_xl
from castig_xl.errors import MechanismError
from castig_xl.mechanics.member.geometry import cross
from castig_xl.model.model import Question
from castig_xl.office.influence import influence_line
from tests.worksheets import at_values, exact, flat_frame, random_frame, rows_of, tables_to_rows

# The nodes of each structure, and then its other tables.
STRUCTURES = {
    "beam between pins": (
        "A 0 0 0, B 4 0 0, C 10 0 0",
        "Members|from,to,EI|A,B,900|C,B,900\nSupports|node,type|A,pin|C,pin\nLoads|node,Fx,Fy|B,3,-5",
    ),
    "sloping beam between walls": (
        "A 0 0 0, B 2 1.5 0, C 6 4.5 0, D 8 6 0",
        "Members|from,to,EI|A,B,900|C,B,900|C,D,900\nSupports|node,type|A,fixed|D,fixed\nLoads|node,Fy|B,-5",
    ),
    "beam between pins, with a post": (
        "A 0 0 0, B 4 0 0, C 10 0 0, D 4 3 0",
        "Members|from,to,EI|A,B,900|B,C,900|B,D,500\nSupports|node,type|A,pin|C,pin\nLoads|node,Fx,Fy|D,3,-5",
    ),
    "column under a roller, with an arm": (
        "A 0 0 0, B 0 6 0, C 3 6 0",
        "Members|from,to,EI|A,B,900|B,C,900\nSupports|node,type|A,fixed|B,roller\nLoads|node,Fx,Fy|C,3,-5",
    ),
    "load at the end of a member": (
        "A 0 0 0, B 4 0 0, C 10 0 0",
        "Members|from,to,EI|A,B,900|B,C,900\nSupports|node,type|A,fixed\nLoads|member,wy,end|A-B,-2,4",
    ),
    "line of bars": (
        "A 0 0 0, B 4 0 0, C 10 0 0",
        "Members|from,to,EA|A,B,900|B,C,500\nSupports|node,type|A,pin|C,pin\nLoads|node,Fx|B,3",
    ),
    "sloping line of bars": (
        "A 0 0 0, B 4 3 0, C 8 6 0",
        "Members|from,to,EA|A,B,900|B,C,500\nSupports|node,type|A,pin\nLoads|node,Fx,Fy|C,4,3",
    ),
    "plane truss": (
        "A 0 0 0, B 4 3 0, C 10 0 0",
        "Members|from,to,EA|A,B,900|B,C,500|A,C,700\nSupports|node,type|A,pin|C,roller\nLoads|node,Fy|B,-5",
    ),
    "truss in a skew plane": (
        "A 0 0 0, B 4 3 3, C 8 0 6, D 4 -2 3",
        "Members|from,to,EA|A,B,900|B,C,500|A,D,700|D,C,700|B,D,300\nSupports|node,type|A,pin|C,pin\n"
        "Loads|node,Fy|B,-5",
    ),
    "shaft": (
        "A 0 0 0, B 4 0 0, C 10 0 0",
        "Members|from,to,GJ|A,B,900|B,C,500\nSupports|node,type|A,fixed\nLoads|node,Mx|C,3\n"
        "Find|name,quantity,node|twist,twist,C",
    ),
    "torque through a hinge": (
        "A 0 0 0, B 4 0 0, C 10 0 0, D 4 3 2",
        "Members|from,to,EA,EI,GJ,hinge|A,B,1e4,900,700,to|B,C,1e4,900,700,from|B,D,1e4\n"
        "Supports|node,type|A,fixed|C,fixed|D,pin\nLoads|member,torque,wy|A-B,3,-1",
    ),
    "space portal with oblong columns": (
        "A 0 0 0, B 0 4 0, C 6 4 0, D 6 4 5, E 6 0 5",
        "Members|from,to,EA,EIz,EIy,GJ,roll|A,B,1e5,9000,1000,800|C,B,1e5,9000,1000,800|"
        "C,D,1e5,9000,1000,800|D,E,1e5,9000,1000,800,30\nSupports|node,type|A,fixed|E,fixed\n"
        "Loads|member,wy,wz,axes|A-B,2,1,local|D-E,1,3,local",
    ),
}
COLUMN = """Nodes|node,x,y,z|A,0,0,0|B,{x},{y},{z}|C,0,0,2
Members|member,from,to,EIz,EIy,GJ|AB,A,B,9000,1000,800|AC,A,C,9000,1000,800
Supports|node,type|A,fixed
Loads|node,Fx|B,{load}"""


def results(rows):
    """Rotations and moments are about as large as movements and forces in these structures."""
    response = castig_xl.solve(rows).solution.response()
    return response.displacements, response.reactions, response.end_forces


def assert_no_jump(tables, others, moves):
    expected = results(tables_to_rows(tables) + others)
    span = max(np.ptp([node.get(axis, 0) for node in tables["Nodes"]]) for axis in "xyz")
    for node, direction in moves:
        moved = copy.deepcopy(tables)
        for axis, share in zip("xyz", direction / np.linalg.norm(direction), strict=True):
            moved["Nodes"][node][axis] = float(moved["Nodes"][node].get(axis, 0) + 1e-6 * span * share)
        for after, before in zip(results(tables_to_rows(moved) + others), expected, strict=True):
            assert after == pytest.approx(before, abs=3e-4 * np.abs(before).max()), (node, direction)


@pytest.mark.sweep
@pytest.mark.parametrize("name", STRUCTURES)
def test_structures_that_lie_along_lines_and_planes(name):
    points, others = STRUCTURES[name]
    cells = (point.split() for point in points.split(", "))
    nodes = [{"node": node, "x": float(x), "y": float(y), "z": float(z)} for node, x, y, z in cells]
    directions = np.vstack([np.eye(3), -np.eye(3), np.random.default_rng(0).standard_normal(3)])
    moves = [(node, direction) for node in range(len(nodes)) for direction in directions]
    assert_no_jump({"Nodes": nodes}, rows_of(others), moves)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(9))
def test_random_frames(seed):
    tables = random_frame(seed, space=seed % 3 == 1, extras=True) if seed % 3 else flat_frame(seed)
    if not seed % 3:
        tables["Loads"].append({"case": "live", "node": "post", "Fz": 3})
    draw = random.Random(seed)
    moves = [(node, np.array([draw.gauss(0, 1) for _ in "xyz"])) for node in range(len(tables["Nodes"]))]
    assert_no_jump(tables, [], moves)


@pytest.mark.parametrize("y", [3, -3])
@pytest.mark.parametrize(("x", "z"), [(0, 0.003), (0, -0.001), (-0.002, 0), (0.001, 0.002)])
def test_a_column_within_one_in_a_thousand_bends_as_a_vertical_one(x, y, z):
    column = castig_xl.solve(rows_of(COLUMN.format(x=x, y=y, z=z, load=10)))
    assert column.deflection("B", "x") == pytest.approx(10 * 27 / (3 * 9000), rel=2e-5)
    assert column.force("AB", "M", 0) == pytest.approx(-10 * y, rel=1e-5)
    frame = column.solution.structure.geometry.frames(np.array([0]))[0]
    assert frame @ frame.T == pytest.approx(np.eye(3), abs=1e-15)
    assert cross(frame[0], frame[1]) == pytest.approx(frame[2], abs=1e-15)


def test_a_member_that_leans_further_is_level_in_z():
    column = castig_xl.solve(rows_of(COLUMN.format(x=0, y=3, z=0.004, load=10)))
    assert column.deflection("B", "x") == pytest.approx(10 * 27 / (3 * 1000), rel=1e-5)


@pytest.mark.parametrize(
    ("y", "z", "stiffness"), [(3, 0.002, 9000), ("h", "h/2000", 9000), (3000, "a", 1000)]
)
def test_a_leaning_column_in_closed_form(y, z, stiffness):
    sway = castig_xl.solve(rows_of(COLUMN.format(x=0, y=y, z=z, load="P"))).deflection("B", "x")
    values = {"P": 1, "h": 3, "a": 4000}
    assert at_values(sway, values) == pytest.approx(
        at_values(exact(f"(({y})**2 + ({z})**2)**(3/2)"), values) / (3 * stiffness)
    )


@pytest.mark.parametrize(("y", "z"), [(0, 1e-6), (1e-6, 0)])
def test_closed_forms_are_put_in_line_too(y, z):
    beam = f"Nodes|node,x,y,z|A,0,0,0|B,2,{y},{z}|C,4,0,0\nMembers|from,to,EI|A,B,EI|B,C,EI\n"
    solved = castig_xl.solve(rows_of(beam + "Supports|node,type|A,pin|C,pin\nLoads|node,Fy|B,-P"))
    assert solved.deflection("B", "down") == exact("P*4**3/(48*EI)")


def test_a_sloping_beam_with_rounded_coordinates_does_not_lock():
    beam = "Nodes|node,x,y|A,0,0|B,1,0.33333|C,3,1\nMembers|from,to,EI|A,B,1e4|B,C,1e4\n"
    solved = castig_xl.solve(rows_of(beam + "Supports|node,type|A,pin|C,pin\nLoads|node,Fy|B,-1"))
    # Pa²b²/3EIL, where the load across the beam and the sag each take a factor cos = 3/√10.
    assert solved.deflection("B", "down") == pytest.approx(0.9 * 4 / 81 * 10**1.5 / 3e4, rel=1e-5)
    (warning,) = solved.warnings
    assert "from A to C are almost in line, and are taken as straight" in warning


def test_a_small_feature_stays():
    """A bracket of 0.5 mm on a beam of 100 m."""
    beam = "Nodes|node,x,y|A,0,0|B,100,0|C,100,0.0005\nMembers|from,to,EI|A,B,1e9|B,C,1e9\n"
    solved = castig_xl.solve(rows_of(beam + "Supports|node,type|A,fixed\nLoads|node,Fx|C,2000"))
    assert solved.reaction("A", "rz") == pytest.approx(1)


def test_nodes_stay_where_results_follow_them_smoothly():
    rafter = "Nodes|node,x,y|A,0,0|B,2.59808,1.5|C,5.19615,3\nMembers|from,to,EI|A,B,900|B,C,900\n"
    solved = castig_xl.solve(rows_of(rafter + "Supports|node,type|A,pin|C,roller\nLoads|node,Fy|B,-1"))
    assert solved.reaction("C", "up") == pytest.approx(2.59808 / 5.19615, rel=1e-12)


@pytest.mark.parametrize("far", ["8,0", "8,6"])
def test_bars_all_but_in_line_take_no_load_across_it(far):
    x, y = (float(part) / 2 for part in far.split(","))
    bars = f"Nodes|node,x,y|A,0,0|B,{x},{y + 8e-6}|C,{far}\nMembers|from,to,EA|A,B,900|B,C,900\n"
    with pytest.raises(MechanismError):
        castig_xl.solve(rows_of(bars + "Supports|node,type|A,pin|C,pin\nLoads|node,Fy|B,-1")).to_json()


def test_a_load_travels_along_a_chord_that_is_all_but_level():
    truss = """Nodes|node,x,y|A,0,0|B,4,8e-6|C,8,0|D,4,3
    Members|from,to,EA|A,B,1|B,C,1|A,D,1|D,C,1|B,D,1
    Supports|node,type|A,pin|C,roller"""
    line = influence_line(castig_xl.solve(rows_of(truss)).solution, Question("", "N", member=4)).ordinates
    assert (set(line.member.tolist()), line.values.max()) == ({0, 1}, pytest.approx(1, rel=1e-4))
