"""Seeded random frames against PyNite, a stiffness-method solver that shares no code with ours."""

import numpy as np
import pytest
from Pynite import FEModel3D

import castig_xl
from tests.worksheets import random_frame, tables_to_rows

DIRECTIONS = {"x": "DX", "y": "DY", "z": "DZ", "rx": "RX", "ry": "RY", "rz": "RZ"}
REACTIONS = {"x": "RxnFX", "y": "RxnFY", "z": "RxnFZ", "rx": "RxnMX", "ry": "RxnMY", "rz": "RxnMZ"}


def local_axes(start, end, roll, space):
    """As the format page defines them."""
    x = (end - start) / np.linalg.norm(end - start)
    z = np.cross(x, [0, 1, 0]) if space else np.array([0.0, 0, 1])
    z /= np.linalg.norm(z)
    y, turn = np.cross(z, x), np.radians(roll)
    return np.array([x, y * np.cos(turn) + z * np.sin(turn), z * np.cos(turn) - y * np.sin(turn)])


def in_pynite(tables, space):
    model, frames = FEModel3D(), {}
    model.add_material("steel", 2e5, 8e4, 0.25, 0)
    points = {n["node"]: np.array([n["x"], n["y"], n.get("z", 0.0)]) for n in tables["Nodes"]}
    held = {name: [False, False, not space, not space, not space, False] for name in points}
    for name, point in points.items():
        model.add_node(name, *point)
    for m in tables["Members"]:
        name, bar = m["member"], m["type"] == "bar"
        model.add_section(name, m["A"], m.get("Iy", 1), m.get("Iz", 1), m.get("J", 1))
        model.add_member(name, m["from"], m["to"], "steel", name)
        frames[name] = local_axes(points[m["from"]], points[m["to"]], m.get("roll", 0), space)
        theirs = model.members[name].T()[:3, :3]
        model.members[name].rotation = np.degrees(
            np.arctan2(frames[name][1] @ theirs[2], frames[name][1] @ theirs[1])
        )
        first, last = (bar or m.get("hinge") in (end, "both") for end in ("from", "to"))
        model.def_releases(name, Rxi=bar, Ryi=first, Rzi=first, Ryj=last, Rzj=last)
    for support in tables["Supports"]:
        if "kx" in support:
            model.def_support_spring(support["node"], "DX", support["kx"])
        for axis in {"fixed": range(6), "roller": [1], None: []}[support.get("type")]:
            held[support["node"]][axis] = True
    for name, flags in held.items():
        model.def_support(name, *flags)
    for load in tables["Loads"]:
        add_load(model, load, frames)
    model.analyze_linear(check_stability=False, sparse=False)
    return model


def add_load(model, load, frames):
    if "dy" in load:
        model.def_node_disp(load["node"], "DY", load["dy"])
        return
    key = next(key for key in load if len(key) == 2 and key[0] in "FMw")
    if "node" in load:
        model.add_node_load(load["node"], key.upper(), load[key])
        return
    name, axis = load["member"], "xyz".index(key[1])
    in_global = frames[name][axis] if load["axes"] == "local" else np.eye(3)[axis]
    for letter, part in zip("xyz", model.members[name].T()[:3, :3] @ in_global, strict=True):
        if "at" in load:
            model.add_member_pt_load(name, key[0] + letter, part * load[key], load["at"])
        else:
            ends = part * load[key], part * load[f"{key} end"]
            model.add_member_dist_load(name, "F" + letter, *ends, load.get("start"), load.get("end"))


@pytest.mark.sweep
@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize(("seed", "nodes"), [*((seed, 6) for seed in range(12)), (99, 60)])
def test_displacements_and_reactions(seed, nodes, space):
    tables = random_frame(seed, space, nodes=nodes)
    ours, theirs = castig_xl.solve(tables_to_rows(tables)).to_json(), in_pynite(tables, space)
    for key, names in (("displacements", DIRECTIONS), ("reactions", REACTIONS)):
        pairs = [
            (value, getattr(theirs.nodes[node], names[direction])["Combo 1"])
            for node, values in ours[key].items()
            for direction, value in values.items()
            # PyNite's spring reaction is checked through the displacement that causes it.
            if (key, node) != ("reactions", "N1")
        ]
        found, expected = np.array(pairs).T
        assert found == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())
    axial = np.array([-theirs.members[name].axial(0) for name in ours["axial"]])
    assert list(ours["axial"].values()) == pytest.approx(axial, abs=1e-8 * np.abs(axial).max())
