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


def watched_page(chromium, width, height):
    page = chromium.new_page(viewport={"width": width, "height": height})
    page.requests, page.complaints = [], []
    page.on("request", lambda request: page.requests.append(request.url))
    page.on("console", lambda message: page.complaints.append(message.text))
    return page


@pytest.fixture(scope="module")
def paper(chromium):
    page = watched_page(chromium, PRINTED_WIDTH, 900)
    page.emulate_media(media="print")
    yield page
    page.close()


@pytest.fixture(scope="module")
def phone(chromium, tmp_path_factory):
    """Axe is slow to load and to warm up, so it stays in one window whose content is replaced."""
    page = watched_page(chromium, 360, 640)
    # At a file's address, a relative link in a report would become a request.
    blank = tmp_path_factory.mktemp("phone") / "blank.html"
    blank.write_text("<!doctype html>")
    page.goto(blank.as_uri())
    page.evaluate(AXE_SCRIPT)
    yield page
    page.close()


@pytest.mark.parametrize("name", [*FILES, "hostile"])
def test_a_report_is_accessible_asks_for_nothing_and_fits_the_paper(paper, phone, name, tmp_path):
    report = report_page(hostile_solution()) if name == "hostile" else report_of(name)
    path = tmp_path / "report.html"
    path.write_text(report, "utf-8")
    paper.requests.clear()
    paper.goto(path.as_uri())
    assert paper.evaluate(_OVERFLOW) == 0
    phone.requests.clear()
    phone.set_content(report)
    assert phone.evaluate(_OVERFLOW) == 0
    assert phone.evaluate(_VIOLATIONS, [] if name in _IN_FULL else ["math", "svg > *"]) == []
    assert (paper.requests, paper.complaints) == ([path.as_uri()], [])
    assert (phone.requests, phone.complaints) == ([], [])


def test_axe_judges_the_content_that_replaced_the_last(phone):
    report = report_of("cantilever-end-load")
    phone.set_content(report)
    assert phone.evaluate(_VIOLATIONS, ["math", "svg > *"]) == []
    phone.set_content(report.replace("</main>", '<p style="color: #eee">Too pale</p></main>'))
    [violation] = phone.evaluate(_VIOLATIONS, ["math", "svg > *"])
    assert violation.startswith("color-contrast")


def test_fractions_are_really_stacked(phone):
    phone.set_content(report_of("cantilever-end-load"))
    above, below = (part.bounding_box() for part in phone.locator("mfrac").first.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
