"""A doubt withholds the answer on every front, and `accept` gives it."""

import json
from math import sqrt

import pytest
from click.testing import CliRunner

import castig_xl
from castig_xl import CastigError
from castig_xl.cli import castig
from castig_xl.doubts import Doubt
from castig_xl.examples import EXAMPLES, example_sheets
from castig_xl.exercises import check_exercise, library, solved, variant
from castig_xl.functions import cell_functions
from castig_xl.mechanics.solution import Solution
from castig_xl.reading import read_model
from tests.exercises.samples import BRACKET, ranged, written
from tests.functions.examples import rectangle
from tests.worksheets import exact, rows_of

# A bracket whose two bars are at 45°. A load P down puts AC in tension and BC in compression.
BARS = """Nodes|node,x,y|A,0,2|B,0,-2|C,2,0
Members|member,from,to,EA,type|AC,A,C,1e4,{}|BC,B,C,1e4,{}
Supports|node,type|A,pin|B,pin"""
DOWN = "\nLoads|node,Fy|C,-10"
SAG = "\nFind|name,quantity,node,direction|v,deflection,C,down"
CANTILEVER = """Nodes|node,x|A,0|C,3
Members|member,from,to,{}|AC,A,C,{}
Supports|node,type|A,fixed"""
# For each: the worksheet, the cell to mend, and the deflection once accepted.
DOUBTED = {
    "tie": (BARS.format("tie", "tie") + DOWN + SAG, "Members!E10", 10 * 2 * sqrt(2) / 1e4),
    "weak axis": (CANTILEVER.format("E,Iy,Iz", "100,80,6") + DOWN + SAG, "Members!E8", 10 * 27 / (3 * 600)),
    "mechanism": (
        CANTILEVER.format("EI", "600").replace("fixed", "y rz") + DOWN + SAG,
        "Nodes row 3",
        10 * 27 / (3 * 600),
    ),
}
ARGUMENTS = {
    "node": "C",
    "direction": "down",
    "member": "AC",
    "at": 1,
    "quantity": "N",
    "points": [["C", "y"]],
}
ON_MODELS = [each for each in cell_functions().values() if each.arguments[0].name == "model"]
# These take no notice of the loads, so a doubt on the results of the loads does not touch them.
UNLOADED = ("CASTIG_INDETERMINACY", "CASTIG_FLEXIBILITY_MATRIX", "CASTIG_IMPOSED")


def accepting(text, words):
    return f"{text}\nOptions|option,value|accept,{words}"


def analysis(text):
    return castig_xl.solve(rows_of(text))


def run(text, folder, *arguments):
    path = folder / "model.csv"
    path.write_text("\n".join(map(",".join, rows_of(text))), encoding="utf-8")
    return CliRunner().invoke(castig, ["solve", str(path), *map(str, arguments)], catch_exceptions=False)


def in_a_cell(function, text):
    extra = {"CASTIG_INFLUENCE": {"where": "AC"}, "CASTIG_REACTION": {"node": "A"}}.get(function.name, {})
    wanted = [each for each in function.arguments[1:] if not each.optional or each.name in extra]
    given = [(ARGUMENTS | extra)[each.name] for each in wanted]
    return str(function(rectangle(rows_of(text)), *given))


@pytest.mark.parametrize("doubt", DOUBTED)
def test_python_withholds_the_answer_until_it_is_accepted(doubt):
    text, cell, deflection = DOUBTED[doubt]
    with pytest.raises(CastigError, match=rf'^{cell}: .*"accept, {doubt}"'):
        _ = analysis(text).answers
    accepted = analysis(accepting(text, doubt))
    assert accepted.answers["v"] == pytest.approx(deflection)
    assert accepted.warnings[0].startswith(cell) and "accept," not in accepted.warnings[0]
    others = "; ".join(each for each in Doubt if each != doubt)
    with pytest.raises(CastigError, match=f"accept, {doubt}"):
        _ = analysis(accepting(text, others)).answers


