import re

import pytest

from castig_xl.errors import CastigError
from castig_xl.report import contents
from castig_xl.report.page import report_fragment, report_page, stylesheet
from tests.report.pages import (
    FILES,
    HOSTILE,
    UNHURRIED,
    braced_grid,
    hostile_solution,
    of_class,
    report_of,
    section,
    solution_of,
    solved,
    text,
    tree,
)
from tests.worksheets import DATA

HTML = "html head meta link title style body main h1 h2 h3 div p span b i small ul li wbr figure figcaption"
TABLES = "table caption thead tbody tr th td"
SVG = "svg path circle text"
MATHML_CORE = "math mrow mi mn mo mtext mspace mfrac msqrt msub msup msubsup"
ELEMENTS = set(f"{HTML} {TABLES} {SVG} {MATHML_CORE}".split())


def assert_inert(page):
    for element in page.iter():
        assert element.tag in ELEMENTS
        assert not [
            name for name in element.attrib if name in ("style", "src", "id") or name.startswith("on")
        ]
        assert element.get("href", "data:,") == "data:,"


def omitted(page):
    return " ".join(text(block) for block in of_class(page, "omitted"))


@pytest.mark.sweep
@pytest.mark.parametrize("name", FILES)
def test_a_report_is_whole_well_formed_and_self_contained(name):
    page = tree(report_of(name))
    assert_inert(page)
    assert not omitted(page)
    assert not re.search(r"\bnan\b|\binf\b|\*\*|sqrt\(|\x00|too.long.to", text(page.find("body")))
    assert all(len(drawing.get("aria-label")) > 20 for drawing in page.iter("svg"))
    answers = section(page, "Answers")[1]
    asked = [question.name for question in solution_of(name).model.questions]
    assert [text(row[0]) for row in answers.find(".//tbody")] == asked


@pytest.mark.parametrize("case", [None, HOSTILE[0]])
def test_names_stay_text(case):
    page = tree(report_page(hostile_solution(), case, title="</title><script>", seconds=UNHURRIED))
    assert_inert(page)
    assert text(page.find(".//h1")).startswith("</title><script>")
    assert all(name in text(page) for name in HOSTILE[:4])
    assert "节点" in text(page)
    assert not {"\x00", "\u202e"} & set(text(page))


def test_the_fragment_takes_its_heading_level_and_its_styles_keep_to_it():
    fragment = tree(report_fragment(solution_of("bar-axial"), heading_level=4))
    assert {e.tag for e in fragment.iter() if re.fullmatch(r"h\d|style", e.tag)} == {"h4", "h5"}
    rules = re.findall(r"([^{}]+)\{[^{}]*\}", re.sub(r"/\*.*?\*/", "", stylesheet()))
    assert all(
        selector.strip().startswith(".castig-report") for rule in rules for selector in rule.split(",")
    )


def test_conventions_neglected_terms_and_warnings_are_stated():
    page = tree(
        report_page(
            solved(
                """Nodes|node,x|A,0|B,1
                Members|member,from,to,EI,colour|AB,A,B,100,red
                Supports|node,type|A,fixed
                Loads|node,Fy|B,-1"""
            )
        )
    )
    assert "colour" in text(of_class(page, "warnings")[0])
    notes = text(section(page, "Conventions")[1])
    assert all(words in notes for words in ("positive in tension", "Shear energy is left out", "Equilibrium"))


def test_an_undecidable_order_is_said_and_the_rest_still_comes():
    solution = solved(
        """Nodes|node,x|A,0|B,L
        Members|member,from,to,EI|AB,A,B,EI
        Supports|node,type|A,fixed
        Loads|member,at,Fy|AB,a,-P|AB,b,-W
        Find|name,quantity,node,member,at,direction|R,reaction,A,,,y|y,deflection,,AB,L/2,down"""
    )
    page = tree(report_page(solution, seconds=UNHURRIED))
    reaction, deflection = section(page, "Answers")[1].find(".//tbody")
    assert text(reaction[2]) == "P+W"
    assert "cannot be decided" in text(deflection)
    assert "cannot be decided" in omitted(page)
    assert "Bending moment" in text(page)


@pytest.mark.slow
def test_a_release_with_no_known_order_does_not_cost_the_derivation():
    solution = solved(
        """Nodes|node,x|A,0|B,L
        Members|member,from,to,EI|AB,A,B,EI
        Supports|node,type|A,fixed|B,roller
        Loads|member,wy|AB,-w
        Redundants|member,quantity,at|AB,M,2*L/3
        Find|name,quantity,member,at,direction|y,deflection,AB,x,down"""
    )
    blocks = section(tree(report_page(solution, seconds=UNHURRIED)), "Deflection")
    assert any(of_class(block, "result") for block in blocks)


@pytest.mark.slow
def test_a_part_that_never_ends_is_cut_off(monkeypatch):
    def endless(solution, case):
        while True:
            pass

    monkeypatch.setattr(contents, "energy_blocks", endless)
    page = tree(report_page(solution_of("bar-axial"), seconds=4))
    assert "The working for the energy is left out" in omitted(page)
    assert section(page, "Conventions")


def test_too_many_redundants_leave_the_deflection_worked():
    page = tree(report_page(solved(braced_grid(8, 5)), seconds=UNHURRIED))
    assert "redundants is left out" in omitted(page)
    assert any(of_class(block, "result") for block in section(page, "Deflection"))


@pytest.mark.slow
def test_thousands_of_members_make_a_page_of_bounded_size():
    html = report_page(solved(braced_grid(45, 28)), seconds=UNHURRIED)
    page = tree(html)
    assert len(html) < 1_000_000
    assert "Past 2,000 members" in omitted(page)
    assert len(list(page.iter("svg"))) >= 3


def test_an_unknown_case_is_refused():
    with pytest.raises(CastigError, match="no case"):
        report_page(solution_of("bar-axial"), "snow")


def test_the_design_sections():
    beam = tree(report_of("beam-partial-load"))
    assert "697.5" in text(section(beam, "Extremes")[1])
    assert "Least 0 at 9; greatest 1 at 0" in section(beam, "Influence")[2].find(".//svg").get("aria-label")
    shares = section(tree(report_of("truss-aluminium")), "Which member")[1].find(".//svg")
    # CE carries 15P/8 over 1.5 m and 500 mm², of a total ΣF²L/A of 29,700 P²/m.
    assert "The largest shares: CE 36%" in shares.get("aria-label")


def test_sizing_reaches_the_report():
    rows = [line.split(",") for line in (DATA / "sizing" / "ten-bars.csv").read_text("utf-8").splitlines()]
    sizing = "".join(map(text, section(tree(report_page(solved(rows), seconds=UNHURRIED)), "sizing")))
    assert "5060.9" in sizing
    assert "buckling" in sizing
