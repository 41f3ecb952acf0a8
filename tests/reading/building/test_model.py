"""What each column means."""

import datetime
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from castig_xl.errors import CastigError
from castig_xl.model.model import MY, VZ, Direction, Kind, M, N, T, V
from castig_xl.reading import (
    case_name,
    member_index,
    node_index,
    read_component,
    read_direction,
    read_model,
    read_position,
    read_text,
    sheets_of,
)
from tests.reading.worksheets import BARE, cells, model, text

DATA = Path(__file__).parents[2] / "data"
SYMBOLIC = [
    (folder / f"{name}.csv", case["sample"])
    for folder in (DATA / "cases", DATA / "pitfalls")
    for name, case in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
    if "sample" in case
]
L, P, E, EI = sympy.symbols("L P E EI", positive=True)


def one_member(columns, values, base=BARE, **changed):
    nodes = base["Nodes"].rsplit("|", 1)[0]
    tables = {
        "Nodes": nodes,
        "Members": f"member,from,to,{columns}|AB,A,B,{values}",
        "Supports": "node,type|A,fixed",
    }
    return model(tables | changed)


METRES = {"Nodes": "node,x [m]|A,0|B,4|C,5"}


@pytest.mark.sweep
@pytest.mark.parametrize(("path", "sample"), SYMBOLIC, ids=[path.stem for path, _ in SYMBOLIC])
def test_closed_forms_and_numbers_read_alike(path, sample):
    sheets = read_text(path.read_text(encoding="utf-8"))
    exact, numeric = read_model(sheets), read_model(sheets, parameters=sample)
    assert (exact.exact, numeric.exact, exact.space) == (True, False, numeric.space)
    values = {sympy.Symbol(name, positive=True): value for name, value in sample.items()}
    for part in (
        "nodes.coordinates",
        "members.compliance",
        "members.sweep",
        "supports.stiffness",
        "loads.nodal.force",
        "loads.nodal.movement",
        "loads.point.at",
        "loads.spread.last",
        "loads.strain.gradient",
    ):
        first, second = exact, numeric
        for name in part.split("."):
            first, second = getattr(first, name), getattr(second, name)
        assert not any(value.atoms(sympy.Float) for value in first.flat)
        assert_allclose(
            [float(value.subs(values)) for value in first.flat], second.ravel(), rtol=1e-12, err_msg=part
        )


@pytest.mark.parametrize(
    ("columns", "values", "kind", "stiffness"),
    [
        ("E,A", "2,3", Kind.BAR, {N: 6}),
        ("E,I", "2,3", Kind.BEAM, {M: 6}),
        ("G,J", "2,3", Kind.SHAFT, {T: 6}),
        ("k", "5", Kind.SPRING, {N: 5}),
        ("type,E,A,I", "bar,2,3,0", Kind.BAR, {N: 6}),
        ("E,A,I,G", "2,3,4,5", Kind.BEAM, {N: 6, M: 8}),
        ("E,A,I,nu,shear factor", "5,3,4,0.25,1.5", Kind.BEAM, {N: 15, M: 20, V: 4}),
        ("E,G,section,b,h", "2,1,rect,3,4", Kind.BEAM, {N: 24, M: 32, V: 10}),
        ("E,G,section,b,h,neglect", "2,1,rect,3,4,Shear + axial", Kind.BEAM, {M: 32}),
        ("E,section,b,h,A", "2,rect,3,4,1", Kind.BEAM, {N: 2, M: 32}),
        ("G,section,d", "32,circle,1", Kind.SHAFT, {T: math.pi}),
        ("EA,EI", "rigid,7", Kind.BEAM, {M: 7}),
        ("E,A,I", "Rigid,1,1", Kind.BEAM, {}),
        ("EI,I,A", "6,3,5", Kind.BEAM, {N: 10, M: 6}),
    ],
)
def test_stiffnesses(columns, values, kind, stiffness):
    members = one_member(columns, values).members
    assert members.kind[0] == kind
    assert_allclose(members.compliance[0], [1 / stiffness.get(component, math.inf) for component in range(6)])


