"""What the figure of an exercise adds to the problem. Points of a scene have y down."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from castig_xl.drawing.lettering import label_size
from castig_xl.drawing.scene import DUMMY, INK, LOAD, RESULT, Label, Lines
from castig_xl.exercises import answer_key, find_exercise, library, variant
from castig_xl.exercises.figure import figure_scene
from tests.exercises.samples import drawn

BEAM = """Nodes
node,x [m]
A,0
B,4

Members
member,from,to,EI [kN*m^2]
AB,{ends},2e4

Supports
node,type
A,fixed

Loads
node,Fy [kN]
B,-10

Find
name,quantity,node,direction
v,deflection,B,{way}
"""


def scene_of(name, typed=None, **options):
    return figure_scene(variant(find_exercise(name), 1), typed, **options)


def lines(scene, colour):
    return [shape for shape in scene.shapes if isinstance(shape, Lines) and shape.colour == colour]


def labels(scene, colour=None):
    return [s for s in scene.shapes if isinstance(s, Label) and colour in (None, s.colour)]


def heads(scene, colour):
    """The tip of each arrow, and the way that it points."""
    corners = [shape.points[0] for shape in lines(scene, colour) if shape.fill]
    return [(tip, (2 * tip - left - right) / abs(2 * tip - left - right)) for tip, left, right in corners]


def crossed_labels(scene):
    """Those that a line of the setting out runs through."""
    drawn = [line for colour in (RESULT, DUMMY) for shape in lines(scene, colour) for line in shape.points]
    points = np.array([at for line in drawn for pair in pairwise(line) for at in np.linspace(*pair, 12)])
    gaps = ((label, points - label.centre, label_size(label) / 2) for label in labels(scene))
    return [
        label.text
        for label, gap, half in gaps
        if ((abs(gap.real) < half.real - 2) & (abs(gap.imag) < half.imag - 3)).any()
    ]


@pytest.mark.parametrize(("ends", "way", "root_moment"), [("A,B", 1, "-40 + 10*x"), ("B,A", -1, "10*x")])
def test_the_origin_and_the_positive_side_are_those_of_the_key(ends, way, root_moment):
    """The cantilever hogs. So its key is negative if the underside is dashed, and positive if the top is."""
    sheet = drawn(BEAM.format(ends=ends, way="down"))
    scene = figure_scene(sheet)
    beam = max(lines(scene, INK), key=lambda line: line.width).points[0]
    [fibre] = [line.points[0] for line in lines(scene, RESULT) if line.dashed]
    [(tip, pointing)] = heads(scene, RESULT)
    assert answer_key(sheet)["force:AB/M1"] == root_moment
    assert np.sign(fibre.imag.mean() - beam.imag.mean()) == way
    assert pointing == pytest.approx(way) and abs(tip - beam[0]) < abs(tip - beam[-1])
    assert f"x runs from {ends[0]} and positive M stretches the {'underside' if way > 0 else 'top'}" in (
        scene.description
    )


def test_an_arc_has_an_angle_and_is_positive_inside():
    scene = scene_of("arc-quarter")
    assert [label.text for label in labels(scene, RESULT)] == ["θ"]
    assert "θ runs from A and positive M stretches the inside" in scene.description


@pytest.mark.parametrize(("way", "pointing"), [("down", 1j), ("up", -1j)])
def test_the_unit_load_points_the_way_asked_and_leaves_the_real_load_in_sight(way, pointing):
    scene = figure_scene(drawn(BEAM.format(ends="A,B", way=way)))
    [(dummy, direction)], [(load, _)] = heads(scene, DUMMY), heads(scene, LOAD)
    assert direction == pytest.approx(pointing) and abs(dummy - load) >= 9


def test_a_unit_load_that_no_step_uses_is_not_drawn():
    assert not lines(scene_of("bar-stepped"), DUMMY)


def test_the_redundant_is_the_students_own_choice():
    def place(typed):
        scene = scene_of("beam-propped", typed)
        [label] = labels(scene, DUMMY)
        return label.text, label.centre.real > scene.width / 2, scene.note.rpartition(" is ")[2]

    assert place({}) == place({"choice:1": "nonsense"}) == ("X₁", False, "reaction y at A.")
    assert place({"choice:1": "MB"}) == ("X₁", True, "reaction rz at B.")


def test_the_setting_out_does_not_depend_on_any_result():
    down = BEAM.format(ends="A,B", way="down")
    stiff, slender = (figure_scene(drawn(tables)) for tables in (down, down.replace("2e4", "1e3")))
    assert stiff.description == slender.description
    assert [shape.points.tolist() for colour in (RESULT, DUMMY) for shape in lines(stiff, colour)] == [
        shape.points.tolist() for colour in (RESULT, DUMMY) for shape in lines(slender, colour)
    ]


@pytest.mark.sweep
@pytest.mark.parametrize("name", [each.name for each in library() if each.has_structure])
def test_each_figure_of_the_library_has_what_its_steps_use_and_no_labels_collide(name):
    sheet = variant(find_exercise(name), 1)
    rows = {step.id.partition(":")[2] for step in sheet.steps if " at x from " in step.label}
    for room in (270, 190), (540, 330):
        scene = scene_of(name, room=room)
        texts = [label.text for label in labels(scene)]
        assert texts.count("x") - (name == "crank-torsion") == len({row.partition("/")[0] for row in rows})
        assert sum(text.startswith("X") for text in texts) == sum(s.form == "choice" for s in sheet.steps)
        assert any(text.startswith("Q") for text in texts) == any(
            step.id.startswith(("unit ", "product ")) for step in sheet.steps
        )
        assert not crossed_labels(scene)
        for first, second in combinations(labels(scene), 2):
            gap, reach = first.centre - second.centre, (label_size(first) + label_size(second)) / 2
            assert abs(gap.real) > reach.real - 2 or abs(gap.imag) > reach.imag - 2, (first, second)
