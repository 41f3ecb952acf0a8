"""The buckling factor is bounded from above, and closely."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

import castig_xl
from tests.worksheets import random_frame, rows_of, tables_to_rows

PI2 = math.pi**2
PROPPED = brentq(lambda x: math.tan(x) - x, 4, 4.6) ** 2


def solved(tables):
    return castig_xl.solve(rows_of(tables) if isinstance(tables, str) else tables_to_rows(tables))


def factor(tables):
    return solved(tables).solution.buckling().factor


def told(tables):
    return [warning for warning in solved(tables).warnings if "buckling" in warning]


def assert_bounds(found, true, within=0.002):
    assert true * (1 - 1e-6) <= found <= true * (1 + within)


def column(foot="fixed", head=None, pieces=1, load=1.0, **properties):
    """Of unit height and EI."""
    return {
        "Nodes": [{"node": f"N{k}", "x": 0, "y": k / pieces} for k in range(pieces + 1)],
        "Members": [
            {"member": f"M{k}", "from": f"N{k}", "to": f"N{k + 1}", "EI": 1} | properties
            for k in range(pieces)
        ],
        "Supports": [{"node": "N0", "type": foot}, *([{"node": f"N{pieces}", "type": head}] if head else [])],
        "Loads": [{"node": f"N{pieces}", "Fy": -load}],
    }


@pytest.mark.parametrize("pieces", [1, 2, 40])
@pytest.mark.parametrize("area", [{}, {"EA": 1e4}])
@pytest.mark.parametrize(
    ("foot", "head", "euler"),
    [("fixed", None, PI2 / 4), ("pin", "x", PI2), ("fixed", "x", PROPPED), ("fixed", "x rz", 4 * PI2)],
)
def test_eulers_four_columns(foot, head, euler, area, pieces):
    assert_bounds(factor(column(foot, head, pieces, **area)), euler)


@pytest.mark.parametrize("pieces", [1, 7])
def test_greenhills_column_under_its_own_weight(pieces):
    tables = column(pieces=pieces)
    tables["Loads"] = [{"member": f"M{k}", "wy": -1} for k in range(pieces)]
    assert_bounds(factor(tables), 7.837347)


def test_a_load_part_way_up_buckles_the_length_below_it():
    tables = column() | {"Loads": [{"member": "M0", "at": 0.6, "Fy": -1}]}
    assert_bounds(factor(tables), PI2 / 4 / 0.6**2, within=0.01)


def test_a_load_in_xi_is_integrated():
    # Timoshenko and Gere's mast, whose load grows linearly from its top: q L³/2EI = 16.1.
    tables = column() | {"Loads": [{"member": "M0", "wy": "-2*(1-xi)"}]}
    assert factor(tables) == pytest.approx(16.1, rel=1e-3)


@pytest.mark.parametrize(
    ("feet", "equation", "bracket"),
    [("pin", lambda x: x * math.tan(x) - 6, (1, 1.5)), ("fixed", lambda x: x / math.tan(x) + 6, (2, 3))],
)
def test_a_square_portal_sways(feet, equation, bracket):
    portal = f"""Nodes|node,x,y|A,0,0|B,0,1|C,1,1|D,1,0
        Members|from,to,EI|A,B,1|B,C,1|D,C,1
        Supports|node,type|A,{feet}|D,{feet}
        Loads|node,Fy|B,-1|C,-1"""
    assert_bounds(factor(portal), brentq(equation, *bracket) ** 2)


def test_shear_lowers_it_as_engesser_found():
    tables = column("pin", "x", GA=20, **{"shear factor": 1})
    assert_bounds(factor(tables), 1 / (1 / PI2 + 1 / 20))


def test_a_taper():
    # EI = x⁴ between pins at x = 1 and x = 2 buckles as x sin(k/x), at π² a² b² / L².
    assert_bounds(factor(column("pin", "x", EI="(1+xi)^4")), 4 * PI2)


def test_a_taper_too_steep_to_sample_raises_no_false_alarm():
    assert factor(column("pin", "x", EI="(1+300*xi)^4")) >= 301**2 * PI2


@pytest.mark.parametrize("way", [1, -1])
def test_a_taper_in_space_buckles_alike_whichever_way_it_is_drawn(way):
    strut = f"""Nodes|node,x|A,0|B,{way}
        Members|from,to,EIz,EIy,GJ|A,B,100,(1+xi)^4,1
        Supports|node,type|A,x y z rx|B,y z
        Loads|node,Fx,Fz|B,{-way},1"""
    assert_bounds(factor(strut), 4 * PI2)
    clamped = strut.replace("x y z rx", "fixed").replace("(1+xi)^4", "1+1e-9*xi")
    assert_bounds(factor(clamped), PROPPED)


def test_a_rigid_post_on_a_spring():
    tables = column(EI="rigid") | {"Supports": [{"node": "N0", "type": "pin", "krz": 3}]}
    assert_bounds(factor(tables), 3)


def test_what_is_rigid_and_held_cannot_buckle():
    assert not told(column(EI="rigid", load=1e9, pieces=3))


def test_a_strut_on_an_inclined_roller():
    strut = """Nodes|node,x,y|A,0,0|B,0.6,0.8
        Members|from,to,EI|A,B,1
        Supports|node,type,angle [rad]|A,fixed,|B,y,atan(4/3)
        Loads|node,Fx,Fy|B,-0.6,-0.8"""
    assert_bounds(factor(strut), PROPPED)


def test_in_space_the_weak_axis_counts():
    tables = column(EI=None, EIz=5, EIy=1, GJ=1)
    tables["Loads"][0]["Fz"] = 1e-3
    assert_bounds(factor(tables), PI2 / 4)


def test_a_bar_counts_only_if_it_has_an_inertia():
    bar = {"type": "bar", "EI": None, "E": 100, "A": 1}
    assert_bounds(factor(column("pin", "x", I=0.01, **bar)), PI2, within=1e-9)
    assert factor(column("pin", "x", **bar)) == math.inf


def test_a_bar_beside_a_nonlinear_spring_has_its_own_euler_load():
    chain = """Nodes|node,x|A,0|B,1|C,2
        Members|from,to,type,EA,EI,law|A,B,bar,100,1,|B,C,spring,,,F^3/1000
        Supports|node,type|A,pin
        Loads|node,Fx|C,-2"""
    assert_bounds(factor(chain), PI2 / 2, within=1e-9)


def test_a_hanger_in_tension_steadies_the_column_that_it_is_tied_to():
    def frame(pull):
        return f"""Nodes|node,x,y|A,0,0|B,0,1|C,1,1|D,1,0
            Members|from,to,EI,EA|A,B,1,|B,C,,1e9|D,C,,1e9
            Supports|node,type|A,fixed|D,pin
            Loads|node,Fy|B,-1|C,{pull}"""

    # With a leaning column under n times the load, tan(kL)/kL = (1 + n)/n.
    assert_bounds(factor(frame(-1)), brentq(lambda x: math.tan(x) / x - 2, 1, 1.5) ** 2)
    assert_bounds(factor(frame(1)), PI2)


def test_tension_alone_never_buckles():
    assert factor(column(load=-1e6)) == math.inf


@pytest.mark.parametrize("pieces", [1, 2])
def test_a_pinned_semicircle_under_dead_radial_load(pieces):
    # The load keeps its direction, so q R³/EI is 3.27 where a fluid's pressure gives 3.
    names = "ACB" if pieces == 2 else "AB"
    points = {"A": (-1, 0), "C": (0, 1), "B": (1, 0)}
    arch = {
        "Nodes": [{"node": name, "x": points[name][0], "y": points[name][1]} for name in names],
        "Members": [
            {"member": a, "from": a, "to": b, "EI": 1, "sweep": -180 / pieces} for a, b in pairwise(names)
        ],
        "Supports": [{"node": name, "type": "pin"} for name in "AB"],
        "Loads": [{"member": name, "wy": -1, "axes": "local"} for name in names[:-1]],
    }
    assert factor(arch) == pytest.approx(3.27, rel=1e-3)


@pytest.mark.parametrize("first_angle", [-2.5, 0.5], ids=["towards x", "towards -x"])
def test_an_arc_in_space_agrees_with_a_polygon(first_angle):
    def bow(pieces, sweep):
        angles = first_angle + np.linspace(0, 2, pieces + 1)
        member = {"EIz": 9, "EIy": 1, "GJ": 0.7, "EA": 1e4, "sweep [rad]": sweep}
        return {
            "Nodes": [{"node": f"N{k}", "x": math.cos(a), "y": math.sin(a)} for k, a in enumerate(angles)],
            "Members": [{"from": f"N{k}", "to": f"N{k + 1}"} | member for k in range(pieces)],
            "Supports": [{"node": "N0", "type": "fixed"}],
            "Loads": [{"node": f"N{pieces}", "Fx": math.copysign(1, first_angle), "Fy": -1, "Fz": 0.01}],
        }

    assert factor(bow(1, 2)) == pytest.approx(factor(bow(100, None)), rel=1e-3)
    assert factor(bow(2, 1)) == pytest.approx(factor(bow(1, 2)), rel=1e-5)


def by_finite_elements(tables, axial, pieces=16):
    """The factor of a plane frame with rigid joints, fixed at its first node, by cubic elements."""
    points = {row["node"]: np.array([row["x"], row["y"]]) for row in tables["Nodes"]}
    number = {name: k for k, name in enumerate(points)}
    size = 3 * (len(points) + (pieces - 1) * len(tables["Members"]))
    elastic, geometric = np.zeros((2, size, size))
    for k, (member, tension) in enumerate(zip(tables["Members"], axial, strict=True)):
        run = points[member["to"]] - points[member["from"]]
        h, (c, s) = np.hypot(*run) / pieces, run / np.hypot(*run)
        stretch, swing = np.array([[-c, -s, 0, c, s, 0], [s, -c, 0, -s, c, 0]]) / h
        turns = np.eye(6)[[2, 5]] - swing
        stiffness = member["EA"] * h * np.outer(stretch, stretch)
        stiffness += member["EI"] / h * turns.T @ np.array([[4, 2], [2, 4]]) @ turns
        shortening = h * (np.outer(swing, swing) + turns.T @ np.array([[4, -1], [-1, 4]]) @ turns / 30)
        inner = len(points) + (pieces - 1) * k + np.arange(pieces - 1)
        for a, b in pairwise([number[member["from"]], *inner, number[member["to"]]]):
            rows = np.ix_(*[np.r_[3 * a : 3 * a + 3, 3 * b : 3 * b + 3]] * 2)
            elastic[rows] += stiffness
            geometric[rows] -= tension * shortening
    return 1 / eigh(geometric[3:, 3:], elastic[3:, 3:], eigvals_only=True)[-1]


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(20))
def test_random_frames_against_finite_elements(seed):
    draw, frame = np.random.default_rng(seed), random_frame(seed)
    tables = {
        "Nodes": frame["Nodes"],
        "Members": [
            {key: member[key] for key in ("member", "from", "to")} | {"EA": 1e3, "EI": draw.uniform(0.2, 5)}
            for member in frame["Members"]
        ],
        "Supports": [{"node": "N0", "type": "fixed"}],
        "Loads": [{"node": f"N{k}", "Fx": draw.normal(), "Fy": draw.normal()} for k in range(1, 5)],
    }
    axial = [solved(tables).force(member["member"]) for member in tables["Members"]]
    assert factor(tables) == pytest.approx(by_finite_elements(tables, axial), rel=0.01)


@pytest.mark.sweep
@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_bound_varies_inversely_with_the_loads_on_any_frame(seed, space):
    tables = random_frame(seed, space, extras=True)
    tables["Combinations"] = [
        {"combination": "twice", "case": case, "factor": 2} for case in ("dead", "live")
    ]
    solution = solved(tables).solution
    assert solution.buckling("twice").factor == pytest.approx(solution.buckling().factor / 2, rel=1e-4)


def test_a_column_at_twice_its_euler_load_is_told_so():
    (warning,) = told(column("pin", "x", load=2 * PI2, EA=1e6))
    assert warning.startswith("Members row")
    assert "buckles" in warning and "M0" in warning and "at least 2 times its Euler load" in warning


def test_the_warning_begins_at_a_factor_of_ten():
    (warning,) = told(column(load=PI2 / 4 / 9.9))
    assert "at most 9.9," in warning
    assert not told(column(load=PI2 / 4 / 10.01))


def test_closed_forms_are_not_checked():
    assert not told(column(EI="EI", load=1e9))


def test_a_free_strut_has_only_its_own_euler_load():
    strut = "Nodes|node,x|A,0|B,1\nMembers|from,to,EI,hinge|A,B,1,both\nLoads|node,Fx|A,1|B,-1"
    assert_bounds(factor(strut), PI2, within=1e-9)


def test_a_model_with_no_stiffness_is_not_checked():
    assert not told(column(EI=None, type="beam", load=1e9))