def test_a_space_beam():
    read = one_member("E,G,A,Iy,Iz,J,shear factor,roll", "2,1,3,4,5,6,2,90", Loads="node,Fz|B,1")
    assert read.space
    assert_allclose(1 / read.members.compliance[0, [N, V, VZ, T, MY, M]], [6, 1.5, 1.5, 6, 8, 10])
    assert read.members.roll[0] == pytest.approx(math.pi / 2)


@pytest.mark.parametrize(
    ("tables", "space"),
    [
        ({"Loads": "node,Fz,Mx,Fy|B,0,0,1"}, False),
        ({"Find": "quantity,member|T,AB"}, True),
        ({"Find": "quantity,node,direction|deflection,B,z"}, True),
        ({"Loads": "member,torque|AB,1"}, True),
    ],
)
def test_what_leaves_the_plane(tables, space):
    assert one_member("EI,GJ", "1,1", **tables).space is space


def test_a_taper():
    members = one_member("E,section,b,h", "12,rect,1,2-xi").members
    assert members.tapers[0, M].evaluate({"xi": 0.25}) == pytest.approx(1 / 1.75**3)
    assert members.compliance[0, M] == pytest.approx(1 / 1.5**3)
    assert members.varying[0, "depth"].evaluate({"xi": 1}) == 1
    assert set(members.tapers) == {(0, N), (0, M)}


def test_a_member_may_name_a_listed_section():
    read = one_member(
        "E [GPa],section",
        "200,IPE 200",
        METRES,
        Sections="name,A [cm^2],I [cm^4],h [mm]|small,10,100,80|IPE 200,28.5,1943,200",
    )
    assert_allclose(1 / read.members.compliance[0, [N, M]], [5.7e8, 3.886e6])
    assert_allclose(read.sections.properties["depth"], [0.08, 0.2])
    assert list(read.sections.names) == ["small", "IPE 200"]


@pytest.mark.parametrize(
    ("header", "cell", "metres"),
    [
        ("x [mm]", "L/2", 2),
        ("x", "L/2", 2),
        ("x [mm]", "n*100", 0.3),
        ("x [mm]", "L+500", 4.5),
        ("x", "sqrt(L^2+h^2)", 5),
        ("x [mm]", "1000*h/L", 0.75),
        ("x", "L*sin(t)", 2),
        ("x", "L*cos(pi/2-t)", 2),
        ("x", "twice", 8),
        ("x", "n ft", 0.9144),
        ("x", "2L", 8),
        ("x", "L*t", 2 * math.pi / 3),
    ],
)
def test_parameters_bring_their_units(header, cell, metres):
    parameters = "symbol,value,unit|twice,2L,|L,4 m,|h,300,cm|n,3,|t,30°,"
    read = one_member("EA [kN]", "1", Nodes=f"node,{header}|A,0|B,{cell}", Parameters=parameters)
    assert read.nodes.coordinates[1, 0] == pytest.approx(metres)


def test_ei_is_a_product_only_of_two_parameters():
    assert one_member("EI", "2EI", Parameters="symbol,value|E,2|I,3").members.compliance[0, M] == 1 / 12
    assert one_member("EI", "2EI", Parameters="symbol,value|E,2").members.compliance[0, M] == 1 / (2 * EI)


def test_overridden_parameters_are_not_parsed():
    sheets = read_text(text(Loads="node,Fy|B,-P", Parameters="symbol,value,unit|P,10..50 step 5,kN"))
    assert read_model(sheets, parameters={"P": 20}).loads.nodal.force[0, 1] == -20000
    assert read_model(sheets, parameters={"P": "3 N"}).loads.nodal.force[0, 1] == -3


def test_numbers_can_be_read_exactly():
    read = read_model(read_text(text(BARE, Members="member,from,to,EI,sweep|AB,A,B,0.6,60")), exact=True)
    assert (read.members.compliance[0, M], read.members.sweep[0]) == (sympy.Rational(5, 3), sympy.pi / 3)


