"""A further part of the energy reaches a live workbook, which knows it only as one of ENERGY_PARTS."""

import pytest

from tests.joint_springs import STIFFNESS
from tests.workbook.books import address, answers, is_live, stored, table, write

pytestmark = pytest.mark.usefixtures("joint_spring")

L, EI, P, W = 2, 500, 3, 4
JOINT = "joint of AB at A"
CANTILEVER = f"""Nodes\nnode,x\nA,0\nB,{L}\n
Members\nmember,from,to,EI\nAB,A,B,{EI}\n
Supports\nnode,type\nA,fixed\n
Loads\nnode,Fy\nB,{-P}\n
Find\nname,quantity,node,direction\nsag,deflection,B,down\nU,energy\n"""
PROPPED = f"""Nodes\nnode,x\nA,0\nB,{L}\n
Members\nmember,from,to,EI\nAB,A,B,{EI}\n
Supports\nnode,type\nA,fixed\nB,roller\n
Loads\nmember,wy\nAB,{-W}\n
Find\nname,quantity,node,direction\nwall,reaction,A,rz\nturn,rotation,B,ccw\n"""


def live(text, folder):
    sheets = stored(write(text, folder))
    assert is_live(sheets)
    return sheets


def line(rows, title, name):
    (found,) = (row for row in table(rows, title) if name in row.values())
    return found


def sag(load, rigidity=EI, stiffness=STIFFNESS):
    """The cantilever bends, and turns as a whole by PL/k."""
    return load * L**3 / (3 * rigidity) + load * L**2 / stiffness


def test_a_joint_spring_has_its_line_in_a_deflection_and_in_the_energy(tmp_path):
    sheets = live(CANTILEVER, tmp_path)
    assert answers(sheets) == pytest.approx({"sag": sag(P), "U": P * sag(P) / 2})
    assert line(sheets["Forces"], "Flexibilities", JOINT)["Stiffness"] == pytest.approx(STIFFNESS)
    assert line(sheets["Deflections"], "sag", JOINT)["Sum"] == pytest.approx(P * L**2 / STIFFNESS)
    stored_in_joint = line(sheets["Energy"], "Strain energy", "joint springs")["U"]
    assert stored_in_joint == pytest.approx((P * L) ** 2 / (2 * STIFFNESS))
    assert line(sheets["Results"], "Displacements", "B")["y"] == pytest.approx(-sag(P))
    assert line(sheets["Results"], "Reactions", "A")["rz"] == pytest.approx(P * L)


def test_a_joint_spring_counts_in_the_redundants(tmp_path):
    # The wall's moment M closes the simple span's end slope: wL³/24EI = ML/3EI + M/k.
    free_slope = W * L**3 / (24 * EI)
    moment = free_slope / (L / (3 * EI) + 1 / STIFFNESS)
    expected = {"wall": moment, "turn": free_slope - moment * L / (6 * EI)}
    assert answers(live(PROPPED, tmp_path)) == pytest.approx(expected)


def test_a_joint_spring_is_kept_apart_from_a_support_that_yields_and_turns_at_its_node(tmp_path):
    support, turn = 250, 0.01
    text = CANTILEVER.replace("node,type\nA,fixed", f"node,type,krz\nA,pin,{support}")
    text = text.replace(f"node,Fy\nB,{-P}", f"node,Fy,drz\nB,{-P}\nA,,{-turn}")
    sheets = live(text, tmp_path)
    assert answers(sheets)["sag"] == pytest.approx(sag(P) + P * L**2 / support + turn * L)
    energies = {row["Member"]: row["U"] for row in table(sheets["Energy"], "Strain energy")}
    assert energies["supports"] == pytest.approx((P * L) ** 2 / (2 * support))
    assert energies["joint springs"] == pytest.approx((P * L) ** 2 / (2 * STIFFNESS))


def test_the_stiffness_of_a_joint_spring_is_in_the_units_of_the_model(tmp_path):
    text = CANTILEVER.replace("node,x", "node,x [m]").replace("EI\n", "EI [kN*m^2]\n")
    sheets = live(text.replace("node,Fy", "node,Fy [kN]"), tmp_path)
    in_kilonewtons = STIFFNESS / 1000
    assert line(sheets["Forces"], "Flexibilities", JOINT)["Stiffness"] == pytest.approx(in_kilonewtons)
    assert answers(sheets)["sag"] == pytest.approx(sag(P, stiffness=in_kilonewtons))


def test_a_workbook_with_a_joint_spring_follows_edits(calc, tmp_path):
    model = calc.open(write(CANTILEVER, tmp_path)).sheets["Model"]
    edits = {address(model, "Loads", "B", "Fy"): -7, address(model, "Members", "AB", "EI"): 90}
    sheets = calc.edit(edits).sheets
    assert is_live(sheets)
    assert answers(sheets)["sag"] == pytest.approx(sag(7, rigidity=90))
