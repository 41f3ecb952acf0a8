"""Hard arithmetic: the answer is right, or there is a warning."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest

import castig_xl
from benchmarks.peers import in_pynite
from benchmarks.structures import braced_grid, plane_frame, space_frame
from castig_xl.mechanics.solvers import cholesky, factorisation, least_work
from castig_xl.mechanics.solvers.elimination_order import dissected
from tests.worksheets import random_frame, rows_of, tables_to_rows


def chain(count, angle=0.0, last=None, **stiffness):
    c, s = math.cos(angle), math.sin(angle)
    return {
        "Nodes": [{"node": k, "x": 10 * c * k / count, "y": 10 * s * k / count} for k in range(count + 1)],
        "Members": [{"member": k, "from": k, "to": k + 1, **stiffness} for k in range(count)],
        "Supports": [{"node": 0, "type": "fixed"}, *([{"node": count, "type": last}] if last else [])],
    }


@pytest.mark.parametrize("area", [None, 1e9])
@pytest.mark.parametrize("count", [30, 3000])
def test_a_finely_divided_cantilever(count, area):
    tables = chain(count, 0.5, EI=1e7, EA=area) | {"Loads": [{"node": count, "Fy": -3}]}
    analysis = castig_xl.solve(tables_to_rows(tables))
    expected = math.cos(0.5) ** 2 * 1000 / 1e7 + (math.sin(0.5) ** 2 * 30 / area if area else 0)
    assert analysis.deflection(count, "down") == pytest.approx(expected, rel=1e-9)
    assert not analysis.warnings


@pytest.mark.parametrize("count", [3, 300])
def test_rigid_thrust_divides_as_between_equal_springs(count):
    tables = chain(count, 0.7, "fixed", EI=1e7) | {"Loads": [{"node": count // 3, "Fy": -3}]}
    analysis = castig_xl.solve(tables_to_rows(tables))
    assert analysis.force(0) == pytest.approx(-2 * math.sin(0.7), rel=1e-9)
    assert analysis.force(count - 1) == pytest.approx(math.sin(0.7), rel=1e-9)


@pytest.mark.parametrize("contrast", [1e6, 1e12, 1e18, 1e30])
def test_a_stiff_spring_on_a_soft_one(contrast):
    text = f"Nodes|node,x|A,0|B,1|C,2\nMembers|member,from,to,k|1,A,B,1|2,B,C,{contrast}\n"
    text += "Supports|node,type|A,pin\nLoads|node,Fx|C,7"
    analysis = castig_xl.solve(rows_of(text))
    assert analysis.force("2") == pytest.approx(7, rel=1e-10)
    assert analysis.deflection("C", "x") == pytest.approx(7 + 7 / contrast, rel=1e-10)


@pytest.mark.sweep
@pytest.mark.parametrize("power", range(4, 22, 2))
def test_a_stiff_braced_panel_on_soft_springs_is_right_or_says_so(power):
    def diagonal(stiffness):
        bars = "|".join(f"{a}{b},{a},{b},{stiffness}" for a, b in ("AB", "BC", "CD", "DA", "AC", "BD"))
        text = f"Nodes|node,x,y|A,0,0|B,1.1,0.1|C,1.3,1.7|D,0.2,0.9\nMembers|member,from,to,EA|{bars}\n"
        return castig_xl.solve(rows_of(text + "Supports|node,kx,ky|A,1e3,1e3|B,,1e3\nLoads|node,Fx|C,1"))

    expected = diagonal("EA").force("AC")  # exact, and free of EA since the supports are determinate
    try:
        analysis = diagonal(10.0 ** (power + 3))
        found, warnings = analysis.force("AC"), analysis.warnings
    except castig_xl.CastigError as error:
        found, warnings = math.nan, [str(error)]
    if power <= 6:
        assert not warnings
    assert found == pytest.approx(expected, rel=1e-6) or "ill-conditioned" in warnings[0]


@pytest.mark.parametrize("sweep", [1e-6, 1e-3, 1.1, 1.2])
def test_a_very_flat_arc_is_nearly_a_straight_beam(sweep):
    text = f"Nodes|node,x|A,0|B,10\nMembers|member,from,to,EI,sweep|AB,A,B,1e6,{sweep}\n"
    analysis = castig_xl.solve(rows_of(text + "Supports|node,type|A,fixed\nLoads|member,wy,wy end|AB,0,-12"))
    assert analysis.deflection("B", "down") == pytest.approx(0.011, rel=1e-12 + math.radians(sweep) ** 2)


def test_a_tapered_arch_that_does_not_bend():
    text = "Nodes|node,x|A,-1.7|B,1.7\nMembers|member,from,to,EI,sweep|AB,A,B,1e4*(1+xi),-130\n"
    analysis = castig_xl.solve(
        rows_of(text + "Supports|node,type|A,pin|B,pin\nLoads|member,wy,axes|AB,-3,local")
    )
    assert analysis.force("AB", "N", 1) == pytest.approx(-3 * 1.7 / math.sin(math.radians(65)))
    assert analysis.energy() == pytest.approx(0, abs=1e-20)


def test_members_almost_in_line_and_rigid_are_flagged():
    text = "Nodes|node,x,y|A,0,0|B,1,0.333|C,3,1\nMembers|member,from,to,EI|1,A,B,1e4|2,B,C,1e4\n"
    text += "Supports|node,type|A,pin|C,pin\nLoads|node,Fy|B,-1"
    with pytest.raises(castig_xl.CastigError, match=r"almost in line.*accept, kink"):
        castig_xl.solve(rows_of(text)).deflection("B", "down")
    analysis = castig_xl.solve(rows_of(text + "\nOptions|option,value|accept,kink"))
    assert "almost in line" in analysis.warnings[0]


@pytest.mark.parametrize(("stiffness", "warned"), [(2e2, True), (2e5, False)])
@pytest.mark.parametrize("end", ["roller", "fixed"])
def test_deflections_too_large_for_the_theory(stiffness, warned, end):
    tables = chain(1, 0, end, EI=stiffness) | {"Loads": [{"member": 0, "wy": -20}]}
    assert any("small-deflection" in w for w in castig_xl.solve(tables_to_rows(tables)).warnings) == warned


@pytest.mark.sweep
@pytest.mark.parametrize("build", [braced_grid, plane_frame, space_frame])
@pytest.mark.parametrize("setting", [{}, {"WIDEST_BAND": 0}, {"WIDEST_BAND": 0, "LARGEST_CUT": 0}])
def test_every_factorisation_agrees_with_pynite(monkeypatch, build, setting):
    for name, value in setting.items():
        monkeypatch.setattr(factorisation, name, value)
    monkeypatch.setattr(cholesky, "LEAF_EQUATIONS", 12)
    monkeypatch.setattr(cholesky, "MOST_RUNS", 3)
    monkeypatch.setattr(least_work.LeastWorkSolver, "_careful", None)  # which would make up for a faulty one
    structure = build(200)
    found = castig_xl.solve(structure.cells()).deflection(structure.watched, "x")
    assert found == pytest.approx(sway_in_pynite(build), rel=1e-9)


@pytest.fixture
def precisions(monkeypatch):
    """Makes every sparse model a large one, and lists the precisions in which factors are then kept."""
    used, factor = [], cholesky.Factor
    monkeypatch.setattr(factorisation, "WIDEST_BAND", 0)
    monkeypatch.setattr(cholesky, "LEAF_EQUATIONS", 12)
    monkeypatch.setattr(cholesky, "MOST_DOUBLES", 0)
    monkeypatch.setattr(cholesky, "Factor", lambda kind: used.append(kind.__name__) or factor(kind))
    monkeypatch.setattr(least_work.LeastWorkSolver, "_careful", None)
    return used


@pytest.mark.parametrize("build", [braced_grid, plane_frame, space_frame])
def test_a_factor_kept_in_single_precision_loses_no_figures(precisions, build):
    structure = build(200)
    found = castig_xl.solve(structure.cells()).deflection(structure.watched, "x")
    assert (found, precisions) == (pytest.approx(sway_in_pynite(build), rel=1e-11), ["float32"])


@pytest.mark.parametrize(
    ("count", "stiffness", "load", "expected"),
    [(100, 1e-45, 1e-50, ["float32"]), (100, 1e45, 1e50, ["float32"]), (700, 1, 1, ["float32", "float64"])],
)
def test_single_precision_takes_any_units_and_gives_way_when_too_coarse(
    precisions, count, stiffness, load, expected
):
    tables = chain(count, EI=stiffness, EA=stiffness) | {"Loads": [{"node": count, "Fy": -3 * load}]}
    found = castig_xl.solve(tables_to_rows(tables)).deflection(count, "down")
    assert (found, precisions) == (pytest.approx(1000 * load / stiffness, rel=1e-9), expected)


@pytest.mark.parametrize("build", [braced_grid, plane_frame, space_frame])
def test_single_precision_hides_no_mechanism(precisions, build):
    structure = build(200)
    cells = replace(structure, fixed=structure.fixed[:1]).cells()
    with pytest.raises(castig_xl.CastigError, match="mechanism"):
        castig_xl.solve([["pin" if cell == "fixed" else cell for cell in row] for row in cells])


@pytest.mark.parametrize("hub", [(-0.1, -0.1), (0.1, 0.1), (0.1, -0.1)])
def test_a_wheel_is_cut_through_its_hub(hub):
    rim = np.arange(400)
    points = [(math.cos(angle), math.sin(angle), 0) for angle in rim * math.tau / 400] + [(*hub, 0)]
    groups = dissected(np.array(points), np.r_[rim, rim], np.r_[(rim + 1) % 400, [400] * 400], 10)
    assert sorted(np.concatenate([nodes for nodes, _ in groups])) == list(range(401))
    assert 400 in groups[-1][0]
    assert len(groups[-1][0]) == 3


@functools.cache
def sway_in_pynite(build):
    return in_pynite(build(200))


def test_one_factorisation_serves_every_case_and_unit_load(monkeypatch):
    calls, factorise = [], least_work.factorise
    monkeypatch.setattr(least_work, "factorise", lambda *given: calls.append(1) or factorise(*given))
    analysis = castig_xl.solve(tables_to_rows(random_frame(3, extras=True)))
    for case in ("dead", "live", None):
        for node in ("N2", "N3"):
            analysis.deflection_table(node, "x", case)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("x", "y"), [("1.2940952255126", "4.82962913144534"), ("0.00000000000000004", "4"), ("3.1", "2.7")]
)
def test_closed_forms_take_coordinates_of_many_digits(x, y):
    """Two bars meet at B. The bar to a support at a horizontal distance a takes P (8 - a) L / 8y."""
    text = f"Nodes|node,x,y|A,0,0|B,{x},{y}|C,8,0\nMembers|from,to,EA|A,B,1|B,C,1\n"
    truss = castig_xl.solve(rows_of(text + "Supports|node,type|A,pin|C,pin\nLoads|node,Fy|B,-P"))
    sag, height = truss.deflection("B", "down"), float(y)
    expected = sum(
        ((8 - a) / (8 * height)) ** 2 * (a**2 + height**2) ** 1.5 for a in (float(x), 8 - float(x))
    )
    assert float(sag.subs(dict.fromkeys(sag.free_symbols, 1))) == pytest.approx(expected, rel=1e-12)
