import io
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from castig_xl.drawing import png as raster
from castig_xl.drawing.deflected import deflected_scene
from castig_xl.drawing.diagrams import force_scenes
from castig_xl.drawing.lettering import label_size
from castig_xl.drawing.problem import problem_scene
from castig_xl.drawing.releases import released_scene
from castig_xl.drawing.scene import DUMMY, INK, LOAD, RESULT, Label, Lines, Scene
from castig_xl.drawing.svg import svg
from castig_xl.mechanics.solution import Solution
from castig_xl.working.redundants import redundant_working
from tests.report.pages import FILES, hostile_solution, solution_of, solved

CANTILEVER = """Nodes|node,x [m]|A,0|B,2
    Members|member,from,to,EI [kN*m^2]|AB,A,B,1000
    Supports|node,type|A,fixed
    Loads|{}"""


def labels(scene, colour=None):
    return [s for s in scene.shapes if isinstance(s, Label) and colour in (None, s.colour)]


def texts(scene, colour=None):
    return [label.text for label in labels(scene, colour)]


def strokes(scene, colour):
    return [s.points[0] for s in scene.shapes if isinstance(s, Lines) and s.colour == colour]


@pytest.mark.sweep
@pytest.mark.parametrize("name", FILES)
def test_labels_are_inside_the_picture_and_clear_of_each_other(name):
    solution = solution_of(name)
    scenes = [problem_scene(solution), *force_scenes(solution), deflected_scene(solution)]
    scenes += [released_scene(redundant_working(solution))] if solution.degree else []
    assert set(solution.model.nodes.names) <= set(texts(scenes[0]))
    for scene in filter(None, scenes):
        ElementTree.fromstring(svg(scene))
        for label in labels(scene):
            low, high = (label.centre + side * label_size(label) / 2 for side in (-1, 1))
            assert min(low.real, low.imag, scene.width - high.real, scene.height - high.imag) >= 0
        for first, second in combinations(labels(scene), 2):
            apart, room = first.centre - second.centre, (label_size(first) + label_size(second)) / 2
            assert abs(apart.real) >= room.real or abs(apart.imag) >= room.imag, (first, second)


def test_the_problem_has_its_givens_and_nothing_else():
    assert sorted(texts(problem_scene(solution_of("beam-partial-load")))) == sorted(
        ["A", "E", "180 kN", "45 kN/m", "3 m", "3 m", "3 m"]
    )


def test_the_problem_is_drawn_without_solving_it(monkeypatch):
    solution = Solution(solution_of("frame-portal").model)
    monkeypatch.setattr(Solution, "respond", lambda *_: pytest.fail("a load case was solved"))
    assert sorted(texts(problem_scene(solution))) == ["A", "B", "C", "D", "L", "h", "w"]


def test_a_distributed_torque_is_a_moment_per_length():
    shaft = """Nodes|node,x [m]|A,0|B,2
        Members|member,from,to,GJ [kN*m^2]|AB,A,B,50
        Supports|node,type|A,fixed
        Loads|member,torque [kN]|AB,-3"""
    assert texts(problem_scene(solved(shaft)), LOAD) == ["3 kN·m/m"]


def test_a_combination_is_drawn_with_its_factors():
    written = texts(problem_scene(solution_of("every-load"), "ULS"), LOAD)
    assert {"30 kN (snow)", "4.5 kN/m (snow)", "10.8 kN·m (wind)", "ΔT = 37.5 K (snow)"} <= set(written)
    assert not any("snow" in label for label in texts(problem_scene(solution_of("every-load"), "wind")))


@pytest.mark.parametrize(
    ("load", "on_page"),
    [
        ("node,Fy [kN]|B,-5", 1j),
        ("node,Fy [kN]|B,5", -1j),
        ("node,Fx [kN]|B,5", 1),
        ("node,Fx [kN]|B,-P", -1),
        ("member,wy [kN/m]|AB,2", -1j),
        ("member,wx [kN/m]|AB,-2", -1),
    ],
)
def test_arrows_point_the_way_the_load_acts(load, on_page):
    heads = [s for s in strokes(problem_scene(solved(CANTILEVER.format(load))), LOAD) if len(s) == 3]
    assert heads
    for tip, *back in heads:
        assert np.angle((tip - np.mean(back)) / on_page) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("moment", [5, -5])