@pytest.mark.slow
@pytest.mark.parametrize("doubt", DOUBTED)
def test_so_does_the_command(doubt, tmp_path):
    text, cell, deflection = DOUBTED[doubt]
    for arguments in ([], ["--json"], ["-o", tmp_path / "out.xlsx"], ["-o", tmp_path / "out.html"]):
        result = run(text, tmp_path, *arguments)
        assert (result.exit_code, result.stdout) == (2, "")
        assert cell in result.stderr
        assert not list(tmp_path.glob("out.*"))
    assert run(accepting(text, doubt), tmp_path, "-o", tmp_path / "out.xlsx").exit_code == 0
    again = CliRunner().invoke(castig, ["solve", str(tmp_path / "out.xlsx"), "--json"])
    assert json.loads(again.stdout)["answers"]["v"] == pytest.approx(deflection)


@pytest.mark.parametrize("doubt", DOUBTED)
def test_so_does_every_cell_function(doubt):
    text = DOUBTED[doubt][0] + "\nLimits|quantity,limit|deflection,1"
    for function in ON_MODELS:
        if not (doubt == "tie" and function.name in (*UNLOADED, "CASTIG_SIZE")):
            shown = in_a_cell(function, text)
            if shown != "none: statically determinate":
                assert "#CASTIG" in shown and f"accept, {doubt}" in shown, function.name


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        accepting(DOUBTED["mechanism"][0], "mechanism") + "\nLimits|quantity,limit,direction|deflection,1,y",
        "Nodes|node,x,y|A,0,0|C,3,4\nMembers|member,from,to,EA,EI|AC,A,C,1,1\nLoads|node,Mz|A,1|C,-1",
        CANTILEVER.format("type", "beam") + DOWN,
        CANTILEVER.format("type", "beam") + "\nLoads|member,wy|AC,-w",
    ],
)
def test_a_function_answers_or_explains_where_movements_are_not_known(text):
    for function in ON_MODELS:
        assert "fault in Castig" not in in_a_cell(function, text), function.name


def test_a_word_that_is_no_doubt_is_refused():
    with pytest.raises(CastigError, match=r'Options!B\d+: "weak axes" is not a doubt. Did you mean'):
        analysis(accepting(DOUBTED["tie"][0], "tie; weak axes"))


def test_doubts_are_listed_with_the_errors():
    with pytest.raises(CastigError, match=r'(?s)"Z".*accept, weak axis'):
        analysis(DOUBTED["weak axis"][0].replace("C,-10", "Z,-10"))


def test_an_option_that_is_not_read_never_passes_in_silence():
    text = BARS.format("bar", "bar") + DOWN + "\nOptions|option,value|"
    assert '"colour" is not an option' in analysis(text + "colour,red").warnings[0]
    assert analysis(text + "up,Y").warnings == []
    with pytest.raises(CastigError, match="up is always y"):
        analysis(text + "up,z")


def test_a_tie_in_tension_or_idle_raises_none():
    assert analysis(BARS.format("tie", "strut") + DOWN).warnings == []
    idle = analysis(BARS.format("tie", "tie") + "\nLoads|node,Fx,Fy|C,10,-10")
    assert (idle.force("BC"), idle.warnings) == (0, [])


def test_a_tie_in_closed_form():
    assert analysis(BARS.format("tie", "bar") + "\nLoads|node,Fy|C,-P").force("AC") == exact("P/sqrt(2)")
    with pytest.raises(CastigError, match="member BC comes out in compression"):
        analysis(BARS.format("tie", "tie") + "\nLoads|node,Fy|C,-P").force("AC")
    (warning,) = analysis(BARS.format("tie", "tie") + "\nLoads|node,Fx,Fy|C,H,-P").warnings
    assert "member BC may come out in compression" in warning


