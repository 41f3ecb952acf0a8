"""The data that a student is shown beside the prompt and the figure."""

import re

import pytest

from castig_xl.drawing.scene import Label
from castig_xl.exercises import find_exercise, library, variant
from castig_xl.exercises.authoring.exercise import plain_rows
from castig_xl.exercises.figure import figure_scene
from castig_xl.exercises.instance import instance_of
from castig_xl.exercises.showing import plain
from tests.exercises.samples import BRACKET, drawn, ranged

FRAME = """Nodes
node,x [m],y [m]
A,0,0
B,0,h
C,a+h,h

Members
member,from,to,EI,hinge
AB,A,B,2*K,
BC,B,C,K,from

Supports
node,type
A,fixed
C,roller

Loads
node,Fx [kN]
B,10

Find
name,quantity,node,direction
u,deflection,B,right
"""
FRAMES_VALUES = "h,m,,,,3\na,mm,,,,1500\nK,kN*m^2,,,,2.5e6"


def by_title(tables):
    return {table.title: [tuple(map(str, table.columns)), *table.rows] for table in tables}


def test_the_authors_multipliers_are_put_in_and_not_shown():
    sheet = variant(find_exercise("frame-portal"), 1)
    assert "span 6L" in sheet.prompt and "has 3EI" in sheet.prompt
    assert by_title(sheet.given) == {"Members": [("member", "EI"), ("AB", "EI"), ("BC", "3EI"), ("CD", "EI")]}
    assert ("C", "6L", "L") in by_title(sheet.tables.in_words())["Nodes"]


def test_nothing_is_tabled_where_the_prompt_and_the_figure_say_it_all():
    assert variant(find_exercise("cantilever-end-load"), 1).given == ()


def test_stiffnesses_and_hinges_stay_with_their_values_worked_out():
    sheet = drawn(ranged(FRAMES_VALUES, FRAME))
    assert by_title(sheet.given) == {
        "Members": [
            ("member", "EI", "hinge"),
            ("AB", "5 × 10⁶ kN·m²", None),
            ("BC", "2.5 × 10⁶ kN·m²", "from"),
        ]
    }
    assert by_title(sheet.tables.in_words())["Nodes"][3] == ("C", 4.5, 3.0)


@pytest.mark.parametrize(
    ("wording", "shown"),
    [
        (",Take a frame.", []),
        (",Its height is h.", ["h"]),
        (",Its height is h = {h}.", []),
        (",The span is a + h.", ["h", "a"]),
        ("step r,Ratio of u to h = u/h", ["h"]),
    ],
)
def test_a_parameter_is_listed_if_the_wording_names_it_and_gives_no_value(wording, shown):
    data = by_title(drawn(ranged(FRAMES_VALUES, FRAME), wording).given).get("Data", [()])
    assert [row[0] for row in data[1:]] == shown


def test_a_parameter_that_only_a_typed_step_uses_is_listed():
    sheet = drawn(ranged("P,kN,,,,30\nfy,MPa,,,,275"), "step a [mm^2],Least area = P/fy")
    assert by_title(sheet.given)["Data"][1:] == [("fy", 275.0, "MPa")]


@pytest.mark.parametrize(
    ("old", "new", "title"),
    [
        ("node,type\nA,fixed\nC,roller", "node,type,angle\nA,fixed,\nC,roller,30", "Supports"),
        ("node,Fx [kN]\nB,10", "member,wy [kN/m],axes\nAB,10,local", "Loads"),
    ],
)
def test_a_table_stays_if_the_figure_may_not_say_all_of_it(old, new, title):
    assert title in by_title(drawn(ranged(FRAMES_VALUES, FRAME.replace(old, new))).given)


def test_degrees_fahrenheit_stay_since_the_figure_has_kelvins():
    warmed = FRAME.replace("node,Fx [kN]\nB,10", "member,dT [°F]\nAB,40").replace("right", "up")
    warmed = (
        warmed.replace("hinge", "alpha [1/°F]").replace("2*K,", "2*K,6.5e-6").replace("K,from", "K,6.5e-6")
    )
    assert by_title(drawn(ranged(FRAMES_VALUES, warmed)).given)["Loads"][1] == ("AB", 40.0)


def test_the_nodes_of_a_space_truss_stay_since_no_figure_places_them():
    tripod = (
        "Nodes\nnode,x [m],y [m],z [m]\nA,0,0,0\nB,3,0,0\nD,0,0,3\nC,1,h,1\n\n"
        "Members\nmember,from,to,EA [kN]\nAC,A,C,1e5\nBC,B,C,1e5\nDC,D,C,1e5\n\n"
        "Supports\nnode,type\nA,pin\nB,pin\nD,pin\n\n" + BRACKET[BRACKET.index("Loads") :]
    )
    given = by_title(drawn(ranged("h,m,,,,4", tripod)).given)
    assert given["Nodes"][4] == ("C", 1.0, 4.0, 1.0) and given["Members"][1][:3] == ("AC", "A", "C")


@pytest.mark.sweep
@pytest.mark.parametrize("exercise", library(), ids=lambda exercise: exercise.name)
def test_every_property_and_drawn_value_of_the_library_is_in_sight(exercise):
    sheet = variant(exercise, 2)
    scene, values = figure_scene(sheet), instance_of(exercise, 2).values
    labels = [shape.text for shape in scene.shapes if isinstance(shape, Label)] if scene else []
    cells = [
        f"{c:g}" if isinstance(c, float) else c or "" for t in sheet.given for row in t.rows for c in row
    ]
    seen = " ".join([sheet.prompt, *labels, *cells])
    numbers = set(re.findall(r"-?[\d.]*\d", seen))
    # The top joints of a Warren truss halve its panels, and so its dimensions.
    halved = {"a"} if exercise.name == "truss-warren" else set()
    assert not {name for name, value in values.items() if value not in numbers and value not in seen} - halved
    for table in exercise.tables("Members"):
        for header, *typed in zip(*plain_rows(table), strict=True):
            if "[" in header:
                assert all(cell in numbers or plain.number(cell) in cells for cell in typed), header
    in_words = " ".join(str(cell) for table in sheet.tables.in_words() for row in table.rows for cell in row)
    assert "*" not in " ".join([*cells, in_words])
