"""The reports as Chromium lays them out."""

import pytest
from axe_playwright_python.base import AXE_SCRIPT

from castig_xl.report.page import report_page
from tests.report.pages import FILES, hostile_solution, report_of

PRINTED_WIDTH = 673  # A4 within the margins, in CSS pixels
# The insides of formulas and drawings are most of a page, and alike in all, so only some are searched.
_IN_FULL = ("truss-three-rods", "hostile")
_VIOLATIONS = """async exclude => (await axe.run({exclude}, {resultTypes: ["violations"]})).violations.map(
    found => `${found.id}: ${found.nodes[0].html.slice(0, 200)}`)"""
_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def page(chromium):
    page = chromium.new_page()
    page.requests, page.complaints = [], []
    page.on("request", lambda request: page.requests.append(request.url))
    page.on("console", lambda message: page.complaints.append(message.text))
    yield page
    page.close()


@pytest.mark.parametrize("name", [*FILES, "hostile"])
def test_a_report_is_accessible_asks_for_nothing_and_fits_the_paper(page, name, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(report_page(hostile_solution()) if name == "hostile" else report_of(name), "utf-8")
    page.requests.clear()
    page.emulate_media(media="print")
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 900})
    page.goto(path.as_uri())
    assert page.evaluate(_OVERFLOW) == 0
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 360, "height": 640})
    assert page.evaluate(_OVERFLOW) == 0
    page.evaluate(AXE_SCRIPT)
    assert page.evaluate(_VIOLATIONS, [] if name in _IN_FULL else ["math", "svg > *"]) == []
    assert (page.requests, page.complaints) == ([path.as_uri()], [])


def test_fractions_are_really_stacked(page):
    page.set_content(report_of("cantilever-end-load"))
    above, below = (part.bounding_box() for part in page.locator("mfrac").first.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
