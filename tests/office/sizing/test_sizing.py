from itertools import product

import numpy as np
import pytest
from pytest import approx

from castig_xl import CastigError, office, solve
from castig_xl.mechanics.solution import Solution
from castig_xl.office.sizing.catalogue import SectionChoices
from castig_xl.office.sizing.evolution import Batches
from castig_xl.office.sizing.limits import Allowed, check
from castig_xl.office.sizing.reanalysis import Reanalysis
from castig_xl.office.sizing.variables import uniform_and_elastic, variables_of
from tests.office.models import BRACKET, LISTED, SECTIONS, SIMPLE, beam, records, rows, solved
from tests.office.trusses import BENCHMARKS, braced_grid, ten_bars, with_areas_listed


def used(design):
    return max(row["Used"] for row in records(office.limits_table(design.analysis)))


@pytest.mark.slow
@pytest.mark.parametrize("name", BENCHMARKS)
def test_reported_optima(name):
    worksheet, weight = BENCHMARKS[name]
    design = office.size(solve(worksheet()))
    assert design.weight == approx(weight, rel=5e-5)
    assert used(design) <= 1 + 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_ten_bars_whatever_the_start_and_the_numbering(seed):
    random, sheet = np.random.default_rng(seed), ten_bars()
    sheet[2:8] = [sheet[k] for k in random.permutation(range(2, 8))]
    sheet[11:21] = [sheet[k] for k in random.permutation(range(11, 21))]
    for bar in sheet[11:21]:
        bar[5] = float(10 ** random.uniform(-2, 3))
        bar[1:3] = random.permutation(bar[1:3]).tolist()
    design = office.size(solve(sheet))
    assert design.weight == approx(5060.85, rel=1e-5)
    assert [design.areas[name] for name in "1369"] == approx([30.52, 23.20, 0.551, 21.53], abs=0.02)
    analysis = design.analysis
    assert max(abs(analysis.force(name)) / area for name, area in design.areas.items()) == approx(25)
    assert analysis.deflection(1, "down") == approx(2)


def bracket(limits, most="", more=""):
    return solved(BRACKET.format(limits=limits, most=most, more=more))


def test_a_determinate_truss_has_the_closed_form_optimum():
    """The least weight is ρ (Σ L √(F f))² / (E δ), with F = 5 and −4."""
    assert office.size(bracket("deflection,0.05")).weight == approx(2 * (25 + 16) ** 2 / 3 / 50, rel=1e-7)


def test_tension_and_compression_in_every_case_and_combination():
    more = "C,6,wind\n\nCombinations\ncombination,case,factor\nstorm,live,-1\nstorm,wind,1"
    assert office.size(bracket("tension,10\ncompression,2", more=more)).areas == approx({"AC": 7.5, "BC": 2})
    assert office.size(bracket("stress,10,live", more=more)).areas == approx({"AC": 0.5, "BC": 0.4})


def test_self_weight_grows_with_the_areas():
    """C carries W = 3 + 5 A1 + 4 A2. The tie's top has 5W/3 + 3 A1, and the strut 4W/3."""
    areas = np.linalg.solve([[40 - 25 / 3 - 3, -20 / 3], [-20 / 3, 40 - 16 / 3]], [5, 4])
    design = office.size(bracket("stress,40", more=",,live,1"))
    assert list(design.areas.values()) == approx(areas, rel=1e-6)


@pytest.mark.slow
def test_limits_that_cannot_be_met():
    with pytest.raises(office.InfeasibleError, match=r"cannot be met.*member AC is 2 times"):
        office.size(bracket("stress,10", most=0.25))
    with pytest.raises(office.InfeasibleError):
        office.size(bracket("stress,10", more=",,live,1"))
    assert office.size(bracket("stress,10", most=0.5)).areas == approx({"AC": 0.5, "BC": 0.4})


MIXED = """
Nodes
node,x,y
A,0,0
B,4,0
C,8,0
D,4,-1.5
E,4,3

Members
member,from,to,type,E,A,I,depth,alpha,density
AB,A,B,beam,9000,3,0.05,0.4,,0.1
BC,B,C,beam,9000,3,0.05,0.4,,0.1
AD,A,D,bar,9000,0.3,,,0.0001,0.2
DC,D,C,bar,9000,0.4,,,,0.2
BD,B,D,bar,9000,0.5,,,,0.2
BE,B,E,bar,9000,0.01,,,,0.2

Supports
node,type,angle
A,pin
C,roller,20
E,pin

Loads
node,member,wy,Fx,at,dT,dy,self weight,case
,AB,-2,,,,,,a
,AD,,,,3,,,a
,DC,,2,1,,,,a
,,,,,,,1,a
,BC,-1.5,,,,,,b
E,,,,,,-0.001,,b

Limits
quantity,limit,node,relative to,direction
deflection,0.016
stress,16
deflection,0.003,D,A,x
"""


