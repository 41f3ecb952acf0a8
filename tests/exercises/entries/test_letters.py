"""Given quantities and redundants that are left as their letters."""

import pytest

from castig_xl.exercises import answer_key, find_exercise, mark, read_entries, variant
from tests.exercises.samples import BEAM, BRACKET, PROPPED, drawn, marked, not_right


def with_parameters(rows, tables):
    return drawn(f"Parameters|symbol,unit,value|{rows}||".replace("|", "\n") + tables)


def library(name):
    return variant(find_exercise(name), 1)


def reading(sheet, step, text):
    return read_entries(sheet, {step: text})[step]


def own_section(tables, headers, values):
    return tables.replace("EI [kN*m^2]", headers).replace("10000", values)


# The deflection is Pa²b²/3EIL = 106.7 kN·m³/EI, and EI = 10,000 kN·m².
LETTERED = BEAM.replace("B,6", "B,L").replace("AB,2,-30", "AB,a,-P")
METRIC = with_parameters("P,kN,30|L,m,6|a,m,2", own_section(LETTERED, "E [GPa],I [cm^4]", "200,5000"))
# The same in kips and feet: 106.7 kip·ft³ is 184,320 kip·in³.
IN_FEET = LETTERED.replace("[m]", "[ft]").replace("[kN]", "[kip]")
US = with_parameters("P,kip,30|L,ft,6|a,ft,2|I,in^4,50", own_section(IN_FEET, "E [ksi],I", "29000,I"))
UNEQUAL_BARS = drawn(BRACKET.replace("BC,B,C,200,500", "BC,B,C,200,1000"))


@pytest.mark.parametrize(
    ("sheet", "step", "text"),
    [
        *((METRIC, "force:AB/M1", text) for text in ("0.667Px", "px(l-a)/l", "667Px N·m", "PX(L-A)/L kNm")),
        *((METRIC, "force:AB/M2", text) for text in ("0.333P(6-x)", "Pa(1 - x2/L)", "20x - P<x-a>")),
        (METRIC, "unit v:AB/M2", "0.333(L-x)"),
        (METRIC, "reaction:B/y", "Pa/L up"),
        *(
            (METRIC, "answer:v", text)
            for text in (
                *("106.7/EI", "320/3EI", "106.7/(E*I) m", "106.7/ei mm", "106700/EI", "1.067e14/EI"),
                *("Pa^2(L-a)^2/3EIL", "106.7 kN·m³/EI ↓", r"\frac{1.067e5\,\text{N m}^{3}}{EI}"),
            )
        ),
        *(
            (US, "answer:v", text)
            for text in (
                "106.7/EI",
                "184320/EI",
                "106.7*1728/(29000I)",
                "106.7 k·ft^3/EI",
                "Pa^2(L-a)^2/3EIL",
            )
        ),
        (US, "reaction:B/y", "0.333P k"),
        (drawn(BEAM), "answer:v", "106.7/(E I)"),
        # N·n = 83.33 kN in AC, which is 5 m long, and 53.33 kN in BC.
        (UNEQUAL_BARS, "product v:AC", "83.33L/AE"),
        (UNEQUAL_BARS, "product v:BC", "53.33 x L/(A x E)"),
        (UNEQUAL_BARS, "product v:BC", "213.3/ea"),
        (library("spring-energy"), "answer:U", "P^2/2k J"),
        (library("energy-density"), "typed:us", "s^2/2E"),
        (library("beam-temperature"), "product theta:AB/temperature", "αΔTL/2h"),
    ],
)
def test_a_given_quantity_may_stay_a_letter(sheet, step, text):
    assert not not_right(marked(sheet, {step: text}))


@pytest.mark.parametrize("text", ["213/EI", "Pa^2(L-a)^2/3000EIL", "PL^3/48EI", "106.7 N·m^3/EI"])
def test_a_wrong_formula_in_letters_is_wrong(text):
    assert marked(METRIC, {"answer:v": text})["answer:v"].verdict == "wrong"


def test_a_parameter_is_not_the_property_of_a_member_that_has_twice_it():
    tables = BRACKET.replace("AC,A,C,200,500", "AC,A,C,200,2*A").replace("200,500", "200,A")
    sheet = with_parameters("A,mm^2,500", tables)
    assert not not_right(marked(sheet, {"product v:AC": "416.7/2EA", "answer:v": "421.7/AE"}))


def test_a_spring_has_its_own_stiffness():
    sheet = library("springs-series")  # BC carries F alone
    assert not not_right(marked(sheet, {"energy:AB": "(P+F)^2/2k", "energy:BC": "F^2/2k"}))


@pytest.mark.parametrize(
    ("step", "text", "read_as"),
    [
        ("force:AB/M2", "P(L-x)/3", "P·(L - x)/3 = 10·(6 - x) kN·m"),
        ("answer:v", "100/EI", "100/EI = 10 mm, working in kN and m"),
        ("reaction:A/y", "2P/3", "2·P/3 = 20 kN"),
    ],
)
def test_the_echo_says_what_it_came_to(step, text, read_as):
    assert reading(METRIC, step, text).read_as == read_as