def test_the_units_of_results():
    units = model(Nodes="node,x [ft]|A,0|B,4|C,9", Loads="member,wy [kip/ft]|AB,1").units
    assert (units.length.name, units.force.name, units.columns["Iz"].name) == ("ft", "kip", "mm^4")
    assert not model(BARE).units.given


@pytest.mark.parametrize(
    ("header", "law", "metres"),
    [
        ("law", "F^2/100", 0.04),
        ("law [mm]", "F^2", 0.004),
        ("law", "F/k", 0.5),
        ("law", "d*(F/P)^3", 0.024),
        ("law [mm]", "F/P", 0.002),
    ],
)
def test_a_law_reaches_the_model_in_si(header, law, metres):
    parameters = "symbol,value|k,4 kN/m|P,1 kN|d,3 mm"
    read = one_member(header, law, METRES, Loads="node,Fx [kN]|B,1", Parameters=parameters)
    assert read.members.laws[0].evaluate({"F": 2000.0}) == pytest.approx(metres)


def test_supports():
    supports = model(
        BARE, Supports="node,type,ky,krz,angle|A,fixed,,5,|B,,7,rigid,30|C,x,,,|C,rz,,,"
    ).supports
    assert supports.held.astype(int).tolist() == [[1, 1, 1, 1, 1, 0], [0, 0, 0, 0, 0, 1], [1, 0, 0, 0, 0, 1]]
    assert (supports.stiffness[0, 5], supports.stiffness[1, 1], supports.stiffness.sum()) == (5, 7, 12)
    assert supports.angle[1] == pytest.approx(math.pi / 6)


def test_loads_along_members():
    spread = model(
        BARE,
        Loads="member,wy,wy end,start,end,axes|AB,1,,,,|AB,1,0,1,3,local|BC,,2,,,|BC,xi-0.5,,,,projected",
    ).loads.spread
    assert (spread.first[:, 1].tolist(), spread.last[:, 1].tolist()) == ([1, 1, 0, 0], [1, 0, 2, 0])
    assert_allclose([spread.start, spread.end], [[0, 1, 0, 0], [np.nan, 3, np.nan, np.nan]])
    assert (spread.axes.tolist(), list(spread.shapes)) == ([0, 1, 0, 2], [(3, 1)])


def test_strains_and_settlements():
    loads = one_member(
        "EI [kN*m^2],alpha [1/°F],depth [mm]",
        "1,1e-5,300",
        METRES,
        Loads="member,node,dT [°F],dT top [°C],dT bottom [°C],misfit [mm],drz|AB,,18,4,10,2,|,A,,,,,0.01",
    ).loads
    assert_allclose(
        [loads.strain.temperature, loads.strain.gradient, loads.strain.misfit], [[17], [6], [0.002]]
    )
    assert loads.nodal.movement[0, 5] == 0.01


@pytest.mark.parametrize(("unit", "weight"), [("kg/m^3", 2 * 9.80665), ("kN/m^3", 2), ("lb/in^3", 2)])
def test_self_weight(unit, weight):
    read = one_member(f"E [GPa],A [m^2],density [{unit}]", "200,1,5", METRES, Loads="case,self weight|dead,2")
    assert (read.loads.cases, read.loads.self_weight.tolist()) == (("dead",), [weight])


def test_cases_and_combinations():
    read = model(
        BARE,
        Loads="case,node,Fy|Dead,B,1|live,B,2|DEAD,C,3",
        Combinations="combination,case,factor|ULS,dead,1.35|,Live,3/2|twice,uls,2",
    )
    assert (read.loads.cases, read.loads.nodal.case.tolist()) == (("Dead", "live"), [0, 1, 0])
    assert {name: list(factors) for name, factors in read.loads.combinations.items()} == {
        "ULS": [1.35, 1.5],
        "twice": [2.7, 3],
    }
    assert (case_name(read, "uls"), case_name(read, None)) == ("ULS", None)


