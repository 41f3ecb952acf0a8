"""What must hold for every structure, on seeded random ones."""

import copy
import random
from dataclasses import replace

import numpy as np
import pytest

import castig_xl
from castig_xl.errors import MechanismError
from castig_xl.mechanics.system.action import Action
from castig_xl.model.model import Direction, Question, Redundant
from castig_xl.working.deflection import deflection_working
from castig_xl.working.energy import cross_term_table, energy_working
from castig_xl.working.redundants import redundant_working
from tests.worksheets import at_values, random_frame, tables_to_rows

every_frame = pytest.mark.parametrize(("seed", "space"), [(seed, seed % 2 == 1) for seed in range(16)])


def solved(tables):
    return castig_xl.solve(tables_to_rows(tables))


def flat(result, key):
    return {(node, d): value for node, values in result[key].items() for d, value in values.items()}


def assert_same(first, second, tolerance=1e-9):
    for key in ("displacements", "reactions"):
        expected = flat(first, key)
        assert flat(second, key) == pytest.approx(expected, abs=tolerance * max(map(abs, expected.values())))


def some_points(solution):
    length = solution.structure.geometry.length
    return [
        Question("", "deflection", node=2, direction=Direction(1, -1)),
        Question("", "deflection", node=3, direction=Direction(5), relative_to=1),
        Question("", "deflection", member=1, at=0.37 * length[1], direction=Direction(0)),
        Question("", "deflection", member=len(length) - 1, at=0.8 * length[-1], direction=Direction(1)),
    ]


@pytest.mark.sweep
@every_frame
def test_reciprocity(seed, space):
    points = [("N2", "y"), ("N3", "rz"), ("M1", 0.1, "x"), ("M2", 0.2, "rz"), ("M2", 0.1, "-y")]
    matrix = np.array(solved(random_frame(seed, space, extras=True)).flexibility_matrix(points))
    assert matrix == pytest.approx(matrix.T, abs=1e-10 * np.abs(matrix).max())
    assert np.linalg.eigvalsh(matrix).min() > -1e-12 * np.abs(matrix).max()


@every_frame
def test_work_equals_energy(seed, space):
    tables = random_frame(seed, space, extras=True)
    forces = {"Fx": "x", "Fy": "y", "Fz": "z", "Mx": "rx", "My": "ry", "Mz": "rz"}
    tables["Loads"] = [
        row | {"axes": "global" if "at" in row else None} for row in tables["Loads"] if set(row) & set(forces)
    ]
    analysis, work = solved(tables), 0
    for row in tables["Loads"]:
        (key,) = set(row) & set(forces)
        where = (row["member"], row["at"]) if "at" in row else (row["node"],)
        work += (
            row[key]
            * (analysis.deflection_at if "at" in row else analysis.deflection)(*where, forces[key])
            / 2
        )
    assert analysis.energy() == pytest.approx(work, rel=1e-9)


@pytest.mark.sweep
@every_frame
def test_the_working_sums_to_the_answer(seed, space):
    solution = solved(random_frame(seed, space, extras=True)).solution
    for question in some_points(solution):
        for released in (False, True):
            table = deflection_working(solution, question, released).table()
            products = [row[-1] for row in table.rows]
            tolerance = 1e-9 * max(map(abs, products))
            assert sum(products) == pytest.approx(solution.answer(question), abs=tolerance)
            assert table.footer[0][-1] == pytest.approx(sum(products), abs=tolerance)
    for table in (energy_working(solution).table(), cross_term_table(solution)):
        assert sum(row[-2] for row in table.rows) == pytest.approx(table.footer[0][-2], rel=1e-9)
        assert sum(row[-1] for row in table.rows) == pytest.approx(1)


@pytest.mark.sweep
@every_frame
def test_any_choice_of_redundants_gives_the_same_forces(seed, space):
    solution, draw = solved(random_frame(seed, space, extras=True)).solution, random.Random(seed)
    chosen = ()
    for _ in range(6):
        member = draw.randrange(len(solution.model.members.names))
        component = draw.choice(np.flatnonzero(solution.structure.carried[member]).tolist())
        cut = Redundant(
            member=member, component=component, at=draw.random() * solution.structure.geometry.length[member]
        )
        try:
            solution.released((*chosen, cut))
            chosen += (cut,)
        except MechanismError:
            continue
    assert chosen
    final = solution.response()
    for redundants in (None, chosen):
        working = redundant_working(solution, None, redundants)
        values = np.linalg.solve(working.flexibility, working.imposed - working.gaps)
        assert values == pytest.approx(working.values, abs=1e-6 * np.abs(values).max())
        forces = working.released.unknowns + sum(
            x * unit.unknowns for x, unit in zip(working.values, working.units, strict=True)
        )
        assert forces == pytest.approx(final.unknowns, abs=1e-8 * np.abs(final.unknowns).max())


@pytest.mark.sweep
@every_frame
def test_numbering_does_not_matter(seed, space):
    tables = random_frame(seed, space, extras=True)
    shuffled = {title: random.Random(seed).sample(rows, len(rows)) for title, rows in tables.items()}
    assert_same(solved(tables).to_json(), solved(shuffled).to_json())