@pytest.mark.parametrize(
    ("sheet", "step", "text", "said"),
    [
        (UNEQUAL_BARS, "answer:v", "630/EA", '"EA" is not the same in every member'),
        *(
            (METRIC, "force:AB/M1", text, "which is not a given quantity")
            for text in ("RA x", "RAx", "R_A*x", "Ay x", "V_{A}x", "Ra x")
        ),
        (METRIC, "answer:v", "10.67 Pa", 'unit "Pa" does not fit'),
        (METRIC, "answer:v", "106.7/EI kN", 'unit "kN" does not fit'),
        (METRIC, "answer:v", "all", "no meaning"),
        (METRIC, "answer:v", "6.3e", "no meaning"),
        (library("beam-elastic-prop"), "answer:v", "RA/k", 'value of the redundant "RA"'),
        (library("truss-braced-panel"), "force:AB", "-0.8X", "once its own box is filled"),
    ],
)
def test_a_letter_without_one_value_is_refused(sheet, step, text, said):
    assert said in reading(sheet, step, text).problem


@pytest.mark.parametrize(
    ("name", "text", "meant"),
    [
        *(("frame-portal", text, "reaction x at A") for text in ("H", "X1 = H", r"$H_{\text{A}}$", "thrust")),
        *(("frame-portal", text, "reaction x at D") for text in ("X", "X1", "R", "HD")),
        ("shaft-fixed-ends", "TA", "reaction rx at A"),
        ("shaft-fixed-ends", "RA", "reaction rx at A"),
        ("truss-misfit", "NBD", "N in BD"),
        ("beam-propped", "R", "reaction y at A"),
        ("beam-propped", "M", "reaction rz at B"),
    ],
)
def test_a_redundant_is_chosen_by_its_symbol(name, text, meant):
    assert reading(library(name), "choice:1", text).read_as == meant


@pytest.mark.parametrize("symbol", ["X", "X1", "X_1", "R", "RA", "R_{A}", "Ay", "VA", "S"])
def test_the_whole_moment_is_read_with_its_redundant_at_zero(symbol):
    sheet = drawn(PROPPED, "prompt,Take the force S in the prop as the redundant.")
    assert not not_right(marked(sheet, {"released:AB/M1": f"{symbol}x - wx^2/2"}))


@pytest.mark.parametrize("text", ["-wX^2/2", "-wXX/2"])
def test_a_capital_x_is_still_the_coordinate_where_nothing_else_is(text):
    assert not not_right(marked(drawn(PROPPED), {"released:AB/M1": text}))


def test_a_final_force_takes_the_students_own_redundant():
    sheet = drawn(PROPPED)
    typed = answer_key(sheet) | {"force:AB/M1": "RAx - wx^2/2"}
    verdicts = []
    for value in ("3wL/8", "0.375wL", "wL/2"):
        steps = {step.id: step for step in mark(sheet, typed | {"redundant:1": value}).steps}
        verdicts.append(steps["force:AB/M1"].verdict)
    assert verdicts == ["right", "right", "follow-through"]


def test_a_bar_force_is_superposed_in_its_redundant():
    sheet = library("truss-braced-panel")  # the panel is 4.5 m by 3 m
    assert not not_right(marked(sheet, {"force:AB": "-0.832NBD", "force:AC": "1.202H + X"}))


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("frame-portal", {"released:AB/M1": "-Hy"}, "reaction x at A"),
        ("frame-portal", {"released:AB/M1": "-Hy", "choice:1": "Dx"}, "reaction x at D"),
        ("beam-propped", {"released:AB/M1": "9wLx - 1.5wx^2 + MBx/6L"}, "reaction rz at B"),
        ("truss-misfit", {"redundant:1": "N_{BD} = 4.6"}, "N in BD"),
        ("beam-settlement", {"released:AB/M1": "RAx - 14x^2", "rate 1:AB/M1": "x"}, "reaction y at A"),
        # The spans are 5.5 m and 7 m, so these unit forces are those of the middle support.
        ("beam-settlement", {"released:AB/M1": "RAx - 14x^2", "rate 1:AB/M1": "-0.56x"}, "reaction y at B"),
        ("frame-portal", {"released:BC/M1": "RAx - wx^2/2"}, "reaction x at D"),
    ],
)
def test_the_working_names_a_choice_that_was_left_blank(name, typed, meant):
    assert answer_key(library(name), typed)["choice:1"] == meant


def test_two_redundants_are_told_apart():
    found = reading(library("frame-two-redundants"), "released:BC/M1", "Va - Hy - wa^2/2")
    assert found.read_as.startswith("X2·a - X1·x - w·a^2/2 = -588 kN·m, with X1 (reaction x at A) = 0")