def test_reanalysis_agrees_with_the_solver_and_its_gradients_with_differences():
    solution = solved(MIXED).solution
    model = solution.model
    allowed, variables = (
        Allowed(model),
        variables_of(model, uniform_and_elastic(model) & (model.members.kind == 0)),
    )
    system, checks = Reanalysis(solution, allowed, variables), check(solution, allowed)
    system.add(solution, checks, np.flatnonzero(system.lacks(solution, checks)))
    areas = model.members.properties["A"][2:]
    state = system.at(areas)
    for ratio in checks.ratio[(checks.member != 3) & (checks.node != 4)]:
        assert np.abs(np.append(state.ratios, 0) - ratio).min() < 1e-9
    gradients = state.gradients(np.arange(len(state.ratios)))
    for k, step in enumerate(np.eye(4) * 1e-5):
        change = system.at(areas * np.exp(step)).ratios - system.at(areas * np.exp(-step)).ratios
        assert gradients[:, k] == approx(change / 2e-5, abs=1e-6)


def test_batches_agree_with_the_solver():
    """Under self-weight, heat, settlement and a load along a bar, with limits that have exact rows."""
    sheet = rows(MIXED.replace("deflection,0.016\nstress,16", "deflection,0.016,B"))
    sheet += [["stress", 16, None, None, None, bar] for bar in ("AD", "DC", "BD", "BE")]
    sheet[sheet.index(["Limits"]) + 1].append("member")
    solution = solve(with_areas_listed(sheet, [0.01, 0.05, 0.2, 0.5, 2])).solution
    allowed = Allowed(solution.model)
    options, choices = SectionChoices(solution, allowed), np.random.default_rng(0).integers(5, size=(12, 4))
    designs = [Solution(options.applied(choice)) for choice in choices]
    system, checks = Reanalysis(designs[0], allowed, options.variables), check(designs[0], allowed)
    system.add(designs[0], checks, np.flatnonzero(system.lacks(designs[0], checks)))
    expected = [check(design, allowed).worst for design in designs]
    assert Batches(options, system, choices[0]).worst(choices) == approx(expected, rel=1e-8)


@pytest.mark.slow
def test_bars_among_beams_match_a_general_optimiser():
    from scipy.optimize import minimize

    def resized(areas):
        sheet = rows(MIXED)
        for row, area in zip(sheet[12:16], areas, strict=True):
            row[5] = float(area)
        return solve(sheet)

    def margins(areas):
        solution = resized(areas).solution
        checks, worst = check(solution, Allowed(solution.model)), np.zeros((7, 4, 2))
        np.maximum.at(worst, (checks.member, np.minimum(checks.axis + 1, 3), checks.case), checks.ratio)
        return 1 - worst.ravel()

    per_area = 0.2 * np.array([18.25**0.5, 18.25**0.5, 1.5, 3])
    bounds, limits = [(1e-6, 10)] * 4, {"type": "ineq", "fun": margins}
    best = minimize(
        per_area.__matmul__, np.ones(4), jac=lambda _: per_area, bounds=bounds, constraints=limits
    )
    design = office.size(solved(MIXED))
    assert best.success
    assert design.weight == approx(best.fun + 2.4, rel=1e-4)
    assert used(design) == approx(1, abs=1e-6)


@pytest.mark.slow
def test_a_large_truss_meets_its_limits_and_beats_full_stressing():
    sheet = braced_grid(15, 5, stress=4)
    design = office.size(solve(sheet))
    assert used(design) <= 1 + 1e-9
    bars = [row for row in sheet if len(row) == 8 and row[4] == 10_000]
    for _ in range(30):
        analysis = solve(sheet)
        needed = [
            max(abs(analysis.force(bar[0], load_case=case)) for case in ("hang", "pull")) / 4 for bar in bars
        ]
        for bar, area in zip(bars, needed, strict=True):
            bar[5] = max(area, 0.1)
    table = office.participation_table(solve(sheet), "n1_0", "y")
    weight = sum(row["Weight"] for row in records(table))
    assert design.weight < weight * max(row["Used"] for row in records(office.limits_table(solve(sheet))))


@pytest.mark.parametrize(("limits", "section"), [("stress,0.1", "s3"), ("deflection,0.003", "s4")])
def test_a_span_takes_the_first_section_that_serves(limits, section):
    """M = wL²/8 = 25 needs I/c ≥ 250. δ = 5wL⁴/384EI needs I ≥ 4,340."""
    text = beam(SIMPLE, f"member,wy\nAB,-0.02\n\nLimits\nquantity,limit\n{limits}", "2000,1,1", 100)
    assert office.size(solved(text + LISTED)).sections == {"AB": section}


PORTAL = """
Nodes
node,x,y
A,0,0
B,0,400
C,600,400
D,600,0

Members
member,from,to,type,E,section,density
AB,A,B,beam,21000,{},0.00008
BC,B,C,beam,21000,{},0.00008
CD,C,D,beam,21000,{},0.00008

Supports
node,type
A,fixed
D,pin

Loads
node,member,Fx,wy,self weight
B,,{push}
,BC,,-0.2
,,,,1

Limits
quantity,limit
deflection,{sway}
stress,16
"""


