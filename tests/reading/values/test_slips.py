"""Angles, symbols and words that would be read as something other than what was meant."""

import math

import pytest
import sympy

from tests.reading.doubted import SPAN, accepted, doubts, solved, withheld
from tests.reading.worksheets import model, refusal, warnings


def loaded(load, parameters=None):
    return {"Loads": f"member,wy|AC,{load}", "Parameters": parameters and f"symbol,value|{parameters}"}


@pytest.mark.parametrize(
    "changed",
    [
        loaded("-cos(60)"),
        loaded("-sin(5)"),
        loaded("-cos(90-36.87)"),
        loaded("-sin(180*xi)"),
        loaded("-cos(t/2)", "t,60"),
        loaded("-w", "w,2*tan(30)"),
    ],
)
def test_degrees_under_a_function(changed):
    assert "is read as radians" in withheld("angle", **changed)


def test_accepted_they_are_radians():
    assert accepted("angle", **loaded("-cos(60)"))["R"] == pytest.approx(4 * math.cos(60))


@pytest.mark.parametrize(
    ("changed", "uniform"),
    [
        (loaded("-cos(60°)"), 0.5),
        (loaded("-cos(13*pi/3)"), 0.5),
        (loaded("-cos(t*pi/180)", "t,60"), 0.5),
        (loaded("-cos(t)", "t,420 deg"), 0.5),
        (loaded("-cos(t)", "t,10 rad"), math.cos(10)),
        (loaded("-cos(2)"), math.cos(2)),
        (loaded("-cos(6.2832)"), 1),
        (loaded("-sin(pi*xi)"), 2 / math.pi),
        (loaded("-sin(10*xi)"), 2 * (1 / 10 - math.sin(10) / 100)),
    ],
)
def test_sound_arguments(changed, uniform):
    assert solved(**changed).answers["R"] == pytest.approx(4 * uniform)


def swept(sweep, header="sweep"):
    return SPAN | {
        "Members": f"member,from,to,EI,{header}|AC,A,C,2000,{sweep}",
        "Parameters": "symbol,value|t,pi/2|u,30 deg",
    }


@pytest.mark.parametrize("sweep", ["pi/2", "-pi", "2*atan(3/4)", "t", "3.14159/2", math.pi / 2, 3.14])
def test_radians_in_a_column_of_degrees(sweep):
    assert "read as degrees" in withheld("angle", swept(sweep))
    assert doubts(model(swept(sweep, "sweep [rad]"))) == []


@pytest.mark.parametrize(
    ("sweep", "degrees"),
    [
        ("0.5*180/pi", 28.648),
        ("2*atan(1)*180/pi", 90),
        ("90-atan(1)*57.2958", 45),
        ("t*180/3.14159", 90),
        ("pi/2 rad", 90),
        ("pi-2*u", 120),
        ("1.5708 deg", 1.5708),
        ("1.5", 1.5),
    ],
)
def test_sound_degrees(sweep, degrees):
    read = model(swept(sweep))
    assert read.warnings == ()
    assert math.degrees(read.members.sweep[0]) == pytest.approx(degrees, rel=1e-4)


IN_SYMBOLS = SPAN | {"Nodes": "node,x|A,0|C,L"}


@pytest.mark.parametrize(
    "changed",
    [
        loaded("-w*x/L"),
        loaded("-2x"),
        loaded("-w*s/L"),
        loaded("-g*(L-y)"),
        loaded("-w*x/L") | {"Find": "quantity,member,at|M,AC,x"},
        {"Members": "member,from,to,EI|AC,A,C,EI*(1+x/4)"},
    ],
)
def test_a_position_that_is_read_as_a_constant(changed):
    assert "is a constant" in withheld("symbol", IN_SYMBOLS, **changed)


@pytest.mark.parametrize(
    "changed",
    [
        loaded("-q*s/2"),
        loaded("-q*s*L"),
        loaded("-x"),
        loaded("-w*x/L", "x,"),
        {"Members": "member,from,to,E,I|AC,A,C,E,b*x^3/12"},
        {"Nodes": "node,x|A,0|C,x", "Loads": "member,wy|AC,-W/x"},
        {"Loads": "member,wy,end|AC,-W/x,x"},
    ],
)
def test_constants_with_the_names_of_positions(changed):
    assert doubts(model(IN_SYMBOLS, **changed)) == []


IN_METRES = {
    "Nodes": "node,x [m]|A,0|C,L",
    "Members": "member,from,to,EI [kN*m^2]|AC,A,C,2000",
    "Supports": SPAN["Supports"],
    "Parameters": "symbol,value|L,8",
    "Find": SPAN["Find"],
}


def test_a_value_that_is_read_in_two_units():
    loads = "member,Fy [kN],at [mm]|AC,-10,L/2"
    assert "L is in mm here, but in m" in withheld("symbol", IN_METRES, Loads=loads)
    assert accepted("symbol", IN_METRES, Loads=loads)["R"] == pytest.approx(10 * (1 - 0.004 / 8))


@pytest.mark.parametrize(("at", "metres"), [("500*L", 4), ("1000*L/2", 4), ("L*1000/400", 0.02)])
def test_a_value_that_is_converted_by_hand(at, metres):
    analysis = solved(IN_METRES, Loads=f"member,Fy [kN],at [mm]|AC,-10,{at}")
    assert analysis.answers["R"] == pytest.approx(10 * (1 - metres / 8))


def test_a_length_hidden_in_a_bare_closed_form():
    tables = SPAN | {"Members": "member,from,to,EI|AC,A,C,EI", "Loads": "node,Fy,Mz|A,-P,8*P"}
    assert "is read in metres, though Nodes is in ft" in withheld(
        "symbol", tables, Nodes="node,x [ft]|A,0|C,8"
    )
    load = sympy.Symbol("P", positive=True)
    assert solved(tables, Nodes="node,x [m]|A,0|C,8").answers["R"] == 2 * load
    assert solved(tables, Nodes="node,x [ft]|A,0|C,8", Loads="node,Fy|A,-P").answers["R"] == load


@pytest.mark.parametrize(
    "moment",
    [
        "10 clockwise",
        "10 anti-clockwise",
        "M (counterclockwise)",
        "10 hogging",
        "10 tension",
        "10 -ve",
        "2 too long",
    ],
)
def test_a_sense_after_a_value_is_refused(moment):
    assert "gives its sense as a word" in refusal(SPAN, Loads=f"node,Mz|C,{moment}")


@pytest.mark.parametrize("load", ["-uplift", "-1 uplift", "-2*uplift/2"])
def test_a_parameter_may_be_named_as_a_sense(load):
    changed = loaded(load, "uplift,3")
    assert solved(**changed).answers["R"] == pytest.approx(12)
    assert warnings(model(SPAN, **changed)) == ""
