"""`castig_xl.report_html`, and the import path that takes `Analysis.solution`."""

import pydoc
import re

import pytest

import castig_xl
from castig_xl.output import report as first_path

# A propped cantilever. RB = 3wL/8 is 9 kN for dead, 4.5 kN for live, and 18.9 kN for ULS.
WORKSHEET = """Nodes
node,x [m]
A,0
B,6

Members
member,from,to,EI [kN*m^2]
AB,A,B,9000

Supports
node,type
A,fixed
B,roller

Loads
case,member,wy [kN/m]
dead,AB,-4
live,AB,-2

Combinations
combination,case,factor
ULS,dead,1.35
ULS,live,1.5
"""


@pytest.fixture(scope="module")
def analysis():
    return castig_xl.solve([line.split(",") for line in WORKSHEET.splitlines()])


def title_of(page):
    return re.search(r"<title>(.*?)</title>", page)[1]


def test_by_default_all_loads_act_together(analysis):
    page = castig_xl.report_html(analysis)
    assert title_of(page).startswith("Worked solution")
    assert ">13.5<" in page


def test_the_title_is_text_and_not_markup(analysis):
    page = castig_xl.report_html(analysis, title="Props & <b>ties</b>")
    assert title_of(page).startswith("Props &amp; &lt;b&gt;ties&lt;/b&gt;")


@pytest.mark.parametrize(("case", "reaction"), [("live", "4.5"), ("ULS", "18.9")])
def test_a_named_case_sets_the_loads(analysis, case, reaction):
    page = castig_xl.report_html(analysis, load_case=case)
    assert case in title_of(page)
    assert f"<mn>{reaction}</mn>" in page
    assert ">13.5<" not in page


def test_an_unknown_case_is_refused_with_those_that_exist(analysis):
    with pytest.raises(castig_xl.CastigError, match=r"wind.*dead.*live.*ULS"):
        castig_xl.report_html(analysis, "wind")


def test_anything_but_an_analysis_is_refused_with_the_remedy(analysis):
    for wrong in ("beam.csv", None, analysis.solution):
        with pytest.raises(castig_xl.CastigError, match=rf"{type(wrong).__name__}.*castig_xl\.solve"):
            castig_xl.report_html(wrong)


@pytest.mark.parametrize("arguments", [(), ("ULS", "Tutorial 3")])
def test_the_first_import_path_gives_the_same_page(analysis, arguments):
    page = castig_xl.report_html(analysis, *arguments)
    assert first_path.report_html(analysis.solution, *arguments) == page


def test_help_shows_the_names_that_load_on_first_use():
    shown = pydoc.render_doc(castig_xl, renderer=pydoc.plaintext)
    assert all(name in shown for name in ("class Analysis", "solve(worksheet", "report_html(analysis: "))