def test_questions():
    find = "name,quantity,node,member,at|a,slope,B|b,Mz,,AB,4.000001|c,twist,,BC,1|,Strain energy"
    questions = model(BARE, Members="member,from,to,EI,GJ|AB,A,B,1,1|BC,B,C,1,1", Find=find).questions
    assert [(q.name, q.quantity, q.at, q.direction) for q in questions] == [
        ("a", "deflection", 0, Direction(5)),
        ("b", "M", 4, None),
        ("c", "deflection", 1, Direction(4)),
        ("energy", "energy", 0, None),
    ]


def test_limits():
    limits = model(
        Limits="quantity,limit [mm],node,direction|deflection,20,B,y|tension,150 MPa,,|deflection,0.01,B,rz"
    ).limits
    assert [(limit.quantity, limit.limit) for limit in limits] == [
        ("deflection", 0.02),
        ("tension", 1.5e8),
        ("deflection", 0.01),
    ]


@pytest.mark.parametrize("length", ["5", "5.0001", "500 cm"])
def test_a_length_that_agrees(length):
    read = one_member("EA [N],length [m]", f"1,{length}", Nodes="node,x [m],y [m]|A,0,0|B,3,4")
    assert read.warnings == ()


def test_a_name_that_became_a_date():
    rows = cells(
        text(
            BARE,
            Nodes="node,x|1,0|2,4",
            Members="member,from,to,EI|D,1,2,5",
            Supports=None,
            Loads="member,wy|D,1",
        )
    )
    rows = [[datetime.datetime(2025, 2, 1) if cell == "D" else cell for cell in row] for row in rows]
    read = read_model(sheets_of(rows))
    assert (list(read.members.names), read.loads.spread.member.tolist()) == (["1-2"], [0])
    rows[7][0] = datetime.datetime(2025, 7, 9)
    with pytest.raises(CastigError, match=r"Members!A8: .* into a date"):
        read_model(sheets_of(rows))


def test_arguments():
    read = model(Nodes="node,x [mm]|A,0|B,4000|C,9000", Parameters="symbol,value|a,2 m|n,30")
    assert (node_index(read, " b"), member_index(read, "BC")) == (1, 1)
    assert [read_position(read, cell) for cell in (None, 500.0, "0.2 m", "a/2", "n")] == pytest.approx(
        [0, 0.5, 0.2, 1, 0.03]
    )
    assert read_position(read, "L/2", 1) == 2.5
    assert read_position(model(BARE, Nodes="node,x|A,0|B,L|C,2L"), "L/2", 0) == L / 2
    assert [str(read_direction(cell)) for cell in ("Down", "−x", "CW", "-cw", "+ry")] == [
        "-y",
        "-x",
        "-rz",
        "rz",
        "ry",
    ]
    assert [read_component(cell) for cell in (None, "Vy", "mz", "My")] == [N, V, M, MY]
    for cell in ("5 m", "b", "3 kN"):
        with pytest.raises(CastigError):
            read_position(read, cell, 0)


def test_a_numeric_model_does_not_load_sympy():
    source = text(
        Members="member,from,to,E [GPa],section,d [mm]|AB,A,B,200,circle,d*(2-xi)|BC,B,C,200,circle,2^0.5*d",
        Parameters="symbol,value|d,50",
    )
    code = (
        "import sys; from castig_xl.reading import read_model, read_text; "
        "read_model(read_text(sys.stdin.read()));"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], input=source, text=True, check=False).returncode == 0


def test_u_star_is_the_complementary_energy():
    assert [q.quantity for q in model(BARE, Find="quantity|U|U*").questions] == [
        "energy",
        "complementary energy",
    ]


def test_a_computed_cell_is_exact_as_shown():
    rows = cells(text(BARE, Loads="node,Fx,Fy|B,P,1"))
    rows[-1][2] = 0.1 + 0.2
    assert read_model(sheets_of(rows)).loads.nodal.force[0, 1] == sympy.Rational(3, 10)


def test_reading_a_closed_form_is_within_the_algebra_budget(monkeypatch):
    monkeypatch.setattr("castig_xl.budget.SECONDS", 0.5)
    with pytest.raises(CastigError, match="budget"):
        model(BARE, Loads="member,at,Fy|AB,(a+b+c+d+e+f+g)^60-h^3,1")