@pytest.mark.sweep
@every_frame
def test_member_direction_does_not_matter(seed, space):
    tables = random_frame(seed, space, extras=True)
    tables["Loads"] = [
        row | {"axes": "global"} if row.get("axes") == "local" else row for row in tables["Loads"]
    ]
    analysis, turned = solved(tables), copy.deepcopy(tables)
    lengths = dict(
        zip(analysis.solution.model.members.names, analysis.solution.structure.geometry.length, strict=True)
    )
    for member in turned["Members"]:
        member["from"], member["to"] = member["to"], member["from"]
        member["hinge"] = {"from": "to", "to": "from"}.get(member.get("hinge"), member.get("hinge"))
        # Reversal turns local y over in a plane model, and local z in a space model.
        flipped = "roll" if space else "sweep"
        if member.get(flipped):
            member[flipped] *= -1
        if isinstance(member.get("Iz"), str):
            member["Iz"] = member["Iz"].replace("xi", "(1-xi)")
    for row in (row for row in turned["Loads"] if "member" in row):
        length = float(lengths[row["member"]])
        if "at" in row:
            row["at"] = length - row["at"]
        if "start" in row:
            row["start"], row["end"] = length - row["end"], length - row["start"]
        for first, second in [(w, f"{w} end") for w in ("wx", "wy", "wz")] + [("dT top", "dT bottom")] * (
            not space
        ):
            if first in row:
                row[first], row[second] = row[second], row[first]
    assert_same(analysis.to_json(), solved(turned).to_json())


@every_frame
def test_units_do_not_matter(seed, space):
    tables = random_frame(seed, space)
    inch, kip = 0.0254, 4448.2216152605
    units = {("x", "y", "z", "at", "start", "end", "dy"): ("in", inch), ("Fx", "Fy", "Fz"): ("kip", kip)}
    units |= {("E", "G"): ("MPa", 1e6), ("A",): ("cm^2", 1e-4), ("Iy", "Iz", "J"): ("in^4", inch**4)}
    units |= {
        ("Mx", "My", "Mz"): ("kN*m", 1e3),
        ("kx", *(f"w{a}{e}" for a in "xyz" for e in ("", " end"))): ("N/mm", 1e3),
    }
    unit_of = {key: unit for keys, unit in units.items() for key in keys}

    def converted(cell):
        return {
            t: [dict(cell(k, v) if k in unit_of else (k, v) for k, v in r.items()) for r in rows]
            for t, rows in tables.items()
        }

    typed = converted(lambda key, value: (f"{key} [{unit_of[key][0]}]", value / unit_of[key][1]))
    assert_same(solved(tables).to_json(), solved(typed).to_json())


@pytest.mark.sweep
@every_frame
def test_the_vectorised_path_matches_the_general_one(seed, space):
    solution = solved(random_frame(seed, space, extras=True)).solution
    quick = solution.response()
    structure = copy.copy(solution.structure)
    structure.general = np.ones_like(structure.general)
    general = replace(quick, action=Action(structure, quick.action.loading))
    assert general.action.straight is None
    for read in (
        lambda r: r.action.node_loads,
        lambda r: r.action.deformations,
        lambda r: r.end_forces,
        lambda r: r.elastic_work(r),
        lambda r: np.array([r.strain_work(r.action, cause) for cause in ("temperature", "misfit")]),
    ):
        assert read(quick) == pytest.approx(read(general), abs=1e-10 * np.abs(read(general)).max())


def small_symbolic_frame(seed):
    """Two members on a grid of a and h, with each of the features in turn."""
    draw = random.Random(seed)
    space = seed % 5 == 4
    nodes = [{"node": "A", "x": 0, "y": 0}, {"node": "B", "x": draw.choice([0, "a"]), "y": "h"}]
    nodes.append({"node": "C", "x": "2*a", "y": draw.choice([0, "h"]), "z": "a" if space else 0})
    members = [{"member": a + b, "from": a, "to": b, "type": "beam", "EI": "EI"} for a, b in ("AB", "BC")]
    members[seed % 2] |= draw.choice(
        [{"EA": "EA"}, {"sweep": draw.choice([90, -180])}, {"EI": "EI*(1+xi)"}, {"EI": "2*EI"}]
    )
    members[1]["hinge"] = draw.choice([None, "to"])
    for member in members:
        member |= {"alpha": "alpha", "depth": "h/10", "GJ": "EI/2" if space else None}
    last = draw.choice(
        [{"type": "roller"}, {"type": "roller", "angle": 30}, {"ky": "k"}] + [{"type": "pin"}] * (not space)
    )
    loads = [{"node": "B", "Fx": "P"}, {"member": "BC", draw.choice(["wy", "wx"]): "-w"}]
    loads.append(draw.choice([{"member": "AB", "dT top": 0, "dT bottom": "t"}, {"node": "A", "dy": "-d"}]))
    loads.append({"member": "AB", "at": "h/2", draw.choice(["Fx", "Mz"]): 0.6})
    find = [{"name": "x", "quantity": "deflection", "node": "B", "direction": "x"}]
    find.append({"name": "M", "quantity": "reaction", "node": "A", "direction": "rz"})
    supports = [{"node": "A", "type": "fixed"}, {"node": "C", **last}]
    return {"Nodes": nodes, "Members": members, "Supports": supports, "Loads": loads, "Find": find}


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(15))
def test_closed_forms_match_numbers(seed):
    rows = tables_to_rows(small_symbolic_frame(seed))
    values = {
        "a": 1.3,
        "h": 2.1,
        "EI": 7.0,
        "EA": 90.0,
        "k": 3.0,
        "P": 1.1,
        "w": 0.7,
        "t": 4.0,
        "alpha": 0.01,
        "d": 0.2,
    }
    closed = {name: at_values(value, values) for name, value in castig_xl.solve(rows).answers.items()}
    assert closed == pytest.approx(castig_xl.solve(rows, values).answers, rel=1e-9, abs=1e-12)