@pytest.mark.slow
@pytest.mark.parametrize(("push", "sway"), [(10, 5), (30, 1.5)])
def test_a_frame_matches_trying_every_choice(push, sway, monkeypatch):
    def portal(choice):
        return solved(PORTAL.format(*(section[0] for section in choice), push=push, sway=sway) + LISTED)

    def weight(choice):
        return 0.00008 * np.dot([400, 600, 400], [section[1] for section in choice])

    choices = sorted(product(SECTIONS, repeat=3), key=weight)
    best = next(c for c in choices if records(office.limits_table(portal(c)))[0]["Used"] <= 1)
    monkeypatch.setattr("castig_xl.office.sizing.sections.PROOF_WORK", 0)
    assert office.size(portal(choices[0])).weight == approx(weight(best))


def test_stress_adds_the_thrust_and_finds_its_peak_in_a_taper():
    """A cantilever whose depth doubles towards the root is most stressed at its tip's depth doubled."""
    text = beam("B,fixed", "node,Fy\nA,-1\n\nLimits\nquantity,limit\nstress,9", "1000,rect,1,1+2*xi")
    (line,) = records(office.limits_table(solved(text.replace("E,A,I", "E,section,b,h"))))
    assert (abs(line["Value"]), line["Where"]) == (approx(6), "member AB at 4 from A")
    text = beam("B,fixed", "node,Fy,Fx\nA,-1,4\n\nLimits\nquantity,limit\nstress,9", "1000,rect,1,2")
    assert records(office.limits_table(solved(text.replace("E,A,I", "E,section,b,h"))))[0]["Value"] == approx(
        -14
    )


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ("", "no Limits table"),
        ("Limits\nquantity,limit\ndeflection,1", "No member can be sized"),
        ("Limits\nquantity,limit\nstress,1\n\nSections\nname,A,I\ns,1,1", "none gives its depth"),
        ("Limits\nquantity,limit\nstress,0.0001" + LISTED, "cannot be met"),
    ],
)
def test_refusals(tables, message):
    with pytest.raises(CastigError, match=message):
        office.size(solved(beam(SIMPLE, f"member,wy\nAB,-1\n\n{tables}")))


@pytest.mark.parametrize("member", ["AB", ""])
def test_a_sag_is_limited_relative_to_a_support_that_settles(member):
    """Both ends settle alike, so the sag is still 5wL⁴/384EI, which needs I ≥ 4,340."""
    loads = "member,node,wy,dy\nAB,,-0.02\n,A,,-1\n,B,,-1"
    limits = f"Limits\nquantity,limit,member,direction,relative to\ndeflection,0.003,{member},y,A"
    design = office.size(solved(beam(SIMPLE, f"{loads}\n\n{limits}", "2000,1,1", 100) + LISTED))
    assert design.sections == {"AB": "s4"}
    assert used(design) == approx(5 * 0.02 * 100**4 / (384 * 2000 * 400 * 2.1**4) / 0.003)


TWO_MATERIALS = """Nodes\nnode,x\nA,0\nB,6\n\nMembers\nmember,from,to,{columns}\nAB,A,B,{cells}\n
Supports\nnode,type\nA,pin\nB,roller\n\nLoads\nmember,wy\nAB,-10\n\nLimits\nquantity,limit\ndeflection,0.0218\n
Sections\nname,A,I,E,G,shear factor,density\nsteel,39.1e-4,3892e-8,200e6,,,78.5
timber,0.08,0.002,11e6,0.69e6,1.2,5\nuntold,1e-3,1"""


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("section", "steel"),
        ("section", "timber"),
        ("section,b,h,E,nu,density", "rect,0.1,0.1,200e6,0.3,78.5"),
    ],
)
def test_nothing_of_the_starting_section_stays_with_the_member(columns, cells):
    """Steel has no shear factor, so it sags 5wL⁴/384EI = 0.02168. With a factor of 1.2 it would fail."""
    text = TWO_MATERIALS.format(columns=columns, cells=cells)
    design = office.size(solved(text if columns == "section" else text.rpartition("\n")[0]))
    assert design.sections == {"AB": "steel"}
    assert used(design) == approx(5 * 10 * 6**4 / (384 * 2 * 3892) / 0.0218)


def test_a_listed_poissons_ratio_brings_in_shear():
    """The lighter section sags 0.02176 in bending alone, and shear adds 1.2 wL²/8GA = 0.00018."""
    text = TWO_MATERIALS.format(columns="E,section", cells="11e6,mid").partition("Sections")[0]
    listed = "Sections\nname,section,b,h,nu\nbig,rect,0.2,0.4,0.3\nmid,rect,0.2,0.3485,0.3"
    assert office.size(solved(text + listed)).sections == {"AB": "big"}


@pytest.mark.parametrize("start", ["big", "mid"])
def test_a_section_without_a_density_among_others_is_named(start):
    text = TWO_MATERIALS.format(columns="E,section", cells=f"200e6,{start}").partition("Sections")[0]
    with pytest.raises(CastigError, match="section mid has no density"):
        office.size(solved(text + "Sections\nname,A,I,density\nbig,6e-3,9e-5,78\nmid,4e-3,4e-5"))
