"""Free bodies, and mechanisms under loads that do not move them."""

import random
from math import hypot, pi

import pytest
import sympy

import castig_xl
from castig_xl.errors import MechanismError
from castig_xl.functions import cell_functions
from tests.worksheets import exact, random_frame, rows_of, tables_to_rows

ACCEPTED = "\nOptions|option,value|accept,mechanism"
RING = """Nodes|node,x,y|R,a,0|T,0,a|L,-a,0|B,0,-a
Members|member,from,to,EI,sweep|1,R,T,EI,90|2,T,L,EI,90|3,L,B,EI,90|4,B,R,EI,90
Loads|node,Fx|R,P|L,-P
Find|name,quantity,node,direction,relative to|longer,deflection,R,x,L|narrower,deflection,T,down,B"""
ROLLERS = """Nodes|node,x|A,0|B,6
Members|member,from,to,EA,EI|AB,A,B,1e5,900
Supports|node,type|A,roller|B,roller"""
SPREAD = "\nLoads|member,wy|AB,-2"


def solved(text, **parameters):
    return castig_xl.solve(rows_of(text), parameters)


def refusal(text):
    with pytest.raises(MechanismError) as caught:
        solved(text).to_json()
    return str(caught.value)


def test_a_pulled_ring_needs_no_supports():
    answers = solved(RING).answers
    assert sympy.simplify(answers["longer"] - exact("P*a^3/EI*(pi/4 - 2/pi)")) == 0
    assert sympy.simplify(answers["narrower"] - exact("P*a^3/EI*(2/pi - 1/2)")) == 0
    in_numbers = solved(RING, P=3, a=2, EI=50)
    assert in_numbers.answers["longer"] == pytest.approx(3 * 8 / 50 * (pi / 4 - 2 / pi))
    assert (in_numbers.indeterminacy, in_numbers.warnings) == (3, [])
    assert in_numbers.to_json()["displacements"] == {}


@pytest.mark.parametrize("values", [{}, {"P": 3, "a": 2, "EI": 50}])
def test_where_a_free_body_is_cannot_be_asked(values):
    ring = solved(RING, **values)
    for ask in (lambda: ring.deflection("R", "x"), lambda: ring.deflection_at("1", 0, "rz")):
        with pytest.raises(MechanismError, match="depends on a free motion"):
            ask()
    across = solved(RING.replace("longer,deflection,R,x,L", "turned,deflection,R,y,L"), **values)
    with pytest.raises(MechanismError, match="Find row"):
        _ = across.answers


def test_a_bolt_and_its_sleeve_strain_each_other_with_no_support():
    pair = solved(
        "Nodes|node,x|A,0|B,2\nMembers|member,from,to,EA|bolt,A,B,100|sleeve,A,B,300"
        "\nLoads|member,misfit|bolt,-0.01"
    )
    assert pair.force("bolt") == pytest.approx(0.01 / (2 / 100 + 2 / 300))


@pytest.mark.parametrize("loads", ["R,P|L,-Q", "R,1e3|L,-1e3|T,P", "R,1|T,-1"])
def test_a_free_body_whose_loads_do_not_balance_is_refused(loads):
    assert "The loads move it" in refusal(RING.replace("R,P|L,-P", loads))


def test_no_supports_and_no_loads_is_a_slip():
    assert "no loads" in refusal("Nodes|node,x|A,0|B,2\nMembers|member,from,to,EA|AB,A,B,1")


@pytest.mark.parametrize("seed", range(6))
def test_a_structure_loaded_by_its_reactions_has_the_same_forces(seed):
    tables = random_frame(seed, space=seed % 2, extras=seed > 3)
    tables["Loads"] = [load for load in tables["Loads"] if "dy" not in load]
    held = castig_xl.solve(tables_to_rows(tables))
    columns = {"x": "Fx", "y": "Fy", "z": "Fz", "rx": "Mx", "ry": "My", "rz": "Mz"}
    for node, reactions in held.to_json()["reactions"].items():
        tables["Loads"].append(
            {"case": "held", "node": node, **{columns[a]: v for a, v in reactions.items()}}
        )
    free = castig_xl.solve(tables_to_rows(tables | {"Supports": []}))
    assert free.to_json()["axial"] == pytest.approx(held.to_json()["axial"], abs=1e-7)
    assert free.force("M0", "M") == pytest.approx(held.force("M0", "M"), abs=1e-7)


def test_a_refusal_says_whether_the_loads_move_it():
    still = refusal(ROLLERS + SPREAD)
    assert "do not move it" in still and "accept, mechanism" in still
    for options in ("", ACCEPTED):
        moved = refusal(ROLLERS + "\nLoads|node,Fx,Fy|A,1e-3,-1e6" + options)
        assert "The loads move it" in moved and "accept" not in moved
    mixed = refusal(ROLLERS + "\nLoads|case,node,Fx,Mz|dead,A,,1|wind,A,1,")
    assert "wind move it" in mixed and "dead" not in mixed


