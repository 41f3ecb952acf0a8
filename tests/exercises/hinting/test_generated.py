"""Hints from the working: every step has one, none gives anything away, and their statics is sound."""

import re

import pytest

from castig_xl.exercises import answer_key, find_exercise, hints, library, read_entries, variant
from tests.exercises.hinting import structures
from tests.exercises.samples import BEAM, PROPPED, drawn

# A digit that is not part of a name such as X1 or N0, or a word that would do as well. "1/k" is a formula.
A_VALUE = re.compile(
    r"(?<![\w.])(?!1/k)\d|\b(zero|nothing acts|no force|no load|unloaded|tension|compression|"
    r"(in)?determinate|once|twice)\b"
)


def library_variant(name):
    return variant(find_exercise(name), 1)


def said(sheet, step, **typed):
    choices = {f"choice:{name[1:]}": text for name, text in typed.items()}
    return " ".join(hints(sheet, choices)[step])


def assert_sound(sheet, typed=None):
    found = hints(sheet, typed)
    assert list(found) == [step.id for step in sheet.steps]
    assert [text for texts in found.values() for text in texts if A_VALUE.search(text)] == []
    return found


@pytest.mark.sweep
@pytest.mark.parametrize("exercise", library(), ids=lambda exercise: exercise.name)
def test_every_step_has_a_hint_that_does_not_depend_on_the_numbers(exercise):
    first, *others = (assert_sound(variant(exercise, seed)) for seed in (1, 2, 3))
    for other in others:
        # The slope of a bar decides which resolution is simplest, but not which free body to draw.
        assert {name: texts[0] for name, texts in other.items()} == {n: t[0] for n, t in first.items()}


@pytest.mark.parametrize("structure", structures.EVERY)
def test_other_structures_have_a_hint_for_every_step(structure):
    found = assert_sound(structure())
    assert not any("least work" in text for texts in found.values() for text in texts)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["shaft-fixed-ends", "truss-braced-panel", "truss-misfit", "beam-settlement", "beam-elastic-prop"],
)
def test_statics_reaches_every_force_whichever_redundant_is_chosen(name):
    sheet = library_variant(name)
    [choice] = (step for step in sheet.steps if step.kind == "choice")
    sound = [each for each in choice.choices if not read_entries(sheet, {choice.id: each})[choice.id].problem]
    assert len(sound) > 1
    for each in sound:
        found = assert_sound(sheet, {choice.id: each})
        assert not any("least work" in text for texts in found.values() for text in texts)


def test_a_reaction_is_isolated_by_moments_about_the_other_support():
    sheet = drawn(BEAM)
    assert said(sheet, "reaction:A/y").endswith("Take moments about B.")
    assert said(sheet, "reaction:B/y").endswith("Take moments about A.")
    assert said(sheet, "reaction:A/x").endswith("Resolve horizontally.")


def test_a_suspended_span_is_solved_about_its_hinge():
    assert hints(structures.suspended_span())["reaction:C/y"] == (
        "Cut at the hinge B, and take the part that includes C as a free body. It carries the force on BC.",
        "Take moments about B.",
    )


def test_feet_at_different_levels_need_two_equations_together():
    text = said(structures.three_hinged_frame(), "reaction:E/x")
    assert re.search(
        r"whole structure.*moments about A.*hinge C.*includes E.*moments about C.*together", text
    )


def test_an_inclined_roller_has_one_unknown():
    text = said(structures.inclined_roller(), "reaction:B/x")
    assert re.search(r"normal to the slope at B.*x component.*moments about A\.$", text)


def test_joints_come_in_an_order_that_can_be_followed():
    sheet = library_variant("truss-cantilever-us")
    assert hints(sheet)["force:DE"] == (
        "Take joint E as a free body. It carries the force P at E.",
        "Resolve vertically.",
    )
    assert hints(sheet)["force:BC"] == (
        "First solve joints E and D. Take joint C as a free body. It carries the force W at C.",
        "Resolve horizontally. By then you know the forces in AC and CE.",
    )
    assert said(library_variant("truss-warren"), "force:AD").startswith(
        "First find the reactions. Take joint A"
    )


