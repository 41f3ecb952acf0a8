import math

import numpy as np
import pytest
from pytest import approx

from castig_xl import ClosedFormError
from castig_xl.model.model import COMPONENTS, DIRECTIONS, Direction, Question
from castig_xl.office.envelopes import envelope_diagram, envelope_tables
from castig_xl.office.extremes import extremes_table
from castig_xl.working.along import along_members
from castig_xl.working.ordinates import ordinates
from tests.office.models import FIXED, PLANE, PROPPED, SIMPLE, SPACE, beam, records, solved

EI = 2000


def extremes(text):
    return {(row["Member"], row["Quantity"]): row for row in records(extremes_table(solved(text).solution))}


def test_propped_cantilever_under_uniform_load():
    found = extremes(beam(PROPPED, "member,wy\nAB,-3"))
    moment, sag = found["AB", "M"], found["AB", "deflection"]
    assert (moment["Max"], moment["Max at"]) == approx((9 * 3 * 64 / 128, 5), rel=1e-12)
    assert (moment["Largest"], moment["Largest at"]) == approx((-3 * 64 / 8, 0), rel=1e-12)
    assert sag["Max"] == approx((39 + 55 * math.sqrt(33)) / 65536 * 3 * 8**4 / EI, rel=1e-12)
    assert sag["Max at"] == approx((15 - math.sqrt(33)) / 16 * 8, rel=1e-11)


def test_point_load_off_centre():
    found = extremes(beam(SIMPLE, "member,Fy,at\nAB,-10,6"))
    assert found["AB", "deflection y"]["Min"] == approx(
        -10 * 2 * 60**1.5 / (9 * math.sqrt(3) * 8 * EI), rel=1e-12
    )
    assert found["AB", "deflection y"]["Min at"] == approx(math.sqrt(20), rel=1e-12)
    assert [found["AB", "V"][key] for key in ("Max", "Max at", "Min", "Min at")] == approx([2.5, 0, -7.5, 6])


def test_triangular_load():
    moment = extremes(beam(SIMPLE, "member,wy,wy end\nAB,0,-6"))["AB", "M"]
    assert (moment["Max"], moment["Max at"]) == approx(
        (6 * 64 / 9 / math.sqrt(3), 8 / math.sqrt(3)), rel=1e-12
    )


def test_both_sides_of_a_couple_count():
    moment = extremes(beam(SIMPLE, "member,Mz,at\nAB,16,2"))["AB", "M"]
    assert [moment[key] for key in ("Max", "Max at", "Min", "Min at")] == approx([4, 2, -12, 2])


def test_self_weight_with_units():
    text = """
    Nodes
    node,x [m]
    A,0
    B,6

    Members
    member,from,to,E [GPa],A [cm^2],I [cm^4],density [kg/m^3]
    AB,A,B,200,50,8000,7850

    Supports
    node,type
    A,pin
    B,roller

    Loads
    self weight
    1
    """
    load, found = 7850 * 9.80665 * 50e-4, extremes(text)
    assert found["AB", "M"]["Max"] == approx(load * 36 / 8)
    assert found["AB", "deflection"]["Max"] == approx(5 * load * 6**4 / (384 * 200e9 * 8000e-8))


def test_two_hinged_semicircular_arch():
    """H = P/π, so M = PR(1 − cos θ)/2 − PR sin θ/π, which is least where tan θ = 2/π."""
    text = beam("A,pin\nB,pin", "member,Fy,at\nAB,-1,2*pi", "1000,,2,-180").replace("A,I", "A,I,sweep")
    moment, angle = extremes(text)["AB", "M"], math.atan(2 / math.pi)
    assert moment["Min"] == approx(2 * (1 - math.cos(angle)) - 4 * math.sin(angle) / math.pi, rel=1e-11)
    assert moment["Min at"] == approx(4 * angle, rel=1e-10)
    assert (moment["Max"], moment["Max at"]) == approx((2 - 4 / math.pi, 2 * math.pi))


