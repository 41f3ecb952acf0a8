"""Members with a law of their own, or with a taper."""

import pytest

from tests.reading.worksheets import BARE, model, refusal, warnings


def test_a_law_beside_a_stiffness_is_warned_of():
    assert "EA is not used" in warnings(model(BARE, Members="member,from,to,EA,law|AB,A,B,5,F^2|BC,B,C,5,"))


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({"Loads": "node,Fx|B,20 kN|B,500 N"}, "F in a law takes its unit from Loads, which has N and kN"),
        ({"Loads": "node,Fx [kN],Fy [N]|B,2,5"}, "from Loads, which has N and kN"),
        ({"Nodes": "node,x|A,0|B,2 m|C,3000 mm"}, "from Nodes, which has m and mm"),
    ],
)
def test_a_law_does_not_pick_between_units(changed, said):
    assert said in refusal(**{"Members": "member,from,to,law|AB,A,B,F^2|BC,B,C,F^2", "Loads": None} | changed)


@pytest.mark.parametrize(
    ("taper", "hinges"),
    [("9*(1-xi)", [False, True]), ("EI*xi^2", [True, False]), ("9*(1.001-xi)", [False, False])],
)
def test_a_beam_that_tapers_to_nothing_takes_no_moment_there(taper, hinges):
    assert model(BARE, Members=f"member,from,to,EI|AB,A,B,{taper}").members.hinges.tolist() == [hinges]


@pytest.mark.parametrize(
    ("members", "said"),
    [
        ("EI|AB,A,B,(1-xi)^3", "tapers to zero"),
        ("EI|AB,A,B,sqrt(1-xi)", "tapers to zero"),
        ("E,section,b,h|AB,A,B,1,rect,1-xi,1", "put axial under neglect"),
    ],
)
def test_other_tapers_to_nothing_are_refused(members, said):
    assert said in refusal(BARE, Members=f"member,from,to,{members}")