def test_a_section_is_taken_where_no_joint_can_be_solved():
    # AD and CF are both level, so only BE has a vertical component.
    assert re.match(
        r"Cut through AD, BE and CF.*Resolve vertically\.", said(structures.compound_truss(), "force:BE")
    )
    assert "find the force in BE by a section" in said(structures.compound_truss(), "force:BC")


def test_a_bar_without_force_gets_the_same_kind_of_hint_as_any_other():
    sheet = library_variant("truss-cantilever-us")
    assert answer_key(sheet)["unit v:DE"] == "0"
    assert hints(sheet)["unit v:DE"][1:] == ("Take joint E as a free body.", "Resolve vertically.")


@pytest.mark.parametrize(
    ("number", "limits", "side", "carried"),
    [
        (1, "A and the start of the distributed load on AB", "A", "the reactions at A"),
        (2, "the start of", "A", "the reactions at A and its share of the distributed load on AB"),
        (3, "the end of the distributed load", "B", "the vertical reaction at B and the force on AB"),
        (4, "the force on AB and B", "B", "the vertical reaction at B"),
    ],
)
def test_a_cut_names_what_acts_on_its_simpler_side(number, limits, side, carried):
    cut, equation = hints(structures.part_loaded_beam())[f"force:AB/M{number}"]
    assert cut.startswith(f"Cut AB between {limits}")
    assert f"the side towards {side} " in cut
    assert equation == f"It carries {carried}. Take moments about the cut."


def test_a_frame_is_worked_from_its_free_end():
    sheet = library_variant("frame-bracket")
    assert "It carries the force H at B and the distributed load w on AB." in said(sheet, "force:BC/M1")
    assert "It carries the unit load at A." in said(sheet, "unit v:BC/M1")


def test_each_case_has_only_its_own_loads():
    sheet = library_variant("beam-reciprocity")
    assert "It carries the force P at A." in said(sheet, "force@one:BC/M1")
    assert "It carries the force P at B." in said(sheet, "force@two:BC/M1")


def test_each_product_names_its_stiffness_and_limits():
    assert "from B to C. Divide by its own torsional stiffness GJ" in said(
        library_variant("crank-torsion"), "product v:BC/T1"
    )
    assert "from the force on AB to B. Divide by its own bending" in said(drawn(BEAM), "product v:AB/M2")
    assert "length of AC over its own axial" in said(library_variant("truss-two-bars"), "product v:AC")


def test_hints_follow_the_students_own_redundant():
    sheet = drawn(PROPPED)
    assert "It carries the unit X1 at A." in said(sheet, "rate 1:AB/M1", X1="RA")
    assert "released as X1" in said(sheet, "reaction:A/y", X1="RA")
    assert "It carries the vertical reaction at A." in said(sheet, "rate 1:AB/M1", X1="MB")
    assert said(sheet, "reaction:A/y", X1="MB").endswith("X1 at B. Take moments about B.")
    assert "moments about that hinge" in said(sheet, "reaction:A/y", X1="M in AB at L/2")
    assert hints(sheet, {"choice:1": "nonsense", "degree": "?"}) == hints(sheet)


def test_a_closed_loop_is_cut_again_and_its_degree_is_not_told():
    sheet = structures.closed_frame('steps,"degree, forces, answer"')
    assert "closed loop" in said(sheet, "force:BC/M1")
    assert_sound(sheet)
    assert hints(sheet)["degree"] == hints(drawn(BEAM, 'steps,"degree, answer"'))["degree"]


def test_a_typed_step_names_its_inputs_but_not_its_formula():
    found = hints(library_variant("energy-density"))
    assert found["typed:ur"] == ("It can be found from your ey and the given sy.",)


def test_names_that_are_numbers_are_not_taken_for_values():
    members = "member,from,to,type,EA 5,1,3,bar,1e6 6,2,3,bar,1e6"
    nodes, supports = "node,x,y 1,0,3 2,0,0 3,4,0", "node,type 1,pin 2,pin"
    sheet = structures.structure(nodes, members, supports, "node,Fy 3,-9", structures.sag("3"))
    assert said(sheet, "force:5").startswith("Take joint 3 as a free body. It carries the force at node 3.")
    assert "the length of member 5 " in said(sheet, "product v:5")
