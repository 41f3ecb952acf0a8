from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from castig_xl import CastigError
from castig_xl.mechanics.loading import unit_load
from castig_xl.model.model import COMPONENTS, Direction, Question
from castig_xl.office.influence import DOWN, influence_line
from tests.office.models import FIXED, PLANE, PROPPED, SIMPLE, SPACE, beam, solved

LOAD = "member,wy\nAB,-1"
UP = Direction(1)


def line(supports, question, **options):
    return influence_line(solved(beam(supports, LOAD)).solution, question, **options).ordinates


def test_prop_reaction():
    found = line(PROPPED, Question("", "reaction", 1, direction=UP))
    assert found.values == approx(found.at**2 * (24 - found.at) / (2 * 512), abs=1e-13)


def test_shear_jumps_by_one_at_the_section():
    found = line(SIMPLE, Question("", "V", member=0, at=3.0), divisions=2)
    assert found.at == approx([0, 3, 3, 4, 8])
    assert found.values == approx([0, -3 / 8, 5 / 8, 1 / 2, 0])


@pytest.mark.parametrize(("at", "expected"), [(0.0, [0, 1, 0.5, 0]), (8.0, [0, -0.5, -1, 0])])
def test_shear_at_an_end(at, expected):
    assert line(SIMPLE, Question("", "V", member=0, at=at), divisions=2).values == approx(expected)


def test_fixed_end_moment_has_its_peak_at_the_third_point():
    found = line(FIXED, Question("", "M", member=0, at=0.0))
    assert found.values == approx(-found.at * (8 - found.at) ** 2 / 64, abs=1e-13)
    assert found.at[found.values.argmin()] == approx(8 / 3)


def test_thrust_between_fixed_ends_of_a_beam_without_area():
    solution = solved(beam(FIXED, LOAD, "1000,,2")).solution
    question = Question("", "reaction", 0, direction=Direction(0))
    found = influence_line(solution, question, [0], Direction(0)).ordinates
    assert found.values == approx(found.at / 8 - 1, abs=1e-7)


def moving_a_load(solution, question, member, at, direction):
    point = Question("", "deflection", None, member, at, direction)
    response = solution.respond(unit_load(point, solution.algebra))
    if question.quantity == "deflection":
        return solution.deflection_in(response, question)
    if question.quantity == "reaction":
        return response.reactions[question.node, question.direction.axis] * question.direction.sign
    return response.force(question.member, COMPONENTS.index(question.quantity), question.at)


def questions(model):
    axes = range(6) if model.space else (0, 1, 5)
    for axis in axes:
        yield from (
            Question("", "reaction", int(n), direction=Direction(axis, -1)) for n in model.supports.node
        )
        yield from (Question("", COMPONENTS[axis], member=m, at=1.1) for m in range(5))
        yield Question("", "deflection", None, 2, 1.1, Direction(axis))
    yield Question("", "deflection", 3, direction=Direction(0), relative_to=1)


RIGID = PLANE.replace("AB,A,B,beam,2000,800,a1", "AB,A,B,beam,2000,800,rigid").replace(
    ",,,,,,,,,,,,,,1\n", ""
)
RIGID = (
    RIGID.replace("2000,,3,2", "2000,,,2").replace("F,roller,25", "F,pin,").replace(",DE,,,,,,,,,2,5\n", "")
)
RIGID = RIGID.replace("BD,B,D,bar,2000,,a5", "BD,A,D,bar,2000,,rigid").replace(",BD,,,,,,,,,,,0.01\n", "")
RIGID = RIGID.replace("E,,,,,,,,,,,,,-0.01\n", "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "direction", "tolerance"),
    [(PLANE, DOWN, 1e-9), (PLANE, Direction(0), 1e-9), (SPACE, Direction(2), 1e-9), (RIGID, DOWN, 1e-6)],
    ids=["plane", "sideways", "space", "rigid"],
)
def test_agrees_with_moving_a_load(text, direction, tolerance):
    solution, rng = solved(text).solution, np.random.default_rng(1)
    for question in questions(solution.model):
        found = influence_line(solution, question, range(5), direction, 3).ordinates
        inside = (found.at > 0) & (found.at < solution.structure.geometry.length[found.member] - 1e-9)
        for k in rng.choice(np.flatnonzero(inside & (np.abs(found.at - 1.1) > 1e-6)), 6):
            expected = moving_a_load(solution, question, int(found.member[k]), found.at[k], direction)
            assert found.values[k] == approx(expected, abs=tolerance), question


def test_a_run_passes_members_whichever_way_they_were_typed():
    solution = solved(PLANE).solution
    found = influence_line(solution, Question("", "V", member=2, at=1.1), [1, 2, 5]).ordinates
    assert (np.diff(found.distance) >= -1e-12).all()
    assert np.linalg.norm(np.diff(found.points, axis=0), axis=1).max() < 0.3
    assert np.diff(found.values[np.isclose(found.at, 1.1) & (found.member == 2)]) == approx([5 / 26**0.5])


def test_energy_and_laws_have_no_influence_line():
    solution = solved(beam(SIMPLE, LOAD)).solution
    with pytest.raises(CastigError, match="not proportional"):
        influence_line(solution, Question("", "energy"))
    with pytest.raises(CastigError, match="plane"):
        influence_line(solution, replace(Question("", "M"), member=0), direction=Direction(2))