def test_only_the_case_that_compresses_a_tie_is_withheld(tmp_path):
    text = BARS.format("tie", "bar") + "\nLoads|case,node,Fy|dead,C,-10|wind,C,12"
    text += "\nCombinations|combination,case,factor|both,dead,1|both,wind,0.5"
    text += "\nFind|name,quantity,member,case|N,N,AC,both"
    bracket = analysis(text)
    assert bracket.answers["N"] == pytest.approx(4 / sqrt(2))
    for case in ("wind", None):
        with pytest.raises(CastigError, match=f"compression under {case or 'all loads together'}"):
            bracket.force("AC", load_case=case)
    printed = json.loads(run(text, tmp_path, "--json").stdout)
    assert printed["answers"] == pytest.approx({"N": 4 / sqrt(2)})
    assert "axial" not in printed and "all loads together are left out" in printed["warnings"][0]
    shown = run(text, tmp_path).stdout
    assert "Reactions, combination both" in shown and "cross term of dead and wind" in shown
    for name in ("out.html", "out.xlsx"):
        assert run(text, tmp_path, "-o", tmp_path / name).exit_code == 0


def test_the_design_that_sizing_finds_is_checked_for_ties():
    text = BARS.replace("EA,type", "E,type") + DOWN + "\nLimits|quantity,limit|stress,2"
    size = cell_functions()["CASTIG_SIZE"]
    assert "accept, tie" in size(rectangle(rows_of(text.format("tie", "tie"))))
    areas = [cell for row in size(rectangle(rows_of(text.format("tie", "bar")))) for cell in row]
    assert pytest.approx(10 / sqrt(2) / 2, rel=1e-5) in areas


@pytest.mark.parametrize(
    ("headers", "values", "more", "cell"),
    [
        ("EIy,EIz", "80,6", "", "Members!D8"),
        ("E,I,Iz", "1,80,6", "", "Members!E8"),
        ("E,Iyy,Izz", "E,80,6", "", "Members!E8"),
        ("EIy,EIz", "5*B,B", "", "Members!D8"),
        ("E,Iy,Iz,h,b", "1,5410,1955,210,220", "", "Members!E8"),
        ("EIy,EIz,GJ", "80,6,1", "\nLoads|node,Fz|C,0.001", "Members!D8"),
        ("E,section", "1,S", "\nSections|name,Iz,Iy|S,6,80", "Sections!C20"),
        ("EIy,EIz,GJ", "80,6,1", "\nFind|name,quantity,node,direction|w,deflection,C,z", "Members!D8"),
    ],
)
def test_a_weak_axis_however_it_is_typed(headers, values, more, cell):
    with pytest.raises(CastigError, match=f"^{cell}: .*weak axis"):
        analysis(CANTILEVER.format(headers, values) + DOWN + more)


@pytest.mark.parametrize(
    ("headers", "values", "more"),
    [
        ("E,Iy,Iz", "1,0.5,6", ""),
        ("E,Iy,Iz,roll", "1,80,6,0", ""),
        ("E,section,b,h", "1,rect,72,1", ""),
        ("E,section", "1,S", "\nSections|name,section,b,h|S,rect,72,1"),
        ("E,section", "1,S", "\nSections|name,Iz,Iy|S,6,1|unused,1,80"),
        ("E,Iy,Iz,b,h", "1,31104,6,72,1", ""),
        ("E,Iy,Iz,b,t", "1,31104,6,72,1", ""),
        ("EIy,EIz", "rigid,6", ""),
        ("EIy,EIz", "B,6", ""),
        ("EIy,EIz,GJ", "80,6,1", "\nLoads|node,Fz|C,1"),
    ],
)
def test_a_section_that_is_meant_to_lie_so(headers, values, more):
    beam = analysis(CANTILEVER.format(headers, values) + DOWN + more)
    assert beam.deflection("C", "down") == pytest.approx(10 * 27 / (3 * 6))