def test_tapered_span():
    """With M = 1 and EI = 1 + x, v = (1 + x) ln(1 + x) − 2x ln 2, which is least at x = 4/e − 1."""
    sag = extremes(beam(SIMPLE, "node,Mz\nA,-1\nB,1", "1,1,1+xi", 1))["AB", "deflection y"]
    assert (sag["Min"], sag["Min at"]) == approx((2 * math.log(2) - 4 / math.e, 4 / math.e - 1), rel=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize("text", [PLANE, SPACE], ids=["plane", "space"])
def test_profiles_agree_with_the_unit_load_method_and_hold_their_peaks(text):
    solution = solved(text).solution
    along, lengths = along_members(solution, None), solution.structure.geometry.length
    for axis in range(6) if solution.model.space else (0, 1, 5):
        for name in (COMPONENTS[axis], DIRECTIONS[axis]):
            profile = along.profile(name)
            for member, length in enumerate(lengths):
                if axis >= 3 and not solution.structure.carried[member, 5]:
                    continue
                at = length * np.array([0, 0.23, 0.81, 1])
                asked = name if name in COMPONENTS else "deflection"
                expected = [
                    solution.answer(Question("", asked, None, member, x, Direction(axis))) for x in at
                ]
                assert profile.at(np.full(4, member), at, at >= 0) == approx(expected, rel=1e-9, abs=1e-11)
    for name in ("deflection", "M", "V", "N", "y"):
        profile = along.profile(name)
        for member, length in enumerate(lengths):
            at = np.append(np.linspace(0, length, 2001), profile.range.greatest_at[member])
            values = np.maximum(
                *(profile.at(np.full(2002, member), at, np.full(2002, side)) for side in (True, False))
            )
            assert values.max() == approx(profile.range.greatest[member], rel=1e-10, abs=1e-12)


def test_ordinates_hold_jumps_and_peaks():
    solution = solved(beam(FIXED, "member,Fy,at\nAB,-10,3")).solution
    shear = ordinates(solution, "V", divisions=2)
    left = 10 * 25 * (3 * 3 + 5) / 512
    assert shear.at == approx([0, 3, 3, 4, 8])
    assert shear.values == approx([left, left, left - 10, left - 10, left - 10])
    sag = ordinates(solution, "y", divisions=2)
    assert sag.at[sag.values.argmin()] == approx(8 - 2 * 5 * 8 / (3 * 5 + 3))


def test_points_follow_an_arc():
    text = beam(FIXED, "member,wy\nAB,-1", "1000,,2,-180").replace("A,I", "A,I,sweep")
    points = ordinates(solved(text).solution, "M").points
    assert np.hypot(points[:, 0] - 4, points[:, 1]) == approx(4)
    assert points[:, 1].max() == approx(4)


def test_envelopes_name_the_combination():
    loads = "member,wy,case\nAB,-2,dead\nAB,5,wind\n\nCombinations\ncombination,case,factor\n"
    solution = solved(beam(SIMPLE, loads + "down,dead,1.5\nup,dead,1\nup,wind,1.2")).solution
    members, reactions = map(records, envelope_tables(solution))
    moment = next(row for row in members if row["Quantity"] == "M")
    assert [moment[key] for key in ("Max", "Max at", "Max in", "Min", "Min in")] == approx(
        [24, 4, "down", -32, "up"]
    )
    assert [reactions[-1][key] for key in ("Min", "Min in", "Max", "Max in")] == approx(
        [-16, "up", 12, "down"]
    )
    assert envelope_diagram(solution, "V", divisions=2).rows[0][3:] == approx((-16, 12, "up", "down"))


def test_symbols_are_refused_with_a_remedy():
    with pytest.raises(ClosedFormError, match="Parameters"):
        extremes(beam(SIMPLE, "member,wy\nAB,-w"))