def test_a_refusal_mentions_what_was_not_read():
    nodes = ROLLERS.replace("node,x|A,0|B,6", "node,x,zeta|A,0,7|B,6,7")
    assert '"zeta" at Nodes!C2' in refusal(nodes + SPREAD)


def test_an_accepted_mechanism_gives_what_its_motion_leaves_alone():
    beam = solved(ROLLERS + SPREAD + ACCEPTED)
    assert beam.deflection_at("AB", 3, "down") == pytest.approx(5 * 2 * 6**4 / (384 * 900))
    assert beam.to_json()["displacements"]["A"] == pytest.approx({"y": 0, "rz": -2 * 6**3 / (24 * 900)})
    (warning,) = beam.warnings
    assert "A (x) and B (x) can move" in warning
    with pytest.raises(MechanismError, match="free motion"):
        beam.deflection("B", "x")


def test_only_the_cases_that_move_it_are_refused():
    beam = solved(ROLLERS + "\nLoads|case,node,Fx,Mz|dead,A,,12|wind,A,1," + ACCEPTED)
    assert beam.reaction("A", "up", "dead") == pytest.approx(2)
    for case in ("wind", None):
        with pytest.raises(MechanismError, match="loads move it"):
            beam.reaction("A", "up", case)


def cable(count, sag, figures=15, seed=0):
    """Under equal loads at equal steps it hangs as a parabola."""
    points = [(k, round(-4 * sag * k * (count - k) / count**2, figures)) for k in range(count + 1)]
    members = [{"member": k, "from": k, "to": k + 1, "EA": 1e9} for k in range(count)]
    random.Random(seed).shuffle(members)
    return {
        "Nodes": [{"node": k, "x": x, "y": y} for k, (x, y) in enumerate(points)],
        "Members": members,
        "Supports": [{"node": 0, "type": "pin"}, {"node": count, "type": "pin"}],
        "Loads": [{"node": k, "Fy": -1} for k in range(1, count)],
        "Options": [{"option": "accept", "value": "mechanism"}],
    }


@pytest.mark.parametrize("count", [3, 12, 60])
def test_a_cable_in_its_funicular_shape(count):
    hung = castig_xl.solve(tables_to_rows(cable(count, sag=2)))
    thrust = count**2 / (8 * 2)
    assert hung.reaction(0, "left") == pytest.approx(thrust)
    assert hung.force(0) == pytest.approx(hypot(thrust, (count - 1) / 2))


def test_a_cable_typed_to_few_figures_is_told_so():
    with pytest.raises(MechanismError, match="more figures"):
        castig_xl.solve(tables_to_rows(cable(7, sag=2, figures=3)))


@pytest.mark.slow
def test_a_large_free_body():
    """A strip of squares pulled along its two chords, with no diagonal in tension."""
    count = 300
    nodes = [{"node": f"{row}{k}", "x": k, "y": y} for y, row in enumerate("ab") for k in range(count + 1)]
    pairs = [(f"{row}{k}", f"{row}{k + 1}") for row in "ab" for k in range(count)]
    pairs += [(f"a{k}", f"b{k + step}") for step in (0, 1) for k in range(count + 1 - step)]
    pulls = [{"node": f"{row}{k}", "Fx": force} for row in "ab" for k, force in ((0, -5), (count, 5))]
    members = [{"from": start, "to": end, "EA": 1e6} for start, end in pairs]
    find = [
        {"name": "u", "quantity": "deflection", "node": f"a{count}", "direction": "x", "relative to": "a0"}
    ]
    strip = castig_xl.solve(
        tables_to_rows({"Nodes": nodes, "Members": members, "Loads": pulls, "Find": find})
    )
    assert strip.answers["u"] == pytest.approx(5 * count / 1e6)


def test_the_check_counts_a_case_that_moves_it_as_a_warning():
    rows = rows_of(ROLLERS + "\nLoads|case,node,Fx,Mz|dead,A,,12|wind,A,1," + ACCEPTED)
    verdict, *lines = (line for (line,) in cell_functions()["CASTIG_CHECK"](rows))
    assert verdict.startswith("3 warnings.")
    assert any('under "wind"' in line and "loads move it" in line for line in lines)


def test_a_body_is_not_taken_as_free_while_its_supports_may_be_unread():
    rod = "Nodes|node,x,muur|A,0,1|B,2,\nMembers|member,from,to,EA|AB,A,B,9\nLoads|node,Fx|A,-1|B,1"
    assert '"muur"' in refusal(rod)
    for meant in (rod + ACCEPTED, rod.replace("muur", "# muur")):
        assert solved(meant).force("AB") == pytest.approx(1)