@pytest.mark.parametrize(
    ("headers", "values", "more", "factor"),
    [
        ("EI,GA", "6,2", "", 1),
        ("EI,GA,shear factor", "6,2,1.2", "", 1.2),
        ("section", "S", "\nSections|name,EI,GA|S,6,2", 1),
        ("section,f", "S,1.5", "\nSections|name,EI,GA|S,6,2", 1.5),
        ("EI,GA,neglect", "6,2,shear", "", 0),
        ("EI,GA", "6,rigid", "", 0),
        ("EI,G,A", "6,1,2", "", 0),
    ],
)
def test_a_typed_shear_stiffness_counts(headers, values, more, factor):
    text = CANTILEVER.format(headers, values) + more
    expected = 27 / (3 * 6) + factor * 3 / 2
    assert analysis(text + DOWN).deflection("C", "down") == pytest.approx(10 * expected)
    in_symbols = analysis(text + "\nLoads|node,Fy|C,-P").deflection("C", "down")
    assert float(in_symbols / exact("P")) == pytest.approx(expected)


def test_an_exercise_in_doubt_keeps_its_variants_but_is_not_issued(tmp_path):
    plain = ranged("P,kN,10,90,5", BRACKET.replace("C,-30", "C,-P"))
    tied = plain.replace("A [mm^2]", "A [mm^2],type").replace("200,500", "200,500,tie")
    accepted = tied + "\nOptions\noption,value\naccept,tie"
    for seed in range(1, 4):
        assert len({variant(written(text), seed).given[0] for text in (plain, tied, accepted)}) == 1
    assert "accept, tie" in check_exercise(written(tied), seeds=2).errors[0]
    assert check_exercise(written(accepted), seeds=2).ok
    for text, code in ((tied, 2), (accepted, 0)):
        (tmp_path / "own.csv").write_bytes(written(text).source)
        arguments = ["worksheet", str(tmp_path / "own.csv"), "-o", str(tmp_path / "sheet.xlsx")]
        assert CliRunner().invoke(castig, arguments).exit_code == code


@pytest.mark.slow
def test_nothing_that_is_shipped_is_in_doubt():
    solutions = [Solution(read_model(example_sheets(name))) for name in EXAMPLES]
    solutions += filter(None, (solved(variant(each, seed)) for each in library() for seed in (1, 2)))
    for solution in solutions:
        loads = solution.model.loads
        warnings = solution.warnings(None, *loads.cases, *loads.combinations)
        assert [warning for warning in warnings if warning.doubt] == []


def test_self_weight_that_only_acts_upward():
    beam = CANTILEVER.format("EI,A,density", "600,2,5") + "\nLoads|case,self weight|lift,-1"
    with pytest.raises(CastigError, match=r"^Loads!B\d+: .*upward.*accept, sign"):
        analysis(beam)
    assert analysis(accepting(beam, "sign")).reaction("A", "up") == pytest.approx(-2 * 5 * 3)
    assert analysis(beam + "|dead,1").reaction("A", "up", "lift") == pytest.approx(-2 * 5 * 3)


SIMPLE_SPAN = "Nodes|node,x|A,0|C,6\nMembers|member,from,to,{}|AC,A,C,{}\nSupports|node,type|A,pin|C,roller"
CHORD = BARS.replace(",type|AC", ",note|AC").format("", "") + "\nLoads|member,wy|AC,-2"


@pytest.mark.parametrize(
    "text",
    [
        SIMPLE_SPAN.format("E,A,I", "1e4,1,") + "\nLoads|member,wy|AC,-2",
        SIMPLE_SPAN.format("EA", "EA") + "\nLoads|member,at,Fy|AC,2,-P",
        SIMPLE_SPAN.format("EA", "1e4") + "\nLoads|member,wy,wy end,axes|AC,0,-2,local",
        CHORD.replace("note", "EI"),
        CHORD + "\nFind|name,quantity,member,at|M,M,AC,1",
    ],
)
def test_a_beam_that_lacks_its_inertia_is_no_bar(text):
    with pytest.raises(CastigError, match=r"member AC has no bending stiffness.*accept, bar"):
        analysis(text)


