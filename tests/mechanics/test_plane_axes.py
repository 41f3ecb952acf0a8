"""A load or a question out of the plane changes nothing in it."""

import copy
import random

import numpy as np
import pytest

import castig_xl
from castig_xl.mechanics.system.along_members import AlongMembers
from castig_xl.model.model import COMPONENTS, MY, VZ, Direction, M, N, Question, Redundant, T, V
from castig_xl.office.influence import influence_line
from castig_xl.working.redundants import redundant_working
from tests.worksheets import exact, flat_frame, rows_of, tables_to_rows

IN_PLANE, OUT_OF_PLANE = [N, V, M], [VZ, T, MY]
every_seed = pytest.mark.parametrize("seed", range(12))
CANTILEVER = """Nodes|node,x,y|A,0,0|B,{x},{y}
Members|member,from,to,EI,GJ,roll|AB,A,B,EI,GJ,{roll}
Supports|node,type|A,fixed
Loads|member,wy,wz,axes|AB,p,q,local"""


def solution_of(tables):
    """A random frame may have a node that chance has put on a member."""
    options = {"Options": [{"option": "accept", "value": "unjoined"}]}
    return castig_xl.solve(tables_to_rows(tables | options)).solution


def assert_close(found, expected):
    assert found == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())


def results(solution, components):
    """Movements and reactions, and forces at the ends and inside. Components number directions too."""
    response, lengths = solution.response(), solution.structure.geometry.length
    inside = [[response.force(m, c, 0.43 * length) for c in components] for m, length in enumerate(lengths)]
    at_nodes = response.displacements[:, components], response.reactions[:, components]
    return *at_nodes, response.end_forces[..., components], np.array(inside)


def with_sideways_loads(tables, seed, axes="local"):
    draw, loaded = random.Random(seed), copy.deepcopy(tables)
    for member in (member for member in tables["Members"] if member["type"] == "beam"):
        on = {"case": "wind", "member": member["member"], "axes": axes}
        loaded["Loads"].append(on | {"wz": draw.uniform(-5, 5), "torque": draw.uniform(-5, 5)})
        loaded["Loads"].append(on | {"at": 0.1, "Fz": draw.uniform(-9, 9), "My": draw.uniform(-9, 9)})
    return loaded


@pytest.mark.sweep
@every_seed
def test_nothing_out_of_the_plane_changes_a_result_in_it(seed):
    tables = flat_frame(seed)
    plane = solution_of(tables)
    assert not plane.model.space
    spur = {"member": "spur", "from": "N0", "to": "end", "type": "shaft", "G": 1, "J": 1}
    for changed in (
        with_sideways_loads(tables, seed),
        tables | {"Loads": [*tables["Loads"], {"case": "live", "node": "N2", "Fz": 1e-3}]},
        tables | {"Find": [{"name": "z", "quantity": "deflection", "node": "N2", "direction": "z"}]},
        tables | {"Find": [{"name": "twist", "quantity": "T", "member": "M0"}]},
        tables
        | {"Nodes": [*tables["Nodes"], {"node": "end", "x": 9}], "Members": [*tables["Members"], spur]},
    ):
        space = solution_of(changed)
        assert space.model.space
        assert [str(each) for each in space.warnings() if "local z" in str(each)] == []
        for found, expected in zip(results(space, IN_PLANE), results(plane, IN_PLANE), strict=True):
            assert_close(found[: len(expected)], expected)


@pytest.mark.sweep
@every_seed
def test_results_out_of_the_plane_follow_the_axes_of_space(seed):
    """A typed roll of 0 gives those axes, in which an arc towards -x needs the opposite sweep."""
    blank = with_sideways_loads(flat_frame(seed) | {"Loads": []}, seed)
    typed, x = copy.deepcopy(blank), {node["node"]: node["x"] for node in blank["Nodes"]}
    for member in typed["Members"]:
        member["roll"] = 0
        if "sweep" in member and x[member["to"]] < x[member["from"]]:
            member["sweep"] *= -1
    found, expected = (results(solution_of(tables), OUT_OF_PLANE) for tables in (blank, typed))
    for pair in zip(found, expected, strict=True):
        assert_close(*pair)


@pytest.mark.sweep
@every_seed
def test_shapes_and_influence_lines_share_the_signs(seed):
    tables = with_sideways_loads(flat_frame(seed), seed)
    solution = solution_of(tables)
    geometry = solution.structure.geometry
    member = int(np.where(solution.structure.carried[:, MY], geometry.x[:, 0], 1).argmin())
    assert geometry.x[member, 0] < 0
    at = 0.3 * geometry.length[member]
    shape = AlongMembers(solution.response(), np.array([member])).profile("z")
    (moved,) = shape.at(np.array([member]), np.array([at]), np.array([True]))
    asked = Question("", "deflection", member=member, at=at, direction=Direction(2))
    assert moved == pytest.approx(solution.answer(asked), rel=1e-7)
    for component in (VZ, MY):
        force = Question("", COMPONENTS[component], member=member, at=at)
        line = influence_line(solution, force, [member], Direction(2)).ordinates
        load = {"member": f"M{member}", "at": float(line.at[-3]), "Fz": 1}
        assert line.values[-3] == pytest.approx(
            solution_of(tables | {"Loads": [load]}).answer(force), abs=1e-8
        )


def test_a_named_redundant_has_the_sign_of_the_force():
    """Built in at both ends, each end hogs by wL²/12. Local wz acts towards global -z."""
    beam = castig_xl.solve(
        rows_of(CANTILEVER.format(x=-6, y=0, roll="") + "\nSupports|node,type|B,fixed"),
        {"EI": 900, "GJ": 700, "p": 0, "q": 2},
    )
    working = redundant_working(beam.solution, None, (Redundant(member=0, component=MY),))
    assert working.values[0] == pytest.approx(-6)
    assert beam.reaction("A", "z") == pytest.approx(6)


@pytest.mark.parametrize(
    ("x", "y", "roll", "local_y", "way_of_z"),
    [
        ("L", 0, "", "y", "z"),
        ("-L", 0, "", "-y", "-z"),
        (0, "L", "", "-x", "z"),
        (0, "-L", "", "x", "z"),
        ("-L", 0, 0, "y", "-z"),
        ("-L", 0, 180, "-y", "z"),
    ],
)
def test_local_loads_in_closed_form(x, y, roll, local_y, way_of_z):
    beam = castig_xl.solve(rows_of(CANTILEVER.format(x=x, y=y, roll=roll)))
    assert beam.deflection("B", local_y) == exact("p*L**4/(8*EI)")
    assert beam.deflection("B", way_of_z) == exact("q*L**4/(8*EI)")
    forces = [beam.force("AB", name, 0) for name in ("V", "M", "Vz", "My")]
    assert forces == [exact(text) for text in ("-p*L", "p*L**2/2", "q*L", "-q*L**2/2")]


def test_an_arc_keeps_its_side():
    """A quarter circle about the origin, loaded at its top, sinks by πPR³/4EI."""
    arc = """Nodes|node,x,y|A,R,0|B,0,R
    Members|member,from,to,EI,GJ,sweep|AB,A,B,EI,GJ,90
    Supports|node,type|A,fixed
    Loads|node,Fy,Fz|B,-P,Z"""
    assert castig_xl.solve(rows_of(arc)).deflection("B", "down") == exact("pi*P*R**3/(4*EI)")