def test_a_couple_turns_the_way_it_acts(moment):
    arc = strokes(problem_scene(solved(CANTILEVER.format(f"node,Mz [kN*m]|B,{moment}"))), LOAD)[0]
    turning = np.angle(np.diff(arc)[1:] / np.diff(arc)[:-1])
    assert (np.sign(turning) == -np.sign(moment)).all()  # the page's y runs down


def test_a_positive_torque_comes_down_in_front_of_a_shaft_along_x():
    ring = strokes(problem_scene(solution_of("shaft-uniform")), LOAD)[0]
    assert ring[13].imag > ring[11].imag


def test_diagrams_give_the_handbook_values_on_the_side_in_tension():
    shear, moment = force_scenes(solution_of("beam-propped"))
    assert sorted(texts(shear, RESULT)) == ["3wL/8", "−5wL/8"]
    assert sorted(texts(moment, RESULT)) == ["9wL²/128", "−wL²/8"]
    axis, outline = strokes(moment, INK)[0][0].imag, strokes(moment, RESULT)[0].imag
    assert (outline.max() - axis) / (axis - outline.min()) == pytest.approx(9 / 16, rel=1e-6)


def test_the_deflected_shape_is_the_elastic_curve():
    scene = deflected_scene(solved(CANTILEVER.format("member,wy [kN/m]|AB,-3")))
    (curve,) = strokes(scene, RESULT)
    x, y = (curve - curve[0]).real / np.ptp(curve.real), (curve - curve[0]).imag
    assert y[-1] > 0
    assert y / y[-1] == pytest.approx((6 * x**2 - 4 * x**3 + x**4) / 3, abs=1e-6)
    assert texts(scene, RESULT) == ["0.006 m"]


def test_the_released_structure_names_every_redundant():
    scene = released_scene(redundant_working(solution_of("two-storeys")))
    assert sorted(texts(scene, DUMMY)) == [f"X{digit}" for digit in "₁₂₃₄₅₆"]


def test_no_node_of_a_space_model_hides_another():
    circles = [s.centre for s in problem_scene(solution_of("tripod")).shapes if hasattr(s, "radius")]
    assert len(circles) == 5
    assert min(abs(a - b) for a, b in combinations(circles, 2)) > 50


def test_names_stay_text_in_svg():
    drawing = ElementTree.fromstring(svg(problem_scene(hostile_solution())))
    assert "<script>x()</script>" in [element.text for element in drawing]


def picture(scene, scale=2):
    return Image.open(io.BytesIO(raster.png(scene, scale)))


def test_png_has_the_size_and_colours_of_the_scene():
    scene = problem_scene(solution_of("beam-partial-load"))
    image = picture(scene)
    assert image.size == (2 * scene.width, 2 * scene.height)
    assert {INK, LOAD} <= {"#{:02x}{:02x}{:02x}".format(*colour) for _, colour in image.getcolors(1 << 20)}


def word(text):
    return np.array(picture(Scene("", "", 60, 24, (Label(text, 30 + 12j),))))


@pytest.mark.parametrize(("first", "second"), [("Ж", "Щ"), ("α", "β"), ("节", "点")])
def test_png_sets_other_scripts_in_a_font_that_has_them(first, second):
    if not raster._font_with(first, 0):
        pytest.skip("no installed font has this script")
    assert (word(first) != word(second)).any()


def test_png_without_system_fonts_keeps_powers_apart_from_digits(monkeypatch):
    monkeypatch.setattr(raster, "_font_with", lambda character, face: "")
    assert (word("L²") != word("L2")).any()


def test_sideways_loads_and_forces_are_drawn_in_the_axes_of_space():
    """Towards -x, a blank roll and a typed 0 differ only in the plane."""
    text = """Nodes|node,x|A,0|B,-2
    Members|member,from,to,EI,GJ,roll|AB,A,B,1000,800,{}
    Supports|node,type|A,fixed
    Loads|member,axes,wz,at,Fz,My|AB,local,3|AB,local,,1,4,5"""
    blank, typed = (solved(text.format(roll)) for roll in ("", 0))
    for colour, draw in ((LOAD, lambda solution: [problem_scene(solution)]), (RESULT, force_scenes)):
        found, expected = (
            [s for scene in draw(each) for s in strokes(scene, colour)] for each in (blank, typed)
        )
        assert np.concatenate(found) == pytest.approx(np.concatenate(expected))