def test_a_bar_may_carry_loads_to_its_nodes():
    assert analysis(CHORD).force("BC") == pytest.approx(-2)
    typed = analysis(SIMPLE_SPAN.format("EA,type", "1e4,bar") + "\nLoads|member,wy|AC,-2")
    assert typed.reaction("A", "up") == pytest.approx(6)
    along = analysis(SIMPLE_SPAN.format("EA", "1e4") + "\nLoads|member,wx|AC,2")
    assert along.force("AC") == pytest.approx(12)


def bracket(corner, tip, loads):
    """A post 6 long and an arm 4 long, bent only in their own plane."""
    return (
        f"Nodes|node,x,y,z|A,0,0,0|B,{corner}|C,{tip}\nSupports|node,type|A,fixed\nLoads|node,Fy,Fz|C,{loads}"
        "\nMembers|member,from,to,EI,GJ|AB,A,B,1e4,1e4|BC,B,C,1e4,1e4"
    )


@pytest.mark.parametrize(
    "text",
    [bracket("0,0,6", "4,0,6", ",-5"), bracket("0,0,6", "4,1,6", "3,-5"), bracket("0,6,0", "4,6,0", ",-P")],
)
def test_down_in_a_model_with_z_up(text):
    drawn = analysis(text)
    for ask in (drawn.deflection, drawn.deflection_table):
        with pytest.raises(CastigError, match=r"as if z were up.*accept, up"):
            ask("C", "down")
    with pytest.raises(CastigError, match="accept, up"):
        drawn.reaction("A", "ccw")
    assert analysis(accepting(text, "up")).deflection("C", "down") == drawn.deflection("C", "-y")


def test_down_in_a_model_with_y_up():
    sag = 5 * 4**3 / 3e4 + 5 * 4**2 * 6 / 1e4
    assert analysis(bracket("0,6,0", "4,6,0", "-5,-20")).deflection("C", "down") == pytest.approx(sag)
    assert analysis(bracket("0,6,0", "0,6,4", ",-5")).reaction("A", "up") == 0
    assert analysis(bracket("0,0,6", "4,0,6", ",-5")).deflection("C", "-z") == pytest.approx(sag)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("\nLoads|node,Fy|C,-1O", "the letter O"),
        (DOWN + "\nFind|name,quantity,member,at|M,M,AC,C", "not as the node"),
    ],
)
def test_a_slip_that_would_pass_for_a_symbol(more, cause):
    with pytest.raises(CastigError, match=f"{cause}.*accept, symbol"):
        analysis(CANTILEVER.format("EI", "600") + more)


TWO_SPANS = (
    "Nodes|node,x|A,0|B,4|C,8\nMembers|member,from,to,EI|AB,A,B,900|BC,B,C,900\nLoads|member,wy|AB,-2|BC,-2"
)


def test_a_hinge_among_the_supports_may_be_one_between_beams():
    text = TWO_SPANS + "\nSupports|node,type|A,fixed|B,hinge|C,fixed"
    with pytest.raises(CastigError, match=r"^Supports!B\d+: .*to the ground.*accept, hinge"):
        analysis(text)
    assert analysis(accepting(text, "hinge")).reaction("B", "up") == pytest.approx(8)


@pytest.mark.parametrize("types", ["hinge hinge hinge", "roller hinge roller", "pin hinged pin"])
def test_a_hinge_that_can_only_be_a_support(types):
    beam = analysis(TWO_SPANS + "\nSupports|node,type|A,{}|B,{}|C,{}".format(*types.split()))
    assert beam.reaction("B", "up") == pytest.approx(1.25 * 2 * 4)


@pytest.mark.parametrize("names", ["B and C", '"B, C, A"', "nodes B & C"])
def test_a_row_for_several_supports_is_no_note(names):
    with pytest.raises(CastigError, match=r"Supports!A\d+"):
        analysis(f"{TWO_SPANS}\nSupports|node,type|A,fixed|{names},simple support")
